"""Running the checks, and their log. It names no patient: all its data is generated."""

import importlib
import platform
import sys
import tempfile
import time
import traceback
from collections.abc import Callable, Iterator
from datetime import datetime
from pathlib import Path

from gaitlab import __version__
from gaitlab.selftest.check import Check, Wrong

_PARTS = ("readers", "analyses", "_foot_sensors", "_body_model", "groups", "records", "_hospital", "_video")
_LIBRARIES = ("numpy", "scipy", "pandas", "matplotlib", "PySide6", "numba", "PyEMD", "sklearn", "wfdb", "openpyxl")


def run_checks(say: Callable[[str], object]) -> bool:
    """Give each line of the log to ``say`` as it is known. True if all passed."""
    say(f"GaitLab {__version__} installation check, {datetime.now().astimezone():%Y-%m-%d %H:%M %z}")
    say(f"Computer: {platform.node()}, {platform.platform()}")
    say(f"Program: {sys.executable}, Python {platform.python_version()}")
    say("All trials are synthetic.\n")
    outcomes = [_attempt(check, say) for check in all_checks()]
    failed = outcomes.count(False)
    if failed:
        advice = "Do not use this installation for patients until that is mended."
        say(f"\nFAILED: {failed} of {len(outcomes)} checks. {advice}")
    else:
        say(f"\nPASSED: all {len(outcomes)} checks.")
    return not failed


def all_checks() -> Iterator[Check]:
    """A part that cannot be imported is one failed check, and the others still run."""
    yield Check("Libraries", _libraries)
    for part in _PARTS:
        try:
            yield from list(importlib.import_module(f"gaitlab.selftest.{part}").checks())
        except Exception as error:
            yield Check(f"Load the checks of {part}", _raising(error))


def _raising(error: Exception) -> Callable[[Path], str]:
    def run(_: Path) -> str:
        raise error

    return run


def _libraries(_: Path) -> str:
    return ", ".join(f"{name} {importlib.import_module(name).__version__}" for name in _LIBRARIES)


def _attempt(check: Check, say: Callable[[str], object]) -> bool:
    start = time.perf_counter()
    passed = False
    try:
        with tempfile.TemporaryDirectory(prefix="gaitlab-", ignore_cleanup_errors=True) as folder:
            detail = check.run(Path(folder))
            passed = True
    except Wrong as error:
        detail = str(error)
    except Exception as error:
        detail = f"{type(error).__name__}: {error}\n{traceback.format_exc()}"
    verdict = "pass" if passed else "FAIL"
    taken_s = time.perf_counter() - start
    say(f"{verdict} {taken_s:5.1f} s  {check.name}: {detail}")
    return passed

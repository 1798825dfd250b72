"""Progress and Ctrl+C for the commands that take minutes."""

import argparse
import os
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from gaitlab.cli.batch import workers
from gaitlab.cli.options import number_between
from gaitlab.cli.output import UsageError
from gaitlab.cohort.learning.methods import BAGS
from gaitlab.contract import Context
from gaitlab.model import Cancelled, GaitLabError


def add_run_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--json", action="store_true", help="print JSON instead of tables")
    add("-o", "--output", type=Path, metavar="FILE.xlsx", help="also write the tables and plots to a workbook")
    add("--workers", type=workers, default=os.cpu_count() or 1, metavar="N", help="threads (default: all cores)")
    add("--fresh", action="store_true", help="compute everything again instead of reusing finished results")
    add("--bags", type=_bags, default=BAGS, metavar="N", help=f"members of Peng's bagged classifiers (default: {BAGS})")


def _bags(text: str) -> int:
    return round(number_between(1, 5000, "bags")(text))


def check_output(path: Path | None) -> None:
    """Before the work, so that it does not end in a refusal."""
    if path is None:
        return
    if path.suffix.lower() != ".xlsx":
        raise UsageError(f"{path.name}: the workbook's name must end in .xlsx.")
    if not path.absolute().parent.is_dir():
        raise UsageError(f"{path.name}: the folder {path.parent} does not exist.")


@contextmanager
def cancellable(threads: int) -> Iterator[Context]:
    """A context that shows its progress on a terminal. Ctrl+C cancels it on every thread."""
    shown = ""

    def show(fraction: float, text: str) -> None:
        nonlocal shown
        line = f"{100 * fraction:3.0f}% {text}"
        if line != shown:
            print(f"\r{line.ljust(len(shown))}", end="", file=sys.stderr, flush=True)
            shown = line

    on_terminal = sys.stderr is not None and sys.stderr.isatty()
    context = Context(show if on_terminal else None, workers=threads)
    before = None
    if threading.current_thread() is threading.main_thread():  # no other thread may set a handler
        before = signal.signal(signal.SIGINT, lambda *_: context.cancelled.set())
    try:
        yield context
    except Cancelled:
        raise GaitLabError("Cancelled. Finished results are kept: give the command again to go on.") from None
    finally:
        if before is not None:
            signal.signal(signal.SIGINT, before)
        if shown:
            blank = " " * len(shown)
            print(f"\r{blank}\r", end="", file=sys.stderr, flush=True)

"""Compiling the kernel in a process of its own.

numba's compiler is mostly Python. On a thread it would compete with the window for the interpreter for seconds, and
it could not be stopped when the program closes.
"""

import json
import logging
import multiprocessing
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

from gaitlab.dsp.sifting import cache
from gaitlab.model import Cancelled

_log = logging.getLogger(__name__)
_PATIENCE_S = 300.0  # compiling takes seconds, so by then the process hangs
_PROGRAM = (
    "import json, sys; sys.path[:] = json.loads(sys.argv[1]); "
    f"from {__name__} import compile_into; compile_into(sys.argv[2])"
)


def load_or_compile() -> Any:
    """The kernel: from the cache, else from another process, else compiled here. Raises Cancelled at exit."""
    location = cache.location()
    function = cache.read(location)
    if function is not None:
        return function
    try:
        with tempfile.TemporaryDirectory(prefix="gaitlab-", ignore_cleanup_errors=True) as folder:
            handed = Path(folder, location.name)
            running, kill = _start(handed)
            _await(running, kill)
            function = cache.read(handed)
            if function is not None:
                cache.keep(handed.read_bytes(), location)
                return function
        _log.warning("The process that compiles the EEMD kernel gave none")
    except Exception as error:
        _log.warning("The EEMD kernel cannot be compiled in a process of its own (%s)", type(error).__name__)
    function = cache.compiled()
    cache.keep(cache.pack(function), location)
    return function


def compile_into(path: str) -> None:
    """What the other process runs."""
    Path(path).write_bytes(cache.pack(cache.compiled()))


def _start(path: Path) -> tuple[Callable[[], bool], Callable[[], None]]:
    """Start the process. Returns how to ask whether it still runs, and how to end it."""
    if getattr(sys, "frozen", False):
        # There is no interpreter to start; the program's own entry point calls multiprocessing.freeze_support().
        worker = multiprocessing.get_context("spawn").Process(target=compile_into, args=(str(path),))
        worker.start()
        return worker.is_alive, worker.kill
    # Not multiprocessing, which would run the caller's script again if it has no __main__ guard.
    process = subprocess.Popen(
        [sys.executable, "-P", "-c", _PROGRAM, json.dumps([str(entry) for entry in sys.path]), str(path)],
        stdin=subprocess.DEVNULL,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
    )
    return lambda: process.poll() is None, process.kill


def _await(running: Callable[[], bool], kill: Callable[[], None]) -> None:
    deadline = time.monotonic() + _PATIENCE_S
    while True:
        alive = running()
        # Also gives a program that was interrupted together with the other process the time to begin its exit.
        time.sleep(0.05)
        closing = _closing()
        if alive and (closing or time.monotonic() > deadline):
            kill()
        elif closing:
            raise Cancelled
        elif not alive:
            return


def _closing() -> bool:
    """Whether this thread alone keeps the program from ending."""
    others = (thread for thread in threading.enumerate() if thread is not threading.current_thread())
    return not any(thread.is_alive() and not thread.daemon for thread in (threading.main_thread(), *others))

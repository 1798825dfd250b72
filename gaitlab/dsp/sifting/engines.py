"""The engines, each loaded once on a thread of its own, so that a wait for one can be cancelled."""

import threading
from collections.abc import Callable
from concurrent.futures import Future, wait
from types import ModuleType
from typing import Generic, TypeVar

from gaitlab.contract import Context
from gaitlab.dsp.sifting._interface import AddImfs, Engine
from gaitlab.model import Array

T = TypeVar("T")
_POLL_S = 0.05  # how soon a cancel is noticed


class Loaded(Generic[T]):
    """After a cancel the loading goes on, and is ready for the next run. After a failure it is tried again."""

    def __init__(self, load: Callable[[], T]) -> None:
        self._load = load
        self._lock = threading.Lock()
        self._future: Future[T] | None = None

    def get(self, context: Context) -> T:
        with self._lock:
            if self._future is None or (self._future.done() and self._future.exception()):
                self._future = Future()
                # Not a daemon: a process that ends in the middle of LLVM may crash.
                threading.Thread(target=self._run, args=(self._future,), name="EMD engine", daemon=False).start()
            future = self._future
        if not future.done():
            while not wait([future], timeout=_POLL_S).done:
                context.progress(0.0, "Preparing the decomposition")
            context.progress(0.0, "Decomposing")
        return future.result()

    def _run(self, future: Future[T]) -> None:
        try:
            future.set_result(self._load())
        except BaseException as error:
            future.set_exception(error)


def _kernel() -> Engine:
    from gaitlab.dsp.sifting import compiling, kernel

    compiled = compiling.load_or_compile()

    def engine(signal: Array, noise_sd: float, siftings: int, _context: Context) -> AddImfs:
        scratch = kernel.scratch(len(signal))
        return lambda noises, total: compiled(signal, noises, noise_sd, siftings, total, *scratch)

    return engine


def _library() -> ModuleType:
    from gaitlab.dsp.sifting import pyemd

    return pyemd


KERNEL = Loaded(_kernel)
PYEMD = Loaded(_library)

"""The worker pool. All reading, analysis and export runs here; callbacks come back on the window's thread."""

import logging
import os
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from typing import Any, TypeVar

import shiboken6
from PySide6.QtCore import QObject, Qt, QThreadPool, Signal

from gaitlab.contract import Context
from gaitlab.gui.finals import ask_to_change
from gaitlab.model import Cancelled, GaitLabError
from gaitlab.project._finals import ReportIsFinal

T = TypeVar("T")
_log = logging.getLogger(__name__)
_PROGRESS_INTERVAL_S = 0.05  # more frequent news would keep the window's thread busy for nothing


@dataclass(eq=False)
class Job:
    title: str
    key: object = None
    quiet: bool = False
    fraction: float | None = None
    text: str = ""
    cancelled: threading.Event = field(default_factory=threading.Event)

    def cancel(self) -> None:
        self.cancelled.set()


class Jobs(QObject):
    """``changed`` fires when a job starts, advances or ends; ``failed`` for an error that its job did not handle."""

    changed = Signal()
    failed = Signal(str)
    _deliver = Signal(object)

    def __init__(self, parent: QObject | None = None, warm_up: Callable[[], object] | None = None) -> None:
        """``warm_up`` runs once, before any job: threads that import the same library at once can break it."""
        super().__init__(parent)
        self.active: list[Job] = []
        self._workers = os.cpu_count() or 1
        self._pool = QThreadPool(self)
        self._pool.setMaxThreadCount(self._workers + 2)  # two spare, so that a long analysis never blocks a view
        self._warm_up = warm_up
        self._warming = threading.Lock()
        self._deliver.connect(self._call, Qt.ConnectionType.QueuedConnection)

    def submit(
        self,
        title: str,
        work: Callable[[Context], T],
        done: Callable[[T], object] | None = None,
        failed: Callable[[GaitLabError], object] | None = None,
        *,
        ended: Callable[[], object] | None = None,
        owner: QObject | None = None,
        key: object = None,
        quiet: bool = False,
    ) -> Job:
        """Run ``work`` on the pool, then call ``done`` or ``failed`` unless it was cancelled, and last ``ended``.

        Nothing is called once ``owner`` is deleted. A job cancels any earlier one with the same ``key``.
        A ``quiet`` job serves a view: it goes first and is not listed. One that would change a visit with a final
        report asks, and then runs again.
        """
        if key is not None:
            self.cancel(key)
        job = Job(title, key, quiet)

        def finish(value: Any, error: GaitLabError | None) -> None:
            self.active.remove(job)
            try:
                if owner is not None and not shiboken6.isValid(owner):
                    return
                if isinstance(error, ReportIsFinal) and not job.cancelled.is_set():
                    again = partial(self.submit, title, work, done, failed, ended=ended, owner=owner, key=key)
                    ask_to_change(owner or self, error, again, ended or (lambda: None))
                else:
                    if not job.cancelled.is_set():
                        self._report(value, error, done, failed)
                    if ended is not None:
                        ended()
            finally:
                self.changed.emit()

        def run() -> None:
            value, error = self._attempt(job, work)
            self._deliver.emit(lambda: finish(value, error))

        self.active.append(job)
        self._pool.start(run, 1 if quiet else 0)
        self.changed.emit()
        return job

    def running(self, key: object) -> bool:
        return any(job.key == key and not job.cancelled.is_set() for job in self.active)

    def cancel(self, key: object) -> None:
        for job in self.active:
            if job.key == key:
                job.cancel()

    def stop(self) -> None:
        """Cancel every job and wait for the threads, so that the project can be closed."""
        for job in self.active:
            job.cancel()
        self._pool.waitForDone()

    def _attempt(self, job: Job, work: Callable[[Context], T]) -> tuple[T | None, GaitLabError | None]:
        reported = 0.0

        def progress(fraction: float, text: str) -> None:
            nonlocal reported
            job.fraction = fraction
            job.text = text or job.text
            if not job.quiet and time.monotonic() - reported > _PROGRESS_INTERVAL_S:
                reported = time.monotonic()
                self._deliver.emit(self.changed.emit)

        context = Context(progress, job.cancelled, self._workers, self._pool.start)
        try:
            with self._warming:
                context.check()
                warm_up = self._warm_up
                self._warm_up = None
                if warm_up is not None:
                    warm_up()
            return work(context), None
        except Cancelled:
            job.cancel()
            return None, None
        except GaitLabError as error:
            return None, error
        except BaseException as error:
            _log.exception("A job failed")
            return None, GaitLabError(
                f"{job.title} stopped on an unexpected error ({type(error).__name__}). The project is intact. "
                "Help > Show the log folder has details for whoever supports GaitLab in your lab."
            )

    def _report(
        self,
        value: Any,
        error: GaitLabError | None,
        done: Callable[[Any], object] | None,
        failed: Callable[[GaitLabError], object] | None,
    ) -> None:
        if error is None:
            if done is not None:
                done(value)
        elif failed is not None:
            failed(error)
        else:
            self.failed.emit(str(error))

    def _call(self, callback: Callable[[], None]) -> None:
        callback()

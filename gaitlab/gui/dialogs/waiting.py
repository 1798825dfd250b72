"""Work during which the project cannot be used. The window stays alive behind its progress."""

from collections.abc import Callable
from typing import Any

from PySide6.QtWidgets import QDialog, QProgressBar, QWidget

from gaitlab.contract import Context
from gaitlab.gui.jobs import Jobs
from gaitlab.gui.style import Type
from gaitlab.gui.widgets import button, column, label, present, row
from gaitlab.messages import Message
from gaitlab.model import GaitLabError

_PROGRESS_STEPS = 1000
_PAST_CANCELLING = "project.step_compacting"  # the record is erased by then


class WaitingDialog(QDialog):
    """``done`` gets what the work gave, also if Cancel came too late to stop it. ``ended`` follows in any case."""

    def __init__(
        self,
        jobs: Jobs,
        title: str,
        work: Callable[[Context], Any],
        done: Callable[[Any], object],
        parent: QWidget,
        ended: Callable[[], object] = lambda: None,
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle("GaitLab")
        self._jobs = jobs
        self._callbacks = done, ended
        self._outcome: list[Any] = []
        self._step = label()
        self._progress = QProgressBar(textVisible=False)
        self._cancel = button("Cancel", self.reject)
        column(label(title, Type.STRONG), self._step, self._progress, row(None, self._cancel), parent=self)
        self.setMinimumWidth(420)

        def run(context: Context) -> None:
            try:
                self._outcome.append(work(context))
            except GaitLabError as error:
                self._outcome.append(error)

        self._job = jobs.submit(title, run, ended=self._finish, owner=self)
        jobs.changed.connect(self._follow)
        self._follow()
        present(self)

    def reject(self) -> None:
        """It closes when the work has stopped."""
        self._job.cancel()
        self._cancel.setEnabled(False)

    def _follow(self) -> None:
        job = self._job
        self._step.setText(job.text)
        self._cancel.setEnabled(not job.cancelled.is_set() and Message.of(job.text).code != _PAST_CANCELLING)
        self._progress.setRange(0, _PROGRESS_STEPS if job.fraction else 0)  # 0 to 0 shows "busy"
        self._progress.setValue(round(_PROGRESS_STEPS * (job.fraction or 0)))

    def _finish(self) -> None:
        done, ended = self._callbacks
        self.accept()
        ended()
        for outcome in self._outcome:
            if isinstance(outcome, GaitLabError):
                self._jobs.failed.emit(str(outcome))
            else:
                done(outcome)
                if self._job.cancelled.is_set():
                    self._jobs.failed.emit(Message("project.too_late"))

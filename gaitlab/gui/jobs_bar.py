"""The bottom of the window: each running job with its progress and Cancel."""

from PySide6.QtWidgets import QProgressBar, QSizePolicy, QWidget

from gaitlab.gui.jobs import Job, Jobs
from gaitlab.gui.widgets import button, label, row

_MOST_SHOWN = 2
_PROGRESS_STEPS = 1000


class _JobLine(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.job: Job | None = None
        self.cancel = button("Cancel", self._cancel)
        self._text = label(wrap=False)
        self._text.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self._progress = QProgressBar(textVisible=False)
        self._progress.setMaximumSize(110, 14)
        layout = row(self._progress, self.cancel, self._text)
        layout.setStretch(2, 1)
        layout.setContentsMargins(0, 0, 0, 0)
        self.setLayout(layout)

    def follow(self, job: Job | None) -> None:
        self.job = job
        self.setVisible(job is not None)
        if job is not None:
            stopping = job.cancelled.is_set()
            doing = "stopping…" if stopping else job.text
            self._text.setText(f"{job.title} – {doing}" if doing else job.title)
            self._progress.setRange(0, 0 if job.fraction is None else _PROGRESS_STEPS)  # 0 to 0 shows "busy"
            fraction = min(max(job.fraction or 0.0, 0.0), 1.0)
            self._progress.setValue(round(_PROGRESS_STEPS * fraction))
            self.cancel.setEnabled(not stopping)

    def _cancel(self) -> None:
        if self.job is not None:
            self.job.cancel()
            self.follow(self.job)


class JobsBar(QWidget):
    def __init__(self, jobs: Jobs, idle: str = "Ready. Everything is saved as you go.") -> None:
        super().__init__()
        self.lines = [_JobLine() for _ in range(_MOST_SHOWN)]
        self._jobs = jobs
        self._idle_text = idle
        self._idle = label(idle, wrap=False)
        self._all = button("", self._cancel_all)
        layout = row(self._idle, *self.lines, self._all)
        layout.setContentsMargins(6, 0, 6, 0)
        self.setLayout(layout)
        self.setMinimumHeight(self._all.sizeHint().height())
        jobs.changed.connect(self._follow)
        self._follow()

    def show_idle_text(self, shown: bool) -> None:
        """Not while something is waiting to be saved."""
        self._idle.setText(self._idle_text if shown else "")

    def _listed(self) -> list[Job]:
        return [job for job in self._jobs.active if not job.quiet]

    def _follow(self) -> None:
        listed = self._listed()
        for place, line in enumerate(self.lines):
            line.follow(listed[place] if place < len(listed) else None)
        self._idle.setVisible(not listed)
        self._all.setText(f"Cancel all {len(listed)}")
        self._all.setVisible(len(listed) > _MOST_SHOWN)

    def _cancel_all(self) -> None:
        for job in self._listed():
            job.cancel()
        self._follow()

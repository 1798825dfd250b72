"""Up to two videos beside the signals, on their cursor."""

from pathlib import Path

from PySide6.QtGui import QHideEvent
from PySide6.QtWidgets import QWidget

from gaitlab.contract import Context
from gaitlab.gui import pickers
from gaitlab.gui.session import Session
from gaitlab.gui.signals.canvas import SignalCanvas
from gaitlab.gui.signals.player import Player
from gaitlab.gui.signals.video.pane import Pane
from gaitlab.gui.widgets import column
from gaitlab.model import Trial
from gaitlab.project import _videos


class VideoPanel(QWidget):
    """It shows the trial's videos and then the visit's. With no trial, the signals' time axis is the video's own."""

    def __init__(self, session: Session, signals: SignalCanvas, player: Player) -> None:
        super().__init__()
        self.panes = (Pane(session), Pane(session))
        self._session = session
        self._signals = signals
        self._player = player
        self._trial: Trial | None = None
        self._trial_id: int | None = None
        column(*self.panes, parent=self).setContentsMargins(0, 0, 0, 0)
        self.hide()
        signals.changed.connect(self._follow_cursor)
        for pane in self.panes:
            pane.display.loaded.connect(self._follow_clips)

    def show_trial(self, trial_id: int | None, trial: Trial | None) -> None:
        """A trial that is still being read has an id and no ``trial``, and shows no video yet."""
        self._trial_id, self._trial = trial_id, trial
        visit_id = self._session.visit_id
        is_loading = trial_id is not None and trial is None
        of_visit = [] if visit_id is None or is_loading else _videos.videos(self._session.project, visit_id)
        shown = [video for video in of_visit if video.trial_id in (trial_id, None)]
        shown.sort(key=lambda video: video.trial_id is None)
        for place, pane in enumerate(self.panes):
            pane.offer(shown if place < len(shown) else (), place, trial, trial_id)
            pane.setVisible(pane.video is not None)
        self.setVisible(bool(shown))
        self._follow_clips()
        self._follow_cursor()

    def hideEvent(self, event: QHideEvent) -> None:
        if not event.spontaneous():  # but for a window that is minimised
            for pane in self.panes:
                pane.offer((), 0, None, None)

    def ask_to_attach(self) -> None:
        from gaitlab.readers._videos import VIDEO_SUFFIXES

        session, visit_id, trial_id = self._session, self._session.visit_id, self._trial_id
        kinds = f"Videos ({' '.join(f'*{suffix}' for suffix in VIDEO_SUFFIXES)})"
        paths: list[Path] = pickers.open_files(self.window(), "Attach videos", "videos", kinds)
        if not paths or visit_id is None:
            return

        def work(context: Context) -> None:
            for done, path in enumerate(paths):
                context.progress(done / len(paths), path.name)
                _videos.attach(session.project, visit_id, trial_id, path)

        session.jobs.submit("Copying videos", work, ended=lambda: session.change(lambda: None), owner=self)

    def _follow_clips(self) -> None:
        clips = [pane.display.clip for pane in self.panes if pane.display.clip and pane.display.clip.ready]
        fastest = max(self.panes, key=lambda pane: pane.display.clip.rate_hz if pane.display.clip else 0.0)
        rate_hz = max((clip.rate_hz for clip in clips), default=0.0)
        self._player.show_video(rate_hz, fastest.offset_s() or 0.0)
        if clips and self._trial_id is None:
            scene = self._signals.scene
            scene.duration_s = max(clip.duration_s for clip in clips)
            scene.look_at(0, scene.duration_s)
            self._signals.redraw()

    def _follow_cursor(self) -> None:
        for pane in self.panes:
            pane.point_at(self._player.figure.time_s)

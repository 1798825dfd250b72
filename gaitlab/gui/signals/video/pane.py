"""One view: a video of the trial at the cursor, with what can be done to it."""

import tempfile
from collections.abc import Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtWidgets import QMenu, QSlider, QToolButton, QWidget

from gaitlab.gui.icons import icon
from gaitlab.gui.session import Session
from gaitlab.gui.signals.video.screen import Screen
from gaitlab.gui.widgets import button, choice, column, confirm, label, literal, named, row, styled
from gaitlab.messages import Message
from gaitlab.model import Trial, WriteError
from gaitlab.project import _videos
from gaitlab.project._videos import Video

_STILL_PX = 1280  # our choice, for its longer side: enough for half a page


class Pane(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self.display = Screen()
        self.chooser = named(choice(()), "Video shown")
        self.menu = QMenu(self)
        self.remark = label()
        self.slider = named(QSlider(Qt.Orientation.Horizontal), "Time in the video")  # in frames
        self.video: Video | None = None
        self._session = session
        self._videos: Sequence[Video] = ()
        self._trial: Trial | None = None
        self._trial_id: int | None = None
        self._cursor_s = 0.0
        self._matching = QWidget()
        more = named(styled(QToolButton(), "flat"), "More")
        more.setIcon(icon("more"))
        more.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        more.setMenu(self.menu)
        ending = row(button("Done", self._finish_matching), button("Cancel", self._stop_matching))
        column(self.slider, ending, parent=self._matching).setContentsMargins(0, 0, 0, 0)
        self._matching.hide()
        layout = column(row(self.chooser, more), self.display, self.remark, self._matching, parent=self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(2)
        self.chooser.currentIndexChanged.connect(self._open_chosen)
        self.slider.valueChanged.connect(self._follow)
        self.menu.aboutToShow.connect(self._fill_menu)

    def offer(self, videos: Sequence[Video], place: int, trial: Trial | None, trial_id: int | None) -> None:
        """List the videos, and show the one at ``place`` unless the one on show is still among them."""
        ids = [video.id for video in videos]
        if self.video is not None and self.video.id in ids and trial_id == self._trial_id:
            place = ids.index(self.video.id)
        self._videos, self._trial, self._trial_id = videos, trial, trial_id
        with QSignalBlocker(self.chooser):
            self.chooser.clear()
            self.chooser.addItems([video.name for video in videos])
            self.chooser.setCurrentIndex(place)
        self._open_chosen()

    def point_at(self, cursor_s: float) -> None:
        self._cursor_s = cursor_s
        self._follow()

    def offset_s(self) -> float | None:
        """The video's time less the trial's. None if nothing ties the two."""
        from gaitlab.readers._videos import stated_offset_s

        if self.video is None or self._trial is None or self.video.trial_id is None:
            return None
        return stated_offset_s(self.video.name, self._trial) if self.video.offset_s is None else self.video.offset_s

    def _open_chosen(self) -> None:
        place = self.chooser.currentIndex()
        before, self.video = self.video, self._videos[place] if place >= 0 else None
        if self.video is None:
            self.display.shut()
        elif before is None or before.id != self.video.id:
            self._matching.hide()
            self.display.open(self._session.project.files.path(self.video.file), self.video.name)
        self._follow()

    def _follow(self) -> None:
        clip = self.display.clip
        offset_s = self.offset_s()
        if clip is not None and not self._matching.isHidden():
            self.display.go_to(self.slider.value() / clip.rate_hz)
            self.remark.setText(Message("video.matching"))
        else:
            self.display.go_to(self._cursor_s + (offset_s or 0.0))
            self.remark.setText(Message("video.untimed") if offset_s is None and self._trial is not None else "")
        self.remark.setVisible(bool(self.remark.text()))

    def _fill_menu(self) -> None:
        video, clip = self.video, self.display.clip
        self.menu.clear()
        if video is None:
            return
        writable = not self._session.read_only
        can_match = writable and self._trial is not None and clip is not None and clip.ready
        self.menu.addAction("Match a contact", self._start_matching).setEnabled(can_match)
        if video.offset_s is not None:
            self.menu.addAction("Forget the match", partial(self._store_match, None)).setEnabled(writable)
        has_picture = self.display.picture() is not None
        self.menu.addAction("Put this picture in the report", self._take_still).setEnabled(writable and has_picture)
        for still in _videos.stills(self._session.project, video.visit_id):
            text = literal(f"Take out of the report: {still.name}…")
            self.menu.addAction(text, partial(self._remove, still)).setEnabled(writable)
        self.menu.addAction("Remove this video…", partial(self._remove, video)).setEnabled(writable)

    def _start_matching(self) -> None:
        clip = self.display.clip
        if clip is not None:
            self.slider.setRange(0, round(clip.duration_s * clip.rate_hz) - 1)
            self.slider.setValue(int((self._cursor_s + (self.offset_s() or 0.0)) * clip.rate_hz))
            self._matching.show()
            self.slider.setFocus()
            self._follow()

    def _finish_matching(self) -> None:
        clip = self.display.clip
        if clip is not None:
            self._store_match(self.slider.value() / clip.rate_hz - self._cursor_s)
        self._stop_matching()

    def _stop_matching(self) -> None:
        self._matching.hide()
        self._follow()

    def _store_match(self, offset_s: float | None) -> None:
        if self.video is not None:
            self._session.change(partial(_videos.match, self._session.project, self.video, self._trial_id, offset_s))

    def _take_still(self) -> None:
        video, picture = self.video, self.display.picture()
        if video is None or picture is None:
            return
        if max(picture.width(), picture.height()) > _STILL_PX:
            smoothly = Qt.TransformationMode.SmoothTransformation
            picture = picture.scaled(_STILL_PX, _STILL_PX, Qt.AspectRatioMode.KeepAspectRatio, smoothly)
        name = video.name if self._trial is None or video.trial_id is None else self._trial.name
        caption = Message("video.caption", name=name, time_s=self._cursor_s)

        def store() -> None:
            with tempfile.TemporaryDirectory() as folder:
                path = Path(folder, "still.jpg")
                if not picture.save(str(path), quality=90):
                    raise WriteError(path, "the picture cannot be written", "Check this computer's free space.")
                _videos.attach(self._session.project, video.visit_id, video.trial_id, path, caption)

        self._session.change(store)

    def _remove(self, video: Video) -> None:
        def remove() -> None:
            if video is self.video:
                self.video = None
                self.display.shut()
            self._session.change(partial(_videos.remove, self._session.project, video))

        confirm(self, Message("video.ask_to_remove", name=video.name), "Remove", remove)

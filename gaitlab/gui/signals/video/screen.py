"""Drawing one video's picture, or why there is none."""

from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QRect, Qt, Signal
from PySide6.QtGui import QColor, QImage, QPainter, QPaintEvent
from PySide6.QtWidgets import QSizePolicy, QWidget

from gaitlab.messages import Message

if TYPE_CHECKING:
    from gaitlab.gui.signals.video.clip import Clip


class Screen(QWidget):
    loaded = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.clip: Clip | None = None
        self._time_s = 0.0
        self._no_player = ""
        self._last_picture: QImage | None = None
        self.setMinimumSize(160, 90)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        self.setAccessibleName("Video")

    def open(self, path: Path, name: str) -> None:
        self.shut()
        try:
            from gaitlab.gui.signals.video.clip import Clip
        except ImportError:
            self._no_player = Message("video.no_player", name=name)
            return
        self.clip = Clip(path, name, self)
        self.clip.changed.connect(self.update)
        self.clip.loaded.connect(self.loaded)

    def shut(self) -> None:
        if self.clip is not None:
            self.clip.close()
        self.clip = None
        self._no_player = ""
        self._last_picture = None
        self.update()

    def go_to(self, time_s: float) -> None:
        self._time_s = time_s
        if self.clip is not None:
            self.clip.go_to(time_s)

    def picture(self) -> QImage | None:
        return None if self.clip is None else self.clip.picture()

    def problem(self) -> str:
        """Why there is no picture. Empty if there is one, or if it is on its way."""
        clip = self.clip
        if clip is None:
            return self._no_player
        if clip.ready and not clip.holds(self._time_s):
            return Message("video.before_or_after")
        return Message("video.frame_lost") if clip.skipped else clip.problem

    def paintEvent(self, event: QPaintEvent) -> None:
        picture = self.picture()
        self._last_picture = picture or self._last_picture
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor("#202020"))
            painter.setPen(QColor("white"))
            if self.problem() or self._last_picture is None:
                centred = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
                painter.drawText(self.rect().adjusted(8, 8, -8, -8), centred, self.problem() or "Loading…")
                return
            place = QRect(self.rect())
            place.setSize(self._last_picture.size().scaled(self.size(), Qt.AspectRatioMode.KeepAspectRatio))
            place.moveCenter(self.rect().center())
            painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
            if picture is None:  # the last one fades, so that it is not taken for the cursor's
                painter.setOpacity(0.5)
            painter.drawImage(place, self._last_picture)

"""The stick figure, and the buttons that play it and the videos by moving the signals' cursor."""

import math

from PySide6.QtCore import QElapsedTimer, Qt, QTimer
from PySide6.QtGui import QAction, QHideEvent, QKeySequence
from PySide6.QtWidgets import QToolButton, QWidget

from gaitlab.gui.signals.canvas import SignalCanvas
from gaitlab.gui.signals.figure import VIEWS, FigureCanvas
from gaitlab.gui.signals.skeleton import Skeleton
from gaitlab.gui.widgets import choice, column, named, row, tooltip

_TICK_MS = 30  # about 33 pictures a second
_SAME_FRAME = 1e-3  # of a frame: rounding
_SPEEDS = (("1", "Real speed"), ("0.25", "¼ speed"))


class Player(QWidget):
    def __init__(self, signals: SignalCanvas) -> None:
        super().__init__()
        self.figure = FigureCanvas()
        self.views = named(choice((view, view) for view in VIEWS), "Seen from")
        self.speeds = named(choice(_SPEEDS), "Speed of playing")
        self._signals = signals
        self._video_rate_hz = self._video_offset_s = 0.0
        self._timer = QTimer(self, interval=_TICK_MS, timerType=Qt.TimerType.PreciseTimer)
        self._clock = QElapsedTimer()
        back = self._button("◂ Frame", ",", "One frame back")
        self._play = self._button("Play", "Space", "Play or pause")
        on = self._button("Frame ▸", ".", "One frame on")
        back.triggered.connect(lambda: self.step(-1))
        self._play.triggered.connect(lambda: self.play(not self.playing))
        on.triggered.connect(lambda: self.step(1))
        self._play.setMinimumWidth(self.fontMetrics().horizontalAdvance("Pause") + 24)
        layout = column(self.figure, row(back, self._play, on), row(self.views, self.speeds), parent=self)
        layout.setContentsMargins(0, 0, 0, 0)
        self.views.currentIndexChanged.connect(self._follow_cursor)
        self._timer.timeout.connect(self._advance)
        signals.changed.connect(self._follow_cursor)

    @property
    def playing(self) -> bool:
        return self._timer.isActive()

    def show_skeleton(self, skeleton: Skeleton | None) -> None:
        self.figure.skeleton = skeleton
        self._show_parts()
        self._follow_cursor()

    def show_video(self, rate_hz: float, offset_s: float) -> None:
        """Without markers, a frame is the video's. A rate of 0 means that there is none."""
        self._video_rate_hz, self._video_offset_s = rate_hz, offset_s
        self._show_parts()

    def _show_parts(self) -> None:
        has_figure = self.figure.skeleton is not None
        self.figure.setVisible(has_figure)
        self.views.setVisible(has_figure)
        self.setVisible(has_figure or self._video_rate_hz > 0)

    def hideEvent(self, event: QHideEvent) -> None:
        self.play(False)

    def play(self, playing: bool) -> None:
        if playing and self.isVisible():
            at_the_end = (
                self._time_after(1) <= self.figure.time_s or self.figure.time_s >= self._signals.scene.duration_s
            )
            self._signals.point_at(0.0 if at_the_end else self.figure.time_s)
            self._clock.start()
            self._timer.start()
        else:
            self._timer.stop()
        self._play.defaultAction().setText("Pause" if self.playing else "Play")

    def step(self, frames: int) -> None:
        self.play(False)
        if self.isVisible():
            self._signals.point_at(self._time_after(frames))

    def _time_after(self, frames: int) -> float:
        skeleton = self.figure.skeleton
        if skeleton is not None:
            return skeleton.time_of(skeleton.frame_at(self.figure.time_s) + frames)
        frame = math.floor((self.figure.time_s + self._video_offset_s) * self._video_rate_hz + _SAME_FRAME)
        return (frame + frames) / self._video_rate_hz - self._video_offset_s

    def _button(self, text: str, key: str, tip: str) -> QToolButton:
        """Its key works in the signals, which keep the focus."""
        action = QAction(text, self)
        action.setShortcut(QKeySequence(key))
        action.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        action.setToolTip(tooltip(f"{tip} ({key})"))
        action.triggered.connect(lambda: self._signals.setFocus())
        self._signals.addAction(action)
        button = QToolButton()
        button.setDefaultAction(action)
        return button

    def _advance(self) -> None:
        """By the time that has passed, so that a slow computer shows fewer pictures and not a slower walk."""
        scene = self._signals.scene
        if scene.selected is not None:  # the user has taken hold of an event
            self.play(False)
            return
        time_s = self.figure.time_s + self._clock.restart() / 1000 * float(self.speeds.currentData())
        self._signals.point_at(time_s)
        if time_s >= scene.duration_s:
            self.play(False)

    def _follow_cursor(self) -> None:
        scene = self._signals.scene
        first_stride_s = min((stride.start_s for stride in scene.strides), default=0.0)
        self.figure.time_s = first_stride_s if scene.cursor_s is None else scene.cursor_s
        self.figure.view = self.views.currentData()
        self.figure.update()

"""The signal view's plot area: zooming, panning, selecting and dragging, by mouse and by keyboard."""

from dataclasses import replace
from typing import Literal

from PySide6.QtCore import QPointF, Qt, Signal
from PySide6.QtGui import QKeyEvent, QMouseEvent, QPainter, QPaintEvent, QResizeEvent, QWheelEvent
from PySide6.QtWidgets import QSizePolicy, QWidget

from gaitlab.gui.signals.painting import paint_scene
from gaitlab.gui.signals.scene import Handle, Scene
from gaitlab.model import Event

_REACH_PX = 6  # how near an event a click must be
_DRAG_PX = 3  # a smaller movement is still a click
_WHEEL_NOTCH = 120  # in Qt's eighths of a degree
_NOTCH_ZOOM = 0.8
_NOTCH_PAN = 0.1  # this and the next two are shares of the time in view
_PAGE_PAN = 0.9
_CURSOR_STEP = 0.02
_NUDGE_S = 0.01
_FINE_NUDGE_S = 0.001
_SAME_TIME_S = 1e-9  # keeps the event under the cursor from being its own neighbour
_Key, _Modifier = Qt.Key, Qt.KeyboardModifier


class SignalCanvas(QWidget):
    """``moved`` gives an event or onset as it was, and its new time. ``changed`` follows any change of the scene."""

    moved = Signal(object, float)
    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.scene = Scene()
        self.editable = True
        self._gesture: Literal["", "pan", "move", "mark"] = ""
        self._pressed_x = 0.0
        self._pressed_start_s = 0.0
        self._dragged = False
        self._held: Handle | None = None
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setMouseTracking(True)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        self.setAccessibleName("Signals and events")

    @property
    def dragging(self) -> bool:
        return self._gesture == "move"

    def redraw(self) -> None:
        self.scene.size = self.width(), self.height()
        self.update()
        self.changed.emit()

    def zoom(self, factor: float) -> None:
        scene = self.scene
        scene.zoom(factor, scene.visible_cursor_s or scene.start_s + scene.width_s / 2)
        self.redraw()

    def point_at(self, time_s: float, handle: Handle | None = None) -> None:
        self.scene.cursor_s = self.scene.within(time_s)
        self.scene.selected = handle
        self.scene.reveal(time_s)
        self.redraw()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            paint_scene(painter, self.scene, self.hasFocus())

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.redraw()

    def wheelEvent(self, event: QWheelEvent) -> None:
        scene = self.scene
        turn = event.angleDelta()
        if abs(turn.x()) > abs(turn.y()) or event.modifiers() & _Modifier.ShiftModifier:
            notches = (turn.x() or turn.y()) / _WHEEL_NOTCH
            scene.pan(-notches * _NOTCH_PAN)
        else:
            notches = turn.y() / _WHEEL_NOTCH
            scene.zoom(_NOTCH_ZOOM**notches, scene.time_at(event.position().x()))
        self.redraw()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        scene = self.scene
        at = event.position()
        if not scene.lanes:
            return
        self._pressed_x = at.x()
        self._pressed_start_s = scene.start_s
        self._dragged = False
        scene.lane = scene.lane_at(at.y())
        self._held = self._handle_at(at)
        if event.button() is not Qt.MouseButton.LeftButton:
            self._place_cursor(at)
        elif event.modifiers() & _Modifier.ShiftModifier:
            self._gesture = "mark"
            scene.selected = None
        elif self._held is not None:
            self._gesture = "move" if self.editable else ""
            self._place_cursor(at)
        else:
            self._gesture = "pan"

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        scene = self.scene
        x = event.position().x()
        if not self._gesture:
            over = scene.lanes and self._handle_at(event.position()) is not None
            self.setCursor(Qt.CursorShape.SizeHorCursor if over else Qt.CursorShape.ArrowCursor)
            return
        self._dragged = self._dragged or abs(x - self._pressed_x) >= _DRAG_PX
        if not self._dragged:
            return
        shift_s = (x - self._pressed_x) / scene.plot_px * scene.width_s
        if self._gesture == "pan":
            scene.look_at(self._pressed_start_s - shift_s, scene.width_s)
        elif self._gesture == "mark":
            scene.marked = scene.time_at(self._pressed_x), scene.time_at(x)
        elif self._held is not None:
            self._shift_selected(self._held.time_s + shift_s)
        self.redraw()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        gesture = self._gesture
        self._gesture = ""
        if gesture == "move" and self._dragged and self._held is not None and self.scene.selected is not None:
            self.moved.emit(self._held, self.scene.selected.time_s)
        elif gesture == "pan" and not self._dragged:
            self.scene.marked = None
            self._place_cursor(event.position())

    def keyPressEvent(self, event: QKeyEvent) -> None:
        scene = self.scene
        key = event.key()
        if not scene.lanes:
            return
        if key in (_Key.Key_Left, _Key.Key_Right):
            self._step(1 if key == _Key.Key_Right else -1, event.modifiers())
        elif key in (_Key.Key_Up, _Key.Key_Down):
            step = 1 if key == _Key.Key_Down else -1
            scene.lane = (scene.lane + step) % len(scene.lanes)
            scene.selected = None
        elif key in (_Key.Key_Plus, _Key.Key_Equal, _Key.Key_Minus):
            self.zoom(2 if key == _Key.Key_Minus else 0.5)
        elif key in (_Key.Key_PageUp, _Key.Key_PageDown):
            scene.pan(_PAGE_PAN if key == _Key.Key_PageDown else -_PAGE_PAN)
        elif key in (_Key.Key_Home, _Key.Key_End):
            scene.look_at(0 if key == _Key.Key_Home else scene.duration_s, scene.width_s)
        elif key == _Key.Key_M and scene.cursor_s is not None:
            scene.mark_at(scene.cursor_s)
        elif key == _Key.Key_Escape:
            scene.marked = scene.selected = None
        else:
            super().keyPressEvent(event)
        self.redraw()

    def _step(self, direction: int, modifiers: Qt.KeyboardModifier) -> None:
        """To the next event; with Shift the selected event or the cursor moves 10 ms, and with Ctrl too 1 ms."""
        scene = self.scene
        cursor_s = scene.visible_cursor_s
        edge_s = scene.start_s if direction > 0 else scene.end_s
        now_s = edge_s if cursor_s is None else cursor_s
        with_control = bool(modifiers & _Modifier.ControlModifier)
        if modifiers & _Modifier.ShiftModifier:
            self._nudge(now_s + direction * (_FINE_NUDGE_S if with_control else _NUDGE_S))
            return
        if direction > 0:
            ahead = scene.handles(scene.lane, now_s + _SAME_TIME_S, scene.duration_s)
        else:
            ahead = scene.handles(scene.lane, 0.0, now_s - _SAME_TIME_S)[::-1]
        if ahead and not with_control:
            self.point_at(ahead[0].time_s, ahead[0])
        else:
            self.point_at(now_s + direction * _CURSOR_STEP * scene.width_s)

    def _nudge(self, time_s: float) -> None:
        before = self.scene.selected
        if before is None or self.scene.visible_cursor_s is None:
            self.point_at(time_s)
        elif self.editable:
            self._shift_selected(time_s)
            self.moved.emit(before, self.scene.cursor_s)

    def _shift_selected(self, time_s: float) -> None:
        """Show the selected event or onset at a new time, ahead of the project."""
        scene = self.scene
        old = self.scene.selected
        if old is None:
            return
        time_s = round(scene.within(time_s), 4)
        scene.cursor_s = time_s
        new = replace(old, time_s=time_s)
        scene.selected = new
        if isinstance(new, Event):
            others = [event for event in scene.events if event != old]
            scene.events = sorted([*others, new], key=lambda event: event.time_s)
        else:
            scene.marks = [new if one == old else one for one in scene.marks]

    def _place_cursor(self, at: QPointF) -> None:
        self.scene.selected = self._held
        self.scene.cursor_s = self.scene.time_at(at.x()) if self._held is None else self._held.time_s
        self.redraw()

    def _handle_at(self, at: QPointF) -> Handle | None:
        scene = self.scene
        lane = self.scene.lane_at(at.y())
        if scene.crowded and scene.lanes[lane].side:
            return None
        near = scene.handles(lane, scene.time_at(at.x() - _REACH_PX), scene.time_at(at.x() + _REACH_PX))
        return min(near, key=lambda handle: abs(scene.x_of(handle.time_s) - at.x()), default=None)

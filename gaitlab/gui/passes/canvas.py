"""The grid of overlaid strides. Pointing at a stride shows it in every plot."""

import math
from collections.abc import Sequence

import numpy as np
from PySide6.QtCore import QEvent, QLineF, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QKeyEvent, QMouseEvent, QPainter, QPaintEvent, QPen, QPixmap, QResizeEvent
from PySide6.QtWidgets import QSizePolicy, QWidget

from gaitlab.gui.passes.curves import Curve, Line
from gaitlab.gui.signals.painting import draw_curve, ticks
from gaitlab.model import Array, Side
from gaitlab.plotting import COLOURS

_MOST_COLUMNS = 3  # a joint's three planes
_LEFT_PX, _TITLE_PX, _RIGHT_PX, _AXIS_PX = 40, 22, 8, 20
_REACH_PX = 6  # how near a curve a click must be
_MARGIN = 0.06  # of a plot's range, above and below
_TICK_PX = 32  # the least room for a number on the value axis
_FEWEST_TICKS = 4.5  # asked for; rounding the step leaves at least two
_MOST_SMOOTH_LINES = 400  # smoothing more takes seconds, and they merge into a band anyway
_INK, _FAINT, _LEFT_OUT = QColor("#222222"), QColor("#C8C8C8"), QColor("#999999")
_ODD = QColor(255, 200, 0, 150)
_Align, _Key = Qt.AlignmentFlag, Qt.Key


class PassesCanvas(QWidget):
    """``chosen`` gives the Line that was clicked, and ``pointed`` follows a change of ``current``."""

    chosen = Signal(object)
    pointed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.lines: list[Line] = []
        self.curves: list[Curve] = []
        self.current: Line | None = None
        self._odd_trial_id: int | None = None
        self._lit: Sequence[Line] = ()
        self._limits: dict[Curve, tuple[float, float]] = {}
        self._picture: QPixmap | None = None  # all but what is lit, which changes with each move of the mouse
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setMouseTracking(True)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        self.setAccessibleName("Strides of all passes")

    def show_lines(self, lines: list[Line], curves: list[Curve], odd_trial_id: int | None) -> None:
        self.lines = [line for line in lines if not line.values.keys().isdisjoint(curves)]
        self.curves = curves
        self._odd_trial_id = odd_trial_id
        self._limits = {curve: _limits([line.values[curve] for line in self._having(curve)]) for curve in curves}
        self._picture = None
        before = self.current and _identity(self.current)
        self._point_at(next((line for line in self.lines if _identity(line) == before), None))

    def light(self, lines: Sequence[Line]) -> None:
        self._lit = lines
        self.update()

    def box_of(self, curve: Curve) -> QRectF:
        columns = min(len(self.curves), _MOST_COLUMNS)
        down, across = divmod(self.curves.index(curve), columns)
        width = self.width() / columns
        height = (self.height() - _AXIS_PX) / math.ceil(len(self.curves) / columns)
        cell = QRectF(across * width, down * height, width, height)
        return cell.adjusted(_LEFT_PX, _TITLE_PX, -_RIGHT_PX, 0)

    def pixels(self, curve: Curve, values: Array) -> tuple[Array, Array]:
        """The x of each point of the cycle, and the y of the values, which may be one row a stride."""
        box = self.box_of(curve)
        low, high = self._limits[curve]
        xs = np.linspace(box.left(), box.right(), values.shape[-1])
        return xs, box.bottom() - (values - low) / (high - low) * box.height()

    def paintEvent(self, event: QPaintEvent) -> None:
        if self._picture is None:
            self._picture = self._drawn()
        with QPainter(self) as painter:
            painter.drawPixmap(0, 0, self._picture)
            painter.setRenderHint(QPainter.RenderHint.Antialiasing, len(self._lit) <= _MOST_SMOOTH_LINES)
            for line in self._lit:
                self._draw_line(painter, line, QPen(_INK, 2.5))

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._picture = None

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        self._point_at(self._line_at(event.position()))

    def leaveEvent(self, event: QEvent) -> None:
        self._point_at(None)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._point_at(self._line_at(event.position()))
        if self.current is not None and event.button() is Qt.MouseButton.LeftButton:
            self.chosen.emit(self.current)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (_Key.Key_Left, _Key.Key_Right) and self.lines:
            step = 1 if event.key() == _Key.Key_Right else -1
            place = 0 if self.current is None else self.lines.index(self.current) + step
            self._point_at(self.lines[place % len(self.lines)])
        elif event.key() == _Key.Key_Space and self.current is not None:
            self.chosen.emit(self.current)
        else:
            super().keyPressEvent(event)

    def _having(self, curve: Curve) -> list[Line]:
        return [line for line in self.lines if curve in line.values]

    def _point_at(self, line: Line | None) -> None:
        self.current = line
        self.setCursor(Qt.CursorShape.ArrowCursor if line is None else Qt.CursorShape.PointingHandCursor)
        self.light([] if line is None else [line])
        self.pointed.emit()

    def _line_at(self, at: QPointF) -> Line | None:
        curve = next((curve for curve in self.curves if self.box_of(curve).contains(at)), None)
        if curve is None:
            return None
        lines = self._having(curve)
        xs, ys = self.pixels(curve, np.array([line.values[curve] for line in lines]))
        # On a steep or wide curve the points lie far apart, so the height under the mouse counts as one too.
        after = int(np.clip(np.searchsorted(xs, at.x()), 1, len(xs) - 1))
        share = (at.x() - xs[after - 1]) / (xs[after] - xs[after - 1])
        heights = (1 - share) * ys[:, after - 1] + share * ys[:, after]
        to_points_px = np.fmin.reduce(np.hypot(xs - at.x(), ys - at.y()), axis=1)
        distances_px = np.fmin(to_points_px, np.abs(heights - at.y()))
        nearest = int(np.nanargmin(distances_px))
        return lines[nearest] if distances_px[nearest] <= _REACH_PX else None

    def _drawn(self) -> QPixmap:
        """On white, as in the report, whatever the screen's theme."""
        picture = QPixmap(self.size() * self.devicePixelRatioF())
        picture.setDevicePixelRatio(self.devicePixelRatioF())
        picture.fill(QColor("white"))
        with QPainter(picture) as painter:
            painter.setFont(self.font())
            for curve in self.curves:
                self._draw_axes(painter, curve)
            painter.setRenderHint(QPainter.RenderHint.Antialiasing, len(self.lines) <= _MOST_SMOOTH_LINES)
            for line in self.lines:
                if line.used and line.trial_id == self._odd_trial_id:
                    self._draw_line(painter, line, QPen(_ODD, 5))
            for line in sorted(self.lines, key=lambda line: line.used):
                self._draw_line(painter, line, _pen(line))
        return picture

    def _draw_line(self, painter: QPainter, line: Line, pen: QPen) -> None:
        painter.setPen(pen)
        for curve in self.curves:
            if curve in line.values:
                draw_curve(painter, *self.pixels(curve, line.values[curve]))

    def _draw_axes(self, painter: QPainter, curve: Curve) -> None:
        box = self.box_of(curve)
        values = ticks(*self._limits[curve], max(_FEWEST_TICKS, box.height() / _TICK_PX))
        _, ys = self.pixels(curve, np.array(values))
        painter.setPen(_FAINT)
        painter.drawRect(box)
        painter.setPen(_INK)
        painter.drawText(QPointF(box.left(), box.top() - 4), f"{curve.label} ({curve.unit})")
        for value, y in zip(values, ys.tolist(), strict=True):
            painter.drawLine(QLineF(box.left() - 3, y, box.left(), y))
            area = QRectF(box.left() - _LEFT_PX, y - 9, _LEFT_PX - 5, 18)
            painter.drawText(area, _Align.AlignRight | _Align.AlignVCenter, f"{value:.4g}")
        if curve in self.curves[-_MOST_COLUMNS:]:
            area = QRectF(box.left(), box.bottom(), box.width(), _AXIS_PX)
            painter.drawText(area, _Align.AlignLeft, "0")
            painter.drawText(area, _Align.AlignHCenter, "Gait cycle (%)")
            painter.drawText(area, _Align.AlignRight, "100")


def _pen(line: Line) -> QPen:
    if not line.used:
        return QPen(_LEFT_OUT, 1, Qt.PenStyle.DotLine)
    style = Qt.PenStyle.DashLine if line.stride.side is Side.RIGHT else Qt.PenStyle.SolidLine
    return QPen(QColor(COLOURS[line.stride.side]), 1, style)


def _limits(rows: list[Array]) -> tuple[float, float]:
    low, high = float(np.nanmin(rows)), float(np.nanmax(rows))
    margin = _MARGIN * (high - low) or 1.0
    return low - margin, high + margin


def _identity(line: Line) -> tuple[int, Side, float]:
    """What stays the same when the trial is read again."""
    return line.trial_id, line.stride.side, line.stride.start_s

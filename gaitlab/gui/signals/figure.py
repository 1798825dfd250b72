"""Drawing the stick figure at one moment, with the plates and the ground's force."""

import numpy as np
from PySide6.QtCore import QLineF, QPointF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QSizePolicy, QWidget

from gaitlab.gui.signals.skeleton import Skeleton
from gaitlab.model import Array, Side
from gaitlab.model._body_facts import MIN_LOAD_FOR_COP_N
from gaitlab.plotting import ACCENTS, COLOURS

SIDE, FRONT, TOP = VIEWS = ("Side", "Front", "Top")
_UP = np.array([0.0, 0.0, 1.0])
_LEAST_WIDTH_M = {SIDE: 1.3, FRONT: 0.9, TOP: 0.9}  # room for a long step, or for both arms
_HEIGHT_SHARE = 0.8  # of the picture, for the figure
_FLOOR_SHARE = 0.9  # of the picture's height, from its top
_ARROW_M_PER_N = 0.001  # an adult's weight then reaches to about the hip
_ARROW_HEAD_PX, _ARROW_HEAD_DEG = 10, 25
_AXIS_M = 0.08
_CENTRE_PX = 3.5
_AXES = QColor(ACCENTS[1])
_GRID_M = 0.5
_GRID_LINES = 6  # on each side of the figure
_INK, _FAINT, _PLATE, _FORCE = QColor("#222222"), QColor("#DDDDDD"), QColor("#999999"), QColor(ACCENTS[0])


class FigureCanvas(QWidget):
    """The picture follows the person, so the lines on the floor show how far they go."""

    def __init__(self) -> None:
        super().__init__()
        self.skeleton: Skeleton | None = None
        self.view = SIDE
        self.time_s = 0.0
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        self.setAccessibleName("Stick figure")

    def pixels(self, skeleton: Skeleton, points_m: Array) -> Array:
        """Places in the lab, (n, 3), on the screen, (n, 2)."""
        leftwards = np.array([-skeleton.forward[1], skeleton.forward[0], 0.0])
        # From the front, the person's left is on our right. From the top, they walk up the screen.
        screen_axes = {SIDE: (skeleton.forward, _UP), FRONT: (leftwards, _UP), TOP: (-leftwards, skeleton.forward)}
        across, up = screen_axes[self.view]
        px_per_m = min(self.width() / _LEAST_WIDTH_M[self.view], _HEIGHT_SHARE * self.height() / skeleton.height_m)
        x_m, y_m, _ = skeleton.centre[skeleton.frame_at(self.time_s)]
        relative_m = points_m - (x_m, y_m, skeleton.floor_m)
        base_px = self.height() * (0.5 if self.view == TOP else _FLOOR_SHARE)
        xs = self.width() / 2 + px_per_m * (relative_m @ across)
        return np.column_stack([xs, base_px - px_per_m * (relative_m @ up)])

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor("white"))
            skeleton = self.skeleton
            if skeleton is None:
                return
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            self._floor(painter, skeleton)
            self._plates(painter, skeleton)
            self._body(painter, skeleton)
            self._segments(painter, skeleton)
            self._forces(painter, skeleton)
            self._caption(painter, skeleton)

    def _points(self, skeleton: Skeleton, points_m: Array) -> list[QPointF]:
        return [QPointF(x, y) for x, y in self.pixels(skeleton, points_m).tolist()]

    def _floor(self, painter: QPainter, skeleton: Skeleton) -> None:
        middle_m = _GRID_M * np.round(skeleton.centre[skeleton.frame_at(self.time_s)] / _GRID_M)
        middle_m[2] = skeleton.floor_m
        reach_m = _GRID_LINES * _GRID_M
        painter.setPen(QPen(_FAINT, 1))
        for along, across in (np.eye(3)[[0, 1]], np.eye(3)[[1, 0]]):
            for offset_m in np.linspace(-reach_m, reach_m, 2 * _GRID_LINES + 1):
                ends_m = middle_m + offset_m * across + np.outer([-reach_m, reach_m], along)
                start, end = self._points(skeleton, ends_m)
                seen_end_on = (start - end).manhattanLength() < 1
                painter.drawLine(start, end + QPointF(0, 8) if seen_end_on else end)

    def _plates(self, painter: QPainter, skeleton: Skeleton) -> None:
        for plate in skeleton.plates:
            if plate.corners is None or not np.isfinite(plate.corners).all():
                continue
            corners = self._points(skeleton, plate.corners)
            painter.setPen(QPen(_PLATE, 1.5 if self.view == TOP else 4))
            painter.drawPolygon(corners)
            if self.view == TOP:  # from elsewhere the plates hide each other
                middle = (corners[0] + corners[2]) / 2
                painter.drawText(middle + QPointF(-4, 4), str(plate.number))

    def _body(self, painter: QPainter, skeleton: Skeleton) -> None:
        positions_m = skeleton.positions(skeleton.frame_at(self.time_s))
        seen = np.isfinite(positions_m.sum(axis=1))
        points = self._points(skeleton, positions_m)
        for one, other in skeleton.links:
            if seen[one] and seen[other]:
                same_side = skeleton.sides[one] is skeleton.sides[other]
                both_landmarks = skeleton.markers[one].site and skeleton.markers[other].site
                colour = COLOURS[skeleton.sides[one] if same_side else Side.BOTH]
                painter.setPen(QPen(QColor(colour), 2.5 if both_landmarks else 1))
                painter.drawLine(points[one], points[other])
        for index in np.flatnonzero(seen):
            pen = QPen(QColor(COLOURS[skeleton.sides[index]]), 5 if skeleton.markers[index].site else 3.5)
            pen.setCapStyle(Qt.PenCapStyle.RoundCap)
            painter.setPen(pen)
            painter.drawPoint(points[index])
        if not seen.any():
            painter.setPen(_INK)
            painter.drawText(self.rect(), Qt.AlignmentFlag.AlignCenter, "No marker is seen")

    def _segments(self, painter: QPainter, skeleton: Skeleton) -> None:
        """The body model's bones, with a ring at each joint centre, and from there the axes of the segment above."""
        frame = skeleton.frame_at(self.time_s)
        for segment in skeleton.segments:
            ends_m = np.array([segment.proximal[frame], segment.distal[frame]])
            forward, left, _ = _AXIS_M * segment.axes[frame].T
            points_m = np.vstack([ends_m, ends_m[1] + [forward, left, -left]])
            if not np.isfinite(points_m).all():
                continue
            proximal, distal, ahead, one_side, other_side = self._points(skeleton, points_m)
            painter.setPen(QPen(_INK, 1, Qt.PenStyle.DashLine))
            painter.drawLine(proximal, distal)
            painter.setPen(QPen(_AXES, 1.5))
            painter.drawLine(distal, ahead)
            painter.drawLine(one_side, other_side)
            if segment.side is not None:
                painter.setPen(QPen(_INK, 1.5))
                painter.drawEllipse(proximal, _CENTRE_PX, _CENTRE_PX)

    def _forces(self, painter: QPainter, skeleton: Skeleton) -> None:
        painter.setPen(QPen(_FORCE, 2.5))
        for plate, centres_m in zip(skeleton.plates, skeleton.pressure_centres, strict=True):
            sample = round((self.time_s - plate.start_s) * plate.rate_hz)
            if plate.corners is None or not 0 <= sample < len(plate.force):
                continue
            force_n = np.nan_to_num(plate.force[sample])
            start_m = np.append(centres_m[sample], plate.corners[:, 2].mean())
            if force_n[2] < MIN_LOAD_FOR_COP_N or not np.isfinite(start_m).all():
                continue
            start, tip = self._points(skeleton, np.array([start_m, start_m + _ARROW_M_PER_N * force_n]))
            painter.drawLine(start, tip)
            shaft = QLineF(tip, start)
            for turn_deg in (-_ARROW_HEAD_DEG, _ARROW_HEAD_DEG):
                barb = QLineF.fromPolar(min(_ARROW_HEAD_PX, shaft.length()), shaft.angle() + turn_deg)
                painter.drawLine(barb.translated(tip))

    def _caption(self, painter: QPainter, skeleton: Skeleton) -> None:
        line_px = self.fontMetrics().lineSpacing()
        painter.setPen(_INK)
        painter.drawText(QPointF(6, line_px), f"{self.time_s:.3f} s")
        x = 6
        keys = [("Left", QColor(COLOURS[Side.LEFT])), ("Right", QColor(COLOURS[Side.RIGHT]))]
        if skeleton.plates:
            keys.append(("Force", _FORCE))
        if skeleton.segments:
            keys += [("○ Joints", _INK), ("Axes", _AXES)]
        for text, colour in keys:
            painter.setPen(colour)
            painter.drawText(QPointF(x, self.height() - 6), text)  # under the floor, where it covers nothing
            x += self.fontMetrics().horizontalAdvance(text) + 10

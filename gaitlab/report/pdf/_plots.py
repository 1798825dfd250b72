"""A matplotlib figure as vector graphics and real text on a QPainter.

The figure is laid out and drawn once, into a list of marks that can then be painted on any page, preview or printer.
"""

import logging
import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np
from matplotlib.backend_bases import FigureCanvasBase, GraphicsContextBase, RendererBase
from matplotlib.colors import to_rgb, to_rgba
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.path import Path
from matplotlib.transforms import Affine2D, Transform
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QFontMetricsF, QImage, QPainter, QPainterPath, QPen

from gaitlab.engine.figures import DRAWING
from gaitlab.report.model import Plot
from gaitlab.report.pdf.typesetting import FINE, Paint, fine_font

_log = logging.getLogger(__name__)

_POINTS_PER_INCH = 72
_CAPS = {"butt": Qt.PenCapStyle.FlatCap, "round": Qt.PenCapStyle.RoundCap, "projecting": Qt.PenCapStyle.SquareCap}
_JOINS = {"miter": Qt.PenJoinStyle.MiterJoin, "round": Qt.PenJoinStyle.RoundJoin, "bevel": Qt.PenJoinStyle.BevelJoin}
_BOLD = ("bold", "semibold", "demibold", "heavy", "black", 600, 700, 800, 900)


@dataclass(frozen=True)
class Drawing:
    """Marks in points from the figure's top left corner, each with the shape that clips it."""

    width: float
    height: float
    marks: Sequence[tuple[Paint, QPainterPath | None]]

    def paint(self, painter: QPainter, left: float, scale: float) -> None:
        painter.translate(left, 0)
        painter.scale(scale, scale)
        for paint, clip in self.marks:
            painter.save()
            if clip is not None:
                painter.setClipPath(clip)
            paint(painter)
            painter.restore()


class PlotError(Exception):
    """A figure could not be drawn. A plugin's faulty plot must not cost the report."""


_drawn: WeakKeyDictionary[Plot, Drawing | None] = WeakKeyDictionary()  # a previewed report is saved without redrawing


def drawing_of(plot: Plot) -> Drawing | None:
    """None if the plot has nothing to draw. Raises PlotError."""
    with DRAWING:
        if plot not in _drawn:
            try:
                figure = plot.figure()
                _drawn[plot] = None if figure is None else _record(figure)
            except Exception as error:
                _log.exception("A figure could not be rendered")
                raise PlotError from error
        return _drawn[plot]


def _record(figure: Figure) -> Drawing:
    figure.set_dpi(_POINTS_PER_INCH)
    width, height = figure.bbox.size
    recorder = _Recorder(width, height)
    _Canvas(figure, recorder)
    # The paper is the background. A painted one would cover the shading, which goes underneath.
    backgrounds = [figure.patch, *(part.patch for part in figure.subfigs), *(axes.patch for axes in figure.axes)]
    for background in backgrounds:
        if to_rgb(background.get_facecolor()) == (1, 1, 1):
            background.set_visible(False)
    figure.draw(recorder)
    return Drawing(width, height, [*recorder.shading, *recorder.marks])


class _Canvas(FigureCanvasBase):
    """Has the figure's layout measure text as it will be printed."""

    def __init__(self, figure: Figure, recorder: RendererBase) -> None:
        super().__init__(figure)
        self._recorder = recorder

    def get_renderer(self) -> RendererBase:
        return self._recorder


class _Recorder(RendererBase):
    """PDF/A-1 allows no transparency, so see-through ``shading`` becomes a pale colour under the other ``marks``."""

    def __init__(self, width: float, height: float) -> None:
        super().__init__()
        self._size = width, height
        self._downwards = Affine2D().scale(1, -1).translate(0, height)
        self.shading: list[tuple[Paint, QPainterPath | None]] = []
        self.marks: list[tuple[Paint, QPainterPath | None]] = []

    def get_canvas_width_height(self) -> tuple[float, float]:
        return self._size

    def draw_path(self, gc: GraphicsContextBase, path: Path, transform: Transform, rgbFace: Any = None) -> None:
        shape = self._shape(path, transform, filled=rgbFace is not None)
        opacity = 0.0
        if rgbFace is not None:
            opacity = gc.get_alpha() if gc.get_forced_alpha() or len(rgbFace) == 3 else rgbFace[3]
        brush = QBrush(_on_white(rgbFace, opacity)) if opacity else QBrush()
        layer = self.shading if 0 < opacity < 1 else self.marks
        layer.append((partial(_paint_shape, shape, _pen(gc), brush), self._clip(gc)))
        if gc.get_hatch():
            self._hatch(gc, shape)

    def draw_text(
        self,
        gc: GraphicsContextBase,
        x: float,
        y: float,
        s: str,
        prop: FontProperties,
        angle: float,
        ismath: Any = False,
        mtext: Any = None,
    ) -> None:
        if ismath:  # a formula is drawn as outlines
            super().draw_text(gc, x, y, s, prop, angle, ismath, mtext)
            return
        ink = _on_white(gc.get_rgb(), gc.get_rgb()[3])
        self.marks.append((partial(_paint_text, s, QPointF(x, y), angle, *_size_and_weight(prop), ink), None))

    def get_text_width_height_descent(self, s: str, prop: FontProperties, ismath: Any) -> tuple[float, float, float]:
        if ismath:
            return super().get_text_width_height_descent(s, prop, ismath)
        metrics = QFontMetricsF(fine_font(*_size_and_weight(prop)))
        ink = metrics.tightBoundingRect(s)
        return metrics.horizontalAdvance(s) / FINE, ink.height() / FINE, ink.bottom() / FINE

    def draw_image(self, gc: GraphicsContextBase, x: float, y: float, im: Any, transform: Any = None) -> None:
        """Only a lab's own plugin that draws a bitmap gets one."""
        rgba = np.asarray(im, dtype=float)[::-1]
        opacity = rgba[..., 3:] / 255
        rgb = np.ascontiguousarray(rgba[..., :3] * opacity + 255 * (1 - opacity), dtype=np.uint8)
        height, width, _ = rgb.shape
        image = QImage(rgb.data, width, height, 3 * width, QImage.Format.Format_RGB888).copy()
        box = QRectF(x, self._size[1] - y - height, width, height)
        self.marks.append((lambda painter: painter.drawImage(box, image), self._clip(gc)))

    def _hatch(self, gc: GraphicsContextBase, shape: QPainterPath) -> None:
        """matplotlib's hatching is a tile of one inch."""
        box = shape.boundingRect()
        tile = self._shape(gc.get_hatch_path(), Affine2D().scale(_POINTS_PER_INCH), filled=False)
        tile.translate(box.left(), box.top() - self._size[1] + _POINTS_PER_INCH)
        lines = QPainterPath()
        for across in range(0, math.ceil(box.width()), _POINTS_PER_INCH):
            for down in range(0, math.ceil(box.height()), _POINTS_PER_INCH):
                lines.addPath(tile.translated(across, down))
        pen = QPen(_on_white(to_rgba(gc.get_hatch_color()), 1.0), gc.get_hatch_linewidth())
        self.marks.append((partial(_paint_shape, lines, pen, QBrush()), shape))

    def _clip(self, gc: GraphicsContextBase) -> QPainterPath | None:
        path, transform = gc.get_clip_path()
        if path is not None and transform is not None:
            return self._shape(path, transform, filled=True)  # type: ignore[arg-type]  # it is a Path
        box = gc.get_clip_rectangle()
        if box is None:
            return None
        clip = QPainterPath()
        clip.addRect(box.x0, self._size[1] - box.y1, box.width, box.height)
        return clip

    def _shape(self, path: Path, transform: Transform, filled: bool) -> QPainterPath:
        shape = QPainterPath()
        shape.setFillRule(Qt.FillRule.WindingFill)
        # A line is cut at the figure's edge, and loses the points that lie on its way.
        edge = None if filled else (0, 0, *self._size)
        simplify = path.should_simplify and not filled
        for numbers, code in path.iter_segments(transform + self._downwards, clip=edge, simplify=simplify):
            points = numbers.tolist()
            if code == Path.LINETO:
                shape.lineTo(*points)
            elif code == Path.MOVETO:
                shape.moveTo(*points)
            elif code == Path.CURVE3:
                shape.quadTo(*points)
            elif code == Path.CURVE4:
                shape.cubicTo(*points)
            elif code == Path.CLOSEPOLY:
                shape.closeSubpath()
        return shape


def _on_white(rgb: Sequence[float], opacity: float) -> QColor:
    red, green, blue = (1 - opacity * (1 - part) for part in rgb[:3])
    return QColor.fromRgbF(red, green, blue)


def _pen(gc: GraphicsContextBase) -> QPen:
    width, rgba = gc.get_linewidth(), gc.get_rgb()
    if not width or not rgba[3]:
        return QPen(Qt.PenStyle.NoPen)
    pen = QPen(_on_white(rgba, rgba[3]), width, c=_CAPS[gc.get_capstyle()], j=_JOINS[gc.get_joinstyle()])
    _, dashes = gc.get_dashes()
    if dashes is not None:
        pen.setDashPattern([length / width for length in np.asarray(dashes)])  # Qt counts in widths of the line
    return pen


def _size_and_weight(font: FontProperties) -> tuple[float, bool]:
    return font.get_size_in_points(), font.get_weight() in _BOLD


def _paint_shape(shape: QPainterPath, pen: QPen, brush: QBrush, painter: QPainter) -> None:
    painter.setPen(pen)
    painter.setBrush(brush)
    painter.drawPath(shape)


def _paint_text(text: str, at: QPointF, angle: float, size: float, bold: bool, ink: QColor, painter: QPainter) -> None:
    painter.translate(at)
    painter.rotate(-angle)
    painter.scale(1 / FINE, 1 / FINE)
    painter.setPen(ink)
    painter.setFont(fine_font(size, bold))
    painter.drawText(QPointF(0, 0), text)

"""A measure's small bar: the reference band, this visit and the last. Page one and the window both paint it."""

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QPainter, QPen

from gaitlab.model import Side
from gaitlab.plotting import BAND_COLOUR, COLOURS
from gaitlab.present.bar import LANES, place_on_bar
from gaitlab.report.model import MUTED, RULE
from gaitlab.report.pdf.typesetting import colour
from gaitlab.visit.rows import MeasureRow


def paint_bar(painter: QPainter, row: MeasureRow, box: QRectF) -> None:
    """A circle for the left, a square for the right, a diamond for both; hollow for the last visit.

    A row without a band has no scale to draw on, and gets no bar.
    """
    if row.reference is None:
        return
    band, middle = row.reference.band, box.center().y()
    radius = box.height() / 4

    def at(side: Side, value: float) -> QPointF:
        return QPointF(box.left() + box.width() * place_on_bar(band, value), middle + 0.9 * radius * LANES[side])

    painter.save()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.setPen(_pen(RULE, radius / 6))
    painter.drawLine(QLineF(box.left(), middle, box.right(), middle))
    half = QPointF(0, 1.5 * radius)
    painter.fillRect(QRectF(at(Side.BOTH, band.low) - half, at(Side.BOTH, band.high) + half), colour(BAND_COLOUR))
    painter.setPen(_pen(MUTED, radius / 5))
    painter.drawLine(at(Side.BOTH, band.median) - half, at(Side.BOTH, band.median) + half)
    for change in row.changes:
        painter.setPen(_pen(COLOURS[change.side], radius / 4))
        painter.drawLine(at(change.side, change.before), at(change.side, change.now))
        painter.setBrush(colour("FFFFFF"))
        _marker(painter, change.side, at(change.side, change.before), 0.75 * radius)
    painter.setPen(_pen("FFFFFF", radius / 8))
    for side, value in row.judged.items():
        painter.setBrush(colour(COLOURS[side]))
        _marker(painter, side, at(side, value), radius)
    painter.restore()


def _pen(code: str, width: float) -> QPen:
    return QPen(colour(code), width, c=Qt.PenCapStyle.FlatCap, j=Qt.PenJoinStyle.MiterJoin)


def _marker(painter: QPainter, side: Side, centre: QPointF, radius: float) -> None:
    if side is Side.LEFT:
        painter.drawEllipse(centre, radius, radius)
    elif side is Side.RIGHT:
        corner = QPointF(radius, radius) * 0.88  # of the circle's area
        painter.drawRect(QRectF(centre - corner, centre + corner))
    else:
        corners = ((-1, 0), (0, -1), (1, 0), (0, 1))
        painter.drawPolygon([centre + QPointF(x, y) * 1.25 * radius for x, y in corners])

"""The window's icons, drawn as strokes on a grid of 16 by 16."""

from functools import cache

from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QColor, QIcon, QPainter, QPen, QPixmap

from gaitlab.gui.style import DISABLED_ICON_COLOUR, ICON_COLOUR

SIZE_PX = 16
_STROKE_PX = 1.4
_SCREEN_SCALES = (1, 1.25, 1.5, 2, 3)
_LENS = "o 7,7 4.8; 10.6,10.6 14.5,14.5"
_SHEET = "3,1.5 9.5,1.5 13,5 13,14.5 3,14.5 3,1.5"
_PERSON = "o 8,4.8 2.8; 2.5,14.5 3.2,11.6 5.5,10 10.5,10 12.8,11.6 13.5,14.5"

# Strokes are parted by ";". Each is a line through its x,y points, or "o" with a circle's centre and radius.
_DRAWINGS = {
    "import": "8,1.5 8,10; 4.5,6.8 8,10.3 11.5,6.8; 2,10.5 2,14 14,14 14,10.5",
    "folder": "1.5,3 6,3 7.5,5 14.5,5 14.5,13.5 1.5,13.5 1.5,3",
    "new": "8,2.5 8,13.5; 2.5,8 13.5,8",
    "report": f"{_SHEET}; 5.5,8 10.5,8; 5.5,11 10.5,11",
    "tests": "o 8,9.2 5.4; 8,9.2 10,6.6; 6.2,1.3 9.8,1.3; 8,1.3 8,3.6",
    "details": "1.5,2.5 14.5,2.5 14.5,13.5 1.5,13.5 1.5,2.5; 10,2.5 10,13.5",
    "copy": "5.5,5.5 14,5.5 14,14 5.5,14 5.5,5.5; 2,10.5 2,2 10.5,2",
    "run": "4.5,2.5 13,8 4.5,13.5 4.5,2.5",
    "patient": _PERSON,
    "people": "o 6,5 2.5; 1,14 1.8,11.3 4,10 8,10 10.2,11.3 11,14; 11,2.8 12.5,5 11,7.2; 13,10.5 14.4,11.6 15,14",
    "visit": "2,3.5 14,3.5 14,14 2,14 2,3.5; 2,7 14,7; 5,1.5 5,4.5; 11,1.5 11,4.5",
    "walk": "o 9,2.4 1.2; 8.4,5.2 7.4,9.4 10,12 10.6,15; 7.4,9.4 6.4,12 4,14.6; 4.4,8.4 5.6,6 8.4,5.2 10,7.6 12,8.4",
    "stand": "o 8,2.4 1.2; 6.2,15 8,9.6 9.8,15; 8,9.6 8,5.2; 4.6,9.4 6,5.6 10,5.6 11.4,9.4",
    "signal": "1,8.5 4,8.5 6,3 9.5,13.5 11.5,8.5 15,8.5",
    "search": _LENS,
    "zoom in": f"{_LENS}; 4.8,7 9.2,7; 7,4.8 7,9.2",
    "zoom out": f"{_LENS}; 4.8,7 9.2,7",
    "whole": "1.5,3 1.5,13; 14.5,3 14.5,13; 4,8 12,8; 6,5.8 3.8,8 6,10.2; 10,5.8 12.2,8 10,10.2",
    "next": "3.5,3.5 8.5,8 3.5,12.5; 12,3 12,13",
    "video": "1.5,4 10.5,4 10.5,12 1.5,12 1.5,4; 10.5,7 14.5,4.8 14.5,11.2 10.5,9",
    "contact": "4,2 12,2 8,8 4,2; 6.2,3.4 9.8,3.4 8,6 6.2,3.4; 8,3.6 8,14.5",
    "foot-off": "8,1.5 12,8 4,8 8,1.5; 8,10.4 8,11; 8,13.6 8,14.5",
    "delete": "2.5,4 13.5,4; 6,4 6,1.8 10,1.8 10,4; 4,4 4.6,14.2 11.4,14.2 12,4",
    "exclude": "o 8,8 6.2; 3.7,12.3 12.3,3.7",
    "undo": "5.5,2.5 2,6 5.5,9.5; 2,6 10,6 12.8,7.2 14,9.7 12.8,12.3 10,13.5 7,13.5",
    "redo": "10.5,2.5 14,6 10.5,9.5; 14,6 6,6 3.2,7.2 2,9.7 3.2,12.3 6,13.5 9,13.5",
    "more": "o 3,8 0.6; o 8,8 0.6; o 13,8 0.6",
    "unusual": "o 8,8 6.4; 8,4.6 8,8.6; 8,11.2 8,11.3",
    "changed": "1.5,12 6,7.5 9,10 14,4.5; 10.2,4.2 14.2,4.2 14.2,8.2",
    "limits": "8,1.8 15,14 1,14 8,1.8; 8,6.4 8,9.4; 8,11.7 8,11.8",
    "pause": "5.5,3 5.5,13; 10.5,3 10.5,13",
    "swap": "2,5 14,5; 11,2 14,5 11,8; 14,11 2,11; 5,8 2,11 5,14",
    "clear": "6,14 1.8,9.8 9.5,2 14.2,6.8 7,14; 5,6.6 9.7,11.3; 6,14 14,14",
    "open": "4,6 8,10 12,6",
    "closed": "6,4 10,8 6,12",
    "done": "2.5,8.5 6.2,12.2 13.5,4",
}


@cache
def icon(name: str, colour: str = ICON_COLOUR) -> QIcon:
    drawn = QIcon()
    for scale in _SCREEN_SCALES:
        size_px = round(SIZE_PX * scale)
        drawn.addPixmap(picture(name, size_px, colour))
        drawn.addPixmap(picture(name, size_px, DISABLED_ICON_COLOUR), QIcon.Mode.Disabled)
    return drawn


def picture(name: str, size_px: int, colour: str = ICON_COLOUR, stroke_px: float = _STROKE_PX) -> QPixmap:
    """``stroke_px`` is the line's width on the grid of 16."""
    pixmap = QPixmap(size_px, size_px)
    pixmap.fill(Qt.GlobalColor.transparent)
    pen = QPen(QColor(colour), stroke_px, c=Qt.PenCapStyle.RoundCap, j=Qt.PenJoinStyle.RoundJoin)
    with QPainter(pixmap) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.scale(size_px / SIZE_PX, size_px / SIZE_PX)
        painter.setPen(pen)
        for stroke in _DRAWINGS[name].split(";"):
            parts = stroke.split()
            if parts[0] == "o":
                radius = float(parts[2])
                painter.drawEllipse(_point(parts[1]), radius, radius)
            else:
                painter.drawPolyline([_point(part) for part in parts])
    return pixmap


def _point(text: str) -> QPointF:
    x, y = text.split(",")
    return QPointF(float(x), float(y))

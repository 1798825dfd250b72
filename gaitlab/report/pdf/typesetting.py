"""Text and strips: the pieces that pages are made of. Lengths are in points."""

import math
import unicodedata
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QImage, QPainter, QPen, QTextCharFormat, QTextLayout, QTextOption

from gaitlab.present.text import clean
from gaitlab.report.model import INK, MUTED, RULE, Picture

FAMILIES = ("Arial", "Liberation Sans", "Helvetica", "DejaVu Sans")
# Text is set this many times too large and scaled down. A font's size in pixels is a whole number, and only a size
# in pixels breaks lines alike on a screen, a printer and a PDF.
FINE = 20

Paint = Callable[[QPainter], None]


@dataclass(frozen=True)
class Style:
    size: float = 8.5
    bold: bool = False
    colour: str = INK
    bold_part: range = range(0)  # the characters that are bold in a text that is not

    @property
    def leading(self) -> float:
        return 1.28 * self.size


BODY, STRONG = Style(), Style(bold=True)
SMALL, SMALL_STRONG = Style(7, colour=MUTED), Style(7, bold=True, colour=MUTED)


def fine_font(size: float, bold: bool) -> QFont:
    """The report's font, ``FINE`` times too large."""
    font = QFont(list(FAMILIES))
    font.setPixelSize(round(size * FINE))
    font.setBold(bold)
    font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
    font.setFeature(QFont.Tag("liga"), 0)  # with "fl" as one sign, a search for "flexion" would find nothing
    return font


class Text:
    """Plain text, wrapped to a width. Nothing in it is ever read as markup. ``align`` is left, right or centre."""

    def __init__(self, text: str, width: float = 10_000, style: Style = BODY, align: str = "left") -> None:
        self.style, self.width, self.share = style, width, {"left": 0.0, "centre": 0.5, "right": 1.0}[align]
        font = fine_font(style.size, style.bold)
        option = QTextOption(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignAbsolute)
        option.setWrapMode(QTextOption.WrapMode.WrapAtWordBoundaryOrAnywhere)
        self.lines: list[tuple[QTextLayout, int]] = []
        self.natural_width = 0.0
        start = 0
        for paragraph in clean(text).split("\n"):
            layout = QTextLayout(paragraph, font)
            if style.bold_part:
                layout.setFormats(_bold_formats(style.bold_part, start, len(paragraph)))
            start += len(paragraph) + 1
            option.setTextDirection(_direction(paragraph))
            layout.setTextOption(option)
            layout.setCacheEnabled(True)
            layout.beginLayout()
            while (line := layout.createLine()).isValid():
                line.setLineWidth(max(width, style.size) * FINE)
                self.lines.append((layout, line.lineNumber()))
                self.natural_width = max(self.natural_width, line.naturalTextWidth() / FINE)
            layout.endLayout()

    @property
    def height(self) -> float:
        return len(self.lines) * self.style.leading

    def paint(self, painter: QPainter, x: float = 0, y: float = 0, start: int = 0, stop: int | None = None) -> None:
        """Lines ``start`` to ``stop``, the first with its top at ``y``."""
        painter.save()
        painter.setPen(colour(self.style.colour))
        painter.scale(1 / FINE, 1 / FINE)
        for row, (layout, number) in enumerate(self.lines[start:stop]):
            line = layout.lineAt(number)
            left = x * FINE + self.share * (self.width * FINE - line.naturalTextWidth())
            baseline = y + row * self.style.leading + 0.98 * self.style.size
            line.draw(painter, QPointF(left - line.naturalTextRect().left(), baseline * FINE - line.ascent()))
        painter.restore()


def _bold_formats(part: range, start: int, length: int) -> list[QTextLayout.FormatRange]:
    """What there is of a text's bold ``part`` in its paragraph of ``length`` characters from ``start``."""
    first, stop = max(part.start - start, 0), min(part.stop - start, length)
    if stop <= first:
        return []
    weight = QTextCharFormat()
    weight.setFontWeight(QFont.Weight.Bold)
    bold = QTextLayout.FormatRange()
    bold.start, bold.length, bold.format = first, stop - first, weight
    return [bold]


def _direction(paragraph: str) -> Qt.LayoutDirection:
    """That of its first letter, so that an Arabic or Hebrew sentence ends at its own end."""
    first = next((kind for kind in map(unicodedata.bidirectional, paragraph) if kind in ("L", "R", "AL")), "L")
    return Qt.LayoutDirection.LeftToRight if first == "L" else Qt.LayoutDirection.RightToLeft


@dataclass(frozen=True)
class Strip:
    """A band across the page that is never split. It paints with its top left corner at the origin.

    ``keep`` holds it on one page with the next strip. ``header`` is repeated above it if it starts a page.
    ``shrunk`` gives it at another height, of ``least`` or more.
    """

    height: float
    paint: Paint | None = None
    keep: bool = False
    header: "Strip | None" = None
    shrunk: "Callable[[float], Strip] | None" = None
    least: float = 0.0


def paint_strips(strips: Sequence[Strip], painter: QPainter, y: float = 0.0, scale: float = 1.0) -> None:
    for strip in strips:
        if strip.paint is not None:
            painter.save()
            painter.scale(scale, scale)
            painter.translate(0, y)
            strip.paint(painter)
            painter.restore()
        y += strip.height


def colour(code: str) -> QColor:
    return QColor(f"#{code.removeprefix('#')}")


def rule(painter: QPainter, left: float, right: float, y: float, code: str = RULE, weight: float = 0.4) -> None:
    painter.setPen(QPen(colour(code), weight, c=Qt.PenCapStyle.FlatCap))
    painter.drawLine(QLineF(left, y, right, y))


def draw_picture(painter: QPainter, picture: Picture, box: QRectF) -> None:
    painter.drawImage(box, QImage.fromData(picture.png).convertToFormat(QImage.Format.Format_RGB32))


def row_strips(
    cells: Sequence[tuple[float, Text]],
    pad: float = 0.0,
    under: Callable[[QPainter, float], None] | None = None,
    header: Strip | None = None,
    lines: int = 12,
) -> list[Strip]:
    """Texts side by side, each at its x. A row of more than ``lines`` lines is cut, so that it can cross pages.

    ``under`` paints what lies behind a strip, given its height.
    """
    count = math.ceil(max(len(text.lines) for _, text in cells) / lines)

    def paint(start: int, top: float, height: float, painter: QPainter) -> None:
        if under is not None:
            under(painter, height)
        for x, text in cells:
            text.paint(painter, x, top, start, start + lines)

    strips = []
    for index in range(count):
        start, top, bottom = index * lines, pad * (index == 0), pad * (index == count - 1)
        height = top + bottom + max(len(text.lines[start : start + lines]) * text.style.leading for _, text in cells)
        strips.append(Strip(height, partial(paint, start, top, height), header=header))
    return strips

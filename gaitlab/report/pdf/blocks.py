"""Each kind of block as strips."""

from dataclasses import replace
from functools import partial

from PySide6.QtCore import QRectF
from PySide6.QtGui import QPainter

from gaitlab.model import Table
from gaitlab.present.text import one_line
from gaitlab.report.model import (
    ACCENT,
    CAUTION,
    INK,
    MUTED,
    NOT_DRAWN,
    TINT,
    Block,
    Bullets,
    Fields,
    Heading,
    Measures,
    Paragraph,
    Picture,
    Plot,
    Section,
    SignOff,
)
from gaitlab.report.pdf._plots import Drawing, PlotError, drawing_of
from gaitlab.report.pdf.measures import measure_strips
from gaitlab.report.pdf.tables import GAP, table_strips
from gaitlab.report.pdf.typesetting import (
    BODY,
    SMALL,
    SMALL_STRONG,
    STRONG,
    Strip,
    Style,
    Text,
    colour,
    draw_picture,
    row_strips,
    rule,
)

_CAPTION_WIDTH = 68.0
_ACROSS = 4
_INDENT = 10.0
_ROOM_FOR_TITLES = 55.0  # on a page that a plot fills
_LEAST_PLOT_SHARE = 0.8  # of its size; any smaller and its labels cannot be read


def title_strips(section: Section, width: float) -> list[Strip]:
    return _heading(Heading(section.marked_title, section.aside), width, 13, 2)


def continued_strip(section: Section, width: float) -> Strip:
    text = Text(f"{one_line(section.marked_title, 110)}, continued", width, SMALL_STRONG)
    return Strip(text.height + 4, text.paint)


def block_strips(block: Block, width: float, page_height: float) -> list[Strip]:
    match block:
        case Heading():
            return _heading(block, width, 9.5, 7)
        case Paragraph():
            return _paragraph(block, width)
        case Bullets():
            return _bullets(block, width)
        case Plot():
            return _plot(block, width, page_height)
        case Fields():
            return _grid(block, width) if block.across else _list(block, width)
        case Measures():
            return measure_strips(block, width)
        case Table():
            title = _heading(Heading(block.title), width, 9.5, 7) if block.title else []
            return title + table_strips(block, width)
        case Picture():
            return _picture(block, width, page_height)
        case SignOff():
            return [_sign_off(block, width)]


def _heading(heading: Heading, width: float, size: float, above: float) -> list[Strip]:
    aside = Text(one_line(heading.aside, 120), width * 0.38, SMALL, "right")
    title = Text(one_line(heading.text, 300), width - aside.natural_width - 10, Style(size, bold=True, colour=ACCENT))
    height = max(title.height, aside.height)

    def paint(painter: QPainter) -> None:
        title.paint(painter, 0, height - title.height)
        aside.paint(painter, width - aside.width, height - aside.height - 0.7)

    return [Strip(above), Strip(height + size / 4, paint, keep=True)]


def _paragraph(paragraph: Paragraph, width: float) -> list[Strip]:
    if paragraph.style != "caution":
        text = Text(paragraph.text, width, SMALL if paragraph.style == "note" else BODY)
        return [*row_strips([(0, text)], pad=1, lines=2), Strip(3)]

    def under(painter: QPainter, height: float) -> None:
        painter.fillRect(QRectF(0, 0, width, height), colour(CAUTION))
        painter.fillRect(QRectF(0, 0, 2.2, height), colour("8A5A00"))

    return [*row_strips([(8, Text(paragraph.text, width - 14, Style(8)))], 3.5, under), Strip(5)]


def _bullets(bullets: Bullets, width: float) -> list[Strip]:
    style = Style(9.5 if bullets.strong else 8)
    strips = []
    for item in bullets.items:
        cells = [(1.0, Text("•", style=style)), (_INDENT, Text(item, width - _INDENT, style))]
        strips += row_strips(cells, pad=1, lines=4)
        for line in bullets.under.get(item, ()):
            strips += row_strips([(_INDENT, Text(line, width - _INDENT, Style(7, colour=MUTED)))], pad=0, lines=4)
    return [*strips, Strip(2)]


def _list(fields: Fields, width: float) -> list[Strip]:
    strips = []
    style = Style(7 if fields.small else 8)
    for caption, text in fields.items:
        name = Text(caption, _CAPTION_WIDTH - GAP, replace(style, colour=MUTED))
        strips += row_strips([(0, name), (_CAPTION_WIDTH, Text(text, width - _CAPTION_WIDTH, style))], 1, lines=4)
    if sum(strip.height for strip in strips) < 80:  # a short list is not parted from its heading
        return [*(replace(strip, keep=True) for strip in strips[:-1]), *strips[-1:]]
    return strips


def _grid(fields: Fields, width: float) -> list[Strip]:
    """The first field, the patient, stands out. The last takes what is left of its row."""

    def under(painter: QPainter, height: float) -> None:
        painter.fillRect(QRectF(0, 0, width, height + 0.3), colour(TINT))

    def space(height: float) -> Strip:
        return Strip(height, partial(under, height=height))

    step = (width - 12) / (_ACROSS + 1)
    spans = [2, *[1] * (len(fields.items) - 1)]
    rows: list[list[tuple[float, float, int]]] = [[]]
    used = 0
    for index, span in enumerate(spans):
        if used + span > _ACROSS + 1:
            rows.append([])
            used = 0
        span = _ACROSS + 1 - used if index == len(spans) - 1 else span
        rows[-1].append((8 + used * step, span * step - 6, index))
        used += span
    strips = [space(5)]
    for row in rows:
        captions = [(x, Text(fields.items[i][0], room, SMALL)) for x, room, i in row]
        texts = [(x, Text(fields.items[i][1], room, BODY if i else replace(STRONG, size=10.5))) for x, room, i in row]
        strips += [*row_strips(captions, under=under), *row_strips(texts, under=under), space(4)]
    return [*strips, Strip(7)]


def _plot(plot: Plot, width: float, page_height: float) -> list[Strip]:
    try:
        drawing = drawing_of(plot)
    except PlotError:
        return _paragraph(Paragraph(NOT_DRAWN, "note"), width)
    if drawing is None:
        return []
    height = min(width * drawing.height / drawing.width, page_height - _ROOM_FOR_TITLES)
    return [Strip(4), _drawing(drawing, width, height)]


def _drawing(drawing: Drawing, width: float, height: float) -> Strip:
    scale = height / drawing.height
    paint = partial(drawing.paint, left=(width - scale * drawing.width) / 2, scale=scale)
    return Strip(height, paint, shrunk=partial(_drawing, drawing, width), least=_LEAST_PLOT_SHARE * height)


def _picture(picture: Picture, width: float, page_height: float) -> list[Strip]:
    scale = min(width / picture.width, (page_height - _ROOM_FOR_TITLES) / picture.height)
    box = QRectF((width - scale * picture.width) / 2, 0, scale * picture.width, scale * picture.height)
    return [Strip(4), Strip(box.height(), partial(draw_picture, picture=picture, box=box))]


def _sign_off(block: SignOff, width: float) -> Strip:
    columns = (("Signed by", 0.0, 0.38), ("Signature", 0.42, 0.36), ("Date", 0.82, 0.18))
    name = Text(one_line(block.name, 300), 0.38 * width, STRONG)
    day = Text(block.day, 0.18 * width, STRONG)
    line = max(name.height + 4, 24)

    def paint(painter: QPainter) -> None:
        name.paint(painter, 0, line - name.height - 1)
        day.paint(painter, 0.82 * width, line - day.height - 1)
        for caption, start, share in columns:
            rule(painter, start * width, (start + share) * width, line, INK, 0.5)
            Text(caption, style=SMALL).paint(painter, start * width, line + 1.5)

    return Strip(line + 11, paint)

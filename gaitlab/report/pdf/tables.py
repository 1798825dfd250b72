"""Tables on paper."""

import math
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import groupby

from PySide6.QtCore import QRectF
from PySide6.QtGui import QPainter

from gaitlab.model import Cell, Table
from gaitlab.present.text import cell_text, is_number, table_columns
from gaitlab.report.model import ACCENT, INK, MUTED, TINT
from gaitlab.report.pdf.typesetting import SMALL_STRONG, Strip, Style, Text, colour, paint_strips, row_strips, rule

GAP = 3.0
CELL = Style(8)
_FIGURES = re.compile(r"[LR]?[^\w]*\d[\W\dLR]*")  # such as "L 1.10 ▼, R 1.20"


@dataclass(frozen=True)
class Column:
    title: str
    cells: Sequence[tuple[str, Style]]
    align: str = "right"
    most: float = 150.0
    group: str = ""

    @property
    def width(self) -> float:
        """Wide enough for its cells, up to ``most``, and for each word of its title."""
        cells = max(Text(text, style=style).natural_width for text, style in self.cells)
        lines = self.title.split("\n") if "\n" in self.title else self.title.split() or [""]
        title = max(Text(line, style=SMALL_STRONG).natural_width for line in lines)
        return min(max(cells, title), self.most) + (3 if self.align == "left" else 2) * GAP + 0.5


def table_strips(table: Table, width: float) -> list[Strip]:
    """A table too wide for the page is cut into several of a like width, each with the first column.

    Columns whose titles start alike, as "Eyes open: mean" and "Eyes open: SD" do, stay together under that start.
    """
    starts = [title.rpartition(": ")[0] for title in table.columns]
    columns = []
    for title, start, cells in zip(table.columns, starts, table_columns(table), strict=True):
        group = start if starts.count(start) > 1 else ""
        align = "right" if any(_is_figure(cell) for cell, _ in cells) or group else "left"
        texts = [(cell_text(*cell), CELL) for cell in cells]
        columns.append(Column(title.removeprefix(f"{group}: ").replace("/", "/\u2060"), texts, align, 170, group))
    widths = [max(column.width, min(len(column.title) * 1.7, 60)) for column in columns]
    units = [list(same) for _, same in groupby(range(1, len(columns)), lambda i: columns[i].group or i)]
    room = width - widths[0]
    even = sum(widths[1:]) / max(math.ceil(sum(widths[1:]) / room), 1)
    parts: list[list[int]] = [[]]
    for unit in units:
        for piece in [unit] if sum(widths[i] for i in unit) <= room else [[i] for i in unit]:
            used, more = (sum(widths[i] for i in own) for own in (parts[-1], piece))
            if parts[-1] and (used + more > room or used + more / 2 > even):
                parts.append([])
            parts[-1] += piece
    strips: list[Strip] = []
    for part in ([0, *part] for part in parts):
        spare = (width - sum(widths[index] for index in part)) / len(part)
        strips += [*grid_strips([columns[i] for i in part], [widths[i] + min(spare, 70) for i in part]), Strip(6)]
    return strips


def _is_figure(cell: Cell) -> bool:
    return is_number(cell) or bool(_FIGURES.fullmatch(str(cell)))


def _with_groups(header: Strip, columns: Sequence[Column], widths: Sequence[float]) -> Strip:
    """The header under a line that names its groups of columns."""
    names = []
    for name, same in groupby(range(len(columns)), lambda index: columns[index].group):
        if name and (own := list(same)):
            room = sum(widths[index] for index in own) - 2 * GAP
            names.append(
                (sum(widths[: own[0]]) + 2 * GAP, Text(name, room, replace(SMALL_STRONG, colour=INK), "centre"))
            )
    if not names:
        return header
    above = max(text.height for _, text in names) + 3

    def paint(painter: QPainter) -> None:
        painter.fillRect(QRectF(0, 0, sum(widths), above + 1), colour(TINT))
        paint_strips([header], painter, above)
        for x, text in names:
            text.paint(painter, x, above - text.height - 1)
            rule(painter, x, x + text.width, above, MUTED)

    return Strip(above + header.height, paint)


def grid_strips(
    columns: Sequence[Column],
    widths: Sequence[float],
    drawings: Sequence[Callable[[QPainter, float], None]] = (),
    headings: Mapping[int, Strip] | None = None,
) -> list[Strip]:
    """A header and the rows. Each row may have a drawing, which is given its height, and a heading above it."""

    # Text that follows a column of numbers would touch them.
    indent = [GAP * (index > 0 and column.align == "left") for index, column in enumerate(columns)]

    def cells(texts: Sequence[tuple[str, Style]]) -> list[tuple[float, Text]]:
        return [
            (
                sum(widths[:index]) + GAP + indent[index],
                Text(text, widths[index] - 2 * GAP - indent[index], style, columns[index].align),
            )
            for index, (text, style) in enumerate(texts)
        ]

    def under_header(painter: QPainter, height: float) -> None:
        painter.fillRect(QRectF(0, 0, sum(widths), height), colour(TINT))
        rule(painter, 0, sum(widths), height, ACCENT, 0.6)

    def under_row(index: int, painter: QPainter, height: float) -> None:
        rule(painter, 0, sum(widths), height)
        if drawings:
            drawings[index](painter, height)

    titles = cells([(column.title, replace(SMALL_STRONG, colour=INK)) for column in columns])
    header = replace(_with_groups(row_strips(titles, 2.5, under_header)[0], columns, widths), keep=True)
    strips = [header]
    for index in range(len(columns[0].cells)):
        row = cells([column.cells[index] for column in columns])
        if headings and index in headings:
            strips.append(replace(headings[index], header=header))
        strips += row_strips(row, 1.8, partial(under_row, index), header)
    for index in (1, -2) if len(strips) > 2 else ():  # no row stands alone at the foot or the head of a page
        strips[index] = replace(strips[index], keep=True)
    return strips

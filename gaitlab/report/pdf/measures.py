"""The table of measures on paper."""

from dataclasses import replace
from functools import partial

from PySide6.QtCore import QRectF
from PySide6.QtGui import QPainter

from gaitlab.model import FEET, Side
from gaitlab.plotting import with_unit
from gaitlab.present import table
from gaitlab.present.table import Part
from gaitlab.present.text import one_line
from gaitlab.present.wording import short_verdict
from gaitlab.report.model import ACCENT, MUTED, Heading, Measures
from gaitlab.report.pdf.bars import paint_bar
from gaitlab.report.pdf.tables import CELL, GAP, Column, grid_strips
from gaitlab.report.pdf.typesetting import SMALL, Strip, Style, Text, row_strips, rule
from gaitlab.visit.rows import MeasureRow

_OUTSIDE, _QUIET, _PAIR = Style(8, bold=True), Style(8, colour=MUTED), Style(7.5)
_VERDICT = Style(6.5)
_NARROWEST_BAR, _WIDEST_BAR, _BAR_HEIGHT = 44.0, 70.0, 10.0
_LEAST_LABEL = 85.0  # a few labels on two lines take less room than every right leg under its left


def measure_strips(block: Measures, width: float) -> list[Strip]:
    """A crowded table first gives up its percentiles, which the bars show too, and then sets left above right."""
    for percentiles, between in ((True, " / "), (False, " / "), (True, "\n"), (False, "\n")):
        columns, bar = _columns(block, percentiles and not block.brief, between)
        widths = [_NARROWEST_BAR + 2 * GAP if index == bar else column.width for index, column in enumerate(columns)]
        if sum(widths[1:]) + min(widths[0], _LEAST_LABEL) <= width:
            break
    extra = min(max(width - sum(widths), 0) / len(widths), 34)
    widths = [one + extra for one in widths]
    widths[0] = max(width - sum(widths[1:]), 80)
    widths = [one * width / sum(widths) for one in widths]
    bars = [partial(_bar, row, sum(widths[:bar]), widths[bar]) for row in block.rows] if bar else []
    headings = {index: _heading(heading, width) for index, heading in block.headings.items()}
    strips = grid_strips(columns, widths, bars, headings)
    footnotes = [_bar_legend(block), *block.footnotes] if bar else block.footnotes
    if footnotes:
        strips[-1] = replace(strips[-1], keep=True)
        strips += row_strips([(GAP, Text("\n".join(footnotes), width - 2 * GAP, SMALL))], pad=2.5)
    return strips


def _bar_legend(block: Measures) -> str:
    banded = [row for row in block.rows if row.reference]
    markers = "●\u00a0left, ■\u00a0right, ◆\u00a0both" if table.has_sides(banded) else "◆\u00a0the patient"
    last = "; hollow: the last visit" if any(row.changes for row in banded) else ""
    return f"In the band: grey is the 5th to 95th percentile; {markers}{last}."


def _unbroken(unit: str) -> str:
    """With a word joiner after each slash, where a line would otherwise break."""
    return unit.replace("/", "/\u2060")


def _columns(block: Measures, percentiles: bool, between: str) -> tuple[list[Column], int]:
    """The columns, and the index of the bars' (0 for none)."""
    rows = block.rows
    marks = (f"\u00a0[{mark}]" if mark else "" for mark in block.marks)
    labels = [(with_unit(row.label, _unbroken(row.unit)) + mark, CELL) for row, mark in zip(rows, marks, strict=True)]
    columns = [Column("Measure", labels, "left", 260)]
    sided = table.has_sides(rows)
    bar = 0
    for column in table.measure_columns(rows):
        if column.part is Part.VALUE:
            columns.append(Column(column.title, [_value(cell) for cell in column.cells]))
        elif column.part is Part.REFERENCE and not any(row.reference for row in rows):  # averages, in words
            columns.append(Column(column.title, [(column.text(index), _PAIR) for index in range(len(rows))], "left"))
        elif column.part is Part.REFERENCE:
            bands = [(column.text(index), _PAIR) for index in range(len(rows))]
            columns.append(Column(f"{column.title} median\n(5th–95th)", bands))
            bar = len(columns)
            columns.append(Column("In the band", [("", CELL)] * len(rows), "centre"))
        elif column.part is Part.VERDICT and block.brief:
            columns.append(Column("Verdict (MDC)", [(short_verdict(row), _VERDICT) for row in rows], "left"))
        elif column.part is Part.VERDICT:
            verdicts = [(column.text(index, "\n"), _VERDICT) for index in range(len(rows))]
            columns.append(Column(column.title, verdicts, "left", 70 if sided else 130))
        elif percentiles or column.part is not Part.PERCENTILE:
            title = f"{column.title}\n{block.last}".strip() if column.part is Part.LAST_VISIT else column.title
            if sided and between != "\n":
                title += "\nleft / right"
            columns.append(Column(title, [_pair(column, index, between) for index in range(len(rows))]))
    return columns, bar


def _pair(column: table.Column, index: int, between: str) -> tuple[str, Style]:
    """Side by side, left and right need no letters: the column's title gives their order."""
    cell = column.cells[index]
    style = replace(_PAIR, colour=MUTED) if column.part is Part.PERCENTILE else _PAIR
    if between == "\n" or Side.BOTH in cell or not cell:
        text = column.text(index, between)
    else:
        text = between.join(cell[side].text if side in cell else "–" for side in FEET)
    strong = [side for side, shown in cell.items() if shown.strong]
    left, divided, _ = text.partition(between)
    if len(strong) != 1 or not divided:
        return text, replace(style, bold=bool(strong))
    part = range(len(left)) if strong == [Side.LEFT] else range(len(left + between), len(text))
    return text, replace(style, bold_part=part)


def _value(cell: table.TableCell) -> tuple[str, Style]:
    """The flag goes first, so that the digits of a column line up."""
    shown = next(iter(cell.values()), table.Shown(""))
    if shown.flag:
        return f"{shown.flag}\u00a0{shown.text}", _OUTSIDE
    return shown.text, _QUIET if shown.quiet else CELL


def _heading(heading: Heading, width: float) -> Strip:
    aside = Text(one_line(heading.aside, 160), width / 2, SMALL, "right")
    title = Text(one_line(heading.text, 300), width - aside.natural_width - 4 * GAP, Style(8.5, True, ACCENT))
    height = max(title.height, aside.height) + 5.5

    def paint(painter: QPainter) -> None:
        title.paint(painter, GAP, height - title.height - 1)
        aside.paint(painter, width / 2 - GAP, height - aside.height - 1.5)
        rule(painter, 0, width, height)

    return Strip(height, paint, keep=True)


def _bar(row: MeasureRow, left: float, width: float, painter: QPainter, height: float) -> None:
    own_width = min(width - 2 * GAP, _WIDEST_BAR)
    paint_bar(painter, row, QRectF(left + (width - own_width) / 2, (height - _BAR_HEIGHT) / 2, own_width, _BAR_HEIGHT))

"""The table of measures on paper."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QPainter, QPen

from gaitlab.model import FEET, Side
from gaitlab.plotting import COLOURS, with_unit
from gaitlab.present.text import one_line
from gaitlab.report.model import ACCENT, MUTED, Heading, Measures
from gaitlab.report.pdf.tables import CELL, GAP, Column, grid_strips
from gaitlab.report.pdf.typesetting import SMALL, Strip, Style, Text, colour, row_strips, rule
from gaitlab.visit.rows import MeasureRow

_OUTSIDE, _QUIET, _PAIR = Style(8, bold=True), Style(8, colour=MUTED), Style(7.5)
_VERDICT = Style(6.5)
_GAUGE = 44.0
_LEAST_LABEL = 120.0


def measure_strips(block: Measures, width: float) -> list[Strip]:
    """A crowded table first gives up its percentiles, which the gauges show too, and then sets left above right."""
    for percentiles, between in ((True, " / "), (False, " / "), (True, "\n"), (False, "\n")):
        columns, gauge = _columns(block, percentiles, between)
        widths = [_GAUGE + 2 * GAP if index == gauge else column.width for index, column in enumerate(columns)]
        if sum(widths[1:]) + min(widths[0], _LEAST_LABEL) <= width:
            break
    extra = min(max(width - sum(widths), 0) / len(widths), 34)
    widths = [one + extra for one in widths]
    widths[0] = max(width - sum(widths[1:]), 80)
    widths = [one * width / sum(widths) for one in widths]
    gauges = [partial(_gauge, row, sum(widths[:gauge]), widths[gauge]) for row in block.rows] if gauge else []
    headings = {index: _heading(heading, width) for index, heading in block.headings.items()}
    strips = grid_strips(columns, widths, gauges, headings)
    if block.footnotes:
        strips[-1] = replace(strips[-1], keep=True)
        strips += row_strips([(GAP, Text("\n".join(block.footnotes), width - 2 * GAP, SMALL))], pad=2.5)
    return strips


def _columns(block: Measures, percentiles: bool, between: str) -> tuple[list[Column], int]:
    """The columns, and the index of the gauges' (0 for none)."""
    rows = block.rows
    marks = (f"\u00a0[{mark}]" if mark else "" for mark in block.marks)
    labels = [(with_unit(row.label, row.unit) + mark, CELL) for row, mark in zip(rows, marks, strict=True)]
    columns = [Column("Measure", labels, "left", 260)]
    sided = any(row.left or row.right for row in rows)
    for side in (*FEET, Side.BOTH) if sided else (Side.BOTH,):
        if side in FEET or any(row.both for row in rows):
            columns.append(Column(side.capitalize() if sided else "Value", [_value(row, side) for row in rows]))

    def paired(title: str, texts: Callable[[MeasureRow], dict[Side, str]], styles: Sequence[Style]) -> Column:
        cells = [(_pair(texts(row), between), style) for row, style in zip(rows, styles, strict=True)]
        return Column(title + "\nleft / right" * (sided and between != "\n"), cells)

    gauge = 0
    if any(row.reference for row in rows):
        columns.append(Column("Reference median\n(5th–95th)", [(row.reference_text, _PAIR) for row in rows]))
        gauge = len(columns)
        columns.append(Column("In the band" + "\n●\u00a0left ■\u00a0right" * sided, [("", CELL)] * len(rows), "centre"))
        if percentiles:
            columns.append(paired("Percentile", _places, [replace(_PAIR, colour=MUTED)] * len(rows)))
    if any(row.changes for row in rows):
        last = f"Last visit\n{block.last}".strip()
        columns.append(
            paired(last, lambda row: {c.side: row.first.format(c.before) for c in row.changes}, [_PAIR] * len(rows))
        )
        styles = [replace(_PAIR, bold=any(change.detectable for change in row.changes)) for row in rows]
        columns.append(paired("Change", lambda row: {c.side: row.signed(c.difference) for c in row.changes}, styles))
        if any(row.verdict_text for row in rows):
            verdicts = [(row.verdict_text.replace(", R ", "\nR "), _VERDICT) for row in rows]
            columns.append(Column("Verdict", verdicts, "left", 70 if sided else 130))
    return columns, gauge


def _places(row: MeasureRow) -> dict[Side, str]:
    return {side: row.reference.short_place(value) for side, value in row.judged.items()} if row.reference else {}


def _pair(texts: dict[Side, str], between: str) -> str:
    if Side.BOTH in texts or not texts:
        return texts.get(Side.BOTH, "")
    if between == "\n":
        return between.join(f"{side.value[0].upper()} {text}" for side, text in texts.items())
    return between.join(texts.get(side, "–") for side in FEET)


def _value(row: MeasureRow, side: Side) -> tuple[str, Style]:
    """The flag goes first, so that the digits of a column line up. A value that is not judged is grey."""
    if flag := row.flag(side):
        return f"{flag}\u00a0{row.text(side).removesuffix(flag).strip()}", _OUTSIDE
    return row.text(side), _QUIET if side not in row.values or row.is_aside(side) else CELL


def _heading(heading: Heading, width: float) -> Strip:
    aside = Text(one_line(heading.aside, 160), width / 2, SMALL, "right")
    title = Text(one_line(heading.text, 300), width - aside.natural_width - 4 * GAP, Style(8.5, True, ACCENT))
    height = max(title.height, aside.height) + 5.5

    def paint(painter: QPainter) -> None:
        title.paint(painter, GAP, height - title.height - 1)
        aside.paint(painter, width / 2 - GAP, height - aside.height - 1.5)
        rule(painter, 0, width, height)

    return Strip(height, paint, keep=True)


def _gauge(row: MeasureRow, left: float, width: float, painter: QPainter, height: float) -> None:
    """The band as a bar with its median; a circle for the left, a square for the right, a diamond for both."""
    if row.reference is None:
        return
    band, middle = row.reference.band, height / 2
    left += (width - _GAUGE) / 2

    def place(value: float) -> float:
        share = (value - band.low) / (band.high - band.low) if band.high > band.low else 0.5
        return left + _GAUGE * min(max(0.22 + 0.56 * share, 0.04), 0.96)

    rule(painter, left, left + _GAUGE, middle)
    painter.fillRect(QRectF(left + 0.22 * _GAUGE, middle - 3.5, 0.56 * _GAUGE, 7), colour("CBD5DC"))
    painter.setPen(QPen(colour(MUTED), 0.6, c=Qt.PenCapStyle.FlatCap))
    painter.drawLine(QLineF(place(band.median), middle - 3.5, place(band.median), middle + 3.5))
    painter.setPen(QPen(colour("FFFFFF"), 0.4))
    for side, value in row.judged.items():
        x = place(value)
        painter.setBrush(colour(COLOURS[side]))
        if side is Side.LEFT:
            painter.drawEllipse(QPointF(x, middle - 2.3), 2.5, 2.5)
        elif side is Side.RIGHT:
            painter.drawRect(QRectF(x - 2.2, middle + 0.1, 4.4, 4.4))
        else:
            painter.drawPolygon([QPointF(x + dx, middle + dy) for dx, dy in ((-3, 0), (0, -3), (3, 0), (0, 3))])
    painter.setBrush(Qt.BrushStyle.NoBrush)

"""The one layout of a table of measures: its columns, their titles, and what each cell shows.

The window, the commands, the PDF and Excel only draw it.
"""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass
from enum import StrEnum
from functools import partial

from gaitlab.model import FEET, Side
from gaitlab.present import wording
from gaitlab.present.averages import average_text
from gaitlab.visit.rows import MeasureRow


class Part(StrEnum):
    """What may follow a measure's name, in this order. The value is the column's title."""

    VALUE = "Value"
    REFERENCE = "Reference"
    PERCENTILE = "Percentile"
    LAST_VISIT = "Last visit"
    CHANGE = "Change"
    VERDICT = "Verdict"


@dataclass(frozen=True)
class Shown:
    """One figure as it is printed. A sheet stores its ``number``, where it has one, and rounds it like the text."""

    text: str
    number: float | None = None
    flag: str = ""
    strong: bool = False  # outside the band, or a change beyond error
    quiet: bool = False  # not available, or not judged

    @property
    def flagged_text(self) -> str:
        return f"{self.text} {self.flag}".rstrip()


# What a cell shows of each side. It is empty where the row has nothing to show.
TableCell = Mapping[Side, Shown]


@dataclass(frozen=True)
class Column:
    """It has a cell for each row. A column of values is of one side; the others may hold left and right together."""

    part: Part
    title: str
    cells: tuple[TableCell, ...]

    def text(self, index: int, between: str = ", ") -> str:
        """A row's cell in plain text, such as "L +0.10, R −0.02"."""
        texts = {side: shown.flagged_text for side, shown in self.cells[index].items()}
        return "".join(texts.values()) if self.part is Part.VALUE else wording.by_side(texts, between)

    def stacked(self, index: int, row: MeasureRow) -> str:
        """A wide cell, such as a verdict: once where both legs have the same, or else a line for each."""
        texts = [shown.text for shown in self.cells[index].values()]
        is_shared = len(texts) == len(row.judged) and len(set(texts)) == 1
        return texts[0] if is_shared else self.text(index, "\n")

    def is_strong(self, index: int) -> bool:
        return any(shown.strong for shown in self.cells[index].values())


def has_sides(rows: Sequence[MeasureRow]) -> bool:
    return any(row.left or row.right for row in rows)


def measure_columns(
    rows: Sequence[MeasureRow], parts: Collection[Part] = tuple(Part), beside: Sequence[MeasureRow] = ()
) -> list[Column]:
    """The columns after the measures' names, without those that would be empty.

    Tables that must line up with each other pass all their rows as ``beside``, and then get the same columns.
    """
    all_rows = [*rows, *beside]
    layout: list[tuple[Part, str, Callable[[MeasureRow], TableCell]]] = []
    if has_sides(all_rows):
        layout += [(Part.VALUE, side.capitalize(), partial(_value, side=side)) for side in (*FEET, Side.BOTH)]
    else:
        layout.append((Part.VALUE, Part.VALUE.value, partial(_value, side=Side.BOTH)))
    layout += [(part, part.value, cell_of) for part, cell_of in _COMPARISONS.items()]
    columns = []
    for part, title, cell_of in layout:
        is_foot = title.lower() in FEET  # a lone "Left" column is too easily read as both
        if part in parts and (is_foot or any(cell_of(row) for row in all_rows)):
            columns.append(Column(part, title, tuple(cell_of(row) for row in rows)))
    return columns


def _value(row: MeasureRow, side: Side) -> TableCell:
    measure = row.measure(side)
    if measure is None:
        return {}
    if measure.value is None:
        return {side: Shown(wording.NOT_AVAILABLE, quiet=True)}
    flag = row.flag(side)
    return {side: Shown(measure.text, measure.value, flag, strong=bool(flag), quiet=row.is_aside(side))}


def _reference(row: MeasureRow) -> TableCell:
    if row.average is not None:
        return {Side.BOTH: Shown(average_text(row))}
    return {Side.BOTH: Shown(wording.reference_text(row))} if row.reference else {}


def _percentile(row: MeasureRow) -> TableCell:
    if row.reference is None:
        return {}
    cell = {}
    for side, value in row.judged.items():
        text = wording.short_percentile(row.reference, value)
        cell[side] = Shown(text, int(text) if text.isdigit() else None, quiet=True)
    return cell


def _last_visit(row: MeasureRow) -> TableCell:
    return {change.side: Shown(row.first.format(change.before), change.before) for change in row.changes}


def _change(row: MeasureRow) -> TableCell:
    cell = {}
    for change in row.changes:
        text = wording.difference_text(row, change.difference)
        cell[change.side] = Shown(text, change.difference, strong=bool(change.detectable))
    return cell


def _verdict(row: MeasureRow) -> TableCell:
    return {change.side: Shown(wording.side_verdict(row, change)) for change in row.changes if change.verdict}


_COMPARISONS = {
    Part.REFERENCE: _reference,
    Part.PERCENTILE: _percentile,
    Part.LAST_VISIT: _last_visit,
    Part.CHANGE: _change,
    Part.VERDICT: _verdict,
}

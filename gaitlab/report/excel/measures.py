"""The table of measures in a sheet. Every figure is a number in a cell of its own."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from gaitlab.model import FEET, Side, Table
from gaitlab.report.excel.sheet import CELL, HEADER, NOTE, Entry, Sheet, number_format
from gaitlab.report.model import ACCENT, CAUTION, MUTED, Block, Measures
from gaitlab.visit.rows import Change, MeasureRow

_FIRST_WIDTH, _LEAST_COLUMNS, _PAGE_WIDTH, _TABLE_WIDTH = 34.0, 6, 104.0, 10.0
_RIGHT = replace(CELL, align="right")


@dataclass(frozen=True)
class _Columns:
    """One or more columns that belong together. A row's ``entries`` span them all."""

    titles: tuple[str, ...]
    width: float
    entries: Callable[[MeasureRow], Sequence[Entry]]
    align: str = "right"


class Layout:
    """The columns of one sheet. Its table of measures has only those that it fills."""

    def __init__(self, blocks: Sequence[Block]) -> None:
        rows = [row for block in blocks if isinstance(block, Measures) for row in block.rows]
        self.groups = _groups(rows) if rows else []
        widths = [group.width for group in self.groups for _ in group.titles]
        widest = max((len(block.columns) for block in blocks if isinstance(block, Table)), default=0)
        widths += [_TABLE_WIDTH] * (max(widest, _LEAST_COLUMNS) - 1 - len(widths))
        widths = [max(width, _TABLE_WIDTH) if index < widest - 1 else width for index, width in enumerate(widths)]
        first = _FIRST_WIDTH if rows or widest else 14.0
        stretch = max((_PAGE_WIDTH - first) / sum(widths), 1.0)
        self.widths = [first, *(width * stretch for width in widths)]


def write_measures(sheet: Sheet, block: Measures, layout: Layout) -> None:
    titles = [Entry(title, replace(HEADER, align=group.align)) for group in layout.groups for title in group.titles]
    sheet.add([Entry("Measure", HEADER), *titles], keep=True)
    for index, (row, mark) in enumerate(zip(block.rows, block.marks, strict=True)):
        if heading := block.headings.get(index):
            half = (len(titles) + 1) // 2
            title = Entry(heading.text, replace(CELL, size=10, bold=True, colour=ACCENT, vertical="bottom"), half)
            aside = replace(_RIGHT, size=8, colour=MUTED, vertical="bottom")
            sheet.add([title, Entry(heading.aside, aside, len(titles) + 1 - half)], least=19, keep=True)
        label = Entry(f"{row.label} [{mark}]" if mark else row.label, CELL)
        sheet.add([label, *(entry for group in layout.groups for entry in group.entries(row))])
    for note in [f"Last visit: {block.last}."] * bool(block.last) + list(block.footnotes):
        sheet.text(note, NOTE)


def _groups(rows: Sequence[MeasureRow]) -> list[_Columns]:
    sided = any(row.left or row.right for row in rows)
    sides = (*FEET, Side.BOTH) if sided else (Side.BOTH,)
    # Excel shows "###" for a number that is wider than its column.
    figures = [(row, value) for row in rows for value in (*row.values.values(), *(c.before for c in row.changes))]
    figures += [(row, value) for row in rows if row.reference for value in row.reference.band.values]
    digits = max((len(row.first.format(value)) for row, value in figures), default=0)
    tiny = any("E" in number_format(row.first.decimals, value) for row, value in figures)
    width = max(digits, 7 if tiny else 5) + 1.8

    def paired(title: str, entry: Callable[[MeasureRow, Side], Entry], width: float) -> _Columns:
        """A measure without sides takes the place of both."""

        def entries(row: MeasureRow) -> list[Entry]:
            if sided and Side.BOTH not in row.judged:
                return [entry(row, side) for side in FEET]
            one = entry(row, Side.BOTH)
            return [replace(one, look=replace(one.look, align="center"), span=2) if sided else one]

        return _Columns(tuple(f"{title}\n{side}" for side in FEET) if sided else (title,), width, entries)

    unit = min(max(len(row.unit) for row in rows), 12)
    names = tuple(side.capitalize() if sided else "Value" for side in sides)
    groups = [
        _Columns(("Unit",), max(unit, 5), lambda row: [Entry(row.unit, replace(CELL, size=8, colour=MUTED))], "left"),
        _Columns(names, width + 1.0, lambda row: [_value(row, side) for side in sides]),
    ]
    if any(row.reference for row in rows):
        groups.append(_Columns(("Ref.\nmedian", "Ref.\n5th", "Ref.\n95th"), width, _band))
        groups.append(paired("Centile", _place, 7.0))
    if any(row.changes for row in rows):
        groups += [paired("Last visit", _before, width), paired("Change", _difference, width + 0.5)]
    if any(row.verdict_text for row in rows):
        look = replace(CELL, size=8, align="center")
        groups.append(
            _Columns(("Verdict",), 19 if sided else 28, lambda row: [Entry(row.verdict_text, look)], "center")
        )
    return groups


def _number(row: MeasureRow, value: float | None) -> Entry:
    return Entry(value, replace(_RIGHT, number_format=number_format(row.first.decimals, value)))


def _value(row: MeasureRow, side: Side) -> Entry:
    """The flag is part of the number's format, so the cell can still be calculated with."""
    if side not in row.values:
        return Entry(row.text(side), replace(_RIGHT, colour=MUTED))
    plain = _number(row, row.values[side])
    if flag := row.flag(side):
        digits = plain.look.number_format
        flagged = f'"{flag} "{digits};"{flag} "-{digits}'
        return replace(plain, look=replace(plain.look, bold=True, fill=CAUTION, number_format=flagged))
    return replace(plain, look=replace(plain.look, colour=MUTED)) if row.is_aside(side) else plain


def _band(row: MeasureRow) -> list[Entry]:
    band = row.reference.band if row.reference else None
    return [_number(row, value) for value in ((band.median, band.low, band.high) if band else (None,) * 3)]


def _place(row: MeasureRow, side: Side) -> Entry:
    text = row.reference.short_place(row.judged[side]) if row.reference and side in row.judged else ""
    return Entry(int(text) if text.isdigit() else text, replace(_RIGHT, colour=MUTED))


def _change(row: MeasureRow, side: Side) -> Change | None:
    return next((change for change in row.changes if change.side is side), None)


def _before(row: MeasureRow, side: Side) -> Entry:
    change = _change(row, side)
    return _number(row, change.before if change else None)


def _difference(row: MeasureRow, side: Side) -> Entry:
    if (change := _change(row, side)) is None:
        return Entry(None, _RIGHT)
    digits = number_format(row.first.decimals, change.now)
    look = replace(_RIGHT, bold=bool(change.detectable), number_format=f"+{digits};-{digits};{digits}")
    return Entry(change.difference, look)

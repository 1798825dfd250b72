"""The table of measures in a sheet. Every figure is a number in a cell of its own."""

from collections.abc import Sequence
from dataclasses import replace

from gaitlab.model import FEET, Side, Table
from gaitlab.present.table import Column, Part, Shown, has_sides, measure_columns
from gaitlab.report.excel.sheet import CELL, HEADER, NOTE, Entry, Sheet, format_like
from gaitlab.report.model import ACCENT, CAUTION, MUTED, Block, Measures
from gaitlab.visit.rows import MeasureRow

# Widths are in Excel's own unit, the width of a digit.
_FIRST_WIDTH, _PAGE_WIDTH, _TABLE_WIDTH = 34.0, 104.0, 10.0
_LEAST_COLUMNS = 6
_RIGHT = replace(CELL, align="right")
_SMALL = replace(CELL, size=8)
_BAND_TITLES = ("Ref.\nmedian", "Ref.\n5th", "Ref.\n95th")


class Layout:
    """The columns of one sheet, which all its tables of measures share."""

    def __init__(self, blocks: Sequence[Block]) -> None:
        self.rows: list[MeasureRow] = []
        for block in blocks:
            if isinstance(block, Measures):
                self.rows += block.rows
        widths = _widths(self.rows) if self.rows else []
        widest = max((len(block.columns) for block in blocks if isinstance(block, Table)), default=0)
        widths += [_TABLE_WIDTH] * (max(widest, _LEAST_COLUMNS) - 1 - len(widths))
        widths = [max(width, _TABLE_WIDTH) if index < widest - 1 else width for index, width in enumerate(widths)]
        first = _FIRST_WIDTH if self.rows or widest else 14.0
        stretch = max((_PAGE_WIDTH - first) / sum(widths), 1.0)
        self.widths = [first, *(width * stretch for width in widths)]


def write_measures(sheet: Sheet, block: Measures, layout: Layout) -> None:
    columns = measure_columns(block.rows, beside=layout.rows)
    sided = has_sides(layout.rows)
    header = [Entry("Measure", HEADER), Entry("Unit", replace(HEADER, align="left"))]
    for column in columns:
        look = replace(HEADER, align="center" if column.part is Part.VERDICT else "right")
        header += [Entry(title, look) for title in _titles(column, sided)]
    sheet.add(header, keep=True)
    for index, (row, mark) in enumerate(zip(block.rows, block.marks, strict=True)):
        if heading := block.headings.get(index):
            half = len(header) // 2
            title = Entry(heading.text, replace(CELL, size=10, bold=True, colour=ACCENT, vertical="bottom"), half)
            aside = replace(_RIGHT, size=8, colour=MUTED, vertical="bottom")
            sheet.add([title, Entry(heading.aside, aside, len(header) - half)], least=19, keep=True)
        label = f"{row.label} [{mark}]" if mark else row.label
        entries = [Entry(label, CELL), Entry(row.unit, replace(_SMALL, colour=MUTED))]
        for column in columns:
            entries += _entries(column, index, row, sided)
        sheet.add(entries)
    if block.last:
        sheet.text(f"Last visit: {block.last}.", NOTE)
    for note in block.footnotes:
        sheet.text(note, NOTE)


def _titles(column: Column, sided: bool) -> tuple[str, ...]:
    """A column of the layout takes one of the sheet's for each number that it holds."""
    if column.part is Part.REFERENCE:
        return _BAND_TITLES
    title = "Centile" if column.part is Part.PERCENTILE else column.title  # short, and as release 1.0 wrote it
    if column.part in (Part.VALUE, Part.VERDICT) or not sided:
        return (title,)
    return tuple(f"{title}\n{side}" for side in FEET)


def _entries(column: Column, index: int, row: MeasureRow, sided: bool) -> list[Entry]:
    cell = column.cells[index]
    if column.part is Part.REFERENCE:
        return [_entry(shown) for shown in _band(row)]
    if column.part is Part.VERDICT:
        return [Entry(column.text(index), replace(_SMALL, align="center"))]
    if column.part is Part.VALUE or not sided:
        return [_entry(next(iter(cell.values()), None))]
    if Side.BOTH in cell:  # a measure without sides takes the place of both
        entry = _entry(cell[Side.BOTH])
        return [replace(entry, look=replace(entry.look, align="center"), span=len(FEET))]
    return [_entry(cell.get(side)) for side in FEET]


def _band(row: MeasureRow) -> list[Shown | None]:
    if row.reference is None:
        return [None] * len(_BAND_TITLES)
    band = row.reference.band
    return [Shown(row.first.format(value), value) for value in (band.median, band.low, band.high)]


def _entry(shown: Shown | None) -> Entry:
    """A flag or a plus sign is part of the number's format, so the cell can still be calculated with."""
    if shown is None:
        return Entry(None, _RIGHT)
    look = replace(_RIGHT, bold=shown.strong, colour=MUTED if shown.quiet else _RIGHT.colour)
    if shown.number is None:
        return Entry(shown.text, look)
    digits = format_like(shown.text)
    if shown.flag:
        look = replace(look, fill=CAUTION, number_format=f'"{shown.flag} "{digits};"{shown.flag} "-{digits}')
    elif shown.text.startswith("+"):
        look = replace(look, number_format=f"+{digits};-{digits};{digits}")
    else:
        look = replace(look, number_format=digits)
    return Entry(shown.number, look)


def _widths(rows: Sequence[MeasureRow]) -> list[float]:
    """Of the unit's column and those after it. Excel shows "###" for a number that is wider than its column."""
    columns = measure_columns(rows)
    sided = has_sides(rows)
    figures: list[Shown | None] = []
    for index, row in enumerate(rows):
        figures += _band(row)
        for column in columns:
            figures += column.cells[index].values()
    digits = max((len(shown.text.lstrip("+")) for shown in figures if shown and shown.number is not None), default=0)
    number = max(digits, 5) + 1.8
    room = {Part.VALUE: number + 1.0, Part.PERCENTILE: 7.0, Part.VERDICT: 19.0 if sided else 28.0}
    longest_unit = max(len(row.unit) for row in rows)
    widths = [float(min(max(longest_unit, 5), 12))]
    for column in columns:
        widths += [room.get(column.part, number)] * len(_titles(column, sided))
    return widths

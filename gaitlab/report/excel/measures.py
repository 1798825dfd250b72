"""The table of measures in a sheet. Every figure is a number in a cell of its own."""

from collections.abc import Sequence
from dataclasses import replace

from gaitlab.model import FEET, Side, Table
from gaitlab.present.table import Column, Part, Shown, has_sides, measure_columns
from gaitlab.present.wording import band_texts
from gaitlab.report.excel._bars import bar_picture
from gaitlab.report.excel.sheet import CELL, HEADER, NOTE, Entry, Sheet, format_like
from gaitlab.report.model import ACCENT, CAUTION, MUTED, Block, Heading, Measures
from gaitlab.visit.rows import MeasureRow

# Widths are in Excel's own unit, the width of a digit.
_FIRST_WIDTH, _PAGE_WIDTH, _TABLE_WIDTH = 34.0, 104.0, 10.0
_CAPTION_WIDTH, _BAR_WIDTH = 14.0, 16.0
_BAR_ROW_HEIGHT = 16.0  # points
_LEAST_COLUMNS = 6
_RIGHT = replace(CELL, align="right")
_SMALL = replace(CELL, size=8)
_BAND_TITLES = ("Ref.\nmedian", "Ref.\n5th", "Ref.\n95th")


class Layout:
    """The columns of one sheet, which all its tables of measures share. Page one's also have a column of bars."""

    def __init__(self, blocks: Sequence[Block]) -> None:
        tables = [block for block in blocks if isinstance(block, Measures)]
        self.rows: list[MeasureRow] = []
        for table in tables:
            self.rows += table.rows
        self.has_bars = any(table.brief for table in tables) and any(row.reference for row in self.rows)
        widths = _widths(self.rows, self.has_bars) if self.rows else []
        widest = max((len(block.columns) for block in blocks if isinstance(block, Table)), default=0)
        widths += [_TABLE_WIDTH] * (max(widest, _LEAST_COLUMNS) - 1 - len(widths))
        for index in range(widest - 1):
            widths[index] = max(widths[index], _TABLE_WIDTH)
        first = _FIRST_WIDTH if self.rows or widest else _CAPTION_WIDTH
        stretch = max((_PAGE_WIDTH - first) / sum(widths), 1.0)
        self.widths = [first, *(width * stretch for width in widths)]


def write_measures(sheet: Sheet, block: Measures, layout: Layout) -> None:
    write_header(sheet, block, layout)
    write_rows(sheet, block, layout)


def write_header(sheet: Sheet, block: Measures, layout: Layout) -> None:
    sided = has_sides(layout.rows)
    has_bands = any(row.reference for row in block.rows)
    centred = replace(HEADER, align="center")
    header = [Entry("Measure", HEADER), Entry("Unit", HEADER)]
    for column in _columns(block.rows, layout.rows):
        if column.part is Part.REFERENCE and not has_bands:  # averages, in words
            header.append(Entry(column.title, centred, len(_BAND_TITLES)))
        elif column.part is Part.PERCENTILE and not has_bands:
            header += [Entry("", HEADER) for _ in _titles(column, sided)]
        elif column.part in (Part.LAST_VISIT, Part.CHANGE) and sided and not has_sides(block.rows):
            header.append(Entry(column.title, centred, len(FEET)))
        else:
            look = centred if column.part is Part.VERDICT else replace(HEADER, align="right")
            header += [Entry(title, look) for title in _titles(column, sided)]
        if _bar_follows(column, layout.has_bars):
            header.append(Entry(_bar_title(block.rows) if has_bands else "", centred))
    sheet.add(header, keep=True)


def write_rows(sheet: Sheet, block: Measures, layout: Layout) -> None:
    """The measures, and the notes under them."""
    columns = _columns(block.rows, layout.rows)
    sided = has_sides(layout.rows)
    for index, (row, mark) in enumerate(zip(block.rows, block.marks, strict=True)):
        label = f"{row.label} [{mark}]" if mark else row.label
        entries = [Entry(label, CELL), Entry(row.unit, replace(_SMALL, colour=MUTED))]
        bar_column = 0
        for column in columns:
            entries += _entries(column, index, row, sided)
            if _bar_follows(column, layout.has_bars):
                entries.append(Entry(None, CELL))
                bar_column = _columns_taken(entries)
        if index in block.headings:
            _heading(sheet, block.headings[index], _columns_taken(entries))
        bar = bar_picture(row) if bar_column else None
        sheet.add(entries, least=_BAR_ROW_HEIGHT if bar else 0.0)
        if bar:
            sheet.inset(bar, sheet.row - 1, bar_column)
    if block.last:
        sheet.text(f"Last visit: {block.last}.", NOTE)
    for note in block.footnotes:
        sheet.text(note, NOTE)


def _columns(rows: Sequence[MeasureRow], beside: Sequence[MeasureRow]) -> list[Column]:
    """The column for both sides is there even when empty, so that a lab's formulas find the same columns."""
    columns = measure_columns(rows, beside=beside)
    if sum(column.part is Part.VALUE for column in columns) == len(FEET):
        columns.insert(len(FEET), Column(Part.VALUE, Side.BOTH.capitalize(), tuple({} for _ in rows)))
    return columns


def _heading(sheet: Sheet, heading: Heading, columns: int) -> None:
    half = columns // 2
    title = Entry(heading.text, replace(CELL, size=10, bold=True, colour=ACCENT, vertical="bottom"), half)
    aside = Entry(heading.aside, replace(_RIGHT, size=8, colour=MUTED, vertical="bottom"), columns - half)
    sheet.add([title, aside], least=19, keep=True)


def _columns_taken(entries: Sequence[Entry]) -> int:
    return sum(entry.span for entry in entries)


def _bar_follows(column: Column, has_bars: bool) -> bool:
    return has_bars and column.part is Part.PERCENTILE


def _bar_title(rows: Sequence[MeasureRow]) -> str:
    lines = ["In the band"]
    if has_sides(rows):
        lines.append("● left ■ right")
    if any(row.changes for row in rows if row.reference):
        lines.append("hollow: last")
    return "\n".join(lines)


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
    if column.part is Part.REFERENCE and row.average is not None:
        return [Entry(column.text(index), replace(_SMALL, align="center"), len(_BAND_TITLES))]
    if column.part is Part.REFERENCE:
        return [_entry(shown) for shown in _band(row)]
    if column.part is Part.VERDICT:
        return [Entry(column.stacked(index, row), replace(_SMALL, align="center"))]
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
    values = (band.median, band.low, band.high)
    return [Shown(text, value) for text, value in zip(band_texts(row, band), values, strict=True)]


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


def _widths(rows: Sequence[MeasureRow], has_bars: bool) -> list[float]:
    """Of the unit's column and those after it. Excel shows "###" for a number that is wider than its column."""
    columns = _columns(rows, rows)
    sided = has_sides(rows)
    figures: list[Shown | None] = []
    for index, row in enumerate(rows):
        figures += _band(row)
        for column in columns:
            figures += column.cells[index].values()
    digits = max((_length(shown.text) for shown in figures if shown and shown.number is not None), default=0)
    number = max(digits, 5) + 1.8
    room = {
        Part.VALUE: number + 1.0,
        Part.LAST_VISIT: number + 1.0,
        Part.PERCENTILE: 7.0,
        Part.VERDICT: 19.0 if sided else 28.0,
    }
    longest_unit = max(len(row.unit) for row in rows)
    widths = [float(min(max(longest_unit, 5), 12))]
    for column in columns:
        widths += [room.get(column.part, number)] * len(_titles(column, sided))
        if _bar_follows(column, has_bars):
            widths.append(_BAR_WIDTH)
    return widths


def _length(number: str) -> int:
    """As the sheet shows it, which is without an exponent."""
    return max(len(number.lstrip("+")), len(format_like(number)))

"""A plain table from the first row on, as statistics programs expect it."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import accumulate

from openpyxl.cell import Cell as SheetCell
from openpyxl.styles import Alignment
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.worksheet import Worksheet

from gaitlab.contract import Context
from gaitlab.model import Cell, Table
from gaitlab.present.text import is_number, table_cells, table_columns
from gaitlab.report.excel.sheet import HEADER, WIDEST_UPRIGHT, Entry, Sheet, number_format, put

_WIDEST_PRINT = 215  # characters; more would print too small to read, so later columns are for the screen only
_NARROWEST, _WIDEST = 11, 50  # characters in a column
_HEADER_HEIGHT = 38  # points; taller than its text, which leaves its foot to the filter buttons


def write_data(worksheet: Worksheet, table: Table, context: Context) -> None:
    """Numbers are stored in full, and shown rounded."""
    columns = table_cells(table)
    widths = [_width(title, cells) for title, cells in zip(table.columns, columns, strict=True)]
    numeric = [any(map(is_number, cells)) for cells in columns]
    header = []
    for title, is_numeric in zip(table.columns, numeric, strict=True):
        header.append(Entry(title, replace(HEADER, align="right" if is_numeric else "left", vertical="top")))
    Sheet(worksheet, widths).add(header, least=_HEADER_HEIGHT)
    for index, cells in enumerate(table_columns(table)):
        context.check()
        follows_numbers = index > 0 and numeric[index - 1] and not numeric[index]
        _column(worksheet, index + 1, cells, follows_numbers)
    worksheet.sheet_view.showGridLines = True
    worksheet.freeze_panes = "A2"
    worksheet.auto_filter.ref = worksheet.dimensions
    worksheet.print_title_rows = "1:1"
    if sum(widths) > WIDEST_UPRIGHT:
        worksheet.page_setup.orientation = "landscape"
        printed = max(sum(total <= _WIDEST_PRINT for total in accumulate(widths)), 1)
        worksheet.print_area = f"A1:{get_column_letter(printed)}{len(table.rows) + 1}"


def _column(worksheet: Worksheet, column: int, cells: Sequence[tuple[Cell, int]], indented: bool) -> None:
    indent = Alignment(horizontal="left", indent=1)
    for row, (value, decimals) in enumerate(cells, 2):
        if value is None:
            continue
        cell = worksheet.cell(row, column)
        assert isinstance(cell, SheetCell)
        put(cell, value)
        if is_number(value):
            cell.number_format = number_format(decimals, value)
        elif indented:
            cell.alignment = indent


def _width(title: str, cells: Sequence[Cell]) -> int:
    texts = [len(cell) + 3 for cell in set(cells) if isinstance(cell, str)]
    words = [len(word) + 2 for word in title.split()]
    return min(max(_NARROWEST, *words, *texts, 0), _WIDEST)

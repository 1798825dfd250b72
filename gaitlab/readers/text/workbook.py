"""An Excel workbook's sheet as tab-separated text, so that it is read like any other table."""

import io
import re
import zipfile
from datetime import datetime, time, timedelta
from itertools import islice
from pathlib import Path
from typing import Any

from gaitlab.messages import Message
from gaitlab.model import ReadError
from gaitlab.readers import limits

_SAVE_AGAIN = "Open it in a spreadsheet program and save the sheet as CSV."
_MAX_ROWS = 1 << 20  # Excel's own limit

# These limits are our choice.
_LOOK_AHEAD_ROWS = 200
_LOOK_AHEAD_COLUMNS = 50
_MIN_TABLE_ROWS = 3  # with several numbers each; fewer are a sheet of settings
_LONG_TABLE_ROWS = 150  # of those looked at; a longer table is taken for a recording
_ALWAYS_UNPACKED_BYTES = 1 << 24
_MOST_PACKING = 100  # the unpacked size over the packed


def is_workbook(path: Path, head: bytes) -> bool:
    if not head.startswith(b"PK\x03\x04"):
        return False
    try:
        with zipfile.ZipFile(path) as archive:
            parts = {part.filename: part.file_size for part in archive.infolist()}
    except (zipfile.BadZipFile, ValueError, NotImplementedError) as error:
        raise ReadError(path, "this workbook or zip archive is cut off or damaged", "Copy it again.") from error
    if "xl/workbook.xml" not in parts:
        return False
    unpacked = sum(parts.values())
    limits.check_file_size(path, unpacked, limits.MAX_CONVERTED_BYTES)
    if unpacked > max(_ALWAYS_UNPACKED_BYTES, _MOST_PACKING * path.stat().st_size):
        cause = f"it would unpack to {unpacked / 1024**2:,.0f} MB, far more than a table of its size can hold"
        raise ReadError(path, cause, _SAVE_AGAIN)
    return True


def workbook_as_text(path: Path) -> tuple[bytes, tuple[str, ...], bool]:
    """The sheet that holds the recording; a note that names it if there are others; and whether those hold tables."""
    import openpyxl

    with path.open("rb") as file:  # given a path, openpyxl would go by its suffix
        try:
            sheets = openpyxl.load_workbook(file, read_only=True, data_only=True, keep_links=False).worksheets
            sheet, among_tables = _data_sheet(path, sheets)
            notes = (Message("text_files.sheet_read", sheet=sheet.title),) if len(sheets) > 1 else ()
            return _as_text(path, sheet), notes, among_tables
        except (ReadError, MemoryError):
            raise
        except Exception as error:  # openpyxl lets through whatever its zip and XML parsers raise
            raise ReadError(path, "this workbook is damaged", _SAVE_AGAIN) from error


def _data_sheet(path: Path, sheets: list[Any]) -> tuple[Any, bool]:
    """The only sheet with a table, or else the only one with a long table."""
    tables, long_tables, lengths = [], [], []
    for sheet in sheets:
        sheet.reset_dimensions()  # the stated size may be wrong, or huge
        rows = islice(sheet.iter_rows(values_only=True), _LOOK_AHEAD_ROWS)
        numbers_in_row = [sum(map(_is_number, row[:_LOOK_AHEAD_COLUMNS])) for row in rows]
        lengths.append(sum(count > 0 for count in numbers_in_row))
        if sum(count > 1 for count in numbers_in_row) >= _MIN_TABLE_ROWS:
            tables.append(sheet)
        if lengths[-1] > _LONG_TABLE_ROWS:
            long_tables.append(sheet)
    if len(long_tables) == 1 or len(tables) < 2:
        fullest = sheets[lengths.index(max(lengths))]
        chosen = (long_tables or tables or [fullest])[0]
        return chosen, any(sheet is not chosen for sheet in tables)
    names = ", ".join(f"'{sheet.title}'" for sheet in tables[:4]) + (" ..." if len(tables) > 4 else "")
    cause = f"this workbook has tables on several sheets ({names}), so it is a report or a collection, not a recording"
    raise ReadError(path, cause, "Import the recording itself, or save each recording's sheet as a file of its own.")


def _is_number(cell: object) -> bool:
    return isinstance(cell, int | float) or (isinstance(cell, str) and bool(re.fullmatch(r"\s*-?[\d.,]+\s*", cell)))


def _as_text(path: Path, sheet: Any) -> bytes:
    text = io.BytesIO()
    width = 0
    for row in islice(sheet.iter_rows(values_only=True), _MAX_ROWS):
        cells = [_cell_text(cell) for cell in row]
        while cells and not cells[-1]:
            cells.pop()
        width = max(width, len(cells))
        limits.check_size(path, width, 0)
        cells += [""] * (width - len(cells))
        line = "\t".join(cells) + "\n"
        text.write(line.encode("utf-8", errors="replace"))
        limits.check_file_size(path, text.tell(), limits.MAX_CONVERTED_BYTES)
    return text.getvalue()


def _cell_text(cell: object) -> str:
    if isinstance(cell, bool):
        return str(int(cell))
    if isinstance(cell, timedelta):
        return repr(cell.total_seconds())
    if isinstance(cell, datetime | time):
        return cell.isoformat()
    return "" if cell is None else " ".join(str(cell).replace('"', "'").split())

"""A small sheet (.xlsx or .csv) as rows of text, and back."""

import csv
import io
import re
from collections.abc import Sequence
from pathlib import Path

from gaitlab.atomic import write_whole
from gaitlab.model import ReadError, WriteError
from gaitlab.readers.decoding import detect_encoding

_SAVE_AS = "Save it from Excel as a workbook (.xlsx) or as CSV."
_NUMBER = re.compile(r"[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?")
_LARGEST_NUMBER = 1e12  # our choice: far beyond any measure, and small enough to square

Grid = list[list[str]]


def read_bytes(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except OSError as error:
        raise ReadError(path, f"it cannot be opened ({error.strerror})", "Check that it is there.") from error


def text_of(content: bytes) -> str:
    return content.decode(detect_encoding(content), errors="replace").lstrip("\ufeff")


def read_grids(path: Path) -> list[Grid]:
    """Each worksheet's rows. A text file is given once for each delimiter that it may have. Raises ReadError."""
    content = read_bytes(path)
    if not content.strip():
        raise ReadError(path, "the file is empty", "Fill in the template and save it.")
    if content.startswith(b"PK"):  # a workbook is a zip file
        return _workbook(path, content)
    text = text_of(content)
    if "\0" in text:
        raise ReadError(path, "it is not a sheet that GaitLab can read", _SAVE_AS)
    try:
        return [_split(text, delimiter) for delimiter in ",;\t|"]
    except csv.Error as error:
        raise ReadError(path, "it is not a table", _SAVE_AS) from error


def _split(text: str, delimiter: str) -> Grid:
    rows = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter)
    return [list(map(str.strip, row)) for row in rows]


def _workbook(path: Path, content: bytes) -> list[Grid]:
    import openpyxl

    try:
        book = openpyxl.load_workbook(io.BytesIO(content), data_only=True)
    except Exception as error:  # openpyxl passes on whatever its zip and XML readers raise
        raise ReadError(path, "the workbook is damaged, or is not an Excel workbook", _SAVE_AS) from error
    grids = []
    for sheet in book.worksheets:
        grid = []
        for row in sheet:
            grid.append([_shown(cell.value, cell.number_format) for cell in row])
        grids.append(grid)
    return grids


def _shown(value: object, number_format: str) -> str:
    """Excel stores a typed "25%" as 0.25."""
    if isinstance(value, int | float) and "%" in number_format:
        return f"{100 * value:.12g}%"
    return "" if value is None else str(value).strip()


def number(text: str) -> float:
    """A cell's number, with a decimal point or comma and perhaps a percent sign. Raises ValueError."""
    plain = text.removesuffix("%").strip().replace("−", "-").replace(",", ".")
    if not _NUMBER.fullmatch(plain) or abs(float(plain)) > _LARGEST_NUMBER:
        raise ValueError(f"'{text}' is not a number")
    return float(plain)


def write_grid(path: Path, rows: Sequence[Sequence[str]], heading: int) -> None:
    """Row ``heading`` (from 0) and the first column above it are bold in a workbook. Raises WriteError."""
    if path.suffix.lower() == ".csv":
        text = io.StringIO(newline="")
        csv.writer(text).writerows(rows)
        return write_whole(path, text.getvalue().encode("utf-8-sig"))
    if path.suffix.lower() != ".xlsx":
        raise WriteError(path, "a template is an Excel workbook or a CSV file", "End its name in .xlsx or .csv.")
    import openpyxl
    from openpyxl.styles import Font

    book = openpyxl.Workbook()
    sheet = book.worksheets[0]
    sheet.title = "Reference set"
    for row in rows:
        sheet.append([text or None for text in row])
    for cell in (*sheet[heading + 1], *sheet["A"][:heading]):
        cell.font = Font(name="Calibri", size=11, bold=True)
    for letter in "ABCDEFGHIJKLMNOP":
        sheet.column_dimensions[letter].width = 34 if letter in "ABC" else 15
    content = io.BytesIO()
    book.save(content)
    return write_whole(path, content.getvalue())

"""The one place where a text file or workbook is decoded and cut into rows."""

import codecs
import io
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import islice
from pathlib import Path
from typing import BinaryIO

from gaitlab.model import ReadError
from gaitlab.readers import limits
from gaitlab.readers.decoding import detect_encoding, is_text, other_kind_of_file
from gaitlab.readers.files import first_bytes
from gaitlab.readers.text.cells import Dialect, detect_dialect
from gaitlab.readers.text.workbook import is_workbook, workbook_as_text

# These limits are our choice.
MAX_LINE_BYTES = 1 << 20
_HEAD_ROWS = 400  # in which the table must start
_ENOUGH_NUMBER_ROWS = 100  # in a run, to be sure that the table has started
_HEAD_BYTES = 1 << 18
_MIN_HEAD_ROWS = 60  # however wide they are
_BLOCK_CHARACTERS = 1 << 22


@dataclass(frozen=True)
class Row:
    """A line that is not blank. ``number`` counts from 1, as in an editor; ``offset`` is in bytes."""

    number: int
    offset: int
    line: str
    cells: tuple[str, ...]

    def cell(self, index: int) -> str:
        """Empty beyond the row's end."""
        return self.cells[index] if index < len(self.cells) else ""

    @property
    def filled(self) -> tuple[str, ...]:
        return tuple(filter(None, self.cells))

    @property
    def width(self) -> int:
        """The number of cells, without empty ones at the end."""
        return next((index for index in range(len(self.cells), 0, -1) if self.cells[index - 1]), 0)

    @property
    def text(self) -> str:
        """The line without the separators and quotes that a spreadsheet adds."""
        return " ".join(self.filled)


@dataclass(frozen=True)
class Source:
    """A file as bytes in which ASCII means ASCII. ``converted`` holds them where the file itself is not so."""

    path: Path
    encoding: str
    converted: bytes | None
    dialect: Dialect
    head: tuple[Row, ...] = ()
    notes: tuple[str, ...] = ()
    among_tables: bool = False  # a sheet of a workbook that has tables on other sheets too

    def open(self) -> BinaryIO:
        return self.path.open("rb") if self.converted is None else io.BytesIO(self.converted)

    def row(self, raw: bytes, number: int, offset: int) -> Row:
        if len(raw) >= MAX_LINE_BYTES:
            raise ReadError(self.path, f"line {number:,} is too long to be a row of a table", "Choose a recording.")
        line = raw.decode(self.encoding, errors="replace").rstrip("\r\n\x1a\x00").lstrip("\ufeff")
        return Row(number, offset, line, self.dialect.split(line))

    def rows(self, start: Row | None = None) -> Iterator[Row]:
        """The rows from ``start`` on, or from the top."""
        number, offset = (start.number, start.offset) if start else (1, 0)
        with self.open() as file:
            file.seek(offset)
            while raw := file.readline(MAX_LINE_BYTES):
                row = self.row(raw, number, offset) if raw.strip() else None
                if row is not None and any(row.cells):
                    yield row
                number += 1
                offset += len(raw)

    def row_with_first_cell(self, key: str, within: int) -> int | None:
        """The place in ``head`` of the first row that starts with this lower-case cell, among its first rows."""
        for index, row in enumerate(self.head[:within]):
            if row.cells[0].casefold() == key:
                return index
        return None

    def first_rows(self, start: Row | None = None) -> tuple[Row, ...]:
        """Enough rows to hold any preamble and show what the table is like."""
        rows: list[Row] = []
        in_numbers = 0
        for row in islice(self.rows(start), _HEAD_ROWS):
            rows.append(row)
            in_numbers = in_numbers + 1 if self.dialect.is_number(row.cells[0]) else 0
            enough_bytes = len(rows) >= _MIN_HEAD_ROWS and row.offset - rows[0].offset > _HEAD_BYTES
            if in_numbers >= _ENOUGH_NUMBER_ROWS or enough_bytes:
                break
        return tuple(rows)


def open_source(path: Path) -> Source:
    head = first_bytes(path)
    if is_workbook(path, head):
        converted, notes, among_tables = workbook_as_text(path)
        source = Source(path, "utf-8", converted, Dialect("\t"), notes=notes, among_tables=among_tables)
        source = replace(source, dialect=detect_dialect(_sample_lines(source)))  # cells may hold numbers as text
    else:
        source = _text_source(path, head)
    # A line "sep=;" is a hint for Excel, and no part of the table.
    rows = [row for row in source.first_rows() if not re.fullmatch('"?sep=.?"?', row.line)]
    source = replace(source, head=tuple(rows))
    if not source.head:
        raise ReadError(path, "the file is empty but for blank lines", "Export or copy the recording again.")
    return source


def _text_source(path: Path, head: bytes) -> Source:
    if kind := other_kind_of_file(head):
        raise ReadError(path, f"it is {kind[0]}, not a recording", kind[1])
    if not is_text(head):
        advice = "Export it as C3D or text. A WFDB signal file needs its .hea header in the same folder."
        raise ReadError(path, "it is not in a format that GaitLab reads, or it is damaged", advice)
    encoding, converted = detect_encoding(head), None
    has_bare_returns = head.count(b"\r") > 2 * head.count(b"\n") + 1
    if encoding.startswith(("utf-16", "utf-32")) or has_bare_returns:
        converted, encoding = _as_utf8(path, encoding), "utf-8"
    source = Source(path, encoding, converted, Dialect("\t"))
    return replace(source, dialect=detect_dialect(_sample_lines(source)))


def _as_utf8(path: Path, encoding: str) -> bytes:
    """For UTF-16, and for lines that end in a bare carriage return."""
    limits.check_file_size(path, path.stat().st_size, limits.MAX_CONVERTED_BYTES)
    converted = io.BytesIO()
    with path.open(encoding=encoding, errors="replace") as file:
        while text := file.read(_BLOCK_CHARACTERS):
            converted.write(text.encode("utf-8"))
    return converted.getvalue()


def _sample_lines(source: Source) -> list[str]:
    """Lines from the start, middle and end: a recording may begin with nothing but zeros."""
    with source.open() as file:
        size = file.seek(0, io.SEEK_END)
        file.seek(0)
        if size <= _HEAD_BYTES:
            lines = file.read().removeprefix(codecs.BOM_UTF8).splitlines()
        else:
            lines = []
            for start in (0, size // 2, size - _HEAD_BYTES // 4):
                file.seek(start)
                lines += file.read(_HEAD_BYTES // 4).splitlines()[1:-1]
    lines = [line.replace(b"\x00", b"") for line in lines]
    return [line.decode(source.encoding, errors="replace") for line in lines if line.strip(b" \t,;|")]

"""A table's numbers, read in blocks: by pandas where a block is clean, and line by line where it is not."""

import io
import math
import os
import re
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from itertools import islice
from typing import BinaryIO

import numpy as np

from gaitlab.messages import Message
from gaitlab.model import Array, ReadError
from gaitlab.readers import limits
from gaitlab.readers.text.cells import MISSING, SPACES
from gaitlab.readers.text.source import MAX_LINE_BYTES, Row
from gaitlab.readers.text.table import Table

_BLOCK_BYTES = 1 << 21
_THREADS = min(os.cpu_count() or 1, 4)
_SLOW_BLOCK_BYTES = 1 << 15

# These limits are our choice.
_LARGEST_VALUE = 1e20  # beyond this a value is some program's mark for "missing"
_MAX_FOOTER_ROWS = 50  # more text than this under a table is another table
_MIN_ROWS_OF_A_HABIT = 20  # fewer rows may have the same number of decimals by chance
_SAMPLED_ROWS = 50  # enough to know what each column holds
_MOST_SHORT_ROWS_BY_CHANCE = 2  # among the first; more are the writer's habit
# A column of "(1.5)", "1.5-" or "1.5 N" is a signal that cannot be read, and must not be dropped as a column of text.
_NEARLY_A_NUMBER = re.compile(r"[(+-]?[0-9]+(?:[.,][0-9]+)?(?:[eE][-+]?[0-9]+)?(?:[)-]| ?[^\d\s]{1,5})?")
# A block's number of lines, and its values with shape (columns, rows).
Clean = tuple[int, Array]


@dataclass(frozen=True)
class Numbers:
    """``columns`` has shape (columns, rows). ``next_section`` is the row that ended the table, if one did."""

    columns: Array
    notes: tuple[str, ...]
    next_section: Row | None = None


def read_numbers(
    table: Table,
    ends_at: Callable[[Row], bool] = lambda row: False,
    ragged: bool = False,
    skip_extra_columns: bool = False,
) -> Numbers:
    """All rows of the table.

    ``ragged`` is for a format whose rows stop short where the last columns have ended, and ``skip_extra_columns``
    for one whose rows may go on beyond the named columns.
    """
    reader = _Reader(table, ends_at, ragged, skip_extra_columns)
    with table.source.open() as file:
        reader.read(file)
    if reader.count < 2 and reader.next_section is None:
        raise ReadError(table.source.path, "it has fewer than two rows of numbers", "Export the recording again.")
    notes = [Message("text_files.footer", line=reader.footer[0].number)] if reader.footer else []
    return Numbers(reader.columns[:, : reader.count], (*table.source.notes, *notes), reader.next_section)


def first_numbers(table: Table) -> Array:
    """The first rows, with shape (columns, rows) and NaN for what is no number: enough to know a format by."""
    values = np.full((table.width, min(len(table.rows), _SAMPLED_ROWS)), np.nan)
    for index, row in enumerate(table.rows[:_SAMPLED_ROWS]):
        for column, cell in enumerate(row.cells[: table.width]):
            value = table.source.dialect.number(cell)
            if value is not None and abs(value) < _LARGEST_VALUE:
                values[column, index] = value
    return values


@dataclass
class _Reader:
    table: Table
    ends_at: Callable[[Row], bool]
    ragged: bool
    skip_extra_columns: bool
    count: int = 0
    footer: list[Row] = field(default_factory=list)
    next_section: Row | None = None

    def __post_init__(self) -> None:
        table = self.table
        self.path = table.source.path
        self.dialect = table.source.dialect
        self.width = table.width
        self.columns: Array = np.empty((self.width, 0))
        self.number, self.offset = table.rows[0].number, table.rows[0].offset
        self.end = self.offset
        self.headings = {row.text for row in table.above}
        short_rows = sum(len(row.cells) < self.width for row in table.rows[:-1])
        self.ragged = self.ragged or short_rows > _MOST_SHORT_ROWS_BY_CHANCE

        step = len(table.rows) // _SAMPLED_ROWS + 1
        sample = [row.cells for row in table.rows[::step] if not self.ends_at(row)]
        self.without_numbers: set[int] = set()
        self.labels: set[int] = set()  # those of them that hold text, and are not just empty
        for index in range(self.width):
            cells = [row[index] for row in sample if index < len(row)]
            if any(self.dialect.is_number(cell) or _NEARLY_A_NUMBER.fullmatch(cell) for cell in cells):
                continue
            self.without_numbers.add(index)
            if any(self.dialect.number(cell) is None for cell in cells):
                self.labels.add(index)

    def read(self, file: BinaryIO) -> None:
        self.end = file.seek(0, io.SEEK_END)
        file.seek(self.offset)
        for block, clean in _ahead(self._parsed, _blocks(file, _BLOCK_BYTES)):
            if self._take_clean(block, clean):
                continue
            for part in _blocks(io.BytesIO(block), max(_SLOW_BLOCK_BYTES, len(block) // 16)):
                if not self._take_clean(part, self._parsed(part)):
                    self._take_lines(part)
                if self.next_section:
                    return

    def _take_clean(self, block: bytes, clean: Clean | None) -> bool:
        if clean is None or self.footer:
            return False
        self.number, self.offset = self.number + clean[0], self.offset + len(block)
        self._append(clean[1])
        return True

    def _parsed(self, block: bytes) -> Clean | None:
        """None unless all the block's rows are whole and hold only numbers. pandas would pad a short row unasked.

        It runs on several threads, and changes nothing.
        """
        import pandas as pd

        separator, lines = self.dialect.separator, _count(block, "\n")
        if not block.endswith(b"\n") or b"\x00" in block:
            return None
        cells = len(self.table.source.row(block[: block.index(b"\n")], self.number, self.offset).cells)
        if self.ragged:
            cells = max(cells, self.width)
        if not self.width <= cells <= 2 * limits.MAX_CHANNELS:
            return None
        dtype: object = np.float64
        if self.labels:
            dtype = {index: object if index in self.labels else np.float64 for index in range(cells)}
        try:
            frame = pd.read_csv(
                io.BytesIO(block),
                sep=r"\s+" if separator == SPACES else separator,
                decimal=self.dialect.decimal,
                header=None,
                names=range(cells) if self.ragged else None,
                dtype=dtype,
                na_values=MISSING,
                keep_default_na=False,
                skipinitialspace=b" " in block,  # it costs a fifth of the time
                encoding_errors="replace",
                low_memory=False,
            )
            if frame.shape != (lines, cells):
                return None
        except (ValueError, TypeError, OverflowError):
            return None
        for index in self.labels:
            frame[index] = np.nan
        values = frame.to_numpy(np.float64).T
        if not self.skip_extra_columns and not np.isnan(values[self.width :]).all():
            return None
        if np.isnan(values[-1]).any():
            # An empty last cell looks like a short row that pandas padded. Only the separators tell them apart.
            if separator == SPACES:
                return None
            if not self.ragged and _count(block, separator) != lines * (cells - 1):
                return None
        values = values[: self.width]
        if self.width > 1 and np.isnan(values[0]).any():  # in a single column, an empty row is a missing sample
            values = values[:, ~np.isnan(values).all(axis=0)]
        return lines, values

    def _take_lines(self, block: bytes) -> None:
        rows = []
        for raw in io.BytesIO(block):
            row = self.table.source.row(raw, self.number, self.offset)
            self.number, self.offset = self.number + 1, self.offset + len(raw)
            if self.ends_at(row):
                self.next_section = row
                break
            values = self._values(row, ended=raw.endswith(b"\n")) if any(row.cells) else None
            if values is not None:
                rows.append(values)
        self._append(np.array(rows, dtype=np.float64).reshape(-1, self.width).T)

    def _values(self, row: Row, ended: bool) -> list[float] | None:
        """The numbers of one row, or None for a row of text."""
        values = [self.dialect.number(cell) for cell in row.cells[: self.width]]
        wrong = [index for index, value in enumerate(values) if value is None and index not in self.without_numbers]
        if self._is_text(row, wrong):
            if row.text not in self.headings and not row.line.startswith("#"):
                self.footer.append(row)
            if len(self.footer) <= _MAX_FOOTER_ROWS:
                return None
        if self.footer:
            row = self.footer[0]
            cause = f"line {row.number:,} ('{row.text[:40]}') interrupts the table"
            raise ReadError(self.path, cause, "Remove that line, or save each table as a file of its own.")
        short = len(row.cells) < self.width
        if self.offset >= self.end and ((short and not self.ragged) or (not ended and self._is_cut(row, wrong))):
            cause = f"the file is cut off in the middle of line {row.number:,}"
            raise ReadError(self.path, cause, "Copy or export it again, or delete that line to use what is left.")
        if wrong:
            cause = (
                f"line {row.number:,} has '{row.cells[wrong[0]][:40]}' in column {wrong[0] + 1}, which is not a number"
            )
            mark = "comma" if self.dialect.decimal == "," else "point"
            raise ReadError(self.path, cause, f"Correct or empty that cell; the other numbers have a decimal {mark}.")
        long = not self.skip_extra_columns and any(map(self.dialect.is_number, row.cells[self.width :]))
        if (short and not self.ragged) or long:
            cause = f"line {row.number:,} has {row.width} columns where the table has {self.width}"
            raise ReadError(self.path, cause, "Correct or remove that line, or export the recording again.")
        return [math.nan if value is None else value for value in values] + [math.nan] * (self.width - len(values))

    def _is_text(self, row: Row, wrong: list[int]) -> bool:
        """Whether a row is a remark or a heading, and not a row of numbers with a damaged first cell."""
        first = next(index for index, cell in enumerate(row.cells) if cell)
        if first not in wrong:
            return False
        cell = row.cells[first]
        if not any(map(str.isdigit, cell)):
            return True
        mostly_text = sum(map(self.dialect.is_number, row.filled)) < len(row.filled) / 2
        return mostly_text and cell[0] not in "0123456789+-.("

    def _is_cut(self, row: Row, wrong: list[int]) -> bool:
        """Whether a last line that has no line end stops sooner than the first rows all do."""
        if self.ragged and not wrong and row.line.rstrip(" ").endswith((",", ";", "\t")):
            return False  # it ends in empty cells, as the rows of a slower channel do
        rows = [other for other in self.table.rows if other.number < row.number]
        fewest_cells = min((len(other.cells) for other in rows if other.width > 1), default=0)
        if wrong or len(row.cells) < fewest_cells <= self.width:
            return True
        decimals = {_decimals(other.cells[self.width - 1]) for other in rows if len(other.cells) >= self.width}
        last = row.cell(self.width - 1)
        return len(rows) > _MIN_ROWS_OF_A_HABIT and len(decimals) == 1 and _decimals(last) < decimals.pop()

    def _append(self, values: Array) -> None:
        total = self.count + values.shape[1]
        limits.check_size(self.path, self.width, total)
        if total > self.columns.shape[1]:
            # Room for the rows that the rest of the file should hold; memory that is never written costs nothing.
            start = self.table.rows[0].offset
            expected = total * (self.end - start) / max(self.offset - start, 1)
            room = max(total, min(int(1.1 * expected) + 16, limits.MAX_VALUES // self.width))
            grown = np.empty((self.width, room))
            grown[:, : self.count] = self.columns[:, : self.count]
            self.columns = grown
        target = self.columns[:, self.count : total]
        target[...] = values
        if values.size and max(np.fmax.reduce(values, axis=None), -np.fmin.reduce(values, axis=None)) > _LARGEST_VALUE:
            target[np.abs(target) > _LARGEST_VALUE] = np.nan
        self.count = total


def _count(block: bytes, character: str) -> int:
    return int(np.count_nonzero(np.frombuffer(block, np.uint8) == ord(character)))  # several times bytes.count's speed


def _blocks(file: BinaryIO, size_bytes: int) -> Iterator[bytes]:
    while block := file.read(size_bytes):
        yield block if block.endswith(b"\n") else block + file.readline(MAX_LINE_BYTES)


def _ahead(parse: Callable[[bytes], Clean | None], blocks: Iterator[bytes]) -> Iterator[tuple[bytes, Clean | None]]:
    """Each block with its numbers, in order. pandas frees the interpreter, so the next few are parsed meanwhile."""
    with ThreadPoolExecutor(_THREADS) as pool:
        begun = deque((block, pool.submit(parse, block)) for block in islice(blocks, _THREADS + 1))
        while begun:
            block, parsed = begun.popleft()
            begun.extend((later, pool.submit(parse, later)) for later in islice(blocks, 1))
            yield block, parsed.result()


def _decimals(cell: str) -> int:
    match = re.search(r"[.,](.*)", cell)
    return len(match[1]) if match else 0

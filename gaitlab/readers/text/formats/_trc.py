"""Marker files (.trc), as Motion Analysis Cortex, OpenSim and many converters write them.

Under "PathFileType" come a line of keys, a line of their values, the markers' names, their axes, and the frames.
Writers separate the words of these lines by tabs, by spaces or by both, whatever they use between the numbers.
Some start each row of numbers with a tab.
"""

import re
from collections.abc import Sequence
from statistics import mode

import numpy as np

from gaitlab.messages import Message
from gaitlab.model import Array, ReadError, Trial
from gaitlab.model.units import si_factor
from gaitlab.readers import limits
from gaitlab.readers.text.assemble import Assembly
from gaitlab.readers.text.cells import SPACES
from gaitlab.readers.text.clock import Clock, clock_from_times
from gaitlab.readers.text.markers import marker_columns
from gaitlab.readers.text.numbers import read_numbers
from gaitlab.readers.text.source import Row, Source
from gaitlab.readers.text.table import Table

_AGAIN = "Export it again, or export it as C3D."
_HEADER_ROWS = 14  # the header's five, and any title that someone has put above it
_CLOCK_COLUMNS = 2  # frame and time
_TIME_ROUNDING_S = 0.006  # our choice: allows for times with two decimals


def read(source: Source) -> Trial | None:
    keys_at = _row_starting(source, "datarate")
    if keys_at is None or _row_starting(source, "pathfiletype") is None:
        return None
    header = source.head[keys_at : keys_at + 3]
    frames = [row for row in source.head[keys_at + 3 :] if source.dialect.is_number(row.filled[0])]
    stated = _stated_values(header[0], header[1]) if len(frames) > 1 else {}
    unit = stated.get("units", "")
    if not si_factor(unit, "m"):
        raise ReadError(source.path, "this marker file is cut off, or does not give its unit of length", _AGAIN)

    names = _marker_names(header[2], _stated_number(source, stated, "nummarkers"))
    indent = mode(map(_indent, frames))
    width = indent + _CLOCK_COLUMNS + 3 * len(names)
    limits.check_size(source.path, width, 0)
    _refuse_unplaced_gaps(source, frames, width)
    table = Table(source, (), True, ("",) * width, ("",) * width, tuple(frames))
    numbers = read_numbers(table, ragged=True, skip_extra_columns=True)
    columns = numbers.columns[indent:]
    clock = _clock(table, columns, _stated_number(source, stated, "datarate"))

    assembly = Assembly(source, "TRC markers", [*numbers.notes])
    for index, name in enumerate(names):
        first = _CLOCK_COLUMNS + 3 * index
        if name:
            assembly.add_columns(marker_columns(name, unit), columns[first : first + 3], clock)
    if "" in names or any(row.width > width for row in frames):
        assembly.notes.append(Message("text_files.trc_unnamed_markers"))
    assembly.expect_samples(_stated_number(source, stated, "numframes"), columns.shape[1])
    return assembly.trial()


def _row_starting(source: Source, key: str) -> int | None:
    for index, row in enumerate(source.head[:_HEADER_ROWS]):
        if row.text.casefold().split()[:1] == [key]:
            return index
    return None


def _indent(row: Row) -> int:
    """The number of empty cells that the row starts with."""
    return row.cells.index(row.filled[0])


def _stated_values(keys: Row, values: Row) -> dict[str, str]:
    return dict(zip(keys.text.casefold().split(), values.text.split(), strict=False))


def _stated_number(source: Source, stated: dict[str, str], key: str) -> float | None:
    text = stated.get(key, "")
    return source.dialect.number(text) if source.dialect.is_number(text) else None


def _marker_names(row: Row, declared: float | None) -> Sequence[str]:
    """A name for each three columns, up to the last named marker. It is empty for a marker that has none."""
    cells = row.cells[_indent(row) + _CLOCK_COLUMNS : row.width]
    over_x_columns = cells[::3]
    stands_over_its_columns = not any(cells[1::3]) and not any(cells[2::3])
    if len(over_x_columns) > 1 and stands_over_its_columns:
        return over_x_columns
    # A name may itself hold a space, so the number of markers that the file declares settles how they are parted.
    by_cell = row.filled[_CLOCK_COLUMNS:]
    after_time = re.sub(r"(?i)^frame\W*time\S*\s*", "", "  ".join(row.filled))
    by_wide_gap = re.split(r"\s{2,}", after_time)
    by_space = after_time.split()
    for names in (by_cell, by_wide_gap, by_space):
        if len(names) == declared:
            return names
    return by_cell if len(by_cell) > 1 else by_space


def _refuse_unplaced_gaps(source: Source, frames: Sequence[Row], width: int) -> None:
    """Between spaces an empty cell cannot be seen, so the markers after it would take one another's places."""
    if source.dialect.separator != SPACES:
        return
    for row in source.rows(frames[0]):
        if _CLOCK_COLUMNS < row.width < width and source.dialect.is_number(row.cells[0]):
            cause = f"line {row.number:,} lacks some markers, and its spaces do not show which"
            raise ReadError(source.path, cause, "Export it with tabs between the numbers, or as C3D.")


def _clock(table: Table, columns: Array, rate_hz: float | None) -> Clock:
    """The times are printed to a few decimals only, so the frames and the rate are the better clock if they agree."""
    frames, times_s = columns[:_CLOCK_COLUMNS]
    if rate_hz:
        by_frames_s = times_s[0] + (frames - frames[0]) / rate_hz
        if np.abs(by_frames_s - times_s).max() < _TIME_ROUNDING_S:
            return clock_from_times(table.source.path, by_frames_s, table.width, rate_hz)
    return clock_from_times(table.source.path, times_s, table.width)

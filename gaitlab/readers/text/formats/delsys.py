"""Delsys's CSV exports, from EMGworks, the File Utility and Trigno Discover. Each channel may have its own rate."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from gaitlab.model import Array, ReadError, Role, Trial
from gaitlab.model.units import si_factor
from gaitlab.readers.channels import for_viewing
from gaitlab.readers.labels import guess_column, split_unit
from gaitlab.readers.text.assemble import Assembly
from gaitlab.readers.text.clock import clock_at_rate, clock_from_times
from gaitlab.readers.text.numbers import read_numbers
from gaitlab.readers.text.source import Source
from gaitlab.readers.text.table import Table, make_table, spread

_LABEL = re.compile(
    r"(?i)label:\s*(.{1,200}?)\s+sampling frequency:\s*(\S+)\s+number of points:\s*(\d{1,15})"
    r".{0,80}?\sunit:\s*(\S*)\s+domain"
)
_HERTZ = re.compile(r"(?i)([0-9]+(?:[.,][0-9]+)?)\s*hz")
_SAME_RATE_SHARE = 0.01  # a channel that was resampled for the export has another number of samples

# Of Trigno Discover's export.
_APPLICATION_WITHIN_ROWS = 4
_RATES_WITHIN_ROWS = 16
_FEWEST_ROWS_ABOVE_RATES = 3  # the application, the sensors and the channels


@dataclass(frozen=True)
class _Signal:
    """``name`` is empty for a column that is not read; ``time_factor`` is set for a column of times."""

    name: str = ""
    unit: str = ""
    rate_hz: float | None = None
    samples: int | None = None
    time_factor: float | None = None


def read(table: Table) -> Trial | None:
    """A column "X[s]" stands before each channel, or before all. Lines above may give units and rates."""
    timed = [bool(re.fullmatch(r"x\s*(\[s\])?[ ._]*\d*", key)) for key in table.keys]
    matches = [_LABEL.match(row.text) for row in table.above]
    labels = {match[1].casefold(): match for match in matches if match}
    if not timed[0] or not si_factor(table.units[0], "s"):
        return None
    if not labels and not any(re.search(r"\b(emg|acc)", key) for key in table.keys):
        return None
    signals = []
    for index, (name, unit) in enumerate(zip(table.names, table.units, strict=True)):
        label = labels.get(name.casefold()) or labels.get(f"{name} ({unit})".casefold())
        if timed[index]:
            signals.append(_Signal(time_factor=si_factor(unit, "s") or 1.0))
        elif label:
            _, rate, points, stated_unit = label.groups()
            rate_hz = table.source.dialect.number(rate.replace(",", table.source.dialect.decimal))
            signals.append(_Signal(name, stated_unit or unit, rate_hz, int(points)))
        else:
            signals.append(_Signal(name, unit))
    return _trial(table, signals)


def read_discover(source: Source) -> Trial | None:
    """Under the sensors' names come their modes, the channels, their rates and, in some versions, their periods."""
    head = source.head
    if not any(re.match(r"(?i)application:?\s*trigno discover", row.text) for row in head[:_APPLICATION_WITHIN_ROWS]):
        return None
    at = _row_of_rates(source)
    rows = [row for row in head[at + 1 :] if source.dialect.is_number(row.filled[0])]
    if at < _FEWEST_ROWS_ABOVE_RATES or not rows:
        raise ReadError(
            source.path, "this Trigno Discover export is cut off or has lost its headings", "Export it again."
        )
    headings = head[at - 1].cells
    # The list of markers, to the right of the signals, has its headings in the last row above the numbers.
    width = max(row.width for row in head if row.number < rows[0].number)
    table = make_table(source, (), ["x"] * width, (), rows)
    has_modes = "mode" in head[at - 2].text.casefold()
    sensor_row = head[at - 3] if has_modes else head[at - 2]
    sensors = spread(sensor_row.cells, table.width)
    signals = [_Signal()] * table.width
    for index, heading in enumerate(headings[: table.width]):
        name, unit = split_unit(heading)
        rate = _HERTZ.fullmatch(head[at].cell(index))
        if "time series" in name.casefold():
            signals[index] = _Signal(time_factor=si_factor(unit, "s") or 1.0)
        elif rate:
            sensor = re.sub(r"\s*\(\d+\)$", "", sensors[index])
            signals[index] = _Signal(f"{sensor}: {name}", unit, float(rate[1].replace(",", ".")))
    return _trial(table, signals)


def _row_of_rates(source: Source) -> int:
    """0 if there is none."""
    for index, row in enumerate(source.head[:_RATES_WITHIN_ROWS]):
        if row.filled and _HERTZ.fullmatch(row.filled[0]):
            return index
    return 0


def _trial(table: Table, signals: Sequence[_Signal]) -> Trial:
    numbers = read_numbers(table, ragged=True)
    assembly = Assembly(table.source, "Delsys", [*numbers.notes])
    path, times_s = table.source.path, None
    for signal, values in zip(signals, numbers.columns, strict=True):
        if signal.time_factor:
            times_s = _until_padding(values) * signal.time_factor
            continue
        held = np.flatnonzero(np.isfinite(values))
        if not signal.name or len(held) < 2:
            continue
        count = int(held[-1]) + 1
        if times_s is None:
            clock = clock_at_rate(path, signal.rate_hz or 0.0, count)
        else:
            count = min(count, len(times_s))
            clock = clock_from_times(path, times_s[:count], 1, signal.rate_hz)
        column = guess_column(signal.name, signal.unit)
        if column.role not in (Role.EMG, Role.ACCELERATION, Role.FOOT_SWITCH, Role.TRIGGER):
            column = for_viewing(column)
        # A copy, so that the rows below a slow channel's end are not kept.
        assembly.add(column, values[:count].copy(), clock)
        at_stated_rate = signal.rate_hz and abs(clock.rate_hz / signal.rate_hz - 1) < _SAME_RATE_SHARE
        if at_stated_rate and not assembly.warnings:
            assembly.expect_samples(signal.samples, clock.samples)
    return assembly.trial()


def _until_padding(times: Array) -> Array:
    """Some versions fill the rows below a slow channel's end with zeros."""
    timed = np.flatnonzero(np.nan_to_num(times))
    return times[: timed[-1] + 1] if len(timed) else times

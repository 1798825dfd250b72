"""Delsys's CSV exports, from EMGworks, the File Utility and Trigno Discover. Each channel may have its own rate."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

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
    r"(?i)label:\s*(?P<name>.{1,200}?)\s+sampling frequency:\s*(?P<rate>\S+)"
    r"\s+number of points:\s*(?P<samples>\d{1,15}).{0,80}?\sunit:\s*(?P<unit>\S*)\s+domain"
)
_TIME_HEADING = re.compile(r"x\s*(\[s\])?[ ._]*\d*")
_HERTZ = re.compile(r"(?i)([0-9]+(?:[.,][0-9]+)?)\s*hz")
_SAME_RATE_SHARE = 0.01  # our choice; a channel that was resampled for the export has another number of samples

# Of Trigno Discover's export.
_DISCOVER = re.compile(r"(?i)application:?\s*trigno discover")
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
    if not _TIME_HEADING.fullmatch(table.keys[0]) or not si_factor(table.units[0], "s"):
        return None
    labels = _label_lines(table)
    names_sensors = any(re.search(r"\b(emg|acc)", key) for key in table.keys)
    if not labels and not names_sensors:
        return None
    signals = []
    for name, unit in zip(table.names, table.units, strict=True):
        label = labels.get(name.casefold()) or labels.get(f"{name} ({unit})".casefold())
        if _TIME_HEADING.fullmatch(name.casefold()):
            signals.append(_times(unit))
        elif label:
            signals.append(replace(label, name=name, unit=label.unit or unit))
        else:
            signals.append(_Signal(name, unit))
    return _trial(table, signals)


def read_discover(source: Source) -> Trial | None:
    """Under the sensors' names come their modes, the channels, their rates and, in some versions, their periods."""
    head = source.head
    if not any(_DISCOVER.match(row.text) for row in head[:_APPLICATION_WITHIN_ROWS]):
        return None
    rates_at = _row_of_rates(source)
    rows = [row for row in head[rates_at + 1 :] if source.dialect.is_number(row.filled[0])]
    if rates_at < _FEWEST_ROWS_ABOVE_RATES or not rows:
        cause = "this Trigno Discover export is cut off or has lost its headings"
        raise ReadError(source.path, cause, "Export it again.")

    # The list of markers, to the right of the signals, has its headings in the last row above the numbers.
    width = max(row.width for row in head if row.number < rows[0].number)
    table = make_table(source, (), ["x"] * width, (), rows)
    rates = head[rates_at]
    headings = head[rates_at - 1]
    has_modes = "mode" in head[rates_at - 2].text.casefold()
    sensor_row = head[rates_at - 3] if has_modes else head[rates_at - 2]
    signals = []
    for index, sensor in enumerate(spread(sensor_row.cells, table.width)):
        signals.append(_discover_signal(sensor, headings.cell(index), rates.cell(index)))
    return _trial(table, signals)


def _times(unit: str) -> _Signal:
    return _Signal(time_factor=si_factor(unit, "s") or 1.0)


def _label_lines(table: Table) -> dict[str, _Signal]:
    """What the lines above the table say of each channel, by its name in lower case."""
    dialect = table.source.dialect
    signals = {}
    for row in table.above:
        line = _LABEL.match(row.text)
        if line:
            rate_hz = dialect.number(line["rate"].replace(",", dialect.decimal))
            signals[line["name"].casefold()] = _Signal(line["name"], line["unit"], rate_hz, int(line["samples"]))
    return signals


def _discover_signal(sensor: str, heading: str, rate_cell: str) -> _Signal:
    name, unit = split_unit(heading)
    if "time series" in name.casefold():
        return _times(unit)
    rate = _HERTZ.fullmatch(rate_cell)
    if rate is None:
        return _Signal()
    without_serial_number = re.sub(r"\s*\(\d+\)$", "", sensor)
    rate_hz = float(rate[1].replace(",", "."))
    return _Signal(f"{without_serial_number}: {name}", unit, rate_hz)


def _row_of_rates(source: Source) -> int:
    """0 if there is none."""
    for index, row in enumerate(source.head[:_RATES_WITHIN_ROWS]):
        if row.filled and _HERTZ.fullmatch(row.filled[0]):
            return index
    return 0


def _trial(table: Table, signals: Sequence[_Signal]) -> Trial:
    numbers = read_numbers(table, ragged=True)
    assembly = Assembly(table.source, "Delsys", [*numbers.notes])
    times_s = None
    for signal, values in zip(signals, numbers.columns, strict=True):
        if signal.time_factor:
            times_s = _until_padding(values) * signal.time_factor
        elif signal.name:
            _add_channel(assembly, signal, values, times_s)
    return assembly.trial()


def _add_channel(assembly: Assembly, signal: _Signal, values: Array, times_s: Array | None) -> None:
    """``times_s`` is the nearest column of times to the left. Without one, the channel's stated rate is its clock."""
    filled_rows = np.flatnonzero(np.isfinite(values))
    if len(filled_rows) < 2:
        return
    samples = int(filled_rows[-1]) + 1
    path = assembly.source.path
    if times_s is None:
        clock = clock_at_rate(path, signal.rate_hz or 0.0, samples)
    else:
        samples = min(samples, len(times_s))
        clock = clock_from_times(path, times_s[:samples], 1, signal.rate_hz)
    column = guess_column(signal.name, signal.unit)
    if column.role not in (Role.EMG, Role.ACCELERATION, Role.FOOT_SWITCH, Role.TRIGGER):
        column = for_viewing(column)
    # A copy, so that the rows below a slow channel's end are not kept.
    assembly.add(column, values[:samples].copy(), clock)
    at_stated_rate = signal.rate_hz and abs(clock.rate_hz / signal.rate_hz - 1) < _SAME_RATE_SHARE
    if at_stated_rate and not assembly.warnings:
        assembly.expect_samples(signal.samples, clock.samples)


def _until_padding(times: Array) -> Array:
    """Some versions fill the rows below a slow channel's end with zeros."""
    timed = np.flatnonzero(np.nan_to_num(times))
    return times[: timed[-1] + 1] if len(timed) else times

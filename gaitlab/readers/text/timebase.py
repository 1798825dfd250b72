"""Where a table's time comes from: a time column, one for each group of signals, or a rate."""

from bisect import bisect

import numpy as np

from gaitlab.messages import Gravity, Message, Term
from gaitlab.model import Array, MappingNeeded, Profile
from gaitlab.model.units import si_factor
from gaitlab.readers import limits
from gaitlab.readers.labels import is_counter
from gaitlab.readers.text._rates import mentioned_rate_hz
from gaitlab.readers.text.assemble import Assembly
from gaitlab.readers.text.clock import Clock, clock_at_rate, clock_from_times
from gaitlab.readers.text.guessing import is_time_column
from gaitlab.readers.text.table import Table

# These limits are our choice.
_LONGEST_STEP_S = 0.2  # a longer step in a time column with no unit could as well be in milliseconds
_UNITS = (("seconds", 1.0), ("milliseconds", 1e-3), ("microseconds", 1e-6), ("nanoseconds", 1e-9))
_UNIX_TIMES_S = (1e9, 4e9)  # the years 2001 to 2096
_SAME_RATE_SHARE = 0.01  # rates that differ by more get a warning
_SAME_UNIT_SHARE = 0.2  # allows for rounded times; units are a thousand times apart
_SHORTEST_STEP_S = 1 / limits.MAX_RATE_HZ


def usual_step(times: Array) -> float:
    """The median rise from one row to the next; 0 if there is none."""
    steps = np.diff(times[np.isfinite(times)][:100_000])
    return float(np.median(steps[steps > 0])) if (steps > 0).any() else 0.0


def column_clocks(table: Table, profile: Profile, columns: Array, rate_hz: float | None, told: Assembly) -> list[Clock]:
    """Each column's clock. Of several time columns in one unit, each times the signals next to it."""
    first = profile.time_column
    if first is None:
        return [_clock_by_rate(table, columns, rate_hz or profile.rate_hz, told)] * table.width
    factor = si_factor(profile.time_unit, "s") or _unstated_factor(table, columns[first], rate_hz, told)
    time_of = _time_column_of_each_signal(table, profile, first)
    clocks = {}
    for time in sorted(set(time_of.values()) or {first}):
        clocks[time] = _clock_by_times(table, columns[time] * factor, rate_hz, told)
    spare = min(clocks)  # for the columns that are left out
    return [clocks[time_of.get(index, spare)] for index in range(table.width)]


def _time_column_of_each_signal(table: Table, profile: Profile, first: int) -> dict[int, int]:
    signals, times = [], [first]
    for index, column in enumerate(profile.signals):
        if column.role is not None:
            signals.append(index)
        elif table.units[index] == table.units[first] and is_time_column(table, index):
            times.append(index)
    # Time columns by the number of signals before them. Of those that stand together, the first counts.
    by_place: dict[int, int] = {}
    for time in times:
        by_place.setdefault(bisect(signals, time), time)
    times_follow_signals = 0 not in by_place and len(signals) in by_place
    time_of = {}
    for place, signal in enumerate(signals):
        before = [at for at in by_place if at <= place]
        after = [at for at in by_place if at > place]
        nearest = min(after) if times_follow_signals or not before else max(before)
        time_of[signal] = by_place[nearest]
    return time_of


def _clock_by_rate(table: Table, columns: Array, rate_hz: float | None, assembly: Assembly) -> Clock:
    path, stated_hz = table.source.path, table.stated_rate_hz()
    rate_hz = rate_hz or stated_hz
    if rate_hz is None and (rate_hz := mentioned_rate_hz(table.preamble)):
        assembly.warnings.append(Message("text_files.rate_from_title", rate_hz=rate_hz))
    if rate_hz is None:
        advice = "Give its sampling rate."
        raise MappingNeeded(path, "it has no time column and does not state its sampling rate", advice)
    if stated_hz and stated_hz != rate_hz:
        assembly.warnings.append(Message("text_files.given_rate_not_stated", rate_hz=rate_hz, stated_hz=stated_hz))
    for name, counts in zip(table.names, columns, strict=True):
        if is_counter(name) and (np.diff(counts) >= 1).all() and usual_step(counts) == 1:
            return clock_from_times(path, (counts - counts[0]) / rate_hz, table.width, rate_hz)  # shows lost rows
    return clock_at_rate(path, rate_hz, columns.shape[1])


def _clock_by_times(table: Table, times_s: Array, rate_hz: float | None, assembly: Assembly) -> Clock:
    stated_hz = table.stated_rate_hz()
    clock = clock_from_times(table.source.path, times_s, table.width, stated_hz)
    if _differs(rate_hz, clock):
        assembly.warnings.append(Message("text_files.times_not_given_rate", rate_hz=clock.rate_hz, given_hz=rate_hz))
    if _differs(stated_hz, clock):
        assembly.warnings.append(
            Message("text_files.times_not_stated_rate", rate_hz=clock.rate_hz, stated_hz=stated_hz)
        )
    return clock


def _differs(rate_hz: float | None, clock: Clock) -> bool:
    return bool(rate_hz and abs(rate_hz / clock.rate_hz - 1) > _SAME_RATE_SHARE)


def _unstated_factor(table: Table, times: Array, rate_hz: float | None, assembly: Assembly) -> float:
    """Seconds in one unit of a time column that names none: as a known rate shows, or seconds if nothing else fits."""
    step = usual_step(times)
    known_hz = rate_hz or table.stated_rate_hz()
    if step and known_hz:
        for unit, factor in _UNITS:
            if abs(step * factor * known_hz - 1) < _SAME_UNIT_SHARE:
                assembly.notes.append(Message("text_files.time_unit_by_rate", rate_hz=known_hz, unit=Term(unit)))
                return factor
        if step == 1:
            assembly.notes.append(Message("text_files.time_counts_samples", rate_hz=known_hz))
            return 1 / known_hz
    for unit, factor in _UNITS[1:]:
        if step * factor > _SHORTEST_STEP_S and _UNIX_TIMES_S[0] < np.nanmin(times) * factor < _UNIX_TIMES_S[1]:
            assembly.warnings.append(Message("text_files.time_since_1970", gravity=Gravity.REMARK, unit=Term(unit)))
            return factor
    if step > _LONGEST_STEP_S:
        cause = f"its time column rises by {step:g} a row, but does not say if that is seconds, milliseconds or samples"
        advice = "Give its unit of time, or its sampling rate."
        raise MappingNeeded(table.source.path, cause, advice)
    assembly.warnings.append(Message("text_files.time_in_seconds"))
    return 1.0

"""From a column of times to an even sampling rate, with short gaps bridged and long ones left missing."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from gaitlab.dsp.filters import runs
from gaitlab.dsp.resampling import bridge_gaps
from gaitlab.messages import Audience, Gravity, Message
from gaitlab.model import Array, ReadError
from gaitlab.readers import limits
from gaitlab.readers.text._stray_times import refuse_backward_times, refuse_vast_gaps, without_strays

# These limits are our choice.
SHORT_GAP_S = 0.05  # a gap up to this long is bridged
_MIN_LOST_SAMPLES = 3  # however slow the rate, uneven times this few samples apart have no gap between them
_MIN_BEATS = 8  # fewer repeated or skipped ticks than this could be lost rows
_MAX_USUAL_STEP = 1.6  # times the median; a longer step has a lost row in it
_MAX_JITTER_SAMPLES = 0.3  # within this of a whole sample, a row is moved there and not interpolated
_SLOW_STEP_S = 0.1  # below 10 Hz, a rate is not rounded to whole hertz
_RATE_SLACK = 1e-4  # a stated rate this close to that of the times is the true one
_ROUNDING = 1e-6  # keeps a whole number of samples from being cut to the one below
_MIN_SCATTER_SAMPLES = 1e-3  # allowed even to times that look exact

# Telling rounded times from lost rows. A tick is the smallest step between two printed times. Our choice too.
_COARSE_TICK = 1.1  # mean steps; a longer tick means that times repeat for lack of decimals
_TICK_TOLERANCE = 1.01  # ticks; rounding moves a time by one tick at most
_SKIPPED_TICK = 1.5  # ticks; halfway between one and two
_MAX_BEAT_SPREAD_ROWS = 2  # rounding spaces the skips this evenly
_MAX_EVEN_STEP = 1.8  # mean steps; a lost row makes a step of 2
_STEP_TOLERANCE = 0.7  # mean steps; under 1, so that each row is still nearest to about its own sample


@dataclass(frozen=True, eq=False)
class Clock:
    """``samples`` even samples, of which the first was at ``start_s`` on the file's own clock.

    ``rows`` are the rows that count, if not all do. ``positions`` says where they fall, in samples, if unevenly.
    """

    rate_hz: float
    samples: int
    start_s: float = 0.0
    rows: NDArray[np.intp] | None = None
    positions: Array | None = None
    warnings: tuple[str, ...] = ()

    def even(self, column: Array) -> Array:
        """A column on the even time base. Samples for which the file has no row are NaN."""
        values = column if self.rows is None else column[self.rows]
        if self.positions is None:
            return values
        grid = np.arange(self.samples, dtype=np.float64)
        if np.array_equal(self.positions, np.rint(self.positions)):
            placed = np.full(self.samples, np.nan)
            placed[self.positions.astype(np.intp)] = values
            return placed
        placed = np.interp(grid, self.positions, values)
        longest_step = max(SHORT_GAP_S * self.rate_hz, _MIN_LOST_SAMPLES)
        for row in np.flatnonzero(np.diff(self.positions) > longest_step):
            gap_start = int(self.positions[row]) + 1
            gap_stop = int(np.ceil(self.positions[row + 1]))
            placed[gap_start:gap_stop] = np.nan
        return placed


def clock_at_rate(path: Path, rate_hz: float, samples: int, start_s: float = 0.0) -> Clock:
    limits.check_size(path, 1, samples, rate_hz)
    return Clock(rate_hz, samples, start_s)


def clock_from_times(path: Path, times_s: Array, channels: int, stated_rate_hz: float | None = None) -> Clock:
    """Times that are even but for rounding keep their rows. Lost rows become gaps; uneven ones are interpolated."""
    rows, warnings = _timed_rows(times_s)
    if rows is not None:
        times_s = times_s[rows]
    steps_s = np.diff(times_s)
    refuse_backward_times(path, times_s, steps_s)
    if not steps_s.any():
        raise ReadError(path, "its time column does not advance", "Export the recording again.")
    start_s = float(times_s[0])
    rate_hz = _even_rate(times_s - start_s, steps_s, stated_rate_hz)
    if rate_hz is not None:
        limits.check_size(path, channels, len(times_s), rate_hz)
        return Clock(rate_hz, len(times_s), start_s, rows, warnings=tuple(warnings))

    if not steps_s.all():
        fresh = np.flatnonzero(np.concatenate([[True], steps_s > 0]))
        repeats = len(times_s) - len(fresh)
        warnings.append(Message("text_files.rows_repeat_time", gravity=Gravity.REMARK, count=repeats))
        rows = fresh if rows is None else rows[fresh]
        times_s = times_s[fresh]
    rate_hz, positions = _uneven_positions(path, times_s, stated_rate_hz, warnings)
    refuse_vast_gaps(path, times_s, positions[-1] + 1, channels)
    limits.check_size(path, channels, positions[-1] + 1, rate_hz)
    samples = int(positions[-1] + _ROUNDING) + 1
    return Clock(rate_hz, samples, start_s, rows, positions, tuple(warnings))


def bridge_short_gaps(values: Array, rate_hz: float) -> tuple[Array, int, float]:
    """The signal, the number of gaps bridged, and the seconds still missing between its first and last sample."""
    missing = np.isnan(values)
    if not missing.any():
        return values, 0, 0.0
    starts, stops = runs(missing).T
    inner = (starts > 0) & (stops < len(values))
    lengths = (stops - starts)[inner]
    longest = max(int(SHORT_GAP_S * rate_hz + _ROUNDING), 1)
    bridged = int((lengths <= longest).sum())
    missing_s = float(lengths[lengths > longest].sum() / rate_hz)
    if bridged:
        values = bridge_gaps(values, longest)
    return values, bridged, missing_s


def _timed_rows(times_s: Array) -> tuple[NDArray[np.intp] | None, list[str]]:
    """The rows that have a believable time, or None if all do, and a warning for each kind that does not."""
    warnings: list[str] = []
    rows = np.flatnonzero(np.isfinite(times_s))
    untimed = int(rows[-1]) + 1 - len(rows) if len(rows) else 0  # empty rows at the end are only padding
    if untimed:
        warnings.append(Message("text_files.rows_without_time", count=untimed))
    kept = without_strays(times_s[rows])
    strays_s = [*times_s[rows[: kept.start]], *times_s[rows[kept.stop :]]]
    if strays_s:
        stamps = [Message("text_files.time_stamp", time_s=time_s) for time_s in strays_s]
        warnings.append(
            Message("text_files.rows_with_stray_time", gravity=Gravity.REMARK, audience=Audience.OPERATOR, times=stamps)
        )
    rows = rows[kept]
    return (None if len(rows) == len(times_s) else rows), warnings


def _uneven_positions(
    path: Path, times_s: Array, stated_rate_hz: float | None, warnings: list[str]
) -> tuple[float, Array]:
    """The rate, and where each row falls in samples: on whole ones if rows were only lost, and else in between."""
    elapsed_s = times_s - times_s[0]
    steps_s = np.diff(times_s)
    median_s = float(np.quantile(steps_s, 0.5, method="lower"))
    limits.check_rate(path, 1 / median_s)
    usual_s = float(steps_s[steps_s < _MAX_USUAL_STEP * median_s].mean())
    steps_in_samples = np.maximum(np.rint(steps_s / usual_s), 1)
    counts = np.concatenate([[0], np.cumsum(steps_in_samples)])
    rate_hz = _rounded(counts[-1] / float(elapsed_s[-1]), elapsed_s, counts, stated_rate_hz)
    if np.abs(elapsed_s * rate_hz - counts).max() <= _MAX_JITTER_SAMPLES:
        return rate_hz, counts

    steady_s = steps_s[steps_s < max(_MIN_LOST_SAMPLES * usual_s, SHORT_GAP_S)]
    mean_s = steady_s.mean()
    rate_hz = float(f"{1 / mean_s:.3g}") if mean_s > _SLOW_STEP_S else float(round(1 / mean_s))
    shortest_ms = 1000 * steady_s.min()
    longest_ms = 1000 * steady_s.max()
    warnings.append(
        Message("text_files.uneven_samples", shortest_ms=shortest_ms, longest_ms=longest_ms, rate_hz=rate_hz)
    )
    return rate_hz, elapsed_s * rate_hz


def _even_rate(elapsed_s: Array, steps_s: Array, stated_rate_hz: float | None) -> float | None:
    """The rate, if each time is within rounding of an even clock. Times may be printed more coarsely than a step."""
    mean_s = float(elapsed_s[-1]) / len(steps_s)
    tick_s = float(steps_s[steps_s > 0].min())
    if tick_s > _COARSE_TICK * mean_s or _beats(steps_s, tick_s):
        tolerance_s = _TICK_TOLERANCE * tick_s
    elif steps_s.max() < _MAX_EVEN_STEP * mean_s:
        tolerance_s = _STEP_TOLERANCE * mean_s
    else:
        return None
    counts = np.arange(len(elapsed_s), dtype=np.float64)
    if np.abs(elapsed_s - counts * mean_s).max() > tolerance_s:
        return None
    return _rounded(1 / mean_s, elapsed_s, counts, stated_rate_hz)


def _beats(steps_s: Array, tick_s: float) -> bool:
    """Whether times often repeat, or skip a tick at steady intervals, as at 960 Hz in whole ms. Lost rows do not."""
    if np.count_nonzero(steps_s == 0) >= _MIN_BEATS:
        return True
    skips = np.flatnonzero(steps_s > _SKIPPED_TICK * tick_s)
    return bool(len(skips) >= _MIN_BEATS and np.ptp(np.diff(skips)) <= _MAX_BEAT_SPREAD_ROWS)


def _rounded(rate_hz: float, elapsed_s: Array, counts: Array, stated_rate_hz: float | None) -> float:
    """The stated rate, or the roundest one, that fits the times as well as their own scatter allows."""
    scatter_s = float(np.abs(elapsed_s - counts / rate_hz).max())
    slack = (2 * scatter_s + _MIN_SCATTER_SAMPLES / rate_hz) / float(elapsed_s[-1])
    if stated_rate_hz and abs(stated_rate_hz / rate_hz - 1) <= max(slack, _RATE_SLACK):
        return stated_rate_hz
    for digits in range(1, 12):
        rounded_hz = float(f"{rate_hz:.{digits}g}")
        if abs(rounded_hz / rate_hz - 1) <= slack:
            return rounded_hz
    return float(rate_hz)

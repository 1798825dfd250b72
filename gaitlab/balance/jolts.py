"""Sudden departures from a calm signal: a push in an accelerometer or a shear force, or a trigger's edge."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from gaitlab.dsp.filters import moving_mean, runs
from gaitlab.dsp.peaks import local_maxima
from gaitlab.dsp.running import running_maximum
from gaitlab.model import Array

# All limits here are our choice.
_LEAST_CALM_S = 0.2  # what comes sooner after other unrest cannot be timed

# Which candidates are jolts. Clarity is a candidate's size over the unrest before it.
_CLEAR = 8.0
_CLEAR_IF_LIKE_ANOTHER = 3.5  # a later push may come before the person has calmed down from the one before
# Shares of the largest clear candidate.
_LEAST_SHARE = 0.15
_LIKE_ANOTHER_SHARE = 0.6

# A candidate is a departure from the level: the mean of the signal a little earlier.
_SHORTEST_STRETCH_S = 0.4  # room for a calm and a rise
_LEVEL_S, _LEVEL_LAG_S = 0.2, 0.25
_NOISE_PERCENT = 10  # this percentile of the departures is the signal's own noise
_ROUNDING_SHARE = 1e-9
_LOBE_S = 0.3  # a push reaches its height within this time
_FIRST_PEAK_SHARE = 0.3  # of that height; a lower peak ahead of it is unrest
_LONGEST_RISE_S = 0.5
_FOOT_SHARE = 0.25  # of the first peak: the rough start of the rise
_CALM_FROM_S, _CALM_UNTIL_S = 0.9, 0.06  # before that foot
_MOST_CLARITY = 1000.0  # for a signal without noise
# Timing the onset:
_FALLEN_SHARE = 0.7  # of the height so far: the first lobe is over
_LEAST_BASELINE_S = 0.15
_BASELINE_RISES = 3  # a slow rise gets a baseline of this many times its own length
_POWERS = (0.0, 1.0, 1.5, 2.0)  # of the time since the onset: a step, a slope and two curves
_MOST_TRIED_ONSETS = 200

# A switch has two levels far apart beside its noise, and is seldom between them.
_FEWEST_SWITCH_SAMPLES = 10
_SWITCH_CLARITY = 12.0
_BETWEEN_LEVELS = (0.25, 0.75)  # shares of its height
_BETWEEN_SHARE_OF_ALL, _BETWEEN_SHARE_OF_ON = 0.02, 0.3


@dataclass(frozen=True, eq=False)
class Jolt:
    """``time_s`` counts from the signal's first sample. ``clarity`` is the size over the unrest just before it."""

    time_s: float
    size: float
    clarity: float
    rise_s: float


def find_jolts(values: Array, rate_hz: float, least: float, gap_s: float, smooth_s: float = 0.02) -> list[Jolt]:
    """The jolts of an (n, k) signal that reach ``least``. What follows one within ``gap_s`` belongs to it.

    Each is judged against the moments just before it, so one second of baseline is enough, and an offset or a slow
    drift does not matter.
    """
    candidates = []
    for start, stop in runs(np.isfinite(values.sum(axis=1))).tolist():
        if stop - start > _SHORTEST_STRETCH_S * rate_hz:
            own = _Stretch(values[start:stop], rate_hz, smooth_s).candidates(least)
            candidates += [replace(jolt, time_s=start / rate_hz + jolt.time_s) for jolt in own]
    largest = max((jolt.size for jolt in candidates if jolt.clarity >= _CLEAR), default=np.inf)
    jolts: list[Jolt] = []
    for jolt in candidates:
        clear = jolt.clarity >= _CLEAR
        large_enough = jolt.size >= (_LEAST_SHARE if clear else _LIKE_ANOTHER_SHARE) * largest
        # The first must be clear. A later one must come after the gap.
        stands_alone = jolt.time_s >= jolts[-1].time_s + gap_s if jolts else clear
        if large_enough and stands_alone:
            jolts.append(jolt)
    return jolts


def find_edges(values: Array, rate_hz: float, gap_s: float) -> list[float]:
    """The times at which a switch leaves the level that it rests at, upward or downward. None for mere noise."""
    known = values[np.isfinite(values)]
    if len(known) < _FEWEST_SWITCH_SAMPLES:
        return []
    rest = float(np.median(known[: max(3, round(_LEAST_CALM_S * rate_hz))]))
    away = np.abs(np.nan_to_num(values - rest))
    on = away > away.max() / 2
    if not _is_switch(away, on):
        return []
    times_s: list[float] = []
    rested_from = 0
    for start, stop in runs(on).tolist():
        rested = start - rested_from >= _LEAST_CALM_S * rate_hz
        after_gap = not times_s or start / rate_hz >= times_s[-1] + gap_s
        if rested and after_gap:
            times_s.append(start / rate_hz)
        rested_from = stop
    return times_s


def _is_switch(away: Array, on: NDArray[np.bool_]) -> bool:
    if on.all():
        return False
    height = away.max()
    noise = np.sqrt(np.mean(away[~on] ** 2))
    low, high = _BETWEEN_LEVELS
    between_share = np.mean((away > low * height) & (away < high * height))
    most_between = max(_BETWEEN_SHARE_OF_ALL, _BETWEEN_SHARE_OF_ON * on.mean())
    return bool(height > _SWITCH_CLARITY * noise and between_share <= most_between)


class _Stretch:
    """A part of the signal without gaps, and how far each sample departs from the level before it."""

    def __init__(self, values: Array, rate_hz: float, smooth_s: float) -> None:
        self.values = values
        self.rate_hz = rate_hz
        odd_width = self.samples(smooth_s) // 2 * 2 + 1
        self.smooth = moving_mean(values, odd_width)
        earlier = np.maximum(np.arange(len(values)) - self.samples(_LEVEL_LAG_S), self.samples(_LEVEL_S / 2))
        self.level = moving_mean(values, self.samples(_LEVEL_S))[earlier]
        self.departure = np.linalg.norm(self.smooth - self.level, axis=1)

    def samples(self, seconds: float) -> int:
        return max(1, round(seconds * self.rate_hz))

    def candidates(self, least: float) -> list[Jolt]:
        departure = self.departure
        noise = float(np.percentile(departure, _NOISE_PERCENT))
        least = max(least, _CLEAR_IF_LIKE_ANOTHER * noise, _ROUNDING_SHARE * np.abs(self.values).max())
        half_lobe = self.samples(_LOBE_S / 2)
        continued = np.pad(departure, (0, half_lobe), mode="edge")
        highest_ahead = running_maximum(continued, 2 * half_lobe + 1)[half_lobe:]
        # The added zero makes a peak of a rise that the stretch's end cuts off.
        peaks = local_maxima(np.append(departure, 0.0), height=_FIRST_PEAK_SHARE * least)
        jolts = []
        free_from = 0
        for peak in peaks.tolist():
            size = float(highest_ahead[peak])
            if peak < free_from or size < least or departure[peak] < _FIRST_PEAK_SHARE * size:
                continue
            foot = self._foot(peak)
            clarity = self._clarity(foot, size)
            if clarity < _CLEAR_IF_LIKE_ANOTHER:
                continue
            onset, half_way = self._rise(foot, peak)
            jolts.append(Jolt(onset / self.rate_hz, size, clarity, rise_s=2 * (half_way - onset) / self.rate_hz))
            free_from = peak + self.samples(_LOBE_S)
        return jolts

    def _foot(self, peak: int) -> int:
        """The last sample before the peak at which the departure is still small."""
        first = max(0, peak - self.samples(_LONGEST_RISE_S))
        small = np.flatnonzero(self.departure[first:peak] < _FOOT_SHARE * self.departure[peak])
        return first + int(max(small, default=0))

    def _clarity(self, foot: int, size: float) -> float:
        """0 if there is too little calm before the foot to tell."""
        start = max(0, foot - self.samples(_CALM_FROM_S))
        stop = foot - self.samples(_CALM_UNTIL_S)
        if stop - start < self.samples(_LEAST_CALM_S):
            return 0.0
        unrest = float(np.sqrt(np.mean(self.departure[start:stop] ** 2)))
        return size / max(unrest, size / _MOST_CLARITY)

    def _rise(self, foot: int, peak: int) -> tuple[float, int]:
        """The samples at which the first lobe begins, and at which it has reached half of its height."""
        direction = self.smooth[peak] - self.level[foot]
        lobe = (self.smooth[foot : peak + self.samples(_LOBE_S)] - self.level[foot]) @ direction
        past_peak = np.arange(len(lobe)) > peak - foot
        fallen = np.flatnonzero(past_peak & (lobe < _FALLEN_SHARE * np.maximum.accumulate(lobe)))
        height = lobe[: min(fallen, default=len(lobe))].max()
        half_way = foot + int(np.argmax(lobe >= height / 2))
        baseline = max(self.samples(_LEAST_BASELINE_S), _BASELINE_RISES * (half_way - foot))
        first = max(0, foot - baseline)
        surely_baseline = 2 * (foot - first) // 5  # the first two fifths of the time before the foot
        return first + _hinge(self.values[first : half_way + 2] @ direction, surely_baseline), half_way


def _hinge(values: Array, earliest: int) -> float:
    """The sample at which a straight baseline gives way to a step, a slope or a curve, by least squares."""
    times = np.arange(len(values), dtype=float)
    tried = min(2 * (len(values) - earliest), _MOST_TRIED_ONSETS)
    onsets = np.linspace(earliest, len(values) - 1.5, tried)
    since = times[:, None] - onsets
    rises = np.hstack([np.where(since > 0, np.abs(since) ** power, 0.0) for power in _POWERS])
    # Only the part of each rise that no straight line explains can be evidence for it.
    lines, _ = np.linalg.qr(np.vander(times, 2))
    rises -= lines @ (lines.T @ rises)
    match = (values @ rises) / np.maximum(np.linalg.norm(rises, axis=0), _ROUNDING_SHARE)
    return float(onsets[np.argmax(match) % len(onsets)])

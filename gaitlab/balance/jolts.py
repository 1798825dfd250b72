"""Sudden departures from a calm signal: a push in an accelerometer or a shear force, or a trigger's edge."""

from dataclasses import dataclass

import numpy as np
import scipy

from gaitlab.dsp.filters import moving_mean, runs
from gaitlab.model import Array

_CLEAR, _CLEAR_IF_LIKE_ANOTHER = 8.0, 3.5
_LEAST_CALM_S = 0.2
_POWERS = (0.0, 1.0, 1.5, 2.0)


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
    candidates = [
        Jolt(float(start / rate_hz + jolt.time_s), jolt.size, jolt.clarity, jolt.rise_s)
        for start, stop in runs(np.isfinite(values.sum(axis=1)))
        if stop - start > 0.4 * rate_hz
        for jolt in _candidates(values[start:stop], rate_hz, least, smooth_s)
    ]
    largest = max((jolt.size for jolt in candidates if jolt.clarity >= _CLEAR), default=np.inf)
    # A later push may come before the person has calmed down from the one before.
    kept = [j for j in candidates if j.size >= (0.15 if j.clarity >= _CLEAR else 0.6) * largest]
    jolts: list[Jolt] = []
    for jolt in kept:
        if (jolts or jolt.clarity >= _CLEAR) and (not jolts or jolt.time_s >= jolts[-1].time_s + gap_s):
            jolts.append(jolt)
    return jolts


def find_edges(values: Array, rate_hz: float, gap_s: float) -> list[float]:
    """The times at which a switch leaves the level that it rests at, upward or downward. None for mere noise."""
    known = values[np.isfinite(values)]
    if len(known) < 10:
        return []
    rest = float(np.median(known[: max(3, round(_LEAST_CALM_S * rate_hz))]))
    away = np.abs(np.nan_to_num(values - rest))
    height = float(away.max())
    on = away > height / 2
    noise = float(np.sqrt(np.mean(away[~on] ** 2))) if not on.all() else np.inf
    between = np.mean((away > 0.25 * height) & (away < 0.75 * height))
    if not height > 12 * noise or between > max(0.02, 0.3 * on.mean()):
        return []
    times_s: list[float] = []
    rested_from = 0
    for start, stop in runs(on):
        rested = start - rested_from >= _LEAST_CALM_S * rate_hz
        if rested and (not times_s or start / rate_hz >= times_s[-1] + gap_s):
            times_s.append(float(start / rate_hz))
        rested_from = stop
    return times_s


def _candidates(values: Array, rate_hz: float, least: float, smooth_s: float) -> list[Jolt]:
    def samples(seconds: float) -> int:
        return max(1, round(seconds * rate_hz))

    smooth = moving_mean(values, samples(smooth_s) | 1)
    level = moving_mean(values, samples(0.2))[np.maximum(np.arange(len(values)) - samples(0.25), samples(0.1))]
    departure = np.linalg.norm(smooth - level, axis=1)
    ahead = scipy.ndimage.maximum_filter1d(departure, 2 * samples(0.15) + 1, origin=-samples(0.15), mode="nearest")
    energy = np.concatenate([[0.0], np.cumsum(departure**2)])
    least = max(least, _CLEAR_IF_LIKE_ANOTHER * float(np.percentile(departure, 10)), 1e-9 * np.abs(values).max())
    jolts, free_from = [], 0
    for peak in scipy.signal.find_peaks(np.append(departure, 0.0), height=0.3 * least)[0]:
        size = float(ahead[peak])
        if peak < free_from or size < least or departure[peak] < 0.3 * size:
            continue
        back = max(0, peak - samples(0.5))
        edge = back + int(max(np.flatnonzero(departure[back:peak] < 0.25 * departure[peak]), default=0))
        calm = slice(max(0, edge - samples(0.9)), edge - samples(0.06))
        if calm.stop - calm.start < samples(_LEAST_CALM_S):
            continue
        unrest = np.sqrt(max(energy[calm.stop] - energy[calm.start], 0.0) / (calm.stop - calm.start))
        if (clarity := size / max(unrest, 1e-3 * size)) < _CLEAR_IF_LIKE_ANOTHER:
            continue
        lobe = slice(edge, peak + samples(0.3))
        along = (smooth[lobe] - level[edge]) @ (smooth[peak] - level[edge])
        fallen = np.flatnonzero((along < 0.7 * np.maximum.accumulate(along)) & (np.arange(len(along)) > peak - edge))
        top = along[: min(fallen, default=len(along))].max()
        half = edge + int(np.argmax(along >= 0.5 * top))
        first = max(0, edge - max(samples(0.15), 3 * (half - edge)))
        onset = first + _hinge(values[first : half + 2] @ (smooth[peak] - level[edge]), 2 * (edge - first) // 5)
        jolts.append(Jolt(onset / rate_hz, size, clarity, 2 * (half - onset) / rate_hz))
        free_from = peak + samples(0.3)
    return jolts


def _hinge(values: Array, earliest: int) -> float:
    """The sample at which a straight baseline gives way to a step, a slope or a curve, by least squares."""
    times = np.arange(len(values), dtype=float)
    onsets = np.linspace(earliest, len(values) - 1.5, min(2 * (len(values) - earliest), 200))
    since = times[:, None] - onsets
    rises = np.hstack([np.where(since > 0, np.abs(since) ** power, 0.0) for power in _POWERS])
    baseline = np.linalg.qr(np.vander(times, 2))[0]
    rises -= baseline @ (baseline.T @ rises)
    match = (values @ rises) / np.maximum(np.linalg.norm(rises, axis=0), 1e-9)
    return float(onsets[np.argmax(match) % len(onsets)])

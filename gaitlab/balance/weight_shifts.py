"""Smooth shifts of the centre of pressure amid the sway of standing. A path is (n, 2), in m, at ``RATE_HZ``."""

from dataclasses import dataclass
from functools import cache

import numpy as np
import scipy
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from gaitlab.dsp.filters import lowpass
from gaitlab.model import Array

# All numbers here are our choice.
RATE_HZ = 100.0
_SMOOTH_HZ = 4.0  # a voluntary shift is slower than this
_EDGE_SHARE = 0.15  # of its peak speed: where a sweep begins and ends
_STILL_M_S = 1e-4  # a path without sway is taken to have this much
_NOISE_FLOOR_M = 1e-5  # and this much noise, which keeps the model of the sway solvable

# In samples:
_CONTEXT = 1000  # of sway on each side of a sweep
_SHORTEST, _LONGEST = 16, 130  # a shift's length
_ORDER = 6  # of the autoregressive model of the sway
_CLEAR_BEFORE, _CLEAR_AFTER = 15, 20  # kept between the sweep and the sway that is modelled
_LEAD, _TRAIL = 6, 10  # room around a bell for the filters to spread it into
_EARLIEST = 25  # how long before the sweep's start its onset may lie
_LATEST = 2  # and how soon before its peak
_PEAKS_APART = 8  # a bell must peak this near to the sweep, or within _PEAKS_APART_SHARE of its own length
_LIKELIEST_WIDTH = 9  # 90 ms, so that all of it is within 50 ms of its middle
_BLUR = 0.9  # the SD of a blur like that of the plate's 20 Hz low-pass

_PEAKS_APART_SHARE = 0.2
_MATCHED_FALL_SHARE = 0.6  # of the time from the peak to the sweep's end; after that the step itself takes over
_BELL_POWERS = np.array([0.0, 1.0, 1.5, 2.0])  # of a parabola: from a steady velocity to a minimum-jerk one
_BELL_LENGTHS = 30
_TEMPERING = 2.0  # the model of the sway is itself an estimate, so its evidence is divided by this
_TIE_BREAK = 1e-4


@dataclass(frozen=True, eq=False)
class Sweep:
    """One movement in one direction. ``start``, ``fastest`` and ``stop`` are samples; ``speed`` is its peak in m/s."""

    start: int
    fastest: int
    stop: int
    direction: Array
    size_m: float
    speed: float


def smooth_velocity(path: Array) -> Array:
    return np.gradient(lowpass(path, RATE_HZ, _SMOOTH_HZ), axis=0) * RATE_HZ


def sweep_at(velocity: Array, fastest: int, towards: Array | None = None) -> Sweep:
    """The sweep around a peak of the speed: for as long as the path keeps going its way, or ``towards``."""
    if towards is None:
        towards = velocity[fastest] / (np.linalg.norm(velocity[fastest]) or 1.0)
    first = max(0, fastest - _LONGEST)
    along = velocity[first : fastest + _LONGEST] @ towards
    speed = float(along[fastest - first])
    slow = first + np.flatnonzero(along < _EDGE_SHARE * speed)
    start = int(max(slow[slow < fastest], default=first))
    stop = int(min(slow[slow > fastest], default=first + len(along) - 1))
    travel = velocity[start : stop + 1].sum(axis=0) / RATE_HZ
    size_m = float(np.linalg.norm(travel))
    return Sweep(start, fastest, stop, travel / (size_m or 1.0), size_m, speed)


def prominence(velocity: Array, sweep: Sweep, with_after: bool) -> float:
    """The sweep's peak speed over the RMS speed of the sway in its direction, in the 10 s before (and after) it."""
    sway = [velocity[max(0, sweep.start - _CONTEXT) : sweep.start + 1]]
    if with_after:
        sway.append(velocity[sweep.stop : sweep.stop + _CONTEXT])
    along = np.concatenate(sway) @ sweep.direction
    rms_m_s = float(np.sqrt(np.mean(along**2)))
    return sweep.speed / max(rms_m_s, _STILL_M_S)


def onset_of(path: Array, sweep: Sweep, with_after: bool = False) -> float:
    """The sample, with its fraction, at which the sweep begins.

    A threshold fires late on a gentle start and early on lively sway. So the sway's own predictable part is removed
    first, and bell-shaped velocities of many lengths and shapes are matched to what is left, up to a little past the
    peak. The onset is the middle of the 90 ms that those matches make most likely. ``with_after`` says that the
    person stands on after the sweep, so that the time after it also shows how they sway.
    """
    steps = np.diff(path @ sweep.direction)
    earliest = max(_ORDER + _LEAD, sweep.start - _EARLIEST)
    onsets = np.arange(earliest, sweep.fastest - _LATEST)
    if len(onsets) < 2:
        return float(sweep.start)
    whitener = _whitener(_sway_around(steps, sweep, with_after))
    last = sweep.fastest + round(_MATCHED_FALL_SHARE * (sweep.stop - sweep.fastest))
    unexpected = scipy.signal.lfilter(whitener, 1, steps[: last + 1])
    explained = _explained(unexpected, whitener, onsets, sweep.fastest)

    # A real shift is no exact bell: the worse the best match, the less one match is trusted over another.
    during = unexpected[earliest - _LEAD :]
    misfit = max(1.0, (during @ during - explained.max()) / len(during))
    log_likelihood = (explained - explained.max()) / (2 * _TEMPERING * misfit)
    return _likeliest(onsets, np.exp(log_likelihood).sum(axis=1))


def _sway_around(steps: Array, sweep: Sweep, with_after: bool) -> list[Array]:
    enough_to_model = 3 * _ORDER
    sway = [steps[max(0, sweep.start - _CONTEXT) : max(sweep.start - _CLEAR_BEFORE, enough_to_model)]]
    if with_after:
        sway.append(steps[sweep.stop + _CLEAR_AFTER : sweep.stop + _CONTEXT])
    return sway


def _whitener(sway: list[Array]) -> Array:
    """The filter that turns these velocities into noise of unit variance: an autoregressive model's error."""
    rows = np.concatenate([sliding_window_view(part, _ORDER + 1) for part in sway if len(part) > _ORDER])
    covariance = rows.T @ rows / len(rows)
    # White noise in the positions gives their differences this autocovariance.
    noise = _NOISE_FLOOR_M**2 * scipy.linalg.toeplitz(np.pad([2.0, -1.0], (0, _ORDER - 1)))
    newest_sample = np.eye(_ORDER + 1)[-1]
    weights = np.linalg.solve(covariance + noise, newest_sample)
    return (weights / np.sqrt(weights[-1]))[::-1]


def _explained(unexpected: Array, whitener: Array, onsets: NDArray[np.intp], fastest: int) -> Array:
    """How much of the energy that the sway leaves unexplained each bell (column) explains from each onset (row)."""
    bells, lengths = _bells()
    bells = scipy.signal.lfilter(whitener, 1, bells)
    width = bells.shape[1]
    windows = sliding_window_view(np.pad(unexpected, (0, width)), width)[onsets - _LEAD]
    samples_seen = np.minimum(len(unexpected) - onsets + _LEAD, width)
    energies = np.cumsum(bells**2, axis=1)[:, samples_seen - 1].T
    explained = np.maximum(windows @ bells.T, 0) ** 2 / energies
    peaks_apart = np.abs(onsets[:, None] + lengths / 2 - fastest)
    peaks_together = peaks_apart <= np.maximum(_PEAKS_APART, _PEAKS_APART_SHARE * lengths)
    return np.where(peaks_together, explained, 0.0)


def _likeliest(onsets: NDArray[np.intp], weights: Array) -> float:
    """Half way between the middle of the likeliest stretch of onsets and the weighted mean within it."""
    of_stretches = scipy.ndimage.uniform_filter1d(weights, _LIKELIEST_WIDTH, mode="constant")
    middle = int(np.argmax(of_stretches + _TIE_BREAK * weights))
    half = _LIKELIEST_WIDTH // 2
    near = slice(max(0, middle - half), middle + half + 1)
    return float(onsets[middle] + np.average(onsets[near], weights=weights[near])) / 2


@cache
def _bells() -> tuple[Array, Array]:
    """Velocities of each shape and length, one a row, that begin at sample ``_LEAD``; and their lengths."""
    lengths = np.round(np.geomspace(_SHORTEST, _LONGEST, _BELL_LENGTHS))
    times = np.arange(-_LEAD, _LONGEST + _TRAIL) + 0.5
    phase = np.clip(times / lengths[:, None], 0, 1)
    parabolas = 4 * phase * (1 - phase)
    bells = np.vstack([np.where(parabolas > 0, parabolas**power, 0.0) for power in _BELL_POWERS])
    return scipy.ndimage.gaussian_filter1d(bells, _BLUR), np.tile(lengths, len(_BELL_POWERS))

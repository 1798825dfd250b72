"""Smooth shifts of the centre of pressure amid the sway of standing. A path is (n, 2), in m, at ``RATE_HZ``."""

from dataclasses import dataclass
from functools import cache

import numpy as np
import scipy
from numpy.lib.stride_tricks import sliding_window_view

from gaitlab.dsp.filters import lowpass
from gaitlab.model import Array

RATE_HZ = 100.0
_SMOOTH_HZ = 4.0
_EDGE_SHARE = 0.15
_NOISE_FLOOR_M = 1e-5
# In samples:
_CONTEXT = 1000
_LONGEST = 130
_ORDER = 6
_LEAD = 6
_EARLIEST = 25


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
    parts = [velocity[max(0, sweep.start - _CONTEXT) : sweep.start + 1]]
    parts += [velocity[sweep.stop : sweep.stop + _CONTEXT]] if with_after else []
    return sweep.speed / max(float(np.sqrt(np.mean((np.concatenate(parts) @ sweep.direction) ** 2))), 1e-4)


def onset_of(path: Array, sweep: Sweep, with_after: bool = False) -> float:
    """The sample, with its fraction, at which the sweep begins.

    A threshold fires late on a gentle start and early on lively sway. So the sway's own predictable part is removed
    first, and bell-shaped velocities of many lengths and shapes are matched to what is left, up to a little past the
    peak. The onset is the middle of the 90 ms that those matches make most likely. ``with_after`` says that the
    person stands on after the sweep, so that the time after it also shows how they sway.
    """
    steps = np.diff(path @ sweep.direction)
    earliest = max(_ORDER + _LEAD, sweep.start - _EARLIEST)
    onsets = np.arange(earliest, sweep.fastest - 2)
    if len(onsets) < 2:
        return float(sweep.start)
    sway = [steps[max(0, sweep.start - _CONTEXT) : max(sweep.start - 15, 3 * _ORDER)]]
    whitener = _whitener(sway + ([steps[sweep.stop + 20 : sweep.stop + _CONTEXT]] if with_after else []))
    last = min(len(steps), sweep.fastest + round(0.6 * (sweep.stop - sweep.fastest)) + 1)
    seen = scipy.signal.lfilter(whitener, 1, steps[:last])
    bells, lengths = _bells()
    bells = scipy.signal.lfilter(whitener, 1, bells)
    width = bells.shape[1]
    windows = sliding_window_view(np.pad(seen, (0, width)), width)[onsets - _LEAD]
    energies = np.cumsum(bells**2, axis=1)[:, np.minimum(last - onsets + _LEAD, width) - 1].T
    explained = np.maximum(windows @ bells.T, 0) ** 2 / energies
    peaks_together = np.abs(onsets[:, None] + lengths / 2 - sweep.fastest) <= np.maximum(8, 0.2 * lengths)
    explained = np.where(peaks_together, explained, 0.0)
    # A real shift is no exact bell: the worse the best match, the less one match is trusted over another.
    during = seen[earliest - _LEAD :]
    misfit = max(1.0, (during @ during - explained.max()) / len(during))
    weights = np.exp((explained - explained.max()) / (4 * misfit)).sum(axis=1)
    middle = int(np.argmax(scipy.ndimage.uniform_filter1d(weights, 9, mode="constant") + 1e-4 * weights))
    near = slice(max(0, middle - 4), middle + 5)
    return float(onsets[middle] + np.average(onsets[near], weights=weights[near])) / 2


def _whitener(sway: list[Array]) -> Array:
    """The filter that turns these velocities into noise of unit variance: an autoregressive model's error."""
    rows = np.concatenate([sliding_window_view(part, _ORDER + 1) for part in sway if len(part) > _ORDER])
    noise = _NOISE_FLOOR_M**2 * scipy.linalg.toeplitz([2.0, -1.0] + [0.0] * (_ORDER - 1))
    weights = np.linalg.solve(rows.T @ rows / len(rows) + noise, np.eye(_ORDER + 1)[-1])
    return (weights / np.sqrt(weights[-1]))[::-1]


@cache
def _bells() -> tuple[Array, Array]:
    """Velocities that begin at sample ``_LEAD``, from a steady one to a minimum-jerk one, and their lengths."""
    powers, lengths = np.array([0.0, 1.0, 1.5, 2.0]), np.round(np.geomspace(16, _LONGEST, 30))
    phase = np.clip((np.arange(-_LEAD, _LONGEST + 10) + 0.5) / lengths[:, None], 0, 1)
    bells = np.where((phase > 0) & (phase < 1), (4 * phase * (1 - phase)) ** powers[:, None, None], 0.0)
    blurred = scipy.ndimage.gaussian_filter1d(bells.reshape(-1, phase.shape[1]), 0.9)  # as by the 20 Hz low-pass
    return blurred, np.tile(lengths, len(powers))

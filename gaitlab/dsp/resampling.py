"""Changing rates, bridging short gaps and thinning for display."""

import math

import numpy as np

from gaitlab.dsp.filters import lowpass, runs
from gaitlab.model import Array

_ANTI_ALIAS_SHARE = 0.4  # our choice; of the new rate: the cut-off, a fifth below what that rate can hold
_ROUNDING = 1e-9  # keeps a last sample that falls on the signal's end


def sample_at(times_s: Array, values: Array, new_times_s: Array) -> Array:
    """``values`` (n,) or (n, columns), taken at the rising ``times_s`` (n,), interpolated linearly at ``new_times_s``.

    The result is NaN outside the signal and in its gaps.
    """
    if values.ndim > 1:
        return np.stack([sample_at(times_s, column, new_times_s) for column in values.T], axis=1)
    return np.interp(new_times_s, times_s, values, left=np.nan, right=np.nan)


def resample(values: Array, rate_hz: float, new_rate_hz: float) -> Array:
    """``values`` (n,) or (n, columns), sampled at ``rate_hz``, at ``new_rate_hz`` from the same first instant.

    Going down, the signal is first low-passed against aliasing.
    """
    if np.isclose(rate_hz, new_rate_hz, rtol=1e-6) or len(values) < 2:
        return values
    if new_rate_hz < rate_hz:
        values = lowpass(values, rate_hz, _ANTI_ALIAS_SHARE * new_rate_hz, order=8)
    last = len(values) - 1
    count = int(last * new_rate_hz / rate_hz + _ROUNDING) + 1
    positions = np.minimum(np.arange(count) * (rate_hz / new_rate_hz), last)
    return sample_at(np.arange(len(values), dtype=np.float64), values, positions)


def bridge_gaps(values: Array, longest: int) -> Array:
    """``values`` (n,) or (n, columns) with straight lines over inner gaps of at most ``longest`` samples.

    Longer gaps, and those at the ends, stay NaN.
    """
    missing = ~np.isfinite(values)
    if not missing.any() or missing.all():
        return values
    if values.ndim > 1:
        return np.stack([bridge_gaps(column, longest) for column in values.T], axis=1)
    index = np.arange(len(values))
    bridged = np.interp(index, index[~missing], values[~missing], left=np.nan, right=np.nan)
    gaps = runs(missing)
    for start, stop in gaps[gaps[:, 1] - gaps[:, 0] > longest]:
        bridged[start:stop] = np.nan
    return bridged


def thin(x: Array, y: Array, points: int = 4000) -> tuple[Array, Array]:
    """About ``points`` points that draw like the whole curve ``x``, ``y`` (each of shape (n,)).

    Each stretch of the curve keeps its lowest and highest value.
    """
    if len(y) <= points:
        return x, y
    bucket_size = math.ceil(2 * len(y) / points)
    starts = np.arange(0, len(y), bucket_size)
    extremes = np.column_stack([np.fmin.reduceat(y, starts), np.fmax.reduceat(y, starts)])
    return np.repeat(x[starts], 2), extremes.ravel()

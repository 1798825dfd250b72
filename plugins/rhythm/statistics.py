"""The statistics of one series of durations (Wu and Krishnan 2010), and its DFA exponent (Peng et al. 1994)."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from gaitlab.api import Array

_WIDTHS_S = np.arange(1, 11) / 100  # the Parzen windows that Wu and Krishnan try
_ROUNDING_S = 1e-9  # durations closer than this are equal
_SCOTT_FACTOR = 3.49  # Scott 1979: the best bin width, in SDs, times the cube root of the count
_SMALLEST_BOX_STRIDES = 6
_BOX_SIZES = 20  # evenly spaced in their logarithm


def outliers(stride_s: Array, limit_sd: float) -> NDArray[np.bool_]:
    """The strides that lie more than ``limit_sd`` standard deviations from the median."""
    return np.abs(stride_s - np.median(stride_s)) > limit_sd * stride_s.std(ddof=1) + _ROUNDING_S


@dataclass(frozen=True, eq=False)
class Density:
    """A histogram with Scott's bin count, and the Parzen density of the same values at the bins' centres."""

    centres_s: Array
    histogram: Array
    parzen: Array
    width_s: float

    @property
    def mean_s(self) -> float:
        return float(np.average(self.centres_s, weights=self.parzen))

    @property
    def sigma_s(self) -> float:
        return float(np.sqrt(np.average((self.centres_s - self.mean_s) ** 2, weights=self.parzen)))


def fit_density(values_s: Array) -> Density | None:
    """The Gaussian window of 0.01 to 0.10 s that fits the histogram best (equations 1-3). None if all are equal."""
    if np.ptp(values_s) < _ROUNDING_S:
        return None
    bin_width_s = _SCOTT_FACTOR * values_s.std(ddof=1) * len(values_s) ** (-1 / 3)
    bins = int(np.ceil(np.ptp(values_s) / bin_width_s))
    histogram, edges = np.histogram(values_s, max(bins, 2), density=True)
    centres = (edges[:-1] + edges[1:]) / 2
    fits = [Density(centres, histogram, parzen(values_s, width, centres), float(width)) for width in _WIDTHS_S]
    return min((fit for fit in fits if fit.parzen.any()), key=_misfit, default=None)


def parzen(values_s: Array, width_s: float, at_s: Array) -> Array:
    """The Gaussian Parzen density of the values, in 1/s."""
    distances = (at_s[:, None] - values_s) / width_s
    return np.exp(-0.5 * distances**2).mean(axis=1) / (width_s * np.sqrt(2 * np.pi))


def turns_count(values_s: Array, threshold_s: float) -> int:
    """How many successive turning points differ by at least the threshold.

    The paper's equation 6 compares a turning point with the next sample instead, which does not give its Table II.
    Durations are rounded to 0.1 ms, as in the tables that the paper used, and compared with no further allowance.
    """
    rounded = values_s.round(4)
    changes = np.diff(rounded)
    reverses = changes[1:] * changes[:-1] < 0
    turning_points = rounded[1:-1][reverses]
    return int(np.sum(np.abs(np.diff(turning_points)) >= threshold_s))


def dfa_exponent(values_s: Array) -> float | None:
    """The slope of log fluctuation on log box size, for boxes of 6 strides to a quarter of the series.

    Each box is detrended by a line, and boxes are laid from both ends so that every stride counts.
    """
    profile = np.cumsum(values_s - values_s.mean())
    sizes = np.geomspace(_SMALLEST_BOX_STRIDES, len(profile) // 4, _BOX_SIZES)
    sizes = np.unique(sizes.round().astype(int))
    fluctuations = np.array([_fluctuation(profile, size) for size in sizes])
    if fluctuations.min() < _ROUNDING_S:
        return None
    return float(np.polyfit(np.log(sizes), np.log(fluctuations), 1)[0])


def _misfit(density: Density) -> float:
    return float(np.mean((density.parzen - density.histogram) ** 2))


def _fluctuation(profile: Array, size: int) -> float:
    used = len(profile) // size * size
    boxes = np.concatenate([profile[:used], profile[-used:]]).reshape(-1, size)
    line = np.arange(size) - (size - 1) / 2
    slopes = boxes @ line / (line @ line)
    residuals = boxes - boxes.mean(axis=1, keepdims=True) - np.outer(slopes, line)
    return float(np.sqrt(np.mean(residuals**2)))

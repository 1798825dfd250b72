"""Regularity and long-range correlation of a series."""

import math

import numpy as np
import scipy
from numpy.lib.stride_tricks import sliding_window_view

from gaitlab.model import Array

__all__ = ["approximate_entropy", "hurst_exponent"]

_FEWEST_BINS = 6  # our choice: the SD of fewer means is too uncertain
_NO_VARIANCE = 1e-20  # as a share of the mean square: less is rounding error
_CORRECTION_ROUNDS = 20  # the correction depends on the exponent, so the two are found in turn
_HIGHEST_CORRECTED = 0.95  # our choice: towards an exponent of 1 the correction grows without bound


def approximate_entropy(values: Array, dimension: int = 2, tolerance: float = 0.2) -> float:
    """Pincus's approximate entropy of ``values`` (n,), self-matches included.

    Patterns of ``dimension`` samples match within ``tolerance``, which is a share of the series' SD.
    NaN for a series that is flat, has gaps or is too short. The time grows with the square of the length.
    """
    if len(values) < dimension + 2 or not np.isfinite(values).all() or not np.ptp(values):
        return math.nan
    radius = tolerance * float(np.std(values))

    def mean_log_share(length: int) -> float:
        patterns = sliding_window_view(values, length)
        matches = scipy.spatial.KDTree(patterns).query_ball_point(patterns, radius, p=np.inf, return_length=True)
        return float(np.mean(np.log(matches / len(patterns))))

    return mean_log_share(dimension) - mean_log_share(dimension + 1)


def hurst_exponent(increments: Array, shortest: int = 1, longest: int | None = None) -> float:
    """The Hurst exponent of the noise ``increments`` (n,) by dispersional analysis, as in Chen 2019, chapter 4.

    The SD of the means of bins of m samples goes as m ** (H - 1); m doubles from ``shortest`` to ``longest`` samples,
    while six bins fit. Unlike in the thesis, each SD is corrected for being taken about the series' own mean,
    which otherwise makes a high exponent read too low. NaN with gaps, no variation or under three bin sizes.
    """
    longest = min(longest or len(increments), len(increments) // _FEWEST_BINS)
    if longest < 4 * shortest or not np.isfinite(increments).all():
        return math.nan
    sizes = shortest * 2 ** np.arange(int(math.log2(longest / shortest)) + 1)
    counts = len(increments) // sizes
    variances = np.array([_variance_of_bin_means(increments, int(size)) for size in sizes])
    if variances.min() <= _NO_VARIANCE * np.mean(increments**2):
        return math.nan
    hurst = 0.5
    for _round in range(_CORRECTION_ROUNDS):
        seen_share = 1 - counts ** (2 * min(hurst, _HIGHEST_CORRECTED) - 2)
        slope, _ = np.polyfit(np.log(sizes), np.log(variances / seen_share), 1, w=np.sqrt(counts))
        hurst = 1 + slope / 2
    return float(hurst)


def _variance_of_bin_means(values: Array, size: int) -> float:
    count = len(values) // size
    bins = values[: size * count].reshape(count, size)
    return float(bins.mean(axis=1).var())

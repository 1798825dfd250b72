"""What all the tests ask of a sample, and whether it looks normal."""

from functools import lru_cache

import numpy as np
import scipy
from numpy.typing import ArrayLike

from gaitlab.model import Array

ALPHA = 0.05  # our choice: the usual level of significance
ROUNDING = 1e-12  # our choice: a smaller share of a number is rounding error
_FEWEST_FOR_NORMALITY = 4  # the smallest sample that Lilliefors tabulates
_NULL_SAMPLES = 4000  # our choice: gives a p of 0.05 to within 0.007


def present(values: ArrayLike) -> Array:
    """The values that are not missing."""
    array = np.asarray(values, dtype=float)
    return array[np.isfinite(array)]


def complete(*columns: ArrayLike) -> Array:
    """The columns side by side, without the rows that miss a value."""
    table = np.column_stack(columns).astype(float)
    return table[np.isfinite(table).all(axis=1)]


def varies(values: Array, scale: float | None = None) -> bool:
    """Whether the values differ by more than rounding error, which is judged by ``scale`` or by their own size."""
    if values.size < 2:
        return False
    if scale is None:
        scale = np.abs(values).max()
    return bool(np.ptp(values) > ROUNDING * scale)


def mean(values: Array) -> float | None:
    return float(values.mean()) if values.size else None


def sd(values: Array) -> float | None:
    return float(values.std(ddof=1)) if values.size > 1 else None


def jarque_bera_p(values: Array) -> float | None:
    """The test of normality that Peng et al. 2021 use."""
    if values.size < _FEWEST_FOR_NORMALITY or not varies(values):
        return None
    return float(scipy.stats.jarque_bera(values).pvalue)


def kolmogorov_smirnov_p(values: Array) -> float | None:
    """The test of normality that Chen 2019 uses, with Lilliefors's correction.

    The mean and SD come from the sample itself, for which the plain test's p is far too large. The statistic is
    therefore compared with those of simulated normal samples of the same size.
    """
    if values.size < _FEWEST_FOR_NORMALITY or not varies(values):
        return None
    as_far = np.count_nonzero(_null_distances(values.size) >= _distance_from_normal(values))
    return float(as_far + 1) / (_NULL_SAMPLES + 1)


def _distance_from_normal(values: Array) -> Array:
    size = values.shape[-1]
    standard = (values - values.mean(axis=-1, keepdims=True)) / values.std(axis=-1, ddof=1, keepdims=True)
    expected = scipy.special.ndtr(np.sort(standard, axis=-1))
    # The sample's distribution is a staircase, so the distance is taken at the top and the foot of each step.
    to_top = np.arange(1, size + 1) / size - expected
    to_foot = 1 / size - to_top
    return np.maximum(to_top, to_foot).max(axis=-1)


@lru_cache(maxsize=64)
def _null_distances(size: int) -> Array:
    return _distance_from_normal(np.random.default_rng(size).standard_normal((_NULL_SAMPLES, size)))

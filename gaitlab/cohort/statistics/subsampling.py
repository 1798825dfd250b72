"""The tests of Peng et al. 2021: many small subsamples, fused by the harmonic mean p-value (Wilson 2019).

The subsamples share their people, so these are no tests at 5%: the Spearman one calls about 14% of pure noise
significant. Wherever one is shown, the plain test comes first.
"""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import scipy

from gaitlab.cohort.statistics.samples import ALPHA, complete
from gaitlab.model import Array

SUBSAMPLES = 1000
RANK_SUM_SIZE = 11  # people of each group in a subsample, as in the paper
SPEARMAN_SIZE = 12
_LEAST_SPEARMAN_P = 2 / math.factorial(SPEARMAN_SIZE)  # a perfect order, either way up, among all the orders


@dataclass(frozen=True)
class FusedCorrelation:
    """The mean rho of the subsamples, the range that holds 95% of them, and their harmonic mean p."""

    rho: float
    low: float
    high: float
    p: float


def harmonic_mean_p(p_values: Array) -> float:
    return float(scipy.stats.hmean(p_values))


def critical_value(tests: int = SUBSAMPLES, alpha: float = ALPHA) -> float:
    """The harmonic mean of that many p-values is significant below this. Its inverse follows a Landau distribution."""
    centre = math.log(tests) + 1 - np.euler_gamma + math.log(math.pi / 2)
    return float(1 / scipy.stats.landau.isf(alpha, loc=centre, scale=math.pi / 2))


def subsampled_rank_sum_p(first: Array, second: Array) -> float | None:
    """Rank-sum tests on 11 people of each group. None if a group is smaller."""
    if min(first.size, second.size) < RANK_SUM_SIZE:
        return None
    of_first = first[_draws(first.size, RANK_SUM_SIZE, 0)]
    of_second = second[_draws(second.size, RANK_SUM_SIZE, 1)]
    informative = np.ptp(np.hstack([of_first, of_second]), axis=1) > 0
    p_values = np.ones(SUBSAMPLES)
    if informative.any():
        test = scipy.stats.mannwhitneyu(of_first[informative], of_second[informative], axis=1, method="asymptotic")
        p_values[informative] = test.pvalue
    return harmonic_mean_p(p_values)


def subsampled_spearman(first: Array, second: Array) -> FusedCorrelation | None:
    """Spearman's test on 12 people. A subsample in which either value is constant has no rho and is left out."""
    pairs = complete(first, second)
    if len(pairs) < SPEARMAN_SIZE:
        return None
    ranks = scipy.stats.rankdata(pairs[_draws(len(pairs), SPEARMAN_SIZE, 0)], axis=1)
    both_vary = (np.ptp(ranks, axis=1) > 0).all(axis=1)
    ranks = ranks[both_vary]
    if not len(ranks):
        return None
    test = scipy.stats.pearsonr(ranks[..., 0], ranks[..., 1], axis=1)
    low, high = np.percentile(test.statistic, [2.5, 97.5])
    p_values = np.maximum(test.pvalue, _LEAST_SPEARMAN_P)
    return FusedCorrelation(float(test.statistic.mean()), float(low), float(high), harmonic_mean_p(p_values))


@lru_cache(maxsize=32)
def _draws(people: int, size: int, seed: int) -> np.ndarray:
    """Indices, one row a subsample, without replacement: nobody is in one subsample twice."""
    shuffled = np.random.default_rng(seed).random((SUBSAMPLES, people)).argsort(axis=1)
    return shuffled[:, :size].copy()

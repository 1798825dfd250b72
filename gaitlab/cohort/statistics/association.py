"""How two measures, or a measure and a clinical score, go together."""

import math
from dataclasses import dataclass

import scipy
from numpy.typing import ArrayLike

from gaitlab.cohort.statistics.samples import ROUNDING, complete, varies

Z_95 = 1.959964  # 95% of a normal distribution lies within this many SDs
_LARGEST_FACTORIAL = 170  # that of 171 does not fit a float


@dataclass(frozen=True)
class Correlation:
    """Of the ``count`` people who have both values. ``low`` and ``high`` bound a 95% interval."""

    count: int
    r: float | None = None
    p: float | None = None
    low: float | None = None
    high: float | None = None


def correlate(first: ArrayLike, second: ArrayLike, *, ranked: bool = False) -> Correlation:
    """Pearson's r or, with ``ranked``, Spearman's rho. The interval is Fisher's (Bonett and Wright's for rho)."""
    pairs = complete(first, second)
    count = len(pairs)
    if count < 3 or not all(varies(column) for column in pairs.T):
        return Correlation(count)
    if ranked:
        pairs = scipy.stats.rankdata(pairs, axis=0)
    test = scipy.stats.pearsonr(pairs[:, 0], pairs[:, 1])
    r, p = float(test.statistic), float(test.pvalue)
    if ranked:  # no ordering of a few people is rarer than one in all the orderings
        p = max(p, 2 / math.factorial(min(count, _LARGEST_FACTORIAL)))
    if count == 3 or abs(r) > 1 - ROUNDING:
        return Correlation(count, r, p)
    z = math.atanh(r)
    inflation = 1 + r**2 / 2 if ranked else 1
    reach = Z_95 * math.sqrt(inflation / (count - 3))
    return Correlation(count, r, p, math.tanh(z - reach), math.tanh(z + reach))


def fisher_z_p(first: float | None, first_count: int, second: float | None, second_count: int) -> float | None:
    """Whether the correlations, or the ICCs, of two independent groups differ (Chen 2019, chapter 5)."""
    if first is None or second is None:
        return None
    if min(first_count, second_count) <= 3 or max(abs(first), abs(second)) >= 1:
        return None
    error = math.sqrt(1 / (first_count - 3) + 1 / (second_count - 3))
    z = abs(math.atanh(first) - math.atanh(second)) / error
    return float(2 * scipy.special.ndtr(-z))

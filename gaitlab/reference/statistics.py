"""Percentiles and test-retest error from a few people."""

import math
from collections.abc import Sequence

import numpy as np
import scipy

from gaitlab.reference.model import Band

LEVELS = (5.0, 10.0, 20.0, 30.0, 40.0, 50.0, 60.0, 70.0, 80.0, 90.0, 95.0)
LEAST_PEOPLE = 10  # our choice: with fewer, the 5th and 95th percentiles are mostly guessed
MDC_PER_SEM = 1.96 * math.sqrt(2)  # 95% of the differences between two measurements
_TAIL_SHARE = LEVELS[0] / 100


def band_of(key: str, unit: str, per_side: bool, people: Sequence[Sequence[float]]) -> Band | None:
    """The band from each person's values (their two sides, or their trials); None if too few, or all are equal.

    The k-th of n values is taken as the k/(n+1) quantile (Weibull's rule), because a new person then falls below
    the 5th percentile 5% of the time. The usual rule, (k-1)/(n-1), leaves 20% outside a band from 16 people.
    """
    people = [values for values in people if len(values)]
    if len(people) < LEAST_PEOPLE:
        return None
    # One person's values resemble each other, so they must not count as so many people: take the percentiles of
    # samples that hold one value of each person, and average those.
    of_each_sample = []
    for turn in range(max(map(len, people))):
        sample = [values[(turn + person) % len(values)] for person, values in enumerate(people)]
        of_each_sample.append(_percentiles(sample))
    percentiles = np.mean(of_each_sample, axis=0)
    if percentiles[0] == percentiles[-1]:
        return None
    return Band(key, unit, per_side, len(people), LEVELS, tuple(rounded(value) for value in percentiles))


def _percentiles(sample: Sequence[float]) -> list[float]:
    ordered = np.sort(sample)
    values = [float(value) for value in np.percentile(ordered, LEVELS, method="weibull")]
    # With under 19 people the 5th percentile lies beyond the lowest value. This many times the last gap gives
    # exactly 5% for an exponential tail.
    reach = 2 / (_TAIL_SHARE * (len(ordered) + 1)) - 2
    if reach > 0:
        floor = 0 if ordered[0] >= 0 else -np.inf  # a measure that nobody has below zero is taken to end there
        values[0] = max(ordered[0] - reach * (ordered[1] - ordered[0]), floor)
        values[-1] = ordered[-1] + reach * (ordered[-1] - ordered[-2])
    return values


def normal_band(key: str, unit: str, per_side: bool, people: int, mean: float, sd: float) -> Band:
    """The band in which a new person falls, from a published mean and SD, if the measure is normally distributed."""
    spreads = scipy.special.stdtrit(people - 1, np.array(LEVELS) / 100) * math.sqrt(1 + 1 / people)
    return Band(key, unit, per_side, people, LEVELS, tuple(rounded(mean + sd * spread) for spread in spreads))


def detectable_change(repeats: Sequence[Sequence[float]], relative: bool = False) -> float | None:
    """MDC95 = 1.96 x sqrt(2) x the within-person SD, from each person's repeated values; None with too few people.

    The SD includes any drift from one trial to the next. If ``relative``, it is that of the logarithms, and the
    change is in percent.
    """
    repeated = [np.log(values) if relative else np.asarray(values) for values in repeats if len(values) > 1]
    if len(repeated) < LEAST_PEOPLE:
        return None
    squares = sum(float(np.sum((values - values.mean()) ** 2)) for values in repeated)
    degrees_of_freedom = sum(len(values) - 1 for values in repeated)
    change = MDC_PER_SEM * math.sqrt(squares / degrees_of_freedom)
    return rounded(100 * math.expm1(change) if relative else change) or None


def rounded(value: float) -> float:
    """To five significant figures, which keeps a stored set short."""
    return float(f"{value:.5g}")

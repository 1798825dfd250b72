"""Test-retest reliability: ICC(2,1) and ICC(2,k) of Shrout and Fleiss 1979, with McGraw and Wong's 1996 intervals."""

import math
from dataclasses import dataclass

import numpy as np
import scipy

from gaitlab.cohort.statistics.association import Z_95
from gaitlab.cohort.statistics.differences import mean_squares
from gaitlab.cohort.statistics.samples import ROUNDING, varies
from gaitlab.model import Array

# The words of Chen 2019, chapter 5, each from its lower bound.
_GRADES = ((0.9, "very high"), (0.7, "high"), (0.5, "moderate"), (0.26, "low"))
_LEAST_FREEDOM = 0.1  # degrees of freedom; with fewer, the quantiles of F overflow
_LEAST_DIVISOR = 1e-9  # of the Spearman-Brown formula: anything less is 0 but for rounding


@dataclass(frozen=True)
class Estimate:
    """A figure with its 95% interval."""

    value: float | None = None
    low: float | None = None
    high: float | None = None


@dataclass(frozen=True)
class Reliability:
    """``single`` is ICC(2,1), for one session; ``average`` is ICC(2,k), for the mean of all the sessions.

    ``sem`` is the standard error of measurement for agreement, so a drift between sessions counts as error.
    ``cv_percent`` is the mean of each person's SD / mean, and is None unless all values have one sign.
    """

    people: int
    sessions: int
    single: Estimate = Estimate()
    average: Estimate = Estimate()
    sem: float | None = None
    cv_percent: float | None = None

    @property
    def detectable_change(self) -> float | None:
        """The least change between two sessions that is beyond measurement error, at 95%."""
        return None if self.sem is None else Z_95 * math.sqrt(2) * self.sem

    @property
    def grade(self) -> str:
        if self.average.value is None:
            return ""
        return next((word for bound, word in _GRADES if self.average.value >= bound), "very low")


def reliability(table: Array) -> Reliability:
    """Of a complete table of people by sessions."""
    people, sessions = table.shape
    if people < 3 or sessions < 2 or not varies(table):
        return Reliability(people, sessions)
    between, occasions, error = mean_squares(table)
    drift = max(0.0, (occasions - error) / people)
    sem = math.sqrt(error + drift)
    cv = None
    if (table > 0).all() or (table < 0).all():
        cv = float(100 * np.mean(table.std(axis=1, ddof=1) / np.abs(table.mean(axis=1))))
    single = _single(people, sessions, between, occasions, error)
    average = Estimate(*(_stepped_up(icc, sessions) for icc in (single.value, single.low, single.high)))
    return Reliability(people, sessions, single, average, sem, cv)


def _single(n: int, k: int, between: float, occasions: float, error: float) -> Estimate:
    """ICC(2,1) of n people and k sessions from the mean squares, in McGraw and Wong's letters."""
    icc = (between - error) / (between + (k - 1) * error + k * (occasions - error) / n)
    if icc > 1 - ROUNDING:
        return Estimate(1.0, 1.0, 1.0)
    # Satterthwaite's degrees of freedom.
    a = k * icc / (n * (1 - icc))
    b = 1 + a * (n - 1)
    spread = (a * occasions) ** 2 / (k - 1) + (b * error) ** 2 / ((n - 1) * (k - 1))
    freedom = (a * occasions + b * error) ** 2 / spread if spread else 0.0
    if freedom < _LEAST_FREEDOM:
        return Estimate(icc)
    lower = scipy.stats.f.ppf(0.975, n - 1, freedom)
    upper = scipy.stats.f.ppf(0.975, freedom, n - 1)
    noise = k * occasions + (k * n - k - n) * error
    low = n * (between - lower * error) / (lower * noise + n * between)
    high = n * (upper * between - error) / (noise + n * upper * between)
    return Estimate(icc, float(low), float(high))


def _stepped_up(icc: float | None, sessions: int) -> float | None:
    """The Spearman-Brown formula, which has no answer for an ICC of -1 / (k - 1) or less."""
    if icc is None:
        return None
    divisor = 1 + (sessions - 1) * icc
    return sessions * icc / divisor if divisor > _LEAST_DIVISOR else None

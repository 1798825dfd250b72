"""Whether groups of people, or conditions of the same people, differ. All tests are two-sided."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import scipy

from gaitlab.cohort.statistics.samples import ALPHA, kolmogorov_smirnov_p, varies
from gaitlab.model import Array

_EXACT_RANK_SUM_BELOW = 20  # our choice: with more values, the normal approximation is used
_MOST_EXACT_SIGNED_RANK = 50  # differences, as in scipy's own choice


def auc(first: Array, second: Array) -> float | None:
    """The area under the ROC curve: the chance that a value of ``second`` is above one of ``first``."""
    if not first.size or not second.size:
        return None
    ranks = scipy.stats.rankdata(np.concatenate([first, second]))
    mean_rank = ranks[first.size :].mean()
    lowest_mean_rank = (second.size + 1) / 2
    return float((mean_rank - lowest_mean_rank) / first.size)


def t_test_p(first: Array, second: Array, *, equal_variances: bool = True) -> float | None:
    """Student's t-test, as Wu and Krishnan and Su et al. use it, or Welch's."""
    if min(first.size, second.size) < 2 or not (varies(first) or varies(second)):
        return None
    # From the summaries, because ttest_ind warns of a group whose values are all the same.
    test = scipy.stats.ttest_ind_from_stats(*_summary(first), *_summary(second), equal_var=equal_variances)
    return float(test.pvalue)


def _summary(values: Array) -> tuple[float, float, int]:
    return values.mean(), values.std(ddof=1), values.size


def rank_sum_p(first: Array, second: Array) -> float | None:
    """Wilcoxon's rank-sum test: exact under 20 values without ties, otherwise with a continuity correction."""
    pooled = np.concatenate([first, second])
    if min(first.size, second.size) < 2 or not varies(pooled):
        return None
    exact = pooled.size < _EXACT_RANK_SUM_BELOW and np.unique(pooled).size == pooled.size
    return float(scipy.stats.mannwhitneyu(first, second, method="exact" if exact else "asymptotic").pvalue)


def anova_p(groups: Sequence[Array]) -> float | None:
    """One-way analysis of variance of the groups that have two values or more."""
    usable = [group for group in groups if group.size > 1]
    if len(usable) < 2 or not any(varies(group) for group in usable):
        return None
    return float(scipy.stats.f_oneway(*usable).pvalue)


def kruskal_wallis_p(groups: Sequence[Array]) -> float | None:
    usable = [group for group in groups if group.size > 1]
    if len(usable) < 2 or not varies(np.concatenate(usable)):
        return None
    return float(scipy.stats.kruskal(*usable).pvalue)


def bonferroni(p: float | None, comparisons: int) -> float | None:
    return None if p is None else min(1.0, p * comparisons)


def false_discovery_q(p_values: Sequence[float | None]) -> list[float | None]:
    """Benjamini and Hochberg's adjustment over the tests that could be made."""
    made = [p for p in p_values if p is not None]
    adjusted = iter(scipy.stats.false_discovery_control(made).tolist() if len(made) > 1 else made)
    return [None if p is None else next(adjusted) for p in p_values]


@dataclass(frozen=True)
class Paired:
    """``test`` names the test that gave ``p``."""

    normality_p: float | None
    test: str
    p: float | None


def paired_test(first: Array, second: Array) -> Paired:
    """A paired t-test if the differences look normal, otherwise Wilcoxon's signed-rank test (Chen 2019, chapter 6).

    The thesis names the rank-sum test, which ignores that the values come in pairs; this is its paired form.
    """
    differences = second - first
    if differences.size < 2 or not varies(differences, scale=np.abs(first).max()):
        return Paired(None, "", None)
    normality = kolmogorov_smirnov_p(differences)
    if normality is None or normality >= ALPHA:
        return Paired(normality, "paired t", float(scipy.stats.ttest_1samp(differences, 0.0).pvalue))
    changed = differences[differences != 0]
    # With ties scipy would try every permutation of a small sample, which takes seconds for each measure.
    exact = changed.size <= _MOST_EXACT_SIGNED_RANK and np.unique(np.abs(changed)).size == changed.size
    test = scipy.stats.wilcoxon(changed, method="exact" if exact else "asymptotic", correction=True)
    return Paired(normality, "signed-rank", float(test.pvalue))


def mean_squares(table: Array) -> tuple[float, float, float]:
    """Of a complete table of people by occasions: between people, between occasions, and the residual."""
    people, occasions = table.shape
    centred = table - table.mean()
    of_people = centred.mean(axis=1, keepdims=True)
    of_occasions = centred.mean(axis=0, keepdims=True)
    residuals = centred - of_people - of_occasions
    between_people = occasions * (of_people**2).sum() / (people - 1)
    between_occasions = people * (of_occasions**2).sum() / (occasions - 1)
    error = (residuals**2).sum() / ((people - 1) * (occasions - 1))
    return float(between_people), float(between_occasions), float(error)


def repeated_anova_p(table: Array) -> float | None:
    """One-way analysis of variance of people by conditions, with the Greenhouse-Geisser correction.

    Chen 2019 (chapter 3) uses the plain one-way analysis, which treats one person's conditions as independent.
    """
    people, conditions = table.shape
    if people < 2 or conditions < 2:
        return None
    residuals = table - table.mean(axis=0) - table.mean(axis=1, keepdims=True)
    if not varies(residuals, scale=np.abs(table).max()):
        return None
    _, between, error = mean_squares(table)
    residuals -= residuals.mean()
    covariance = residuals.T @ residuals
    freedom = np.trace(covariance) ** 2 / (covariance**2).sum()  # epsilon times (conditions - 1)
    return float(scipy.stats.f.sf(between / error, freedom, freedom * (people - 1)))

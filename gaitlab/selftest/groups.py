"""The group statistics and classifiers, which bring libraries of their own."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

from gaitlab.cohort.learning.crossvalidation import Sample, cross_validate, k_fold
from gaitlab.cohort.learning.methods import METHODS
from gaitlab.cohort.statistics.differences import rank_sum_p, t_test_p
from gaitlab.contract import Context
from gaitlab.selftest.check import Check, near


def checks() -> Iterator[Check]:
    yield Check("Group statistics", _statistics)
    yield Check("Classifiers", _classifiers)


def _statistics(_: Path) -> str:
    """For 1 to 5 against 6 to 10, t is 5 with 8 degrees of freedom, and 2 of the 252 rankings are as extreme."""
    low, high = np.arange(1.0, 6), np.arange(6.0, 11)
    by_means = near("t-test p", t_test_p(low, high), 0.001053, 1e-6)
    by_ranks = near("rank-sum p", rank_sum_p(low, high), 2 / 252, 1e-6)
    return f"{by_means}; {by_ranks}"


def _classifiers(_: Path) -> str:
    labels = np.arange(50) >= 30
    features = np.random.default_rng(0).standard_normal((len(labels), 3))
    features[labels] += 8  # SDs, so that the groups do not overlap
    sample = Sample(tuple(map(str, range(len(labels)))), features, labels)
    for method in METHODS.values():
        outcome = cross_validate(replace(method, bags=3).train, sample, k_fold(labels, folds=2), Context())
        near(f"{method.title}: AUC", outcome.auc.value, 1, 0.05)
    return f"all {len(METHODS)} part two groups that lie far apart"

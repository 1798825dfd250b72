"""Cross-validation by person. A sample has one row a person, so nobody can be on both sides of a split."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import scipy
from numpy.typing import NDArray

from gaitlab.cohort.statistics.association import Z_95
from gaitlab.cohort.statistics.differences import auc
from gaitlab.cohort.statistics.reliability import Estimate
from gaitlab.contract import Context
from gaitlab.model import Array, NotAvailable

Flags = NDArray[np.bool_]
# The people held out in turn. The rounds are repeats; within one, nobody is held out twice.
Rounds = list[list[NDArray[np.intp]]]
# (training features, training labels, seed, context) gives a fitted estimator.
Trainer = Callable[[Array, Flags, int, Context], Any]

FEWEST_PEOPLE = 5  # in each group
BOUNDARY = 0.5  # a higher score says "the group that is sought"
_NEAR_END = 1e-6  # an AUC this close to 0 or 1 has that end as its bound


@dataclass(frozen=True, eq=False)
class Sample:
    """``features`` is people by measures, NaN where missing. ``labels`` is true for the group that is sought."""

    people: tuple[str, ...]
    features: Array
    labels: Flags

    def __post_init__(self) -> None:
        if len(set(self.people)) != len(self.features):
            raise ValueError("a sample must have exactly one row for each person")


@dataclass(frozen=True, eq=False)
class Outcome:
    """Each person's score, from 0 to 1, from models that never saw them: rounds by people, NaN when not held out.

    Every figure is the mean over the rounds. Its interval is that of the number of people, which repeats do not raise.
    """

    labels: Flags
    scores: Array

    def _rounds(self) -> list[tuple[Array, Array]]:
        """For each round, the scores of the others and of those who are sought."""
        rounds = []
        for scores in self.scores:
            tested = np.isfinite(scores)
            rounds.append((scores[tested & ~self.labels], scores[tested & self.labels]))
        return rounds

    def _tested(self, group: bool) -> int:
        return int(np.count_nonzero(np.isfinite(self.scores).any(axis=0) & (self.labels == group)))

    @property
    def auc(self) -> Estimate:
        area = float(np.mean([auc(*groups) or 0.0 for groups in self._rounds()]))
        return auc_interval(area, self._tested(False), self._tested(True))

    @property
    def sensitivity(self) -> Estimate:
        return _share([np.mean(sought > BOUNDARY) for _, sought in self._rounds()], self._tested(True))

    @property
    def specificity(self) -> Estimate:
        return _share([np.mean(others <= BOUNDARY) for others, _ in self._rounds()], self._tested(False))

    @property
    def accuracy(self) -> Estimate:
        right = [np.mean(np.append(others <= BOUNDARY, sought > BOUNDARY)) for others, sought in self._rounds()]
        return _share(right, self._tested(False) + self._tested(True))

    @property
    def positive_predictive_value(self) -> float | None:
        flagged = self.scores > BOUNDARY
        return float(flagged[:, self.labels].sum() / flagged.sum()) if flagged.any() else None

    def roc(self) -> tuple[Array, Array]:
        """False and true positive rates: the rounds' curves, averaged vertically."""
        from sklearn.metrics import roc_curve

        grid = np.linspace(0, 1, 401)
        curves = []
        for scores in self.scores:
            tested = np.isfinite(scores)
            false_rates, true_rates, _ = roc_curve(self.labels[tested], scores[tested])
            curves.append(np.interp(grid, false_rates, true_rates))
        return np.append(0.0, grid), np.append(0.0, np.mean(curves, axis=0))


def auc_interval(area: float, others: int, sought: int) -> Estimate:
    """Newcombe's 2006 score interval on Hanley and McNeil's variance, which stays honest at an area of 1."""
    half = (others + sought) / 2 - 1

    def excess(true: float) -> float:
        shape = (1 - true) / (2 - true) + true / (1 + true)
        variance = true * (1 - true) * (1 + half * shape) / (others * sought)
        return abs(area - true) - Z_95 * math.sqrt(variance)

    # The search starts just off the area, which at 0 or 1 is a root itself.
    low = scipy.optimize.brentq(excess, 0, area - 1e-9) if area > _NEAR_END else 0.0
    high = scipy.optimize.brentq(excess, area + 1e-9, 1) if area < 1 - _NEAR_END else 1.0
    return Estimate(area, float(low), float(high))


def _share(rounds: Sequence[Any], people: int) -> Estimate:
    """Wilson's interval, written out because the mean of the rounds is not a whole number of people."""
    share = float(np.mean(rounds))
    weight = Z_95**2 / people
    reach = math.sqrt(weight * share * (1 - share) + weight**2 / 4)
    low = (share + weight / 2 - reach) / (1 + weight)
    high = (share + weight / 2 + reach) / (1 + weight)
    return Estimate(share, max(0.0, low), min(1.0, high))


def leave_one_out(labels: Flags) -> Rounds:
    return [[np.array([person]) for person in range(labels.size)]]


def k_fold(labels: Flags, repeats: int = 1, folds: int = 10, seed: int = 0) -> Rounds:
    """Stratified folds; fewer than asked for if a group has fewer people."""
    from sklearn.model_selection import StratifiedKFold

    folds = min(folds, smaller_group(labels))
    rounds = []
    for repeat in range(repeats):
        splitter = StratifiedKFold(folds, shuffle=True, random_state=seed + repeat)
        rounds.append([held_out for _, held_out in splitter.split(labels, labels)])
    return rounds


def random_tenths(labels: Flags, repeats: int = 100) -> Rounds:
    """A tenth of each group, and at least one person, drawn afresh for each round."""
    random = np.random.default_rng(0)
    groups = np.flatnonzero(labels), np.flatnonzero(~labels)
    rounds = []
    for _ in range(repeats):
        tenths = [random.choice(group, max(1, round(group.size / 10)), replace=False) for group in groups]
        rounds.append([np.concatenate(tenths)])
    return rounds


def smaller_group(labels: Flags) -> int:
    return int(min(labels.sum(), (~labels).sum()))


def require_enough(labels: Flags, needed: int = FEWEST_PEOPLE) -> None:
    fewest = smaller_group(labels)
    if fewest < needed:
        raise NotAvailable(f"needs {needed} people with measures in each group, and one group has {fewest}")


def score(estimator: Any, features: Array) -> Array:
    """From 0 to 1; above 0.5 is the group that is sought."""
    if hasattr(estimator, "predict_proba"):
        return estimator.predict_proba(features)[:, 1]
    return scipy.special.expit(estimator.decision_function(features))


def cross_validate(train: Trainer, sample: Sample, rounds: Rounds, context: Context) -> Outcome:
    """Train afresh for each split. The trainer is never handed the people who are held out."""
    from sklearn import config_context

    scores = np.full((len(rounds), sample.labels.size), np.nan)
    splits = []
    for number, folds in enumerate(rounds):
        splits += [(number, held_out) for held_out in folds]
    with config_context(skip_parameter_validation=True):
        for seed, (number, held_out) in enumerate(splits):
            context.progress(seed / len(splits))
            training = np.setdiff1d(np.arange(sample.labels.size), held_out)
            require_enough(sample.labels[training], FEWEST_PEOPLE - 1)
            estimator = train(sample.features[training], sample.labels[training], seed, context.quiet())
            scores[number, held_out] = score(estimator, sample.features[held_out])
    return Outcome(sample.labels, scores)

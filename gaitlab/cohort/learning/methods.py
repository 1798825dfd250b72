"""The classifiers that can be chosen, each with the cross-validation that its paper uses."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from gaitlab.cohort.learning.crossvalidation import (
    Flags,
    Outcome,
    Rounds,
    Sample,
    cross_validate,
    k_fold,
    leave_one_out,
    random_tenths,
    require_enough,
    smaller_group,
)
from gaitlab.contract import Context
from gaitlab.model import Array, NotAvailable

# Our choice. Peng et al. train 1,000 classifiers for each fold, which for all their comparisons would take hours.
BAGS = 25
# Raised when a classifier changes, so that the scores kept from the old one are not reused.
VERSION = 1


@dataclass(frozen=True)
class Scheme:
    title: str
    rounds: Callable[[Sample], Rounds]


LEAVE_ONE_OUT = Scheme("leave-one-out", lambda sample: leave_one_out(sample.labels))
TEN_FOLD = Scheme("10-fold", lambda sample: k_fold(sample.labels))
REPEATED_TEN_FOLD = Scheme("10-fold, 5 times", lambda sample: k_fold(sample.labels, repeats=5))
NESTED = replace(REPEATED_TEN_FOLD, title="nested 10-fold, 5 times")
RANDOM_TENTHS = Scheme("80/10/10, 100 times", lambda sample: random_tenths(sample.labels))


def holding_out(title: str, chosen: Callable[[str], bool]) -> Scheme:
    """One split: the people chosen by name are tested, and the rest train."""
    return Scheme(title, lambda sample: [[np.flatnonzero([chosen(person) for person in sample.people])]])


@dataclass(frozen=True)
class Method:
    """The id is a paper's name, a hyphen and its classifier's, or a plain name for one of our own."""

    id: str
    title: str
    scheme: Scheme
    bags: int = BAGS

    @property
    def paper(self) -> str:
        return self.id.partition("-")[0]

    @property
    def kind(self) -> str:
        """Which of its paper's classifiers it is."""
        return self.id.partition("-")[2]

    def train(self, features: Array, labels: Flags, seed: int, context: Context) -> Any:
        from gaitlab.cohort.learning import combined, published_methods

        if self.id == "combined":
            return combined.train(features, labels, seed, context)

        trainers: Mapping[str, Callable[..., Any]] = {
            "logistic": published_methods.plain,
            "wu": published_methods.wu,
            "ren": published_methods.ren,
            "su": published_methods.su,
            "peng": partial(published_methods.peng, bags=self.bags),
        }
        return trainers[self.paper](self.kind, features, labels, seed, context)

    def rounds(self, sample: Sample) -> Rounds:
        """Raises NotAvailable if a group is too small."""
        require_enough(sample.labels)
        rounds = self.scheme.rounds(sample)
        if not all(smaller_group(sample.labels[np.concatenate(folds)]) for folds in rounds):
            raise NotAvailable("needs people of both groups among those who are tested")
        return rounds

    def validate(self, sample: Sample, context: Context) -> Outcome:
        return cross_validate(self.train, sample, self.rounds(sample), context)


METHODS: Mapping[str, Method] = {
    method.id: method
    for method in (
        Method("logistic", "Logistic regression", REPEATED_TEN_FOLD),
        Method("combined", "Combined model (GaitLab)", NESTED),
        Method("wu-lda", "Linear discriminant (Wu)", LEAVE_ONE_OUT),
        Method("wu-lssvm", "LS-SVM (Wu)", LEAVE_ONE_OUT),
        Method("ren-forest", "Random forest (Ren)", REPEATED_TEN_FOLD),
        Method("ren-logistic", "Logistic (Ren)", REPEATED_TEN_FOLD),
        Method("ren-mlp", "MLP (Ren)", REPEATED_TEN_FOLD),
        Method("ren-bayes", "Naive Bayes (Ren)", REPEATED_TEN_FOLD),
        Method("ren-svm", "SVM (Ren)", REPEATED_TEN_FOLD),
        Method("su-mlp", "MLP (Su)", RANDOM_TENTHS),
        Method("peng-logistic", "Bagged logistic (Peng)", TEN_FOLD),
        Method("peng-mlp", "Bagged MLP (Peng)", TEN_FOLD),
        Method("peng-tree", "Bagged tree (Peng)", TEN_FOLD),
        Method("peng-svm", "Bagged SVM (Peng)", TEN_FOLD),
        Method("peng-knn", "Bagged k-NN (Peng)", TEN_FOLD),
    )
}


def of_paper(paper: str) -> tuple[Method, ...]:
    return tuple(method for method in METHODS.values() if method.paper == paper)

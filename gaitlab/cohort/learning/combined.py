"""GaitLab's own classifier, for many measures of few people.

Every measure is turned into a normal score, so that skew, units and wild values do not matter. The score is the mean
of two unlike learners: a logistic regression with a ridge penalty, which an inner cross-validation sets, and extremely
randomised trees. All of it, the quantiles and the penalty too, is learnt from the training people alone.
"""

from dataclasses import dataclass

import numpy as np
from sklearn.ensemble import ExtraTreesClassifier
from sklearn.linear_model import LogisticRegression
from sklearn.metrics import log_loss

from gaitlab.cohort.learning.crossvalidation import Flags, k_fold
from gaitlab.contract import Context
from gaitlab.model import Array
from gaitlab.toolkit.classifiers import normal_scores

# These settings are our choice.
_QUANTILES = 25
_INVERSE_PENALTIES = (0.003, 0.01, 0.03, 0.1, 0.3, 1.0)
_INNER_FOLDS = 5
_TREES = 200


@dataclass(frozen=True, eq=False)
class Combined:
    knots: Array
    ridge: LogisticRegression
    trees: ExtraTreesClassifier

    def predict_proba(self, features: Array) -> Array:
        scores = normal_scores(features, self.knots)
        return (self.ridge.predict_proba(scores) + self.trees.predict_proba(scores)) / 2


def train(features: Array, labels: Flags, seed: int, context: Context) -> Combined:
    levels = (np.arange(_QUANTILES) + 0.5) / _QUANTILES
    known = (column[np.isfinite(column)] for column in features.T)
    knots = np.array([np.quantile(column if column.size else [0.0], levels) for column in known])
    scores = normal_scores(features, knots)
    ridge = _ridge(_best_penalty(scores, labels, seed, context)).fit(scores, labels)
    trees = ExtraTreesClassifier(_TREES, min_samples_leaf=2, class_weight="balanced", random_state=seed)
    return Combined(knots, ridge, trees.fit(scores, labels))


def _ridge(inverse_penalty: float) -> LogisticRegression:
    return LogisticRegression(C=inverse_penalty, class_weight="balanced", max_iter=1000)


def _best_penalty(scores: Array, labels: Flags, seed: int, context: Context) -> float:
    predicted = np.empty((len(_INVERSE_PENALTIES), labels.size))
    for held_out in k_fold(labels, folds=_INNER_FOLDS, seed=seed)[0]:
        context.check()
        training = np.setdiff1d(np.arange(labels.size), held_out)
        for row, value in zip(predicted, _INVERSE_PENALTIES, strict=True):
            ridge = _ridge(value).fit(scores[training], labels[training])
            row[held_out] = ridge.predict_proba(scores[held_out])[:, 1]
    weights = np.where(labels, 1 / labels.sum(), 1 / (~labels).sum())  # the two groups count equally
    losses = [log_loss(labels, row, sample_weight=weights) for row in predicted]
    return _INVERSE_PENALTIES[int(np.argmin(losses))]

"""A trained classifier as the plain steps that ``toolkit.classifiers.apply`` takes."""

from typing import Any

import numpy as np
from imblearn.over_sampling import SMOTE
from imblearn.pipeline import Pipeline
from sklearn.decomposition import PCA
from sklearn.impute import SimpleImputer
from sklearn.linear_model import LogisticRegression
from sklearn.neural_network import MLPClassifier
from sklearn.preprocessing import StandardScaler
from sklearn.tree import ExtraTreeClassifier

from gaitlab.cohort.learning.combined import Combined
from gaitlab.cohort.learning.lssvm import LeastSquaresSVM
from gaitlab.cohort.learning.published_methods import SubsampleVote
from gaitlab.toolkit.classifiers import Step


def steps_of(model: Any) -> list[Step]:
    """Raises TypeError for a kind of classifier that has no plain form."""
    match model:
        case Pipeline():
            steps = []
            for _, part in model.steps:
                steps += steps_of(part)
            return steps
        case SMOTE():
            return []
        case SimpleImputer():
            return [_step("fill", values=model.statistics_)]
        case StandardScaler():
            return [_step("scale", mean=model.mean_, sd=model.scale_)]
        case PCA():
            return [_step("project", mean=model.mean_, axes=model.components_)]
        case LogisticRegression():
            return [_step("logistic", weights=model.coef_[0], bias=model.intercept_[0])]
        case LeastSquaresSVM():
            return [_step("quadratic", vectors=model.vectors_, weights=model.weights_, bias=model.bias_)]
        case MLPClassifier(activation="tanh", n_layers_=3):
            hidden, last = model.coefs_
            hidden_biases, bias = model.intercepts_
            return [
                _step("network", hidden_weights=hidden, hidden_biases=hidden_biases, weights=last[:, 0], bias=bias[0])
            ]
        case ExtraTreeClassifier():
            tree = model.tree_
            is_leaf = tree.children_left < 0
            value = np.where(is_leaf, tree.value[:, 0, 1], tree.threshold).round(6)
            measure = tree.feature.clip(0)
            return [_step("tree", left=tree.children_left, right=tree.children_right, measure=measure, value=value)]
        case SubsampleVote():
            return [_together("vote", model.members_)]
        case Combined():
            members = [steps_of(model.ridge), [_together("mean", model.trees.estimators_)]]
            return [_step("normal_scores", knots=model.knots), {"kind": "mean", "members": members}]
    raise TypeError(f"a {type(model).__name__} cannot be stored as JSON")


def _step(kind: str, **numbers: Any) -> Step:
    return {"kind": kind, **{name: np.asarray(value).tolist() for name, value in numbers.items()}}


def _together(kind: str, members: list[Any]) -> Step:
    return {"kind": kind, "members": [steps_of(member) for member in members]}

"""The papers' classifiers. Each function trains one on the people that it is handed, and on nobody else.

A missing value is filled with the training people's median. Where a paper gives no setting, the library's default or
that of the program it used (WEKA, for Ren et al.) is taken; none was tuned.
"""

import warnings
from collections.abc import Callable, Mapping
from typing import Any, Self

import numpy as np
from imblearn.over_sampling import SMOTE
from imblearn.pipeline import make_pipeline
from sklearn.base import BaseEstimator, ClassifierMixin
from sklearn.decomposition import PCA
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.ensemble import RandomForestClassifier
from sklearn.exceptions import ConvergenceWarning
from sklearn.impute import SimpleImputer
from sklearn.linear_model import LogisticRegression
from sklearn.naive_bayes import GaussianNB
from sklearn.neighbors import KNeighborsClassifier
from sklearn.neural_network import MLPClassifier
from sklearn.preprocessing import StandardScaler
from sklearn.svm import SVC
from sklearn.tree import DecisionTreeClassifier

from gaitlab.cohort.learning.crossvalidation import Flags, smaller_group
from gaitlab.cohort.learning.lssvm import LeastSquaresSVM
from gaitlab.cohort.statistics.subsampling import RANK_SUM_SIZE
from gaitlab.contract import Context
from gaitlab.model import Array

# The networks are stopped after a set number of steps on purpose. A filter for one call would not be thread-safe.
warnings.filterwarnings("ignore", category=ConvergenceWarning, module=r"sklearn\.neural_network")


def _network(units: int, seed: int, steps: int) -> MLPClassifier:
    return MLPClassifier((units,), "tanh", solver="lbfgs", alpha=1.0, max_iter=steps, tol=1e-3, random_state=seed)


_REN: Mapping[str, Callable[[int], Any]] = {
    "bayes": lambda seed: GaussianNB(),
    "svm": lambda seed: SVC(kernel="linear"),
    "forest": lambda seed: RandomForestClassifier(random_state=seed),
    "mlp": lambda seed: _network(3, seed, 200),
    "logistic": lambda seed: LogisticRegression(max_iter=1000),
}
_PENG: Mapping[str, Callable[[int], Any]] = {
    "logistic": lambda seed: LogisticRegression(solver="newton-cholesky"),
    "mlp": lambda seed: _network(5, seed, 15),
    "tree": lambda seed: DecisionTreeClassifier(random_state=seed),
    "svm": lambda seed: SVC(),
    "knn": lambda seed: KNeighborsClassifier(algorithm="kd_tree"),
}


def _fill() -> SimpleImputer:
    return SimpleImputer(strategy="median", keep_empty_features=True)


def plain(kind: str, features: Array, labels: Flags, seed: int, context: Context) -> Any:
    """Logistic regression on standardised measures, with the groups weighed equally: the yardstick for the others."""
    classifier = LogisticRegression(max_iter=1000, class_weight="balanced")
    return make_pipeline(_fill(), StandardScaler(), classifier).fit(features, labels)


def wu(kind: str, features: Array, labels: Flags, seed: int, context: Context) -> Any:
    """Wu and Krishnan 2010: linear discriminant analysis or the LS-SVM, on unscaled measures."""
    classifier = LinearDiscriminantAnalysis() if kind == "lda" else LeastSquaresSVM()
    return make_pipeline(_fill(), classifier).fit(features, labels)


def ren(kind: str, features: Array, labels: Flags, seed: int, context: Context) -> Any:
    """Ren et al. 2017: SMOTE, principal components up to 95% of the variance, then one of five classifiers."""
    smote = SMOTE(k_neighbors=min(5, smaller_group(labels) - 1), random_state=seed)
    components = PCA(0.95, svd_solver="full")
    steps = _fill(), StandardScaler(), smote, components, _REN[kind](seed)
    return make_pipeline(*steps).fit(features, labels)


def su(kind: str, features: Array, labels: Flags, seed: int, context: Context) -> Any:
    """Su et al. 2015: a network trained by back-propagation, stopped early on a ninth of the training people."""
    network = MLPClassifier(
        (10,),
        "tanh",
        learning_rate_init=0.05,
        early_stopping=True,
        validation_fraction=max(1 / 9, 2.5 / labels.size),  # at least three people, so that both groups are there
        random_state=seed,
    )
    return make_pipeline(_fill(), StandardScaler(), network).fit(features, labels)


def peng(kind: str, features: Array, labels: Flags, seed: int, context: Context, *, bags: int) -> Any:
    """Peng et al. 2021: many classifiers, each trained on a small subsample, vote."""
    vote = SubsampleVote(kind, bags, seed, context.check)
    return make_pipeline(_fill(), StandardScaler(), vote).fit(features, labels)


class SubsampleVote(ClassifierMixin, BaseEstimator):
    """The score is the share of the votes.

    The paper does not give the size of a subsample. It is 11 of each group, as in its rank-sum tests.
    """

    def __init__(self, kind: str, bags: int, seed: int, check: Callable[[], None]) -> None:
        self.kind = kind
        self.bags = bags
        self.seed = seed
        self.check = check

    def fit(self, features: Array, labels: Flags) -> Self:
        random = np.random.default_rng(self.seed)
        groups = np.flatnonzero(labels), np.flatnonzero(~labels)
        size = min(RANK_SUM_SIZE, smaller_group(labels) - 1)
        self.classes_ = np.array([False, True])
        self.members_ = []
        for bag in range(self.bags):
            self.check()
            drawn = np.concatenate([random.choice(group, size, replace=False) for group in groups])
            self.members_.append(_PENG[self.kind](bag).fit(features[drawn], labels[drawn]))
        return self

    def predict_proba(self, features: Array) -> Array:
        share = np.mean([member.predict(features) for member in self.members_], axis=0)
        return np.column_stack([1 - share, share])

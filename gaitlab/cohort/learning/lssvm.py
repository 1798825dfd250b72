"""The least-squares support vector machine of Suykens and Vandewalle 1999, which scikit-learn lacks."""

from typing import Self

import numpy as np
from sklearn.base import BaseEstimator, ClassifierMixin

from gaitlab.cohort.learning.crossvalidation import Flags
from gaitlab.model import Array
from gaitlab.toolkit.classifiers import quadratic_kernel


class LeastSquaresSVM(ClassifierMixin, BaseEstimator):
    """With the kernel (x.y + 1)^2 of Wu and Krishnan 2010.

    ``gamma`` weighs the errors against the margin. The paper does not give its value; 1 is the neutral one.
    """

    def __init__(self, gamma: float = 1.0) -> None:
        self.gamma = gamma

    def fit(self, features: Array, labels: Flags) -> Self:
        count = len(features)
        system = np.ones((count + 1, count + 1))
        system[0, 0] = 0.0
        system[1:, 1:] = quadratic_kernel(features, features) + np.eye(count) / self.gamma
        targets = np.append(0.0, np.where(labels, 1.0, -1.0))
        try:
            solution = np.linalg.solve(system, targets)
        except np.linalg.LinAlgError:  # unscaled measures can be so large that 1 / gamma is lost in rounding
            solution = np.linalg.lstsq(system, targets)[0]
        self.classes_ = np.array([False, True])
        self.vectors_ = features
        self.bias_ = float(solution[0])
        self.weights_ = solution[1:]
        return self

    def decision_function(self, features: Array) -> Array:
        return quadratic_kernel(features, self.vectors_) @ self.weights_ + self.bias_

    def predict(self, features: Array) -> Flags:
        return self.decision_function(features) > 0

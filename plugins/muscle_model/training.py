"""The network and the linear model, each judged only on data that it never saw (Chen 2019, section 7.2.3).

The thesis holds out one tenth of the samples. Neighbouring samples are nearly alike, so here the tenths are whole
trials or contiguous blocks; and each takes its turn, so that the answer does not hang on which one was held out.
"""

from dataclasses import dataclass

import numpy as np

from gaitlab.api import Array, Context

FOLDS = 10
LEAST_TRIALS = 5  # with fewer, holding out two whole trials leaves too little to train on
# Training rows this close to a held-out block are dropped, since the filters smear each sample over its neighbours.
_GUARD_ROWS = 5
_MOST_EPOCHS = 300
_PATIENCE = 25  # epochs without a better validation error, after which training stops
_ROWS_AN_EPOCH = 2000  # so that an epoch takes no longer on a long recording
_NO_SPREAD = 1e-6  # an input with a smaller SD is left unscaled
_RIDGES = (1e-4, 1e-3, 1e-2, 0.1, 1.0, 10.0)


@dataclass(frozen=True, eq=False)
class Fold:
    """Row numbers. The validation rows choose when to stop training; the test rows are only predicted."""

    training: np.ndarray
    validation: np.ndarray
    test: np.ndarray


def split(trial: np.ndarray) -> tuple[list[Fold], bool]:
    """The folds, and whether they are made of whole trials."""
    numbers, group = np.unique(trial, return_inverse=True)
    by_trial = len(numbers) >= LEAST_TRIALS
    count = min(len(numbers), FOLDS) if by_trial else FOLDS
    group = group % count if by_trial else np.arange(len(trial)) * count // len(trial)
    folds = []
    for number in range(count):
        test = group == number
        held_back = group == (number + 1) % count
        training = ~_with_guard(test | held_back)
        validation = held_back & ~_with_guard(test)
        folds.append(Fold(np.flatnonzero(training), np.flatnonzero(validation), np.flatnonzero(test)))
    return folds, by_trial


def network_prediction(x: Array, y: Array, fold: Fold, units: int, seed: int, context: Context) -> Array:
    """The test rows as predicted at the epoch that did best on the validation rows."""
    from sklearn.neural_network import MLPRegressor

    x = _standardised(x, fold)
    centre = y[fold.training].mean(axis=0)
    scale = max(float(y[fold.training].std()), 1e-9)
    target = (y - centre) / scale
    random = np.random.RandomState([seed, int(fold.test[0])])
    network = MLPRegressor(
        hidden_layer_sizes=(units,), activation="tanh", alpha=0.1, learning_rate_init=0.02, random_state=random
    )

    def predicted(rows: np.ndarray) -> Array:
        return network.predict(x[rows]).reshape(len(rows), -1)

    best_error, best_epoch = np.inf, 0
    best = np.zeros((len(fold.test), y.shape[1]))
    for epoch in range(_MOST_EPOCHS):
        context.check()
        rows = random.permutation(fold.training)[:_ROWS_AN_EPOCH]
        network.partial_fit(x[rows], target[rows] if y.shape[1] > 1 else target[rows, 0])
        error = np.mean((predicted(fold.validation) - target[fold.validation]) ** 2)
        if error < best_error:
            best_error, best_epoch = error, epoch
            best = predicted(fold.test)
        elif epoch - best_epoch >= _PATIENCE:
            break
    return np.clip(centre + scale * best, 0.0, 1.0)


def linear_prediction(x: Array, y: Array, fold: Fold) -> Array:
    """The test rows by ridge regression, with the penalty that did best on the validation rows."""
    x = _standardised(x, fold)
    centre = y[fold.training].mean(axis=0)
    known = x[fold.training]
    gram = known.T @ known / len(known)
    cross = known.T @ (y[fold.training] - centre) / len(known)
    fits = [np.linalg.solve(gram + ridge * np.eye(len(gram)), cross) for ridge in _RIDGES]
    weights = min(fits, key=lambda fit: np.mean((centre + x[fold.validation] @ fit - y[fold.validation]) ** 2))
    return np.clip(centre + x[fold.test] @ weights, 0.0, 1.0)


def _with_guard(rows: np.ndarray) -> np.ndarray:
    return np.convolve(rows, np.ones(2 * _GUARD_ROWS + 1), "same") > 0


def _standardised(x: Array, fold: Fold) -> Array:
    spread = x[fold.training].std(axis=0)
    return (x - x[fold.training].mean(axis=0)) / np.where(spread > _NO_SPREAD, spread, 1.0)

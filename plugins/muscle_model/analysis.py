"""How well the movement predicts each muscle, on held-out data."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from gaitlab.api import (
    Array,
    Context,
    Message,
    NotAvailable,
    Result,
    Series,
    Table,
    Term,
    Trial,
    muscles,
    parameter,
)

from . import training
from .quantities import DURATION, SCORES
from .samples import RATE_HZ, Samples, gather

_LEAST_S = 2.0  # our choice: ten blocks of 0.2 s, each longer than the rows dropped beside it
_AMPLE_S = 30.0  # what the thesis had of each person
_SHOWN_S = 10.0
_NO_SPREAD = 1e-12


@dataclass(frozen=True)
class Parameters:
    hidden_units: int = parameter(14, "Hidden units", "The size of the one hidden layer.", minimum=1, maximum=200)
    lowpass_hz: float = parameter(
        50.0,
        "Envelope low-pass",
        "Lower gives a smoother, more predictable envelope.",
        unit="Hz",
        minimum=2,
        maximum=50,
    )
    seed: int = parameter(
        0, "Seed", "The same seed gives the same network.", minimum=0, maximum=2**31 - 1, incidental=True
    )


def run(trials: Sequence[Trial], parameters: Parameters, context: Context) -> Result:
    moving = [trial for trial in trials if not trial.setup.conditions.maximal_contraction]
    if not moving:
        raise NotAvailable(Message("research.only_maximal"))
    samples = gather(moving, muscles.EmgSettings(lowpass_hz=parameters.lowpass_hz), context)
    duration_s = len(samples.inputs) / RATE_HZ
    folds, by_trial = _folds(samples, duration_s)
    network, linear, constant = _held_out_predictions(samples, folds, parameters, context)

    steady = Message("research.steady_prediction")
    measured = samples.outputs
    errors = [_rms_errors(predicted, measured) for predicted in (network, linear, constant)]
    network_error, linear_error, constant_error = errors
    # A row for each muscle, and a column for each of SCORES.
    scores = np.column_stack(
        [network_error, _correlations(network, measured), linear_error, _correlations(linear, measured)]
    )
    measures = [quantity.of(mean, reason=steady) for quantity, mean in zip(SCORES, scores.mean(axis=0), strict=True)]
    measures.append(DURATION.of(duration_s))
    for muscle, row in zip(samples.muscles, scores, strict=True):
        for quantity, score in zip(SCORES, row, strict=True):
            measures.append(muscle.quantity(quantity).of(score, muscle.side, steady))
    warnings = (*samples.warnings, *_cautions(samples, errors, duration_s))
    score_table = _score_table(samples, np.column_stack([scores, constant_error]))
    tables = (score_table, _design_table(samples, len(folds), by_trial))
    return Result(tuple(measures), _curves(samples, network, linear), tables, warnings=warnings)


def _folds(samples: Samples, duration_s: float) -> tuple[list[training.Fold], bool]:
    if duration_s >= _LEAST_S:
        folds, by_trial = training.split(samples.trial)
        if all(len(fold.training) and len(fold.validation) for fold in folds):
            return folds, by_trial
    raise NotAvailable(Message("research.too_little", duration_s=duration_s, needed_s=_LEAST_S))


def _held_out_predictions(
    samples: Samples, folds: Sequence[training.Fold], parameters: Parameters, context: Context
) -> tuple[Array, Array, Array]:
    """Every row as the network, the linear model and the plain average predict it without having seen it."""
    x, y = samples.inputs, samples.outputs

    def by_network(fold: training.Fold) -> Array:
        return training.network_prediction(x, y, fold, parameters.hidden_units, parameters.seed, context)

    network, linear, constant = np.empty_like(y), np.empty_like(y), np.empty_like(y)
    for fold, prediction in zip(folds, context.map(by_network, folds), strict=True):
        network[fold.test] = prediction
        linear[fold.test] = training.linear_prediction(x, y, fold)
        constant[fold.test] = y[fold.training].mean(axis=0)
    return network, linear, constant


def _rms_errors(predicted: Array, measured: Array) -> Array:
    return np.sqrt(np.mean((predicted - measured) ** 2, axis=0))


def _correlations(predicted: Array, measured: Array) -> Array:
    spread = predicted.std(axis=0) * measured.std(axis=0)
    covariance = np.mean((predicted - predicted.mean(axis=0)) * (measured - measured.mean(axis=0)), axis=0)
    return covariance / np.where(spread > _NO_SPREAD, spread, np.nan)


def _cautions(samples: Samples, errors: list[Array], duration_s: float) -> list[str]:
    network, linear, constant = errors
    cautions: list[str] = []
    if duration_s < _AMPLE_S:
        cautions.append(Message("research.little_data", duration_s=duration_s, ample_s=_AMPLE_S))
    unpredicted = [samples.muscles[column].label for column in np.flatnonzero(network >= constant)]
    if unpredicted:
        cautions.append(Message("research.unpredicted", muscles=unpredicted))
    if network.mean() >= linear.mean():
        cautions.append(Message("research.linear_as_good"))
    return cautions


def _curves(samples: Samples, network: Array, linear: Array) -> tuple[Series, ...]:
    shown = min(len(network), round(_SHOWN_S * RATE_HZ))
    times_s = np.arange(shown) / RATE_HZ
    x_label = "Time in the joined trials (s)"
    curves = []
    for column, muscle in enumerate(samples.muscles):
        for kind, values in (("measured", samples.outputs), ("network", network), ("linear", linear)):
            key = muscle.own_key(kind)
            label = Message("research.curve_of", muscle_label=muscle.label, kind=Term(kind))
            curves.append(Series(key, label, times_s, values[:shown, column], x_label, side=muscle.side))
    return tuple(curves)


def _score_table(samples: Samples, scores: Array) -> Table:
    rows = []
    for muscle, row in zip(samples.muscles, scores, strict=True):
        cells = [round(float(score), 3) if np.isfinite(score) else None for score in row]
        rows.append((muscle.label, *cells))
    columns = ("Muscle", *(quantity.label for quantity in SCORES), "RMS error of guessing the average")
    return Table("scores", "Held-out error of each muscle", columns, tuple(rows))


def _design_table(samples: Samples, folds: int, by_trial: bool) -> Table:
    parts = Message("research.trial_folds" if by_trial else "research.block_folds", folds=folds)
    inputs = Message("research.input_count", inputs=len(samples.input_names))
    rows = ((Message("research.held_out"), parts), (inputs, Message("research.inputs", names=samples.input_names)))
    return Table("design", "How the model was trained", ("Item", "Value"), rows)

"""How well the movement predicts each muscle, on held-out data."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from gaitlab.api import (
    Array,
    Context,
    MeasureKind,
    NotAvailable,
    Quantity,
    Result,
    Series,
    Table,
    Trial,
    Worse,
    muscles,
    parameter,
)

from . import training
from .samples import RATE_HZ, Samples, gather

_LEAST_S, _AMPLE_S, _SHOWN_S = 2.0, 30.0, 10.0

# The scores judge the model, not the person, so neither direction is worse.
RMS = Quantity(
    "rms_error",
    "Network RMS error",
    "",
    "How far the network's prediction lies from the measured envelope on data that it never saw. The envelope runs "
    "from 0 to 1, and lower is better.",
    decimals=3,
    worse=Worse.NONE,
)
CORRELATION = Quantity(
    "correlation",
    "Network correlation",
    "",
    "How well the network's prediction rises and falls with the measured envelope on data that it never saw; 1 is "
    "perfect.",
    worse=Worse.NONE,
)
LINEAR_RMS = Quantity(
    "linear_rms_error",
    "Linear RMS error",
    "",
    "The same error for a plain linear model. The network adds something only where its error is lower.",
    decimals=3,
    worse=Worse.NONE,
)
LINEAR_CORRELATION = Quantity(
    "linear_correlation", "Linear correlation", "", "The same correlation for a linear model.", worse=Worse.NONE
)
DURATION = Quantity(
    "data_duration",
    "Data used",
    "s",
    "For how long the EMG and the movement were both known.",
    decimals=1,
    worse=Worse.NONE,
    kind=MeasureKind.DURATION,
)
SCORES = (RMS, CORRELATION, LINEAR_RMS, LINEAR_CORRELATION)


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
    seed: int = parameter(0, "Seed", "The same seed gives the same network.", minimum=0, maximum=2**31 - 1)


def run(trials: Sequence[Trial], parameters: Parameters, context: Context) -> Result:
    moving = [trial for trial in trials if not trial.setup.conditions.maximal_contraction]
    if not moving:
        raise NotAvailable("needs a movement trial, not only a maximal contraction")
    samples = gather(moving, muscles.EmgSettings(lowpass_hz=parameters.lowpass_hz), context)
    x, y = samples.inputs, samples.outputs
    duration_s = len(x) / RATE_HZ
    folds, by_trial = training.split(samples.trial) if duration_s >= _LEAST_S else ([], False)
    if not folds or not all(len(fold.training) and len(fold.validation) for fold in folds):
        raise NotAvailable(
            f"there is too little data: {duration_s:.1f} s with both EMG and joint angles, where at least "
            f"{_LEAST_S:g} s in usable stretches are needed; analyse more trials together"
        )
    predictions = context.map(
        lambda fold: training.network_prediction(x, y, fold, parameters.hidden_units, parameters.seed, context), folds
    )
    network, linear, constant = np.empty_like(y), np.empty_like(y), np.empty_like(y)
    for fold, prediction in zip(folds, predictions, strict=True):
        network[fold.test], linear[fold.test] = prediction, training.linear_prediction(x, y, fold)
        constant[fold.test] = y[fold.training].mean(axis=0)
    errors = [np.sqrt(np.mean((prediction - y) ** 2, axis=0)) for prediction in (network, linear, constant)]
    scores = np.column_stack([errors[0], _correlations(network, y), errors[1], _correlations(linear, y), errors[2]])

    steady = "the prediction does not vary"
    measures = [quantity.of(mean, reason=steady) for quantity, mean in zip(SCORES, scores.mean(axis=0), strict=False)]
    measures.append(DURATION.of(duration_s))
    for muscle, row in zip(samples.muscles, scores, strict=True):
        measures += [muscle.quantity(q).of(value, muscle.side, steady) for q, value in zip(SCORES, row, strict=False)]
    warnings = [*samples.warnings, *_cautions(samples, errors, duration_s)]
    tables = (_score_table(samples, scores), _design_table(samples, len(folds), by_trial))
    return Result(tuple(measures), _curves(samples, network, linear), tables, warnings=tuple(warnings))


def _correlations(predicted: Array, measured: Array) -> Array:
    spread = predicted.std(axis=0) * measured.std(axis=0)
    covariance = np.mean((predicted - predicted.mean(axis=0)) * (measured - measured.mean(axis=0)), axis=0)
    return covariance / np.where(spread > 1e-12, spread, np.nan)


def _cautions(samples: Samples, errors: list[Array], duration_s: float) -> list[str]:
    network, linear, constant = errors
    cautions = []
    if duration_s < _AMPLE_S:
        cautions.append(
            f"There are only {duration_s:.1f} s of data, so these figures are rough and change with the seed. "
            f"Analyse at least {_AMPLE_S:g} s of trials together."
        )
    if unpredicted := [m.label for m, failed in zip(samples.muscles, network >= constant, strict=True) if failed]:
        cautions.append(f"{', '.join(unpredicted)}: the network does no better than guessing the muscle's average.")
    if network.mean() >= linear.mean():
        cautions.append("On average the network does no better than the linear model on these data.")
    return cautions


def _curves(samples: Samples, network: Array, linear: Array) -> tuple[Series, ...]:
    shown = min(len(network), round(_SHOWN_S * RATE_HZ))
    times_s, x_label = np.arange(shown) / RATE_HZ, "Time in the joined trials (s)"
    return tuple(
        Series(f"{kind}_{m.key}", f"{m.label}, {kind}", times_s, values[:shown, column], x_label, side=m.side)
        for column, m in enumerate(samples.muscles)
        for kind, values in (("measured", samples.outputs), ("network", network), ("linear", linear))
    )


def _score_table(samples: Samples, scores: Array) -> Table:
    rows = tuple(
        (muscle.label, *(round(float(value), 3) if np.isfinite(value) else None for value in row))
        for muscle, row in zip(samples.muscles, scores, strict=True)
    )
    columns = ("Muscle", *(quantity.label for quantity in SCORES), "RMS error of guessing the average")
    return Table("scores", "Held-out error of each muscle", columns, rows)


def _design_table(samples: Samples, folds: int, by_trial: bool) -> Table:
    rows = (
        ("Held out in turn", f"{folds} {'groups of whole trials' if by_trial else 'contiguous blocks'}"),
        (f"Inputs ({len(samples.input_names)})", "; ".join(samples.input_names)),
    )
    return Table("design", "How the model was trained", ("Item", "Value"), rows)

"""The contract test kit for plugin authors. The built-in plugins pass the same checks.

def test_my_plugin():
    assert contract_problems(PLUGIN) == []
"""

import io
import tempfile
import threading
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cache
from itertools import chain
from pathlib import Path
from typing import Any

import numpy as np

from gaitlab.contract import Context, Plugin, describe
from gaitlab.engine.figures import DRAWING, new_figure
from gaitlab.engine.loading import load_trial, prepare_trial
from gaitlab.engine.runner import AnalysisFailed, run_analysis
from gaitlab.model import Array, Cancelled, ForcePlate, Result, Scalar, Setup, Task, Trial, codec
from gaitlab.synthetic import balance
from gaitlab.synthetic.overground import Walker, write_overground
from gaitlab.synthetic.walk import insole_walk

__all__ = ["awkward_trials", "contract_problems", "load_trial", "run_analysis", "sample_trials"]

_SHORT_S = 3.0  # too short for any analysis, and long enough to get past the reader


def contract_problems(
    plugin: Plugin, trials: Sequence[Trial] | None = None, settings: Mapping[str, Scalar] | None = None
) -> list[str]:
    """What the plugin does that the window and the reports cannot rely on; empty if nothing.

    It is run on ``trials``, by default the generated ones, and on short, flat and gapped versions of them.
    """
    problems = list(_declaration_problems(plugin))
    fitting = [trial for trial in (sample_trials() if trials is None else trials) if not plugin.unmet(trial)]
    if not fitting:
        return [*problems, "None of the trials has what it needs, so it was not run. Pass trials of your own."]
    for trial in fitting:
        problems += _run_problems(plugin, [trial], settings or {}, repeat=True)
        for awkward in awkward_trials(trial):
            problems += _run_problems(plugin, [awkward], settings or {})
    if plugin.pools:
        problems += _run_problems(plugin, [fitting[0], *fitting], settings or {})
    return [*problems, *_cancel_problems(plugin, fitting[0], settings or {})]


@cache
def sample_trials() -> tuple[Trial, ...]:
    """Synthetic and ready to analyse: a walk on insoles, one with markers and EMG, and one of each balance task."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "Synthetic treadmill walk.c3d")
        write_overground(path, Walker(), duration_s=16.0, treadmill=True)
        marked = load_trial(path)
    raw = {
        Task.WALK: insole_walk(130.0)[0],
        Task.STANDING: balance.standing(),
        Task.INITIATION: balance.initiation(),
        Task.PERTURBATION: balance.perturbation(),
    }
    return (*(prepare_trial(trial, Setup(task)) for task, trial in raw.items()), marked)


def awkward_trials(trial: Trial) -> Iterator[Trial]:
    """The trial cut to three seconds, with flat signals, and with a second of every signal missing."""

    def short(values: Array, rate_hz: float) -> Array:
        return values[: round(_SHORT_S * rate_hz)]

    def flat(values: Array, _: float) -> Array:
        return np.zeros_like(values)

    def gapped(values: Array, rate_hz: float) -> Array:
        copy = np.array(values)
        middle = len(copy) // 2
        copy[middle : middle + round(rate_hz)] = np.nan
        return copy

    for alter in (short, flat, gapped):
        plates = (replace(plate, **_altered(plate, alter)) for plate in trial.plates)
        altered = replace(
            trial,
            name=f"{trial.name}, {alter.__name__}",
            duration_s=min(trial.duration_s, _SHORT_S) if alter is short else trial.duration_s,
            channels=tuple(replace(one, data=alter(one.data, one.rate_hz)) for one in trial.channels),
            plates=tuple(plates),
            events=(),
            spans=(),
        )
        yield prepare_trial(altered, replace(trial.setup, task=trial.task))


def _altered(plate: ForcePlate, alter: Callable[[Array, float], Array]) -> dict[str, Any]:
    signals = {"force": plate.force, "moment": plate.moment, "cop": plate.cop}
    return {name: alter(values, plate.rate_hz) for name, values in signals.items() if values is not None}


def _declaration_problems(plugin: Plugin) -> Iterator[str]:
    for name in ("version", "title", "summary", "citation", "tasks", "quantities"):
        if not getattr(plugin, name):
            yield f"It declares no {name}."
    keys = [quantity.key for quantity in plugin.quantities]
    for key in dict.fromkeys(keys):
        if keys.count(key) > 1:
            yield f"The quantity {key} is declared twice."
    for quantity in plugin.quantities:
        if not quantity.meaning:
            yield f"The quantity {quantity.key} has no meaning."
    for info in describe(plugin.parameters):
        if not info.help:
            yield f"The parameter {info.name} has no help."


def _run_problems(
    plugin: Plugin, trials: Sequence[Trial], settings: Mapping[str, Scalar], repeat: bool = False
) -> list[str]:
    where = trials[0].name if len(trials) == 1 else f"{len(trials)} trials together"
    step = "run"
    try:
        result = run_analysis(plugin, trials, settings)
        problems = list(_result_problems(plugin, result))
        step = "stored"
        text = codec.dumps(result)
        stored = codec.loads(text, Result)
        if repeat and codec.dumps(run_analysis(plugin, trials, settings, Context(workers=3))) != text:
            problems.append("a second run, with more threads, gave another result")
        if not result.unavailable:
            step = "drawn"
            with DRAWING:
                figure = new_figure(height_in=plugin.figure_height_in)
                plugin.draw(stored, figure)
                figure.savefig(io.BytesIO(), format="raw", dpi=30)
    except AnalysisFailed as error:
        return [f"{error} Raise NotAvailable where a recording has no answer."]
    except Exception as error:
        problems = [f"its result cannot be {step} ({type(error).__name__}: {error})"]
    return [f"{where}: {problem}." for problem in problems]


def _result_problems(plugin: Plugin, result: Result) -> Iterator[str]:
    declared = {quantity.key for quantity in plugin.quantities}
    if not result.measures:
        yield "it gave no measure and no reason"
    for measure in result.measures:
        if measure.key not in declared and not measure.meaning:
            yield f"{measure.key} is not declared and has no meaning"
    for series in result.series:
        if len(series.x) != len(series.y):
            yield f"the series {series.key} has {len(series.x)} x and {len(series.y)} y values"
    for table in result.tables:
        if any(len(row) != len(table.columns) for row in table.rows):
            yield f"a row of the table {table.key} does not match its columns"
        cells = chain.from_iterable(table.rows)
        if any(isinstance(cell, float) and not np.isfinite(cell) for cell in cells):
            yield f"the table {table.key} holds NaN or infinity, where it should hold None"


def _cancel_problems(plugin: Plugin, trial: Trial, settings: Mapping[str, Scalar]) -> list[str]:
    """Cancel at the first sign of progress. A plugin that reports none is taken to be quick."""
    cancelled = threading.Event()

    def progress(fraction: float, _: str) -> None:
        cancelled.set()
        raise Cancelled

    try:
        run_analysis(plugin, [trial], settings, Context(progress, cancelled))
    except Cancelled:
        return []
    except AnalysisFailed:
        pass
    return ["It catches Cancelled, so it cannot be stopped."] if cancelled.is_set() else []

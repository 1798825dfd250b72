"""Running analyses over a cohort, on the context's threads. What fails is reported and the rest goes on."""

import logging
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field, replace
from functools import cached_property

from gaitlab.cohort._one_model import of_one_model
from gaitlab.cohort.cache import Cache
from gaitlab.cohort.dataset import Dataset, Row, variables_of
from gaitlab.cohort.members import Cohort, Observation, Problem, Recording
from gaitlab.contract import Context, Plugin, resolve
from gaitlab.engine import prepare_visit
from gaitlab.engine._visit import as_read
from gaitlab.engine.runner import fingerprint, inputs_digest, run_analysis
from gaitlab.messages import Message
from gaitlab.model import GaitLabError, ReadError, Result, Scalar, Trial
from gaitlab.readers import read_trial

_log = logging.getLogger(__name__)

Settings = Mapping[str, Mapping[str, Scalar]]


class _Loaded:
    """A recording that has been read."""

    def __init__(self, recording: Recording) -> None:
        setup = recording.setup
        stored = bool(recording.checksum)
        try:
            raw = read_trial(recording.path, profile=setup.profile, rate_hz=setup.rate_hz, saved_profiles=not stored)
        except ReadError as error:
            raise ReadError(recording.title, error.cause, error.advice) from error
        if stored and raw.checksum != recording.checksum:
            cause = "the project's copy is no longer the file that was imported"
            raise ReadError(recording.title, cause, "Restore a backup, or import the recording again.")
        self.recording = recording
        self.raw = replace(raw, name=recording.title)
        self.setup = as_read(setup, raw)


class _Visit:
    """An observation's recordings and statics. They are prepared only if some analysis is not finished yet."""

    def __init__(self, loaded: Sequence[_Loaded]) -> None:
        self._loaded = loaded
        # Each may change the others.
        self.digest = inputs_digest([(item.raw.checksum, item.setup) for item in loaded]) if len(loaded) > 1 else ""

    @cached_property
    def trials(self) -> dict[_Loaded, Trial]:
        prepared = prepare_visit([item.raw for item in self._loaded], [item.setup for item in self._loaded])
        return dict(zip(self._loaded, prepared, strict=True))


@dataclass
class _Measured:
    observation: Observation
    results: list[Result] = field(default_factory=list)
    checksums: list[str] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)

    def fail(self, what: str, error: Exception) -> None:
        text = str(error)
        if not isinstance(error, GaitLabError):
            _log.error("A recording of a study failed", exc_info=error)
            text = f"{what} failed ({type(error).__name__}: {error})."
        self.problems.append(Problem(self.observation.person, text, failure=True))


def measure_cohort(
    cohort: Cohort,
    plugins: Sequence[Plugin],
    settings: Settings | None = None,
    context: Context | None = None,
    cache: Cache | None = None,
) -> Dataset:
    """Every observation's measures. Raises ParameterError before any work, and Cancelled.

    An analysis that pools trials gets an observation's recordings together; for any other, their values are averaged.
    """
    running = context or Context()
    kept = cache or Cache()
    given = settings or {}
    chosen = {plugin.id: asdict(resolve(plugin.parameters, given.get(plugin.id, {}))) for plugin in plugins}
    measured = running.map(lambda item: _measure(item, plugins, chosen, running.quiet(), kept), cohort.observations)
    _drop_copies(measured)
    rows = tuple(Row(item.observation, tuple(item.results)) for item in measured)
    problems = list(cohort.problems)
    for item in measured:
        problems += item.problems
    rows, of_other_models = of_one_model(rows)
    problems += [*of_other_models, *_mixed_devices(rows, plugins)]
    return Dataset(rows, variables_of(rows, list(chosen)), tuple(problems), chosen)


def _load(measured: _Measured, context: Context) -> list[_Loaded]:
    """The observation's recordings and statics that can be read, each once."""
    observation = measured.observation
    loaded: list[_Loaded] = []
    for recording in observation.visit or observation.recordings:
        context.check()
        try:
            item = _Loaded(recording)
        except Exception as error:
            measured.fail(f"Reading {recording.title}", error)
            continue
        if any(item.raw.checksum == other.raw.checksum for other in loaded):
            continue
        loaded.append(item)
        if recording in observation.recordings:  # one static may serve several conditions
            measured.checksums.append(item.raw.checksum)
    return loaded


def _measure(
    observation: Observation, plugins: Sequence[Plugin], settings: Settings, context: Context, cache: Cache
) -> _Measured:
    measured = _Measured(observation)
    with_statics = _load(measured, context)
    visit = _Visit(with_statics)
    loaded = [item for item in with_statics if item.recording in observation.recordings]
    if not loaded:
        return measured
    other_tasks: list[Problem] = []
    for plugin in plugins:
        batches = [loaded] if plugin.pools else [[item] for item in loaded]
        outcomes = []
        for batch in batches:
            try:
                outcomes.append(_analyse(plugin, batch, visit, settings[plugin.id], context, cache))
            except Exception as error:
                measured.fail(f"{plugin.title} of {batch[0].raw.name}", error)
        if outcomes and all(outcome.unavailable for outcome in outcomes):
            names = ", ".join(item.raw.name for item in loaded)
            text = f"{names}: {plugin.title} is not available: {outcomes[0].unavailable}"
            problem = Problem(observation.person, text.rstrip(".") + ".")
            if any(_is_of_its_task(plugin, outcome) for outcome in outcomes):
                measured.problems.append(problem)
            else:
                other_tasks.append(problem)
        measured.results += [outcome for outcome in outcomes if not outcome.unavailable]
    # That a walk has no sway is no news where both analyses were chosen.
    if not measured.results:
        measured.problems += other_tasks
    return measured


def _is_of_its_task(plugin: Plugin, result: Result) -> bool:
    return any(source.task in plugin.tasks for source in result.provenance.sources)


def _analyse(
    plugin: Plugin,
    batch: Sequence[_Loaded],
    visit: _Visit,
    settings: Mapping[str, Scalar],
    context: Context,
    cache: Cache,
) -> Result:
    """The part of the result that a study needs, which names neither the person nor the file."""

    def compute() -> Result:
        trials = [visit.trials[item] for item in batch]
        if all(trial.copy_of for trial in trials):
            return Result(unavailable=Message("visit.copy"))
        result = run_analysis(plugin, trials, settings, context)
        measures = tuple(replace(measure, meaning="") for measure in result.measures)
        sources = tuple(replace(source, name="") for source in result.provenance.sources)
        return Result(measures, unavailable=result.unavailable, provenance=replace(result.provenance, sources=sources))

    digest = fingerprint(plugin, [(item.raw.checksum, item.setup) for item in batch], settings, [visit.digest])
    return cache.remember(digest, Result, compute)


def _drop_copies(measured: Sequence[_Measured]) -> None:
    """One recording listed twice would pass for a perfect retest, or put one person on both sides of a split.

    It counts once. If it is listed in two groups, it counts in neither.
    """
    first: dict[str, _Measured] = {}
    for item in measured:
        other = next((first[checksum] for checksum in item.checksums if checksum in first), None)
        if other is None:
            first |= dict.fromkeys(item.checksums, item)
            continue
        text = f"A recording is identical to one of {other.observation.person}, so "
        item.results.clear()
        if item.observation.group == other.observation.group:
            text += "it is counted only there."
        else:
            text += "its group is not known and both are left out."
            other.results.clear()
        item.problems.append(Problem(item.observation.person, text))


def _mixed_devices(rows: Sequence[Row], plugins: Sequence[Plugin]) -> list[Problem]:
    by_analysis: dict[str, Counter[str]] = defaultdict(Counter)
    for row in rows:
        for result in row.results:
            by_analysis[result.provenance.analysis].update(source.device for source in result.provenance.sources)
    problems = []
    for plugin in plugins:
        devices = by_analysis[plugin.id]
        if len(devices) > 1:
            listed = ", ".join(f"{device.replace('_', ' ')}: {count}" for device, count in devices.items())
            text = f"The recordings come from different devices ({listed}). That alone can make groups differ."
            problems.append(Problem(plugin.title, text))
    return problems

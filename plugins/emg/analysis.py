"""The EMG result of one trial or of a visit's trials together."""

from collections.abc import Iterator, Sequence
from itertools import chain

import numpy as np

from gaitlab.api import (
    Conditions,
    Context,
    Measure,
    NotAvailable,
    Result,
    Series,
    Side,
    Task,
    Trial,
    for_trial,
    muscles,
    stated_conditions,
)

from . import quantities as q
from . import settings, tables
from .activity import Activity, activities
from .summary import MuscleSummary

_MOST_ON_PAGE_ONE = 6  # muscles; more would crowd out the other analyses
_AMPLIFIED_MV = 20.0  # rectified surface EMG stays well under this at the skin
_MOST_CAUSES = 3  # that are named when no channel can be used


def run(trials: Sequence[Trial], parameters: settings.Parameters, context: Context) -> Result:
    found, warnings = _all_activities(trials, parameters, context)
    groups = _like_trials(found)
    headline, analysed = next(iter(groups.items()))
    visit = _by_muscle(found)
    summaries = {}
    for name, group in groups.items():
        summaries[name] = [MuscleSummary(own, visit[muscle]) for muscle, own in _by_muscle(group).items()]
    compared = not analysed[0].maximal and any(activity.maximal for activity in found)
    normalise_to = parameters.normalise_to if compared else settings.DYNAMIC
    measures, curves = _measures(summaries[headline], analysed, normalise_to, compared=compared)

    warnings += muscles.rate_warnings([activity.muscle for activity in found], parameters.emg)
    if len(groups) > 1:
        warnings.append(f"The measures and plots are of these trials: {headline}. A table sets the others beside them.")
    if normalise_to != parameters.normalise_to and not analysed[0].maximal:
        warnings.append("No maximal contraction was analysed with these trials, so 100% is their own peak.")
    warnings += _cautions(summaries[headline], analysed, compared=compared)

    listed = []
    if len(groups) > 1:
        listed.append(tables.condition_table(summaries))
    if compared:
        listed.append(tables.normalisation_table(summaries[headline]))
    listed.append(tables.channel_table(found))
    listed.append(tables.stride_table(list(dict.fromkeys(activity.trial for activity in analysed))))
    listed.append(tables.burst_table(list(chain.from_iterable(groups.values()))))

    marks = []
    if len(trials) == 1:  # a mark belongs to one trial's clock, so onsets are dragged in each trial's own result
        for activity in found:
            marks += activity.marks
    series = (*curves, *_time_curves(analysed))
    filled = tuple(table for table in listed if table.rows)
    return Result(tuple(measures), series, filled, tuple(marks), tuple(warnings))


def _all_activities(
    trials: Sequence[Trial], parameters: settings.Parameters, context: Context
) -> tuple[list[Activity], list[str]]:
    """Each channel's activity in each trial, and the warnings. Raises NotAvailable if no channel can be used."""
    found: list[Activity] = []
    warnings: list[str] = []
    for number, trial in enumerate(trials):
        part = context.part(number / len(trials), (number + 1) / len(trials))
        own, notes = activities(trial, for_trial(parameters, trial), part)
        found += own
        warnings += [note if len(trials) == 1 else f"{trial.name}: {note}" for note in notes]
    if all(activity.muscle.fault for activity in found):
        causes = list(dict.fromkeys(activity.muscle.fault for activity in found))
        raise NotAvailable(f"no EMG channel can be used: {'. Or '.join(causes[:_MOST_CAUSES])}")
    return found, warnings


def _like_trials(found: Sequence[Activity]) -> dict[str, list[Activity]]:
    """The activities by task and conditions. First comes the group that gives the measures: the largest walk."""
    has_movement = any(not activity.maximal and not activity.muscle.fault for activity in found)
    # Beside a movement trial, a maximal contraction only sets the scale.
    wants_maximal = not has_movement
    alike: dict[tuple[Task, Conditions], list[Activity]] = {}
    for activity in found:
        if activity.maximal == wants_maximal:
            trial = activity.trial
            alike.setdefault((trial.task, trial.setup.conditions.normal()), []).append(activity)
    return {_group_name(group): group for group in sorted(alike.values(), key=_rank)}


def _rank(group: Sequence[Activity]) -> tuple[bool, bool, int]:
    usable_trials = {activity.trial for activity in group if not activity.muscle.fault}
    return not usable_trials, group[0].trial.task is not Task.WALK, -len(usable_trials)


def _group_name(group: Sequence[Activity]) -> str:
    task = group[0].trial.task
    (conditions,) = stated_conditions(activity.trial.setup.conditions for activity in group).values()
    task_name = "other task" if task is Task.OTHER else task.label
    return f"{task_name}, {conditions.describe()}" if conditions.describe() else task_name


def _by_muscle(found: Sequence[Activity]) -> dict[tuple[str, Side], list[Activity]]:
    groups: dict[tuple[str, Side], list[Activity]] = {}
    for activity in found:
        groups.setdefault((activity.muscle.key, activity.muscle.side), []).append(activity)
    return groups


def _measures(
    summaries: Sequence[MuscleSummary], analysed: Sequence[Activity], normalise_to: str, *, compared: bool
) -> tuple[list[Measure], list[Series]]:
    flawless = sum(item.flawless for item in summaries)
    timed_muscles = sum(bool(item.timed) for item in summaries)
    bursts = sum(len(activity.bursts) for activity in analysed) if timed_muscles else None
    untimed = next((item.muscle.timing_fault for item in summaries if item.muscle.timing_fault), "")
    measures = [
        q.USABLE.of(sum(not item.muscle.fault for item in summaries)),
        q.FLAGGED.of(len(summaries) - flawless),
        q.BURSTS.of(bursts, reason=untimed),
    ]
    few = timed_muscles <= _MOST_ON_PAGE_ONE
    single = len({activity.trial for activity in analysed}) == 1
    curves = []
    for item in summaries:
        if item.muscle.fault:
            measures += item.unusable()
            continue
        stride_measures, curve = item.over_cycle(normalise_to)
        measures += [*item.timing(single=single, main=few), *stride_measures, *item.amplitude(with_maximal=compared)]
        if curve:
            curves.append(curve)
    return measures, curves


def _cautions(summaries: Sequence[MuscleSummary], analysed: Sequence[Activity], *, compared: bool) -> Iterator[str]:
    usable = [item for item in summaries if not item.muscle.fault]
    if analysed[0].maximal:
        yield "This is a maximal contraction: analyse it together with the visit's other trials to scale them."
    if any(item.muscle.unit == "mV" and (item.peak or 0) > _AMPLIFIED_MV for item in usable):
        yield "The EMG amplitudes include the amplifier's gain. Timing and percentages are not affected."
    if any(item.walked and item.muscle.side is Side.BOTH for item in usable):
        yield "A muscle is shown over the gait cycle only once its side is known. Name it in the trial's details."
    if not compared:
        return
    lacking = [item.muscle.label for item in usable if item.sized and not item.static_peak]
    if lacking:
        yield f"{', '.join(lacking)}: no maximal trial brought out this muscle, so it is not scaled to one."
    over = [item.muscle.label for item in usable if item.exceeds_maximal]
    if over:
        yield f"{', '.join(over)}: stronger in movement than in the maximal trial, so shares of that run high."


def _time_curves(analysed: Sequence[Activity]) -> list[Series]:
    """The envelopes and onsets of the first trial that has any."""
    shown = next(activity.trial for activity in analysed if activity.envelope)
    series = []
    for activity in analysed:
        if activity.trial is not shown or activity.envelope is None:
            continue
        series.append(activity.envelope)
        times_s = np.array([mark.time_s for mark in activity.marks])
        if len(times_s):
            muscle = activity.muscle
            numbers = np.arange(1.0, len(times_s) + 1)
            series.append(
                Series(muscle.own_key("onsets"), f"{muscle.label}, onsets", times_s, numbers, side=muscle.side)
            )
    return series

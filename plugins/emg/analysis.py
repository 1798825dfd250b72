"""The EMG result of one trial or of a visit's trials together."""

from collections.abc import Iterator, Sequence
from itertools import chain

import numpy as np

from gaitlab.api import (
    Audience,
    Conditions,
    Context,
    Gravity,
    Measure,
    Message,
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

# These three are our choice.
_MOST_ON_PAGE_ONE = 6  # muscles; more would crowd out the other analyses
_AMPLIFIED_MV = 20.0  # a larger peak is taken to include the amplifier's gain
_MOST_CAUSES = 3  # that are named when no channel can be used


def run(trials: Sequence[Trial], parameters: settings.Parameters, context: Context) -> Result:
    found, warnings = _all_activities(trials, parameters, context)
    groups = _like_trials(found)
    analysed = groups[0]
    visit = _by_muscle(found)
    summaries = []
    for group in groups:
        summaries.append([MuscleSummary(own, visit[muscle]) for muscle, own in _by_muscle(group).items()])
    compared = not analysed[0].maximal and any(activity.maximal for activity in found)
    normalise_to = parameters.normalise_to if compared else settings.DYNAMIC
    measures, curves = _measures(summaries[0], analysed, normalise_to, compared=compared)

    warnings = [*_in_some_trials(summaries[0], analysed), *warnings]
    warnings += muscles.rate_warnings([activity.muscle for activity in found], parameters.emg)
    if len(groups) > 1:
        warnings.append(Message("emg.headline", gravity=Gravity.REMARK, trials=_group_name(analysed)))
    if normalise_to != parameters.normalise_to and not analysed[0].maximal:
        warnings.append(Message("emg.own_peak"))
    warnings += _cautions(summaries[0], analysed, compared=compared)

    listed = []
    if len(groups) > 1:
        listed.append(tables.condition_table(list(zip(map(_group_name, groups), summaries, strict=True))))
    if compared:
        listed.append(tables.normalisation_table(summaries[0]))
    listed.append(tables.channel_table(found))
    listed.append(tables.stride_table(list(dict.fromkeys(activity.trial for activity in analysed))))
    listed.append(tables.burst_table(list(chain.from_iterable(groups))))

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
        warnings += notes if len(trials) == 1 else [_of_trial(trial, note) for note in notes]
    if all(activity.muscle.fault for activity in found):
        causes = list(dict.fromkeys(activity.muscle.fault for activity in found))
        raise NotAvailable(Message("emg.none_usable", causes=causes[:_MOST_CAUSES]))
    return found, [*_channel_warnings(trials, found), *warnings]


def _channel_warnings(trials: Sequence[Trial], found: Sequence[Activity]) -> list[str]:
    """Each problem once for the visit. The table of channels says which trial has which."""
    concerned: dict[str, list[Activity]] = {}
    for activity in found:
        for problem in muscles.problems(activity.muscle):
            concerned.setdefault(problem, []).append(activity)
    channel_count = len(_by_muscle(found))
    warnings: list[str] = []
    for problem, own in concerned.items():
        labels = list(dict.fromkeys(activity.muscle.label for activity in own))
        own_trials = list(dict.fromkeys(activity.trial for activity in own))
        if len(labels) == channel_count > 2:
            warning = Message("emg.of_every_channel", problem=problem)
        else:
            warning = Message("emg.of_muscles", muscles=labels, problem=problem)
        if len(own_trials) > 1:
            warning = Message("emg.in_trials", trials=len(own_trials), total=len(trials), warning=warning)
        elif len(trials) > 1:
            warning = _of_trial(own_trials[0], warning)
        warnings.append(warning)
    return warnings


def _of_trial(trial: Trial, warning: str) -> Message:
    return Message("common.of_trial", trial=trial.name, message=warning)


def _like_trials(found: Sequence[Activity]) -> list[list[Activity]]:
    """The activities by task and conditions. First comes the group that gives the measures: the largest walk."""
    has_movement = any(not activity.maximal and not activity.muscle.fault for activity in found)
    # Beside a movement trial, a maximal contraction only sets the scale.
    wants_maximal = not has_movement
    alike: dict[tuple[Task, Conditions], list[Activity]] = {}
    for activity in found:
        if activity.maximal == wants_maximal:
            trial = activity.trial
            alike.setdefault((trial.task, trial.setup.conditions.normal()), []).append(activity)
    return sorted(alike.values(), key=_rank)


def _rank(group: Sequence[Activity]) -> tuple[bool, bool, int]:
    usable_trials = {activity.trial for activity in group if not activity.muscle.fault}
    return not usable_trials, group[0].trial.task is not Task.WALK, -len(usable_trials)


def _group_name(group: Sequence[Activity]) -> str:
    task = group[0].trial.task
    (conditions,) = stated_conditions(activity.trial.setup.conditions for activity in group).values()
    task_name = Message("emg.other_task") if task is Task.OTHER else Message("emg.task", task=task)
    stated = conditions.describe()
    return Message("emg.task_in_conditions", task=task_name, conditions=stated) if stated else task_name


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
        yield Message("emg.is_maximal", gravity=Gravity.REMARK)
    if any(item.muscle.unit == "mV" and (item.peak or 0) > _AMPLIFIED_MV for item in usable):
        yield Message("emg.amplified", gravity=Gravity.REMARK)
    if any(item.walked and item.muscle.side is Side.BOTH for item in usable):
        yield Message("emg.side_unknown", gravity=Gravity.REMARK, audience=Audience.OPERATOR)
    if not compared:
        return
    lacking = [item.muscle.label for item in usable if item.sized and not item.static_peak]
    if lacking:
        yield Message("emg.not_scaled", muscles=lacking)
    over = [item.muscle.label for item in usable if item.exceeds_maximal]
    if over:
        yield Message("emg.exceeds_maximal", muscles=over)


def _in_some_trials(summaries: Sequence[MuscleSummary], analysed: Sequence[Activity]) -> Iterator[str]:
    """The muscles whose figures rest on fewer trials than the result's heading counts."""
    total = len({activity.trial for activity in analysed})
    by_count: dict[int, list[str]] = {}
    for item in summaries:
        count = len({activity.trial for activity in (*item.timed, *item.sized)})
        if 0 < count < total:
            by_count.setdefault(count, []).append(item.muscle.label)
    counted = [Message("emg.muscles_of_trials", muscles=own, count=count) for count, own in sorted(by_count.items())]
    if counted:
        yield Message("emg.in_some_trials", gravity=Gravity.REMARK, total=total, counted=counted)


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
            label = Message("emg.onsets_of", muscle_label=muscle.label)
            series.append(Series(muscle.own_key("onsets"), label, times_s, numbers, side=muscle.side))
    return series

"""A visit's trials in groups of like conditions. Repeats are averaged; conditions are never mixed."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import combinations
from typing import TypeVar

import numpy as np

from gaitlab.contract import Context, for_trial
from gaitlab.messages import Message
from gaitlab.model import Conditions, Measure, NotAvailable, Result, Side, Trial
from gaitlab.model.conditions import stated_conditions

MeasureId = tuple[str, Side]
_Settings = TypeVar("_Settings")


@dataclass(frozen=True, eq=False)
class Group:
    """The repeated ``trials`` of one condition, and their ``results``. ``conditions`` is all that they state."""

    conditions: Conditions
    trials: tuple[Trial, ...]
    results: tuple[Result, ...]

    @property
    def name(self) -> str:
        """The conditions as a message, such as "eyes closed"."""
        return self.conditions.describe() or Message("balance.not_stated")

    def values(self, key: str, side: Side = Side.BOTH) -> list[float]:
        """The values of the measure of that ``key`` and ``side``, from the trials that have one."""
        found = [result.value(key, side) for result in self.results]
        return [value for value in found if value is not None]

    def mean(self, key: str, side: Side = Side.BOTH) -> float | None:
        """The mean of the measure of that ``key`` and ``side`` over the trials; None if none has a value."""
        values = self.values(key, side)
        return float(np.mean(values)) if values else None


def headline_conditions(conditions: Iterable[Conditions]) -> Conditions:
    """The plainest of a visit's ``conditions``, which a pooled result's measures describe."""
    return min(stated_conditions(conditions).values(), key=Conditions.plainest_first)


def analyse_each(
    trials: Sequence[Trial], settings: _Settings, analyse: Callable[[Trial, _Settings], Result], context: Context
) -> tuple[tuple[Group, ...], tuple[str, ...]]:
    """The results of the ``trials``, grouped with the plainest condition first, and a warning for each without one.

    ``analyse`` is called with each trial and its own ``settings``, on the threads of the ``context``. Raises
    NotAvailable if no trial has a result.
    """

    def attempt(trial: Trial) -> Result:
        try:
            return analyse(trial, for_trial(settings, trial))
        except NotAvailable as reason:
            return Result(unavailable=str(reason))

    results = context.map(attempt, trials)
    analysed, left_out = [], []
    for trial, result in zip(trials, results, strict=True):
        if result.unavailable:
            left_out.append(Message("balance.left_out", trial=trial.name, reason=result.unavailable))
        else:
            analysed.append((trial, result))
    if not analysed:
        raise NotAvailable(results[0].unavailable)

    stated = stated_conditions(trial.setup.conditions for trial, _ in analysed)
    groups = []
    for normal in sorted(stated, key=Conditions.plainest_first):
        own = [(trial, result) for trial, result in analysed if trial.setup.conditions.normal() == normal]
        own_trials, own_results = zip(*own, strict=True)
        groups.append(Group(stated[normal], own_trials, own_results))
    return tuple(groups), tuple(left_out)


def mean_measures(repeats: Sequence[Sequence[Measure]]) -> tuple[Measure, ...]:
    """Each measure's mean over the ``repeats`` that have it; one that none has keeps the first reason."""
    by_id: dict[MeasureId, list[Measure]] = {}
    for repeat in repeats:
        for measure in repeat:
            by_id.setdefault((measure.key, measure.side), []).append(measure)
    return tuple(_mean(same) for same in by_id.values())


def contrasts(groups: Sequence[Group]) -> list[tuple[str, Group, Group]]:
    """(the field that differs, the plainer, the other) for each two ``groups`` that differ in exactly one thing."""
    pairs = []
    for plainer, other in combinations(groups, 2):
        differing = plainer.conditions.differences(other.conditions)
        if len(differing) == 1:
            pairs.append((differing[0], plainer, other))
    return pairs


def _mean(same: Sequence[Measure]) -> Measure:
    values = [measure.value for measure in same if measure.value is not None]
    if not values:
        return same[0]
    # One guessed direction puts the mean in doubt too.
    most_doubtful = max(same, key=lambda measure: measure.direction_guessed)
    return replace(most_doubtful, value=float(np.mean(values)), reason="")

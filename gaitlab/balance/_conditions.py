"""Several trials of a visit: repeats are averaged, and conditions are set side by side, never mixed."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from typing import TypeVar

import numpy as np

from gaitlab.contract import Context, for_trial
from gaitlab.model import Cell, Conditions, Mark, Measure, NotAvailable, Result, Series, Side, Table, Trial
from gaitlab.plotting import with_unit

CONDITIONS_TABLE = "conditions"
_Key = tuple[str, Side]
_Settings = TypeVar("_Settings")


@dataclass(frozen=True, eq=False)
class Group:
    """The repeated trials of one condition, with each one's own result."""

    conditions: Conditions
    trials: tuple[Trial, ...]
    results: tuple[Result, ...]

    @property
    def name(self) -> str:
        return self.conditions.describe() or "conditions not stated"

    def values(self, key: str, side: Side = Side.BOTH) -> list[float]:
        return [value for result in self.results if (value := result.value(key, side)) is not None]

    def mean(self, key: str, side: Side = Side.BOTH) -> float | None:
        return float(np.mean(values)) if (values := self.values(key, side)) else None


def headline_conditions(conditions: Iterable[Conditions]) -> Conditions:
    """The plainest of a visit's conditions, which a pooled result's measures describe."""
    return min(conditions, key=_difficulty)


def analyse_each(
    trials: Sequence[Trial], settings: _Settings, analyse: Callable[[Trial, _Settings], Result], context: Context
) -> tuple[tuple[Group, ...], tuple[str, ...]]:
    """Each trial's result, grouped with the plainest condition first, and a warning for each trial without one."""

    def attempt(trial: Trial) -> Result:
        try:
            return analyse(trial, for_trial(settings, trial))
        except NotAvailable as reason:
            return Result(unavailable=str(reason))

    pairs = list(zip(trials, context.map(attempt, trials), strict=True))
    if all(result.unavailable for _, result in pairs):
        raise NotAvailable(pairs[0][1].unavailable)
    groups = []
    for conditions in sorted(dict.fromkeys(trial.setup.conditions for trial in trials), key=_difficulty):
        own = [(trial, result) for trial, result in pairs if trial.setup.conditions == conditions]
        if used := [(trial, result) for trial, result in own if not result.unavailable]:
            groups.append(Group(conditions, tuple(t for t, _ in used), tuple(result for _, result in used)))
    return tuple(groups), tuple(f"{t.name} is left out: {r.unavailable}." for t, r in pairs if r.unavailable)


def pool(
    groups: Sequence[Group], left_out: Sequence[str], plotted: Sequence[str], single: Sequence[str] = ()
) -> Result:
    """The visit's result: the plainest condition's means, its first trial's curves, and tables of all conditions.

    Each key in ``plotted`` gets a series of its means by condition, for ``with_conditions``.
    The keys in ``single``, such as a time on one trial's clock, are listed for each trial and never averaged.
    A ``Mark`` belongs to one trial, so a result of several has none.
    """
    first = groups[0]
    if len(groups) == 1 and len(first.trials) == 1 and not left_out:
        return first.results[0]
    known = _declared(result for group in groups for result in group.results)
    averaged = {key: measure for key, measure in known.items() if measure.key not in single}
    measures = mean_measures([result.measures for result in first.results])
    if len(first.trials) > 1:
        why = "belongs to a single trial; see the table of trials"
        measures = tuple(replace(m, value=None, reason=why, main=False) if m.key in single else m for m in measures)
    warnings = [*left_out, *_trial_warnings(groups)]
    if len(groups) > 1:
        measures = tuple(replace(measure, label=f"{measure.label} ({first.name})") for measure in measures)
        warnings.insert(0, f"The measures are for one condition ({first.name}); the tables show all {len(groups)}.")
    if any(len(group.trials) > 1 and not group.conditions.describe() for group in groups):
        warnings.append(
            "Trials with no stated conditions are averaged as repeats. State the conditions if they differ."
        )
    if len({trial.device for group in groups for trial in group.trials}) > 1:
        warnings.append("These trials come from different kinds of device, whose figures are not interchangeable.")
    bars = tuple(_by_condition(groups, known[key, Side.BOTH]) for key in plotted if (key, Side.BOTH) in known)
    tables = (_conditions(groups, averaged), _contrasts(groups, averaged), _trials(groups, known, single))
    return Result(
        measures, first.results[0].series + bars, tuple(t for t in tables if t.rows), warnings=tuple(warnings)
    )


def mean_measures(repeats: Sequence[Sequence[Measure]]) -> tuple[Measure, ...]:
    """Each measure's mean over the repeats that have it; one that none has keeps the first reason."""
    found: dict[_Key, list[Measure]] = {}
    for measure in (measure for repeat in repeats for measure in repeat):
        found.setdefault((measure.key, measure.side), []).append(measure)
    means = []
    for same in found.values():
        values = [measure.value for measure in same if measure.value is not None]
        fullest = max(same, key=lambda measure: len(measure.label))  # keeps a note such as "direction guessed"
        means.append(replace(fullest, value=float(np.mean(values)), reason="") if values else same[0])
    return tuple(means)


def contrasts(groups: Sequence[Group]) -> list[tuple[str, Group, Group]]:
    """(what differs, the plainer, the other) for each two conditions that differ in exactly one thing."""
    pairs = []
    for index, plainer in enumerate(groups):
        for other in groups[index + 1 :]:
            a, b = (_stated(group.conditions) for group in (plainer, other))
            differing = [name for name in a if a[name] != b[name]]
            pairs += [(differing[0], plainer, other)] if len(differing) == 1 else []
    return pairs


def measure_name(measure: Measure) -> str:
    """As the tables name it: with its side and unit."""
    return with_unit(measure.label if measure.side is Side.BOTH else f"{measure.label}, {measure.side}", measure.unit)


def marks_table(marks: Sequence[Mark]) -> Table:
    rows = tuple((mark.label, mark.time_s, "edited by hand" if mark.edited else "detected") for mark in marks)
    return Table("onsets", "Onsets", ("Moment", "Time (s)", "Origin"), rows)


def edit_warnings(marks: Sequence[Mark]) -> list[str]:
    return [f"{mark.label} was edited by hand to {mark.time_s:.3f} s." for mark in marks if mark.edited]


def _is_listed(measure: Measure) -> bool:
    """The measures that the tables of trials and of contrasts show."""
    return measure.main or measure.unit == "ms"


def _stated(conditions: Conditions) -> dict[str, object]:
    """The conditions, with a surface or support that is not stated taken as the plain one."""
    return vars(conditions) | {"surface": conditions.surface or "firm", "support": conditions.support or "none"}


def _difficulty(conditions: Conditions) -> tuple[bool | float | str, ...]:
    return (
        conditions.maximal_contraction,
        conditions.added_load_kg,
        conditions.support not in ("", "none"),
        bool(conditions.aid),
        conditions.surface == "foam",
        conditions.eyes == "closed",
        not conditions.eyes,
        conditions.describe(),
    )


def _declared(results: Iterable[Result]) -> dict[_Key, Measure]:
    return {(m.key, m.side): m for result in results for m in result.measures if m.value is not None}


def _trial_warnings(groups: Sequence[Group]) -> list[str]:
    """Each warning once, after the names of its trials unless it holds for all."""
    names: dict[str, list[str]] = {}
    for group in groups:
        for trial, result in zip(group.trials, group.results, strict=True):
            for text in dict.fromkeys(result.warnings):
                names.setdefault(text, []).append(trial.name)
    count = sum(len(group.trials) for group in groups)
    return [text if len(own) == count else f"{', '.join(own)}: {text}" for text, own in names.items()]


def _by_condition(groups: Sequence[Group], measure: Measure) -> Series:
    values = [group.values(measure.key) for group in groups]
    means = np.array([np.mean(own) if own else np.nan for own in values])
    spread = np.array([np.std(own, ddof=1) if len(own) > 1 else np.nan for own in values])
    numbers = np.arange(1.0, len(groups) + 1)
    return Series(
        f"by_condition_{measure.key}", measure.label, numbers, means, "Condition", measure.unit, spread=spread
    )


def _conditions(groups: Sequence[Group], measures: dict[_Key, Measure]) -> Table:
    columns = ["Measure"]
    for group in groups:
        columns += [f"{group.name.capitalize()}: {what}" for what in ("mean", "SD", "CV (%)", "trials")]
    rows = []
    for key, measure in measures.items():
        row: list[Cell] = [measure_name(measure)]
        for group in groups:
            values, mean = group.values(*key), group.mean(*key)
            sd = float(np.std(values, ddof=1)) if len(values) > 1 else None
            one_sign = bool(values) and min(values) * max(values) > 0
            row += [mean, sd, 100 * sd / abs(mean) if sd is not None and mean and one_sign else None, len(values)]
        rows.append(tuple(row))
    return Table(CONDITIONS_TABLE, "Conditions side by side", tuple(columns), tuple(rows))


def _contrasts(groups: Sequence[Group], measures: dict[_Key, Measure]) -> Table:
    rows: list[tuple[Cell, ...]] = []
    for _, plainer, other in contrasts(groups):
        for key, measure in measures.items():
            a, b = other.mean(*key), plainer.mean(*key)
            if a is not None and b is not None and _is_listed(measure):
                ratio = a / b if a > 0 and b > 0 else None
                rows.append((other.name, plainer.name, measure_name(measure), a, b, a - b, ratio))
    columns = ("Condition", "Against", "Measure", "Mean", "Mean against", "Difference", "Ratio")
    return Table("contrasts", "One condition against another", columns, tuple(rows))


def _trials(groups: Sequence[Group], measures: dict[_Key, Measure], single: Sequence[str]) -> Table:
    listed = (*single, "swing_side", "perturbation_count")
    shown = {key: measure for key, measure in measures.items() if _is_listed(measure) or measure.key in listed}
    rows = tuple(
        (trial.name, group.name, *(result.value(*key) for key in shown))
        for group in groups
        for trial, result in zip(group.trials, group.results, strict=True)
    )
    return Table("trials", "Each trial", ("Trial", "Condition", *map(measure_name, shown.values())), rows)

"""One result for a visit's groups of trials: the plainest condition's means, and all conditions side by side."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from gaitlab.balance._groups import Group, MeasureId, contrasts, mean_measures
from gaitlab.balance._labels import own_label
from gaitlab.messages import Gravity, Message, Term
from gaitlab.model import Cell, Measure, Result, Series, Side, Table

_TRIALS_TABLE = "trials"


def pool(
    groups: Sequence[Group],
    left_out: Sequence[str],
    plotted: Sequence[str],
    single: Sequence[str] = (),
    listed: Sequence[str] = (),
) -> Result:
    """The visit's result: the plainest condition's means, its first trial's curves, and tables of all conditions.

    ``groups`` and ``left_out`` are what ``analyse_each`` gave. Each key in ``plotted`` gets a series of its means by
    condition, for ``with_conditions``. The keys in ``single``, such as a time on one trial's clock, are listed for each
    trial and never averaged. Those in ``listed`` are both averaged and listed, as the main measures and the durations
    in ms always are. A ``Mark`` belongs to one trial, so a result of several has none.
    """
    plainest = groups[0]
    if len(groups) == 1 and len(plainest.trials) == 1 and not left_out:
        return plainest.results[0]

    measures = mean_measures([result.measures for result in plainest.results])
    if len(plainest.trials) > 1:
        measures = tuple(_withheld(measure) if measure.key in single else measure for measure in measures)
    if len(groups) > 1:
        measures = tuple(in_conditions(measure, plainest.name) for measure in measures)

    known = _with_a_value(groups)
    averaged = [measure for measure in known.values() if measure.key not in single]
    of_each_trial = [measure for measure in known.values() if _is_listed(measure) or measure.key in (*single, *listed)]
    bars = [_by_condition(groups, known[key, Side.BOTH]) for key in plotted if (key, Side.BOTH) in known]
    tables = (_conditions(groups, averaged), _contrasts(groups, averaged), _trials(groups, of_each_trial))
    return Result(
        measures,
        (*plainest.results[0].series, *bars),
        tuple(table for table in tables if table.rows),
        warnings=(*_remarks(groups), *_warnings(groups, left_out)),
    )


def measure_name(measure: Measure) -> str:
    """A ``measure`` as the tables name it, with its side and unit. It is a message."""
    label = own_label(measure)
    if measure.side is not Side.BOTH:
        label = Message("balance.of_side", label=label, side=measure.side)
    code = "balance.name_with_unit" if measure.unit else "balance.name"
    # The key and side are not worded. By them, ``first_trial`` knows whose column this is.
    return Message(code, label=label, unit=Term(measure.unit), measure_key=measure.key, side=measure.side)


def in_conditions(measure: Measure, conditions: str) -> Measure:
    return replace(measure, label=Message("balance.in_conditions", label=own_label(measure), conditions=conditions))


def pooled_trials(result: Result) -> list[tuple[str, str]]:
    """The name and the condition of each trial that ``pool`` was given; the first is the one with the curves."""
    table = result.table(_TRIALS_TABLE)
    return [(str(row[0]), str(row[1])) for row in table.rows] if table else []


def condition_bars(result: Result) -> list[Series]:
    """The series that ``pool`` made for its ``plotted`` keys."""
    keys = {_bars_key(measure) for measure in result.measures}
    return [series for series in result.series if series.key in keys]


def first_trial(result: Result) -> Result:
    """A pooled result with its first trial's values, as far as the table of trials has them, in place of the means."""
    table = result.table(_TRIALS_TABLE)
    if table is None:
        return result
    cells = {}
    for column, cell in zip(table.columns, table.rows[0], strict=True):
        named = Message.of(column).arguments
        if isinstance(cell, float):
            cells[named.get("measure_key"), named.get("side")] = cell
    reason = Message("balance.not_in_trial")
    measures = [replace(one, value=cells.get((one.key, one.side)), reason=reason) for one in result.measures]
    return replace(result, measures=tuple(measures))


def _bars_key(measure: Measure) -> str:
    return f"by_condition_{measure.key}"


def _withheld(measure: Measure) -> Measure:
    return replace(measure, value=None, reason=Message("balance.single_trial"), main=False)


def _is_listed(measure: Measure) -> bool:
    """The measures that the tables of trials and of contrasts show."""
    return measure.main or measure.unit == "ms"


def _with_a_value(groups: Sequence[Group]) -> dict[MeasureId, Measure]:
    """The measures that any trial has a value for."""
    known: dict[MeasureId, Measure] = {}
    for group in groups:
        for result in group.results:
            known |= {(one.key, one.side): one for one in result.measures if one.value is not None}
    return known


def _remarks(groups: Sequence[Group]) -> tuple[str, ...]:
    if len(groups) == 1:
        return ()
    return (Message("balance.one_condition", gravity=Gravity.REMARK, conditions=groups[0].name, total=len(groups)),)


def _warnings(groups: Sequence[Group], left_out: Sequence[str]) -> tuple[str, ...]:
    warnings = [*left_out, *_trial_warnings(groups)]
    if any(_averages_unstated(group) for group in groups):
        warnings.append(Message("balance.unstated_repeats"))
    devices = {trial.device for group in groups for trial in group.trials}
    if len(devices) > 1:
        warnings.append(Message("balance.mixed_devices"))
    return tuple(warnings)


def _averages_unstated(group: Group) -> bool:
    unstated = [trial for trial in group.trials if not trial.setup.conditions.describe()]
    return len(group.trials) > 1 and bool(unstated)


def _trial_warnings(groups: Sequence[Group]) -> list[str]:
    """Each warning once, after the names of its trials unless it holds for all."""
    concerned: dict[str, list[str]] = {}
    for group in groups:
        for trial, result in zip(group.trials, group.results, strict=True):
            for text in dict.fromkeys(result.warnings):
                concerned.setdefault(text, []).append(trial.name)
    count = sum(len(group.trials) for group in groups)
    return [text if len(names) == count else _of_trials(names, Message.of(text)) for text, names in concerned.items()]


def _of_trials(names: Sequence[str], warning: Message) -> Message:
    named = Message("balance.of_trials", trials=names, warning=warning)
    return named.graded(warning.gravity, warning.audience)


def _sd(values: Sequence[float]) -> float | None:
    return float(np.std(values, ddof=1)) if len(values) > 1 else None


def _cv_percent(values: Sequence[float]) -> float | None:
    """None for values on both sides of zero, whose mean says nothing of their size."""
    sd = _sd(values)
    if sd is None or min(values) * max(values) <= 0:
        return None
    return 100 * sd / abs(float(np.mean(values)))


def _by_condition(groups: Sequence[Group], measure: Measure) -> Series:
    numbers = np.arange(1.0, len(groups) + 1)
    means = np.array([group.mean(measure.key) for group in groups], dtype=float)  # None becomes NaN
    sds = np.array([_sd(group.values(measure.key)) for group in groups], dtype=float)
    return Series(_bars_key(measure), measure.label, numbers, means, "Condition", measure.unit, spread=sds)


def _conditions(groups: Sequence[Group], measures: Sequence[Measure]) -> Table:
    columns = ["Measure"]
    for group in groups:
        columns += [Message(f"balance.column_{what}", conditions=group.name) for what in ("mean", "sd", "cv", "trials")]
    rows = []
    for measure in measures:
        row: list[Cell] = [measure_name(measure)]
        for group in groups:
            values = group.values(measure.key, measure.side)
            row += [group.mean(measure.key, measure.side), _sd(values), _cv_percent(values), len(values)]
        rows.append(tuple(row))
    return Table("conditions", "Conditions side by side", tuple(columns), tuple(rows))


def _contrasts(groups: Sequence[Group], measures: Sequence[Measure]) -> Table:
    rows: list[tuple[Cell, ...]] = []
    for _, plainer, other in contrasts(groups):
        for measure in filter(_is_listed, measures):
            mean = other.mean(measure.key, measure.side)
            against = plainer.mean(measure.key, measure.side)
            if mean is None or against is None:
                continue
            ratio = mean / against if mean > 0 and against > 0 else None
            rows.append((other.name, plainer.name, measure_name(measure), mean, against, mean - against, ratio))
    columns = ("Condition", "Against", "Measure", "Mean", "Mean against", "Difference", "Ratio")
    return Table("contrasts", "One condition against another", columns, tuple(rows))


def _trials(groups: Sequence[Group], measures: Sequence[Measure]) -> Table:
    rows = []
    for group in groups:
        for trial, result in zip(group.trials, group.results, strict=True):
            values = [result.value(measure.key, measure.side) for measure in measures]
            rows.append((trial.name, group.name, *values))
    columns = ("Trial", "Condition", *map(measure_name, measures))
    return Table(_TRIALS_TABLE, "Each trial", columns, tuple(rows))

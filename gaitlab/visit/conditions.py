"""The conditions of one visit side by side: barefoot and an orthosis, an aid, pace, medication, a second task."""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace

from gaitlab.messages import Message
from gaitlab.model import Conditions, Measure, MeasureKind, Person, Result, Side, Task, Visit
from gaitlab.model.records import Case
from gaitlab.reference.fit import BAREFOOT, candidates
from gaitlab.reference.model import ReferenceSet
from gaitlab.reference.protocol import conditions_of
from gaitlab.visit._rules import compared_keys, with_one_value
from gaitlab.visit.change import Change, Comparison, judge_changes
from gaitlab.visit.results import conditions_text, headline_results
from gaitlab.visit.rows import MeasureRow, measure_rows

_CAN_BE_WITHOUT = ("aid", "dual_task", "added_load_kg", "footwear", "medication")


@dataclass(frozen=True)
class ConditionCell:
    """A measure under one condition. ``changes`` are from the first condition, judged as between two visits.

    ``dual_task_cost`` is (dual - single) / single in percent, where the visit also has this walk without the task.
    """

    row: MeasureRow | None
    changes: tuple[Change, ...] = ()
    dual_task_cost: float | None = None


@dataclass(frozen=True)
class ConditionRow:
    """A measure, with a cell for each condition. ``measure`` gives its key, label, unit and rounding."""

    measure: Measure
    cells: tuple[ConditionCell, ...]


@dataclass(frozen=True)
class ConditionsCompared:
    """One analysis and device. The plainest condition is first; ``names`` has only what tells each from the others."""

    results: tuple[Result, ...]
    names: tuple[str, ...]
    rows: tuple[ConditionRow, ...]


def walking_conditions(
    results: Sequence[Result],
    person: Person,
    visit: Visit,
    sets: Sequence[ReferenceSet] = (),
    case: Case | None = None,
) -> tuple[ConditionsCompared, ...]:
    """One comparison for each clinical analysis of a visit that has walks under several conditions."""
    alike: dict[object, list[Result]] = {}
    for result in plainest_first(results, Task.WALK):
        devices = frozenset(source.device for source in result.provenance.sources)
        alike.setdefault((result.provenance.analysis, devices), []).append(result)
    case = replace(case or Case(), day=visit.day)
    return tuple(_compared(group, person, visit, sets, case) for group in alike.values() if len(group) > 1)


def plainest_first(results: Sequence[Result], task: Task) -> list[Result]:
    """A visit's clinical headline results of that task which have an answer, and are of one condition each."""
    chosen = []
    for result in headline_results(results):
        of_the_task = {source.task for source in result.provenance.sources} == {task}
        usable = not result.unavailable and not result.provenance.research
        if of_the_task and usable and len(conditions_of(result)) == 1:
            chosen.append(result)
    return sorted(chosen, key=_plainness)


def _plainness(result: Result) -> tuple[tuple[bool | float | str, ...], bool, str]:
    """Of walks that differ only in what is on the feet, the barefoot one is the plainest."""
    conditions = _conditions(result)
    return replace(conditions, footwear="").plainest_first(), conditions.footwear not in BAREFOOT, conditions.footwear


def condition_names(results: Sequence[Result]) -> tuple[str, ...]:
    """Such as "no second task" and "second task: counting". What all have in common is left out."""
    first = _conditions(results[0])
    differing = {name for result in results for name in first.differences(_conditions(result))}
    return tuple(_name(result, differing) for result in results)


def _conditions(result: Result) -> Conditions:
    return result.provenance.sources[0].conditions.normal()


def _name(result: Result, differing: set[str]) -> str:
    stated, normal = result.provenance.sources[0].conditions, _conditions(result)
    parts = []
    for name in (field.name for field in fields(Conditions) if field.name in differing):
        # The clinician's own spelling where there is any; otherwise the usual value that was assumed.
        value = getattr(stated, name) or getattr(normal, name)
        if getattr(normal, name):
            parts.append(replace(Conditions(), **{name: value}).describe())
        elif name in _CAN_BE_WITHOUT:
            parts.append(Message(f"change.without_{name}"))
    if parts:
        return Message("common.parts", parts=parts)
    return conditions_text(result) or Message("change.as_usual")


def _compared(
    results: Sequence[Result], person: Person, visit: Visit, sets: Sequence[ReferenceSet], case: Case
) -> ConditionsCompared:
    first = results[0]
    fits = candidates(first, person, sets)
    rows_of = [{row.key: row for row in measure_rows(with_one_value(one), person, sets=sets)} for one in results]
    further = compared_keys(first)
    with_values = [row for rows in rows_of for row in rows.values() if row.values]
    main = {row.key: row.first for row in with_values if row.main or row.key in further}
    compared = []
    for key, measure in main.items():
        cells = [ConditionCell(rows_of[0].get(key))]
        for result, rows in zip(results[1:], rows_of[1:], strict=True):
            row = rows.get(key)
            if row is None:
                cells.append(ConditionCell(None))
                continue
            # Test-retest figures are of one pace, so between two paces that of the first holds.
            like = result if _conditions(result).pace == _conditions(first).pace else first
            comparison = Comparison(like, first, visit, fits, case=case, age_years=person.age_years)
            changes, _ = judge_changes(row.first, row.judged, comparison)
            cells.append(ConditionCell(row, changes, _dual_task_cost(key, result, results)))
        compared.append(ConditionRow(measure, tuple(cells)))
    return ConditionsCompared(tuple(results), condition_names(results), tuple(compared))


def _dual_task_cost(key: str, dual: Result, results: Sequence[Result]) -> float | None:
    conditions = _conditions(dual)
    single = next((one for one in results if _conditions(one) == replace(conditions, dual_task="")), None)
    if not conditions.dual_task or single is None:
        return None
    measure = single.measure(key, Side.BOTH)
    with_task = dual.value(key, Side.BOTH)
    if measure is None or not measure.value or with_task is None:
        return None
    if measure.kind is MeasureKind.DIFFERENCE:  # it is near zero in an even walk, where a ratio means nothing
        return None
    return 100 * (with_task - measure.value) / measure.value

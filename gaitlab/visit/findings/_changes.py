"""What moved by more than measurement error: since the last like visit, and between this visit's conditions."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from datetime import date

from gaitlab.model import FEET, Measure, Result, Side, Task, codec
from gaitlab.visit.change import Change, Outcome
from gaitlab.visit.conditions import ConditionsCompared, condition_names, plainest_first
from gaitlab.visit.findings._outside import SWAY
from gaitlab.visit.findings._words import amount, digest, in_words, listed, name, side_of, sided
from gaitlab.visit.findings.finding import Finding, Kind
from gaitlab.visit.results import conditions_text
from gaitlab.visit.rows import MeasureRow

_MOST_IN_FULL = 2  # measures of one sentence that are given with their values; the others are named
_SWAY_KEY = "mean_velocity"  # the most repeatable measure of sway, and that of the Romberg ratio
_OPENINGS = {Outcome.WORSE: "Worse", Outcome.BETTER: "Better", Outcome.CHANGED: "Changed"}


@dataclass(frozen=True)
class _Moved:
    """The sides of one measure that moved in the same way."""

    result: Result
    measure: Measure
    changes: tuple[Change, ...]
    dual_task_cost: float | None = None
    conditions: str = ""

    @property
    def side(self) -> Side:
        return side_of(change.side for change in self.changes)

    @property
    def subject(self) -> str:
        return f"{self.side} {name(self.measure)}" if self.side in FEET else name(self.measure)

    @property
    def text(self) -> str:
        """Such as "walking speed from 0.76 to 0.97 m/s (error 0.18)"."""
        spans = {}
        for change in self.changes:
            spans[change.side] = f"{self.measure.format(change.before)} to {amount(self.measure, change.now)}"
        if len(spans) > 1 and len(set(spans.values())) == 1:
            spans = {Side.BOTH: spans[Side.LEFT]}
        notes = []
        if self.dual_task_cost is not None:
            of_what = " for both legs" if self.side in FEET else ""
            notes.append(f"dual-task cost {round(self.dual_task_cost):+d}%{of_what}")
        errors = [change.needed for change in self.changes if change.needed is not None]
        if errors:
            error = "same-day error" if any(change.same_day for change in self.changes) else "error"
            notes.append(f"{error} {' and '.join(dict.fromkeys(map(self.measure.format, errors)))}")
        under = f" with {self.conditions}" if self.conditions else ""
        text = f"{name(self.measure)}{under} from {sided(spans)}"
        return f"{text} ({'; '.join(notes)})" if notes else text


def _moved_text(moved: Sequence[_Moved]) -> str:
    text = "; ".join(one.text for one in moved[:_MOST_IN_FULL])
    others = dict.fromkeys(one.subject for one in moved[_MOST_IN_FULL:])
    return f"{text}; also {listed(others)}" if others else text


def change_findings(
    summary: Sequence[tuple[Result, Sequence[MeasureRow]]], day_text: Callable[[date], str]
) -> list[Finding]:
    """For each earlier visit that is compared with: what is worse, what is better, or that nothing moved."""
    by_day: dict[date, list[tuple[Result, MeasureRow]]] = {}
    for result, rows in summary:
        for row in rows:
            if row.last_visit is not None and row.changes:
                by_day.setdefault(row.last_visit.day, []).append((result, row))
    found = []
    for day in sorted(by_day, reverse=True):
        found += _since(day, day_text(day), by_day[day])
    return found


def _since(day: date, when: str, rows: Sequence[tuple[Result, MeasureRow]]) -> list[Finding]:
    found: list[Finding] = []
    for outcome, opening in _OPENINGS.items():
        moved = []
        for result, row in rows:
            changes = tuple(change for change in row.changes if change.outcome is outcome)
            if changes:
                moved.append(_Moved(result, row.first, changes))
        # Cadence and the like follow from a measure that is better or worse, and would only repeat it.
        if not moved or (outcome is Outcome.CHANGED and found):
            continue
        first = moved[0]
        text = f"{opening} since {when}, by more than measurement error: {_under_conditions(moved, rows)}"
        identity = f"change:{outcome.name.lower()}:{first.measure.key}:{first.side}"
        found.append(Finding(Kind.CHANGE, identity, text, first.measure.key, first.side, first.result))
    return found or [_no_change(when, rows)]


def _under_conditions(moved: Sequence[_Moved], rows: Sequence[tuple[Result, MeasureRow]]) -> str:
    """Each analysis speaks for one of its conditions, and names it if it has several. The others are listed."""
    shown: dict[str, Result] = {}
    for one in moved:
        shown.setdefault(one.result.provenance.analysis, one.result)
    named = []
    others = []
    for one in moved:
        analysis = one.result.provenance.analysis
        conditions = in_words(conditions_text(one.result)) or "no conditions stated"
        if one.result is not shown[analysis]:
            others.append(conditions)
            continue
        alike = {result for result, _ in rows if result.provenance.analysis == analysis}
        named.append(replace(one, conditions=conditions) if len(alike) > 1 else one)
    also = f" Likewise with {'; '.join(dict.fromkeys(others))}." if others else ""
    return f"{_moved_text(named)}.{also}"


def _no_change(when: str, rows: Sequence[tuple[Result, MeasureRow]]) -> Finding:
    judged = [(result, row) for result, row in rows if any(change.outcome for change in row.changes)]
    if not judged:
        result, row = rows[0]
        text = " ".join([f"The change since {when} is not judged: {row.no_verdict}.", *row.warnings])
        return Finding(Kind.CAUTION, "caution:change", text, row.key, result=result)
    result, row = judged[0]
    names = listed(dict.fromkeys(name(row.first) for _, row in judged))
    text = f"No change beyond measurement error since {when} in {names}."
    return Finding(Kind.CHANGE, "change:none", text, row.key, result=result)


def walking_condition_findings(comparisons: Sequence[ConditionsCompared]) -> list[Finding]:
    """A sentence for each condition against the plainest, over all the analyses."""
    pairs: dict[tuple[str, str], list[_Moved]] = {}
    for compared in comparisons:
        for place in range(1, len(compared.results)):
            for row in compared.rows:
                cell = row.cells[place]
                if cell.changes:
                    moved = _Moved(compared.results[place], row.measure, cell.changes, cell.dual_task_cost)
                    pairs.setdefault((compared.names[0], compared.names[place]), []).append(moved)
    return [_between(first, other, moved) for (first, other), moved in pairs.items()]


def _between(first_name: str, other_name: str, measures: Sequence[_Moved]) -> Finding:
    beyond = []
    for one in measures:
        changes = tuple(change for change in one.changes if change.detectable)
        if changes:
            beyond.append(_Moved(one.result, one.measure, changes, one.dual_task_cost))
    beyond.sort(key=lambda one: one.changes[0].outcome is Outcome.CHANGED)
    judged = [one for one in measures if any(change.outcome for change in one.changes)]
    shown = beyond or judged[:1] or measures[:1]
    if beyond:
        verdict = "the walk differs by more than measurement error"
    elif judged:
        verdict = "no main measure differs by more than its error, where that is known"
    else:
        verdict = "no test-retest figure fits to judge the difference"
    text = f"With {in_words(other_name)}, against {in_words(first_name)}, {verdict}: {_moved_text(shown)}."
    leading = shown[0]
    conditions = codec.dumps_stated(leading.result.provenance.sources[0].conditions.normal())
    identity = f"condition:walk:{digest(conditions)}"
    return Finding(
        Kind.CONDITION, identity, text, leading.measure.key, leading.side, leading.result, weight=len(beyond)
    )


def standing_condition_finding(results: Sequence[Result]) -> list[Finding]:
    """Everyone sways more with the eyes closed or on foam, so the sentence gives the ratios and no verdict."""
    stands = [one for one in plainest_first(results, Task.STANDING) if one.provenance.analysis == SWAY]
    stands = [one for one in stands if one.value(_SWAY_KEY) and _devices(one) == _devices(stands[0])]
    measure = stands[0].measure(_SWAY_KEY) if len(stands) > 1 else None
    if measure is None or not measure.value:
        return []
    first_name, *names = condition_names(stands)
    ratios = []
    for stand, condition in zip(stands[1:], names, strict=True):
        ratio = (stand.value(_SWAY_KEY) or 0.0) / measure.value
        ratios.append(f"with {in_words(condition)} it is {ratio:.1f} times that")
    text = f"{measure.label} is {amount(measure, measure.value)} with {in_words(first_name)}; {'; '.join(ratios)}."
    return [Finding(Kind.CONDITION, "condition:sway", text, _SWAY_KEY, result=stands[0])]


def _devices(result: Result) -> set[str]:
    return {source.device for source in result.provenance.sources}

"""A result as table rows, with its reference and its change. The window and both reports show these."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from gaitlab.model import CLINICAL_TESTS, FEET, Case, Measure, Person, Result, Side, Visit
from gaitlab.reference.averages import Average, average_of
from gaitlab.reference.fit import candidates
from gaitlab.reference.model import ReferenceSet
from gaitlab.reference.protocol import conditions_of
from gaitlab.visit.change import Change, Comparison, judge_changes
from gaitlab.visit.reference import ABOVE, BELOW, NO_SET, Reference, find_reference
from gaitlab.visit.results import VisitResults, differences, headline_results, history

__all__ = [
    "ABOVE",
    "BELOW",
    "NO_SET",
    "Change",
    "MeasureRow",
    "Reference",
    "VisitResults",
    "headline_results",
    "measure_rows",
    "own_rows",
    "summary_rows",
]

_MOST_STAND_INS = 6  # rows of a result that declares no main measure, where page one would otherwise be empty


@dataclass(frozen=True)
class MeasureRow:
    """One key of a result. Where it has a left or a right value, those are judged; otherwise that of both sides.

    ``no_reference`` is the reason when ``reference`` is None. ``warnings`` say what differs from ``last_visit``, and
    ``no_verdict`` why the ``changes`` are not judged. A clinical test has no band, but may have an ``average``.
    """

    left: Measure | None
    right: Measure | None
    both: Measure | None
    reference: Reference | None = None
    no_reference: str = ""
    last_visit: Visit | None = None
    changes: tuple[Change, ...] = ()
    warnings: tuple[str, ...] = ()
    no_verdict: str = ""
    average: Average | None = None

    @property
    def measures(self) -> tuple[Measure, ...]:
        return tuple(measure for measure in (self.left, self.right, self.both) if measure is not None)

    @property
    def first(self) -> Measure:
        """Any of the row's measures: they share their key, label, unit, meaning and rounding."""
        return self.measures[-1]

    @property
    def key(self) -> str:
        return self.first.key

    @property
    def label(self) -> str:
        return self.first.label

    @property
    def unit(self) -> str:
        return self.first.unit

    @property
    def meaning(self) -> str:
        return self.first.meaning

    @property
    def main(self) -> bool:
        return any(measure.main for measure in self.measures)

    @property
    def values(self) -> dict[Side, float]:
        return {measure.side: measure.value for measure in self.measures if measure.value is not None}

    @property
    def judged(self) -> dict[Side, float]:
        """The values that are set against the reference and the last visit."""
        return {side: value for side, value in self.values.items() if side in FEET} or self.values

    def is_aside(self, side: Side) -> bool:
        """Whether a value stands beside those that are judged, so that its lack of a flag means nothing."""
        return side not in self.judged and self.reference is not None

    def measure(self, side: Side) -> Measure | None:
        return next((measure for measure in self.measures if measure.side is side), None)

    def flag(self, side: Side) -> str:
        """ABOVE or BELOW if that side's value lies outside the band."""
        return self.reference.flag(self.judged[side]) if self.reference and side in self.judged else ""


def measure_rows(
    result: Result,
    person: Person,
    earlier: Sequence[VisitResults] = (),
    sets: Sequence[ReferenceSet] = (),
    case: Case | None = None,
) -> tuple[MeasureRow, ...]:
    """One row for each key, in the result's order."""
    if result.provenance.analysis == CLINICAL_TESTS:
        return tuple(_clinical_row(result, measure, person, earlier, case) for measure in result.measures)
    return _rows(result, person, earlier, sets, case)


def _clinical_row(
    result: Result, measure: Measure, person: Person, earlier: Sequence[VisitResults], case: Case | None
) -> MeasureRow:
    """Not every test is done at every visit, so each is compared with the last time that it was."""
    with_test = []
    for past in earlier:
        typed = [one for one in past.results if one.provenance.analysis == CLINICAL_TESTS]
        if any(one.value(measure.key) is not None for one in typed):
            with_test.append(past)
    [row] = _rows(replace(result, measures=(measure,)), person, with_test, (), case)
    return replace(row, average=average_of(row.key, person)) if row.values else row


def _rows(
    result: Result, person: Person, earlier: Sequence[VisitResults], sets: Sequence[ReferenceSet], case: Case | None
) -> tuple[MeasureRow, ...]:
    fits = candidates(result, person, sets)
    past = history(result, earlier)
    warnings = differences(result, past[-1][1]) if past else ()
    measures = {(measure.key, measure.side): measure for measure in result.measures}
    rows = []
    for key in dict.fromkeys(measure.key for measure in result.measures):
        left, right, both = (measures.get((key, side)) for side in (*FEET, Side.BOTH))
        row = MeasureRow(left, right, both)
        reference, no_reference = find_reference(row.first, row.judged, fits, person)
        row = replace(row, reference=reference, no_reference=no_reference)
        if past:
            visit, before = past[-1]
            comparison = Comparison(result, before, visit, fits, not warnings, case or Case(), person.age_years)
            changes, no_verdict = judge_changes(row.first, row.judged, comparison)
            row = replace(row, last_visit=visit, changes=changes, warnings=warnings, no_verdict=no_verdict)
        rows.append(row)
    return tuple(rows)


def own_rows(result: Result, rows: Sequence[MeasureRow], headlines: Sequence[Result]) -> tuple[MeasureRow, ...]:
    """Without what a visit of several conditions shows better elsewhere.

    The result that spans the conditions keeps only what the single conditions lack, such as the Romberg ratio. They
    in turn do not call that unavailable.
    """
    spans = _spans_conditions(result)
    elsewhere: set[str] = set()
    for other in headlines:
        if other.provenance.analysis == result.provenance.analysis and _spans_conditions(other) != spans:
            elsewhere.update(measure.key for measure in other.measures if measure.value is not None)
    if spans:
        return tuple(row for row in rows if row.key not in elsewhere)
    return tuple(row for row in rows if row.values or row.key not in elsewhere)


def summary_rows(
    results: Sequence[Result],
    person: Person,
    earlier: Sequence[VisitResults] = (),
    sets: Sequence[ReferenceSet] = (),
    case: Case | None = None,
) -> tuple[tuple[Result, tuple[MeasureRow, ...]], ...]:
    """The main rows of a visit's clinical headline results."""
    return _main_rows(headline_results(results), lambda result: measure_rows(result, person, earlier, sets, case))


def _main_rows(
    headlines: Sequence[Result], rows_of: Callable[[Result], Sequence[MeasureRow]]
) -> tuple[tuple[Result, tuple[MeasureRow, ...]], ...]:
    clinical = [result for result in headlines if not result.provenance.research]
    summary: list[tuple[Result, tuple[MeasureRow, ...]]] = []
    for result in clinical or headlines:
        rows = own_rows(result, rows_of(result), headlines)
        if _spans_conditions(result) and not result.unavailable:
            rows = tuple(row for row in rows if row.values)
        shown = tuple(row for row in rows if row.main)
        if not shown and not (clinical and summary):
            shown = rows[:_MOST_STAND_INS]
        if shown:
            summary.append((result, shown))
    return tuple(summary)


def _spans_conditions(result: Result) -> bool:
    return len(conditions_of(result)) > 1

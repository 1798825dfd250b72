"""A result as table rows, with its reference and its change. The window and both reports show these."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from gaitlab.model import FEET, Measure, Person, Result, Side, Visit
from gaitlab.reference.fit import Candidate, candidates
from gaitlab.reference.model import Band, Detectable, Group, ReferenceSet
from gaitlab.reference.protocol import conditions_of, is_guessed
from gaitlab.visit.results import VisitResults, differences, headline_results, history

__all__ = [
    "Change",
    "MeasureRow",
    "Reference",
    "VisitResults",
    "headline_results",
    "measure_rows",
    "own_rows",
    "summary_rows",
]

NO_SET = "no reference set has this measure"
_GUESSED = "the direction that the person faced is guessed"
_AGE_UNKNOWN = "the patient's age is not given, so check that it is like theirs"
ABOVE, BELOW = "▲", "▼"


@dataclass(frozen=True)
class Reference:
    """``caution`` says what could not be checked."""

    band: Band
    set: ReferenceSet
    group: Group
    caution: str = ""

    def flag(self, value: float) -> str:
        """ABOVE, BELOW, or empty within the band. Being more symmetric than the reference people is no finding."""
        low = value < self.band.low and not self.band.key.endswith("symmetry")
        return ABOVE if value > self.band.high else BELOW if low else ""

    def place(self, value: float) -> str:
        """Such as "42nd" or "above 95th"."""
        percentile = self.band.percentile(value)
        if percentile is None:
            return "above 95th" if value > self.band.high else "below 5th"
        whole = round(percentile)
        return f"{whole}{'th' if 10 < whole < 14 else {1: 'st', 2: 'nd', 3: 'rd'}.get(whole % 10, 'th')}"

    def short_place(self, value: float) -> str:
        """Such as "42" or ">95", for a narrow column."""
        percentile = self.band.percentile(value)
        return f"{percentile:.0f}" if percentile is not None else ">95" if value > self.band.high else "<5"


@dataclass(frozen=True)
class Change:
    """One side's change since an earlier visit. ``needed`` is the minimal detectable change, if there is one."""

    side: Side
    before: float
    now: float
    needed: float | None = None
    same_day: bool = False
    set: ReferenceSet | None = None

    @property
    def difference(self) -> float:
        return self.now - self.before

    @property
    def detectable(self) -> bool | None:
        return None if self.needed is None else abs(self.difference) > self.needed

    @property
    def verdict(self) -> str:
        """Empty where there is no minimal detectable change to judge by."""
        if self.detectable is None:
            return ""
        error = "same-day error" if self.same_day else "error"
        return f"{'beyond' if self.detectable else 'within'} {error}"


@dataclass(frozen=True)
class MeasureRow:
    """One key of a result. Where it has a left or a right value, those are judged; otherwise that of both sides.

    ``no_reference`` is the reason when ``reference`` is None. ``warnings`` say what differs from ``last_visit``, and
    ``no_verdict`` why the ``changes`` are not judged.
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

    def text(self, side: Side) -> str:
        """The value with its flag; "n/a" if it is not available; empty if the measure has no such side."""
        if (measure := self.measure(side)) is None:
            return ""
        return "n/a" if measure.value is None else f"{measure.text} {self.flag(side)}".rstrip()

    @property
    def missing_text(self) -> str:
        """Why values are not available."""
        reasons = {measure.side: measure.reason for measure in self.measures if measure.value is None}
        if not self.values and len(set(reasons.values())) == 1:
            return self.first.reason
        sides: dict[str, list[str]] = {}
        for side, reason in reasons.items():
            if side in FEET or reason not in sides:
                sides.setdefault(reason, []).append(side.value)
        return "; ".join(f"{' and '.join(names)}: {reason}" for reason, names in sides.items())

    @property
    def reference_text(self) -> str:
        """Such as "1.08 (0.98–1.21)": the median and the 5th to 95th percentile. Empty without a band."""
        if self.reference is None:
            return ""
        band = self.reference.band
        median, low, high = (self.first.format(value) for value in (band.median, band.low, band.high))
        return f"{median} ({low}{' to ' if band.low < 0 else '–'}{high})"

    @property
    def place_text(self) -> str:
        """The patient's percentile, such as "L 42nd, R above 95th"."""
        if self.reference is None:
            return ""
        return _by_side({side: self.reference.place(value) for side, value in self.judged.items()})

    @property
    def last_text(self) -> str:
        return _by_side({change.side: self.first.format(change.before) for change in self.changes})

    @property
    def change_text(self) -> str:
        return _by_side({change.side: self.signed(change.difference) for change in self.changes})

    @property
    def verdict_text(self) -> str:
        """Such as "beyond same-day error (MDC 0.21)". Empty where there is no minimal detectable change."""
        return _by_side(
            {
                change.side: f"{change.verdict} (MDC {self.first.format(change.needed)})"
                for change in self.changes
                if change.needed is not None
            }
        )

    def signed(self, difference: float) -> str:
        """A change, rounded like the values that it is the difference of."""
        scale = max(abs(value) for value in self.values.values())
        tiny = round(scale, self.first.decimals) == 0
        text = f"{difference:+.2g}" if tiny else f"{difference:+.{self.first.decimals}f}"
        return text.replace("-", "−", text.startswith("-")) if float(text) else text[1:]


def _by_side(texts: dict[Side, str]) -> str:
    return ", ".join(text if side is Side.BOTH else f"{side.value[0].upper()} {text}" for side, text in texts.items())


def measure_rows(
    result: Result, person: Person, earlier: Sequence[VisitResults] = (), sets: Sequence[ReferenceSet] = ()
) -> tuple[MeasureRow, ...]:
    """One row for each key, in the result's order."""
    fits = candidates(result, person, sets)
    past = history(result, earlier)
    warnings = differences(result, past[-1][1]) if past else ()
    measures = {(measure.key, measure.side): measure for measure in result.measures}
    rows = []
    for key in dict.fromkeys(measure.key for measure in result.measures):
        left, right, both = (measures.get((key, side)) for side in (*FEET, Side.BOTH))
        row = _with_reference(MeasureRow(left, right, both), fits, person)
        if past:
            visit, before = past[-1]
            row = _with_changes(replace(row, last_visit=visit, warnings=warnings), before, fits)
        rows.append(row)
    return tuple(rows)


def own_rows(result: Result, rows: Sequence[MeasureRow], headlines: Sequence[Result]) -> tuple[MeasureRow, ...]:
    """Without what a visit of several conditions shows better elsewhere.

    The result that spans the conditions keeps only what the single conditions lack, such as the Romberg ratio. They
    in turn do not call that unavailable.
    """
    spans = len(conditions_of(result)) > 1
    elsewhere = {
        measure.key
        for other in headlines
        if other.provenance.analysis == result.provenance.analysis and (len(conditions_of(other)) > 1) != spans
        for measure in other.measures
        if measure.value is not None
    }
    return tuple(row for row in rows if row.key not in elsewhere or (row.values and not spans))


def summary_rows(
    results: Sequence[Result], person: Person, earlier: Sequence[VisitResults] = (), sets: Sequence[ReferenceSet] = ()
) -> tuple[tuple[Result, tuple[MeasureRow, ...]], ...]:
    """Page one and the window's Summary: the main rows of a visit's clinical headline results."""
    headlines = headline_results(results)
    clinical = [result for result in headlines if not result.provenance.research]
    summary: list[tuple[Result, tuple[MeasureRow, ...]]] = []
    for result in clinical or headlines:
        rows = own_rows(result, measure_rows(result, person, earlier, sets), headlines)
        if len(conditions_of(result)) > 1 and not result.unavailable:
            rows = tuple(row for row in rows if row.values)
        if rows := tuple(row for row in rows if row.main) or (() if clinical and summary else rows[:6]):
            summary.append((result, rows))
    return tuple(summary)


def _is_for(figure: Band | Detectable, row: MeasureRow) -> bool:
    return (figure.key, figure.unit, figure.per_side) == (row.key, row.unit, Side.BOTH not in row.judged)


def _with_reference(row: MeasureRow, fits: Sequence[Candidate], person: Person) -> MeasureRow:
    if not row.values:
        return replace(row, no_reference="there is no value to compare")
    for fit in fits:
        for band in fit.group.bands:
            if _is_for(band, row):
                if reason := fit.objection(row.key) or _GUESSED * is_guessed(row.first):
                    return replace(row, no_reference=reason)
                caution = _AGE_UNKNOWN if fit.group.ages and person.age_years is None else ""
                return replace(row, reference=Reference(band, fit.set, fit.group, caution))
    return replace(row, no_reference=NO_SET)


def _with_changes(row: MeasureRow, before: Result, fits: Sequence[Candidate]) -> MeasureRow:
    """A figure between days is preferred to a same-day one."""
    errors = [(error, fit) for fit in fits for error in fit.group.detectable if _is_for(error, row)]
    fitting = sorted((pair for pair in errors if not pair[1].objection(row.key)), key=lambda pair: pair[0].same_day)
    if row.warnings:  # test-retest error says nothing about a change of device, settings or conditions
        reason = "the visits were recorded differently"
    elif is_guessed(row.first) and errors:
        reason = _GUESSED
    elif not errors:
        reason = "there is no test-retest figure for the measure"
    else:
        reason = "" if fitting else "no test-retest figure fits these recordings and this patient"
    changes = []
    for side, now in row.judged.items():
        old = before.measure(row.key, side)
        if old is None or old.value is None or old.unit != row.unit:
            continue
        change = Change(side, old.value, now)
        if not reason:
            error, fit = fitting[0]
            change = replace(change, needed=error.needed(old.value, now), same_day=error.same_day, set=fit.set)
        changes.append(change)
    return replace(row, changes=tuple(changes), no_verdict=reason if changes else "")

"""Judging a measure's change since an earlier visit against its measurement error."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from enum import StrEnum

from gaitlab.messages import Message
from gaitlab.model import CLINICAL_TESTS, Case, Measure, PatientGroup, Result, Side, Visit, Worse
from gaitlab.reference._angle_models import models_of
from gaitlab.reference.error_figures import (
    ErrorFigure,
    FigureKind,
    Retest,
    Scale,
    detectable_figure,
    important_figure,
    largest,
    library,
)
from gaitlab.reference.fit import Candidate
from gaitlab.reference.model import Detectable, ReferenceSet
from gaitlab.reference.protocol import conditions_of, strides_used
from gaitlab.visit.clinical_tests import FAST_WALK
from gaitlab.visit.reference import is_for

_ROUNDING = 1e-9  # so that 1.18 - 1.00 does not exceed 0.18


class Outcome(StrEnum):
    BETTER = "better"
    WORSE = "worse"
    CHANGED = "beyond error"  # of a measure that declares no worse direction
    WITHIN_ERROR = "within error"


@dataclass(frozen=True)
class Change:
    """One side's change since an earlier visit.

    ``needed`` is the minimal detectable change, if there is one. It comes from ``figure``, and that from ``set`` if a
    reference set holds it. ``important`` is the least change that matters, which never decides the ``outcome``.
    """

    side: Side
    before: float
    now: float
    needed: float | None = None
    same_day: bool = False
    set: ReferenceSet | None = None
    worse: Worse = Worse.EITHER
    figure: ErrorFigure | None = None
    important: ErrorFigure | None = None
    group: PatientGroup | None = None  # the patient's

    @property
    def difference(self) -> float:
        return self.now - self.before

    @property
    def detectable(self) -> bool | None:
        return None if self.needed is None else abs(self.difference) > self.needed + _ROUNDING

    @property
    def outcome(self) -> Outcome | None:
        """None where there is no minimal detectable change to judge by."""
        if self.detectable is None:
            return None
        if not self.detectable:
            return Outcome.WITHIN_ERROR
        if self.worse not in (Worse.LOWER, Worse.HIGHER):
            return Outcome.CHANGED
        moved = Worse.HIGHER if self.difference > 0 else Worse.LOWER
        return Outcome.WORSE if moved is self.worse else Outcome.BETTER

    @property
    def verdict(self) -> str:
        """Whether it exceeds the error, whichever way. Empty where there is no minimal detectable change."""
        if self.detectable is None:
            return ""
        error = "same-day error" if self.same_day else "error"
        return f"{'beyond' if self.detectable else 'within'} {error}"


@dataclass(frozen=True)
class Comparison:
    """A result, the like result of an earlier visit, and all that decides which error holds between them."""

    result: Result
    before: Result
    earlier_visit: Visit
    fits: Sequence[Candidate] = ()
    recorded_alike: bool = True
    case: Case = field(default_factory=Case)
    age_years: float | None = None


def judge_changes(
    measure: Measure, values: Mapping[Side, float], comparison: Comparison
) -> tuple[tuple[Change, ...], str]:
    """The change of each of a measure's judged ``values``, and the reason if they get no verdict."""
    changes = []
    guessed = measure.direction_guessed
    for side, now in values.items():
        old = comparison.before.measure(measure.key, side)
        if old is not None and old.value is not None and old.unit == measure.unit:
            changes.append(Change(side, old.value, now, worse=measure.worse, group=comparison.case.group))
            guessed = guessed or old.direction_guessed
    if not changes:
        return (), ""
    if not comparison.recorded_alike:  # test-retest error says nothing about a change of device, settings or conditions
        return tuple(changes), Message("change.recorded_differently")
    if models_of(comparison.result) != models_of(comparison.before):
        return tuple(changes), Message("body.other_model_before")
    unjudged = comparison.result.unjudged.get(measure.key) or comparison.before.unjudged.get(measure.key)
    if unjudged:
        return tuple(changes), unjudged
    of_sets = _figures_of_sets(measure, values, comparison.fits)
    retests = [_retest(measure, change, comparison) for change in changes]
    if not of_sets and not any(figure.is_of(retests[0]) for figure in library()):
        return tuple(changes), Message("change.no_figure")
    if guessed:
        return tuple(changes), Message("reference.direction_guessed")
    fitting = {figure: fit.set for figure, fit in of_sets if not fit.objection(measure.key)}
    judged = tuple(_judged(change, retest, fitting) for change, retest in zip(changes, retests, strict=True))
    if all(change.needed is None for change in judged):
        return judged, _why_no_figure_fits(comparison)
    return judged, ""


def _why_no_figure_fits(comparison: Comparison) -> str:
    if comparison.result.provenance.analysis != CLINICAL_TESTS:
        return Message("change.no_figure_fits")
    if comparison.case.group is None:
        return Message("change.no_group")
    return Message("change.no_published_fits")


def _retest(measure: Measure, change: Change, comparison: Comparison) -> Retest:
    conditions = conditions_of(comparison.result)
    pace = " and ".join(sorted({one.pace for one in conditions})) or "usual"
    if comparison.result.provenance.analysis == CLINICAL_TESTS and measure.key == FAST_WALK.key:
        pace = "fast"  # one result holds the walks at both paces, so its conditions state neither
    today = comparison.case.day
    return Retest(
        comparison.result.provenance.analysis,
        measure.key,
        measure.unit,
        change.side,
        change.before,
        change.now,
        comparison.case,
        comparison.age_years,
        days_apart=None if today is None else abs((today - comparison.earlier_visit.day).days),
        pace=pace,
        with_aid=any(one.aid for one in conditions),
        strides=min(strides_used(comparison.result), strides_used(comparison.before)),
    )


def _judged(change: Change, retest: Retest, of_sets: Mapping[ErrorFigure, ReferenceSet]) -> Change:
    """The lab's own figure comes first, then the library's, then that of a set that comes with GaitLab."""
    own = [figure for figure, source in of_sets.items() if not source.bundled]
    bundled = [figure for figure, source in of_sets.items() if source.bundled]
    figure = largest(own, retest) or detectable_figure(retest, library()) or largest(bundled, retest)
    change = replace(change, important=important_figure(retest, library()))
    if figure is None:
        return change
    needed = figure.size(change.before, change.now)
    return replace(change, needed=needed, same_day=figure.same_day, set=of_sets.get(figure), figure=figure)


def _figures_of_sets(
    measure: Measure, values: Mapping[Side, float], fits: Sequence[Candidate]
) -> list[tuple[ErrorFigure, Candidate]]:
    """The reference sets' test-retest figures of the measure, whether they fit or not."""
    figures = []
    for fit in fits:
        errors = [error for error in fit.group.detectable if is_for(error, measure, values)]
        figures += [(_as_figure(error, fit), fit) for error in errors]
    return figures


def _as_figure(error: Detectable, fit: Candidate) -> ErrorFigure:
    return ErrorFigure(
        measures=(f"{fit.group.analysis}:{error.key}",),
        unit=error.unit,
        kind=FigureKind.MDC95,
        value=error.change,
        population=fit.group.label if fit.set.bundled else "the lab's own figure",
        people=error.people,
        retest="on the same day" if error.same_day else "on another day",
        citation=fit.set.name,
        scale=Scale.PERCENT_OF_SMALLER if error.relative else Scale.ABSOLUTE,
        same_day=error.same_day,
        computed=True,
        general=True,
    )

"""Judging a measure's change since an earlier visit against its measurement error."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from gaitlab.model import Measure, Result, Side
from gaitlab.reference.fit import Candidate
from gaitlab.reference.model import Detectable, ReferenceSet
from gaitlab.visit.reference import DIRECTION_GUESSED, is_for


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


def judge_changes(
    measure: Measure,
    values: Mapping[Side, float],
    before: Result,
    fits: Sequence[Candidate],
    recorded_alike: bool,
) -> tuple[tuple[Change, ...], str]:
    """The change of each of a measure's judged ``values``, and the reason if they get no verdict."""
    changes = []
    guessed = measure.direction_guessed
    for side, now in values.items():
        old = before.measure(measure.key, side)
        if old is not None and old.value is not None and old.unit == measure.unit:
            changes.append(Change(side, old.value, now))
            guessed = guessed or old.direction_guessed
    if not changes:
        return (), ""
    if not recorded_alike:  # test-retest error says nothing about a change of device, settings or conditions
        return tuple(changes), "the visits were recorded differently"
    errors = _errors(measure, values, fits)
    if not errors:
        return tuple(changes), "there is no test-retest figure for the measure"
    if guessed:
        return tuple(changes), DIRECTION_GUESSED
    for error, fit in errors:
        if not fit.objection(measure.key):
            return tuple(_judged(change, error, fit.set) for change in changes), ""
    return tuple(changes), "no test-retest figure fits these recordings and this patient"


def _errors(
    measure: Measure, values: Mapping[Side, float], fits: Sequence[Candidate]
) -> list[tuple[Detectable, Candidate]]:
    """The measure's test-retest figures. One between days comes before a same-day one."""
    errors = []
    for fit in fits:
        errors += [(error, fit) for error in fit.group.detectable if is_for(error, measure, values)]
    return sorted(errors, key=lambda pair: pair[0].same_day)


def _judged(change: Change, error: Detectable, source: ReferenceSet) -> Change:
    return replace(change, needed=error.needed(change.before, change.now), same_day=error.same_day, set=source)

"""Whether a value is clearly outside its reference, also where the patient's age is not given."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import product
from statistics import fmean

from gaitlab.model import Measure, MeasureKind, Person, Result, Side, Worse
from gaitlab.reference.fit import AGE_MISSING, Candidate, candidates
from gaitlab.reference.model import SDS_TO_95TH, ReferenceSet
from gaitlab.visit.reference import NO_SET, Reference, find_reference

# One healthy person in twenty is beyond each end of each band. Over a dozen measures that would flag one in three,
# so a finding needs a value as far out as 2 SD are in a normal distribution.
CLEARLY_OUTSIDE = 2.0 / SDS_TO_95TH
# Of a small four-year-old and a tall seventeen-year-old (WHO growth references, about the 3rd and 97th percentile).
_CHILD_HEIGHTS_M = (0.95, 1.90)


@dataclass(frozen=True)
class Held:
    """A value and the ``references`` that could fit it: one, unless the age is not given. It must be outside all.

    It must also lie beyond the end of the band by more than ``margin``, in its own unit.
    """

    measure: Measure
    value: float
    references: tuple[Reference, ...]
    age_assumed: bool = False
    margin: float = 0.0

    @property
    def reach(self) -> float:
        """How far the value lies in its worse direction: 0 at the median, and 1 at the end of the band."""
        above = min(_reach(self.value, one.band.median, one.band.high) for one in self.references)
        below = min(_reach(-self.value, -one.band.median, -one.band.low) for one in self.references)
        if self.measure.worse is Worse.HIGHER:
            return above
        return below if self.measure.worse is Worse.LOWER else max(above, below)

    @property
    def is_outside(self) -> bool:
        beyond = min(max(self.value - one.band.high, one.band.low - self.value) for one in self.references)
        return self.reach > CLEARLY_OUTSIDE and beyond > self.margin

    @property
    def is_just_outside(self) -> bool:
        """Whether it has a mark in the tables, and yet is no finding."""
        return not self.age_assumed and self.reach > 1 and not self.is_outside

    @property
    def against(self) -> str:
        """Such as "reference 1.05 to 1.55"."""
        low = self.measure.format(min(one.band.low for one in self.references))
        high = self.measure.format(max(one.band.high for one in self.references))
        limits = f"{low} to {high}"
        if self.measure.kind is MeasureKind.DIFFERENCE or all(one.upper_only for one in self.references):
            limits = f"up to {high}"
        elif all(one.lower_only for one in self.references):
            limits = f"from {low}"
        ages = [one.group.ages for one in self.references if one.group.ages]
        if self.age_assumed and ages:
            return f"reference at ages {min(ages)[0]:.0f}–{max(oldest for _, oldest in ages):.0f}: {limits}"
        return f"reference {limits}"


def _reach(value: float, median: float, end: float) -> float:
    return (value - median) / (end - median) if end > median else 0.0


class Limits:
    """Holds one result's measures against their references, and remembers what it ``held``, and why not the rest."""

    def __init__(self, result: Result, person: Person, sets: Sequence[ReferenceSet]) -> None:
        self.result = result
        self.held: list[Held] = []
        self.reasons: list[str] = []
        self._person = person.completed(*(source.person for source in result.provenance.sources))
        self._fits = candidates(result, self._person, sets)
        self._fits_at_any_age = [candidates(result, one, sets) for one in _possible_people(self._person, self._fits)]

    def hold(self, key: str, side: Side, margin: float) -> Held | None:
        """None without a value or a reference."""
        measure = self.result.measure(key, side)
        if measure is None or measure.value is None:
            return None
        values = {side: measure.value}
        reference, reason = find_reference(measure, values, self._fits, self._person)
        references = [reference]
        if reason == AGE_MISSING:
            references = [find_reference(measure, values, fits, self._person)[0] for fits in self._fits_at_any_age]
        # A measure that has no verdict at some age has none without one. A left-right difference is the exception:
        # only adults' are published, and the sentence names their ages.
        enough = any if measure.kind is MeasureKind.DIFFERENCE else all
        if not references or not enough(references):
            if reason != NO_SET:
                self.reasons.append(reason)
            return None
        held = Held(measure, measure.value, tuple(filter(None, references)), reference is None, margin)
        self.held.append(held)
        return held

    def outside(self, key: str, sides: Sequence[Side] = (Side.BOTH,), margin: float = 0.0) -> dict[Side, Held]:
        held = {side: self.hold(key, side, margin) for side in sides}
        return {side: one for side, one in held.items() if one and one.is_outside}


def _possible_people(person: Person, fits: Sequence[Candidate]) -> list[Person]:
    """The patient at an age of each group that waits for one. A band by size is tried at both extremes of size."""
    waiting = [fit.group for fit in fits if fit.reason == AGE_MISSING]
    # A group's bands would have been scaled already if the size were known.
    lacks_size = any(band.leg_power for group in waiting for band in group.bands)
    heights_m = _CHILD_HEIGHTS_M if lacks_size else (person.height_m,)
    ages = dict.fromkeys(fmean(group.ages) for group in waiting if group.ages)
    return [replace(person, age_years=age, height_m=height_m) for age, height_m in product(ages, heights_m)]

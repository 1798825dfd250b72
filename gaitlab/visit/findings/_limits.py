"""Whether a result shows a sign: a value clearly outside its reference, also where the patient's age is not given."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import product
from statistics import fmean

from gaitlab.contract import Sign
from gaitlab.messages import Message
from gaitlab.model import FEET, Measure, MeasureKind, Person, Result, Side, Worse
from gaitlab.reference.fit import AGE_MISSING, Candidate, candidates
from gaitlab.reference.model import SDS_TO_95TH, ReferenceSet
from gaitlab.visit._rules import signs_of
from gaitlab.visit.reference import Reference, find_reference

# Our choice. One healthy person in twenty is beyond each end of each band. Over a dozen measures that would flag one
# in three, so a finding needs a value as far out as 2 SD are in a normal distribution.
CLEARLY_OUTSIDE = 2.0 / SDS_TO_95TH
GUIDE_MARGINS = 2  # our choice: where good labs differ too much for a band to be more than a guide
FEWEST_STRIDES_FOR_ASYMMETRY = 2  # of each leg, our choice: one stride cannot be told from a misplaced event
_CHILD_HEIGHTS_M = (0.95, 1.90)  # our choice: a small four-year-old and a tall seventeen-year-old
_UNLIKE_SPEED = ("reference.slower", "reference.speed_assumed")


@dataclass(frozen=True)
class Verdict:
    """A value, and the ``references`` that could fit it: one, unless the age is not given. It must be outside all."""

    sign: Sign
    side: Side
    measure: Measure
    value: float
    references: tuple[Reference, ...]
    age_assumed: bool = False
    legs_differ: bool = True  # where the sign needs them to

    @property
    def reach(self) -> float:
        """How far the value lies in the sign's direction: 0 at the median, and 1 at the end of the band."""
        return min(self._reach(reference) for reference in self.references)

    @property
    def shows_sign(self) -> bool:
        if self.sign.limit is not None and self._towards(self.value - self.sign.limit) <= 0:
            return False
        beyond_margin = all(self._beyond(reference) > self._margin(reference) for reference in self.references)
        return self.legs_differ and beyond_margin and self.reach > CLEARLY_OUTSIDE

    @property
    def is_outside_band(self) -> bool:
        return all(self._beyond(reference) > 0 for reference in self.references)

    @property
    def usual(self) -> tuple[float, float]:
        return min(one.band.low for one in self.references), max(one.band.high for one in self.references)

    def _towards(self, difference: float) -> float:
        return difference if self.sign.way is Worse.HIGHER else -difference

    def _end(self, reference: Reference) -> float:
        return reference.band.high if self.sign.way is Worse.HIGHER else reference.band.low

    def _beyond(self, reference: Reference) -> float:
        return self._towards(self.value - self._end(reference))

    def _reach(self, reference: Reference) -> float:
        width = self._end(reference) - reference.band.median
        return (self.value - reference.band.median) / width if width else 0.0

    def _margin(self, reference: Reference) -> float:
        is_guide = any(curve.key == self.sign.curve and curve.guide_only for curve in reference.group.curves)
        return self.sign.margin * (GUIDE_MARGINS if is_guide else 1)


@dataclass(frozen=True)
class NoVerdict:
    """A sign that could not be judged. Without a ``measure`` there was no value; otherwise ``reason`` says why."""

    sign: Sign
    side: Side
    measure: Measure | None = None
    reason: str = ""


class Limits:
    """One result held against its references: a verdict, or the lack of one, for each sign and side."""

    def __init__(self, result: Result, person: Person, sets: Sequence[ReferenceSet]) -> None:
        self.result = result
        self._person = person.completed(*(source.person for source in result.provenance.sources))
        self._fits = candidates(result, self._person, sets)
        possible = [candidates(result, one, sets) for one in _possible_people(self._person, self._fits)]
        self._fits_at_any_age = possible
        self.fits = [fit for fits in (self._fits, *possible) for fit in fits if not fit.reason]
        tried = [one for sign in signs_of(result) for one in self._of_sign(sign)]
        self.verdicts = [one for one in tried if isinstance(one, Verdict)]
        self.no_verdicts = [one for one in tried if isinstance(one, NoVerdict)]

    def _of_sign(self, sign: Sign) -> list[Verdict | NoVerdict]:
        key = sign.quantity.key
        left, right = (self.result.value(key, side) for side in FEET)
        if sign.legs == "together":
            return [self._judged(sign, self._longer_leg(sign), Side.BOTH, self.result.value(key))]
        if sign.legs == "each":
            return [self._judged(sign, side, side, self.result.value(key, side)) for side in FEET]
        measured = Side.RIGHT if left is None else Side.LEFT
        known = [value for value in (left, right) if value is not None]
        if not known:
            return [NoVerdict(sign, Side.BOTH)]
        if sign.legs == "mean":
            return [self._judged(sign, Side.BOTH, measured, fmean(known))]
        of_left = fmean(value for value in (left, None if right is None else -right) if value is not None)
        return [self._judged(sign, Side.LEFT, measured, of_left), self._judged(sign, Side.RIGHT, measured, -of_left)]

    def _longer_leg(self, sign: Sign) -> Side:
        left, right = (self.result.value(sign.compares.key, side) if sign.compares else None for side in FEET)
        if left is None or right is None:
            return Side.BOTH
        return Side.LEFT if left > right else Side.RIGHT

    def _judged(self, sign: Sign, side: Side, measured: Side, value: float | None) -> Verdict | NoVerdict:
        measure = self.result.measure(sign.quantity.key, measured)
        if measure is None or value is None or (sign.compares and side is Side.BOTH):
            return NoVerdict(sign, side)
        if sign.counted_by is not None:
            counts = [self.result.value(sign.counted_by.key, foot) for foot in FEET]
            if any(count is not None and count < FEWEST_STRIDES_FOR_ASYMMETRY for count in counts):
                return NoVerdict(sign, side, measure, Message("findings.one_stride"))
        values = {measured: value}
        reference, reason = find_reference(measure, values, self._fits, self._person)
        possible = [reference]
        if reason == AGE_MISSING:
            possible = [find_reference(measure, values, fits, self._person)[0] for fits in self._fits_at_any_age]
        # A measure that has no verdict at some age has none without one. A left-right difference is the exception:
        # only adults' are published, and the sentence names their ages.
        enough = any if measure.kind is MeasureKind.DIFFERENCE else all
        if not possible or not enough(possible):
            return NoVerdict(sign, side, measure, reason)
        references = tuple(filter(None, possible))
        if sign.like_speed and not all(map(self._is_of_like_speed, references)):
            return NoVerdict(sign, side, measure, Message("findings.unlike_speed"))
        return Verdict(sign, side, measure, value, references, reference is None, self._legs_differ(sign))

    def _is_of_like_speed(self, reference: Reference) -> bool:
        if any(source.speed_m_s is None for source in self.result.provenance.sources):
            return False
        goes_by_speed = reference.group.speed_class or reference.group.speeds_m_s
        cautions = Message.of(reference.caution).parts()
        return bool(goes_by_speed) and not any(caution.code in _UNLIKE_SPEED for caution in cautions)

    def _legs_differ(self, sign: Sign) -> bool:
        if not sign.least_gap:
            return True
        left, right = (self.result.value(sign.quantity.key, side) for side in FEET)
        return left is not None and right is not None and abs(left - right) > sign.least_gap


def _possible_people(person: Person, fits: Sequence[Candidate]) -> list[Person]:
    """The patient at an age of each group that waits for one. A band by size is tried at both extremes of size."""
    waiting = [fit.group for fit in fits if fit.reason == AGE_MISSING]
    # A group's bands would have been scaled already if the size were known.
    lacks_size = any(band.leg_power for group in waiting for band in group.bands)
    heights_m = _CHILD_HEIGHTS_M if lacks_size else (person.height_m,)
    ages = dict.fromkeys(fmean(group.ages) for group in waiting if group.ages)
    return [replace(person, age_years=age, height_m=height_m) for age, height_m in product(ages, heights_m)]

"""Holding a measure against a reference band."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from gaitlab.messages import Message
from gaitlab.model import Measure, MeasureKind, Person, Side, Worse
from gaitlab.reference.fit import Candidate
from gaitlab.reference.model import Band, Detectable, Group, ReferenceSet

ABOVE, BELOW = "▲", "▼"
NO_SET = Message("reference.no_set")


@dataclass(frozen=True)
class Reference:
    """``caution`` says what could not be checked. With ``upper_only``, no value is too low, and the reverse."""

    band: Band
    set: ReferenceSet
    group: Group
    caution: str = ""
    upper_only: bool = False
    lower_only: bool = False

    @property
    def credit(self) -> str:
        """The band's source and n."""
        return self.set.credit(self.group, self.band.people)

    def flag(self, value: float) -> str:
        """ABOVE, BELOW, or empty within the band."""
        if value > self.band.high and not self.lower_only:
            return ABOVE
        if value < self.band.low and not self.upper_only:
            return BELOW
        return ""


def is_for(figure: Band | Detectable, measure: Measure, values: Mapping[Side, float]) -> bool:
    """Whether a band or an error is of this measure. One of a single foot does not hold for the mean of both."""
    per_side = Side.BOTH not in values
    return (figure.key, figure.unit, figure.per_side) == (measure.key, measure.unit, per_side)


def find_reference(
    measure: Measure, values: Mapping[Side, float], fits: Sequence[Candidate], person: Person
) -> tuple[Reference | None, str]:
    """The reference for a measure's judged ``values``; or None, and the reason."""
    if not values:
        return None, Message("reference.no_value")
    for fit in fits:
        band = next((band for band in fit.group.bands if is_for(band, measure, values)), None)
        if band is None:
            continue
        objection = fit.objection(measure.key, values)
        if objection:
            return None, objection
        if measure.direction_guessed:
            return None, Message("reference.direction_guessed")
        # Being more symmetric than the reference people is no finding.
        one_sided = band.one_sided or measure.kind is MeasureKind.DIFFERENCE
        upper_only = one_sided and measure.worse is Worse.HIGHER
        lower_only = one_sided and measure.worse is Worse.LOWER
        return Reference(band, fit.set, fit.group, fit.caution, upper_only, lower_only), ""
    return None, Message("reference.no_set")

"""Holding a result's curves against their normal bands. The window and the reports draw what this module finds."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from gaitlab.messages import Message
from gaitlab.model import FEET, Measure, Person, Result, Series
from gaitlab.reference.fit import AGE_MISSING, Candidate, candidates
from gaitlab.reference.model import CurveBand, ReferenceSet
from gaitlab.visit.reference import find_reference

NO_CURVE = Message("reference.no_curve")


@dataclass(frozen=True)
class CurveReference:
    """A curve's band, with its source and n in ``credit``; or no band, and the ``reason``."""

    band: CurveBand | None = None
    set: ReferenceSet | None = None
    credit: str = ""
    caution: str = ""
    reason: str = ""


def curve_references(result: Result, person: Person, sets: Sequence[ReferenceSet]) -> dict[str, CurveReference]:
    """For the key of each of the result's curves over the cycle, the band that fits, or why none does."""
    fits = candidates(result, person, sets)
    return {series.key: _curve_reference(series, fits) for series in result.series if series.comparable}


def with_bands(result: Result, person: Person, sets: Sequence[ReferenceSet]) -> Result:
    """A copy to draw from, in which each curve and each leg's measure carries its band as ``normal``."""
    fits = candidates(result, person, sets)
    series = tuple(_curve_with_band(one, fits) for one in result.series)
    measures = tuple(_measure_with_band(one, fits, person) for one in result.measures)
    return replace(result, series=series, measures=measures)


def needs_age(results: Sequence[Result], person: Person, sets: Sequence[ReferenceSet]) -> bool:
    """Whether a band is withheld for want of the patient's age."""
    for result in results:
        fits = [] if result.unavailable else candidates(result, person, sets)
        if any(fit.reason == AGE_MISSING for fit in fits):
            return True
    return False


def _curve_reference(series: Series, fits: Sequence[Candidate]) -> CurveReference:
    for fit in fits:
        for band in fit.group.curves:
            if band.key != series.key or band.unit != series.unit:
                continue
            if objection := fit.objection(series.key):
                return CurveReference(reason=objection)
            return CurveReference(band, fit.set, fit.set.credit(fit.group, band.people), fit.caution)
    return CurveReference(reason=NO_CURVE)


def _curve_with_band(series: Series, fits: Sequence[Candidate]) -> Series:
    band = _curve_reference(series, fits).band if series.comparable else None
    return series if band is None else replace(series, normal=band.at(series.x))


def _measure_with_band(measure: Measure, fits: Sequence[Candidate], person: Person) -> Measure:
    if measure.side not in FEET or measure.value is None:
        return measure
    reference, _ = find_reference(measure, {measure.side: measure.value}, fits, person)
    return measure if reference is None else replace(measure, normal=(reference.band.low, reference.band.high))

"""The caption under curves that are drawn over normal bands."""

from collections.abc import Sequence

from gaitlab.model import Person, Result
from gaitlab.present.text import sentence
from gaitlab.reference.model import ReferenceSet
from gaitlab.visit.curves import NO_CURVE, curve_references


def bands_note(result: Result, person: Person, sets: Sequence[ReferenceSet]) -> str:
    """Each band's source and n, what limits it, and why others are missing. Empty if there is nothing to say."""
    references = curve_references(result, person, sets)
    labels = {series.key: series.label.lower() for series in result.series}
    banded = {key: one for key, one in references.items() if one.band is not None}
    reasons = [one.reason for one in references.values() if one.reason not in ("", NO_CURVE)]
    if not banded:
        return " ".join(sentence(f"No normal band: {reason}") for reason in dict.fromkeys(reasons))
    credits = "; ".join(dict.fromkeys(one.credit for one in banded.values()))
    parts = [f"Grey band: 5th to 95th percentile. {credits}"]
    guides = [labels[key] for key, one in banded.items() if one.band and one.band.guide_only]
    if len(guides) == len(banded):
        parts.append("It is a guide only")
    elif guides:
        parts.append(f"A guide only, and paler: {', '.join(guides)}")
    parts += dict.fromkeys(one.caution for one in banded.values() if one.caution)
    if len(banded) < len(references):
        parts.append("No band fits the other curves")
    return " ".join(map(sentence, parts))

"""What is said of the reference bands, under a table and under curves."""

from collections.abc import Sequence
from itertools import chain

from gaitlab.messages import Message
from gaitlab.model import Person, Result
from gaitlab.present.text import sentence
from gaitlab.reference.model import ReferenceSet
from gaitlab.visit.curves import NO_CURVE, curve_references
from gaitlab.visit.reference import Reference


def credit_notes(references: Sequence[Reference]) -> list[str]:
    """Sentences that give each set once, with its n, and say in what its people differ from the patient."""
    by_set: dict[str, list[Reference]] = {}
    for reference in references:
        by_set.setdefault(reference.set.name, []).append(reference)
    credits = "; ".join(f"{name} ({_who(own)})" for name, own in by_set.items())
    cautions = dict.fromkeys(sentence(reference.caution) for reference in references if reference.caution)
    return [f"Reference: {credits}.", *cautions]


def _who(references: Sequence[Reference]) -> str:
    people = f"{_from_to([reference.band.people for reference in references])} people"
    groups = [reference.group for reference in references]
    if all(group.needs_age for group in groups):  # then the ages say whom a band is for, not who gave it
        return ", ".join([people, *dict.fromkeys(group.label for group in groups if group.label)])
    ages = list(chain.from_iterable(group.ages or () for group in groups))
    return f"{people} aged {_from_to(ages)}" if ages else people


def _from_to(numbers: Sequence[float]) -> str:
    return "–".join(dict.fromkeys(f"{number:.0f}" for number in (min(numbers), max(numbers))))


def bands_note(result: Result, person: Person, sets: Sequence[ReferenceSet]) -> str:
    """Each band's source and n, what limits it, and why others are missing. Empty if there is nothing to say."""
    return curves_note([result], person, sets)


def curves_note(results: Sequence[Result], person: Person, sets: Sequence[ReferenceSet]) -> str:
    """The same, for a figure that has the curves of several results."""
    references, labels = {}, {}
    for result in results:
        references.update(curve_references(result, person, sets))
        labels.update({series.key: series.label.lower() for series in result.series})
    banded = {key: one for key, one in references.items() if one.band is not None}
    reasons = [Message.of(one.reason) for one in references.values() if one.reason not in ("", NO_CURVE)]
    if not banded:
        said = [Message("footnotes.no_band", reason=reason) for reason in dict.fromkeys(reasons)]
        return Message("page.sentences", sentences=said).without_advice
    said = [Message("footnotes.grey_band", credits=list(dict.fromkeys(one.credit for one in banded.values())))]
    guides = [labels[key] for key, one in banded.items() if one.band and one.band.guide_only]
    if len(guides) == len(banded):
        said.append(Message("footnotes.all_guides"))
    elif guides:
        said.append(Message("footnotes.some_guides", curves=guides))
    cautions = dict.fromkeys(sentence(one.caution) for one in banded.values() if one.caution)
    rest = [Message("footnotes.other_curves")] if len(banded) < len(references) else []
    return Message("page.sentences", sentences=[*said, *cautions, *rest])

"""The sentences on what is outside the reference, and the one that says that nothing is."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import groupby

from gaitlab.contract import Sign
from gaitlab.messages import Message
from gaitlab.model import MeasureKind, Side, Worse
from gaitlab.visit.findings import _words as words
from gaitlab.visit.findings._curves import plain_sentence
from gaitlab.visit.findings._limits import CLEARLY_OUTSIDE, Limits, Verdict
from gaitlab.visit.findings.finding import Finding, Kind
from gaitlab.visit.rows import MeasureRow


@dataclass
class Shown:
    """A sign that a result shows: its verdict on each side, and the signs that are said as ``parts`` of it."""

    sign: Sign
    verdicts: dict[Side, Verdict] = field(default_factory=dict)
    parts: list["Shown"] = field(default_factory=list)

    @property
    def side(self) -> Side:
        return words.side_of(self.verdicts)

    @property
    def reach(self) -> float:
        return max(verdict.reach for one in (self, *self.parts) for verdict in one.verdicts.values())


def shown_signs(limits: Limits) -> list[Shown]:
    """In the declared order. Where two measures show one sign on a side, the first speaks."""
    showing: dict[tuple[str, Side], Verdict] = {}
    for verdict in limits.verdicts:
        if verdict.shows_sign and not _other_leg_is_further(verdict, limits):
            showing.setdefault((verdict.sign.code, verdict.side), verdict)
    shown: list[Shown] = []
    for verdict in showing.values():
        sign = verdict.sign
        whole = next((one for one in shown if _is_part(verdict, one)), None)
        among = shown if whole is None else whole.parts
        # A part is only named, so which of its measures showed it does not matter.
        same = next((one for one in among if one.sign is sign or (whole and one.sign.code == sign.code)), None)
        if same is None:
            same = Shown(sign)
            among.append(same)
        same.verdicts[verdict.side] = verdict
    return shown


def _is_part(verdict: Verdict, whole: Shown) -> bool:
    if whole.sign.code != verdict.sign.part_of:
        return False
    is_of_both_legs = Side.BOTH in whole.verdicts or whole.sign.counted_by is not None
    return is_of_both_legs or verdict.side in whole.verdicts


def _other_leg_is_further(verdict: Verdict, limits: Limits) -> bool:
    """A gap between the legs is said once, of the leg that is further from the reference."""
    if not verdict.sign.least_gap:
        return False
    alike = [one for one in limits.verdicts if one.measure.key == verdict.measure.key and one.shows_sign]
    return verdict is not max(alike, key=lambda one: one.reach)


def walking_findings(checked: Sequence[Limits]) -> list[Finding]:
    """The analysis that is furthest out leads, and keeps its own order. A last resort follows all the patterns."""
    shown = {limits: shown_signs(limits) for limits in checked}
    named = {limits: [one for one in own if not one.sign.last_resort] for limits, own in shown.items()}
    found = []
    for limits in sorted(checked, key=lambda limits: -max((one.reach for one in named[limits]), default=0.0)):
        for _, same in groupby(named[limits], key=lambda one: one.sign.code):
            first, *others = same  # two measures may show one sign, each on one leg
            message = words.sentences(*(_sentence(one, limits) for one in (first, *others)))
            verdicts = {side: verdict for one in (first, *others) for side, verdict in one.verdicts.items()}
            found.append(_finding(replace(first, verdicts=verdicts), message, limits))
    of_curves = [part for own in named.values() for one in own for part in (one, *one.parts) if part.sign.curve]
    for limits, own in shown.items():
        for one in own:
            rest = _unexplained(one, of_curves) if one.sign.last_resort else None
            if rest is None:
                continue
            plain = plain_sentence(rest.verdicts, checked) if rest.sign.curve else _sentence(rest, limits)
            if plain is not None:
                found.append(_finding(rest, plain, limits))
                of_curves.append(rest)
    distinct: dict[str, Finding] = {}  # two devices may find the same
    for one_found in found:
        distinct.setdefault(one_found.id, one_found)
    return list(distinct.values())


def _unexplained(shown: Shown, said: Sequence[Shown]) -> Shown | None:
    """Its sides on which nothing has been said of its curve. One of no curve needs nothing said of any."""
    alike = [one for one in said if not shown.sign.curve or one.sign.curve == shown.sign.curve]
    if any(one.sign.legs != "each" or not shown.sign.curve for one in alike):
        return None
    rest = {side: verdict for side, verdict in shown.verdicts.items() if all(side not in o.verdicts for o in alike)}
    return Shown(shown.sign, rest) if rest else None


def findings_by_condition(checked: Sequence[Limits]) -> list[Finding]:
    """Of one test under several conditions. A sign is said where it is furthest out, and the others are named."""
    by_code: dict[str, list[tuple[Shown, Limits]]] = {}
    for limits in checked:
        for shown in shown_signs(limits):
            by_code.setdefault(shown.sign.code, []).append((shown, limits))
    results = [limits.result for limits in checked] if len(checked) > 1 else []
    found = []
    for own in by_code.values():
        (shown, limits), *others = sorted(own, key=lambda pair: -pair[0].reach)
        message = _sentence(shown, limits)
        if results:
            conditions = words.with_conditions(limits.result, results)
            message = Message("findings.under", conditions=conditions, message=message)
        if others:
            likewise = [words.with_conditions(other.result, results) for _, other in others]
            message = words.sentences(message, Message("findings.likewise_with", conditions=likewise))
        found.append(_finding(shown, message, limits))
    return found


def _finding(shown: Shown, message: Message, limits: Limits) -> Finding:
    sign = shown.sign
    return words.finding(
        Kind.OUTSIDE,
        sign.code,
        f"{sign.code}:{sign.quantity.key}:{shown.side}",
        message,
        key=sign.quantity.key,
        side=shown.side,
        result=limits.result,
        curve=sign.curve,
        subject=words.sign_name(sign, shown.side),
        weight=shown.reach,
    )


def _sentence(shown: Shown, limits: Limits) -> Message:
    sign = shown.sign
    first = next(iter(shown.verdicts.values()))
    values = {side: -one.value if sign.negated else one.value for side, one in shown.verdicts.items()}
    fields = {"where": words.where(shown.side), "side": shown.side, "usual": _usual(first)}
    if sign.least_gap:
        other_value = limits.result.value(sign.quantity.key, shown.side.other) or 0.0
        fields |= {"other": words.amount(first.measure, other_value), "other_side": shown.side.other}
    wording = sign.wording or sign.code
    message = None
    if all(round(value) < 0 for value in values.values()):
        sizes = {side: words.amount(first.measure, -value) for side, value in values.items()}
        message = words.worded(f"{wording}_negative", values=words.sided(sizes), **fields)
    amounts = words.sided({side: words.amount(first.measure, value) for side, value in values.items()})
    message = message or words.worded(wording, values=amounts, **fields)
    if message is None:
        what = words.of_side(words.name(first.measure), shown.side)
        code = "findings.high" if sign.way is Worse.HIGHER else "findings.low"
        message = Message(code, what=what, values=amounts, usual=fields["usual"])
    parts = [words.worded(f"{part.sign.code}_too", where=words.where(part.side)) for part in shown.parts]
    return words.sentences(message, *filter(None, parts))


def _usual(verdict: Verdict) -> Message:
    """Such as "usual 1.05 to 1.55 m/s"."""
    low, high = verdict.usual
    if verdict.sign.negated:
        low, high = -high, -low
    measure, references = verdict.measure, verdict.references
    has_no_sign = measure.kind is MeasureKind.DIFFERENCE or verdict.sign.legs == "opposed"
    if has_no_sign or all(one.upper_only for one in references):
        limits = Message("findings.up_to", high=words.amount(measure, high))
    elif all(one.lower_only for one in references):
        limits = Message("findings.at_least", low=words.amount(measure, low))
    else:
        limits = Message("findings.from_to", low=words.number(measure, low), high=words.amount(measure, high))
    ages = [age for one in references for age in one.group.ages or ()]
    if verdict.age_assumed and ages:
        return Message("findings.usual_at_ages", limits=limits, youngest=min(ages), oldest=max(ages))
    return Message("findings.usual", limits=limits)


def nothing_outside(checked: Sequence[Limits], shown: Sequence[MeasureRow]) -> list[Finding]:
    """It names what was judged, and each ``shown`` row that is marked, so that nobody reads it as "all is well"."""
    judged = [(limits, verdict) for limits in checked for verdict in limits.verdicts]
    if not judged:
        return []
    named = [verdict for _, verdict in judged if verdict.sign.aspect] or [judged[0][1]]
    sides: dict[str, set[Side]] = {}
    for verdict in named:
        side = verdict.side if verdict.sign.legs == "each" else Side.BOTH
        sides.setdefault(words.aspect_name(verdict.sign), set()).add(side)
    near, far = _outside_without_finding(named, shown)
    # A value can be far out in the direction that no sign looks in, as a very quick walk is.
    far_aspects = {words.aspect_name(one.sign) for one in named if words.name(one.measure) in far}
    aspects = [words.of_side(aspect, words.side_of(own)) for aspect, own in sides.items() if aspect not in far_aspects]
    said = [Message("findings.nothing_outside", aspects=aspects)] if aspects else []
    groups = {"findings.outside_band": far, "findings.just_outside": near}
    said += [Message(code, measures=names) for code, names in groups.items() if names]
    limits, first = judged[0]
    message = words.sentences(*said)
    return [
        Finding(Kind.WITHIN, "within", message, first.measure.key, result=limits.result, code="within", message=message)
    ]


def _outside_without_finding(verdicts: Sequence[Verdict], rows: Sequence[MeasureRow]) -> tuple[list[str], list[str]]:
    """The names of the measures just outside their bands, as is common in healthy people, and of those further out."""
    reaches = [(one.measure, one.reach) for one in verdicts if one.is_outside_band and not one.age_assumed]
    for row in rows:
        reaches += [(row.first, _reach_of_marked(row, side)) for side in row.judged if row.flag(side)]
    far = dict.fromkeys(words.name(measure) for measure, reach in reaches if reach > CLEARLY_OUTSIDE)
    near = dict.fromkeys(words.name(measure) for measure, _ in reaches if words.name(measure) not in far)
    return list(near), list(far)


def _reach_of_marked(row: MeasureRow, side: Side) -> float:
    """As a verdict's: 0 at the median, and 1 at the end of the band."""
    assert row.reference is not None
    band, value = row.reference.band, row.judged[side]
    width = (band.high if value > band.high else band.low) - band.median
    return (value - band.median) / width if width else math.inf

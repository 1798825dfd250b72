"""The short, fixed list of measures that can be a finding, and the sentence that each group of them makes."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from gaitlab.model import FEET, Result, Side
from gaitlab.visit.findings._limits import Held, Limits
from gaitlab.visit.findings._words import amount, capital, listed, name, side_of, sided
from gaitlab.visit.findings.finding import Finding, Kind
from gaitlab.visit.results import conditions_text

GAIT, SWAY = "gait", "sway"


@dataclass(frozen=True)
class _Sign:
    """A measure, and what it is called when it is outside in its worse direction."""

    key: str
    called: str
    sides: tuple[Side, ...] = (Side.BOTH,)
    margin: float = 0.0


_STEP_MARGIN_M = 0.02  # a contact that is timed one or two frames out moves a step by about this much
_PACE = (
    _Sign("speed", "slow walking"),
    _Sign("step_length", "short steps", FEET, _STEP_MARGIN_M),
    _Sign("double_support_percent", "long double support"),
)
_STEADINESS = (_Sign("stride_time_cv", "an irregular rhythm"),)
_SWAY = (_Sign("mean_velocity", "fast sway"), _Sign("ellipse_area", "wide sway"))
# Each left-right difference, and the measure that it is the difference of.
_DIFFERENCES = {"swing_time_symmetry": "swing_time", "step_time_symmetry": "step_time"}
_FREEZES, _TIME_FROZEN = "freeze_count", "freeze_time_percent"
_STANCE = "stance_percent"
# A smaller difference between the legs may be error: the minimal detectable change of a short walk (docs/change.md).
_LEAST_STANCE_DIFFERENCE_POINTS = 3.9


def walking_findings(limits: Limits) -> list[Finding]:
    found = (_of_signs("pace", _PACE, limits), _asymmetry(limits), _of_signs("steadiness", _STEADINESS, limits))
    return list(filter(None, found))


def sway_finding(stands: Sequence[Limits]) -> Finding | None:
    """One sentence for all conditions: the one that is furthest out, and the names of the others."""
    found = list(filter(None, (_of_signs("sway", _SWAY, limits, name_conditions=True) for limits in stands)))
    if not found:
        return None
    worst, *others = sorted(found, key=lambda finding: -finding.weight)
    also = "; ".join(conditions_text(finding.result) for finding in others if finding.result)
    text = f"{worst.text} Also outside with {also}." if also else worst.text
    return Finding(Kind.OUTSIDE, worst.id, text, worst.key, result=worst.result, subject="sway", weight=worst.weight)


def freezing_finding(walks: Sequence[Result]) -> Finding | None:
    """Under any condition, since a second task often brings it on. It needs no reference, and comes first."""
    frozen = [walk for walk in walks if walk.provenance.analysis == GAIT and walk.value(_FREEZES)]
    parts = []
    for walk in frozen:
        count = round(walk.value(_FREEZES) or 0)
        part = "1 episode" if count == 1 else f"{count} episodes"
        share = walk.measure(_TIME_FROZEN)
        if share is not None and share.value is not None:
            part += f", {amount(share, share.value)} of the walking time"
        parts.append(f"{part} ({conditions_text(walk)})" if conditions_text(walk) else part)
    if not frozen:
        return None
    text = f"Freezes or hesitates, as confirmed by the assessor: {'; '.join(parts)}."
    return Finding(Kind.OUTSIDE, "outside:freezing", text, _FREEZES, result=frozen[0], weight=math.inf)


def values_text(outside: Mapping[Side, Held]) -> str:
    """Such as "step length 0.21 m left and 0.15 m right (reference 0.50 to 0.71)"."""
    first = next(iter(outside.values()))
    values = sided({side: amount(held.measure, held.value) for side, held in outside.items()})
    return f"{name(first.measure)} {values} ({first.against})"


def _of_signs(topic: str, signs: Sequence[_Sign], limits: Limits, name_conditions: bool = False) -> Finding | None:
    tried = {sign: limits.outside(sign.key, sign.sides, sign.margin) for sign in signs}
    found = {sign: outside for sign, outside in tried.items() if outside}
    if not found:
        return None
    subject = listed(sign.called for sign in found)
    conditions = conditions_text(limits.result) if name_conditions else ""
    opening = f"{subject} with {conditions}" if conditions else subject
    text = f"{capital(opening)}: {'; '.join(map(values_text, found.values()))}."
    leading = next(iter(found))
    side = side_of(found[leading])
    weight = max(held.reach for outside in found.values() for held in outside.values())
    identity = f"outside:{topic}:{leading.key}:{side}"
    return Finding(Kind.OUTSIDE, identity, text, leading.key, side, limits.result, subject=subject, weight=weight)


def _asymmetry(limits: Limits) -> Finding | None:
    found = [_uneven_stance(limits), *(_uneven_timing(limits, key) for key in _DIFFERENCES)]
    clauses = list(filter(None, found))[:2]  # the third would follow from the other two
    if not clauses:
        return None
    key, side = clauses[0].key, clauses[0].side
    text = f"Asymmetric: {'; '.join(clause.text for clause in clauses)}."
    weight = max(clause.weight for clause in clauses)
    identity = f"outside:asymmetry:{key}:{side}"
    return Finding(Kind.OUTSIDE, identity, text, key, side, limits.result, subject="asymmetry", weight=weight)


@dataclass(frozen=True)
class _Clause:
    key: str
    side: Side
    text: str
    weight: float


def _uneven_stance(limits: Limits) -> _Clause | None:
    """It names the leg that is further from the reference. Two equally long stances are double support."""
    left, right = (limits.result.value(_STANCE, side) for side in FEET)
    if left is None or right is None or abs(left - right) <= _LEAST_STANCE_DIFFERENCE_POINTS:
        return None
    outside = limits.outside(_STANCE, FEET)
    if not outside:
        return None
    side = max(outside, key=lambda side: outside[side].reach)
    held = outside[side]
    other_value = right if side is Side.LEFT else left
    length = "longer" if held.value > other_value else "shorter"
    own = f"{amount(held.measure, held.value)} of the stride ({held.against})"
    other = f"{amount(held.measure, other_value)} on the {side.other}"
    return _Clause(_STANCE, side, f"stance is {length} on the {side}, {own} against {other}", held.reach)


def _uneven_timing(limits: Limits, key: str) -> _Clause | None:
    held = limits.outside(key).get(Side.BOTH)
    left, right = (limits.result.measure(_DIFFERENCES[key], side) for side in FEET)
    if held is None or left is None or right is None or left.value is None or right.value is None:
        return None
    side = Side.LEFT if left.value > right.value else Side.RIGHT
    text = f"{name(left)} is {amount(held.measure, held.value)} longer on the {side} ({held.against})"
    return _Clause(key, side, text, held.reach)

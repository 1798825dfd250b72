"""The plain sentence on a joint that is far out and fits no pattern: which way, and where in the cycle."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from gaitlab.messages import Message, Term
from gaitlab.model import Array, Side
from gaitlab.toolkit import joints
from gaitlab.visit.findings import _words as words
from gaitlab.visit.findings._limits import Limits, Verdict

ANGLE_ERROR_DEG = joints.ANGLE_ERROR_DEG
_USUAL_FOOT_OFF_PERCENT = 60.0  # our choice, for a leg whose foot-off is not known
_CONTACT_PERCENT = 4.0  # our choice
_EVEN_SHARE = 0.6  # our choice: "throughout the cycle" if stance and swing each have this much of the other's departure
_PERCENT = np.linspace(0, 100, 51)


@dataclass(frozen=True)
class _Departure:
    """One leg's angle lies ``degrees`` above the reference's mean, on average over ``phase``."""

    degrees: float
    phase: str


def plain_sentence(verdicts: Mapping[Side, Verdict], checked: Sequence[Limits]) -> Message | None:
    """None where the curve is within the error of an angle in every phase."""
    first = next(iter(verdicts.values()))
    angle = joints.BY_KEY[first.sign.curve]
    departures = {side: _departure(angle.key, side, checked) for side in verdicts}
    known = {side: one for side, one in departures.items() if one is not None}
    if not known:
        values = words.sided({side: words.amount(one.measure, one.value) for side, one in verdicts.items()})
        what = words.of_side(Term(angle.label.lower()), words.side_of(verdicts))
        usual = words.amount(first.measure, first.usual[1])
        return Message("findings.angle_far_out", what=what, values=values, usual=usual)
    beyond_error = {side: one for side, one in known.items() if abs(one.degrees) > ANGLE_ERROR_DEG}
    if angle.site == "pelvis":  # one bone
        beyond_error = dict(sorted(beyond_error.items(), key=lambda pair: -abs(pair[1].degrees))[:1])
    said = []
    for side, one in beyond_error.items():
        way = Term(angle.above if one.degrees > 0 else angle.below, "JointWay")
        phase = Message(f"findings.phase_{one.phase}")
        joint = Term(angle.joint, "Joint")
        size_deg = abs(one.degrees)
        code = "findings.angle_of_pelvis" if angle.site == "pelvis" else "findings.angle"
        said.append(Message(code, side=side, joint=joint, size_deg=size_deg, way=way, phase=phase))
    return words.sentences(*said) if said else None


def _departure(key: str, side: Side, checked: Sequence[Limits]) -> _Departure | None:
    """None without the curve or a band. Where the age is not given, the bands that could fit are averaged."""
    for limits in checked:
        curve = limits.result.curve(key, side)
        bands = [band for fit in limits.fits for band in fit.group.curves if band.key == key]
        if curve is None or not bands or not np.isfinite(curve.y).any():
            continue
        known = np.isfinite(curve.y)
        age_assumed = any(verdict.age_assumed for verdict in limits.verdicts)
        mean_deg = np.mean([band.at(_PERCENT).mean for band in (bands if age_assumed else bands[:1])], axis=0)
        above_deg = np.interp(_PERCENT, curve.x[known], curve.y[known]) - mean_deg
        return _largest(above_deg, limits.result.value(joints.FOOT_OFF_KEY, side) or _USUAL_FOOT_OFF_PERCENT)
    return None


def _largest(above_deg: Array, foot_off: float) -> _Departure:
    by_phase = {phase: _mean_between(above_deg, *span) for phase, span in _phases(foot_off).items()}
    stance_deg, swing_deg = _mean_between(above_deg, 0, foot_off), _mean_between(above_deg, foot_off, 100)
    smaller_deg, larger_deg = sorted((stance_deg, swing_deg), key=abs)
    one_way = len({degrees > 0 for degrees in by_phase.values()}) == 1
    if one_way and abs(smaller_deg) >= _EVEN_SHARE * abs(larger_deg):
        return _Departure(float(above_deg.mean()), "cycle")
    phase = max(by_phase, key=lambda phase: abs(by_phase[phase]))
    return _Departure(by_phase[phase], phase)


def _phases(foot_off: float) -> dict[str, tuple[float, float]]:
    """In percent of the cycle."""
    mid_swing = (foot_off + 100) / 2
    return {
        "contact": (0, _CONTACT_PERCENT),
        "early_stance": (_CONTACT_PERCENT, foot_off / 3),
        "mid_stance": (foot_off / 3, 2 * foot_off / 3),
        "late_stance": (2 * foot_off / 3, foot_off),
        "early_swing": (foot_off, mid_swing),
        "late_swing": (mid_swing, 100),
    }


def _mean_between(curve: Array, start_percent: float, stop_percent: float) -> float:
    return float(np.interp(np.linspace(start_percent, stop_percent, len(_PERCENT)), _PERCENT, curve).mean())

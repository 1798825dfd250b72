"""Joint angles are flagged by their gait variable scores. Their curves then say which way, and where in the cycle."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from gaitlab.model import FEET, Array, Person, Result, Side
from gaitlab.reference.model import ReferenceSet
from gaitlab.toolkit import joints, scores
from gaitlab.visit.curves import curve_references
from gaitlab.visit.findings._limits import Held, Limits
from gaitlab.visit.findings._outside import values_text
from gaitlab.visit.findings._words import capital, listed, side_of, sided
from gaitlab.visit.findings.finding import Finding, Kind

ANGLE_ERROR_DEG = 5.0  # placing the markers again moves an angle by up to this much (McGinley et al. 2009)
_SCORE_MARGIN_DEG = 2.0  # eighteen scores are looked at, and even a good lab errs by this much (the same review)
_CROUCH_DEG = 30.0  # a knee that is bent further all through stance (Rozumalski and Schwartz 2009: moderate crouch)
_KNEE = joints.BY_KEY["knee_flexion"]
_USUAL_FOOT_OFF_PERCENT = 60.0
_CONTACT_PERCENT = 4.0  # the first three points of a curve
_EVEN_SHARE = 0.6  # a departure is "throughout the cycle" if stance and swing each have this much of the other's
_PERCENT = np.linspace(0, 100, scores.POINTS)
_PLURALS = {"pelvis": "pelvis", "foot": "feet"}


@dataclass(frozen=True)
class _Departure:
    """One leg's angle. ``degrees`` is its mean distance above the reference in ``phase``; None without the curve."""

    score: Held
    degrees: float | None = None
    phase: str = ""
    crouched: bool = False


_Legs = Mapping[Side, _Departure]


def angle_findings(
    limits: Limits, curves: Result | None, person: Person, sets: Sequence[ReferenceSet]
) -> list[Finding]:
    """A sentence for each plane; or one on the index, where all the angles together are far out and no single one."""
    means = _reference_means(limits.result, curves, person, sets)
    planes: dict[int | None, dict[joints.Variable, _Legs]] = {}
    for angle, score in scores.GVS.items():
        outside = limits.outside(score.key, FEET, _SCORE_MARGIN_DEG)
        legs = {side: _departure(held, curves, angle, means.get(angle.key)) for side, held in outside.items()}
        legs = {side: leg for side, leg in legs.items() if leg.degrees is None or abs(leg.degrees) > ANGLE_ERROR_DEG}
        if legs:
            planes.setdefault(angle.component, {})[angle] = legs
    found = [_plane_finding(angles, limits.result) for angles in planes.values()]
    index = limits.outside(scores.GDI.key, FEET)
    if found or not index:
        return found
    side = side_of(index)
    subject = "the joint angles as a whole"
    text = f"{capital(subject)} differ from the reference: {values_text(index)}."
    weight = max(held.reach for held in index.values())
    key = scores.GDI.key
    return [Finding(Kind.OUTSIDE, f"outside:{key}:{side}", text, key, side, limits.result, "", subject, weight)]


def _reference_means(
    scored: Result, curves: Result | None, person: Person, sets: Sequence[ReferenceSet]
) -> dict[str, Array]:
    """The middle of the band that is drawn; where none is, the mean of the scores' own controls."""
    means: dict[str, Array] = {}
    wanted = scored.provenance.parameters.get(scores.CONTROLS_SETTING)
    for controls in (scores.published_controls(), *(one for reference in sets for one in reference.controls)):
        if controls.name == wanted:
            means = {angle.key: np.array(mean) for angle, mean in zip(scores.ANGLES, controls.mean, strict=True)}
    if curves is not None:
        for key, reference in curve_references(curves, person, sets).items():
            if reference.band is not None:
                means[key] = reference.band.at(_PERCENT).mean
    return means


def _departure(score: Held, curves: Result | None, angle: joints.Variable, mean: Array | None) -> _Departure:
    side = score.measure.side
    curve = curves.curve(angle.key, side) if curves else None
    if curves is None or curve is None or mean is None:
        return _Departure(score)
    angle_deg = scores.resampled(curve.y)
    above_deg = angle_deg - mean
    foot_off = curves.value(joints.FOOT_OFF_KEY, side) or _USUAL_FOOT_OFF_PERCENT
    in_stance = foot_off >= _PERCENT
    crouched = angle is _KNEE and bool(angle_deg[in_stance].min() > max(_CROUCH_DEG, mean[in_stance].mean()))
    by_phase = {phase: _mean_between(above_deg, *span) for phase, span in _phases(foot_off).items()}
    stance_deg, swing_deg = _mean_between(above_deg, 0, foot_off), _mean_between(above_deg, foot_off, 100)
    smaller_deg, larger_deg = sorted((stance_deg, swing_deg), key=abs)
    one_way = len({degrees > 0 for degrees in by_phase.values()}) == 1
    if one_way and abs(smaller_deg) >= _EVEN_SHARE * abs(larger_deg):
        return _Departure(score, float(above_deg.mean()), "throughout the cycle", crouched)
    phase = max(by_phase, key=lambda phase: abs(by_phase[phase]))
    return _Departure(score, by_phase[phase], phase, crouched)


def _phases(foot_off: float) -> dict[str, tuple[float, float]]:
    """In percent of the cycle."""
    mid_swing = (foot_off + 100) / 2
    return {
        "at contact": (0, _CONTACT_PERCENT),
        "in early stance": (_CONTACT_PERCENT, foot_off / 3),
        "in mid-stance": (foot_off / 3, 2 * foot_off / 3),
        "in late stance": (2 * foot_off / 3, foot_off),
        "in early swing": (foot_off, mid_swing),
        "in late swing": (mid_swing, 100),
    }


def _mean_between(curve: Array, start_percent: float, stop_percent: float) -> float:
    return float(np.interp(np.linspace(start_percent, stop_percent, scores.POINTS), _PERCENT, curve).mean())


def _plane_finding(angles: Mapping[joints.Variable, _Legs], result: Result) -> Finding:
    """The angle that is furthest out leads, and is given with its score."""
    reaches = {angle: max(leg.score.reach for leg in legs.values()) for angle, legs in angles.items()}
    leading, *others = sorted(angles, key=lambda angle: -reaches[angle])
    legs = angles[leading]
    leading_scores = listed(f"{leg.score.value:.0f}°" for leg in legs.values())
    against = next(iter(legs.values())).score.against
    text = f"{_angle_text(leading, legs, ' than the reference')} (score {leading_scores}; {against})"
    if others:
        text += f"; also {'; '.join(_angle_text(angle, angles[angle]) for angle in others)}"
    crouched = [side for side, leg in angles.get(_KNEE, {}).items() if leg.crouched]
    if crouched:
        where = "both sides" if len(crouched) > 1 else f"the {crouched[0]}"
        text = f"crouch on {where}: {text}"
    side = side_of(legs)
    subject = listed(f"{angle.label.lower()} ({side_of(angles[angle])})" for angle in (leading, *others))
    return Finding(
        Kind.OUTSIDE,
        f"outside:angle:{leading.key}:{side}",
        f"{capital(text)}.",
        scores.GVS[leading].key,
        side,
        result,
        curve=leading.key,
        subject=subject.replace("(both)", "(both sides)"),
        weight=reaches[leading],
    )


def _angle_text(angle: joints.Variable, legs: _Legs, than: str = "") -> str:
    """Such as "right ankle 18° more plantarflexed at contact". Two legs that depart alike share their words."""
    alike: dict[tuple[str, str], dict[Side, str]] = {}
    for side, leg in legs.items():
        if leg.degrees is None:
            return f"{listed(legs)} {angle.label.lower()} outside the reference"
        way = angle.above if leg.degrees > 0 else angle.below
        alike.setdefault((way, leg.phase), {})[side] = f"{abs(leg.degrees):.0f}°"
    parts = []
    for (way, phase), sizes in alike.items():
        if len(sizes) > 1:
            both = _PLURALS.get(angle.joint, f"{angle.joint}s")
            parts.append(f"{both} more {way}{than} {phase}, by {sided(sizes)}")
        else:
            ((side, size),) = sizes.items()
            parts.append(f"{side} {angle.joint} {size} more {way}{than} {phase}")
        than = ""
    return " and ".join(parts)

"""Which model a marker set is for, and whether its markers lie where their names say."""

from collections.abc import Iterator

import numpy as np

from gaitlab.body import _feet, _pelvis
from gaitlab.body._conventional import KAD
from gaitlab.body._geometry import UP, across, cross, dot, leftward, length, median_of_seen, unit
from gaitlab.body._landmarks import LANDMARKS
from gaitlab.body._leg import Leg
from gaitlab.body._markers import FOREFOOT, ON_SEGMENT, Markers, key_of, side_and_place
from gaitlab.messages import Message, Term
from gaitlab.model import FEET, Array, BodyModel, Side
from gaitlab.model._body import MEASUREMENT_RANGES_MM

# Plug-in Gait's names without the side, by which a message can name a marker that the file lacks.
_USUAL_LABELS = {
    "asis": "ASI", "psis": "PSI", "thigh_wand": "THI", "knee": "KNE", "medial_knee": "KNM", "shank_wand": "TIB",
    "ankle": "ANK", "medial_ankle": "MED", "heel": "HEE", "toe": "TOE",
}  # fmt: skip
# Our choices. In public walks, wands lie up to 46° ahead of the pelvis's lateral axis, but then near the axis that the
# knee bends about. Helen Hayes's forward thigh markers lie about 70° from both.
_OFF_THE_PELVIS_DEG = 45.0
_OFF_THE_HINGE_DEG = 35.0
_BENT_KNEE_DEG = 35.0  # a knee that bends less does not show its axis
_SHANK_WAND_DEG = (-75.0, 45.0)  # ahead of the knee's axis: a tibia twists outward much further than inward
_LEAST_UPRIGHT = 0.2  # the cosine of a pelvis's or leg's lean from the vertical
# Our choices. No segment of the leg is this long, and skin slides less than half as far.
_FURTHEST_ON_A_SEGMENT_M = 0.65
_MOST_SLIDE_M = 0.06
_FRAMES_FOR_SLIDE = 50
# The places whose names are easily another marker's, with their segments: "MH5" may be on the hand.
_MAY_STRAY = {segment: segment for segment in ON_SEGMENT} | dict.fromkeys(FOREFOOT, "foot")


def model_for(calibration: Markers) -> BodyModel:
    """Medial markers on the knee and ankle make a landmark set, unless they are Plug-in Gait's own additions."""
    has_landmarks = any(calibration.has(side, *LANDMARKS) for side in FEET)
    has_device = any(calibration.has(side, *KAD) for side in FEET)
    has_wands = any(calibration.has(side, "thigh_wand", "shank_wand") for side in FEET)
    conventional = has_device or (has_wands and "conventional" in calibration.families)
    return BodyModel.LANDMARK if has_landmarks and not conventional else BodyModel.CONVENTIONAL


def marker_named(key: str, *sources: Markers) -> Message:
    """Such as "left thigh marker (LTHI)", with the lab's own label if one of its trials has it."""
    side, place = side_and_place(key)
    usual = Term("SACR" if side is None else side[0].upper() + _USUAL_LABELS.get(place, ""))
    label = next((markers.labels[key] for markers in sources if key in markers.labels), usual)
    name = Term(place, "Body")
    return Message("body.marker", place=Message("body.sided", side=side, place=name) if side else name, label=label)


def strays(walk: Markers) -> list[str]:
    """The keys of the cluster and forefoot markers that do not move with half of their segment's others.

    One marker of the trunk in the shank's rigid fit would turn a sound knee into a stiff one.
    """
    walk = walk.during(slice(None, None, walk.frames // _FRAMES_FOR_SLIDE + 1))
    shares = {key: _share_apart(walk, key) for key in walk.points if side_and_place(key)[1] in _MAY_STRAY}
    worst = max(shares, key=shares.__getitem__, default=None)
    if worst is None or shares[worst] < 0.5:
        return []
    return [worst, *strays(walk.without([worst]))]  # one at a time, because a stray counts against the sound ones


def _share_apart(walk: Markers, key: str) -> float:
    """The share of its segment's other markers that this one does not stay with."""
    side, place = side_and_place(key)
    segment = _MAY_STRAY[place]
    others = walk.on(segment, None if segment == "pelvis" else side)
    point = others.pop(key)
    distances_m = [length(point - other) for other in others.values()]
    apart = [_are_apart(one[np.isfinite(one)]) for one in distances_m if np.isfinite(one).any()]
    return sum(apart) / len(apart) if apart else 0.0


def _are_apart(distances_m: Array) -> bool:
    """The furthest and nearest tenth of the frames do not count, so that a glitch refuses no marker."""
    in_order = np.sort(distances_m)
    tenth = len(in_order) // 10
    least_m, most_m = in_order[tenth], in_order[-1 - tenth]
    return bool(least_m > _FURTHEST_ON_A_SEGMENT_M or most_m - least_m > _MOST_SLIDE_M)


def upside_down(markers: Markers) -> bool:
    """Whether the pelvis comes out upside down, as it does when left and right, or front and back, are exchanged."""
    return median_of_seen(_pelvis.from_landmarks(markers).axes[:, 2, 2]) < _LEAST_UPRIGHT


def misplaced(markers: Markers) -> Iterator[tuple[str, Message]]:
    """The keys of the markers that cannot be where their names say, each with the reason."""
    if upside_down(markers):
        for side in FEET:
            yield key_of("asis", side), Message("body.pelvis_upside_down")
        return
    pelvis = _pelvis.from_landmarks(markers).axes
    for side in FEET:
        for place in _out_of_place(markers, side, pelvis):
            key = key_of(place, side)
            yield key, Message("body.misplaced", marker=marker_named(key, markers))


def _out_of_place(markers: Markers, side: Side, pelvis: Array) -> Iterator[str]:
    for upper, lower in (("asis", "knee"), ("knee", "ankle")):
        if median_of_seen(dot(unit(markers.at(upper, side) - markers.at(lower, side)), UP)) < _LEAST_UPRIGHT:
            yield lower
    for joint in ("knee", "ankle"):
        outward = markers.at(joint, side) - markers.at(f"medial_{joint}", side)
        least_mm, most_mm = MEASUREMENT_RANGES_MM[f"{joint}_width"]
        width_mm = 1000 * median_of_seen(length(outward))
        if (
            width_mm < least_mm
            or width_mm > most_mm
            or leftward(side) * median_of_seen(dot(outward, pelvis[:, :, 1])) < 0
        ):
            yield f"medial_{joint}"
    along_foot = _feet.forefoot(markers, side) - markers.at("heel", side)
    if median_of_seen(dot(unit(along_foot), pelvis[:, :, 0])) < -_LEAST_UPRIGHT:
        yield "heel"


def not_a_wand(leg: Leg, pelvis: Array) -> tuple[str, float] | None:
    """The marker that was taken for a wand but does not lie beside its segment, and how far off it is in degrees.

    A thigh that is truly turned takes the knee's hinge with it, so the marker must be off both that and the pelvis.
    """
    lateral, along = leg.thigh[:, :, 1], leg.thigh[:, :, 2]
    off_pelvis_deg = abs(_ahead_deg(lateral, pelvis[:, :, 1], along, leg.side))
    hinge = cross(along, leg.shank[:, :, 2])
    bent = length(hinge) > np.sin(np.radians(_BENT_KNEE_DEG))
    off_hinge_deg = abs(_ahead_deg(lateral[bent], hinge[bent], along[bent], leg.side))
    if off_pelvis_deg > _OFF_THE_PELVIS_DEG and not off_hinge_deg < _OFF_THE_HINGE_DEG:
        return "thigh_wand", off_pelvis_deg
    shank_deg = _ahead_deg(leg.untorsioned_shank[:, :, 1], lateral, leg.shank[:, :, 2], leg.side)
    if shank_deg < _SHANK_WAND_DEG[0] or shank_deg > _SHANK_WAND_DEG[1]:
        return "shank_wand", abs(shank_deg)
    return None


def _ahead_deg(leftwards: Array, reference: Array, along: Array, side: Side) -> float:
    """How far the lateral end of one leftward axis usually lies ahead of another's, seen along a segment."""
    reference = unit(across(reference, along))
    ahead = leftward(side) * dot(leftwards, cross(reference, along))
    return median_of_seen(np.degrees(np.arctan2(ahead, dot(leftwards, reference))))

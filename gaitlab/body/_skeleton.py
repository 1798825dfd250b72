"""From a walk's markers and its static's to the pelvis and both legs, with what could not be had."""

from dataclasses import dataclass, field

from gaitlab.body import _conventional, _feet, _landmarks, _pelvis
from gaitlab.body._geometry import Pose, median_of_seen, seen
from gaitlab.body._leg import Leg
from gaitlab.body._markers import FOREFOOT, Markers, key_of
from gaitlab.body._measurements import Measurements
from gaitlab.body._recognition import marker_named, misplaced, model_for, not_a_wand
from gaitlab.messages import Message, Term
from gaitlab.model import FEET, BodyModel, NotAvailable, Side, Trial

_MOST_CALIBRATION_FRAMES = 200  # a mean over more is no better


@dataclass(frozen=True, eq=False)
class Skeleton:
    """``calibration`` is the static's markers, or else the walk's own.

    ``lacks`` says for a leg why some of its segments are not known. ``not_flat`` has the feet that neither the static
    nor the walk shows flat on the floor.
    """

    model: BodyModel
    calibration: Markers
    pelvis: Pose
    legs: dict[Side, Leg] = field(default_factory=dict)
    lacks: dict[Side, Message] = field(default_factory=dict)
    not_flat: list[Side] = field(default_factory=list)


def skeleton_of(trial: Trial, walk: Markers, static: Markers | None, sizes: Measurements) -> Skeleton:
    """Raises NotAvailable if not even the pelvis is known."""
    source = static or walk
    calibration = source.during(slice(None, None, source.frames // _MOST_CALIBRATION_FRAMES + 1))
    refused = dict(misplaced(walk)) | (dict(misplaced(calibration)) if static else {})
    walk, calibration = walk.without(refused), calibration.without(refused)
    model = model_for(calibration)
    pelvis = (_pelvis.tracked if model is BodyModel.LANDMARK else _pelvis.bridged)(calibration, walk)
    if not seen(pelvis.axes).any():
        raise NotAvailable(_why_no_pelvis(walk, calibration, refused))

    skeleton = Skeleton(model, calibration, pelvis)
    for side in FEET:
        standing, flat = _standing(trial, walk, calibration if static else None, side)
        if not flat and trial.setup.body.foot_flat is not False:
            skeleton.not_flat.append(side)
        level = flat and trial.setup.body.foot_flat is not False
        if model is BodyModel.LANDMARK:
            leg = _landmarks.leg_of(calibration, standing, walk, side, pelvis, level)
            lack = _landmark_lack(leg, walk, calibration, refused)
        else:
            leg, lack = _conventional_leg(skeleton, standing, walk, side, sizes, level)
            lack = lack or _conventional_lack(leg, walk, calibration, refused)
        skeleton.legs[side] = leg
        if lack:
            skeleton.lacks[side] = lack
    return skeleton


def _standing(trial: Trial, walk: Markers, static: Markers | None, side: Side) -> tuple[Markers, bool]:
    """The frames that show the foot at rest, and whether its sole is flat in them."""
    if static is not None:
        return static, not median_of_seen(_feet.pitch_deg(static, side)) < -_feet.STEEPEST_FLAT_DEG
    rest = _feet.rest_of(trial, walk, side)
    return walk.during(rest.frames), rest.flat or not len(rest.frames)


def _conventional_leg(
    skeleton: Skeleton, standing: Markers, walk: Markers, side: Side, sizes: Measurements, level: bool
) -> tuple[Leg, Message | None]:
    calibration = skeleton.calibration
    offsets = _conventional.rotation_offsets(calibration, side, _pelvis.from_landmarks(calibration), sizes)
    standing = _feet.with_common_forefoot(standing, walk)
    offsets = _conventional.with_foot_offsets(offsets, standing, side, _pelvis.from_landmarks(standing), sizes, level)
    walk = _feet.with_common_forefoot(walk, standing)
    leg = _conventional.leg_of(walk, side, skeleton.pelvis, sizes, offsets)
    doubted = None if _conventional.shows_knee_axis(calibration, side) else not_a_wand(leg, skeleton.pelvis.axes)
    if doubted is None:
        return leg, None
    place, off_deg = doubted
    key = key_of(place, side)
    reason = Message("body.not_a_wand", marker=marker_named(key, walk), off=off_deg)
    return _conventional.leg_of(walk.without([key]), side, skeleton.pelvis, sizes, offsets), reason


def _why_no_pelvis(walk: Markers, calibration: Markers, refused: dict[str, Message]) -> Message:
    keys = [key_of("asis", side) for side in FEET]
    if not walk.has(None, "sacrum"):
        with_psis = any(markers.has(side, "psis") for side in FEET for markers in (walk, calibration))
        keys += [key_of("psis", side) for side in FEET] if with_psis else ["sacrum"]
    return _missing(keys, walk, calibration, refused) or Message("body.pelvis_not_seen")


def _conventional_lack(leg: Leg, walk: Markers, calibration: Markers, refused: dict[str, Message]) -> Message | None:
    if seen(leg.foot).any():
        return None
    side = leg.side
    has_clusters = len(walk.on("thigh", side)) > 1 and not walk.has(side, "thigh_wand")
    if has_clusters and not any(key_of(f"medial_{joint}", side) in refused for joint in ("knee", "ankle")):
        absent = [key_of(place, side) for place in _landmarks.LANDMARKS if not calibration.has(side, place)]
        return Message("body.needs_landmarks", markers=[marker_named(key, walk) for key in absent])
    places = ["thigh_wand", "knee", "shank_wand", "ankle", _forefoot_place(walk, side)]
    keys = [key_of(place, side) for place in places]
    in_static = [key for key in keys if key != key_of("knee", side) or not calibration.has(side, *_conventional.KAD)]
    in_static.append(key_of("heel", side))
    return (
        _missing(keys, walk, calibration, refused)
        or next((why for key, why in refused.items() if key.startswith(side)), None)
        or _missing(in_static, calibration, walk, refused)
        or Message("body.not_seen_together", side=side)
    )


def _landmark_lack(leg: Leg, walk: Markers, calibration: Markers, refused: dict[str, Message]) -> Message | None:
    side = leg.side
    lost = [name for name in ("thigh", "shank", "foot") if not seen(getattr(leg, name)).any()]
    if not lost:
        return None
    places = (*_landmarks.LANDMARKS, "heel", _forefoot_place(calibration, side))
    return (
        _missing([key_of(place, side) for place in places], calibration, walk, refused)
        or _missing([key for key in calibration.on(lost[0], side) if "medial" not in key], walk, calibration, refused)
        or Message("body.too_few_on_segment", side=side, segment=Term(lost[0], "Body"))
    )


def _forefoot_place(markers: Markers, side: Side) -> str:
    return next((place for place in FOREFOOT if markers.has(side, place)), "toe")


def _missing(keys: list[str], markers: Markers, other: Markers, refused: dict[str, Message]) -> Message | None:
    """Why some of these markers are not among the first set; None if they all are."""
    absent = [key for key in keys if key not in markers.points]
    for key in absent:
        if key in refused:
            return refused[key]
    if not absent:
        return None
    names = [marker_named(key, other) for key in absent]
    if markers.is_static:
        return Message("body.missing_in_static", markers=names, count=len(names))
    return Message("body.missing", markers=names, count=len(names))

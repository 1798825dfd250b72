"""What the model says of its own work: what it was given, what is in doubt, and which curves get no verdict."""

from collections.abc import Iterator

from gaitlab.body import _conventional, _feet
from gaitlab.body._ankle_axis import MOST_EXCESS_DEG
from gaitlab.body._geometry import seen
from gaitlab.body._measurements import Measurements
from gaitlab.body._skeleton import Skeleton
from gaitlab.body._static_fit import Misfit
from gaitlab.messages import Gravity, Message
from gaitlab.model import FEET, BodyModel, BodySetup, Modelling, Side

# The keys of Modelling.unjudged are the curves', and this one for the scores that sum all nine angles.
OVERALL_SCORES = "gait_scores"
_PELVIS = ("pelvic_tilt", "pelvic_obliquity", "pelvic_rotation")
_HIP = ("hip_flexion", "hip_adduction", "hip_rotation", "hip_extensor_moment", "hip_abductor_moment", "hip_power")
_KNEE = ("knee_flexion", "knee_varus", "knee_rotation", "knee_extensor_moment", "knee_abductor_moment", "knee_power")
_FOOT = ("ankle_dorsiflexion", "foot_progression")
_ANKLE = (*_FOOT, "ankle_plantarflexor_moment", "ankle_power")
_ROTATIONS = ("hip_rotation", "knee_rotation", "knee_varus")
_RESTING_ON = {"pelvis": (*_PELVIS, *_HIP), "thigh": (*_HIP, *_KNEE), "shank": (*_KNEE, *_ANKLE), "foot": _FOOT}


def account_of(
    skeleton: Skeleton, sizes: Measurements, body: BodySetup, misfits: list[Misfit], overstated: list[Side]
) -> Modelling:
    """``overstated`` are the legs whose ankle swings further in the model than its markers do."""
    warnings = [Message("body.leg_lacks", side=side, reason=reason) for side, reason in skeleton.lacks.items()]
    warnings += [Message("body.marker_moved", reason=misfit.reason) for misfit in misfits]
    warnings += [Message("body.ankle_overstated", side=side, least_deg=MOST_EXCESS_DEG) for side in overstated]
    if _has_legs(skeleton) and skeleton.model is BodyModel.CONVENTIONAL:
        warnings += sizes.warnings()
    unjudged: dict[str, str] = {}
    for keys, reason in _unjudged(skeleton, misfits, overstated):
        unjudged = dict.fromkeys(keys, reason) | unjudged
    warnings += _for_want_of_a_static(skeleton)
    return Modelling(tuple(_given(skeleton, sizes, body)), unjudged, warnings=tuple(warnings))


def _for_want_of_a_static(skeleton: Skeleton) -> Iterator[Message]:
    """These reasons for a missing verdict are said on page one, because the lab can do something about them."""
    if not _has_legs(skeleton):
        return
    if skeleton.not_flat:
        sides = skeleton.not_flat
        yield Message("body.ankle_not_judged", sides=sides, count=len(sides), reason=_why_not_flat(skeleton))
    if not skeleton.calibration.is_static:
        yield Message("body.rotations_not_judged")


def _has_legs(skeleton: Skeleton) -> bool:
    return any(seen(leg.thigh).any() for leg in skeleton.legs.values())


def _given(skeleton: Skeleton, sizes: Measurements, body: BodySetup) -> Iterator[Message]:
    calibration = skeleton.calibration
    if not _has_legs(skeleton):
        yield Message("body.pelvis_only", gravity=Gravity.REMARK)
        return
    static = Message("body.with_static" if calibration.is_static else "body.without_static")
    if skeleton.model is BodyModel.LANDMARK:
        yield Message("body.landmark", gravity=Gravity.REMARK, calibration=static)
        yield Message("body.landmark_method", gravity=Gravity.REMARK)
    else:
        yield Message("body.conventional", gravity=Gravity.REMARK, calibration=static, origins=sizes.leg_origins())
        if any(calibration.has(side, *_conventional.KAD) for side in FEET):
            yield Message("body.knee_device", gravity=Gravity.REMARK)
        elif any(_conventional.shows_knee_axis(calibration, side) for side in FEET):
            yield Message("body.medial_knee", gravity=Gravity.REMARK)
        if any(
            _conventional.shows_knee_axis(calibration, side) and calibration.has(side, "medial_ankle") for side in FEET
        ):
            yield Message("body.medial_ankle", gravity=Gravity.REMARK)
        yield from sizes.given()
    codes = {True: "body.foot_flat", False: "body.foot_not_flat", None: "body.foot_flat_assumed"}
    yield Message(codes[body.foot_flat], gravity=Gravity.REMARK)


def _unjudged(
    skeleton: Skeleton, misfits: list[Misfit], overstated: list[Side]
) -> Iterator[tuple[tuple[str, ...], Message]]:
    """The curves that get no verdict, with the weightiest reason first."""
    calibration = skeleton.calibration
    everything = (*_PELVIS, *_HIP, *_KNEE, *_ANKLE, OVERALL_SCORES)
    if "computed" in calibration.families:
        yield everything, Message("body.computed_points")
    if not _has_legs(skeleton):
        yield everything, Message("body.set_not_recognised")
    for misfit in misfits:
        yield (*_RESTING_ON[misfit.segment], OVERALL_SCORES), misfit.reason
    if not calibration.is_static:
        yield (*_ROTATIONS, OVERALL_SCORES), Message("body.no_static")
    if any(_feet.off_the_midline(calibration, side) for side in FEET):
        yield ("foot_progression",), Message("body.no_midline")
    if skeleton.model is BodyModel.LANDMARK:
        yield _ROTATIONS, Message("body.landmark_rotations")
    for side in overstated:
        yield ("ankle_dorsiflexion", OVERALL_SCORES), Message("body.wand_out_of_line", side=side)
    if skeleton.not_flat:  # last, because it leaves the other leg its verdict
        yield ("ankle_dorsiflexion", OVERALL_SCORES), _why_not_flat(skeleton)


def _why_not_flat(skeleton: Skeleton) -> Message:
    code = "body.not_flat_in_static" if skeleton.calibration.is_static else "body.never_flat"
    return Message(code, sides=skeleton.not_flat)

"""The joint patterns, in the order in which they are said: the ankle and knee, then the hip, then the pelvis."""

from typing import Any

from gaitlab.api import FEET, FindingRules, Message, Result, Sign, Worse, joints

from .quantities import BY_KEY, LOADED, STRIDES

MARGIN_DEG = joints.ANGLE_ERROR_DEG
_ROTATION_MARGIN_DEG = 6.0  # fitted: the two labs of Pinzone et al. 2014 differ by up to this much in rotations
_LOW, _HIGH = Worse.LOWER, Worse.HIGHER


def _pattern(code: str, key: str, way: Worse, aspect: str, **more: Any) -> Sign:
    reading = BY_KEY[key]
    margin = _ROTATION_MARGIN_DEG if aspect in ("hip_rotation", "foot_progression") else MARGIN_DEG
    details = {"legs": "each", "margin": margin, "curve": reading.variable.key, **more}
    return Sign(code, reading.quantity, way, aspect, **details)


def _rests_on(result: Result) -> Message:
    left, right = (round(result.value(STRIDES.key, side) or 0) for side in FEET)
    strides = Message("described.rests_on_strides", left=left, right=right)
    hits = [result.value(LOADED.key, side) for side in FEET]
    if hits == [None, None]:
        return strides
    return Message("described.rests_on_hits", strides=strides, left=round(hits[0] or 0), right=round(hits[1] or 0))


RULES = FindingRules(
    signs=(
        _pattern("equinus", "ankle_dorsiflexion_stance_peak", _LOW, "ankle"),
        _pattern("excess_dorsiflexion", "ankle_dorsiflexion_stance_peak", _HIGH, "ankle"),
        _pattern("drop_foot", "ankle_dorsiflexion_swing_peak", _LOW, "ankle", part_of="equinus"),
        _pattern("crouch", "knee_flexion_least", _HIGH, "knee"),
        _pattern("knee_hyperextension", "knee_flexion_least", _LOW, "knee", limit=0.0, negated=True),
        _pattern("flexed_knee_at_contact", "knee_flexion_contact", _HIGH, "knee", part_of="crouch"),
        _pattern("stiff_knee", "knee_flexion_swing_peak", _LOW, "knee", part_of="crouch"),
        _pattern("stiff_knee", "knee_flexion_range", _LOW, "knee", part_of="crouch", wording="stiff_knee_range"),
        _pattern("reduced_hip_extension", "hip_flexion_peak_extension", _LOW, "hip_extension", negated=True),
        _pattern("hip_adduction", "hip_adduction_stance_mean", _HIGH, "hip_adduction"),
        _pattern("hip_internal_rotation", "hip_rotation_stance_mean", _HIGH, "hip_rotation"),
        _pattern("hip_external_rotation", "hip_rotation_stance_mean", _LOW, "hip_rotation", negated=True),
        _pattern("in_toeing", "foot_progression_stance_mean", _HIGH, "foot_progression"),
        _pattern("out_toeing", "foot_progression_stance_mean", _LOW, "foot_progression", negated=True),
        _pattern("anterior_tilt", "pelvic_tilt_mean", _HIGH, "pelvis", legs="mean"),
        _pattern("pelvic_obliquity", "pelvic_obliquity_mean", _HIGH, "pelvis", legs="opposed"),
        _pattern("pelvic_rotation", "pelvic_rotation_mean", _HIGH, "pelvis", legs="opposed"),
        _pattern("weak_push_off", "ankle_power_peak", _LOW, "push_off", margin=0.0, like_speed=True),
    ),
    subject="joints",
    shown_only={BY_KEY["ankle_plantarflexor_moment_peak"].quantity: "moments"},
    also_compared=(BY_KEY["ankle_dorsiflexion_contact"].quantity,),
    rests_on=_rests_on,
)

"""The measures, each with the curve that it is read from and how it is read."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from gaitlab.api import Array, MeasureKind, Quantity, Role, Worse, joints

Phase = Literal["cycle", "contact", "stance", "early stance", "late stance", "push-off", "swing", "late swing"]

STRIDES = Quantity(
    joints.STRIDES_KEY,
    "Strides with angles",
    "",
    "How many strides the angle curves show.",
    decimals=0,
    worse=Worse.NONE,
    kind=MeasureKind.COUNT,
)
LOADED = Quantity(
    joints.LOADED_KEY,
    "Strides with moments",
    "",
    "How many strides began with a clean force-plate hit, which moments and powers need.",
    decimals=0,
    worse=Worse.NONE,
    kind=MeasureKind.COUNT,
)
FOOT_OFF = Quantity(
    joints.FOOT_OFF_KEY,
    "Foot-off",
    "% of cycle",
    "Where stance ends and swing begins in the curves.",
    decimals=1,
    supplementary=True,
)
RANGE = Quantity(
    "range",
    "Range",
    "°",
    "From the lowest to the highest value in a stride. The file does not say which plane this component lies in: "
    "look it up in the lab's model.",
    decimals=1,
)


@dataclass(frozen=True)
class Reading:
    """``pick`` takes one number from the known points of a stride's ``phase``."""

    quantity: Quantity
    variable: joints.Variable
    phase: Phase
    pick: Callable[[Array], float]

    def of_stride(self, curve: Array, off_percent: float | None) -> float | None:
        if self.phase == "contact":
            curve = curve[:2]
        elif self.phase != "cycle":
            if off_percent is None:
                return None
            off = round(off_percent)
            start, end = {
                "stance": (0, off),
                "early stance": (0, off // 2),
                "late stance": (off // 2, off),
                "push-off": (off // 2, (off + 100) // 2),
                "swing": (off, 100),
                "late swing": ((off + 100) // 2, 100),
            }[self.phase]
            curve = curve[start : end + 1]
        known = curve[np.isfinite(curve)]
        return float(self.pick(known)) if len(known) else None


def _first(values: Array) -> float:
    return float(values[0])


def _most_negative(values: Array) -> float:
    return -float(values.min())


# On page one, each with its worse direction. A stiff ankle has a small range, but a dropped foot has a large one.
_MAIN = {
    "hip_flexion_range": Worse.LOWER,
    "knee_flexion_range": Worse.LOWER,
    "ankle_dorsiflexion_range": Worse.EITHER,
    "ankle_power_peak": Worse.LOWER,
}
# The patterns of findings.py are judged on these.
_FINDINGS = (
    *("ankle_dorsiflexion_stance_peak", "ankle_dorsiflexion_swing_peak", "ankle_power_peak"),
    *("knee_flexion_least", "knee_flexion_contact", "knee_flexion_swing_peak", "knee_flexion_range"),
    *("hip_flexion_peak_extension", "hip_adduction_stance_mean", "hip_rotation_stance_mean"),
    *("foot_progression_stance_mean", "pelvic_tilt_mean", "pelvic_obliquity_mean", "pelvic_rotation_mean"),
)
_RANGE_LABELS = {
    "hip_flexion": "Hip flexion-extension range",
    "hip_adduction": "Hip adduction-abduction range",
    "knee_flexion": "Knee flexion-extension range",
    "knee_varus": "Knee varus-valgus range",
    "ankle_dorsiflexion": "Ankle dorsi-plantarflexion range",
}


def _reading(
    variable: str, suffix: str, phase: Phase, pick: Callable[[Array], float], label: str, meaning: str
) -> Reading:
    found = joints.BY_KEY[variable]
    key = f"{variable}_{suffix}"
    main = key in _MAIN
    worse = _MAIN.get(key, Worse.EITHER)
    # The curves show the other values, so the short report does not list them.
    quantity = Quantity(key, label, found.unit, meaning, main, _decimals(found), worse, supplementary=not main)
    return Reading(replace(quantity, finding=key in _FINDINGS), found, phase, pick)


def _decimals(variable: joints.Variable) -> int:
    return 1 if variable.role is Role.JOINT_ANGLE else 2


# fmt: off
_LANDMARKS = (
    _reading("pelvic_tilt", "mean", "cycle", np.mean, "Mean pelvic tilt",
             "The pelvis's average tilt over the stride. Positive is anterior."),
    _reading("pelvic_obliquity", "mean", "cycle", np.mean, "Mean pelvic obliquity",
             "Positive means that this side of the pelvis is carried higher than the other."),
    _reading("pelvic_rotation", "mean", "cycle", np.mean, "Mean pelvic rotation",
             "Positive means that this side of the pelvis is carried ahead of the other."),
    _reading("hip_flexion", "peak", "cycle", np.max, "Peak hip flexion",
             "How far the thigh comes forward, relative to the pelvis."),
    _reading("hip_flexion", "peak_extension", "cycle", _most_negative, "Peak hip extension",
             "How far the thigh trails, relative to the pelvis. Negative means that the hip never reaches neutral."),
    _reading("hip_adduction", "stance_mean", "stance", np.mean, "Mean hip adduction in stance",
             "How far the thigh leans inwards, relative to the pelvis. Negative is abduction."),
    _reading("hip_rotation", "stance_mean", "stance", np.mean, "Mean hip rotation in stance",
             "Positive is internal rotation. It depends strongly on where the thigh marker was put."),
    _reading("knee_flexion", "contact", "contact", _first, "Knee flexion at contact",
             "How bent the knee is as the foot lands. Negative is hyperextension."),
    _reading("knee_flexion", "loading_peak", "early stance", np.max, "Peak knee flexion in early stance",
             "How far the knee bends in the first half of stance, as it takes the body's weight."),
    _reading("knee_flexion", "stance_least", "late stance", np.min, "Least knee flexion in late stance",
             "How straight the knee gets in the second half of stance. Negative is hyperextension."),
    _reading("knee_flexion", "least", "stance", np.min, "Least knee flexion in stance",
             "How straight the knee gets at any time in stance. Negative is hyperextension."),
    _reading("knee_flexion", "swing_peak", "swing", np.max, "Peak knee flexion in swing",
             "How far the knee bends for the foot to clear the floor."),
    _reading("ankle_dorsiflexion", "contact", "contact", _first, "Ankle dorsiflexion at contact",
             "The ankle's angle as the foot lands. Negative is plantarflexion."),
    _reading("ankle_dorsiflexion", "stance_peak", "stance", np.max, "Peak dorsiflexion in stance",
             "How far the shank travels over the foot. Negative means that the ankle never reaches neutral."),
    _reading("ankle_dorsiflexion", "peak_plantarflexion", "cycle", _most_negative, "Peak plantarflexion",
             "How far the foot points down, usually just after push-off. Negative means that it stays dorsiflexed."),
    _reading("ankle_dorsiflexion", "swing_peak", "late swing", np.max, "Peak dorsiflexion in late swing",
             "How well the foot is held up in the second half of swing. Negative is plantarflexion."),
    _reading("foot_progression", "stance_mean", "stance", np.mean, "Foot progression in stance",
             "Where the foot points, relative to the walkway. Positive is toes in, negative is toes out."),
    _reading("hip_extensor_moment", "peak", "stance", np.max, "Peak hip extensor moment",
             "The greatest effort to extend the hip in stance. A jolt at heel strike can raise it."),
    _reading("hip_extensor_moment", "peak_flexor", "stance", _most_negative, "Peak hip flexor moment",
             "The greatest effort to flex the hip in stance, usually just before foot-off."),
    _reading("hip_abductor_moment", "peak", "stance", np.max, "Peak hip abductor moment",
             "The greatest effort to hold the pelvis level while standing on this leg."),
    _reading("hip_power", "peak", "push-off", np.max, "Peak hip pull-off power",
             "The power with which the hip pulls the leg into swing."),
    _reading("knee_extensor_moment", "peak", "stance", np.max, "Peak knee extensor moment",
             "The greatest effort to keep the knee from bending in stance."),
    _reading("knee_abductor_moment", "peak", "stance", np.max, "Peak knee abductor moment",
             "Also called the external knee adduction moment: a guide to the load on the inner side of the knee."),
    _reading("knee_power", "peak_absorption", "push-off", _most_negative, "Peak knee power absorption",
             "The greatest braking power of the knee around foot-off."),
    _reading("ankle_plantarflexor_moment", "peak", "stance", np.max, "Peak plantarflexor moment",
             "The greatest effort of the calf in stance."),
    _reading("ankle_power", "peak", "push-off", np.max, "Peak ankle push-off power",
             "The power with which the calf drives the body forward in late stance."),
)
# fmt: on


def _range(variable: joints.Variable) -> Reading:
    label = _RANGE_LABELS.get(variable.key, f"{variable.label} range")
    meaning = "The range of motion used in walking: from the lowest to the highest angle in a stride, on average."
    return _reading(variable.key, "range", "cycle", np.ptp, label, meaning)


def readings(variable: joints.Variable) -> list[Reading]:
    """Where the convention is unknown there is only the range, which does not depend on the sign."""
    if not variable.positive:
        label = f"{RANGE.label}: {variable.label[:1].lower()}{variable.label[1:]}"
        key = f"{RANGE.key}_{variable.key}"
        quantity = Quantity(key, label, variable.unit, RANGE.meaning, decimals=_decimals(variable))
        return [Reading(quantity, variable, "cycle" if variable.role is Role.JOINT_ANGLE else "stance", np.ptp)]
    ranges = [_range(variable)] if variable.role is Role.JOINT_ANGLE else []
    return ranges + [reading for reading in _LANDMARKS if reading.variable == variable]


BY_KEY = {reading.quantity.key: reading for variable in joints.PLUG_IN_GAIT for reading in readings(variable)}
QUANTITIES = (*(reading.quantity for reading in BY_KEY.values()), RANGE, FOOT_OFF, STRIDES, LOADED)

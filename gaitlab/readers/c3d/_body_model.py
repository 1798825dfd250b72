"""A body model's outputs: which model they are from, and their units."""

import re
from collections.abc import Sequence

import numpy as np

from gaitlab.model import Array, BodyModel, Channel, Role
from gaitlab.model.units import si_factor
from gaitlab.readers.c3d.parameters import Parameters

# GaitLab's own outputs have Plug-in Gait's labels with this ending, so that they never pass for a lab's.
OWN_OUTPUT = "_GaitLab"
LARGEST_MOMENT_PER_KG = 5.0  # N.m/kg; our choice: a larger peak is not per kilogram
MOST_KNEE_EXTENSION_DEG = -40.0  # our choice: a lower angle counts flexion as negative
# A lab's own run of the model adds a suffix, as in LKneeAngles_CGM.
_PLUG_IN_GAIT_ANGLE = re.compile(r"(.*:)?[LR](Knee|FootProgress)Angles.*", re.IGNORECASE)
_OTHER_MODELS = re.compile(r"(?i)theia|markerless|opensim|opencap|pose2sim|sports2d|freemocap|captury|kinatrax")


def is_from_another_model(parameters: Parameters) -> bool:
    """Whether a video system or OpenSim wrote the file. Their angles may have Plug-in Gait's names."""
    writers = " ".join(parameters.text(f"MANUFACTURER:{name}") for name in ("COMPANY", "SOFTWARE"))
    has_theia_group = any(key.startswith("THEIA3D:") for key in parameters.entries)
    return has_theia_group or _OTHER_MODELS.search(writers) is not None


def body_model(channels: Sequence[Channel], from_another_model: bool = False) -> BodyModel:
    """The conventional gait model is known by Plug-in Gait's names, which its kin keep.

    Other models copy "LKneeAngles", but hardly its foot progression angle too, and many bend the knee the other way.
    """
    angles = [channel for channel in channels if channel.role is Role.JOINT_ANGLE]
    angles = [channel for channel in angles if not channel.name.endswith(OWN_OUTPUT)]
    if not angles:
        return BodyModel.UNKNOWN
    if from_another_model:
        return BodyModel.OTHER
    named_alike = [channel for channel in angles if _PLUG_IN_GAIT_ANGLE.fullmatch(channel.name)]
    knees = [channel for channel in named_alike if channel.site == "knee"]
    if not knees or any(np.nanpercentile(knee.data[:, 0], 5) < MOST_KNEE_EXTENSION_DEG for knee in knees):
        return BodyModel.OTHER
    has_foot_progression = any(channel.site == "foot progress" for channel in named_alike)
    return BodyModel.CONVENTIONAL if has_foot_progression else BodyModel.UNKNOWN


def kinetic_units(parameters: Parameters, leg_moments: list[Array], metres: float) -> dict[str, tuple[str, float]]:
    """The unit and factor of "MOMENT" and of "POWER". Files write "Nmm" and "W" whatever they hold: the size tells.

    Plug-in Gait means N.mm/kg by it, and other programs N.m/kg.
    """
    moment_unit = parameters.text("POINT:MOMENT_UNITS")
    power_unit = parameters.text("POINT:POWER_UNITS")
    to_nm = si_factor(moment_unit, "N.m") or si_factor(moment_unit, "N.m/kg") or metres
    peaks = [np.nanmax(np.abs(moment)) for moment in leg_moments]
    peaks = [peak for peak in peaks if peak > 0]  # a joint that was not computed is written as 0
    if peaks:
        usual_peak = float(np.median(peaks))
        if usual_peak < LARGEST_MOMENT_PER_KG:
            to_nm = 1.0
        per_kg = usual_peak * to_nm < LARGEST_MOMENT_PER_KG
    else:
        per_kg = bool(leg_moments) or "vicon" in parameters.text("MANUFACTURER:COMPANY").lower()
    return {
        "MOMENT": ("N.m/kg" if per_kg or "kg" in moment_unit.lower() else "N.m", to_nm),
        "POWER": ("W/kg" if per_kg or "kg" in power_unit.lower() else "W", 1.0),
    }

"""The joint curves of a gait report: what each means, and where a body model's outputs hold it."""

import re
from dataclasses import dataclass, replace

import numpy as np

from gaitlab.dsp import filters
from gaitlab.model import FEET, Array, BodyModel, Channel, Role, Side, Trial
from gaitlab.model._body_facts import MIN_KNEE_FLEXION_DEG
from gaitlab.toolkit._joint_models import ANGLES, model_warnings, unjudged

__all__ = [
    "ANALYSIS", "ANGLES", "ANGLE_ERROR_DEG", "BY_KEY", "FOOT_OFF_KEY", "PLUG_IN_GAIT", "UNITS", "Variable",
    "has_named_angles", "model_warnings", "signals", "unjudged",
]  # fmt: skip

ANALYSIS = "kinematics"  # its result has a series for each variable and leg, under the variable's key
FOOT_OFF_KEY = "foot_off"  # that result's measure of where stance ends, in percent of the cycle
STRIDES_KEY, LOADED_KEY = "angle_strides", "kinetic_strides"  # and its counts of strides with angles and moments
ANGLE_ERROR_DEG = 5.0  # cited: a change of more than about this can be told between sessions (Wilken et al. 2012)
UNITS = {Role.JOINT_ANGLE: "°", Role.JOINT_MOMENT: "N·m/kg", Role.JOINT_POWER: "W/kg"}

_ANGLE, _MOMENT, _POWER = UNITS
_KINDS = {_ANGLE: "angle", _MOMENT: "moment", _POWER: "power"}
_JOINTS = ("hip", "knee", "ankle")
_SITES = {_ANGLE: ("pelvis", *_JOINTS, "foot progress"), _MOMENT: _JOINTS, _POWER: _JOINTS}
_PLUG_IN_GAIT_LABEL = re.compile(r"(?:.*:)?[LR](?:Pelvis|Hip|Knee|Ankle|FootProgress)(?:Angles|Moment|Power)(_\w+)?")
_LASTING_ZERO_S, _LASTING_ZERO_FRAMES = 0.05, 3  # our choice: a longer run of zeros means "not computed"


@dataclass(frozen=True)
class Variable:
    """One curve: the ``key`` and ``label`` of its series, and the ``role`` and ``site`` of the channel that holds it.

    ``component`` is the channel's column, 0 to 2. None is the sum of the three, which is how a total power is stored.

    ``positive`` and ``negative`` name the two directions, for an axis. ``above`` and ``below`` complete "the joint is
    more ..." for an angle that lies above or below a reference. All are empty where the convention is unknown.
    """

    key: str
    label: str
    role: Role
    site: str
    component: int | None
    positive: str = ""
    negative: str = ""
    above: str = ""
    below: str = ""

    @property
    def unit(self) -> str:
        """°, N·m/kg or W/kg."""
        return UNITS[self.role]

    @property
    def joint(self) -> str:
        """Pelvis, hip, knee, ankle or foot."""
        return "foot" if self.site == "foot progress" else self.site

    @property
    def against_the_room(self) -> bool:
        """Whether it is measured from the walkway's direction, and not from the next segment."""
        return self.site in ("pelvis", "foot progress")


_FLEXION = ("flexion", "extension", "flexed", "extended")
_ROTATION = ("internal", "external", "internally rotated", "externally rotated")
_EXTENSOR, _ABDUCTOR, _GENERATION = ("extensor", "flexor"), ("abductor", "adductor"), ("generation", "absorption")
# In the order of a gait report, three to a row. The model's one-segment foot gives no usable ankle inversion.
# fmt: off
PLUG_IN_GAIT = (
    Variable("pelvic_tilt", "Pelvic tilt", _ANGLE, "pelvis", 0,
             "anterior", "posterior", "anteriorly tilted", "posteriorly tilted"),
    Variable("pelvic_obliquity", "Pelvic obliquity", _ANGLE, "pelvis", 1,
             "this side up", "this side down", "raised", "dropped"),
    Variable("pelvic_rotation", "Pelvic rotation", _ANGLE, "pelvis", 2,
             "this side forward", "this side back", "protracted", "retracted"),
    Variable("hip_flexion", "Hip flexion", _ANGLE, "hip", 0, *_FLEXION),
    Variable("hip_adduction", "Hip adduction", _ANGLE, "hip", 1, "adduction", "abduction", "adducted", "abducted"),
    Variable("hip_rotation", "Hip rotation", _ANGLE, "hip", 2, *_ROTATION),
    Variable("knee_flexion", "Knee flexion", _ANGLE, "knee", 0, *_FLEXION),
    Variable("knee_varus", "Knee varus", _ANGLE, "knee", 1, "varus", "valgus", "in varus", "in valgus"),
    Variable("knee_rotation", "Knee rotation", _ANGLE, "knee", 2, *_ROTATION),
    Variable("ankle_dorsiflexion", "Ankle dorsiflexion", _ANGLE, "ankle", 0,
             "dorsiflexion", "plantarflexion", "dorsiflexed", "plantarflexed"),
    Variable("foot_progression", "Foot progression", _ANGLE, "foot progress", 2,
             "toes in", "toes out", "turned in", "turned out"),
    Variable("hip_extensor_moment", "Hip extensor moment", _MOMENT, "hip", 0, *_EXTENSOR),
    Variable("hip_abductor_moment", "Hip abductor moment", _MOMENT, "hip", 1, *_ABDUCTOR),
    Variable("hip_power", "Hip power", _POWER, "hip", None, *_GENERATION),
    Variable("knee_extensor_moment", "Knee extensor moment", _MOMENT, "knee", 0, *_EXTENSOR),
    Variable("knee_abductor_moment", "Knee abductor moment", _MOMENT, "knee", 1, *_ABDUCTOR),
    Variable("knee_power", "Knee power", _POWER, "knee", None, *_GENERATION),
    Variable("ankle_plantarflexor_moment", "Ankle plantarflexor moment", _MOMENT, "ankle", 0,
             "plantarflexor", "dorsiflexor"),
    Variable("ankle_power", "Ankle power", _POWER, "ankle", None, *_GENERATION),
)
# fmt: on
BY_KEY = {variable.key: variable for variable in PLUG_IN_GAIT}


def has_named_angles(trial: Trial) -> bool:
    """Whether the planes and signs of the joint angles of the ``trial`` are known."""
    stated = _model_is_stated(trial) and bool(trial.find(_ANGLE))
    return stated or _model_suffix(trial) is not None


def signals(trial: Trial, side: Side) -> dict[Variable, Channel]:
    """Each variable that the ``trial`` has for the leg of that ``side``, as a channel of shape (samples,).

    The unit is the file's channel's: degrees for an angle. A gap is NaN.
    """
    model = _model_suffix(trial)
    found = {}
    for role, sites in _SITES.items():
        for site in sites:
            channel = _output(trial, role, site, side, model)
            if channel is None:
                continue
            data = channel.data.reshape(len(channel.data), -1)
            data = np.where(_filled_with_zeros(data, channel)[:, None], np.nan, data)
            recognised = model is not None and _suffix(channel) == model
            stated = _model_is_stated(trial) and data.shape[1] == 3
            variables = _named(role, site) if recognised or stated else _unnamed(role, site, data)
            for variable in variables:
                values = data.sum(axis=1) if variable.component is None else data[:, variable.component]
                found[variable] = replace(channel, data=values)
    return found


def _model_is_stated(trial: Trial) -> bool:
    """A lab that states its model vouches that the outputs have Plug-in Gait's order and signs."""
    return trial.setup.body_model in (BodyModel.CONVENTIONAL, BodyModel.OTHER)


def _suffix(channel: Channel) -> str | None:
    """What follows a Plug-in Gait label, such as "_M" from another run of the model; None for any other label."""
    match = _PLUG_IN_GAIT_LABEL.fullmatch(channel.name)
    if match is None or channel.data.ndim != 2:
        return None
    return match[1] or ""


def _model_suffix(trial: Trial) -> str | None:
    """The suffix of the file's Plug-in Gait outputs, the plain ones for choice; None if it has none.

    Other programs also write "LKneeAngles". The foot progression angle beside it, and a knee that bends in the
    positive direction, tell this model's axes from theirs.
    """
    angles = [channel for channel in trial.find(_ANGLE) if channel.side in FEET]
    knees = [channel for channel in angles if channel.site == "knee"]
    of_feet = {_suffix(channel) for channel in angles if channel.site == "foot progress"}
    shared = [suffix for suffix in map(_suffix, knees) if suffix is not None and suffix in of_feet]
    if not shared:
        return None
    model = min(shared)
    if any(_bends_backwards(knee) for knee in knees if _suffix(knee) == model):
        return None
    return model


def _bends_backwards(knee: Channel) -> bool:
    flexion_deg = knee.data[np.isfinite(knee.data[:, 0]), 0]
    return bool(len(flexion_deg) and np.percentile(flexion_deg, 5) < MIN_KNEE_FLEXION_DEG)


def _output(trial: Trial, role: Role, site: str, side: Side, model: str | None) -> Channel | None:
    """The channel of the chosen run of the model, or else any."""
    sides = (side, None) if site == "pelvis" else (side,)
    channels = [one for one in trial.find(role, site=site) if one.calibrated and len(one.data) and one.side in sides]
    return min(channels, key=lambda channel: _suffix(channel) != model, default=None)


def _filled_with_zeros(data: Array, channel: Channel) -> np.ndarray:
    """Where a model wrote 0 for "not computed". A real curve passes through zero, but does not stay there.

    An ankle's power in swing does stay there once it is rounded, so a power's zeros count only at the file's ends.
    """
    fewest_frames = 1 if data.shape[1] > 1 else max(_LASTING_ZERO_FRAMES, _LASTING_ZERO_S * channel.rate_hz)
    empty = np.zeros(len(data), dtype=bool)
    for start, stop in filters.runs((data == 0).all(axis=1)):
        at_an_end = start == 0 or stop == len(data)
        lasting = stop - start >= fewest_frames
        empty[start:stop] = lasting and (at_an_end or channel.role is not _POWER)
    return empty


def _named(role: Role, site: str) -> list[Variable]:
    return [variable for variable in PLUG_IN_GAIT if variable.role is role and variable.site == site]


def _unnamed(role: Role, site: str, data: Array) -> list[Variable]:
    key = f"{site.replace(' ', '_')}_joint_{_KINDS[role]}"
    label = f"{site.capitalize()} {_KINDS[role]}"
    used = [index for index, column in enumerate(data.T) if np.any(np.abs(column) > 0)]
    if len(used) == 1:
        return [Variable(key, label, role, site, used[0])]
    return [Variable(f"{key}_{'xyz'[index]}", f"{label} {'XYZ'[index]}", role, site, index) for index in used]

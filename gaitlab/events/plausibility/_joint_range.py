"""Joint angles that no joint can reach, as flipped axes or mislabelled markers give them."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from gaitlab.messages import Message, Term
from gaitlab.model import Array, BodyModel, Channel, Role, Side, Stride, Trial

# The limits here are our choice.

# The largest size of each component of the conventional gait model, in degrees: flexion, adduction, rotation.
# They are meant to lie beyond any walk, with room for bony torsion and for misplaced markers.
# Only the last component of the foot's progression is an angle of the foot.
_CONVENTIONAL_LIMITS_DEG = {
    "pelvis": (70.0, 60.0, np.inf),
    "hip": (130.0, 70.0, 90.0),
    "knee": (150.0, 70.0, 90.0),
    "ankle": (90.0, 70.0, 100.0),
    "foot progress": (np.inf, np.inf, 110.0),
}
# Other models order the components in their own way, and some count the ankle from a right angle.
_ANY_MODEL_LIMIT_DEG = {"hip": 130.0, "knee": 150.0, "ankle": 140.0}
# Angles against the room say nothing once the person faces this far away from the walkway's direction.
_AGAINST_THE_ROOM = ("pelvis", "foot progress")
_FACING_AWAY_DEG = 45.0


def within_joint_range(walk: Trial) -> Trial:
    """The walk with each joint's angles blanked in the strides in which they are impossible, and a warning."""
    channels = []
    reached = {}
    for channel in walk.channels:
        strides, largest_deg = _strides_beyond_range(walk, channel)
        if strides:
            reaches = _reaches(channel, largest_deg)
            reached[channel.side, channel.site] = reaches
            channels.append(_blanked(channel, strides, Message("plausibility.angle_fault", reaches=reaches)))
        else:
            channels.append(channel)
    if not reached:
        return walk
    warning = Message("plausibility.beyond_range", reached=list(reached.values()))
    return replace(walk, channels=tuple(channels), warnings=(warning, *walk.warnings))


def _reaches(channel: Channel, angle_deg: float) -> Message:
    joint = Term(channel.site, "Joint")
    if channel.side is None:
        return Message("plausibility.angle_reaches", joint=joint, angle_deg=angle_deg)
    return Message("plausibility.side_angle_reaches", side=channel.side, joint=joint, angle_deg=angle_deg)


def _strides_beyond_range(walk: Trial, channel: Channel) -> tuple[list[Stride], float]:
    """The used strides with an impossible angle, and the size of the largest."""
    limits_deg = _limits_deg(walk, channel)
    if limits_deg is None:
        return [], 0.0
    sizes_deg = np.abs(channel.data).reshape(len(channel.data), -1)
    impossible_deg = np.where(sizes_deg > limits_deg, sizes_deg, 0.0).max(axis=1)
    if not impossible_deg.any():
        return [], 0.0
    strides, largest_deg = [], 0.0
    for stride in walk.used_strides(channel.side or Side.BOTH):
        if channel.site in _AGAINST_THE_ROOM and _faces_away(walk, stride):
            continue
        reached_deg = float(impossible_deg[_during(channel, stride)].max(initial=0.0))
        if reached_deg:
            strides.append(stride)
            largest_deg = max(largest_deg, reached_deg)
    return strides, largest_deg


def _limits_deg(walk: Trial, channel: Channel) -> Array | None:
    if channel.role is not Role.JOINT_ANGLE or not channel.calibrated or not channel.data.size:
        return None
    if walk.body_model in (BodyModel.CONVENTIONAL, BodyModel.LANDMARK) and channel.data.shape[1:] == (3,):
        limits = _CONVENTIONAL_LIMITS_DEG.get(channel.site)
        return None if limits is None else np.array(limits)
    limit = _ANY_MODEL_LIMIT_DEG.get(channel.site)
    return None if limit is None else np.array([limit])


def _faces_away(walk: Trial, stride: Stride) -> bool:
    for pelvis in walk.find(Role.JOINT_ANGLE, site="pelvis"):
        if pelvis.data.ndim == 2 and np.any(np.abs(pelvis.data[_during(pelvis, stride), -1]) > _FACING_AWAY_DEG):
            return True
    return False


def _during(channel: Channel, stride: Stride) -> NDArray[np.bool_]:
    """The samples inside a stride, without those at its ends, which its neighbours need."""
    sample_s = 1 / channel.rate_hz
    return (channel.times_s > stride.start_s + sample_s) & (channel.times_s < stride.end_s - sample_s)


def _blanked(channel: Channel, strides: list[Stride], fault: str) -> Channel:
    data = channel.data.copy()
    for stride in strides:
        data[_during(channel, stride)] = np.nan
    return replace(channel, data=data, fault=fault)

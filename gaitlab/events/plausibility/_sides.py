"""Left and right exchanged in the markers' labels.

A foot may land across the midline, and a person may walk backwards. But one leg cannot pass through the other: while
the feet are level, the left one is on the left of where the person faces.
"""

from dataclasses import replace

import numpy as np

from gaitlab.events.edits import swap_sides
from gaitlab.events.foot_paths import Foot, find_feet
from gaitlab.messages import Gravity, Message
from gaitlab.model import FEET, Array, Remedy, Role, Side, Trial

_LEVEL_WITHIN_M = 0.1  # under half a foot's length, so the feet are beside each other
_LEAST_LEVEL_FRAMES = 3
_LEAST_WRONG_SHARE = 0.8  # a pivot or a side step crosses the feet for a moment only


def exchanged_sides(walk: Trial) -> Remedy | None:
    feet = find_feet(walk)
    if len(feet) < len(FEET):
        return None
    left, right = feet[Side.LEFT], feet[Side.RIGHT]
    if left.rear.shape != right.rear.shape:
        return None
    facing = _facing(walk, left, right)
    code = "plausibility.sides_exchanged"
    if facing is None:
        facing = left.velocity(left.rear) + right.velocity(right.rear)
        code = "plausibility.sides_exchanged_or_backwards"
    if not _left_is_on_the_right(left, right, facing):
        return None
    swapped = replace(walk.setup, edits=swap_sides(walk.setup.edits))
    return Remedy(Message(code, gravity=Gravity.GRAVE), Message("plausibility.swap_sides"), swapped)


def _facing(walk: Trial, left: Foot, right: Foot) -> Array | None:
    """Where the person faces in each frame: by the pelvis, which no deformity of the feet turns, else by the toes."""
    front = [marker.data for marker in walk.find(Role.MARKER, site="asis")]
    back = [marker.data for site in ("psis", "sacrum") for marker in walk.find(Role.MARKER, site=site)]
    if len(front) == len(FEET) and back and all(path.shape == left.rear.shape for path in (*front, *back)):
        by_pelvis = (np.mean(front, axis=0) - np.mean(back, axis=0))[:, :2]
        if np.isfinite(by_pelvis).sum() > np.isfinite(left.rear[:, :2]).sum() / 2:
            return by_pelvis
    if left.rear_site == left.front_site or right.rear_site == right.front_site:
        return None
    return (left.front - left.rear + right.front - right.rear)[:, :2]


def _left_is_on_the_right(left: Foot, right: Foot, facing: Array) -> bool:
    size = np.linalg.norm(facing, axis=1, keepdims=True)
    forward = facing / np.where(size > 0, size, np.nan)
    apart = (left.rear + left.front - right.rear - right.front)[:, :2] / 2
    ahead_m = np.sum(apart * forward, axis=1)
    leftward_m = forward[:, 0] * apart[:, 1] - forward[:, 1] * apart[:, 0]
    level = np.abs(ahead_m) < _LEVEL_WITHIN_M
    return bool(level.sum() >= _LEAST_LEVEL_FRAMES and np.mean(leftward_m[level] < 0) > _LEAST_WRONG_SHARE)

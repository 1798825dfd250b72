"""Left and right exchanged in the markers' labels, throughout a walk."""

from dataclasses import replace

import numpy as np

from gaitlab.events._wrong_labels import facing_by_pelvis, facing_by_toes, leftward_while_level_m
from gaitlab.events.edits import swap_sides
from gaitlab.events.foot_paths import find_feet
from gaitlab.messages import Gravity, Message
from gaitlab.model import FEET, Array, Remedy, Side, SpanKind, Trial

# Both are our choice.
_LEAST_LEVEL_FRAMES = 3
_LEAST_WRONG_SHARE = 0.8  # a pivot or a side step crosses the feet for a moment only


def exchanged_sides(walk: Trial) -> Remedy | None:
    feet = find_feet(walk)
    if len(feet) < len(FEET) or any(span.kind is SpanKind.LABELS and span.side is Side.BOTH for span in walk.spans):
        return None
    left, right = feet[Side.LEFT], feet[Side.RIGHT]
    if left.rear.shape != right.rear.shape:
        return None
    facing = facing_by_pelvis(walk, left)
    if facing is None:
        facing = facing_by_toes(left, right)
    code = "plausibility.sides_exchanged"
    if facing is None:
        facing = left.velocity(left.rear) + right.velocity(right.rear)
        code = "plausibility.sides_exchanged_or_backwards"
    if not _mostly_on_the_right(leftward_while_level_m(left, right, facing)):
        return None
    swapped = replace(walk.setup, edits=swap_sides(walk.setup.edits))
    return Remedy(Message(code, gravity=Gravity.GRAVE), Message("plausibility.swap_sides"), swapped)


def _mostly_on_the_right(leftward_m: Array) -> bool:
    level_m = leftward_m[np.isfinite(leftward_m)]
    return bool(len(level_m) >= _LEAST_LEVEL_FRAMES and np.mean(level_m < 0) > _LEAST_WRONG_SHARE)

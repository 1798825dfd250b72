"""The strides in which a person sets off or comes to a stop, told from the foot markers.

Such a stride lies next to a moment in which both feet stand, and is far slower than the walk's own scatter allows.
Both are needed, so that a slow or irregular walker keeps the ordinary strides.
"""

from collections.abc import Mapping, Sequence

import numpy as np

from gaitlab.dsp.filters import runs
from gaitlab.events.foot_paths import Foot, find_feet
from gaitlab.model import FEET, Array, Side, Stride, Trial

_SLOW_SHARE = 0.75  # of the usual speed; a closing step, which lands beside the other foot, gives about half
_SLOW_SD = 3.0
_ONE_SD_PERCENTILE = 84
_STILL_SHARE = 0.15  # of the usual speed; a swinging foot has three or four times that speed
_STANDING_SHARE = 0.4  # of the usual stride time: longer than a double support of the slowest walk
_NEXT_TO_SHARE = 1.0  # of the usual stride time


def starting_or_stopping(trial: Trial, strides: Sequence[Stride]) -> list[Stride]:
    """None are found without markers on both feet."""
    feet = find_feet(trial)
    if len(feet) < len(FEET):
        return []
    speeds = _speeds_m_s(feet, strides)
    if not speeds:
        return []
    # Both figures come from the faster half, which starting and stopping cannot reach.
    usual, fast = np.percentile(list(speeds.values()), [50, _ONE_SD_PERCENTILE], method="higher")
    slow_m_s = min(_SLOW_SHARE * usual, usual - _SLOW_SD * (fast - usual))
    slow = [stride for stride, speed in speeds.items() if speed < slow_m_s]
    if not slow:
        return []
    stride_s = float(np.median([stride.stride_s for stride in speeds]))
    stands_s = _stands_s(feet, _STILL_SHARE * usual, _STANDING_SHARE * stride_s)
    near_s = _NEXT_TO_SHARE * stride_s
    return [stride for stride in slow if _overlaps(stands_s, stride.start_s - near_s, stride.end_s + near_s)]


def _speeds_m_s(feet: Mapping[Side, Foot], strides: Sequence[Stride]) -> dict[Stride, float]:
    speeds = {}
    for side, foot in feet.items():
        own = [stride for stride in strides if stride.side is side]
        for stride, length_m in zip(own, stride_lengths_m(foot, own), strict=True):
            if np.isfinite(length_m):
                speeds[stride] = float(length_m) / stride.stride_s
    return speeds


def stride_lengths_m(foot: Foot, strides: Sequence[Stride]) -> Array:
    """How far the foot gets over the floor or belt in each stride; NaN where it is hidden."""
    over_the_ground = foot.rear - foot.belt_travel
    starts = foot.at(over_the_ground, np.array([stride.start_s for stride in strides]))
    ends = foot.at(over_the_ground, np.array([stride.end_s for stride in strides]))
    return np.linalg.norm(ends - starts, axis=1)


def _stands_s(feet: Mapping[Side, Foot], still_m_s: float, shortest_s: float) -> Array:
    """The (start, end) of each stretch in which both feet are seen to keep still."""
    clock = feet[Side.LEFT]
    still = np.ones(len(clock.times_s), dtype=bool)
    for foot in feet.values():
        velocity = foot.at(foot.velocity(foot.front), clock.times_s)
        still &= np.linalg.norm(velocity, axis=1) < still_m_s
    stands_s = clock.times_s[0] + runs(still) / clock.rate_hz
    return stands_s[stands_s[:, 1] - stands_s[:, 0] >= shortest_s]


def _overlaps(stretches_s: Array, start_s: float, end_s: float) -> bool:
    return bool(np.any((stretches_s[:, 0] < end_s) & (stretches_s[:, 1] > start_s)))

"""The strides in which a person sets off or comes to a stop, told from the foot markers.

A stride must both lie where such a stride does and be far out of line with the visit's others, so that a slow or
irregular walker keeps the ordinary strides. It lies next to a moment in which both feet stand, or at an end of a pass.
"""

from collections.abc import Mapping, Sequence
from itertools import takewhile

import numpy as np

from gaitlab.dsp.filters import runs
from gaitlab.events._stride_sizes import StrideSize
from gaitlab.events.foot_paths import Foot
from gaitlab.model import FEET, Array, Side, Stride

# All of these are our choice.
_LOW_SHARE = 0.75  # of the usual speed or length; a closing step, which lands beside the other foot, gives about half
_LOW_SD = 3.0
_ONE_SD_PERCENTILE = 84
_STILL_SHARE = 0.15  # of the usual speed
_STANDING_SHARE = 0.4  # of the usual stride time
_NEXT_TO_SHARE = 1.0  # of the usual stride time
_ABRUPT_SHARE = 0.2  # of the pass's longest stride, from one stride to the next
_CLOSING_SHARE = 0.25  # of that leg's full step
_LEAST_FULL_STEP_M = 0.2  # a leg whose steps are shorter may land beside the other in any of them
_FULL_STEP_PERCENTILE = 75


def starting_or_stopping(
    feet: Mapping[Side, Foot], sizes: Mapping[Stride, StrideSize], of_fellows: Sequence[StrideSize]
) -> list[Stride]:
    """``of_fellows`` are the strides of the visit's other walks. None are found without markers on both feet."""
    if len(feet) < len(FEET) or not sizes:
        return []
    found = _beside_a_stand(feet, sizes)
    # A treadmill has no ends, and two belts may give the legs strides of two lengths.
    if not any(foot.belt.any() for foot in feet.values()):
        found += _short_at_an_end(sizes, [*sizes.values(), *of_fellows])
    return list(dict.fromkeys(found))


def _usual_and_low(values: Sequence[float]) -> tuple[float, float]:
    """Both come from the upper half of the values, which starting and stopping cannot reach."""
    usual, high = np.percentile(values, [50, _ONE_SD_PERCENTILE], method="higher")
    return float(usual), float(min(_LOW_SHARE * usual, usual - _LOW_SD * (high - usual)))


def _beside_a_stand(feet: Mapping[Side, Foot], sizes: Mapping[Stride, StrideSize]) -> list[Stride]:
    usual_m_s, low_m_s = _usual_and_low([size.speed_m_s for size in sizes.values()])
    slow = [stride for stride, size in sizes.items() if size.speed_m_s < low_m_s]
    if not slow:
        return []
    stride_s = float(np.median([stride.stride_s for stride in sizes]))
    stands_s = _stands_s(feet, _STILL_SHARE * usual_m_s, _STANDING_SHARE * stride_s)
    near_s = _NEXT_TO_SHARE * stride_s
    return [stride for stride in slow if _overlaps(stands_s, stride.start_s - near_s, stride.end_s + near_s)]


def _short_at_an_end(sizes: Mapping[Stride, StrideSize], of_visit: Sequence[StrideSize]) -> list[Stride]:
    """A recording often ends before the person is seen to stand. Each end is followed inwards while it is short."""
    _, low_m = _usual_and_low([size.length_m for size in of_visit])
    # A pass that is slower than the others throughout is real.
    longest_m = max(size.length_m for size in sizes.values())
    short_in_its_pass_m = _LOW_SHARE * longest_m if len(sizes) > 1 else np.inf
    full_step_m = {side: _full_step_m(of_visit, side) for side in FEET}

    def is_short(size: StrideSize) -> bool:
        steps_m = {size.side: size.step_m, size.side.other: size.other_step_m}
        closes = any(steps_m[side] < _CLOSING_SHARE * full_step_m[side] for side in FEET)
        return size.length_m < short_in_its_pass_m and (closes or size.length_m < low_m)

    in_time = sorted(sizes, key=lambda stride: stride.start_s)
    found = []
    for inwards in (in_time, in_time[::-1]):
        short = list(takewhile(lambda stride: is_short(sizes[stride]), inwards))
        # Steps that get shorter little by little, as in Parkinson's disease, are the gait itself.
        growth_m = np.diff([sizes[stride].length_m for stride in inwards[: len(short) + 1]])
        if len(sizes) == 1 or growth_m.max(initial=0) > _ABRUPT_SHARE * longest_m:
            found += short
    return found


def _full_step_m(sizes: Sequence[StrideSize], side: Side) -> float:
    """NaN for a leg that never gets far ahead of the other, as in a step-to gait."""
    steps_m = np.array([size.step_m if size.side is side else size.other_step_m for size in sizes])
    steps_m = steps_m[np.isfinite(steps_m)]
    full_m = float(np.percentile(steps_m, _FULL_STEP_PERCENTILE)) if len(steps_m) else 0.0
    return full_m if full_m >= _LEAST_FULL_STEP_M else np.nan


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

"""What limits the reading of the curves."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise

import numpy as np

from gaitlab.api import FEET, Gravity, Message, Role, Side, Term, joint_strides, joints

from .quantities import BY_KEY

Found = Mapping[tuple[joints.Variable, Side], joint_strides.Cycles]

# All three are our choice.
_FEW_STRIDES = 3
_CROSS_TALK_DEG = 20.0  # a larger varus-valgus range is taken for flexion about a wrong axis
_UNLIKE_PASSES_DEG = 12.0  # between two passes' means: over twice the error of an angle between days
# What a walk's kind shows in: how the foot lands, and how the knee bears weight and swings.
_KINDS = {
    "ankle_dorsiflexion_contact": "joints.unlike_contacts",
    "knee_flexion_least": "joints.unlike_stances",
    "knee_flexion_swing_peak": "joints.unlike_swings",
}
_NOISY_SHARE = 0.02  # of a curve's range


def remarks(found: Found, left_strides: int, right_strides: int, said: Sequence[Message] = ()) -> Iterator[str]:
    """What the curves rest on, without the reasons that are part of what is ``said`` already."""
    if min(left_strides, right_strides) < _FEW_STRIDES:
        yield Message("joints.few_strides", gravity=Gravity.REMARK, left=left_strides, right=right_strides)
    yield from _left_out(found, {part for message in said for part in message.parts()})


def cautions(found: Found) -> Iterator[str]:
    """What puts the curves in doubt."""
    if any(not variable.positive for variable, _ in found):
        yield Message("joints.unknown_model")
    yield from _cross_talk(found)
    if any(_noisy(item) for (variable, _), item in found.items() if variable.role is not Role.JOINT_ANGLE):
        yield Message("joints.noisy_kinetics")


def unlike_passes(found: Found, ends: Sequence[Mapping[tuple[joints.Variable, Side], int]]) -> Iterator[str]:
    """Where a mean describes none of the passes. ``ends`` has the number of each curve's strides after each pass."""
    for side in FEET:
        for key, code in _KINDS.items():
            reading = BY_KEY[key]
            item = found.get((reading.variable, side), joint_strides.Cycles())
            values = list(map(reading.of_stride, item.curves, map(joint_strides.foot_off_percent, item.strides)))
            means_deg = []
            for start, stop in pairwise([0, *(end.get((reading.variable, side), 0) for end in ends)]):
                if own := [value for value in values[start:stop] if value is not None]:
                    means_deg.append(float(np.mean(own)))
            if means_deg and np.ptp(means_deg) > _UNLIKE_PASSES_DEG:
                yield Message(code, side=side, low_deg=round(min(means_deg)), high_deg=round(max(means_deg)))
                break  # the leg's other angles follow from it


def _left_out(found: Found, said: set[Message]) -> Iterator[str]:
    curves_by_reason: dict[str, list[Message]] = {}
    for (variable, side), item in found.items():
        # Most strides of an overground pass miss the plates; that needs a word only when all do.
        some_hit = bool(item.curves) or len(item.left_out) > 1
        if variable.role is Role.JOINT_ANGLE:
            curves = Message("joints.angles_of", side=side, joint=Term(variable.joint, "Site"))
        else:
            curves = Message("joints.kinetics_of", side=side)
        for reason in item.left_out:
            if reason not in said and (reason != joint_strides.NO_HIT or not some_hit):
                curves_by_reason.setdefault(reason, []).append(curves)
    for reason, names in curves_by_reason.items():
        yield Message("joints.left_out", gravity=Gravity.REMARK, reason=reason, curves=list(dict.fromkeys(names)))


def _cross_talk(found: Found) -> Iterator[str]:
    ranges = []
    for side in FEET:
        varus = found.get((joints.BY_KEY["knee_varus"], side))
        if varus is None or not varus.curves:
            continue
        range_deg = np.mean([np.nanmax(curve) - np.nanmin(curve) for curve in varus.curves])
        if range_deg > _CROSS_TALK_DEG:
            ranges.append(Message("joints.range_on_side", range_deg=range_deg, side=side))
    if ranges:
        yield Message("joints.cross_talk", ranges=ranges)


def _noisy(item: joint_strides.Cycles) -> bool:
    """Whether the usual distance of a point from the middle of its neighbours is large beside the curve's range."""
    shares = []
    for curve in item.curves:
        known = curve[np.isfinite(curve)]
        if len(known) > 2 and np.ptp(known) > 0:
            off_the_middle = np.abs(np.diff(known, 2)) / 2
            shares.append(np.median(off_the_middle) / np.ptp(known))
    return bool(shares) and bool(np.median(shares) > _NOISY_SHARE)

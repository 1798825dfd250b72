"""What limits the reading of the curves."""

from collections.abc import Iterator, Mapping

import numpy as np

from gaitlab.api import FEET, Role, Side, joint_strides, joints

Found = Mapping[tuple[joints.Variable, Side], joint_strides.Cycles]

_FEW_STRIDES = 3  # with fewer, one odd stride shapes the mean
_CROSS_TALK_DEG = 20.0  # twice what a knee moves from side to side: the rest is flexion about a wrong axis
_NOISY_SHARE = 0.02  # of a curve's range; a filtered curve stays well under it


def remarks(found: Found, left_strides: int, right_strides: int) -> Iterator[str]:
    """What the curves rest on."""
    if min(left_strides, right_strides) < _FEW_STRIDES:
        yield (
            f"The curves rest on few strides ({left_strides} left, {right_strides} right). Analyse several passes "
            "together for a dependable mean."
        )
    yield from _left_out(found)


def cautions(found: Found) -> Iterator[str]:
    """What puts the curves in doubt."""
    if any(not variable.positive for variable, _ in found):
        yield (
            "The file does not say which model gave these curves, so their planes and signs are not named. They are "
            "shown as the file has them: look them up in the lab's model before reading them."
        )
    yield from _cross_talk(found)
    if any(_noisy(item) for (variable, _), item in found.items() if variable.role is not Role.JOINT_ANGLE):
        yield (
            "Some moments or powers are noisy, which raises their peaks. Filter the markers and forces in the lab's "
            "software, and run its model again."
        )


def _left_out(found: Found) -> Iterator[str]:
    curves_by_reason: dict[str, list[str]] = {}
    for (variable, side), item in found.items():
        # Most strides of an overground pass miss the plates; that needs a word only when all do.
        some_hit = bool(item.curves) or len(item.left_out) > 1
        what = f"{variable.joint} angles" if variable.role is Role.JOINT_ANGLE else "moments and powers"
        for reason in item.left_out:
            if reason != joint_strides.NO_HIT or not some_hit:
                curves_by_reason.setdefault(reason, []).append(f"{side} {what}")
    for reason, names in curves_by_reason.items():
        yield f"Strides in which {reason} are left out of the {', '.join(dict.fromkeys(names))}."


def _cross_talk(found: Found) -> Iterator[str]:
    ranges = []
    for side in FEET:
        varus = found.get((joints.BY_KEY["knee_varus"], side))
        if varus is None or not varus.curves:
            continue
        range_deg = np.mean([np.nanmax(curve) - np.nanmin(curve) for curve in varus.curves])
        if range_deg > _CROSS_TALK_DEG:
            ranges.append(f"{range_deg:.0f}° on the {side}")
    if ranges:
        yield (
            f"The knee's varus-valgus range is {' and '.join(ranges)}. That usually means a misplaced thigh "
            "or knee marker, which also shifts hip rotation and lowers knee flexion."
        )


def _noisy(item: joint_strides.Cycles) -> bool:
    """Whether the usual distance of a point from the middle of its neighbours is large beside the curve's range."""
    shares = []
    for curve in item.curves:
        known = curve[np.isfinite(curve)]
        if len(known) > 2 and np.ptp(known) > 0:
            off_the_middle = np.abs(np.diff(known, 2)) / 2
            shares.append(np.median(off_the_middle) / np.ptp(known))
    return bool(shares) and bool(np.median(shares) > _NOISY_SHARE)

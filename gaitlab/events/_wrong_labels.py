"""Labels that are still wrong for part of a walk, as when they changed places while the markers were hidden.

A foot may land across the midline, and a person may walk backwards. But one leg cannot pass through the other: while
the feet are level, the left one is on the left of where the person faces. Nor does one foot point backwards.
"""

from collections.abc import Mapping

import numpy as np

from gaitlab.dsp.filters import moving_mean, runs
from gaitlab.events.foot_paths import Foot
from gaitlab.model import FEET, Array, Role, Side, Span, SpanKind, Trial

# All of these are our choice.
_LEVEL_WITHIN_M = 0.1  # under half a foot's length, so the feet are beside each other
_CLEARLY_BESIDE_M = 0.04
_BACKWARDS = -0.7  # the share of a foot's length that points the way the person faces; a foot on its toes has less
_SHORTEST_REVERSAL_S = 0.1
_WHOLE_WALK_SHARE = 0.8
_HEADING_OVER_S = 1.0
_SWING_S = 0.3  # a foot on its toes points neither way, so a reversal may begin this much before it shows


def mislabelled_spans(trial: Trial, feet: Mapping[Side, Foot]) -> list[Span]:
    if len(feet) < len(FEET) or feet[Side.LEFT].rear.shape != feet[Side.RIGHT].rear.shape:
        return []
    left, right = feet[Side.LEFT], feet[Side.RIGHT]
    facing = facing_by_pelvis(trial, left)
    if facing is None:
        travel = np.nan_to_num(left.velocity(left.rear)) + np.nan_to_num(right.velocity(right.rear))
        heading = moving_mean(travel, _HEADING_OVER_S * left.rate_hz)
        return [*_reversed_feet(left, right, heading, False), *_crossed_legs(left, right, facing_by_toes(left, right))]
    return [*_reversed_feet(left, right, facing, True), *_crossed_legs(left, right, facing)]


def facing_by_pelvis(trial: Trial, foot: Foot) -> Array | None:
    """Where the person faces in each of the foot's frames, (n, 2). No deformity of the feet turns the pelvis."""
    front = [marker.data for marker in trial.find(Role.MARKER, site="asis")]
    back = [marker.data for site in ("psis", "sacrum") for marker in trial.find(Role.MARKER, site=site)]
    if len(front) != len(FEET) or not back or any(path.shape != foot.rear.shape for path in (*front, *back)):
        return None
    facing = (np.mean(front, axis=0) - np.mean(back, axis=0))[:, :2]
    return facing if np.isfinite(facing).sum() > np.isfinite(foot.rear[:, :2]).sum() / 2 else None


def facing_by_toes(left: Foot, right: Foot) -> Array | None:
    if left.rear_site == left.front_site or right.rear_site == right.front_site:
        return None
    return (left.front - left.rear + right.front - right.rear)[:, :2]


def leftward_while_level_m(left: Foot, right: Foot, facing: Array) -> Array:
    """How far the left foot is to the left of the right one; NaN in the frames in which one is ahead."""
    forward = _unit(facing)
    apart = (left.rear + left.front - right.rear - right.front)[:, :2] / 2
    ahead_m = np.sum(apart * forward, axis=1)
    leftward_m = forward[:, 0] * apart[:, 1] - forward[:, 1] * apart[:, 0]
    return np.where(np.abs(ahead_m) < _LEVEL_WITHIN_M, leftward_m, np.nan)


def _crossed_legs(left: Foot, right: Foot, facing: Array | None) -> list[Span]:
    """Each stretch between two gaps in which the feet pass on the wrong side, if they pass rightly in another.

    Labels that change in full view are put right beforehand. If all are wrong, the user is asked to swap the sides.
    """
    if facing is None:
        return []
    leftward_m = leftward_while_level_m(left, right, facing)
    seen = runs(np.isfinite(left.rear + left.front + right.rear + right.front)[:, 0])
    sides = np.zeros(len(seen))
    for index, (start, stop) in enumerate(seen):
        level_m = leftward_m[start:stop][np.abs(leftward_m[start:stop]) > _CLEARLY_BESIDE_M]
        sides[index] = np.sign(np.median(level_m)) if len(level_m) else 0
    if not (sides > 0).any():
        return []
    # A stretch in which the feet never pass may have either labelling, so it goes with a wrong one beside it.
    spans = []
    for first, after in runs(sides <= 0):
        if (sides[first:after] < 0).any():
            start_s = left.times_s[seen[first - 1, 1] if first else 0]
            end_s = left.times_s[seen[after, 0] if after < len(seen) else -1]
            spans.append(Span(float(start_s), float(end_s), SpanKind.LABELS))
    return spans


def _reversed_feet(left: Foot, right: Foot, facing: Array, by_pelvis: bool) -> list[Span]:
    """Each stretch between two gaps in which a foot mostly points backwards.

    Against the pelvis a shorter reversal counts too. Against the direction of travel, that may be a turn.
    """
    forward = _unit(facing)
    pointing = [np.sum(_unit(foot.front - foot.rear)[:, :2] * forward, axis=1) for foot in (left, right)]
    backwards = np.array(pointing) < _BACKWARDS
    # With both feet turned all the way, the person walks backwards or the pelvis has the wrong labels.
    either_way = np.abs(pointing) > -_BACKWARDS
    if backwards.sum() > _WHOLE_WALK_SHARE * either_way.sum():
        return []
    spans = []
    for foot, reversed_frames, judged in zip((left, right), backwards, either_way, strict=True):
        for start, stop in runs(np.isfinite(foot.rear + foot.front)[:, 0]):
            reversals = start + runs(reversed_frames[start:stop])
            reversals = reversals[np.diff(reversals)[:, 0] >= _SHORTEST_REVERSAL_S * foot.rate_hz]
            if not len(reversals):
                continue
            if 2 * reversed_frames[start:stop].sum() > judged[start:stop].sum():
                start_s, end_s = foot.times_s[[start, stop - 1]]
            elif by_pelvis:
                start_s, end_s = foot.times_s[reversals[0, 0]] - _SWING_S, foot.times_s[reversals[-1, 1] - 1] + _SWING_S
            else:
                continue
            spans.append(Span(float(start_s), float(end_s), SpanKind.LABELS, foot.side))
    return spans


def _unit(vectors: Array) -> Array:
    size = np.linalg.norm(vectors, axis=1, keepdims=True)
    return vectors / np.where(size > 0, size, np.nan)

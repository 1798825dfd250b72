"""Labels that change places part-way: each marker leaps to where another was heading."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
import scipy
from numpy.typing import NDArray

from gaitlab.model import FEET, Array, Channel, Side

Indices = NDArray[np.intp]

# All of these are our choice.
_LEAP_M = 0.04  # from where a marker was heading; two markers are rarely nearer to each other
_FITS_SHARE = 0.4  # under another label, a marker is at most this share as far off
_LONGEST_GAP_S = 0.06  # over a longer one, a marker's heading says too little


def true_labels(markers: Sequence[Channel], paths: Array, rate_hz: float) -> Indices:
    """For each marker and frame, the row of ``paths`` (markers, frames, 3) that holds it."""
    rows, changes = _followed(paths, rate_hz)
    frames = np.arange(paths.shape[1])
    for group, starts in _groups(changes):
        # The file's labels are right in one of the stretches. The body's build says which, or else the longest.
        stretches = sorted(pairwise([0, *starts, len(frames)]), key=lambda ends: ends[0] - ends[1])
        labellings = dict.fromkeys(tuple(rows[group, start]) for start, _ in stretches)
        choices = [_relabelled(rows, group, labels) for labels in labellings]
        rows = max(choices, key=lambda choice: _fit_to_a_body(markers, paths[choice, frames]))
    return rows


def _relabelled(rows: Indices, markers: Sequence[int], labels: Sequence[int]) -> Indices:
    relabelled = rows.copy()
    relabelled[list(labels)] = rows[list(markers)]
    return relabelled


def _followed(paths: Array, rate_hz: float) -> tuple[Indices, dict[int, set[int]]]:
    """The rows that follow each marker on from its first frame, and the markers that change rows in each frame."""
    count, length = paths.shape[:2]
    rows = np.tile(np.arange(count)[:, None], length)
    changes = {}
    # A marker that leaps, or comes back into view.
    off_course_m = np.linalg.norm(np.diff(paths, 2, axis=1), axis=2)
    seen = np.isfinite(paths[..., 0])
    suspect = (off_course_m > _LEAP_M) | (seen[:, 2:] & ~seen[:, 1:-1])
    longest_gap = round(_LONGEST_GAP_S * rate_hz)
    for frame in (2 + np.flatnonzero(suspect.sum(axis=0) > 1)).tolist():
        recent = np.arange(max(frame - longest_gap - 2, 0), frame)
        expected = _heading_for(paths[rows[:, recent], recent])
        moved = _rearranged(expected, paths[rows[:, frame], frame])
        if moved:
            rows[list(moved), frame:] = rows[list(moved.values()), frame][:, None]
            changes[frame] = set(moved)
    return rows, changes


def _heading_for(recent: Array) -> Array:
    """Where each marker would be in the next frame, from the last two in a row that show it."""
    expected = np.full((len(recent), 3), np.nan)
    for frame in range(1, recent.shape[1]):
        ahead = recent[:, frame] + (recent.shape[1] - frame) * (recent[:, frame] - recent[:, frame - 1])
        expected = np.where(np.isfinite(ahead), ahead, expected)
    return expected


def _rearranged(expected: Array, found: Array) -> dict[int, int]:
    """For each marker that is found under another's label, that label."""
    own_m = np.linalg.norm(found - expected, axis=1)
    leaping = np.flatnonzero(own_m > _LEAP_M)
    if len(leaping) < 2:
        return {}
    apart_m = np.linalg.norm(expected[leaping, None] - found[leaping], axis=2)
    _, nearest = scipy.optimize.linear_sum_assignment(apart_m)
    fits = apart_m[np.arange(len(leaping)), nearest] < _FITS_SHARE * own_m[leaping]
    moved = dict(zip(leaping[fits].tolist(), leaping[nearest[fits]].tolist(), strict=True))
    while stray := set(moved.values()) ^ set(moved):  # only whole rings change places
        moved = {one: other for one, other in moved.items() if one not in stray and other not in stray}
    return moved


def _groups(changes: dict[int, set[int]]) -> list[tuple[list[int], list[int]]]:
    """The markers that are bound up with each other, and the frames in which any of them change."""
    groups: list[tuple[set[int], list[int]]] = []
    for frame, markers in changes.items():
        linked = [group for group in groups if group[0] & markers]
        groups = [group for group in groups if not group[0] & markers]
        frames = sorted([frame, *(earlier for group in linked for earlier in group[1])])
        groups.append((markers.union(*(group[0] for group in linked)), frames))
    return [(sorted(markers), frames) for markers, frames in groups]


def _fit_to_a_body(markers: Sequence[Channel], paths: Array) -> int:
    """How many more of these hold than fail: each left landmark is on the left, and each foot points forwards."""
    at = {(marker.side, marker.site): path[:, :2] for marker, path in zip(markers, paths, strict=True) if marker.site}
    feet = [at[side, "toe"] - at[side, "heel"] for side in FEET if (side, "toe") in at and (side, "heel") in at]
    front = [path for (_, site), path in at.items() if site == "asis"]
    back = [path for (_, site), path in at.items() if site in ("psis", "sacrum")]
    by_pelvis = np.mean(front, axis=0) - np.mean(back, axis=0) if len(front) == len(FEET) and back else None
    if by_pelvis is not None and np.isfinite(by_pelvis).any():
        facing = by_pelvis
    elif feet:
        facing = np.sum(feet, axis=0)
    else:
        return 0
    leftward = facing[:, ::-1] * [-1, 1]
    signs = [_mostly(foot, facing) for foot in feet]
    signs += [_mostly(one, other) for one, other in pairwise(feet)]
    for side, site in at:
        if side is Side.LEFT and (Side.RIGHT, site) in at:
            signs.append(_mostly(at[side, site] - at[Side.RIGHT, site], leftward))
    return sum(signs)


def _mostly(vectors: Array, direction: Array) -> int:
    """1 if the vectors point that way on the whole, and -1 if the other way."""
    return int(np.sign(np.nansum(vectors * direction)))

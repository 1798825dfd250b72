"""Distances and speed of a walk, from its markers.

The definitions are those of Huxham et al. 2006 (Gait & Posture 23:159), which measure along each stride's own
direction. A footprint is where the heel is at its contact; on a treadmill, it then travels with the belt.
"""

from dataclasses import dataclass

import numpy as np

from gaitlab.events.foot_paths import Foot, find_feet
from gaitlab.model import Array, NotAvailable, Side, Stride, Trial

__all__ = ["StrideDistances", "distances"]

_LONGEST_STRIDE_M = 4.0
_SHORTEST_DIRECTION_M = 0.05


@dataclass(frozen=True)
class StrideDistances:
    """What the markers do not show is None. The step is the one that ends the stride: this foot's.

    The step length is negative if this foot lands behind the other, and the width if the feet cross.
    """

    stride: Stride
    stride_length_m: float | None
    step_length_m: float | None
    step_width_m: float | None
    speed_m_s: float | None


def distances(trial: Trial) -> tuple[StrideDistances, ...]:
    """One for each stride that is not left out, in time order. Raises NotAvailable without foot markers."""
    feet = find_feet(trial)
    if not feet:
        raise NotAvailable(
            "needs markers on the feet, and this recording has none that are named as heel, toe or ankle"
        )
    found: dict[Stride, StrideDistances] = {}
    for side, foot in feet.items():
        strides = trial.used_strides(side)
        found.update(zip(strides, _measure(strides, foot, feet.get(side.other)), strict=True))
    return tuple(found.get(stride, StrideDistances(stride, None, None, None, None)) for stride in trial.used_strides())


def _measure(strides: tuple[Stride, ...], foot: Foot, other: Foot | None) -> list[StrideDistances]:
    starts_s = np.array([stride.start_s for stride in strides])
    ends_s = np.array([stride.end_s for stride in strides])
    between_s = ends_s - np.array([np.nan if stride.step_s is None else stride.step_s for stride in strides])
    heel = foot.at(foot.rear, ends_s)
    travel = heel - _footprints(foot, foot.rear, starts_s, ends_s)
    by_toe = foot.at(foot.front, ends_s) - _footprints(foot, foot.front, starts_s, ends_s)
    travel = np.where(np.isfinite(travel), travel, by_toe)
    lengths = np.linalg.norm(travel, axis=1)
    lengths[lengths > _LONGEST_STRIDE_M] = np.nan
    forward = travel / np.where(lengths > _SHORTEST_DIRECTION_M, lengths, np.nan)[:, None]
    step = np.full_like(travel, np.nan)
    # From one foot to the other, the markers must be on the same landmark.
    if other is not None and other.rear_site == foot.rear_site != "foot":
        step = heel - _footprints(other, other.rear, between_s, ends_s)
    step_lengths = np.sum(step * forward, axis=1)
    widths = (forward[:, 0] * step[:, 1] - forward[:, 1] * step[:, 0]) * (1 if foot.side is Side.LEFT else -1)
    # Walking backwards, the left foot is on the right of the path.
    toes = foot.at(foot.front - foot.rear, ends_s)
    widths *= np.where(np.sum(toes * forward, axis=1) < 0, -1, 1)
    # Other markers sit to the side of the foot's midline, or turn out with it.
    if foot.rear_site != "heel":
        widths[:] = np.nan
    columns = np.column_stack([lengths, step_lengths, widths, lengths / (ends_s - starts_s)])
    return [
        StrideDistances(stride, *(float(value) if np.isfinite(value) else None for value in row))
        for stride, row in zip(strides, columns, strict=True)
    ]


def _footprints(foot: Foot, path: Array, made_s: Array, seen_s: Array) -> Array:
    """Where a marker's place on the ground at one time has got to by a later time."""
    return foot.at(path, made_s) + foot.at(foot.belt_travel, seen_s) - foot.at(foot.belt_travel, made_s)

"""Distances and speed of a walk, from its markers.

The definitions are those of Huxham et al. 2006 (Gait & Posture 23:159), which measure along each stride's own
direction. A footprint is where the heel is at its contact; on a treadmill, it then travels with the belt.
"""

from dataclasses import dataclass

import numpy as np

from gaitlab.events.foot_paths import Foot, find_feet
from gaitlab.messages import Message
from gaitlab.model import Array, NotAvailable, Side, Stride, Trial

__all__ = ["StrideDistances", "distances"]

_LONGEST_STRIDE_M = 4.0  # our choice: a longer one is taken for a mislabelled marker
_SHORTEST_DIRECTION_M = 0.05  # our choice: a shorter stride has no direction to measure along


@dataclass(frozen=True)
class StrideDistances:
    """The ``stride_length_m``, ``step_length_m``, ``step_width_m`` and ``speed_m_s`` of one ``stride``, in m and m/s.

    What the markers do not show is None. The step is the one that ends the stride: this foot's.
    The step length is negative if this foot lands behind the other, and the width if the feet cross.
    """

    stride: Stride
    stride_length_m: float | None
    step_length_m: float | None
    step_width_m: float | None
    speed_m_s: float | None


def distances(trial: Trial) -> tuple[StrideDistances, ...]:
    """The distances of each used stride of the ``trial``, in time order.

    Without foot markers, inertial sensors on the feet give stride length and speed. Raises NotAvailable with neither.
    """
    feet = find_feet(trial)
    if not feet and any(stride.length_m is not None for stride in trial.strides):
        return tuple(map(_by_sensor, trial.used_strides()))
    if not feet:
        raise NotAvailable(Message("cycles.no_foot_markers"))
    found: dict[Stride, StrideDistances] = {}
    for side, foot in feet.items():
        strides = trial.used_strides(side)
        found.update(zip(strides, _measure(strides, foot, feet.get(side.other)), strict=True))
    return tuple(found.get(stride, StrideDistances(stride, None, None, None, None)) for stride in trial.used_strides())


def _by_sensor(stride: Stride) -> StrideDistances:
    speed_m_s = None if stride.length_m is None else stride.length_m / stride.stride_s
    return StrideDistances(stride, stride.length_m, None, None, speed_m_s)


def _measure(strides: tuple[Stride, ...], foot: Foot, other: Foot | None) -> list[StrideDistances]:
    starts_s = np.array([stride.start_s for stride in strides])
    ends_s = np.array([stride.end_s for stride in strides])
    steps_s = np.array([np.nan if stride.step_s is None else stride.step_s for stride in strides])

    travel = _travel(foot, starts_s, ends_s)
    lengths = np.linalg.norm(travel, axis=1)
    lengths[lengths > _LONGEST_STRIDE_M] = np.nan
    speeds = lengths / (ends_s - starts_s)
    forward = travel / np.where(lengths > _SHORTEST_DIRECTION_M, lengths, np.nan)[:, None]

    step = np.full_like(travel, np.nan)
    # From one foot to the other, the markers must be on the same landmark, which a cluster is not.
    if other is not None and other.rear_site == foot.rear_site and foot.rear_site != "foot":
        step = foot.at(foot.rear, ends_s) - _footprints(other, other.rear, ends_s - steps_s, ends_s)
    step_lengths = np.sum(step * forward, axis=1)
    widths = _widths(foot, step, forward, ends_s)

    measured = []
    for stride, row in zip(strides, np.column_stack([lengths, step_lengths, widths, speeds]), strict=True):
        values = [float(value) if np.isfinite(value) else None for value in row]
        measured.append(StrideDistances(stride, *values))
    return measured


def _travel(foot: Foot, starts_s: Array, ends_s: Array) -> Array:
    """From each footprint to the foot's next, by the heel, or by the toe where the heel is hidden."""
    by_heel = foot.at(foot.rear, ends_s) - _footprints(foot, foot.rear, starts_s, ends_s)
    by_toe = foot.at(foot.front, ends_s) - _footprints(foot, foot.front, starts_s, ends_s)
    return np.where(np.isfinite(by_heel), by_heel, by_toe)


def _widths(foot: Foot, step: Array, forward: Array, ends_s: Array) -> Array:
    # Other markers sit to the side of the foot's midline, or turn out with it.
    if foot.rear_site != "heel":
        return np.full(len(step), np.nan)
    to_the_left = forward[:, 0] * step[:, 1] - forward[:, 1] * step[:, 0]
    outwards = to_the_left if foot.side is Side.LEFT else -to_the_left
    # Walking backwards, the left foot is on the right of the path.
    pointing = foot.at(foot.front - foot.rear, ends_s)
    goes_backwards = np.sum(pointing * forward, axis=1) < 0
    return np.where(goes_backwards, -outwards, outwards)


def _footprints(foot: Foot, path: Array, made_s: Array, seen_s: Array) -> Array:
    """Where a marker's place on the ground at one time has got to by a later time."""
    return foot.at(path, made_s) + foot.at(foot.belt_travel, seen_s) - foot.at(foot.belt_travel, made_s)

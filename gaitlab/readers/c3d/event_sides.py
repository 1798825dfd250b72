"""The foot of an event that the lab marked with no side: the one that swings before a contact, or after a foot-off."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from gaitlab.model import FEET, Array, Channel, Event, EventKind, Role, Side
from gaitlab.readers.c3d._event_names import kind_without_side

# These limits are our choice.
SWING_LOOKED_AT_S = 0.25  # before a contact, or after a foot-off
LEAST_SPEED_RATIO = 2.0  # of the swinging foot to the other; in a jump or a stand the two are alike
SLOWEST_SWING_M_S = 0.08  # a slower foot counts as resting
_FOOT_SITES = ("ankle", "heel", "foot", "toe")


def with_sides(events: Sequence[Event], channels: Sequence[Channel]) -> tuple[Event, ...]:
    """The events, with each unsided "Foot Strike" or "Foot Off" given to a foot where the markers show which."""
    kinds = [kind_without_side(event.label) if event.side is None else EventKind.OTHER for event in events]
    if all(kind is EventKind.OTHER for kind in kinds):
        return tuple(events)
    left, right = (_foot_marker(channels, side) for side in FEET)
    if left is None or right is None:
        return tuple(events)
    velocities = [np.gradient(marker.data[:, :2], axis=0) * marker.rate_hz for marker in (left, right)]
    # A foot is on the ground for over half of the time, so the median is the floor's velocity, or a belt's.
    ground = np.nanmedian(np.concatenate(velocities), axis=0)
    over_ground = [velocity - ground for velocity in velocities]
    sided = []
    for event, kind in zip(events, kinds, strict=True):
        side = None if kind is EventKind.OTHER else _swinging_foot(kind, event.time_s, left.times_s, over_ground)
        sided.append(replace(event, kind=kind, side=side, label="") if side else event)
    return tuple(sided)


def _foot_marker(channels: Sequence[Channel], side: Side) -> Channel | None:
    """The marker of that foot that is seen most."""
    markers = [each for each in channels if each.role is Role.MARKER and each.side is side and each.site in _FOOT_SITES]
    long_enough = [marker for marker in markers if len(marker.data) > 1]
    return max(long_enough, key=lambda marker: np.isfinite(marker.data).sum(), default=None)


def _swinging_foot(kind: EventKind, time_s: float, times_s: Array, velocities: list[Array]) -> Side | None:
    start_s = time_s - SWING_LOOKED_AT_S if kind is EventKind.CONTACT else time_s
    in_swing = (times_s >= start_s) & (times_s <= start_s + SWING_LOOKED_AT_S)
    seen = in_swing & np.isfinite(velocities[0][:, 0] + velocities[1][:, 0])
    if not seen.any():
        return None
    left_m_s, right_m_s = (np.linalg.norm(velocity[seen].mean(axis=0)) for velocity in velocities)
    slower_m_s, faster_m_s = sorted((float(left_m_s), float(right_m_s)))
    if faster_m_s < max(SLOWEST_SWING_M_S, LEAST_SPEED_RATIO * slower_m_s):
        return None
    return Side.LEFT if left_m_s > right_m_s else Side.RIGHT

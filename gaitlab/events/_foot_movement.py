"""A foot's movement around an instant, free of the walk's direction and of the foot's side."""

import numpy as np

from gaitlab.events.foot_paths import Foot
from gaitlab.model import Array

# Our choice. Compressing the velocities about this speed makes the slow part of a landing count as much as the swing.
_COMPRESSED_FROM_M_S = 0.2


def movement(foot: Foot, times_s: Array) -> Array:
    """The compressed forward and upward velocities of the rear and then of the front marker; NaN where unseen.

    ``times_s`` has a row for each event, and the result has shape (events, times, 4). Forward is where the foot goes
    over the ground in the times of that row.
    """
    rear, front = (_velocity(foot, path, times_s) for path in (foot.rear, foot.front))
    travel = np.nansum(rear[..., :2], axis=1) + np.nansum(front[..., :2], axis=1)
    length = np.linalg.norm(travel, axis=1, keepdims=True)
    forward = (travel / np.where(length > 0, length, np.nan))[:, None]
    columns = []
    for velocity in (rear, front):
        columns += [np.sum(velocity[..., :2] * forward, axis=2), velocity[..., 2]]
    return np.arcsinh(np.stack(columns, axis=2) / _COMPRESSED_FROM_M_S)


def _velocity(foot: Foot, path: Array, times_s: Array) -> Array:
    upward = np.gradient(path[:, 2]) * foot.rate_hz
    velocity = np.column_stack([foot.velocity(path), upward])
    return foot.at(velocity, times_s.ravel()).reshape(*times_s.shape, 3)

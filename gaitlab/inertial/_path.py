"""Where a foot goes from one foot-flat to the next.

A flat foot is at rest on the floor or the belt, and its accelerometer then shows which way is up. From there the
rotation is integrated, and the acceleration twice. That the foot is at rest again at the end shows the drift.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from gaitlab.dsp.filters import moving_mean
from gaitlab.inertial._sensors import Sensor
from gaitlab.inertial._swings import STILL_WINDOW_S
from gaitlab.model import Array
from gaitlab.model.units import GRAVITY_M_S2

Samples = NDArray[np.intp]


@dataclass(frozen=True, eq=False)
class Moves:
    """One value for each move from foot-flat to foot-flat. Without an accelerometer all but ``turn_deg`` are NaN.

    ``forwards_m`` is the travel along the way that the foot pointed. ``drift_m_s2`` is the speed that was left at the
    end, over the move's time. ``pitch_deg`` has one value for each sample of the sensor, and is 0 for a flat foot.
    """

    turn_deg: Array
    length_m: Array
    forwards_m: Array
    drift_m_s2: Array
    gravity_m_s2: Array
    pitch_deg: Array


def follow(sensor: Sensor, angular_rate_deg_s: Array, axis: Array, starts: Samples, stops: Samples) -> Moves:
    """Integrate all the moves side by side, each in the axes that the sensor had at its start.

    ``axis`` is the pitch axis. ``starts`` and ``stops`` are the samples of each move's two foot-flats.
    """
    from scipy.spatial.transform import Rotation

    step_s = 1 / sensor.rate_hz
    acceleration = sensor.acceleration_m_s2
    if acceleration is None:
        acceleration = np.full_like(angular_rate_deg_s, np.nan)
    at_rest = moving_mean(acceleration, sensor.samples(STILL_WINDOW_S) | 1)
    gravity_m_s2 = np.linalg.norm(at_rest[starts], axis=1)
    up = _unit(at_rest[starts])
    ahead = _unit(np.cross(up, axis))
    mid_step_deg = (angular_rate_deg_s[:-1] + angular_rate_deg_s[1:]) * (step_s / 2)
    step_rotations = Rotation.from_rotvec(mid_step_deg, degrees=True).as_matrix()

    rotation = np.tile(np.eye(3), (len(starts), 1, 1))
    velocity = np.zeros((len(starts), 3))
    position = np.zeros((len(starts), 3))
    previous = acceleration[starts] - GRAVITY_M_S2 * up
    pitch_deg = np.full(len(acceleration), np.nan)
    lengths = stops - starts
    for step in range(lengths.max()):
        going = np.flatnonzero(lengths > step)
        sample = starts[going] + step + 1
        turned = rotation[going] @ step_rotations[sample - 1]
        free = _apply(turned, acceleration[sample]) - GRAVITY_M_S2 * up[going]
        gained = (previous[going] + free) * (step_s / 2)
        position[going] += (velocity[going] + gained / 2) * step_s
        velocity[going] += gained
        rotation[going] = turned
        previous[going] = free
        toes_height = _dot(_apply(turned, ahead[going]), up[going])
        pitch_deg[sample] = np.degrees(np.arcsin(np.clip(toes_height, -1, 1)))

    duration_s = (lengths * step_s)[:, None]
    position -= velocity * duration_s / 2
    # A gyroscope's offset tilts the axes steadily, so that gravity leaks in. The second foot-flat shows by how much.
    leak_m_s2 = _apply(rotation, at_rest[stops]) - at_rest[starts]
    position += leak_m_s2 * duration_s**2 / 12
    for start, stop in zip(starts, stops, strict=True):
        pitch_deg[start : stop + 1] -= np.linspace(0, pitch_deg[stop], stop + 1 - start)

    level = position - _dot(position, up)[:, None] * up
    net_rotation_deg = Rotation.from_matrix(rotation).as_rotvec(degrees=True)
    # A foot that is flat both times can only have turned about the vertical. A shank may also lean differently.
    turn_deg = np.linalg.norm(np.cross(net_rotation_deg, axis), axis=1)
    drift_m_s2 = np.linalg.norm(velocity / duration_s, axis=1)
    return Moves(turn_deg, np.linalg.norm(level, axis=1), _dot(level, ahead), drift_m_s2, gravity_m_s2, pitch_deg)


def _apply(rotations: Array, vectors: Array) -> Array:
    return np.einsum("nij,nj->ni", rotations, vectors)


def _dot(one: Array, other: Array) -> Array:
    return np.einsum("ni,ni->n", one, other)


def _unit(vectors: Array) -> Array:
    norms = np.linalg.norm(vectors, axis=1, keepdims=True)
    return vectors / np.where(norms > 0, norms, np.nan)

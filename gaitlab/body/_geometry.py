"""Vectors, axes and rigid fits, for all frames at once.

A point is (n, 3). Axes are (n, 3, 3), with the unit vectors x, y and z as columns. A gap is NaN, and stays one.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from gaitlab.model import Array, Side

UP = np.array([0.0, 0.0, 1.0])
_LEAST_SPREAD_M = 0.008  # our choice: with markers nearer than this to one line, a millimetre turns a segment by 7°


def leftward(side: Side) -> int:
    """The factor that turns "away from the other leg" into "to the left"."""
    return 1 if side is Side.LEFT else -1


def dot(one: Array, other: Array) -> Array:
    return np.einsum("...i,...i->...", one, other)


def cross(one: Array, other: Array) -> Array:
    """As ``np.cross``, which takes several times as long on a few hundred frames."""
    return one[..., [1, 2, 0]] * other[..., [2, 0, 1]] - one[..., [2, 0, 1]] * other[..., [1, 2, 0]]


def length(vector: Array) -> Array:
    return np.sqrt(dot(vector, vector))


def unit(vector: Array) -> Array:
    size = length(vector)[..., None]
    return vector / np.where(size > 0, size, np.nan)


def across(vector: Array, direction: Array) -> Array:
    """The part of a vector that is at right angles to a unit vector."""
    return vector - direction * dot(vector, direction)[..., None]


def axes_from(z: Array, towards_y: Array) -> Array:
    """Axes with z along the first vector, and y as near to the second as it can be."""
    z = unit(z)
    y = unit(across(towards_y, z))
    return np.stack([cross(y, z), y, z], axis=-1)


def to_lab(axes: Array, local: Array) -> Array:
    return np.einsum("...ij,...j->...i", axes, local)


def to_local(axes: Array, vector: Array) -> Array:
    return np.einsum("...ij,...i->...j", axes, vector)


def turn(axis: int, angle_rad: float) -> Array:
    """The (3, 3) rotation about x, y or z, which are 0, 1 and 2."""
    first, second = (axis + 1) % 3, (axis + 2) % 3
    rotation = np.eye(3)
    rotation[first, first] = rotation[second, second] = np.cos(angle_rad)
    rotation[second, first] = np.sin(angle_rad)
    rotation[first, second] = -np.sin(angle_rad)
    return rotation


def cardan_rad(parent: Array, child: Array) -> tuple[Array, Array, Array]:
    """The turns about y, then x, then z that take the parent's axes to the child's.

    SciPy's ``Rotation`` refuses a frame with a gap.
    """
    relative = np.swapaxes(parent, -1, -2) @ child
    about_y = np.arctan2(relative[..., 0, 2], relative[..., 2, 2])
    about_x = np.arcsin(np.clip(-relative[..., 1, 2], -1, 1))
    about_z = np.arctan2(relative[..., 1, 0], relative[..., 1, 1])
    return about_y, about_x, about_z


def seen(point: Array) -> np.ndarray:
    """The frames in which a point, or axes, are known."""
    values = math.prod(point.shape[1:])
    return np.isfinite(point.reshape(len(point), values) @ np.ones(values))  # quicker than a sum along a short axis


def mean_of_seen(values: Array) -> Array:
    """The mean over the frames that have no gap; NaN if there are none."""
    known = values[seen(values)]
    return known.mean(axis=0) if len(known) else np.full(values.shape[1:], np.nan)


def median_of_seen(values: Array) -> float:
    """The median of the values that are no gap; NaN if there are none. Sorting is quicker here than ``np.median``."""
    known = np.sort(values[np.isfinite(values)])
    return float(known[len(known) // 2] + known[(len(known) - 1) // 2]) / 2 if len(known) else np.nan


@dataclass(frozen=True, eq=False)
class Pose:
    """Where a segment is, and how it is turned."""

    origin: Array
    axes: Array

    def local(self, point: Array) -> Array:
        """The (3,) mean place of a point in the segment."""
        return mean_of_seen(to_local(self.axes, point - self.origin))

    def point(self, local: Array) -> Array:
        return self.origin + to_lab(self.axes, local)


def fitted(shape: Mapping[str, Array], points: Mapping[str, Array], frames: int) -> Pose:
    """The pose that best lays a rigid shape on the markers of the same keys, by least squares (Kabsch's method).

    Each frame uses the markers that it has. With fewer than three, or with all in a line, it is a gap.
    """
    origin = np.full((frames, 3), np.nan)
    axes = np.full((frames, 3, 3), np.nan)
    keys = [key for key in shape if key in points and np.isfinite(shape[key]).all()]
    if len(keys) < 3:
        return Pose(origin, axes)
    measured = np.stack([points[key] for key in keys], axis=1)
    present = np.isfinite(measured.sum(axis=2, keepdims=True))
    enough = np.flatnonzero(present.sum(axis=(1, 2)) >= 3)
    present = present[enough]
    measured = np.where(present, measured[enough], 0.0)
    local = np.where(present, np.array([shape[key] for key in keys]), 0.0)
    count = present.sum(axis=1)
    measured_centre = measured.sum(axis=1) / count
    local_centre = local.sum(axis=1) / count
    centred = (local - local_centre[:, None]) * present
    left, spreads, right = np.linalg.svd(np.swapaxes(measured, 1, 2) @ centred)
    left[:, :, 2] *= np.linalg.det(left @ right)[:, None]  # a rotation, never a mirror
    rotation = left @ right
    rotation[spreads[:, 1] < _LEAST_SPREAD_M**2] = np.nan
    axes[enough] = rotation
    origin[enough] = measured_centre - to_lab(rotation, local_centre)
    return Pose(origin, axes)

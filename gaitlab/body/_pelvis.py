"""The pelvis, which both models build alike, and the room's axes that it is measured against."""

import numpy as np

from gaitlab.body._geometry import UP, Pose, cross, dot, fitted, mean_of_seen, seen, unit
from gaitlab.body._markers import Markers
from gaitlab.model import FEET, Array, Side

_LEAST_TRAVEL_M = 0.8  # our choice: the pelvis wanders less than this on a treadmill
_ALONG_AN_AXIS_DEG = 12.0  # our choice: a walk this near to an axis of the lab is taken to be meant along it


def back_of_pelvis(markers: Markers) -> Array:
    if all(markers.has(side, "psis") for side in FEET):
        return (markers.at("psis", Side.LEFT) + markers.at("psis", Side.RIGHT)) / 2
    return markers.at("sacrum")


def from_landmarks(markers: Markers) -> Pose:
    """The origin is midway between the ASIS markers, y runs along them, and z is normal to the pelvis's plane."""
    left, right = markers.at("asis", Side.LEFT), markers.at("asis", Side.RIGHT)
    origin = (left + right) / 2
    y = unit(left - right)
    z = unit(cross(origin - back_of_pelvis(markers), y))
    return Pose(origin, np.stack([cross(y, z), y, z], axis=-1))


def tracked(calibration: Markers, walk: Markers) -> Pose:
    """The pelvis as a rigid body with the shape that it has in the calibration."""
    pose = from_landmarks(calibration)
    shape = {key: pose.local(point) for key, point in calibration.on("pelvis").items()}
    return fitted(shape, walk.on("pelvis"), walk.frames)


def bridged(calibration: Markers, walk: Markers) -> Pose:
    """The pelvis from its landmarks, and by a rigid fit of the other markers in the frames in which one is lost."""
    pose = from_landmarks(walk)
    lost = ~seen(pose.axes)
    if lost.any():
        fit = tracked(calibration if lost.all() else walk, walk)
        pose.origin[lost] = fit.origin[lost]
        pose.axes[lost] = fit.axes[lost]
    return pose


def room_axes(pelvis: Pose, markers: Markers) -> Array:
    """In each frame, x runs along the walkway in the direction that the person faces, and z is up."""
    facing = pelvis.axes[:, :, 0]
    heading_rad = _walkway_heading_rad(pelvis, markers)
    nearest_axis_rad = np.round(heading_rad / (np.pi / 2)) * np.pi / 2
    if abs(heading_rad - nearest_axis_rad) < np.radians(_ALONG_AN_AXIS_DEG):
        heading_rad = nearest_axis_rad
    along = np.array([np.cos(heading_rad), np.sin(heading_rad), 0.0])
    known = np.flatnonzero(seen(facing))
    forwards = np.interp(np.arange(len(facing)), known, dot(facing[known], along)) >= 0
    x = np.where(forwards[:, None], along, -along)
    return np.stack([x, cross(UP, x), np.broadcast_to(UP, x.shape)], axis=-1)


def _walkway_heading_rad(pelvis: Pose, markers: Markers) -> float:
    """The line of the pelvis's path; on a treadmill that of the feet's, and with no feet the way the pelvis faces."""
    path = pelvis.origin[seen(pelvis.origin), :2]
    if np.hypot(*np.ptp(path, axis=0)) >= _LEAST_TRAVEL_M:
        return _line_rad(path - path.mean(axis=0))
    feet = [point for side in FEET for point in markers.on("foot", side).values()]
    if not feet:
        return _line_rad(pelvis.axes[seen(pelvis.axes), :2, 0])
    return _line_rad(np.concatenate([(point - mean_of_seen(point))[seen(point), :2] for point in feet]))


def _line_rad(vectors: Array) -> float:
    """The direction of the line through the origin that fits (n, 2) vectors best."""
    x, y = vectors.T
    return float(np.arctan2(2 * x @ y, x @ x - y @ y) / 2)

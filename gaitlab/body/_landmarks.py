"""Landmark and cluster sets: joint centres from a calibration, and then a rigid fit of each segment."""

from collections.abc import Mapping

import numpy as np

from gaitlab.body import _feet, _pelvis
from gaitlab.body._geometry import UP, Pose, axes_from, cross, fitted, leftward, length, mean_of_seen, seen
from gaitlab.body._leg import Leg
from gaitlab.body._markers import Markers
from gaitlab.model import Array, Side

LANDMARKS = ("knee", "medial_knee", "ankle", "medial_ankle")
_CENTRE_ABOVE = "centre above"


def leg_of(calibration: Markers, standing: Markers, walk: Markers, side: Side, pelvis: Pose, flat: bool) -> Leg:
    """``calibration`` shows the landmarks, and ``standing`` the foot at rest. With a static, both are that."""
    sign = leftward(side)
    hip_in_pelvis = _hip_in_pelvis(calibration, side)
    still_hip = _pelvis.from_landmarks(calibration).point(hip_in_pelvis)
    still_knee, knee_axis = _centre_and_axis(calibration, "knee", side)
    still_ankle, ankle_axis = _centre_and_axis(calibration, "ankle", side)
    still_thigh = Pose(still_knee, axes_from(still_hip - still_knee, sign * knee_axis))
    still_shank = Pose(still_ankle, axes_from(still_knee - still_ankle, sign * ankle_axis))
    knee_axis_in_shank = still_shank.local(still_ankle + sign * knee_axis)

    hip = pelvis.point(hip_in_pelvis)
    thigh_shape = _shape(still_thigh, calibration.on("thigh", side), still_hip)
    thigh = fitted(thigh_shape, {**walk.on("thigh", side), _CENTRE_ABOVE: hip}, walk.frames)
    shank = _tracked(_shape(still_shank, calibration.on("shank", side), still_knee), walk, "shank", side, thigh.origin)
    untorsioned = shank.axes @ axes_from(UP, knee_axis_in_shank)

    standing_ankle, standing_axis = _centre_and_axis(standing, "ankle", side)
    heel = standing.at("heel", side)
    toe = _feet.forefoot(standing, side) - _feet.off_the_midline(standing, side) * standing_axis / 2
    backward = (_feet.levelled(heel, toe) if flat else heel) - toe
    standing_foot = Pose(toe, axes_from(backward, cross(backward, UP)))
    foot = _tracked(_shape(standing_foot, standing.on("foot", side), standing_ankle), walk, "foot", side, shank.origin)
    return Leg(side, hip, thigh.origin, shank.origin, foot.origin, thigh.axes, untorsioned, shank.axes, foot.axes)


def _hip_in_pelvis(markers: Markers, side: Side) -> Array:
    """Harrington's regression on the pelvis's depth and width, with the constants that MOtoNMS uses."""
    left, right = markers.at("asis", Side.LEFT), markers.at("asis", Side.RIGHT)
    width_m = mean_of_seen(length(left - right))
    depth_m = mean_of_seen(length((left + right) / 2 - _pelvis.back_of_pelvis(markers)))
    return np.array([-0.24 * depth_m - 0.0099, leftward(side) * (0.33 * width_m + 0.0073), -0.30 * width_m - 0.0109])


def _centre_and_axis(markers: Markers, joint: str, side: Side) -> tuple[Array, Array]:
    """The middle of the joint's two markers, and the vector from the medial to the lateral one."""
    lateral, medial = markers.at(joint, side), markers.at(f"medial_{joint}", side)
    return (lateral + medial) / 2, lateral - medial


def _shape(pose: Pose, points: Mapping[str, Array], centre_above: Array) -> dict[str, Array]:
    return {key: pose.local(point) for key, point in {**points, _CENTRE_ABOVE: centre_above}.items()}


def _tracked(shape: Mapping[str, Array], walk: Markers, segment: str, side: Side, centre_above: Array) -> Pose:
    """The joint centre above stands in for a third marker, in the frames in which the segment has only two."""
    points = {key: point for key, point in walk.on(segment, side).items() if key in shape}
    count = sum((seen(point) for point in points.values()), np.zeros(walk.frames, dtype=int))
    points[_CENTRE_ABOVE] = np.where((count < 3)[:, None], centre_above, np.nan)
    return fitted(shape, points, walk.frames)

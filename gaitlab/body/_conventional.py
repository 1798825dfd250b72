"""The conventional gait model, as Plug-in Gait computes it. docs/methods/body-model.md has the sources."""

from dataclasses import dataclass, replace

import numpy as np

from gaitlab.body import _feet
from gaitlab.body._geometry import (
    Pose,
    across,
    axes_from,
    cardan_rad,
    cross,
    dot,
    leftward,
    length,
    mean_of_seen,
    turn,
    unit,
)
from gaitlab.body._leg import Leg
from gaitlab.body._markers import Markers
from gaitlab.body._measurements import Measurements
from gaitlab.model import FEET, Array, Side

KAD = ("kad_axis", "kad_1", "kad_2")
_THETA_RAD, _BETA_RAD = 0.5, 0.314  # Davis's regression for the hip, as Plug-in Gait rounds it


@dataclass(frozen=True)
class Offsets:
    """What a static says of one leg, in radians, with Plug-in Gait's meanings and signs."""

    thigh_rotation: float = 0.0
    shank_rotation: float = 0.0
    tibial_torsion: float = 0.0
    ankle_ab_add: float = 0.0
    static_plant_flex: float = 0.0
    static_rot_off: float = 0.0


def shows_knee_axis(markers: Markers, side: Side) -> bool:
    return markers.has(side, *KAD) or markers.has(side, "knee", "medial_knee")


def leg_of(markers: Markers, side: Side, pelvis: Pose, sizes: Measurements, offsets: Offsets) -> Leg:
    sign = leftward(side)
    hip = _hip_centre(markers, side, pelvis, sizes)
    knee_marker, ankle_marker = markers.at("knee", side), markers.at("ankle", side)
    to_knee_m, to_ankle_m = sizes.to_centre_m("knee", side), sizes.to_centre_m("ankle", side)

    knee = _centre(hip, knee_marker, markers.at("thigh_wand", side), to_knee_m, offsets.thigh_rotation, side)
    thigh = axes_from(hip - knee, sign * (knee_marker - knee))

    square = _centre(knee, ankle_marker, markers.at("shank_wand", side), to_ankle_m, offsets.shank_rotation, side)
    inward = np.cos(offsets.ankle_ab_add) * unit(square - ankle_marker)
    upward = np.sin(offsets.ankle_ab_add) * unit(knee - square)
    ankle = ankle_marker + to_ankle_m * (inward + upward)
    shank = axes_from(knee - ankle, sign * (ankle_marker - ankle))
    untorsioned = shank @ turn(2, sign * offsets.tibial_torsion)

    # Davis's set marks the fifth metatarsal, and takes the forefoot to be as wide as the ankle.
    to_midline_m = _feet.off_the_midline(markers, side) * to_ankle_m
    toe = _feet.forefoot(markers, side) - sign * to_midline_m * shank[:, :, 1]
    foot = axes_from(ankle - toe, untorsioned[:, :, 1])
    foot = foot @ turn(1, -offsets.static_plant_flex) @ turn(0, -sign * offsets.static_rot_off)
    return Leg(side, hip, knee, ankle, toe, thigh, untorsioned, shank, foot)


def rotation_offsets(static: Markers, side: Side, pelvis: Pose, sizes: Measurements) -> Offsets:
    """How far the wands lie off the joints' axes. Without a sign of the knee's axis they are taken to lie on them."""
    if not shows_knee_axis(static, side):
        return Offsets()
    sign = leftward(side)
    hip = _hip_centre(static, side, pelvis, sizes)
    knee_marker, on_knee_axis = _knee_axis(static, side)
    knee = _centre(hip, knee_marker, on_knee_axis, sizes.to_centre_m("knee", side), 0.0, side)
    knee_axis = unit(knee_marker - knee)
    thigh = axes_from(hip - knee, sign * knee_axis)
    thigh_rotation = -_forward_rad(static.at("thigh_wand", side) - knee, thigh, side)

    ankle_marker, to_ankle_m = static.at("ankle", side), sizes.to_centre_m("ankle", side)
    has_medial = static.has(side, "medial_ankle")
    ankle_axis = unit(ankle_marker - static.at("medial_ankle", side)) if has_medial else knee_axis
    square = _centre(knee, ankle_marker, ankle_marker + ankle_axis, to_ankle_m, 0.0, side)
    square_shank = axes_from(knee - square, sign * (ankle_marker - square))
    shank_rotation = -_forward_rad(static.at("shank_wand", side) - square, square_shank, side)
    if not has_medial:
        return Offsets(thigh_rotation, shank_rotation)

    ankle = ankle_marker - to_ankle_m * ankle_axis
    torsion = -_forward_rad(knee_axis, axes_from(knee - ankle, sign * ankle_axis), side)
    ab_add = float(mean_of_seen(np.arcsin(dot(-ankle_axis, square_shank[:, :, 2]))))
    return Offsets(thigh_rotation, shank_rotation, torsion, ab_add)


def with_foot_offsets(
    offsets: Offsets, standing: Markers, side: Side, pelvis: Pose, sizes: Measurements, flat: bool
) -> Offsets:
    """Adds the turn from the line toe to ankle centre to the line toe to heel, which is levelled if ``flat``."""
    if standing.has(side, *KAD):
        standing = replace(standing, points={**standing.points, f"{side}_knee": _knee_axis(standing, side)[0]})
    leg = leg_of(standing, side, pelvis, sizes, offsets)
    heel = standing.at("heel", side)
    sole = axes_from((_feet.levelled(heel, leg.toe) if flat else heel) - leg.toe, leg.untorsioned_shank[:, :, 1])
    about_y, about_x, _ = cardan_rad(leg.foot, sole)
    plant_flex, rot_off = -mean_of_seen(about_y), -leftward(side) * mean_of_seen(about_x)
    return replace(offsets, static_plant_flex=float(plant_flex), static_rot_off=float(rot_off))


def _hip_centre(markers: Markers, side: Side, pelvis: Pose, sizes: Measurements) -> Array:
    width_m = sizes.metres("asis_width")
    if np.isnan(width_m):
        width_m = float(mean_of_seen(length(markers.at("asis", Side.LEFT) - markers.at("asis", Side.RIGHT))))
    legs_m = np.array([sizes.metres("leg_length", one) for one in FEET])
    c_m = 0.115 * mean_of_seen(legs_m) - 0.0153
    back_m = sizes.asis_trochanter_m(side) + sizes.marker_radius_m
    x = c_m * np.cos(_THETA_RAD) * np.sin(_BETA_RAD) - back_m * np.cos(_BETA_RAD)
    y = leftward(side) * (width_m / 2 - c_m * np.sin(_THETA_RAD))
    z = -c_m * np.cos(_THETA_RAD) * np.cos(_BETA_RAD) - back_m * np.sin(_BETA_RAD)
    return pelvis.point(np.array([x, y, z]))


def _centre(above: Array, marker: Array, wand: Array, distance_m: float, rotation_rad: float, side: Side) -> Array:
    """The joint centre at a distance from its lateral marker, from which that and the centre above are square.

    Seen along the segment, the wand lies ``rotation_rad`` behind the joint's axis. The centre is found on its circle
    about the line from the marker to the centre above.
    """
    line = unit(above - marker)
    sine = np.minimum(distance_m / length(above - marker), 1.0)  # of the angle between that line and the segment
    cosine = np.sqrt(1 - sine**2)
    to_wand = across(wand - above, line)
    forward_sine, forward_cosine = np.sin(-rotation_rad), np.cos(rotation_rad)
    lean = -sine * forward_sine * dot(wand - above, line) / length(to_wand)
    scale = np.hypot(cosine * forward_sine, forward_cosine)
    wand_ahead_rad = np.arctan2(cosine * forward_sine, forward_cosine) + np.arcsin(lean / scale)
    to_wand = unit(to_wand)
    ahead = leftward(side) * cross(to_wand, line)
    outward = np.cos(wand_ahead_rad)[:, None] * to_wand - np.sin(wand_ahead_rad)[:, None] * ahead
    return marker + distance_m * (sine[:, None] * line - cosine[:, None] * outward)


def _forward_rad(vector: Array, axes: Array, side: Side) -> float:
    """How far a vector points ahead of a segment's lateral axis, seen along the segment, on average."""
    return float(mean_of_seen(np.arctan2(dot(vector, axes[:, :, 0]), leftward(side) * dot(vector, axes[:, :, 1]))))


def _knee_axis(static: Markers, side: Side) -> tuple[Array, Array]:
    """Where the knee marker sits, and a point further out on the knee's axis."""
    if not static.has(side, *KAD):
        marker = static.at("knee", side)
        return marker, 2 * marker - static.at("medial_knee", side)
    # The device's three markers are the ends of three equal rods, which meet squarely where the knee marker goes.
    axis, first, second = (static.at(place, side) for place in KAD)
    edge_m = (length(axis - first) + length(first - second) + length(second - axis)) / 3
    middle = (axis + first + second) / 3
    to_corner = unit(cross(first - axis, second - axis)) * (edge_m / np.sqrt(6))[:, None]
    outward = static.at("asis", side) - static.at("asis", side.other)
    return middle - np.sign(dot(to_corner, outward))[:, None] * to_corner, axis

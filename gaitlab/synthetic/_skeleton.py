"""Markers on a generated skeleton whose joint angles are known: the body model's work, done the other way round."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import scipy

from gaitlab.model import Array

MARKER_DIAMETER_MM = 14.0
# From the ankle's centre: forwards, outwards and up. The sole's ends are no markers.
HEEL_OF_SOLE_M = (-0.05, 0.0, -0.07)
BALL_OF_SOLE_M = (0.15, 0.0, -0.07)
_ON_THE_FOOT_M = {"HEE": (-0.06, 0.0, -0.035), "TOE": (0.135, 0.0, -0.035), "MT5": (0.11, 0.045, -0.045)}
_WAND_M = 0.05  # beyond the joint's marker
_ASIS_WIDTH_M, _PELVIS_DEPTH_M, _PSIS_WIDTH_M = 0.24, 0.19, 0.09
_KNEE_WIDTH_M, _ANKLE_WIDTH_M = 0.10, 0.07
# Round shares of the body's height.
_LEG, _THIGH, _SHANK = 0.52, 0.245, 0.24


@dataclass(frozen=True, eq=False)
class PosedLeg:
    """Positions (n, 3) in m, from the middle of the ASIS markers. ``foot`` (n, 3, 3) points forwards, left and up."""

    markers: dict[str, Array]
    hip: Array
    ankle: Array
    foot: Array

    def on_foot(self, place_m: tuple[float, float, float]) -> Array:
        return self.ankle + self.foot @ np.array(place_m)


@dataclass(frozen=True)
class Skeleton:
    """``hip_m`` is the left hip's centre in the pelvis; by default where the conventional model puts it.

    Angles are in degrees, (n,) each, under the keys of the joint curves and "ankle_rotation". One not given is 0.
    """

    height_m: float = 1.72
    hip_m: tuple[float, float, float] | None = None

    def measurements(self) -> dict[str, float]:
        """As Vicon's software stores them in a C3D file."""
        sizes_m = {"LEGLENGTH": _LEG * self.height_m, "KNEEWIDTH": _KNEE_WIDTH_M, "ANKLEWIDTH": _ANKLE_WIDTH_M}
        stored = {f"PROCESSING:{side}{name}": 1000 * size_m for name, size_m in sizes_m.items() for side in "LR"}
        return stored | {"PROCESSING:MARKERDIAMETER": MARKER_DIAMETER_MM}

    def pelvis(self, left_angles: Mapping[str, Array]) -> tuple[Array, dict[str, Array]]:
        """The pelvis's axes and markers, from its angles as the left side has them."""
        tilt, obliquity, rotation = _three(left_angles, "pelvic_tilt", "pelvic_obliquity", "pelvic_rotation")
        axes = _turned(tilt, obliquity, -rotation)
        markers = {}
        for side, leftward in (("L", 1), ("R", -1)):
            markers[f"{side}ASI"] = axes @ np.array([0, leftward * _ASIS_WIDTH_M / 2, 0])
            markers[f"{side}PSI"] = axes @ np.array([-_PELVIS_DEPTH_M, leftward * _PSIS_WIDTH_M / 2, 0])
        return axes, markers

    def leg(self, side: str, pelvis: Array, angles: Mapping[str, Array]) -> PosedLeg:
        """``side`` is "L" or "R". The markers are Plug-in Gait's, with KNM and MED on the inside, and MT5."""
        leftward = 1 if side == "L" else -1
        mirror = np.array([1, leftward, 1])
        flexion, adduction, rotation = _three(angles, "hip_flexion", "hip_adduction", "hip_rotation")
        thigh = pelvis @ _turned(-flexion, -leftward * adduction, -leftward * rotation)
        flexion, varus, rotation = _three(angles, "knee_flexion", "knee_varus", "knee_rotation")
        shank = thigh @ _turned(flexion, -leftward * varus, -leftward * rotation)
        dorsiflexion, rotation, _ = _three(angles, "ankle_dorsiflexion", "ankle_rotation", "")
        foot = shank @ _turned(-dorsiflexion, 0 * rotation, -leftward * rotation)

        hip = pelvis @ (mirror * (self.hip_m or self._conventional_hip_m()))
        knee = hip - _THIGH * self.height_m * thigh[:, :, 2]
        ankle = knee - _SHANK * self.height_m * shank[:, :, 2]
        markers = {name: ankle + foot @ (mirror * place_m) for name, place_m in _ON_THE_FOOT_M.items()}
        for centre, axes, width_m, (lateral, medial, wand) in (
            (knee, thigh, _KNEE_WIDTH_M, ("KNE", "KNM", "THI")),
            (ankle, shank, _ANKLE_WIDTH_M, ("ANK", "MED", "TIB")),
        ):
            out_m = (width_m + MARKER_DIAMETER_MM / 1000) / 2
            markers[lateral] = centre + axes @ (mirror * [0, out_m, 0])
            markers[medial] = centre + axes @ (mirror * [0, -out_m, 0])
            markers[wand] = centre + axes @ (mirror * [0, out_m + _WAND_M, 0.09 * self.height_m])
        return PosedLeg({side + name: path for name, path in markers.items()}, hip, ankle, foot)

    def _conventional_hip_m(self) -> tuple[float, float, float]:
        """Davis's regression, with its angles' sines and cosines multiplied out."""
        leg_m = _LEG * self.height_m
        size_m = 0.115 * leg_m - 0.0153
        back_m = 0.1288 * leg_m - 0.04856 + MARKER_DIAMETER_MM / 2000
        forwards_m = 0.27105 * size_m - 0.95111 * back_m
        return forwards_m, _ASIS_WIDTH_M / 2 - 0.47943 * size_m, -0.83467 * size_m - 0.30887 * back_m


def _three(angles: Mapping[str, Array], *keys: str) -> list[Array]:
    frames = len(next(iter(angles.values())))
    return [angles.get(key, np.zeros(frames)) for key in keys]


def _turned(about_y_deg: Array, about_x_deg: Array, about_z_deg: Array) -> Array:
    angles_deg = np.column_stack([about_y_deg, about_x_deg, about_z_deg])
    return scipy.spatial.transform.Rotation.from_euler("YXZ", angles_deg, degrees=True).as_matrix()

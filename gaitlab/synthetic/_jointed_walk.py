"""A generated walk that follows from its joint angles: the legs carry the pelvis, and the feet stay on the floor."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

import numpy as np

from gaitlab.dsp.filters import lowpass
from gaitlab.dsp.resampling import sample_at
from gaitlab.model import Array
from gaitlab.synthetic._skeleton import BALL_OF_SOLE_M, HEEL_OF_SOLE_M, PosedLeg, Skeleton
from gaitlab.synthetic.walk import stance_force
from gaitlab.synthetic.walker import Leg

_SMOOTHING_HZ = 6.0
_FIRM_N_PER_KG = 8.0  # a lighter force is aimed as if it were this one
_NOT_WORN_WALKING = ("KNM", "MED", "MT5")
_SOLE_M = (HEEL_OF_SOLE_M[0] + 0.01, BALL_OF_SOLE_M[0] + 0.01)  # how far the centre of pressure may lie from the ankle
Curves = Callable[[Leg, Array], Mapping[str, Array]]


@dataclass(frozen=True, eq=False)
class JointedLeg(Leg):
    """``pressure_m`` (n, 3) is the centre of pressure at ``times_s``; ``lean`` is forward over upward force."""

    times_s: Array
    pressure_m: Array
    lean: Array

    def reaction(self, times_s: Array) -> tuple[Array, Array]:
        force, _ = super().reaction(times_s)
        force[:, 0] = force[:, 2] * np.interp(times_s, self.times_s, self.lean)
        return force, sample_at(self.times_s, self.pressure_m, np.minimum(times_s, self.times_s[-1]))


def jointed_walk(
    skeleton: Skeleton, legs: tuple[Leg, Leg], times_s: Array, curves_of: Curves
) -> tuple[tuple[Leg, Leg], dict[str, Array]]:
    """The legs with their real footprints, and the markers in m. Only their timing is taken from ``legs``.

    ``curves_of`` gives a leg's angles at some times, and the ankle's and hip's moments, which aim the force.
    """
    rate_hz = 1 / (times_s[1] - times_s[0])
    curves = [dict(curves_of(leg, times_s)) for leg in legs]
    pelvis, markers = skeleton.pelvis(curves[0])
    posed = [skeleton.leg(side, pelvis, own) for side, own in zip("LR", curves, strict=True)]
    path = lowpass(_carried(posed, [_load_share(leg, times_s) for leg in legs]), rate_hz, _SMOOTHING_HZ)
    placed = []
    for leg, pose, own in zip(legs, posed, curves, strict=True):
        markers |= {name: point for name, point in pose.markers.items() if name[1:] not in _NOT_WORN_WALKING}
        placed.append(_placed(leg, replace(pose, hip=pose.hip + path, ankle=pose.ankle + path), own, times_s))
    return (placed[0], placed[1]), {name: point + path for name, point in markers.items()}


def standing(skeleton: Skeleton, frames: int) -> dict[str, Array]:
    """The markers of the skeleton as it stands upright on the floor, in m."""
    upright = {"pelvic_tilt": np.full(frames, 10.0), "hip_flexion": np.full(frames, 10.0)}
    pelvis, markers = skeleton.pelvis(upright)
    for side in "LR":
        pose = skeleton.leg(side, pelvis, upright)
        markers |= {name: point for name, point in pose.markers.items() if name[1:] not in _NOT_WORN_WALKING}
    floor = pose.on_foot(HEEL_OF_SOLE_M) * [0, 0, 1]
    return {name: point - floor for name, point in markers.items()}


def _load_share(leg: Leg, times_s: Array) -> Array:
    return stance_force(np.clip(leg.cycle(times_s)[1] / leg.stance, 0, 1))


def _carried(posed: list[PosedLeg], loads: list[Array]) -> Array:
    """The pelvis's path, if the lower end of each loaded sole neither slides nor leaves the floor."""
    steps = np.zeros((len(loads[0]), 3))
    height = np.zeros(len(loads[0]))
    for pose, load in zip(posed, loads, strict=True):
        share = load / sum(loads)
        heel, ball = pose.on_foot(HEEL_OF_SOLE_M), pose.on_foot(BALL_OF_SOLE_M)
        lower = np.where(heel[:, 2:] < ball[:, 2:], np.gradient(heel, axis=0), np.gradient(ball, axis=0))
        steps -= share[:, None] * lower
        height -= share * np.minimum(heel[:, 2], ball[:, 2])
    path = np.cumsum(steps, axis=0)
    frames = np.arange(len(path))
    sideways = path[:, 1] - np.polyval(np.polyfit(frames, path[:, 1], 1), frames)  # the person keeps to the walkway
    return np.column_stack([path[:, 0], sideways, height])


def _placed(leg: Leg, pose: PosedLeg, curves: Mapping[str, Array], times_s: Array) -> JointedLeg:
    mid_stances_s = leg.contacts_s + 0.4 * leg.stance * leg.walker.stride_s
    prints_m = np.interp(mid_stances_s, times_s, pose.on_foot(HEEL_OF_SOLE_M)[:, 0])
    force_per_kg = leg.reaction(times_s)[0] / leg.walker.mass_kg
    moment = curves["ankle_plantarflexor_moment"] - force_per_kg[:, 0] * pose.ankle[:, 2]
    ahead_m = np.clip(moment / np.maximum(force_per_kg[:, 2], 1.0), *_SOLE_M)
    along = pose.foot[:, :, 0] * [1, 1, 0]
    along /= np.linalg.norm(along, axis=1, keepdims=True)
    pressure_m = pose.ankle * [1, 1, 0] + ahead_m[:, None] * along
    before_hip_m = curves["hip_extensor_moment"] / np.maximum(force_per_kg[:, 2], _FIRM_N_PER_KG)
    lean = (pose.hip[:, 0] + before_hip_m - pressure_m[:, 0]) / pose.hip[:, 2]
    return JointedLeg(leg.walker, leg.index, leg.contacts_s, prints_m, times_s, pressure_m, lean)

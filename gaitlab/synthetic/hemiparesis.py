"""Passes of a generated walker with a weak left leg: normal joint curves, with a stiff knee and a dropped foot."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np
import scipy

from gaitlab.dsp.filters import lowpass
from gaitlab.model import Array
from gaitlab.synthetic._jointed_walk import jointed_walk, standing
from gaitlab.synthetic._skeleton import Skeleton
from gaitlab.synthetic.c3d_file import write_c3d
from gaitlab.synthetic.overground import RATE_HZ, _recorded
from gaitlab.synthetic.walker import Leg, Walker, legs_of

_PASS_S = 6.0
_NORMAL_STANCE = 0.62  # the share of the cycle at which the normal curves have their foot-off
_WANDER_SHARE = 0.025  # of a curve's range, so that no two strides are the same
_WANDER_STEP_S = 0.4
_ANGLES = (
    "pelvic_tilt", "pelvic_obliquity", "pelvic_rotation", "hip_flexion", "hip_adduction", "hip_rotation",
    "knee_flexion", "ankle_dorsiflexion", "foot_progression",
)  # fmt: skip
_MARKER_FILTER_HZ = 8.0  # a lab smooths its markers before it exports them
_STATIC_FRAMES = 100
# The curves that no reference set has, drawn by hand at 0, 10 ... 100% of the cycle.
_UNBANDED = {
    "knee_varus": (1, 2, 2, 1, 1, 1, 3, 6, 5, 2, 1),
    "knee_rotation": (-6, -2, -1, 0, 1, 2, 3, 1, -3, -7, -6),
}
# What the weak leg adds to the normal curve. The hip is hitched and swung outwards to clear the foot.
_KNEE_AND_HIP = {
    "knee_flexion": (-3, -14, -18, -16, -14, -16, -24, -33, -30, -11, -3),
    "hip_flexion": (-3, -3, -1, 2, 4, 6, 5, 0, -5, -4, -3),
}
_HITCH_DEG = (3, 0, 0, 0, 0, 0, 3, 7, 8, 8, 3)
_DROPPED_FOOT = (-17, -9, -8, -8, -8, -7, -2, -9, -19, -20, -17)
_PUSH_OFF_LOST = 0.25  # a share of the ankle's moment


@dataclass(frozen=True)
class Hemiparesis:
    """``normal`` has mean curves over the cycle, by key. A ``severity`` of 0 is healthy, and 1 is marked.

    An ``orthosis`` holds the foot up.
    """

    normal: Mapping[str, Sequence[float]]
    severity: float
    mass_kg: float
    height_m: float
    orthosis: bool = False

    def write(self, path: Path, seed: int) -> Path:
        """A pass with Plug-in Gait's markers and no angles, which are left to the body model."""
        random = np.random.default_rng(seed)
        skeleton = Skeleton(self.height_m)
        times_s = np.arange(round(_PASS_S * RATE_HZ)) / RATE_HZ
        timed = legs_of(self._walker(), _PASS_S, random)
        legs, markers = jointed_walk(skeleton, timed, times_s, partial(self._curves, timed[0]))
        walk = _recorded(legs, times_s, markers, {}, random)
        walk.points.update({name: lowpass(point, RATE_HZ, _MARKER_FILTER_HZ) for name, point in walk.points.items()})
        walk.parameters.update(skeleton.measurements())
        return walk.write(path)

    def write_static(self, path: Path) -> Path:
        """The static trial that goes with the passes."""
        skeleton = Skeleton(self.height_m)
        points = {name: 1000 * point for name, point in standing(skeleton, _STATIC_FRAMES).items()}
        return write_c3d(path, RATE_HZ, points, {}, {"SUBJECTS:IS_STATIC": 1, **skeleton.measurements()})

    def _walker(self) -> Walker:
        """The timing and the forces. The steps' lengths follow from the angles."""
        slowing = 0.5 * self.severity if self.orthosis else self.severity
        return Walker(
            stride_s=1.06 + 0.3 * slowing,
            stance=(0.62, 0.62 + 0.08 * slowing),
            mass_kg=self.mass_kg,
            height_m=self.height_m,
        )

    def _curves(self, weak: Leg, leg: Leg, times_s: Array) -> dict[str, Array]:
        phase = _phase(leg, times_s)
        random = np.random.default_rng(round(1e6 * abs(leg.contacts_s[0])))  # another for each leg and pass
        knots = round(times_s[-1] / _WANDER_STEP_S)
        curves = {}
        for key in (*_ANGLES, *_UNBANDED, "ankle_plantarflexor_moment", "hip_extensor_moment"):
            curve = self._curve(key, phase, is_weak=leg is weak)
            wander = _smooth(random.standard_normal(knots), times_s / times_s[-1])
            curves[key] = curve + _WANDER_SHARE * np.ptp(curve) * wander
        # The pelvis tips about the standing hip, and takes the weak leg up and outwards with it.
        hitch = self.severity * _cyclic(_HITCH_DEG, _phase(weak, times_s)) * (1 if leg is weak else -1)
        curves["pelvic_obliquity"] += hitch
        curves["hip_adduction"] += 0 if leg is weak else hitch
        above_the_ankle = curves["pelvic_rotation"] + curves["hip_rotation"] + curves["knee_rotation"]
        curves["ankle_rotation"] = curves["foot_progression"] - above_the_ankle
        return curves

    def _curve(self, key: str, phase: Array, is_weak: bool) -> Array:
        curve = _cyclic(_UNBANDED.get(key) or self.normal[key], phase)
        if not is_weak:
            return curve
        if key in _KNEE_AND_HIP:
            curve += self.severity * _cyclic(_KNEE_AND_HIP[key], phase)
        if key == "ankle_dorsiflexion" and not self.orthosis:
            curve += min(self.severity, 1.0) * _cyclic(_DROPPED_FOOT, phase)  # a foot can hang no further
        if key == "ankle_plantarflexor_moment":
            curve *= 1 - self.severity * _PUSH_OFF_LOST
        return curve


def _phase(leg: Leg, times_s: Array) -> Array:
    """The share of the cycle, stretched so that each curve's foot-off falls on this leg's."""
    return np.interp(leg.cycle(times_s)[1], (0, leg.stance, 1), (0, _NORMAL_STANCE, 1))


def _cyclic(values: Sequence[float], at: Array) -> Array:
    """As ``_smooth``, for a curve that must end as it begins. What it lacks of that is spread over the cycle."""
    steps = np.linspace(0, 1, len(values))
    closed = np.array(values) - (values[-1] - values[0]) * (steps - 0.5)
    closed[-1] = closed[0]
    return scipy.interpolate.CubicSpline(steps, closed, bc_type="periodic")(at)


def _smooth(values: Sequence[float] | Array, at: Array) -> Array:
    """A spline through values that lie at equal steps from 0 to 1."""
    return scipy.interpolate.CubicSpline(np.linspace(0, 1, len(values)), values)(at)

"""Passes of a generated walker with a weak left leg: normal joint curves, with a stiff knee and a dropped foot."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import scipy

from gaitlab.model import Array
from gaitlab.synthetic.overground import overground_pass
from gaitlab.synthetic.walker import Leg, Walker

_PASS_S = 6.0
_NORMAL_STANCE = 0.62  # the share of the cycle at which the normal curves have their foot-off
_WANDER_SHARE = 0.025  # of a curve's range, so that no two strides are the same
_WANDER_STEP_S = 0.4
# The curve in each component of Plug-in Gait's outputs.
_OUTPUTS = {
    "PelvisAngles": ("pelvic_tilt", "pelvic_obliquity", "pelvic_rotation"),
    "HipAngles": ("hip_flexion", "hip_adduction", "hip_rotation"),
    "KneeAngles": ("knee_flexion", "knee_varus", "knee_rotation"),
    "AnkleAngles": ("ankle_dorsiflexion", "", ""),
    "FootProgressAngles": ("", "", "foot_progression"),
    "HipMoment": ("hip_extensor_moment", "hip_abductor_moment", ""),
    "KneeMoment": ("knee_extensor_moment", "knee_abductor_moment", ""),
    "AnkleMoment": ("ankle_plantarflexor_moment", "", ""),
    "HipPower": ("", "", "hip_power"),
    "KneePower": ("", "", "knee_power"),
    "AnklePower": ("", "", "ankle_power"),
}
# Both tables are drawn by hand, at 0, 10 ... 100% of the cycle. These are the curves that no reference set has.
_UNBANDED = {
    "knee_varus": (1, 2, 2, 1, 1, 1, 3, 6, 5, 2, 1),
    "knee_rotation": (-6, -2, -1, 0, 1, 2, 3, 1, -3, -7, -6),
    "hip_abductor_moment": (0, 0.55, 0.75, 0.6, 0.62, 0.7, 0.1, -0.05, 0, 0, 0),
    "knee_abductor_moment": (0, 0.3, 0.42, 0.3, 0.3, 0.36, 0.03, 0, 0, 0, 0),
}
# What the weak leg adds to the normal curve. The hip is hitched and swung outwards to clear the foot.
_KNEE_AND_HIP = {
    "knee_flexion": (-3, -14, -18, -16, -14, -16, -24, -33, -30, -11, -3),
    "hip_flexion": (-3, -3, -1, 2, 4, 6, 5, 0, -5, -4, -3),
    "hip_adduction": (0, 0, 0, 0, 0, 0, 0, -2, -4, -2, 0),
}
_DROPPED_FOOT = (-17, -9, -8, -8, -8, -7, -2, -9, -19, -20, -17)
_PUSH_OFF_LOST = {"ankle_power": 0.6, "ankle_plantarflexor_moment": 0.25, "knee_power": 0.4}  # shares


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
        walk = overground_pass(self._walker(), duration_s=_PASS_S, seed=seed, model_outputs=self._outputs)
        return walk.write(path)

    def _walker(self) -> Walker:
        slowing = 0.5 * self.severity if self.orthosis else self.severity
        return Walker(
            stride_s=1.06 + 0.3 * slowing,
            step_m=(0.64 - 0.14 * slowing, 0.64 - 0.18 * slowing),
            stance=(0.62, 0.62 + 0.08 * slowing),
            landing_deg=(12.0 if self.orthosis else 3.0, 18.0),
            mass_kg=self.mass_kg,
            height_m=self.height_m,
        )

    def _outputs(self, leg: Leg, times_s: Array) -> dict[str, Array]:
        # Stretched so that each curve's foot-off falls on this leg's.
        phase = np.interp(leg.cycle(times_s)[1], (0, leg.stance, 1), (0, _NORMAL_STANCE, 1))
        random = np.random.default_rng(round(1e6 * abs(leg.contacts_s[0])))  # another for each leg and pass
        knots = round(times_s[-1] / _WANDER_STEP_S)
        outputs = {}
        for name, keys in _OUTPUTS.items():
            components = np.zeros((len(times_s), len(keys)))
            for index, key in enumerate(keys):
                if key:
                    curve = self._curve(key, phase, is_weak=leg.index == 0)
                    wander = _smooth(random.standard_normal(knots), times_s / times_s[-1])
                    components[:, index] = curve + _WANDER_SHARE * np.ptp(curve) * wander
            # Plug-in Gait's moments are in N.mm/kg.
            outputs["LR"[leg.index] + name] = 1000 * components if "Moment" in name else components
        return outputs

    def _curve(self, key: str, phase: Array, is_weak: bool) -> Array:
        curve = _smooth(_UNBANDED.get(key) or self.normal[key], phase)
        if not is_weak:
            return curve
        if key in _KNEE_AND_HIP:
            curve += self.severity * _smooth(_KNEE_AND_HIP[key], phase)
        if key == "ankle_dorsiflexion" and not self.orthosis:
            curve += min(self.severity, 1.0) * _smooth(_DROPPED_FOOT, phase)  # a foot can hang no further
        return curve * (1 - self.severity * _PUSH_OFF_LOST.get(key, 0.0))


def _smooth(values: Sequence[float] | Array, at: Array) -> Array:
    """A spline through values that lie at equal steps from 0 to 1."""
    return scipy.interpolate.CubicSpline(np.linspace(0, 1, len(values)), values)(at)

"""The body model, on a generated skeleton whose joint angles are known."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from gaitlab.engine import prepare_visit
from gaitlab.model import BodyModel, Role, Setup, Side, Task
from gaitlab.readers import read_trial
from gaitlab.selftest.check import Check, near, require
from gaitlab.synthetic._jointed_walk import standing
from gaitlab.synthetic._skeleton import Skeleton
from gaitlab.synthetic.c3d_file import write_c3d

_RATE_HZ = 100.0
_SWING_DEG = {"hip": 25.0, "knee": 55.0, "ankle": 15.0}
_CURVES = {"hip": "hip_flexion", "knee": "knee_flexion", "ankle": "ankle_dorsiflexion"}


def checks() -> Iterator[Check]:
    yield Check("Joint angles from markers", _angles)


def _angles(folder: Path) -> str:
    skeleton = Skeleton()
    rising = np.linspace(0, 1, 100)
    known_deg = {_CURVES[joint]: size_deg * rising for joint, size_deg in _SWING_DEG.items()}
    pelvis, moving = skeleton.pelvis(known_deg)
    still = standing(skeleton, len(rising))
    for side in "LR":
        moving |= skeleton.leg(side, pelvis, known_deg).markers
    raws = []
    for name, markers, lift_m in (("static", still, 0.0), ("walk", moving, 1.0)):
        points = {label: 1000 * (markers[label] + [0, 0, lift_m]) for label in still}
        raws.append(
            read_trial(
                write_c3d(folder / f"{name}.c3d", _RATE_HZ, points, {}, skeleton.measurements()), saved_profiles=False
            )
        )
    _, walk = prepare_visit(raws, [Setup(Task.STATIC), Setup(Task.WALK)])
    require(walk.body_model is BodyModel.CONVENTIONAL, "Plug-in Gait's markers were not recognised")
    lines = []
    for joint, size_deg in _SWING_DEG.items():
        (angles,) = walk.find(Role.JOINT_ANGLE, Side.LEFT, joint)
        lines.append(near(joint, float(angles.data[-1, 0]), size_deg, 0.1))
    return ", ".join(lines)

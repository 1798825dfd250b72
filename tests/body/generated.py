"""A walk on a generated skeleton whose angles are known."""

from dataclasses import replace

import numpy as np

from gaitlab.engine import prepare_visit
from gaitlab.model import FEET, Channel, Role, Setup, Task, Trial
from gaitlab.readers.text.markers import with_landmarks
from gaitlab.synthetic._skeleton import Skeleton
from gaitlab.toolkit import joints

RATE_HZ = 100.0
TIMES_S = np.arange(150) / RATE_HZ
# Each curve's mean and its swing.
USUAL_DEG = {
    "pelvic_tilt": (10, 2), "pelvic_obliquity": (0, 4), "pelvic_rotation": (0, 6), "hip_flexion": (15, 22),
    "hip_adduction": (1, 5), "hip_rotation": (2, 6), "knee_flexion": (30, 28), "knee_varus": (1, 3),
    "knee_rotation": (-2, 5), "ankle_dorsiflexion": (0, 12),
}  # fmt: skip
PLUG_IN_GAIT = ("ASI", "PSI", "THI", "KNE", "TIB", "ANK", "HEE", "TOE")
AS_LANDMARKS = {"KNE": "FLE", "KNM": "FME", "ANK": "FAL", "MED": "TAM", "THI": "TH1", "TIB": "SK1"}
HARRINGTON_M = (-0.24 * 0.19 - 0.0099, 0.33 * 0.24 + 0.0073, -0.30 * 0.24 - 0.0109)
SIZES_MM = {"leg_length": 0.52 * 1720, "knee_width": 100.0, "ankle_width": 70.0}


def known_angles(seed=0):
    random = np.random.default_rng(seed)

    def curve(mean, swing):
        return mean + random.uniform(-4, 4) + swing * np.sin(2 * np.pi * (TIMES_S + random.random()))

    left, right = ({key: curve(*sizes) for key, sizes in USUAL_DEG.items()} for _ in FEET)
    right |= {"pelvic_tilt": left["pelvic_tilt"]} | {key: -left[key] for key in ("pelvic_obliquity", "pelvic_rotation")}
    return dict(zip(FEET, (left, right), strict=True))


def markers(angles=None, landmarks=False, speed_m_s=1.2):
    """Those of the walk, or with no angles those of the static."""
    skeleton = Skeleton(hip_m=HARRINGTON_M if landmarks else None)
    left, right = angles.values() if angles else [{"pelvic_tilt": 0 * TIMES_S}] * 2
    pelvis, points = skeleton.pelvis(left)
    points |= skeleton.leg("L", pelvis, left).markers | skeleton.leg("R", pelvis, right).markers
    path = np.outer(TIMES_S, [speed_m_s if angles else 0, 0, 0]) + np.array([0, 0, 0.99])
    if not landmarks:
        return {name: point + path for name, point in points.items() if name[1:] in PLUG_IN_GAIT}
    worn = {name: point for name, point in points.items() if not angles or name[1:] not in ("KNM", "MED")}
    return {name[0] + AS_LANDMARKS.get(name[1:], name[1:]): point + path for name, point in worn.items()}


def trial_of(points, name="walk"):
    channels = [Channel(label, Role.MARKER, "m", RATE_HZ, data) for label, data in points.items()]
    sizes_mm = {f"{side}_{kind}": size for kind, size in SIZES_MM.items() for side in FEET}
    duration_s = len(channels[0].data) / RATE_HZ
    return Trial(name, "C3D", duration_s, tuple(with_landmarks(channels, [])), checksum=name, measurements_mm=sizes_mm)


def modelled(walk, static=None, setup=None):
    setup = setup or Setup()
    raws, setups = [trial_of(walk)], [replace(setup, task=Task.WALK)]
    if static is not None:
        raws, setups = [*raws, trial_of(static, "static")], [*setups, replace(setup, task=Task.STATIC)]
    return prepare_visit(raws, setups)[0]


def curves(walk, side):
    return {variable.key: channel.data for variable, channel in joints.signals(walk, side).items()}

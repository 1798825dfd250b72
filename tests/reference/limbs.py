"""Walks whose nine angles are chosen by the test."""

import numpy as np

from gaitlab.model import FEET, BodyModel, Channel, Device, Person, Role, Stride, Task, Trial
from gaitlab.toolkit import scores

MEAN = np.array(scores.published_controls().mean)
RATE_HZ = 50.0
OUTPUTS = {"pelvis": "Pelvis", "hip": "Hip", "knee": "Knee", "ankle": "Ankle", "foot progress": "FootProgress"}


def walk_of(left, right, age_years=10, model=BodyModel.CONVENTIONAL):
    """Each side's limbs become strides of one second, with a fifth of a second between them."""
    channels, strides = [], []
    for side, limbs in zip(FEET, (left, right), strict=True):
        angles = np.concatenate([np.pad(limb, ((0, 0), (0, 9)), mode="edge") for limb in limbs], axis=1)
        strides += [Stride(side, 1.2 * number, 1.0, 0.6) for number in range(len(limbs))]
        for site, output in OUTPUTS.items():
            data = np.ones((angles.shape[1], 3))
            for angle, values in zip(scores.ANGLES, angles, strict=True):
                if angle.site == site:
                    data[:, angle.component] = values
            name = f"{side.value[0].upper()}{output}Angles"
            channels.append(Channel(name, Role.JOINT_ANGLE, "deg", RATE_HZ, data, side, site=site))
    return Trial(
        "made.c3d",
        "C3D",
        3.0,
        tuple(channels),
        strides=tuple(strides),
        task=Task.WALK,
        device=Device.MARKERS,
        person=Person(age_years=age_years),
        body_model=model,
    )

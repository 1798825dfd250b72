"""GaitLab's own joint angles as further points of the copy."""

from dataclasses import replace

import numpy as np

from gaitlab.export._contents import Contents, put, texts
from gaitlab.model import Channel, Role, Trial
from gaitlab.model.units import si_factor

_DESCRIPTION = "Computed from the markers by GaitLab"
_OTHER_SIDE = {"L": "R", "R": "L"}


def own_angles(trial: Trial) -> list[Channel]:
    """The angles that GaitLab's body model gave; none if the trial's are the lab's."""
    if trial.modelling is None:
        return []
    return [channel for channel in trial.find(Role.JOINT_ANGLE) if np.isfinite(channel.data).any()]


def with_angles(contents: Contents, trial: Trial) -> Contents:
    """They take the place of any that an earlier copy carried. After a swap, each goes back to its markers' side."""
    swapped = trial.setup.edits.swap_sides
    angles = {_OTHER_SIDE[one.name[0]] + one.name[1:] if swapped else one.name: one.data for one in own_angles(trial)}
    parameters = dict(contents.parameters)
    labels, descriptions = texts(parameters, "POINT:LABELS"), texts(parameters, "POINT:DESCRIPTIONS")
    kept = [index for index, label in enumerate(labels) if label not in angles]
    put(parameters, "POINT:LABELS", [*(labels[index] for index in kept), *angles])
    put(parameters, "POINT:DESCRIPTIONS", [*(descriptions[index] for index in kept), *[_DESCRIPTION] * len(angles)])
    put(parameters, "POINT:ANGLES", list(dict.fromkeys([*filter(None, texts(parameters, "POINT:ANGLES")), *angles])))
    unit = "".join(texts(parameters, "POINT:ANGLE_UNITS")) or "deg"
    parameters["POINT:ANGLE_UNITS"] = [unit]

    values = np.array(list(angles.values())) / (si_factor(unit, "deg") or 1.0)
    gaps = np.isnan(values).any(axis=2)
    values[gaps] = np.nan
    return replace(
        contents,
        parameters=parameters,
        points=np.concatenate([contents.points[kept], values]),
        residuals=np.concatenate([contents.residuals[kept], np.where(gaps, -1.0, 0.0)]),
    )

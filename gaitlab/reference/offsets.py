"""A lab's own mean curves beside the bundled bands. A steady distance between them is the lab's own offset."""

from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean

import numpy as np

from gaitlab.model import NormalCurve
from gaitlab.reference.fit import USUAL_RELATIVE_SPEED
from gaitlab.reference.model import CurveBand, Group, ReferenceSet
from gaitlab.toolkit import joints

_PERCENT = np.linspace(0, 100, 51)


@dataclass(frozen=True)
class Offset:
    variable: joints.Variable
    own: NormalCurve
    bundled: NormalCurve
    credit: str

    @property
    def mean_difference(self) -> float:
        return float(np.mean(self.own.mean - self.bundled.mean))


def offsets(reference: ReferenceSet, sets: Sequence[ReferenceSet]) -> list[Offset]:
    """For each joint curve of the lab's set that has a bundled band for the middle of its ages, at the usual pace."""
    own = next((group for group in reference.groups if group.analysis == joints.ANALYSIS and group.curves), None)
    if own is None or own.ages is None:
        return []
    bundled = _bundled_curves(sets, round(fmean(own.ages)))
    curves = {curve.key: curve for curve in own.curves}
    found = []
    for variable in joints.PLUG_IN_GAIT:
        if variable.key in curves and variable.key in bundled:
            band, credit = bundled[variable.key]
            found.append(Offset(variable, curves[variable.key].at(_PERCENT), band.at(_PERCENT), credit))
    return found


def _bundled_curves(sets: Sequence[ReferenceSet], age_years: float) -> dict[str, tuple[CurveBand, str]]:
    found: dict[str, tuple[CurveBand, str]] = {}
    for reference in sets:
        for group in reference.groups:
            if reference.bundled and _holds_for(group, age_years):
                found |= {curve.key: (curve, reference.credit(group, curve.people)) for curve in group.curves}
    return found


def _holds_for(group: Group, age_years: float) -> bool:
    if group.speed_class and not group.speed_class[0] <= USUAL_RELATIVE_SPEED < group.speed_class[1]:
        return False
    return group.ages is not None and group.ages[0] <= age_years <= group.ages[1]

"""What the children's and the adults' sets have in common."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from gaitlab.model import Array, BodyModel, Device, Task
from gaitlab.reference.model import ANY_LENGTH_S, Band, CurveBand, Group
from gaitlab.reference.statistics import rounded
from gaitlab.toolkit import joints, scores
from scripts.norms.spreads import Spread, percentiles
from scripts.norms.tables import Columns

_CURVE_DECIMALS = 3
_UNITS = {
    "speed": "m/s",
    "cadence": "steps/min",
    "step_length": "m",
    "stance_percent": "%",
    "double_support_percent": "%",
}
# These do not depend on when within a landing a device puts the contact. Stance and double support do.
_OF_ANY_DEVICE = ("speed", "cadence", "stride_length")


def overground(analysis: str, ages: tuple[float, float], **details: Any) -> Group:
    """Barefoot people in a gait lab, with or without force plates."""
    group = Group(
        analysis,
        Device.MARKERS,
        ANY_LENGTH_S,
        ages=ages,
        task=Task.WALK,
        other_devices=(Device.FORCE_PLATE,),
        body_model=BodyModel.CONVENTIONAL if analysis in (joints.ANALYSIS, scores.ANALYSIS) else None,
        treadmill=False,
        barefoot=True,
        needs_age=True,
        inertial_keys=_OF_ANY_DEVICE if analysis == "gait" else (),
    )
    return replace(group, **details)


def curve(key: str, unit: str, people: int, mean: Array, sd: Array, guide_only: bool = False) -> CurveBand:
    mean_points = tuple(np.round(mean, _CURVE_DECIMALS).tolist())
    sd_points = tuple(np.round(sd, _CURVE_DECIMALS).tolist())
    return CurveBand(key, unit, people, mean_points, sd_points, guide_only)


def gait_bands(key: str, spread: Spread, leg_power: float = 0.0) -> list[Band]:
    """A measure's band for one leg and for both, with those of the measures that follow from it."""
    band = replace(spread.band(key, _UNITS[key], per_side=True), leg_power=leg_power)
    bands = [band]
    if key == "step_length":  # a stride is two steps
        bands.append(replace(band, key="stride_length", values=tuple(rounded(2 * step) for step in band.values)))
    if key == "cadence":
        times_s = tuple(rounded(2 * 60 / cadence) for cadence in reversed(band.values))
        bands.append(replace(band, key="stride_time", unit="s", values=times_s, leg_power=-leg_power))
    return bands + [replace(one, per_side=False) for one in bands]


def score_group(measures: Columns, ages: tuple[float, float], left_out: Iterable[str] = (), **details: Any) -> Group:
    """The range of healthy people's scores against the published controls."""
    unwanted = {scores.GVS[joints.BY_KEY[key]] for key in left_out}
    quantities = [one for one in (scores.GDI, scores.GPS, *scores.GVS.values()) if one not in unwanted]
    bands = tuple(
        replace(percentiles(one.key, one.unit, True, measures[one.key]), one_sided=True) for one in quantities
    )
    parameters = {scores.CONTROLS_SETTING: (scores.published_controls().name,)}
    return overground(scores.ANALYSIS, ages, parameters=parameters, bands=bands, **details)


def range_keys(measures: Columns) -> Sequence[str]:
    return [key for key in measures if key.endswith("_range")]

"""The bands of the measures on which the joint patterns are judged, read from curves as the analysis reads them."""

import math
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from gaitlab.model import Array
from gaitlab.reference.model import Band
from gaitlab.reference.statistics import rounded
from plugins.kinematics.findings import RULES
from plugins.kinematics.quantities import BY_KEY
from scripts.norms import spreads
from scripts.norms.tables import ANGLE_KEYS, Columns

FOOT_OFF_PERCENT = 61.0  # our choice: the tables give none for single people; this is the middle of the bands of stance
PUSH_OFF = "ankle_power_peak"
_COMPARED = (*(sign.quantity for sign in RULES.signs), *RULES.also_compared)
ANGLE_MEASURES = tuple(dict.fromkeys(one.key for one in _COMPARED if BY_KEY[one.key].variable.key in ANGLE_KEYS))


def read(key: str, curve: Array) -> float:
    """That measure of one curve over the cycle."""
    at_each_percent = np.interp(np.arange(101), np.linspace(0, 100, len(curve)), curve)
    value = BY_KEY[key].of_stride(at_each_percent, FOOT_OFF_PERCENT)
    assert value is not None
    return value


def measures(limbs: Array) -> Columns:
    """Of (people, limbs, 9, 51), each as (people, limbs)."""
    found = {}
    for key in ANGLE_MEASURES:
        curves = limbs[:, :, ANGLE_KEYS.index(BY_KEY[key].variable.key)]
        found[key] = np.array([[read(key, curve) for curve in person] for person in curves])
    return found


def bands(people: Columns) -> tuple[Band, ...]:
    """The ranges of motion have bands of their own, from more labs."""
    return tuple(spreads.percentiles(key, "°", True, own) for key, own in people.items() if not key.endswith("_range"))


def at_another_speed(band: Band, usual: Mapping[str, Array], other: Mapping[str, Array], people: int) -> Band:
    """The band moved by as much as the measure of the mean curve moves from the ``usual`` speed to the ``other``."""
    curve = BY_KEY[band.key].variable.key
    shift = read(band.key, other[curve]) - read(band.key, usual[curve])
    return replace(band, people=people, values=tuple(rounded(value + shift) for value in band.values))


def push_off_band(median: float, log_sd: float, people: int, centres_peaks: Array) -> Band:
    """Power scatters in proportion to its size. The band is widened to the powers of two good labs."""
    between_labs = abs(math.log(centres_peaks[1] / centres_peaks[0])) / 2
    logs = spreads.Spread(math.log(median), math.hypot(log_sd, between_labs), people).band(PUSH_OFF, "W/kg", True)
    return replace(logs, values=tuple(rounded(math.exp(value)) for value in logs.values))

"""From healthy people's values to a mean and an SD that also hold in another lab."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from gaitlab.model import Array
from gaitlab.reference.model import Band
from gaitlab.reference.statistics import band_of, normal_band
from gaitlab.toolkit import scores
from scripts.norms.tables import ANGLE_KEYS, Columns

_FULL_WEIGHT_PEOPLE = 30  # our choice: a lab with more people than this gets no more weight


@dataclass(frozen=True)
class Spread:
    mean: float
    sd: float
    people: int

    def band(self, key: str, unit: str, per_side: bool) -> Band:
        return normal_band(key, unit, per_side, self.people, self.mean, self.sd)


def pooled(labs: Iterable[Array]) -> Spread:
    """The scatter within the labs, and that between their means. A lab's values have a row for each person."""
    labs = [values for values in labs if len(values)]
    people = [len(lab) for lab in labs]
    lab_weights = np.minimum(people, _FULL_WEIGHT_PEOPLE)
    means = np.array([lab.mean() for lab in labs])
    mean = np.average(means, weights=lab_weights)
    between_labs = np.average((means - mean) ** 2, weights=lab_weights)
    within_labs = np.average([lab.var() for lab in labs], weights=people)
    return Spread(float(mean), math.sqrt(within_labs + between_labs), sum(people))


def between(one: Spread, other_mean: float) -> Spread:
    """Of one lab together with another whose SD is taken to be the same."""
    half_way = (other_mean - one.mean) / 2
    return Spread(one.mean + half_way, math.hypot(one.sd, half_way), one.people)


def by_size(labs: Sequence[Columns], key: str) -> tuple[Spread, float]:
    """The spread for a leg of 1 m, and the power of leg length with which the measure grows."""
    legs_m = np.concatenate([lab["leg"].ravel() for lab in labs])
    values = np.concatenate([lab[key].ravel() for lab in labs])
    power = round(float(np.polyfit(np.log(legs_m), np.log(values), 1)[0]), 2)
    return pooled(lab[key] / lab["leg"] ** power for lab in labs), power


def at_speeds(labs: Sequence[Columns], key: str, speed: Spread) -> Spread:
    """A measure in people who walk at such speeds: what follows from the speed, and the scatter at any one speed."""
    speeds = np.concatenate([lab["speed"] for lab in labs])
    values = np.concatenate([lab[key] for lab in labs])
    slope = float(np.polyfit(speeds, values, 1)[0])
    at_mean_speed = pooled(lab[key] - slope * (lab["speed"] - speed.mean) for lab in labs)
    return Spread(at_mean_speed.mean, math.hypot(at_mean_speed.sd, slope * speed.sd), at_mean_speed.people)


def widened(sd: Array | float, difference: Array | float) -> Array:
    """One lab's SD, with the distance of another good lab's mean from its own."""
    return np.asarray(np.hypot(sd, difference))


def in_other_labs(limbs: Array, differences: Mapping[str, Array]) -> Array:
    """Each person's limbs, moved either way by the difference between two good labs."""
    shift = np.array([differences[key] for key in ANGLE_KEYS])
    return np.concatenate([limbs + shift, limbs - shift], axis=1)


def limb_measures(limbs: Array, controls: scores.Controls) -> Columns:
    """The scores and the sagittal ranges of motion of (people, limbs, 9, 51), each as (people, limbs)."""
    gvs = scores.variable_scores(limbs, np.array(controls.mean))
    measures = {"gdi": scores.deviation_index(limbs, controls), "gps": scores.profile_score(gvs)}
    for row, key in enumerate(ANGLE_KEYS):
        measures[f"gvs_{key}"] = gvs[..., row]
    for key in ("hip_flexion", "knee_flexion", "ankle_dorsiflexion"):
        measures[f"{key}_range"] = np.ptp(limbs[..., ANGLE_KEYS.index(key), :], axis=-1)
    return measures


def percentiles(key: str, unit: str, per_side: bool, people: Iterable[Array]) -> Band:
    band = band_of(key, unit, per_side, [values.tolist() for values in people])
    if band is None:
        raise ValueError(f"too few people for a band of {key}")
    return band

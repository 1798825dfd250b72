"""Curve bands, and controls for the gait scores, from healthy people's results."""

import hashlib
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from gaitlab.model import FEET, Array, Conditions, Result, Series, Side
from gaitlab.reference.model import CurveBand, Group
from gaitlab.reference.statistics import LEAST_PEOPLE, band_of, rounded
from gaitlab.toolkit import joints, scores
from gaitlab.toolkit.cycles import CYCLE_LABEL

_MOST_MISSING_POINTS = 6  # our choice: three at either end of the cycle's 101


def curve_bands(results: Sequence[Result]) -> tuple[CurveBand, ...]:
    """Of each curve over the gait cycle that enough people have, from one result of each person."""
    legs: dict[tuple[str, str], list[Array]] = defaultdict(list)
    people: dict[tuple[str, str], set[int]] = defaultdict(set)
    for person, result in enumerate(results):
        for series in filter(_is_whole_cycle, result.series):
            legs[series.key, series.unit].append(scores.resampled(series.y))
            people[series.key, series.unit].add(person)
    bands = []
    for (key, unit), curves in legs.items():
        count = len(people[key, unit])
        if count >= LEAST_PEOPLE and unit != "N":  # a force in newtons mostly says how heavy the people are
            mean = tuple(map(rounded, np.mean(curves, axis=0)))
            sd = tuple(map(rounded, np.std(curves, axis=0, ddof=1)))
            bands.append(CurveBand(key, unit, count, mean, sd))
    return tuple(bands)


def own_controls(group: Group, results: Sequence[Result]) -> tuple[scores.Controls, Group] | None:
    """The people of a group of joint curves as controls, and the range of their own scores.

    None if too few have all nine angles of both legs, or if they did not walk in their usual way.
    """
    if group.analysis != joints.ANALYSIS or group.body_model is None or group.conditions.differences(Conditions()):
        return None
    found = [limbs for limbs in map(_limbs, results) if limbs is not None]
    if len(found) < LEAST_PEOPLE:
        return None
    people = np.array(found)
    # A set's name may name the clinic, and may stay when its people change. This does neither.
    name = f"This lab's volunteers {hashlib.sha256(people.round(3).tobytes()).hexdigest()[:4].upper()}"
    try:
        controls = scores.controls_from(name, people, group.body_model, bool(group.treadmill), group.ages)
        left_out = [_scores_against_the_others(people, person, controls) for person in range(len(people))]
    except ValueError:  # all alike, as when one recording was imported for everybody
        return None
    bands = []
    for column, quantity in enumerate((scores.GDI, scores.GPS, *scores.GVS.values())):
        bands.append(band_of(quantity.key, quantity.unit, True, [legs[:, column].tolist() for legs in left_out]))
    ranges = replace(
        group,
        analysis=scores.ANALYSIS,
        plugin_version="",
        parameters={scores.CONTROLS_SETTING: (name,)},
        bands=tuple(replace(band, one_sided=True) for band in bands if band),
        curves=(),
    )
    return controls, ranges


def _is_whole_cycle(series: Series) -> bool:
    of_a_leg = series.comparable and series.side in FEET and series.x_label == CYCLE_LABEL
    return of_a_leg and bool(np.isnan(series.y).sum() <= _MOST_MISSING_POINTS)


def _limbs(result: Result) -> Array | None:
    """(4, 9, 51): two strides of the left leg, then two of the right."""
    legs = [_two_strides(result, side) for side in FEET]
    whole = [leg for leg in legs if leg is not None]
    return np.concatenate(whole) if len(whole) == len(FEET) else None


def _two_strides(result: Result, side: Side) -> Array | None:
    """A result keeps only the mean and SD of its strides. One SD to either side, two score as those strides do."""
    means, sds = [], []
    for angle in scores.ANGLES:
        series = result.curve(angle.key, side)
        if series is None or not _is_whole_cycle(series):
            return None
        spread = np.zeros_like(series.y) if series.spread is None else np.nan_to_num(series.spread)
        means.append(scores.resampled(series.y))
        sds.append(scores.resampled(spread))
    return np.array([np.add(means, sds), np.subtract(means, sds)])


def _scores_against_the_others(people: Array, person: int, like: scores.Controls) -> Array:
    """A row for each leg: the GDI, the GPS and the nine GVS. Against themselves, people would score too well."""
    others = scores.controls_from(like.name, np.delete(people, person, axis=0), like.body_model, like.treadmill, None)
    gvs = scores.variable_scores(people[person], np.array(others.mean))
    by_stride = np.column_stack([scores.deviation_index(people[person], others), scores.profile_score(gvs), gvs])
    return np.asarray(by_stride.reshape(len(FEET), -1, by_stride.shape[1]).mean(axis=1))

"""A two-belt treadmill without markers or events: which belt is which foot's, and where a foot crossed over."""

from collections.abc import Sequence

import numpy as np
import scipy

from gaitlab.events.plate_hits import Hit
from gaitlab.model import FEET, Array, Side

# The limits here are our choice.
FEWEST_HITS = 4  # on one plate, before it can be a belt and have a usual stance
LEAST_SHEAR_SHARE = 0.01  # of the load
_LEAST_LOADED_SHARE = 0.4  # of the time; a belt carries every stance of its foot, a floor plate few
_LEAST_AGREEING_SHARE = 0.8  # of a belt's hits must be pushed the same way

# A hit's duration against the usual stance.
LONGEST_SHARE_OF_USUAL = 1.2
LONGEST_SHARE_WITH_TAIL = 1.1
SHORTEST_SHARE_OF_USUAL = 0.6
_USUAL_PERCENTILE = 30  # low, because some people cross over on every other step
_NEIGHBOURS = 9  # hits; the usual stance follows a change of speed
_NEARLY_LONGEST_SHARE = 0.8  # of the longest overlap: either of two such stances may be the one that crossed
_LIGHT_SHARE = 0.15  # of a hit's peak
_LONGEST_LIGHT_SHARE = 0.15  # of a hit's duration


def belt_sides(hits: Sequence[Hit]) -> dict[int, Side]:
    """The side of each of two plates that are stepped on in turn, by plate number; empty if the forces do not show it.

    The ground brakes a foot and then drives it on, which gives the way forward, and pushes it towards the other
    foot. Unlike the centre of pressure, this needs no knowledge of where the plates lie.
    """
    belts = [own for own in _by_plate(hits) if len(own) >= FEWEST_HITS]
    if len(belts) != 2:
        return {}
    for own in belts:
        loaded_s = sum(hit.duration_s for hit in own)
        if loaded_s < _LEAST_LOADED_SHARE * (own[-1].end_s - own[0].start_s):
            return {}
    sides = {}
    for own in belts:
        pushes = np.array([_push_to_the_left(hit) for hit in own])
        if np.mean(pushes < -LEAST_SHEAR_SHARE) > _LEAST_AGREEING_SHARE:
            sides[Side.LEFT] = own[0].plate.number
        elif np.mean(pushes > LEAST_SHEAR_SHARE) > _LEAST_AGREEING_SHARE:
            sides[Side.RIGHT] = own[0].plate.number
    if len(sides) != len(FEET):
        return {}
    return {sides[side]: side for side in FEET}


def crossovers(hits: Sequence[Hit]) -> tuple[set[Hit], set[Hit]]:
    """The hits that last too long for one foot, and those of the foot that was then partly on the wrong belt."""
    shared: set[Hit] = set()
    partial: set[Hit] = set()
    for own in _by_plate(hits):
        whole = [hit for hit in own if not hit.cut_start and not hit.cut_end]
        if len(whole) < FEWEST_HITS:
            continue
        others = [hit for hit in hits if hit.plate.number != own[0].plate.number]
        for hit, usual_s in zip(own, _usual_s(own, whole), strict=True):
            share = hit.duration_s / usual_s
            if share > LONGEST_SHARE_OF_USUAL or (share > LONGEST_SHARE_WITH_TAIL and _has_tail(hit)):
                shared.add(hit)
                partial.update(_most_overlapping(hit, others))
            elif share < SHORTEST_SHARE_OF_USUAL and not hit.cut_start and not hit.cut_end:
                partial.add(hit)
    return shared, partial


def _most_overlapping(hit: Hit, others: Sequence[Hit]) -> list[Hit]:
    overlaps_s = {other: other.overlap_s(hit.start_s, hit.end_s) for other in others}
    longest_s = max(overlaps_s.values(), default=0.0)
    return [other for other in others if overlaps_s[other] > _NEARLY_LONGEST_SHARE * longest_s]


def _usual_s(hits: Sequence[Hit], whole: Sequence[Hit]) -> Array:
    """A stance's duration around each hit."""
    durations_s = [hit.duration_s for hit in whole]
    neighbours = min(_NEIGHBOURS, len(whole))
    usual_s = scipy.ndimage.percentile_filter(durations_s, _USUAL_PERCENTILE, size=neighbours, mode="mirror")
    # A run of partial hits must not make the whole ones beside it look too long.
    shortest_s = np.percentile(durations_s, _USUAL_PERCENTILE) / LONGEST_SHARE_OF_USUAL
    usual_s = np.maximum(usual_s, shortest_s)
    return np.interp([hit.start_s for hit in hits], [hit.start_s for hit in whole], usual_s)


def _has_tail(hit: Hit) -> bool:
    """Whether the load is light for longer than a foot takes to land and to leave."""
    is_light = hit.load_n < _LIGHT_SHARE * np.nanmax(hit.load_n)
    return bool(is_light.mean() > _LONGEST_LIGHT_SHARE)


def _by_plate(hits: Sequence[Hit]) -> list[list[Hit]]:
    plates: dict[int, list[Hit]] = {}
    for hit in hits:
        plates.setdefault(hit.plate.number, []).append(hit)
    return list(plates.values())


def _push_to_the_left(hit: Hit) -> float:
    """The mean sideways force in mid-stance as a share of the load; NaN without shear forces."""
    force = hit.plate.force[hit.samples]
    fifth = len(force) // 5
    if fifth == 0:
        return np.nan
    braking = force[: 2 * fifth, :2].mean(axis=0)
    driving = force[-2 * fifth :, :2].mean(axis=0)
    forward = driving - braking
    leftward = np.array([-forward[1], forward[0]])
    mid_stance = force[fifth:-fifth].mean(axis=0)
    scale = float(np.linalg.norm(leftward) * mid_stance[2])
    return float(leftward @ mid_stance[:2]) / scale if scale > 0 else np.nan

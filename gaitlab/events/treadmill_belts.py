"""A two-belt treadmill without markers or events: which belt is which foot's, and where a foot crossed over."""

from collections.abc import Sequence

import numpy as np
import scipy

from gaitlab.events.plate_hits import Hit
from gaitlab.model import Array, Side

FEWEST_HITS = 4
LONGEST_SHARE_OF_USUAL = 1.2
LONGEST_SHARE_WITH_TAIL = 1.1
SHORTEST_SHARE_OF_USUAL = 0.6
LEAST_SHEAR_SHARE = 0.01
_NEIGHBOURS = 9


def belt_sides(hits: Sequence[Hit]) -> dict[int, Side]:
    """The side of each of two plates that are stepped on in turn, by plate number; empty if the forces do not show it.

    The ground brakes a foot and then drives it on, which gives the way forward, and pushes it towards the other
    foot. Unlike the centre of pressure, this needs no knowledge of where the plates lie.
    """
    belts = [own for own in _by_plate(hits) if len(own) >= FEWEST_HITS]
    if len(belts) != 2:
        return {}
    for own in belts:
        if sum(hit.duration_s for hit in own) < 0.4 * (own[-1].end_s - own[0].start_s):
            return {}
    first, second = (np.array([_push_to_the_left(hit) for hit in own]) for own in belts)
    for left, right, belt in ((first, second, 0), (second, first, 1)):
        if np.mean(left < -LEAST_SHEAR_SHARE) > 0.8 and np.mean(right > LEAST_SHEAR_SHARE) > 0.8:
            return {belts[belt][0].plate.number: Side.LEFT, belts[1 - belt][0].plate.number: Side.RIGHT}
    return {}


def crossovers(hits: Sequence[Hit]) -> tuple[set[Hit], set[Hit]]:
    """The hits that last too long for one foot, and those of the foot that was then partly on the wrong belt."""
    shared: set[Hit] = set()
    partial: set[Hit] = set()
    belts = _by_plate(hits)
    for own in belts:
        whole = [hit for hit in own if not hit.cut_start and not hit.cut_end]
        if len(whole) < FEWEST_HITS:
            continue
        others = [hit for belt in belts if belt is not own for hit in belt]
        starts_s, ends_s = np.array([(hit.start_s, hit.end_s) for hit in others]).reshape(-1, 2).T
        for hit, usual_s in zip(own, _usual_s(own, whole), strict=True):
            share = hit.duration_s / usual_s
            if share > LONGEST_SHARE_OF_USUAL or (share > LONGEST_SHARE_WITH_TAIL and _has_tail(hit)):
                shared.add(hit)
                overlaps_s = np.minimum(ends_s, hit.end_s) - np.maximum(starts_s, hit.start_s)
                partial.update(others[at] for at in np.flatnonzero(overlaps_s > 0.8 * overlaps_s.max(initial=0.0)))
            elif share < SHORTEST_SHARE_OF_USUAL and not hit.cut_start and not hit.cut_end:
                partial.add(hit)
    return shared, partial


def _usual_s(hits: Sequence[Hit], whole: Sequence[Hit]) -> Array:
    """A stance's duration around each hit. A low percentile, because some people cross over on every other step."""
    durations_s = [hit.duration_s for hit in whole]
    usual_s = scipy.ndimage.percentile_filter(durations_s, 30, size=min(_NEIGHBOURS, len(whole)), mode="mirror")
    usual_s = np.maximum(usual_s, np.percentile(durations_s, 30) / LONGEST_SHARE_OF_USUAL)
    return np.interp([hit.start_s for hit in hits], [hit.start_s for hit in whole], usual_s)


def _has_tail(hit: Hit) -> bool:
    """Whether the load is light for longer than a foot takes to land and to leave."""
    return bool(np.mean(hit.load_n < 0.15 * np.nanmax(hit.load_n)) > 0.15)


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
    forward = force[-2 * fifth :, :2].mean(axis=0) - force[: 2 * fifth, :2].mean(axis=0)
    middle = force[fifth:-fifth].mean(axis=0)
    scale = float(np.hypot(*forward) * middle[2])
    return float(forward[0] * middle[1] - forward[1] * middle[0]) / scale if scale > 0 else np.nan

"""A stick, a crutch or a frame's wheel that is on the plate before the foot or after it."""

import numpy as np

from gaitlab.events.foot_paths import Foot
from gaitlab.events.plate_hits import CONTACT_N, Hit
from gaitlab.model import Array

# All of these are our choice, wide of the public recordings' clean hits.
_END_S = 0.03  # of the hit: a load that the foot joins sooner leaves its timing good enough
_BESIDE_M = 0.085  # from both the markers' line and the line that the foot's own load follows
_BEHIND_M = 0.1  # behind the rear marker
_AHEAD_M = 0.17  # ahead of the front marker, which may sit on the middle of the foot
_ONE_MARKER_M = 0.22  # from a foot that has only one
_SAME_PLACE_M = 0.15  # with the firm load further from the foot, the plate's place is wrong and says nothing
_NOISE_SDS = 2.0
_FLAT_AT = 0.35  # of the hit


def ends_are_underfoot(hit: Hit, foot: Foot) -> bool | None:
    """Whether the hit's first and last load lie under the foot's print. None if the centre of pressure cannot tell.

    Each end's centre of pressure is a mean weighted by the load, so that a light load's noise does not decide.
    """
    flat_s = np.array([hit.start_s + _FLAT_AT * hit.duration_s])
    carried = foot.at(foot.belt_travel, flat_s)
    rear, front = ((foot.at(path, flat_s) - carried)[0, :2] for path in (foot.rear, foot.front))
    times_s = hit.excerpt.times_s
    centres = hit.excerpt.centre_of_pressure() - foot.at(foot.belt_travel, times_s)[:, :2]
    load_n = hit.load_n
    usual = _weighted_mean(centres, load_n)
    if not np.linalg.norm(usual - (rear + front) / 2) < _SAME_PLACE_M:
        return None
    ends = []
    if not hit.cut_start:
        ends.append(times_s < hit.start_s + _END_S)
    if not hit.cut_end:
        ends.append(times_s > hit.end_s - _END_S)
    noise_nm = _moment_noise_nm(hit)
    for end in ends:
        if not end.any():
            continue
        outside_m = _outside_m(_weighted_mean(centres[end], load_n[end]), usual, rear, front)
        if outside_m > _NOISE_SDS * noise_nm / max(float(np.nanmean(load_n[end])), CONTACT_N):
            return False
    return True


def _weighted_mean(centres: Array, load_n: Array) -> Array:
    known = np.isfinite(centres).all(axis=1) & (load_n > 0)
    return np.average(centres[known], axis=0, weights=load_n[known]) if known.any() else np.full(2, np.nan)


def _outside_m(centre: Array, usual: Array, rear: Array, front: Array) -> float:
    """How far a centre of pressure lies outside what the foot can give; negative inside."""
    length_m = float(np.linalg.norm(front - rear))
    if length_m == 0:
        return float(np.linalg.norm(centre - usual)) - _ONE_MARKER_M
    along = (front - rear) / length_m
    across = np.array([-along[1], along[0]])
    beside_m = min(abs((centre - usual) @ across), abs((centre - rear) @ across)) - _BESIDE_M
    behind_m = (rear - centre) @ along - _BEHIND_M
    ahead_m = (centre - front) @ along - _AHEAD_M
    return float(max(beside_m, behind_m, ahead_m))


def _moment_noise_nm(hit: Hit) -> float:
    """The size of the moments about the plate's middle while it is empty, just before and after the hit."""
    plate = hit.plate
    if plate.moment is None:
        return 0.0
    reach = hit.samples.stop - hit.samples.start
    near = slice(max(hit.samples.start - reach, 0), hit.samples.stop + reach)
    sizes_nm = np.linalg.norm(plate.moment[near, :2], axis=1)[plate.force[near, 2] < CONTACT_N]
    sizes_nm = sizes_nm[np.isfinite(sizes_nm)]
    return float(np.median(sizes_nm)) if len(sizes_nm) else 0.0

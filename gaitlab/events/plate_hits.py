"""The stretches of time in which a force plate is loaded, and where on it the load lies."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from gaitlab.dsp.filters import moving_mean, runs
from gaitlab.dsp.resampling import bridge_gaps
from gaitlab.model import Array, ForcePlate

# The limits here are our choice.
CONTACT_N = 20.0
LIGHTEST_HIT_N = 50.0  # at its peak
SHORTEST_HIT_S = 0.06
_NOISE_SDS = 3.0  # of the empty plate
_SD_PER_MEDIAN_DEVIATION = 1.48  # in a normal distribution
_SMOOTHING_S = 0.02  # takes out a treadmill's vibration, and blurs a hit's end by half of this
_LONGEST_DROPOUT_S = 0.02
_FIRM_SHARE = 0.5  # of a hit's peak: the part in which the whole foot bears the load


@dataclass(frozen=True, eq=False)
class Hit:
    """``cut_start`` and ``cut_end`` mean that the recording, or a gap in it, hides that end."""

    plate: ForcePlate
    samples: slice
    start_s: float
    end_s: float
    cut_start: bool
    cut_end: bool

    @property
    def duration_s(self) -> float:
        return self.end_s - self.start_s

    @property
    def load_n(self) -> Array:
        return self.plate.force[self.samples, 2]

    @cached_property
    def excerpt(self) -> ForcePlate:
        """The plate during this hit alone, which spares a long recording the work on all the rest."""
        plate, samples = self.plate, self.samples
        return replace(
            plate,
            force=plate.force[samples],
            moment=None if plate.moment is None else plate.moment[samples],
            cop=None if plate.cop is None else plate.cop[samples],
            start_s=plate.start_s + samples.start / plate.rate_hz,
        )

    def overlap_s(self, start_s: float, end_s: float) -> float:
        return max(min(self.end_s, end_s) - max(self.start_s, start_s), 0.0)

    def pressure_path(self) -> tuple[Array, Array]:
        """The times and the (n, 2) centre of pressure while the load is high; both empty if the plate gives none."""
        is_firm = self.load_n > _FIRM_SHARE * np.nanmax(self.load_n)
        path = self.excerpt.centre_of_pressure()
        known = is_firm & np.isfinite(path).all(axis=1)
        return self.excerpt.times_s[known], path[known]


def find_hits(plate: ForcePlate) -> list[Hit]:
    """A hit runs from 20 N to 20 N, or from just above the noise on a plate that is noisier than that."""
    load = bridge_gaps(plate.force[:, 2], round(_LONGEST_DROPOUT_S * plate.rate_hz))
    known = np.isfinite(load)
    if not known.any():
        return []
    load = np.where(known, load, 0.0)
    odd_width = 2 * round(_SMOOTHING_S * plate.rate_hz / 2) + 1
    smooth = moving_mean(load, odd_width)
    empty = known & (smooth < CONTACT_N)
    level_n = _level_above_noise_n(load[empty])
    smooth_level_n = _level_above_noise_n(smooth[empty])

    hits = []
    for first, last in runs(known & (smooth > smooth_level_n)):
        too_short = last - first < SHORTEST_HIT_S * plate.rate_hz
        too_light = smooth[first:last].max() < max(LIGHTEST_HIT_N, 2 * level_n)
        if too_short or too_light:
            continue
        # Smoothing finds the hit but blurs its ends, which are taken from the signal itself.
        above = first + np.flatnonzero((load[first:last] > level_n) & (smooth[first:last] > level_n))
        if not len(above):
            continue
        start, stop = int(above[0]), int(above[-1]) + 1
        # A foot unloads slowly, so a noisy plate's higher level would end each stance early, and on that side only.
        ending, end_level_n = load, level_n
        if level_n > CONTACT_N:
            ending, end_level_n, stop = smooth, smooth_level_n, int(last)

        cut_start = start == 0 or not known[start - 1]
        cut_end = stop == len(load) or not known[stop]
        lead = 0.0 if cut_start else _share_above(load[start], load[start - 1], level_n)
        lag = 0.0 if cut_end else _share_above(ending[stop - 1], ending[stop], end_level_n)
        start_s = float(plate.start_s + (start - lead) / plate.rate_hz)
        end_s = float(plate.start_s + (stop - 1 + lag) / plate.rate_hz)
        hits.append(Hit(plate, slice(start, stop), start_s, end_s, cut_start, cut_end))
    return hits


def margin_m(plate: ForcePlate, points: Array) -> Array:
    """How far inside the plate's edge each (n, 2) point is; negative outside. NaN if the plate's place is unknown."""
    if plate.corners is None:
        return np.full(len(points), np.nan)
    corners = plate.corners[:, :2]
    edges = np.roll(corners, -1, axis=0) - corners
    inward = edges[:, ::-1] * [-1, 1] / np.linalg.norm(edges, axis=1, keepdims=True)
    inward *= np.sign(np.sum(inward * (corners.mean(axis=0) - corners), axis=1, keepdims=True))
    return np.min(points @ inward.T - np.sum(corners * inward, axis=1), axis=1)


def _level_above_noise_n(empty_n: Array) -> float:
    """The load that counts as contact, given what the plate reads with nobody on it."""
    if not len(empty_n):
        return CONTACT_N
    median_deviation_n = float(np.median(np.abs(empty_n - np.median(empty_n))))
    return max(CONTACT_N, _NOISE_SDS * _SD_PER_MEDIAN_DEVIATION * median_deviation_n)


def _share_above(inside: float, outside: float, level: float) -> float:
    """The part of the interval between two samples in which the load is above the level."""
    return float((inside - level) / (inside - outside)) if outside < level else 0.0

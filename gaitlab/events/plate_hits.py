"""The stretches of time in which a force plate is loaded, and where on it the load lies."""

from dataclasses import dataclass

import numpy as np

from gaitlab.balance.centre_of_pressure import moving_mean
from gaitlab.dsp.filters import runs
from gaitlab.dsp.resampling import bridge_gaps
from gaitlab.model import Array, ForcePlate

CONTACT_N = 20.0
LIGHTEST_HIT_N = 50.0
SHORTEST_HIT_S = 0.06
_SMOOTHING_S = 0.02
_LONGEST_DROPOUT_S = 0.02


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

    def overlap_s(self, start_s: float, end_s: float) -> float:
        return max(min(self.end_s, end_s) - max(self.start_s, start_s), 0.0)

    def pressure_path(self) -> tuple[Array, Array]:
        """The times and the (n, 2) centre of pressure while the load is high; both empty if the plate gives none."""
        plate, load = self.plate, self.load_n
        firm = self.samples.start + np.flatnonzero(load > 0.5 * np.nanmax(load))
        if plate.cop is not None:
            path = plate.cop[firm]
        elif plate.moment is not None:
            path = plate.moment[firm][:, [1, 0]] * [-1, 1] / plate.force[firm, 2:]
            path += 0 if plate.centre is None else plate.centre[:2]
        else:
            path = np.full((len(firm), 2), np.nan)
        known = np.isfinite(path).all(axis=1)
        return plate.start_s + firm[known] / plate.rate_hz, path[known]


def find_hits(plate: ForcePlate) -> list[Hit]:
    """A hit runs from 20 N to 20 N, or from just above the noise on a plate that is noisier than that."""
    load = bridge_gaps(plate.force[:, 2], round(_LONGEST_DROPOUT_S * plate.rate_hz))
    known = np.isfinite(load)
    if known.sum() < 3:
        return []
    load = np.where(known, load, 0.0)
    smooth = moving_mean(load, 2 * round(_SMOOTHING_S * plate.rate_hz / 2) + 1)
    empty = load[known & (smooth < CONTACT_N)]
    noise_n = 1.48 * float(np.median(np.abs(empty - np.median(empty)))) if len(empty) else 0.0
    level = max(CONTACT_N, 3 * noise_n)
    hits = []
    for first, last in runs(known & (smooth > level)):
        if last - first < SHORTEST_HIT_S * plate.rate_hz or smooth[first:last].max() < max(LIGHTEST_HIT_N, 2 * level):
            continue
        # Smoothing finds the hit but blurs its ends, which are taken from the signal itself.
        above = first + np.flatnonzero(load[first:last] > level)
        if not len(above):
            continue
        start, stop = int(above[0]), int(above[-1]) + 1
        cut_start, cut_end = start == 0 or not known[start - 1], stop == len(load) or not known[stop]
        start_at = start if cut_start else start - _share_above(load[start], load[start - 1], level)
        end_at = stop - 1 if cut_end else stop - 1 + _share_above(load[stop - 1], load[stop], level)
        start_s, end_s = (float(plate.start_s + at / plate.rate_hz) for at in (start_at, end_at))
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


def _share_above(inside: float, outside: float, level: float) -> float:
    """The part of the interval between two samples in which the load is above the level."""
    return float((inside - level) / (inside - outside)) if outside < level else 0.0

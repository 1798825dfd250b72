"""Each foot's path from its markers, and the motion of the ground under it: a floor's or a treadmill belt's."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import scipy

from gaitlab.dsp.filters import lowpass, runs
from gaitlab.dsp.resampling import bridge_gaps
from gaitlab.model import FEET, Array, Channel, Role, Side, Trial

LOWPASS_HZ = 12.0
LONGEST_BRIDGED_GAP_S = 0.06
SLOWEST_BELT_M_S = 0.06
LONGEST_FOOT_M = 0.45
FEWEST_FRAMES = 5
_FLAT_S = 0.1  # a foot lies flat for at least this long in a stance
_STANCE_WITHIN_S = 1.2  # and does so at least once in any stretch of this length


@dataclass(frozen=True, eq=False)
class Foot:
    """``rear`` and ``front`` are smoothed (n, 3) paths in m, and ``belt`` is the ground's (n, 3) velocity in m/s.

    The sites say which markers they are. With one marker or a cluster, both paths are the same.
    """

    side: Side
    rate_hz: float
    times_s: Array
    rear: Array
    front: Array
    rear_site: str
    front_site: str
    belt: Array

    @cached_property
    def belt_travel(self) -> Array:
        """How far the belt has moved since the start."""
        return np.cumsum(self.belt, axis=0) / self.rate_hz

    def velocity(self, path: Array) -> Array:
        """The horizontal velocity of a path over the ground."""
        return (np.gradient(path, axis=0) * self.rate_hz - self.belt)[:, :2]

    def at(self, path: Array, times_s: Array) -> Array:
        """A path at any times; an event on the last frame may lie just past its sample."""
        last = len(path) - 1
        position = (times_s - self.times_s[0]) * self.rate_hz
        inside = (position > -1e-6) & (position <= last + 1)
        position = np.clip(np.where(inside, position, 0), 0, last)
        before, after = np.floor(position + 1e-6).astype(int), np.ceil(position - 1e-6).astype(int)
        values = path[before] + (position - before)[:, None] * (path[after] - path[before])
        return np.where(inside[:, None], values, np.nan)


def find_feet(trial: Trial) -> dict[Side, Foot]:
    """The feet that have markers."""
    feet = {side: foot for side in FEET if (foot := _foot(trial, side))}
    belts = {side: _flat_foot_velocity(foot) for side, foot in feet.items()}
    carried = {side: belt for side, belt in belts.items() if _is_carried(feet[side], belt)}
    if not carried:
        return feet
    # Each foot keeps its own belt, since a split treadmill may run them at two speeds.
    return {side: replace(foot, belt=carried.get(side, next(iter(carried.values())))) for side, foot in feet.items()}


def _foot(trial: Trial, side: Side) -> Foot | None:
    markers = {
        site: found
        for site in ("heel", "ankle", "foot", "toe")
        if (found := [each for each in trial.find(Role.MARKER, side, site) if _frames_seen(each) >= FEWEST_FRAMES])
    }
    if not markers:
        return None
    # A heel marker that was taken off after the standing trial, or is mostly hidden, gives way to the ankle.
    seen = {site: max(map(_frames_seen, found)) for site, found in markers.items()}
    usable = [site for site in markers if seen[site] >= 0.5 * max(seen.values())]
    rear_site = usable[0]
    front_site = next((site for site in ("toe", "foot") if site in usable), rear_site)
    clock = markers[rear_site][0]
    rear, front = (_middle(markers[site]) for site in (rear_site, front_site))
    if rear_site != front_site:
        rear, front = _rigid(rear, front)
    longest = round(LONGEST_BRIDGED_GAP_S * clock.rate_hz)
    rear, front = (lowpass(bridge_gaps(path, longest), clock.rate_hz, LOWPASS_HZ) for path in (rear, front))
    if min(np.isfinite(path[:, 0]).sum() for path in (rear, front)) < FEWEST_FRAMES:
        return None
    return Foot(side, clock.rate_hz, clock.times_s, rear, front, rear_site, front_site, np.zeros_like(rear))


def _frames_seen(marker: Channel) -> int:
    return int(np.isfinite(marker.data[:, 0]).sum()) if marker.data.ndim == 2 else 0


def _middle(markers: list[Channel]) -> Array:
    """The mean of a cluster's markers, without those that are hidden more than the best."""
    most = max(map(_frames_seen, markers))
    return np.mean([marker.data for marker in markers if _frames_seen(marker) >= 0.9 * most], axis=0)


def _rigid(rear: Array, front: Array) -> tuple[Array, Array]:
    """Both paths, hidden wherever they are not the foot's length apart: one of the markers is then mislabelled."""
    lengths = np.linalg.norm(front - rear, axis=1, keepdims=True)
    if not np.isfinite(lengths).any():
        return rear, front
    usual = np.nanmedian(lengths)
    wrong = (np.abs(lengths - usual) > max(0.25 * usual, 0.04)) | (usual > LONGEST_FOOT_M)
    return np.where(wrong, np.nan, rear), np.where(wrong, np.nan, front)


def _flat_foot_velocity(foot: Foot) -> Array:
    """The foot's velocity whenever it lies flat, interpolated in between, so a belt may change speed.

    Flat is when it neither turns nor accelerates, which holds on a moving belt as on a floor.
    """
    rear, front = (np.gradient(path, axis=0) * foot.rate_hz for path in (foot.rear, foot.front))
    unrest = np.linalg.norm(rear - front, axis=1) + 0.05 * foot.rate_hz * np.linalg.norm(
        np.gradient(front, axis=0), axis=1
    )
    width = max(round(_FLAT_S * foot.rate_hz), 1)
    unrest = scipy.ndimage.uniform_filter1d(np.nan_to_num(unrest, nan=10.0), width, mode="nearest")
    calmest = scipy.ndimage.minimum_filter1d(unrest, max(round(_STANCE_WITHIN_S * foot.rate_hz), 1), mode="nearest")
    seen = (unrest < 0.5) & np.isfinite(front[:, 0])
    rests = [(a, b) for a, b in runs(seen & (unrest <= 1.5 * calmest)) if np.any(unrest[a:b] <= calmest[a:b])]
    if not rests:
        return np.zeros_like(front)
    smooth = scipy.ndimage.uniform_filter1d(np.nan_to_num(front), width, axis=0, mode="nearest")
    velocities = np.array([smooth[start:stop].mean(axis=0) for start, stop in rests])
    velocities = scipy.ndimage.median_filter(velocities, size=(3, 1), mode="mirror")
    middles = np.mean(rests, axis=1)
    return np.column_stack([np.interp(np.arange(len(front)), middles, column) for column in velocities.T])


def _is_carried(foot: Foot, belt: Array) -> bool:
    """Whether the flat foot moves, and much further in all than the foot ever gets in the room."""
    speed = np.linalg.norm(belt[:, :2], axis=1)
    travel_m = np.linalg.norm(belt[:, :2].sum(axis=0)) / foot.rate_hz
    reach_m = np.linalg.norm(np.nanmax(foot.front[:, :2], axis=0) - np.nanmin(foot.front[:, :2], axis=0))
    return bool(speed.max() > SLOWEST_BELT_M_S and travel_m > max(1.2 * reach_m, 0.3))

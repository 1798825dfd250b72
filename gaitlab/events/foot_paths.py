"""Each foot's path from its markers, and the motion of the ground under it: a floor's or a treadmill belt's."""

from dataclasses import dataclass, replace
from functools import cached_property
from weakref import WeakKeyDictionary, ref

import numpy as np

from gaitlab.dsp.filters import lowpass, moving_mean, runs
from gaitlab.dsp.resampling import bridge_gaps
from gaitlab.dsp.running import running_median, running_minimum
from gaitlab.model import FEET, Array, Channel, Role, Side, Trial
from gaitlab.model.arrays import freeze_fields

# The limits here are our choice.
LOWPASS_HZ = 12.0
LONGEST_BRIDGED_GAP_S = 0.06  # a longer one could hide the shape of a landing
SLOWEST_BELT_M_S = 0.06
LONGEST_FOOT_M = 0.45  # markers further apart are not on one foot
FEWEST_FRAMES = 5
_SITES = ("heel", "ankle", "foot", "toe")  # from the rear to the front
_ON_A_FRAME = 1e-6  # of a frame: rounding must not bring in a neighbour that may be hidden

# Shares of the frames in which the best marker is seen.
_USABLE_SITE_SHARE = 0.5
_USABLE_IN_CLUSTER_SHARE = 0.9
# A foot bends at push-off, and its markers' distance may change by the larger of these.
_BENDING_SHARE = 0.25
_BENDING_M = 0.04

_FLAT_S = 0.1  # how long a foot must lie flat
_STANCE_WITHIN_S = 1.2  # a flat foot is looked for in each stretch of this length
_ACCELERATION_WEIGHT_S = 0.05  # turns an acceleration into the speed that it gives in half of _FLAT_S
_MOST_UNREST_M_S = 0.5  # a foot with more is in swing
_HIDDEN_UNREST_M_S = 10.0  # far above any rest
_NEARLY_CALMEST = 1.5  # times the least unrest nearby

# A belt carries a foot further than the foot gets in the room, and further than a drifting marker would.
_LEAST_TRAVEL_PER_REACH = 1.2
_LEAST_TRAVEL_M = 0.3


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

    def __post_init__(self) -> None:
        freeze_fields(self, "times_s", "rear", "front", "belt")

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
        inside = (position > -_ON_A_FRAME) & (position <= last + 1)
        position = np.clip(np.where(inside, position, 0), 0, last)
        before = np.floor(position + _ON_A_FRAME).astype(int)
        after = np.ceil(position - _ON_A_FRAME).astype(int)
        values = path[before] + (position - before)[:, None] * (path[after] - path[before])
        return np.where(inside[:, None], values, np.nan)


# Every step from the task to the last analysis asks, each with its own copy of the trial but the same channels.
# The first foot marker is the key, so the paths are forgotten with the recording.
_found: WeakKeyDictionary[Channel, tuple[list[ref[Channel]], dict[Side, Foot]]] = WeakKeyDictionary()


def find_feet(trial: Trial) -> dict[Side, Foot]:
    """The feet that have markers."""
    markers = [marker for marker in trial.find(Role.MARKER) if marker.site in _SITES]
    if not markers:
        return {}
    references = [ref(marker) for marker in markers]
    found_from, feet = _found.get(markers[0], ([], {}))
    if found_from != references:
        feet = _feet(trial)
        _found[markers[0]] = references, feet
    return dict(feet)


def _feet(trial: Trial) -> dict[Side, Foot]:
    feet, belts = {}, {}
    for side in FEET:
        foot = _foot(trial, side)
        if foot is None:
            continue
        feet[side] = foot
        belt = _flat_foot_velocity(foot)
        if _is_carried(foot, belt):
            belts[side] = belt
    if not belts:
        return feet
    # Each foot keeps its own belt, since a split treadmill may run them at two speeds.
    return {side: replace(foot, belt=belts[side if side in belts else side.other]) for side, foot in feet.items()}


def _foot(trial: Trial, side: Side) -> Foot | None:
    markers = {}
    for site in _SITES:
        found = [marker for marker in trial.find(Role.MARKER, side, site) if _frames_seen(marker) >= FEWEST_FRAMES]
        if found:
            markers[site] = found
    if not markers:
        return None
    # A heel marker that was taken off after the standing trial, or is mostly hidden, gives way to the ankle.
    seen = {site: max(map(_frames_seen, found)) for site, found in markers.items()}
    usable = [site for site in markers if seen[site] >= _USABLE_SITE_SHARE * max(seen.values())]
    rear_site = usable[0]
    front_site = next((site for site in ("toe", "foot") if site in usable), rear_site)
    clock = markers[rear_site][0]
    rear, front = _middle(markers[rear_site]), _middle(markers[front_site])
    if rear_site != front_site:
        rear, front = _rigid(rear, front)
    rear, front = _smoothed(rear, clock.rate_hz), _smoothed(front, clock.rate_hz)
    if min(np.isfinite(path[:, 0]).sum() for path in (rear, front)) < FEWEST_FRAMES:
        return None
    return Foot(side, clock.rate_hz, clock.times_s, rear, front, rear_site, front_site, np.zeros_like(rear))


def _smoothed(path: Array, rate_hz: float) -> Array:
    bridged = bridge_gaps(path, round(LONGEST_BRIDGED_GAP_S * rate_hz))
    return lowpass(bridged, rate_hz, LOWPASS_HZ)


def _frames_seen(marker: Channel) -> int:
    return int(np.isfinite(marker.data[:, 0]).sum()) if marker.data.ndim == 2 else 0


def _middle(markers: list[Channel]) -> Array:
    """The mean of a cluster's markers, without those that are hidden more than the best."""
    most = max(map(_frames_seen, markers))
    paths = [marker.data for marker in markers if _frames_seen(marker) >= _USABLE_IN_CLUSTER_SHARE * most]
    return np.mean(paths, axis=0)


def _rigid(rear: Array, front: Array) -> tuple[Array, Array]:
    """Both paths, hidden wherever they are not the foot's length apart: one of the markers is then mislabelled."""
    lengths = np.linalg.norm(front - rear, axis=1, keepdims=True)
    if not np.isfinite(lengths).any():
        return rear, front
    usual = np.nanmedian(lengths)
    wrong = (np.abs(lengths - usual) > max(_BENDING_SHARE * usual, _BENDING_M)) | (usual > LONGEST_FOOT_M)
    return np.where(wrong, np.nan, rear), np.where(wrong, np.nan, front)


def _flat_foot_velocity(foot: Foot) -> Array:
    """The foot's velocity whenever it lies flat, interpolated in between, so a belt may change speed."""
    velocity = np.gradient(foot.front, axis=0) * foot.rate_hz
    rests = _rests(foot, velocity)
    if not rests:
        return np.zeros_like(velocity)
    smooth = moving_mean(np.nan_to_num(velocity), _FLAT_S * foot.rate_hz)
    at_rest = np.array([smooth[start:stop].mean(axis=0) for start, stop in rests])
    # The median of each three stances takes out a calm moment in a swing that passed for one.
    at_rest = running_median(at_rest, 3)
    frames, middles = np.arange(len(velocity)), np.mean(rests, axis=1)
    return np.column_stack([np.interp(frames, middles, along_axis) for along_axis in at_rest.T])


def _rests(foot: Foot, front_velocity: Array) -> list[tuple[int, int]]:
    """The (start, stop) frames in which the foot neither turns nor accelerates: flat, on a belt as on a floor."""
    rear_velocity = np.gradient(foot.rear, axis=0) * foot.rate_hz
    turning_m_s = np.linalg.norm(rear_velocity - front_velocity, axis=1)
    acceleration_m_s2 = np.linalg.norm(np.gradient(front_velocity, axis=0), axis=1) * foot.rate_hz
    unrest = np.nan_to_num(turning_m_s + _ACCELERATION_WEIGHT_S * acceleration_m_s2, nan=_HIDDEN_UNREST_M_S)
    unrest = moving_mean(unrest, _FLAT_S * foot.rate_hz)
    nearby = max(round(_STANCE_WITHIN_S * foot.rate_hz), 1)
    calmest = running_minimum(unrest, nearby)
    calm = (unrest < _MOST_UNREST_M_S) & (unrest <= _NEARLY_CALMEST * calmest) & np.isfinite(front_velocity[:, 0])
    is_calmest = unrest <= calmest
    return [(start, stop) for start, stop in runs(calm) if is_calmest[start:stop].any()]


def _is_carried(foot: Foot, belt: Array) -> bool:
    """Whether the flat foot moves, and much further in all than the foot ever gets in the room."""
    speed = np.linalg.norm(belt[:, :2], axis=1)
    travel_m = np.linalg.norm(belt[:, :2].sum(axis=0)) / foot.rate_hz
    reach_m = np.linalg.norm(np.nanmax(foot.front[:, :2], axis=0) - np.nanmin(foot.front[:, :2], axis=0))
    travels_far = travel_m > max(_LEAST_TRAVEL_PER_REACH * reach_m, _LEAST_TRAVEL_M)
    return bool(speed.max() > SLOWEST_BELT_M_S and travels_far)

"""Rough signs of walking, quick to find, for telling it from other tasks. Nothing here is timed finely."""

from collections.abc import Sequence

import numpy as np
import scipy

from gaitlab.balance.centre_of_pressure import LIGHTEST_N, coarse_load, moving_mean
from gaitlab.dsp.filters import runs
from gaitlab.events.foot_load import LOAD_ROLES
from gaitlab.model import FEET, Array, Channel, EventKind, ForcePlate, Role, Side, Trial

_GRID_HZ = 50.0
_FOOT_SITES = ("heel", "ankle", "toe", "foot")


def step_count(trial: Trial) -> int:
    """The most steps that the file's events, the sensors under the feet or a treadmill's plates show."""
    labelled = sum(len(trial.event_times(EventKind.CONTACT, side)) for side in FEET)
    sensors = [c for role in LOAD_ROLES for c in trial.find(role)]
    lifts = [_lifts(load) for side in (*FEET, None) if (load := _load([c for c in sensors if c.side is side]))]
    return max(labelled, sum(lifts), _treadmill_steps(trial.plates))


def feet_alternate(trial: Trial) -> bool:
    """Whether the foot markers take turns to lead, on one level; with one foot, whether it goes a step's length."""
    left, right = (_foot(trial, side) for side in FEET)
    if left is not None and right is not None and left.data.shape == right.data.shape:
        both = np.isfinite(left.data + right.data).all(axis=1)
        if both.sum() > 0.5 * left.rate_hz:
            apart = (left.data - right.data)[both, :2]
            along = apart @ np.linalg.eigh(np.cov(apart.T))[1][:, -1]
            swap = np.ptp(along) > 0.2 and along.min() < -0.03 and along.max() > 0.03
            lower = np.minimum(left.data[both, 2], right.data[both, 2])
            return bool((swap or np.ptp(along) > 0.5) and np.ptp(np.percentile(lower, [5, 95])) < 0.3)
    return any(_extent_m(foot, 2) > 0.4 for foot in (left, right) if foot is not None)


def plate_steps(plates: Sequence[ForcePlate]) -> bool:
    """Whether the plates are walked over: loads that last a stance, and roll or pass from one plate to the next."""
    times_s, loads = _plate_loads(plates)
    stances = []
    for plate, load in enumerate(loads):
        for start, stop in runs(load > max(0.6 * LIGHTEST_N, 0.08 * load.max())):
            if (stop - start) / _GRID_HZ > 4:
                return False
            if load[start:stop].max() > max(1.5 * LIGHTEST_N, 0.5 * np.max(loads)) and stop - start > 0.15 * _GRID_HZ:
                stances.append((start, stop, load[start:stop], plate))
    in_turn = any(a[3] != b[3] and 0.2 * _GRID_HZ < b[0] - a[0] < 2 * _GRID_HZ for a in stances for b in stances)
    whole = [load for start, stop, load, _ in stances if start > 0 and stop < len(times_s)]
    return in_turn or any(len(load) > 0.45 * _GRID_HZ and np.median(load) > 0.62 * load.max() for load in whole)


def marker_travel_m(trial: Trial) -> float:
    """How far nearly all markers stay within; infinite without markers on the feet."""
    if all(_foot(trial, side) is None for side in FEET):
        return np.inf
    return float(np.percentile([_extent_m(marker, 3) for marker in trial.find(Role.MARKER)], 90))


def stands_on_insoles(trial: Trial) -> bool:
    feet = [c.data for c in trial.find(Role.VERTICAL_FORCE) if c.calibrated and not c.site and np.any(c.data > 0)]
    levels = [np.percentile(values[values > 0], [5, 50, 95]) for values in feet]  # some insoles write a dropout as 0
    return bool(levels) and sum(m for _, m, _ in levels) > LIGHTEST_N and all(a > 0.4 * b for a, _, b in levels)


def _load(parts: Sequence[Channel]) -> Channel | None:
    """One foot's sensors of the most telling kind, added up."""
    parts = [part for part in parts if part.data.ndim == 1]
    if not parts:
        return None
    first = parts[0]
    same = [part.data for part in parts if part.role is first.role and len(part.data) == len(first.data)]
    return Channel(first.name, first.role, first.unit, first.rate_hz, np.sum(same, axis=0), calibrated=first.calibrated)


def _lifts(foot: Channel) -> int:
    """How often the foot is unloaded for about as long as a swing lasts."""
    values = foot.data[np.isfinite(foot.data)]
    if len(values) < 3:
        return 0
    smooth = moving_mean(values, 0.05 * foot.rate_hz)
    low, high = np.percentile(smooth, [2, 98])
    if foot.role is Role.VERTICAL_FORCE and foot.calibrated and (low > 0.25 * high or (foot.unit == "N" and high < 50)):
        return 0
    if high - low <= 6 * np.median(np.abs(values - smooth)):
        return 0
    lengths_s = np.diff(runs(smooth < low + 0.25 * (high - low))) / foot.rate_hz
    return int(np.sum((lengths_s > 0.15) & (lengths_s < 1.5)))


def _plate_loads(plates: Sequence[ForcePlate]) -> tuple[Array, list[Array]]:
    end_s = max((plate.start_s + len(plate.force) / plate.rate_hz for plate in plates), default=0.0)
    times_s = np.arange(0, end_s, 1 / _GRID_HZ)
    return times_s, [coarse_load(plate, times_s) for plate in plates if len(plate.force) and len(times_s)]


def _treadmill_steps(plates: Sequence[ForcePlate]) -> int:
    """Steps on plates that carry the person throughout: belts that unload in turn, or one whose load keeps time."""
    times_s, loads = _plate_loads(plates)
    loads = [load for load in loads if load.max() > LIGHTEST_N]  # an empty plate adds only noise
    if not loads or (carried := np.sum(loads, axis=0) > LIGHTEST_N).sum() < 4 * _GRID_HZ:
        return 0
    total = np.sum(loads, axis=0)
    weight = float(np.mean(total[carried]))
    swings = [np.diff(runs((load < 0.1 * weight) & carried)) / _GRID_HZ for load in loads if load.max() > 0.7 * weight]
    lifts = sorted(int(np.sum((lengths_s > 0.15) & (lengths_s < 1.0))) for lengths_s in swings)
    if len(lifts) >= 2 and lifts[-2] >= 3:
        return sum(lifts[-2:])
    peaks = scipy.signal.find_peaks(total, prominence=0.12 * weight, distance=0.3 * _GRID_HZ)[0]
    gaps_s = np.diff(times_s[peaks])
    if len(gaps_s) < 8 or not 0.3 < (usual_s := np.median(gaps_s)) < 1.0 or carried[peaks[0] : peaks[-1]].mean() < 0.98:
        return 0
    regular = int(np.sum(np.abs(gaps_s / usual_s - 1) < 0.25))
    return regular if regular * usual_s > 0.4 * carried.sum() / _GRID_HZ else 0


def _foot(trial: Trial, side: Side) -> Channel | None:
    markers = (marker for site in _FOOT_SITES for marker in trial.find(Role.MARKER, side, site))
    return next((marker for marker in markers if np.isfinite(marker.data[:, 0]).sum() > 0.3 * marker.rate_hz), None)


def _extent_m(marker: Channel, axes: int) -> float:
    seen = marker.data[np.isfinite(marker.data).all(axis=1), :axes]
    return float(np.ptp(seen, axis=0).max()) if len(seen) else 0.0

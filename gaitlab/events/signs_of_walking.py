"""Rough signs of walking, quick to find, for telling it from other tasks. Nothing here is timed finely."""

from collections.abc import Sequence
from itertools import permutations
from typing import NamedTuple

import numpy as np

from gaitlab.balance.centre_of_pressure import LIGHTEST_N, coarse_load
from gaitlab.dsp.filters import moving_mean, runs
from gaitlab.dsp.peaks import prominent_peaks
from gaitlab.events._feet_in_view import feet_in_view, foot_marker, seen_positions
from gaitlab.events.foot_load import LOAD_ROLES
from gaitlab.model import FEET, Array, Channel, EventKind, ForcePlate, Role, Side, Trial
from gaitlab.model._body_facts import MIN_SWING_S

# The limits here are our choice.
_GRID_HZ = 50.0  # enough to count steps

# Markers. One step is enough if it is long; shorter ones need a bout.
_PASSING_STEP_M = 0.2  # the change of lead in a step in which the feet pass each other
_CLEARLY_AHEAD_M = 0.03
_LONG_STEP_M = 0.5
_ONE_FOOT_STEP_M = 0.4
_FEWEST_SHORT_STEPS = 3  # two may be a change of stance
_LEAST_TRAVEL_M = 0.2

# Plates that are walked over.
_TOUCH_SHARE = 0.08  # of the plate's highest load
_TOUCH_N = 0.6 * LIGHTEST_N
_WHOLE_FOOT_SHARE = 0.5  # of the highest load on any plate: less is a foot that grazed it
_WHOLE_FOOT_N = 1.5 * LIGHTEST_N
_STANCE_S = (0.15, 4.0)
_STEP_S = (0.2, 2.0)  # from landing on one plate to landing on the next
_SHORTEST_WALKING_STANCE_S = 0.45
_PLATEAU_SHARE = 0.62  # the median load of a stance, as a share of its peak

# Sensors under the feet.
_SMOOTHING_S = 0.05
_SWING_S = (MIN_SWING_S, 1.5)  # how long an unloading may last to count as a step
_UNLOADED_SHARE = 0.25  # of a sensor's range
_LIGHTEST_FOOT_N = 50.0
_LEAST_RANGE_TO_NOISE = 6.0  # the range over the noise's median size
_STANDING_FOOT_SHARE = 0.4  # of its usual load

# Treadmills.
_SHORTEST_RIDE_S = 4.0
_EMPTY_BELT_SHARE, _SINGLE_SUPPORT_SHARE = 0.1, 0.7  # of the body's weight
_BELT_SWING_S = (MIN_SWING_S, 1.0)
_FEWEST_SWINGS = 3  # of each foot; fewer are shifts of weight
_STEP_RIPPLE_SHARE = 0.12  # of the body's weight: what a step must add to one belt's load
_RIPPLE_PERIOD_S = (0.3, 1.0)  # 60 to 200 steps a minute
_FEWEST_RIPPLES = 8  # to tell a rhythm from chance
_REGULAR_WITHIN_SHARE = 0.25  # of the usual step time
_NEVER_AIRBORNE_SHARE = 0.98  # of the time on the belt
_WALKING_SHARE = 0.4  # of the time on the belt, which may include starting and stopping it


class _Stance(NamedTuple):
    plate: int
    start: int
    stop: int
    load_n: Array


def step_count(trial: Trial) -> int:
    """The most steps that the file's events, the sensors under the feet or a treadmill's plates show."""
    labelled = sum(len(trial.event_times(EventKind.CONTACT, side)) for side in FEET)
    return max(labelled, loaded_steps(trial))


def loaded_steps(trial: Trial) -> int:
    """The most steps that the sensors under the feet or a treadmill's plates show."""
    loads = [_load(trial, side) for side in (*FEET, None)]
    lifts = sum(_lifts(load) for load in loads if load is not None)
    return max(lifts, _treadmill_steps(trial.plates))


def feet_alternate(trial: Trial) -> bool:
    """Whether the foot markers take turns to lead, on one level; with one foot, whether it goes a step's length."""
    feet = feet_in_view(trial)
    if feet is None:
        markers = [foot_marker(trial, side) for side in FEET]
        return any(_extent_m(marker, axes=2) > _ONE_FOOT_STEP_M for marker in markers if marker is not None)
    lead_m = feet.lead_m()
    each_leads = lead_m.min() < -_CLEARLY_AHEAD_M and lead_m.max() > _CLEARLY_AHEAD_M
    long_step = np.ptp(lead_m) > (_PASSING_STEP_M if each_leads else _LONG_STEP_M)
    short_steps = feet.steps_in_a_row() >= _FEWEST_SHORT_STEPS and feet.travel_m() > _LEAST_TRAVEL_M
    return bool(long_step or short_steps) and feet.on_one_level()


def plate_steps(plates: Sequence[ForcePlate]) -> bool:
    """Whether the plates are walked over: loads that last a stance, and roll or pass from one plate to the next."""
    times_s, loads = _plate_loads(plates)
    stances = []
    for plate, load in enumerate(loads):
        whole_foot_n = max(_WHOLE_FOOT_N, _WHOLE_FOOT_SHARE * np.max(loads))
        for start, stop in runs(load > max(_TOUCH_N, _TOUCH_SHARE * load.max())):
            length_s = (stop - start) / _GRID_HZ
            if length_s > _STANCE_S[1]:
                return False
            if length_s > _STANCE_S[0] and load[start:stop].max() > whole_foot_n:
                stances.append(_Stance(plate, start, stop, load[start:stop]))
    for first, second in permutations(stances, 2):
        if first.plate != second.plate and _STEP_S[0] < (second.start - first.start) / _GRID_HZ < _STEP_S[1]:
            return True
    uncut = [stance for stance in stances if stance.start > 0 and stance.stop < len(times_s)]
    return any(_rolls(stance.load_n) for stance in uncut)


def marker_travel_m(trial: Trial) -> float:
    """How far nearly all markers stay within; infinite without markers on the feet."""
    if all(foot_marker(trial, side) is None for side in FEET):
        return np.inf
    extents_m = [_extent_m(marker, axes=3) for marker in trial.find(Role.MARKER)]
    return float(np.percentile(extents_m, 90))


def stands_on_insoles(trial: Trial) -> bool:
    """Whether the insoles carry a person, and neither foot is ever much unloaded."""
    total_n = 0.0
    for foot in trial.find(Role.VERTICAL_FORCE):
        loads_n = foot.data[foot.data > 0]  # some insoles write a dropout as 0
        if foot.site or not foot.calibrated or not len(loads_n):
            continue
        low_n, usual_n, high_n = np.percentile(loads_n, [5, 50, 95])
        if low_n <= _STANDING_FOOT_SHARE * high_n:
            return False
        total_n += usual_n
    return bool(total_n > LIGHTEST_N)


def _rolls(load_n: Array) -> bool:
    long_enough = len(load_n) > _SHORTEST_WALKING_STANCE_S * _GRID_HZ
    return bool(long_enough and np.median(load_n) > _PLATEAU_SHARE * load_n.max())


def _load(trial: Trial, side: Side | None) -> Channel | None:
    """One foot's sensors of the most telling kind, added up."""
    for role in LOAD_ROLES:
        sensors = [sensor for sensor in trial.find(role) if sensor.side is side and sensor.data.ndim == 1]
        if sensors:
            first = sensors[0]
            total = np.sum([sensor.data for sensor in sensors if len(sensor.data) == len(first.data)], axis=0)
            return Channel(first.name, role, first.unit, first.rate_hz, total, calibrated=first.calibrated)
    return None


def _lifts(foot: Channel) -> int:
    """How often the foot is unloaded for about as long as a swing lasts."""
    values = foot.data[np.isfinite(foot.data)]
    if len(values) < 3:
        return 0
    smooth = moving_mean(values, _SMOOTHING_S * foot.rate_hz)
    low, high = np.percentile(smooth, [2, 98])
    if foot.role is Role.VERTICAL_FORCE and foot.calibrated:
        never_unloaded = low > _UNLOADED_SHARE * high
        never_loaded = foot.unit == "N" and high < _LIGHTEST_FOOT_N
        if never_unloaded or never_loaded:
            return 0
    noise = np.median(np.abs(values - smooth))
    if high - low <= _LEAST_RANGE_TO_NOISE * noise:
        return 0
    unloaded = smooth < low + _UNLOADED_SHARE * (high - low)
    return _count_lasting(unloaded, foot.rate_hz, _SWING_S)


def _count_lasting(state: np.ndarray, rate_hz: float, limits_s: tuple[float, float]) -> int:
    lengths_s = np.diff(runs(state)) / rate_hz
    return int(np.sum((lengths_s > limits_s[0]) & (lengths_s < limits_s[1])))


def _plate_loads(plates: Sequence[ForcePlate]) -> tuple[Array, list[Array]]:
    end_s = max((plate.start_s + len(plate.force) / plate.rate_hz for plate in plates), default=0.0)
    times_s = np.arange(0, end_s, 1 / _GRID_HZ)
    return times_s, [coarse_load(plate, times_s) for plate in plates if len(plate.force) and len(times_s)]


def _treadmill_steps(plates: Sequence[ForcePlate]) -> int:
    """Steps on plates that carry the person throughout: belts that unload in turn, or one whose load keeps time."""
    _, loads = _plate_loads(plates)
    loads = [load for load in loads if load.max() > LIGHTEST_N]  # an empty plate adds only noise
    if not loads:
        return 0
    total_n = np.sum(loads, axis=0)
    carried = total_n > LIGHTEST_N
    if carried.sum() < _SHORTEST_RIDE_S * _GRID_HZ:
        return 0
    weight_n = float(np.mean(total_n[carried]))
    belts = [load for load in loads if load.max() > _SINGLE_SUPPORT_SHARE * weight_n]
    empty_n = _EMPTY_BELT_SHARE * weight_n
    swings = sorted(_count_lasting((belt < empty_n) & carried, _GRID_HZ, _BELT_SWING_S) for belt in belts)
    if len(swings) >= 2 and swings[-2] >= _FEWEST_SWINGS:
        return sum(swings[-2:])
    return _one_belt_steps(total_n, carried, weight_n)


def _one_belt_steps(load_n: Array, carried: np.ndarray, weight_n: float) -> int:
    """The regular ripples of the load."""
    shortest_s, longest_s = _RIPPLE_PERIOD_S
    peaks = prominent_peaks(load_n, prominence=_STEP_RIPPLE_SHARE * weight_n, distance=shortest_s * _GRID_HZ)
    periods_s = np.diff(peaks) / _GRID_HZ
    if len(periods_s) < _FEWEST_RIPPLES or carried[peaks[0] : peaks[-1]].mean() < _NEVER_AIRBORNE_SHARE:
        return 0
    usual_s = np.median(periods_s)
    if not shortest_s < usual_s < longest_s:
        return 0
    regular = int(np.sum(np.abs(periods_s / usual_s - 1) < _REGULAR_WITHIN_SHARE))
    carried_s = carried.sum() / _GRID_HZ
    return regular if regular * usual_s > _WALKING_SHARE * carried_s else 0


def _extent_m(marker: Channel, axes: int) -> float:
    seen = seen_positions(marker)[:, :axes]
    return float(np.ptp(seen, axis=0).max()) if len(seen) else 0.0

"""Rotation or acceleration taken for the load under a foot, told by the signal's shape alone.

A load rests at one end of its range, since a foot in the air carries nothing. A gyroscope or accelerometer rests
while the foot lies flat, in the middle of its range, and swings to both sides of that.
"""

import numpy as np
import scipy

from gaitlab.events.foot_load import EDGE_SMOOTHING_S, LOAD_ROLES, despiked, load_channel, smoothed
from gaitlab.model import FEET, Array, Channel, Trial

# The limits here are our choice, unless they are marked as fitted.
_GRID_HZ = 100.0
_WINDOW_S = 3.0  # holds a whole stride of a slow walker
_STEPPING_SHARE = 0.4  # of the widest range; a window with less is standing or sitting
_REST_S = 0.15
_STILLEST_PERCENT = 15.0  # of a window's samples count as its rest
_END_SHARE = 0.15  # of the range: so near the lowest or highest value is "at an end"
# Fitted: of their stillest samples, public insoles and switches have at most 51% in the middle, and inertial axes all.
_MOST_RESTING_IN_THE_MIDDLE = 0.8
# Fitted: those loads lie at an end for at least 27% of the time, and inertial axes for at most 23%.
_LEAST_TIME_AT_AN_END = 0.27
_NOISE_SHARE = 0.2  # of the range; a signal that is never stiller is a broken sensor's noise, which has its own warning


def feet_without_load(trial: Trial) -> list[Channel]:
    """The load channels of each foot whose signal has an inertial sensor's shape."""
    found: list[Channel] = []
    for side in FEET:
        load = load_channel(trial, side)
        if load is not None and _is_inertial(load):
            found += [channel for role in LOAD_ROLES for channel in trial.find(role, side)]
    return found


def _is_inertial(load: Channel) -> bool:
    windows = _stepping_windows(load)
    if not len(windows):
        return False
    width = round(_REST_S * _GRID_HZ)
    unrest = scipy.ndimage.maximum_filter1d(windows, width) - scipy.ndimage.minimum_filter1d(windows, width)
    rest_limit = np.percentile(unrest, _STILLEST_PERCENT, axis=1, keepdims=True)
    resting = unrest <= rest_limit
    low, high = windows < _END_SHARE, windows > 1 - _END_SHARE
    resting_in_the_middle = (resting & ~low & ~high).sum(axis=1) / resting.sum(axis=1)
    time_at_an_end = np.maximum(low.mean(axis=1), high.mean(axis=1))
    return bool(
        np.median(rest_limit) < _NOISE_SHARE
        and np.median(resting_in_the_middle) > _MOST_RESTING_IN_THE_MIDDLE
        and np.median(time_at_an_end) < _LEAST_TIME_AT_AN_END
    )


def _stepping_windows(load: Channel) -> Array:
    """A row for each window with movement in it, from 0 at its lowest to 1 at its highest."""
    width = round(_WINDOW_S * _GRID_HZ)
    known = np.isfinite(load.data)
    if known.sum() < _WINDOW_S * load.rate_hz:
        return np.empty((0, width))
    values = np.interp(load.times_s, load.times_s[known], load.data[known])
    values = smoothed(despiked(values), load.rate_hz, EDGE_SMOOTHING_S)
    count = max(int(len(values) / load.rate_hz / _WINDOW_S), 1)
    grid_s = load.start_s + np.arange(count * width) / _GRID_HZ
    windows = np.interp(grid_s, load.times_s, values).reshape(count, width)
    ranges = np.ptp(windows, axis=1)
    windows = windows[ranges > _STEPPING_SHARE * ranges.max()]
    return (windows - windows.min(axis=1, keepdims=True)) / np.ptp(windows, axis=1, keepdims=True)

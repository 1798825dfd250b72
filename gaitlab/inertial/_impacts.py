"""A foot's contacts from its accelerometer alone: the last jolt before it lies still. The limits are our choice."""

import numpy as np

from gaitlab.dsp.filters import moving_mean, runs
from gaitlab.inertial._sensors import Sensor
from gaitlab.model import Array

_WINDOW_S = 0.15
_BRISK_PERCENTILE = 90
_STILL_SHARE = 0.25  # of the brisk change in acceleration
_LEAST_CHANGE_M_S2 = 1.0
_SHORTEST_FLAT_S = 0.08
_MOVE_S = (0.3, 2.5)  # from heel rise to foot-flat
_LANDING_SHARE = 0.4  # the last part of a move, which leaves out the push-off


def impacts(sensor: Sensor, acceleration_m_s2: Array) -> list[float]:
    """The sample of each landing."""
    window = sensor.samples(_WINDOW_S) | 1
    ripple = np.linalg.norm(acceleration_m_s2 - moving_mean(acceleration_m_s2, window), axis=1)
    flat_pose = np.median(acceleration_m_s2[moving_mean(ripple, window) <= np.median(ripple)], axis=0)
    change = moving_mean(np.linalg.norm(acceleration_m_s2 - flat_pose, axis=1), window)
    moving = change > max(_LEAST_CHANGE_M_S2, _STILL_SHARE * np.percentile(change, _BRISK_PERCENTILE))
    for start, stop in runs(~moving):
        if stop - start < sensor.samples(_SHORTEST_FLAT_S):
            moving[start:stop] = True
    landings = []
    for start, stop in runs(moving):
        if _MOVE_S[0] < (stop - start) / sensor.rate_hz < _MOVE_S[1] and stop < len(moving):
            first = stop - round(_LANDING_SHARE * (stop - start))
            landings.append(float(first + np.argmax(ripple[first:stop])))
    return landings

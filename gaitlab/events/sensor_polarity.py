"""Foot sensors that read lower under load, as a switch with a pull-up resistor does.

Such a signal gives regular strides with a believable but wrong stance, so it has to be noticed from its shape. The
signs are too weak to turn a signal over unasked: a doubtful walk is withheld until the user states the polarity.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
import scipy
from numpy.typing import NDArray

from gaitlab.events._wording import state_polarity
from gaitlab.events.foot_load import (
    EDGE_SMOOTHING_S,
    LEAST_HEIGHT_IN_NOISE,
    LOAD_ROLES,
    despiked,
    in_newtons,
    levels,
    noise_of,
    smoothed,
)
from gaitlab.events.sensor_faults import Finding
from gaitlab.messages import Gravity, Message
from gaitlab.model import FEET, Array, Channel, Polarity, Side, Span, SpanKind, Trial

# The limits here are our choice, unless they are marked as fitted.
_GRID_HZ = 100.0
_LEAST_STEPPING_S = 5.0
_STEPPING_WINDOW_S = 3.0
_REST_S = 0.15
# Shares of the height of a stance.
_LOW, _HIGH, _STILL = 0.35, 0.65, 0.02
_STEPPING = 0.6  # a window that spans less is standing or sitting
_NOISE_SPAN_SD = 4  # what noise alone spans during a rest
# Fitted, on the gaitndd and gaitpdb walks. Their feet correlate at -0.1 or less, and no sum of the signs of being
# upright is this low.
_IN_PHASE = 0.35
_UPSIDE_DOWN = -0.025
_PLAINLY_UPRIGHT = 0.05


@dataclass(frozen=True)
class _Shape:
    """A signal on the common grid, from 0 at its lowest to 1 at its highest, and where it holds still."""

    level: Array
    still: NDArray[np.bool_]

    def rests_low(self, among: NDArray[np.bool_]) -> float:
        """How much more of the time it lies still at the bottom than at the top. A swing is stiller than a stance."""
        level, still = self.level[among], self.still[among]
        return float(np.mean(still & (level < _LOW)) - np.mean(still & (level > _HIGH)))


def upright(raw: Trial, polarity: Polarity | None) -> Trial:
    """The trial with the stated feet's sensors negated, unless the reader did so. The sides are the file's."""
    if polarity is None or not polarity.inverted:
        return raw
    channels = (
        replace(channel, data=-channel.data)
        if channel.role in LOAD_ROLES and channel.side in polarity.inverted and not channel.sign_changed
        else channel
        for channel in raw.channels
    )
    return replace(raw, channels=tuple(channels))


def inverted_sensors(sensors: Mapping[Side, Channel], duration_s: float) -> list[Finding]:
    """A span over the whole walk for each foot, with a warning, if a signal seems to be upside down."""
    warning = _symptom(sensors, duration_s)
    if warning is None:
        return []
    return [(Span(0.0, duration_s, SpanKind.FAULT, side), warning) for side in sensors]


def _symptom(sensors: Mapping[Side, Channel], duration_s: float) -> Message | None:
    times_s = np.arange(0, duration_s, 1 / _GRID_HZ)
    shapes = [shape for side in FEET if side in sensors and (shape := _shape(sensors[side], times_s))]
    if not shapes:
        return None
    stepping = np.all([_swing(shape.level, _STEPPING_WINDOW_S) > _STEPPING for shape in shapes], axis=0)
    if stepping.sum() < _LEAST_STEPPING_S * _GRID_HZ:
        return None
    feet = np.array([shape.level[stepping] for shape in shapes])
    rests_low = [shape.rests_low(stepping) for shape in shapes]
    if len(feet) == 2 and np.corrcoef(feet)[0, 1] > _IN_PHASE:
        if all(map(in_newtons, sensors.values())) and min(rests_low) > _PLAINLY_UPRIGHT:  # two clocks: warned of later
            return None
        return Message("events.feet_in_phase", gravity=Gravity.GRAVE, how=state_polarity())
    # In a walk both feet are down at times and never both up. A sensor that is saturated under load is still at the
    # top, but then shows that overlap in full. For an on-off signal the two terms cancel, whatever the gait.
    if len(feet) == 2:
        overlap = float(np.mean((feet > _HIGH).all(axis=0)) - np.mean((feet < _LOW).all(axis=0)))
    else:
        overlap = max(2 * float(np.mean(feet > 0.5)) - 1, 0.0)  # what two feet like this one would show
    if overlap + np.mean(rests_low) < _UPSIDE_DOWN:
        return Message("events.upside_down", gravity=Gravity.GRAVE, how=state_polarity())
    return None


def _shape(sensor: Channel, times_s: Array) -> _Shape | None:
    known = np.isfinite(sensor.data)
    if known.sum() < _LEAST_STEPPING_S * sensor.rate_hz:
        return None
    values = despiked(np.interp(sensor.times_s, sensor.times_s[known], sensor.data[known]))
    smooth = smoothed(values, sensor.rate_hz, EDGE_SMOOTHING_S)
    low, height = levels(smooth, sensor.rate_hz)
    noise = noise_of(values, smooth)
    if not height.min() > LEAST_HEIGHT_IN_NOISE * noise:
        return None
    level = np.interp(times_s, sensor.times_s, (smooth - low) / height)
    return _Shape(level, _swing(level, _REST_S) < max(_STILL, _NOISE_SPAN_SD * noise / height.mean()))


def _swing(level: Array, width_s: float) -> Array:
    width = round(width_s * _GRID_HZ)
    return scipy.ndimage.maximum_filter1d(level, width) - scipy.ndimage.minimum_filter1d(level, width)

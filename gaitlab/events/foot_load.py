"""The signal that says how much one foot is loaded, and its slowly moving unloaded and loaded levels."""

from dataclasses import replace

import numpy as np
import scipy

from gaitlab.model import Array, Channel, Role, Side, Trial

# The limits here are our choice.
LOAD_ROLES = (Role.VERTICAL_FORCE, Role.FOOT_SWITCH, Role.PRESSURE_SENSOR)
# Long enough to hold a swing and a stance of a slow walker, short enough to follow a drifting sensor.
_LEVEL_WINDOW_S = 3.0
_BLOCK_S = 0.25
_LEAP_SHARE = 0.15  # of the range, out and back within two samples
_MOVING_SHARE = 0.3  # of the highest stances; lower stretches are standing or sitting
_STEPPING_HEIGHTS = (0.6, 2.0)  # multiples of the typical stance; beyond them lie shuffles and artefacts
FLICKER_S = 0.06  # a load or an unloading that is briefer is the sensor's flicker, not the foot's doing
EDGE_SMOOTHING_S = 0.03  # takes out noise and keeps a heel strike
LEAST_HEIGHT_IN_NOISE = 8  # SDs; a signal with lower stances shows no stepping
# Not a choice: the lower quartile of the size of white noise, in SDs, after a second difference and less its smoothing.
_CURVATURE_QUARTILE, _RESIDUAL_QUARTILE = 0.78, 0.28


def load_channel(trial: Trial, side: Side) -> Channel | None:
    """The foot's force, else its foot switch, else its pressure cells. Parts such as heel and toe are added up."""
    for role in LOAD_ROLES:
        parts = [channel for channel in trial.find(role, side) if channel.data.ndim == 1]
        if not parts:
            continue
        first = parts[0]
        if role is Role.VERTICAL_FORCE and (whole := [part for part in parts if not part.site]):
            return whole[0]
        if len(parts) == 1:
            return first
        grid = (first.rate_hz, first.start_s, len(first.data))
        total = sum(part.data for part in parts if (part.rate_hz, part.start_s, len(part.data)) == grid)
        return replace(first, name=f"{side.value.capitalize()} foot, sensors added up", data=np.asarray(total), site="")
    return None


def in_newtons(channel: Channel) -> bool:
    """Whether the channel is the whole vertical force under a foot, in N."""
    return channel.role is Role.VERTICAL_FORCE and channel.calibrated and channel.unit == "N"


def despiked(values: Array) -> Array:
    """The values without single samples that leap out and straight back, such as a lost packet written as 0."""
    known = values[np.isfinite(values)]
    if len(known) < 3:
        return values
    before, middle, after = values[:-2], values[1:-1], values[2:]
    between = np.clip(middle, np.minimum(before, after), np.maximum(before, after))
    leaps = np.flatnonzero(np.abs(middle - between) > _LEAP_SHARE * np.ptp(np.percentile(known, [2, 98])))
    if not len(leaps):
        return values
    mended = values.copy()
    mended[leaps + 1] = (before[leaps] + after[leaps]) / 2

    return mended


def smoothed(values: Array, rate_hz: float, width_s: float) -> Array:
    """A centred moving average. Unlike a Butterworth filter it does not ring before a sharp heel strike."""
    width = 2 * int(width_s * rate_hz / 2) + 1
    return values if width == 1 else scipy.ndimage.uniform_filter1d(values, width, mode="nearest")


def levels(values: Array, rate_hz: float) -> tuple[Array, Array]:
    """The unloaded level and the height of a stance above it, at each sample of a signal without gaps.

    Both come from the stretches with stepping in them and are carried across standing and sitting.
    """
    starts = np.arange(0, len(values), max(1, round(_BLOCK_S * rate_hz)))
    width = round(_LEVEL_WINDOW_S / _BLOCK_S) + 1
    low = scipy.ndimage.minimum_filter1d(np.minimum.reduceat(values, starts), width, mode="nearest")
    high = scipy.ndimage.maximum_filter1d(np.maximum.reduceat(values, starts), width, mode="nearest")
    height = high - low
    typical = np.median(height[height >= _MOVING_SHARE * np.percentile(height, 95)])
    stepping = (height >= _STEPPING_HEIGHTS[0] * typical) & (height <= _STEPPING_HEIGHTS[1] * typical)
    # A median over several windows, so that one spike or dropout does not move the levels.
    low, height = (scipy.ndimage.median_filter(part[stepping], 2 * width + 3, mode="mirror") for part in (low, height))
    index = np.arange(len(values))
    return np.interp(index, starts[stepping], low), np.interp(index, starts[stepping], height)


def noise_of(values: Array, smooth: Array) -> float:
    """A robust SD of what is faster than any movement: of what smoothing took out, or at low rates of the curvature."""
    if smooth is values:
        return float(np.percentile(np.abs(np.diff(values, 2)), 25)) / _CURVATURE_QUARTILE
    return float(np.percentile(np.abs(values - smooth), 25)) / _RESIDUAL_QUARTILE

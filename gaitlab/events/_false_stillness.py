"""Markers that seem to stop when the body did not: held at their last value, or slowed by a filter at a file's end."""

import numpy as np
from numpy.typing import NDArray

from gaitlab.dsp.filters import runs
from gaitlab.model import Array

# All of these are our choice.
_LEAST_REPEATS = 2  # one repeat may be a video's doubled frame
_ABRUPT_M_S = 0.5  # a stop from this speed, within a frame, is a dead stop
_LEAP_M = 0.004  # a held marker comes back at least this far away,
_LEAP_TO_STEP = 2.5  # and this many times as far as it then moves in a frame
_LEFT_BEHIND_M = 0.2  # further from the body than the marker ever is while it moves
_SMOOTHED_END_S = 0.12
_MOVING_M_S = 0.3
_SLOWED_SHARE = 0.75  # of a marker's speed
_SLOWED_MARKERS_SHARE = 0.75  # of those that move; a landing slows one leg only
_FEWEST_MOVING = 4


def frozen_frames(paths: Array, rate_hz: float) -> NDArray[np.bool_]:
    """For ``paths`` of shape (markers, frames, 3) in m: where a marker only repeats its last value.

    A planted foot repeats too, in a file that is rounded or generated. But it moves on from where it was, and a
    lost marker leaps. One that never comes back is lost if it stopped dead or the body leaves it behind.
    """
    steps_m = np.linalg.norm(np.diff(paths, axis=1), axis=2)
    repeats = steps_m == 0
    frozen = np.zeros(paths.shape[:2], dtype=bool)
    moves = (steps_m > 0).any(axis=1)
    for marker in np.flatnonzero(moves & (repeats.sum(axis=1) >= _LEAST_REPEATS)):
        padded_m = np.pad(steps_m[marker], 2, constant_values=np.nan)
        for start, stop in runs(repeats[marker]):
            if stop - start < _LEAST_REPEATS:
                continue
            before_m, leap_m, after_m = padded_m[[start + 1, stop + 2, stop + 3]]
            stops_dead = before_m * rate_hz > _ABRUPT_M_S
            leaps = leap_m > _LEAP_M and not leap_m < _LEAP_TO_STEP * after_m
            never_returns = np.isnan(leap_m)
            if leaps or (never_returns and (stops_dead or _is_left_behind(paths[moves], paths[marker], start, stop))):
                # The first frame of the run is the last that was seen, unless the marker was held from the start.
                frozen[marker, start + int(np.isfinite(before_m)) : stop + 1] = True
    return frozen


def smoothed_ends(paths: Array, rate_hz: float) -> NDArray[np.bool_]:
    """The first and last frames, if nearly all markers that move slow down together towards that end."""
    count = round(_SMOOTHED_END_S * rate_hz)
    smoothed = np.zeros(paths.shape[1], dtype=bool)
    seen = np.flatnonzero(np.isfinite(paths[..., 0]).any(axis=0))
    if count < 3 or len(seen) < 3 * count:
        return smoothed
    for frames, is_last in ((seen[: count + 2], False), (seen[::-1][: count + 2], True)):
        speeds = np.linalg.norm(np.diff(paths[:, frames], axis=1), axis=2) * rate_hz
        halted = _all_slow_down(speeds[:, -1], speeds[:, :2].max(axis=1))
        # A filter that repeats the last value only halves the speeds. That is enough for a false contact.
        braked = is_last and _all_slow_down(speeds[:, count // 2], speeds[:, 0])
        if halted or braked:
            smoothed[frames[:count]] = True
    return smoothed


def _all_slow_down(from_m_s: Array, to_m_s: Array) -> bool:
    moving = (from_m_s > _MOVING_M_S) & (to_m_s > 0)  # a frame that is only written twice is no slowing
    slowed = to_m_s[moving] < _SLOWED_SHARE * from_m_s[moving]
    return bool(moving.sum() >= _FEWEST_MOVING and slowed.mean() > _SLOWED_MARKERS_SHARE)


def _is_left_behind(paths: Array, path: Array, start: int, stop: int) -> bool:
    counts = np.isfinite(paths).sum(axis=0)
    body = np.nansum(paths, axis=0) / np.where(counts > 0, counts, np.nan)
    apart_m = np.linalg.norm(path - body, axis=1)
    held_m = np.fmax.reduce(apart_m[start : stop + 1])
    return bool(held_m > np.fmax.reduce(apart_m[: start + 1]) + _LEFT_BEHIND_M)

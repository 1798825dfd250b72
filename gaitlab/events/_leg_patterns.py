"""Timing a leg's events from the markers on how that same leg moved at its clean plate hits."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from gaitlab.events._foot_movement import movement
from gaitlab.events.edits import SAME_EVENT_S
from gaitlab.events.foot_paths import Foot
from gaitlab.model import Array, Event

# These are our choice.
_STEP_S = 0.005
_HALF_WIDTH = 24  # steps: a pattern covers 0.12 s either side of the plate's event
_REACH = round(SAME_EVENT_S / _STEP_S)  # steps by which it slides either way
_LEAST_SEEN_SHARE = 0.6  # of a pattern, on both the hit and the event
_MOST_PATTERNS = 20  # of one leg and kind from one walk; a treadmill gives hundreds
_ONE_HIT_MOVES_S = 0.06  # at most: the rules' usual worst. A larger move needs two hits that agree
_AGREEING_S = 0.02
# Fitted: the root mean square difference that the public walks' steady steps stay under, and a stop does not.
_WORST_FIT = 0.6


def patterns_at(foot: Foot, times_s: Sequence[float]) -> Array:
    """The foot's movement around each of these plate events, with shape (patterns, samples, 4)."""
    spread = np.unique(np.linspace(0, len(times_s) - 1, _MOST_PATTERNS).round().astype(int))
    patterns = _around(foot, np.array(times_s)[spread], _HALF_WIDTH)
    return patterns[np.isfinite(patterns).mean(axis=(1, 2)) >= _LEAST_SEEN_SHARE]


def matched(foot: Foot, events: Sequence[Event], patterns: Iterable[Array]) -> list[Event]:
    """The events of one foot and kind, each moved to where the patterns fit best.

    One that none fits, as at the end of a recording, moves by as much as the others do.
    """
    stacks = [stack for stack in patterns if len(stack)]
    if not stacks or not events:
        return list(events)
    stacked = np.concatenate(stacks)
    surroundings = _around(foot, np.array([event.time_s for event in events]), _HALF_WIDTH + _REACH)
    shifts_s = np.array([_agreed_s(_best_shifts_s(surrounding, stacked)) for surrounding in surroundings])
    if np.isnan(shifts_s).all():
        return list(events)
    shifts_s = np.nan_to_num(shifts_s, nan=float(np.nanmedian(shifts_s)))
    moves = zip(events, shifts_s.tolist(), strict=True)
    return [replace(event, time_s=event.time_s + shift_s, calibrated=True) for event, shift_s in moves]


def _around(foot: Foot, times_s: Array, half_width: int) -> Array:
    return movement(foot, times_s[:, None] + _STEP_S * np.arange(-half_width, half_width + 1))


def _best_shifts_s(surrounding: Array, patterns: Array) -> Array:
    """For each pattern, the shift that fits best, unless that fit is poor or at the end of its reach."""
    windows = sliding_window_view(surrounding, patterns.shape[1:]).reshape(2 * _REACH + 1, -1)
    costs = _mean_squared_differences(patterns.reshape(len(patterns), -1), windows)
    best = costs.argmin(axis=1)
    padded = np.pad(costs, ((0, 0), (1, 1)), constant_values=np.inf)
    before, at, after = (padded[np.arange(len(best)), best + step] for step in range(3))
    dips = np.isfinite(before) & np.isfinite(after) & (at < _WORST_FIT**2)
    before, at, after = before[dips], at[dips], after[dips]
    between = (before - after) / (2 * (before - 2 * at + after))  # the lowest point of a parabola through the three
    return (best[dips] + between - _REACH) * _STEP_S


def _mean_squared_differences(rows: Array, others: Array) -> Array:
    """Between each row and each of the others, over what both show; infinite where that is too little."""
    seen, others_seen = np.isfinite(rows).astype(float), np.isfinite(others).astype(float).T
    rows, others = np.nan_to_num(rows), np.nan_to_num(others).T
    sums = rows**2 @ others_seen + seen @ others**2 - 2 * rows @ others
    counts = seen @ others_seen
    return np.where(counts >= _LEAST_SEEN_SHARE * rows.shape[1], sums / np.maximum(counts, 1), np.inf)


def _agreed_s(shifts_s: Array) -> float:
    if not len(shifts_s):
        return np.nan
    shift_s = float(np.median(shifts_s))
    agreeing = np.sum(np.abs(shifts_s - shift_s) <= _AGREEING_S)
    return shift_s if agreeing > 1 else float(np.clip(shift_s, -_ONE_HIT_MOVES_S, _ONE_HIT_MOVES_S))

"""Freezes and hesitations: where the feet stop moving forward in the middle of a walk.

A recording cannot show whether the person meant to stop, so an episode is only proposed. The assessor decides.
"""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from gaitlab.dsp.filters import moving_average, runs
from gaitlab.events.foot_load import load_channel
from gaitlab.events.foot_paths import Foot, find_feet
from gaitlab.model import FEET, Array, EventKind, Side, Span, SpanKind, Trial

__all__ = ["proposed", "undecided", "walking_s"]

Stretch = tuple[float, float]  # its start and end in s

# These are our own choices, made by reasoning and fitted to no recording.
_SHORTEST_S = 1.0  # both feet are down for 0.1 to 0.3 s between two steps
_TIMES_USUAL_WAIT = 3.0  # so that the long double support of a very slow walk is no episode
_ONE_STEP_S = 0.8  # a single step between two waits does not end the episode
_FULL_SWING_SHARE = 0.5  # of the foot's usual swing time; a trembling or shuffling foot is unloaded for less
_FULL_SPEED_SHARE = 0.25  # of the foot's usual top speed
_TOP_SPEED_PERCENTILE = 95
_TREMBLE_S = 0.25  # a mean over this takes out trembling, which is at 3 to 8 Hz (Moore et al. 2008)
_SLOWEST_SWING_M_S = 0.1  # a standing foot's markers move more slowly
_FEWEST_SWINGS = 4  # to tell what is usual
_LEAST_SEEN_SHARE = 0.9  # of an episode; a step may hide in a longer gap
_GRID_S = 0.01
_BLIND = (SpanKind.GAP, SpanKind.FAULT)


def proposed(trial: Trial) -> list[Span]:
    """The possible freezes of the ``trial``: long waits between one full swing and the next, of either foot.

    It needs markers on both feet or sensors under both, and is empty without them.
    """
    feet = find_feet(trial)
    loads = [load_channel(trial, side) for side in FEET]
    if len(feet) == len(FEET):
        swings = [swing for foot in feet.values() for swing in _swings_from_markers(foot)]
        signals = [(foot.times_s, foot.front[:, 0]) for foot in feet.values()]
    elif all(loads):
        swings = [swing for side in FEET for swing in _swings_from_events(trial, side)]
        signals = [(load.times_s, load.data) for load in loads if load is not None]
    else:
        return []
    if len(swings) < _FEWEST_SWINGS:
        return []
    waits = _waits(swings)
    usual_s = float(np.median([end_s - start_s for start_s, end_s in waits]))
    shortest_s = max(_SHORTEST_S, _TIMES_USUAL_WAIT * usual_s)
    blind = [span for span in trial.spans if span.kind in _BLIND]
    episodes: list[Span] = []
    for start_s, end_s in waits:
        episode = Span(round(start_s, 3), round(end_s, 3), SpanKind.FREEZE)
        if end_s - start_s < shortest_s or not _is_seen(episode, signals) or _overlaps(episode, blind):
            continue
        if episodes and start_s - episodes[-1].end_s < _ONE_STEP_S:
            episode = replace(episodes.pop(), end_s=episode.end_s)
        episodes.append(episode)
    return episodes


def undecided(trial: Trial) -> list[Span]:
    """The proposed episodes of the ``trial`` that the assessor has not confirmed, rejected or excluded."""
    edits = trial.setup.edits
    excluded = [span for span in edits.excluded if span.side is Side.BOTH]
    return [one for one in proposed(trial) if not _overlaps(one, [*edits.freezes, *edits.not_freezes, *excluded])]


def walking_s(trial: Trial) -> float:
    """The time in s for which the person walked in the ``trial``, less what was excluded.

    It runs from the start of the first stride or confirmed episode to the end of the last.
    """
    edits = trial.setup.edits
    stretches = [(stride.start_s, stride.end_s) for stride in trial.strides]
    stretches += [(span.start_s, span.end_s) for span in edits.freezes]
    if not stretches:
        return 0.0
    times_s = np.arange(np.min(stretches), np.max(stretches), _GRID_S)
    counted = np.ones(len(times_s), dtype=bool)
    for span in edits.excluded:
        if span.side is Side.BOTH:
            counted[(times_s >= span.start_s) & (times_s < span.end_s)] = False
    for span in edits.freezes:
        counted[(times_s >= span.start_s) & (times_s < span.end_s)] = True
    return float(np.ptp(stretches) * counted.mean())


def _swings_from_events(trial: Trial, side: Side) -> list[Stretch]:
    own = [event for event in trial.events if event.side is side and event.kind is not EventKind.OTHER]
    swings = []
    for one, two in pairwise(own):
        if one.kind is EventKind.OFF and two.kind is EventKind.CONTACT:
            swings.append((one.time_s, two.time_s))
    if not swings:
        return []
    durations_s = np.diff(swings).ravel()
    # Weighted by time, so that the many brief lifts of a long freeze do not become the usual ones.
    usual_s = np.quantile(durations_s, 0.5, weights=durations_s, method="inverted_cdf")
    return [swing for swing, swing_s in zip(swings, durations_s, strict=True) if swing_s >= _FULL_SWING_SHARE * usual_s]


def _swings_from_markers(foot: Foot) -> list[Stretch]:
    along_x, along_y = (moving_average(one, foot.rate_hz, _TREMBLE_S) for one in foot.velocity(foot.front).T)
    speed_m_s = np.hypot(along_x, along_y)
    if not np.isfinite(speed_m_s).any():
        return []
    top_m_s = np.nanpercentile(speed_m_s, _TOP_SPEED_PERCENTILE)
    swinging = speed_m_s > max(_FULL_SPEED_SHARE * top_m_s, _SLOWEST_SWING_M_S)
    return [(float(foot.times_s[start]), float(foot.times_s[stop - 1])) for start, stop in runs(swinging)]


def _waits(swings: list[Stretch]) -> list[Stretch]:
    """The stretch before each swing but the first in which neither foot swings. It may have no length."""
    (_, landed_s), *later = sorted(swings)
    waits = []
    for start_s, end_s in later:
        waits.append((landed_s, max(start_s, landed_s)))
        landed_s = max(landed_s, end_s)
    return waits


def _is_seen(episode: Span, signals: Sequence[tuple[Array, Array]]) -> bool:
    for times_s, values in signals:
        inside = values[(times_s >= episode.start_s) & (times_s <= episode.end_s)]
        if not len(inside) or np.isfinite(inside).mean() < _LEAST_SEEN_SHARE:
            return False
    return True


def _overlaps(episode: Span, spans: Sequence[Span]) -> bool:
    return any(span.start_s < episode.end_s and episode.start_s < span.end_s for span in spans)

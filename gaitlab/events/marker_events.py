"""Contacts, foot-offs and turns from the foot markers.

A foot is in swing while it moves over the ground (Ghoussayni et al. 2004, Gait & Posture 20:266). Here its speed is
taken relative to the belt on a treadmill, and the thresholds are shares of each swing's own peak speed in place of
fixed speeds, so that they hold for slow and fast walkers, in any direction, and without pelvis markers.
"""

from collections.abc import Iterable, Mapping
from itertools import pairwise

import numpy as np

from gaitlab.dsp.filters import runs
from gaitlab.dsp.resampling import sample_at
from gaitlab.events.foot_paths import Foot, find_feet
from gaitlab.model import Array, Event, EventKind, Origin, Role, Side, Span, SpanKind, Trial

# The foot brakes steeply and then rolls on slowly, so a contact is timed on the steep part and a delay is added.
CONTACT_SHARE = 0.17
CONTACT_DELAY_S = 0.016
OFF_SHARE = 0.28
STILL_M_S = 0.15
SHORTEST_SWING_M = 0.05
SHORTEST_PHASE_S = 0.1
TURN_DEG = 22.0


def marker_events(trial: Trial) -> tuple[Event, ...]:
    """Empty without foot markers. Foot-offs need a marker on the forefoot."""
    return foot_events(find_feet(trial))


def foot_events(feet: Mapping[Side, Foot]) -> tuple[Event, ...]:
    events = [
        Event(kind, side, time_s, Origin.MARKERS)
        for side, foot in feet.items()
        for swing in _swings(foot)
        for kind, time_s in zip((EventKind.OFF, EventKind.CONTACT), swing, strict=True)
        if time_s is not None
    ]
    return tuple(sorted(events, key=lambda event: event.time_s))


def marker_spans(trial: Trial, events: Iterable[Event]) -> tuple[Span, ...]:
    """The strides in which the person turns, and, for contacts found in the markers, gaps that could hide one."""
    contacts = [event for event in events if event.kind is EventKind.CONTACT]
    spans = []
    for side, foot in find_feet(trial).items():
        own = [event for event in contacts if event.side is side]
        times_s = np.array(sorted(event.time_s for event in own))
        for (start_s, end_s), turn_deg in zip(pairwise(times_s), _turns_deg(trial, foot, times_s), strict=True):
            if abs(turn_deg) > TURN_DEG:
                margin_s = 0.02 * (end_s - start_s)
                spans.append(Span(float(start_s + margin_s), float(end_s - margin_s), SpanKind.TURN, side))
        if any(event.origin is Origin.MARKERS for event in own):
            gaps = foot.times_s[runs(np.isnan(foot.rear[:, 0]) & np.isnan(foot.front[:, 0])) - np.arange(2)]
            spans += [Span(float(a), float(b), SpanKind.GAP, side) for a, b in gaps if times_s[0] < a < times_s[-1]]
    return tuple(sorted(spans, key=lambda span: span.start_s))


def _swings(foot: Foot) -> list[tuple[float | None, float | None]]:
    """The foot-off and the contact of each swing; None for one that the markers do not show."""
    rear, front = foot.velocity(foot.rear), foot.velocity(foot.front)
    front_speed = np.linalg.norm(front, axis=1)
    # Whichever of heel and toe lands first stops first, and the foot is not off until both move.
    speed = np.fmin(np.linalg.norm(rear, axis=1), front_speed)
    moving = speed[speed > STILL_M_S]
    if not len(moving):
        return []
    usual_peak = float(np.percentile(moving, 90))
    velocity = np.where(np.isfinite(rear), rear, front)
    found = []
    for start, stop in _joined(runs(speed > max(STILL_M_S, 0.1 * usual_peak)), speed, SHORTEST_PHASE_S * foot.rate_hz):
        peak = float(speed[start:stop].max())
        if start == 0 or stop == len(speed) or np.isnan(speed[[start - 1, stop]]).any():
            # Only part of this swing is seen, so its own peak may not be.
            if peak < 0.25 * usual_peak:
                continue
            peak = max(peak, usual_peak)
        elif (
            stop - start < SHORTEST_PHASE_S * foot.rate_hz
            or np.linalg.norm(velocity[start:stop].sum(axis=0)) / foot.rate_hz < SHORTEST_SWING_M
        ):
            continue
        fast = start + np.flatnonzero(speed[start:stop] >= min(0.5 * peak, speed[start:stop].max()))
        off_s = _slows_at(foot, front_speed, fast[0], -1, OFF_SHARE * peak)
        contact_s = _slows_at(foot, speed, fast[-1], 1, CONTACT_SHARE * peak)
        if contact_s is not None:
            contact_s = min(contact_s + CONTACT_DELAY_S, float(foot.times_s[-1]))
        found.append((off_s if foot.front_site in ("toe", "foot") else None, contact_s))
    return found


def _joined(stretches: Iterable[tuple[int, int]], speed: Array, shortest_rest: float) -> list[tuple[int, int]]:
    """A hesitation too short to be a stance does not split a swing."""
    joined: list[tuple[int, int]] = []
    for start, stop in stretches:
        if joined and start - joined[-1][1] < shortest_rest and np.isfinite(speed[joined[-1][1] : start]).all():
            start = joined.pop()[0]
        joined.append((start, stop))
    return joined


def _slows_at(foot: Foot, speed: Array, index: int, step: int, level: float) -> float | None:
    """When the speed first falls below the level, going either way in time; None if the marker is lost before."""
    ahead = speed[index::step][: round(foot.rate_hz) + 2]
    slow = np.flatnonzero(~(ahead > level))
    if not len(slow) or slow[0] == 0 or np.isnan(ahead[slow[0]]):
        return None
    before, after = ahead[slow[0] - 1 : slow[0] + 1]
    frames = slow[0] - (level - after) / (before - after)
    return float(foot.times_s[index] + step * frames / foot.rate_hz)


def _turns_deg(trial: Trial, foot: Foot, contacts_s: Array) -> Array:
    """How far the pelvis and the foot turn between each contact and the next; the smaller, where both are seen.

    With neither, it is how far the foot's path bends from the stride before or to the stride after.
    """
    lines = []
    if foot.rear_site != foot.front_site:
        flat_s = np.minimum(contacts_s + 0.15, foot.times_s[-1])
        lines.append(foot.at(foot.front - foot.rear, flat_s))
    left, right = (trial.find(Role.MARKER, side, "asis") for side in (Side.LEFT, Side.RIGHT))
    if left and right:
        lines.append(sample_at(left[0].times_s, left[0].data - right[0].data, contacts_s))
    if lines:
        return np.fmin.reduce([_bends_deg(line) for line in lines])
    bends = _bends_deg(np.diff(foot.at(foot.rear - foot.belt_travel, contacts_s), axis=0))
    return np.fmax(np.append(bends, np.nan), np.append(np.nan, bends))[: max(len(contacts_s) - 1, 0)]


def _bends_deg(vectors: Array) -> Array:
    change = np.diff(np.degrees(np.arctan2(vectors[:, 1], vectors[:, 0])))
    return np.abs((change + 180) % 360 - 180)

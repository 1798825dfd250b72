"""A foot's events by the rules alone, before any correction."""

from weakref import WeakKeyDictionary

import numpy as np

from gaitlab.events._feet_in_view import LIFTED_FOOT_M
from gaitlab.events.foot_paths import Foot
from gaitlab.events.swings import swing_times
from gaitlab.model import Array, Event, EventKind, Origin

# All of these are our choice.
_SETTLING_S = 0.1  # a foot that has landed is down within this time
_HIGHEST_HEEL_M = 0.16  # above its lowest, in a landing on the toes
_NEXT_STANCE_S = 2.0  # the stance before, and the one after, are looked for within this time
_LEAST_STANCE_SEEN_S = 0.25  # less cannot show that the foot has found new ground, as on a stair

_found: WeakKeyDictionary[Foot, tuple[Event, ...]] = WeakKeyDictionary()


def events_by_rule(foot: Foot) -> tuple[Event, ...]:
    """The ends of the foot's swings. A stop in the air is no contact, and moving on from it is no foot-off."""
    if foot in _found:
        return _found[foot]
    events = []
    in_the_air = False
    for off_s, contact_s in swing_times(foot):
        if off_s is not None and not in_the_air:
            events.append(Event(EventKind.OFF, foot.side, off_s, Origin.MARKERS))
        in_the_air = contact_s is not None and _stops_in_the_air(foot, contact_s)
        if contact_s is not None and not in_the_air:
            events.append(Event(EventKind.CONTACT, foot.side, contact_s, Origin.MARKERS))
    return _found.setdefault(foot, tuple(events))


def _stops_in_the_air(foot: Foot, contact_s: float) -> bool:
    """Whether the foot is then well above both the ground that it left and the ground that it later stands on."""
    settled_m = _lowest_m(foot, contact_s, contact_s + _SETTLING_S)
    grounds_m = [_lowest_m(foot, contact_s - _NEXT_STANCE_S, contact_s)]
    later = _frames(foot, contact_s, contact_s + _NEXT_STANCE_S)
    seen = np.isfinite(foot.rear[later, 2]) | np.isfinite(foot.front[later, 2])
    if seen.sum() >= _LEAST_STANCE_SEEN_S * foot.rate_hz:
        grounds_m.append(_lowest_m(foot, contact_s, contact_s + _NEXT_STANCE_S))
    heights_m = [settled_m - ground_m for ground_m in grounds_m]
    return all(np.fmin.reduce(both) > LIFTED_FOOT_M or np.fmax.reduce(both) > _HIGHEST_HEEL_M for both in heights_m)


def _frames(foot: Foot, start_s: float, end_s: float) -> slice:
    first, last = (round((time_s - foot.times_s[0]) * foot.rate_hz) for time_s in (start_s, end_s))
    return slice(max(first, 0), last + 1)


def _lowest_m(foot: Foot, start_s: float, end_s: float) -> Array:
    """The least height of the rear and of the front marker; NaN for one that is hidden."""
    frames = _frames(foot, start_s, end_s)
    return np.array([np.fmin.reduce(path[frames, 2], initial=np.nan) for path in (foot.rear, foot.front)])

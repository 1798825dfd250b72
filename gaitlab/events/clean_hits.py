"""Whose foot made a plate hit, and whether all of that foot, and nothing else, was on the plate."""

from bisect import bisect_right
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from enum import StrEnum

import numpy as np

from gaitlab.events._foreign_load import ends_are_underfoot
from gaitlab.events.edits import SAME_EVENT_S
from gaitlab.events.foot_paths import Foot
from gaitlab.events.plate_hits import Hit, margin_m
from gaitlab.model import FEET, Array, Event, EventKind, Side

# The limits here are our choice.
UNDER_THE_FOOT_M = 0.15  # from the centre of pressure to the middle of the foot's markers
HEEL_PAD_SHARE = 0.3  # of the way from the heel marker, which stands behind the shoe, to the toe marker
# Distances inside the plate's edge; negative is outside.
HEEL_INSIDE_M = -0.005  # the heel pad's place is only an estimate
TOE_INSIDE_M = 0.015  # the toes reach beyond their marker
NEAR_THE_EDGE_M = -0.06  # a marker this near may have some of its shoe on the plate
HALF_A_FOOT_M = 0.04  # across
# A hit and an event of the same stance may differ by the larger of these.
TIMING_S = 0.07
TIMING_SHARE = 0.08  # of the hit's duration
LONGEST_PHASE_S = 2.0  # an event further away says nothing of the present
_MIN_VISIBLE_SHARE = 0.3  # of the hit's frames
_INSTANTS = 20  # of a hit, at which the feet's places are looked up
_END_OF_HIT_S = 0.03  # at either end, in which it is not sure which foot is down

# Moments in a stance, as shares of its duration.
_ON_THE_HEEL = 0.25
_ON_THE_FOREFOOT = 0.65
_MID_STANCE = 0.4
_MID_STANCE_REACH = 0.2  # either way; the other foot does not land in this part of a walk
_DOUBLE_SUPPORT = 0.3  # at either end, at most


class Flaw(StrEnum):
    """Why a hit is not used."""

    PARTIAL = "partial"  # the foot was only partly on the plate
    BOTH_FEET = "both_feet"
    NO_FOOT = "no_foot"  # the load was not under either foot
    UNKNOWN_FOOT = "unknown_foot"
    FOREIGN_LOAD = "foreign_load"  # such as a stick


@dataclass(frozen=True)
class Phase:
    """A stance or a swing. An end that the events do not give is None."""

    stance: bool
    start_s: float | None
    end_s: float | None


class Timeline:
    """One foot's contacts and foot-offs."""

    def __init__(self, events: Iterable[Event], side: Side) -> None:
        own = [event for event in events if event.side is side and event.kind is not EventKind.OTHER]
        self._events = sorted(own, key=lambda event: event.time_s)
        self._times_s = [event.time_s for event in self._events]

    def __bool__(self) -> bool:
        return bool(self._events)

    def phase(self, time_s: float) -> Phase | None:
        """None if no event is near enough to tell."""
        index = bisect_right(self._times_s, time_s)
        before, after = self._near(index - 1, time_s), self._near(index, time_s)
        if before is None:
            return None if after is None else Phase(after.kind is EventKind.OFF, None, after.time_s)
        end_s = after.time_s if after is not None and after.kind is not before.kind else None
        return Phase(before.kind is EventKind.CONTACT, before.time_s, end_s)

    def is_in_swing(self, time_s: float) -> bool:
        phase = self.phase(time_s)
        return phase is not None and not phase.stance

    def distance_s(self, kind: EventKind, time_s: float) -> float:
        index = bisect_right(self._times_s, time_s)
        near = self._events[max(index - 2, 0) : index + 2]
        return min((abs(event.time_s - time_s) for event in near if event.kind is kind), default=np.inf)

    def _near(self, index: int, time_s: float) -> Event | None:
        if 0 <= index < len(self._events) and abs(self._times_s[index] - time_s) < LONGEST_PHASE_S:
            return self._events[index]
        return None


def foot_under(hit: Hit, feet: Mapping[Side, Foot]) -> Side | Flaw | None:
    """The foot at the centre of pressure; None if the markers or the plate's place cannot tell."""
    times_s, path = hit.pressure_path()
    if hit.plate.centre is None or not len(path):
        return None
    step = max(len(path) // _INSTANTS, 1)
    times_s, path = times_s[::step], path[::step]
    apart_m = {}
    for side, foot in feet.items():
        rear, front = foot.at(foot.rear, times_s)[:, :2], foot.at(foot.front, times_s)[:, :2]
        along_the_foot = np.array([rear, (rear + front) / 2, front])
        distances_m = np.fmin.reduce(np.linalg.norm(along_the_foot - path, axis=2))
        if np.isfinite(distances_m).mean() > _MIN_VISIBLE_SHARE:
            apart_m[side] = float(np.nanmean(distances_m))
    nearest = min(apart_m, key=lambda side: apart_m[side], default=None)
    if nearest is not None and apart_m[nearest] < UNDER_THE_FOOT_M:
        return nearest
    if len(apart_m) < len(FEET):
        return None
    on_plate = [_margins_m(hit, foot, times_s).max() > 0 for foot in feet.values()]
    return Flaw.BOTH_FEET if all(on_plate) else Flaw.NO_FOOT


def foot_in_time(hit: Hit, timelines: Mapping[Side, Timeline]) -> Side | None:
    """The one foot that lands as the hit starts, else the one that leaves as it ends."""
    for kind, time_s, cut in ((EventKind.CONTACT, hit.start_s, hit.cut_start), (EventKind.OFF, hit.end_s, hit.cut_end)):
        matches = [side for side in FEET if timelines[side].distance_s(kind, time_s) < _slack_s(hit)]
        if len(matches) == 1 and not cut:
            return matches[0]
    return None


def flaw_of(
    hit: Hit, side: Side, others: Sequence[Hit], feet: Mapping[Side, Foot], timelines: Mapping[Side, Timeline]
) -> Flaw | None:
    """``others`` are the hits of a foot, or of no one knows what, on other plates at the same time."""
    other_foot = timelines[side.other]
    other_margin_m = _other_foot_margin_m(hit, feet.get(side.other), other_foot)
    if other_margin_m > TOE_INSIDE_M:
        return Flaw.BOTH_FEET
    underfoot = ends_are_underfoot(hit, feet[side]) if side in feet else None
    flaw = _flaw_in_timing(hit, timelines[side], other_foot, other_margin_m < NEAR_THE_EDGE_M, underfoot)
    if flaw is not None:
        return flaw
    overhangs = side in feet and _overhangs(hit, feet[side])
    if overhangs or _along_the_edge(hit) or _loads_another_plate(hit, others, other_foot):
        return Flaw.PARTIAL
    return Flaw.FOREIGN_LOAD if underfoot is False else None


def _flaw_in_timing(
    hit: Hit, foot: Timeline, other_foot: Timeline, other_is_far: bool, underfoot: bool | None
) -> Flaw | None:
    """A load that outlasts the foot's stance is also the other foot's or an aid's. A shorter one is partial."""
    slack_s = _slack_s(hit)
    mid_stance_s = hit.start_s + _MID_STANCE * hit.duration_s
    stance = foot.phase(mid_stance_s) or Phase(True, None, None)
    early_s = 0.0 if stance.start_s is None else stance.start_s - hit.start_s
    late_s = 0.0 if stance.end_s is None else hit.end_s - stance.end_s
    outlasts = not stance.stance or max(early_s, late_s) > slack_s
    if outlasts and not other_is_far:
        return Flaw.BOTH_FEET
    # A dragging toe also loads the plate beyond the stance, but briefly, and from under the foot.
    if outlasts and not (underfoot and stance.stance and max(early_s, late_s) <= SAME_EVENT_S):
        return Flaw.FOREIGN_LOAD
    starts_late = early_s < -slack_s and not hit.cut_start
    ends_early = late_s < -slack_s and not hit.cut_end
    if starts_late or ends_early:
        return Flaw.PARTIAL
    if stance.end_s is not None or hit.cut_end:
        return None

    # This foot's off is not known. In walking, the other lands late in this stance, and before it ends.
    other_lands = other_foot.distance_s(EventKind.CONTACT, mid_stance_s) < _MID_STANCE_REACH * hit.duration_s
    if other_lands and not hit.cut_start and not other_is_far:
        return Flaw.BOTH_FEET
    at_end = other_foot.phase(hit.end_s)
    if at_end is not None and not at_end.stance and at_end.end_s is not None and at_end.end_s > hit.end_s + slack_s:
        return Flaw.PARTIAL
    return None


def _loads_another_plate(hit: Hit, others: Sequence[Hit], other_foot: Timeline) -> bool:
    """While the other foot is in the air, any load on another plate is this foot's."""
    swing = other_foot.phase(hit.start_s + hit.duration_s / 2)
    if swing is None or swing.stance:
        return False
    double_support_s = _DOUBLE_SUPPORT * hit.duration_s
    start_s = hit.start_s + double_support_s if swing.start_s is None else max(swing.start_s, hit.start_s)
    end_s = hit.end_s - double_support_s if swing.end_s is None else min(swing.end_s, hit.end_s)
    slack_s = _slack_s(hit)
    return any(other.overlap_s(start_s + slack_s, end_s - slack_s) > 0 for other in others)


def _slack_s(hit: Hit) -> float:
    return max(TIMING_S, TIMING_SHARE * min(hit.duration_s, LONGEST_PHASE_S))


def _margins_m(hit: Hit, foot: Foot, times_s: Array) -> Array:
    """How far inside the plate the heel pad and the toe marker are, with shape (2, times); NaN where unseen."""
    rear, front = foot.at(foot.rear, times_s)[:, :2], foot.at(foot.front, times_s)[:, :2]
    pad = rear + HEEL_PAD_SHARE * (front - rear) if foot.rear_site == "heel" else rear
    return np.array([margin_m(hit.plate, pad), margin_m(hit.plate, front)])


def _overhangs(hit: Hit, foot: Foot) -> bool:
    """The heel is looked at early in the hit and the toe late, when each bears the load."""
    times_s = hit.start_s + hit.duration_s * np.array([_ON_THE_HEEL, _ON_THE_FOREFOOT])
    heel_m, toe_m = _margins_m(hit, foot, times_s).diagonal()
    # The ankle marker stands off to the side of the foot.
    heel_inside_m = HEEL_INSIDE_M if foot.rear_site == "heel" else -TOE_INSIDE_M
    return bool((heel_m < heel_inside_m and not hit.cut_start) or toe_m < TOE_INSIDE_M)


def _along_the_edge(hit: Hit) -> bool:
    """Whether the load lies mostly within half a foot's width of the edge. Far outside, the corners are wrong."""
    margins = margin_m(hit.plate, hit.pressure_path()[1])
    return bool(len(margins) and -HALF_A_FOOT_M < np.median(margins) < HALF_A_FOOT_M)


def _other_foot_margin_m(hit: Hit, foot: Foot | None, timeline: Timeline) -> float:
    """How far onto the plate the other foot gets while it is on the ground during the hit; NaN if that is unknown."""
    if foot is None:
        return np.nan
    times_s = np.linspace(hit.start_s + _END_OF_HIT_S, hit.end_s - _END_OF_HIT_S, _INSTANTS)
    down = [not timeline.is_in_swing(time_s) for time_s in times_s]
    margins = _margins_m(hit, foot, times_s[down])
    return float(np.nanmax(margins)) if np.isfinite(margins).any() else np.nan

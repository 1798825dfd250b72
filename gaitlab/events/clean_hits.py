"""Whose foot made a plate hit, and whether all of that foot, and nothing else, was on the plate."""

from bisect import bisect_right
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from enum import StrEnum

import numpy as np

from gaitlab.events.foot_paths import Foot
from gaitlab.events.plate_hits import Hit, margin_m
from gaitlab.model import FEET, Array, Event, EventKind, Side

UNDER_THE_FOOT_M = 0.15  # from the centre of pressure to the middle of the foot's markers
HEEL_PAD_SHARE = 0.3  # of the way from the heel marker, which stands behind the shoe, to the toe marker
HEEL_INSIDE_M = -0.005
TOE_INSIDE_M = 0.015
NEAR_THE_EDGE_M = -0.06
HALF_A_FOOT_M = 0.04
TIMING_S = 0.07
TIMING_SHARE = 0.08
LONGEST_PHASE_S = 2.0


class Flaw(StrEnum):
    PARTIAL = "the foot was only partly on the plate"
    BOTH_FEET = "both feet were on the plate"
    NO_FOOT = "the load was not under either foot"
    UNKNOWN_FOOT = "no marker or event says which foot it was"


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
        before, after = (
            self._events[at]
            if 0 <= at < len(self._events) and abs(self._times_s[at] - time_s) < LONGEST_PHASE_S
            else None
            for at in (index - 1, index)
        )
        if before is not None:
            ends = after is not None and after.kind is not before.kind
            return Phase(before.kind is EventKind.CONTACT, before.time_s, after.time_s if after and ends else None)
        return None if after is None else Phase(after.kind is EventKind.OFF, None, after.time_s)

    def distance_s(self, kind: EventKind, time_s: float) -> float:
        index = bisect_right(self._times_s, time_s)
        near = self._events[max(index - 2, 0) : index + 2]
        return min((abs(event.time_s - time_s) for event in near if event.kind is kind), default=np.inf)


def foot_under(hit: Hit, feet: Mapping[Side, Foot]) -> Side | Flaw | None:
    """The foot at the centre of pressure; None if the markers or the plate's place cannot tell."""
    times_s, path = hit.pressure_path()
    if hit.plate.centre is None or not len(path):
        return None
    step = max(len(path) // 20, 1)
    apart_m = {}
    for side, foot in feet.items():
        ends = [foot.at(end, times_s[::step])[:, :2] for end in (foot.rear, foot.front)]
        distances = np.fmin.reduce(
            [np.linalg.norm(at - path[::step], axis=1) for at in (*ends, (ends[0] + ends[1]) / 2)]
        )
        if np.isfinite(distances).mean() > 0.3:
            apart_m[side] = float(np.nanmean(distances))
    nearest = min(apart_m, key=apart_m.__getitem__, default=None)
    if nearest is not None and apart_m[nearest] < UNDER_THE_FOOT_M:
        return nearest
    if len(apart_m) < 2:
        return None
    on_plate = [_margins_m(hit, foot, times_s[::step]).max() > 0 for foot in feet.values()]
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
    slack_s = _slack_s(hit)
    other_margin_m = _other_foot_margin_m(hit, feet.get(side.other), timelines[side.other])
    if other_margin_m > TOE_INSIDE_M:
        return Flaw.BOTH_FEET
    stance = timelines[side].phase(hit.start_s + 0.4 * hit.duration_s) or Phase(True, None, None)
    early_s = 0.0 if stance.start_s is None else stance.start_s - hit.start_s
    late_s = 0.0 if stance.end_s is None else hit.end_s - stance.end_s
    # A dragging toe also loads the plate beyond the stance, so the other foot must be near enough to be the cause.
    other_is_far = other_margin_m < NEAR_THE_EDGE_M
    if (not stance.stance or max(early_s, late_s) > slack_s) and not other_is_far:
        return Flaw.BOTH_FEET
    if (early_s < -slack_s and not hit.cut_start) or (late_s < -slack_s and not hit.cut_end):
        return Flaw.PARTIAL
    if stance.end_s is None and not hit.cut_start and not hit.cut_end and not other_is_far:
        lands = timelines[side.other].distance_s(EventKind.CONTACT, hit.start_s + 0.4 * hit.duration_s)
        if lands < 0.2 * hit.duration_s:
            return Flaw.BOTH_FEET
    if (side in feet and _overhangs(hit, feet[side])) or _along_the_edge(hit):
        return Flaw.PARTIAL
    # Where this foot's off is not known: in walking, it cannot leave before the other has landed.
    at_end = timelines[side.other].phase(hit.end_s)
    airborne = at_end is not None and not at_end.stance and (at_end.end_s or 0.0) > hit.end_s + slack_s
    if stance.end_s is None and not hit.cut_end and airborne:
        return Flaw.PARTIAL
    # While the other foot is in the air, any load on another plate is this foot's.
    swing = timelines[side.other].phase(hit.start_s + 0.5 * hit.duration_s)
    if swing is not None and not swing.stance:
        start_s = max(hit.start_s, hit.start_s + 0.3 * hit.duration_s if swing.start_s is None else swing.start_s)
        end_s = min(hit.end_s, hit.end_s - 0.3 * hit.duration_s if swing.end_s is None else swing.end_s)
        if any(other.overlap_s(start_s + slack_s, end_s - slack_s) > 0 for other in others):
            return Flaw.PARTIAL
    return None


def _slack_s(hit: Hit) -> float:
    return max(TIMING_S, TIMING_SHARE * min(hit.duration_s, LONGEST_PHASE_S))


def _margins_m(hit: Hit, foot: Foot, times_s: Array) -> Array:
    """How far inside the plate the heel pad and the toe marker are, with shape (2, times); NaN where unseen."""
    rear, front = (foot.at(path, times_s)[:, :2] for path in (foot.rear, foot.front))
    pad = rear + HEEL_PAD_SHARE * (front - rear) if foot.rear_site == "heel" else rear
    return np.array([margin_m(hit.plate, pad), margin_m(hit.plate, front)])


def _overhangs(hit: Hit, foot: Foot) -> bool:
    """The heel is looked at early in the hit and the toe late, when each bears the load."""
    margins = _margins_m(hit, foot, hit.start_s + hit.duration_s * np.array([0.25, 0.65]))
    # The ankle marker stands off to the side of the foot.
    heel_inside_m = HEEL_INSIDE_M if foot.rear_site == "heel" else -TOE_INSIDE_M
    return bool((margins[0, 0] < heel_inside_m and not hit.cut_start) or margins[1, 1] < TOE_INSIDE_M)


def _along_the_edge(hit: Hit) -> bool:
    """Whether the load lies mostly within half a foot's width of the edge. Far outside, the corners are wrong."""
    margins = margin_m(hit.plate, hit.pressure_path()[1])
    return bool(len(margins) and -HALF_A_FOOT_M < np.median(margins) < HALF_A_FOOT_M)


def _other_foot_margin_m(hit: Hit, foot: Foot | None, timeline: Timeline) -> float:
    """How far onto the plate the other foot gets while it is on the ground during the hit; NaN if that is unknown."""
    if foot is None:
        return np.nan
    times_s = np.linspace(hit.start_s + 0.03, hit.end_s - 0.03, 16)
    down = [(phase := timeline.phase(time_s)) is None or phase.stance for time_s in times_s]
    margins = _margins_m(hit, foot, times_s[down])
    return float(np.nanmax(margins)) if np.isfinite(margins).any() else np.nan

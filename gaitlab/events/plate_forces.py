"""Each foot's vertical force, put together from the hits on the force plates that are cleanly that foot's."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from gaitlab.dsp.resampling import sample_at
from gaitlab.events.clean_hits import LONGEST_PHASE_S, Flaw, Timeline, flaw_of, foot_in_time, foot_under
from gaitlab.events.foot_paths import find_feet
from gaitlab.events.marker_events import foot_events
from gaitlab.events.plate_hits import Hit, find_hits
from gaitlab.events.treadmill_belts import belt_sides, crossovers
from gaitlab.model import FEET, Channel, Event, EventKind, Origin, Role, Side, Trial

SHORTEST_SWING_S = 0.1
_MOST_LISTED = 3


@dataclass(frozen=True, eq=False)
class FootForces:
    """``channels`` has one for each foot with a clean hit: its force in those hits, 0 in swing, otherwise NaN.

    ``notes`` say which hits were used and which were not. ``warnings`` say where left and right are in doubt.
    """

    channels: tuple[Channel, ...] = ()
    events: tuple[Event, ...] = ()
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()


def foot_forces(trial: Trial) -> FootForces:
    """A hit goes to the foot whose markers are on it, else the one whose events fit it, else its plate's own side."""
    hits = sorted((hit for plate in trial.plates for hit in find_hits(plate)), key=lambda hit: hit.start_s)
    if not hits:
        return FootForces()
    feet = find_feet(trial)
    from_markers = foot_events(feet)
    labelled = {side: Timeline((e for e in trial.events if e.origin is Origin.FILE), side) for side in FEET}
    timelines = {side: Timeline(from_markers, side) or labelled[side] for side in FEET}
    timed = any(timelines.values())
    by_shear = {} if timed or any(plate.side for plate in trial.plates) else belt_sides(hits)
    swapped = trial.setup.edits.swap_sides
    by_shear = {number: side.other if swapped else side for number, side in by_shear.items()}

    owners: dict[Hit, Side | Flaw] = {}
    for hit in hits:
        stated = hit.plate.side if hit.plate.side in FEET else by_shear.get(hit.plate.number)
        found = foot_under(hit, feet) or foot_in_time(hit, labelled) or foot_in_time(hit, timelines)
        owners[hit] = found or stated or Flaw.UNKNOWN_FOOT
    shared, partial = (set(), set()) if timed else crossovers(hits)
    verdicts = dict(owners)
    for hit, beside in zip(hits, _simultaneous(hits), strict=True):
        if isinstance(side := owners[hit], Side):
            others = [other for other in beside if owners[other] is not Flaw.NO_FOOT]
            crossed = Flaw.BOTH_FEET if hit in shared else Flaw.PARTIAL if hit in partial else None
            verdicts[hit] = crossed or flaw_of(hit, side, others, feet, timelines) or side

    clean = {side: [hit for hit in hits if verdicts[hit] is side] for side in FEET}
    events = [
        Event(kind, side, time_s, Origin.FORCE)
        for side in FEET
        for hit in clean[side]
        for kind, time_s, cut in (
            (EventKind.CONTACT, hit.start_s, hit.cut_start),
            (EventKind.OFF, hit.end_s, hit.cut_end),
        )
        if not cut
    ]
    return FootForces(
        tuple(_channel(side, clean[side], hits, timelines[side]) for side in FEET if clean[side]),
        tuple(sorted(events, key=lambda event: event.time_s)),
        _notes(verdicts),
        _warnings(clean, labelled, by_shear, swapped),
    )


def _simultaneous(hits: Sequence[Hit]) -> list[list[Hit]]:
    """For each hit, in order of their starts, those that overlap it in time."""
    beside: list[list[Hit]] = [[] for _ in hits]
    for index, hit in enumerate(hits):
        for later in range(index + 1, len(hits)):
            if hits[later].start_s >= hit.end_s:
                break
            beside[index].append(hits[later])
            beside[later].append(hit)
    return beside


def _channel(side: Side, clean: Sequence[Hit], hits: Sequence[Hit], timeline: Timeline) -> Channel:
    clock = clean[0].plate
    times_s = clock.times_s
    force = np.full(len(times_s), np.nan)

    def between(start_s: float, end_s: float) -> slice:
        return slice(np.searchsorted(times_s, start_s), np.searchsorted(times_s, end_s, side="right"))

    for hit in clean:
        # The foot is in the air on either side of a hit: until its next contact if that is known, else briefly.
        before, after = (
            timeline.phase(time_s) for time_s in (hit.start_s - SHORTEST_SWING_S, hit.end_s + SHORTEST_SWING_S)
        )
        start_s = (before and not before.stance and before.start_s) or hit.start_s - SHORTEST_SWING_S
        end_s = (after and not after.stance and after.end_s) or hit.end_s + SHORTEST_SWING_S
        # One sample more, so that the stride's last instant can be interpolated.
        force[
            between(hit.start_s if hit.cut_start else start_s, hit.end_s if hit.cut_end else end_s + 1 / clock.rate_hz)
        ] = 0
    if not timeline:
        used = set(clean)
        for plate in {hit.plate for hit in clean}:
            for one, two in pairwise(hit for hit in hits if hit.plate is plate):
                if one in used and not one.cut_end and two.start_s - one.end_s < LONGEST_PHASE_S / 2:
                    force[between(one.end_s, two.start_s)] = 0
    for hit in clean:
        part = between(hit.start_s, hit.end_s)
        first, stop = max(hit.samples.start - 1, 0), min(hit.samples.stop + 1, len(hit.plate.force))
        own_times_s = hit.plate.start_s + np.arange(first, stop) / hit.plate.rate_hz
        force[part] = sample_at(own_times_s, hit.plate.force[first:stop, 2], times_s[part])
    name = f"{side.value.capitalize()} foot on the plates"
    return Channel(name, Role.VERTICAL_FORCE, "N", clock.rate_hz, force, side, start_s=clock.start_s)


def _notes(verdicts: Mapping[Hit, Side | Flaw]) -> tuple[str, ...]:
    notes = []
    for verdict in (*FEET, *Flaw):
        hits = [hit for hit, given in verdicts.items() if given is verdict]
        if not hits:
            continue
        listed = ", ".join(f"plate {hit.plate.number} at {hit.start_s:.2f} s" for hit in hits[:_MOST_LISTED])
        count = f"{len(hits)} plate hit{'s' if len(hits) > 1 else ''}"
        where = f"{listed} and {len(hits) - _MOST_LISTED} more" if len(hits) > _MOST_LISTED else listed
        if isinstance(verdict, Side):
            notes.append(f"The {verdict} foot has {count} ({where}).")
        else:
            notes.append(f"Left out: {count} ({where}), because {verdict}.")
    return tuple(notes)


def _warnings(
    clean: Mapping[Side, Sequence[Hit]], labelled: Mapping[Side, Timeline], by_shear: Mapping[int, Side], swapped: bool
) -> tuple[str, ...]:
    if by_shear:
        belts = " and ".join(f"plate {number} as the {side} belt" for number, side in by_shear.items())
        if swapped:
            return (f"The sides were swapped, which gives {belts}. The sideways forces suggest the opposite.",)
        return (f"The file does not name its belts. The sideways forces show {belts}: check, and swap sides if not.",)
    if any(foot_in_time(hit, labelled) is side.other for side in FEET for hit in clean[side]):
        return ("The markers and the file's events disagree on which foot is the left. Check their labels.",)
    return ()

"""Each foot's vertical force, put together from the hits on the force plates that are cleanly that foot's."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from weakref import WeakKeyDictionary

import numpy as np

from gaitlab.dsp.resampling import sample_at
from gaitlab.events._rule_events import events_by_rule
from gaitlab.events._wording import first_few
from gaitlab.events.clean_hits import Flaw, Timeline, flaw_of, foot_in_time, foot_under
from gaitlab.events.edits import in_order
from gaitlab.events.foot_paths import Foot, find_feet
from gaitlab.events.plate_hits import Hit, find_hits
from gaitlab.events.treadmill_belts import belt_sides, crossovers
from gaitlab.messages import Audience, Gravity, Message
from gaitlab.model import FEET, Channel, Event, EventKind, Origin, Role, Side, Trial
from gaitlab.model._body_facts import MIN_SWING_S

_LONGEST_SWING_S = 1.0  # our choice: a belt that is empty for longer has missed a step


@dataclass(frozen=True, eq=False)
class FootForces:
    """``channels`` has one for each foot with a clean hit: its force in those hits, 0 in swing, otherwise NaN.

    ``notes`` say which hits were used and which were not. ``warnings`` say where left and right are in doubt.
    """

    channels: tuple[Channel, ...] = ()
    events: tuple[Event, ...] = ()
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    clean: Mapping[Side, Sequence[Hit]] = field(default_factory=dict)


# The body model, the visit and the checks each ask. A foot is the key, so all is forgotten with the recording.
_found: WeakKeyDictionary[Foot, dict[tuple[object, ...], FootForces]] = WeakKeyDictionary()


def foot_forces(trial: Trial) -> FootForces:
    """A hit goes to the foot whose markers are on it, else the one whose events fit it, else its plate's own side."""
    feet = find_feet(trial)
    from_file = tuple(event for event in trial.events if event.origin is Origin.FILE)
    known = _found.setdefault(next(iter(feet.values())), {}) if feet else {}
    inputs = (trial.plates, from_file, trial.setup.edits.swap_sides)
    if inputs not in known:
        known[inputs] = _foot_forces(trial, feet, from_file)
    return known[inputs]


def _foot_forces(trial: Trial, feet: Mapping[Side, Foot], from_file: Sequence[Event]) -> FootForces:
    hits = [hit for plate in trial.plates for hit in find_hits(plate)]
    hits.sort(key=lambda hit: hit.start_s)
    if not hits:
        return FootForces()
    # The correction is fitted on the clean hits, so it has no say in which are clean.
    from_markers = [event for foot in feet.values() for event in events_by_rule(foot)]
    labelled = {side: Timeline(from_file, side) for side in FEET}
    timelines = {side: Timeline(from_markers, side) or labelled[side] for side in FEET}

    # With neither markers nor events, only the forces themselves can tell the feet apart.
    forces_only = not any(timelines.values())
    belts_named = any(plate.side for plate in trial.plates)
    by_shear = belt_sides(hits) if forces_only and not belts_named else {}
    swapped = trial.setup.edits.swap_sides
    if swapped:
        by_shear = {number: side.other for number, side in by_shear.items()}

    owners: dict[Hit, Side | Flaw] = {}
    for hit in hits:
        stated = hit.plate.side if hit.plate.side in FEET else by_shear.get(hit.plate.number)
        found = foot_under(hit, feet) or foot_in_time(hit, labelled) or foot_in_time(hit, timelines)
        owners[hit] = found or stated or Flaw.UNKNOWN_FOOT

    shared, partial = crossovers(hits) if forces_only else (set(), set())
    verdicts = dict(owners)
    for hit, beside in zip(hits, _simultaneous(hits), strict=True):
        side = owners[hit]
        if not isinstance(side, Side):
            continue
        if hit in shared:
            verdicts[hit] = Flaw.BOTH_FEET
        elif hit in partial:
            verdicts[hit] = Flaw.PARTIAL
        else:
            others = [other for other in beside if owners[other] is not Flaw.NO_FOOT]
            verdicts[hit] = flaw_of(hit, side, others, feet, timelines) or side

    clean = {side: _judged_as(side, verdicts) for side in FEET}
    return FootForces(
        tuple(_channel(side, clean[side], hits, timelines[side]) for side in FEET if clean[side]),
        _events(clean),
        _notes(verdicts),
        _warnings(clean, labelled, by_shear, swapped),
        clean,
    )


def _judged_as(verdict: Side | Flaw, verdicts: Mapping[Hit, Side | Flaw]) -> list[Hit]:
    return [hit for hit, given in verdicts.items() if given is verdict]


def _events(clean: Mapping[Side, Sequence[Hit]]) -> tuple[Event, ...]:
    events = []
    for side, hits in clean.items():
        for hit in hits:
            if not hit.cut_start:
                events.append(Event(EventKind.CONTACT, side, hit.start_s, Origin.FORCE))
            if not hit.cut_end:
                events.append(Event(EventKind.OFF, side, hit.end_s, Origin.FORCE))
    return in_order(events)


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
        start_s, end_s = _with_swings_s(hit, timeline)
        force[between(start_s, end_s)] = 0
    if not timeline:
        for start_s, end_s in _swings_over_a_belt_s(clean, hits):
            force[between(start_s, end_s)] = 0
    for hit in clean:
        part = between(hit.start_s, hit.end_s)
        first = max(hit.samples.start - 1, 0)
        stop = min(hit.samples.stop + 1, len(hit.plate.force))
        own_times_s = hit.plate.start_s + np.arange(first, stop) / hit.plate.rate_hz
        force[part] = sample_at(own_times_s, hit.plate.force[first:stop, 2], times_s[part])
    name = f"{side.value.capitalize()} foot on the plates"
    return Channel(name, Role.VERTICAL_FORCE, "N", clock.rate_hz, force, side, start_s=clock.start_s)


def _with_swings_s(hit: Hit, timeline: Timeline) -> tuple[float, float]:
    """From the start of the swing before a hit to the end of the one after; the shortest swing if that is unknown."""
    start_s = hit.start_s - MIN_SWING_S
    before = timeline.phase(start_s)
    if hit.cut_start:
        start_s = hit.start_s
    elif before is not None and not before.stance and before.start_s is not None:
        start_s = before.start_s

    if hit.cut_end:
        return start_s, hit.end_s
    end_s = hit.end_s + MIN_SWING_S
    after = timeline.phase(end_s)
    if after is not None and not after.stance and after.end_s is not None:
        end_s = after.end_s
    # One sample more, so that the stride's last instant can be interpolated.
    return start_s, end_s + 1 / hit.plate.rate_hz


def _swings_over_a_belt_s(clean: Sequence[Hit], hits: Sequence[Hit]) -> list[tuple[float, float]]:
    """From the end of each clean hit to the next hit on its plate, if that comes soon enough to be the same foot's."""
    used = set(clean)
    swings_s = []
    for plate in {hit.plate for hit in clean}:
        on_plate = [hit for hit in hits if hit.plate is plate]
        for hit, following in pairwise(on_plate):
            if hit in used and not hit.cut_end and following.start_s - hit.end_s < _LONGEST_SWING_S:
                swings_s.append((hit.end_s, following.start_s))
    return swings_s


def _notes(verdicts: Mapping[Hit, Side | Flaw]) -> tuple[str, ...]:
    notes = []
    for verdict in (*FEET, *Flaw):
        hits = _judged_as(verdict, verdicts)
        if not hits:
            continue
        listed = first_few([Message("plate_hits.hit", plate=hit.plate.number, time_s=hit.start_s) for hit in hits])
        if isinstance(verdict, Side):
            note = Message("plate_hits.used", side=verdict, count=len(hits), hits=listed)
        else:
            flaw = Message(f"plate_hits.flaw_{verdict}")
            note = Message("plate_hits.left_out", count=len(hits), hits=listed, flaw=flaw)
        notes.append(note.graded(Gravity.REMARK, Audience.OPERATOR))
    return tuple(notes)


def _warnings(
    clean: Mapping[Side, Sequence[Hit]], labelled: Mapping[Side, Timeline], by_shear: Mapping[int, Side], swapped: bool
) -> tuple[str, ...]:
    if by_shear:
        plates = {side: number for number, side in by_shear.items()}
        code = "plate_hits.belts_swapped" if swapped else "plate_hits.belts_guessed"
        return (Message(code, left=plates[Side.LEFT], right=plates[Side.RIGHT]),)
    if any(foot_in_time(hit, labelled) is side.other for side in FEET for hit in clean[side]):
        return (Message("plate_hits.sides_disagree", gravity=Gravity.GRAVE),)
    return ()

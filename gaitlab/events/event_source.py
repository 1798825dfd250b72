"""Which of a walk's events are used: the file's own, those of the force under the feet, or those of the markers."""

from collections.abc import Sequence
from dataclasses import replace

from gaitlab.events._leg_patterns import matched
from gaitlab.events._marked_events import are_few, feet_with_a_stride, file_events, marking_of
from gaitlab.events._sources import Detection, Source, register, sources_for
from gaitlab.events._visit import WalkEvidence, fellows_of, walk_evidence
from gaitlab.events._worn import from_worn_sensors
from gaitlab.events.edits import SAME_EVENT_S, in_order, without_counterparts
from gaitlab.events.foot_load import load_channel
from gaitlab.events.foot_paths import find_feet
from gaitlab.events.force_events import LEAST_HEIGHT_N, force_events, gap_spans
from gaitlab.events.marker_events import marker_events
from gaitlab.events.plate_forces import FootForces, foot_forces
from gaitlab.messages import Audience, Gravity, Message
from gaitlab.model import FEET, Channel, Event, EventKind, EventSource, Role, Side, Span, Trial

_APART_S = 0.4  # our choice: one foot does not land, or leave, twice within this time


def detect(trial: Trial, visit: Sequence[WalkEvidence] = ()) -> Detection:
    """The events of the source that the trial's setup asks for. ``visit`` is the evidence of the visit's walks.

    Left to choose, it takes the file's own. If those are few, it adds the others from the first source that gives a
    stride.
    """
    choice = trial.setup.event_source
    found = _chosen(trial, visit) if choice is EventSource.AUTO else _picked(trial, visit, choice)
    return replace(found, plates=_plates(trial))


def _picked(trial: Trial, visit: Sequence[WalkEvidence], choice: EventSource) -> Detection:
    detections = (source.find(trial, visit) for source in sources_for(choice))
    found = next((detection for detection in detections if detection is not None), Detection())
    if found.events:
        return found
    return Detection(warnings=(Message(f"events.none_in_{choice}", gravity=Gravity.GRAVE),))


def _chosen(trial: Trial, visit: Sequence[WalkEvidence]) -> Detection:
    marked = file_events(trial)
    found = _detected(trial, visit)
    if not marked:
        return found
    added = [event for event in found.events if not _has_counterpart(event, marked)]
    if added and _is_completed(trial, visit, marked, found.events):
        note = _note(Message("events.few_marked", marked=len(marked), added=len(added)))
        return replace(found, events=in_order([*marked, *added]), notes=(*found.notes, note))
    unused = sum(event.kind is EventKind.CONTACT for event in added)
    notes = (_note(Message("events.unmarked_contacts", count=unused)),) if unused else ()
    return Detection(marked, notes=notes, channels=found.channels)


def _is_completed(
    trial: Trial, visit: Sequence[WalkEvidence], marked: Sequence[Event], detected: Sequence[Event]
) -> bool:
    """The visit's passes share one verdict. Marks that give no stride at all count as none."""
    own = walk_evidence(trial)
    fellows = [fellow.marking for fellow in fellows_of(own, visit) if fellow.marking.marked]
    if fellows and feet_with_a_stride(marked):
        return are_few([own.marking, *fellows])
    return are_few([marking_of(marked, detected)])


def _note(message: Message) -> Message:
    return message.graded(Gravity.REMARK, Audience.OPERATOR)


def _detected(trial: Trial, visit: Sequence[WalkEvidence]) -> Detection:
    """From the first source that gives a stride, otherwise from the one with the most events."""
    tried = []
    for source in sources_for(EventSource.AUTO):
        found = source.find(trial, visit)
        if found is None:
            continue
        if feet_with_a_stride(found.events):
            return found
        tried.append(found)
    return max(tried, key=lambda found: len(found.events), default=Detection())


def _sensors(trial: Trial) -> dict[Side, Channel]:
    loads = {side: load_channel(trial, side) for side in FEET}
    return {side: channel for side, channel in loads.items() if channel is not None}


def _plates(trial: Trial) -> FootForces:
    """A foot has one vertical force, and a sensor under it comes before the plates."""
    return FootForces() if _sensors(trial) else foot_forces(trial)


def _from_file(trial: Trial, visit: Sequence[WalkEvidence]) -> Detection:
    return Detection(file_events(trial))


def _from_sensors(trial: Trial, visit: Sequence[WalkEvidence]) -> Detection | None:
    sensors = _sensors(trial)
    if not sensors:
        return None
    events: list[Event] = []
    gaps: list[Span] = []
    for channel in sensors.values():
        events += force_events(channel)
        gaps += gap_spans(channel)
    warnings = () if events else (Message("events.no_stepping", gravity=Gravity.GRAVE, least_n=LEAST_HEIGHT_N),)
    return Detection(in_order(events), sensors, tuple(gaps), warnings=warnings, watched=True)


def _from_plates(trial: Trial, visit: Sequence[WalkEvidence]) -> Detection:
    return Detection(_plates(trial).events)


def _from_markers(trial: Trial, visit: Sequence[WalkEvidence]) -> Detection:
    return Detection(_timed_on_the_visit(trial, visit))


def _from_markers_and_plates(trial: Trial, visit: Sequence[WalkEvidence]) -> Detection | None:
    if not trial.plates and not trial.find(Role.MARKER):
        return None
    plates = _plates(trial)
    from_markers = _timed_on_the_visit(trial, visit)
    from_plates = [event for event in plates.events if not _contradicted(event, from_markers)]
    events = in_order([*from_plates, *without_counterparts(from_markers, from_plates)])
    # With nothing to show, the user needs to know why each plate hit was left out.
    return Detection(events, warnings=() if events else plates.notes)


register(Source(_from_file, EventSource.FILE))
register(Source(_from_sensors, EventSource.FORCE, rank=10))
register(Source(_from_plates, EventSource.FORCE))
register(Source(_from_markers, EventSource.MARKERS))
register(Source(_from_markers_and_plates, rank=20))
register(Source(from_worn_sensors, rank=30))


def _has_counterpart(event: Event, others: Sequence[Event]) -> bool:
    near = (other for other in others if abs(other.time_s - event.time_s) < _APART_S)
    return any(other.kind is event.kind and other.side is event.side for other in near)


def _contradicted(from_plate: Event, from_markers: Sequence[Event]) -> bool:
    """Whether the markers put this event too far away for a detector's error: the plate missed part of the stance."""
    alike = (event for event in from_markers if event.kind is from_plate.kind and event.side is from_plate.side)
    apart_s = min((abs(event.time_s - from_plate.time_s) for event in alike), default=0.0)
    return SAME_EVENT_S < apart_s < _APART_S


def _timed_on_the_visit(trial: Trial, visit: Sequence[WalkEvidence]) -> tuple[Event, ...]:
    """The markers' events, each timed on the same leg's clean hits in the visit.

    That takes out what a patient's way of landing or leaving does to the markers. The other leg's hits are no guide.
    """
    own = walk_evidence(trial)
    walks = [own, *(fellow for fellow in fellows_of(own, visit) if fellow.running == own.running)]
    from_markers = marker_events(trial)
    events = []
    for side, foot in find_feet(trial).items():
        for kind in (EventKind.CONTACT, EventKind.OFF):
            alike = [event for event in from_markers if event.kind is kind and event.side is side]
            patterns = [walk.patterns[kind, side] for walk in walks if (kind, side) in walk.patterns]
            events += matched(foot, alike, patterns)
    return in_order(event for event in events if 0 <= event.time_s <= trial.duration_s)

"""Which of a walk's events are used: the file's own, those of the force under the feet, or those of the markers."""

from collections.abc import Sequence
from dataclasses import replace
from statistics import median

from gaitlab.events._sources import Detection, Source, register, sources_for
from gaitlab.events._visit import WalkEvidence
from gaitlab.events._worn import from_worn_sensors
from gaitlab.events.edits import SAME_EVENT_S, in_order, without_counterparts
from gaitlab.events.foot_load import load_channel
from gaitlab.events.force_events import LEAST_HEIGHT_N, force_events, gap_spans
from gaitlab.events.marker_events import marker_events
from gaitlab.events.plate_forces import FootForces, foot_forces
from gaitlab.events.strides import between, times_of
from gaitlab.messages import Audience, Gravity, Message
from gaitlab.model import FEET, Channel, Event, EventKind, EventSource, Origin, Role, Side, Span, Trial

# A system may write one event twice, such as once from the plate and once from the markers.
_DOUBLED_S = 0.05
# One foot does not land, or leave, twice within this time.
_APART_S = 0.4
# Labs often leave a pass's first and last steps unmarked on purpose. With under this share, most of the walk is.
_LEAST_MARKED_SHARE = 0.5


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
    marked = _file_events(trial)
    found = _detected(trial, visit)
    if not marked:
        return found

    added = [event for event in found.events if not _has_counterpart(event, marked)]
    if not added or not _are_few(marked, found.events):
        return Detection(marked, channels=found.channels)
    note = Message(
        "events.few_marked", gravity=Gravity.REMARK, audience=Audience.OPERATOR, marked=len(marked), added=len(added)
    )
    return replace(found, events=in_order([*marked, *added]), notes=(*found.notes, note))


def _detected(trial: Trial, visit: Sequence[WalkEvidence]) -> Detection:
    """From the first source that gives a stride, otherwise from the one with the most events."""
    tried = []
    for source in sources_for(EventSource.AUTO):
        found = source.find(trial, visit)
        if found is None:
            continue
        if _feet_with_a_stride(found.events):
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
    return Detection(_file_events(trial))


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
    return Detection(marker_events(trial))


def _from_markers_and_plates(trial: Trial, visit: Sequence[WalkEvidence]) -> Detection | None:
    if not trial.plates and not trial.find(Role.MARKER):
        return None
    plates = _plates(trial)
    calibrated = _calibrated(marker_events(trial), plates.events)
    events = tuple(event for event in calibrated if 0 <= event.time_s <= trial.duration_s)
    # With nothing to show, the user needs to know why each plate hit was left out.
    return Detection(events, warnings=() if events else plates.notes)


register(Source(_from_file, EventSource.FILE))
register(Source(_from_sensors, EventSource.FORCE, rank=10))
register(Source(_from_plates, EventSource.FORCE))
register(Source(_from_markers, EventSource.MARKERS))
register(Source(_from_markers_and_plates, rank=20))
register(Source(from_worn_sensors, rank=30))


def _feet_with_a_stride(events: Sequence[Event]) -> set[Side]:
    return {side for side in FEET if len(times_of(events, EventKind.CONTACT, side)) > 1}


def _are_few(marked: Sequence[Event], detected: Sequence[Event]) -> bool:
    """Whether the file's events leave out most of the walk, one foot's strides, or all of its contacts or foot-offs."""
    lacking_strides = _feet_with_a_stride(detected) - _feet_with_a_stride(marked)
    lacking_kinds = {(event.kind, event.side) for event in detected} - {(event.kind, event.side) for event in marked}
    return bool(lacking_strides or lacking_kinds) or len(marked) < _LEAST_MARKED_SHARE * len(detected)


def _has_counterpart(event: Event, others: Sequence[Event]) -> bool:
    near = (other for other in others if abs(other.time_s - event.time_s) < _APART_S)
    return any(other.kind is event.kind and other.side is event.side for other in near)


def _calibrated(from_markers: Sequence[Event], from_plates: Sequence[Event]) -> tuple[Event, ...]:
    """The plates' events, and the markers' others moved by as much as the plates moved their like on that foot.

    That takes out what a patient's way of landing or leaving does to the markers, and keeps a stride with a plate at
    one end only from taking up the difference between the two methods.
    """
    events = []
    for kind in (EventKind.CONTACT, EventKind.OFF):
        shifts_s: dict[Side, list[float]] = {side: [] for side in FEET}
        for side in FEET:
            markers_s = times_of(from_markers, kind, side)
            for plate_s in times_of(from_plates, kind, side):
                near_s = between(markers_s, plate_s - _APART_S, plate_s + _APART_S)
                shift_s = min((plate_s - marker_s for marker_s in near_s), key=abs, default=None)
                if shift_s is not None and abs(shift_s) > SAME_EVENT_S:
                    continue  # the plate missed part of the stance
                events.append(Event(kind, side, plate_s, Origin.FORCE))
                if shift_s is not None:
                    shifts_s[side].append(shift_s)

        off_the_plates = without_counterparts(from_markers, from_plates)
        for side in FEET:
            # A foot without a hit takes the other's shift: moving one foot alone would invent an asymmetry.
            usual_s = median(shifts_s[side] or shifts_s[side.other] or [0.0])
            for marker_s in times_of(off_the_plates, kind, side):
                events.append(Event(kind, side, marker_s + usual_s, Origin.MARKERS))
    return in_order(events)


def _file_events(trial: Trial) -> tuple[Event, ...]:
    """The file's contacts and foot-offs that have a foot and lie within the recording, each once."""
    kept: list[Event] = []
    latest: dict[tuple[EventKind, Side | None], float] = {}
    for event in in_order(_steps(trial.events)):
        key = (event.kind, event.side)
        inside = -_DOUBLED_S <= event.time_s <= trial.duration_s + _DOUBLED_S
        if inside and (key not in latest or event.time_s - latest[key] > _DOUBLED_S):
            kept.append(event)
            latest[key] = event.time_s
    return tuple(kept)


def _steps(events: Sequence[Event]) -> list[Event]:
    return [event for event in events if event.kind is not EventKind.OTHER and event.side in FEET]

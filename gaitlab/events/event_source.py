"""Which of a walk's events are used: the file's own, those of the force under the feet, or those of the markers."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from statistics import median

from gaitlab.events.edits import SAME_EVENT_S, in_order, without_counterparts
from gaitlab.events.foot_load import load_channel
from gaitlab.events.force_events import force_events, gap_spans
from gaitlab.events.marker_events import marker_events
from gaitlab.events.plate_forces import FootForces, foot_forces
from gaitlab.events.strides import between, times_of
from gaitlab.model import FEET, Channel, Event, EventKind, EventSource, Origin, Side, Span, Trial

_LACKING = {
    EventSource.FILE: "The file has no contacts or foot-offs of its own.",
    EventSource.FORCE: "No step was found in the force: that needs insoles, foot switches or a clean plate hit.",
    EventSource.MARKERS: "No step was found in the markers: that needs heel, toe or ankle markers on moving feet.",
}
_NO_STEPPING = (
    "The foot signals show no stepping: they never unload, or a force changes by less than 60 N. Check that each "
    "channel is under one foot only, and its unit."
)
# A system may write one event twice, such as once from the plate and once from the markers.
_DOUBLED_S = 0.05
# One foot does not land, or leave, twice within this time.
_APART_S = 0.4
# Labs often leave a pass's first and last steps unmarked on purpose. With under this share, most of the walk is.
_LEAST_MARKED_SHARE = 0.5


@dataclass(frozen=True, eq=False)
class Detection:
    """``sensors`` are the signals that the events came from, if these watch a foot all the time.

    ``plates`` has each foot's force from the plates, whatever the source of the events.
    """

    events: tuple[Event, ...] = ()
    sensors: Mapping[Side, Channel] = field(default_factory=dict)
    gaps: tuple[Span, ...] = ()
    plates: FootForces = field(default_factory=FootForces)
    warnings: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()


def detect(trial: Trial) -> Detection:
    """The events of the source that the trial's setup asks for.

    Left to choose, it takes the file's own. If those are few, it adds the others from insoles or foot switches, or
    else from the markers, with each clean plate hit's own times in place of theirs.
    """
    source = trial.setup.event_source
    loads = {side: load_channel(trial, side) for side in FEET}
    sensors = {side: channel for side, channel in loads.items() if channel is not None}
    plates = FootForces() if sensors else foot_forces(trial)
    if source is EventSource.AUTO:
        return _chosen(trial, sensors, plates)

    if source is EventSource.FILE:
        found = Detection(_file_events(trial), plates=plates)
    elif source is EventSource.FORCE:
        found = _from_sensors(sensors) if sensors else Detection(plates.events, plates=plates)
    else:
        found = Detection(marker_events(trial), plates=plates)
    if found.events:
        return found
    advice = "Choose another source of events, or let the program choose."
    return Detection(plates=plates, warnings=(f"{_LACKING[source]} {advice}",))


def _chosen(trial: Trial, sensors: Mapping[Side, Channel], plates: FootForces) -> Detection:
    marked = _file_events(trial)
    found = _detected(trial, sensors, plates)
    if not marked and not found.events:
        # With nothing to show, the user needs to know why each plate hit was left out.
        return replace(found, warnings=(_NO_STEPPING,) if sensors else plates.notes)
    if not marked:
        return found

    added = [event for event in found.events if not _has_counterpart(event, marked)]
    if not added or not _are_few(marked, found.events):
        return Detection(marked, plates=plates)
    note = f"The file marks only {len(marked)} of the contacts and foot-offs. {len(added)} more were detected."
    return replace(found, events=in_order([*marked, *added]), notes=(note,))


def _detected(trial: Trial, sensors: Mapping[Side, Channel], plates: FootForces) -> Detection:
    """From the sensors under the feet if they give a stride, otherwise from the markers if those give more."""
    from_sensors = _from_sensors(sensors)
    if _feet_with_a_stride(from_sensors.events):
        return from_sensors
    calibrated = _calibrated(marker_events(trial), plates.events)
    events = tuple(event for event in calibrated if 0 <= event.time_s <= trial.duration_s)
    if sensors and not _feet_with_a_stride(events) and len(from_sensors.events) >= len(events):
        return from_sensors
    return Detection(events, plates=plates)


def _from_sensors(sensors: Mapping[Side, Channel]) -> Detection:
    events: list[Event] = []
    gaps: list[Span] = []
    for channel in sensors.values():
        events += force_events(channel)
        gaps += gap_spans(channel)
    return Detection(in_order(events), sensors, tuple(gaps))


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

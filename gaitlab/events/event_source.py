"""Which of a walk's events are used: the file's own, those of the force under the feet, or those of the markers."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from statistics import median

from gaitlab.events.edits import SAME_EVENT_S, in_order, without_counterparts
from gaitlab.events.foot_load import load_channel
from gaitlab.events.force_events import force_events, gap_spans
from gaitlab.events.marker_events import marker_events
from gaitlab.events.plate_forces import FootForces, foot_forces
from gaitlab.events.strides import between, times_of
from gaitlab.model import FEET, Channel, Event, EventKind, EventSource, Side, Span, Trial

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


def detect(trial: Trial) -> Detection:
    """The events of the source that the trial's setup asks for.

    Left to choose, it takes the first that gives a whole stride: the file, insoles or foot switches, then the
    markers with each clean plate hit's own times in place of theirs.
    """
    source = trial.setup.event_source
    sensors = {side: channel for side in FEET if (channel := load_channel(trial, side))}
    plates = FootForces() if sensors else foot_forces(trial)

    def from_file() -> Detection:
        return Detection(_file_events(trial), plates=plates)

    def from_force() -> Detection:
        if not sensors:
            return Detection(plates.events, plates=plates)
        events = in_order(event for channel in sensors.values() for event in force_events(channel))
        return Detection(events, sensors, tuple(span for channel in sensors.values() for span in gap_spans(channel)))

    def from_markers() -> Detection:
        hits = plates.events if source is EventSource.AUTO else ()
        events = _refined(marker_events(trial), hits)
        return Detection(tuple(event for event in events if 0 <= event.time_s <= trial.duration_s), plates=plates)

    if source is not EventSource.AUTO:
        found = {EventSource.FILE: from_file, EventSource.FORCE: from_force}.get(source, from_markers)()
        advice = "Choose another source of events, or let the program choose."
        return found if found.events else Detection(plates=plates, warnings=(f"{_LACKING[source]} {advice}",))
    tried = []
    for finder in (from_file, from_force, from_markers) if sensors else (from_file, from_markers):
        tried.append(finder())
        if any(len(times_of(tried[-1].events, EventKind.CONTACT, side)) > 1 for side in FEET):
            return tried[-1]
    best = max(tried, key=lambda found: (len(found.events), len(found.sensors)))
    # With nothing to show, the user needs to know why each plate hit was left out.
    return best if best.events else replace(best, warnings=(_NO_STEPPING,) if sensors else plates.notes)


def _refined(from_markers: Sequence[Event], from_plates: Sequence[Event]) -> tuple[Event, ...]:
    """The plates' events, and the markers' others moved by as much as the plates moved their like.

    That keeps a stride with a plate at one end only from taking up the difference between the two methods. Where
    the two are far apart, the plate missed part of the stance and its event is dropped.
    """
    rest = without_counterparts(from_markers, from_plates)
    agreed = []
    shifts: dict[tuple[EventKind, Side | None], list[float]] = defaultdict(list)
    times = {(kind, side): times_of(from_markers, kind, side) for kind in EventKind for side in FEET}
    for event in from_plates:
        near = between(times[event.kind, event.side or Side.LEFT], event.time_s - _APART_S, event.time_s + _APART_S)
        shift_s = min((event.time_s - time_s for time_s in near), key=abs, default=None)
        if shift_s is None or abs(shift_s) <= SAME_EVENT_S:
            agreed.append(event)
            shifts[event.kind, event.side] += [] if shift_s is None else [shift_s]
    usual_s = {(kind, side): median(shifts[kind, side] or shifts[kind, side.other] or [0.0]) for kind, side in times}
    moved = [replace(event, time_s=event.time_s + usual_s[event.kind, event.side or Side.LEFT]) for event in rest]
    return in_order([*moved, *agreed])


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

"""The file's own events, set against those that the plates, insoles and markers give without them."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from statistics import median

from gaitlab.events._wording import first_few
from gaitlab.events.edits import move_event
from gaitlab.events.event_source import detect
from gaitlab.events.foot_load import LOAD_ROLES, in_newtons
from gaitlab.events.plate_hits import find_hits
from gaitlab.messages import Gravity, Message
from gaitlab.model import FEET, Event, EventKind, EventSource, Origin, Remedy, Role, Setup, Trial

# The limits here are our choice, unless they are marked as fitted.

# Fitted: in the public patients, sound events lie up to 65 ms from a plate's and 80 ms from the markers'.
_APART_S = {Origin.FORCE: 0.10, Origin.MARKERS: 0.11}
_APART_SHARE = 0.07  # of a stride: a very slow foot lands and leaves less sharply
_MARKER_BIAS_S = 0.05  # so much of what all events of a kind differ by may be the markers' own error
_SHIFT_S = 0.075  # fitted: no sound public file has contacts and foot-offs both this far out in one direction
_REACH_SHARE = 0.45  # of a stride: an event further away belongs to another step
_USUAL_STRIDE_S = 1.1  # where there is no whole stride
_LEAST_PAIRS = 2  # one event alone cannot show that all are wrong
_LEAST_EXCHANGED_SHARE = 0.75

Offsets = Mapping[Event, float]  # how much later than its witness each of the file's events is, in s


def doubted_events(walk: Trial, recorded: Trial) -> Remedy | None:
    """A warning if the file's events that are in use have the wrong foot, are all shifted, or include strays."""
    labelled = [event for event in walk.events if event.origin is Origin.FILE and event.kind is not EventKind.OTHER]
    if not labelled:
        return None
    stride_s = median([stride.stride_s for stride in walk.strides] or [_USUAL_STRIDE_S])
    reach_s = _REACH_SHARE * stride_s
    witnesses = _detected(recorded)
    if not witnesses:
        return _shifted_from_plates(walk, labelled, reach_s)
    by_markers = any(event.origin is Origin.MARKERS for event in witnesses)
    source = EventSource.MARKERS if by_markers else EventSource.FORCE
    use_witnesses = (Message("plausibility.use_events_of", witness=source), replace(walk.setup, event_source=source))

    if _are_exchanged(labelled, witnesses):
        return Remedy(Message("plausibility.events_exchanged", gravity=Gravity.GRAVE, witness=source), *use_witnesses)
    pairs = _paired(labelled, witnesses, reach_s)
    offsets = {event: event.time_s - witness.time_s for event, witness in pairs.items()}
    if shift_s := _shift_s(offsets):
        lateness = _lateness(shift_s)
        warning = Message("plausibility.events_shifted", gravity=Gravity.GRAVE, witness=source, lateness=lateness)
        return Remedy(warning, *use_witnesses)
    if recorded.plates and not recorded.find(Role.MARKER):
        return None  # only markers show that all of one foot, and no more, made a plate hit
    strays = {event: offsets[event] for event in pairs if _is_stray(event, pairs[event], offsets, stride_s)}
    return _stray_remedy(walk.setup, strays, pairs) if strays else None


def _detected(recorded: Trial) -> Sequence[Event]:
    """The events that would be found if the file had none. A foot switch may see only the heel, so it is no witness."""
    channels = tuple(one for one in recorded.channels if one.role not in LOAD_ROLES or in_newtons(one))
    if not recorded.plates and not any(one.role in (Role.MARKER, Role.VERTICAL_FORCE) for one in channels):
        return ()
    setup = replace(recorded.setup, event_source=EventSource.AUTO)
    return detect(replace(recorded, events=(), channels=channels, setup=setup)).events


def _paired(events: Sequence[Event], others: Sequence[Event], reach_s: float) -> dict[Event, Event]:
    """For each event, the nearest of the others of its kind and foot. An event without a side fits either foot."""
    pairs = {}
    for event in events:
        alike = [other for other in others if other.kind is event.kind and event.side in (other.side, None)]
        nearest = min(alike, key=lambda other: abs(other.time_s - event.time_s), default=None)
        if nearest is not None and abs(nearest.time_s - event.time_s) < reach_s:
            pairs[event] = nearest
    return pairs


def _are_exchanged(labelled: Sequence[Event], witnesses: Sequence[Event]) -> bool:
    near_s = _APART_S[Origin.MARKERS]
    exchanged = [replace(event, side=event.side.other) for event in labelled if event.side in FEET]
    fit_as_they_are = len(_paired(labelled, witnesses, near_s))
    fit_exchanged = len(_paired(exchanged, witnesses, near_s))
    return fit_exchanged >= _LEAST_PAIRS and fit_exchanged > _LEAST_EXCHANGED_SHARE * (fit_exchanged + fit_as_they_are)


def _usual_offsets_s(offsets: Offsets) -> dict[EventKind, float]:
    kinds = {event.kind for event in offsets}
    return {kind: median(offset for event, offset in offsets.items() if event.kind is kind) for kind in kinds}


def _shift_s(offsets: Offsets) -> float | None:
    """How late the events are, if contacts and foot-offs are both clearly late or both clearly early."""
    if len(offsets) < _LEAST_PAIRS:
        return None
    usual_s = _usual_offsets_s(offsets).values()
    if min(usual_s) > _SHIFT_S or max(usual_s) < -_SHIFT_S:
        return median(offsets.values())
    return None


def _shifted_from_plates(walk: Trial, labelled: Sequence[Event], reach_s: float) -> Remedy | None:
    """Without markers nothing says whose a plate hit is, but it still begins with a contact and ends with an off."""
    edges = []
    for plate in walk.plates:
        for hit in find_hits(plate):
            if not hit.cut_start and not hit.cut_end:
                edges.append(Event(EventKind.CONTACT, None, hit.start_s, Origin.FORCE))
                edges.append(Event(EventKind.OFF, None, hit.end_s, Origin.FORCE))
    # Either foot's event may be the nearest, so the reach is that of a step.
    pairs = _paired(edges, labelled, reach_s / 2)
    offsets = {event: event.time_s - edge.time_s for edge, event in pairs.items()}
    shift_s = _shift_s(offsets)
    if shift_s is None or len(_usual_offsets_s(offsets)) < len((EventKind.CONTACT, EventKind.OFF)):
        return None
    setup = _moved(walk.setup, dict.fromkeys(labelled, shift_s))
    warning = Message("plausibility.events_shifted_from_plates", gravity=Gravity.GRAVE, lateness=_lateness(shift_s))
    return Remedy(warning, _move(len(labelled)), setup)


def _is_stray(event: Event, witness: Event, offsets: Offsets, stride_s: float) -> bool:
    offset_s = offsets[event]
    limit_s = max(_APART_S[witness.origin], _APART_SHARE * stride_s)
    if abs(offset_s) <= limit_s or witness.origin is Origin.FORCE:
        return abs(offset_s) > limit_s
    usual_s = _usual_offsets_s(offsets)[event.kind]
    bias_s = min(max(usual_s, -_MARKER_BIAS_S), _MARKER_BIAS_S)
    return abs(offset_s - bias_s) > limit_s


def _stray_remedy(setup: Setup, strays: Offsets, pairs: Mapping[Event, Event]) -> Remedy:
    listed = [_stray(event, offset_s, pairs[event]) for event, offset_s in strays.items()]
    if len(listed) == 1:
        warning = Message("plausibility.one_stray_event", stray=listed[0])
    else:
        warning = Message("plausibility.stray_events", count=len(listed), strays=first_few(listed))
    return Remedy(warning, _move(len(strays)), _moved(setup, strays))


def _stray(event: Event, offset_s: float, witness: Event) -> Message:
    return Message(
        "plausibility.stray",
        side=event.side,
        kind=event.kind,
        time_s=event.time_s,
        lateness=_lateness(offset_s),
        witness=witness.origin,
    )


def _move(count: int) -> Message:
    """Without the count as an argument, so that trials with this remedy share one button."""
    return Message("plausibility.move_event" if count == 1 else "plausibility.move_events")


def _moved(setup: Setup, offsets: Offsets) -> Setup:
    edits = setup.edits
    for event, offset_s in offsets.items():
        edits = move_event(edits, event, round(event.time_s - offset_s, 4))
    return replace(setup, edits=edits)


def _lateness(offset_s: float) -> Message:
    return Message("plausibility.late" if offset_s > 0 else "plausibility.early", offset_s=abs(offset_s))

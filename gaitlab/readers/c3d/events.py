"""The events of a C3D file, from its EVENT group and its header, under any vendor's names."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from gaitlab.messages import Message
from gaitlab.model import Channel, Event, EventKind, Origin, Side
from gaitlab.readers.c3d._event_names import is_abbreviation, kind_without_side, letters, side_named, step_named
from gaitlab.readers.c3d._frames import event_times_s
from gaitlab.readers.c3d.event_sides import with_sides
from gaitlab.readers.c3d.layout import Layout
from gaitlab.readers.c3d.parameters import decode_text

# These limits are our choice.
SAME_EVENT_S = 0.05  # Visual3D marks one contact twice, as LHS and as LON
MOST_STRAY_EVENTS = 2  # cropping a trial may leave this many outside it, whatever its clock
MOST_LABELS_LISTED = 5
# The header has room for 18 events. These are the bytes at which their count, times and labels start.
MOST_HEADER_EVENTS = 18
_COUNT_AT, _TIMES_AT, _LABELS_AT = 300, 304, 396


class _Entry(NamedTuple):
    clock_s: float
    label: str
    context: str = ""


def read_events(layout: Layout, channels: Sequence[Channel] = ()) -> tuple[tuple[Event, ...], list[str], list[str]]:
    """The events within the recording, in time order; then notes and warnings.

    The foot markers among ``channels`` give a side to the events that have none.
    """
    entries = _from_group(layout)
    found = _events(layout, entries)
    if _of_several_people(layout, found):
        return (), [], [Message("c3d.events_of_several_people")]
    # The header often repeats the group, so it only adds what the group has none of.
    known = {(event.kind, event.side) for event in found}
    found += [event for event in _events(layout, _from_header(layout)) if (event.kind, event.side) not in known]

    half_frame_s = 0.5 / layout.point_rate_hz
    inside = [event for event in found if -half_frame_s <= event.time_s <= layout.duration_s]
    outside = len(found) - len(inside)
    fit_uncropped = entries and all(0 <= entry.clock_s <= layout.duration_s for entry in entries)
    if fit_uncropped and outside > max(len(inside), MOST_STRAY_EVENTS):
        # Some programs count from the first frame of a cropped trial, and the file does not say so.
        return (), [], [Message("c3d.events_on_another_clock")]

    sided = with_sides(inside, channels)
    events = _each_once(sided, half_frame_s)
    notes: list[str] = []
    if outside:
        notes.append(Message("readers.events_outside", count=outside))
    from_feet = sum(before != after for before, after in zip(inside, sided, strict=True))
    if from_feet:
        notes.append(Message("c3d.events_without_side", count=from_feet))
    return events, notes + _not_understood(events), []


def meaning(label: str, context: str = "") -> tuple[EventKind, Side | None]:
    """A contact or foot-off needs a side, from the context or the label. Anything else is OTHER."""
    stated = side_named(context)
    step = step_named(label, stated)
    # Cortex writes "RHS" in the context and leaves the label empty, or numbers it.
    if step is None and (letters(label) in ("", "event") or side_named(label)):
        step = step_named(context, side_named(label))
    return step or (EventKind.OTHER, stated)


def _events(layout: Layout, entries: list[_Entry]) -> list[Event]:
    names = [entry.label if letters(entry.label) else entry.context or entry.label for entry in entries]
    # FC is "foot contact", but "final contact" in a file that calls the landing IC.
    fc_is_final = any(is_abbreviation(name, "ic") for name in names)
    events = []
    for entry, name in zip(entries, names, strict=True):
        kind, side = meaning(entry.label, entry.context)
        label = entry.label or "Event"
        if kind_without_side(name) is not EventKind.OTHER:
            label = name
        if fc_is_final and is_abbreviation(name, "fc"):
            label = "Final contact"
            kind = EventKind.OFF if kind is EventKind.CONTACT else kind
        time_s = round(entry.clock_s - layout.clock_offset_s, 6)
        events.append(Event(kind, side, time_s, Origin.FILE, label if kind is EventKind.OTHER else ""))
    return events


def _of_several_people(layout: Layout, events: list[Event]) -> bool:
    subjects = layout.parameters.texts("EVENT:SUBJECTS", len(events))
    walkers = {name for name, event in zip(subjects, events, strict=True) if event.kind is not EventKind.OTHER}
    return len(walkers - {""}) > 1


def _each_once(events: Sequence[Event], half_frame_s: float) -> tuple[Event, ...]:
    kept = []
    last_s: dict[object, float] = {}
    for event in sorted(events, key=lambda event: event.time_s):
        key = (event.kind, event.side, event.label)
        same_within_s = half_frame_s if event.kind is EventKind.OTHER else SAME_EVENT_S
        if event.time_s - last_s.get(key, -np.inf) > same_within_s:
            kept.append(replace(event, time_s=max(event.time_s, 0.0)))
        last_s[key] = event.time_s
    return tuple(kept)


def _not_understood(events: Sequence[Event]) -> list[str]:
    labels = [event.label for event in events if event.kind is EventKind.OTHER]
    if not labels:
        return []
    shown = list(dict.fromkeys(labels))[:MOST_LABELS_LISTED]
    return [Message("c3d.events_not_understood", count=len(labels), total=len(events), labels=shown)]


def _from_group(layout: Layout) -> list[_Entry]:
    times_s = event_times_s(layout.parameters).tolist()
    labels = layout.parameters.texts("EVENT:LABELS", len(times_s))
    contexts = layout.parameters.texts("EVENT:CONTEXTS", len(times_s))
    return [_Entry(*entry) for entry in zip(times_s, labels, contexts, strict=True)]


def _from_header(layout: Layout) -> list[_Entry]:
    header, processor = layout.header, layout.parameters.processor
    count = int(processor.words(header[_COUNT_AT : _COUNT_AT + 2])[0])
    if not 0 < count <= MOST_HEADER_EVENTS:
        return []
    times_s = processor.floats(header[_TIMES_AT : _TIMES_AT + 4 * count])
    entries = []
    for index, time_s in enumerate(times_s):
        label_at = _LABELS_AT + 4 * index
        entries.append(_Entry(float(time_s), decode_text(header[label_at : label_at + 4])))
    return entries

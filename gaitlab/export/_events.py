"""The EVENT group of the copy, in Vicon's wording, which the other programs also read."""

from dataclasses import dataclass

import numpy as np

from gaitlab.export._contents import Value, put
from gaitlab.model import Event, EventKind, Origin, Trial, WriteError
from gaitlab.readers.c3d._frames import event_times_s
from gaitlab.readers.c3d.events import meaning
from gaitlab.readers.c3d.layout import Layout

_LABELS = {EventKind.CONTACT: "Foot Strike", EventKind.OFF: "Foot Off"}
_ICONS = {"Foot Strike": 1, "Foot Off": 2}
_DESCRIPTIONS = {
    Origin.FILE: "From the original file",
    Origin.FORCE: "Found in the force by GaitLab",
    Origin.MARKERS: "Found from the markers by GaitLab",
    Origin.EDITED: "Set by hand in GaitLab",
}
_CONTEXTS = ("Left", "Right", "General")
_GREY = 128  # of 255, for a context that the file had no colour for
_SAME_TIME_S = 1e-4


@dataclass(frozen=True)
class _Entry:
    clock_s: float
    context: str
    label: str
    description: str


def events_as_in_file(trial: Trial) -> list[Event]:
    """The copy keeps the markers' names, so after a swap of sides each event goes back to its markers' side."""
    if not trial.setup.edits.swap_sides:
        return list(trial.events)
    return [Event(one.kind, one.side and one.side.other, one.time_s, one.origin, one.label) for one in trial.events]


def with_events(parameters: dict[str, Value], layout: Layout, trial: Trial) -> dict[str, Value]:
    """The trial's events take the place of the file's. Those of the file that lie outside the recording stay."""
    subjects = set(layout.parameters.texts("EVENT:SUBJECTS")) - {""}
    if len(subjects) > 1:
        raise WriteError(trial.name, "it has events of several people", "Export the patient alone, and import that.")
    subject = subjects.pop() if subjects else layout.parameters.text("SUBJECTS:NAMES")
    originals = _originals(layout)
    entries = [_entry(event, layout, originals) for event in events_as_in_file(trial)]
    first_s = layout.clock_offset_s - 0.5 / layout.point_rate_hz
    last_s = layout.clock_offset_s + layout.duration_s
    entries += [entry for entry in originals if not first_s <= entry.clock_s <= last_s]
    entries.sort(key=lambda entry: entry.clock_s)

    changed = {key: value for key, value in parameters.items() if not key.startswith("EVENT:")}
    if not entries:
        return changed
    # Minutes and seconds. Programs that ignore the minutes are right too if all is in the seconds.
    times = np.array([np.zeros(len(entries)), [entry.clock_s for entry in entries]])
    changed["EVENT:USED"] = np.array([len(entries)])
    put(changed, "EVENT:TIMES", times)
    put(changed, "EVENT:CONTEXTS", [entry.context for entry in entries])
    put(changed, "EVENT:LABELS", [entry.label for entry in entries])
    put(changed, "EVENT:DESCRIPTIONS", [entry.description for entry in entries])
    put(changed, "EVENT:SUBJECTS", [subject] * len(entries))
    put(changed, "EVENT:ICON_IDS", np.array([_ICONS.get(entry.label, 0) for entry in entries]))
    put(changed, "EVENT:GENERIC_FLAGS", np.zeros(len(entries), dtype=int))
    return changed | _context_group(layout)


def _originals(layout: Layout) -> list[_Entry]:
    times_s = event_times_s(layout.parameters).tolist()
    texts = [layout.parameters.texts(f"EVENT:{name}", len(times_s)) for name in ("CONTEXTS", "LABELS", "DESCRIPTIONS")]
    return [_Entry(*entry) for entry in zip(times_s, *texts, strict=True)]


def _entry(event: Event, layout: Layout, originals: list[_Entry]) -> _Entry:
    clock_s = event.time_s + layout.clock_offset_s
    context = event.side.capitalize() if event.side else "General"
    if event.kind is not EventKind.OTHER:
        return _Entry(clock_s, context, _LABELS[event.kind], _DESCRIPTIONS[event.origin])
    for original in originals:
        same_time = abs(original.clock_s - clock_s) < _SAME_TIME_S
        same_meaning = meaning(original.label, original.context) == (event.kind, event.side)
        if same_time and same_meaning and original.label in (event.label, ""):
            return original
    return _Entry(clock_s, context, event.label, _DESCRIPTIONS[event.origin])


def _context_group(layout: Layout) -> dict[str, Value]:
    """Some programs show only the events whose context is listed. Empty if the file lists ours already."""
    listed = layout.parameters.texts("EVENT_CONTEXT:LABELS")
    missing = [context for context in _CONTEXTS if context not in listed]
    if not missing:
        return {}
    labels = [*listed, *missing]
    colours = np.full(3 * len(labels), _GREY)
    own_colours = layout.parameters.numbers("EVENT_CONTEXT:COLOURS")[: 3 * len(listed)]
    colours[: len(own_colours)] = own_colours
    return {
        "EVENT_CONTEXT:USED": np.array([len(labels)]),
        "EVENT_CONTEXT:LABELS": labels,
        "EVENT_CONTEXT:DESCRIPTIONS": layout.parameters.texts("EVENT_CONTEXT:DESCRIPTIONS", len(labels)),
        "EVENT_CONTEXT:ICON_IDS": np.zeros(len(labels), dtype=int),
        "EVENT_CONTEXT:COLOURS": colours.reshape(3, -1, order="F"),
    }

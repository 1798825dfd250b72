"""What the signal view says under and above its plot."""

from gaitlab.gui.signals.editor import name_of
from gaitlab.gui.signals.scene import Handle, Scene
from gaitlab.model import Event, EventKind, Origin, SpanKind, Trial

HINT = "Drag to pan, scroll to zoom. Click to place the cursor. Drag an event to move it. Shift-drag marks a span."
_FOR_A_WALK = "Exclude span leaves it out. Mark freeze counts it as a freeze or hesitation."
# What stands beside an event in the plot, and what it means.
_SOURCES = {
    "lab": "marked by the lab in the file",  # not "L", which would be read as left
    "F": "found in the force",
    "M+": "found from the markers and timed on this leg's plate hits",
    "M": "found from the markers alone",
    "S": "found in the worn sensor",
    "E": "edited",
}
_TAGS = {Origin.FILE: "lab", Origin.FORCE: "F", Origin.MARKERS: "M", Origin.INERTIAL: "S", Origin.EDITED: "E"}
_MOST_NAMED_PLACES = 5


def status_text(scene: Scene, walk: bool) -> str:
    """What is marked, selected or under the cursor, and what can be done with it."""
    if scene.marked is not None:
        advice = _FOR_A_WALK if walk else "Type it as the time span in the analysis's settings."
        return f"Marked: {min(scene.marked):.2f} to {max(scene.marked):.2f} s. {advice}"
    if scene.selected is not None:
        return f"{_described(scene.selected)}. Drag it, or press Shift+← or →. ← and → go to its neighbours."
    if scene.cursor_s is None:
        return f"{HINT} ▼ contact, △ foot-off; grey strides are left out.{_key(scene)}" if walk else HINT
    text = f"Cursor at {scene.cursor_s:.3f} s."
    if stride := scene.stride_at_cursor():
        use = f"left out: {stride.left_out.label}" if stride.left_out else "used"
        text += f" {stride.side.capitalize()} stride of {stride.stride_s:.3f} s, {use}."
    return text


def tag_of(event: Event) -> str:
    """Where an event came from, in a letter."""
    return "M+" if event.origin is Origin.MARKERS and event.calibrated else _TAGS[event.origin]


def _key(scene: Scene) -> str:
    tags = {
        tag_of(event) for event in scene.events_between(scene.start_s, scene.end_s) if event.kind is not EventKind.OTHER
    }
    meanings = [f"{tag} = {meaning}" for tag, meaning in _SOURCES.items() if tag in tags]
    return f" {'; '.join(meanings)}." if meanings else ""


def order_warning(trial: Trial) -> str:
    """Empty if the events are in a possible order throughout."""
    places = [f"{span.start_s:.2f} s ({span.side})" for span in trial.spans if span.kind is SpanKind.ORDER]
    if not places:
        return ""
    named = ", ".join(places[:_MOST_NAMED_PLACES])
    if len(places) > _MOST_NAMED_PLACES:
        named += "…"
    return f"⚠ The order of events is impossible at {named}. Those strides are left out."


def _described(handle: Handle) -> str:
    text = name_of(handle)
    if isinstance(handle, Event):
        text += f", {_SOURCES[tag_of(handle)]}"
    elif handle.edited:
        text += ", edited"
    return text[:1].upper() + text[1:]

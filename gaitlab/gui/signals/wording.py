"""What the signal view says under and above its plot."""

from gaitlab.gui.signals.editor import name_of
from gaitlab.gui.signals.scene import Handle, Scene
from gaitlab.model import Event, SpanKind, Trial

HINT = "Drag to pan, scroll to zoom. Click to place the cursor. Drag an event to move it. Shift-drag marks a span."
_FOR_A_WALK = "Exclude span leaves it out. Mark freeze counts it as a freeze or hesitation."
_ORIGINS = {"file": "from the file", "force": "found in the force", "markers": "found from the markers"}
_MOST_NAMED_PLACES = 5


def status_text(scene: Scene, walk: bool) -> str:
    """What is marked, selected or under the cursor, and what can be done with it."""
    if scene.marked is not None:
        advice = _FOR_A_WALK if walk else "Type it as the time span in the analysis's settings."
        return f"Marked: {min(scene.marked):.2f} to {max(scene.marked):.2f} s. {advice}"
    if scene.selected is not None:
        return f"{_described(scene.selected)}. Drag it, or press Shift+← or →. ← and → go to its neighbours."
    if scene.cursor_s is None:
        return f"{HINT} ▼ contact, △ foot-off; grey strides are left out." if walk else HINT
    text = f"Cursor at {scene.cursor_s:.3f} s."
    if stride := scene.stride_at_cursor():
        use = f"left out: {stride.left_out.label}" if stride.left_out else "used"
        text += f" {stride.side.capitalize()} stride of {stride.stride_s:.3f} s, {use}."
    return text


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
        text += f", {_ORIGINS.get(handle.origin, 'edited')}"
    elif handle.edited:
        text += ", edited"
    return text[:1].upper() + text[1:]

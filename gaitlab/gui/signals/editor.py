"""The event editor's commands. Each is stored at once, and each trial has its own undo history."""

from collections.abc import Callable
from dataclasses import replace

from PySide6.QtCore import QObject
from PySide6.QtGui import QUndoCommand, QUndoGroup, QUndoStack

from gaitlab.events import edits as editing
from gaitlab.gui.session import Session
from gaitlab.gui.signals.scene import Handle, Scene
from gaitlab.model import Edits, Event, EventKind, Mark, Origin, Side, Span, Stride

_EDGE_S = 0.05  # our choice: an exclusion that reaches no further into a stride belongs to its neighbour


class EditsChange(QUndoCommand):
    """A trial is edited both here and among the passes, so each step takes back only what it did itself."""

    def __init__(self, session: Session, trial_id: int, text: str, before: Edits, after: Edits) -> None:
        super().__init__(text)
        self._session = session
        self._trial_id = trial_id
        self._before = before
        self._after = after

    def push_on(self, history: QUndoStack) -> None:
        """Make the change, once the user has agreed to it if the visit has a final report."""
        visit_id = self._session.project.trial(self._trial_id).visit_id
        self._session.before_changing([visit_id], lambda: history.push(self))

    def redo(self) -> None:
        self.setObsolete(not self._store(self.text(), self._before, self._after))

    def undo(self) -> None:
        self._store(f"undid: {self.text()}", self._after, self._before)

    def _store(self, what: str, before: Edits, after: Edits) -> bool:
        session = self._session

        def store() -> None:
            record = session.project.trial(self._trial_id)
            edits = editing.with_change(record.setup.edits, before, after)
            session.project.update_setup(record.id, replace(record.setup, edits=edits), what)
            if record.visit_id != session.visit_id:
                session.visit_wanted.emit(record.visit_id)

        return session.change(store)


class Editor(QObject):
    def __init__(self, session: Session, parent: QObject) -> None:
        super().__init__(parent)
        self.history = QUndoGroup(self)
        self._session = session
        self._trial_id: int | None = None
        self._stacks: dict[int, QUndoStack] = {}
        self.history.addStack(session.history)
        self.work_on(None)

    def work_on(self, trial_id: int | None) -> None:
        """With no trial, undo takes back what was done elsewhere in the window."""
        self._trial_id = trial_id
        if trial_id is not None and trial_id not in self._stacks:
            self._stacks[trial_id] = QUndoStack(self.history)
        self.history.setActiveStack(self._session.history if trial_id is None else self._stacks[trial_id])

    @property
    def edits(self) -> Edits:
        return Edits() if self._trial_id is None else self._session.project.trial(self._trial_id).setup.edits

    def add(self, scene: Scene, kind: EventKind) -> None:
        side = scene.side
        if side is not None and scene.cursor_s is not None:
            event = Event(kind, side, round(scene.cursor_s, 4), Origin.EDITED)
            scene.selected = event
            self._do(f"add {name_of(event)}", lambda edits: editing.add_event(edits, kind, side, event.time_s))

    def move(self, scene: Scene, handle: Handle, time_s: float) -> None:
        text = f"move {name_of(handle)} to {time_s:.3f} s"
        if isinstance(handle, Mark):
            self._do(text, lambda edits: replace(edits, onsets={**edits.onsets, handle.key: time_s}))
        else:
            moved = replace(handle, time_s=time_s, origin=Origin.EDITED)
            scene.selected = moved
            scene.events = [moved if one == replace(handle, time_s=time_s) else one for one in scene.events]
            self._do(text, lambda edits: editing.move_event(edits, handle, time_s))

    def delete(self, scene: Scene) -> None:
        """Delete the selected event. An onset that was moved goes back to where it was detected."""
        handle = scene.selected
        scene.selected = None
        if isinstance(handle, Event):
            self._do(f"delete {name_of(handle)}", lambda edits: editing.remove_event(edits, handle))
        elif handle is not None:
            kept = {key: time_s for key, time_s in self.edits.onsets.items() if key != handle.key}
            self._do(f"reset {handle.label}", lambda edits: replace(edits, onsets=kept))

    def exclude(self, scene: Scene) -> None:
        """Exclude the marked span; else take back an exclusion at the cursor; else exclude the stride there."""
        if scene.marked is not None:
            start_s, end_s = sorted(scene.marked)
            scene.marked = None
            text = f"exclude {start_s:.2f} to {end_s:.2f} s"
            self._do(text, lambda edits: editing.exclude_span(edits, start_s, end_s))
        elif gone := self.exclusions_at(scene):
            kept = tuple(span for span in self.edits.excluded if span not in gone)
            self._do(f"include again from {gone[0].start_s:.2f} s", lambda edits: replace(edits, excluded=kept))
        elif stride := scene.stride_at_cursor():
            text = f"exclude {stride.side} stride at {stride.start_s:.2f} s"
            self._do(text, lambda edits: editing.exclude_stride(edits, stride))

    def keep(self, scene: Scene) -> None:
        strides = self.judged(scene)
        scene.marked = None
        text = f"count {len(strides)} stride(s) from {strides[0].start_s:.2f} s as walking"
        self._do(text, lambda edits: editing.keep_strides(edits, strides))

    def toggle_freeze(self, scene: Scene) -> None:
        """Make the marked span a freeze; else take back the freeze at the cursor."""
        if scene.marked is not None:
            start_s, end_s = sorted(scene.marked)
            scene.marked = None
            self.mark_freeze(round(start_s, 3), round(end_s, 3))
        elif episode := scene.span_at_cursor(self.edits.freezes):
            self.reject_freeze(episode)

    def mark_freeze(self, start_s: float, end_s: float) -> None:
        text = f"mark a freeze from {start_s:.2f} to {end_s:.2f} s"
        self._do(text, lambda edits: editing.mark_freeze(edits, start_s, end_s))

    def reject_freeze(self, episode: Span) -> None:
        self._do(f"no freeze at {episode.start_s:.2f} s", lambda edits: editing.reject_freeze(edits, episode))

    def judged(self, scene: Scene) -> list[Stride]:
        """The strides of turns and pauses in the marked span, or else at the cursor."""
        if scene.marked is None:
            stride = scene.stride_at_cursor()
            strides = [stride] if stride else []
        else:
            start_s, end_s = sorted(scene.marked)
            strides = [one for one in scene.strides if one.start_s < end_s and one.end_s > start_s]
        return [one for one in strides if one.left_out in editing.JUDGED]

    def exclusions_at(self, scene: Scene) -> list[Span]:
        stride = scene.stride_at_cursor()
        at = scene.cursor_s
        if at is None:
            return []
        start_s, end_s = (at, at) if stride is None else (stride.start_s + _EDGE_S, stride.end_s - _EDGE_S)
        own = (span for span in self.edits.excluded if span.side in (scene.side, Side.BOTH))
        return [span for span in own if span.start_s <= end_s and start_s <= span.end_s]

    def swap_sides(self, scene: Scene) -> None:
        scene.selected = None
        self._do("swap left and right", editing.swap_sides)

    def clear(self, scene: Scene) -> None:
        scene.selected = None
        self._do("remove all edits", lambda _: Edits())

    def _do(self, text: str, change: Callable[[Edits], Edits]) -> None:
        before = self.edits
        if self._trial_id is None:
            return
        after = change(before)
        if after != before:
            EditsChange(self._session, self._trial_id, text, before, after).push_on(self._stacks[self._trial_id])


def name_of(handle: Handle) -> str:
    if isinstance(handle, Mark):
        what = handle.label
    elif handle.kind is EventKind.OFF:
        what = f"{handle.side} foot-off"
    else:
        what = f"{handle.side} contact"
    return f"{what} at {handle.time_s:.3f} s"

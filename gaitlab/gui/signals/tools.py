"""The signal view's commands. Each has a button, a place in the right-click menu, and some a key."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QWidget

from gaitlab.gui.icons import icon
from gaitlab.gui.signals.canvas import SignalCanvas
from gaitlab.gui.signals.editor import Editor
from gaitlab.gui.signals.scene import Scene
from gaitlab.gui.toolbar import Tools
from gaitlab.gui.widgets import tooltip
from gaitlab.model import EventKind

Run = Callable[[Scene], object]


class SignalTools:
    """``editing`` stands above the signals, and ``looking`` beside their scroll bar. ``commands`` are by their text."""

    def __init__(self, canvas: SignalCanvas, editor: Editor, pages: QWidget, next_left_out: Run, attach: Run) -> None:
        self.commands: dict[str, QAction] = {}
        self.editing = Tools("Editing")
        self.looking = Tools("Looking around")
        self._canvas = canvas
        command = self._command
        self.editing.addWidget(pages)
        for action in (
            command("Add contact", "contact", lambda at: editor.add(at, EventKind.CONTACT), "At the cursor.", "C"),
            command("Add foot-off", "foot-off", lambda at: editor.add(at, EventKind.OFF), "At the cursor.", "O"),
            command("Exclude stride", "exclude", editor.exclude, "The stride at the cursor, or the marked span.", "X"),
        ):
            self.editing.add_tool(action)
        self._seldom = (
            command("Use anyway", "done", editor.keep, "Count what was marked as a turn or a pause as walking.", "U"),
            command("Mark freeze", "pause", editor.toggle_freeze, "Count the span as a freeze or hesitation.", "F"),
        )
        self._stretch = self.editing.add_stretch()
        for action in (
            command("Delete", "delete", editor.delete, "The selected event. A moved onset is reset.", "Del"),
            command("Undo", "undo", lambda _: editor.history.undo(), "Ctrl+Z"),
            command("Redo", "redo", lambda _: editor.history.redo(), "Ctrl+Y"),
            command("Clear edits", "clear", editor.clear, "Go back to the events as they were detected."),
            command("Swap sides", "swap", editor.swap_sides, "For sensors that were worn on the wrong sides."),
            command("Attach video…", "video", attach, "To this trial, or to the visit."),
        ):
            self.editing.add_tool(action, worded=action is self.commands["Swap sides"])  # too grave for a guess
        for action in (
            command("Zoom in", "zoom in", lambda _: canvas.zoom(0.5), "Or press +"),
            command("Zoom out", "zoom out", lambda _: canvas.zoom(2), "Or press −"),
            command("Show all", "whole", lambda at: at.look_at(0, at.duration_s), "The whole recording.", "A"),
            command("Next left out", "next", next_left_out, "Go to the next stride that is left out.", "N"),
        ):
            self.looking.add_tool(action, worded=False)

    def show_seldom(self) -> None:
        """What applies only to a turn or a marked span has a button only then."""
        for action in self._seldom:
            if not action.isEnabled():
                self.editing.removeAction(action)
            elif action not in self.editing.actions():
                self.editing.add_tool(action, before=self._stretch)

    def _command(self, text: str, drawing: str, run: Run, tip: str, key: str = "") -> QAction:
        canvas = self._canvas

        def triggered() -> None:
            run(canvas.scene)
            canvas.setFocus()
            canvas.redraw()

        action = QAction(icon(drawing), text, canvas)
        action.triggered.connect(lambda: triggered())
        action.setShortcut(QKeySequence(key))
        action.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        action.setToolTip(tooltip(f"{text} ({key})\n{tip}" if key else f"{text}\n{tip}"))
        canvas.addAction(action)
        self.commands[text] = action
        return action

"""The line above the signals that asks the assessor about each proposed freeze."""

from PySide6.QtWidgets import QWidget

from gaitlab.gui.signals.canvas import SignalCanvas
from gaitlab.gui.signals.editor import Editor
from gaitlab.gui.widgets import button, notice, row
from gaitlab.model import Span

_AROUND_S = 3.0  # the steps before and after are shown too


class FreezeBar(QWidget):
    """It asks about the episode at the cursor, or else the first. Only one that is in view can be decided."""

    def __init__(self, canvas: SignalCanvas, editor: Editor) -> None:
        super().__init__()
        self._canvas = canvas
        self._text = notice()
        self._confirm = button("Confirm", lambda: self._decide(confirmed=True), "Count it as a freeze or hesitation")
        self._reject = button("Reject", lambda: self._decide(confirmed=False), "It was a rest, or a turn as asked")
        self._editor = editor
        layout = row(self._text, button("Show", self._show_episode), self._confirm, self._reject)
        layout.setStretchFactor(self._text, 1)
        layout.setContentsMargins(0, 0, 0, 0)
        self.setLayout(layout)
        self.hide()

    def follow_scene(self) -> None:
        scene = self._canvas.scene
        self.setVisible(bool(scene.proposed))
        if not scene.proposed:
            return
        episode = self._episode()
        more = f" ({len(scene.proposed)} to check)" if len(scene.proposed) > 1 else ""
        self._text.setText(f"A freeze or hesitation from {episode.start_s:.1f} to {episode.end_s:.1f} s?{more}")
        in_view = episode.start_s < scene.end_s and scene.start_s < episode.end_s
        self._confirm.setEnabled(in_view and self._canvas.editable)
        self._reject.setEnabled(in_view and self._canvas.editable)

    def _episode(self) -> Span:
        scene = self._canvas.scene
        return scene.span_at_cursor(scene.proposed) or scene.proposed[0]

    def _show_episode(self) -> None:
        episode = self._episode()
        self._canvas.scene.look_at(episode.start_s - _AROUND_S, episode.end_s - episode.start_s + 2 * _AROUND_S)
        self._canvas.point_at(episode.start_s)
        self._canvas.setFocus()

    def _decide(self, confirmed: bool) -> None:
        scene = self._canvas.scene
        episode = self._episode()
        scene.proposed.remove(episode)  # ahead of the project, so that a second click is about the next one
        if confirmed:
            self._editor.mark_freeze(episode.start_s, episode.end_s)
        else:
            self._editor.reject_freeze(episode)
        if scene.proposed:
            self._show_episode()
        self._canvas.redraw()

"""The Signals and events page: the canvas, with the buttons that look around and edit."""

from dataclasses import replace

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import QScrollBar, QSizePolicy, QSplitter, QWidget

from gaitlab.gui.session import Session
from gaitlab.gui.signals.canvas import SignalCanvas
from gaitlab.gui.signals.editor import Editor
from gaitlab.gui.signals.freeze_bar import FreezeBar
from gaitlab.gui.signals.player import Player
from gaitlab.gui.signals.prepared import Pages, Prepared, prepare
from gaitlab.gui.signals.scene import Scene
from gaitlab.gui.signals.tools import SignalTools
from gaitlab.gui.signals.video.panel import VideoPanel
from gaitlab.gui.signals.wording import HINT, order_warning, status_text
from gaitlab.gui.style import GAP_PX, MARGIN_PX, Type
from gaitlab.gui.widgets import choice, column, label, never_lower, notice, row
from gaitlab.model import Event, GaitLabError, Mark, Role, Setup, Stride, Task, Trial

_FIRST_VIEW_S = 12.0  # about ten strides of a long walk
_LEAST_HEIGHT_PX = 310  # our choice: four signals with their scales
_SAME_TIME_S = 1e-6  # keeps the stride under the cursor from being the next one
_SIGNALS_PX, _VIDEO_PX, _FIGURE_PX = 500, 400, 250  # they share any other width in this proportion


class SignalView(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self.canvas = SignalCanvas()
        self.player = Player(self.canvas)
        self.videos = VideoPanel(session, self.canvas, self.player)
        self.editor = Editor(session, self)
        self.freezes = FreezeBar(self.canvas, self.editor)
        self.trial: Trial | None = None
        self.pages = choice(())
        self.tools = SignalTools(
            self.canvas, self.editor, self.pages, self._next_left_out, lambda _: self.videos.ask_to_attach()
        )
        self.commands = self.tools.commands
        self.status = label(HINT, Type.NOTE)
        self.problem = notice()
        self._session = session
        self._trial_id: int | None = None
        self._asked_for: Setup | None = None
        self._lanes: Pages = {}
        self._bar = QScrollBar(Qt.Orientation.Horizontal)
        self.pages.setAccessibleName("Signals shown")
        self.pages.setMinimumContentsLength(14)
        self.problem.hide()
        self._lay_out()
        self.pages.currentIndexChanged.connect(self._show_page)
        self._bar.valueChanged.connect(self._scroll)
        self.canvas.changed.connect(self._follow_scene)
        self.canvas.moved.connect(lambda handle, time_s: self.editor.move(self.canvas.scene, handle, time_s))
        self.canvas.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        session.updated.connect(self._follow_project)
        session.records_changed.connect(self._follow_project)
        session.sharing.state_changed.connect(self._follow_scene)

    def show_trial(self, trial_id: int | None) -> None:
        if trial_id != self._trial_id or trial_id is None:
            self._trial_id = trial_id
            self._asked_for = None
            self.trial = None
            self.canvas.scene = Scene()
            self.player.show_skeleton(None)
            self.problem.hide()
            self.canvas.redraw()
        self._follow_project()

    def showEvent(self, event: QShowEvent) -> None:
        self._follow_project()

    def hideEvent(self, event: QHideEvent) -> None:
        self.editor.work_on(None)  # Ctrl+Z must not undo what cannot be seen

    def _lay_out(self) -> None:
        self.tools.looking.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Fixed)
        under = row(self._bar, self.tools.looking)
        under.setStretch(0, 1)
        signals = QWidget()
        column(self.canvas, under, parent=signals).setContentsMargins(0, 0, 0, 0)
        side_by_side = QSplitter(childrenCollapsible=False)
        side_by_side.addWidget(signals)
        side_by_side.addWidget(self.videos)
        side_by_side.addWidget(self.player)
        side_by_side.setSizes([_SIGNALS_PX, _VIDEO_PX, _FIGURE_PX])
        self.player.hide()
        plots = never_lower(side_by_side, _LEAST_HEIGHT_PX)
        layout = column(self.tools.editing, self.problem, self.freezes, plots, self.status, parent=self)
        layout.setContentsMargins(MARGIN_PX, GAP_PX, MARGIN_PX, 0)
        layout.setStretchFactor(plots, 1)
        self.status.setMinimumHeight(2 * self.fontMetrics().lineSpacing())

    def _follow_project(self) -> None:
        """Read the trial again if its setup has changed, and take the onsets from its results."""
        trial_id = self._trial_id
        if not self.isVisible():
            return
        self.videos.show_trial(trial_id, self.trial)
        if trial_id is None:
            self.canvas.redraw()
            return
        try:
            setup = self._session.project.trial(trial_id).setup
        except GaitLabError:
            return  # it has just been erased, and the selection is about to move
        self.editor.work_on(trial_id)
        if setup != self._asked_for:
            self._asked_for = setup
            self._session.jobs.submit(
                "Reading",
                lambda _: prepare(self._session.workbench.trial(trial_id)),
                lambda loaded: self._show(loaded) if self._trial_id == trial_id else None,
                self._say,
                owner=self,
                key=self,
                quiet=True,
            )
        if not self.canvas.dragging:
            self._take_marks(setup)
        self.canvas.redraw()

    def _take_marks(self, setup: Setup) -> None:
        snapshot = self._session.snapshot
        scene = self.canvas.scene
        marks: dict[str, Mark] = {}
        for status in snapshot.statuses if snapshot else ():
            if status.slot.trial_id == self._trial_id and status.result is not None:
                marks |= {mark.key: mark for mark in status.result.marks}
        # An edit shows at once, while its analysis is still being run again.
        for key, time_s in setup.edits.onsets.items():
            if key in marks:
                marks[key] = replace(marks[key], time_s=time_s, edited=True)
        scene.marks = list(marks.values())
        if isinstance(scene.selected, Mark):
            scene.selected = marks.get(scene.selected.key)

    def _show(self, prepared: Prepared) -> None:
        trial = prepared.trial
        scene = self.canvas.scene
        first = self.trial is None or self.trial.task is not trial.task
        self.trial = trial
        self._lanes = prepared.pages
        scene.duration_s = trial.duration_s
        scene.strides = trial.strides
        scene.spans = trial.spans
        scene.proposed = list(prepared.proposed)
        scene.muscles = frozenset(channel.name for channel in trial.find(Role.EMG))
        if not self.canvas.dragging:
            scene.events = sorted(trial.events, key=lambda event: event.time_s)
            if isinstance(scene.selected, Event) and scene.selected not in scene.events:
                scene.selected = None
        if first:
            long_walk = trial.task is Task.WALK and trial.duration_s > 2 * _FIRST_VIEW_S and not trial.tabulated
            start_s = min((stride.start_s for stride in trial.strides), default=0.0) - 1
            scene.look_at(start_s, _FIRST_VIEW_S if long_walk else trial.duration_s)
        warning = order_warning(trial)
        self.problem.setText(warning)
        self.problem.setVisible(bool(warning))
        with QSignalBlocker(self.pages):
            shown = "" if first else self.pages.currentText()
            self.pages.clear()
            self.pages.addItems(list(prepared.pages))
            self.pages.setCurrentText(shown)
        self.player.show_skeleton(prepared.skeleton)
        self.videos.show_trial(self._trial_id, trial)
        self._show_page()

    def _say(self, error: GaitLabError) -> None:
        self.problem.setText(str(error))
        self.problem.show()

    def _show_page(self) -> None:
        scene = self.canvas.scene
        scene.lanes = self._lanes.get(self.pages.currentText(), ())
        scene.lane = min(scene.lane, max(len(scene.lanes) - 1, 0))
        self.canvas.redraw()

    def _scroll(self, value: int) -> None:
        self.canvas.scene.look_at(value / 1000, self.canvas.scene.width_s)
        self.canvas.redraw()

    def _next_left_out(self, scene: Scene) -> None:
        left_out = sorted((stride for stride in scene.strides if stride.left_out), key=_middle_s)
        after_s = -1.0 if scene.cursor_s is None else scene.cursor_s + _SAME_TIME_S
        stride = next((stride for stride in left_out if _middle_s(stride) > after_s), left_out[0])
        self.pages.setCurrentIndex(0)
        scene.lane = [lane.side for lane in scene.lanes].index(stride.side)
        self.canvas.point_at(_middle_s(stride))

    def _follow_scene(self) -> None:
        scene = self.canvas.scene
        trial = self.trial
        with QSignalBlocker(self._bar):  # which counts in milliseconds
            self._bar.setRange(0, round(1000 * (scene.duration_s - scene.width_s)))
            self._bar.setPageStep(round(1000 * scene.width_s))
            self._bar.setSingleStep(round(100 * scene.width_s))
            self._bar.setValue(round(1000 * scene.start_s))
        edits = self._asked_for.edits if self._asked_for else None
        # Until a trial has been read again after a swap of sides, an edit would go to the wrong foot.
        same_sides = trial is not None and edits is not None and trial.setup.edits.swap_sides == edits.swap_sides
        able = same_sides and not self._session.read_only
        self.canvas.editable = able
        walk = trial is not None and trial.task is Task.WALK
        on_foot = able and scene.side is not None and scene.cursor_s is not None
        spanned = able and walk and scene.marked is not None and scene.marked[0] != scene.marked[1]
        excluded = bool(on_foot and edits and edits.excluded and self.editor.exclusions_at(scene))
        addable = on_foot and trial is not None and not trial.tabulated
        on_stride = on_foot and not scene.marked and (excluded or bool(scene.stride_at_cursor()))
        on_freeze = bool(able and edits and not scene.marked and scene.span_at_cursor(edits.freezes))
        enabled = {
            "Next left out": any(stride.left_out for stride in scene.strides),
            "Add contact": addable,
            "Add foot-off": addable,
            "Delete": able and (isinstance(scene.selected, Event) or bool(scene.selected and scene.selected.edited)),
            "Exclude stride": spanned or on_stride,
            "Use anyway": able and bool(self.editor.judged(scene)),
            "Mark freeze": spanned or on_freeze,
            "Swap sides": able,
            "Clear edits": able and bool(edits and edits.describe()),
            "Undo": self.editor.history.canUndo(),
            "Redo": self.editor.history.canRedo(),
        }
        for text, action in self.commands.items():
            action.setEnabled(trial is not None and enabled.get(text, True))
        self.commands["Attach video…"].setEnabled(not self._session.read_only)
        exclude = "Include again" if excluded else "Exclude stride"
        self.commands["Exclude stride"].setText("Exclude span" if scene.marked else exclude)
        self.commands["Mark freeze"].setText("No freeze" if on_freeze else "Mark freeze")
        self.freezes.follow_scene()
        self.tools.show_seldom()
        self.pages.setEnabled(trial is not None)
        if self._trial_id is None:
            self.status.setText("This visit has no recordings. Its videos play here, and the camera above adds one.")
        else:
            self.status.setText(status_text(scene, walk) if trial else "" if self.problem.isVisible() else "Loading…")


def _middle_s(stride: Stride) -> float:
    return (stride.start_s + stride.end_s) / 2

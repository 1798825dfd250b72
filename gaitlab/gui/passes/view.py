"""The Passes page: the overlaid strides, a tick for each pass, and which pass is the odd one."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QListView, QListWidget, QListWidgetItem, QWidget

from gaitlab.events.edits import exclude_stride
from gaitlab.events.strides import overlapped
from gaitlab.gui.passes.canvas import PassesCanvas
from gaitlab.gui.passes.curves import Curve, Line, curves_in, lines_of
from gaitlab.gui.passes.odd import LEAST_PASSES, Difference, largest_difference
from gaitlab.gui.session import Session
from gaitlab.gui.signals.editor import EditsChange
from gaitlab.gui.style import GAP_PX, MARGIN_PX, Type
from gaitlab.gui.widgets import choice, column, label, named, never_lower, notice, row, styled
from gaitlab.model import GaitLabError, Task
from gaitlab.project.records import TrialRecord
from gaitlab.project.workbench import Workbench
from gaitlab.visit.pooling import alike_key

_HINT = (
    "Left is solid orange, right is dashed blue, and what is left out is dotted grey. Click a stride to leave it "
    "out, or choose it with ← and → and press Space. Untick a pass to leave all of it out."
)
_ANGLES, _FORCES = "Movement", "Kinetics"
_LEAST_HEIGHT_PX = 330  # our choice: four rows of curves with their scales
_TRIAL_ID = Qt.ItemDataRole.UserRole


@dataclass(frozen=True)
class _Overlay:
    passes: Sequence[TrialRecord] = ()
    lines: list[Line] = field(default_factory=list)
    difference: Difference | None = None

    @property
    def odd_trial_id(self) -> int | None:
        return self.difference.trial_id if self.difference and self.difference.odd else None


class PassesView(QWidget):
    """Only walks that were recorded alike are averaged, so only those are overlaid."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.canvas = PassesCanvas()
        self.groups = named(choice(()), "Passes shown")
        self.pages = named(choice(()), "Curves shown")
        self.ticks = named(QListWidget(), "Passes in use")
        self.verdict = label()
        self.warning = notice()
        self.status = label(_HINT, Type.NOTE)
        self._session = session
        self._asked_for: list[TrialRecord] | None = None
        self._overlay = _Overlay()
        self._lay_out()
        self.groups.currentIndexChanged.connect(self._follow_project)
        self.pages.currentIndexChanged.connect(self._show_page)
        self.ticks.itemChanged.connect(self._use_pass)
        self.ticks.itemEntered.connect(self._light_pass)
        self.ticks.currentItemChanged.connect(self._light_pass)
        self.canvas.chosen.connect(self._use_stride)
        self.canvas.pointed.connect(self._describe_stride)
        session.updated.connect(self._follow_project)

    def showEvent(self, event: QShowEvent) -> None:
        self._follow_project()

    def _lay_out(self) -> None:
        line_px = self.fontMetrics().lineSpacing()
        self.ticks.setFlow(QListView.Flow.LeftToRight)
        self.ticks.setWrapping(True)
        self.ticks.setResizeMode(QListView.ResizeMode.Adjust)
        self.ticks.setSpacing(2)
        styled(self.ticks, "bare")
        self.ticks.setMouseTracking(True)
        self.ticks.setFixedHeight(2 * (line_px + GAP_PX))
        self.groups.setMinimumContentsLength(18)
        self.pages.setMinimumContentsLength(12)
        self.status.setMinimumHeight(2 * line_px)
        self.warning.hide()
        top = row(self.verdict, self.warning, self.groups, self.pages)
        top.setStretch(0, 1)
        top.setStretch(1, 1)
        layout = column(top, self.ticks, never_lower(self.canvas, _LEAST_HEIGHT_PX), self.status, parent=self)
        layout.setContentsMargins(MARGIN_PX, GAP_PX, MARGIN_PX, 0)

    def _follow_project(self) -> None:
        if not self.isVisible():
            return
        self.ticks.setEnabled(not self._session.read_only)
        snapshot = self._session.snapshot
        groups: dict[str, list[TrialRecord]] = {}
        for trial in snapshot.trials if snapshot else ():
            if trial.details.task is Task.WALK:
                groups.setdefault(alike_key(Task.WALK, trial.details.device, trial.setup.conditions), []).append(trial)
        with QSignalBlocker(self.groups):
            shown = self.groups.currentData()
            self.groups.clear()
            for key, group in groups.items():
                self.groups.addItem(_group_name(group), key)
            self.groups.setCurrentIndex(max(self.groups.findData(shown), 0))
        self.groups.setVisible(len(groups) > 1)
        passes = groups.get(self.groups.currentData(), [])
        if passes == self._asked_for:
            return
        self._asked_for = passes
        if [one.id for one in passes] != [one.id for one in self._overlay.passes]:
            self._show(_Overlay())  # a click must never reach the passes of the visit before
            self.verdict.setText("Loading…")
        self._session.jobs.submit(
            "Reading",
            lambda _: _prepared(self._session.workbench, passes),
            self._show,
            self._say,
            owner=self,
            key=self,
            quiet=True,
        )

    def _say(self, error: GaitLabError) -> None:
        self.verdict.hide()
        self.warning.setText(str(error))
        self.warning.show()

    def _show(self, overlay: _Overlay) -> None:
        self._overlay = overlay
        has_odd_one = overlay.odd_trial_id is not None
        for text, wanted in ((self.warning, has_odd_one), (self.verdict, not has_odd_one)):
            text.setText(_verdict(overlay) if wanted else "")
            text.setVisible(wanted)
        self._list_passes()
        with QSignalBlocker(self.pages):
            shown = self.pages.currentText()
            self.pages.clear()
            self.pages.addItems(list(dict.fromkeys(map(_page_of, curves_in(overlay.lines)))))
            self.pages.setCurrentText(shown)
        self.pages.setVisible(self.pages.count() > 1)
        self._show_page()

    def _list_passes(self) -> None:
        with QSignalBlocker(self.ticks):
            place = self.ticks.currentRow()
            self.ticks.clear()
            for trial in self._overlay.passes:
                mark = " ⚠ odd" if trial.id == self._overlay.odd_trial_id else ""
                item = QListWidgetItem(trial.details.name + mark)
                item.setData(_TRIAL_ID, trial.id)
                item.setCheckState(Qt.CheckState.Checked if trial.setup.used else Qt.CheckState.Unchecked)
                self.ticks.addItem(item)
            self.ticks.setCurrentRow(place)

    def _show_page(self) -> None:
        overlay = self._overlay
        curves = [curve for curve in curves_in(overlay.lines) if _page_of(curve) == self.pages.currentText()]
        self.canvas.show_lines(overlay.lines, curves, overlay.odd_trial_id)

    def _light_pass(self, item: QListWidgetItem | None) -> None:
        if item is not None:
            self.canvas.light([line for line in self.canvas.lines if line.trial_id == item.data(_TRIAL_ID)])

    def _use_pass(self, item: QListWidgetItem) -> None:
        used = item.checkState() is Qt.CheckState.Checked
        trial = self._session.project.trial(item.data(_TRIAL_ID))
        what = f"use {trial.details.name}" if used else f"leave out {trial.details.name}"
        self._session.edit_trials(what, {trial.id: {"used": used}})

    def _use_stride(self, line: Line) -> None:
        if self._session.read_only or not line.pass_used:
            return
        stride = line.stride
        before = self._session.project.trial(line.trial_id).setup.edits
        # Taken back first in either case, so that a double click does not store the exclusion twice.
        elsewhere = tuple(span for span in before.excluded if not overlapped([stride], [span]).any())
        edits = replace(before, excluded=elsewhere)
        if not line.excluded:
            edits = exclude_stride(edits, stride)
        what = f"{'include' if line.excluded else 'exclude'} {stride.side} stride at {stride.start_s:.2f} s"
        if edits != before:
            EditsChange(self._session, line.trial_id, what, before, edits).push_on(self._session.history)

    def _describe_stride(self) -> None:
        line = self.canvas.current
        if line is None:
            self.status.setText(_HINT)
            return
        if not line.pass_used:
            advice = "Its pass is left out: tick it to bring it back."
        elif line.excluded:
            advice = "It is left out. A click or Space brings it back."
        else:
            advice = "A click or Space leaves it out, and Ctrl+Z brings it back."
        stride = line.stride
        self.status.setText(f"{line.trial_name}: {stride.side} stride at {stride.start_s:.2f} s. {advice}")


def _prepared(workbench: Workbench, passes: Sequence[TrialRecord]) -> _Overlay:
    lines = lines_of({record.id: workbench.trial(record.id) for record in passes})
    return _Overlay(passes, lines, largest_difference(lines))


def _page_of(curve: Curve) -> str:
    return _ANGLES if curve.unit in ("°", "cm") else _FORCES


def _group_name(group: Sequence[TrialRecord]) -> str:
    first = group[0].details.name
    return first if len(group) == 1 else f"{first} and {len(group) - 1} like it"


def _verdict(overlay: _Overlay) -> str:
    if not overlay.passes:
        return "This visit has no walks."
    if not overlay.lines:
        return "There is nothing to overlay: that needs whole strides with markers, joint angles or a foot's load."
    difference = overlay.difference
    if difference is None:
        return f"With {LEAST_PASSES} or more passes in use, GaitLab points out an odd one by its angles or forces."
    name = next(trial.details.name for trial in overlay.passes if trial.id == difference.trial_id)
    curve = difference.curve
    distance = f"{difference.distance:.1f}°" if curve.unit == "°" else f"{difference.distance:.2f} {curve.unit}"
    where = f"{difference.side} {curve.label.lower()} lies {distance} from the others"
    if difference.odd:
        return f"⚠ {name} is the odd one, marked in yellow: its {where}. Leave it out only if it was recorded wrongly."
    return f"No pass stands out. {name} differs most: its {where}."

"""The Trials tab: the table, and under it what can be set for the selected rows. Ctrl+Z undoes each change."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QInputDialog, QMenu, QPushButton, QWidget

from gaitlab.contract import Context
from gaitlab.gui.intake.labels_form import TASK, LabelsForm
from gaitlab.gui.intake.trial_table import Contents, TrialTable
from gaitlab.gui.session import Session
from gaitlab.gui.widgets import button, column, label, literal, present, row, tell
from gaitlab.model import GaitLabError, ReadError, Side, Task
from gaitlab.project.intake import protocols
from gaitlab.project.intake.protocols import Protocol
from gaitlab.project.records import TrialRecord
from gaitlab.project.workbench import Workbench


class TrialsView(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self.table = TrialTable()
        self.protocols = QMenu(self)
        self._session = session
        self._contents: dict[int, Contents] = {}
        self._advice = label()
        by_protocol = QPushButton("Label by protocol")
        self._by_protocol = by_protocol
        by_protocol.setMenu(self.protocols)
        self.form = LabelsForm()
        self._muscles = button("Name the EMG channels…", self._name_channels, "Once, for all the trials of this visit.")
        self._muscles.hide()
        middle = row(self._advice, self._muscles, by_protocol)
        middle.setStretch(0, 1)
        column(self.table, middle, self.form, parent=self)
        self.table.itemSelectionChanged.connect(self._follow_selection)
        self.table.use_wanted.connect(self._use)
        self.form.changed.connect(self._label)
        self.protocols.aboutToShow.connect(self._list_protocols)
        session.updated.connect(self._follow_visit)
        session.records_changed.connect(self._follow_visit)
        self._follow_selection()

    def showEvent(self, event: QShowEvent) -> None:
        self._follow_visit()

    def _follow_visit(self) -> None:
        session = self._session
        if not self.isVisible() or session.visit_id is None:
            return
        trials = protocols.in_recorded_order(session.project.trials(session.visit_id))
        if trials != self.table.trials or self.table.editable == bool(session.read_only):
            self.table.editable = not session.read_only
            self._by_protocol.setEnabled(self.table.editable)
            self._muscles.setEnabled(self.table.editable)
            self.table.show_trials(trials, self._contents)
            self._follow_selection()
            work = partial(_read, session.workbench, trials)
            session.jobs.submit("Reading", work, self._show_contents, owner=self, key=self, quiet=True)

    def _show_contents(self, contents: dict[int, Contents]) -> None:
        self._contents = contents
        self._muscles.setVisible(any(one.may_have_emg for one in contents.values()))
        self.table.show_trials(self.table.trials, contents)

    def _follow_selection(self) -> None:
        chosen = self.table.selected
        self.form.show_trials(chosen)
        self.form.setEnabled(bool(chosen) and self.table.editable)
        if chosen:
            self._advice.setText(f"{len(chosen)} selected. Space changes the tick, and Enter shows the signals.")
        else:
            self._advice.setText("Select trials to set their task or conditions: drag, or hold Shift or Ctrl.")

    def _use(self, trials: Sequence[TrialRecord], used: bool) -> None:
        self._session.edit_trials("used" if used else "not used", {trial.id: {"used": used} for trial in trials})

    def _label(self, name: str, value: str) -> None:
        fields: dict[int, dict[str, object]] = {}
        condition: dict[str, Any] = {name: value}
        for trial in self.table.selected:
            if name == TASK:
                fields[trial.id] = {"task": Task(value) if value else None}
            else:
                fields[trial.id] = {"conditions": replace(trial.setup.conditions, **condition)}
        self._session.edit_trials(f"{name.replace('_', ' ')}: {value or 'not stated'}", fields)

    def _name_channels(self) -> None:
        from gaitlab.gui.muscles.dialog import name_channels

        if self._session.visit_id is not None:
            name_channels(self._session, self._session.visit_id, self.window())

    def _list_protocols(self) -> None:
        self.protocols.clear()
        known = [protocols.balance_protocol()]
        try:
            known += protocols.saved_protocols()
        except ReadError as error:
            self.protocols.addAction(literal(str(error))).setEnabled(False)
        for protocol in known:
            title = literal(f"{protocol.name} ({len(protocol.steps)} trials)")
            self.protocols.addAction(title, partial(self._apply, protocol))
        self.protocols.addSeparator()
        self.protocols.addAction("Save these labels as a protocol…", self._ask_for_a_name)

    def _several_selected(self) -> list[TrialRecord]:
        """One selected row is only where the user last clicked."""
        chosen = self.table.selected
        return chosen if len(chosen) > 1 else []

    def _apply(self, protocol: Protocol) -> None:
        try:
            labels = protocol.labels(self._several_selected() or protocol.trials_among(self.table.trials))
        except GaitLabError as error:
            tell(self, str(error))
        else:
            self._session.edit_trials(f"labelled by the protocol '{protocol.name}'", labels)

    def _ask_for_a_name(self) -> None:
        used = [trial for trial in self.table.trials if trial.setup.used]
        trials = self._several_selected() or used
        dialog = QInputDialog(self)
        dialog.setWindowTitle("Save a protocol")
        dialog.setLabelText(f"A name for the tasks and conditions of these {len(trials)} trials, in this order:")

        def save(name: str) -> None:
            try:
                protocols.save_protocol(Protocol.of(name.strip(), trials))
            except GaitLabError as error:
                tell(self, str(error))

        dialog.textValueSelected.connect(save)
        present(dialog)


def _read(workbench: Workbench, records: Sequence[TrialRecord], context: Context) -> dict[int, Contents]:
    from gaitlab.emg._unnamed import may_be_emg  # it brings the numerical libraries, which would slow the start

    contents = {}
    for record in records:
        context.check()
        try:
            trial = workbench.trial(record.id)
        except ReadError as error:
            contents[record.id] = Contents(warnings=(str(error),))
            continue
        channels = workbench.as_read(record.id).channels
        left, right = len(trial.used_strides(Side.LEFT)), len(trial.used_strides(Side.RIGHT))
        strides = f"{left} left, {right} right" if trial.task is Task.WALK else ""
        contents[record.id] = Contents(strides, trial.warnings, any(map(may_be_emg, channels)))
    return contents

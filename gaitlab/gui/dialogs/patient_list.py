"""Importing a list of patients: what would become of each row, and then what has."""

from collections import Counter
from collections.abc import Sequence
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QDialog, QWidget

from gaitlab.contract import Context
from gaitlab.gui.jobs_bar import JobsBar
from gaitlab.gui.session import Session
from gaitlab.gui.style import Type
from gaitlab.gui.widgets import TextTable, button, column, dialog_buttons, label, named, notice, row
from gaitlab.messages import Message
from gaitlab.model import GaitLabError
from gaitlab.project._patient_import import Action, Step, import_patients, plan_import
from gaitlab.project._patient_list import DateOrderNeeded, read_patient_list

_COLUMNS = ("Row", "Name", "Record number", "Date of birth", "Sex", "What happens")
_ORDER = (Action.REFUSE, Action.COMPLETE, Action.ADD, Action.NOTHING)  # what needs a look comes first
_MOST_ROWS = 3000  # a longer table is slow to fill


class PatientListDialog(QDialog):
    def __init__(self, session: Session, path: Path, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Import a patient list")
        self._session = session
        self._path = path
        self._steps: list[Step] = []
        self.summary = label(rank=Type.STRONG)
        self._unused = label()
        self.problem = notice()
        self.table = named(TextTable(_COLUMNS), "Rows of the list")
        self._orders = [
            button("Day first", partial(self._read, day_first=True)),
            button("Month first", partial(self._read, day_first=False)),
        ]
        self._import = button("Import", self._start)
        question = row(self.problem, *self._orders)
        question.setStretch(0, 1)
        bottom = row(JobsBar(session.jobs, idle=""), self._import, dialog_buttons(self))
        bottom.setStretch(0, 1)
        column(label(path.name), self.summary, question, self.table, self._unused, bottom, parent=self)
        self.resize(1040, 560)
        self._read(None)

    def _read(self, day_first: bool | None) -> None:
        def work(_: Context) -> tuple[list[Step], Sequence[str]]:
            listed = read_patient_list(self._path, day_first)
            return plan_import(self._session.project, listed.rows), listed.unused

        def planned(found: tuple[list[Step], Sequence[str]]) -> None:
            self._steps, unused = found
            self._unused.setText(Message("patient_list.unused", headings=list(unused)) if unused else "")
            self._show(self._steps, is_done=False)

        self._say(None)
        self._session.jobs.submit("Reading the list", work, planned, self._say, owner=self, key=self)

    def _start(self) -> None:
        session = self._session
        self._say(None)
        work = partial(import_patients, session.project, self._steps)

        def ended() -> None:
            session.change(session.patient_changed.emit)

        def done(steps: list[Step]) -> None:
            self._show(steps, is_done=True)

        session.jobs.submit("Importing patients", work, done, self._say, ended=ended, owner=self, key=self)

    def done(self, result: int) -> None:
        self._session.jobs.cancel(self)
        super().done(result)
        self._session.records_changed.emit()

    def _show(self, steps: Sequence[Step], is_done: bool) -> None:
        counts = Counter(step.action for step in steps)
        refused, completed, added, known = (counts[action] for action in _ORDER)
        code = "patient_list.done" if is_done else "patient_list.planned"
        self.summary.setText(Message(code, added=added, completed=completed, known=known, refused=refused))
        rows = []
        for step in sorted(steps, key=lambda step: _ORDER.index(step.action))[:_MOST_ROWS]:
            patient = step.row.patient
            text = Message("patient_list.left_out", why=step.text) if step.action is Action.REFUSE else step.text
            rows.append((step.row.line, patient.name, patient.record_number, patient.born, patient.sex, text))
        self.table.set_rows(rows)
        self._import.setEnabled(not is_done and counts[Action.ADD] + counts[Action.COMPLETE] > 0)

    def _say(self, error: GaitLabError | None) -> None:
        self.problem.setText(str(error or ""))
        self.problem.setVisible(error is not None)
        self._import.setEnabled(False)
        for order in self._orders:
            order.setVisible(isinstance(error, DateOrderNeeded))

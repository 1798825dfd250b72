"""The question for a missing date of birth, where a normal band waits for it."""

from dataclasses import replace

from PySide6.QtWidgets import QLineEdit, QWidget

from gaitlab.gui.forms.form import date_in
from gaitlab.gui.session import Session
from gaitlab.gui.widgets import button, column, named, notice, row
from gaitlab.model import ParameterError
from gaitlab.project.snapshot import Snapshot

_QUESTION = "Normal bands go by age. When was the patient born?"


class AgeQuestion(QWidget):
    def __init__(self, session: Session, snapshot: Snapshot) -> None:
        super().__init__()
        self._session, self._snapshot = session, snapshot
        self.message = notice(_QUESTION)
        self.born = named(QLineEdit(placeholderText="YYYY-MM-DD"), "Date of birth")
        self.born.setMaximumWidth(140)
        self.born.returnPressed.connect(self._store)
        answer = row(self.born, button("Show the bands", self._store), None)
        column(self.message, answer, parent=self).setContentsMargins(0, 0, 0, 0)

    def _store(self) -> None:
        try:
            born = date_in(self.born)
        except ParameterError as error:
            self.message.setText(str(error))
            return
        if born is None or born > self._snapshot.visit.day:
            self.message.setText(f"{_QUESTION} Type a date before the visit's.")
            return
        project = self._session.project
        patient_id = project.visit(self._snapshot.visit_id).patient_id
        patient = replace(project.patient(patient_id), born=born)
        # Else the focus moves on to the next form when this question goes, and a key would overwrite a field there.
        for widget in self.findChildren(QWidget):
            widget.clearFocus()
        if self._session.change(lambda: project.update_patient(patient_id, patient)):
            self._session.patient_changed.emit()

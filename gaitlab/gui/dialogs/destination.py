"""Whose recordings are these? It is asked at every import, because a file under the wrong name is hard to spot."""

from collections.abc import Sequence
from datetime import date
from pathlib import Path

from PySide6.QtWidgets import QDialog, QWidget

from gaitlab.gui.forms.form import Form
from gaitlab.gui.forms.people import PatientForm, VisitForm
from gaitlab.gui.preferences import recall, remember
from gaitlab.gui.tree import patient_text
from gaitlab.gui.widgets import column, dialog_buttons, label, notice
from gaitlab.model import GaitLabError, ParameterError, Patient, Visit
from gaitlab.project.store import Project

_MOST_NAMED_FILES = 4


class DestinationDialog(QDialog):
    """Chooses or adds a patient and a visit. Once it is accepted, ``visit_id`` is in the project.

    Unless a visit is given, today's is offered, or else a new one: never an old visit that happens to be on show.
    """

    def __init__(
        self, project: Project, paths: Sequence[Path], patient_id: int | None, visit_id: int | None, parent: QWidget
    ) -> None:
        super().__init__(parent)
        self.visit_id = 0
        self._project = project
        self._importing = bool(paths)
        self._namesake_seen = ""
        title = "New visit" if patient_id else "New patient"
        self.setWindowTitle("Import recordings" if paths else title)
        known = project.patients()
        if paths and not visit_id and patient_id and project.patient(patient_id).synthetic:
            # Real recordings must not slip in under the demo patient.
            patient_id = None
        who = Form(narrow=False)
        when = Form(narrow=False)
        patients = [("", "New patient"), *((str(one.id), patient_text(one.patient)) for one in known)]
        self.patient = who.add_choice("Patient", patients, str(patient_id or ""))
        self.visit = when.add_choice("Visit", (), "")
        self.patient_form = PatientForm(Patient(""), narrow=False)
        self.visit_form = VisitForm(Visit(date.today(), recall("assessor")), narrow=False)
        self.problem = notice()
        self.buttons = dialog_buttons(self, "Import" if paths else "Add")
        names = ", ".join(path.name for path in paths[:_MOST_NAMED_FILES])
        if len(paths) > _MOST_NAMED_FILES:
            names += f" and {len(paths) - _MOST_NAMED_FILES} more"
        intro = [label(f"Whose recordings are these?\n{names}")] if paths else []
        forms = (who, self.patient_form, when, self.visit_form)
        column(*intro, *forms, self.problem, None, self.buttons, parent=self)
        for form in forms:
            form.set_caption_width(self.fontMetrics().horizontalAdvance("Date of the visit") + 12)
        self.problem.hide()
        self.setMinimumWidth(460)
        self.patient.currentIndexChanged.connect(lambda: self._list_visits(None))
        self.visit.currentIndexChanged.connect(self._show_forms)
        self._list_visits(visit_id)
        first_in_focus = self.patient if patient_id else self.patient_form.name
        first_in_focus.setFocus()

    def accept(self) -> None:
        try:
            self._store()
        except GaitLabError as error:
            self.problem.setText(str(error))
            self.problem.show()
        else:
            super().accept()

    def _list_visits(self, visit_id: int | None) -> None:
        chosen = self.patient.currentData()
        visits = self._project.visits(int(chosen)) if chosen else []
        self.visit.clear()
        self.visit.addItem("New visit", "")
        if self._importing:
            for one in reversed(visits):
                self.visit.addItem(f"Visit of {one.visit.day}", str(one.id))
        today = next((one.id for one in reversed(visits) if one.visit.day == date.today()), None)
        self.visit.setCurrentIndex(max(0, self.visit.findData(str(visit_id or today))))
        self._show_forms()

    def _show_forms(self) -> None:
        self.patient_form.setVisible(not self.patient.currentData())
        self.visit_form.setVisible(not self.visit.currentData())
        self.adjustSize()

    def _store(self) -> None:
        project = self._project
        if self.visit.currentData():
            self.visit_id = int(self.visit.currentData())
            return
        patient = None if self.patient.currentData() else self.patient_form.value()
        visit = self.visit_form.value()
        if patient is not None:
            self._warn_of_namesake(patient)
        with project.database.transaction():
            patient_id = int(self.patient.currentData()) if patient is None else project.add_patient(patient)
            self.visit_id = project.add_visit(patient_id, visit)
        remember("assessor", visit.assessor)

    def _warn_of_namesake(self, new: Patient) -> None:
        found = [one.patient for one in self._project.patients(new.name)]
        same = [one for one in found if one.name.casefold() == new.name.casefold()]
        if new.record_number:
            numbered = (one.patient for one in self._project.patients(new.record_number))
            same += [one for one in numbered if one.record_number == new.record_number]
        if same and self._namesake_seen != patient_text(new):
            self._namesake_seen = patient_text(new)
            raise ParameterError(
                f"This project has {patient_text(same[0])} already. Choose them in the Patient list, "
                "or confirm again to add another person."
            )

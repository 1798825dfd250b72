"""Choosing or adding a patient and a visit."""

from dataclasses import replace
from datetime import date

from PySide6.QtWidgets import QDialog, QWidget

from gaitlab.gui.finals import ask_to_change
from gaitlab.gui.forms.form import Form
from gaitlab.gui.forms.people import PatientForm, VisitForm
from gaitlab.gui.preferences import recall, remember
from gaitlab.gui.tree import patient_text
from gaitlab.gui.widgets import column, dialog_buttons, notice, row
from gaitlab.model import GaitLabError, ParameterError, Patient, Visit
from gaitlab.project._finals import ReportIsFinal
from gaitlab.project.intake.details import check_born_before, last_height_m
from gaitlab.project.store import Project
from gaitlab.visit.referral import carried_over

_COLUMN_PX = 380


class DestinationDialog(QDialog):
    """Adds a visit for a patient, or with None for a new one. Once it is accepted, ``visit_id`` is in the project."""

    def __init__(self, project: Project, patient_id: int | None, parent: QWidget, action: str = "Add") -> None:
        super().__init__(parent)
        self.visit_id = 0
        self._project = project
        self._namesake_seen = ""
        self.setWindowTitle("New visit" if patient_id else "New patient")
        who = Form(narrow=False)
        when = Form(narrow=False)
        patients = [("", "New patient"), *((str(one.id), patient_text(one.patient)) for one in project.patients())]
        self.patient = who.add_choice("Patient", patients, str(patient_id or ""))
        self.visit = when.add_choice("Visit", [("", "New visit")], "")
        self.patient_form = PatientForm(Patient(""), narrow=False)
        self.visit_form = VisitForm(self._new_visit(), narrow=False)
        self.problem = notice()
        self.buttons = dialog_buttons(self, action)
        for form in (who, when):
            form.setMinimumWidth(_COLUMN_PX)
        sides = row(column(who, self.patient_form, None), column(when, self.visit_form, None))
        sides.setSpacing(18)
        self._layout = column(sides, self.problem, None, self.buttons, parent=self)
        self.problem.hide()
        self.patient.currentIndexChanged.connect(self._follow_patient)
        self.visit.currentIndexChanged.connect(self._follow_visit)
        self._follow_patient()
        first_in_focus = self.visit_form.day if patient_id else self.patient_form.name
        first_in_focus.setFocus()
        first_in_focus.selectAll()

    @property
    def chosen_patient(self) -> int | None:
        return int(self.patient.currentData()) if self.patient.currentData() else None

    @property
    def chosen_visit(self) -> int | None:
        return int(self.visit.currentData()) if self.visit.currentData() else None

    def accept(self) -> None:
        try:
            self._check()
        except GaitLabError as error:
            self._say(error)
        else:
            self._go_ahead()

    def _new_patient(self) -> Patient:
        return Patient("")

    def _new_visit(self) -> Visit:
        return Visit(date.today(), recall("assessor"))

    def _follow_patient(self) -> None:
        """A known patient's details can be completed here, but not their name: that would make them someone else."""
        patient_id = self.chosen_patient
        patient = self._new_patient() if patient_id is None else self._project.patient(patient_id)
        visit = self._new_visit()
        if patient_id is not None:
            visit = carried_over(visit, [record.visit for record in self._project.visits(patient_id)])
            visit = replace(visit, height_m=last_height_m(self._project, patient_id))
        old_patient_form, old_visit_form = self.patient_form, self.visit_form
        self._seen = patient
        self.patient_form = PatientForm(patient, narrow=False)
        self.visit_form = VisitForm(visit, narrow=False)
        self.visit_form.day.setText(old_visit_form.day.text())
        self.visit_form.assessor.setText(old_visit_form.assessor.text())
        self.patient_form.name.setEnabled(patient_id is None)
        for part in (self.patient_form.family_name, self.patient_form.given_names):
            part.setEnabled(patient_id is None or not part.text())
            part.textEdited.connect(self._drop_proposed_name)
        self._exchange(old_patient_form, self.patient_form, after=self.patient)
        self._exchange(old_visit_form, self.visit_form, after=self.visit)
        for form in self.findChildren(Form):
            form.set_caption_width(self.fontMetrics().horizontalAdvance("Diagnosis or reason") + 12)
        self._follow_visit()

    def _drop_proposed_name(self) -> None:
        """A label from the files gives way to the parts of a name that are typed."""
        if self.chosen_patient is None and self.patient_form.name.text() == self._seen.name:
            self.patient_form.name.clear()

    def _exchange(self, old: Form, new: Form, after: QWidget) -> None:
        self._layout.replaceWidget(old, new)
        old.hide()
        old.deleteLater()
        new.show()
        for field in new.findChildren(QWidget):
            if field.accessibleName():
                self.setTabOrder(after, field)
                after = field

    def _follow_visit(self) -> None:
        self.visit_form.setVisible(self.chosen_visit is None)

    def _check(self) -> None:
        """Raises ParameterError."""
        patient = self.patient_form.value()
        visits = [self.visit_form.value()] if self.chosen_visit is None else []
        if self.chosen_patient is not None:
            visits += [record.visit for record in self._project.visits(self.chosen_patient)]
        check_born_before(patient, *visits)
        if self.chosen_patient is None:
            self._warn_of_namesake(patient)

    def _go_ahead(self) -> None:
        self._store_and_close()

    def _store_and_close(self) -> None:
        try:
            self._store()
        except ReportIsFinal as refusal:
            ask_to_change(self, refusal, self._store_and_close)
        except GaitLabError as error:
            self._say(error)
        else:
            super().accept()

    def _store(self) -> None:
        project = self._project
        patient_id = self.chosen_patient
        with project.database.transaction():
            if patient_id is None:
                patient_id = project.add_patient(self.patient_form.value())
            else:
                project.update_patient(patient_id, self.patient_form.value(), seen=self._seen)
            self.visit_id = self.chosen_visit or project.add_visit(patient_id, self.visit_form.value())
        remember("assessor", self.visit_form.assessor.text().strip())

    def _say(self, error: GaitLabError) -> None:
        self.problem.setText(str(error))
        self.problem.show()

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

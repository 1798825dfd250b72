"""Moving a trial or a visit to the right patient, and merging two records of one person."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QLineEdit, QListWidget, QListWidgetItem, QWidget

from gaitlab.gui.finals import ask_to_change
from gaitlab.gui.node import Node
from gaitlab.gui.style import Type
from gaitlab.gui.tree import patient_text
from gaitlab.gui.widgets import choice, column, dialog_buttons, label, named, notice
from gaitlab.model import GaitLabError
from gaitlab.project import refiling, removal
from gaitlab.project._finals import ReportIsFinal
from gaitlab.project._signing import signed_reports
from gaitlab.project.store import Project

_PATIENT_ID = Qt.ItemDataRole.UserRole


class _PatientDialog(QDialog):
    """Picks a patient, none at first, and stores a change. Once it is accepted, ``new_place`` is what to show."""

    _when_empty = "No other patient is found."

    def __init__(self, project: Project, question: str, action: str, unlisted_id: int | None, parent: QWidget) -> None:
        super().__init__(parent)
        self.new_place = Node(0)
        self._project = project
        self._unlisted_id = unlisted_id
        self._search = named(QLineEdit(placeholderText="Search name, number or birth date"), "Search")
        self.patients = named(QListWidget(), "Patients")
        self._consequence = label()
        self._problem = notice()
        box = dialog_buttons(self, action)
        self._accept = next(b for b in box.buttons() if box.buttonRole(b) is QDialogButtonBox.ButtonRole.AcceptRole)
        self._more = column()
        parts = self._search, self.patients, self._more, self._consequence, self._problem, box
        column(label(question, Type.STRONG), *parts, parent=self)
        self.resize(520, 460)
        self._search.textChanged.connect(self._list)
        self.patients.itemSelectionChanged.connect(self._follow_choice)

    def accept(self) -> None:
        patient_id = self._chosen_id()
        if patient_id is None:
            return
        try:
            self.new_place = self._store(patient_id)
        except ReportIsFinal as refusal:
            ask_to_change(self, refusal, self.accept)
        except GaitLabError as error:
            self._warn(str(error))
        else:
            super().accept()

    def _store(self, patient_id: int) -> Node:
        raise NotImplementedError

    def _follow_choice(self) -> None:
        self._accept.setEnabled(self._chosen_id() is not None)
        self._warn("")

    def _chosen_id(self) -> int | None:
        return next((item.data(_PATIENT_ID) for item in self.patients.selectedItems()), None)

    def _list(self) -> None:
        self.patients.clear()
        for record in self._project.patients(self._search.text()):
            if record.id != self._unlisted_id:
                QListWidgetItem(patient_text(record.patient), self.patients).setData(_PATIENT_ID, record.id)
        self._follow_choice()
        if not self.patients.count():
            self._warn(self._when_empty)

    def _warn(self, text: str) -> None:
        self._problem.setText(text)
        self._problem.setVisible(bool(text))


class MoveDialog(_PatientDialog):
    """Of a trial, or with no ``trial_id`` of the whole visit. A trial may also go to its patient's other visits."""

    _when_empty = "No other patient is found. Edit > New patient adds one."

    def __init__(self, project: Project, visit_id: int, trial_id: int | None, parent: QWidget) -> None:
        self._source = project.visit(visit_id)
        self._trial_id = trial_id
        if trial_id is None:
            question = f"Whose visit is this?\n{removal.describe(project, 'visit', visit_id)}"
            consequence = "The visit moves with its trials, their edits, and all that was typed for it."
        else:
            question = f"Whose trial is this?\n{removal.describe(project, 'trial', trial_id)}"
            consequence = "The trial moves with its edits, and the results of both visits are computed again."
        super().__init__(project, question, "Move", self._source.patient_id if trial_id is None else None, parent)
        self.setWindowTitle("Move a visit" if trial_id is None else "Move a trial")
        if signed_reports(project, visit_id):
            name = project.patient(self._source.patient_id).name
            consequence += f" A report has been issued for this visit. It stays with {name}, unchanged."
        self._consequence.setText(consequence)
        self.visit = named(choice(()), "Into the visit")
        self._more.addWidget(self.visit)
        self.visit.setVisible(trial_id is not None)
        self._list()

    def _follow_choice(self) -> None:
        super()._follow_choice()
        patient_id = self._chosen_id()
        self.visit.clear()
        self.visit.setEnabled(patient_id is not None)
        if patient_id is None:
            return
        day = self._source.visit.day
        same_day_id = refiling.visit_on(self._project, patient_id, day)
        if same_day_id is None:
            self.visit.addItem(f"Into a new visit of {day}", None)
        for record in reversed(self._project.visits(patient_id)):
            if record.id != self._source.id:
                signed = ", which has an issued report" if signed_reports(self._project, record.id) else ""
                self.visit.addItem(f"Into the visit of {record.visit.day}{signed}", record.id)
        self.visit.setCurrentIndex(max(0, self.visit.findData(same_day_id)))

    def _store(self, patient_id: int) -> Node:
        if self._trial_id is None:
            refiling.move_visit(self._project, self._source.id, patient_id)
            return Node(patient_id, self._source.id)
        visit_id = self.visit.currentData()
        if visit_id is None:
            visit_id = refiling.move_trial_to_patient(self._project, self._trial_id, patient_id)
        else:
            refiling.move_trial(self._project, self._trial_id, visit_id)
        return Node(patient_id, visit_id, self._trial_id)


class MergeDialog(_PatientDialog):
    """The record that it is opened for is the one that is kept."""

    def __init__(self, project: Project, kept_id: int, parent: QWidget) -> None:
        self._kept_id = kept_id
        self._kept = project.patient(kept_id)
        question = f"Which other record is also {patient_text(self._kept)}?"
        super().__init__(project, question, "Merge", kept_id, parent)
        self.setWindowTitle("Merge two records")
        self._consequence.setText(
            f"Its visits and issued reports join the record of {self._kept.name}, and its details fill that record's "
            "gaps. This cannot be undone."
        )
        self._list()

    def _follow_choice(self) -> None:
        super()._follow_choice()
        patient_id = self._chosen_id()
        differing = refiling.disagreements(self._kept, self._project.patient(patient_id)) if patient_id else []
        if differing:
            self._warn(f"These may be two people. They differ in {', '.join(differing)}. The first of each is kept.")

    def _store(self, patient_id: int) -> Node:
        refiling.merge_patients(self._project, patient_id, self._kept_id)
        return Node(self._kept_id)

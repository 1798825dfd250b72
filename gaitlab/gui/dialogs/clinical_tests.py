"""The dialog in which a visit's clinical tests are typed."""

from collections.abc import Callable

from PySide6.QtWidgets import QDialog, QWidget

from gaitlab.gui.forms.clinical_tests import LabTestForm, ScoresForm
from gaitlab.gui.node import Node
from gaitlab.gui.session import Session
from gaitlab.gui.style import Type
from gaitlab.gui.unsaved import Edit, differences
from gaitlab.gui.widgets import Page, button, column, confirm, dialog_buttons, label, notice, present, row
from gaitlab.model import ClinicalTest, ParameterError
from gaitlab.project.lab_tests import lab_tests

_HOW = "Type the totals. Leave a test empty if it was not done, or type u if the patient was unable to do it."


class ClinicalTestsDialog(QDialog):
    def __init__(self, session: Session, visit_id: int, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Clinical tests")
        self._session = session
        project = session.project
        record = project.visit(visit_id)
        earlier = [one.visit for one in project.visits_before(visit_id)]
        self._record = record
        session.sharing.claim()
        session.sharing.claim_on_typing(self)
        self.form = ScoresForm(record.visit, earlier, lab_tests(project))
        self.problem = notice()
        self.add = button("Add a test of your own…", self._define_test)
        self.buttons = dialog_buttons(self, "Save")
        page = Page()
        page.show_items(self.form)
        whose = label(f"{project.patient(record.patient_id).name}, visit of {record.visit.day}", Type.HEADING)
        column(whose, label(_HOW), page, self.problem, row(self.add, None, self.buttons), parent=self)
        self.problem.hide()
        self.resize(700, 540)
        next(iter(self.form.fields.values())).setFocus()

    def accept(self) -> None:
        seen = self._record.visit
        try:
            visit = self.form.applied_to(seen)
        except ParameterError as error:
            self.problem.setText(str(error))
            self.problem.show()
            return
        node = Node(self._record.patient_id, self._record.id)
        if self._session.sharing.unsaved.save(Edit(node, seen, differences(seen, visit))):
            self._session.change(lambda: None)
        super().accept()

    def reject(self) -> None:
        """A slip on Esc must not cost a morning's results."""
        if any(field.isModified() for field in self.form.fields.values()):
            confirm(self, "Close without saving the results that you typed?", "Discard", super().reject)
        else:
            super().reject()

    def _define_test(self) -> None:
        present(LabTestDialog(lambda test: self.form.add_test(test).setFocus(), self))


class LabTestDialog(QDialog):
    """``add`` takes the new test, or refuses it with a ParameterError."""

    def __init__(self, add: Callable[[ClinicalTest], None], parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("A test of your own")
        self._add = add
        self.form = LabTestForm()
        self.problem = notice()
        self.buttons = dialog_buttons(self, "Add")
        about = label("Once a visit has a result of it, the test is offered for every patient in this project.")
        column(about, self.form, self.problem, None, self.buttons, parent=self)
        self.problem.hide()
        self.setMinimumWidth(440)

    def accept(self) -> None:
        try:
            self._add(self.form.value())
        except ParameterError as error:
            self.problem.setText(str(error))
            self.problem.show()
        else:
            super().accept()

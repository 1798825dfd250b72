"""The dialog in which a patient's treatments are listed. Each is stored as it is added."""

import re
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from datetime import date
from functools import partial

from PySide6.QtWidgets import QDialog, QLineEdit, QListWidget, QWidget

from gaitlab._examination import KINDS, OTHER, in_time_order, kind_term, last_day, treatment_text
from gaitlab.gui.forms.form import Form, date_in
from gaitlab.gui.node import Node
from gaitlab.gui.session import Session
from gaitlab.gui.style import Type
from gaitlab.gui.unsaved import Edit
from gaitlab.gui.widgets import button, column, confirm, dialog_buttons, label, named, notice, row
from gaitlab.messages import Message
from gaitlab.model import ParameterError, Treatment

_MONTH_OR_YEAR = re.compile(r"(?P<year>(?:19|20)[0-9]{2})(?:[-./](?P<month>0?[1-9]|1[0-2]))?")


class TreatmentsDialog(QDialog):
    def __init__(self, session: Session, patient_id: int, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Treatments")
        self._session = session
        self._node = Node(patient_id)
        waiting = session.sharing.unsaved.edits.get(self._node)
        self._patient = replace(session.project.patient(patient_id), **(waiting.values if waiting else {}))
        session.sharing.claim_on_typing(self)
        form = Form(narrow=False)
        self._day = form.add_line("Date", "", hint="2024-03-27, 2024-03 or 2024")
        kinds = [(kind, Message("examination.kind", kind=kind_term(kind))) for kind in KINDS]
        self._kind = form.add_choice("Treatment", kinds, KINDS[0])
        self._detail = form.add_line("Details", "", hint="side, muscles, procedure…")
        self.list = named(QListWidget(), "Treatments")
        self.list.setWordWrap(True)
        self.problem = notice()
        add = button("&Add", self._add)
        add.setDefault(True)
        self._remove = button("&Remove…", self._ask_to_remove)
        whose = label(self._patient.name, Type.HEADING)
        foot = row(self._remove, None, dialog_buttons(self))
        column(whose, form, row(None, add), self.problem, self.list, foot, parent=self)
        for control in (form, add):
            control.setEnabled(not session.read_only)
        self.list.currentRowChanged.connect(self._enable)
        self._list()
        self.resize(560, 420)
        self._day.setFocus()

    def reject(self) -> None:
        if self._day.text().strip() or self._detail.text().strip():
            confirm(self, "Close without adding the treatment that you typed?", "Discard", super().reject)
        else:
            super().reject()

    def _list(self) -> None:
        self.problem.hide()
        self.list.clear()
        for treatment in self._patient.treatments:
            self.list.addItem(Message("examination.listed", treatment=treatment_text(treatment)))
        self._enable()

    def _enable(self) -> None:
        self._remove.setEnabled(self.list.currentRow() >= 0 and not self._session.read_only)

    def _add(self) -> None:
        try:
            treatment = self._typed()
        except ParameterError as error:
            self.problem.setText(str(error))
            self.problem.show()
            return
        self._store((*self._patient.treatments, treatment))
        self._day.clear()
        self._detail.clear()
        self._day.setFocus()

    def _typed(self) -> Treatment:
        """Raises ParameterError."""
        treatment = _dated(self._day, self._kind.currentData(), " ".join(self._detail.text().split()))
        born = self._patient.born
        if born is not None and last_day(treatment) < born:
            raise ParameterError(Message("examination.before_birth", born=born))
        if treatment.kind == OTHER and not treatment.detail:
            raise ParameterError(Message("examination.needs_detail"))
        return treatment

    def _ask_to_remove(self) -> None:
        chosen = self._patient.treatments[self.list.currentRow()]
        others = [treatment for treatment in self._patient.treatments if treatment != chosen]
        question = Message("examination.remove_treatment", treatment=treatment_text(chosen))
        confirm(self, question, "Remove", partial(self._store, others))

    def _store(self, treatments: Iterable[Treatment]) -> None:
        seen, self._patient = self._patient, replace(self._patient, treatments=in_time_order(treatments))
        if self._session.sharing.unsaved.save(Edit(self._node, seen, {"treatments": self._patient.treatments})):
            self._session.change(lambda: None)
        self._list()


def _dated(field: QLineEdit, kind: str, detail: str) -> Treatment:
    """Raises ParameterError."""
    partly = _MONTH_OR_YEAR.fullmatch(field.text().strip())
    if partly is not None:
        first_day = date(int(partly["year"]), int(partly["month"] or 1), 1)
        if first_day <= date.today():
            return Treatment(first_day, kind, detail, "month" if partly["month"] else "year")
    with suppress(ParameterError):
        if day := date_in(field):
            return Treatment(day, kind, detail)
    raise ParameterError(Message("examination.needs_date"))

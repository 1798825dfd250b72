"""The Examination tab. Each value is stored when its field is left."""

from contextlib import suppress
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QTimer
from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import QWidget

from gaitlab._examination import LabForm, hint, last_examined, treatment_text
from gaitlab.gui.examination.grid import ExaminationGrid, ValueField
from gaitlab.gui.examination.lab_form import LabFormDialog
from gaitlab.gui.examination.treatments import TreatmentsDialog
from gaitlab.gui.node import Node
from gaitlab.gui.session import Session
from gaitlab.gui.unsaved import Edit
from gaitlab.gui.widgets import Page, button, column, label, notice, present, row
from gaitlab.messages import Message
from gaitlab.model import GaitLabError, Visit
from gaitlab.project._lab_lists import EXAMINATION_FORM, lab_list

_FOLLOW_AFTER_MS = 2000  # our choice: the other views follow once the typing pauses
_MOST_PROBLEMS = 3  # said at once. Every refused field is marked


class ExaminationView(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self.grid = ExaminationGrid((), ())
        self.problem = notice()
        self._session = session
        self._node: Node | None = None
        self._seen: Visit | None = None  # the visit that the fields show
        self._layout_of: object = None  # what the grid was built from
        self._form_problem = ""
        self._how = label()
        self._hint = label()
        self._treatments = label()
        self._page = Page()
        self._buttons = (
            button("Treatments…", self._edit_treatments, "Surgery, botulinum toxin, a new orthosis and the like."),
            button("Choose the items…", self._edit_form, "Hide items, or add your own, for everyone in this project."),
        )
        foot = row(self._treatments, *self._buttons)
        foot.setStretch(0, 1)
        layout = column(self._how, self._page, self._hint, self.problem, foot, parent=self)
        layout.setSpacing(3)
        self.problem.hide()
        self._follow_up = QTimer(self, singleShot=True, interval=_FOLLOW_AFTER_MS)
        self._follow_up.timeout.connect(lambda: session.sharing.stopped or session.change(lambda: None))
        session.updated.connect(self._follow)
        session.records_changed.connect(self._follow)

    def showEvent(self, event: QShowEvent) -> None:
        self._follow()

    def hideEvent(self, event: QHideEvent) -> None:
        if self._session.visit_id is not None:  # else the project may be closed
            self.commit()
        if self._follow_up.isActive():
            self._follow_up.start(0)

    def commit(self) -> None:
        """Store what has been typed. A refused value stays in its field, and the record keeps what it had."""
        before = self.grid.values
        for field in self.grid.fields:
            field.take_text()
        self._show_problems()
        if self._node is None or self._seen is None or self.grid.values == before:
            return
        seen, self._seen = self._seen, replace(self._seen, examination=self.grid.values)
        if self._session.sharing.unsaved.save(Edit(self._node, seen, {"examination": self.grid.values})):
            self._follow_up.start(_FOLLOW_AFTER_MS if before else 0)  # the first value makes a report possible

    def _follow(self) -> None:
        """Show what is stored or waits to be, but never over what is being typed."""
        session = self._session
        if self._node is not None and self._node.visit_id != session.visit_id:
            self._leave_visit()
        self._enable()
        if self.isVisible() and session.visit_id is not None and not session.sharing.stopped:
            with suppress(GaitLabError):  # another window has just erased it, and the tree will follow
                self._show_visit(session.visit_id)

    def _show_visit(self, visit_id: int) -> None:
        session = self._session
        record = session.project.visit(visit_id)
        self._node = Node(record.patient_id, record.id)
        waiting = session.sharing.unsaved.edits.get(self._node)
        self._seen = replace(record.visit, **waiting.values) if waiting else record.visit
        last = last_examined([one.visit for one in session.project.visits_before(record.id)])
        self._lay_out(self._seen, last)
        stored = {(value.item.key, value.side): value for value in self._seen.examination}
        for field in self.grid.fields:
            value = stored.get((field.item.key, field.side))
            if field.is_typed_over:
                field.kept = value
            else:
                field.show_value(value)
        treatments = [treatment_text(one) for one in session.project.patient(record.patient_id).treatments]
        latest = Message("examination.latest", count=len(treatments), treatment=treatments[-1]) if treatments else ""
        self._treatments.setText(latest or Message("examination.no_treatments"))
        self._show_problems()

    def _leave_visit(self) -> None:
        self.commit()
        if refused := [field.problem for field in self.grid.fields if field.problem]:
            self._session.jobs.failed.emit("\n".join(refused))
        self._node = self._seen = self._layout_of = None
        self.grid = ExaminationGrid((), ())
        self._page.show_items(self.grid)

    def _lay_out(self, visit: Visit, last: Visit | None) -> None:
        try:
            form, self._form_problem = lab_list(self._session.project, EXAMINATION_FORM, LabForm), ""
        except GaitLabError as error:
            form, self._form_problem = LabForm(), str(error)
        items = form.items_for(visit.examination)
        last_values = last.examination if last else ()
        self._how.setText(Message("examination.how_with_last", day=last.day) if last else Message("examination.how"))
        is_typing = any(field.is_typed_over or field.hasFocus() for field in self.grid.fields)
        # A stored value without a field would be dropped by the next save.
        has_all = {value.item.key for value in visit.examination} <= {field.item.key for field in self.grid.fields}
        if (items, last_values) == self._layout_of or (is_typing and has_all):
            return
        typed = {(one.item.key, one.side): one.text() for one in self.grid.fields if one.is_typed_over}
        self._layout_of = items, last_values
        self.grid = ExaminationGrid(items, last_values)
        self._page.show_items(self.grid, None)
        if (content := self._page.widget()) and (layout := content.layout()):
            layout.setContentsMargins(0, 0, 0, 0)
        for field in self.grid.fields:
            field.setText(typed.get((field.item.key, field.side), ""))
            field.editingFinished.connect(self.commit)
            field.entered.connect(partial(self._enter, field))
        for before, after in zip((*self.grid.fields[-1:], self._buttons[0]), self._buttons, strict=False):
            self.setTabOrder(before, after)
        self._hint.clear()
        self._enable()

    def _enable(self) -> None:
        for field in self.grid.fields:
            field.setReadOnly(bool(self._session.read_only))
        self._buttons[1].setEnabled(not self._session.project.read_only)

    def _enter(self, field: ValueField) -> None:
        self._hint.setText(hint(field.item, field.side))
        self._page.ensureWidgetVisible(field, 0, field.height())

    def _show_problems(self) -> None:
        refused = [field.problem for field in self.grid.fields if field.problem]
        problems = [*filter(None, [self._form_problem]), *refused[-_MOST_PROBLEMS:]]
        self.problem.setText("\n".join(problems))
        self.problem.setVisible(bool(problems))

    def _edit_treatments(self) -> None:
        if self._node is not None:
            present(TreatmentsDialog(self._session, self._node.patient_id, self))

    def _edit_form(self) -> None:
        present(LabFormDialog(self._session, self))

"""The right-hand panel: the details or settings of what is selected. An edit is stored at once."""

from collections.abc import Callable, Collection
from contextlib import suppress
from dataclasses import replace
from typing import Any

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QApplication, QPushButton, QWidget

from gaitlab.gui.forms.parameters import ParametersForm
from gaitlab.gui.forms.people import PatientForm, VisitForm
from gaitlab.gui.forms.trial import TrialForm, describe_change
from gaitlab.gui.keyboard import tab_stops
from gaitlab.gui.node import Node
from gaitlab.gui.session import Session
from gaitlab.gui.style import GAP_PX, MARGIN_PX, Type
from gaitlab.gui.trial_file import TrialFile
from gaitlab.gui.unsaved import Edit, differences
from gaitlab.gui.widgets import Page, button, column, label, notice, set_usable
from gaitlab.model import GaitLabError, Patient, Visit
from gaitlab.project.intake.details import check_born_before

AnyForm = PatientForm | VisitForm | TrialForm | ParametersForm
Store = Callable[[Any, dict[str, Any]], bool]  # takes the form's value, and those of its fields that are new


class SidePanel(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self.form: AnyForm | None = None
        self.problem = notice()
        self._session = session
        self._node: Node | None = None
        self._stored: object = None  # the form's value when it was last saved
        self._seen: Any = None  # the record that the form shows
        self._is_behind = False
        self._controls: list[QWidget] = []
        self._store: Store = lambda *_: False
        self._heading = label(rank=Type.HEADING)
        self._page = Page()
        self._page.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._heading.setContentsMargins(MARGIN_PX, GAP_PX, MARGIN_PX, 0)
        layout = column(self._heading, self.problem, self._page, parent=self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        self.setMinimumWidth(220)
        self.show_node(None)
        session.updated.connect(self._fill_in_settings)
        session.updated.connect(self._fill_in_sizes)
        session.sharing.state_changed.connect(self._enable)
        session.sharing.changed_elsewhere.connect(self._note_change)
        session.sharing.unsaved.settled.connect(self._note_change)
        session.sharing.looked.connect(self._enable)
        session.sharing.looked.connect(self._catch_up)

    def show_node(self, node: Node | None) -> None:
        """Show the stored state of a record, after keeping what was typed for the one before."""
        if not self.commit():
            self._session.jobs.failed.emit(f"Your last change was not kept. {self.problem.text()}")
        self._node = node
        self.form = None
        self._seen = None
        self._controls = []
        self._is_behind = False
        self.problem.hide()
        self._heading.setText("")
        if node is None:
            self._page.show_items(None)
        elif node.slot is not None:
            self._page.show_items(None)
            self._fill_in_settings()
        elif node.trial_id is not None:
            self._show_trial(node.trial_id)
        elif node.visit_id is not None:
            self._show_visit(node.visit_id)
        else:
            self._show_patient(node.patient_id)

    def commit(self) -> bool:
        """Store what has been typed. False if it cannot be stored; the panel then says why."""
        if self.form is None:
            return True
        try:
            self._keep(self.form.value())
        except GaitLabError as error:
            self.problem.setText(str(error))
            self.problem.show()
            return False
        self.problem.hide()
        return True

    def focus_first_field(self) -> bool:
        fields = [field for field in tab_stops(self) if field.isVisible() and field.isEnabled()]
        if fields:
            fields[0].setFocus()
        return bool(fields)

    def read_again(self) -> None:
        """Show what is stored, after it was changed somewhere else."""
        self.forget()
        self.show_node(self._node)

    def forget(self) -> None:
        """Drop the form without storing it, because its record is about to go or to change elsewhere."""
        self.form = None
        self._controls = []

    def _keep(self, value: object) -> None:
        """Raises ParameterError for a value that does not fit the rest of the record."""
        if value == self._stored:
            return
        before, self._stored = self._stored, value  # set first: storing may move the focus, which commits again
        kept = False
        try:
            kept = self._store(value, differences(before or self._seen, value))
        finally:
            if not kept:
                self._stored = before

    def _save(self, values: dict[str, Any], what: str = "") -> bool:
        """Only the fields that were edited, so that what has changed elsewhere in the record stays."""
        assert self._node is not None
        seen, self._seen = self._seen, replace(self._seen, **values)
        if self._session.sharing.unsaved.save(Edit(self._node, seen, values, what)):
            self._session.change(lambda: None)
        return True

    def _show(self, heading: str, form: AnyForm, store: Store, *more: QWidget) -> None:
        self.form = form
        self._store = store
        self._stored = None
        with suppress(GaitLabError):  # as with a visit that lies in this computer's future
            self._stored = form.value()
        self._heading.setText(heading)
        form.edited.connect(lambda: self.form is form and self.commit())
        self._controls = [form, *(one for one in more if isinstance(one, QPushButton))]
        self._enable()
        self._page.show_items(form, *more, None)

    def _enable(self) -> None:
        """A form is never taken from under the fingers. What is typed there waits until it can be saved."""
        session = self._session
        for control in self._controls:
            is_typing = control is self.form and control.isAncestorOf(QApplication.focusWidget() or self)
            if not (is_typing and (session.sharing.stopped or self._is_edited())):
                set_usable(control, not session.read_only)

    def _is_edited(self) -> bool:
        try:
            return self.form is not None and self._stored not in (None, self.form.value())
        except GaitLabError:
            return self._stored is not None

    def _note_change(self, patient_ids: Collection[int | None] | None = None) -> None:
        if self._node is not None and (patient_ids is None or self._node.patient_id in patient_ids):
            self._is_behind = True
            QTimer.singleShot(0, self, self._catch_up)

    def _catch_up(self) -> None:
        """Show what others have stored, but never over what is being typed or waits to be saved."""
        sharing = self._session.sharing
        if not self._is_behind or self.form is None or sharing.stopped or self._node in sharing.unsaved.edits:
            return
        if not self._is_edited():
            with suppress(GaitLabError):  # a record that is gone leaves the tree, and with it this panel
                self.read_again()

    def _show_patient(self, patient_id: int) -> None:
        project = self._session.project
        visits = [record.visit for record in project.visits(patient_id)]

        def store(patient: Patient, values: dict[str, Any]) -> bool:
            check_born_before(patient, *visits)
            return self._save(values)

        self._seen = project.patient(patient_id)
        self._show("Patient", PatientForm(self._seen), store)

    def _show_visit(self, visit_id: int) -> None:
        project = self._session.project
        record = project.visit(visit_id)
        patient = project.patient(record.patient_id)

        def store(visit: Visit, values: dict[str, Any]) -> bool:
            check_born_before(patient, visit)
            return self._save(values)

        self._seen = record.visit
        self._show("Visit", VisitForm(record.visit), store)
        self._fill_in_sizes()

    def _fill_in_sizes(self) -> None:
        snapshot = self._session.snapshot
        if not isinstance(self.form, VisitForm) or snapshot is None or self._node is None:
            return
        if snapshot.visit_id == self._node.visit_id:
            self.form.show_stated(snapshot.person)
            self.form.body.setVisible(any(trial.details.has_markers for trial in snapshot.trials))
            # An import, the mapping dialog and the bar above the tabs also change the visit's body setup.
            if self._seen.body != snapshot.visit.body == self._session.project.visit(snapshot.visit_id).visit.body:
                self._is_behind = True
                self._catch_up()

    def _show_trial(self, trial_id: int) -> None:
        session = self._session
        record = session.project.trial(trial_id)
        visit = session.project.trials(record.visit_id)
        file = TrialFile(session, record, self, self.commit, self.read_again, self.forget)

        def store(fields: dict[str, Any], values: dict[str, Any]) -> bool:
            return self._save(values, describe_change(fields, visit))

        self._seen = record.setup
        self._show("Trial", TrialForm(record, visit), store, file, *file.buttons)

    def _fill_in_settings(self) -> None:
        snapshot = self._session.snapshot
        slot = self._node.slot if self._node else None
        status = snapshot.status(slot) if snapshot else None
        if self.form is not None or slot is None or status is None or status.plugin is None:
            return
        plugin = status.plugin
        pooled = slot.trial_id is None
        values = dict(status.record.settings)
        if not pooled:
            values.update(status.trials[0].setup.settings)

        def show(form: ParametersForm) -> None:
            editable = form.has_settings and not self._session.project.read_only
            defaults = [button("Back to the defaults", reset)] if editable else []
            self._show("Settings", form, lambda new, _: self._session.configure(slot, plugin, new), *defaults)

        def reset() -> None:
            if self._session.configure(slot, plugin, {}):
                self.problem.hide()
                show(ParametersForm(plugin, {}, pooled))

        show(ParametersForm(plugin, values, pooled))

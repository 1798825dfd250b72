"""The right-hand panel: the details or settings of what is selected. An edit is stored at once."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWidget

from gaitlab.contract import Context, describe
from gaitlab.gui import pickers
from gaitlab.gui.dialogs.columns import ask_for_columns
from gaitlab.gui.forms.parameters import ParametersForm
from gaitlab.gui.forms.people import PatientForm, VisitForm
from gaitlab.gui.forms.trial import TrialForm, describe_change
from gaitlab.gui.node import Node
from gaitlab.gui.session import Session
from gaitlab.gui.widgets import Page, button, column, label, notice
from gaitlab.model import GaitLabError, Patient, Profile, Trial, Visit
from gaitlab.project.importing import found_in
from gaitlab.project.intake.details import check_born_before
from gaitlab.project.joining import join_file

AnyForm = PatientForm | VisitForm | TrialForm | ParametersForm

_WITHOUT_COLUMNS = (".c3d", ".hea", ".ts", ".trc")  # these formats say what their signals are
_JOINABLE = (".trc", ".forces", ".mot", ".sto", ".anc")  # these hold only a part of a trial


class SidePanel(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self.form: AnyForm | None = None
        self.problem = notice()
        self._session = session
        self._node: Node | None = None
        self._stored: object = None
        self._store: Callable[[Any], bool] = lambda _: False
        self._heading = label(bold=True, scale=1.1)
        self._page = Page()
        self._page.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._heading.setContentsMargins(9, 6, 9, 0)
        column(self._heading, self.problem, self._page, parent=self).setContentsMargins(0, 0, 0, 0)
        self.setMinimumWidth(220)
        self.show_node(None)
        session.updated.connect(self._fill_in_settings)
        session.updated.connect(self._fill_in_sizes)

    def show_node(self, node: Node | None) -> None:
        """Show the stored state of a record, after keeping what was typed for the one before."""
        if not self.commit():
            self._session.jobs.failed.emit(f"Your last change was not kept. {self.problem.text()}")
        self._node = node
        self.form = None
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

    def read_again(self) -> None:
        """Show what is stored, after it was changed somewhere else."""
        self.forget()
        self.show_node(self._node)

    def forget(self) -> None:
        """Drop the form without storing it, because its record is about to go or to change elsewhere."""
        self.form = None

    def _keep(self, value: object) -> None:
        """Raises ParameterError for a value that does not fit the rest of the record."""
        if value == self._stored:
            return
        before, self._stored = self._stored, value  # set first: storing may move the focus, which commits again
        kept = False
        try:
            kept = self._store(value)
        finally:
            if not kept:
                self._stored = before

    def _show(self, heading: str, form: AnyForm, store: Callable[[Any], bool], *more: QWidget) -> None:
        self.form = form
        self._store = store
        self._stored = None
        with suppress(GaitLabError):  # as with a visit that lies in this computer's future
            self._stored = form.value()
        self._heading.setText(heading)
        form.edited.connect(lambda: self.form is form and self.commit())
        form.setEnabled(not self._session.project.read_only)
        self._page.show_items(form, *more, None)

    def _show_patient(self, patient_id: int) -> None:
        project = self._session.project

        def store(patient: Patient) -> bool:
            check_born_before(patient, *(record.visit for record in project.visits(patient_id)))
            return self._session.change(lambda: project.update_patient(patient_id, patient))

        self._show("Patient", PatientForm(project.patient(patient_id)), store)

    def _show_visit(self, visit_id: int) -> None:
        project = self._session.project

        def store(visit: Visit) -> bool:
            check_born_before(project.patient(project.visit(visit_id).patient_id), visit)
            # The findings are edited in the Summary tab, while this form stays open.
            visit = visit.with_findings_of(project.visit(visit_id).visit)
            return self._session.change(lambda: project.update_visit(visit_id, visit))

        self._show("Visit", VisitForm(project.visit(visit_id).visit), store)
        self._fill_in_sizes()

    def _fill_in_sizes(self) -> None:
        snapshot = self._session.snapshot
        if not isinstance(self.form, VisitForm) or snapshot is None or self._node is None:
            return
        if snapshot.visit_id == self._node.visit_id:
            self.form.show_stated(snapshot.person)

    def _show_trial(self, trial_id: int) -> None:
        session = self._session
        record = session.project.trial(trial_id)
        form = TrialForm(record)
        about = label()

        more = []
        if not record.file.endswith(_WITHOUT_COLUMNS) and not session.project.read_only:
            more.append(button("Change columns…", lambda: self._change_columns(trial_id)))
        if record.file.endswith(_JOINABLE) and not session.project.read_only:
            more.append(button("Join a file…", lambda: self._join_file(trial_id)))

        def store(fields: dict[str, Any]) -> bool:
            return session.change_setup(trial_id, describe_change(fields), **fields)

        def work(_: Context) -> Trial:
            return session.workbench.trial(trial_id)

        def loaded(trial: Trial) -> None:
            about.setText("\n\n".join([f"{trial.format}: {found_in(trial)}.", *trial.notes]))
            form.add_muscles(trial)

        self._show("Trial", form, store, about, *more)
        session.jobs.submit("Reading", work, loaded, lambda error: about.setText(str(error)), owner=form, quiet=True)

    def _change_columns(self, trial_id: int) -> None:
        session = self._session
        record = session.project.trial(trial_id)

        def changed(_: object) -> None:
            session.change(self.read_again)

        def mapped(profile: Profile, _: bool) -> None:
            def work(_: Context) -> None:
                session.workbench.change_columns(trial_id, profile)

            session.jobs.submit(f"Reading {record.details.name}", work, changed, owner=self)

        ask_for_columns(session.jobs, self, session.project.files.path(record.file), record.setup.profile, "", mapped)

    def _join_file(self, trial_id: int) -> None:
        session = self._session
        kinds = f"Markers, forces, angles ({' '.join(f'*{suffix}' for suffix in _JOINABLE)});;All files (*)"
        path = pickers.open_file(self, "Choose another file of this trial", "recordings", kinds)
        if path is None or not self.commit():
            return

        def work(_: Context) -> int:
            return join_file(session.workbench, trial_id, path)

        session.jobs.submit(f"Joining {path.name}", work, lambda _: session.change(self.forget), owner=self)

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
            editable = describe(plugin.parameters) and not self._session.project.read_only
            defaults = [button("Back to the defaults", reset)] if editable else []
            self._show("Settings", form, lambda new: self._session.configure(slot, plugin, new), *defaults)

        def reset() -> None:
            if self._session.configure(slot, plugin, {}):
                self.problem.hide()
                show(ParametersForm(plugin, {}, pooled))

        show(ParametersForm(plugin, values, pooled))

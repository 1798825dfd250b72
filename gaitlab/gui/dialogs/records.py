"""Deleted items, erasing for good, and the audit trail."""

from collections.abc import Callable
from datetime import date
from functools import partial

from PySide6.QtWidgets import QAbstractItemView, QDialog, QDialogButtonBox, QLineEdit, QWidget

from gaitlab.contract import Context
from gaitlab.gui import pickers
from gaitlab.gui.session import Session
from gaitlab.gui.style import Type
from gaitlab.gui.tree import patient_text
from gaitlab.gui.widgets import TextTable, button, choice, column, confirm, dialog_buttons, label, named, present, row
from gaitlab.messages import Message
from gaitlab.project import earlier_copies, removal
from gaitlab.project.records import DeletedRecord, Kind
from gaitlab.project.store import Project

_MOST_ENTRIES = 3000  # a longer table is slow to fill


def _when(moment: str) -> str:
    return moment[:19].replace("T", " ")


class DeletedDialog(QDialog):
    def __init__(
        self, session: Session, erase: Callable[[Kind, int, Callable[[], None]], None], parent: QWidget
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle("Deleted items")
        self._session = session
        self._erase_record = erase
        self._records: list[DeletedRecord] = []
        self.table = TextTable(("Deleted", "What", "Whose"))
        self.table.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        self._note = label()
        self._restore = button("Bring back", self._bring_back)
        self._erase = button("Erase for good…", self._erase_chosen)
        column(self._note, self.table, row(self._restore, self._erase, None, dialog_buttons(self)), parent=self)
        self.table.itemSelectionChanged.connect(self._enable)
        self.resize(720, 380)
        self._list()

    def _list(self) -> None:
        self._records = removal.deleted(self._session.project)
        self.table.set_rows([(_when(one.deleted_at), one.kind, one.description) for one in self._records])
        self._note.setText(
            "These are hidden, but still in the project." if self._records else "Nothing has been deleted."
        )
        self.table.selectRow(0)
        self._enable()

    def _chosen(self) -> DeletedRecord | None:
        return self._records[self.table.currentRow()] if self.table.selectedItems() else None

    def _enable(self) -> None:
        chosen = self._chosen()
        self._restore.setEnabled(chosen is not None)
        self._erase.setEnabled(chosen is not None and chosen.kind != "visit")

    def _bring_back(self) -> None:
        chosen = self._chosen()
        if chosen is not None:
            self._session.change(partial(removal.restore, self._session.project, chosen.kind, chosen.id))
            self._list()

    def _erase_chosen(self) -> None:
        chosen = self._chosen()
        if chosen is None:
            return
        project = self._session.project
        erase = partial(self._erase_record, chosen.kind, chosen.id, self._list)
        if chosen.kind == "patient":
            present(EraseDialog(project, chosen.id, self), erase)
        else:
            question = Message("project.erase_trial", trial=chosen.description)
            confirm(self, "\n\n".join([question, *_limits(project)]), "Erase for good", erase)


def _limits(project: Project) -> list[str]:
    copy = [Message("project.erase_upgrade_copy")] if earlier_copies(project.folder) else []
    return [*copy, Message("project.erase_limits")]


class EraseDialog(QDialog):
    """There is no way back, so a click is not enough."""

    def __init__(self, project: Project, patient_id: int, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Erase a patient")
        self.word = named(QLineEdit(), "Type ERASE")
        box = dialog_buttons(self, "Erase for good")
        erase = next(one for one in box.buttons() if box.buttonRole(one) is QDialogButtonBox.ButtonRole.AcceptRole)
        erase.setEnabled(False)
        self.word.textChanged.connect(lambda text: erase.setEnabled(text.strip().upper() == "ERASE"))
        question = label(f"Erase {patient_text(project.patient(patient_id))}?", Type.STRONG)
        consequences = map(label, [Message("project.erase_patient"), *_limits(project)])
        column(question, *consequences, label("Type ERASE to go on."), self.word, box, parent=self)
        self.setMinimumWidth(540)


class AuditDialog(QDialog):
    def __init__(self, session: Session, patient_id: int | None, parent: QWidget) -> None:
        super().__init__(parent)
        project = session.project
        self._jobs = session.jobs
        self.setWindowTitle("Audit trail")
        self._project = project
        whose = [(str(patient_id), patient_text(project.patient(patient_id)))] if patient_id else []
        self.scope = choice([*whose, ("", "The whole project")])
        self.scope.setAccessibleName("Whose trail")
        self.scope.setMinimumContentsLength(30)
        self.table = TextTable(("When", "User", "Patient", "Action", "Detail"))
        self._note = label(wrap=False)
        bottom = row(None, button("Export to Excel…", self._export), dialog_buttons(self))
        column(row(self.scope, self._note, None), self.table, bottom, parent=self)
        self.scope.currentIndexChanged.connect(self._list)
        self.resize(1000, 520)
        self._list()

    def _list(self) -> None:
        patient_id = self.scope.currentData()
        entries = self._project.audit_trail(int(patient_id) if patient_id else None)
        names = {record.id: record.patient.name for record in self._project.patients()}
        is_cut_short = len(entries) > _MOST_ENTRIES
        self._note.setText(f"The newest {_MOST_ENTRIES} of {len(entries)} entries." if is_cut_short else "")
        rows = []
        for entry in entries[:_MOST_ENTRIES]:
            patient = names.get(entry.patient_id, f"no. {entry.patient_id}") if entry.patient_id else None
            user = (
                Message("project.writer", login=entry.user, computer=entry.computer) if entry.computer else entry.user
            )
            rows.append((_when(entry.at), user, patient, entry.action, entry.detail))
        self.table.set_rows(rows)

    def _export(self) -> None:
        name = f"Audit trail {date.today()}.xlsx"
        path = pickers.save_file(self, "Export the audit trail", "caseload", name, "Excel workbook (*.xlsx)")
        patient_id = int(self.scope.currentData() or 0) or None
        if path is None:
            return

        def work(context: Context) -> str:
            from gaitlab.report._caseload import write_audit_trail

            write_audit_trail(self._project, patient_id, path, context)
            return Message("caseload.saved", file=path.name)

        self._jobs.submit("Exporting the audit trail", work, self._note.setText, owner=self)

"""Whose recordings are these? It is asked at every import, because a file under the wrong name is hard to spot."""

from dataclasses import replace
from datetime import date

from PySide6.QtWidgets import QDialogButtonBox, QPushButton, QWidget

from gaitlab.gui.dialogs.destination import DestinationDialog
from gaitlab.gui.import_panel import file_names
from gaitlab.gui.session import Session
from gaitlab.gui.style import Type
from gaitlab.gui.widgets import button, confirm, label
from gaitlab.model import Patient, Visit
from gaitlab.project._signing import signed_reports
from gaitlab.project.intake.batches import Batch
from gaitlab.project.intake.proposal import Match, doubts, open_visit


class ImportDialog(DestinationDialog):
    """It proposes the ``match``, or else a new patient: never the one who happens to be on show."""

    def __init__(self, session: Session, batch: Batch, match: Match | None, heading: str, parent: QWidget) -> None:
        self._session = session
        self._batch = batch
        super().__init__(session.project, match.patient_id if match else None, parent, "Import")
        self.setWindowTitle("Import recordings")
        lines = [_folder_and_files(batch), _what_the_files_say(batch)]
        if match is not None:
            lines.append(f"{session.project.patient(match.patient_id).name} is proposed, because {match.why}.")
        about = label("\n".join(filter(None, lines)))
        about.setContentsMargins(0, 0, 0, 8)
        self._layout.insertWidget(0, label(heading, Type.HEADING))
        self._layout.insertWidget(1, about)

    def add_button(self, text: str, result: int, tip: str) -> QPushButton:
        """Another way to leave the dialog, with nothing stored."""
        added = button(text, lambda: self.done(result), tip)
        self.buttons.addButton(added, QDialogButtonBox.ButtonRole.ResetRole)
        added.setAutoDefault(False)
        return added

    def _new_patient(self) -> Patient:
        return Patient(next(iter(self._batch.labels), ""), sex=self._batch.person.sex)

    def _new_visit(self) -> Visit:
        return replace(super()._new_visit(), day=self._batch.day or date.today())

    def _follow_patient(self) -> None:
        super()._follow_patient()
        self.visit_form.show_stated(self._batch.person)
        self.visit.clear()
        self.visit.addItem("New visit", "")
        patient_id = self.chosen_patient
        if patient_id is None:
            return
        for one in reversed(self._project.visits(patient_id)):
            issued = " (report issued)" if signed_reports(self._project, one.id) else ""
            self.visit.addItem(f"Visit of {one.visit.day}{issued}", str(one.id))
        proposed = open_visit(self._project, patient_id, self._batch)
        self.visit.setCurrentIndex(self.visit.findData(str(proposed or "")))

    def _go_ahead(self) -> None:
        """Only once the files have been compared with the patient's, and any doubt has been answered."""
        store = super()._go_ahead
        chosen = self.chosen_patient, self.chosen_visit
        workbench = self._session.workbench

        def despite_doubts() -> None:
            self._project.database.finals.allow(filter(None, [self.chosen_visit]))  # a final report was one of them
            store()

        def compared(found: list[str]) -> None:
            if not self.isVisible() or chosen != (self.chosen_patient, self.chosen_visit):
                return  # the user did not wait
            if found:
                confirm(self, "\n\n".join(found), "Import anyway", despite_doubts)
            else:
                store()

        self._session.jobs.submit(
            "Comparing", lambda _: doubts(workbench, self._batch, *chosen), compared, owner=self, key=self, quiet=True
        )


def _folder_and_files(batch: Batch) -> str:
    paths = batch.paths
    names = file_names(paths)
    folders = {path.parent for path in paths}
    return f"{paths[0].parent.name}: {names}" if len(folders) == 1 else names


def _what_the_files_say(batch: Batch) -> str:
    parts = []
    if batch.labels:
        parts.append(f"Subject label: {', '.join(batch.labels)}.")
    parts.append(f"Recorded on {batch.day}." if batch.day else "The files state no day: check the date of the visit.")
    return " ".join(parts)

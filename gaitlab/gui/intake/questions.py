"""From the files that the user chose to the visits that they go into: one question for each person and day."""

from collections.abc import Callable, Sequence
from pathlib import Path

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QDialog, QWidget

from gaitlab.gui.intake.dialog import ImportDialog
from gaitlab.gui.session import Session
from gaitlab.gui.widgets import present
from gaitlab.project.intake.batches import Batch, as_one
from gaitlab.project.intake.proposal import Match, recognise

# Results of the dialog, after Qt's own 0 and 1.
_SKIPPED = 2
_TOGETHER = 3


class Questions(QObject):
    """``answered`` gets the files by the id of their visit. Cancel leaves out this batch and those after it."""

    def __init__(
        self,
        session: Session,
        batches: Sequence[Batch],
        answered: Callable[[dict[int, list[Path]]], object],
        parent: QWidget,
    ) -> None:
        super().__init__(parent)
        self._session = session
        self._batches = batches
        self._answered = answered
        self._parent = parent
        self._files: dict[int, list[Path]] = {}
        self._patients: dict[int, int] = {}  # by the batches' person_number

    def ask(self, place: int = 0) -> None:
        if place >= len(self._batches):
            self._finish()
            return
        batch = self._batches[place]
        heading = "Whose recordings are these?"
        if len(self._batches) > 1:
            heading = f"These look like several people or days. Whose is part {place + 1} of {len(self._batches)}?"
        dialog = ImportDialog(self._session, batch, self._match(batch), heading, self._parent)
        if len(self._batches) > 1:
            dialog.add_button("Skip these", _SKIPPED, "Go on to the next part without importing this one.")
            if place == 0:
                dialog.add_button("All are one visit", _TOGETHER, "Keep all the parts together.")
        dialog.finished.connect(lambda result: self._follow(place, result, dialog.visit_id))
        present(dialog)

    def _match(self, batch: Batch) -> Match | None:
        if batch.person_number in self._patients:
            return Match(self._patients[batch.person_number], "these look like the same person as an earlier part")
        return recognise(self._session.project, batch)

    def _follow(self, place: int, result: int, visit_id: int) -> None:
        batch = self._batches[place]
        if result == QDialog.DialogCode.Accepted:
            self._files.setdefault(visit_id, []).extend(batch.paths)
            self._patients[batch.person_number] = self._session.project.visit(visit_id).patient_id
            self.ask(place + 1)
        elif result == _SKIPPED:
            self.ask(place + 1)
        elif result == _TOGETHER:
            self._batches = [as_one(self._batches)]
            self.ask()
        else:
            self._finish()

    def _finish(self) -> None:
        if self._files:
            self._answered(self._files)
        self.deleteLater()

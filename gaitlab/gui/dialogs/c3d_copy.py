"""Saving a copy of a trial as C3D."""

from pathlib import Path

from PySide6.QtWidgets import QCheckBox, QDialog, QWidget

from gaitlab.contract import Context
from gaitlab.export import save_c3d_copy
from gaitlab.filenames import real_path, safe_stem
from gaitlab.gui import pickers
from gaitlab.gui.session import Session
from gaitlab.gui.widgets import column, dialog_buttons, label, notice, row, tell
from gaitlab.model import WriteError
from gaitlab.readers.files import checksum

_SWAPPED = "Left and right are swapped here. The copy keeps the file's own sides, for its markers and its events alike."


class C3dCopyDialog(QDialog):
    def __init__(self, session: Session, trial_id: int, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Save a copy as C3D")
        self.anonymous = QCheckBox("Without the person's name")
        self.angles = QCheckBox("With the joint angles, if GaitLab computed them from the markers")
        self._session = session
        self._record = session.project.trial(trial_id)
        self._window = parent
        intro = (
            f"The copy of {self._record.details.name} has all of the recording, and the contacts and foot-offs as "
            "they stand now. C3D cannot say which strides are left out."
        )
        swapped = notice(_SWAPPED) if self._record.setup.edits.swap_sides else None
        ticks = row(self.anonymous, None), row(self.angles, None)
        column(label(intro), *ticks, swapped, dialog_buttons(self, "Save…"), parent=self)
        self.setMinimumWidth(420)

    def accept(self) -> None:
        session = self._session
        project = session.project
        record = self._record
        window = self._window
        anonymous = self.anonymous.isChecked()
        angles = self.angles.isChecked()
        # Labs often name a file after the person.
        stem = "anonymous" if anonymous else f"{safe_stem(record.details.name, 'trial')} corrected"
        target = pickers.save_file(self, self.windowTitle(), "copies", f"{stem}.c3d", "C3D files (*.c3d)")
        if target is None:
            return
        patient = project.patient(project.visit(record.visit_id).patient_id)

        def work(_: Context) -> Path:
            if real_path(target).is_relative_to(real_path(project.folder)):
                raise WriteError(target, "this is inside the project's own folder", "Choose another folder.")
            if target.exists() and project.trials_with(checksum(target)):
                raise WriteError(target, "this is an original recording, which is never replaced", "Use another name.")
            trial = session.workbench.trial(record.id)
            names = (patient.name, patient.record_number)
            save_c3d_copy(
                project.files.path(record.file), trial, target, anonymous=anonymous, names=names, angles=angles
            )
            if not project.read_only:
                project.audit_visit(record.visit_id, "Copy saved as C3D", record.details.name, record.id, change=False)
            return target

        def done(saved: Path) -> None:
            tell(window, f"The copy is saved as {saved}. It was read back, and nothing is lost.", problem=False)

        session.jobs.submit("Saving the C3D copy", work, done)
        super().accept()

"""Who signs a report, and why it is amended. Beside them stands what saving it will mean."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCompleter

from gaitlab.gui.dialogs.staff import StaffDialog
from gaitlab.gui.forms.form import Form
from gaitlab.gui.widgets import button, label, present
from gaitlab.messages import Message
from gaitlab.model import GaitLabError
from gaitlab.project._lab import Member, Staff, hospital_of, staff_of
from gaitlab.project.store import Project


class SigningForm(Form):
    def __init__(self, project: Project) -> None:
        super().__init__()
        self.rows.setContentsMargins(0, 0, 0, 8)
        self._project = project
        self._staff = Staff()
        self._is_amending = False
        self.reason = self.add_line("Reason for amending", "", "It is printed at the top of page one.")
        tip = "Your name as the lab's list of staff has it. It is printed at the sign-off, with today's date."
        self.signed_by = self.add_line("Signed by", "", tip, hint="type your name to sign")
        self._meaning = label()
        self._edit_staff = button("Staff…", self._show_staff)
        self.rows.addRow(self._meaning)
        self.rows.addRow(self._edit_staff)
        self.signed_by.textChanged.connect(self._explain)
        self._read_staff()
        self.set_amending(False)

    def set_amending(self, is_amending: bool) -> None:
        self._is_amending = is_amending
        for place in (0, 1):  # the reason and its caption
            self.rows.setRowVisible(place, is_amending)
        self._explain()

    def clear(self) -> None:
        self.reason.clear()
        self.signed_by.clear()

    def signer(self) -> Member | None:
        """None if no name is typed. Raises ParameterError for one that cannot sign."""
        name = self.signed_by.text().strip()
        return self._staff.signer(name, self._project.database.presence.me.login) if name else None

    def _read_staff(self) -> None:
        self._staff = staff_of(self._project)
        self._sends = (hospital := hospital_of(self._project)).at_signing and bool(hospital.folder)
        completer = QCompleter([member.name for member in self._staff.members], self)
        completer.setCaseSensitivity(Qt.CaseSensitivity.CaseInsensitive)
        completer.setCompletionMode(QCompleter.CompletionMode.InlineCompletion)
        self.signed_by.setCompleter(completer)

    def _explain(self) -> None:
        lines: list[str] = [Message("issued.will_be_draft")]
        is_refused = False
        try:
            if self.signer() is not None:
                lines = [Message("issued.will_amend" if self._is_amending else "issued.will_be_final")]
                lines += [Message("issued.will_be_sent")] if self._sends else []
                lines += [] if self._staff.members else [Message("issued.begins_staff")]
        except GaitLabError as error:
            lines, is_refused = [str(error)], True
        self._meaning.setText(" ".join(lines))
        self.rows.setRowVisible(self._edit_staff, is_refused)

    def _show_staff(self) -> None:
        def saved() -> None:
            self._read_staff()
            self._explain()
            self.edited.emit()

        present(StaffDialog(self._project, self.window()), saved)

"""The lab's list of those who may sign a report."""

from dataclasses import astuple

from PySide6.QtWidgets import QDialog, QGridLayout, QLineEdit, QWidget

from gaitlab.gui.style import Type
from gaitlab.gui.widgets import Page, button, column, dialog_buttons, label, named, notice, row, tooltip
from gaitlab.messages import Message
from gaitlab.model import GaitLabError
from gaitlab.project._lab import Member, Staff, save_staff, staff_of
from gaitlab.project.store import Project

_COLUMNS = {
    "Name": "As it is printed at the sign-off.",
    "Staff number": "The hospital's number for them. It goes into HL7 and FHIR files.",
    "Only from login": "Leave it empty if they may sign from any login.",
}


class StaffDialog(QDialog):
    def __init__(self, project: Project, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Staff")
        self._project = project
        self._seen = staff_of(project)
        self.rows: list[list[QLineEdit]] = []
        self._grid = QGridLayout()
        for across, (caption, tip) in enumerate(_COLUMNS.items()):
            heading = label(caption, Type.STRONG, wrap=False)
            heading.setToolTip(tooltip(tip))
            self._grid.addWidget(heading, 0, across)
            self._grid.setColumnStretch(across, 1 if across else 2)
        self._page = Page()
        self._page.show_items(self._grid, None)
        self.problem = notice()
        about = label(Message("issued.staff_about", login=project.database.presence.me.login))
        buttons = row(button("Add a row", lambda: self._add(Member(""))), None, dialog_buttons(self, "Save"))
        column(about, self._page, self.problem, buttons, parent=self)
        self.problem.hide()
        for member in (*self._seen.members, Member("")):
            self._add(member)
        self.resize(720, 400)

    def accept(self) -> None:
        typed = ([" ".join(field.text().split()) for field in fields] for fields in self.rows)
        try:
            save_staff(self._project, Staff(tuple(Member(*texts) for texts in typed if any(texts))), self._seen)
        except GaitLabError as error:
            self.problem.setText(str(error))
            self.problem.show()
        else:
            super().accept()

    def _add(self, member: Member) -> None:
        down = self._grid.rowCount()
        fields = [
            named(QLineEdit(text), f"{name} {down}") for name, text in zip(_COLUMNS, astuple(member), strict=True)
        ]

        def remove() -> None:
            self.rows.remove(fields)
            for widget in (*fields, remover):
                widget.hide()

        remover = named(button("Remove", remove), f"Remove {down}")
        for across, widget in enumerate((*fields, remover)):
            self._grid.addWidget(widget, down, across)
        self.rows.append(fields)
        fields[0].setFocus()

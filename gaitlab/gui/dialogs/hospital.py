"""Where final reports go, in which format, and under which names."""

from PySide6.QtWidgets import QDialog, QLineEdit, QWidget

from gaitlab.gui import pickers
from gaitlab.gui.forms.form import Form
from gaitlab.gui.widgets import button, column, dialog_buttons, label, named, notice, row
from gaitlab.messages import Message, Term
from gaitlab.model import GaitLabError
from gaitlab.project._lab import Format, Hospital, hospital_of, save_hospital
from gaitlab.project.store import Project
from gaitlab.report._hospital.folder import PLACEHOLDERS, check_settings, file_stem

_FORMATS = {Format.PDF: "PDF", Format.HL7: "HL7 v2 (MDM), with the PDF inside", Format.FHIR: "FHIR R4 bundle"}
_EXAMPLE = dict(
    zip(
        PLACEHOLDERS,
        ("1234567", "F2025001", "20250304", "final", "3F2A91C0", "Example", "Anna", "19580327"),
        strict=True,
    )
)
# The names that only one format needs: the field of ``Hospital``, and its caption.
_NAMES = {
    Format.HL7: {
        "sender": "Sending facility",
        "application": "Receiving application",
        "facility": "Receiving facility",
        "authority": "Assigning authority",
    },
    Format.FHIR: {"record_system": "Record number system", "case_system": "Case number system"},
}


class HospitalDialog(QDialog):
    def __init__(self, project: Project, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Hospital settings")
        self._project = project
        self._seen = seen = hospital_of(project)
        self._form = form = Form(narrow=False)
        self.folder = named(QLineEdit(seen.folder, placeholderText="none"), "Watched folder")
        form.rows.addRow(label("Watched folder", wrap=False), row(self.folder, button("Choose…", self._choose)))
        self.format = form.add_choice("Format", _FORMATS.items(), seen.format)
        self.template = form.add_line("File name", seen.template)
        self.example = label()
        form.rows.addRow("", self.example)
        self._names: dict[str, QLineEdit] = {}
        for captions in _NAMES.values():
            for name, caption in captions.items():
                self._names[name] = form.add_line(caption, getattr(seen, name), hint="from the hospital's IT")
        self.at_signing = form.add_check("Send each report as soon as it is signed", seen.at_signing)
        self.problem = notice()
        column(label(Message("hospital.about")), form, self.problem, None, dialog_buttons(self, "Save"), parent=self)
        self.problem.hide()
        self.format.currentIndexChanged.connect(self._follow)
        self.template.textChanged.connect(self._follow)
        self._follow()
        self.resize(680, 400)

    def value(self) -> Hospital:
        names = {name: field.text().strip() for name, field in self._names.items()}
        folder, template = self.folder.text().strip().strip('"'), self.template.text().strip()
        return Hospital(folder, Format(self.format.currentData()), template, self.at_signing.isChecked(), **names)

    def accept(self) -> None:
        try:
            check_settings(self.value())
            save_hospital(self._project, self.value(), self._seen)
        except GaitLabError as error:
            self.problem.setText(str(error))
            self.problem.show()
        else:
            super().accept()

    def _choose(self) -> None:
        if folder := pickers.open_folder(self, "Choose the folder that the hospital watches", "hospital"):
            self.folder.setText(str(folder))

    def _follow(self) -> None:
        hospital = self.value()
        for name, field in self._names.items():
            self._form.rows.setRowVisible(field, name in _NAMES.get(hospital.format, ()))
        try:
            check_settings(Hospital(template=hospital.template))
            name = file_stem(hospital.template, _EXAMPLE) + hospital.format.value
        except GaitLabError as error:
            self.example.setText(str(error))
        else:
            known = [Term(f"{{{one}}}") for one in PLACEHOLDERS]
            self.example.setText(Message("hospital.example", name=name, known=known))

"""The patient's and the visit's details."""

from dataclasses import replace

from gaitlab.gui.forms.body import BodyForm
from gaitlab.gui.forms.form import NOT_STATED, Form, date_in, number_in, plain
from gaitlab.model import ParameterError, Patient, PatientGroup, Person, Visit
from gaitlab.model.setup import HEIGHT_RANGE_M, MASS_RANGE_KG


class PatientForm(Form):
    def __init__(self, patient: Patient, narrow: bool = True) -> None:
        super().__init__(narrow)
        self._patient = patient
        self.name = self.add_line("Name", patient.name)
        tip = "For the hospital's system. The name above follows these two, unless you type it otherwise."
        self.family_name = self.add_line("Family name", patient.family_name, tip, "optional")
        self.given_names = self.add_line("Given names", patient.given_names, tip, "optional")
        self._composed = self._from_parts()
        for part in (self.family_name, self.given_names):
            part.textChanged.connect(self._follow_parts)
        self.record_number = self.add_line("Record number", patient.record_number)
        self.born = self.add_date("Date of birth", patient.born)
        self.sex = self.add_choice("Sex", [NOT_STATED, *plain("female", "male")], patient.sex)
        sides = [NOT_STATED, *plain("left", "right", "both", "none")]
        self.affected_side = self.add_choice("Affected side", sides, patient.affected_side)
        groups = [NOT_STATED, *((group.value, group.label) for group in PatientGroup)]
        self.group = self.add_choice("Patient group", groups, patient.group or "")
        self.group.setToolTip("A change is judged against the measurement error of this group.")
        self.notes = self.add_notes("Notes", patient.notes, 6) if narrow else None

    def value(self) -> Patient:
        """Raises ParameterError."""
        if not self.name.text().strip():
            raise ParameterError("Type the patient's name, or a code for them.")
        return replace(
            self._patient,
            name=self.name.text().strip(),
            family_name=self.family_name.text().strip(),
            given_names=self.given_names.text().strip(),
            record_number=self.record_number.text().strip(),
            born=date_in(self.born),
            sex=self.sex.currentData(),
            affected_side=self.affected_side.currentData(),
            group=PatientGroup(self.group.currentData()) if self.group.currentData() else None,
            notes=self._patient.notes if self.notes is None else self.notes.text(),
        )

    def _from_parts(self) -> str:
        return " ".join(f"{self.given_names.text()} {self.family_name.text()}".split())

    def _follow_parts(self) -> None:
        before, self._composed = self._composed, self._from_parts()
        if self.name.isEnabled() and self._composed and self.name.text().strip() in ("", before):
            self.name.setText(self._composed)


class VisitForm(Form):
    def __init__(self, visit: Visit, narrow: bool = True) -> None:
        super().__init__(narrow)
        self._visit = visit
        self.day = self.add_date("Date of the visit", visit.day)
        self.assessor = self.add_line("Assessor", visit.assessor)
        tip = "On the day of this visit. Forces in body weights need it."
        self.mass = self.add_number("Body mass (kg)", visit.mass_kg, tip)
        self.stature = self.add_number("Height (cm)", visit.height_m and 100 * visit.height_m)
        tip = "It is printed on page one of the report."
        self.reason = self.add_line("Diagnosis or reason", visit.reason, tip)
        self.referrer = self.add_line("Referrer", visit.referrer, tip)
        self.case_number = self.add_line("Case number", visit.case_number, "The hospital's, for this episode of care.")
        self.goals = self.add_notes("Goals", visit.goals, 2, tip)
        self.comment = self.add_notes("Clinician's comment", visit.comment, 6, tip) if narrow else None
        self.body = BodyForm(visit.body)
        self.body.edited.connect(self.edited)
        self.rows.addRow(self.body)
        self.body.hide()  # until the visit is known to have markers

    def show_stated(self, person: Person) -> None:
        """What the files give stands in grey in the fields that are left empty."""
        if person.mass_kg and not self.mass.text():
            self.mass.setPlaceholderText(f"{person.mass_kg:.1f}, from the files")
        if person.height_m and not self.stature.text():
            self.stature.setPlaceholderText(f"{100 * person.height_m:.0f}, from the files")

    def value(self) -> Visit:
        """Raises ParameterError."""
        day = date_in(self.day)
        if day is None:
            raise ParameterError("Type the date of the visit.")
        shortest_m, tallest_m = HEIGHT_RANGE_M
        height_cm = number_in(self.stature, 100 * shortest_m, 100 * tallest_m)
        return replace(
            self._visit,
            day=day,
            assessor=self.assessor.text().strip(),
            case_number=self.case_number.text().strip(),
            mass_kg=number_in(self.mass, *MASS_RANGE_KG),
            height_m=height_cm and round(height_cm / 100, 6),
            reason=self.reason.text().strip(),
            referrer=self.referrer.text().strip(),
            goals=self.goals.text(),
            body=self.body.value(),
            comment=self._visit.comment if self.comment is None else self.comment.text(),
        )

"""Whom a report is about, and how it names them and their visits."""

import unicodedata
from dataclasses import dataclass
from datetime import date

from gaitlab.model import Person, person_at
from gaitlab.model.records import Case
from gaitlab.present.text import day_text, one_line
from gaitlab.report.inputs import Assessment
from gaitlab.report.measures import sources_of
from gaitlab.report.model import Fields

OLDEST_AGE = 90  # so few are older that an exact age would point to the person
NOT_STATED = "not stated"
_LEFT_TO_RIGHT = "\u200e"


@dataclass(frozen=True)
class Subject:
    assessment: Assessment
    anonymous: bool

    @property
    def person(self) -> Person:
        """What the record leaves open is taken from the trials, as the analyses took it."""
        record = person_at(self.assessment.patient, self.assessment.visit)
        as_analysed = (source.person for source in sources_of(self.assessment.results))
        return record.completed(*as_analysed, *(trial.person for trial in self.assessment.trials))

    @property
    def case(self) -> Case:
        return Case.of(self.assessment.patient, self.assessment.visit)

    @property
    def line(self) -> str:
        """For the foot of every page."""
        patient = self.assessment.patient
        name = one_line(patient.name, 90) or "Name not stated"
        if any(unicodedata.bidirectional(sign) in ("R", "AL") for sign in name):
            name = f"{_LEFT_TO_RIGHT}{name}{_LEFT_TO_RIGHT}"  # or the digits after it would be read as part of it
        return " · ".join(
            filter(None, (name, one_line(patient.record_number, 40), self.day(self.assessment.visit.day)))
        )

    def day(self, day: date) -> str:
        if not self.anonymous:
            return day_text(day)
        days = sorted({self.assessment.visit.day, *(past.visit.day for past in self.assessment.earlier)})
        return f"Visit {days.index(day) + 1}"

    def details(self) -> Fields:
        patient, visit, person, hidden = self.assessment.patient, self.assessment.visit, self.person, self.anonymous
        age = "" if person.age_years is None else f"{int(person.age_years)} years"
        if hidden and (person.age_years or 0) >= OLDEST_AGE:
            age = f"{OLDEST_AGE} years or more"
        height_cm = round(100 * (person.height_m or 0))  # rounded as the window's field shows it
        body = (height_cm and f"{height_cm / 100:.2f} m", person.mass_kg and f"{round(person.mass_kg, 1):g} kg")
        stated = {source.conditions.describe() for source in sources_of(self.assessment.results)}
        items = (
            ("Patient", patient.name),
            ("Record number", None if hidden else patient.record_number),
            ("Case number", None if hidden else visit.case_number or None),
            ("Date of birth", None if hidden else day_text(patient.born) if patient.born else ""),
            ("Age and sex", ", ".join(filter(None, (age, person.sex)))),
            ("Visit" if hidden else "Date of visit", self.day(visit.day)),
            ("Assessor", None if hidden else visit.assessor),
            ("Affected side", patient.affected_side),
            ("Patient group", patient.group.label if patient.group else None),
            ("Height and mass", ", ".join(text for text in body if text)),
            ("Conditions", _conditions(stated)),
        )
        return Fields(tuple((name, text or NOT_STATED) for name, text in items if text is not None), across=True)


def _conditions(stated: set[str]) -> str | None:
    if len(stated) > 1:
        return f"{len(stated)}, as below"
    return "".join(stated) or None

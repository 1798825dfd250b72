"""The clinical details that head a report."""

from dataclasses import dataclass, field, replace
from datetime import date
from enum import StrEnum

from gaitlab.messages import Term
from gaitlab.model._body import BodySetup
from gaitlab.model._examination import ExamValue, Treatment
from gaitlab.model.clinical import ClinicalScore
from gaitlab.model.conditions import Conditions
from gaitlab.model.setup import Person


class PatientGroup(StrEnum):
    """Whose figures of measurement error hold for a patient. It is the clinician's choice, and never inferred."""

    PARKINSONS = "parkinsons"
    STROKE = "stroke"
    CEREBRAL_PALSY = "cerebral_palsy"
    MULTIPLE_SCLEROSIS = "multiple_sclerosis"
    HIP_FRACTURE = "hip_fracture"
    BALANCE_DISORDER = "balance_disorder"
    OLDER_ADULT = "older_adult"

    @property
    def label(self) -> str:
        return Term.words(self)


@dataclass(frozen=True)
class Patient:
    """``name`` is what is shown and printed. A hospital's system needs its parts, which a record may lack."""

    name: str
    record_number: str = ""
    born: date | None = None
    sex: str = ""  # "female", "male" or ""
    affected_side: str = ""  # "left", "right", "both", "none" or ""
    notes: str = ""
    synthetic: bool = False
    group: PatientGroup | None = None
    treatments: tuple[Treatment, ...] = ()  # oldest first
    family_name: str = ""
    given_names: str = ""


@dataclass(frozen=True)
class Visit:
    """Mass and height belong to the visit: changing them today must not change last year's results."""

    day: date
    assessor: str = ""
    mass_kg: float | None = None
    height_m: float | None = None
    comment: str = ""
    reason: str = ""  # the diagnosis, or the reason for the referral
    referrer: str = ""
    goals: str = ""
    scores: tuple[ClinicalScore, ...] = ()
    score_conditions: Conditions = field(default_factory=Conditions)
    unticked_findings: tuple[str, ...] = ()  # the ids of those that the clinician leaves out of the report
    own_findings: tuple[str, ...] = ()
    body: BodySetup = field(default_factory=BodySetup)
    examination: tuple[ExamValue, ...] = ()
    case_number: str = ""  # the hospital's number for this stay or episode of care

    def with_findings_of(self, other: "Visit") -> "Visit":
        """This visit, with the clinician's ticks and own findings as the other has them."""
        return replace(self, unticked_findings=other.unticked_findings, own_findings=other.own_findings)


@dataclass(frozen=True)
class Case:
    """What judging a change needs to know beyond the ``Person``. No analysis sees it, so it moves no number."""

    day: date | None = None
    group: PatientGroup | None = None
    affected_side: str = ""

    @staticmethod
    def of(patient: Patient, visit: Visit) -> "Case":
        return Case(visit.day, patient.group, patient.affected_side)


def person_at(patient: Patient, visit: Visit) -> Person:
    """What the analyses may know of a patient on the day of a visit."""
    age = None
    born = patient.born
    if born is not None and born <= visit.day:
        age = float(visit.day.year - born.year)
        if (visit.day.month, visit.day.day) < (born.month, born.day):  # this year's birthday is still to come
            age -= 1
    return Person(visit.mass_kg, visit.height_m, age, patient.sex)

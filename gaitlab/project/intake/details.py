"""The details of a new visit: what carries over from the last one, and which days are possible."""

from datetime import date

from gaitlab.model import ParameterError, Patient, Visit, person_at
from gaitlab.model._body_facts import ADULT_FROM_YEARS
from gaitlab.project.store import Project

FULL_GROWN_YEARS = ADULT_FROM_YEARS


def last_height_m(project: Project, patient_id: int) -> float | None:
    """The height that was last typed for the patient, unless they were still growing then."""
    patient = project.patient(patient_id)
    measured = [record.visit for record in project.visits(patient_id) if record.visit.height_m]
    if not measured:
        return None
    age_years = person_at(patient, measured[-1]).age_years
    return None if age_years is not None and age_years < FULL_GROWN_YEARS else measured[-1].height_m


def check_born_before(patient: Patient, *visits: Visit) -> None:
    """Raises ParameterError for a visit before the patient's birth."""
    for visit in visits:
        if visit.day < (patient.born or date.min):
            raise ParameterError(f"The visit of {visit.day} would be before the birth on {patient.born}.")

"""The lab's visits, each with the state of its report."""

from dataclasses import dataclass
from datetime import date
from enum import StrEnum

from gaitlab.messages import Message
from gaitlab.model import Patient, PatientGroup, Visit, codec
from gaitlab.project._signing import ReportState, Standing, standings
from gaitlab.project.store import Project


class Wanted(StrEnum):
    """Which reports a list is of. Those after the first four are the states themselves."""

    ALL = "all"
    NOT_FINAL = "not_final"
    SIGNED = "signed"
    NOT_SENT = "not_sent"
    NONE = ReportState.NONE
    DRAFT = ReportState.DRAFT
    CHANGED = ReportState.CHANGED
    AMENDED = ReportState.AMENDED

    @property
    def label(self) -> str:
        return Message(f"caseload.wanted_{self.value}")

    def fits(self, standing: Standing) -> bool:
        is_final = standing.state.is_final
        broad = {
            Wanted.ALL: True,
            Wanted.NOT_FINAL: not is_final,
            Wanted.SIGNED: is_final,
            Wanted.NOT_SENT: is_final and not standing.sent_at,
        }
        return broad.get(self, self.value == standing.state.value)


@dataclass(frozen=True)
class Entry:
    patient_id: int
    visit_id: int
    patient: Patient
    visit: Visit
    standing: Standing


@dataclass(frozen=True)
class Selection:
    """What is None or empty leaves nothing out. Both days are included."""

    first_day: date | None = None
    last_day: date | None = None
    assessor: str = ""
    group: PatientGroup | None = None
    wanted: Wanted = Wanted.ALL

    def fits(self, entry: Entry) -> bool:
        return (
            (self.first_day or date.min) <= entry.visit.day <= (self.last_day or date.max)
            and self.assessor.casefold() in ("", entry.visit.assessor.casefold())
            and self.group in (None, entry.patient.group)
            and self.wanted.fits(entry.standing)
        )


def caseload(project: Project) -> list[Entry]:
    """Every visit that is not deleted, newest first."""
    query = "SELECT id, patient_id, details FROM visits WHERE deleted_at IS NULL ORDER BY day DESC, id DESC"
    visits = project.database.rows(query)
    patients = {record.id: record.patient for record in project.patients()}
    reported = standings(project)
    entries = []
    for visit_id, patient_id, details in visits:
        if patient_id in patients:
            standing = reported.get(visit_id, Standing(ReportState.NONE))
            entries.append(Entry(patient_id, visit_id, patients[patient_id], codec.loads(details, Visit), standing))
    return entries

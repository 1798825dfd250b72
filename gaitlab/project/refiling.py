"""Putting right what was filed under the wrong person: moving a trial or a visit, and merging two records.

Results follow by themselves, since the person is part of their fingerprint. No issued report is changed.
"""

from dataclasses import fields, replace
from datetime import date

from gaitlab._examination import in_time_order, treatment_text
from gaitlab.messages import Message
from gaitlab.model import GaitLabError, Patient, Visit
from gaitlab.project import removal
from gaitlab.project.store import Project

# What two records of one person must agree on, and how each is said.
_IDENTITY = {"born": "date of birth", "sex": "sex", "record_number": "record number"}


def visit_on(project: Project, patient_id: int, day: date) -> int | None:
    """The patient's last visit of that day."""
    same_day = [record.id for record in project.visits(patient_id) if record.visit.day == day]
    return same_day[-1] if same_day else None


def move_trial_to_patient(project: Project, trial_id: int, patient_id: int) -> int:
    """Into the patient's visit of the same day, which is added if need be. Gives that visit's id."""
    with project.database.transaction():
        old = project.visit(project.trial(trial_id).visit_id).visit
        visit_id = visit_on(project, patient_id, old.day)
        if visit_id is None:
            _refuse_before_birth(project.patient(patient_id), old.day)
            # Mass, height and comment were typed for the other person.
            visit_id = project.add_visit(patient_id, Visit(old.day, old.assessor))
        move_trial(project, trial_id, visit_id)
    return visit_id


def move_trial(project: Project, trial_id: int, visit_id: int) -> None:
    """With its edits, to a visit of any patient."""
    database = project.database
    with database.transaction():
        trial = project.trial(trial_id)
        source, target = project.visit(trial.visit_id), project.visit(visit_id)
        if source.id == target.id:
            raise GaitLabError(f"{trial.details.name} is in that visit already.")
        for other in project.trials(visit_id):
            if other.checksum == trial.checksum:
                raise GaitLabError(f"That visit has the same recording already, as {other.details.name}.")

        project.results.forget_pooled(source.id, trial.checksum)
        database.write("UPDATE trials SET visit_id = ? WHERE id = ?", visit_id, trial_id)
        database.write("UPDATE videos SET visit_id = ? WHERE trial_id = ?", visit_id, trial_id)
        # Settings hold for a whole visit, so the trial takes those of the visit that it joins.
        database.write(
            "UPDATE OR REPLACE analyses SET visit_id = ?1, settings = ifnull((SELECT settings FROM analyses AS theirs"
            " WHERE theirs.visit_id = ?1 AND theirs.analysis = analyses.analysis), settings)"
            " WHERE trial_id = ?2 AND visit_id = ?3",
            *(visit_id, trial_id, source.id),
        )
        whence, whither = (removal.describe(project, "visit", visit.id) for visit in (source, target))
        detail = f"{trial.details.name}: from {whence} to {whither}"
        _audit_both(project, source.patient_id, target.patient_id, "Trial moved", detail, trial_id=trial_id)


def move_visit(project: Project, visit_id: int, patient_id: int) -> None:
    """With its trials. Its issued reports bear the old patient's name, so they stay in that patient's record."""
    database = project.database
    with database.transaction():
        record = project.visit(visit_id)
        old, new = project.patient(record.patient_id), project.patient(patient_id)
        if record.patient_id == patient_id:
            raise GaitLabError(f"The visit belongs to {new.name} already.")
        _refuse_before_birth(new, record.visit.day)

        if database.rows("SELECT 1 FROM reports WHERE visit_id = ?", visit_id):
            remark = "This visit was moved to another patient. The reports that were issued under this name stay here."
            keeper_id = project.add_visit(record.patient_id, Visit(record.visit.day, comment=remark))
            database.write("UPDATE reports SET visit_id = ? WHERE visit_id = ?", keeper_id, visit_id)
        database.write("UPDATE visits SET patient_id = ? WHERE id = ?", patient_id, visit_id)
        detail = f"Visit of {record.visit.day}: from {old.name} to {new.name}"
        _audit_both(project, record.patient_id, patient_id, "Visit moved", detail, visit_id=visit_id)


def disagreements(one: Patient, other: Patient) -> list[str]:
    """What both records state, and state differently. They may then be two people."""
    found = []
    for name, wording in _IDENTITY.items():
        ours, theirs = getattr(one, name), getattr(other, name)
        if ours and theirs and ours != theirs:
            found.append(f"{wording} ({ours} and {theirs})")
    return found


def merge_patients(project: Project, duplicate_id: int, kept_id: int) -> None:
    """The duplicate's visits, reports and audit lines go to the kept record, and its details fill that one's gaps."""
    database = project.database
    with database.transaction():
        duplicate, kept = project.patient(duplicate_id), project.patient(kept_id)
        if duplicate_id == kept_id:
            raise GaitLabError("Choose two different records to merge.")
        if altered := project.details.altered(duplicate_id):  # the kept record's checksum would vouch for them
            raise GaitLabError(Message("project.altered_no_merge", what=altered))
        if duplicate.synthetic != kept.synthetic:
            raise GaitLabError("A generated patient cannot be merged with a real one.")
        project.holds.claim(duplicate_id)
        merged = _completed(kept, duplicate)
        for record in (*project.visits(duplicate_id), *project.visits(kept_id)):
            _refuse_before_birth(merged, record.visit.day)

        database.write("UPDATE visits SET patient_id = ? WHERE patient_id = ?", kept_id, duplicate_id)
        for column in ("patient_id", "other_patient_id"):
            database.write(f"UPDATE audit SET {column} = ? WHERE {column} = ?", kept_id, duplicate_id)
        database.write("DELETE FROM patients WHERE id = ?", duplicate_id)
        database.audit(kept_id, "Records merged", f"The other record was: {_stated_details(duplicate)}")
        project.update_patient(kept_id, merged)


def _completed(kept: Patient, duplicate: Patient) -> Patient:
    gaps = [field.name for field in fields(Patient) if not getattr(kept, field.name)]
    completed = replace(kept, **{name: getattr(duplicate, name) for name in gaps})
    completed = replace(completed, treatments=in_time_order([*kept.treatments, *duplicate.treatments]))
    if duplicate.notes not in completed.notes:
        return replace(completed, notes=f"{completed.notes}\n{duplicate.notes}")
    return completed


def _stated_details(patient: Patient) -> str:
    stated = {field.name.replace("_", " "): getattr(patient, field.name) for field in fields(Patient)}
    stated["treatments"] = "; ".join(map(treatment_text, patient.treatments))
    return "; ".join(f"{name}: {value}" for name, value in stated.items() if value)


def _refuse_before_birth(patient: Patient, day: date) -> None:
    if patient.born is not None and day < patient.born:
        raise GaitLabError(f"{patient.name} was born on {patient.born}, after the visit of {day}.")


def _audit_both(
    project: Project,
    one_id: int,
    other_id: int,
    action: str,
    detail: str,
    visit_id: int | None = None,
    trial_id: int | None = None,
) -> None:
    """A line in each patient's trail."""
    for patient_id, with_id in dict.fromkeys([(one_id, other_id), (other_id, one_id)]):
        project.database.audit(
            patient_id, action, detail, visit_id=visit_id, trial_id=trial_id, other_patient_id=with_id
        )

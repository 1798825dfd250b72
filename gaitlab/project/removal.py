"""Deleting with a way back, and erasing for good."""

from collections.abc import Iterator
from contextlib import contextmanager

from gaitlab.contract import Context
from gaitlab.messages import Message
from gaitlab.project import _chores, _whole_project
from gaitlab.project._presence import Work
from gaitlab.project.database import ProjectError, now
from gaitlab.project.records import DeletedRecord, Kind
from gaitlab.project.schema import WITH_FILES
from gaitlab.project.store import Project

_TABLES: dict[Kind, str] = {"patient": "patients", "visit": "visits", "trial": "trials"}


def delete(project: Project, kind: Kind, number: int) -> None:
    """Hide a patient, visit or trial with all that is under it. ``restore`` brings it back."""
    with project.database.transaction():
        project.database.write(f"UPDATE {_TABLES[kind]} SET deleted_at = ? WHERE id = ?", now(), number)
        _audit(project, "Deleted", kind, number)


def restore(project: Project, kind: Kind, number: int) -> None:
    """Bring a record back, with the visit and the patient that it belongs to."""
    with project.database.transaction():
        for owner, owner_id in _owners(project, kind, number).items():
            project.database.write(f"UPDATE {_TABLES[owner]} SET deleted_at = NULL WHERE id = ?", owner_id)
        _audit(project, "Restored", kind, number)


def deleted(project: Project) -> list[DeletedRecord]:
    """Most recently deleted first."""
    found = []
    for kind, table in _TABLES.items():
        for number, at in project.database.rows(f"SELECT id, deleted_at FROM {table} WHERE deleted_at NOT NULL"):
            found.append(DeletedRecord(kind, number, describe(project, kind, number), at))
    return sorted(found, key=lambda record: record.deleted_at, reverse=True)


def deleted_trial_count(project: Project, visit_id: int) -> int:
    query = "SELECT count(*) FROM trials WHERE visit_id = ? AND deleted_at NOT NULL"
    return int(project.database.row(query, visit_id)[0])


def describe(project: Project, kind: Kind, number: int) -> str:
    """Such as "name, visit of 2026-03-02, walk.c3d"."""
    owners = _owners(project, kind, number)
    parts = [project.patient(owners["patient"]).name]
    if "visit" in owners:
        parts.append(f"visit of {project.visit(owners['visit']).visit.day}")
    if "trial" in owners:
        parts.append(project.trial(number).details.name)
    return ", ".join(parts)


def erase_patient(project: Project, patient_id: int, context: Context | None = None) -> None:
    """Remove a patient's details, recordings, results, reports and audit details. There is no way back.

    A recording that another patient also has is kept for that patient. Raises NotNow if someone is in the way.
    """
    database = project.database
    their_visits = "SELECT id FROM visits WHERE patient_id = ?1"
    their_trials = f"SELECT id FROM trials WHERE visit_id IN ({their_visits})"
    with _erasing(project, "patient", context or Context()):
        project.holds.claim(patient_id)
        for table in WITH_FILES:
            for (file,) in database.rows(f"SELECT file FROM {table} WHERE visit_id IN ({their_visits})", patient_id):
                project.files.release(_folder_of(file))
        database.write(
            "UPDATE audit SET detail = '' WHERE ?1 IN (patient_id, other_patient_id)"
            f" OR visit_id IN ({their_visits}) OR trial_id IN ({their_trials})",
            patient_id,
        )
        database.write("DELETE FROM patients WHERE id = ?", patient_id)
        database.audit(patient_id, "Patient erased")


def erase_trial(project: Project, trial_id: int, context: Context | None = None) -> None:
    """Remove a deleted trial's recording, edits, results and audit details. There is no way back."""
    database = project.database
    with _erasing(project, "trial", context or Context()):
        trial = project.trial(trial_id)
        if not database.rows("SELECT 1 FROM trials WHERE id = ? AND deleted_at NOT NULL", trial_id):
            raise ProjectError(trial.details.name, "only a deleted trial can be erased", "Delete it first.")
        project.files.release(_folder_of(trial.file))
        for (video,) in database.rows("SELECT file FROM videos WHERE trial_id = ?", trial_id):
            project.files.release(_folder_of(video))
        project.results.forget_pooled(trial.visit_id, trial.checksum)
        database.write("UPDATE audit SET detail = '' WHERE trial_id = ?", trial_id)
        database.write("DELETE FROM trials WHERE id = ?", trial_id)
        # The checksum says which recording it was. Its name may be another person's.
        project.audit_visit(trial.visit_id, "Trial erased", f"SHA-256 {trial.checksum}")


@contextmanager
def _erasing(project: Project, kind: Kind, context: Context) -> Iterator[None]:
    """The transaction that erases, and then the clearing of its traces, which can no longer be cancelled."""
    with _whole_project.alone(project.database, Work.ERASE, context):
        context.progress(0, Message("project.step_removing"))
        with project.database.transaction():
            yield
            _chores.note_erasure(project.database)
        _clear_traces(project, kind, Context(context.on_progress))


def _clear_traces(project: Project, kind: Kind, context: Context) -> None:
    advice = "Close other programs and check the drive's free space. Opening the project again finishes the job."
    try:
        project.files.sweep()
        _chores.finish(project.database, context)
    except ProjectError as error:
        cause = f"the {kind} is erased, but traces are still on the drive"
        raise ProjectError(project.folder, cause, advice) from error
    if project.database.rows("SELECT 1 FROM loose_folders WHERE owner = ?", project.database.presence.token):
        cause = f"the {kind} is erased, but some of the files are in use and are still on the drive"
        raise ProjectError(project.folder, cause, advice)


def _folder_of(file: str) -> str:
    return file.rpartition("/")[0]


def _audit(project: Project, action: str, kind: Kind, number: int) -> None:
    owners = _owners(project, kind, number)
    detail = describe(project, kind, number)
    project.database.audit(
        owners["patient"], action, detail, visit_id=owners.get("visit"), trial_id=owners.get("trial")
    )


def _owners(project: Project, kind: Kind, number: int) -> dict[Kind, int]:
    owners: dict[Kind, int] = {kind: number}
    if "trial" in owners:
        owners["visit"] = project.trial(number).visit_id
    if "visit" in owners:
        owners["patient"] = project.visit(owners["visit"]).patient_id
    return owners

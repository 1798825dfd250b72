"""A project: patients, visits and trials. Each change is one transaction, with its line in the audit trail."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

from gaitlab._examination import WORDED_FIELDS
from gaitlab.contract import Context
from gaitlab.model import BodySetup, Patient, Person, Setup, Trial, Visit, codec, person_at
from gaitlab.project import _chores, _search
from gaitlab.project._details import Details
from gaitlab.project._merging import merged
from gaitlab.project._news import Others
from gaitlab.project.database import DATABASE_NAME, Database, ProjectError, create_database
from gaitlab.project.files import Files
from gaitlab.project.records import AuditEntry, PatientRecord, TrialDetails, TrialRecord, VisitRecord
from gaitlab.project.results import Results
from gaitlab.visit.clinical_tests import score_changes


class Project:
    """``Project(folder)`` opens one; ``Project.create(folder)`` makes one first. Both raise ProjectError.

    Any number of them may be open on one folder. A change raises NotNow while a window has that patient.

    A project of an earlier format is migrated, after which earlier releases refuse it. ``context`` follows that, and
    ``keep_copy`` first saves the database beside itself. With ``look_only`` it is read-only, and its format stays.
    """

    def __init__(
        self, folder: str | Path, *, look_only: bool = False, context: Context | None = None, keep_copy: bool = False
    ) -> None:
        path = Path(folder).absolute()
        self.folder = path.parent if path.name == DATABASE_NAME else path
        self.database = Database(self.folder, look_only, context, keep_copy)
        self.holds = self.database.holds
        self.details = Details(self.database)
        self.others = Others(self.database)
        self.files = Files(self.database)
        self.results = Results(self.database)
        if not self.read_only:
            with suppress(ProjectError):  # a project on a full disk still opens
                self.files.sweep()
                _chores.finish(self.database, Context(context.on_progress if context else None))

    @classmethod
    def create(cls, folder: str | Path) -> "Project":
        create_database(Path(folder))
        return cls(folder)

    @property
    def read_only(self) -> str:
        """Why nothing can be changed; empty if it can."""
        return self.database.read_only

    def close(self) -> None:
        self.database.close()

    def __enter__(self) -> "Project":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def patients(self, search: str = "") -> list[PatientRecord]:
        """By name. Each word searched for must be in the name, record number or birth date, in any spelling."""
        found, values = _search.condition(search)
        query = f"SELECT id, details FROM patients WHERE deleted_at IS NULL AND {found} ORDER BY search, id"
        rows = self.database.rows(query, *values)
        return [PatientRecord(number, codec.loads(details, Patient)) for number, details in rows]

    def patient(self, patient_id: int) -> Patient:
        return codec.loads(self.database.row("SELECT details FROM patients WHERE id = ?", patient_id)[0], Patient)

    def add_patient(self, patient: Patient) -> int:
        with self.database.transaction():
            query = "INSERT INTO patients (details, search) VALUES (?, ?)"
            patient_id = self.database.write(query, codec.dumps(patient), _search.search_text(patient))
            self.database.audit(patient_id, "Patient added", patient.name)
        return patient_id

    def update_patient(self, patient_id: int, patient: Patient, *, seen: Patient | None = None) -> None:
        """``seen`` is the record that the edit began from. With it, what others have changed since is kept.

        Raises ChangedMeanwhile if they have changed a field that this edit changes too.
        """
        with self.database.transaction():
            stored = self.patient(patient_id)
            patient = merged(stored, seen, patient)
            changes = _changes(stored, patient)
            if changes:
                query = "UPDATE patients SET details = ?, search = ? WHERE id = ?"
                self.database.write(query, codec.dumps(patient), _search.search_text(patient), patient_id)
                self.database.audit(patient_id, "Patient details changed", changes)

    def visits(self, patient_id: int) -> list[VisitRecord]:
        """Oldest first."""
        query = "SELECT id, details FROM visits WHERE patient_id = ? AND deleted_at IS NULL ORDER BY day, id"
        rows = self.database.rows(query, patient_id)
        return [VisitRecord(number, patient_id, codec.loads(details, Visit)) for number, details in rows]

    def visits_before(self, visit_id: int) -> list[VisitRecord]:
        """The same patient's earlier visits, oldest first. Of two on one day, the one that was added first."""
        this = self.visit(visit_id)
        return [one for one in self.visits(this.patient_id) if (one.visit.day, one.id) < (this.visit.day, this.id)]

    def visit(self, visit_id: int) -> VisitRecord:
        patient_id, details = self.database.row("SELECT patient_id, details FROM visits WHERE id = ?", visit_id)
        return VisitRecord(visit_id, patient_id, codec.loads(details, Visit))

    def add_visit(self, patient_id: int, visit: Visit) -> int:
        with self.database.transaction():
            query = "INSERT INTO visits (patient_id, day, details) VALUES (?, ?, ?)"
            visit_id = self.database.write(query, patient_id, visit.day.isoformat(), codec.dumps(visit))
            self.audit_visit(visit_id, "Visit added")
        return visit_id

    def update_visit(self, visit_id: int, visit: Visit, what: str = "", *, seen: Visit | None = None) -> None:
        """``what`` words the change for the audit trail, which otherwise lists the fields that differ.

        ``seen`` is as in ``update_patient``.
        """
        with self.database.transaction():
            stored = self.visit(visit_id).visit
            visit = merged(stored, seen, visit)
            changes = _visit_changes(stored, visit)
            if changes:
                query = "UPDATE visits SET day = ?, details = ? WHERE id = ?"
                self.database.write(query, visit.day.isoformat(), codec.dumps(visit), visit_id)
                self.audit_visit(visit_id, "Visit details changed", what or changes)

    def person(self, visit_id: int) -> Person:
        record = self.visit(visit_id)
        return person_at(self.patient(record.patient_id), record.visit)

    def trials(self, visit_id: int) -> list[TrialRecord]:
        return self._trials("visit_id = ? AND deleted_at IS NULL", visit_id)

    def trial(self, trial_id: int) -> TrialRecord:
        found = self._trials("id = ?", trial_id)
        if not found:
            raise ProjectError(self.folder, "that trial is no longer in the project")
        return found[0]

    def trials_with(self, checksum: str) -> list[TrialRecord]:
        """The trials, of any patient, that were imported from a file with this content and are not deleted."""
        live = (
            "SELECT visits.id FROM visits JOIN patients ON patients.id = patient_id"
            " WHERE visits.deleted_at IS NULL AND patients.deleted_at IS NULL"
        )
        return self._trials(f"checksum = ? AND deleted_at IS NULL AND visit_id IN ({live})", checksum)

    def add_trial(self, visit_id: int, path: Path, trial: Trial, joined: Sequence[Path] = ()) -> int:
        """File a copy of the recording at ``path``, which with the ``joined`` files was read as ``trial``."""
        from gaitlab import readers

        files = readers.recording_files(path, joined)
        names = readers.copy_names(files, "recording")
        sources = dict(zip(names, files, strict=True))
        name = names[0]
        self.holds.claim(self.visit(visit_id).patient_id)  # before the long copy
        with self.files.adding("files", trial.checksum, sources) as folder:
            if readers.checksum(self.files.path(f"{folder}/{name}")) != trial.checksum:
                raise ProjectError(path, "the file changed while it was imported", "Import it once it is complete.")
            with self.database.transaction():
                trial_id = self.database.write(
                    "INSERT INTO trials (visit_id, checksum, file, details, setup) VALUES (?, ?, ?, ?, ?)",
                    *(visit_id, trial.checksum, f"{folder}/{name}"),
                    *(codec.dumps(TrialDetails.of(trial)), _stored_setup(trial.setup)),
                )
                self.audit_visit(visit_id, "Trial imported", f"{trial.name}, SHA-256 {trial.checksum}", trial_id)
        return trial_id

    def update_setup(self, trial_id: int, setup: Setup, what: str, *, seen: Setup | None = None) -> None:
        """Store a trial's task, conditions and edits. ``what`` describes the change for the audit trail.

        ``seen`` is as in ``update_patient``.
        """
        with self.database.transaction():
            record = self.trial(trial_id)
            setup = merged(
                record.setup, seen, setup if seen is None else replace(setup, person=seen.person, body=seen.body)
            )
            self.database.write("UPDATE trials SET setup = ? WHERE id = ?", _stored_setup(setup), trial_id)
            self.audit_visit(record.visit_id, "Trial edited", f"{record.details.name}: {what}", trial_id)

    def update_details(self, trial_id: int, details: TrialDetails) -> None:
        self.database.write("UPDATE trials SET details = ? WHERE id = ?", codec.dumps(details), trial_id)

    def audit_visit(
        self, visit_id: int, action: str, detail: str = "", trial_id: int | None = None, *, change: bool = True
    ) -> None:
        """As ``Database.audit``."""
        with self.database.transaction():
            record = self.visit(visit_id)
            detail = f"Visit of {record.visit.day}. {detail}".strip()
            self.database.audit(record.patient_id, action, detail, visit_id=visit_id, trial_id=trial_id, change=change)

    def audit_trail(self, patient_id: int | None = None) -> list[AuditEntry]:
        """Newest first; of one patient, or of the whole project."""
        query = "SELECT at, user, patient_id, action, detail, computer FROM audit WHERE ?1 IS NULL OR patient_id = ?1"
        return [AuditEntry(*row) for row in self.database.rows(f"{query} ORDER BY id DESC", patient_id)]

    def _trials(self, condition: str, value: object) -> list[TrialRecord]:
        query = f"SELECT id, visit_id, checksum, file, details, setup FROM trials WHERE {condition} ORDER BY id"
        rows = self.database.rows(query, value)
        people = {visit_id: self.person(visit_id) for visit_id in {row[1] for row in rows}}
        bodies = {visit_id: self.visit(visit_id).visit.body for visit_id in people}
        records = []
        for trial_id, visit_id, checksum, file, details, stored_setup in rows:
            setup = replace(codec.loads(stored_setup, Setup), person=people[visit_id], body=bodies[visit_id])
            records.append(TrialRecord(trial_id, visit_id, checksum, file, codec.loads(details, TrialDetails), setup))
        return records


def _stored_setup(setup: Setup) -> str:
    return codec.dumps(replace(setup, person=Person(), body=BodySetup()))


def _visit_changes(old: Visit, new: Visit) -> str:
    details = _changes(old, replace(new, scores=old.scores, score_conditions=old.score_conditions))
    return "; ".join(filter(None, (details, *score_changes(old, new))))


def _changes(old: Any, new: Any) -> str:
    before = asdict(old)
    changes = []
    for name, value in asdict(new).items():
        if name in WORDED_FIELDS:
            changes += WORDED_FIELDS[name](getattr(old, name), getattr(new, name))
        elif value != before[name]:
            changes.append(f"{name.replace('_', ' ')}: '{before[name] or ''}' to '{value or ''}'")
    return "; ".join(changes)

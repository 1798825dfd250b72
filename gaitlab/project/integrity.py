"""Finding what is damaged in a project, and mending a recording from another copy of it."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum
from pathlib import Path, PurePosixPath

from gaitlab.contract import Context
from gaitlab.model import FileError, Patient, Setup, Visit, codec
from gaitlab.project import issued, removal
from gaitlab.project.database import DATABASE_NAME, ProjectError
from gaitlab.project.records import Kind, TrialDetails, TrialRecord
from gaitlab.project.results import DamagedResult
from gaitlab.project.store import Project

NOTHING_DAMAGED = "Nothing is damaged. The database, the recordings, the results and the issued reports were checked."

_JSON_COLUMNS: tuple[tuple[str, str, type], ...] = (
    ("patients", "details", Patient),
    ("visits", "details", Visit),
    ("trials", "details", TrialDetails),
    ("trials", "setup", Setup),
    ("analyses", "settings", dict),
)


class Part(Enum):
    """What can be damaged, with what to do about it."""

    DATABASE = "Restore a backup."
    RECORDING = "Importing a recording again mends it and keeps its edits."
    REPORT = "An issued report can be had from an earlier backup."
    RESULT = "A damaged result is computed again when its visit is opened."


@dataclass(frozen=True)
class Damage:
    """``file`` is the path inside the project."""

    part: Part
    what: str
    cause: str
    file: str = DATABASE_NAME

    def __str__(self) -> str:
        return f"{self.what}: {self.cause}. {self.part.value}"


def check_project(project: Project, context: Context | None = None) -> list[Damage]:
    """All that is damaged, deleted items included. Nothing is changed."""
    context = context or Context()
    # With a damaged database, its list of files cannot be trusted either.
    return database_damage(project) or [*file_damage(project, context), *_result_damage(project, context)]


def database_damage(project: Project) -> list[Damage]:
    try:
        cause = _database_fault(project)
    except ProjectError as error:
        cause = error.cause
    return [Damage(Part.DATABASE, DATABASE_NAME, cause)] if cause else []


def file_damage(project: Project, context: Context) -> list[Damage]:
    """The recordings and issued reports that are missing, or no longer have their checksums."""
    found = []
    visit_ids = _ids(project, "visits")
    for done, visit_id in enumerate(visit_ids):
        for (trial_id,) in project.database.rows("SELECT id FROM trials WHERE visit_id = ?", visit_id):
            context.progress(done / len(visit_ids))
            trial = project.trial(trial_id)
            if not is_intact(project, trial):
                what = _described(project, "trial", trial_id)
                found.append(Damage(Part.RECORDING, what, f"the recording {_fate(project, trial.file)}", trial.file))
        for report in issued.reports(project, visit_id):
            try:
                issued.verified_path(project, report)
            except ProjectError:
                what = f"{_described(project, 'visit', visit_id)}, {report.name}"
                found.append(Damage(Part.REPORT, what, f"the issued report {_fate(project, report.file)}", report.file))
    return found


def is_intact(project: Project, trial: TrialRecord) -> bool:
    """Whether the project's copy is still the recording that was imported."""
    from gaitlab import readers

    try:
        return readers.checksum(project.files.path(trial.file)) == trial.checksum
    except FileError:
        return False


def mend(project: Project, path: Path, joined: Sequence[Path] = ()) -> list[TrialRecord]:
    """If the project has lost this recording or its copy is altered, store it again. Gives the trials so mended.

    They are found by the checksum, whichever patient has them, and keep their edits. Raises ReadError.
    """
    from gaitlab import readers

    files = readers.recording_files(path, joined)
    checksum = readers.checksum_of(files)
    copies = [project.trial(n) for (n,) in project.database.rows("SELECT id FROM trials WHERE checksum = ?", checksum)]
    damaged = [trial for trial in copies if not is_intact(project, trial)]
    for trial in damaged:
        names = readers.copy_names(files, "recording")
        names[0] = PurePosixPath(trial.file).name  # the file may have had another ending when it was first imported
        with project.files.adding("files", checksum, dict(zip(names, files, strict=True))):
            if not is_intact(project, trial):
                raise ProjectError(path, "the project's copy could not be mended from it", "Restore a backup.")
            project.audit_visit(trial.visit_id, "Recording mended", f"{trial.details.name}, from {path.name}", trial.id)
    return damaged


def _database_fault(project: Project) -> str:
    database = project.database
    (verdict,) = database.row("PRAGMA integrity_check(1)")
    if verdict != "ok":
        return f"the database is damaged ({verdict.splitlines()[-1]})"
    if database.rows("PRAGMA foreign_key_check"):
        return "a record belongs to a patient or visit that is gone"
    for table, column, kind in _JSON_COLUMNS:
        for row_id, text in database.rows(f"SELECT rowid, {column} FROM {table}"):
            try:
                codec.loads(text, kind)
            except (ValueError, TypeError, AttributeError, ExceptionGroup):
                return f"row {row_id} of its {table} cannot be read"
    return ""


def _result_damage(project: Project, context: Context) -> list[Damage]:
    found = []
    for visit_id in _ids(project, "visits"):
        context.check()
        for record in project.results.of_visit(visit_id):
            try:
                project.results.load(record.slot)
            except DamagedResult as error:
                found.append(Damage(Part.RESULT, _described(project, "visit", visit_id), error.cause))
    return found


def _ids(project: Project, table: str) -> list[int]:
    return [number for (number,) in project.database.rows(f"SELECT id FROM {table} ORDER BY id")]


def _described(project: Project, kind: Kind, number: int) -> str:
    is_deleted = project.database.rows(f"SELECT 1 FROM {kind}s WHERE id = ? AND deleted_at NOT NULL", number)
    description = removal.describe(project, kind, number)
    return f"{description} (deleted)" if is_deleted else description


def _fate(project: Project, file: str) -> str:
    return "has been altered" if (project.folder / file).is_file() else "is missing"

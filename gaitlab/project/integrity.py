"""Finding what is damaged in a project, and mending a recording from another copy of it."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from enum import Enum
from pathlib import Path, PurePosixPath

from gaitlab.contract import Context
from gaitlab.messages import Message, Term
from gaitlab.model import FileError, Patient, Setup, Visit, codec
from gaitlab.project import _checksums, _videos, _whole_project, issued, removal
from gaitlab.project._errors import NotNow
from gaitlab.project._presence import Work
from gaitlab.project.database import DATABASE_NAME, ProjectError
from gaitlab.project.records import Kind, TrialDetails, TrialRecord
from gaitlab.project.results import DamagedResult
from gaitlab.project.store import Project

NOTHING_DAMAGED = (
    "Nothing is damaged. The database, the typed details, the recordings, the results and the issued reports were "
    "checked."
)
_ROWS_A_READ = 500  # so that others can save in between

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
    DETAILS = "Select the patient, compare the details with the clinical record, correct them and confirm them."
    VIDEO = "Attaching a video again mends it. A still can be removed and taken again."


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
    """All that is damaged, deleted items included. Nothing is changed, and others may go on working."""
    context = context or Context()
    project.database.reach()  # or every file would be called missing
    # With a damaged database, its list of files cannot be trusted either.
    found = database_damage(project, context.part(0, 0.2)) or [
        *_altered_details(project, context.part(0.2, 0.25)),
        *file_damage(project, context.part(0.25, 0.6)),
        *_result_damage(project, context.part(0.6, 1)),
    ]
    project.database.reach()
    return found


def database_damage(project: Project, context: Context | None = None) -> list[Damage]:
    try:
        cause = _database_fault(project, context or Context())
    except NotNow:
        raise
    except ProjectError as error:
        cause = error.cause
    return [Damage(Part.DATABASE, DATABASE_NAME, cause)] if cause else []


def file_damage(project: Project, context: Context) -> list[Damage]:
    """The recordings, videos and issued reports that are missing, or no longer have their checksums."""

    def of_trial(trial_id: int) -> Iterator[Damage]:
        trial = project.trial(trial_id)
        if not is_intact(project, trial):
            what = _described(project, "trial", trial_id)
            yield Damage(Part.RECORDING, what, f"the recording {_fate(project, trial.file)}", trial.file)

    def of_visit(visit_id: int) -> Iterator[Damage]:
        for report in issued.reports(project, visit_id):
            try:
                issued.verified_path(project, report)
            except ProjectError:
                what = f"{_described(project, 'visit', visit_id)}, {report.name}"
                yield Damage(Part.REPORT, what, f"the issued report {_fate(project, report.file)}", report.file)
        for video in _videos.all_of_visit(project, visit_id):
            if not _videos.is_intact(project, video):
                what = f"{_described(project, 'visit', visit_id)}, {video.name}"
                yield Damage(Part.VIDEO, what, f"the video {_fate(project, video.file)}", video.file)

    step = Message("project.step_checking_files")
    recordings = _in_each(project, "trials", of_trial, context.part(0, 0.9), step)
    return [*recordings, *_in_each(project, "visits", of_visit, context.part(0.9, 1), step)]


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
            detail = f"{trial.details.name}, from {path.name}"
            project.audit_visit(trial.visit_id, "Recording mended", detail, trial.id, change=False)
    return damaged


def _database_fault(project: Project, context: Context) -> str:
    database = project.database
    context.progress(0, Message("project.step_checking_database"))
    with database.presence.doing(Work.CHECK, blocking=True):
        ((verdict,),) = _whole_project.long_read(database, "PRAGMA integrity_check(1)", context)
        if verdict != "ok":
            return f"the database is damaged ({verdict.splitlines()[-1]})"
        if _whole_project.long_read(database, "PRAGMA foreign_key_check", context):
            return "a record belongs to a patient or visit that is gone"
    for done, (table, column, kind) in enumerate(_JSON_COLUMNS):
        query = f"SELECT rowid, {column} FROM {table} WHERE rowid > ? ORDER BY rowid LIMIT {_ROWS_A_READ}"
        row_id = 0
        while rows := database.rows(query, row_id):
            context.progress((1 + done / len(_JSON_COLUMNS)) / 2)
            for row_id, text in rows:
                try:
                    codec.loads(text, kind)
                except (ValueError, TypeError, AttributeError, ExceptionGroup):
                    return f"row {row_id} of its {table} cannot be read"
    for table in _checksums.OF_THE_LAB:
        for (row_id,) in database.rows(f"SELECT rowid FROM {table} WHERE {_checksums.is_altered(table)}"):
            return Message("project.altered_row", row=row_id, table=Term(table))
    return ""


def _altered_details(project: Project, context: Context) -> list[Damage]:
    def of_patient(patient_id: int) -> Iterator[Damage]:
        for what in project.details.altered(patient_id):
            yield Damage(
                Part.DETAILS, _described(project, "patient", patient_id), Message("project.altered", what=what)
            )

    return _in_each(project, "patients", of_patient, context, Message("project.step_checking_details"))


def _result_damage(project: Project, context: Context) -> list[Damage]:
    def of_visit(visit_id: int) -> Iterator[Damage]:
        for record in project.results.of_visit(visit_id):
            try:
                project.results.load(record.slot)
            except DamagedResult as error:
                yield Damage(Part.RESULT, _described(project, "visit", visit_id), error.cause)

    return _in_each(project, "visits", of_visit, context, Message("project.step_checking_results"))


def _in_each(
    project: Project, table: str, damage_of: Callable[[int], Iterator[Damage]], context: Context, step: str
) -> list[Damage]:
    """A row that someone erases meanwhile is not damaged."""
    found = []
    rows = project.database.rows(f"SELECT id FROM {table} ORDER BY id")
    for done, (number,) in enumerate(rows):
        context.progress(done / len(rows), step)
        try:
            found += list(damage_of(number))
        except ProjectError:
            if project.database.rows(f"SELECT 1 FROM {table} WHERE id = ?", number):
                raise
    return found


def _described(project: Project, kind: Kind, number: int) -> str:
    is_deleted = project.database.rows(f"SELECT 1 FROM {kind}s WHERE id = ? AND deleted_at NOT NULL", number)
    description = removal.describe(project, kind, number)
    return f"{description} (deleted)" if is_deleted else description


def _fate(project: Project, file: str) -> str:
    return "has been altered" if (project.folder / file).is_file() else "is missing"

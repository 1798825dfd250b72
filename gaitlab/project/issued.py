"""Issued reports, kept byte for byte as they went out."""

import hashlib
import shutil
from pathlib import Path

from gaitlab.atomic import replacing
from gaitlab.project.database import ProjectError, now
from gaitlab.project.records import ReportRecord
from gaitlab.project.store import Project

REPORT_ISSUED = "Report issued"


def keep_report(project: Project, visit_id: int, path: Path, signed_by: str) -> None:
    checksum = _sha256(path)
    name = f"report{path.suffix.lower()}"
    with project.files.adding("reports", checksum, {name: path}) as folder, project.database.transaction():
        project.database.write(
            "INSERT INTO reports (visit_id, name, checksum, file, issued_at, signed_by) VALUES (?, ?, ?, ?, ?, ?)",
            *(visit_id, path.name, checksum, f"{folder}/{name}", now(), signed_by),
        )
        project.audit_visit(visit_id, REPORT_ISSUED, f"{path.name}, signed by {signed_by or 'nobody'}")


def reports(project: Project, visit_id: int) -> list[ReportRecord]:
    query = (
        "SELECT id, visit_id, name, checksum, file, issued_at, signed_by FROM reports WHERE visit_id = ? ORDER BY id"
    )
    return [ReportRecord(*row) for row in project.database.rows(query, visit_id)]


def verified_path(project: Project, report: ReportRecord) -> Path:
    """The kept file, once it is known to be a report and unchanged."""
    path = project.files.path(report.file)
    if path.suffix not in (".pdf", ".xlsx") or _sha256(path) != report.checksum:
        raise ProjectError(report.name, "the kept copy is no longer the report that was issued", "Restore a backup.")
    return path


def copy_report(project: Project, report: ReportRecord, target: Path) -> None:
    source = verified_path(project, report)
    with replacing(target) as draft:
        shutil.copyfile(source, draft)


def _sha256(path: Path) -> str:
    try:
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError as error:
        raise ProjectError(path, f"the report cannot be read ({error.strerror})", "Check the drive.") from error

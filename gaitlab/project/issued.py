"""Issued reports, kept byte for byte as they went out."""

import hashlib
import shutil
from pathlib import Path

from gaitlab.atomic import replacing
from gaitlab.project import _signing
from gaitlab.project._signing import REPORT_ISSUED as REPORT_ISSUED
from gaitlab.project.database import ProjectError
from gaitlab.project.records import ReportRecord
from gaitlab.project.store import Project


def keep_report(project: Project, visit_id: int, path: Path, signed_by: str) -> None:
    """Keep the file at ``path`` with its visit. With a name in ``signed_by`` it is final, and else a draft.

    That name is taken as it is: only the window holds it against the lab's list of staff.
    """
    signature = _signing.Signature(signed_by) if signed_by else None
    _signing.keep(project, visit_id, path.name, _content(path), signature)


def reports(project: Project, visit_id: int) -> list[ReportRecord]:
    """Oldest first."""
    query = f"SELECT {_signing.COLUMNS} FROM reports WHERE visit_id = ? ORDER BY id"
    return [ReportRecord(*row) for row in project.database.rows(query, visit_id)]


def verified_path(project: Project, report: ReportRecord) -> Path:
    """The kept file, once it is known to be a report and unchanged."""
    path = project.files.path(report.file)
    if path.suffix not in (".pdf", ".xlsx") or hashlib.sha256(_content(path)).hexdigest() != report.checksum:
        raise ProjectError(report.name, "the kept copy is no longer the report that was issued", "Restore a backup.")
    return path


def copy_report(project: Project, report: ReportRecord, target: Path) -> None:
    source = verified_path(project, report)
    with replacing(target) as draft:
        shutil.copyfile(source, draft)


def _content(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except OSError as error:
        raise ProjectError(path, f"the report cannot be read ({error.strerror})", "Check the drive.") from error

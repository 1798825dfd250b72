"""Keeping a report as a draft, as final or as an amendment, and where a visit stands with its reports."""

import hashlib
import uuid
from dataclasses import dataclass, field, fields
from enum import StrEnum
from pathlib import PurePath

from gaitlab.messages import Message
from gaitlab.model import GaitLabError
from gaitlab.project._finals import IS_STANDING, basis_of, still_holds
from gaitlab.project.database import now
from gaitlab.project.records import ReportRecord
from gaitlab.project.store import Project

REPORT_ISSUED = "Report issued"
DRAFT, FINAL, AMENDED, COPY = "draft", "final", "amended", "copy"  # the states of a ``ReportRecord``
_NUMBER_DIGITS = 8  # of a report's id: enough to tell one patient's reports apart, and few enough to read out
COLUMNS = ", ".join(f"reports.{one.name}" for one in fields(ReportRecord))


class ReportState(StrEnum):
    """Of a visit."""

    NONE = "none"
    DRAFT = DRAFT
    FINAL = FINAL
    AMENDED = AMENDED
    CHANGED = "changed"  # since its report was signed

    @property
    def label(self) -> str:
        return Message(f"issued.state_{self.value}")

    @property
    def is_final(self) -> bool:
        return self in (ReportState.FINAL, ReportState.AMENDED)


@dataclass(frozen=True)
class Standing:
    """A visit's last signed ``report``, if it has one, and when that went to the hospital's folder."""

    state: ReportState
    report: ReportRecord | None = None
    sent_at: str = ""


@dataclass(frozen=True)
class Signature:
    """``content`` is what the hospital's formats need beside the PDF.

    ``basis`` is that of the visit as it was read for the report, and ``replaces`` the ``uid`` of the report that stood
    then, or empty. Where they are given, a report is kept only if both still hold.
    """

    name: str
    reason: str = ""
    uid: str = field(default_factory=lambda: str(uuid.uuid4()))
    content: str = ""
    basis: str | None = None
    replaces: str | None = None


def number_of(uid: str) -> str:
    """What a signed report prints as its number."""
    return uid[:_NUMBER_DIGITS].upper()


def standings(project: Project, visit_id: int | None = None) -> dict[int, Standing]:
    """Of one visit or of all, by the visit's id. A visit that has no report is left out."""
    database = project.database
    which = "1" if visit_id is None else f"visit_id = {int(visit_id)}"
    with database.reading():
        drafted = database.rows(f"SELECT DISTINCT visit_id FROM reports WHERE {which} AND state = ?", DRAFT)
        signed = database.rows(f"SELECT outdated, sent_at, {COLUMNS} FROM reports WHERE {which} AND {IS_STANDING}")
    found = {number: Standing(ReportState.DRAFT) for (number,) in drafted}
    for is_outdated, sent_at, *columns in signed:
        report = ReportRecord(*columns)
        state = ReportState.CHANGED if is_outdated else ReportState(report.state)
        found[report.visit_id] = Standing(state, report, sent_at)
    return found


def standing(project: Project, visit_id: int) -> Standing:
    return standings(project, visit_id).get(visit_id, Standing(ReportState.NONE))


def signed_reports(project: Project, visit_id: int) -> list[ReportRecord]:
    """Oldest first: each replaces the one before it."""
    query = f"SELECT {COLUMNS} FROM reports WHERE visit_id = ? AND state IN (?, ?) ORDER BY id"
    return [ReportRecord(*row) for row in project.database.rows(query, visit_id, FINAL, AMENDED)]


def stored_content(project: Project, report: ReportRecord) -> str:
    """The ``content`` of its signature. A report of an earlier release has none."""
    return str(project.database.row("SELECT content FROM reports WHERE id = ?", report.id)[0])


def present_basis(project: Project, visit_id: int) -> str:
    with project.database.reading():
        return basis_of(project.database.rows, visit_id)


def keep(
    project: Project, visit_id: int, name: str, file: bytes, signature: Signature | None = None, *, copy: bool = False
) -> ReportRecord:
    """Keep the ``file`` that goes out under that ``name``. Without a signature it is a draft, or else a ``copy``.

    Raises GaitLabError, and then nothing is kept.
    """
    database = project.database
    checksum = hashlib.sha256(file).hexdigest()
    stored_name = f"report{PurePath(name).suffix.lower()}"
    with project.files.adding("reports", checksum, {stored_name: file}) as folder, database.transaction():
        row = {"visit_id": visit_id, "name": name, "checksum": checksum, "file": f"{folder}/{stored_name}"}
        row |= {"issued_at": now(), "signed_by": "", "login": database.presence.me.login}
        if signature is None:
            row["state"] = COPY if copy else DRAFT
            action, detail = "Copy of a report saved" if copy else "Draft saved", name
        else:
            row |= _signed(project, visit_id, signature)
            action, detail = REPORT_ISSUED, f"{name}, {row['state']}, signed by {signature.name}"
            detail += f", because: {signature.reason}" if signature.reason else ""
        marks = ", ".join("?" for _ in row)
        number = database.write(f"INSERT INTO reports ({', '.join(row)}) VALUES ({marks})", *row.values())
        project.audit_visit(visit_id, action, detail)
        return ReportRecord(*database.row(f"SELECT {COLUMNS} FROM reports WHERE id = ?", number))


def _signed(project: Project, visit_id: int, signature: Signature) -> dict[str, str]:
    before = standing(project, visit_id).report
    basis = present_basis(project, visit_id)
    if signature.replaces not in (None, before.uid if before else ""):
        raise GaitLabError(Message("issued.signed_meanwhile"))
    if signature.basis is not None and not still_holds(signature.basis, basis):
        raise GaitLabError(Message("issued.changed_meanwhile"))
    stated = {"signed_by": signature.name, "uid": signature.uid, "reason": signature.reason}
    return {**stated, "state": AMENDED if before else FINAL, "content": signature.content, "basis": basis}

"""A project's final report on its way to the hospital."""

from datetime import datetime
from pathlib import Path

from gaitlab.atomic import write_whole
from gaitlab.messages import Message
from gaitlab.model import GaitLabError, codec
from gaitlab.project import _signing
from gaitlab.project._lab import Format, hospital_of
from gaitlab.project.database import now
from gaitlab.project.issued import verified_path
from gaitlab.project.records import ReportRecord
from gaitlab.project.store import Project
from gaitlab.report._hospital import folder
from gaitlab.report._hospital.document import Document, Replaced
from gaitlab.report._hospital.formats import encoded
from gaitlab.report._main_measures import Content


def send(project: Project, visit_id: int) -> Path:
    """Drop the visit's final report into the hospital's folder, and give the file. Raises GaitLabError."""
    hospital = hospital_of(project)
    if not hospital.folder:
        raise GaitLabError(Message("hospital.no_folder"))
    folder.check_settings(hospital)
    report, document = _prepared(project, visit_id)
    stem = folder.file_stem(hospital.template, _name_parts(report, document))
    content = encoded(document, hospital.format, hospital)
    target = folder.drop(Path(hospital.folder), stem, hospital.format.value, content)
    _note_sent(project, report, "Report sent to the hospital", target)
    return target


def export(project: Project, visit_id: int, kind: Format, target: Path) -> None:
    """As ``send``, but to a file that the user takes to the hospital's system."""
    report, document = _prepared(project, visit_id)
    write_whole(target, encoded(document, kind, hospital_of(project)))
    _note_sent(project, report, "Report saved for the hospital", target)


def kept_content(project: Project, report: ReportRecord) -> Content | None:
    """None for a report that was signed with an earlier release, or by a script."""
    text = _signing.stored_content(project, report)
    return codec.loads(text, Content) if text else None


def _prepared(project: Project, visit_id: int) -> tuple[ReportRecord, Document]:
    """The patient's details are today's. They cannot contradict the report's, or it would no longer be final."""
    record = project.visit(visit_id)
    if project.read_only:  # an amendment must know what the hospital has got
        raise GaitLabError(Message("hospital.read_only", why=Message.of(project.read_only)))
    if altered := project.details.altered(record.patient_id):
        raise GaitLabError(Message("project.altered_no_report", what=altered))
    project.holds.claim(record.patient_id)
    standing = _signing.standing(project, visit_id)
    report = standing.report
    if report is None or not standing.state.is_final:
        raise GaitLabError(Message("hospital.changed_since" if report else "hospital.not_final"))
    if not report.file.endswith(Format.PDF):
        raise GaitLabError(Message("hospital.no_pdf"))
    patient = project.patient(record.patient_id)
    if not patient.record_number.strip():
        raise GaitLabError(Message("hospital.lacks", what=Message("hospital.part_record")))
    return report, Document(
        uid=report.uid,
        patient=patient,
        visit=record.visit,
        pdf=verified_path(project, report).read_bytes(),
        content=kept_content(project, report) or Content(synthetic=patient.synthetic),
        made_at=datetime.fromisoformat(report.issued_at),
        signer=report.signed_by,
        reason=report.reason,
        replaces=_replaced(project, report),
    )


def _replaced(project: Project, report: ReportRecord) -> Replaced | None:
    """The last one that the hospital got. A receiver would refuse to replace one that it has never seen."""
    query = "SELECT id FROM reports WHERE visit_id = ? AND id < ? AND sent_at != ''"
    sent_ids = {number for (number,) in project.database.rows(query, report.visit_id, report.id)}
    sent = [one for one in _signing.signed_reports(project, report.visit_id) if one.id in sent_ids]
    if not sent:
        return None
    content = kept_content(project, sent[-1]) or Content()
    return Replaced(sent[-1].uid, sent[0].uid, content.measures)


def _name_parts(report: ReportRecord, document: Document) -> dict[str, str]:
    patient, visit = document.patient, document.visit
    return {
        "record": patient.record_number,
        "case": visit.case_number,
        "date": f"{visit.day:%Y%m%d}",
        "state": report.state,
        "number": _signing.number_of(report.uid),
        "family": patient.family_name,
        "given": patient.given_names,
        "born": f"{patient.born:%Y%m%d}" if patient.born else "",
    }


def _note_sent(project: Project, report: ReportRecord, action: str, target: Path) -> None:
    try:
        with project.database.transaction():
            project.database.write("UPDATE reports SET sent_at = ? WHERE id = ?", now(), report.id)
            project.audit_visit(report.visit_id, action, f"Report {_signing.number_of(report.uid)}, as {target}")
    except GaitLabError as error:
        raise GaitLabError(Message("hospital.not_noted", file=str(target), problem=str(error))) from error

"""A caseload list and the audit trail as an Excel workbook."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from pathlib import Path

from openpyxl import Workbook
from openpyxl.styles import Alignment, Font
from openpyxl.utils import get_column_letter

from gaitlab.atomic import write_whole
from gaitlab.contract import Context
from gaitlab.messages import Message
from gaitlab.model import CLINICAL_TESTS, Cell, GaitLabError, person_at
from gaitlab.project import NotNow
from gaitlab.project._caseload import Entry
from gaitlab.project.history import finished_snapshot
from gaitlab.project.store import Project
from gaitlab.project.workbench import Workbench
from gaitlab.report._hospital.sending import kept_content
from gaitlab.report._main_measures import MainMeasure, content_of
from gaitlab.report._stored import stored_assessment
from gaitlab.report.excel._in_memory import xlsx_bytes
from gaitlab.report.excel.sheet import put
from gaitlab.report.inputs import ReportOptions

Row = Sequence[Cell | date]

_WHO = ("Patient", "Record number", "Date of visit")
_DETAILS = ("Case number", "Date of birth", "Age (years)", "Sex", "Patient group", "Assessor")
_REPORT = ("Report", "Signed by", "Signed on", "Sent on", "Figures", "Cautions")
_AUDIT = ("When", "Login", "Computer", "Patient", "Record number", "Action", "Detail")
_MOST_ROWS = 1_000_000  # of one sheet: Excel has 1,048,576
_MOST_LETTERS = 32_000  # of one cell: Excel has 32,767
_NARROWEST, _WIDEST = 12, 45  # characters in a column


@dataclass(frozen=True)
class _Figures:
    """``source`` says whether they are those of the signed report."""

    source: str
    measures: Sequence[MainMeasure] = ()
    cautions: Sequence[str] = ()


def write_caseload(workbench: Workbench, entries: Sequence[Entry], path: Path, context: Context) -> None:
    """A row for each visit, a row for each measure, and these patients' audit trail. Raises GaitLabError or Cancelled.

    A final report's figures are those that were signed. Any other visit's are brought up to date first.
    """
    project = workbench.project
    figures = []
    for done, entry in enumerate(entries):
        part = context.part(0.9 * done / len(entries), 0.9 * (done + 1) / len(entries))
        part.progress(0, Message("caseload.step_visit", number=done + 1, count=len(entries)))
        figures.append(_figures(workbench, entry, part))
    book = _empty_book()
    _add_sheet(book, "Visits", *_visits(entries, figures), context)
    _add_sheet(book, "Measures", *_measures(entries, figures), context)
    _add_sheet(book, "Audit trail", _AUDIT, _audit(project, {entry.patient_id for entry in entries}), context)
    _save(project, book, path, "Caseload exported", f"{len(entries)} visits")


def write_audit_trail(project: Project, patient_id: int | None, path: Path, context: Context) -> None:
    """Of one patient, or with None of the whole project. Raises GaitLabError or Cancelled."""
    book = _empty_book()
    rows = _audit(project, None if patient_id is None else {patient_id})
    _add_sheet(book, "Audit trail", _AUDIT, rows, context)
    _save(project, book, path, "Audit trail exported", f"{len(rows)} lines")


def _figures(workbench: Workbench, entry: Entry, context: Context) -> _Figures:
    project, standing = workbench.project, entry.standing
    try:
        if altered := project.details.altered(entry.patient_id):
            raise GaitLabError(Message("project.altered_no_report", what=altered))
        if standing.report and standing.state.is_final and (signed := kept_content(project, standing.report)):
            return _Figures(Message("caseload.as_signed"), signed.measures, signed.cautions)
        assessment = stored_assessment(project, finished_snapshot(workbench, entry.visit_id, context))
    except NotNow:
        raise
    except GaitLabError as error:
        return _Figures(Message("caseload.no_figures"), cautions=[str(error)])
    if not assessment.results:
        return _Figures(Message("caseload.no_figures"), cautions=assessment.failures)
    content = content_of(assessment, ReportOptions())
    cautions = dict.fromkeys((*content.cautions, *assessment.failures))
    return _Figures(Message("caseload.as_computed"), content.measures, list(cautions))


def _visits(entries: Sequence[Entry], figures: Sequence[_Figures]) -> tuple[list[str], list[Row]]:
    """A measure has a column for each side and condition, so that no column mixes two."""
    found = {(one.identity, one.unit): one for own in figures for one in own.measures}
    keys = sorted(found, key=lambda key: (not found[key].code.startswith(CLINICAL_TESTS), found[key].conditions))
    titles = [f"{found[key].name} ({found[key].unit})" if found[key].unit else found[key].name for key in keys]
    rows: list[Row] = []
    for entry, own in zip(entries, figures, strict=True):
        values = {(one.identity, one.unit): one.value for one in own.measures}
        cells = [*_who(entry), *_details(entry), *_report(entry), own.source, " ".join(own.cautions)]
        rows.append([*cells, *(values.get(key) for key in keys)])
    return [*_WHO, *_DETAILS, *_REPORT, *titles], rows


def _measures(entries: Sequence[Entry], figures: Sequence[_Figures]) -> tuple[list[str], list[Row]]:
    rows: list[Row] = []
    for entry, own in zip(entries, figures, strict=True):
        for one in own.measures:
            about = one.code, one.label, one.side.value, ", ".join(filter(None, (one.conditions, one.device)))
            rows.append([*_who(entry), *about, one.value, one.unit, one.reason])
    return [*_WHO, "Code", "Measure", "Side", "Conditions", "Value", "Unit", "Not available because"], rows


def _who(entry: Entry) -> Row:
    return entry.patient.name, entry.patient.record_number, entry.visit.day


def _details(entry: Entry) -> Row:
    patient, visit = entry.patient, entry.visit
    group = patient.group.label if patient.group else ""
    return visit.case_number, patient.born, person_at(patient, visit).age_years, patient.sex, group, visit.assessor


def _report(entry: Entry) -> Row:
    standing, report = entry.standing, entry.standing.report
    if report is None:
        return standing.state.label, None, None, None
    return standing.state.label, report.signed_by, _moment(report.issued_at), _moment(standing.sent_at)


def _audit(project: Project, patient_ids: Collection[int] | None) -> list[Row]:
    patients = {record.id: record.patient for record in project.patients()}
    rows: list[Row] = []
    for line in project.audit_trail():
        if patient_ids is None or line.patient_id in patient_ids:
            patient = patients.get(line.patient_id or 0)
            unnamed = f"no. {line.patient_id}" if line.patient_id else ""  # deleted or erased
            who = (patient.name, patient.record_number) if patient else (unnamed, "")
            rows.append((_moment(line.at), line.user, line.computer, *who, line.action, line.detail))
    return rows


def _moment(text: str) -> datetime | str:
    """By the clock of the PC that wrote it, since Excel knows no time zones."""
    try:
        return datetime.fromisoformat(text).replace(tzinfo=None)
    except ValueError:
        return text


def _empty_book() -> Workbook:
    book = Workbook()
    book.remove(book.worksheets[0])
    book.properties.creator = "GaitLab"
    return book


def _add_sheet(book: Workbook, title: str, columns: Sequence[str], rows: Sequence[Row], context: Context) -> None:
    for first in range(0, len(rows) or 1, _MOST_ROWS):
        sheet = book.create_sheet(title)  # openpyxl numbers a second one
        widths = [_NARROWEST] * len(columns)
        for down, row in enumerate([columns, *rows[first : first + _MOST_ROWS]], 1):
            context.check()
            for across, value in enumerate(row, 1):
                if isinstance(value, date):
                    sheet.cell(down, across, value)
                elif value is not None:
                    put(sheet.cell(down, across), value[:_MOST_LETTERS] if isinstance(value, str) else value)
                if down > 1 and isinstance(value, str | date):
                    widths[across - 1] = max(widths[across - 1], min(len(str(value)) + 2, _WIDEST))
        for cell, width in zip(sheet[1], widths, strict=True):
            cell.font = Font(name="Calibri", size=11, bold=True)
            cell.alignment = Alignment(wrap_text=True, vertical="top")
            sheet.column_dimensions[get_column_letter(cell.column)].width = width
        sheet.freeze_panes = "B2"
        sheet.auto_filter.ref = sheet.dimensions


def _save(project: Project, book: Workbook, path: Path, action: str, detail: str) -> None:
    write_whole(path, xlsx_bytes(book))
    if not project.read_only:  # the file's name is left out: it may be a patient's, and erasing would not find it
        project.database.audit(None, action, detail, change=False)

"""Saving a report as a PDF, an Excel workbook, plain text or JSON."""

from pathlib import Path

from gaitlab.atomic import replacing, write_whole
from gaitlab.contract import Context
from gaitlab.filenames import safe_stem
from gaitlab.model import WriteError
from gaitlab.report.assessment import Assessment, ReportOptions, build_report
from gaitlab.report.model import Report

SUFFIXES = (".pdf", ".xlsx", ".txt", ".json")
_FOR_A_HOSPITAL = (".hl7", ".fhir.json")
_ADVICE = "End its name in .pdf or .xlsx, or in .txt or .json."


def write_report(
    assessment: Assessment, path: str | Path, options: ReportOptions | None = None, context: Context | None = None
) -> Path:
    """Build the report of an ``assessment``, save it, and give the file's path.

    The suffix of ``path`` chooses the format, and is one of ``SUFFIXES``. For a hospital's system, its name
    ends in .hl7 or .fhir.json. ``options`` choose what is printed.
    ``context`` is told the progress, and can cancel. Raises GaitLabError (often a WriteError) or Cancelled.
    """
    context = context or Context()
    path = Path(path)
    if path.name.lower().endswith(_FOR_A_HOSPITAL):
        from gaitlab.report._hospital.formats import write_for_hospital

        write_for_hospital(assessment, path, options or ReportOptions(), context)
        return path
    _check(path)
    if path.suffix.lower() == ".json":
        from gaitlab.report.plain import as_json

        write_whole(path, as_json(assessment, options or ReportOptions()).encode())
        return path
    return save_report(build_report(assessment, options, context.part(0.0, 0.75)), path, context.part(0.75, 1.0))


def save_report(report: Report, path: str | Path, context: Context | None = None) -> Path:
    """Save a built ``report`` as the suffix of ``path`` says (.pdf, .xlsx or .txt), and give that path.

    ``context`` is told the progress, and can cancel. Whatever goes wrong, the file is either whole or as it was before.
    Raises WriteError or Cancelled.
    """
    path, context = Path(path), context or Context()
    _check(path)
    if path.suffix.lower() == ".json":
        raise WriteError(path, "JSON is written from the assessment, not from a built report", "Use write_report.")
    if path.suffix.lower() == ".txt":
        from gaitlab.report.plain import as_text

        write_whole(path, as_text(report).encode(errors="replace"))
        return path
    if path.suffix.lower() == ".pdf":
        from gaitlab.report.pdf import pdf_bytes as render
    else:
        from gaitlab.report.excel import workbook_bytes as render
    try:
        content = render(report, context)
    except OSError as error:  # openpyxl keeps each sheet in a temporary file
        cause = f"the folder for temporary files cannot be written to ({error.strerror or error})"
        raise WriteError(path, cause, "Free some space on this computer's disk and try again.") from error
    context.check()
    with replacing(path) as draft:
        draft.write_bytes(content)
    return path


def _check(path: Path) -> None:
    if path.suffix.lower() not in SUFFIXES:
        raise WriteError(path, "a report is a PDF, an Excel workbook, text or JSON", _ADVICE)


def default_file_name(assessment: Assessment, options: ReportOptions | None = None, suffix: str = ".pdf") -> str:
    """A name for the report of an ``assessment``, such as "Name 2025-03-04 assessment.pdf", ending in ``suffix``.

    If the ``options`` ask for an anonymous report, it has neither name nor date.
    """
    stem = "Anonymous assessment"
    if not (options and options.anonymous):
        who = safe_stem(assessment.patient.name, "Patient")[:60].strip()
        stem = f"{who} {assessment.visit.day.isoformat()} assessment"
    return f"{stem}.{suffix.removeprefix('.')}"

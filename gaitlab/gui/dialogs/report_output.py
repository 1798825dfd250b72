"""A report on its way out of the window: signed first if it is to be, then saved or printed. This runs on the pool."""

import threading
from collections.abc import Callable, Container
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple

from PySide6.QtPrintSupport import QPrinter

from gaitlab.atomic import write_whole
from gaitlab.contract import Context
from gaitlab.messages import Message
from gaitlab.model import GaitLabError
from gaitlab.project import _signing
from gaitlab.project._lab import hospital_of
from gaitlab.project.issued import copy_report
from gaitlab.project.records import ReportRecord
from gaitlab.project.store import Project
from gaitlab.report._issuing import Signing, sign
from gaitlab.report.assessment import Assessment, ReportOptions, build_report
from gaitlab.report.model import Report
from gaitlab.report.writing import default_file_name


@dataclass(frozen=True)
class Outgoing:
    """``signed`` is the project's record of this very report, if it is a signed one. ``name`` is that of its PDF."""

    project: Project
    visit_id: int
    report: Report
    name: str
    signed: ReportRecord | None = None

    def save(self, path: Path, context: Context) -> str:
        """Gives what there is to say. A signed PDF is the kept one, byte for byte."""
        if path.suffix.lower() == ".pdf":
            if self.signed is not None:
                copy_report(self.project, self.signed, path)
                return Message("issued.saved", file=str(path))
            from gaitlab.report.pdf import pdf_bytes as render
        else:
            from gaitlab.report.excel import workbook_bytes as render
        content = render(self.report, context)
        context.check()
        write_whole(path, content)
        try:
            self._keep(path.name, content)
        except GaitLabError as error:
            return Message("issued.saved_not_kept", file=str(path), problem=str(error))
        return Message("issued.saved", file=str(path))

    def print_on(self, printer: QPrinter, pages: Container[int] | None, context: Context) -> str:
        from gaitlab.report.pdf import paint_report, pdf_bytes, set_page

        set_page(self.report, printer)
        paint_report(self.report, printer, context.part(0, 0.5), pages)
        if self.project.read_only:
            return Message("issued.printed_not_kept")
        if self.signed is None:
            self._keep(self.name, pdf_bytes(self.report, context.part(0.5, 1)))
        return Message("issued.printed")

    def _keep(self, name: str, content: bytes) -> None:
        _signing.keep(self.project, self.visit_id, name, content, copy=self.report.anonymous or bool(self.signed))


Output = Callable[[Outgoing, Context], str]  # gives what there is to say


class Request(NamedTuple):
    """With ``signing``, it is to be signed as it goes out."""

    assessment: Assessment
    options: ReportOptions
    visit_id: int
    signing: Signing | None = None

    @property
    def key(self) -> tuple[str, ReportOptions]:
        """All that the user can change while the dialog is open, and that needs the report to be built again."""
        return self.assessment.visit.comment, self.options

    @property
    def unsigned_key(self) -> tuple[str, ReportOptions]:
        return self.assessment.visit.comment, replace(self.options, signed_by="")


class Signed(NamedTuple):
    unsigned_key: tuple[str, ReportOptions]
    report: Report
    record: ReportRecord


class Reports:
    """Those of one dialog. What is saved is the very report that was previewed, unless an option has changed since.

    Once one is ``signed``, it can be saved and printed again without a second signature.
    """

    def __init__(self, project: Project) -> None:
        self.signed: Signed | None = None
        self._project = project
        self._built: tuple[tuple[str, ReportOptions], Report] | None = None
        self._building = threading.Lock()

    def shown(self, request: Request, context: Context) -> Report:
        if signed := self._as_signed(request):
            return signed.report
        report = self._build(request, context)
        return request.signing.on(report) if request.signing else report

    def issue(self, request: Request, output: Output, context: Context) -> str:
        """Raises GaitLabError, whose message also says if the report was signed before something failed."""
        project, assessment, options = self._project, request.assessment, request.options
        report = self.shown(request, context.part(0, 0.4))
        outgoing = Outgoing(project, request.visit_id, report, default_file_name(assessment, options))
        if request.signing is None:
            signed = self._as_signed(request)
            return output(replace(outgoing, signed=signed.record if signed else None), context.part(0.4, 1))

        record = sign(
            project, request.signing, assessment, options, self._build(request, context), context.part(0.4, 0.8)
        )
        self.signed = Signed(request.unsigned_key, report, record)
        rest = Context(context.part(0.8, 1).on_progress)  # the report stands, so this is no longer cancelled
        lines: list[str] = [Message("issued.signed")]
        has_failed = False
        for step in (self._send, output):
            try:
                lines.append(step(replace(outgoing, signed=record), rest))
            except GaitLabError as error:
                lines.append(str(error))
                has_failed = True
        text = "\n".join(filter(None, lines))
        if has_failed:
            raise GaitLabError(text)
        return text

    def _as_signed(self, request: Request) -> Signed | None:
        signed = self.signed
        return signed if signed and request.signing is None and signed.unsigned_key == request.key else None

    def _build(self, request: Request, context: Context) -> Report:
        with self._building:
            if self._built is None or self._built[0] != request.key:
                self._built = request.key, build_report(request.assessment, request.options, context)
            return self._built[1]

    def _send(self, outgoing: Outgoing, _: Context) -> str:
        from gaitlab.report._hospital.sending import send

        hospital = hospital_of(self._project)
        if not (hospital.folder and hospital.at_signing):
            return ""
        return Message("hospital.sent", file=str(send(self._project, outgoing.visit_id)))

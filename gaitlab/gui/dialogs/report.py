"""The report: a preview, then a PDF, a workbook or a print. With a signer's name, the first of those signs it."""

from collections.abc import Collection
from contextlib import suppress
from dataclasses import replace

import shiboken6
from PySide6.QtCore import Qt
from PySide6.QtGui import QImage, QPixmap
from PySide6.QtPrintSupport import QPrintDialog, QPrinter
from PySide6.QtWidgets import QDialog, QLabel, QWidget

from gaitlab.contract import Context
from gaitlab.engine.catalog import installed
from gaitlab.gui import pickers
from gaitlab.gui.dialogs.report_options import ReportOptionsForm
from gaitlab.gui.dialogs.report_output import Output, Reports, Request
from gaitlab.gui.jobs_bar import JobsBar
from gaitlab.gui.kept_report import KeptReport
from gaitlab.gui.node import Node
from gaitlab.gui.session import Session
from gaitlab.gui.unsaved import Edit
from gaitlab.gui.widgets import Page, button, column, dialog_buttons, label, notice, present, row, styled
from gaitlab.messages import Message
from gaitlab.model import GaitLabError
from gaitlab.project._finals import still_holds
from gaitlab.project._signing import present_basis, standing
from gaitlab.report._issuing import Signing
from gaitlab.report.assessment import Assessment
from gaitlab.report.of_project import assessment_of
from gaitlab.report.writing import default_file_name

_PAGE_PX = 760
_BESIDE_PAGE_PX = 44  # the margins and the scroll bar
_KINDS = {".pdf": "PDF (*.pdf)", ".xlsx": "Excel workbook (*.xlsx)"}


class ReportDialog(QDialog):
    def __init__(self, session: Session, visit_id: int, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Report")
        self._session = session
        self._visit_id = visit_id
        self._assessment: Assessment | None = None
        self._previewed: object = None
        self._reports = Reports(session.project)
        self._signing = Signing.of(session.project, visit_id)
        self._is_final = False  # and the user has not asked to amend it
        record = session.project.visit(visit_id)
        self._node = Node(record.patient_id, visit_id)
        self._seen = record.visit
        self.form = ReportOptionsForm(session.project, record.visit)
        session.sharing.claim()
        session.sharing.claim_on_typing(self)
        session.sharing.changed_elsewhere.connect(self._follow_others)
        self.preview = Page()
        self.message = notice()
        self.pages: list[QImage] = []
        self._amend = button("Amend…", lambda: session.before_changing([visit_id], self._begin_amending))
        self._others = label(Message("issued.new_is_draft"), wrap=False)
        self._kept = KeptReport(session, self._amend, self._others)
        self._outputs = [
            styled(button("Save as PDF…", lambda: self._save(".pdf")), "main"),
            button("Save as Excel…", lambda: self._save(".xlsx")),
            button("Print…", self._choose_printer),
        ]
        options = Page()
        options.show_items(self.form)
        options.setFixedWidth(300)
        options.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.preview.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.preview.setAccessibleName("Preview")
        self.preview.show_items(label("Preparing the report…"), None)
        bottom = row(JobsBar(session.jobs, idle=""), *self._outputs, dialog_buttons(self))
        bottom.setStretch(0, 1)
        column(self._kept, row(options, self.preview), self.message, bottom, parent=self).setStretch(1, 1)
        self._say("")
        self._enable(False)
        self._follow_state()
        self.resize(1140, max(560, parent.height() - 50))
        self.form.edited.connect(self._show_preview)
        self.form.anonymous.toggled.connect(self._enable_form)

        def work(context: Context) -> Assessment:
            return assessment_of(session.workbench, visit_id, context)

        session.jobs.submit("Preparing the report", work, self._begin, self._say, owner=self, key=(self, "preview"))

    def done(self, result: int) -> None:
        self._keep_comment()
        self.form.remember()
        self._assessment = None
        self._session.jobs.cancel((self, "preview"))
        super().done(result)

    def _begin(self, assessment: Assessment) -> None:
        self._assessment = assessment
        self.form.add_sections(assessment.results, installed().plugins)
        self._enable(True)
        self._show_preview()

    def _follow_state(self) -> None:
        now = standing(self._session.project, self._visit_id)
        self._is_final = now.state.is_final
        self._kept.show_report(now.report)
        self.form.signing.clear()
        self.form.signing.set_amending(now.report is not None)
        self._enable_form()

    def _begin_amending(self) -> None:
        self._is_final = False
        self._reports.signed = None
        self._enable_form()
        self.form.signing.reason.setFocus()
        self._say("")
        self._show_preview()

    def _enable_form(self) -> None:
        can_change = not self._session.read_only and not self._is_final
        self.form.comment.setEnabled(can_change)
        self.form.signing.setVisible(can_change and not self.form.anonymous.isChecked())
        self._others.setVisible(self._is_final and self._reports.signed is None)
        self._amend.setVisible(self._is_final and not self._session.read_only)

    def _request(self) -> Request | None:
        """A name that cannot sign leaves it a draft."""
        if self._assessment is None:
            return None
        self._keep_comment()
        visit = replace(self._assessment.visit, comment=self.form.comment.text())
        request = Request(replace(self._assessment, visit=visit), self.form.value(), self._visit_id)
        with suppress(GaitLabError):
            if not self.form.signing.isHidden() and (member := self.form.signing.signer()):
                signing = replace(self._signing, reason=self.form.signing.reason.text().strip())
                return request._replace(options=replace(request.options, signed_by=member.name), signing=signing)
        return request

    def _keep_comment(self) -> None:
        seen, project = self._seen, self._session.project
        comment = self.form.comment.text()
        if seen.comment.strip() == comment:
            return
        self._seen = replace(seen, comment=comment)
        before = self._basis()
        if self._session.sharing.unsaved.save(Edit(self._node, seen, {"comment": comment})):
            if still_holds(self._signing.basis, before):  # so the comment is all that has changed
                self._signing = replace(self._signing, basis=present_basis(project, self._visit_id))
            self._session.change(lambda: None)

    def _basis(self) -> str:
        with suppress(GaitLabError):  # the comment is kept all the same, until it can be saved
            return present_basis(self._session.project, self._visit_id)
        return ""

    def _follow_others(self, patient_ids: Collection[int | None]) -> None:
        if self._node.patient_id in patient_ids:
            self._session.jobs.cancel((self, "preview"))
            self._assessment = None
            self._enable(False)
            self._say(Message("project.report_outdated"))

    def _show_preview(self) -> None:
        request = self._request()
        if request is None or self._previewed == (shown := (request.key, request.signing, self._is_final)):
            return
        self._previewed = shown
        width_px = round(_PAGE_PX * self.devicePixelRatioF())

        def work(context: Context) -> list[QImage]:
            from gaitlab.report.pdf import page_images

            return page_images(self._reports.shown(request, context.part(0, 0.8)), width_px, context.part(0.8, 1))

        def failed(error: GaitLabError) -> None:
            self.pages = []
            self.preview.show_items(notice(str(error)), None)

        self._session.jobs.submit(
            "Drawing the preview", work, self._show_pages, failed, owner=self, key=(self, "preview")
        )

    def _show_pages(self, pages: list[QImage]) -> None:
        self.pages = pages
        sheets = []
        shown_px = min(_PAGE_PX, self.preview.width() - _BESIDE_PAGE_PX)
        for page in pages:
            page.setDevicePixelRatio(page.width() / shown_px)
            sheet = QLabel(pixmap=QPixmap.fromImage(page))
            sheet.setFrameShape(QLabel.Shape.Box)
            sheets.append(row(None, sheet, None))
        self.preview.show_items(*sheets, None)

    def _checked_request(self) -> Request | None:
        """None, with the reason on show, if the user means to sign and cannot."""
        request = self._request()
        signing = self.form.signing
        try:
            if request is not None and not signing.isHidden() and signing.signer() and request.signing:
                request.signing.signer(self._session.project, request.options.signed_by)
                if self._node in self._session.sharing.unsaved.edits:
                    raise GaitLabError(Message("issued.unsaved_first"))
        except GaitLabError as error:
            self._say(error)
            return None
        return request

    def _save(self, suffix: str) -> None:
        if (request := self._checked_request()) is None:
            return
        name = default_file_name(request.assessment, request.options, suffix)
        if path := pickers.save_file(self, "Save the report", "reports", name, _KINDS[suffix]):
            self._issue("Saving the report", request, lambda report, context: report.save(path, context))

    def _choose_printer(self) -> None:
        if self._checked_request() is not None:
            printer = QPrinter(QPrinter.PrinterMode.HighResolution)
            present(QPrintDialog(printer, self), lambda: self.print_on(printer))

    def print_on(self, printer: QPrinter) -> None:
        if (request := self._checked_request()) is not None:
            pages = range(printer.fromPage(), printer.toPage() + 1) if printer.fromPage() else None
            self._issue(
                "Printing the report", request, lambda report, context: report.print_on(printer, pages, context)
            )

    def _issue(self, title: str, request: Request, output: Output) -> None:
        """The job goes on if the dialog is closed, and the window then shows any error."""
        session, reports = self._session, self._reports

        def say(outcome: str | GaitLabError) -> None:
            if shiboken6.isValid(self) and self.isVisible():
                self._say(outcome)
            elif isinstance(outcome, GaitLabError):
                session.jobs.failed.emit(str(outcome))

        def ended() -> None:
            session.records_changed.emit()
            if not shiboken6.isValid(self):
                return
            self._enable(True)
            self.form.setEnabled(True)
            if request.signing and reports.signed:
                self._signing = Signing(self._visit_id, request.signing.basis, reports.signed.record)
                self._previewed = self._previewed and (request.unsigned_key, None, True)
                self._follow_state()

        self._say("")
        self._enable(False)
        self.form.remember()
        self.form.setEnabled(request.signing is None)
        session.jobs.submit(
            title, lambda context: reports.issue(request, output, context), say, say, ended=ended, owner=session
        )

    def _enable(self, enabled: bool) -> None:
        for output in self._outputs:
            output.setEnabled(enabled)

    def _say(self, text: str | GaitLabError) -> None:
        self.message.setText(str(text))
        self.message.setVisible(bool(str(text)))

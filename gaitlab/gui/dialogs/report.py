"""The report: a preview, then a PDF, a workbook or a print. The project keeps whatever goes out."""

import tempfile
import threading
from collections.abc import Callable, Collection
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import NamedTuple

import shiboken6
from PySide6.QtCore import Qt
from PySide6.QtGui import QImage, QPixmap
from PySide6.QtPrintSupport import QPrintDialog, QPrinter
from PySide6.QtWidgets import QDialog, QLabel, QWidget

from gaitlab.contract import Context
from gaitlab.engine.catalog import installed
from gaitlab.gui import pickers
from gaitlab.gui.dialogs.report_options import ReportOptionsForm
from gaitlab.gui.jobs_bar import JobsBar
from gaitlab.gui.node import Node
from gaitlab.gui.session import Session
from gaitlab.gui.unsaved import Edit
from gaitlab.gui.widgets import Page, button, column, dialog_buttons, label, notice, present, row
from gaitlab.messages import Message
from gaitlab.model import GaitLabError
from gaitlab.project.issued import keep_report
from gaitlab.report.assessment import Assessment, ReportOptions, build_report
from gaitlab.report.model import Report
from gaitlab.report.of_project import assessment_of
from gaitlab.report.writing import default_file_name, save_report

_PAGE_PX = 760
_KINDS = {".pdf": "PDF (*.pdf)", ".xlsx": "Excel workbook (*.xlsx)"}


class Request(NamedTuple):
    assessment: Assessment
    options: ReportOptions

    @property
    def key(self) -> tuple[str, ReportOptions]:
        """All that the user can change while the dialog is open."""
        return self.assessment.visit.comment, self.options


class ReportDialog(QDialog):
    def __init__(self, session: Session, visit_id: int, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Report")
        self._session = session
        self._visit_id = visit_id
        self._assessment: Assessment | None = None
        self._previewed: tuple[str, ReportOptions] | None = None
        self._built: tuple[tuple[str, ReportOptions], Report] | None = None
        self._building = threading.Lock()
        record = session.project.visit(visit_id)
        self._node = Node(record.patient_id, visit_id)
        self._seen = record.visit
        self.form = ReportOptionsForm(record.visit)
        self.form.comment.setEnabled(not session.read_only)
        session.sharing.claim()
        session.sharing.claim_on_typing(self)
        session.sharing.changed_elsewhere.connect(self._follow_others)
        self.preview = Page()
        self.message = notice()
        self.pages: list[QImage] = []
        self._outputs = [
            button("Save as PDF…", lambda: self._save(".pdf")),
            button("Save as Excel…", lambda: self._save(".xlsx")),
            button("Print…", self._choose_printer),
        ]
        options = Page()
        options.show_items(self.form, None)
        options.setFixedWidth(300)
        options.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.preview.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.preview.setAccessibleName("Preview")
        self.preview.show_items(label("Preparing the report…"), None)
        bottom = row(JobsBar(session.jobs, idle=""), *self._outputs, dialog_buttons(self))
        bottom.setStretch(0, 1)
        column(row(options, self.preview), self.message, bottom, parent=self)
        self._say("")
        self._enable(False)
        self.resize(1140, max(560, parent.height() - 50))
        self.form.edited.connect(self._show_preview)
        work = partial(assessment_of, session.workbench, visit_id)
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

    def _request(self) -> Request | None:
        if self._assessment is None:
            return None
        self._keep_comment()
        visit = replace(self._assessment.visit, comment=self.form.comment.text())
        return Request(replace(self._assessment, visit=visit), self.form.value())

    def _keep_comment(self) -> None:
        seen = self._seen
        comment = self.form.comment.text()
        if seen.comment.strip() != comment:
            self._seen = replace(seen, comment=comment)
            if self._session.sharing.unsaved.save(Edit(self._node, seen, {"comment": comment})):
                self._session.change(lambda: None)

    def _follow_others(self, patient_ids: Collection[int | None]) -> None:
        if self._node.patient_id in patient_ids:
            self._session.jobs.cancel((self, "preview"))
            self._assessment = None
            self._enable(False)
            self._say(Message("project.report_outdated"))

    def _report(self, request: Request, context: Context) -> Report:
        """On the pool. What is saved is the very report that was previewed, unless an option has changed since."""
        with self._building:
            if self._built is None or self._built[0] != request.key:
                self._built = request.key, build_report(request.assessment, request.options, context)
            return self._built[1]

    def _show_preview(self) -> None:
        request = self._request()
        if request is None or self._previewed == request.key:
            return
        self._previewed = request.key
        width_px = round(_PAGE_PX * self.devicePixelRatioF())

        def work(context: Context) -> list[QImage]:
            from gaitlab.report.pdf import page_images

            return page_images(self._report(request, context.part(0, 0.8)), width_px, context.part(0.8, 1))

        def failed(error: GaitLabError) -> None:
            self.pages = []
            self.preview.show_items(notice(str(error)), None)

        self._session.jobs.submit(
            "Drawing the preview", work, self._show_pages, failed, owner=self, key=(self, "preview")
        )

    def _show_pages(self, pages: list[QImage]) -> None:
        self.pages = pages
        sheets = []
        for page in pages:
            page.setDevicePixelRatio(page.width() / _PAGE_PX)
            sheet = QLabel(pixmap=QPixmap.fromImage(page))
            sheet.setFrameShape(QLabel.Shape.Box)
            sheets.append(row(None, sheet, None))
        self.preview.show_items(*sheets, None)

    def _save(self, suffix: str) -> None:
        request = self._request()
        if request is None:
            return
        name = default_file_name(*request, suffix)
        path = pickers.save_file(self, "Save the report", "reports", name, _KINDS[suffix])
        if path is None:
            return

        def output(report: Report, context: Context) -> str:
            save_report(report, path, context)
            try:
                keep_report(self._session.project, self._visit_id, path, request.options.signed_by)
            except GaitLabError as error:
                return f"Saved as {path}, but the project could not keep its copy. {error}"
            return f"Saved as {path}. The project keeps a copy."

        self._issue("Saving the report", request, output)

    def _choose_printer(self) -> None:
        printer = QPrinter(QPrinter.PrinterMode.HighResolution)
        present(QPrintDialog(printer, self), lambda: self.print_on(printer))

    def print_on(self, printer: QPrinter) -> None:
        request = self._request()
        if request is None:
            return
        pages = range(printer.fromPage(), printer.toPage() + 1) if printer.fromPage() else None

        def output(report: Report, context: Context) -> str:
            from gaitlab.report.pdf import paint_report, set_page

            with tempfile.TemporaryDirectory() as folder:
                copy = save_report(report, Path(folder, default_file_name(*request)), context.part(0, 0.5))
                set_page(report, printer)
                paint_report(report, printer, context.part(0.5, 1), pages)
                if self._session.project.read_only:
                    return "Sent to the printer. The project is read-only, and keeps no copy."
                keep_report(self._session.project, self._visit_id, copy, request.options.signed_by)
            return "Sent to the printer. The project keeps a copy."

        self._issue("Printing the report", request, output)

    def _issue(self, title: str, request: Request, output: Callable[[Report, Context], str]) -> None:
        """The job goes on if the dialog is closed, and the window then shows any error."""
        session = self._session

        def work(context: Context) -> str:
            return output(self._report(request, context.part(0, 0.6)), context.part(0.6, 1))

        def say(outcome: str | GaitLabError) -> None:
            if shiboken6.isValid(self) and self.isVisible():
                self._say(outcome)
            elif isinstance(outcome, GaitLabError):
                session.jobs.failed.emit(str(outcome))

        def ended() -> None:
            session.records_changed.emit()
            if shiboken6.isValid(self):
                self._enable(True)

        self._say("")
        self._enable(False)
        self.form.remember()
        session.jobs.submit(title, work, say, say, ended=ended, owner=session)

    def _enable(self, enabled: bool) -> None:
        for output in self._outputs:
            output.setEnabled(enabled)

    def _say(self, text: str | GaitLabError) -> None:
        self.message.setText(str(text))
        self.message.setVisible(bool(str(text)))

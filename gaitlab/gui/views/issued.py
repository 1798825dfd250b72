"""A report that the project keeps, on a page of its own."""

from gaitlab.gui.kept_report import KeptReport
from gaitlab.gui.session import Session
from gaitlab.gui.views.visit_view import heading
from gaitlab.gui.widgets import Page, label
from gaitlab.messages import Message
from gaitlab.project.records import ReportRecord


class IssuedView(Page):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session

    def show_report(self, report: ReportRecord) -> None:
        kept = KeptReport(self._session)
        self.show_items(heading(report.name), kept, label(Message("issued.stays")), None)
        kept.show_report(report)

"""A report that the project keeps: its state, the file exactly as it went out, and its way to the hospital."""

from collections.abc import Iterator
from datetime import datetime
from pathlib import Path

from PySide6.QtWidgets import QWidget

from gaitlab.contract import Context
from gaitlab.gui import pickers
from gaitlab.gui.session import Session
from gaitlab.gui.widgets import button, column, label, notice, row
from gaitlab.messages import Message
from gaitlab.model import GaitLabError
from gaitlab.project import _signing
from gaitlab.project._lab import Format, hospital_of
from gaitlab.project.issued import copy_report, verified_path
from gaitlab.project.records import ReportRecord

_FOR_THE_HOSPITAL = {Format.HL7: "HL7 message (*.hl7)", Format.FHIR: "FHIR bundle (*.json)"}


class KeptReport(QWidget):
    """``more`` are further buttons."""

    def __init__(self, session: Session, *more: QWidget) -> None:
        super().__init__()
        self._session = session
        self._report: ReportRecord | None = None
        self._text = label()
        self._outcome = notice()
        self._send = button("Send to the hospital", lambda: self._hand_over(None))
        self._exports = [
            button("Save as HL7…", lambda: self._export(Format.HL7)),
            button("Save as FHIR…", lambda: self._export(Format.FHIR)),
        ]
        buttons = button("Open", self._open), button("Save a copy…", self._save), self._send, *self._exports, *more
        column(self._text, row(*buttons, None), self._outcome, parent=self).setContentsMargins(0, 0, 0, 0)

    def show_report(self, report: ReportRecord | None) -> None:
        self._report = report
        self.setHidden(report is None)
        self._outcome.hide()
        if report is None:
            return
        project = self._session.project
        standing = _signing.standing(project, report.visit_id)
        self._text.setText(" ".join(_described(report, standing)))
        can_go = standing.report == report and standing.state.is_final and not self._session.read_only
        self._send.setVisible(can_go and bool(hospital_of(project).folder))
        self._send.setText("Send again" if standing.sent_at else "Send to the hospital")
        for export in self._exports:
            export.setVisible(can_go)

    def _open(self) -> None:
        session, report = self._session, self._report
        assert report is not None
        session.jobs.submit(
            "Opening the report",
            lambda _: verified_path(session.project, report),
            lambda path: pickers.show_in_system(self, path),
            owner=self,
        )

    def _save(self) -> None:
        report = self._report
        assert report is not None
        kinds = f"Report (*{Path(report.file).suffix})"
        if target := pickers.save_file(self, "Save a copy of the report", "reports", Path(report.name).name, kinds):
            self._session.jobs.submit("Saving a copy", lambda _: copy_report(self._session.project, report, target))

    def _export(self, kind: Format) -> None:
        assert self._report is not None
        name = Path(self._report.name).stem + kind.value
        if target := pickers.save_file(self, "Save for the hospital", "reports", name, _FOR_THE_HOSPITAL[kind]):
            self._hand_over((kind, target))

    def _hand_over(self, to_file: tuple[Format, Path] | None) -> None:
        """With None, to the hospital's folder."""
        project, report = self._session.project, self._report
        assert report is not None

        def work(_: Context) -> str:
            from gaitlab.report._hospital.sending import export, send

            if to_file is None:
                return Message("hospital.sent", file=str(send(project, report.visit_id)))
            export(project, report.visit_id, *to_file)
            return Message("issued.saved", file=str(to_file[1]))

        def say(outcome: str | GaitLabError) -> None:
            if self._report == report:
                self.show_report(report)
                self._outcome.setText(str(outcome))
                self._outcome.show()

        self._session.jobs.submit("Writing for the hospital", work, say, say, owner=self, key=self)


def _described(report: ReportRecord, standing: _signing.Standing) -> Iterator[str]:
    when = _when(report.issued_at)
    if report.state == _signing.COPY:
        yield Message("issued.is_copy", when=when)
    elif report.state == _signing.DRAFT:
        yield Message("issued.is_draft" if report.login else "issued.is_unsigned", when=when)
    elif not report.login:
        yield Message("issued.is_signed_earlier", signer=report.signed_by, when=when)
    else:
        code = "issued.is_amended" if report.state == _signing.AMENDED else "issued.is_signed"
        yield Message(
            code, number=_signing.number_of(report.uid), signer=report.signed_by, login=report.login, when=when
        )
    if report.reason:
        yield Message("issued.reason", reason=report.reason)
    if report.signed_by and standing.report is not None and standing.report != report:
        yield Message("issued.is_replaced", when=_when(standing.report.issued_at))
    elif report.signed_by and not standing.state.is_final:
        yield Message("issued.is_outdated")
    elif report.signed_by and standing.sent_at:
        yield Message("issued.was_sent", when=_when(standing.sent_at))


def _when(moment: str) -> Message:
    at = datetime.fromisoformat(moment)
    return Message("issued.when", day=at.date(), time=f"{at:%H:%M}")

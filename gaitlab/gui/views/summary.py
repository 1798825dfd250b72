"""The Summary tab: what page one of the report will say, then the joint angles and the conditions compared."""

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from PySide6.QtCore import QPoint, Qt, QTimer, Signal
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QLabel, QPushButton, QWidget

from gaitlab.contract import Context
from gaitlab.gui.empty_state import EmptyState
from gaitlab.gui.session import Session
from gaitlab.gui.style import Type
from gaitlab.gui.views.findings import FindingsList, is_of_walks
from gaitlab.gui.views.latencies import latency_tables
from gaitlab.gui.views.measure_table import BRIEF, MeasureTable, footnotes
from gaitlab.gui.views.visit_view import Items, VisitView, heading, warnings_box
from gaitlab.gui.widgets import TextTable, button, label, notice, row
from gaitlab.messages import Message
from gaitlab.model import Result, Task, Visit
from gaitlab.present.titles import result_title
from gaitlab.project.snapshot import Snapshot
from gaitlab.toolkit import joints, scores
from gaitlab.visit.conditions import plainest_first
from gaitlab.visit.findings import Finding, Kind
from gaitlab.visit.rows import MeasureRow

if TYPE_CHECKING:  # the report brings matplotlib, which would slow the start
    from gaitlab.gui.views.report_parts import AngleGrid
    from gaitlab.report.reading import Reading

_COPIED_MS = 2000  # for how long the button says so
_ROOM_ABOVE_PX = 90  # for the heading and the column titles above what a finding leads to


class SummaryView(VisitView):
    """``result_wanted`` gives the Slot of a result that a finding leads to."""

    result_wanted = Signal(object)
    import_wanted = Signal()
    video_wanted = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.findings: FindingsList | None = None
        self.grid: AngleGrid | None = None
        self._read: tuple[Snapshot, Reading] | None = None
        self._half_typed: dict[int, str] = {}  # each visit's own finding, which outlasts a new page
        self._worded_from: object = None
        self._comment: list[QLabel] = []  # its heading and its text
        self._tables: dict[Result, MeasureTable] = {}
        self._conditions: QWidget | None = None
        self._updating: QLabel | None = None  # stands above the findings

    def depends_on(self, snapshot: Snapshot) -> object:
        """The clinician's words and ticks are put into the page that is there, so that no plot is drawn again."""
        visit = replace(snapshot.visit.with_findings_of(Visit(snapshot.visit.day)), comment="")
        return super().depends_on(snapshot), visit, snapshot.case

    def rebuild(self) -> None:
        snapshot = self.session.snapshot
        if snapshot is None:
            self.findings = None
        if self.findings is not None and self._updating is not None:
            self._updating.setVisible(self.session.updating)
            if self.session.updating:
                return  # the old page stays until the new findings are ready
        super().rebuild()
        if snapshot is None or self.findings is None or not self.isVisible():
            return
        source = (self.findings, snapshot.visit, snapshot.patient.treatments, self.session.offered)
        if source != self._worded_from:
            self._worded_from = source
            self._show_words(snapshot, self.findings)

    def items(self, snapshot: Snapshot) -> Items:
        self.findings, self.grid, self._conditions, self._tables = None, None, None, {}
        items = self._pending(snapshot) + self.age_question(snapshot, snapshot.results)
        if not snapshot.trials:
            items.append(self._no_recordings())
        if snapshot.results and not self.session.updating:
            items += self._words(snapshot) + self._measures_and_plots(snapshot)
        statics = [trial.details.name for trial in snapshot.trials if trial.details.task is Task.STATIC]
        if statics:
            advice = "If one is a balance test, select it on the left and change its task."
            items.append(label(f"Static calibration, not analysed: {', '.join(statics)}. {advice}", Type.NOTE))
        advice = "Open Trials, and check that each is ticked and has the right task."
        return items or [EmptyState("signal", "No analysis fits these recordings", advice)]

    def _no_recordings(self) -> QWidget:
        buttons = (
            button("Import recordings…", self.import_wanted.emit, icon="import"),
            button("Attach video…", self.video_wanted.emit, icon="video"),
        )
        for one in buttons:
            one.setEnabled(not self.session.read_only)
        advice = "Drop a folder or files here. Clinical tests and the examination can be entered without any."
        return EmptyState("import", "This visit has no recordings yet", advice, *buttons)

    def _pending(self, snapshot: Snapshot) -> Items:
        """A result that is out of date is never shown here, so say that it is missing."""
        due = [status for status in snapshot.statuses if status.due]
        stopped = [f"{status.title}: {why}" for status in due if (why := self.session.held_up(status))]
        items = warnings_box(stopped if snapshot.results else [*snapshot.failures, *stopped])
        if running := dict.fromkeys(status.title for status in due if not self.session.held_up(status)):
            items.append(label(f"Still being computed: {', '.join(running)}…"))
        return items

    def _words(self, snapshot: Snapshot) -> Items:
        """The places of the findings and the comment, which ``_show_words`` fills."""
        tip = "To paste into a record system."
        copy = button("Copy as text", lambda: self._copy(snapshot.visit_id, copy), tip, "copy")
        self.findings = FindingsList(self.session, snapshot.visit_id, copy, self._half_typed.get(snapshot.visit_id, ""))
        self.findings.own.textChanged.connect(lambda text: self._half_typed.update({snapshot.visit_id: text}))
        self.findings.chosen.connect(self._lead_to)
        self._comment = [heading("Clinician's comment"), label()]
        self._comment[1].setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self._updating = notice("Updating… This page is from before the last change.")
        self._updating.hide()
        return [row(heading("Findings"), None, copy), self._updating, self.findings, *self._comment]

    def _reading_of(self, snapshot: Snapshot) -> "Reading":
        from gaitlab.gui.views.report_parts import reading_of

        if self._read is None or self._read[0] is not snapshot:
            self._read = snapshot, reading_of(self.session.project, snapshot)
        return self._read[1]

    def _show_words(self, snapshot: Snapshot, findings: FindingsList) -> None:
        from gaitlab.report._examination import treatments_since_compared

        page = self._reading_of(snapshot).page_one
        # An unticked one stays, or it could never be ticked again.
        offered = [one for one in page.ticked if one.kind is Kind.CAUTION and self._is_offered(one.message)]
        shown = [one for one in page.findings if one not in offered]
        findings.show_findings(shown, snapshot.visit.unticked_findings, page.unticked)
        findings.show_examination(page.examined, treatments_since_compared(self._reading_of(snapshot)) or "")
        findings.show_notes(page.notes, [one for one in page.advice if not self._is_offered(one)])
        comment = snapshot.visit.comment.strip()
        self._comment[1].setText(comment)
        for widget in self._comment:
            widget.setVisible(bool(comment))

    def _is_offered(self, message: Message | None) -> bool:
        """Whether it stands above the tabs already, with its remedy."""
        return message is not None and any(part in self.session.offered for part in message.parts())

    def _measures_and_plots(self, snapshot: Snapshot) -> Items:
        reading = self._reading_of(snapshot)
        page = reading.page_one
        main, tables = page.tables, [*page.tables, *page.tests]
        items: Items = []
        for result, rows in tables:
            items += self._measures(reading, result, rows)
        notes = footnotes([one for _, rows in tables for one in rows], BRIEF, bars=True)
        without_room = dict.fromkeys(result.provenance.title for result in page.left_over)
        if without_room:
            notes.append(f"More is under Results: {'; '.join(without_room)}.")
        if notes:
            items.append(label("\n".join(notes), Type.NOTE))
        items += latency_tables(reading)
        due = [status for status in snapshot.statuses if status.due and not self.session.held_up(status)]
        # Drawing would slow the quick analyses down, and each of their results would draw the plots again.
        with_plots = not any(status.plugin is not None and status.plugin.quick for status in due)
        if main and with_plots:
            items += self._joint_angles(snapshot, reading) or self.plots(snapshot, main[0][0])
        return items + self._conditions_compared(reading, with_plots)

    def _measures(self, reading: "Reading", result: Result, rows: Sequence[MeasureRow]) -> Items:
        self._tables[result] = MeasureTable(rows, BRIEF, bars=True)
        return [heading(result_title(result)), label(reading.basis(result), Type.NOTE), self._tables[result]]

    def _joint_angles(self, snapshot: Snapshot, reading: "Reading") -> Items:
        """The report's page two: the grid of the plainest walk, and its gait-score profile."""
        from gaitlab.gui.views.report_parts import AngleGrid
        from gaitlab.report.curves import angles

        plainest = {one.provenance.analysis: one for one in reversed(plainest_first(reading.results, Task.WALK))}
        kinematics = plainest.get(joints.ANALYSIS)
        if kinematics is None or not angles(kinematics):
            return []
        self.grid = AngleGrid(self.session.jobs, reading, kinematics)
        items: Items = [heading("Joint angles"), self.grid, label(reading.bands_note(self.grid.angles), Type.NOTE)]
        if scores.ANALYSIS in plainest:
            items += [heading("Gait-score profile"), *self.plots(snapshot, plainest[scores.ANALYSIS])]
        return items

    def _conditions_compared(self, reading: "Reading", with_plots: bool) -> Items:
        from gaitlab.gui.views.report_parts import block_items
        from gaitlab.report.compared import conditions_section

        items: Items = []
        for section in conditions_section(reading, reading.page_one.compared):
            items += [heading(section.title), *block_items(section.blocks, self.session.jobs, with_plots)]
        self._conditions = next((item for item in items if isinstance(item, TextTable)), None)
        return items

    def _lead_to(self, finding: Finding) -> None:
        """Its curve, else its row. What this tab does not hold is on the analysis's page under Results."""
        if finding.result is None:
            return
        for table in self._tables.values():
            table.clearSelection()
        if self.grid is not None and self.grid.frame_curve(finding.curve):
            self._scroll_to(self.grid, self.grid.framed.top())
            return
        if finding.kind is Kind.CONDITION and is_of_walks(finding) and self._conditions is not None:
            self._scroll_to(self._conditions)
            return
        for result, table in self._tables.items():
            if result.provenance == finding.result.provenance and table.select_measure(finding.key):
                self._scroll_to(table)
                return
        snapshot = self.session.snapshot
        for status in snapshot.statuses if snapshot else ():
            if status.result is finding.result:
                self.result_wanted.emit(status.slot)

    def _scroll_to(self, widget: QWidget, down_px: float = 0.0) -> None:
        top_px = widget.mapToParent(QPoint(0, round(down_px))).y()
        self.verticalScrollBar().setValue(top_px - _ROOM_ABOVE_PX)

    def _copy(self, visit_id: int, copy: QPushButton) -> None:
        def work(context: Context) -> str:
            from gaitlab.project._signing import standing
            from gaitlab.report._marks import without_draft_mark
            from gaitlab.report.build import build
            from gaitlab.report.inputs import ReportOptions
            from gaitlab.report.of_project import assessment_of
            from gaitlab.report.plain import as_text

            assessment = assessment_of(self.session.workbench, visit_id, context.part(0.0, 0.5))
            report = build(assessment, ReportOptions(), context.part(0.5, 1.0))
            is_final = standing(self.session.project, visit_id).state.is_final
            return as_text(without_draft_mark(report) if is_final else report)

        def done(text: str) -> None:
            QGuiApplication.clipboard().setText(text)
            copy.setText("Copied")
            QTimer.singleShot(_COPIED_MS, copy, lambda: copy.setText("Copy as text"))

        self.session.jobs.submit("Copying the summary", work, done, owner=copy)

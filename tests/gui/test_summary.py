"""The Summary tab says what page one says, and the clinician chooses its findings."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication

from gaitlab.contract import Context
from gaitlab.demo import _normal_curves
from gaitlab.events.edits import exclude_stride
from gaitlab.gui.views.measure_table import MeasureTable
from gaitlab.report.of_project import assessment_of
from gaitlab.report.writing import write_report
from gaitlab.synthetic.hemiparesis import Hemiparesis


@pytest.fixture
def summary(user, tmp_path):
    """Of one pass with a stiff left knee."""
    user.new_project()
    user.bring_in(Hemiparesis(_normal_curves(), 1.0, 68.0, 1.66).write(tmp_path / "pass.c3d", seed=1), name="A")
    user.tab("Summary")
    user.field("Date of birth").setText("1958-03-27")
    user.click("Show the bands")
    return user.workspace.tabs.summary


def line_with(summary, words):
    return next(line for line in summary.findings.lines if words in line.finding.text)


def copied(user):
    user.click("Copy as text")
    return QGuiApplication.clipboard().text()


def undo(user):
    user.bot.keyClick(user.window.focusWidget() or user.window, Qt.Key.Key_Z, Qt.KeyboardModifier.ControlModifier)
    user.wait()


def test_a_click_on_a_finding_shows_its_curve_or_row(user, summary):
    user.plots()
    user.click(line_with(summary, "Stiff knee").sentence)
    panel = summary.grid.framed.toRect()
    assert panel.width() > 100 and summary.grid.visibleRegion().boundingRect().contains(panel)
    user.click(line_with(summary, "Walks slowly").sentence)
    table = user.seen(MeasureTable)[0]
    assert table.measures[table.currentRow()].key == "speed" and not table.visibleRegion().isEmpty()
    assert "In the band" in table.columns and summary.grid.framed.isEmpty()


def test_ticks_and_own_findings_are_stored_undone_and_reported(user, summary, tmp_path):
    visit_id = user.workspace.session.visit_id
    grid = summary.grid
    user.click(line_with(summary, "Walks slowly").tick)
    user.type("Your own finding", "Holds the <b>left</b> arm flexed.")
    user.click("Add")
    user.type("Clinician's comment", "Tired today.")  # the form was opened before the two changes
    assert "Tired today." in user.text() and "Holds the <b>left</b> arm flexed." in user.text()
    assert summary.grid is grid

    text = copied(user)
    assert "Walks slowly" not in text and "- Holds the <b>left</b> arm flexed." in text and "Walking speed" in text
    write_report(assessment_of(user.workspace.session.workbench, visit_id, Context()), tmp_path / "out.txt")
    assert (tmp_path / "out.txt").read_text(encoding="utf-8-sig") == text
    trail = str(user.project.audit_trail())
    assert "unticked a finding: Walks slowly" in trail and "added a finding: Holds" in trail

    user.click("Remove")
    assert "Holds the" not in user.text()
    undo(user)
    assert "Holds the" in user.text()
    undo(user)
    undo(user)
    visit = user.project.visit(visit_id).visit
    assert (visit.own_findings, visit.unticked_findings, visit.comment) == ((), (), "Tired today.")
    assert line_with(summary, "Walks slowly").tick.isChecked()


def test_no_findings_rest_on_single_passes_while_they_are_being_pooled(user, tmp_path):
    walker = Hemiparesis(_normal_curves(), 1.0, 68.0, 1.66)
    user.new_project()
    user.bring_in(*(walker.write(tmp_path / f"pass{seed}.c3d", seed=seed) for seed in (1, 2)), name="A")
    user.tab("Summary")
    session, summary = user.workspace.session, user.workspace.tabs.summary
    summary.findings.own.setText("Half a sent")
    shown, old = [], summary.findings
    session.updated.connect(lambda: shown.append((session.updating, summary.findings is old)))

    first = session.snapshot.trials[0]
    stride = session.workbench.trial(first.id).used_strides()[0]
    session.change_setup(first.id, "stride left out", edits=exclude_stride(first.setup.edits, stride))
    user.wait()

    assert shown[0] == (True, True) and (True, False) not in shown and user.seen(MeasureTable)
    assert summary.findings.own.text() == "Half a sent"

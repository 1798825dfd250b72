"""A newer analysis meets stored results."""

from dataclasses import replace
from datetime import date

import pytest
from openpyxl import load_workbook

from gaitlab.contract import Context
from gaitlab.engine import catalog
from gaitlab.events.edits import exclude_span
from gaitlab.model import Edits, GaitLabError, Task, Visit
from gaitlab.project import refiling, removal
from gaitlab.project.issued import keep_report
from gaitlab.project.revisions import REVISED, revision_notice
from gaitlab.project.workbench import Workbench
from gaitlab.report.inputs import ReportOptions
from gaitlab.report.of_project import assessment_of
from gaitlab.report.writing import write_report
from tests.project.test_damage import alter, lose


@pytest.fixture
def upgrade(monkeypatch):
    """Only the gait analysis is installed. upgrade(0.1) gives it a new version, whose strides are 0.1 s longer."""
    entry = next(entry for entry in catalog.installed().entries if entry.name == "gait")
    monkeypatch.setattr(catalog, "_installed", catalog.Catalog((entry,)))

    def install(longer_s):
        def run(*arguments):
            result = entry.plugin.run(*arguments)
            measures = [replace(m, value=m.value + longer_s) if m.key == "stride_time" else m for m in result.measures]
            return replace(result, measures=tuple(measures))

        newer = replace(entry, plugin=replace(entry.plugin, version="99", run=run))
        monkeypatch.setattr(catalog, "_installed", catalog.Catalog((newer,)))

    return install


@pytest.fixture
def two_visits(upgrade, project, bench, add_walks):
    """Visit 1 has the trials 1 and 2, and visit 2 the trial 3."""
    add_walks("A", 1, 2), add_walks("A again", 3)
    refiling.merge_patients(project, 2, 1)
    project.update_visit(2, Visit(date(2025, 6, 1)))
    return assessment_of(bench, 2, Context())


def revisions(project):
    return [entry.detail for entry in project.audit_trail() if entry.action == REVISED]


def printed(project, tmp_path, **options):
    write_report(assessment_of(Workbench(project), 2, Context()), tmp_path / "report.xlsx", ReportOptions(**options))
    rows = load_workbook(tmp_path / "report.xlsx").worksheets[0].values
    return " ".join(str(cell) for row in rows for cell in row)


def test_a_changed_number_is_in_the_audit_trail_and_the_next_report(project, two_visits, upgrade, tmp_path):
    old = two_visits.results[0].measure("stride_time")
    assert "newer version" not in printed(project, tmp_path)
    upgrade(0.1)
    assert "changed stored results of the 2 visits from 2025-03-04 to 2025-06-01" in printed(project, tmp_path)
    assert len(revisions(project)) == 4
    assert f"Stride time (s) {old.text} to {old.format(old.value + 0.1)}" in revisions(project)[0]

    later = project.add_visit(1, Visit(date(2025, 9, 1)))
    assert revision_notice(project, later)
    keep_report(project, 2, tmp_path / "report.xlsx", "Assessor")
    assert revision_notice(project, 2) and not revision_notice(project, later)


def test_nothing_is_said_of_a_new_version_with_the_same_numbers_nor_of_an_edit(project, bench, two_visits, upgrade):
    project.update_setup(3, replace(project.trial(3).setup, edits=exclude_span(Edits(), 2, 6)), "test")
    upgrade(0.0)
    assessment_of(bench, 2, Context())
    assert not revisions(project) and not revision_notice(project, 2)


@pytest.mark.parametrize("how", ["does not apply it", "fails"])
def test_a_result_that_a_new_version_drops_leaves_its_numbers_in_the_trail(project, two_visits, monkeypatch, how):
    def fail(*_):
        raise GaitLabError("this version fails")

    (entry,) = catalog.installed().entries
    changes = {"run": fail} if how == "fails" else {"tasks": (Task.STANDING,)}
    newer = replace(entry, plugin=replace(entry.plugin, version="99", **changes))
    monkeypatch.setattr(catalog, "_installed", catalog.Catalog((newer,)))
    for _ in range(2):
        Workbench(project).up_to_date(2, Context())
    (line,) = [one.detail for one in project.audit_trail() if one.action == "Dropped by a newer analysis"]
    assert how in line and f"Stride time (s) {two_visits.results[0].measure('stride_time').text}" in line
    assert revision_notice(project, 2)


def test_a_result_that_an_edit_drops_needs_no_line_of_its_own(project, bench, two_visits):
    project.update_setup(3, replace(project.trial(3).setup, task=Task.STANDING), "task")
    assert not bench.up_to_date(2, Context()) and project.audit_trail()[0].action == "Trial edited"


@pytest.mark.parametrize(("harm", "upgraded"), [(lose, False), (lose, True), (alter, True)])
def test_an_earlier_visit_whose_recording_is_lost_still_shows(project, two_visits, upgrade, tmp_path, harm, upgraded):
    stored = [result.value("stride_time") for result in two_visits.earlier[0].results]
    harm(project.files.path(project.trial(1).file))
    if upgraded:
        upgrade(0.0)
    (earlier,) = assessment_of(Workbench(project), 2, Context()).earlier
    assert [result.value("stride_time") for result in earlier.results] == stored
    assert [result.provenance.recording_lost for result in earlier.results] == [True, True, False]
    assert "recording of the visit compared with is lost" in printed(project, tmp_path, anonymous=not upgraded)


def test_a_lost_pool_with_a_deleted_trial_does_not_come_back(project, two_visits):
    lose(project.files.path(project.trial(1).file))
    removal.delete(project, "trial", 2)
    (earlier,) = assessment_of(Workbench(project), 2, Context()).earlier
    assert [len(result.provenance.sources) for result in earlier.results] == [1]

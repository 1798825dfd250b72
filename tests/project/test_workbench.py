from dataclasses import replace
from datetime import date

import pytest

from gaitlab.contract import Context
from gaitlab.engine.catalog import Catalog, installed
from gaitlab.events.edits import exclude_span
from gaitlab.model import Conditions, Edits, Visit
from gaitlab.project import removal, workbench
from gaitlab.project.records import Slot
from gaitlab.project.snapshot import snapshot
from gaitlab.project.store import Project
from gaitlab.report.of_project import assessment_of


def gait(statuses):
    """By trial; the pooled one is under None."""
    return {status.slot.trial_id: status for status in statuses if status.slot.analysis == "gait"}


def states(bench, visit_id):
    return {trial: status.state.value for trial, status in gait(bench.statuses(visit_id)).items()}


def test_an_edit_makes_stale_just_what_rests_on_it(project, bench, add_walks):
    before = gait(bench.up_to_date(visit_id := add_walks("A", 1, 2), Context()))
    project.update_setup(1, replace(project.trial(1).setup, edits=exclude_span(Edits(), 2, 6)), "test")
    assert states(bench, visit_id) == {1: "out of date", None: "out of date", 2: "current"}
    assert before[1].result not in snapshot(bench, visit_id).results
    after = gait(bench.up_to_date(visit_id, Context()))
    counts = {trial: status.result.value("stride_count") for trial, status in after.items()}
    assert counts[None] == counts[1] + counts[2] and counts[1] < before[1].result.value("stride_count")


def test_a_deleted_trial_or_one_under_other_conditions_leaves_the_pool(project, bench, add_walks):
    bench.up_to_date(visit_id := add_walks("A", 1, 2, 3), Context())
    removal.delete(project, "trial", 3)
    assert states(bench, visit_id) == {1: "current", 2: "current", None: "out of date"}
    project.update_setup(2, replace(project.trial(2).setup, conditions=Conditions(aid="cane")), "test")
    assert set(gait(bench.up_to_date(visit_id, Context()))) == {1, 2}


def test_mass_belongs_to_its_visit(project, bench, add_walks):
    bench.up_to_date(visit_id := add_walks("A", 1), Context())
    project.add_visit(1, Visit(date(2025, 6, 1), mass_kg=90))
    project.update_visit(visit_id, replace(project.visit(visit_id).visit, comment="changes no number"))
    assert states(bench, visit_id) == {1: "current"}
    project.update_visit(visit_id, replace(project.visit(visit_id).visit, mass_kg=60))
    assert states(bench, visit_id) == {1: "out of date"}


def test_a_report_never_compares_with_a_stale_earlier_result(project, bench, add_walks):
    bench.up_to_date(visit_id := add_walks("A", 1), Context())
    later = project.add_visit(1, Visit(date(2025, 6, 1)))
    project.update_setup(1, replace(project.trial(1).setup, edits=Edits(swap_sides=True)), "test")
    assert snapshot(bench, later).earlier[0].results == () and snapshot(bench, later).due
    (earlier,) = assessment_of(bench, later, Context()).earlier
    assert earlier.results[0].provenance.sources[0].edits and not snapshot(bench, visit_id).earlier


def test_a_per_trial_setting_stays_with_its_trial_and_holds_in_the_pool(bench, add_walks):
    visit_id = add_walks("A", 1, 2)
    bench.configure(Slot(visit_id, "gait", 1), installed().get("gait"), {"distance_m": 15, "walk_time_s": 12})
    speeds = {trial: one.result.value("speed") for trial, one in gait(bench.up_to_date(visit_id, Context())).items()}
    assert speeds == {1: pytest.approx(1.25), 2: None, None: pytest.approx(1.25)}


def test_results_of_a_plugin_that_is_gone_still_show_until_their_trial_changes(project, bench, add_walks, monkeypatch):
    bench.up_to_date(visit_id := add_walks("A", 1), Context())
    monkeypatch.setattr(workbench, "installed", lambda: Catalog(()))
    status = gait(bench.up_to_date(visit_id, Context()))[1]
    assert (status.plugin, status.title, status.state) == (None, "Gait", "current")
    project.update_setup(1, replace(project.trial(1).setup, edits=Edits(swap_sides=True)), "test")
    assert states(bench, visit_id) == {1: "out of date"}
    assert "Gait is out of date" in assessment_of(bench, visit_id, Context()).failures[0]


def test_a_read_only_project_is_reported_with_fresh_results_and_stays_as_it_is(project, bench, add_walks):
    before = gait(bench.up_to_date(visit_id := add_walks("A", 1), Context()))[1].result
    project.update_setup(1, replace(project.trial(1).setup, edits=exclude_span(Edits(), 2, 6)), "test")
    stored = (project.folder / "project.sqlite").read_bytes()
    with Project(project.folder, look_only=True) as looking:
        assessment = assessment_of(workbench.Workbench(looking), visit_id, Context())
    assert (project.folder / "project.sqlite").read_bytes() == stored
    assert assessment.results[0].value("stride_count") < before.value("stride_count")
    written = assessment_of(bench, visit_id, Context())
    assert [one.measures for one in assessment.results] == [one.measures for one in written.results]
    assert not assessment.failures

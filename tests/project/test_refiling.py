"""Moving trials and visits, and merging two records of one person."""

from dataclasses import replace
from datetime import date

import pytest

from gaitlab.contract import Context
from gaitlab.model import Edits, GaitLabError, Patient, Visit
from gaitlab.project import refiling, removal
from gaitlab.project.integrity import check_project
from gaitlab.project.issued import keep_report, reports, verified_path
from gaitlab.project.workbench import State


def issue_report(project, visit_id, tmp_path):
    (tmp_path / "issued.pdf").write_text("as issued")
    keep_report(project, visit_id, tmp_path / "issued.pdf", "Assessor")
    return reports(project, visit_id)[0]


def pooled_names(bench, visit_id):
    pooled = next(s for s in bench.up_to_date(visit_id, Context()) if s.slot.pool and s.slot.analysis == "gait")
    return [source.name for source in pooled.result.provenance.sources]


def test_a_moved_trial_keeps_its_edits_and_counts_only_for_the_new_patient(project, bench, add_walks, tmp_path):
    wrong, right = add_walks("A", 1, 2, 3), add_walks("B", 4)
    project.update_visit(right, replace(project.visit(right).visit, mass_kg=55.0))
    project.update_setup(3, replace(project.trial(3).setup, edits=Edits(swap_sides=True)), "swap")
    assert pooled_names(bench, wrong) == ["A 1", "A 2", "A 3"]
    report = issue_report(project, wrong, tmp_path)

    assert refiling.move_trial_to_patient(project, 3, 2) == right
    assert {status.state for status in bench.statuses(right) if status.slot.trial_id == 3} == {State.STALE}
    assert pooled_names(bench, wrong) == ["A 1", "A 2"] and pooled_names(bench, right) == ["A 3", "B 4"]
    assert project.trial(3).setup.edits.swap_sides and project.trial(3).setup.person.mass_kg == 55
    assert reports(project, wrong) == [report] and verified_path(project, report).read_text() == "as issued"
    for patient_id in (1, 2):
        (line,) = [entry for entry in project.audit_trail(patient_id) if entry.action == "Trial moved"]
        assert line.detail == "A 3: from A, visit of 2025-03-04 to B, visit of 2025-03-04"


def test_a_moved_trial_takes_the_settings_of_its_new_visit(project, add_walks):
    add_walks("A", 1)
    right = add_walks("B", 2)
    project.results.configure(right, "gait", {"some_setting": 3})
    refiling.move_trial(project, 1, right)
    moved = next(r for r in project.results.of_visit(right) if r.slot.trial_id == 1 and r.slot.analysis == "gait")
    assert moved.settings == {"some_setting": 3}


def test_a_visit_made_for_a_moved_trial_has_nothing_of_the_other_person(project, add_walks):
    visit_id = add_walks("A", 1)
    project.update_visit(visit_id, Visit(date(2025, 3, 4), "Assessor", 90.0, 1.9, "about A"))
    new_id = refiling.move_trial_to_patient(project, 1, project.add_patient(Patient("B")))
    assert project.visit(new_id).visit == Visit(date(2025, 3, 4), "Assessor")


def test_moves_that_cannot_be_right_are_refused_and_change_nothing(project, add_walks):
    add_walks("A", 1)
    has_a_copy = add_walks("B", 1)
    unborn = project.add_patient(Patient("C", born=date(2025, 6, 1)))
    before = project.audit_trail()
    for attempt, message in [
        (lambda: refiling.move_trial(project, 1, has_a_copy), "same recording already"),
        (lambda: refiling.move_trial(project, 1, 1), "in that visit already"),
        (lambda: refiling.move_trial_to_patient(project, 1, unborn), "was born on"),
        (lambda: refiling.move_visit(project, 1, unborn), "was born on"),
        (lambda: refiling.merge_patients(project, 1, unborn), "was born on"),
        (lambda: refiling.merge_patients(project, 1, 1), "two different records"),
    ]:
        with pytest.raises(GaitLabError, match=message):
            attempt()
    assert project.audit_trail() == before and not project.visits(unborn)


def test_a_moved_visit_leaves_its_report_with_the_patient_whom_it_names(project, add_walks, tmp_path):
    visit_id = add_walks("A", 1)
    report = issue_report(project, visit_id, tmp_path)
    refiling.move_visit(project, visit_id, project.add_patient(Patient("B")))
    assert [record.id for record in project.visits(2)] == [visit_id] and project.trials(visit_id)
    (left,) = project.visits(1)
    assert reports(project, left.id) == [replace(report, visit_id=left.id)] and not reports(project, visit_id)
    assert not check_project(project)


def test_merging_keeps_everything_of_both_records(project, add_walks, tmp_path):
    first, second = add_walks("Ann Example", 1), add_walks("A. Example", 2, 3)
    project.update_patient(1, Patient("Ann Example", "R-1", notes="first note"))
    project.update_patient(2, Patient("A. Example", "R-2", date(1950, 1, 2), "female", notes="second note"))
    report = issue_report(project, second, tmp_path)
    removal.delete(project, "trial", 3)
    assert refiling.disagreements(project.patient(1), project.patient(2)) == ["record number (R-1 and R-2)"]
    lines = len(project.audit_trail())

    refiling.merge_patients(project, 2, 1)
    (record,) = project.patients()
    assert record.patient == Patient("Ann Example", "R-1", date(1950, 1, 2), "female", notes="first note\nsecond note")
    assert [visit.id for visit in project.visits(1)] == [first, second] and reports(project, second) == [report]
    assert [one.id for one in removal.deleted(project)] == [3]
    trail = project.audit_trail(1)
    assert len(trail) == lines + 2 and trail[1].action == "Records merged" and "R-2" in trail[1].detail

"""Patients and their details in the window."""

from datetime import date

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLineEdit

from gaitlab.gui.forms.form import date_in
from gaitlab.gui.views.measure_table import MeasureTable
from gaitlab.model import ParameterError, Patient, Polarity
from gaitlab.reference.sets import available_sets
from gaitlab.synthetic.files import write_csv
from gaitlab.synthetic.walk import insole_walk
from tests.events.test_polarity import in_volts, wired


def test_details_are_stored_as_they_are_typed_and_bad_ones_are_refused(user, walk_file):
    user.new_project()
    user.bring_in(walk_file(), name="<b>Ana</b> & Co")
    user.type("Body mass (kg)", "7000")
    assert "Body mass (kg) must be a number from 3 to 400" in user.text()
    user.type("Body mass (kg)", "70,5")
    assert user.workspace.session.snapshot.visit.mass_kg == 70.5
    user.field("Assessor").insert("typed but not left")
    user.in_tree("<b>Ana")
    assert user.workspace.session.snapshot.visit.assessor == "typed but not left"
    user.type("Date of birth", "27.3.1958")
    user.choose("Affected side", "left")
    assert user.project.patient(1) == Patient("<b>Ana</b> & Co", born=date(1958, 3, 27), affected_side="left")
    assert "<b>Ana</b> & Co\nBorn 1958-03-27" in user.text()


def test_settings_come_from_the_declaration_and_change_the_result(user, walk_file):
    user.new_project()
    user.bring_in(walk_file(), name="A")
    user.tab("gait")
    assert user.value("speed", "Both") == "n/a"
    user.type("Distance walked (m)", "50")
    user.type("Time taken (s)", "40")
    assert user.value("speed", "Both") == "1.25"
    user.type("Time taken (s)", "soon")
    assert "must be a number" in user.text() and user.value("speed", "Both") == "1.25"
    user.click("Back to the defaults")
    assert user.value("speed", "Both") == "n/a"


def test_correcting_the_task_or_device_changes_what_is_run_and_compared(user, walk_file):
    user.new_project()
    user.bring_in(walk_file(duration_s=120), name="A")
    assert "No reference" in user.text()
    user.in_tree("walk (walk")
    user.choose("Recorded with", "insoles")
    user.tab("Summary")
    assert user.value("stride_time", "Reference")
    user.in_tree("walk (walk")
    user.choose("Task", "quiet standing")
    assert [status.slot.analysis for status in user.workspace.session.snapshot.statuses] == ["sway"]
    user.tab("Summary")
    assert "not available: needs" in user.text()


def test_inverted_switches_give_no_figure_until_the_panel_says_how_they_are_wired(user, tmp_path):
    raw = wired(in_volts(insole_walk(40, stance=(0.62, 0.62))[0]), Polarity.INVERTED, 5.0)
    user.new_project()
    user.bring_in(write_csv(raw, tmp_path / "walk.csv"), name="A")
    assert "seem to read lower under load" in user.text()
    assert user.workspace.session.snapshot.results[0].value("stance_percent") is None
    user.in_tree("walk (walk")
    user.choose("Under load, sensors read", "lower")
    user.tab("Summary")
    assert float(user.value("stance_percent", "Left")) == pytest.approx(62, abs=1.5)


def test_search_delete_bring_back_and_erase(user, walk_file):
    user.new_project()
    user.bring_in(walk_file("one.csv", seed=1), name="Émile")
    user.bring_in(walk_file("two.csv", seed=2), name="Other")
    user.type("Search patients", "emi")
    assert [text for text in user.tree_texts() if text in ("Émile", "Other")] == ["Émile"]
    assert "Other" not in user.text()
    user.in_tree("Émile")
    user.menu("Delete")
    user.click("Cancel")
    assert len(user.project.patients()) == 2
    user.menu("Delete")
    user.click("Delete")
    assert user.tree_texts() == []
    user.menu("Deleted items")
    user.click("Bring back")
    user.click("Close")
    user.in_tree("Émile")
    assert user.value("stride_time", "Both")
    user.menu("Erase the patient for good")
    assert not user.button("Erase for good").isEnabled()
    user.type("Type ERASE", "erase")
    user.click("Erase for good")
    assert [one.patient.name for one in user.project.patients()] == ["Other"]
    user.menu("Audit trail")
    assert user.front.table.text(0, 3) == "Patient erased"


def test_a_namesake_is_pointed_out_before_a_second_record_is_made(user):
    user.new_project()
    for _ in range(2):
        user.menu("New patient")
        user.type("Name", "Same Name")
        user.click("Add")
    assert "has Same Name already" in user.text() and len(user.project.patients()) == 1
    user.click("Add")
    assert len(user.project.patients()) == 2


def test_backup_and_restore(user, walk_file, tmp_path):
    user.new_project()
    user.bring_in(walk_file(), name="A")
    stride = user.value("stride_time", "Both")
    user.will_pick(tmp_path / "copy.zip")
    user.menu("Back up the project")
    user.click("OK")
    user.will_pick(tmp_path / "copy.zip"), user.will_pick(tmp_path / "restored")
    user.menu("Restore a backup")
    assert user.project.folder.name == "restored" and user.value("stride_time", "Both") == stride


def test_a_folder_that_is_no_project_is_refused_and_left_alone(user, tmp_path):
    (tmp_path / "photos").mkdir(), (tmp_path / "photos/one.jpg").touch()
    user.new_project("photos")
    assert "not a GaitLab project" in user.text() and len(list((tmp_path / "photos").iterdir())) == 1


def test_f1_explains_the_selected_measure_and_otherwise_opens_the_manual(user, walk_file):
    user.new_project()
    user.bring_in(walk_file(), name="A")
    table = user.seen(MeasureTable)[0]
    user.click(table.viewport(), table.visualItemRect(table.item(1, 0)).center())
    user.bot.keyClick(table, Qt.Key.Key_F1)
    assert table.measures[1].meaning in user.text() and table.measures[1].meaning in table.item(1, 0).toolTip()
    user.click("OK")
    user.field("Assessor").setFocus()
    user.menu("Manual")
    assert "walk-through" in user.field("Manual").toPlainText().lower()


def test_a_reference_set_is_built_from_the_projects_volunteers(user, walk_file):
    from gaitlab.contract import Context
    from gaitlab.model import Visit
    from gaitlab.project.importing import import_recordings
    from gaitlab.reference.statistics import LEAST_PEOPLE

    user.new_project()
    for seed in range(LEAST_PEOPLE):
        visit = user.project.add_visit(user.project.add_patient(Patient(f"V{seed}")), Visit(date(2025, 1, 1)))
        walk = walk_file(duration_s=12, seed=seed, stride_s=1 + seed / 100)
        import_recordings(user.workspace.session.workbench, visit, [walk], Context())
    user.menu("Reference sets")
    user.click("Build from volunteers")
    user.type("Name", "Ours")
    user.click("Build")
    assert "here there are 0" in user.text()
    user.click("Tick all")
    user.click("Build")
    assert (available_sets()[0].name, available_sets()[0].size) == ("Ours", LEAST_PEOPLE)


@pytest.mark.parametrize(
    ("text", "day"),
    [("1958-3-27", "1958-03-27"), ("3.4.1958", "1958-04-03"), ("27/03/1958", "1958-03-27"), ("3/27/1958", "1958-03-27"),
     ("03/04/1958", None), ("1958-02-30", None), ("2958-01-01", None), ("27.3.58", None)],
)  # fmt: skip
def test_a_date_is_read_only_where_it_cannot_be_mistaken(qtbot, text, day):
    if day:
        assert date_in(QLineEdit(text)).isoformat() == day
    else:
        with pytest.raises(ParameterError):
            date_in(QLineEdit(text))

"""A window among others. ``colleague`` changes the project as another window does."""

import shutil
import sqlite3
from contextlib import closing
from dataclasses import replace
from datetime import date
from pathlib import Path

import pytest

from gaitlab.contract import Context
from gaitlab.gui import sharing
from gaitlab.gui.intake.trial_table import TrialTable
from gaitlab.model import Patient, Visit
from gaitlab.project import _holds, removal
from gaitlab.project._presence import Work
from gaitlab.project.importing import import_recordings
from gaitlab.project.store import Project
from gaitlab.project.workbench import Workbench

FORMAT_1 = Path(__file__).parents[1] / "project/format1"


@pytest.fixture
def colleague(user, tmp_path, monkeypatch):
    """The window shows the visit of Ann. There is also Bob."""
    monkeypatch.setattr(sharing, "LOOK_EVERY_MS", 30)
    with monkeypatch.context() as elsewhere:
        elsewhere.setattr("getpass.getuser", lambda: "mia")
        elsewhere.setattr("socket.gethostname", lambda: "LAB-2")
        project = Project.create(tmp_path / "lab")
    with project:
        project.add_visit(project.add_patient(Patient("Ann", born=date(1950, 1, 1))), Visit(date(2025, 1, 2)))
        user.window.open_project(project.folder)
        project.add_patient(Patient("Bob"))
        project.holds.keeping = True
        until(user, lambda: "Bob" in user.tree_texts())
        yield project
        if user.workspace is not None:
            user.workspace.session.sharing.unsaved.edits.clear()


def until(user, condition):
    user.bot.waitUntil(condition, timeout=60_000)
    user.wait()


def edit(project, **values):
    project.update_visit(1, replace(project.visit(1).visit, **values))


def begin_typing(user, name, text):
    user.field(name).setFocus()
    user.bot.keyClicks(user.field(name), text)


def test_a_held_patient_is_read_only_and_follows_the_changes(user, colleague):
    edit(colleague, referrer="Dr Roe")
    until(user, lambda: user.field("Referrer").text() == "Dr Roe")
    assert "Read-only: mia on LAB-2 is changing this patient." in user.text()
    assert not user.field("Referrer").isEnabled() and not user.window.menus.actions["Delete"].isEnabled()
    user.in_tree("Bob")
    assert "Read-only" not in user.text() and user.field("Name").isEnabled()
    user.in_tree("Ann")
    assert not user.field("Name").isEnabled()
    colleague.close()
    until(user, lambda: user.field("Name").isEnabled())
    assert "Read-only" not in user.text() and user.window.menus.actions["Delete"].isEnabled()


def test_the_first_key_takes_the_patient_and_leaving_or_idling_gives_them_back(user, colleague, monkeypatch):
    assert not colleague.holds.of_others()
    begin_typing(user, "Referrer", "Dr")
    until(user, lambda: 1 in colleague.holds.of_others())
    user.in_tree("Bob")
    until(user, lambda: not colleague.holds.of_others())
    assert colleague.visit(1).visit.referrer == "Dr"
    user.type("Notes", "a note")
    assert 2 in colleague.holds.of_others()
    monkeypatch.setattr(_holds, "IDLE_S", 0)
    until(user, lambda: not colleague.holds.of_others())


def test_text_typed_as_someone_else_takes_the_patient_waits_and_is_saved(user, colleague):
    user.field("Goals").setFocus()
    edit(colleague, referrer="Dr Roe")  # between two looks of the window
    user.type("Goals", "Walk to the shop")
    assert "Not saved yet, for Ann, visit of 2025-01-02: goals “Walk to the shop”" in user.text()
    user.in_tree("Bob")
    user.menu("Close the project")
    assert "is lost if you close" in user.text()
    user.click("Cancel")
    colleague.holds.give_back()
    until(user, lambda: "Not saved" not in user.text())
    assert (colleague.visit(1).visit.goals, colleague.visit(1).visit.referrer) == ("Walk to the shop", "Dr Roe")


@pytest.mark.parametrize(("choice", "kept"), [("Keep mine", "Dr Mine"), ("Keep theirs", "Dr Theirs")])
def test_two_texts_for_one_field_are_both_shown_and_the_user_chooses(user, colleague, choice, kept):
    colleague.holds.keeping = False
    user.field("Referrer").setText("Dr Mine")
    edit(colleague, referrer="Dr Theirs", goals="Stairs")
    user.bot.wait(200)
    assert user.field("Referrer").text() == "Dr Mine"
    user.type("Assessor", "Me")
    assert "“Dr Mine”" in user.text() and "meanwhile saved: referrer “Dr Theirs”" in user.text()
    user.click(choice)
    until(user, lambda: user.field("Goals").text() == "Stairs")
    assert colleague.visit(1).visit == Visit(date(2025, 1, 2), "Me", referrer=kept, goals="Stairs")
    assert user.field("Referrer").text() == kept


def test_a_patient_who_is_erased_elsewhere_leaves_the_window(user, colleague):
    removal.erase_patient(colleague, 1)
    until(user, lambda: user.tree_texts() == ["Bob"])
    assert user.front is user.window and "Ann" not in user.text()


def test_work_on_the_whole_project_is_named_and_waited_for(user, colleague):
    with colleague.database.presence.doing(Work.ERASE, blocking=True):
        until(user, lambda: "Please wait: mia on LAB-2 is erasing a record" in user.text())
        assert not user.workspace.tree.isEnabled()
    until(user, user.workspace.tree.isEnabled)


def test_a_folder_that_vanishes_is_not_made_anew_and_typed_text_waits_for_it(user, colleague, tmp_path):
    colleague.close()
    away = colleague.folder.rename(tmp_path / "away")
    begin_typing(user, "Referrer", "Dr ")
    until(user, lambda: not user.workspace.tree.isEnabled())
    user.bot.keyClicks(user.window.focusWidget(), "Roe\t")
    assert "The project's folder cannot be reached" in user.text() and "“Dr Roe”" in user.text()
    user.click("Try again")
    assert not colleague.folder.exists()
    away.rename(colleague.folder)
    until(user, lambda: "Not saved" not in user.text() and user.workspace.tree.isEnabled())
    assert user.project.visit(1).visit.referrer == "Dr Roe"

    user.menu("Close the project")
    colleague.folder.rename(away)
    user.window.begin_with([colleague.folder])
    assert "cannot be reached" in user.text() and not colleague.folder.exists()
    away.rename(colleague.folder)
    user.click("Try again")
    assert user.project.patient(1).name == "Ann"


def test_altered_details_are_shown_until_they_are_confirmed(user, colleague):
    with closing(sqlite3.connect(colleague.folder / "project.sqlite", isolation_level=None)) as connection:
        connection.execute("UPDATE patients SET details = replace(details, '1950', '1940')")
    user.in_tree("Ann")
    user.type("Date of birth", "1950-01-02")
    assert "the patient's details are no longer as they were saved" in user.text()
    user.click("They are right"), user.click("They are right")
    assert "no longer" not in user.text() and user.project.audit_trail()[0].action == "Altered details confirmed"


def test_a_cloud_drive_is_warned_of(user, tmp_path):
    user.new_project("OneDrive - Clinic/lab")
    assert "OneDrive seems to synchronise this folder" in user.text()


def test_an_earlier_project_is_upgraded_only_when_asked(user, tmp_path):
    folder = shutil.copytree(FORMAT_1, tmp_path / "old")
    before = (folder / "project.sqlite").read_bytes()
    user.window.open_project(folder)
    assert "PCs that still have the earlier release cannot open it" in user.text()
    user.click("Cancel")
    assert user.workspace is None
    user.window.open_project(folder)
    user.click("Open read-only")
    assert "Read-only: it is kept in the format of an earlier release" in user.text()
    assert user.window.menus.actions["Report"].isEnabled() and not user.field("Assessor").isEnabled()
    user.menu("Close the project")
    assert (folder / "project.sqlite").read_bytes() == before

    user.window.open_project(folder)
    user.click("Upgrade")
    assert not user.project.read_only and (folder / "project-format1.sqlite").exists()
    user.menu("Erase the patient for good")
    assert "from before the upgrade is removed too" in user.text() and "Erasing does not reach" in user.text()
    user.type("Type ERASE", "erase")
    user.click("Erase for good")
    assert not user.tree_texts() and not (folder / "project-format1.sqlite").exists()


@pytest.fixture
def walked(user, colleague, walk_file):
    """Ann's visit has a walk, and nobody has her."""
    import_recordings(Workbench(colleague), 1, [walk_file()], Context())
    colleague.holds.give_back()
    until(user, lambda: bool(user.workspace.session.snapshot.results) and not user.workspace.session.read_only)


def test_a_half_typed_finding_outlasts_someone_else_s_hold(user, colleague, walked):
    user.field("Your own finding").insert("Walks with")
    edit(colleague, referrer="Dr Roe")
    until(user, lambda: "Not added yet:" in user.text())
    user.in_tree("Bob")
    user.workspace.session.visit_wanted.emit(1)
    until(user, lambda: "Not added yet:" in user.text())
    assert user.field("Your own finding").text() == "Walks with"
    colleague.holds.give_back()
    until(user, lambda: not user.field("Your own finding").isReadOnly())
    user.field("Your own finding").insert(" a stick")
    edit(colleague, referrer="Dr Doe")  # between two looks of the window
    user.click("Add")
    assert "own findings “Walks with a stick”" in user.text()
    colleague.holds.give_back()
    until(user, lambda: colleague.visit(1).visit.own_findings == ("Walks with a stick",))


def test_a_half_typed_label_waits_while_someone_else_has_the_patient(user, colleague, walked):
    user.tab("Trials")
    user.seen(TrialTable)[0].selectAll()
    user.field("Footwear").setFocus()
    edit(colleague, referrer="Dr Roe")
    user.bot.keyClicks(user.field("Footwear"), "boots")
    until(user, lambda: "Not saved yet" in user.text())
    assert "boots" in user.text()
    colleague.holds.give_back()
    until(user, lambda: colleague.trial(1).setup.conditions.footwear == "boots")

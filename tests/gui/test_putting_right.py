"""Mistakes and damage put right in the window."""

import ast
import re
from pathlib import Path

import pytest
from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QContextMenuEvent
from PySide6.QtWidgets import QApplication

from gaitlab.project import removal
from tests.gui.user import LEFT
from tests.project.test_damage import lose

ROOT = Path(__file__).parents[2]


@pytest.fixture
def two_patients(user, walk_file):
    """Anna has the walks "one" and "two", and is on show. Berta has "three"."""
    user.new_project()
    user.bring_in(walk_file("three.csv", 15, seed=3), name="Berta")
    user.bring_in(walk_file("one.csv", 15, seed=1), walk_file("two.csv", 15, seed=2), name="Anna")
    user.clicks = 0
    return user


def trials_by_patient(project):
    found = {}
    for record in project.patients():
        trials = [trial for visit in project.visits(record.id) for trial in project.trials(visit.id)]
        found[record.patient.name] = sorted(trial.details.name for trial in trials)
    return found


def right_click_in_tree(user, text, command):
    view = user.workspace.tree.view
    item = view.findItems(text, Qt.MatchFlag.MatchStartsWith | Qt.MatchFlag.MatchRecursive)[-1]
    at = view.visualItemRect(item).center()

    def choose():
        menu = QApplication.activePopupWidget()
        user.bot.mouseClick(menu, LEFT, pos=menu.actionGeometry(user.window.menus.actions[command]).center())
        menu.close()

    user.bot.mouseClick(view.viewport(), Qt.MouseButton.RightButton, pos=at)
    user.wait()
    QTimer.singleShot(0, choose)  # the menu has an event loop of its own
    asked = QContextMenuEvent(QContextMenuEvent.Reason.Mouse, at, view.viewport().mapToGlobal(at))
    QApplication.sendEvent(view.viewport(), asked)
    user.clicks += 2
    user.wait()


def pick_patient(user, name):
    patients = user.field("Patients")
    (item,) = patients.findItems(name, Qt.MatchFlag.MatchStartsWith)
    user.click(patients.viewport(), patients.visualItemRect(item).center())


def test_a_trial_is_moved_to_the_right_patient_in_four_clicks(two_patients):
    user = two_patients
    right_click_in_tree(user, "two", "Move to another patient")
    assert not user.button("Move").isEnabled()
    pick_patient(user, "Berta")
    user.click("Move")
    assert user.clicks == 4 and trials_by_patient(user.project) == {"Anna": ["one"], "Berta": ["three", "two"]}
    snapshot = user.workspace.session.snapshot
    assert snapshot.patient.name == "Berta" and max(len(one.provenance.sources) for one in snapshot.results) == 2


def test_a_visit_is_moved_and_two_records_are_merged(two_patients):
    user = two_patients
    user.menu("Move to another patient")
    pick_patient(user, "Berta")
    user.click("Move")
    assert trials_by_patient(user.project) == {"Anna": [], "Berta": ["one", "three", "two"]}
    user.in_tree("Anna")
    user.menu("Merge two records")
    pick_patient(user, "Berta")
    user.click("Merge")
    assert trials_by_patient(user.project) == {"Anna": ["one", "three", "two"]} and "Berta" not in user.tree_texts()
    assert user.workspace.session.snapshot.results


@pytest.mark.parametrize("what", ["two", "Anna"])
def test_ctrl_z_undoes_a_delete(two_patients, what):
    user = two_patients
    before = trials_by_patient(user.project)
    user.tab("Signals and events")
    user.in_tree(what)
    user.menu("Delete")
    user.click("Delete")
    assert trials_by_patient(user.project) != before
    user.bot.keyClick(user.workspace.tree.view, Qt.Key.Key_Z, Qt.KeyboardModifier.ControlModifier)
    user.wait()
    assert trials_by_patient(user.project) == before
    assert user.workspace.session.snapshot.patient.name == "Anna"


def test_a_deleted_trial_is_erased_after_a_question(two_patients):
    user = two_patients
    user.in_tree("two")
    user.menu("Delete")
    user.click("Delete")
    user.menu("Deleted items")
    user.click("Erase for good")
    assert "no way back" in user.text() and removal.deleted(user.project)
    user.click("Erase for good")
    assert "Nothing has been deleted" in user.text() and len(list(user.project.folder.glob("files/*"))) == 2
    assert not user.window.menus.actions["Undo"].isEnabled()


def test_an_erased_name_is_not_in_the_users_own_folder(user, walk_file, tmp_path, home):
    def found():
        return [path.name for path in home.rglob("*") if path.is_file() and b"Quillfeather" in path.read_bytes()]

    (tmp_path / "Quillfeather").mkdir()
    user.new_project()
    user.bring_in(walk_file("Quillfeather/Quillfeather.csv", 15), name="Quillfeather")
    assert found() == ["settings.ini"]
    user.menu("Erase the patient for good")
    user.type("Type ERASE", "erase")
    user.click("Erase for good")
    assert found() == [] and b"Quillfeather" not in (user.project.folder / "project.sqlite").read_bytes()


def test_the_check_finds_a_lost_recording_and_mends_it(two_patients, tmp_path):
    user = two_patients
    user.menu("Check project")
    assert "Nothing is damaged" in user.text()
    user.click("OK")
    lose(user.project.files.path(user.project.trial(1).file))
    user.menu("Check project")
    table = user.front.table
    assert re.fullmatch("Berta, visit of .*, three", table.text(0, 0)) and "is missing" in table.text(0, 1)
    user.will_pick(tmp_path / "one.csv", tmp_path / "three.csv")
    user.click("Import the recordings again")
    assert "Recordings mended: 1. Nothing is damaged now." in user.text()


def test_no_message_that_the_window_can_show_names_a_flag():
    """Any text outside the commands may reach the window. Docstrings do not."""
    named = []
    for path in (*ROOT.glob("gaitlab/**/*.py"), *ROOT.glob("plugins/**/*.py")):
        if path.parent.name == "cli":
            continue
        nodes = list(ast.walk(ast.parse(path.read_text(encoding="utf-8"))))
        docstrings = {node.value for node in nodes if isinstance(node, ast.Expr)}
        texts = [node.value for node in nodes if isinstance(node, ast.Constant) and node not in docstrings]
        named += [text for text in texts if isinstance(text, str) and re.search(r"[\s(`'\"]--[a-z]", text)]
    assert [text for text in named if not text.startswith("There is no screen for the window")] == []

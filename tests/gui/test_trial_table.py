"""The trial table: several trials labelled or left out at once, by mouse and by keyboard."""

from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QPushButton

from gaitlab.model import Conditions


def three_walks(user, walk_file):
    user.new_project()
    user.bring_in(*(walk_file(f"walk{number}.csv", 20, seed=number) for number in (10, 1, 2)), name="A")
    user.tab("Trials")
    return user.field("Trials")


def press(user, key, modifier=Qt.KeyboardModifier.NoModifier):
    user.bot.keyClick(user.window.focusWidget(), key, modifier)
    user.wait()


def cells(table, across):
    return [table.text(down, across) for down in range(table.rowCount())]


def pools(user):
    """The names of the trials in each result of the gait analysis."""
    results = [result for result in user.workspace.session.snapshot.results if result.provenance.analysis == "gait"]
    return sorted([source.name for source in result.provenance.sources] for result in results)


def test_an_unticked_trial_is_in_no_result_until_that_is_undone(user, walk_file):
    table = three_walks(user, walk_file)
    assert cells(table, 1) == ["walk1", "walk2", "walk10"] and " left, " in table.text(0, 4)
    before = pools(user)
    tick = table.visualItemRect(table.item(1, 0))
    user.click(table.viewport(), QPoint(tick.left() + 10, tick.center().y()))
    assert pools(user) == [["walk1"], ["walk1", "walk10"], ["walk10"]]
    assert "walk2 (not used, walk)" in user.tree_texts()
    user.menu("Undo")
    assert pools(user) == before and table.item(1, 0).checkState() is Qt.CheckState.Checked


def test_several_rows_are_edited_by_keyboard_and_keep_their_other_conditions(user, walk_file):
    table = three_walks(user, walk_file)
    table.setFocus()
    press(user, Qt.Key.Key_Down)
    user.type("Footwear", "barefoot")
    table.setFocus()
    press(user, Qt.Key.Key_Down, Qt.KeyboardModifier.ShiftModifier)
    assert user.field("Footwear").placeholderText() == "(different)"
    for _ in range(6):  # past the button, the task, eyes, surface and support
        press(user, Qt.Key.Key_Tab)
    press(user, Qt.Key.Key_F)
    user.type("Second task", "counting")
    both = "second task: counting, fast pace"
    assert cells(table, 3) == ["", f"footwear: barefoot, {both}", both]
    table.setFocus()
    press(user, Qt.Key.Key_Space)
    assert pools(user) == [["walk1"]]
    for _ in range(3):
        press(user, Qt.Key.Key_Z, Qt.KeyboardModifier.ControlModifier)
    assert cells(table, 3) == ["", "footwear: barefoot", ""]
    press(user, Qt.Key.Key_Return)
    assert user.workspace.tabs.signals.trial.name == "walk10"


def test_a_saved_protocol_labels_the_next_visit_and_one_that_does_not_fit_is_refused(user, walk_file):
    table = three_walks(user, walk_file)
    user.protocol("Balance")
    assert "has 12 trials, not 0" in user.text()
    user.click("OK")
    table.selectRow(2)
    user.choose("Medication", "off")
    user.protocol("Save these labels")
    user.front.setTextValue("On, on, off")
    user.click("OK")
    user.bring_in(*(walk_file(f"next{seed}.csv", 20, seed=seed) for seed in (4, 5, 6)), name="B")
    user.tab("Trials")
    user.protocol("On, on, off")
    conditions = [trial.setup.conditions for trial in user.workspace.session.snapshot.trials]
    assert conditions == [Conditions(), Conditions(), Conditions(medication="off")]


def test_naming_emg_channels_is_offered_only_where_there_are_some(user, walk_file, data):
    def is_offered():
        return "Name the EMG channels…" in [one.text() for one in user.seen(QPushButton)]

    three_walks(user, walk_file)
    assert not is_offered()
    user.bring_in(data / "patients/crouch.c3d", name="B")
    user.tab("Trials")
    assert is_offered()

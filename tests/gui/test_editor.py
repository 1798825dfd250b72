"""The signal view and the event editor, by mouse and by keyboard."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QWheelEvent

from gaitlab.gui.signals.lanes import Trace
from gaitlab.gui.signals.wording import tag_of
from gaitlab.model import Edits, EventKind, Origin, Side, SpanKind
from gaitlab.synthetic import balance
from gaitlab.synthetic.files import write_csv

Key, Modifier, LEFT = Qt.Key, Qt.KeyboardModifier, Qt.MouseButton.LeftButton


class Hands:
    def __init__(self, user, path):
        user.new_project()
        user.bring_in(path, name="A")
        user.tab("Signals and events")
        self.user, self.view = user, user.workspace.tabs.signals
        self.canvas = self.view.canvas

    def at(self, time_s, lane=0):
        return QPoint(round(self.canvas.scene.x_of(time_s)), round(self.canvas.scene.box_of(lane).center().y()))

    def drag(self, from_s, to_s, modifier=Modifier.NoModifier):
        start, end, bot = self.at(from_s), self.at(to_s), self.user.bot
        bot.mousePress(self.canvas, LEFT, modifier, start)
        bot.mouseMove(self.canvas, end)
        bot.mouseRelease(self.canvas, LEFT, modifier, end)
        self.user.wait()

    def press(self, *keys, modifier=Modifier.NoModifier):
        self.canvas.setFocus()
        for key in keys:
            self.user.bot.keyClick(self.canvas, key, modifier)
        self.user.wait()

    def contacts(self, side=Side.LEFT):
        return self.view.trial.event_times(EventKind.CONTACT, side)

    def result(self, analysis="gait"):
        return next(one for one in self.user.workspace.session.snapshot.results if one.provenance.analysis == analysis)


@pytest.fixture
def hands(user, walk_file):
    return Hands(user, walk_file(stance=(0.6, 0.68)))


def test_the_view_says_where_each_event_came_from(hands):
    assert "F = found in the force." in hands.view.status.text()
    before = hands.contacts()
    hands.drag(before[3], before[3] + 0.06)
    assert [tag_of(event) for event in hands.canvas.scene.events].count("E") == 1


def test_dragging_a_contact_moves_it_and_the_result_follows(hands, user):
    before, result = hands.contacts(), hands.result()
    states = []
    session = user.workspace.session
    session.updated.connect(lambda: states.append(session.snapshot.statuses[0].state))
    hands.drag(before[3], before[3] + 0.06)
    assert hands.contacts()[3] == pytest.approx(before[3] + 0.06, abs=0.02)
    assert states[0] == "out of date" and states[-1] == "current"
    assert hands.result().value("stride_time_cv", Side.LEFT) > result.value("stride_time_cv", Side.LEFT)
    assert hands.result().provenance.sources[0].edits
    user.click("Undo")
    assert hands.contacts() == before and hands.result().measures == result.measures
    hands.press(Key.Key_Y, modifier=Modifier.ControlModifier)
    assert hands.contacts()[3] != before[3]
    assert [entry.action for entry in user.project.audit_trail()].count("Trial edited") == 3


def test_keyboard_selects_nudges_deletes_and_adds(hands, user):
    hands.press(*[Key.Key_Right] * 5)
    event = hands.canvas.scene.selected
    hands.press(*[Key.Key_Right] * 3, modifier=Modifier.ShiftModifier)
    (added,) = hands.view.editor.edits.added
    assert added.time_s == pytest.approx(event.time_s + 0.03, abs=1e-3) and hands.view.editor.edits.removed == (event,)
    hands.press(Key.Key_Delete)
    assert "order of events is impossible" in user.text()
    assert any(stride.left_out is SpanKind.ORDER for stride in hands.view.trial.strides)
    hands.press(Key.Key_C if event.kind is EventKind.CONTACT else Key.Key_O)
    assert "impossible" not in user.text()
    assert [one.kind for one in hands.view.trial.events if one.origin is Origin.EDITED] == [event.kind]


def test_excluding_a_stride_and_a_span_and_including_again(hands, user):
    used = len(hands.view.trial.used_strides())
    user.click(hands.canvas, hands.at(hands.contacts()[2] + 0.3))
    user.click("Exclude stride")
    assert len(hands.view.trial.used_strides()) == used - 1
    user.click("Include again")
    assert hands.view.editor.edits == Edits()
    hands.drag(4.0, 8.0, Modifier.ShiftModifier)
    user.click("Exclude span")
    assert not [one for one in hands.view.trial.used_strides() if one.end_s > 4.1 and one.start_s < 7.9]
    hands.press(Key.Key_N)
    assert "left out: excluded by the assessor" in user.text()


def test_a_turn_can_be_counted_as_walking(user, data):
    hands = Hands(user, data / "gaitpdb" / "GaPt07_01.txt")
    before = hands.result().value("stride_count")
    while not (at := hands.canvas.scene.stride_at_cursor()) or at.left_out is not SpanKind.TURN:
        hands.press(Key.Key_N)
    user.click("Use anyway")
    assert hands.result().value("stride_count") == before + 1
    assert not user.workspace.tabs.signals.commands["Use anyway"].isEnabled()
    assert hands.result().provenance.sources[0].edits[0].startswith("Counted as walking")
    user.click("Undo")
    assert hands.result().value("stride_count") == before


def test_swapping_sides_swaps_the_results_and_outlives_a_restart(hands, user):
    left = hands.result().value("stance_percent", Side.LEFT)
    user.click("Swap sides")
    assert hands.result().value("stance_percent", Side.RIGHT) == pytest.approx(left)
    user.quit()
    user.start()
    user.click("project")
    assert hands.result().value("stance_percent", Side.RIGHT) == pytest.approx(left)


def test_zooming_keeps_the_time_under_the_pointer_and_panning_stops_at_the_ends(hands, user):
    scene, at = hands.canvas.scene, QPointF(hands.at(5.0))
    width_s = scene.width_s
    turn = QWheelEvent(
        at,
        at,
        QPoint(),
        QPoint(0, 240),
        Qt.MouseButton.NoButton,
        Modifier.NoModifier,
        Qt.ScrollPhase.NoScrollPhase,
        False,
    )
    hands.canvas.wheelEvent(turn)
    assert scene.width_s < width_s and scene.time_at(at.x()) == pytest.approx(5.0, abs=0.02)
    start_s, free_s = scene.start_s, hands.contacts()[4] + 0.3
    hands.drag(free_s, free_s - 1)
    assert scene.start_s == pytest.approx(start_s + 1, abs=0.02) and hands.view.editor.edits == Edits()
    hands.press(Key.Key_End, Key.Key_PageDown)
    assert scene.end_s == pytest.approx(40.0)
    user.click("Show all")
    assert (scene.start_s, scene.width_s) == (0, pytest.approx(40.0))


def test_a_dragged_onset_is_used_and_said_to_be_edited(user, tmp_path):
    hands = Hands(user, write_csv(balance.initiation(3.0, emg=False), tmp_path / "step.csv"))
    found = hands.result("initiation").value("onset_time")
    hands.drag(found, found - 0.2)
    assert hands.result("initiation").value("onset_time") == pytest.approx(found - 0.2, abs=0.02)
    user.tab("initiation")
    assert "edited by hand" in user.text()
    user.tab("Signals and events")
    user.click(hands.canvas, hands.at(found - 0.2))
    user.click("Delete")
    assert hands.result("initiation").value("onset_time") == found


def test_a_push_felt_by_an_accelerometer_can_be_dragged_on_the_plate(user, tmp_path):
    hands = Hands(user, write_csv(balance.perturbation([2.0]), tmp_path / "push.csv"))
    assert [mark.label for mark in hands.canvas.scene.handles(0, 0, 5)] == ["Perturbation 1"]
    hands.drag(2.0, 2.2)
    assert hands.result("perturbation").value("onset_time") == pytest.approx(2.2, abs=0.02)


@given(st.integers(1, 400_000), st.floats(0, 1), st.integers(1, 1500))
def test_thinning_never_loses_a_spike(count, share, columns):
    values = np.zeros(count)
    values[int(share * (count - 1))] = 5.0
    times, shown = Trace("", values, 100.0).outline(0, count / 100, columns)
    assert shown.max() == 5.0 and len(times) == len(shown) <= 2 * columns

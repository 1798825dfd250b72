"""Confirming, rejecting and marking a freeze in the signal view."""

import pytest
from PySide6.QtCore import Qt

from gaitlab.synthetic.files import write_csv
from gaitlab.synthetic.walk import insole_walk
from tests.frozen import frozen
from tests.gui.test_editor import Hands


def test_a_proposed_freeze_is_confirmed_rejected_and_undone_and_another_is_marked(user, tmp_path):
    raw, start_s = frozen(*insole_walk(40), 25, 4.0, tremble=0.5)
    hands = Hands(user, write_csv(raw, tmp_path / "walk.csv"))
    assert "A freeze or hesitation from 25" in user.text()
    assert not user.button("Confirm").isEnabled()  # it is not in view yet
    user.click("Show")
    user.click("Confirm")
    assert hands.result().value("freeze_count") == 1 and "A freeze or hesitation from" not in user.text()
    user.click("Undo")
    assert hands.result().value("freeze_count") is None
    user.click("Reject")
    assert hands.result().value("freeze_count") == 0

    hands.drag(start_s, start_s + 2.2, Qt.KeyboardModifier.ShiftModifier)
    user.click("Mark freeze")
    assert hands.result().value("freeze_time_percent") == pytest.approx(100 * 2.2 / 43, abs=0.3)
    user.click(hands.canvas, hands.at(start_s + 1.1))
    user.click("No freeze")
    assert hands.result().value("freeze_count") == 0

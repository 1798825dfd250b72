"""Saving a copy as C3D from the window."""

import pytest

from gaitlab.model import EventKind, Side
from gaitlab.readers import read_trial
from gaitlab.synthetic.overground import overground_pass


def test_the_copy_has_the_edit_and_not_the_name_and_never_replaces_the_original(user, tmp_path):
    walk = overground_pass()
    walk.parameters["SUBJECTS:NAMES"] = ["P17"]
    walk.parameters["MANUFACTURER:NOTES"] = ["Synthetic Walker, barefoot"]
    source = walk.write(tmp_path / "pass.c3d")
    original = source.read_bytes()
    user.new_project()
    user.bring_in(source, name="Synthetic Walker")
    user.in_tree("pass")
    view = user.workspace.tabs.signals
    contact = next(one for one in view.trial.events if one.kind is EventKind.CONTACT and one.side is Side.LEFT)
    view.canvas.moved.emit(contact, contact.time_s + 0.03)
    user.wait()

    user.menu("Save a copy as C3D")
    user.click("Without the person's name")
    user.will_pick(tmp_path / "copy.c3d")
    user.click("Save")
    assert "The copy is saved" in user.text()
    user.click("OK")
    first_s = read_trial(tmp_path / "copy.c3d").event_times(EventKind.CONTACT, Side.LEFT)[0]
    assert first_s == pytest.approx(contact.time_s + 0.03, abs=1e-4)
    written = (tmp_path / "copy.c3d").read_bytes()
    assert b"Walker" not in written and b"P17" not in written

    user.menu("Save a copy as C3D")
    user.will_pick(source)
    user.click("Save")
    assert "an original recording" in user.text() and source.read_bytes() == original

"""A marker-only lab at the window."""

import pytest
from PySide6.QtCore import QPoint

from gaitlab.demo import _normal_curves
from gaitlab.model import Role, Side
from gaitlab.readers import read_trial
from gaitlab.synthetic.c3d_file import write_c3d
from gaitlab.synthetic.hemiparesis import Hemiparesis

PLACES = {"ASI": "front of", "PSI": "back of", "THI": "thigh wand", "KNE": "knee, outside", "TIB": "shank wand"}
PLACES |= {"ANK": "ankle, outside", "HEE": "heel", "TOE": "second"}


@pytest.fixture
def record(tmp_path):
    def write(seed, height_m=1.66):
        person = Hemiparesis(_normal_curves(), 0.5, 68.0, height_m)
        return person.write_static(tmp_path / f"static{seed}.c3d"), person.write(tmp_path / f"walk{seed}.c3d", seed)

    return write


def joints_of(user):
    results = user.workspace.session.snapshot.results
    return next((one for one in results if one.provenance.analysis == "kinematics" and not one.unavailable), None)


def given(user):
    return " ".join(joints_of(user).provenance.sources[0].modelling.given)


def test_the_lab_is_asked_once_and_the_form_takes_measurements(user, record):
    user.new_project()
    user.bring_in(*record(1), name="First")
    assert "assumed to be flat" in given(user)
    before = user.clicks
    user.type("Marker diameter (mm)", "10")
    user.click("Save for this lab")
    assert user.clicks - before == 1 and not user.workspace.body_bar.isVisible()
    assert "Marker diameter: 10 mm (typed)" in given(user)

    user.type("Knee width, left (mm)", "104")
    assert "Knee width: left 104 mm (typed), right 100 mm (from the file)" in given(user)
    assert "as the lab states" in given(user)
    user.choose("Joint angles", "only the lab's")
    assert joints_of(user) is None

    user.bring_in(*record(2, 1.8), name="Second")
    assert not user.workspace.body_bar.isVisible()
    assert "Marker diameter: 10 mm" in given(user)
    user.type("Knee width, right (mm)", "99")
    assert "right 99 mm (typed)" in given(user)


def test_an_unknown_set_is_mapped_once(user, record, tmp_path):
    def renamed(seed):
        markers = read_trial(record(seed)[1]).find(Role.MARKER)
        points = {f"P{number}": 1000 * marker.data for number, marker in enumerate(markers)}
        return write_c3d(tmp_path / f"unknown{seed}.c3d", 100, points, {}, {}), [marker.name for marker in markers]

    path, names = renamed(1)
    user.new_project()
    user.bring_in(path, name="First")
    user.click("Map markers")
    dialog = user.front
    user.click(dialog.figure, QPoint(*map(round, dialog.figure.places_px()["P7"])))
    assert dialog.figure.ringed == "P7"
    for number, name in enumerate(names):
        user.choose(f"P{number}", f"{'Left' if name[0] == 'L' else 'Right'} {PLACES[name[1:]]}")
    user.choose("P0", "Left heel")
    user.click("Save")
    assert "same place" in user.text()
    user.choose("P0", "Left front of")
    user.click("Save")
    assert joints_of(user).measure("knee_flexion_range", Side.RIGHT).value > 30

    user.bring_in(renamed(2)[0], name="Second")
    assert "does not know" not in user.text()
    assert joints_of(user) is not None

"""A folder of one file for each sensor, from the drop to the report."""

import shutil

import pytest

from gaitlab.gui.signals.lanes import pages_of
from gaitlab.model import Side
from gaitlab.synthetic._foot_sensors import foot_sensor_walk
from gaitlab.synthetic.files import write_csv
from tests.gui.test_editor import Hands
from tests.gui.test_trust import drop
from tests.readers.test_worn_counts import WALK, write_counts


def test_mt_manager_s_folder_needs_one_answer_and_the_next_none(user, data, tmp_path):
    folder = data / "worn" / "layouts" / "xsens-mt-manager"
    drop(user, folder)
    assert "Which sensor was worn where?" in user.text()
    for serial, place in (("00B40001", "Left foot"), ("00B40002", "Left foot"), ("00B40005", "Lower back")):
        user.choose(f"Place of {serial}", place)
    assert "Two sensors are on the left foot." in user.text()
    assert not user.button("Import").isEnabled()
    user.choose("Place of 00B40002", "Right foot")
    user.click("Import")
    (record,) = user.workspace.session.snapshot.trials
    trial = user.workspace.session.workbench.trial(record.id)
    speeds = [stride.length_m / stride.stride_s for stride in trial.used_strides() if stride.length_m]
    assert sum(speeds) / len(speeds) == pytest.approx(0.4, abs=0.05)
    left, _ = pages_of(trial)["Feet"]
    assert (left.title, left.side) == ("Left foot: angular rate, toes up (°/s)", Side.LEFT)

    (later := tmp_path / "later").mkdir()
    for file in sorted(folder.iterdir())[:2]:
        shutil.copyfile(file, later / file.name)
    user.bring_in(*later.iterdir(), name="B")
    session = user.workspace.session
    notes = session.workbench.trial(session.snapshot.trials[0].id).notes
    assert "worn.remembered_places" in [one.code for one in notes]


def test_raw_counts_are_asked_about_once(user, tmp_path):
    (folder := tmp_path / "visit").mkdir()
    write_counts(folder / "walk.csv", 2048, 16.4)
    drop(user, folder)
    user.type("Counts for 1 g", "-5")
    assert not user.button("Import").isEnabled()
    user.type("Counts for 1 g", "2048")
    user.type("Counts for 1 °/s", "16,4")
    user.click("Import")
    gait = user.workspace.session.snapshot.results[0]
    assert gait.value("stride_length", Side.LEFT) == pytest.approx(WALK.stride_length_m, rel=0.02)
    user.bring_in(write_counts(tmp_path / "later.csv", 2040, 16.4), name="B")
    later = user.workspace.session.snapshot
    assert later.trials[0].setup.profile.counts_per_deg_s == 16.4 and later.results[0].value("speed")


def test_a_contact_is_dragged_over_the_angular_rate(user, tmp_path):
    hands = Hands(user, write_csv(foot_sensor_walk(WALK)[0], tmp_path / "walk.csv"))
    before, result = hands.contacts(), hands.result()
    hands.drag(before[4], before[4] + 0.08)
    assert hands.contacts()[4] == pytest.approx(before[4] + 0.08, abs=0.02)
    after = hands.result()
    assert after.value("stride_time_cv", Side.LEFT) > result.value("stride_time_cv", Side.LEFT)
    assert after.value("stride_length", Side.LEFT) == pytest.approx(result.value("stride_length", Side.LEFT), rel=0.01)

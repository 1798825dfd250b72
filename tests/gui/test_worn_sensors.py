"""A folder of one file for each sensor, from the drop to the report."""

import shutil

import pytest

from gaitlab.gui.signals.lanes import pages_of
from gaitlab.model import Side
from tests.gui.test_trust import drop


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
    assert "Sensors, where the lab wore them before" in user.text()

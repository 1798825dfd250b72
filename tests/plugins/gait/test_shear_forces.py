"""The horizontal forces of real walks have the textbook shape (Perry and Burnfield 2010), whatever the lab's axes."""

from dataclasses import replace

import pytest

from gaitlab.model import FEET
from gaitlab.readers import read_trial


@pytest.mark.parametrize("markers", [True, False])
@pytest.mark.parametrize("name", ["visits/one-adult/trial2.c3d", "c3d/HC002D06.c3d"])
def test_each_foot_brakes_then_propels_and_is_pushed_medially(data, analyse, name, markers):
    raw = read_trial(data / name)
    result = analyse("gait", raw if markers else replace(raw, channels=()))
    for side in FEET:
        fore_aft, sideways = (result.curve(key, side).y for key in ("force_fore_aft", "force_sideways"))
        assert -0.3 < fore_aft[:25].min() < -0.1 and 0.1 < fore_aft[40:60].max() < 0.35
        assert 0.01 < sideways[15:45].mean() < 0.1
        assert not fore_aft[70:95].any()


def test_insoles_give_the_vertical_force_only(data, analyse):
    result = analyse("gait", data / "text/moticon-walk.txt")
    assert {curve.label for curve in result.series if curve.comparable} == {"Vertical force"}

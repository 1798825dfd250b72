"""Real files of other labs, from the file to the measures. The values are those of the public data's README."""

import pytest

from gaitlab.engine.catalog import installed
from gaitlab.engine.loading import load_trial
from gaitlab.engine.runner import run_analysis
from gaitlab.model import Side, Task


def gait(path):
    trial = load_trial(path)
    assert trial.task is Task.WALK
    result = run_analysis(installed().get("gait"), [trial])
    return {(measure.key, measure.side): measure.value for measure in result.measures}


@pytest.mark.parametrize(
    ("name", "speed_m_s"),
    [
        ("patients/parkinson-short-steps", 0.40),
        ("patients/parkinson-slow", 0.16),
        ("systems/xsens", 1.20),
        ("visits/one-adult/trial2", 1.29),
    ],
)
def test_speed(data, name, speed_m_s):
    assert gait(data / f"{name}.c3d")["speed", Side.BOTH] == pytest.approx(speed_m_s, rel=0.025)


@pytest.mark.parametrize("number", [2, 3, 4, 5])
def test_the_four_walks_of_a_visit(data, number):
    assert 1.135 <= gait(data / f"visits/five-trials/trial{number}.c3d")["speed", Side.BOTH] <= 1.215


def test_stance_by_cortexs_events(data):
    assert gait(data / "patients/parkinson-slow.c3d")["stance_percent", Side.RIGHT] == pytest.approx(71.2, abs=0.3)


@pytest.mark.parametrize("name", ["split-belt", "theia"])
def test_both_legs_of_a_healthy_walk_on_a_treadmill(data, name):
    values = gait(data / f"systems/{name}.c3d")
    left, right = (values["stance_percent", side] for side in (Side.LEFT, Side.RIGHT))
    assert 58 < left < 68
    assert left == pytest.approx(right, abs=2)
    assert values["stride_length", Side.LEFT] == pytest.approx(values["stride_length", Side.RIGHT], rel=0.03)

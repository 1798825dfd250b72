"""Inertial sensors on the feet, from a generated file to the measures of its walk."""

from collections.abc import Iterator
from pathlib import Path

from gaitlab.engine.catalog import installed
from gaitlab.engine.loading import load_trial
from gaitlab.engine.runner import run_analysis
from gaitlab.selftest.check import Check, near
from gaitlab.synthetic._foot_sensors import SensorWalk, foot_sensor_walk
from gaitlab.synthetic.files import write_csv

_WALK = SensorWalk(strides=16, turns=(8,))


def checks() -> Iterator[Check]:
    yield Check("Analyse sensors on the feet", _walk)


def _walk(folder: Path) -> str:
    trial = load_trial(write_csv(foot_sensor_walk(_WALK)[0], folder / "feet.csv"))
    result = run_analysis(installed().get("gait"), [trial], {})
    answers = (
        near("stride length (m)", result.value("stride_length"), _WALK.stride_length_m, 0.02),
        near("cadence", result.value("cadence"), 120 / _WALK.stride_s, 0.5),
        near("turns", result.value("turn_count"), len(_WALK.turns), 0),
    )
    return "; ".join(answers)

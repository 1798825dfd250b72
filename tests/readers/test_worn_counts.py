"""Sensors that write a converter's raw counts."""

import numpy as np
import pytest

from gaitlab.cli.main import main
from gaitlab.model import FEET, ParameterError, Role, Setup
from gaitlab.model.units import GRAVITY_M_S2
from gaitlab.readers import read_trial
from gaitlab.readers._worn.answers import from_texts
from gaitlab.readers._worn.gravity import Counts
from gaitlab.readers._worn.question import sensor_question
from gaitlab.synthetic._foot_sensors import SensorWalk, foot_sensor_walk

WALK = SensorWalk(12)


def write_counts(path, per_g, per_deg_s, unit=""):
    channels = foot_sensor_walk(WALK)[0].channels
    factors = {Role.ACCELERATION: per_g / GRAVITY_M_S2, Role.ANGULAR_RATE: per_deg_s}
    columns = [np.round(one.data * factors[one.role]) for one in channels]
    header = ",".join(["Time (s)", *(one.name + unit for one in channels)])
    np.savetxt(path, np.column_stack([channels[0].times_s, *columns]), "%.8g", ",", header=header, comments="")
    return path


def answered(per_g, per_deg_s):
    return Setup(profile=from_texts([f"counts-per-g={per_g}", f"counts-per-deg-s={per_deg_s}"]))


@pytest.mark.parametrize(("per_g", "per_deg_s", "unit"), [(2048, 16.4, ""), (1024, 4.1, ""), (2048, 16.4, " (counts)")])
def test_counts_give_no_number_until_their_sensitivities_are_given(tmp_path, analyse, per_g, per_deg_s, unit):
    path = write_counts(tmp_path / "walk.csv", per_g, per_deg_s, unit)
    assert [one.code for one in read_trial(path).warnings] == ["worn.no_acceleration_unit", "worn.no_angular_rate_unit"]
    assert analyse("gait", path).unavailable
    result = analyse("gait", path, setup=answered(per_g, per_deg_s))
    for side in FEET:
        assert result.value("stride_length", side) == pytest.approx(WALK.stride_length_m, rel=0.02)


@pytest.mark.parametrize(("per_g", "per_deg_s"), [(4096, 16.4), (2048, 32.8), (2048, 8.2)])
def test_the_sensitivity_of_another_range_gives_no_speed(tmp_path, analyse, per_g, per_deg_s):
    result = analyse("gait", write_counts(tmp_path / "walk.csv", 2048, 16.4), setup=answered(per_g, per_deg_s))
    assert all(measure.value is None for measure in result.measures if measure.key == "speed")


def test_a_remembered_answer_is_not_applied_to_a_file_in_true_units(tmp_path):
    question = sensor_question(write_counts(tmp_path / "counts.csv", 2048, 16.4))
    question.remember(question.answer([one.place for one in question.sensors], None, Counts(2048, 16.4)))
    assert read_trial(tmp_path / "counts.csv").setup.profile.counts_per_g == 2048
    table = np.loadtxt(tmp_path / "counts.csv", delimiter=",", skiprows=1)
    table[:, 1:] /= np.tile(np.repeat([2048, 16.4], 3), 2)
    header = (tmp_path / "counts.csv").read_text().splitlines()[0]
    np.savetxt(tmp_path / "units.csv", table, "%.8g", ",", header=header, comments="")
    trial = read_trial(tmp_path / "units.csv")
    assert trial.setup.profile.counts_per_g is None and not trial.warnings


@pytest.mark.parametrize("text", ["0", "-1", "nan", "inf", "many"])
def test_a_sensitivity_is_a_positive_number(text):
    with pytest.raises(ParameterError, match="above 0"):
        answered(text, 16.4)


def test_the_command_says_how_to_give_them(tmp_path, capsys):
    command = ["analyze", str(write_counts(tmp_path / "walk.csv", 2048, 16.4))]
    assert main(command) == 1
    assert "--sensor counts-per-deg-s=NUMBER" in capsys.readouterr().err
    assert main([*command, "--sensor", "counts-per-g=2048", "--sensor", "counts-per-deg-s=16.4"]) == 0

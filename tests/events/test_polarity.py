import json
from dataclasses import replace

import numpy as np
import pytest

from gaitlab.cli.main import main
from gaitlab.engine.loading import prepare_trial
from gaitlab.model import FEET, Edits, Polarity, Role, Setup, Task
from gaitlab.readers import read_trial
from gaitlab.synthetic.files import write_csv
from gaitlab.synthetic.walk import insole_walk
from tests.events.test_walking import switches

INVERTED = [Polarity.INVERTED, Polarity.LEFT_INVERTED, Polarity.RIGHT_INVERTED]


def wired(raw, polarity, supply=0.0):
    channels = (replace(c, data=supply - c.data) if c.side in polarity.inverted else c for c in raw.channels)
    return replace(raw, channels=tuple(channels))


def in_volts(raw, noise=0.0):
    random = np.random.default_rng(0)
    channels = (
        replace(c, role=Role.FOOT_SWITCH, unit="V", calibrated=False, data=random.normal(c.data / 700, noise))
        for c in raw.channels
    )
    return replace(raw, channels=tuple(channels))


def prepared(raw, **setup):
    return prepare_trial(raw, Setup(task=Task.WALK, **setup))


def stances(trial):
    return [stride.stance_s for stride in trial.used_strides()]


@pytest.mark.parametrize("polarity", INVERTED)
@pytest.mark.parametrize("seed", range(3))
def test_inverted_sensors_are_withheld_until_stated_and_then_give_the_same_strides(polarity, seed):
    raw = in_volts(insole_walk(40, stance=(0.6, 0.67), seed=seed)[0])
    unstated = prepared(wired(raw, polarity, 5.0))
    assert not any(unstated.used_strides(side) for side in polarity.inverted)
    assert "Under load, sensors read" in unstated.warnings[0]
    stated = prepared(wired(raw, polarity, 5.0), polarity=polarity)
    assert not stated.warnings and stances(stated) == pytest.approx(stances(prepared(raw)))


@pytest.mark.parametrize("polarity", INVERTED)
def test_inverted_on_off_switches_give_no_stance(polarity):
    trial = prepared(wired(switches(np.full(80, 0.55)), polarity, 1))
    assert not any(stances(trial)) and "Under load, sensors read" in trial.warnings[0]


@pytest.mark.parametrize("noise", [0.0, 0.01, 0.04])
@pytest.mark.parametrize(
    "gait", [{}, {"stride_s": 0.7, "stance": (0.35, 0.35)}, {"stance": (0.52, 0.8), "load": (0.4, 1.0)}]
)
def test_walking_running_and_limping_are_not_taken_for_inverted(gait, noise):
    assert len(prepared(in_volts(insole_walk(40, **gait)[0], noise)).used_strides()) > 50


def test_stating_the_usual_polarity_overrules_the_check():
    left, right = (raw := in_volts(insole_walk(40)[0])).channels
    late = replace(raw, channels=(left, replace(right, data=np.roll(right.data, 50))))
    assert not prepared(late).used_strides()
    assert len(prepared(late, polarity=Polarity.NORMAL).used_strides()) > 50


def test_the_stated_side_is_the_files_also_after_a_swap():
    raw, swap = in_volts(insole_walk(40, stance=(0.6, 0.67))[0]), Edits(swap_sides=True)
    stated = prepared(wired(raw, Polarity.LEFT_INVERTED), polarity=Polarity.LEFT_INVERTED, edits=swap)
    assert stances(stated) == pytest.approx(stances(prepared(raw, edits=swap)))


@pytest.mark.parametrize("polarity", INVERTED)
def test_a_negative_force_that_the_reader_turned_over_is_not_turned_back(polarity, tmp_path):
    raw = insole_walk(40, stance=(0.6, 0.67))[0]
    usual = read_trial(write_csv(raw, tmp_path / "usual.csv"))
    negative = read_trial(write_csv(wired(raw, polarity), tmp_path / "negative.csv"))
    assert stances(prepared(negative, polarity=polarity)) == pytest.approx(stances(prepared(usual)))


def test_the_command_takes_the_polarity_and_records_it(tmp_path, capsys):
    raw = wired(in_volts(insole_walk(40, stance=(0.62, 0.62))[0]), Polarity.INVERTED, 5.0)
    path = write_csv(raw, tmp_path / "switches.csv")
    assert main(["analyze", str(path), "--analysis", "gait", "--polarity", "inverted", "--json"]) == 0
    (result,) = json.loads(capsys.readouterr().out)["results"]
    stance = next(measure["value"] for measure in result["measures"] if measure["key"] == "stance_percent")
    assert stance == pytest.approx(62, abs=1.5)
    assert result["provenance"]["sources"][0]["edits"] == ["Foot sensors stated to read, under load: lower"]


def test_real_switches_are_never_suspected_and_nearly_always_noticed_when_inverted(data):
    missed = dict.fromkeys(INVERTED[::2], 0)
    signals = sorted((data / "gaitndd").glob("*.let"))
    for signal in signals:
        raw = read_trial(signal)
        assert not any("Every stride is left out" in warning for warning in prepared(raw).warnings)
        for polarity in missed:
            trial = prepared(wired(raw, polarity))
            missed[polarity] += any(trial.used_strides(side) for side in FEET if side in polarity.inverted)
    assert len(signals) == 44 and max(missed.values()) <= 1

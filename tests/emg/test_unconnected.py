from dataclasses import replace

import numpy as np
import pytest

from gaitlab.emg.unconnected import unconnected_note, without_unconnected
from gaitlab.engine.loading import load_trial
from gaitlab.model import Channel, Muscle, Role, Setup, Side, Task, Trial
from gaitlab.readers import read_trial
from gaitlab.synthetic.emg import emg_channel


def noise(name, seed=0, **fields):
    times = np.arange(4000) / 1000
    volts = np.random.default_rng(seed).standard_normal(4000) + 3 * np.sin(2 * np.pi * 50 * times) + 20
    return Channel(name, Role.EMG, "V", 1000.0, volts, **fields)


def muscles_left(*channels, task=Task.WALK, setup=None):
    trial = Trial("walk", "test", 4.0, channels, task=task, setup=setup or Setup())
    return [channel.name for channel in without_unconnected(trial).find(Role.EMG)]


@pytest.mark.parametrize("seed", range(5))
def test_a_weak_or_steadily_working_muscle_is_told_from_noise_and_hum(seed):
    weak = emg_channel("", None, [(0.5, 0.9), (1.6, 2.0), (2.7, 3.1)], 4.0, snr_db=6, noise_v=1e-7, seed=seed)
    steady = emg_channel("", None, [(0.0, 4.0)], 4.0, seed=seed)
    channels = (replace(weak, name="1"), replace(steady, name="2"), noise("3", seed))
    assert muscles_left(*channels) == ["1", "2"]


def test_a_named_muscle_stays_unless_a_whole_walk_has_no_emg():
    dead = noise("L Sol", site="soleus", side=Side.LEFT)
    working = emg_channel("soleus", Side.RIGHT, [(1.0, 2.0)], 4.0)
    assert muscles_left(dead, working) == [dead.name, working.name]
    assert muscles_left(dead, task=Task.STANDING) == [dead.name]
    assert muscles_left(dead) == []
    assert muscles_left(dead, setup=Setup(muscles={dead.name: Muscle("soleus", Side.LEFT)})) == [dead.name]


def test_a_visit_without_emg_gets_one_line(data):
    trials = [load_trial(path) for path in sorted((data / "visits/five-trials").iterdir())]
    assert not any(trial.find(Role.EMG) for trial in trials)
    assert unconnected_note(trials).startswith("8 EMG inputs hold only noise")


@pytest.mark.parametrize(
    ("name", "unconnected"),
    [
        ("c3d/BTS.c3d", 0),
        ("c3d/Qualisys.c3d", 0),
        ("c3d/type-2a.c3d", 0),
        ("c3d/HC002D06.c3d", 0),
        ("text/delsys-emgworks.csv", 0),
        ("emg-onsets/signal01.csv", 0),
        ("patients/crouch.c3d", 6),
        ("c3d/PlugInC3D.c3d", 16),
    ],
)
def test_real_emg_is_untouched(data, name, unconnected):
    trial = replace(read_trial(data / name), task=Task.WALK)
    assert without_unconnected(trial).unconnected_inputs == unconnected

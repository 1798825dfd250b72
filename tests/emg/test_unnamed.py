"""Which channels without a name are said to look like EMG."""

from dataclasses import replace

import numpy as np
import pytest

from gaitlab.emg._unnamed import looks_like_emg
from gaitlab.engine.loading import prepare_trial
from gaitlab.model import Channel, Muscle, Role, Setup, Side, Task
from gaitlab.readers import read_trial
from gaitlab.synthetic import balance

TIMES_S = np.arange(5000) / 1000
NOISE_V = 0.002 * np.random.default_rng(1).standard_normal(len(TIMES_S))


@pytest.mark.parametrize("name", ["1123x01EMG.c3d", "Gait.c3d", "BTS.c3d"])
def test_the_muscles_of_three_labs_look_like_emg(data, name):
    muscles = read_trial(data / "c3d" / name).find(Role.EMG)
    assert sum(map(looks_like_emg, muscles)) >= 0.85 * len(muscles) > 0


@pytest.mark.parametrize(
    "volts",
    [
        5.0 * (np.abs(TIMES_S - 2.03) < 0.2),
        5.0 * (np.abs(TIMES_S - 2.03) < 0.2) + NOISE_V,
        5.0 * (TIMES_S % 0.7 < 0.01) + NOISE_V,
        np.maximum(np.sin(2 * np.pi * TIMES_S), 0) + NOISE_V,
        np.sin(2 * np.pi * 50 * TIMES_S) + NOISE_V,
        NOISE_V,
        np.full(len(TIMES_S), np.nan),
        NOISE_V[:30],
    ],
    ids=["gate", "noisy gate", "pulses", "force", "hum", "noise", "missing", "brief"],
)
def test_other_voltages_do_not(volts):
    assert not looks_like_emg(Channel("Analog 1", Role.OTHER, "V", 1000.0, volts))


def unnamed_count(trial):
    return sum(note.arguments["count"] for note in trial.notes if getattr(note, "code", "") == "muscles.unnamed")


@pytest.mark.parametrize("task", [task for task in Task if task is not Task.STATIC])
def test_they_are_mentioned_in_any_task_until_they_are_named(task):
    raw = balance.perturbation()
    muscles = raw.find(Role.EMG)
    bare = [replace(one, role=Role.OTHER, site="", side=None) if one in muscles else one for one in raw.channels]
    raw = replace(raw, channels=tuple(bare))
    assert unnamed_count(prepare_trial(raw, Setup(task))) == len(muscles)
    said = {muscles[0].name: Muscle("soleus", Side.LEFT), muscles[1].name: Muscle("", no_muscle=True)}
    assert unnamed_count(prepare_trial(raw, Setup(task, muscles=said))) == len(muscles) - 2


def test_a_channel_that_is_no_muscle_is_not_analysed_whatever_the_file_calls_it():
    raw = balance.perturbation()
    first, *others = raw.find(Role.EMG)
    trial = prepare_trial(raw, Setup(muscles={first.name: Muscle("", no_muscle=True)}))
    assert [one.name for one in trial.find(Role.EMG)] == [one.name for one in others]

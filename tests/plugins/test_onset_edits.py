"""Projects hold dragged onsets under the keys of the marks. These are the keys that release 1.0 stored."""

from dataclasses import replace

import pytest

from gaitlab.engine.catalog import installed
from gaitlab.engine.loading import prepare_trial
from gaitlab.engine.runner import run_analysis
from gaitlab.model import Edits, Muscle, Setup, Side, Task, Trial
from gaitlab.synthetic.balance import initiation, perturbation
from gaitlab.synthetic.emg import emg_channel
from plugins import initiation as initiation_plugin
from plugins.initiation import quantities

CHANNEL = "EMG right tibialis anterior"
STORED = {
    "initiation": (initiation, {"Onset": 2.95, "Heel-off": 3.5, "Toe-off": 3.75, f"initiation: {CHANNEL}": 3.1}),
    "perturbation": (perturbation, {"Perturbation 1": 2.02, f"Perturbation 1: {CHANNEL}": 2.2}),
}


def edited_marks(plugin, trial, onsets, **setup):
    setup = Setup(task=Task(plugin.id), edits=Edits(onsets=onsets), **setup)
    result = run_analysis(plugin, [prepare_trial(trial, setup)])
    return [mark for mark in result.marks if mark.edited]


@pytest.mark.parametrize("analysis", STORED)
def test_stored_edits_apply_even_after_the_muscle_is_renamed(analysis):
    make, onsets = STORED[analysis]
    marks = edited_marks(installed().get(analysis), make(), onsets, muscles={CHANNEL: Muscle("shin", Side.RIGHT)})
    assert {mark.key: mark.time_s for mark in marks} == onsets
    assert marks[-1].label == "Right shin onset"


def test_an_edit_outlasts_a_new_label(monkeypatch):
    reworded = replace(quantities.AT_HEEL_OFF, quantity=replace(quantities.HEEL_OFF, label="Heel lift"))
    monkeypatch.setattr(quantities, "AT_HEEL_OFF", reworded)
    (mark,) = edited_marks(initiation_plugin.PLUGIN, initiation(emg=False), {"Heel-off": 3.5})
    assert (mark.label, mark.time_s) == ("Heel lift", 3.5)


@pytest.mark.parametrize("method", ["likelihood", "threshold"])
def test_a_slow_burst_keeps_the_edit_that_was_made_on_a_later_detection(analyse, method):
    trial = Trial("synthetic", "test", 4.0, (emg_channel("soleus", None, [(1.0, 3.0)], 4.0, rise_s=0.4),))
    setup = Setup(edits=Edits(onsets={"EMG burst: EMG soleus at 1.150": 0.95}))
    assert analyse("emg", trial, setup=setup, onset_method=method).value("onset_time_soleus") == 0.95

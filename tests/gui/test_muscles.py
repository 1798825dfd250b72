"""Naming the EMG channels of a visit, with real clicks and keys."""

from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

from gaitlab.gui.muscles.rows import typed_muscle
from gaitlab.gui.views.measure_table import MeasureTable
from gaitlab.model import Channel, Muscle, Role, Side
from gaitlab.synthetic import balance
from gaitlab.synthetic.emg import emg_channel
from gaitlab.synthetic.files import write_csv

MUSCLES = {
    "ta": "tibialis anterior",
    "sol": "soleus",
    "gas med": "gastrocnemius medialis",
    "rf": "rectus femoris",
    "vl": "vastus lateralis",
    "bf": "biceps femoris",
    "gmed": "gluteus medius",
    "es": "erector spinae",
}
TYPED = [f"{side} {short}" for side in "lr" for short in MUSCLES]
NAMED = [Muscle(name, side) for side in (Side.LEFT, Side.RIGHT) for name in MUSCLES.values()]
EXPECTED = {f"Analog {number}": muscle for number, muscle in enumerate(NAMED, start=1)}
EXPECTED["EMG 17"] = Muscle("", no_muscle=True)


def latency_ms(place):
    return 70 + 10 * place


def pushes(folder, seeds, names=tuple(EXPECTED)):
    """Trials with a push at 2 s, 16 muscles on inputs without a name, and a timing gate on an EMG input."""
    folder.mkdir()
    for seed in seeds:
        trial = balance.perturbation(emg=False, seed=seed)
        channels = []
        for place, name in enumerate(names[:16]):
            start_s = 2 + latency_ms(place) / 1000
            signal = emg_channel("", None, [(start_s, start_s + 0.3)], 5.0, seed=100 * seed + place)
            channels.append(replace(signal, name=name))
        channels.append(Channel(names[16], Role.EMG, "V", 1000.0, 5.0 * (np.abs(channels[0].times_s - 1) < 0.1)))
        write_csv(replace(trial, channels=(*trial.channels, *channels)), folder / f"push {seed}.csv")
    return sorted(folder.iterdir())


def type_down(user, texts):
    for text in texts:
        user.bot.keyClicks(QApplication.focusWidget(), text)
        user.bot.keyClick(QApplication.focusWidget(), Qt.Key.Key_Return)


def namings(user):
    return [trial.setup.muscles for trial in user.project.trials(user.workspace.session.visit_id)]


def test_sixteen_channels_of_eight_trials_in_three_clicks_and_the_next_patients_in_one(user, tmp_path):
    user.new_project()
    user.bring_in(*pushes(tmp_path / "first", range(8)), name="First")
    assert user.text().count("16 channels look like EMG") == 1
    clicks = user.clicks
    user.click("Name the channels")
    type_down(user, [*TYPED, "-"])
    user.click("Save as the lab's montage, named")
    user.click("Save")
    assert user.clicks - clicks == 3
    assert namings(user) == [EXPECTED] * 8
    assert "look like EMG" not in user.text()
    rows = [row for table in user.seen(MeasureTable) for row in table.measures if row.key.startswith("latency_")]
    shown = {(row.label.split(": ")[1], side): value for row in rows for side, value in row.values.items()}
    true = {(muscle.name, muscle.side): latency_ms(place) for place, muscle in enumerate(NAMED)}
    assert shown == pytest.approx(true, abs=8)

    user.bring_in(*pushes(tmp_path / "second", [8, 9]), name="Second")
    assert namings(user) == [{}, {}]
    assert "“Montage 1” fits these recordings: Analog 1 is left tibialis anterior" in user.text()
    user.click("Use this montage")
    assert namings(user) == [EXPECTED] * 2
    assert "EMG 17 is no muscle" in next(one.detail for one in user.project.audit_trail() if "montage '" in one.detail)
    user.menu("Undo")
    assert namings(user) == [{}, {}]

    other_inputs = [name.replace("Analog 16", "Analog 20") for name in EXPECTED]
    user.bring_in(*pushes(tmp_path / "third", [10], other_inputs), name="Third")
    assert "Montage 1" not in user.text()
    assert "16 channels look like EMG" in user.text()


def test_a_later_trial_takes_the_visits_names_and_one_trial_can_differ(user, tmp_path):
    user.new_project()
    first, second = pushes(tmp_path / "files", range(2))
    user.bring_in(first, name="First")
    user.click("Name the channels")
    type_down(user, ["l sol", "l sol", "ta"])
    assert "More than one channel is left soleus" in user.text()
    assert "Analog 3 has no side" in user.text()
    user.click("Cancel")
    user.click("Cancel")  # of the question: what was typed stays
    user.click("Save")
    user.bring_in(second)
    user.click("Use these names")
    before, after = namings(user)
    assert before == after
    assert len(before) == 3

    user.in_tree("push 1")
    user.click("Name this trial's channels")
    user.type("Muscle of Analog 2", "r sol")
    user.click("Save")
    user.menu("Name the EMG channels")
    assert user.field("Muscle of Analog 2").placeholderText() == "differs between trials"
    user.type("Muscle of Analog 3", "")
    user.click("Save")
    assert [[muscle.side for muscle in own.values()] for own in namings(user)] == [["left", "left"], ["left", "right"]]


@pytest.mark.parametrize(
    ("typed", "name", "side"),
    [
        ("LTA", "tibialis anterior", Side.LEFT),
        ("soleus right", "soleus", Side.RIGHT),
        ("R_Sol", "soleus", Side.RIGHT),
        ("RF", "rectus femoris", None),
        ("r rf", "rectus femoris", Side.RIGHT),
        ("L vas lat", "vastus lateralis", Side.LEFT),
        ("l peroneus tertius", "peroneus tertius", Side.LEFT),
        ("left soleus distal", "soleus distal", Side.LEFT),
        ("r biceps brachii", "biceps brachii", Side.RIGHT),
        ("l soleus r", "l soleus r", None),
    ],
)
def test_a_typed_name_is_spelt_out_only_where_nothing_is_lost(typed, name, side):
    assert typed_muscle(typed) == Muscle(name, side)

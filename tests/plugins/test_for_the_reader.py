"""What an analysis says to the reader of a report, and what it keeps for the operator."""

import ast
from dataclasses import replace
from pathlib import Path

import numpy as np

from gaitlab.api import Audience, Role
from gaitlab.synthetic.balance import perturbation

ROOT = Path(__file__).resolve().parents[2]


def test_no_built_in_analysis_gives_a_literal_sentence_as_a_reason():
    folders = ("plugins", "gaitlab/toolkit", "gaitlab/balance", "gaitlab/emg")
    literal = []
    for file in (file for folder in folders for file in (ROOT / folder).rglob("*.py")):
        for call in (node for node in ast.walk(ast.parse(file.read_text("utf-8"))) if isinstance(node, ast.Call)):
            name = getattr(call.func, "id", getattr(call.func, "attr", ""))
            reasons = [keyword.value for keyword in call.keywords if keyword.arg == "reason"]
            reasons += call.args[:1] if name in ("NotAvailable", "missing") else []
            if any(isinstance(one, ast.Constant | ast.JoinedStr) and getattr(one, "value", True) for one in reasons):
                literal.append(f"{file.name}:{call.lineno}")
    assert literal == []


def test_an_emg_fault_of_every_trial_is_said_once_and_its_advice_is_for_the_operator(analyse):
    trial = perturbation()
    dead = trial.find(Role.EMG)[0]
    channels = tuple(replace(one, data=np.zeros_like(one.data)) if one is dead else one for one in trial.channels)
    result = analyse("emg", *(replace(trial, name=f"push {number}", channels=channels) for number in range(3)))
    (flat,) = [one for one in result.warnings if "emg.flat" in [part.code for part in one.parts()]]
    assert flat.startswith("In 3 of the 3 trials: ") and "check the electrode" in flat
    assert flat.audience is Audience.READER and flat.without_advice.endswith("because the signal is flat.")

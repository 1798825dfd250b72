"""Ticks as release 1.1 stored them. Each id here is one that it gave a finding of that recording."""

from dataclasses import replace
from datetime import date

import pytest

from gaitlab.engine.catalog import installed
from gaitlab.engine.loading import load_trial
from gaitlab.engine.runner import run_analysis
from gaitlab.messages import Message
from gaitlab.model import Person, Side, Visit
from gaitlab.reference.sets import available_sets
from gaitlab.visit import read_visit

KNEE_MARKERS, NO_AGE = "caution:7e77c43cfa45", "caution:b709f7a9293c"


def read(results, *unticked):
    return read_visit(results, Person(), Visit(date(2025, 3, 3), unticked_findings=unticked), (), available_sets())


def unticked_codes(results, *ids):
    return [one.code for one in read(results, *ids).findings if not one.ticked]


@pytest.fixture(scope="module")
def crouch(data):
    trial = load_trial(data / "patients/crouch.c3d")
    return [run_analysis(installed().get(name), [trial]) for name in ("gait", "kinematics", "gait-scores")]


@pytest.mark.parametrize(
    ("old", "code"),
    [
        ("outside:angle:knee_flexion:both", "crouch"),
        ("outside:pace:double_support_percent:both", "long_double_support"),
        ("caution:strides", "few_strides"),
        (KNEE_MARKERS, "joints.cross_talk"),
        (NO_AGE, "age_not_given"),
    ],
)
def test_an_old_tick_holds_and_is_stored_under_today_s_id(crouch, old, code):
    assert unticked_codes(crouch, old) == [code]
    stored = read(crouch, old).unticked
    assert old not in stored and unticked_codes(crouch, *stored) == [code]


def test_it_holds_although_the_sentence_is_worded_differently_now(data):
    result = run_analysis(installed().get("initiation"), [load_trial(data / "initiation/step-off-plate.c3d")])
    assert unticked_codes([result], "caution:268fc1f560c0") == ["balance.guessed"]


def test_an_old_tick_hides_no_other_caution(crouch):
    gait, joints, scores = crouch
    more = replace(joints, warnings=(Message("joints.noisy_kinetics"), *joints.warnings))
    assert unticked_codes([gait, more, scores], KNEE_MARKERS) == ["joints.cross_talk"]
    other = Message("joints.cross_talk", ranges=[Message("joints.range_on_side", range_deg=40, side=Side.LEFT)])
    assert unticked_codes([gait, replace(joints, warnings=(other,)), scores], KNEE_MARKERS) == []

"""Proposed freezes, and what the gait analysis makes of those that are confirmed."""

from dataclasses import replace

import numpy as np
import pytest

from gaitlab.engine.catalog import installed
from gaitlab.engine.loading import load_trial, prepare_trial
from gaitlab.engine.runner import run_analysis
from gaitlab.events.edits import exclude_span, mark_freeze, reject_freeze
from gaitlab.model import Edits, Setup, SpanKind, Task
from gaitlab.readers import read_trial
from gaitlab.synthetic.overground import write_overground
from gaitlab.synthetic.walk import insole_walk
from gaitlab.toolkit import freezes
from tests.frozen import frozen


def walk(raw, edits=None):
    return prepare_trial(raw, Setup(task=Task.WALK, edits=edits or Edits()))


def gait(trial):
    return run_analysis(installed().find("gait"), [trial])


@pytest.mark.parametrize("tremble", [0.0, 0.5, 1.5])
@pytest.mark.parametrize("duration_s", [1.5, 4.0, 15.0])
@pytest.mark.parametrize("sensor", ["insoles", "markers"])
def test_a_generated_freeze_is_proposed_once_and_where_it_is(tmp_path, sensor, duration_s, tremble):
    if sensor == "insoles":
        raw, events = insole_walk(30, seed=round(10 * (duration_s + tremble)))
    else:
        events = write_overground(tmp_path / "walk.c3d", duration_s=6.0)
        raw = read_trial(tmp_path / "walk.c3d")
    assert not freezes.proposed(walk(raw))
    raw, start_s = frozen(raw, events, raw.duration_s / 2, duration_s, tremble)
    (episode,) = freezes.proposed(walk(raw))
    assert (episode.start_s, episode.end_s) == pytest.approx((start_s, start_s + duration_s), abs=0.3)


def test_a_gap_in_the_signal_is_no_freeze():
    raw, _ = insole_walk(30)
    lost = [replace(one, data=np.where(abs(one.times_s - 15) < 2, np.nan, one.data)) for one in raw.channels]
    assert not freezes.proposed(walk(replace(raw, channels=tuple(lost))))


@pytest.mark.parametrize("name", ["patients/parkinson-slow", "patients/crouch", "systems/codamotion-stops"])
def test_slow_steps_and_the_end_of_a_walk_are_no_freeze(data, name):
    assert not freezes.proposed(load_trial(data / f"{name}.c3d"))


def test_only_what_the_assessor_confirms_is_counted():
    raw, events = insole_walk(40)
    assert gait(walk(raw)).measure("freeze_count") is None
    raw, _ = frozen(raw, events, 20, 10.0)
    (episode,) = freezes.proposed(walk(raw))

    unchecked = gait(walk(raw))
    assert unchecked.value("freeze_count") is None and unchecked.value("freeze_proposed") == 1
    assert any("1 stop in mid-walk" in warning for warning in unchecked.warnings)

    rejected = gait(walk(raw, reject_freeze(Edits(), episode)))
    assert rejected.value("freeze_count") == 0 and rejected.value("stride_time") == unchecked.value("stride_time")

    edits = mark_freeze(Edits(), episode.start_s, episode.end_s)
    edits = mark_freeze(edits, episode.start_s + 1, episode.start_s + 2)
    confirmed = gait(walk(raw, edits))
    assert confirmed.value("freeze_count") == 1 and confirmed.value("freeze_proposed") == 0
    assert confirmed.value("freeze_time_percent") == pytest.approx(100 * 10 / 50, abs=0.8)
    assert not any("mid-walk" in warning for warning in confirmed.warnings)
    assert {stride.left_out for stride in walk(raw, edits).strides if stride.stride_s > 5} == {SpanKind.FREEZE}
    shorter = gait(walk(raw, exclude_span(edits, 0, 10)))
    assert shorter.value("freeze_time_percent") == pytest.approx(100 * 10 / 40, abs=0.8)

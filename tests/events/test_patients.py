"""Events on real patients and treadmills, against the labs' own events and the belts' force."""

from dataclasses import replace

import pytest

from gaitlab.engine.catalog import installed
from gaitlab.engine.loading import load_trial, prepare_trial
from gaitlab.engine.runner import run_analysis
from gaitlab.events.plate_forces import foot_forces
from gaitlab.model import FEET, EventKind, EventSource, Setup, Side
from gaitlab.readers import read_trial


def gait(trial):
    return run_analysis(installed().get("gait"), [trial])


def test_one_plate_hit_corrects_a_sliding_toe(data):
    unmarked = replace(read_trial(data / "patients/asymmetric.c3d"), events=())
    assert gait(prepare_trial(unmarked, Setup())).value("stance_percent", Side.LEFT) == pytest.approx(61.6, abs=2)


def test_the_shortest_real_steps_are_all_found(data):
    path = data / "patients/parkinson-slow.c3d"
    marked, found = load_trial(path), load_trial(path, Setup(event_source=EventSource.MARKERS))
    assert gait(marked).value("stance_percent", Side.RIGHT) == pytest.approx(71.2, abs=0.5)
    assert len(found.events) == len(marked.events)
    assert gait(found).value("speed", Side.RIGHT) == pytest.approx(0.16, abs=0.01)


@pytest.mark.parametrize(("name", "hits", "stance"), [("split-belt", 55, 65), ("slow-treadmill", 16, 74)])
def test_both_belts_keep_their_hits_and_give_the_same_stance(data, name, hits, stance):
    path = data / "systems" / f"{name}.c3d"
    clean = foot_forces(read_trial(path)).clean
    result = gait(load_trial(path, Setup(event_source=EventSource.FORCE)))
    for side in FEET:
        assert len(clean[side]) >= hits
        assert result.value("stance_percent", side) == pytest.approx(stance, abs=1)


@pytest.mark.parametrize("name", ["xsens", "theia"])
def test_systems_without_real_markers_give_a_walk_s_order_of_events(data, name):
    trial = load_trial(data / "systems" / f"{name}.c3d")
    assert len(trial.events) >= 14
    for one, following in zip(trial.events, trial.events[1:], strict=False):
        assert following.kind is not one.kind
        assert (following.side is one.side) == (one.kind is EventKind.OFF)
    assert all(58 < gait(trial).value("stance_percent", side) < 66 for side in FEET)

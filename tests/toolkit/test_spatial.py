from dataclasses import replace

import numpy as np
import pytest

from gaitlab.events.marker_events import marker_events
from gaitlab.events.plate_hits import find_hits
from gaitlab.events.strides import build_strides
from gaitlab.model import NotAvailable, Side
from gaitlab.readers import read_trial
from gaitlab.readers.c3d.layout import read_layout
from gaitlab.synthetic.overground import Walker, overground_pass
from gaitlab.toolkit.spatial import distances


def measured(trial, side=Side.BOTH, events=None):
    rows = distances(replace(trial, strides=build_strides(events or marker_events(trial))))
    return [row for row in rows if side in (Side.BOTH, row.stride.side)]


def mean(rows, name):
    return np.mean([value for row in rows if (value := getattr(row, name)) is not None])


@pytest.mark.parametrize("labelled", [True, False])
@pytest.mark.parametrize("side", [Side.LEFT, Side.RIGHT])
def test_length_and_speed_are_within_4_percent_of_vicon_s_own_values(data, side, labelled):
    path = data / "c3d/PiG_Motion-FlatFoot-Full.c3d"
    parameters, trial = read_layout(path).parameters, read_trial(path)
    keys = zip(parameters.texts("ANALYSIS:CONTEXTS"), parameters.texts("ANALYSIS:NAMES"), strict=True)
    vicon = dict(zip(keys, parameters.numbers("ANALYSIS:VALUES"), strict=True))
    rows = measured(trial, side, trial.events if labelled else None)
    for name, theirs in (("stride_length_m", "Stride Length"), ("speed_m_s", "Walking Speed")):
        assert mean(rows, name) == pytest.approx(vicon[side.capitalize(), theirs], rel=0.04)


def test_a_real_treadmill_walk_has_the_stride_length_of_its_belt(data):
    """In mid-stance the centre of pressure moves back with the belt, less the foot's slow roll forwards."""
    trial = read_trial(data / "c3d/treadmill_events.c3d")
    rows = measured(trial, events=trial.events)
    times_s, path = find_hits(trial.plates[0])[1].pressure_path()
    pressure_m_s = abs(np.polyfit(times_s, path[:, 1], 1)[0])
    assert pressure_m_s < mean(rows, "speed_m_s") < pressure_m_s + 0.45
    assert mean(rows, "stride_length_m") == pytest.approx(1.24, abs=0.02)
    assert mean(rows, "step_length_m") == pytest.approx(mean(rows, "stride_length_m") / 2, rel=0.02)


@pytest.mark.parametrize("treadmill", [False, True])
@pytest.mark.parametrize("heading_deg", [0, 135, 270])
def test_known_distances_of_a_lopsided_walk(tmp_path, heading_deg, treadmill):
    walker = Walker(step_m=(0.6, 0.45), width_m=0.16, variability=0)
    walk = overground_pass(walker, heading_deg=heading_deg, treadmill=treadmill)
    trial = read_trial(walk.write(tmp_path / "walk.c3d"))
    for side, step_m in zip((Side.LEFT, Side.RIGHT), walker.step_m, strict=True):
        rows = measured(trial, side)
        assert mean(rows, "stride_length_m") == pytest.approx(1.05, abs=0.01)
        assert mean(rows, "speed_m_s") == pytest.approx(walker.speed_m_s, abs=0.01)
        assert mean(rows, "step_length_m") == pytest.approx(step_m, abs=0.01)
        assert mean(rows, "step_width_m") == pytest.approx(0.16, abs=0.005)


def test_ankle_markers_give_lengths_but_no_width(tmp_path):
    walk = overground_pass(Walker(variability=0))
    del walk.points["LHEE"], walk.points["RHEE"]
    trial = read_trial(walk.write(tmp_path / "walk.c3d"))
    rows = measured(trial)
    assert mean(rows, "step_length_m") == pytest.approx(0.65, abs=0.01)
    assert {row.step_width_m for row in rows} == {None}
    with pytest.raises(NotAvailable, match="markers on the feet"):
        distances(replace(trial, channels=()))

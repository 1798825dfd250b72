"""Recordings that are broken in one known way, against their right values."""

import json
from dataclasses import replace

import numpy as np
import pytest

from gaitlab.cli.main import main
from gaitlab.engine.loading import load_trial, prepare_trial
from gaitlab.events import repaired_markers
from gaitlab.events.marker_events import marker_events
from gaitlab.model import FEET, BodyModel, EventKind, Role, Setup, Side, SpanKind, Task
from gaitlab.readers import read_trial
from gaitlab.synthetic.overground import overground_pass
from tests.events.breaking import LEG, markers, with_paths
from tests.events.judging import codes, gait, outside

WITH_JOINTS = ("gait", "kinematics")


@pytest.mark.parametrize(
    ("name", "said"),
    [
        ("stick-on-plate.c3d", "rests on markers alone"),
        ("heel-and-toe-exchanged.c3d", "LHEE and LTOE are exchanged between 1.01"),
        ("ends-in-swing.trc", "rests on markers alone"),
        ("held-values.trc", "frozen at their last value"),
        ("legs-exchanged-midway.trc", "are exchanged between 1.86"),
    ],
)
def test_the_report_has_no_finding_and_says_what_limits_it(data, tmp_path, name, said):
    assert main(["report", str(data / "misleading" / name), "-o", str(tmp_path / "out.json")]) == 0
    found = json.loads((tmp_path / "out.json").read_text(encoding="utf-8"))["findings"]
    assert {one["kind"] for one in found} <= {"within", "caution"}
    assert any(said in one["text"] for one in found)


def test_a_stick_on_the_plate_is_no_clean_hit(data):
    walk = load_trial(data / "misleading/stick-on-plate.c3d")
    assert any("such as a stick" in note for note in walk.notes)
    assert all(59 <= gait(walk).value("stance_percent", side) <= 62.5 for side in FEET)


def test_a_heel_and_a_toe_get_their_labels_back(data):
    result = gait(load_trial(data / "misleading/heel-and-toe-exchanged.c3d"))
    assert result.value("stride_length", Side.LEFT) == pytest.approx(1.26, abs=0.01)
    assert result.value("speed", Side.LEFT) == pytest.approx(1.17, abs=0.01)


def test_no_contact_is_taken_from_a_smoothed_end(data):
    result = gait(load_trial(data / "misleading/ends-in-swing.trc"))
    assert result.value("stride_time", Side.LEFT) == pytest.approx(1.047, abs=0.015)
    assert result.value("stance_percent", Side.LEFT) == pytest.approx(63, abs=2)
    assert result.value("speed") == pytest.approx(1.31, abs=0.02)


def test_nor_from_a_foot_in_the_air_when_the_end_is_left_as_it_is(data):
    raw = read_trial(data / "misleading/ends-in-swing.trc")
    assert max(event.time_s for event in marker_events(raw) if event.kind is EventKind.CONTACT) < raw.duration_s - 0.15


@pytest.mark.parametrize(("name", "left_out"), [("held-values", [SpanKind.GAP]), ("legs-exchanged-midway", [])])
def test_the_control_s_figures_come_back(data, name, left_out):
    walk = load_trial(data / f"misleading/{name}.trc")
    assert [stride.left_out for stride in walk.strides if stride.left_out] == left_out
    result = gait(walk)
    for side in FEET:
        assert result.value("stride_time", side) == pytest.approx(0.99, abs=0.01)
        assert result.value("stride_length", side) == pytest.approx(1.24, abs=0.02)
        assert result.value("stance_percent", side) == pytest.approx(61.5, abs=2)


def test_exchanged_legs_are_put_back_to_the_last_digit(data):
    control = read_trial(data / "misleading/control-unaltered.trc")
    repaired = repaired_markers(read_trial(data / "misleading/legs-exchanged-midway.trc"))
    for true, marker in zip(control.channels, repaired.channels, strict=True):
        np.testing.assert_array_equal(marker.data, true.data)
    assert repaired_markers(control) is control


def test_a_squat_is_no_stand(data):
    assert load_trial(data / "misleading/squat.trc").task is Task.OTHER


def test_a_foot_that_waits_in_the_air_has_not_landed(tmp_path):
    generated = overground_pass(duration_s=6.0, labelled=False)
    raw = read_trial(generated.write(tmp_path / "walk.c3d"))
    off_s = [one.time_s for one in generated.events if one.kind is EventKind.OFF and one.side is Side.LEFT][2]
    paths = {}
    for marker in markers(raw, Side.LEFT, LEG):
        waiting = np.clip(marker.times_s - off_s - 0.15, 0, 0.15) - np.clip(marker.times_s - off_s - 0.3, 0, 0.15)
        lift_m = 0.12 * np.clip(1.5 - np.abs(marker.times_s - off_s - 0.25) / 0.12, 0, 1)
        columns = [np.interp(marker.times_s - waiting, marker.times_s, column) for column in marker.data.T]
        paths[marker] = np.column_stack(columns) + np.outer(lift_m, [0, 0, 1])
    kinds = [
        [event.kind for event in marker_events(one) if event.side is Side.LEFT] for one in (raw, with_paths(raw, paths))
    ]
    assert kinds[0] == kinds[1]


@pytest.fixture
def with_angles(data):
    raw = read_trial(data / "visits/five-trials/trial3.c3d")

    def changed(change):
        return with_paths(raw, {angle: change(angle) for angle in raw.find(Role.JOINT_ANGLE)})

    return changed


def test_radians_that_are_called_degrees_get_a_warning_and_no_finding(with_angles):
    walk = prepare_trial(with_angles(lambda angle: np.radians(angle.data)))
    assert codes(walk.warnings) == ["plausibility.radians"]
    assert not outside(walk, analyses=WITH_JOINTS)


@pytest.mark.parametrize("stated", [BodyModel.CONVENTIONAL, BodyModel.OTHER])
def test_stating_the_model_does_not_let_a_knee_bend_backwards(with_angles, stated):
    backwards = with_angles(lambda angle: -angle.data if angle.site == "knee" else angle.data)
    walk = prepare_trial(replace(backwards, body_model=BodyModel.OTHER), Setup(body_model=stated))
    assert codes(walk.warnings) == ["plausibility.knee_backwards"]
    assert not outside(walk, analyses=WITH_JOINTS)
    assert not prepare_trial(with_angles(lambda angle: angle.data), Setup(body_model=stated)).warnings

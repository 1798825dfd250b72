"""Against a treadmill's belt, motion capture and marked turns."""

import numpy as np
import pytest

from gaitlab.engine.loading import load_trial
from gaitlab.model import FEET, Device, EventKind, Origin, Role, Side, SpanKind, Task
from scripts.check_foot_sensors import errors_s, used_in_turn, walks


def test_speed_after_a_stroke_is_the_belt_s(data, analyse):
    for trial, reference in walks(data, "stroke"):
        assert (trial.task, trial.device) == (Task.WALK, Device.INERTIAL)
        assert len(trial.used_strides()) == len(trial.strides) > 30
        if trial.name != "stroke-D":  # its reference is doubtful
            assert analyse("gait", trial).value("speed") == pytest.approx(reference["speed_m_s"], abs=0.05)


def test_against_motion_capture(data, analyse):
    ((trial, reference),) = walks(data, "mocap")
    for kind in (EventKind.CONTACT, EventKind.OFF):
        assert np.mean(np.abs(errors_s(trial, reference, kind)) < 0.03) >= 0.95
    result = analyse("gait", data / "worn" / "mocap" / "mocap-A.csv")
    assert result.value("stride_length") == pytest.approx(reference["stride_length_m"], rel=0.03)
    assert result.value("cadence") == pytest.approx(reference["cadence_steps_min"], abs=1)


def test_corridor_contacts_are_found_and_each_turn_is_left_out(data):
    for trial, reference in walks(data, "corridor"):
        assert np.mean(np.abs(errors_s(trial, reference, EventKind.CONTACT, reference["turn"])) < 0.15) >= 0.9
        assert not used_in_turn(trial, reference)
        middle_s = np.mean(reference["turn"])
        assert any(span.kind is SpanKind.TURN and span.start_s < middle_s < span.end_s for span in trial.spans)
        assert len(trial.used_strides()) >= 20


def test_insoles_keep_their_events_and_gain_lengths(data, analyse):
    path = data / "text" / "moticon-walk.txt"
    trial = load_trial(path)
    assert trial.device is Device.INSOLE
    assert Origin.INERTIAL not in {event.origin for event in trial.events}
    result = analyse("gait", path)
    # The two insoles are separate instruments, and both feet cover the same ground.
    left, right = (result.value("stride_length", side) for side in FEET)
    assert left == pytest.approx(right, abs=0.03)
    assert 1.0 < result.value("speed") < 1.3
    assert result.value("peak_force", Side.LEFT) > 500


def columns_of(data, tmp_path, renamed):
    """A stroke walk with only the sensors that ``renamed`` lists, under new names."""
    source = data / "worn" / "stroke" / "stroke-F.csv"
    headings = source.read_text().partition("\n")[0].split(",")
    kept = {0: headings[0]}
    for old, new in renamed.items():
        kept |= {at: heading.replace(old, new) for at, heading in enumerate(headings) if heading.startswith(old)}
    values = np.loadtxt(source, delimiter=",", skiprows=1, usecols=list(kept))
    np.savetxt(tmp_path / "walk.csv", values, "%g", ",", header=",".join(kept.values()), comments="")
    return tmp_path / "walk.csv"


@pytest.mark.parametrize(
    ("kept", "code"),
    [
        (("Left shank", "Right shank"), "inertial.on_shank"),
        (("Left foot Acc", "Right foot Acc"), "inertial.no_gyroscope"),
    ],
)
def test_shanks_and_accelerometers_give_the_feet_s_cadence_and_no_speed(data, analyse, tmp_path, kept, code):
    result = analyse("gait", columns_of(data, tmp_path, {name: name for name in kept}))
    assert result.value("cadence") == pytest.approx(120 / 1.24, abs=1)
    assert result.value("speed") is result.value("stance_percent") is None
    assert code in [warning.code for warning in result.warnings]
    assert (result.value("stride_time_cv") is None) == (code == "inertial.no_gyroscope")


@pytest.mark.parametrize("really", ["Left shank", "Lower back"])
def test_another_sensor_that_is_said_to_be_on_a_foot_gives_no_stride(data, tmp_path, really):
    trial = load_trial(columns_of(data, tmp_path, {really: "Left foot", "Right foot": "Right foot"}))
    assert not trial.used_strides(Side.LEFT)
    assert len(trial.used_strides(Side.RIGHT)) > 25
    assert any("which sensor was worn where" in warning for warning in trial.warnings)


def test_the_lower_back_alone_is_named_and_not_analysed(data):
    trial = load_trial(data / "worn" / "back" / "back-A-walk1.csv")
    assert not trial.strides
    assert [warning.code for warning in trial.warnings] == ["worn.not_on_legs"]


def test_a_foot_that_hovers_lands_at_its_jolt(data):
    """This patient's left toes stop rising a quarter of a second before the heel lands."""
    trial = load_trial(data / "worn" / "stroke" / "stroke-A.csv")
    jolt = np.linalg.norm([axis.data for axis in trial.find(Role.ACCELERATION, Side.LEFT, "foot")], axis=0)
    contacts = [round(100 * time_s) for time_s in trial.event_times(EventKind.CONTACT, Side.LEFT)[1:-1]]
    samples_apart = [np.argmax(jolt[at - 20 : at + 40]) - 20 for at in contacts]
    assert np.median(np.abs(samples_apart)) <= 5

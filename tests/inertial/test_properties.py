"""What must not change the measures, on a generated walk and on a patient's; and what must take them away."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from gaitlab.dsp.resampling import resample
from gaitlab.engine.loading import load_trial, prepare_trial
from gaitlab.events.edits import move_event, remove_event
from gaitlab.model import FEET, Edits, EventKind, Role, Setup, Side, SpanKind
from gaitlab.model.units import GRAVITY_M_S2
from gaitlab.readers import read_trial
from gaitlab.synthetic._foot_sensors import SensorWalk, foot_sensor_walk
from gaitlab.synthetic.files import write_csv

WITHIN = {"speed": 0.02, "stride_length": 0.02, "cadence": 0.2, "stance_percent": 0.5, "contact_pitch": 1.0}
ROLES = (Role.ACCELERATION, Role.ANGULAR_RATE)


@pytest.fixture(scope="module", params=["generated", "patient"])
def walk(request, analyse):
    """A trial as it was read, and its gait result."""
    if request.param == "generated":
        raw = foot_sensor_walk(SensorWalk(stride_sd_s=0.02, turns=(9,)))[0]
    else:
        raw = read_trial(request.getfixturevalue("data") / "worn" / "stroke" / "stroke-C.csv")
        raw = replace(raw, channels=tuple(one for one in raw.channels if one.site == "foot"))
    return raw, analyse("gait", raw)


@pytest.fixture(scope="module")
def plain():
    return foot_sensor_walk(SensorWalk())[0]


def changed(trial, change, sides=FEET, roles=ROLES):
    """The trial with ``change`` applied to the (n, 3) values of these sensors."""
    new = {}
    for side in sides:
        for role in roles:
            axes = trial.find(role, side)
            values = change(np.column_stack([axis.data for axis in axes]))
            new |= {axis: replace(axis, data=column) for axis, column in zip(axes, values.T, strict=True)}
    return replace(trial, channels=tuple(new.get(channel, channel) for channel in trial.channels))


def assert_same(result, expected, share=1.0):
    for key, within in WITHIN.items():
        for side in FEET:
            assert result.value(key, side) == pytest.approx(expected.value(key, side), abs=share * within), key


def codes(trial):
    return [warning.code for warning in trial.warnings]


@pytest.mark.parametrize("seed", range(12))
def test_a_generated_walk_gives_what_was_put_in(analyse, seed):
    stride_s, length_m, stance, pitch_deg = np.random.default_rng(seed).uniform(
        (0.9, 0.4, 0.6, 8), (2.2, 1.6, 0.72, 30)
    )
    made = SensorWalk(10, stride_s, 0, length_m, (stance, 0.62), (pitch_deg, 20), treadmill=seed % 2 == 0, seed=seed)
    result = analyse("gait", foot_sensor_walk(made)[0])
    assert result.value("speed") == pytest.approx(length_m / stride_s, rel=0.02)
    assert result.value("cadence") == pytest.approx(120 / stride_s, abs=0.2)
    assert result.value("stance_percent", Side.LEFT) == pytest.approx(100 * stance, abs=0.7)
    assert result.value("double_support_percent") == pytest.approx(100 * (stance + 0.62 - 1), abs=1)
    assert result.value("contact_pitch", Side.LEFT) == pytest.approx(pitch_deg, abs=1)


@pytest.mark.parametrize("seed", range(6))
def test_any_rotation_of_either_sensor(walk, analyse, seed):
    raw, expected = walk
    for side, rotation in zip(FEET, Rotation.random(2, rng=seed), strict=True):
        raw = changed(raw, rotation.apply, [side])
    assert_same(analyse("gait", raw), expected, share=1e-3)


@pytest.mark.parametrize("rate_hz", [60.0, 128.0, 400.0])
def test_another_rate(walk, analyse, rate_hz):
    raw, expected = walk
    channels = [replace(one, data=resample(one.data, one.rate_hz, rate_hz), rate_hz=rate_hz) for one in raw.channels]
    assert_same(analyse("gait", replace(raw, channels=tuple(channels))), expected)


@pytest.mark.parametrize("written", [("g", "rad/s"), ("", ""), ("m/s2", "deg/s")], ids=["right", "none", "wrong"])
def test_other_units_whatever_the_headings_say(walk, analyse, tmp_path, written):
    raw, expected = walk
    raw = changed(raw, lambda values: values / GRAVITY_M_S2, roles=[Role.ACCELERATION])
    raw = changed(raw, np.radians, roles=[Role.ANGULAR_RATE])
    channels = tuple(replace(one, unit=written[ROLES.index(one.role)]) for one in raw.channels)
    result = analyse("gait", write_csv(replace(raw, channels=channels), tmp_path / "walk.csv"))
    assert_same(result, expected, share=0.01)
    assert any(one.code == "worn.other_acceleration_unit" for one in result.warnings) == (written[0] == "m/s2")


def test_metres_under_a_heading_that_says_g(plain, tmp_path):
    channels = tuple(replace(one, unit="g" if one.role is ROLES[0] else "rad/s") for one in plain.channels)
    trial = load_trial(write_csv(replace(plain, channels=channels), tmp_path / "walk.csv"))
    assert set(codes(trial)) == {"worn.other_acceleration_unit", "worn.other_angular_rate_unit"}
    assert trial.used_strides()[5].length_m == pytest.approx(1.3, abs=0.02)


@pytest.mark.parametrize("seed", range(3))
def test_two_percent_of_the_samples_lost(walk, analyse, tmp_path, seed):
    raw, expected = walk
    random = np.random.default_rng(seed)
    for side in FEET:
        lost = random.random((len(raw.channels[0].data), 1)) < 0.02
        raw = changed(raw, lambda values, lost=lost: np.where(lost, np.nan, values), [side])
    assert_same(analyse("gait", write_csv(raw, tmp_path / "walk.csv")), expected)


def test_a_long_gap_takes_its_strides_and_no_others(plain):
    def with_gap(values):
        values[1000:1030] = np.nan
        return values

    trial = prepare_trial(changed(plain, with_gap, [Side.LEFT]))
    (lost,) = [stride for stride in trial.strides if stride.left_out is SpanKind.GAP]
    assert lost.side is Side.LEFT
    assert lost.start_s < 10.15 < lost.end_s


def test_strides_with_a_saturated_gyroscope_are_left_out(plain, analyse):
    limit = 0.7 * max(np.abs(axis.data).max() for axis in plain.find(Role.ANGULAR_RATE, Side.LEFT))
    raw = changed(plain, lambda values: values.clip(-limit, limit), [Side.LEFT], [Role.ANGULAR_RATE])
    trial = prepare_trial(raw)
    assert {stride.left_out for stride in trial.strides if stride.side is Side.LEFT} == {SpanKind.SATURATION}
    assert codes(trial) == ["inertial.saturated"]
    assert analyse("gait", raw).value("stride_length") == pytest.approx(1.3, abs=0.02)


@pytest.mark.parametrize(
    ("change", "code"),
    [
        (lambda values: values - np.median(values[:200], axis=0), "inertial.no_gravity"),
        (lambda values: values * 1.2, "inertial.wrong_gravity"),
        (lambda values: values.clip(-15.5, 15.5), "inertial.accelerometer_saturated"),
    ],
)
def test_unsound_accelerations_give_times_and_no_speed(analyse, change, code):
    raw = foot_sensor_walk(SensorWalk(stride_s=0.9, stride_length_m=1.8))[0]
    result = analyse("gait", changed(raw, change, roles=[Role.ACCELERATION]))
    assert result.value("cadence") == pytest.approx(120 / 0.9, abs=0.2)
    assert result.value("speed") is None
    assert code in [warning.code for warning in result.warnings]


@pytest.mark.parametrize("rate_hz", [60.0, 75.0, 200.0])
def test_a_wrong_rate_gives_no_number(walk, rate_hz):
    raw = walk[0]
    channels = tuple(replace(one, rate_hz=rate_hz) for one in raw.channels)
    trial = prepare_trial(replace(raw, channels=channels, duration_s=channels[0].end_s))
    assert not trial.strides
    assert codes(trial) == ["inertial.wrong_rate"]


@pytest.mark.parametrize("order", [(1, 0, 2), (1, 2, 0), (2, 1, 0)])
def test_axes_that_do_not_match_give_no_speed(walk, order):
    trial = prepare_trial(changed(walk[0], lambda values: values[:, order], roles=[Role.ACCELERATION]))
    assert all(stride.length_m is None for stride in trial.strides)


def test_walking_backwards_is_not_measured(walk):
    raw = changed(changed(walk[0], lambda values: values[::-1]), np.negative, roles=[Role.ANGULAR_RATE])
    trial = prepare_trial(raw)
    assert not trial.strides
    assert "forwards" in trial.warnings[0]


def test_a_foot_that_lands_toes_first_has_no_pitch_and_says_so(analyse):
    result = analyse("gait", foot_sensor_walk(SensorWalk(contact_pitch_deg=(-10, 20)))[0])
    assert result.value("contact_pitch", Side.LEFT) is None
    assert result.value("stride_length", Side.LEFT) == pytest.approx(1.3, abs=0.02)
    assert any(warning.startswith("The left foot lands flat or toes first") for warning in result.warnings)


def test_one_sensor_gives_that_foot_s_measures(plain, analyse):
    result = analyse("gait", replace(plain, channels=tuple(one for one in plain.channels if one.side is Side.LEFT)))
    assert result.value("speed") == pytest.approx(1.3 / 1.1, abs=0.02)
    assert result.value("stance_percent", Side.LEFT) == pytest.approx(62, abs=0.5)
    assert result.value("double_support_percent") is result.value("step_time_symmetry") is None


def test_turns_and_stops_are_counted_and_step_length_says_why_it_is_missing(analyse):
    result = analyse("gait", foot_sensor_walk(SensorWalk(30, turns=(8, 20)))[0])
    assert result.value("turn_count") == 2
    assert {row[0]: sum(row[1:]) for row in result.tables[0].rows} == {
        "Used": 49,
        "Left out: turn": 10,
        "Left out: starting or stopping": 1,
    }
    for measure in result.measures:
        if measure.key in ("step_length", "step_width", "step_length_symmetry"):
            assert "where the other foot is" in measure.reason


def test_edited_events_keep_their_lengths_and_a_merged_stride_has_none(plain):
    contacts = [one for one in prepare_trial(plain).events if one.kind is EventKind.CONTACT and one.side is Side.LEFT]
    edits = remove_event(move_event(Edits(), contacts[5], contacts[5].time_s + 0.05), contacts[10])
    strides = [stride for stride in prepare_trial(plain, Setup(edits=edits)).strides if stride.side is Side.LEFT]
    assert strides[4].stride_s == pytest.approx(1.15, abs=0.01)
    assert strides[4].length_m == pytest.approx(1.3, abs=0.02)
    assert strides[9].length_m is None


def test_the_rhythm_analyses_run(analyse):
    raw = foot_sensor_walk(SensorWalk(220, stride_sd_s=0.03, treadmill=True))[0]
    assert analyse("rhythm", raw).value("stride_mean") == pytest.approx(1.1, abs=0.01)
    assert not analyse("rhythm-emd", raw).unavailable

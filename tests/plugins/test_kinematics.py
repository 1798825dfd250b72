from dataclasses import replace

import ezc3d
import numpy as np
import pytest

from gaitlab.engine.catalog import installed
from gaitlab.engine.figures import new_figure
from gaitlab.engine.loading import load_trial, prepare_trial
from gaitlab.model import FEET, Channel, Edits, EventKind, Person, Role, Setup, Span, SpanKind
from gaitlab.readers import read_trial
from gaitlab.synthetic.overground import Walker, write_overground
from gaitlab.toolkit import cycles

LEFT, RIGHT = FEET
KINETICS = (Role.JOINT_MOMENT, Role.JOINT_POWER)


def generated(path, walker=None, **options):
    write_overground(path, walker or Walker(knee_swing_deg=(40.0, 60.0)), **{"duration_s": 6.0, **options})
    return read_trial(path)


@pytest.fixture(scope="module")
def walk(tmp_path_factory):
    return generated(tmp_path_factory.mktemp("walk") / "walk.c3d")


def altered(trial, wanted, change):
    """The trial with ``change`` applied to the channels of a name, or of some roles."""
    return replace(
        trial, channels=tuple(change(c) if c.name in wanted or c.role in wanted else c for c in trial.channels)
    )


def filled(channel, start_s, end_s, value):
    inside = (channel.times_s >= start_s) & (channel.times_s < end_s)
    return replace(channel, data=np.where(inside[:, None], value, channel.data))


def drawn(result):
    figure = new_figure(9, 9.5)
    installed().get("kinematics").draw(result, figure)
    return {axes.get_title(): axes.get_ylabel() for axes in figure.axes}


def test_ranges_are_those_of_the_files_own_samples(data, analyse):
    path = data / "c3d/HC002D06.c3d"
    result, strides = analyse("kinematics", path), load_trial(path).used_strides(RIGHT)
    file = ezc3d.c3d(str(path))
    labels = file["parameters"]["POINT"]["LABELS"]["value"]
    for key, label in (("hip_flexion", "Hip"), ("knee_flexion", "Knee"), ("ankle_dorsiflexion", "Ankle")):
        angle = file["data"]["points"][0, labels.index(f"R{label}Angles")]
        ranges = [np.ptp(angle[round(100 * s.start_s) : round(100 * s.end_s) + 1]) for s in strides]
        assert result.value(f"{key}_range", RIGHT) == pytest.approx(np.mean(ranges), abs=0.2)
        assert result.curve(key, RIGHT).comparable
    titles = list(drawn(result))
    assert (len(titles), titles[0], result.series[0].key) == (19, "Pelvic tilt (°)", "knee_flexion")


@pytest.mark.parametrize("name", ["HC002D06.c3d", "PiG_Motion-FlatFoot-Full.c3d"])
@pytest.mark.parametrize("side", FEET)
def test_the_named_directions_agree_with_the_markers(data, analyse, name, side):
    trial, result = load_trial(data / "c3d" / name), analyse("kinematics", data / "c3d" / name)
    own, other = side[0].upper(), side.other[0].upper()

    def line(start, end):
        one, two = (next(c for c in trial.channels if c.name == label) for label in (start, end))
        return cycles.over_cycles(replace(one, data=two.data - one.data), trial.used_strides(side)).mean(axis=0)

    def degrees(vectors, towards):
        return np.degrees(np.arcsin(vectors @ towards / np.linalg.norm(vectors, axis=1)))

    up, across = np.array([0.0, 0.0, 1.0]), line(f"{other}ASI", f"{own}ASI")
    inward = -np.round(across.mean(axis=0) / np.abs(across.mean(axis=0)).max())
    forward = np.cross(up, inward) * (1 if side is LEFT else -1)
    thigh, shank = line(f"{own}FEP", f"{own}FEO"), line(f"{own}FEO", f"{own}TIO")
    foot = line(f"{own}HEE", f"{own}TOE")
    from_markers = {
        "pelvic_obliquity": degrees(across, up),
        "pelvic_rotation": degrees(across, forward),
        "hip_flexion": degrees(thigh, forward),
        "hip_adduction": degrees(thigh, inward) + degrees(across, up),
        "knee_flexion": degrees(thigh, forward) - degrees(shank, forward),
        "ankle_dorsiflexion": degrees(foot, up) - degrees(shank, forward),
    }
    for key, curve in from_markers.items():
        assert np.corrcoef(curve[3:-3], result.curve(key, side).y[3:-3])[0, 1] > 0.8, key
    assert result.curve("foot_progression", side).y[25] == pytest.approx(degrees(foot, inward)[25], abs=5)


@pytest.mark.parametrize("name", ["HC002D06.c3d", "QCMAS.dynamic.c3d", "treadmill_events.c3d"])
def test_real_moments_have_the_size_and_sign_of_normal_walking(data, analyse, name):
    result = analyse("kinematics", data / "c3d" / name)
    for side in FEET:
        assert 1.1 < result.value("ankle_plantarflexor_moment_peak", side) < 2.0
        assert 2.0 < result.value("ankle_power_peak", side) < 5.5
        assert result.curve("hip_abductor_moment", side).y[15:45].mean() > 0.2
        assert result.curve("hip_extensor_moment", side).y[40:55].mean() < -0.2


def test_a_real_gap_in_stance_gives_no_moment(data, analyse):
    result = analyse("kinematics", data / "c3d/PiG_Motion-FlatFoot-Full.c3d")
    assert "gap" in result.measure("ankle_power_peak", RIGHT).reason
    assert result.curve("ankle_power", RIGHT) is None
    assert result.value("kinetic_strides", LEFT) == 1


def test_a_turn_does_not_enter_the_pelvic_rotation(data, analyse):
    result = analyse("kinematics", data / "c3d/HC002D06.c3d", data / "c3d/HC002D25.c3d")
    assert all(result.value("pelvic_rotation_range", side) < 22 for side in FEET)


def test_a_stiff_knee_is_measured(walk, analyse):
    result = analyse("kinematics", walk)
    assert [result.value("knee_flexion_swing_peak", side) for side in FEET] == pytest.approx([40, 60], abs=0.3)
    assert result.value("hip_flexion_peak_extension", LEFT) == pytest.approx(10, abs=0.5)
    assert result.value("ankle_dorsiflexion_contact", LEFT) == pytest.approx(0, abs=0.5)


def test_passes_are_pooled_stride_by_stride(walk, tmp_path, analyse):
    other = generated(tmp_path / "other.c3d", Walker(knee_swing_deg=(60.0, 60.0)), duration_s=4.0)
    counts = [analyse("kinematics", trial).value("angle_strides", LEFT) for trial in (walk, other)]
    result, peaks = analyse("kinematics", walk, other), np.repeat([40, 60], np.int_(counts))
    assert result.value("knee_flexion_swing_peak", LEFT) == pytest.approx(peaks.mean(), abs=0.3)
    assert result.curve("knee_flexion", LEFT).spread.max() == pytest.approx(peaks.std(ddof=1), abs=0.3)


def test_moments_need_a_clean_hit(walk, tmp_path, analyse):
    result = analyse("kinematics", walk)
    assert [result.value("kinetic_strides", side) for side in FEET] == [1, 2]
    assert result.value("ankle_plantarflexor_moment_peak", LEFT) == pytest.approx(1.4, abs=0.1)
    for trial in (generated(tmp_path / "partial.c3d", plate_shift_m=0.25), replace(walk, plates=())):
        result = analyse("kinematics", trial)
        assert "clean force-plate hit" in result.measure("ankle_power_peak", LEFT).reason
        assert result.value("knee_flexion_range", LEFT) is not None


def test_a_model_that_ignored_the_plate_gives_no_moment(walk, analyse):
    result = analyse("kinematics", altered(walk, KINETICS, lambda c: replace(c, data=c.data / 100)))
    assert "did not use the force plate" in result.measure("ankle_power_peak", LEFT).reason


def test_absolute_moments_need_the_mass(walk, analyse):
    absolute = altered(walk, KINETICS, lambda c: replace(c, data=50 * c.data, unit=c.unit.removesuffix("/kg")))
    absolute = replace(absolute, person=Person())
    assert "body mass" in analyse("kinematics", absolute).measure("ankle_power_peak", LEFT).reason
    result = analyse("kinematics", absolute, setup=Setup(person=Person(mass_kg=50)))
    assert result.value("ankle_power_peak", LEFT) == pytest.approx(
        analyse("kinematics", walk).value("ankle_power_peak", LEFT)
    )


@pytest.mark.parametrize(("value", "reason"), [(np.nan, "gap"), (0.0, "gap"), (-28.0, "jumps")])
def test_a_stride_with_a_gap_or_a_jump_is_left_out(walk, analyse, value, reason):
    whole = analyse("kinematics", walk)
    result = analyse("kinematics", altered(walk, ["LKneeAngles"], lambda c: filled(c, 3.0, 3.1, value)))
    assert result.curve("knee_flexion", LEFT).y == pytest.approx(whole.curve("knee_flexion", LEFT).y, abs=0.5)
    assert any(reason in warning and "left knee angles" in warning for warning in result.warnings)


def test_a_moment_that_is_missing_in_swing_stays_missing(walk, analyse):
    blank = walk
    for stride in prepare_trial(walk).used_strides(LEFT):
        blank = altered(blank, ["LAnkleMoment"], lambda c, s=stride: filled(c, s.off_s + 0.05, s.end_s - 0.05, 0.0))
    curve = analyse("kinematics", blank).curve("ankle_plantarflexor_moment", LEFT)
    assert np.isnan(curve.y[75:90]).all()
    assert np.isfinite(curve.y[:60]).all()


def test_excluded_strides_are_left_out(walk, analyse):
    edits = Edits(excluded=(Span(0.0, 6.0, SpanKind.EXCLUDED, LEFT),))
    result = analyse("kinematics", walk, setup=Setup(edits=edits))
    assert "whole stride" in result.measure("knee_flexion_range", LEFT).reason
    assert result.value("knee_flexion_range", RIGHT) is not None


@pytest.mark.parametrize(
    "change",
    [lambda c: replace(c, name=c.name.removesuffix("s")), lambda c: replace(c, data=-c.data)],
    ids=["other labels", "a knee that bends the other way"],
)
def test_another_model_gets_no_planes_or_signs(walk, analyse, change):
    result = analyse("kinematics", altered(walk, [Role.JOINT_ANGLE], change))
    assert result.measure("knee_flexion_range", RIGHT) is None
    assert not any(measure.main for measure in result.measures)
    expected = analyse("kinematics", walk).value("knee_flexion_range", RIGHT)
    assert next(m.value for m in result.measures if m.key.startswith("range_knee") and m.side is RIGHT) == expected
    assert set(drawn(result).values()) == {"sign not known"}
    assert any("planes and signs are not named" in warning for warning in result.warnings)


def test_a_one_column_angle_is_shown_and_one_without_a_side_is_not(walk, analyse):
    knee = next(channel for channel in walk.channels if channel.name == "RKneeAngles")
    rest = tuple(channel for channel in walk.channels if channel.role not in (Role.JOINT_ANGLE, *KINETICS))
    column = Channel("knee_angle_r", Role.JOINT_ANGLE, "deg", 100.0, knee.data[:, 0], RIGHT, site="knee")
    result = analyse("kinematics", replace(walk, channels=(*rest, column)))
    assert result.curve("knee_joint_angle", RIGHT).y.max() == pytest.approx(60, abs=0.5)
    assert "which leg" in analyse("kinematics", replace(walk, channels=(*rest, replace(column, side=None)))).unavailable


def test_each_legs_phases_end_at_its_own_foot_off(walk, analyse):
    """With an ankle angle that equals the time, the peak in stance is the moment at which stance was taken to end."""
    prepared = prepare_trial(walk)
    late = [
        replace(event, time_s=event.time_s + 0.1) if (event.side, event.kind) == (LEFT, EventKind.OFF) else event
        for event in prepared.events
    ]

    def clock(channel):
        return replace(channel, data=np.outer(10 * channel.times_s, [1, 1, 1]))

    limping = altered(replace(walk, events=tuple(late)), ("LAnkleAngles", "RAnkleAngles"), clock)
    result, trial = analyse("kinematics", limping), prepare_trial(limping)
    assert result.value("foot_off", LEFT) > result.value("foot_off", RIGHT) + 5
    for side in FEET:
        offs_s = [stride.off_s for stride in trial.used_strides(side)]
        assert result.value("ankle_dorsiflexion_stance_peak", side) == pytest.approx(10 * np.mean(offs_s), abs=0.1)

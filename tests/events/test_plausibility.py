"""What cannot be true gives no figure, what is doubtful gets a warning and a remedy, and severe gait passes."""

import re
from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from gaitlab.engine.catalog import installed
from gaitlab.engine.loading import prepare_trial
from gaitlab.engine.runner import run_analysis
from gaitlab.events.edits import keep_strides
from gaitlab.model import FEET, Channel, Edits, EventKind, EventSource, Role, Setup, Side, SpanKind, Task, Trial
from gaitlab.readers import read_trial
from gaitlab.synthetic.overground import Walker, write_overground
from gaitlab.toolkit.spatial import distances

LEFT, RIGHT = FEET
read = cache(read_trial)


@pytest.fixture
def generated(tmp_path):
    def make(walker=None, **options):
        write_overground(tmp_path / "walk.c3d", walker, **options)
        return read_trial(tmp_path / "walk.c3d")

    return make


def changed(trial, role, change):
    return replace(trial, channels=tuple(change(one) if one.role is role else one for one in trial.channels))


def scaled(trial, factor):
    return changed(trial, Role.MARKER, lambda marker: replace(marker, data=marker.data * factor))


def delayed(trial, delay_s, only=None):
    late = (replace(event, time_s=event.time_s + delay_s * (only in (None, event))) for event in trial.events)
    return replace(trial, events=tuple(late))


def backwards(trial):
    markers = tuple(replace(marker, data=marker.data[::-1]) for marker in trial.find(Role.MARKER))
    return replace(trial, channels=markers, plates=(), events=())


def test_metres_called_millimetres_is_a_walk_with_no_figure(data, analyse):
    raw = read(data / "awkward/trc-metres-called-mm.trc")
    assert prepare_trial(raw).task is Task.WALK
    result = analyse("gait", raw)
    assert "metres would fit, not millimetres" in result.unavailable
    assert all(measure.value is None for measure in result.measures)
    assert analyse("gait", scaled(raw, 1000)).value("speed") == pytest.approx(1.206, abs=0.02)


@pytest.mark.parametrize(
    ("factor", "advice"),
    [
        (1000, "millimetres would fit, not metres"),
        (100, "centimetres would fit, not metres"),
        (0.1, "centimetres would fit, not millimetres"),
        (1 / 25.4, "inches would fit"),
        (1e6, "their unit is wrong (export"),
    ],
)
def test_the_unit_that_would_fit_is_named(generated, analyse, factor, advice):
    assert advice in analyse("gait", scaled(generated(), factor)).unavailable


def test_a_toddler_is_no_wrong_unit(generated):
    assert not prepare_trial(scaled(generated(), 0.4)).impossible


def test_no_plugin_sees_an_impossible_trial_and_the_sound_ones_are_still_pooled(generated):
    seen = []
    gait = installed().get("gait")
    own = replace(gait, id="own", needs=(), run=lambda trials, *rest: seen.extend(trials) or gait.run(trials, *rest))
    sound = prepare_trial(generated())
    giant = prepare_trial(replace(scaled(generated(), 1000), name="giant"))
    result = run_analysis(own, [giant, sound])
    assert seen == [sound]
    assert result.warnings[0].startswith("giant is left out: the markers make the body about")


def test_a_static_trial_that_is_called_a_walk_gives_no_figure(data, analyse):
    result = analyse("gait", read(data / "visits/one-adult/trial1.c3d"), setup=Setup(task=Task.WALK))
    assert "the feet stay where they are" in result.unavailable


@pytest.mark.parametrize("columns", [(1, 2), (3, 4), (5, 6), (7, 8), (9, 10), (11, 12)])
@pytest.mark.parametrize("role", [Role.FOOT_SWITCH, Role.VERTICAL_FORCE])
def test_rotation_and_acceleration_are_no_load_whatever_they_are_called(data, analyse, columns, role):
    signals = np.loadtxt(data / "awkward/imu-gyroscope.csv", delimiter=",", skiprows=2, usecols=columns).T
    feet = tuple(
        Channel(side, role, "N", 204.8, values + 500, side) for side, values in zip(FEET, signals, strict=True)
    )
    raw = Trial("insoles", "table", signals.shape[1] / 204.8, feet)
    assert "rotation or acceleration" in analyse("gait", raw, setup=Setup(task=Task.WALK)).unavailable


@pytest.mark.parametrize(
    ("name", "offset_deg", "key"),
    [
        ("LKneeAngles", (100, 0, 0), "knee_flexion"),
        ("LHipAngles", (0, 0, 154), "hip_rotation"),
        ("LFootProgressAngles", (0, 0, 180), "foot_progression"),
    ],
)
def test_an_angle_beyond_the_joints_range_is_not_shown(data, analyse, name, offset_deg, key):
    raw = read(data / "visits/one-adult/trial2.c3d")
    raw = changed(
        raw, Role.JOINT_ANGLE, lambda one: replace(one, data=one.data + offset_deg) if one.name == name else one
    )
    result = analyse("kinematics", raw)
    assert result.curve(key, LEFT) is None
    assert result.curve(key, RIGHT) is not None and result.curve("ankle_dorsiflexion", LEFT) is not None
    assert "Beyond a joint's range: the left" in result.warnings[0]


def test_exchanged_sides_are_named_and_the_swap_puts_them_right(data, analyse):
    raw = read(data / "awkward/sides-mirrored.trc")
    assert "exchanged" in analyse("gait", raw).warnings[0]
    (remedy,) = prepare_trial(raw).remedies
    result = analyse("gait", raw, setup=remedy.setup)
    assert not any("exchanged" in warning for warning in result.warnings)
    assert result.value("step_width") == pytest.approx(0.077, abs=0.003)
    assert [result.value("step_length", side) for side in FEET] == pytest.approx([0.692, 0.651], abs=0.012)


@pytest.mark.parametrize("hidden", [(), ("asis",)])
@pytest.mark.parametrize("direction", [lambda trial: trial, backwards])
def test_the_sides_are_judged_by_where_the_person_faces(data, direction, hidden):
    raw = direction(read(data / "c3d/Gait.c3d"))
    raw = replace(raw, channels=tuple(channel for channel in raw.channels if channel.site not in hidden))
    assert prepare_trial(raw).strides and not prepare_trial(raw).remedies
    assert "exchanged" in prepare_trial(raw, Setup(edits=Edits(swap_sides=True))).warnings[0]


def test_feet_that_land_across_the_midline_are_not_exchanged(generated, analyse):
    raw = generated(Walker(width_m=0.1))
    ahead_m = raw.find(Role.MARKER, LEFT, "heel")[0].data[:, 0] - raw.find(Role.MARKER, RIGHT, "heel")[0].data[:, 0]
    inward_m = np.outer(0.07 * (ahead_m / np.abs(ahead_m).max()) ** 2, [0, 1, 0])

    def scissored(marker):
        if marker.site not in ("heel", "ankle", "toe"):
            return marker
        return replace(marker, data=marker.data + (inward_m if marker.side is RIGHT else -inward_m))

    result = analyse("gait", replace(changed(raw, Role.MARKER, scissored), plates=()))
    assert result.value("step_width") < 0
    assert not any("exchanged" in warning for warning in result.warnings)


@pytest.mark.parametrize("name", ["visits/one-adult/trial2.c3d", "patients/crouch.c3d", "c3d/Qualisys.c3d"])
@pytest.mark.parametrize(("delay_s", "word"), [(0.15, "late"), (-0.15, "early")])
def test_events_that_are_all_shifted_are_doubted(data, name, delay_s, word):
    raw = delayed(read(data / name), delay_s)
    (remedy,) = prepare_trial(raw).remedies
    stated_s = float(re.search(rf"all are about (\S+) s {word}", remedy.warning)[1])
    assert stated_s == pytest.approx(0.15, abs=0.06)  # the crouch's own events are 50 ms later than its plate
    assert remedy.setup.event_source is EventSource.MARKERS
    assert not prepare_trial(raw, remedy.setup).remedies


def test_without_markers_shifted_events_are_moved_onto_the_plates(data):
    sound = replace(read(data / "visits/one-adult/trial2.c3d"), channels=())
    assert not prepare_trial(sound).remedies
    (remedy,) = prepare_trial(delayed(sound, 0.15)).remedies
    mended = prepare_trial(delayed(sound, 0.15), remedy.setup)
    expected_s = sound.event_times(EventKind.CONTACT, LEFT)
    assert mended.event_times(EventKind.CONTACT, LEFT) == pytest.approx(expected_s, abs=0.01)


@pytest.mark.parametrize("index", range(1, 7))
def test_one_stray_event_is_named_and_moved_back(data, index):
    sound = read(data / "c3d/HC002D06.c3d")
    event = prepare_trial(sound).events[index]
    raw = delayed(sound, 0.16, only=event)
    (remedy,) = prepare_trial(raw).remedies
    assert remedy.warning.startswith("One of the file's events") and f"{event.time_s + 0.16:.2f} s" in remedy.warning
    mended = prepare_trial(raw, remedy.setup)
    assert mended.events[index].time_s == pytest.approx(event.time_s, abs=0.04) and not mended.remedies


def test_a_doubt_about_the_last_trial_is_the_first_warning(generated, analyse):
    noisy = replace(generated(), name="first", warnings=("Something minor.",))
    late = replace(delayed(generated(), 0.15), name="last")
    assert analyse("gait", noisy, late).warnings[0].startswith("last: The file's events disagree")


def test_events_of_the_wrong_foot_are_called_exchanged(generated):
    raw = generated()
    raw = replace(raw, events=tuple(replace(event, side=event.side.other) for event in raw.events))
    assert "exchanged in the file's events" in prepare_trial(raw).warnings[0]


@pytest.mark.parametrize(
    "pattern",
    [
        "patients/*",
        "systems/*",
        "visits/*/*",
        "c3d/*.[cC]3[dD]",
        "gaitpdb/GaPt*.txt",
        "gaitndd/*10.hea",
        "text/moti*.txt",
    ],
)
def test_sound_recordings_and_severe_gait_pass_untouched(data, pattern):
    trials = [prepare_trial(read_trial(path)) for path in sorted(data.glob(pattern))]
    assert trials
    for trial in trials:
        assert not trial.impossible and not trial.remedies, (trial.name, trial.warnings)
        faults = {channel.fault.code for channel in trial.channels if channel.fault}
        assert all(code.startswith("body.") for code in faults), trial.name  # only what the body model lacks
        stops = any(stride.left_out is SpanKind.START_STOP for stride in trial.strides)
        assert stops == (trial.name == "codamotion-stops"), trial.name


def test_the_stopping_stride_is_left_out_counted_and_can_be_used_anyway(data, analyse):
    raw = read(data / "systems/codamotion-stops.c3d")
    result = analyse("gait", raw)
    assert [result.value("stride_length", side) for side in FEET] == pytest.approx([1.50, 1.475], abs=0.015)
    assert result.value("strides_left_out", Side.BOTH) == 1
    assert result.provenance.sources[0].strides_left_out == {"starting or stopping": 1}
    kept = Setup(edits=keep_strides(Edits(), prepare_trial(raw).strides))
    assert analyse("gait", raw, setup=kept).value("stride_length", LEFT) == pytest.approx(1.335, abs=0.015)


def test_a_starting_stride_is_left_out(data):
    trial = prepare_trial(backwards(read(data / "systems/codamotion-stops.c3d")))
    starting = [stride.left_out is SpanKind.START_STOP for stride in trial.strides]
    assert not any(starting[2:])
    lengths = [one.stride_length_m for one in distances(trial)]
    assert min(lengths) > 1.1

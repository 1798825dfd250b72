"""What differs from lab to lab: events, marker sets, plates, clocks and model outputs."""

import struct
from datetime import date

import ezc3d
import numpy as np
import pytest

from gaitlab.model import BodyModel, EventKind, ReadError, Role, Side
from gaitlab.readers import read_trial
from gaitlab.readers.c3d.events import meaning
from gaitlab.readers.c3d.landmarks import landmark
from gaitlab.synthetic.overground import overground_pass

CONTACT, OFF, OTHER = EventKind


@pytest.fixture
def walk():
    walk = overground_pass(duration_s=3)
    for name in [name for name in walk.points if name.endswith(("Angles", "Moment", "Power"))]:
        del walk.points[name]
    return walk


@pytest.fixture
def read(walk, tmp_path):
    return lambda: read_trial(walk.write(tmp_path / "walk.c3d"))


def steps(events):
    return [(event.kind, event.side, round(event.time_s, 3)) for event in events if event.kind is not OTHER]


def rewritten(source, target, change):
    """A copy of a real file, changed and written by ezc3d."""
    file = ezc3d.c3d(str(source))
    change(file["parameters"])
    file.write(str(target))
    return read_trial(target)


@pytest.mark.parametrize(
    ("label", "context", "expected"),
    [
        ("", "RHS", (CONTACT, Side.RIGHT)),
        ("12", "LTO", (OFF, Side.LEFT)),
        ("Event 3", "LHS", (CONTACT, Side.LEFT)),
        ("Left", "Foot Off", (OFF, Side.LEFT)),
        ("2nd Foot Strike", "Right", (CONTACT, Side.RIGHT)),
        ("RHS_002", "General", (CONTACT, Side.RIGHT)),
        ("Left Foot Toe Off 1", "", (OFF, Side.LEFT)),
        ("Push", "RHS", (OTHER, None)),
        ("", "Left", (OTHER, Side.LEFT)),
    ],
)
def test_events_in_the_context_and_with_numbers(label, context, expected):
    assert meaning(label, context) == expected


@pytest.mark.parametrize(("name", "count"), [("parkinson-short-steps", 24), ("parkinson-slow", 57)])
def test_cortex_events(data, name, count):
    trial = read_trial(data / "patients" / f"{name}.c3d")
    assert len(steps(trial.events)) == count
    assert trial.subject_label == ""  # the file has the marker set's name there


@pytest.mark.parametrize("name", ["patients/crouch", "patients/asymmetric", "c3d/treadmill_events", "c3d/HC002D25"])
def test_the_feet_give_the_side_that_the_lab_gave(data, tmp_path, name):
    def without_sides(parameters):
        parameters["EVENT"]["CONTEXTS"]["value"] = ["General"] * len(parameters["EVENT"]["CONTEXTS"]["value"])

    trial = rewritten(data / f"{name}.c3d", tmp_path / "unsided.c3d", without_sides)
    ours, labs = steps(trial.events), steps(read_trial(data / f"{name}.c3d").events)
    assert set(ours) <= set(labs)
    assert len(ours) >= len(labs) - 1  # one may lie where the feet are not seen
    assert any("taken from the feet" in note for note in trial.notes)


def test_events_that_were_not_understood_are_counted(walk, read):
    walk.parameters["EVENT:LABELS"] = ["Beep", "Beep", *walk.parameters["EVENT:LABELS"][2:]]
    assert f"2 of {len(walk.events)} events (Beep)" in read().notes[-1]


@pytest.mark.parametrize(
    ("events_from", "actual"), [(20, (20, 319)), (500, (500, 799)), (1, (500, 799)), (1, (9, 900))]
)
def test_the_actual_start_of_a_short_file_unless_it_is_stale(walk, read, events_from, actual):
    walk.parameters["TRIAL:ACTUAL_START_FIELD"], walk.parameters["TRIAL:ACTUAL_END_FIELD"] = [(n, 0) for n in actual]
    walk.parameters["EVENT:TIMES"] = [(0.0, event.time_s + (events_from - 1) / 100) for event in walk.events]
    assert [event.time_s for event in read().events] == pytest.approx([e.time_s for e in walk.events], abs=1e-4)


@pytest.mark.parametrize(
    ("label", "side", "site"),
    [
        ("L5TH", Side.LEFT, "toe"),
        ("RLML", Side.RIGHT, "ankle"),
        ("pLeftHeelFoot", Side.LEFT, "heel"),
        ("pRightLatMalleolus", Side.RIGHT, "ankle"),
        ("pSacrum", None, "sacrum"),
        ("R.Knee", Side.RIGHT, "knee"),
    ],
)
def test_landmarks_of_other_marker_sets(label, side, site):
    assert landmark(label)[:2] == (side, site)


def test_theia_joints_are_the_origins_that_ezc3d_reads(data):
    path = data / "systems" / "theia.c3d"
    theirs = ezc3d.c3d(str(path))
    foot = theirs["parameters"]["ROTATION"]["LABELS"]["value"].index("l_foot_4X4")
    trial = read_trial(path)
    (ankle,), (heel,) = (trial.find(Role.MARKER, Side.LEFT, site) for site in ("ankle", "heel"))
    np.testing.assert_allclose(ankle.data, theirs["data"]["rotations"][:3, 3, foot].T / 1000, atol=1e-6)
    assert np.nanmin(heel.data[:, 2]) < np.nanmin(ankle.data[:, 2]) - 0.04
    assert trial.duration_s == 4


def test_segment_poses_that_are_cut_off(data, tmp_path):
    raw = bytearray((data / "systems" / "theia.c3d").read_bytes())
    struct.pack_into("<H", raw, 8, 60000)
    (tmp_path / "cut.c3d").write_bytes(raw)
    with pytest.raises(ReadError, match="cut off in its segment poses"):
        read_trial(tmp_path / "cut.c3d")


def plate_1(walk):
    return np.array([walk.analogs[f"{name}1"] for name in ("Fx", "Fy", "Fz", "Mx", "My", "Mz")])


def only_plate(walk, kind, outputs):
    walk.analogs.clear()
    walk.analogs.update({f"Channel {index}": values for index, values in enumerate(outputs)})
    walk.parameters["ANALOG:UNITS"] = None
    walk.parameters["FORCE_PLATFORM:USED"] = 1
    walk.parameters["FORCE_PLATFORM:TYPE"] = [kind]
    walk.parameters["FORCE_PLATFORM:CHANNEL"] = [1 + np.arange(len(outputs))]


@pytest.mark.parametrize("by_column", [True, False])
def test_type_5(walk, read, by_column):
    usual = read().plates[0]
    matrix = np.random.default_rng(0).standard_normal((6, 8)) * np.repeat([10, 3000], 3)[:, None]
    only_plate(walk, 5, np.linalg.pinv(matrix) @ plate_1(walk))
    walk.parameters["FORCE_PLATFORM:CAL_MATRIX"] = [matrix.T if by_column else matrix]
    (plate,) = read().plates
    np.testing.assert_allclose(plate.force, usual.force, atol=0.5)
    np.testing.assert_allclose(plate.moment, usual.moment, atol=0.1)


def test_an_origin_of_0_with_corners_at_the_depth_of_the_sensors(walk, read):
    usual, outputs = read().plates[0], plate_1(walk)
    outputs[3:] += np.cross([0, 0, -150], outputs[:3].T).T
    only_plate(walk, 2, outputs)
    walk.parameters["FORCE_PLATFORM:ORIGIN"] = [(0.0, 0.0, 0.0)]
    walk.parameters["FORCE_PLATFORM:CORNERS"] = walk.parameters["FORCE_PLATFORM:CORNERS"] - [0, 0, 150]
    (plate,) = read().plates
    np.testing.assert_allclose(plate.corners, usual.corners, atol=1e-6)
    np.testing.assert_allclose(plate.moment, usual.moment, atol=0.1)


def test_a_kistler_plate_with_an_origin_of_0_still_gives_its_force(walk, read):
    usual, (fx, fy, fz, *_) = read().plates[0], plate_1(walk)
    only_plate(walk, 3, [fx / 2, fx / 2, fy / 2, fy / 2, *[fz / 4] * 4])
    walk.parameters["FORCE_PLATFORM:ORIGIN"] = [(0.0, 0.0, 0.0)]
    trial = read()
    np.testing.assert_allclose(trial.plates[0].force, usual.force, atol=0.5)
    assert trial.plates[0].moment is None
    assert "no centre of pressure" in trial.warnings[0]


def add_outputs(walk, names, peak):
    curve = np.sin(np.linspace(0.1, 3, 300))[:, None] * [peak, 0.1 * peak, 0.1 * peak]
    walk.points.update(dict.fromkeys(names, curve))


@pytest.mark.parametrize(("written", "unit", "peak"), [(1400, "N.m/kg", 1.4), (1.4, "N.m/kg", 1.4), (98e3, "N.m", 98)])
def test_moments_labelled_nmm(walk, read, written, unit, peak):
    add_outputs(walk, ["LAnkleMoment"], written)
    add_outputs(walk, ["RAnkleMoment", "RKneeMoment"], 0)
    walk.parameters["POINT:MOMENT_UNITS"] = "Nmm"
    (moment,) = read().find(Role.JOINT_MOMENT, Side.LEFT)
    assert (moment.unit, moment.data.max()) == (unit, pytest.approx(peak, rel=1e-3))


@pytest.mark.parametrize("suffix", ["", "_CGM", "_R", "1", "PiG", "_cgm2.3"])
def test_plug_in_gait_outputs_with_a_suffix(walk, read, suffix):
    add_outputs(walk, [f"LKneeAngles{suffix}", f"LFootProgressAngles{suffix}"], 60)
    trial = read()
    assert [angle.site for angle in trial.find(Role.JOINT_ANGLE, Side.LEFT)] == ["knee", "foot progress"]
    assert trial.body_model is BodyModel.CONVENTIONAL


@pytest.mark.parametrize(
    ("names", "peak", "model"),
    [
        ([], 60, BodyModel.UNKNOWN),
        (["LKneeAngles"], 60, BodyModel.UNKNOWN),
        (["Left Knee Angle"], 60, BodyModel.OTHER),
        (["LKneeAngles", "LFootProgressAngles"], -60, BodyModel.OTHER),
    ],
)
def test_other_body_models(walk, read, names, peak, model):
    add_outputs(walk, names, peak)
    assert read().body_model is model


def test_what_real_files_say_of_the_person_and_the_day(data):
    vicon = read_trial(data / "c3d" / "QCMAS.dynamic.c3d")
    assert (vicon.subject_label, vicon.person.leg_length_m, vicon.recorded_on) == ("S1_BFND", 0.965, None)
    assert vicon.body_model is BodyModel.CONVENTIONAL
    assert read_trial(data / "c3d" / "BTS.c3d").recorded_on == date(2019, 5, 24)

"""One generated pass, written in the ways that labs' programs write it."""

import struct

import ezc3d
import numpy as np
import pytest

from gaitlab.model import EventKind, Role, Side
from gaitlab.readers import read_trial
from gaitlab.readers.c3d.events import meaning
from gaitlab.readers.c3d.landmarks import landmark
from gaitlab.readers.c3d.parameters import decode_text
from gaitlab.synthetic.c3d_file import write_c3d
from gaitlab.synthetic.overground import overground_pass

CONTACT, OFF, OTHER = EventKind
MARKERS = ["LHEE", "LTOE", "LANK", "RHEE", "RTOE", "RANK", "LASI", "RASI", "SACR"]


@pytest.fixture
def walk():
    return overground_pass(duration_s=3)


@pytest.fixture
def read(walk, tmp_path):
    return lambda **options: read_trial(walk.write(tmp_path / "walk.c3d", **options))


def wrench(walk, number):
    return np.array([walk.analogs[f"{name}{number}"] for name in ("Fx", "Fy", "Fz", "Mx", "My", "Mz")])


def rewire(walk, kind, outputs, units):
    """Make the outputs the file's only plate."""
    walk.analogs.clear()
    walk.analogs.update({f"Channel {index}": values for index, values in enumerate(outputs)})
    walk.parameters.update(
        {
            "ANALOG:UNITS": units,
            "FORCE_PLATFORM:USED": 1,
            "FORCE_PLATFORM:TYPE": [kind],
            "FORCE_PLATFORM:CHANNEL": [1 + np.arange(len(outputs))],
        }
    )


def same_plate(trial, usual):
    loaded = usual.plates[0].force[:, 2] > 50
    np.testing.assert_allclose(trial.plates[0].force, usual.plates[0].force, atol=0.5)
    np.testing.assert_allclose(trial.plates[0].moment[loaded], usual.plates[0].moment[loaded], atol=0.1)


def test_type_1(walk, read):
    usual = read()
    fx, fy, fz, mx, my, mz = wrench(walk, 1)
    x, y = np.where(fz < -20, [-my, mx] / fz, 0)
    rewire(walk, 1, [fx, fy, fz, x, y, mz - x * fy + y * fx], ["N"] * 3 + ["mm", "mm", "Nmm"])
    same_plate(read(), usual)


@pytest.mark.parametrize("written", [1, -1])
def test_type_2_with_sensors_below_the_surface_and_the_origin_either_way_round(walk, read, written):
    usual, outputs, surface = read(), wrench(walk, 1), np.array([2.0, -3.0, -40.0])
    outputs[3:] += np.cross(surface, outputs[:3].T).T
    rewire(walk, 2, outputs, ["N"] * 3 + ["Nmm"] * 3)
    walk.parameters["FORCE_PLATFORM:ORIGIN"] = [written * surface]
    same_plate(read(), usual)


def test_type_3(walk, read):
    """The outputs are made from four sensors' forces and places, not from the reader's matrix."""
    usual, outputs = read(), wrench(walk, 1)
    outputs[3:] += np.cross([0, 0, -50], outputs[:3].T).T
    places = np.array([(120, 200, 0), (-120, 200, 0), (-120, -200, 0), (120, -200, 0)])
    effects = np.array([[*axis, *np.cross(place, axis)] for place in places for axis in np.eye(3)]).T
    x, y, z = (np.linalg.pinv(effects) @ outputs).reshape(4, 3, -1).transpose(1, 0, 2)
    rewire(walk, 3, [x[0] + x[1], x[2] + x[3], y[0] + y[3], y[1] + y[2], *z], ["N"] * 8)
    walk.parameters["FORCE_PLATFORM:ORIGIN"] = [(120.0, 200.0, -50.0)]
    same_plate(read(), usual)


@pytest.mark.parametrize("twice", [False, True])
def test_type_4(walk, read, twice):
    usual = read()
    diagonal = np.array([1.5, 1.5, 5.8, 1300, 940, 610])
    matrix = np.diag(diagonal) + 0.01 * np.random.default_rng(0).standard_normal((6, 6))
    rewire(walk, 4, np.linalg.solve(matrix, wrench(walk, 1)), ["V"] * 6)
    walk.parameters["FORCE_PLATFORM:CAL_MATRIX"] = [matrix.T]
    walk.parameters["ANALOG:SCALE"] = np.diag(matrix) if twice else np.ones(6)
    trial = read()
    same_plate(trial, usual)
    assert ["twice" in warning for warning in trial.warnings] == [True] * twice


@pytest.mark.parametrize(("sign", "offset_n", "moments"), [(-1, 0, 1), (1, 40, 1), (1, -60, 1), (1, 0, 0.001)])
def test_action_for_reaction_offsets_and_wrongly_stated_moment_units(walk, read, sign, offset_n, moments):
    usual = read()
    outputs = sign * (wrench(walk, 1) + offset_n) * np.repeat([1, moments], 3)[:, None]
    rewire(walk, 2, outputs, ["N"] * 3 + ["Nmm"] * 3)
    same_plate(read(), usual)


def test_a_person_who_stands_on_the_plate_throughout_is_no_offset(walk, read):
    outputs = np.random.default_rng(0).standard_normal((6, 3000))
    outputs[2] -= 140
    rewire(walk, 2, outputs, ["N"] * 3 + ["Nmm"] * 3)
    walk.parameters["FORCE_PLATFORM:ZERO"] = [1, 10]
    assert read().plates[0].force[:, 2].mean() == pytest.approx(140, abs=1)


def test_an_unknown_plate_type_costs_only_that_plate(walk, read):
    walk.parameters["FORCE_PLATFORM:TYPE"] = [2, 7, 2]
    trial = read()
    assert [plate.number for plate in trial.plates] == [1, 3]
    assert "type 7" in trial.warnings[0]


@pytest.mark.parametrize(("scale", "unit"), [(1, "mm"), (0.001, "m"), (0.1, "cm"), (1, None), (0.001, "mm")])
@pytest.mark.parametrize(("roll", "flip"), [(0, 1), (0, -1), (1, 1), (1, -1), (2, 1), (2, -1)])
def test_any_vertical_axis_and_unit(walk, read, roll, flip, scale, unit):
    usual = read()
    for name in MARKERS:
        walk.points[name] = np.roll(walk.points[name] * [1, flip, flip], roll, axis=-1) * scale
    corners = walk.parameters["FORCE_PLATFORM:CORNERS"]
    walk.parameters["FORCE_PLATFORM:CORNERS"] = np.roll(corners * [1, flip, flip], roll, axis=-1) * scale
    walk.parameters["POINT:UNITS"] = unit
    trial = read()

    def leftwards(trial):
        (left,), (right,) = (trial.find(Role.MARKER, side, "heel") for side in (Side.LEFT, Side.RIGHT))
        return np.cross(left.data[-1] - left.data[0], left.data[0] - right.data[0])[2]

    assert leftwards(trial) == pytest.approx(leftwards(usual), rel=1e-4)
    for a, b in zip(trial.find(Role.MARKER), usual.find(Role.MARKER), strict=True):
        np.testing.assert_allclose(a.data[:, 2], b.data[:, 2], atol=1e-5)
    np.testing.assert_allclose(trial.plates[0].force[:, 2], usual.plates[0].force[:, 2], atol=0.01)
    assert bool(trial.warnings) == ((scale, unit) == (0.001, "mm"))


@pytest.mark.parametrize("first_frame", [147, 6001, 65400, 200_000])
def test_cropped_trials_and_events_past_a_minute(walk, read, first_frame):
    walk.parameters["EVENT:TIMES"] = [divmod(event.time_s + (first_frame - 1) / 100, 60) for event in walk.events]
    trial = read(first_frame=first_frame)
    assert trial.duration_s == 3
    assert [(e.kind, e.side) for e in trial.events] == [(e.kind, e.side) for e in walk.events]
    assert [e.time_s for e in trial.events] == pytest.approx([e.time_s for e in walk.events], abs=1e-4)


def test_events_on_another_clock_are_not_used(read):
    trial = read(first_frame=220)
    assert not trial.events
    assert "another clock" in trial.warnings[0]


def test_events_of_two_people_are_not_mixed(walk, read):
    walk.parameters["EVENT:SUBJECTS"] = ["Patient", "Helper"] * len(walk.events)
    trial = read()
    assert not trial.events
    assert "several people" in trial.warnings[0]


def test_doubled_events_and_final_contacts(walk, read):
    walk.parameters.update(
        {
            "EVENT:USED": 4,
            "EVENT:CONTEXTS": None,
            "EVENT:LABELS": ["LIC", "LON", "LFC", ""],
            "EVENT:TIMES": [0.3, 0.31, 0.95, 1.0],
        }
    )
    assert [(event.kind, event.time_s) for event in read().events] == [(CONTACT, 0.3), (OFF, 0.95), (OTHER, 1.0)]


@pytest.mark.parametrize("says", ["TRIAL", "LONG_FRAMES", "nothing", "wrapped"])
def test_more_than_65535_frames_without_markers(tmp_path, says):
    ramp = np.arange(1.0, 140_001)
    parameters = {} if says == "TRIAL" else {"TRIAL:ACTUAL_END_FIELD": None}
    parameters["POINT:LONG_FRAMES"] = float(len(ramp)) if says == "LONG_FRAMES" else None
    path = write_c3d(tmp_path / "long.c3d", 1000, {}, {"A": ramp, "B": -ramp}, parameters)
    if says == "wrapped":
        raw = bytearray(path.read_bytes())
        struct.pack_into("<H", raw, 8, len(ramp) % 65536)
        path.write_bytes(raw)
    trial = read_trial(path)
    assert (trial.duration_s, trial.warnings) == (140, ())
    np.testing.assert_array_equal(trial.channels[0].data, ramp)


def test_a_file_that_ezc3d_wrote(tmp_path):
    points = np.random.default_rng(0).uniform(100, 900, (4, 300, 20))
    written = ezc3d.c3d()
    written["parameters"]["POINT"]["RATE"]["value"] = [59.94]
    written["parameters"]["POINT"]["UNITS"]["value"] = ["mm"]
    written["parameters"]["POINT"]["LABELS"]["value"] = [f"P{index}" for index in range(300)]
    written["data"]["points"] = points
    written.write(str(tmp_path / "theirs.c3d"))
    last = read_trial(tmp_path / "theirs.c3d").channels[-1]
    assert (last.name, last.rate_hz) == ("P299", 59.94)
    np.testing.assert_allclose(last.data, points[:3, -1].T / 1000, atol=1e-6)


def test_accented_and_non_latin_paths_and_labels(walk, tmp_path):
    walk.analogs["Голень 脛"] = walk.analogs.pop("EMG right rectus femoris")
    folder = tmp_path / "Müller 患者 Иванов"
    folder.mkdir()
    assert "Голень 脛" in [channel.name for channel in read_trial(walk.write(folder / "marche é.c3d")).channels]


@pytest.mark.parametrize(
    ("raw", "text"),
    [("Santé".encode("cp1252"), "Santé"), ("Голень".encode()[:-1], "Голен"), (b"a\x07b \0junk", "a b")],
)
def test_text_in_any_encoding(raw, text):
    assert decode_text(raw) == text


@pytest.mark.parametrize("prefix", ["Anna:", "S01_", "Anna_Smith_", "Skeleton 001:", "Patient_2_"])
def test_a_subject_prefix_is_dropped(walk, read, prefix):
    for name in MARKERS:
        walk.points[prefix + name] = walk.points.pop(name)
    assert [marker.name for marker in read().find(Role.MARKER) if marker.site] == MARKERS


@pytest.mark.parametrize("separator", ":_")
def test_markers_of_two_people_are_not_mixed(walk, read, separator):
    for name in MARKERS:
        walk.points[f"Anna{separator}{name}"] = walk.points[f"Ben{separator}{name}"] = walk.points.pop(name)
    trial = read()
    assert not trial.find(Role.MARKER, site="heel")
    assert "several people" in trial.warnings[0]


def test_a_virtual_copy_does_not_displace_a_marker(walk, read):
    walk.points.update({f"Virtual_{name}": walk.points[name] for name in ("LHEE", "RHEE")})
    assert [marker.name for marker in read().find(Role.MARKER, site="heel")] == ["LHEE", "RHEE"]


@pytest.mark.parametrize(
    ("side", "site", "labels"),
    [
        (Side.LEFT, "heel", "LHEE L.Heel L_FCC LCA LeftHeel heel_l LHeelBack talon_G L_calc_study"),
        (Side.RIGHT, "toe", "RTOE R.MT5 R_FM2 RVM r_met RForefoot2 RToeOut RBigToe"),
        (Side.RIGHT, "ankle", "RANK R_FAL RLM r_mall"),
    ],
)
def test_marker_names(side, site, labels):
    assert {landmark(label)[:2] for label in labels.split()} == {(side, site)}


@pytest.mark.parametrize("label", ["HEEL", "CAL", "Toe", "LEP", "RTHI", "Head", "*12", ""])
def test_names_that_are_no_sided_landmark(label):
    assert landmark(label) is None


@pytest.mark.parametrize(
    ("label", "context", "expected"),
    [
        ("Foot Strike", "Left", (CONTACT, Side.LEFT)),
        ("Foot Off", "RSide", (OFF, Side.RIGHT)),
        ("LHS", "", (CONTACT, Side.LEFT)),
        ("eRTO", "", (OFF, Side.RIGHT)),
        ("ROFF", "General", (OFF, Side.RIGHT)),
        ("Right_FootStrike2", "", (CONTACT, Side.RIGHT)),
        ("Heel Off", "Left", (OTHER, Side.LEFT)),
        ("Foot Strike", "General", (OTHER, None)),
        ("LHS", "Right", (OTHER, Side.RIGHT)),
    ],
)
def test_event_names(label, context, expected):
    assert meaning(label, context) == expected


def test_a_height_in_inches_is_not_taken_for_centimetres(walk, read):
    assert (read().person.mass_kg, read().person.height_m) == (70, 1.72)
    walk.parameters.update({"PROCESSING:BODYMASS": 154.0, "PROCESSING:HEIGHT": 68.0})
    assert (read().person.mass_kg, read().person.height_m) == (None, None)

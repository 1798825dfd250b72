"""Files that look like something else. The right values are those of the public data's own notes."""

from contextlib import suppress
from dataclasses import replace

import numpy as np
import pytest

from gaitlab.engine.loading import load_trial
from gaitlab.export._contents import read_contents
from gaitlab.export._writing import c3d_bytes
from gaitlab.messages import Audience, Message
from gaitlab.model import BodyModel, Person, ReadError, Role, Setup, Side
from gaitlab.readers import read_trial
from gaitlab.readers.c3d.layout import read_layout
from gaitlab.reference.sets import available_sets
from gaitlab.visit.rows import measure_rows

PLUG_IN_GAIT = "visits/five-trials/trial3.c3d"


@pytest.fixture
def folder(data):
    return data / "misleading"


def values(result):
    return {(one.key, one.side): one.value for one in result.measures if one.value is not None}


def codes(messages):
    return [message.code for message in messages]


def c3d_with(source, target, **parameters):
    contents = read_contents(read_layout(source))
    added = {key.replace("__", ":"): value for key, value in parameters.items()}
    target.write_bytes(c3d_bytes(replace(contents, parameters=contents.parameters | added)))
    return target


@pytest.mark.parametrize(
    "renamed",
    [
        {},
        {"\tHip\t": "\tMidHip\t"},
        {"\tHip\t": "\tBelly\t"},
        {
            "\tHip\t": "\tBelly\t",
            "RHip": "right_hip",
            "LHip": "left_hip",
            "RBigToe": "right_foot_index",
            "LBigToe": "left_foot_index",
        },
    ],
)
def test_video_keypoints_give_the_walk_of_the_markers(folder, tmp_path, analyse, renamed):
    text = (folder / "keypoints-y-up.trc").read_text()
    for old, new in renamed.items():
        text = text.replace(old, new)
    (tmp_path / "walk.trc").write_text(text)
    found = values(analyse("gait", tmp_path / "walk.trc"))
    for side in (Side.LEFT, Side.RIGHT):
        assert found["stride_time", side] == pytest.approx(0.99, abs=0.02)
        assert found["stride_length", side] == pytest.approx(1.24, abs=0.03)
        assert found["stance_percent", side] == pytest.approx(61.5, abs=2)
    assert found["step_width", Side.BOTH] == pytest.approx(0.11, abs=0.02)


def test_an_empty_plates_centre_of_pressure_does_not_set_the_unit(folder):
    trial = load_trial(folder / "wild-cop.trc")
    warnings = codes(read_trial(folder / "wild-cop.trc").warnings)
    assert "text_files.opensim_cop_in_mm" not in warnings and "readers.loads_far_from_feet" not in warnings
    heels = np.concatenate([marker.data[:, 0] for marker in trial.find(Role.MARKER, site="heel")])
    travelled = np.concatenate([plate.cop[plate.force[:, 2] > 300, 0] for plate in trial.plates])
    assert np.ptp(travelled) > 0.5 and np.nanmin(heels) < travelled.min() < travelled.max() < np.nanmax(heels)


@pytest.mark.parametrize(("name", "in_mm"), [("stand-wild-cop.mot", False), ("stand-cop-in-mm.mot", True)])
def test_the_sway_of_a_stand_in_a_mot_file(folder, analyse, name, in_mm):
    assert ("text_files.opensim_cop_in_mm" in codes(read_trial(folder / name).warnings)) == in_mm
    found = values(analyse("sway", folder / name))
    assert found["mean_velocity", Side.BOTH] == pytest.approx(0.72, abs=0.02)
    assert found["ellipse_area", Side.BOTH] == pytest.approx(1.40, abs=0.05)


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("per_metre", [1, 1000])
def test_the_unit_of_a_centre_of_pressure_at_any_rate_and_place(tmp_path, seed, per_metre):
    chance = np.random.default_rng(seed)
    rate_hz = chance.choice([50, 100, 1000])
    times_s = np.arange(8 * rate_hz) / rate_hz
    loaded = times_s > chance.uniform(0, 5)
    place_m = chance.choice([0, 0.3, 4])
    sway_m = chance.uniform(0.0007, 0.01) * np.array([np.sin(2.5 * times_s), np.cos(1.5 * times_s)])
    cop = np.where(loaded, per_metre * (place_m + sway_m), chance.normal(0, 500, sway_m.shape))
    zeros = np.zeros(len(times_s))
    table = np.column_stack([times_s, zeros, 700 * loaded, zeros, cop[0], zeros, cop[1]])
    names = "\t".join(f"ground_force_{kind}{axis}" for kind in "vp" for axis in "xyz")
    np.savetxt(tmp_path / "a.mot", table, "%.6f", "\t", header=f"stand\nendheader\ntime\t{names}", comments="")
    (plate,) = read_trial(tmp_path / "a.mot").plates
    assert plate.cop[loaded, 0] == pytest.approx(place_m + sway_m[0, loaded], abs=1e-5)


def test_a_trc_file_padded_with_spaces(folder, analyse):
    assert values(analyse("gait", folder / "space-padded.trc"))["speed", Side.BOTH] == pytest.approx(1.31, abs=0.02)


def test_muscles_in_a_mot_file_are_read_as_in_a_table(folder):
    found, wanted = (read_trial(folder / name).find(Role.EMG) for name in ("emg.mot", "emg-same-as-table.csv"))
    assert [(one.side, one.site) for one in found] == [(one.side, one.site) for one in wanted] and len(found) == 4
    np.testing.assert_array_equal([one.data for one in found], [one.data for one in wanted])


def test_a_simulated_muscle_is_no_emg_and_a_models_angles_are_not_conventional(folder, tmp_path):
    times_s = np.arange(300) / 100
    wave = np.sin(2 * np.pi * times_s) ** 2
    header = "states\ninDegrees=yes\nendheader\ntime\tsoleus_r\tknee_angle_r"
    table = np.column_stack([times_s, 900 * wave, 60 * wave])
    np.savetxt(tmp_path / "walk_ik.mot", table, "%.4f", "\t", header=header, comments="")
    assert not read_trial(tmp_path / "walk_ik.mot").find(Role.EMG)
    (tmp_path / "walk.trc").write_bytes((folder / "control-unaltered.trc").read_bytes())
    joined = read_trial(tmp_path / "walk.trc")
    assert joined.find(Role.JOINT_ANGLE) and joined.body_model is BodyModel.OTHER


def test_a_video_systems_angles_are_not_conventional_under_plug_in_gaits_names(data, tmp_path):
    path = c3d_with(data / PLUG_IN_GAIT, tmp_path / "a.c3d", MANUFACTURER__COMPANY=["Theia Markerless"])
    assert read_trial(data / PLUG_IN_GAIT).body_model is BodyModel.CONVENTIONAL
    assert read_trial(path).body_model is BodyModel.OTHER


def test_details_stored_as_text(folder):
    assert read_trial(folder / "person-as-text.c3d").person == Person(mass_kg=45, height_m=1.6, age_years=14)


@pytest.mark.parametrize(
    ("parameters", "person"),
    [
        ({"SUBJECT__WEIGHT": ["61,5 kg"], "SUBJECT__HEIGHT": ["1,72"]}, {"mass_kg": 61.5, "height_m": 1.72}),
        ({"SUBJECT__WEIGHT_LB": ["110"], "SUBJECT__HEIGHT": ["63 in"]}, {"mass_kg": 49.8952, "height_m": 1.6002}),
        ({"SUBJECTS__AGE": ["30 months"], "SUBJECTS__SEX": ["F"]}, {"age_years": 2.5, "sex": "female"}),
        ({"SUBJECTS__AGE": ["12.03.2010"], "SUBJECTS__HEIGHT": ["tall"]}, {"age_years": None, "height_m": 1.6}),
        ({"SUBJECTS__A_LEFTLEGLENGTH_MM": ["820"]}, {"leg_length_m": 0.82}),
        (
            {
                "SUBJECT__LABELS": ["weight", "R_legLength"],
                "SUBJECT__UNITS": ["kg", "m"],
                "SUBJECT__VALUES": np.array([67, 0.8]),
            },
            {"mass_kg": 67, "leg_length_m": 0.8},
        ),
    ],
)
def test_other_spellings_of_the_details(folder, tmp_path, parameters, person):
    found = read_trial(c3d_with(folder / "person-as-text.c3d", tmp_path / "a.c3d", **parameters)).person
    assert {name: getattr(found, name) for name in person} == person


def nexus_csv(trial, path, sections):
    """The trial's events, model outputs and markers, in the layout and units of Nexus's ASCII export."""
    units = {
        Role.JOINT_ANGLE: ("deg", 1),
        Role.JOINT_MOMENT: ("N.mm", 1000),
        Role.JOINT_POWER: ("W", 1),
        Role.MARKER: ("mm", 1000),
    }
    lines = ["Events", "100", "Subject,Context,Name,Time (s),Description"]
    for event in trial.events:
        name = {"contact": "Foot Strike", "off": "Foot Off"}.get(event.kind, "Event")
        lines.append(f"A,{(event.side or 'general').capitalize()},{name},{event.time_s:.3f},")
    for title in sections:
        channels = [
            one
            for one in trial.channels
            if one.role in units and (one.role is Role.MARKER) == (title == "Trajectories")
        ]
        lines += ["", title, "100", ",," + "".join(f"A:{one.name},,," for one in channels)]
        lines.append("Frame,Sub Frame" + ",X,Y,Z" * len(channels))
        lines.append("," + "".join(f",{units[one.role][0]}" * 3 for one in channels))
        for frame, row in enumerate(np.hstack([one.data * units[one.role][1] for one in channels]), 1):
            lines.append(f"{frame},0," + ",".join("" if np.isnan(value) else f"{value:.6g}" for value in row))
    path.write_text("\n".join(lines) + "\n")
    return path


@pytest.mark.parametrize("sections", [("Model Outputs", "Trajectories"), ("Model Outputs",)])
def test_plug_in_gait_in_a_nexus_csv_gets_bands_and_scores(data, tmp_path, analyse, sections):
    source = data / PLUG_IN_GAIT
    path = nexus_csv(read_trial(source), tmp_path / "walk.csv", sections)
    setup = Setup(person=Person(age_years=30))
    found, wanted = (values(analyse("gait-scores", each, setup=setup)) for each in (path, source))
    for side in (Side.LEFT, Side.RIGHT):
        assert found["gdi", side] == pytest.approx(wanted["gdi", side], abs=2)

    def with_band(recording):
        rows = measure_rows(analyse("kinematics", recording, setup=setup), setup.person, sets=available_sets())
        return {row.measures[0].key for row in rows if row.reference}

    # A power counts only in a stride with a clean plate hit, and these sections hold no plate.
    assert "knee_flexion_range" in with_band(path) == with_band(source) - {"ankle_power_peak"}


def test_the_videos_delays_and_the_first_frame(data):
    trial = read_trial(data / PLUG_IN_GAIT)
    assert trial.clock_offset_s == pytest.approx((119 - 1) / 100)
    assert (trial.movie_delays_s, trial.movie_ids) == ((-0.01, -0.01), ("2112629", "2133233"))
    older = read_trial(data / "c3d/PlugInC3D.c3d")
    assert (older.movie_delays_s, older.movie_ids) == ((1.006334,), ())


@pytest.mark.parametrize("subfolder", ["text", "c3d", "awkward"])
def test_all_that_a_reader_says_is_a_message(data, subfolder):
    said = []
    for path in sorted((data / subfolder).glob("*.*")):
        with suppress(ReadError):
            trial = read_trial(path)
            assert all(note.audience is Audience.OPERATOR for note in trial.notes)
            said += [*trial.warnings, *trial.notes]
    assert said and [text for text in said if Message.of(text).code == "common.text" and "inertial" not in text] == []

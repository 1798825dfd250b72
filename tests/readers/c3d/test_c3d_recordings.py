"""The public recordings, against ezc3d, the c3d package and each other."""

import shutil

import c3d
import ezc3d
import numpy as np
import pytest

from gaitlab.events.foot_paths import find_feet
from gaitlab.events.plate_hits import find_hits, margin_m
from gaitlab.model import EventKind, Role, Side
from gaitlab.readers import read_trial
from gaitlab.readers.c3d.layout import read_layout
from gaitlab.readers.c3d.samples import read_samples

ENCODINGS = ["DEC_INT.C3D", "Dec_real.c3d", "pc_int.c3d", "pc_real.c3d", "sgi_int.c3d", "sgi_real.c3d"]
WALKS = [
    "ADemo1_rewrite_c3d_pc_integer.c3d",
    "BTS.c3d",
    "CB_Dynamic0003.c3d",
    "Gait.c3d",
    "HC002D06.c3d",
    "HC002D25.c3d",
    "PiG_Motion-FlatFoot-Full.c3d",
    "PlugInC3D.c3d",
    "QCMAS.dynamic.c3d",
    "Qualisys.c3d",
    "treadmill_events.c3d",
    "type-2a.c3d",
    "type-4a.c3d",
    "encodings/pc_real.c3d",
]
OTHERS = ["1123x01EMG.c3d", "FP_Type1.c3d", "Kistler.c3d", "kistler_COP.c3d", "duplicate_labels.c3d"]
OTHERS += ["MotionMonitorC3D.c3d", "many_analogs.c3d", "../initiation/step-off-plate.c3d"]
BEYOND_EZC3D = ["561xxa01_anonym.C3D", "standing.C3D", "shd01.c3d", *(f"encodings/{name}" for name in ENCODINGS)]


def agree(ours, theirs):
    assert ours.size == theirs.size
    np.testing.assert_allclose(ours.ravel(), theirs.ravel(), rtol=1e-5, atol=1e-4)


def check(path, points, analogs, point_rate_hz, analog_rate_hz):
    samples = read_samples(read_layout(path))
    agree(samples.points, points)
    agree(samples.analogs, analogs)
    trial = read_trial(path)
    signals = [channel for channel in trial.channels if channel.data.ndim == 1]
    assert len(signals) == len(analogs)
    points = [channel.name for channel in trial.channels if channel.data.ndim == 2]
    assert len(set(points)) == len(points)
    for channel in trial.channels:
        assert channel.rate_hz == pytest.approx(analog_rate_hz if channel.data.ndim == 1 else point_rate_hz)
        assert channel.end_s == pytest.approx(trial.duration_s)
    assert not trial.synthetic


@pytest.mark.parametrize("name", WALKS + OTHERS)
def test_samples_and_rates_agree_with_ezc3d(data, name):
    theirs = ezc3d.c3d(str(data / "c3d" / name))
    rates = [theirs["parameters"][group]["RATE"]["value"][0] for group in ("POINT", "ANALOG")]
    if name == "many_analogs.c3d":  # it states no ANALOG:RATE, and has one sample a frame
        rates[1] = rates[0]
    check(data / "c3d" / name, theirs["data"]["points"][:3].transpose(1, 2, 0), theirs["data"]["analogs"][0], *rates)


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("name", BEYOND_EZC3D)
def test_samples_and_rates_agree_with_the_c3d_package(data, name):
    with (data / "c3d" / name).open("rb") as file:
        reader = c3d.Reader(file)
        _, points, analogs = zip(*reader.read_frames(), strict=True)
    points = np.stack(points, axis=1)
    points = np.where(points[..., 3:4] < 0, np.nan, points[..., :3])
    check(data / "c3d" / name, points, np.hstack(analogs), reader.point_rate, reader.analog_rate)


@pytest.mark.parametrize("name", ["HC002D06.c3d", "Qualisys.c3d", "Gait.c3d", "ADemo1_rewrite_c3d_pc_integer.c3d"])
def test_forces_and_centres_of_pressure_agree_with_ezc3d(data, name):
    """ezc3d leaves the baseline in, which is up to 16 N in these files."""
    platforms = ezc3d.c3d(str(data / "c3d" / name), extract_forceplat_data=True)["data"]["platform"]
    for plate, theirs in zip(read_trial(data / "c3d" / name).plates, platforms, strict=True):
        loaded = plate.force[:, 2] > 200
        assert np.ptp((plate.force - theirs["force"].T)[loaded], axis=0).max() < 0.01
        assert np.abs(plate.force - theirs["force"].T)[loaded].max() < 17
        centre = plate.centre[:2] + plate.moment[loaded][:, [1, 0]] * [-1, 1] / plate.force[loaded, 2:]
        assert np.median(np.abs(centre - theirs["center_of_pressure"].T[loaded, :2] / 1000), axis=0).max() < 0.01


@pytest.mark.parametrize("name", [*WALKS, "561xxa01_anonym.C3D"])
def test_the_load_lies_on_its_plate_and_under_a_foot_in_metres_with_z_up(data, name):
    trial = read_trial(data / "c3d" / name)
    feet = find_feet(trial).values()
    hits = [hit for plate in trial.plates for hit in find_hits(plate) if hit.start_s < 2.6 or "BTS" in name]
    assert hits
    for hit in hits:
        times_s, path = hit.pressure_path()
        assert np.median(margin_m(hit.plate, path)) > 0
        soles = [foot.at((foot.rear + foot.front) / 2, times_s) for foot in feet]
        on_floor = np.pad(path, ((0, 0), (0, 1)), constant_values=hit.plate.centre[2])
        assert np.nanmedian(np.fmin(*(np.linalg.norm(sole - on_floor, axis=1) for sole in soles))) < 0.15
        assert 250 < hit.load_n.max() < 1000


def test_six_encodings_agree(data):
    first, *others = (read_trial(data / "c3d/encodings" / name) for name in ENCODINGS)

    def steps(trial):
        return [(e.kind, e.side, round(e.time_s, 3)) for e in trial.events if e.kind is not EventKind.OTHER]

    assert len(steps(first)) == 4
    for other in others:
        assert steps(other) == steps(first)
        for a, b in zip(first.channels, other.channels, strict=True):
            assert (a.name, a.role, a.unit, a.rate_hz) == (b.name, b.role, b.unit, b.rate_hz)
            np.testing.assert_allclose(a.data, b.data, atol=3e-4)  # one step of the integers is 0.28 mm
        for a, b in zip(first.plates, other.plates, strict=True):
            np.testing.assert_allclose(a.force, b.force, atol=0.01)


def test_a_walk_gives_the_same_forces_with_and_without_a_calibration_matrix(data):
    plain, calibrated = (read_trial(data / "c3d" / name).plates for name in ("type-2a.c3d", "type-4a.c3d"))
    assert len(plain) == 2
    for a, b in zip(plain, calibrated, strict=True):
        assert np.abs(a.force - b.force).max() < 0.03 * a.force[:, 2].max()


def test_kistler_files_without_markers(data):
    standing = read_trial(data / "c3d/kistler_COP.c3d")
    assert standing.duration_s == 10
    assert standing.plates[0].force[:, 2].mean() == pytest.approx(689.3, abs=2)  # BioWare's "Normalized force"
    assert [round(plate.force[:, 2].max(), -2) for plate in read_trial(data / "c3d/Kistler.c3d").plates] == [800, 800]


def test_a_plate_without_channels_does_not_cost_the_other(data):
    trial = read_trial(data / "c3d/shd01.c3d")
    (plate,) = trial.plates
    assert plate.force[:, 2].mean() == pytest.approx(729.5, rel=0.02)  # its Fz channel as the c3d package scales it
    assert "twice" in trial.warnings[0]
    assert "plate 2 was left out" in trial.warnings[1]


@pytest.mark.parametrize("name", ["PiG_Motion-FlatFoot-Full.c3d", "Qualisys.c3d", "HC002D25.c3d"])
def test_events_of_cropped_trials_fall_on_the_plate_hits(data, name):
    trial = read_trial(data / "c3d" / name)
    contacts_s = np.array([event.time_s for event in trial.events if event.kind is EventKind.CONTACT])
    assert trial.clock_offset_s > 1
    for plate in trial.plates:
        assert np.abs(contacts_s - find_hits(plate)[0].start_s).min() < 0.02


def test_roles_of_a_clinical_file(data):
    trial = read_trial(data / "c3d/HC002D06.c3d")
    assert trial.person.mass_kg == 32.1
    assert trial.find(Role.EMG, Side.LEFT, "tibialis anterior")[0].unit == "V"
    assert 50 < np.nanmax(trial.find(Role.JOINT_ANGLE, Side.RIGHT, "knee")[0].data[:, 0]) < 80
    (moment,) = trial.find(Role.JOINT_MOMENT, Side.LEFT, "ankle")
    assert moment.unit == "N.m/kg"
    assert 0.8 < np.nanmax(moment.data[:, 0]) < 2


def test_a_muscle_called_grf_is_no_foot_switch(data):
    assert not read_trial(data / "c3d/Gait.c3d").find(Role.FOOT_SWITCH)


def test_the_name_of_the_file_plays_no_part(data, tmp_path):
    copy = shutil.copyfile(data / "c3d/Qualisys.c3d", tmp_path / "treadmill standing.txt")
    a, b = read_trial(data / "c3d/Qualisys.c3d"), read_trial(copy)
    assert (a.events, a.notes, a.checksum) == (b.events, b.notes, b.checksum)

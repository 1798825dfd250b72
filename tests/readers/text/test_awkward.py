"""Exports in awkward layouts: the public samples with their right values, and the same kinds written here."""

import numpy as np
import pytest

from gaitlab.engine.loading import load_trial
from gaitlab.model import MappingNeeded, ReadError, Role, Side, Task
from gaitlab.readers import read_trial

TIMES_S = np.arange(600) / 100
LEFT_N = 700 * np.clip(np.sin(2 * np.pi * TIMES_S) + 0.3, 0, 1)
RIGHT_N = np.roll(LEFT_N, 50)


def write(folder, above, *columns):
    rows = [",".join("" if np.isnan(value) else f"{value:.12g}" for value in row) for row in zip(*columns, strict=True)]
    path = folder / "export.csv"
    path.write_text("\n".join([above, *rows]) + "\n")
    return path


@pytest.mark.parametrize(
    ("file", "analysis", "key", "right", "within"),
    [
        ("blank-in-swing-zebris.csv", "gait", "stride_time", 1.26, 0.01),
        ("blank-in-swing-zebris.csv", "gait", "stance_percent", 64, 2),
        ("blank-in-swing-zebris.csv", "gait", "double_support_percent", 28.5, 2),
        ("trc-unnamed-markers.trc", "gait", "speed", 1.45, 0.03),
        ("trc-unnamed-markers.trc", "gait", "stride_length", 1.42, 0.03),
        ("trc-unnamed-markers.trc", "gait", "cadence", 123, 2),
        ("trc-header-spacing.trc", "gait", "speed", 1.245, 0.02),
        ("trc-header-spacing.trc", "gait", "stride_time", 1.144, 0.02),
        ("nexus-combined.csv", "sway", "mean_velocity", 0.458, 0.002),
        ("nexus-combined.csv", "sway", "ellipse_area", 0.349, 0.002),
        ("wfdb-plate.hea", "sway", "mean_velocity", 0.652, 0.002),
        ("wfdb-plate.hea", "sway", "ellipse_area", 0.671, 0.002),
        ("qualisys-force.tsv", "sway", "mean_velocity", 0.652, 0.002),
    ],
)
def test_a_public_sample_gives_its_known_value(data, analyse, file, analysis, key, right, within):
    measures = analyse(analysis, data / "awkward" / file).measures
    (found,) = [measure.value for measure in measures if (measure.key, measure.side) == (key, Side.BOTH)]
    assert found == pytest.approx(right, abs=within)


def test_a_worn_accelerometer_is_named_and_not_taken_for_load(data):
    trial = read_trial(data / "awkward" / "geneactiv-nul-padded.csv")
    assert {channel.role for channel in trial.channels} == {Role.ACCELERATION, Role.OTHER}
    assert any("inertial" in warning and "accel" in warning for warning in trial.warnings)


def test_the_rate_of_sensors_on_the_feet_is_asked_for(data):
    with pytest.raises(MappingNeeded, match="sampling rate"):
        load_trial(data / "awkward" / "imu-gyroscope.csv")


def test_a_stand_in_wfdb_is_a_stand(data):
    assert load_trial(data / "awkward" / "wfdb-plate.hea").task is Task.STANDING


def test_empty_cells_are_no_load_in_swing_and_a_gap_in_stance(tmp_path):
    left, right = (np.where(load > 0, load, np.nan) for load in (LEFT_N, RIGHT_N))
    left[220:230] = np.nan
    trial = read_trial(write(tmp_path, "time (s),left force (N),right force (N)", TIMES_S, left, right))
    load = trial.find(Role.VERTICAL_FORCE, Side.LEFT)[0].data
    assert np.flatnonzero(np.isnan(load)).tolist() == list(range(220, 230))
    np.testing.assert_allclose(load[:220], LEFT_N[:220], atol=1e-6)


def test_an_empty_cell_is_a_gap_where_swings_are_written_as_zeros(tmp_path):
    left = LEFT_N.copy()
    left[160:290] = np.nan  # from one swing to the next
    trial = read_trial(write(tmp_path, "time (s),left force (N),right force (N)", TIMES_S, left, RIGHT_N))
    assert np.isnan(trial.channels[0].data[160:290]).all()


@pytest.mark.parametrize(
    ("title", "warned"),
    [
        ("FREQUENCY,120", False),
        ("Walk 3 sampled at 120 Hz", False),
        ("Data rate: 0.12 kHz", False),
        ("Walk (120 Hz)", True),
    ],
)
def test_a_rate_above_the_table_is_used(tmp_path, title, warned):
    trial = read_trial(write(tmp_path, f"{title}\nleft force (N),right force (N)", LEFT_N, RIGHT_N))
    assert (trial.channels[0].rate_hz, bool(trial.warnings)) == (120, warned)


def test_a_filter_s_frequency_is_no_rate(tmp_path):
    with pytest.raises(MappingNeeded, match="does not state its sampling rate"):
        read_trial(write(tmp_path, "Low-pass filter 20 Hz\nleft force (N),right force (N)", LEFT_N, RIGHT_N))


def test_a_stray_time_stamp_is_named_and_takes_no_memory(tmp_path):
    def read(times_s):
        return read_trial(write(tmp_path, "time (s),left force (N),right force (N)", times_s, LEFT_N, RIGHT_N))

    for times_s in (np.append(TIMES_S[:-1], 80000), np.append(0, 80000 + TIMES_S[1:])):
        trial = read(times_s)
        assert trial.duration_s == pytest.approx(5.99) and "stray time stamp" in trial.warnings[0]
    with pytest.raises(ReadError, match="stray time stamp 80000 s"):
        read(np.where(TIMES_S == 3, 80000, TIMES_S))
    with pytest.raises(ReadError, match=r"jumps from 2\.99 s to 80003 s"):
        read(np.where(TIMES_S >= 3, 80000 + TIMES_S, TIMES_S))


@pytest.mark.parametrize("names", ["Frame# Time LHEE RHEE", "Frame#\tTime\tLHEE   RHEE", "Frame#\tTime\tLHEE\tRHEE"])
def test_a_trc_s_names_may_be_parted_by_spaces(tmp_path, names):
    rows = "".join(f"{frame + 1}\t{frame / 100}\t1\t2\t3\t4\t5\t6\n" for frame in range(20))
    path = tmp_path / "walk.trc"
    path.write_text(f"PathFileType 4\nDataRate NumMarkers Units\n100 2 m\n{names}\n\t\tX1\tY1\tZ1\n{rows}")
    assert read_trial(path).find(Role.MARKER, Side.RIGHT, "heel")[0].data[0].tolist() == [4, 5, 6]


@pytest.mark.parametrize(
    ("text", "advice"),
    [
        ("DATA_TYPE MOVIE\nASCII_DATA @@\n" + ("Frame 1\n" + "0,0,1,5,9,3,0,0,0,0\n" * 12) * 3, "under each foot"),
        ("Foot,First Contact,Last Contact,Step Length\n" + "Left,1.1,1.8,61\nRight,1.7,2.4,63\n" * 5, "own report"),
    ],
    ids=["mat", "walkway"],
)
def test_a_mat_or_walkway_export_gets_advice_that_is_true_of_it(tmp_path, text, advice):
    path = tmp_path / "export.csv"
    path.write_text(text)
    with pytest.raises(ReadError, match=advice):
        read_trial(path)


@pytest.mark.parametrize("heading", ["Subject01:CM_E", "Sub Frame", "EMG2000 - Voltage"])
def test_a_line_break_in_a_nexus_heading_loses_nothing_unsaid(data, tmp_path, heading):
    original = data / "text" / "nexus-devices-and-trajectories.csv"
    text = original.read_text(encoding="utf-8")
    broken = heading.replace(" ", "\n", 1) if " " in heading else f"{heading}\n"
    path = tmp_path / "walk.csv"
    path.write_text(text.replace(heading, f'"{broken}"'), encoding="utf-8")
    assert [one.name for one in read_trial(path).channels] == [one.name for one in read_trial(original).channels]
    path.write_text(text.replace(heading, broken), encoding="utf-8")
    with pytest.raises(ReadError, match="broken over two lines"):
        read_trial(path)

import zipfile

import numpy as np
import openpyxl
import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from gaitlab.model import MappingNeeded, ReadError, Role, Side
from gaitlab.readers import limits, read_trial
from gaitlab.readers.text.clock import clock_from_times
from gaitlab.synthetic.exports import LEFT_N, RIGHT_N, TIMES_S
from gaitlab.synthetic.files import write_csv
from gaitlab.synthetic.walk import insole_walk

FEET = "Time (s),Left force (N),Right force (N)"
SWAY_M = 0.004 * np.sin(2 * np.pi * TIMES_S)


@pytest.fixture
def write(tmp_path):
    def table(header, *columns, separator=",", edit=lambda lines: lines):
        rows = [separator.join(f"{value:.13g}" for value in row) for row in np.column_stack(columns)]
        (path := tmp_path / "table.csv").write_text("\n".join(edit([header, *rows])) + "\n", encoding="utf-8")
        return path

    return table


def left(trial):
    return trial.find(Role.VERTICAL_FORCE, Side.LEFT)[0]


@pytest.mark.parametrize(
    ("header", "times", "scale"),
    [
        ("time_ms,left_force_kN,right_force_kN", 1000 * TIMES_S, 1e-3),
        ("Zeit [s],Kraft links [N],Kraft rechts [N]", TIMES_S + 534, 1),
        ("Time,Fz_L,Fz_R\nms,N,N", 1000 * TIMES_S, 1),
        ("Time (s),Left (N),Right (N)\ns,-,-", TIMES_S, 1),
        (",Left,Right\nTime (s),Fz (N),Fz (N)", TIMES_S, 1),
        ("Sampling rate: 100 Hz\nSample,vGRF left (lbf),vGRF right (lbf)", np.arange(200), 1 / 4.4482216152605),
        ("Time (s),Left Fz (N),Right Fz (N)", TIMES_S, -1),
    ],
)
def test_headings_as_people_write_them(write, header, times, scale):
    trial = read_trial(write(header, times, scale * LEFT_N, scale * RIGHT_N))
    assert (left(trial).rate_hz, trial.duration_s, trial.warnings) == (100, 2, ())
    np.testing.assert_allclose(left(trial).data, LEFT_N, atol=1e-6)


def test_columns_in_line_with_spaces(write):
    trial = read_trial(write("Time (s)   Left force (N)   Right force (N)", TIMES_S, LEFT_N, RIGHT_N, separator="   "))
    assert left(trial).data.max() == 800


def test_a_generated_walk_comes_back_as_synthetic(tmp_path):
    walk = insole_walk(5.0)[0]
    trial = read_trial(write_csv(walk, tmp_path / "walk.csv"))
    assert trial.synthetic and trial.notes[0] == "Found 2 foot forces, sampled at 100 Hz."
    np.testing.assert_allclose(left(trial).data, left(walk).data, rtol=1e-7)


@pytest.mark.parametrize(
    ("header", "columns", "cause"),
    [
        ("Left force (N),Right force (N)", (LEFT_N, RIGHT_N), "does not state its sampling rate"),
        ("Time,Left force (N)", (1000 * TIMES_S, LEFT_N), "seconds, milliseconds or samples"),
        ("Time (s),Force (N),Force (N)", (TIMES_S, LEFT_N, RIGHT_N), "or on which side"),
        ("Time (s),A,B", (TIMES_S, LEFT_N, RIGHT_N), "do not say what was measured"),
        ("Time (s),Left force (N),Left GRF (N)", (TIMES_S, LEFT_N, RIGHT_N), "both the force under the left foot"),
        ("Time (s),Fz", (TIMES_S, LEFT_N / 4.45), "'Fz' does not give its unit"),
        ("Time (s),Fz (N)\ns,kN", (TIMES_S, LEFT_N), "'N or kN' is not a known unit"),
        ("Time (s),COPx,COPy", (TIMES_S, 1000 * SWAY_M, 500 * SWAY_M), "'COPx' does not give its unit"),
        ("Time (s),Left,Right", (110 * TIMES_S, LEFT_N, RIGHT_N), "list of steps or results and not a recording"),
    ],
)
def test_what_is_ambiguous_names_its_cause(write, header, columns, cause):
    with pytest.raises(MappingNeeded, match=cause):
        read_trial(write(header, *columns))


def test_a_given_rate_is_used_and_kept_but_never_overrules_a_time_column(write):
    trial = read_trial(write("Left (N),Right (N)", LEFT_N, RIGHT_N), rate_hz=50)
    assert (trial.duration_s, trial.setup.rate_hz) == (4, 50)
    trial = read_trial(write(FEET, TIMES_S, LEFT_N, RIGHT_N), rate_hz=50)
    assert trial.duration_s == 2 and "not at the 50 Hz that was given" in trial.warnings[0]


def test_a_unit_taken_from_the_size_is_told_and_a_doubtful_one_is_not_taken(write):
    trial = read_trial(write("timestamp,left_force,right_force", 1.7e12 + 1000 * TIMES_S, LEFT_N, RIGHT_N))
    assert (left(trial).unit, left(trial).rate_hz) == ("N", 100)
    assert "milliseconds since 1970" in trial.warnings[0] and "read as newtons" in trial.warnings[1]
    for header, scale in (("Time (s),left_force,right_force", 0.1), ("Time (s),Left,Right", 1)):
        trial = read_trial(write(header, TIMES_S, scale * LEFT_N, scale * RIGHT_N))
        assert not left(trial).calibrated and "timing only" in trial.warnings[0]


@pytest.mark.parametrize(("per_m", "moment_scale"), [(1, 1), (100, 1), (1000, 1000)])
def test_moments_show_the_unit_of_the_centre_of_pressure(write, per_m, moment_scale):
    x, y, load = 0.05 + SWAY_M, 0.02 + SWAY_M / 2, np.full(200, 700.0)
    columns = (TIMES_S, load, moment_scale * y * load, -moment_scale * x * load, per_m * x, per_m * y)
    plate = read_trial(write("Time (s),Fz,Mx,My,COPx,COPy", *columns)).plates[0]
    np.testing.assert_allclose(plate.cop, np.column_stack([x, y]))
    np.testing.assert_allclose(plate.moment[:, 0], y * load)


def test_a_total_is_not_a_third_plate(write):
    trial = read_trial(write("Time (s),Fz (N),Fz1 (N),Fz2 (N)", TIMES_S, LEFT_N + RIGHT_N, LEFT_N, RIGHT_N))
    assert [plate.force[:, 2].max() for plate in trial.plates] == [800, 600] and "'Fz'" in trial.notes[-1]


def test_each_signal_is_timed_by_the_time_column_before_it(write):
    trial = read_trial(write("Time (s),Left (N),Time (s),Right (N)", TIMES_S, LEFT_N, 1 + TIMES_S / 2, RIGHT_N))
    assert [(channel.rate_hz, channel.start_s) for channel in trial.channels] == [(100, 0), (200, 1)]


def test_three_columns_of_a_landmark_are_a_marker(write):
    trial = read_trial(write("Time (s),LHEE_X (mm),LHEE_Y (mm),LHEE_Z (mm)", TIMES_S, LEFT_N, RIGHT_N, 50 + 0 * LEFT_N))
    assert trial.find(Role.MARKER, Side.LEFT, "heel")[0].data[25] == pytest.approx([0.8, 0, 0.05])


@pytest.mark.parametrize("header", [FEET, "Rate (Hz),100\nFrame,Left (N),Right (N)"])
def test_lost_rows_keep_the_clock_and_only_short_gaps_are_filled(write, header):
    kept = np.delete(np.arange(200), [10, 11, *range(100, 130)])
    trial = read_trial(
        write(header, (TIMES_S if header == FEET else np.arange(200))[kept], LEFT_N[kept], RIGHT_N[kept])
    )
    assert np.flatnonzero(np.isnan(left(trial).data)).tolist() == list(range(100, 130))
    np.testing.assert_allclose(left(trial).data[:100], LEFT_N[:100], atol=3)
    assert "filled by interpolation" in trial.warnings[0] and "0.3 s of signal is missing" in trial.warnings[1]


def test_uneven_samples_are_interpolated(write):
    times = np.cumsum(np.random.default_rng(0).uniform(0.005, 0.015, 400))
    trial = read_trial(write("Time (s),Left (N)", times, 400 + 100 * np.sin(times)))
    np.testing.assert_allclose(left(trial).data, 400 + 100 * np.sin(times[0] + left(trial).times_s), atol=0.01)
    assert "unevenly spaced" in trial.warnings[0]


@pytest.mark.parametrize("rate_hz", [50, 60, 120, 240, 300, 800, 960, 1000, 1024, 1080, 1500, 2000])
@pytest.mark.parametrize("decimals", [3, 4, 6])
@given(start_s=st.floats(0, 1000))
@example(start_s=0.0625)
def test_rounded_times_give_the_true_rate(rate_hz, decimals, start_s):
    clock = clock_from_times(None, (start_s + np.arange(10 * rate_hz) / rate_hz).round(decimals), 1)
    assert (clock.rate_hz, clock.samples, clock.warnings) == (rate_hz, 10 * rate_hz, ())


@pytest.mark.parametrize("lost", [1, 3, 10, 400])
def test_lost_rows_are_not_taken_for_a_lower_rate(lost):
    rows = np.random.default_rng(lost).choice(np.arange(2, 9990, 2), lost, replace=False)
    clock = clock_from_times(None, np.delete(np.arange(10_000), rows) / 1000, 1)
    assert (clock.rate_hz, clock.samples) == (1000, 10_000)


@pytest.mark.parametrize(
    ("edit", "cause"),
    [
        (lambda lines: [], "empty"),
        (lambda lines: lines[:1], "no table of numbers"),
        (lambda lines: [*lines[:-1], "1.99,0"], "cut off in the middle of line 201"),
        (lambda lines: [*lines[:150], "1.49,0", *lines[151:]], "line 151 has 2 columns where the table has 3"),
        (lambda lines: [*lines[:150], "1.49,0,1,2", *lines[151:]], "line 151 has 4 columns"),
        (lambda lines: [*lines[:150], "1.49,O.5,1", *lines[151:]], "line 151 has 'O.5' in column 2"),
        (lambda lines: [lines[0], "about 0,1,2", *lines[2:]], "line 2 has 'about 0' in column 1"),
        (lambda lines: [lines[0], *(f"{line} N" for line in lines[1:])], "in column 3, which is not a number"),
        (lambda lines: [*lines[:50], "Second walk", *lines[50:]], "line 51 .* interrupts the table"),
        (lambda lines: [*lines, *lines[1:]], "time runs backwards"),
    ],
)
def test_a_damaged_table_names_the_file_and_the_line(write, edit, cause):
    with pytest.raises(ReadError, match=f"table.csv: .*{cause}"):
        read_trial(write(FEET, TIMES_S, LEFT_N, RIGHT_N, edit=edit))


def test_text_below_the_table_is_left_out_and_told(write):
    trial = read_trial(write(FEET, TIMES_S, LEFT_N, RIGHT_N, edit=lambda lines: [*lines, "Mean,254,191", "```"]))
    assert trial.duration_s == 2 and "from line 202 on" in trial.notes[1]


def test_a_list_of_people_is_not_a_recording(write):
    with pytest.raises(ReadError, match="not a recording"):
        read_trial(write("ID,Age,Height,Left force (N)", *[np.arange(30)] * 4), rate_hz=100)


def test_the_limits_hold_an_hour_of_32_channels_at_2000_hz():
    limits.check_size(None, 33, 3600 * 2000, 2000)
    limits.check_file_size(None, 3600 * 2000 * 33 * len("-1.234567e-005,"))


def test_what_is_over_a_limit_is_refused_before_it_is_held(write, tmp_path):
    with pytest.raises(ReadError, match="hours, and the limit is 24"):
        limits.check_size(tmp_path, 1, 1e7, 100)
    with pytest.raises(ReadError, match="more than the limit"):
        limits.check_size(tmp_path, 1, 1e15)
    with pytest.raises(ReadError, match="5,000 channels, and the limit is 4,096"):
        read_trial(write("", *np.ones((5000, 3))))
    with pytest.raises(ReadError, match="the limit is 6 GB"):
        limits.check_file_size(tmp_path, 7 << 30)


def test_a_workbook_that_unpacks_to_a_huge_size_is_refused(tmp_path):
    openpyxl.Workbook().save(path := tmp_path / "huge.xlsx")
    with zipfile.ZipFile(path, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/sharedStrings.xml", bytes(20 << 20))
    with pytest.raises(ReadError, match="would unpack to 20 MB"):
        read_trial(path)


def test_a_workbook_s_recording_is_found_among_its_sheets_but_two_are_not_chosen_from(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Mass (kg)", 70])
    for title in ("Walk 1", "Walk 2"):
        sheet = book.create_sheet(title)
        for row in [FEET.split(","), *np.column_stack([TIMES_S, LEFT_N, RIGHT_N]).tolist()]:
            sheet.append(row)
        book.save(tmp_path / f"{title}.xlsx")
    assert "Read the sheet 'Walk 1'" in read_trial(tmp_path / "Walk 1.xlsx").notes[1]
    with pytest.raises(ReadError, match="several sheets"):
        read_trial(tmp_path / "Walk 2.xlsx")

"""The makers' layouts, one file for each sensor, and the lab's answers."""

import shutil
from datetime import date

import numpy as np
import pytest

from gaitlab.engine.loading import load_trial
from gaitlab.model import FEET, GaitLabError, MappingNeeded, ReadError, Role, Setup, Side
from gaitlab.readers import collect, copy_names, read_trial, recording_files
from gaitlab.readers._worn.answers import from_texts, lacks_places
from gaitlab.readers._worn.headings import PLACES, place_of, triads
from gaitlab.readers._worn.question import sensor_question
from gaitlab.synthetic._foot_sensors import SensorWalk, foot_sensor_walk

ANSWER = from_texts(["00B40001=left-foot", "00b40002=Right foot", "00B40005=lower-back"])
LAYOUTS = (
    "xsens-mt-manager",
    "xsens-mt-manager-no-gyroscope.txt",
    "xsens-dot",
    "shimmer-consensys.csv",
    "x-io-ngimu-foot.csv",
)
AXES = [f"{quantity}_{axis}" for quantity in ("Acc", "Gyr") for axis in "XYZ"]


@pytest.fixture
def layouts(data):
    return data / "worn" / "layouts"


@pytest.fixture(scope="module")
def feet():
    """Each foot's six axes, in m/s2 and deg/s at 100 Hz."""
    trial = foot_sensor_walk(SensorWalk(10))[0]
    return [np.column_stack([one.data for one in trial.channels if one.side is side]) for side in FEET]


def write(path, top, headings, *columns, separator=","):
    header = "\n".join([*top, separator.join(headings)])
    np.savetxt(path, np.column_stack(columns), "%.14g", separator, header=header, comments="")
    return path


def mt_manager(folder, serial, values, first_count=0, rows=slice(None), trial="walk"):
    counter = (first_count + np.arange(len(values))) % 2**16
    columns = counter[rows], values[rows, :3], np.radians(values[rows, 3:])
    top = ["// Device information:", f"//  DeviceId: {serial}"]
    return write(folder / f"{trial}_{serial}.txt", top, ["PacketCounter", *AXES], *columns, separator="\t")


def dot(folder, tag, values, first_us, status="Synced", second=0):
    ticks = (first_us + 10_000 * np.arange(len(values))) % 2**32
    top = ["sep=,", f"DeviceTag:,{tag}", f"SyncStatus:,{status}", f"StartTime: ,2021-01-01_12:00:{second:02}_804 GMT+8"]
    path = folder / f"{tag}_20210101_1200{second:02}_811.csv"
    return write(path, top, ["PacketCounter", "SampleTimeFine", *AXES], np.arange(len(values)), ticks, values)


def assert_the_generated_walk(trial):
    strides = trial.used_strides()
    assert len(strides) >= 15
    assert np.median([stride.length_m or 0 for stride in strides]) == pytest.approx(1.3, abs=0.02)
    assert np.median([stride.step_s or 0 for stride in strides]) == pytest.approx(0.55, abs=0.005)


def test_mt_manager_s_folder_is_one_recording_with_the_belt_s_speed(layouts, analyse):
    (path,) = collect([layouts / "xsens-mt-manager"])
    unplaced = read_trial(path)
    assert lacks_places(unplaced.setup.profile)
    assert '--sensor "00B40001=left-foot"' in unplaced.warnings[0]
    assert {channel.rate_hz for channel in unplaced.channels} == {100}
    assert analyse("gait", path, setup=Setup(profile=ANSWER)).value("speed") == pytest.approx(0.4, abs=0.05)


def test_the_other_makers_files(layouts):
    (path,) = collect([layouts / "xsens-dot"])
    trial = read_trial(path)
    assert (trial.format, trial.recorded_on) == ("Xsens DOT", date(2021, 1, 1))
    left, right = (trial.find(Role.ACCELERATION, side, "shank")[0] for side in FEET)
    assert (left.rate_hz, right.start_s) == (60, 0)
    assert left.start_s == pytest.approx(1 / 60, abs=1e-5)
    assert "gyroscope" in trial.warnings[0]
    assert "gravity" in trial.warnings[0]

    shimmer = read_trial(layouts / "shimmer-consensys.csv")
    assert all("_WR_" in channel.name for channel in shimmer.find(Role.ACCELERATION))
    assert shimmer.find(Role.ANGULAR_RATE)[1].data[0] == pytest.approx(1.8779, abs=1e-4)
    assert len(read_trial(layouts / "xsens-mt-manager-no-gyroscope.txt").find(Role.ACCELERATION)) == 3

    loop = load_trial(layouts / "x-io-ngimu-foot.csv", Setup(profile=from_texts(["right-foot"])))
    assert sum(stride.length_m for stride in loop.strides) == pytest.approx(25 - 1.5, abs=2)  # less its first step


def test_a_counter_that_starts_again_and_a_sensor_that_starts_late(tmp_path, feet):
    path = mt_manager(tmp_path, "00B40001", feet[0], 65_500)
    mt_manager(tmp_path, "00B40002", feet[1], 65_500, rows=slice(123, None))
    mt_manager(tmp_path, "00B40002", feet[1], trial="another")
    assert len(collect([tmp_path])) == 2
    with pytest.raises(MappingNeeded, match="sampling rate"):
        read_trial(path, profile=ANSWER)
    assert_the_generated_walk(load_trial(path, Setup(profile=ANSWER, rate_hz=100)))


def test_the_answer_is_remembered_for_the_lab_and_a_copy_needs_no_memory(tmp_path, feet):
    for trial in ("one", "two"):
        for serial, values in zip(("00B40001", "00B40002"), feet, strict=True):
            mt_manager(tmp_path, serial, values, trial=trial)
    one, two = collect([tmp_path])
    question = sensor_question(one)
    assert question.needs_rate
    question.remember(question.answer(PLACES[:2], 100.0))
    trial = load_trial(two)
    assert_the_generated_walk(trial)
    assert "Sensors, where the lab wore them before: 00B40001 left foot, 00B40002 right foot." in trial.notes

    files = recording_files(two)
    (store := tmp_path / "store").mkdir()
    copies = [shutil.copyfile(file, store / name) for file, name in zip(files, copy_names(files, "a"), strict=True)]
    question.remember(question.answer(PLACES[1::-1], 60.0))
    again = read_trial(copies[0], profile=trial.setup.profile, saved_profiles=False)
    assert again.checksum == trial.checksum
    assert np.array_equal(*(one.find(Role.ANGULAR_RATE, Side.LEFT)[0].data for one in (again, trial)))


def test_dot_files_are_joined_by_their_clock(tmp_path, feet):
    path = dot(tmp_path, "LFoot", feet[0], 2**32 - 400_000)
    dot(tmp_path, "RFoot", feet[1][77:], 2**32 + 370_000, second=1)
    dot(tmp_path, "RFoot", feet[1], 0, second=50)
    assert len(recording_files(path)) == 2
    assert_the_generated_walk(load_trial(path))


def test_sensors_without_a_common_clock_give_no_step_time(tmp_path, feet):
    path = dot(tmp_path, "LFoot", feet[0], 5, "Un-synced")
    dot(tmp_path, "RFoot", feet[1][9:], 900_000_000, "Un-synced")
    trial = load_trial(path)
    assert len(trial.used_strides()) >= 15
    assert {(stride.step_s, stride.double_support_s) for stride in trial.strides} == {(None, None)}
    assert "not on one clock" in trial.warnings[0]


def test_files_of_different_times_are_refused(tmp_path, feet):
    path = dot(tmp_path, "LFoot", feet[0], 5)
    dot(tmp_path, "RFoot", feet[1], 900_000_000)
    with pytest.raises(ReadError, match=r"RFoot.*outside those of LFoot"):
        read_trial(path)


def test_shimmer_files_are_joined(tmp_path, feet):
    for name, values in zip(("Shimmer_40AC", "Shimmer_51B0"), feet, strict=True):
        axes = [f"{name}_{quantity}_{axis}_CAL" for quantity in ("Accel_WR", "Gyro") for axis in "XYZ"]
        top = ['"sep=;"', ";".join([f"{name}_Timestamp_Unix_CAL", *axes])]
        path = tmp_path / f"Session1_{name}_Calibrated_SD.csv"
        times_ms = 1.6e12 + 10 * np.arange(len(values))
        write(path, top, ["ms", *["m/(s^2)"] * 3, *["deg/s"] * 3], times_ms, values, separator=";")
    answer = from_texts(["Shimmer_40AC=left-foot", "Shimmer_51B0=right-foot"])
    assert_the_generated_walk(load_trial(path, Setup(profile=answer)))


def test_plain_files_are_joined_by_their_names_or_by_choice(tmp_path, feet):
    times_s = np.arange(len(feet[0])) / 100
    headings = ["t (s)", "gx", "gy", "gz", "az", "ay", "ax"]
    for names in (("walk_left", "walk_right"), ("a", "b")):
        paths = [tmp_path / f"{name}.csv" for name in names]
        for path, values in zip(paths, feet, strict=True):
            write(path, [], headings, times_s, values[:, [3, 4, 5, 2, 1, 0]])
    assert len(collect([tmp_path])) == 3
    assert_the_generated_walk(load_trial(tmp_path / "walk_right.csv"))
    answer = from_texts(["a=left-foot", "b=right-foot"])
    assert_the_generated_walk(load_trial(paths[0], Setup(profile=answer), joined=paths[1:]))


@pytest.mark.parametrize(
    ("label", "place"),
    [("LTibia", "left shank"), ("walk_RF", "right foot"), ("Left upper leg", "elsewhere"), ("lumbar", "lower back")],
)
def test_a_label_gives_the_place(label, place):
    assert place_of(label).name == place


def test_other_columns_are_no_sensor():
    for stem, unit in (("A", "m"), ("Mag_", ""), ("Knee rotation ", ""), ("Foot rotation ", "deg"), ("F", "N")):
        assert not triads([(f"{stem}{axis}", unit) for axis in "xyz"])


@pytest.mark.parametrize("name", LAYOUTS)
def test_a_damaged_file_gives_a_message_and_no_crash(layouts, tmp_path, name):
    sources = sorted((layouts / name).iterdir())[:2] if (layouts / name).is_dir() else [layouts / name]
    lines = [source.read_bytes().splitlines(keepends=True)[:350] for source in sources]
    for source, own in zip(sources, lines, strict=True):
        (tmp_path / source.name).write_bytes(b"".join(own))
    sound = lines[0]
    whole = b"".join(sound)
    random = np.random.default_rng(0)
    damaged = [whole[:size] for size in (0, 40, 400, 700, 1000, 1500, len(whole) // 2)]
    damaged += [
        b"".join(sound[:20] + sound[:20:-1]),
        b"".join(sound + sound),
        b"".join(sound[:20] + sound[20:21] * 300),
    ]
    for junk in (b"\0" * 60, b"\xff\xfe", b"1e300", b"\n", b"nan", b"-", b"99999999"):
        for at in random.integers(0, len(whole), 2):
            damaged.append(whole[:at] + junk + whole[at + 5 :])
    path = tmp_path / sources[0].name
    answer = from_texts(["left-foot", "00B40001=left-foot", "00B40002=right-foot", "LTibia=left-foot"])
    refusals = []
    for content in damaged:
        path.write_bytes(content)
        try:
            load_trial(path, Setup(profile=answer))
        except GaitLabError as error:
            refusals.append(str(error))
    assert len(refusals) >= 3
    assert all(any(source.name in refusal for source in sources) for refusal in refusals)

import numpy as np
import pytest

from gaitlab.model import ReadError, Role, Side
from gaitlab.readers import checksum, collect, read_trial, recording_files

SAMPLES = (1000 * np.sin(np.arange(600) / 20)).astype("<i2")


def record(folder, first_line="walk 2 300 600", files=("walk.let", "walk.rit"), left=SAMPLES):
    left.tofile(folder / "walk.let")
    (-SAMPLES).tofile(folder / "walk.rit")
    lines = [f"{file} 16 1000 12 0 0 0 0 {side}-foot" for file, side in zip(files, ("left", "right"), strict=True)]
    (header := folder / "walk.hea").write_text("\n".join([first_line, *lines]) + "\n")
    return header


def test_any_of_a_record_s_files_opens_it(tmp_path):
    header = record(tmp_path)
    for file in tmp_path.iterdir():
        trial = read_trial(file)
        assert (trial.name, trial.duration_s, trial.checksum) == ("walk", 2.0, checksum(header))
        np.testing.assert_allclose(trial.find(Role.FOOT_SWITCH, Side.RIGHT)[0].data, -SAMPLES / 1000)
    assert collect([tmp_path, tmp_path / "walk.rit"]) == [header]


def test_a_header_under_another_name_is_the_same_recording(tmp_path):
    before = checksum(header := record(tmp_path))
    renamed = header.rename(tmp_path / "recording.hea")
    assert [file.name for file in recording_files(renamed)] == ["recording.hea", "walk.let", "walk.rit"]
    assert read_trial(renamed).checksum == before


def test_a_missing_signal_file_is_named(tmp_path):
    header = record(tmp_path)
    (tmp_path / "walk.rit").unlink()
    with pytest.raises(ReadError, match=r"walk\.hea: its signal file walk\.rit is missing"):
        read_trial(header)


def test_a_signal_file_without_its_header_says_what_it_needs(tmp_path):
    record(tmp_path).unlink()
    with pytest.raises(ReadError, match=r"needs its \.hea header"):
        read_trial(tmp_path / "walk.let")


def test_a_cut_off_signal_file_is_named(tmp_path):
    with pytest.raises(ReadError, match=r"walk\.let is cut off: it holds 100 samples of the 600"):
        read_trial(record(tmp_path, left=SAMPLES[:100]))


def test_only_files_in_the_header_s_own_folder_are_read(tmp_path):
    record(tmp_path)
    (inner := tmp_path / "inner").mkdir()
    for outside in ("../walk.let", str(tmp_path / "walk.let")):
        with pytest.raises(ReadError, match=r"missing from the header's folder|is damaged"):
            read_trial(record(inner, files=(outside, "walk.rit")))


@pytest.mark.parametrize(
    ("first_line", "cause"),
    [
        ("walk 2 300 999999999999", "more than the limit"),
        ("walk 2 0.001 600", "sampling rate"),
        ("walk 999999 300 600", "declares 999,999 signals"),
        ("walk 2", "no sampling rate"),
    ],
)
def test_a_header_that_claims_too_much_or_too_little_is_refused(tmp_path, first_line, cause):
    with pytest.raises(ReadError, match=cause):
        read_trial(record(tmp_path, first_line))


def test_the_missing_value_is_a_clipped_sample_only_next_to_the_limit(tmp_path):
    left = np.clip(40000 * np.sin(np.arange(600) / 20), -32768, 32767).astype("<i2")
    left[30:33] = -32768  # at the top of the wave
    values = read_trial(record(tmp_path, left=left)).channels[0].data
    assert np.flatnonzero(np.isnan(values)).tolist() == [30, 31, 32] and np.nanmin(values) == -32.768


@pytest.mark.parametrize("form", ["16", "24", "32", "80", "212", "508", "516", "524", "8", "61", "160"])
def test_every_storage_format_gives_the_same_samples(tmp_path, form):
    import wfdb

    counts = SAMPLES.astype(int) // 10 + 7
    by_hand = {
        "8": np.diff(counts, prepend=counts[0]).astype("i1"),
        "61": counts.astype(">i2"),
        "160": (counts + 32768).astype("<u2"),
    }
    if form in by_hand:  # wfdb does not write these
        by_hand[form].tofile(tmp_path / "r.dat")
        (tmp_path / "r.hea").write_text(f"r 1 100 600\nr.dat {form} 2/N 0 0 {counts[0]} 0 0 left force\n")
    else:
        options = {"fmt": [form], "adc_gain": [2], "baseline": [0], "write_dir": str(tmp_path)}
        wfdb.wrsamp("r", 100, ["N"], ["left force"], d_signal=counts[:, None], **options)
    trial = read_trial(tmp_path / "r.hea")
    assert trial.channels[0].data.tolist() == (counts / 2).tolist() and not trial.warnings


def test_the_import_says_that_annotations_were_left(tmp_path):
    import wfdb

    header = record(tmp_path)
    wfdb.wrann("walk", "atr", np.array([10, 200]), ["N", "N"], write_dir=str(tmp_path))
    assert read_trial(header).notes == ("The record's annotations were left out: 'walk.atr'.",)

import random
import subprocess
from fractions import Fraction

import pytest

from gaitlab.gui.signals.video.clip import Clip
from gaitlab.gui.signals.video.exercise import number_in, picture_at
from tests.video.clips import CODECS, write_clip

FRAMES = 150


@pytest.fixture
def opened(qtbot):
    clips = []

    def open_clip(path):
        clips.append(Clip(path, path.name))
        qtbot.waitUntil(lambda: clips[-1].ready or bool(clips[-1].problem), timeout=20_000)
        return clips[-1]

    yield open_clip
    for clip in clips:
        clip.close()


def shown_at(clip, time_s):
    return number_in(picture_at(clip, time_s))


@pytest.mark.parametrize("rate", ["30000/1001", "50", "100"])
@pytest.mark.parametrize("codec", CODECS)
def test_each_time_shows_its_own_frame(opened, tmp_path, codec, rate):
    clip = opened(write_clip(tmp_path / codec, codec, rate, FRAMES))
    rate_hz = float(Fraction(rate))
    last = round(clip.duration_s * rate_hz) - 1
    assert last >= FRAMES - 3  # B-frames in an AVI cost the last one or two
    seeded = random.Random(codec + rate)
    jumps = [last, 28, 120, 29, 0, 90, *seeded.sample(range(last), 6)]
    for number in [*jumps, *range(55, 75), *range(74, 45, -1), last - 1, last]:
        into_frame = seeded.choice([0, 0.5, 0.9])
        assert shown_at(clip, (number + into_frame) / rate_hz) == number


def test_there_is_no_picture_before_the_start_or_after_the_end(opened, tmp_path):
    clip = opened(write_clip(tmp_path / "a.avi"))
    for time_s in (-0.01, 2.0):
        clip.go_to(time_s)
        assert not clip.holds(time_s)
        assert clip.picture() is None


def test_a_video_that_dropped_frames_goes_by_its_time_stamps(qtbot, opened, tmp_path):
    dropping = ["-vf", "select='not(between(n,20,21)+between(n,50,69))'", "-vsync", "vfr"]
    clip = opened(write_clip(tmp_path / "a.mp4", "h264.avi", "50", 100, dropping))
    assert [shown_at(clip, number / 50) for number in (80, 10, 22, 49, 70)] == [80, 10, 22, 49, 70]
    clip.go_to(60 / 50)
    qtbot.waitUntil(lambda: clip.skipped or clip.picture() is not None, timeout=20_000)
    assert clip.skipped


def test_a_phone_held_upright_gives_an_upright_picture(qtbot, opened, tmp_path):
    level = write_clip(tmp_path / "level.mp4", "h264.mp4")
    turn = ["ffmpeg", "-v", "error", "-display_rotation", "90", "-i", level, "-c", "copy", tmp_path / "up.mp4"]
    if subprocess.run(turn, capture_output=True, check=False).returncode:  # before FFmpeg 6
        subprocess.run([*turn[:3], *turn[5:-1], "-metadata:s:v", "rotate=90", turn[-1]], check=True)
    picture = opened(tmp_path / "up.mp4").picture()
    assert (picture.width(), picture.height()) == (96, 160)


@pytest.mark.parametrize(
    ("content", "code"), [(b"RIFF....AVI not a video", "cannot_play"), (b"", "cannot_play"), (None, "lost")]
)
def test_a_file_that_cannot_be_played_is_named(opened, tmp_path, content, code):
    if content is not None:
        (tmp_path / "Walk 1.avi").write_bytes(content)
    clip = opened(tmp_path / "Walk 1.avi")
    assert clip.problem.code == f"video.{code}"
    assert "Walk 1.avi" in clip.problem
    clip.go_to(0.5)
    assert clip.picture() is None

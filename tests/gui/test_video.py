import subprocess
import sys

import pytest
from PySide6.QtCore import Qt

from gaitlab.gui.signals.video.exercise import number_in
from gaitlab.project import _videos
from tests.video.clips import write_clip


def shown(user, pane):
    user.bot.waitUntil(lambda: pane.display.picture() is not None, timeout=20_000)
    return number_in(pane.display.picture())


def choose(user, pane, text):
    pane.menu.aboutToShow.emit()
    action = next(one for one in pane.menu.actions() if one.text().startswith(text))
    assert action.isEnabled()
    action.trigger()
    user.wait()


def test_two_cameras_follow_the_cursor_of_a_cropped_c3d(user, data, tmp_path):
    (tmp_path / "lab").mkdir()
    walk = tmp_path / "lab" / "Walk 1.c3d"
    walk.write_bytes((data / "c3d" / "PiG_Motion-FlatFoot-Full.c3d").read_bytes())  # 147 frames of 100 Hz are cut
    write_clip(walk.with_name("Walk 1.111.20240301101500.avi"), "h264-b.avi", "50", 400)
    write_clip(walk.with_name("Walk 1.222.20240301101500.avi"), "mjpeg.avi", "100", 800)
    user.new_project()
    user.bring_in(walk, name="Synthetic")
    user.in_tree("Walk 1")
    view = user.workspace.tabs.signals

    view.canvas.point_at(1.0)
    assert [shown(user, pane) for pane in view.videos.panes] == [123, 247]
    assert not view.videos.panes[0].remark.isVisible()
    user.click("Frame ▸")
    assert [shown(user, pane) for pane in view.videos.panes] == [124, 248]


def test_a_phones_video_is_matched_on_a_contact_and_gives_a_still(user, walk_file, tmp_path):
    user.new_project()
    user.bring_in(walk_file(duration_s=12), name="Synthetic")
    user.in_tree("walk")
    user.will_pick(write_clip(tmp_path / "phone.mp4", "h264.mp4", "50", 500))
    user.click("Attach video")
    view = user.workspace.tabs.signals
    pane = view.videos.panes[0]
    view.canvas.point_at(2.0)
    assert shown(user, pane) == 100
    assert "Match one contact" in user.text()

    choose(user, pane, "Match a contact")
    for _ in range(7):
        user.bot.keyClick(pane.slider, Qt.Key.Key_Right)
    user.click("Done")
    view.canvas.point_at(3.0)
    assert shown(user, pane) == 157
    assert "Match one contact" not in user.text()
    assert _videos.videos(user.project, 1)[0].offset_s == pytest.approx(0.14)
    user.click("Frame ▸")
    assert shown(user, pane) == 158

    choose(user, pane, "Put this picture")
    assert [still.name for still in _videos.stills(user.project, 1)] == ["walk, at 3.02 s"]
    view.canvas.point_at(11.0)
    assert pane.display.problem() == "The video does not cover this moment."


def test_a_visit_without_a_recording_plays_its_video_and_a_broken_one_is_named(user, tmp_path):
    (tmp_path / "broken.avi").write_bytes(b"no video")
    user.new_project()
    user.bring_in(write_clip(tmp_path / "a.avi"), tmp_path / "broken.avi", name="Synthetic")
    user.tab("Signals and events")
    view = user.workspace.tabs.signals
    sound, broken = view.videos.panes
    assert shown(user, sound) == 0
    user.click("Frame ▸")
    assert shown(user, sound) == 1
    user.bot.waitUntil(lambda: "broken.avi cannot be played" in broken.display.problem(), timeout=20_000)

    choose(user, broken, "Remove this video")
    user.click("Remove")
    assert [video.name for video in _videos.videos(user.project, 1)] == ["a.avi"]
    assert not broken.isVisible()


def test_the_window_starts_without_the_video_player():
    program = "import sys, gaitlab.gui.project_window; print('PySide6.QtMultimedia' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", program], capture_output=True, text=True).stdout.strip() == "False"

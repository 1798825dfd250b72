"""The stick figure beside the signals."""

from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import QElapsedTimer, Qt

from gaitlab.engine.loading import load_trial
from gaitlab.gui.signals.figure import VIEWS, FigureCanvas
from gaitlab.gui.signals.lanes import pages_of
from gaitlab.gui.signals.skeleton import skeleton_of
from gaitlab.model import Role, Side
from gaitlab.synthetic.overground import write_overground


@pytest.fixture
def marker_file(tmp_path):
    write_overground(tmp_path / "pass.c3d")
    return tmp_path / "pass.c3d"


def test_markers_of_unknown_names_are_joined_along_the_limbs(data):
    trial = load_trial(data / "systems/slow-treadmill.c3d")
    markers = trial.find(Role.MARKER)
    unnamed = tuple(replace(one, name=f"M{number}", side=None, site="") for number, one in enumerate(markers))
    skeleton = skeleton_of(replace(trial, channels=unnamed))
    assert len(skeleton.links) == len(markers) - 1
    for one, other in skeleton.links:
        below_the_pelvis = np.nanmean(markers[one].data[:, 2]) < 0.6
        assert not below_the_pelvis or markers[one].name[0] == markers[other].name[0]


@pytest.mark.parametrize(
    "name", ["patients/crouch.c3d", "systems/split-belt.c3d", "patients/parkinson-short-steps.c3d"]
)
def test_the_figure_faces_right_from_the_side_and_us_from_the_front(qtbot, data, name):
    trial = load_trial(data / name)
    figure = FigureCanvas()
    qtbot.addWidget(figure)
    skeleton = figure.skeleton = skeleton_of(trial)
    stride = trial.used_strides(Side.LEFT)[0]
    figure.time_s = stride.start_s

    def pixel(side, site):
        position = trial.find(Role.MARKER, side, site)[0].data[skeleton.frame_at(figure.time_s)]
        return figure.pixels(skeleton, position[None])[0]

    assert pixel(Side.LEFT, "ankle")[0] > pixel(Side.RIGHT, "ankle")[0]  # the foot that lands is ahead
    assert pixel(Side.LEFT, "asis")[1] < pixel(Side.LEFT, "ankle")[1]
    figure.view = "Front"
    assert pixel(Side.LEFT, "asis")[0] > pixel(Side.RIGHT, "asis")[0]
    figure.view = "Top"
    assert pixel(Side.LEFT, "asis")[0] < pixel(Side.RIGHT, "asis")[0]


def test_it_plays_and_steps_on_the_signals_cursor(user, marker_file, walk_file):
    user.new_project()
    user.bring_in(marker_file, walk_file(duration_s=15), name="A")
    user.in_tree("pass")
    view = user.workspace.tabs.signals
    figure = view.player.figure
    view.canvas.point_at(1.0)
    assert figure.time_s == 1.0
    user.click("Frame ▸")
    assert view.canvas.scene.cursor_s == pytest.approx(1.0 + 1 / figure.skeleton.rate_hz)
    user.bot.keyClick(view.canvas, Qt.Key.Key_Comma)
    assert figure.time_s == pytest.approx(1.0)

    pictures = set()
    for name in VIEWS:
        user.choose("Seen from", name)
        pictures.add(bytes(figure.grab().toImage().constBits()))
    assert len(pictures) == len(VIEWS)

    clock = QElapsedTimer()
    clock.start()
    user.click("Play", wait=False)
    user.bot.waitUntil(lambda: figure.time_s > 1.2)
    assert clock.elapsed() >= 190 and view.canvas.scene.cursor_s == figure.time_s
    user.in_tree("walk")
    assert not view.player.playing and not view.player.isVisible()


def test_a_foot_without_a_heel_marker_or_a_plate_hit_is_checked_on_its_ankle(data):
    left, *_ = pages_of(load_trial(data / "patients/crouch.c3d"))["Feet"]
    assert left.title == "Left foot: height of the ankle (m)"
    assert 0 < left.limits[0] < left.limits[1] < 0.3

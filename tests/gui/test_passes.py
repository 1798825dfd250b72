"""The Passes tab, with real clicks."""

import numpy as np
import pytest
from PySide6.QtCore import QPoint, Qt

from gaitlab.engine.loading import load_trial
from gaitlab.gui.passes.curves import Curve, Line, lines_of
from gaitlab.gui.passes.odd import largest_difference
from gaitlab.model import Edits, Side, Stride

KNEE = Curve("Knee flexion", "°")


def passes(*offsets_deg, unused=()):
    bend = 30 + 30 * np.sin(np.linspace(0, 2 * np.pi, 101))
    return [
        Line(number, "", Stride(Side.LEFT, 0, 1), number not in unused, {KNEE: bend + offset})
        for number, offset in enumerate(offsets_deg)
    ]


def test_a_pass_is_odd_only_if_it_is_far_from_passes_that_agree():
    difference = largest_difference(passes(0, 1, 12, -1))
    assert difference.odd and difference.trial_id == 2 and difference.distance == pytest.approx(12)
    assert not largest_difference(passes(0, 0.1, 4, -0.1)).odd
    assert not largest_difference(passes(0, 8, 16, -8)).odd
    assert not largest_difference(passes(0, 1, 12, -1, unused=[2])).odd
    assert largest_difference(passes(0, 12)) is None


def test_another_patient_among_a_visits_passes_is_the_odd_one(data):
    paths = [data / f"visits/five-trials/trial{number}.c3d" for number in (3, 4, 5)]
    trials = dict(enumerate(map(load_trial, [*paths, data / "patients/crouch.c3d"])))
    difference = largest_difference(lines_of(trials))
    assert difference.odd and difference.trial_id == 3


@pytest.fixture
def view(user, walk_file):
    user.new_project()
    user.bring_in(*(walk_file(f"walk{seed}.csv", 15, seed=seed) for seed in range(3)), name="A")
    user.tab("Passes")
    return user.workspace.tabs.passes


def gait_sources(user):
    gait = [one for one in user.workspace.session.snapshot.results if one.provenance.analysis == "gait"]
    return max((one.provenance.sources for one in gait), key=len)


def strides_used(user):
    return sum(source.strides_used for source in gait_sources(user))


def test_a_click_leaves_a_stride_out_and_undo_or_another_click_brings_it_back(user, view):
    canvas = view.canvas
    before = strides_used(user)
    assert len(canvas.lines) == before
    xs, ys = canvas.pixels(canvas.curves[0], canvas.lines[3].values[canvas.curves[0]])
    at = QPoint(round(xs[20]), round(ys[20]))
    user.click(canvas, at)
    assert strides_used(user) == before - 1
    assert sum(line.excluded for line in canvas.lines) == 1 and "It is left out" in user.text()
    user.menu("Undo")
    assert strides_used(user) == before
    user.click(canvas, at)
    user.click(canvas, at)
    assert strides_used(user) == before


def test_a_stride_is_left_out_by_keyboard(user, view):
    before = strides_used(user)
    for key in (Qt.Key.Key_Right, Qt.Key.Key_Right, Qt.Key.Key_Space):
        user.bot.keyClick(view.canvas, key)
    user.wait()
    assert strides_used(user) == before - 1 and view.canvas.lines[1].excluded


def test_undo_among_the_passes_keeps_what_was_edited_in_the_signals_since(user, view):
    line = view.canvas.lines[3]
    view.canvas.chosen.emit(line)
    user.in_tree(line.trial_name)
    user.click("Swap sides")
    user.tab("Passes")
    user.menu("Undo")
    assert user.project.trial(line.trial_id).setup.edits == Edits(swap_sides=True)
    user.menu("Redo")
    (span,) = user.project.trial(line.trial_id).setup.edits.excluded
    assert (span.start_s, span.side) == (line.stride.start_s, line.stride.side.other)


def test_a_click_leaves_a_pass_out_and_undo_brings_it_back(user, view):
    box = view.ticks.visualItemRect(view.ticks.item(1))
    user.click(view.ticks.viewport(), QPoint(box.left() + 10, box.center().y()))
    assert [source.name for source in gait_sources(user)] == ["walk0", "walk2"]
    assert {line.trial_name for line in view.canvas.lines if not line.used} == {"walk1"}
    user.menu("Undo")
    assert len(gait_sources(user)) == 3 and all(line.used for line in view.canvas.lines)

from dataclasses import replace

import numpy as np
import pytest

from gaitlab.events.plate_forces import foot_forces
from gaitlab.model import Edits, EventKind, Role, Setup, Side
from gaitlab.readers import read_trial
from gaitlab.synthetic.overground import Walker, overground_pass

LEFT, RIGHT = Side.LEFT, Side.RIGHT


@pytest.fixture
def read(tmp_path):
    return lambda walk: read_trial(walk.write(tmp_path / "walk.c3d"))


def contacts(forces):
    return [(event.side, event.time_s) for event in forces.events if event.kind is EventKind.CONTACT]


def sides(forces):
    return [side for side, _ in contacts(forces)]


@pytest.mark.parametrize("without", [{}, {"events": ()}, {"channels": ()}])
def test_hits_go_to_their_feet_by_markers_or_by_events(read, without):
    walk = overground_pass(heading_deg=115)
    forces = foot_forces(replace(read(walk), **without))
    assert sides(forces) == [RIGHT, LEFT, RIGHT]
    for event in forces.events:
        true_s = [e.time_s for e in walk.events if (e.kind, e.side) == (event.kind, event.side)]
        assert np.abs(np.subtract(true_s, event.time_s)).min() < 0.005
    left, right = forces.channels
    assert np.nanmax(left.data) == pytest.approx(np.nanmax(right.data), rel=0.01)
    assert np.isnan(left.data[400:900]).all()  # a stance beside the plates is unknown, not 0


def test_a_noisy_belt_does_not_shorten_its_foot_s_stance(read):
    walk = overground_pass(Walker(stride_s=2, step_m=(0.4, 0.4)), treadmill=True, duration_s=9)
    quiet = foot_forces(read(walk)).clean[LEFT]
    walk.analogs["Fz1"] += 25 * np.sin(2 * np.pi * 0.14 * np.arange(9000))  # the motor's hum, at 140 Hz
    noisy = foot_forces(read(walk)).clean[LEFT]
    assert len(quiet) >= 4
    assert [hit.end_s for hit in noisy] == pytest.approx([hit.end_s for hit in quiet], abs=0.004)


def test_no_foot_is_guessed(read):
    forces = foot_forces(replace(read(overground_pass()), channels=(), events=()))
    assert not forces.channels
    assert "which foot" in forces.notes[0]


@pytest.mark.parametrize("without", [{}, {"channels": ()}])
@pytest.mark.parametrize("shift_m", [-0.3, -0.2, 0.2, 0.3])
def test_partial_hits_are_rejected(read, shift_m, without):
    forces = foot_forces(replace(read(overground_pass(plate_shift_m=shift_m)), **without))
    assert not forces.channels
    assert all(note.startswith("Left out") for note in forces.notes)


@pytest.mark.parametrize("without", [{}, {"channels": ()}])
def test_two_feet_on_one_plate_are_rejected(read, without):
    trial = read(overground_pass(Walker(step_m=(0.3, 0.3)), treadmill=True))
    left, right = trial.plates
    moments = [plate.moment + np.cross(plate.centre, plate.force) for plate in trial.plates]
    corners = left.corners * [1, 2, 1] - [0, 0.5, 0]
    one = replace(left, force=left.force + right.force, moment=sum(moments), centre=np.zeros(3), corners=corners)
    forces = foot_forces(replace(trial, plates=(one,), **without))
    assert not forces.channels
    assert "Left out" in forces.notes[0]


def test_events_that_name_the_wrong_foot_give_a_warning(read):
    trial = read(overground_pass())
    forces = foot_forces(replace(trial, events=tuple(replace(e, side=e.side.other) for e in trial.events)))
    assert sides(forces) == [RIGHT, LEFT, RIGHT]
    assert "disagree" in forces.warnings[0]


@pytest.mark.parametrize("heading_deg", [0, 90, 180])
def test_belts_without_markers_are_told_apart_by_their_shear(read, heading_deg):
    trial = read(overground_pass(treadmill=True, duration_s=7, heading_deg=heading_deg, labelled=False))
    forces = foot_forces(replace(trial, channels=()))
    assert sides(forces) == [LEFT, RIGHT] * 6 + [LEFT]
    assert "plate 1 as the left" in forces.warnings[0]
    swapped = foot_forces(replace(trial, channels=(), setup=Setup(edits=Edits(swap_sides=True))))
    assert sides(swapped) == [side.other for side in sides(forces)]
    assert "plate 1 as the right" in swapped.warnings[0]


@pytest.mark.parametrize(
    "name", ["HC002D06.c3d", "PiG_Motion-FlatFoot-Full.c3d", "PlugInC3D.c3d", "Qualisys.c3d", "encodings/pc_real.c3d"]
)
def test_the_markers_give_each_hit_to_the_foot_that_the_lab_labelled(data, name):
    trial = read_trial(data / "c3d" / name)
    found = contacts(foot_forces(replace(trial, events=())))
    assert len(found) == 2
    for side, time_s in found:
        assert np.abs(np.subtract(trial.event_times(EventKind.CONTACT, side), time_s)).min() < 0.03


def test_a_child_s_straddling_and_heel_only_hits(data):
    forces = foot_forces(read_trial(data / "c3d/561xxa01_anonym.C3D"))
    assert [(side, round(time_s, 1)) for side, time_s in contacts(forces)] == [(LEFT, 0.5), (RIGHT, 1.0)]


def test_on_a_real_treadmill_only_hits_that_carry_the_body_alone_are_kept(data):
    trial = read_trial(data / "c3d/treadmill_events.c3d")
    forces = foot_forces(trial)
    total = sum(plate.force[:, 2] for plate in trial.plates)
    assert len(contacts(forces)) == 4
    for side, time_s in contacts(forces):
        (channel,) = replace(trial, channels=forces.channels).find(Role.VERTICAL_FORCE, side)
        single = slice(round(1000 * time_s) + 250, round(1000 * time_s) + 480)
        assert np.abs(channel.data[single] - total[single]).max() < 15
    assert "plate 1 as the left" in foot_forces(replace(trial, channels=(), events=())).warnings[0]

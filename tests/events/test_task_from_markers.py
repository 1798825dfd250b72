"""Statics, balance tests with markers, and walks that are slow enough to look like a stand."""

from dataclasses import replace

import numpy as np
import pytest

from gaitlab.events.task import recognise_task
from gaitlab.model import Channel, Conditions, Event, EventKind, Origin, Role, Setup, Side, Task
from gaitlab.readers import read_trial
from gaitlab.synthetic.balance import initiation, perturbation, ramp, standing
from gaitlab.synthetic.overground import overground_pass
from gaitlab.synthetic.walker import Walker

PLACES = {"heel": (0, 0.08, 0.04), "toe": (0.18, 0.1, 0.04), "knee": (0.05, 0.13, 0.5), "asis": (0.1, 0.12, 0.95)}
STRIKES = tuple(Event(EventKind.CONTACT, (Side.LEFT, Side.RIGHT)[n % 2], 0.08 * n, Origin.FILE) for n in range(12))


def with_markers(trial, moved=lambda side, site, times_s: 0):
    times_s = np.arange(round(100 * trial.duration_s)) / 100
    noise = np.random.default_rng(0).normal(0, 0.001, (len(times_s), 3))
    markers = []
    for side, outwards in ((Side.LEFT, 1), (Side.RIGHT, -1)):
        for site, (x, y, z) in PLACES.items():
            data = [x, outwards * y, z] + outwards * noise + moved(side, site, times_s)
            markers.append(Channel(f"{side} {site}", Role.MARKER, "m", 100.0, data, side, site=site))
    return replace(trial, task=Task.OTHER, channels=(*trial.channels, *markers))


def stepping(starts_s, length_m):
    """The feet take turns to go forwards, each in 0.5 s."""

    def moved(side, site, times_s):
        own_s = starts_s[side is Side.RIGHT :: 2]
        return np.outer(sum(ramp(times_s, start_s, 0.5) for start_s in own_s), [length_m, 0, 0])

    return moved


@pytest.mark.parametrize("events", [(), STRIKES[:4], STRIKES])
@pytest.mark.parametrize(("seconds", "task"), [(1, "static"), (6, "static"), (10, "standing"), (30, "standing")])
def test_a_short_pose_is_a_static_and_a_long_one_a_balance_test_whatever_is_marked(seconds, task, events):
    assert recognise_task(replace(with_markers(standing(seconds)), events=events)) == task


def test_a_static_off_the_plates_or_with_unknown_marker_names():
    trial = replace(with_markers(standing(12)), plates=(), events=STRIKES)
    assert recognise_task(trial) is Task.STATIC
    unnamed = tuple(replace(channel, side=None, site="") for channel in trial.channels)
    assert recognise_task(replace(trial, channels=unnamed)) is Task.STATIC


@pytest.mark.parametrize("name", ["visits/one-adult/trial1.c3d", "c3d/standing.C3D"])
def test_a_real_static_with_many_foot_strikes(data, name):
    assert recognise_task(replace(read_trial(data / name), events=STRIKES)) is Task.STATIC


def test_the_files_own_word_counts_unless_the_feet_move(tmp_path):
    assert recognise_task(replace(with_markers(standing(15)), task=Task.STATIC)) is Task.STATIC
    walk = overground_pass()
    walk.parameters["SUBJECTS:IS_STATIC"] = 1
    assert recognise_task(read_trial(walk.write(tmp_path / "walk.c3d"))) is Task.WALK


def test_short_still_trials_that_are_no_static():
    one_leg = with_markers(standing(5), lambda side, site, _: np.array([0, 0, 0.15 * (side is Side.LEFT)]))
    assert recognise_task(one_leg) is Task.STANDING
    assert recognise_task(with_markers(perturbation((2.0,), emg=False))) is Task.PERTURBATION
    maximal = replace(with_markers(standing(5)), setup=Setup(conditions=Conditions(maximal_contraction=True)))
    assert recognise_task(maximal) is not Task.STATIC


def test_steps_before_or_within_a_balance_test_do_not_make_it_a_walk():
    assert recognise_task(with_markers(standing(40), stepping([0.2, 0.8, 1.4, 2.0], 0.6))) is Task.STANDING
    assert recognise_task(with_markers(standing(90), stepping(np.arange(3, 88, 6), 0.06))) is Task.STANDING


def test_gait_initiation_with_markers():
    trial = with_markers(initiation(3.0, emg=False), stepping([3.5, 4.1, 4.7], 0.9))
    assert recognise_task(trial) is Task.INITIATION


@pytest.mark.parametrize("step_s", [0.6, 1.5, 2.5])
def test_a_shuffle_that_never_leaves_the_plate_is_a_walk_also_with_pauses_for_a_frame(step_s):
    pushed = perturbation((2.0,), emg=False)  # what the plates alone would make of it
    trial = replace(pushed, duration_s=max(pushed.duration_s, 8 * step_s))
    starts_s = np.arange(0.1, trial.duration_s, step_s)
    assert recognise_task(with_markers(trial, stepping(starts_s, 0.1))) is Task.WALK


@pytest.mark.parametrize("treadmill", [False, True])
@pytest.mark.parametrize("steps_m", [(0.07, 0.07), (0.25, 0.0), (0.15, 0.1)])
def test_short_and_step_to_gaits_from_markers_alone(tmp_path, steps_m, treadmill):
    walker = Walker(stride_s=1.4, step_m=steps_m, stance=(0.75, 0.75), landing_deg=(0, 0))
    walk = overground_pass(walker, duration_s=10, treadmill=treadmill, labelled=False)
    trial = read_trial(walk.write(tmp_path / "walk.c3d"))
    assert recognise_task(replace(trial, plates=())) is Task.WALK


@pytest.mark.parametrize("name", ["parkinson-short-steps", "parkinson-slow", "crouch", "asymmetric"])
def test_patients_walk_also_without_their_events_and_in_any_stretch(data, name):
    trial = replace(read_trial(data / "patients" / f"{name}.c3d"), events=())
    assert recognise_task(trial) is Task.WALK
    markers = tuple(marker for marker in trial.find(Role.MARKER) if marker.site)
    for start_s in range(0, int(trial.duration_s) - 3, 2) if "parkinson" in name else ():

        def cut(values, rate_hz, start_s=start_s):
            return values[round(start_s * rate_hz) : round((start_s + 4) * rate_hz)]

        channels = tuple(replace(marker, data=cut(marker.data, marker.rate_hz)) for marker in markers)
        plates = tuple(replace(p, force=cut(p.force, p.rate_hz), moment=cut(p.moment, p.rate_hz)) for p in trial.plates)
        assert recognise_task(replace(trial, channels=channels, plates=plates, duration_s=4.0)) is Task.WALK, start_s

from collections import Counter
from dataclasses import replace

import numpy as np
import pytest

from gaitlab.engine.loading import load_trial, prepare_trial
from gaitlab.model import FEET, Channel, Event, EventKind, EventSource, Origin, Role, Setup, Side, SpanKind, Task, Trial
from gaitlab.synthetic.walk import insole_walk

LEFT, RIGHT = FEET


def prepared(raw, **setup):
    return prepare_trial(raw, Setup(task=Task.WALK, **setup))


def altered(change, sides=FEET, **walk):
    raw, _ = insole_walk(60, **walk)
    channels = (replace(c, data=change(c.data, c.times_s)) if c.side in sides else c for c in raw.channels)
    return prepared(replace(raw, channels=tuple(channels)))


def reasons(trial, side):
    return Counter(stride.left_out for stride in trial.strides if stride.side is side and stride.left_out)


def switches(steps_s):
    """On-off switches under a walk with these step times; a foot is down until 0.12 s after the other lands."""
    contacts = 1 + np.cumsum(steps_s)
    times = np.arange(0, contacts[-1], 0.005)
    channels = []
    for foot, side in enumerate(FEET):
        edges = np.ravel(list(zip(contacts[foot::2], contacts[foot + 1 :: 2] + 0.12, strict=False)))
        data = np.searchsorted(edges, times) % 2
        channels.append(Channel(side, Role.FOOT_SWITCH, "", 200.0, data, side, calibrated=False))
    return Trial("switches", "synthetic", times[-1], tuple(channels))


def test_a_steady_walk_has_its_true_phases_and_nothing_left_out():
    trial = prepared(insole_walk(60, stance=(0.6, 0.66))[0])
    assert not trial.spans and not trial.warnings
    for side, share in zip(FEET, (0.6, 0.66), strict=True):
        strides = trial.used_strides(side)
        assert np.mean([s.stance_s / s.stride_s for s in strides]) == pytest.approx(share, abs=0.006)
        assert np.mean([s.double_support_s / s.stride_s for s in strides]) == pytest.approx(0.26, abs=0.012)


def test_turns_are_left_out_and_nothing_else():
    steps = np.random.default_rng(1).normal(0.55, 0.008, 200)
    steps[60:64] = steps[140:144] = (0.62, 0.75, 0.7, 0.6)
    trial = prepared(switches(steps))
    turns_s = 1 + np.cumsum(steps)[[61, 141]]
    left_out = [stride for stride in trial.strides if stride.left_out]
    assert {stride.left_out for stride in left_out} == {SpanKind.TURN}
    assert all(np.abs(turns_s - stride.start_s).min() < 3 for stride in left_out)
    assert max(stride.stride_s for stride in trial.used_strides()) < 1.17


def test_an_irregular_gait_keeps_its_variability():
    kept = []
    for seed in range(10):
        steps = np.random.default_rng(seed).normal(0.6, 0.09, 300)
        times = [stride.stride_s for stride in prepared(switches(steps)).used_strides()]
        kept.append(np.std(times) / np.std(steps[1:] + steps[:-1]))
    # Now and then chance gives a stride as extreme as a turn.
    assert np.mean(kept) > 0.98 and min(kept) > 0.9


def test_a_change_of_pace_is_not_a_turn():
    steps = np.random.default_rng(2).normal(np.repeat([0.65, 0.5], 100), 0.008)
    assert sum(stride.left_out is not None for stride in prepared(switches(steps)).strides) <= 4


def test_standing_still_is_a_pause():
    trial = altered(lambda force, t: np.where((t > 20) & (t < 35), 340.0, force))
    assert all(set(reasons(trial, side)) == {SpanKind.PAUSE} for side in FEET)
    assert max(stride.stride_s for stride in trial.used_strides()) < 1.2


def test_a_missed_swing_is_a_bad_contact():
    steps = np.full(100, 0.55)
    raw = switches(steps)
    left = raw.channels[0]
    stuck = replace(left, data=np.where((left.times_s > 23.8) & (left.times_s < 24.8), 1, left.data))
    trial = prepared(replace(raw, channels=(stuck, raw.channels[1])))
    assert reasons(trial, LEFT) == {SpanKind.BAD_CONTACT: 1}


def test_a_gap_is_left_out_and_is_no_impossible_order():
    trial = altered(lambda force, t: np.where((t > 20) & (t < 20.7) | (t > 30) & (t < 40), np.nan, force))
    assert all(set(reasons(trial, side)) == {SpanKind.GAP} for side in FEET)
    assert not trial.warnings


@pytest.mark.parametrize(
    "fault",
    [
        lambda force, t: 0 * force,
        lambda force, t: np.nan * force,
        lambda force, t: np.random.default_rng(0).normal(0, 300, len(t)),
    ],
)
def test_a_faulty_sensor_gives_no_strides_and_takes_the_other_foots_steps(fault):
    trial = altered(fault, [RIGHT])
    assert "right sensor looks faulty" in trial.warnings[0]
    assert not trial.used_strides(RIGHT)
    assert len(trial.used_strides(LEFT)) > 50
    assert all(s.step_s is None and s.double_support_s is None for s in trial.used_strides(LEFT))


def test_a_sensor_that_drops_out_loses_only_that_part():
    trial = altered(lambda force, t: np.where((t > 20) & (t < 40), 0, force), [RIGHT])
    assert reasons(trial, RIGHT) == {SpanKind.FAULT: 1} and not reasons(trial, LEFT)
    assert "right sensor shows no steps from 19 to 41 s" in trial.warnings[0]


def test_a_very_lame_gait_is_not_a_fault():
    trial = prepared(insole_walk(60, stance=(0.52, 0.8), load=(0.4, 1.0))[0])
    assert not trial.warnings and not trial.spans


def test_feet_on_different_clocks_give_no_two_foot_times():
    trial = altered(lambda force, t: np.roll(force, 40), [RIGHT])
    assert "not on one clock" in trial.warnings[0]
    assert all(s.step_s is None and s.double_support_s is None and s.stance_s for s in trial.used_strides())


def test_heel_switches_give_strides_but_no_stance():
    trial = prepared(insole_walk(60, stance=(0.3, 0.3))[0])
    assert "heel alone" in trial.warnings[0]
    assert len(trial.used_strides()) > 100 and all(s.stance_s is None and s.step_s for s in trial.used_strides())


def test_running_keeps_its_stance_and_has_no_double_support():
    trial = prepared(insole_walk(30, stride_s=0.7, stance=(0.35, 0.35), load=(2, 2))[0])
    assert trial.running
    assert trial.warnings[0].code == "events.run"
    assert all(s.stance_s and s.double_support_s is None for s in trial.used_strides())


def test_signals_that_merely_wander_give_no_usable_stride():
    random = np.random.default_rng(0)
    channels = (
        Channel(side, Role.FOOT_SWITCH, "", 100.0, np.cumsum(random.normal(size=12000)), side, False) for side in FEET
    )
    trial = prepared(Trial("", "", 120.0, tuple(channels)))
    assert trial.warnings and not trial.used_strides()


def test_a_force_in_the_wrong_unit_says_so():
    assert "no stepping" in altered(lambda force, t: force / 1000).warnings[0]


def test_the_source_of_events_can_be_chosen():
    raw, truth = insole_walk(10)
    note = Event(EventKind.OTHER, None, 2.0, Origin.FILE, "cue")
    raw = replace(raw, events=(*truth, truth[3], note))
    found = {source: prepared(raw, event_source=source) for source in EventSource}
    assert all(note in trial.events for trial in found.values())
    steps = {source: [event for event in trial.events if event != note] for source, trial in found.items()}
    assert steps[EventSource.AUTO] == steps[EventSource.FILE] == list(truth)
    assert {event.origin for event in steps[EventSource.FORCE]} == {Origin.FORCE}
    assert not steps[EventSource.MARKERS] and "in the markers" in found[EventSource.MARKERS].warnings[0]


def test_plate_hits_refine_the_markers_events(data):
    path = data / "c3d" / "Gait.c3d"
    both, markers, force = (load_trial(path, Setup(event_source=EventSource(s))) for s in ("auto", "markers", "force"))
    assert set(force.events) < set(both.events)
    assert [(e.kind, e.side) for e in both.events] == [(e.kind, e.side) for e in markers.events]


@pytest.mark.parametrize(("name", "fault"), [("hunt20", "looks faulty"), ("als5", "repeats one and the same")])
def test_a_tables_dead_sensor_is_found(data, name, fault):
    trial = load_trial(data / "gaitndd" / f"{name}.ts")
    assert fault in trial.warnings[0]
    assert all(stride.end_s < 170 for stride in trial.used_strides(Side.RIGHT))
    assert SpanKind.FAULT not in reasons(trial, LEFT)

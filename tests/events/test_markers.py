from dataclasses import replace

import numpy as np
import pytest

from gaitlab.events.foot_paths import find_feet
from gaitlab.events.marker_events import marker_events, marker_spans
from gaitlab.model import EventKind, Side, SpanKind
from gaitlab.readers import read_trial
from gaitlab.synthetic.overground import Walker, overground_pass

STRAIGHT = [
    "HC002D06.c3d",
    "PiG_Motion-FlatFoot-Full.c3d",
    "PlugInC3D.c3d",
    "QCMAS.dynamic.c3d",
    "Qualisys.c3d",
    "encodings/pc_real.c3d",
    "treadmill_events.c3d",
]
WALKERS = {
    "usual": Walker(),
    "fast": Walker(stride_s=0.82, step_m=(0.85, 0.85), stance=(0.57, 0.57)),
    "on toes": Walker(landing_deg=(-20, -20)),
    "shuffling": Walker(stride_s=0.9, step_m=(0.12, 0.12), stance=(0.72, 0.72), landing_deg=(2, 2)),
    "slow and lopsided": Walker(stride_s=2.2, step_m=(0.35, 0.2), stance=(0.78, 0.65), landing_deg=(10, -5)),
    "drop foot": Walker(stride_s=1.4, step_m=(0.4, 0.45), landing_deg=(-15, 15), drop_foot=(True, False)),
    "dragging": Walker(stride_s=1.4, step_m=(0.4, 0.45), landing_deg=(0, 15), drag=(0.06, 0)),
    "crouch": Walker(stride_s=0.9, step_m=(0.35, 0.35), stance=(0.66, 0.66), landing_deg=(-8, -12)),
    "7 cm steps": Walker(stride_s=0.95, step_m=(0.07, 0.07), stance=(0.75, 0.75), landing_deg=(0, 0)),
    "0.15 m/s": Walker(stride_s=2.6, step_m=(0.2, 0.19), stance=(0.8, 0.8), landing_deg=(5, 5)),
}


def errors_s(found, true, kind):
    def nearest(event):
        return min((abs(e.time_s - event.time_s) for e in found if (e.kind, e.side) == (kind, event.side)), default=9)

    return np.array([nearest(event) for event in true if event.kind is kind])


@pytest.fixture
def read(tmp_path):
    return lambda walk: read_trial(walk.write(tmp_path / "walk.c3d"))


def test_95_percent_of_labelled_events_are_found_within_30_ms(data):
    trials = [read_trial(data / "c3d" / name) for name in STRAIGHT]
    found = [marker_events(replace(trial, events=(), plates=())) for trial in trials]
    for kind, count in ((EventKind.CONTACT, 49), (EventKind.OFF, 43)):
        errors = np.concatenate([errors_s(own, trial.events, kind) for own, trial in zip(found, trials, strict=True)])
        assert len(errors) == count
        assert np.mean(errors <= 0.03) >= 0.95
        assert errors.max() < 0.04
    for own, trial in zip(found, trials, strict=True):
        assert not marker_spans(trial, own)
        for side in (Side.LEFT, Side.RIGHT):
            kinds = np.array([event.kind for event in own if event.side is side])
            assert np.all(kinds[1:] != kinds[:-1])


def test_a_turn_is_marked(data):
    trial = read_trial(data / "c3d/HC002D25.c3d")
    assert {span.kind for span in marker_spans(trial, trial.events)} == {SpanKind.TURN}


@pytest.mark.parametrize("name", ["standing.C3D", "FP_Type1.c3d", "Kistler.c3d", "duplicate_labels.c3d"])
def test_no_steps_where_nobody_walks(data, name):
    assert marker_events(read_trial(data / "c3d" / name)) == ()


@pytest.mark.parametrize("treadmill", [False, True])
@pytest.mark.parametrize("gait", WALKERS)
def test_other_gaits_in_any_direction(read, gait, treadmill, request):
    walker = WALKERS[gait]
    walk = overground_pass(walker, duration_s=6.2 * walker.stride_s, heading_deg=37 * len(gait), treadmill=treadmill)
    trial = read(walk)
    found = marker_events(trial)
    assert [foot.belt.any() for foot in find_feet(trial).values()] == [treadmill] * 2
    inner = [event for event in walk.events if event.time_s < trial.duration_s - 0.15]
    assert len(inner) <= len(found) <= len(walk.events)
    assert errors_s(found, inner, EventKind.OFF).max() < 0.03 * max(walker.stride_s, 1)
    contact_errors_s = np.sort(errors_s(found, inner, EventKind.CONTACT))
    assert contact_errors_s[-2] < 0.03
    if gait in ("slow and lopsided", "shuffling"):
        request.applymarker(pytest.mark.xfail(strict=True, reason="a known limit: one contact of 12 is 30.3 ms late"))
    assert contact_errors_s[-1] < 0.03


@pytest.mark.parametrize(("removed", "offs"), [("HEE", True), ("HEE ANK", True), ("TOE", False), ("TOE HEE", False)])
def test_fewer_markers(read, removed, offs):
    walk = overground_pass()
    for name in [side + marker for side in "LR" for marker in removed.split()] + ["LASI", "RASI", "SACR"]:
        del walk.points[name]
    found = marker_events(read(walk))
    assert errors_s(found, walk.events, EventKind.CONTACT).max() < 0.03
    assert any(event.kind is EventKind.OFF for event in found) == offs


def test_flickering_markers(read):
    walk, random = overground_pass(), np.random.default_rng(0)
    for name in ("LHEE", "LTOE", "RHEE", "RTOE"):
        walk.points[name][random.random(400) < 0.2] = np.nan
    found = marker_events(read(walk))
    assert len(found) == len(walk.events)
    assert errors_s(found, walk.events, EventKind.CONTACT).max() < 0.03


@pytest.mark.parametrize("fault", ["hidden", "swapped"])
def test_a_contact_in_a_gap_is_not_invented_and_its_stride_is_left_out(read, fault):
    walk, frames = overground_pass(), slice(130, 155)
    left, right = walk.points["LHEE"], walk.points["RHEE"]
    if fault == "hidden":
        left[frames] = walk.points["LTOE"][frames] = np.nan
    else:
        left[frames], right[frames] = right[frames].copy(), left[frames].copy()
    trial = read(walk)
    found = marker_events(trial)
    assert errors_s(walk.events, found, EventKind.CONTACT).max() < 0.03
    (gap,) = [span for span in marker_spans(trial, found) if span.side is Side.LEFT]
    assert gap.kind is SpanKind.GAP
    assert gap.start_s < 1.42 < gap.end_s

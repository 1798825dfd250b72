from dataclasses import replace

import pytest

from gaitlab.events.event_source import detect
from gaitlab.events.strides import times_of
from gaitlab.model import FEET, EventKind, EventSource, Origin, Setup, Side
from gaitlab.readers import read_trial
from gaitlab.synthetic.overground import Walker, overground_pass
from gaitlab.synthetic.walk import insole_walk

FEW = {
    "one event": lambda events: events[5:6],
    "one stride of each foot": lambda events: events[4:11],
    "one foot": lambda events: [event for event in events if event.side is Side.LEFT],
    "contacts only": lambda events: [event for event in events if event.kind is EventKind.CONTACT],
}


@pytest.fixture(params=["markers", "insoles"])
def walk(request, tmp_path):
    """A trial and its true events."""
    if request.param == "insoles":
        return insole_walk(8)
    generated = overground_pass(duration_s=7.7)
    return read_trial(generated.write(tmp_path / "walk.c3d")), generated.events


@pytest.mark.parametrize("marking", FEW)
def test_a_few_events_in_the_file_are_kept_and_the_rest_detected(walk, marking):
    trial, truth = walk
    marked = tuple(FEW[marking](truth))
    found = detect(replace(trial, events=marked))
    assert tuple(event for event in found.events if event.origin is Origin.FILE) == marked
    assert [(event.kind, event.side) for event in found.events] == [(event.kind, event.side) for event in truth]
    assert [event.time_s for event in found.events] == pytest.approx([event.time_s for event in truth], abs=0.03)
    assert f"marks only {len(marked)} " in found.notes[0]


def test_steps_that_the_lab_left_out_at_the_ends_stay_out(walk):
    trial, truth = walk
    found = detect(replace(trial, events=truth[4:-4]))
    assert found.events == truth[4:-4]
    assert not found.notes


def test_nothing_is_added_when_the_file_s_events_are_asked_for(walk):
    trial, truth = walk
    assert detect(replace(trial, events=truth[:7], setup=Setup(event_source=EventSource.FILE))).events == truth[:7]


def test_each_foot_is_calibrated_on_its_own_plate_hits(tmp_path):
    walker = Walker(stride_s=1.4, step_m=(0.55, 0.55), landing_deg=(0, 15), drag=(0.12, 0))
    generated = overground_pass(walker, duration_s=7.3, labelled=False)
    trial = read_trial(generated.write(tmp_path / "walk.c3d"))
    alone = detect(replace(trial, plates=())).events
    true_s = times_of(generated.events, EventKind.OFF, Side.LEFT)
    assert times_of(alone, EventKind.OFF, Side.LEFT) != pytest.approx(true_s, abs=0.04)
    for side in FEET:
        true_s = times_of(generated.events, EventKind.OFF, side)
        assert times_of(detect(trial).events, EventKind.OFF, side) == pytest.approx(true_s, abs=0.015)

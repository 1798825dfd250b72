from dataclasses import replace

import pytest

from gaitlab.events.event_source import detect
from gaitlab.model import EventKind, EventSource, Origin, Setup, Side
from gaitlab.readers import read_trial
from gaitlab.synthetic.overground import overground_pass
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
    assert [(note.code, note.arguments["count"]) for note in found.notes] == [("events.unmarked_contacts", 4)]


def test_nothing_is_added_when_the_file_s_events_are_asked_for(walk):
    trial, truth = walk
    assert detect(replace(trial, events=truth[:7], setup=Setup(event_source=EventSource.FILE))).events == truth[:7]

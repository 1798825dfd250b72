"""From a file and the user's setup to the trial that the analyses get."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from gaitlab.emg.unconnected import without_unconnected
from gaitlab.events.plausibility import check_scale, checked_walk
from gaitlab.events.sensor_polarity import upright
from gaitlab.events.task import recognise_task
from gaitlab.model import Channel, EventKind, Role, Setup, Side, Task, Trial
from gaitlab.readers import read_trial


def load_trial(path: str | Path, setup: Setup | None = None, joined: Sequence[str | Path] = ()) -> Trial:
    """Read and prepare a recording, with any files that the user has ``joined`` to it. Raises ReadError."""
    setup = setup or Setup()
    raw = read_trial(path, profile=setup.profile, rate_hz=setup.rate_hz, joined=joined)
    return prepare_trial(raw, setup)


def prepare_trial(raw: Trial, setup: Setup | None = None) -> Trial:
    """Apply the setup to a trial as it was read, settle its task, find a walk's strides, and check it all."""
    setup = setup or Setup()
    setup = replace(setup, profile=setup.profile or raw.setup.profile, rate_hz=setup.rate_hz or raw.setup.rate_hz)
    trial = upright(raw, setup.polarity)
    trial = _swapped(trial) if setup.edits.swap_sides else trial
    trial = replace(
        trial,
        setup=setup,
        device=setup.device or raw.device,
        body_model=setup.body_model or raw.body_model,
        person=setup.person.completed(raw.person),
        channels=tuple(_named(channel, setup) for channel in trial.channels),
    )
    trial = check_scale(trial)
    trial = replace(trial, task=setup.task or recognise_task(trial))
    trial = without_unconnected(trial)
    return checked_walk(trial) if trial.task is Task.WALK else trial


def _named(channel: Channel, setup: Setup) -> Channel:
    muscle = setup.muscles.get(channel.name)
    return channel if muscle is None else replace(channel, role=Role.EMG, site=muscle.name, side=muscle.side)


def _swapped(trial: Trial) -> Trial:
    def flip(side: Side | None) -> Side | None:
        return side and side.other

    return replace(
        trial,
        channels=tuple(replace(channel, side=flip(channel.side)) for channel in trial.channels),
        plates=tuple(replace(plate, side=flip(plate.side)) for plate in trial.plates),
        events=tuple(
            event if event.kind is EventKind.OTHER else replace(event, side=flip(event.side)) for event in trial.events
        ),
        spans=tuple(replace(span, side=span.side.other) for span in trial.spans),
        strides=tuple(replace(stride, side=stride.side.other) for stride in trial.strides),
    )

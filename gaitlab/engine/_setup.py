"""Applying what the user has said about a trial."""

from dataclasses import replace

from gaitlab.body._mapped import with_mapped_markers
from gaitlab.emg._unnamed import with_unnamed_noted
from gaitlab.emg.unconnected import without_unconnected
from gaitlab.events import repaired_markers
from gaitlab.events.plausibility import check_scale
from gaitlab.events.sensor_polarity import upright
from gaitlab.events.task import recognise_task
from gaitlab.model import Channel, EventKind, Person, Role, Setup, Side, Trial
from gaitlab.readers._measurements import MASS_KEY


def as_stated(raw: Trial, setup: Setup) -> Trial:
    """A trial as it was read, with the sides, device and person of its setup, and with its task settled."""
    trial = upright(with_mapped_markers(raw, setup.body.markers), setup.polarity)
    trial = _swapped(trial) if setup.edits.swap_sides else trial
    trial = replace(
        trial,
        setup=setup,
        device=setup.device or raw.device,
        body_model=setup.body_model or raw.body_model,
        person=setup.person.completed(raw.person, Person(setup.subject_file_mm.get(MASS_KEY))),
    )
    trial = repaired_markers(check_scale(trial))
    return replace(trial, task=setup.task or recognise_task(trial))


def with_corrections(trial: Trial, setup: Setup) -> Trial:
    """The trial with its whole setup: the muscles' names, and the edits that the next stage applies to its events."""
    channels = tuple(_named(channel, setup) for channel in trial.channels)
    return with_unnamed_noted(without_unconnected(replace(trial, setup=setup, channels=channels)))


def _named(channel: Channel, setup: Setup) -> Channel:
    muscle = setup.muscles.get(channel.name)
    if muscle is None:
        return channel
    if muscle.no_muscle:
        return replace(channel, role=Role.OTHER, site="", side=None) if channel.role is Role.EMG else channel
    return replace(channel, role=Role.EMG, site=muscle.name, side=muscle.side)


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

"""Reading the copy back, to find what was lost on the way."""

import math
from collections.abc import Iterable, Iterator
from pathlib import Path

import numpy as np

from gaitlab.export._contents import Contents, Value, read_contents
from gaitlab.model import Array, Event, ForcePlate, Trial
from gaitlab.readers.c3d._body_model import OWN_OUTPUT
from gaitlab.readers.c3d.layout import read_layout
from gaitlab.readers.c3d.trial import read_c3d

_SAME_SHARE = 1e-6  # a 32-bit float has seven digits
_SAME_TIME_S = 0.0005  # our choice
_SAME_FORCE_N = 0.01  # our choice


def losses(copy: Path, wanted: Contents, original: Trial, events: list[Event]) -> list[str]:
    """What the copy lacks, both as a file and as the trial that it reads as. Raises ReadError."""
    return [*_in_contents(read_contents(read_layout(copy)), wanted), *_in_trial(read_c3d(copy), original, events)]


def _in_contents(found: Contents, wanted: Contents) -> Iterator[str]:
    if not _same(found.points, wanted.points) or not _same(found.residuals, wanted.residuals):
        yield "the markers"
    if not _same(found.analogs, wanted.analogs):
        yield "the analog channels"
    if not _same(found.poses, wanted.poses):
        yield "the segments' poses"
    for key, value in wanted.parameters.items():
        if not _same_value(found.parameters.get(key), value):
            yield f"the parameter {key}"


def _in_trial(found: Trial, original: Trial, events: list[Event]) -> Iterator[str]:
    def meanings(trial: Trial) -> list[object]:
        recorded = [channel for channel in trial.channels if not channel.name.endswith(OWN_OUTPUT)]
        return [(channel.role, channel.side, channel.unit, round(channel.rate_hz, 2)) for channel in recorded]

    times_s = [(found.duration_s, original.duration_s), (found.clock_offset_s, original.clock_offset_s)]
    if not all(math.isclose(one, other, abs_tol=_SAME_TIME_S) for one, other in times_s):
        yield "the recording's start or length"
    if meanings(found) != meanings(original):
        yield "what the channels are"
    same_plates = len(found.plates) == len(original.plates)
    if not same_plates or not all(map(_same_force, found.plates, original.plates)):
        yield "the force plates"
    if len(found.events) != len(events) or not all(map(_same_event, _sorted(found.events), _sorted(events))):
        yield "the events"


def _sorted(events: Iterable[Event]) -> list[Event]:
    return sorted(events, key=lambda event: (event.kind, event.side or "", event.time_s))


def _same_event(one: Event, other: Event) -> bool:
    return (one.kind, one.side) == (other.kind, other.side) and abs(one.time_s - other.time_s) <= _SAME_TIME_S


def _same_force(one: ForcePlate, other: ForcePlate) -> bool:
    same_shape = one.force.shape == other.force.shape
    return same_shape and np.allclose(one.force, other.force, rtol=0, atol=_SAME_FORCE_N, equal_nan=True)


def _same(found: Array, wanted: Array) -> bool:
    if not found.size and not wanted.size:
        return True
    return found.shape == wanted.shape and np.allclose(found, wanted, rtol=_SAME_SHARE, atol=0, equal_nan=True)


def _same_value(found: Value | None, wanted: Value) -> bool:
    if isinstance(wanted, list):
        return isinstance(found, list) and (found == wanted or not any([*found, *wanted]))
    return not wanted.size or (isinstance(found, np.ndarray) and _same(found.squeeze(), wanted.squeeze()))

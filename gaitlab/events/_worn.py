"""Inertial sensors on the legs: a source of events of their own, and of lengths for any source's strides."""

from collections.abc import Sequence
from dataclasses import replace

from gaitlab.events._sources import Detection
from gaitlab.events._visit import WalkEvidence
from gaitlab.events.strides import overlapped
from gaitlab.inertial import worn_walk
from gaitlab.messages import Message
from gaitlab.model import Event, EventKind, Origin, Role, SpanKind, Stride, Trial
from gaitlab.readers.inertial import only_inertial

_LEAST_CONTACTS = 4  # our choice: two strides


def walks_on_worn_sensors(trial: Trial) -> bool:
    """Sensors on the legs alone serve no other task, so that is a walk, whose warnings say what it lacks."""
    walk = None if trial.plates or trial.find(Role.MARKER) else worn_walk(trial)
    if walk is None:
        return False
    contacts = sum(event.kind is EventKind.CONTACT for event in walk.events)
    return contacts >= _LEAST_CONTACTS or only_inertial(trial.channels)


def from_worn_sensors(trial: Trial, visit: Sequence[WalkEvidence]) -> Detection | None:
    walk = worn_walk(trial)
    if walk is None:
        return None
    return Detection(
        walk.events,
        gaps=walk.blind,
        spans=walk.unsteady,
        warnings=walk.warnings,
        channels=walk.channels,
        watched=True,
        sees_turns=walk.sees_turns,
    )


def with_worn_lengths(
    trial: Trial, found: Detection, strides: Sequence[Stride]
) -> tuple[Detection, tuple[Stride, ...]]:
    """The strides with their lengths, and the detection with the turns that the sensors saw."""
    walk = worn_walk(trial)
    if walk is None:
        return found, tuple(strides)
    if _are_worn(found.events) or not found.events:
        return found, walk.measured(strides, own_events=True)
    # Another instrument's times are sound where the sensor is not, so such a stride only goes without its length.
    unsure = overlapped(strides, (*walk.blind, *walk.unsteady))
    measured = walk.measured(strides, own_events=False)
    strides = tuple(plain if doubt else one for plain, one, doubt in zip(strides, measured, unsure, strict=True))
    turns = tuple(span for span in walk.unsteady if span.kind is SpanKind.TURN)
    found = replace(found, spans=(*found.spans, *turns), channels=(*found.channels, *walk.channels))
    if walk.warnings and all(stride.length_m is None for stride in strides):
        found = replace(found, warnings=(*found.warnings, Message("inertial.no_lengths", reasons=walk.warnings)))
    return found, strides


def _are_worn(events: Sequence[Event]) -> bool:
    return any(event.origin is Origin.INERTIAL for event in events)

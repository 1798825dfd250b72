"""The events that a lab marked in its file, and whether they cover enough of the walk to be used alone."""

from collections.abc import Sequence
from dataclasses import dataclass

from gaitlab.events.edits import in_order
from gaitlab.events.strides import times_of
from gaitlab.model import FEET, Event, EventKind, Side, Trial

# All of these are our choice.
_DOUBLED_S = 0.05  # a system may write one event twice, such as once from the plate and once from the markers
_LEAST_MARKED_SHARE = 0.5  # labs often leave a pass's first and last steps unmarked on purpose


@dataclass(frozen=True)
class Marking:
    """How many events a file marks and how many were detected.

    ``lacking`` means that the marks leave out one foot's strides, or all of its contacts or foot-offs.
    """

    marked: int = 0
    detected: int = 0
    lacking: bool = False


def file_events(trial: Trial) -> tuple[Event, ...]:
    """The file's contacts and foot-offs that have a foot and lie within the recording, each once."""
    kept: list[Event] = []
    latest: dict[tuple[EventKind, Side | None], float] = {}
    for event in in_order(event for event in trial.events if event.kind is not EventKind.OTHER and event.side in FEET):
        key = (event.kind, event.side)
        inside = -_DOUBLED_S <= event.time_s <= trial.duration_s + _DOUBLED_S
        if inside and (key not in latest or event.time_s - latest[key] > _DOUBLED_S):
            kept.append(event)
            latest[key] = event.time_s
    return tuple(kept)


def marking_of(marked: Sequence[Event], detected: Sequence[Event]) -> Marking:
    lacking_strides = feet_with_a_stride(detected) - feet_with_a_stride(marked)
    lacking_kinds = {(event.kind, event.side) for event in detected} - {(event.kind, event.side) for event in marked}
    return Marking(len(marked), len(detected), bool(lacking_strides or lacking_kinds))


def are_few(markings: Sequence[Marking]) -> bool:
    """One verdict for all of a visit's marked passes, so that none weighs more because it alone was completed."""
    passes = [marking for marking in markings if marking.marked]
    marked = sum(marking.marked for marking in passes)
    detected = sum(marking.detected for marking in passes)
    lacking = sum(marking.lacking for marking in passes)
    return marked < _LEAST_MARKED_SHARE * detected or 2 * lacking >= len(passes)


def feet_with_a_stride(events: Sequence[Event]) -> set[Side]:
    return {side for side in FEET if len(times_of(events, EventKind.CONTACT, side)) > 1}

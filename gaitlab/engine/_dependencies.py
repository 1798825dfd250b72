"""What a prepared trial depends on in the rest of its visit, told without reading a file."""

import hashlib
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cache

from gaitlab.model import Edits, Setup, Task, codec


@dataclass(frozen=True)
class Listing:
    """What a project knows of a trial from having prepared it once. ``copy_of`` is as in ``Trial``."""

    name: str
    checksum: str
    setup: Setup
    task: Task
    has_markers: bool
    copy_of: str


def without_corrections(setup: Setup) -> Setup:
    """The part of a setup that can reach other trials. Hand edits, muscles and settings are a trial's own."""
    edits = Edits(swap_sides=setup.edits.swap_sides)
    return replace(setup, edits=edits, muscles={}, settings={}, static="")


def walks_alike(visit: Sequence[Listing], place: int) -> list[int]:
    """The places of the other walks that may help to find and check this one's events.

    Only walks with markers help each other, and only under the same conditions.
    """
    own = visit[place]
    if not _is_marker_walk(own):
        return []
    conditions = own.setup.conditions.normal()
    alike = []
    for other_place, other in enumerate(visit):
        counts = other_place != place and other.setup.used and not other.copy_of
        if counts and _is_marker_walk(other) and other.setup.conditions.normal() == conditions:
            alike.append(other_place)
    return alike


def statics_for(visit: Sequence[Listing], place: int) -> list[int]:
    """The places of the statics that may calibrate this trial."""
    if visit[place].task is Task.STATIC:
        return []
    return [
        number for number, one in enumerate(visit) if one.task is Task.STATIC and one.setup.used and not one.copy_of
    ]


def visit_digests(visit: Sequence[Listing]) -> list[str]:
    """For each trial, a digest of all in the other trials that can change it; empty if nothing can."""

    @cache
    def shared(place: int) -> str:
        return visit[place].checksum + codec.dumps_stated(without_corrections(visit[place].setup))

    digests = []
    for place, own in enumerate(visit):
        parts = [f"static {other < place} {shared(other)}" for other in statics_for(visit, place)]
        parts += sorted(f"walk {shared(other)}" for other in walks_alike(visit, place))
        parts += [f"copy of {own.copy_of}"] if own.copy_of else []
        digests.append(digest(parts) if parts else "")
    return digests


def digest(parts: Iterable[str]) -> str:
    return hashlib.sha256("\n".join(parts).encode()).hexdigest()[:32]


def _is_marker_walk(trial: Listing) -> bool:
    return trial.task is Task.WALK and trial.has_markers

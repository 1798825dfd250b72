"""The register of the sources of events. A new kind of sensor is one function and one call of ``register``."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

from gaitlab.events._visit import WalkEvidence
from gaitlab.events.plate_forces import FootForces
from gaitlab.model import Channel, Event, EventSource, Side, Span, Trial


@dataclass(frozen=True, eq=False)
class Detection:
    """What a source found in one walk.

    ``sensors`` are the loads under the feet that the events came from, which are then checked for faults. In ``gaps``
    the source is blind, and ``spans`` are whatever else it leaves out. ``watched`` means that it sees every swing,
    so that no step can hide, and ``sees_turns`` that its spans hold the turns. ``channels`` are added to the trial.
    ``plates`` has each foot's force from the plates, whatever the source of the events. Where there are no events,
    the ``warnings`` say why.
    """

    events: tuple[Event, ...] = ()
    sensors: Mapping[Side, Channel] = field(default_factory=dict)
    gaps: tuple[Span, ...] = ()
    plates: FootForces = field(default_factory=FootForces)
    warnings: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    spans: tuple[Span, ...] = ()
    channels: tuple[Channel, ...] = ()
    watched: bool = False
    sees_turns: bool = False


@dataclass(frozen=True)
class Source:
    """``find`` takes a walk and the evidence of its visit, and gives None if the walk lacks this source's signals.

    ``choice`` is what the user picks to get this source. ``rank`` orders the sources that are tried when the choice is
    left to the program, lowest first; one without a rank is used only when it is picked.
    """

    find: Callable[[Trial, Sequence[WalkEvidence]], Detection | None]
    choice: EventSource | None = None
    rank: int | None = None


_registered: list[Source] = []


def register(source: Source) -> None:
    _registered.append(source)


def sources_for(choice: EventSource) -> list[Source]:
    """The sources to try, in order."""
    if choice is not EventSource.AUTO:
        return [source for source in _registered if source.choice is choice]
    ranked = [source for source in _registered if source.rank is not None]
    return sorted(ranked, key=lambda source: source.rank or 0)

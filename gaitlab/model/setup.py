"""Everything that the user has said about a trial, as opposed to what its file says."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from gaitlab.messages import Message, Term
from gaitlab.model._body import BodySetup
from gaitlab.model.conditions import Conditions
from gaitlab.model.kinds import BodyModel, Device, EventSource, Polarity, Side, Task
from gaitlab.model.profile import Profile
from gaitlab.model.timing import Event, Span

# What may be typed in for a person.
MASS_RANGE_KG = (3.0, 400.0)
HEIGHT_RANGE_M = (0.4, 2.6)
AGE_RANGE_YEARS = (0.0, 125.0)


@dataclass(frozen=True)
class Person:
    """What an analysis may know of the person: ``mass_kg``, ``height_m``, ``age_years``, ``sex`` and ``leg_length_m``.

    A number that is not known is None.
    """

    mass_kg: float | None = None
    height_m: float | None = None
    age_years: float | None = None
    sex: str = ""  # "female", "male", or "" when not given
    leg_length_m: float | None = None  # front of the pelvis (ASIS) to the inner ankle; the mean of both legs

    def completed(self, *others: "Person | None") -> "Person":
        """This person, with what is left open taken from the first of the ``others`` that gives it."""
        people = [self, *filter(None, others)]
        return Person(
            next(filter(None, (person.mass_kg for person in people)), None),
            next(filter(None, (person.height_m for person in people)), None),
            next((person.age_years for person in people if person.age_years is not None), None),
            next(filter(None, (person.sex for person in people)), ""),
            next(filter(None, (person.leg_length_m for person in people)), None),
        )


@dataclass(frozen=True)
class Edits:
    """Corrections by hand. They are applied after every detection, so they survive a new one.

    A moved event is one removed and one added. Sides are as the user sees them, that is, after any swap.
    ``onsets`` maps the key of a result's ``Mark`` to the time that the user dragged it to.
    In ``kept`` spans, what was marked as a turn or a pause counts as walking.
    ``freezes`` are the episodes that the user confirmed or marked, and ``not_freezes`` those that they rejected.
    """

    added: tuple[Event, ...] = ()
    removed: tuple[Event, ...] = ()
    excluded: tuple[Span, ...] = ()
    swap_sides: bool = False
    onsets: Mapping[str, float] = field(default_factory=dict)
    kept: tuple[Span, ...] = ()
    freezes: tuple[Span, ...] = ()
    not_freezes: tuple[Span, ...] = ()

    def describe(self) -> tuple[str, ...]:
        """One message for each edit, for the report."""
        lines = [Message("setup.swapped")] if self.swap_sides else []
        for code, events in (("setup.removed", self.removed), ("setup.added", self.added)):
            lines += [Message(code, side=one.side or Side.BOTH, kind=one.kind, time_s=one.time_s) for one in events]
        for code, spans in (
            ("setup.excluded", self.excluded),
            ("setup.kept", self.kept),
            ("setup.freeze", self.freezes),
            ("setup.no_freeze", self.not_freezes),
        ):
            lines += [
                Message(code, start_s=one.start_s, end_s=one.end_s, feet=Term(one.side.value, "Feet")) for one in spans
            ]
        lines += [Message("setup.onset", key=key, time_s=time_s) for key, time_s in sorted(self.onsets.items())]
        return tuple(lines)


@dataclass(frozen=True)
class Muscle:
    """The user's name for what an EMG channel recorded. With ``no_muscle`` it is no EMG, whatever the file says."""

    name: str
    side: Side | None = None
    no_muscle: bool = False


@dataclass(frozen=True)
class Setup:
    """``task``, ``device`` or ``body_model`` None means "as recognised". ``muscles`` maps channel names to muscles.

    ``settings`` holds the trial's own values of the analyses' per-trial parameters, such as its plate or time span.
    With no ``polarity``, foot sensors are taken to read higher under load unless their shape says otherwise.
    A trial that is not ``used`` stays in its visit and can be looked at, but is in no result.
    ``static`` is the checksum of the static trial that the user chose for it; empty means the one of its conditions.
    """

    task: Task | None = None
    person: Person = field(default_factory=Person)
    conditions: Conditions = field(default_factory=Conditions)
    edits: Edits = field(default_factory=Edits)
    event_source: EventSource = EventSource.AUTO
    muscles: Mapping[str, Muscle] = field(default_factory=dict)
    profile: Profile | None = None
    rate_hz: float | None = None
    settings: Mapping[str, bool | int | float | str] = field(default_factory=dict)
    device: Device | None = None
    polarity: Polarity | None = None
    body_model: BodyModel | None = None
    used: bool = True
    static: str = ""
    body: BodySetup = field(default_factory=BodySetup)
    subject_file_mm: Mapping[str, float] = field(default_factory=dict)  # measurements of a .mp or .vsk beside the file

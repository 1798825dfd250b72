"""One recording, as the readers give it and as the analyses get it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date

from gaitlab.model._body import Modelling, Segment
from gaitlab.model.kinds import BodyModel, Device, EventKind, Role, Side, Task
from gaitlab.model.setup import Person, Setup
from gaitlab.model.signals import Channel, ForcePlate
from gaitlab.model.timing import Event, Span, Stride


@dataclass(frozen=True)
class Remedy:
    """What would settle one of a trial's warnings: ``setup`` in place of its own. ``action`` is for a button."""

    warning: str
    action: str
    setup: Setup


@dataclass(frozen=True, eq=False)
class Trial:
    """One recording: its ``channels`` and force ``plates`` over ``duration_s``, and what is known of them.

    ``name`` is the file's, ``format`` its kind and ``checksum`` that of its bytes. ``device`` measured the feet, and
    ``body_model`` gave the joint angles. A ``synthetic`` trial is generated. Time 0 is the file's first sample;
    ``clock_offset_s`` is what the file's own clock read then.

    A reader fills in what the file says: signals, the file's own ``events``, ``person``, and ``task`` only where
    the format fixes it. A stride table has no signals: its reader fills in ``strides`` and sets ``tabulated``.
    The engine then applies the user's ``setup``, settles the task, and for a walk finds events, ``spans`` and
    strides. ``remedies`` are changes to the setup that would settle a warning.

    ``warnings`` may affect a number and go into every result. ``notes`` only say what the import found or left out.

    ``subject_label`` is what the lab's software called the person. It may be their name, so no report prints it.
    ``recorded_on`` is the day that the file states, never the day on which it was saved or copied.
    """

    name: str
    format: str
    duration_s: float
    channels: tuple[Channel, ...] = ()
    plates: tuple[ForcePlate, ...] = ()
    events: tuple[Event, ...] = ()
    spans: tuple[Span, ...] = ()
    strides: tuple[Stride, ...] = ()
    tabulated: bool = False
    task: Task = Task.OTHER
    device: Device = Device.UNKNOWN
    person: Person = field(default_factory=Person)
    setup: Setup = field(default_factory=Setup)
    checksum: str = ""
    clock_offset_s: float = 0.0
    synthetic: bool = False
    warnings: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    subject_label: str = ""
    recorded_on: date | None = None
    body_model: BodyModel = BodyModel.UNKNOWN
    mass_in_file_kg: float | None = None  # kept apart from ``person``, where a typed mass takes its place
    impossible: str = ""  # why the recording cannot be true as it was read; no analysis then runs on it
    remedies: tuple[Remedy, ...] = ()
    unconnected_inputs: int = 0  # channels that the file calls EMG, and that hold only noise
    static: str = ""  # the checksum of the static trial that calibrated it
    copy_of: str = ""  # the name of an earlier trial of its visit that is the same recording, and counts in its place
    visit_digest: str = ""  # of the other trials that it was prepared with; it goes into a result's fingerprint
    movie_delays_s: tuple[float, ...] = ()  # a C3D's, for each video: its time is clock_offset_s + time - delay
    movie_ids: tuple[str, ...] = ()  # the cameras' ids, in the same order
    measurements_mm: Mapping[str, float] = field(default_factory=dict)  # the file's own, with the keys of BodySetup
    modelling: Modelling | None = None  # None unless GaitLab's body model was asked for the joint angles
    segments: tuple[Segment, ...] = ()
    running: bool = False  # its strides have a flight phase, so no walkers' reference holds for it

    def find(self, role: Role, side: Side | None = None, site: str | None = None) -> tuple[Channel, ...]:
        """The channels of a ``role``; of one ``side`` and ``site``, where these are given."""
        return tuple(
            channel
            for channel in self.channels
            if channel.role is role and side in (None, channel.side) and site in (None, channel.site)
        )

    def event_times(self, kind: EventKind, side: Side) -> list[float]:
        """The sorted times in seconds of the events of that ``kind`` and ``side``."""
        return sorted(event.time_s for event in self.events if event.kind is kind and event.side is side)

    def used_strides(self, side: Side = Side.BOTH) -> tuple[Stride, ...]:
        """The strides of that ``side`` that are not left out, in time order."""
        return tuple(stride for stride in self.strides if stride.left_out is None and side in (Side.BOTH, stride.side))

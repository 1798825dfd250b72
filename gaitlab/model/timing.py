"""Events, left-out spans and strides, on the same time base as the signals."""

from dataclasses import dataclass, field

from gaitlab.model.kinds import EventKind, Origin, Side, SpanKind


@dataclass(frozen=True)
class Event:
    """One instant: its ``kind``, the foot's ``side``, ``time_s`` from the first sample, and its ``origin``.

    ``label`` is the file's own name for an event that is no contact or foot-off. Such an event may have no side.
    ``calibrated`` marks an event from the markers that was timed on the same leg's plate hits in the visit.
    """

    kind: EventKind
    side: Side | None
    time_s: float
    origin: Origin
    label: str = ""
    calibrated: bool = field(default=False, compare=False)


@dataclass(frozen=True)
class Span:
    """The time from ``start_s`` to ``end_s`` that the analyses leave out, for one ``side`` or both.

    ``kind`` says why.
    """

    start_s: float
    end_s: float
    kind: SpanKind
    side: Side = Side.BOTH


@dataclass(frozen=True)
class Stride:
    """One foot from a contact to its next. A duration that the events do not give is None.

    It begins at ``start_s`` and lasts ``stride_s``, of which the foot of that ``side`` is down for ``stance_s``.
    ``left_out`` says why it is in no result, and is None for a stride that is used.
    ``step_s`` runs from the other foot's contact within the stride to the contact that ends it: this foot's step.
    ``loading_s`` runs from the start to the other foot's off. ``double_support_s`` is both such periods together.
    Only a sensor on the foot gives ``length_m``, and ``contact_pitch_deg`` (toes up) at the contact that ends it.
    """

    side: Side
    start_s: float
    stride_s: float
    stance_s: float | None = None
    step_s: float | None = None
    loading_s: float | None = None
    double_support_s: float | None = None
    left_out: SpanKind | None = None
    length_m: float | None = None
    contact_pitch_deg: float | None = None

    @property
    def end_s(self) -> float:
        return self.start_s + self.stride_s

    @property
    def off_s(self) -> float | None:
        return None if self.stance_s is None else self.start_s + self.stance_s

    @property
    def swing_s(self) -> float | None:
        return None if self.stance_s is None else self.stride_s - self.stance_s

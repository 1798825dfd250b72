"""From events to strides, and from spans to the strides that they leave out."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from gaitlab.model import FEET, Event, EventKind, Side, Span, SpanKind, Stride

# Where spans overlap, the first of these is the reason that is given.
_PRECEDENCE = (
    SpanKind.FAULT,
    SpanKind.EXCLUDED,
    SpanKind.FREEZE,
    SpanKind.LABELS,
    SpanKind.ORDER,
    SpanKind.GAP,
    SpanKind.SATURATION,
    SpanKind.BAD_CONTACT,
    SpanKind.PAUSE,
    SpanKind.TURN,
    SpanKind.START_STOP,
    SpanKind.RUN,
)
# In these spans a foot's events cannot be trusted, so neither can the other foot's step and double support.
_UNTRUSTED = (SpanKind.FAULT, SpanKind.LABELS, SpanKind.ORDER, SpanKind.GAP, SpanKind.BAD_CONTACT)
# Our choice. A span drawn on one stride must not take the neighbours when a new detection moves its ends a little.
_GRAZE_S = 0.06
_TOUCHING_S = 1e-3  # our choice: stride tables round their times


def times_of(events: Iterable[Event], kind: EventKind, side: Side) -> list[float]:
    return sorted(event.time_s for event in events if event.kind is kind and event.side is side)


def between(times_s: Sequence[float], start_s: float, end_s: float) -> Sequence[float]:
    """The sorted times that lie strictly inside."""
    return times_s[bisect_right(times_s, start_s) : bisect_left(times_s, end_s)]


def build_strides(events: Sequence[Event]) -> tuple[Stride, ...]:
    """A stride for each two successive contacts of a foot. A phase is given only if its events are unambiguous."""
    contacts = {side: times_of(events, EventKind.CONTACT, side) for side in FEET}
    offs = {side: times_of(events, EventKind.OFF, side) for side in FEET}
    strides = []
    for side in FEET:
        for start, end in pairwise(contacts[side]):
            if end <= start:
                continue
            off = _only(between(offs[side], start, end))
            other_contact = _only(between(contacts[side.other], start, end))
            other_off = _only(between(offs[side.other], start, end))
            loading = double = None
            if other_off is not None and other_contact is not None and other_off < other_contact:
                loading = other_off - start
                if off is not None and other_contact <= off:
                    double = loading + off - other_contact
            stance = None if off is None else off - start
            step = None if other_contact is None else end - other_contact
            strides.append(Stride(side, start, end - start, stance, step, loading, double))
    return tuple(sorted(strides, key=lambda stride: stride.start_s))


def overlapped(strides: Sequence[Stride], spans: Iterable[Span]) -> NDArray[np.bool_]:
    """Whether each stride overlaps a span of its foot by more than a graze."""
    spans = tuple(spans)
    hit = np.zeros(len(strides), dtype=bool)
    for side in FEET if spans else ():
        own = sorted((at for at, item in enumerate(strides) if item.side is side), key=lambda at: strides[at].start_s)
        starts = [strides[at].start_s for at in own]
        latest_ends = np.maximum.accumulate([strides[at].end_s for at in own]).tolist()
        for span in spans:
            if span.side in (side, Side.BOTH):
                graze = min(_GRAZE_S, (span.end_s - span.start_s) / 2)
                start, end = span.start_s + graze, span.end_s - graze
                near = own[bisect_right(latest_ends, start) : bisect_left(starts, end)]
                hit[[at for at in near if strides[at].end_s > start]] = True
                # A fragment of a stride may be shorter than a graze.
                inside = own[bisect_left(starts, span.start_s) : bisect_left(starts, span.end_s)]
                hit[[at for at in inside if strides[at].end_s <= span.end_s]] = True
    return hit


def leave_out(strides: Sequence[Stride], spans: Sequence[Span]) -> tuple[Stride, ...]:
    """The strides, each with the reason why it is left out if a span covers it."""
    marked = list(strides)
    mirrored = [replace(span, side=span.side.other) for span in spans if span.kind in _UNTRUSTED]
    for at in np.flatnonzero(overlapped(strides, mirrored)):
        marked[at] = replace(marked[at], step_s=None, loading_s=None, double_support_s=None)
    for kind in _PRECEDENCE:
        for at in np.flatnonzero(overlapped(strides, (span for span in spans if span.kind is kind))):
            if marked[at].left_out is None:
                marked[at] = replace(marked[at], left_out=kind)
    return tuple(marked)


def spans_over(strides: Iterable[Stride], kind: SpanKind) -> list[Span]:
    """Spans that leave out just these strides; those that follow each other share one."""
    spans: list[Span] = []
    for stride in sorted(strides, key=lambda stride: (stride.side, stride.start_s)):
        if spans and spans[-1].side is stride.side and stride.start_s <= spans[-1].end_s + _TOUCHING_S:
            spans[-1] = replace(spans[-1], end_s=max(spans[-1].end_s, stride.end_s))
        else:
            spans.append(Span(stride.start_s, stride.end_s, kind, stride.side))
    return spans


def _only(times_s: Sequence[float]) -> float | None:
    return times_s[0] if len(times_s) == 1 else None

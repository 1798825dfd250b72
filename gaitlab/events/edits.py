"""Corrections by hand: recording them as ``Edits``, and applying them to whatever was detected."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

from gaitlab.model import Edits, Event, EventKind, Origin, Side, Span, SpanKind, Stride

# Our choice: two sources put one event up to about 0.1 s apart in the public recordings.
SAME_EVENT_S = 0.15
# These marks are a judgement of the gait, which the assessor may overrule. The others say that the events are wrong.
JUDGED = (SpanKind.TURN, SpanKind.PAUSE, SpanKind.START_STOP)
_LISTS = ("added", "removed", "excluded", "kept", "freezes", "not_freezes")  # the fields of Edits that are lists


def apply_edits(events: Sequence[Event], edits: Edits) -> tuple[Event, ...]:
    """The events in time order, without the counterparts of the removed ones and with the added ones.

    A removed event takes away the nearest one of its kind and side. An added one replaces any that is that close.
    """
    added = tuple(dict.fromkeys(replace(event, origin=Origin.EDITED) for event in edits.added))
    return in_order([*without_counterparts(events, (*edits.removed, *added)), *added])


def without_counterparts(events: Sequence[Event], others: Sequence[Event]) -> list[Event]:
    """The events, less the nearest one of its kind and side to each of the others, if it is near enough to be it."""
    groups: dict[tuple[EventKind, Side | None], list[Event]] = defaultdict(list)
    for event in in_order(events):
        groups[event.kind, event.side].append(event)
    for other in others:
        group = groups[other.kind, other.side]
        after = bisect_left(group, other.time_s, key=lambda event: event.time_s)
        near = [(abs(group[at].time_s - other.time_s), at) for at in (after - 1, after) if 0 <= at < len(group)]
        if near and min(near)[0] <= SAME_EVENT_S:
            del group[min(near)[1]]
    return [event for group in groups.values() for event in group]


def in_order(events: Iterable[Event]) -> tuple[Event, ...]:
    return tuple(sorted(events, key=lambda event: event.time_s))


def add_event(edits: Edits, kind: EventKind, side: Side, time_s: float) -> Edits:
    return replace(edits, added=(*edits.added, Event(kind, side, time_s, Origin.EDITED)))


def remove_event(edits: Edits, event: Event) -> Edits:
    """Delete one of the trial's events. Deleting an added one takes the addition back."""
    if event.origin is not Origin.EDITED:
        return replace(edits, removed=(*edits.removed, event))
    kept = tuple(added for added in edits.added if replace(added, origin=Origin.EDITED) != event)
    return replace(edits, added=kept)


def move_event(edits: Edits, event: Event, time_s: float) -> Edits:
    moved = replace(event, time_s=time_s, origin=Origin.EDITED)
    edits = remove_event(edits, event)
    return replace(edits, added=(*edits.added, moved))


def exclude_span(edits: Edits, start_s: float, end_s: float, side: Side = Side.BOTH) -> Edits:
    span = Span(min(start_s, end_s), max(start_s, end_s), SpanKind.EXCLUDED, side)
    return replace(edits, excluded=(*edits.excluded, span))


def exclude_stride(edits: Edits, stride: Stride) -> Edits:
    return exclude_span(edits, stride.start_s, stride.end_s, stride.side)


def keep_strides(edits: Edits, strides: Iterable[Stride]) -> Edits:
    """Count these strides as walking, though they were marked as a turn, a start, a stop or a pause."""
    spans = (Span(one.start_s, one.end_s, one.left_out, one.side) for one in strides if one.left_out in JUDGED)
    return replace(edits, kept=(*edits.kept, *spans))


def mark_freeze(edits: Edits, start_s: float, end_s: float) -> Edits:
    """Episodes that overlap become one, so that no time is counted twice."""
    apart = []
    for span in edits.freezes:
        if span.start_s <= end_s and start_s <= span.end_s:
            start_s = min(start_s, span.start_s)
            end_s = max(end_s, span.end_s)
        else:
            apart.append(span)
    episodes = sorted([*apart, Span(start_s, end_s, SpanKind.FREEZE)], key=lambda span: span.start_s)
    still_rejected = tuple(span for span in edits.not_freezes if span.end_s <= start_s or end_s <= span.start_s)
    return replace(edits, freezes=tuple(episodes), not_freezes=still_rejected)


def reject_freeze(edits: Edits, episode: Span) -> Edits:
    """For a proposed episode, or one that was confirmed before."""
    others = tuple(span for span in edits.freezes if span != episode)
    return replace(edits, freezes=others, not_freezes=(*edits.not_freezes, episode))


def overruled(spans: Iterable[Span], kept: Sequence[Span]) -> list[Span]:
    """The spans, less the parts of turns and pauses that the assessor has counted as walking."""
    remaining = list(spans)
    for keep in kept:
        remaining = [part for span in remaining for part in _without(span, keep)]
    return remaining


def _without(span: Span, keep: Span) -> list[Span]:
    apart = span.end_s <= keep.start_s or keep.end_s <= span.start_s or span.side is keep.side.other
    if apart or span.kind not in JUDGED:
        return [span]
    ends = replace(span, end_s=keep.start_s, side=keep.side), replace(span, start_s=keep.end_s, side=keep.side)
    parts = [part for part in ends if part.end_s - part.start_s > SAME_EVENT_S]
    if span.side is Side.BOTH:
        parts.append(replace(span, side=keep.side.other))
    return parts


def swap_sides(edits: Edits) -> Edits:
    """Exchange left and right. Earlier edits stay with the signal that they were made on."""

    def flipped(events: Sequence[Event]) -> tuple[Event, ...]:
        return tuple(replace(event, side=event.side and event.side.other) for event in events)

    return replace(
        edits,
        swap_sides=not edits.swap_sides,
        added=flipped(edits.added),
        removed=flipped(edits.removed),
        excluded=tuple(replace(span, side=span.side.other) for span in edits.excluded),
        kept=tuple(replace(span, side=span.side.other) for span in edits.kept),
    )


def with_change(now: Edits, before: Edits, after: Edits) -> Edits:
    """Make the change from ``before`` to ``after``, and keep whatever else has been edited since. Undo needs this."""
    if now == before:
        return after
    swapped = now.swap_sides if before.swap_sides == after.swap_sides else after.swap_sides
    now, before, after = (swap_sides(one) if one.swap_sides else one for one in (now, before, after))
    changed: dict[str, Any] = {"onsets": now.onsets if before.onsets == after.onsets else after.onsets}
    for name in _LISTS:
        has, had, wanted = (getattr(edits, name) for edits in (now, before, after))
        stays = [item for item in has if item in wanted or item not in had]
        comes = [item for item in wanted if item not in had and item not in has]
        changed[name] = (*stays, *comes)
    merged = replace(now, **changed)
    return swap_sides(merged) if swapped else merged

"""Strides that cannot be right as they stand: an impossible order, a missed or extra contact, a pause."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from gaitlab.dsp.running import running_median
from gaitlab.events._running import SLOWEST_RUNNING_STRIDE_S
from gaitlab.events.foot_load import FLICKER_S
from gaitlab.events.strides import between, spans_over, times_of
from gaitlab.model import FEET, Array, Edits, Event, EventKind, Side, Span, SpanKind, Stride

# The limits here are our choice.
_SHORTEST_STRIDE_S, _LONGEST_STRIDE_S = 0.35, 10.0
# Multiples of the usual stride. An extra contact halves a stride, and a missed one doubles it.
_SPLIT_RATIO = 0.45  # under this, the stride is a fragment
_PAIR_RATIO = 1.35  # two strides that together stay under this are one
_TWO_STEPS_RATIO = 1.4  # over this, a stride with two steps of the other foot lacks a contact
_UNSEEN_OFF_RATIO = 1.6  # and so does one without a foot-off
_PAUSE_RATIO = 1.8  # over this, a stride with sound events is a hesitation
_STANDING_RATIO = 3.5  # over this, the person stood, whatever the other foot did
_STEP_SHARE = (0.1, 0.9)  # of a stride; outside this, both feet would land together
_ROUNDING_S = 1e-6
_MISSED_STEP_STANCE = 0.42  # of a stride that is too slow for running
_USUAL_OVER_STRIDES = 31  # about half a minute


def usual_stride_s(strides: Sequence[Stride]) -> Array:
    """For each of one foot's strides, the median time of those around it, which follows a change of pace."""
    times = np.array([stride.stride_s for stride in strides])
    if len(times) <= _USUAL_OVER_STRIDES:
        # Of two middle values the lower, because a missed step doubles a stride.
        return np.full(len(times), np.sort(times)[(len(times) - 1) // 2] if len(times) else 0.0)
    return running_median(times, _USUAL_OVER_STRIDES)


def order_spans(events: Sequence[Event], edits: Edits) -> list[Span]:
    """Where a foot leaves the ground twice without landing, or, after an edit, lands twice without leaving it.

    A file that labels contacts but not every foot-off is incomplete, not impossible.
    """
    spans = []
    for side in FEET:
        own = [event for event in events if event.side is side and event.kind is not EventKind.OTHER]
        edited = edit_times(edits, side) if any(event.kind is EventKind.OFF for event in own) else []
        for one, two in pairwise(own):
            if one.kind is two.kind and (one.kind is EventKind.OFF or _any_in(edited, one.time_s, two.time_s)):
                spans.append(Span(one.time_s, two.time_s, SpanKind.ORDER, side))
    return spans


def stride_spans(strides: Sequence[Stride], events: Sequence[Event], edits: Edits, watched: bool) -> list[Span]:
    """Bad contacts and pauses. ``watched`` means that a signal shows each swing, so that no step can hide in one.

    A stride that the assessor has edited counts as watched.
    """
    spans = []
    edited = edit_times(edits, Side.BOTH)
    for side in FEET:
        own = [stride for stride in strides if stride.side is side]
        others = times_of(events, EventKind.CONTACT, side.other)
        steps = [len(between(others, stride.start_s, stride.end_s)) for stride in own]
        by_hand = [_any_in(edited, stride.start_s, stride.end_s) for stride in own]
        kinds = verdicts(own, steps, [watched or looked_at for looked_at in by_hand])
        for at, other_contacts in enumerate(steps):
            if by_hand[at] and other_contacts > 1:
                kinds[at] = SpanKind.ORDER
        for kind in (SpanKind.ORDER, SpanKind.BAD_CONTACT, SpanKind.PAUSE):
            spans += spans_over((stride for stride, found in zip(own, kinds, strict=True) if found is kind), kind)
    # While one foot waits, the other is not walking either.
    return [replace(span, side=Side.BOTH) if span.kind is SpanKind.PAUSE else span for span in spans]


def verdicts(own: Sequence[Stride], steps: Sequence[int], watched: Sequence[bool]) -> list[SpanKind | None]:
    """For each of one foot's strides, with the other foot's contacts in it: a bad contact, a pause, or neither."""
    usual = usual_stride_s(own).tolist()
    kinds = [_verdict(*case) for case in zip(own, usual, steps, watched, strict=True)]
    for at in _split_by_a_contact(own, usual, steps):
        kinds[at] = SpanKind.BAD_CONTACT
    return kinds


def edit_times(edits: Edits, side: Side) -> list[float]:
    return sorted(event.time_s for event in (*edits.added, *edits.removed) if side in (event.side, Side.BOTH))


def _any_in(times_s: Sequence[float], start_s: float, end_s: float) -> bool:
    return bool(between(times_s, start_s - _ROUNDING_S, end_s + _ROUNDING_S))


def _verdict(stride: Stride, usual_s: float, other_contacts: int, watched: bool) -> SpanKind | None:
    ratio = stride.stride_s / usual_s
    stance_s, swing_s = stride.stance_s, stride.swing_s
    if stride.stride_s < _SHORTEST_STRIDE_S or ratio < _SPLIT_RATIO:
        return SpanKind.BAD_CONTACT
    if watched and ratio > _STANDING_RATIO:
        return SpanKind.PAUSE
    if (
        not watched
        and stride.step_s is not None
        and not _STEP_SHARE[0] < stride.step_s / stride.stride_s < _STEP_SHARE[1]
    ):
        return SpanKind.BAD_CONTACT
    if other_contacts > 1 and (ratio > _TWO_STEPS_RATIO or not watched):
        return SpanKind.BAD_CONTACT
    if stance_s is None or swing_s is None:
        return SpanKind.BAD_CONTACT if ratio > _UNSEEN_OFF_RATIO or stride.stride_s > _LONGEST_STRIDE_S else None
    if min(stance_s, swing_s) < FLICKER_S:
        return SpanKind.BAD_CONTACT
    if not watched and stride.stride_s > SLOWEST_RUNNING_STRIDE_S and stance_s < _MISSED_STEP_STANCE * stride.stride_s:
        return SpanKind.BAD_CONTACT
    return SpanKind.PAUSE if ratio > _PAUSE_RATIO or stride.stride_s > _LONGEST_STRIDE_S else None


def _split_by_a_contact(own: Sequence[Stride], usual_s: Sequence[float], steps: Sequence[int]) -> list[int]:
    """Pairs of strides that share one step of the other foot, or none, and together last as long as one stride."""
    found = []
    for at, (one, two) in enumerate(pairwise(own)):
        if steps[at] + steps[at + 1] <= 1 and one.stride_s + two.stride_s < _PAIR_RATIO * usual_s[at]:
            found += [at, at + 1]
    return found

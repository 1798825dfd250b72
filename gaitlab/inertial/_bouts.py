"""The turns, starts and stops of a walk, from the steps of its feet. The limits are our choice."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from gaitlab.inertial._leg import Leg, Step
from gaitlab.model import Span, SpanKind

# A foot's change of heading in one swing. On the treadmill, the public patients' feet reach 13°.
_TURNING_DEG = 20.0
_SHORT_SHARE = 0.75  # of the usual length; the step that brings the feet together after a pivot has about half
_STANDING_STRIDES = 1.5  # a foot that waits this many usual strides for its next swing has stood
_STANDING_AT_AN_END_STRIDES = 1.2  # the recording may end soon after the stop
_STEADY_SHARE = 0.9  # of the usual speed
_MOST_SLOW_STRIDES = 2  # of one foot, on either side of a stand
_SWING_SHARE = 0.4  # of a stride, for a step whose foot-off or contact is not known


def turns(legs: Sequence[Leg]) -> list[Span]:
    """One span for each turn, for both feet: the swings that change the heading, and the short steps beside them."""
    if not legs:
        return []
    stride_s = float(np.median([_usual_stride_s(leg.steps) for leg in legs]))
    steps = sorted((step for leg in legs for step in leg.steps), key=lambda step: step.middle_s)
    lengths_m = [step.length_m for step in steps if step.length_m is not None]
    short_m = _SHORT_SHARE * float(np.median(lengths_m)) if lengths_m else 0.0
    turning = [step.turn_deg is not None and step.turn_deg > _TURNING_DEG for step in steps]
    half_swing_s = _SWING_SHARE * stride_s / 2
    spans: list[Span] = []
    for at, step in enumerate(steps):
        beside = [other for other in (at - 1, at + 1) if 0 <= other < len(steps) and turning[other]]
        follows_on = any(abs(steps[other].middle_s - step.middle_s) < stride_s for other in beside)
        is_short = step.length_m is not None and step.length_m < short_m
        if not turning[at] and not (is_short and follows_on):
            continue
        start_s = step.off_s or step.middle_s - half_swing_s
        end_s = step.contact_s or step.middle_s + half_swing_s
        if spans and start_s - spans[-1].end_s < stride_s:
            start_s = spans.pop().start_s
        spans.append(Span(start_s, end_s, SpanKind.TURN))
    return spans


def starts_and_stops(leg: Leg, duration_s: float) -> list[Span]:
    """The strides next to a stand that are slower than the walk. Without lengths, the nearest stride is taken."""
    steps = [step for step in leg.steps if step.contact_s is not None]
    if len(steps) < 2:
        return []
    contacts_s = [step.contact_s or 0.0 for step in steps]
    strides_s = np.diff(contacts_s)
    speeds = np.array([step.length_m or np.nan for step in steps[1:]]) / strides_s
    steady = _STEADY_SHARE * np.nanmedian(speeds) if np.isfinite(speeds).any() else np.nan
    # Wait number n comes before step n, and stride n runs from the contact of step n to that of the next.
    waits_s = np.diff([0.0, *contacts_s, duration_s])
    longest_strides = np.full(len(waits_s), _STANDING_STRIDES)
    longest_strides[[0, -1]] = _STANDING_AT_AN_END_STRIDES
    stands = np.flatnonzero(waits_s > longest_strides * _usual_stride_s(steps))
    slow = set()
    for stand in stands.tolist():
        after = range(stand, min(stand + _MOST_SLOW_STRIDES, len(strides_s)))
        before = range(stand - 2, max(stand - 2 - _MOST_SLOW_STRIDES, -1), -1)
        for outwards in (after, before):
            for place, stride in enumerate(outwards):
                is_slow = speeds[stride] < steady if np.isfinite(speeds[stride]) else place == 0
                if not is_slow:
                    break
                slow.add(stride)
    return [Span(contacts_s[at], contacts_s[at + 1], SpanKind.START_STOP, leg.side) for at in sorted(slow)]


def _usual_stride_s(steps: Sequence[Step]) -> float:
    times_s = [following.middle_s - one.middle_s for one, following in pairwise(steps)]
    return float(np.median(times_s)) if times_s else 1.0

"""The durations of the gait cycle, and their variability."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial

import numpy as np

from gaitlab.api import FEET, Measure, Message, Quantity, Side, SpanKind, Stride

from . import quantities as q
from .sides import averaged, counted, with_both

# Both are our choice. A CV from 10 strides has a standard error of about a quarter of its value; from 30, an eighth.
LEAST_CV_STRIDES = 10
STEADY_CV_STRIDES = 30

Strides = Mapping[Side, Sequence[Stride]]
Duration = Callable[[Stride], float | None]


def _single_support_s(stride: Stride) -> float | None:
    return (
        None
        if stride.stance_s is None or stride.double_support_s is None
        else stride.stance_s - stride.double_support_s
    )


def _percent(duration: Duration) -> Duration:
    return lambda stride: None if (part := duration(stride)) is None else 100 * part / stride.stride_s


# The codes of the reasons. Each names the side.
_NEEDS_OFF = "gait.no_foot_offs"
_NEEDS_STEP = "gait.no_step"
_NEEDS_OVERLAP = "gait.no_overlap"
_PHASES: tuple[tuple[Quantity, Duration, str], ...] = (
    (q.STEP_TIME, lambda stride: stride.step_s, _NEEDS_STEP),
    (q.STANCE_TIME, lambda stride: stride.stance_s, _NEEDS_OFF),
    (q.SWING_TIME, lambda stride: stride.swing_s, _NEEDS_OFF),
    (q.STANCE_PERCENT, _percent(lambda stride: stride.stance_s), _NEEDS_OFF),
    (q.SWING_PERCENT, _percent(lambda stride: stride.swing_s), _NEEDS_OFF),
    (q.SINGLE_SUPPORT_PERCENT, _percent(_single_support_s), _NEEDS_OVERLAP),
    (q.DOUBLE_SUPPORT_TIME, lambda stride: stride.double_support_s, _NEEDS_OVERLAP),
    (q.DOUBLE_SUPPORT_PERCENT, _percent(lambda stride: stride.double_support_s), _NEEDS_OVERLAP),
)


def kept(strides: Strides, *kinds: SpanKind) -> Strides:
    """The strides that are used, and those that are left out only for one of these reasons."""
    return {side: [stride for stride in strides[side] if stride.left_out in (None, *kinds)] for side in FEET}


def why_none(strides: Strides, faults: Mapping[Side, str], otherwise: Callable[[Side], str]) -> dict[Side, str]:
    """For each foot, the reason to give if a measure has no value. ``otherwise`` gives it for a foot with strides."""
    reasons = {}
    for side, used in kept(strides).items():
        if side in faults:
            reasons[side] = faults[side]
        elif used:
            reasons[side] = faults.get(side.other) or otherwise(side)
        elif strides[side]:
            causes = sorted({stride.left_out for stride in strides[side] if stride.left_out})
            reasons[side] = Message("gait.all_left_out", side=side, causes=causes)
        else:
            reasons[side] = Message("gait.no_stride", side=side)
    return reasons


def timing_measures(strides: Strides, faults: Mapping[Side, str], tabulated: bool) -> list[Measure]:
    used = kept(strides)
    times = {side: [stride.stride_s for stride in used[side]] for side in FEET}
    measures = averaged(q.STRIDE_TIME, times, why_none(strides, faults, lambda _: ""), either_foot=True)
    measures += [q.CADENCE.of(time.value and 120 / time.value, time.side, time.reason) for time in tuple(measures)]
    for quantity, duration, need in _PHASES:
        reasons = why_none(strides, faults, partial(_reason, "gait.not_in_table" if tabulated else need))
        values = {side: map(duration, used[side]) for side in FEET}
        shared = quantity in (q.DOUBLE_SUPPORT_TIME, q.DOUBLE_SUPPORT_PERCENT)
        measures += averaged(quantity, values, reasons, either_foot=shared)
    with_turns = kept(strides, SpanKind.TURN)
    measures += _variability(q.STRIDE_TIME_CV, used, lambda stride: stride.stride_s, faults)
    measures += _variability(q.STRIDE_TIME_CV_WITH_TURNS, with_turns, lambda stride: stride.stride_s, faults)
    measures += _variability(q.SWING_TIME_CV, used, lambda stride: stride.swing_s, faults)
    measures += counted(q.STRIDE_COUNT, {side: len(used[side]) for side in FEET}, faults)
    return measures + counted(q.STRIDES_LEFT_OUT, {side: len(strides[side]) - len(used[side]) for side in FEET}, faults)


def _reason(code: str, side: Side) -> Message:
    return Message(code, side=side)


def _variability(quantity: Quantity, strides: Strides, duration: Duration, faults: Mapping[Side, str]) -> list[Measure]:
    feet = []
    for side in FEET:
        values = [value for value in map(duration, strides[side]) if value is not None]
        if len(values) >= LEAST_CV_STRIDES:
            feet.append(quantity.of(float(100 * np.std(values, ddof=1) / np.mean(values)), side))
        else:
            few = Message("gait.few_strides", needed=LEAST_CV_STRIDES, side=side, found=len(values))
            feet.append(quantity.missing(faults.get(side, few), side))
    return with_both(quantity, *feet)

"""Every stride, used or not, as tables and as points to plot."""

from collections import Counter
from collections.abc import Sequence
from functools import cache

import numpy as np

from gaitlab.api import Cell, Message, Series, Side, SpanKind, Stride, Table, Term, Trial, cycles, spatial

from .distance import Distances

_TIMES = ("Start (s)", "Stride (s)", "Stance (s)", "Swing (s)", "Step (s)", "Double support (s)")
_LENGTHS = ("Stride length (m)", "Step length (m)", "Step width (m)", "Speed (m/s)")
_DECIMALS = 4  # a tenth of a millisecond or millimetre
_PASS_WIDTH = 0.6  # of the distance between two passes, over which the plot spreads the strides of one


def stride_tables(trials: Sequence[Trial], distances: Sequence[Distances]) -> tuple[Table, ...]:
    """How many strides were left out and why, then each stride. A faulty sensor's strides are not listed."""
    pooled = len(trials) > 1
    has_lengths = any(distances)
    rows: list[tuple[Cell, ...]] = []
    counts: dict[SpanKind | None, Counter[Side]] = {None: Counter()}
    for trial, measured in zip(trials, distances, strict=True):
        by_stride = {item.stride: item for item in measured}
        for stride in cycles.real_strides(trial):
            counts.setdefault(stride.left_out, Counter())[stride.side] += 1
            numbers = _times(stride)
            if has_lengths:
                numbers += _lengths(by_stride.get(stride))
            rounded = [None if number is None else round(number, _DECIMALS) for number in numbers]
            cells = (Term(stride.side.value, "Side"), *rounded, _status(stride.left_out))
            rows.append((trial.name, *cells) if pooled else cells)

    columns = ["Trial"] if pooled else []
    columns += ["Side", *_TIMES]
    if has_lengths:
        columns += _LENGTHS
    columns.append("Status")
    summary = tuple(
        (Message("gait.heading", status=_status(cause)), count[Side.LEFT], count[Side.RIGHT])
        for cause, count in counts.items()
    )
    return (
        Table("stride_use", "Strides used and left out", ("Strides", "Left", "Right"), summary),
        Table("strides", "Strides", tuple(columns), tuple(rows)),
    )


@cache
def _status(left_out: SpanKind | None) -> Message:
    return Message("gait.stride_left_out", cause=left_out) if left_out else Message("gait.stride_used")


def _times(stride: Stride) -> list[float | None]:
    return [stride.start_s, stride.stride_s, stride.stance_s, stride.swing_s, stride.step_s, stride.double_support_s]


def _lengths(measured: "spatial.StrideDistances | None") -> list[float | None]:
    if measured is None:
        return [None] * len(_LENGTHS)
    return [measured.stride_length_m, measured.step_length_m, measured.step_width_m, measured.speed_m_s]


def stride_series(trials: Sequence[Trial]) -> tuple[Series, ...]:
    """Stride times against time; for several passes, against the number of the pass."""
    x_label = "Time (s)" if len(trials) == 1 else "Pass"
    points: dict[tuple[str, Side], list[tuple[float, float]]] = {}
    for number, trial in enumerate(trials, 1):
        for stride in cycles.real_strides(trial):
            key = ("left_out_times", Side.BOTH) if stride.left_out else ("stride_times", stride.side)
            share_of_pass = stride.start_s / max(trial.duration_s, 1)
            x = stride.start_s if len(trials) == 1 else number + _PASS_WIDTH * (share_of_pass - 0.5)
            points.setdefault(key, []).append((x, stride.stride_s))
    labels = {"stride_times": "Stride time", "left_out_times": "Left out"}
    series = []
    for (name, side), pairs in points.items():
        xs, times_s = np.array(pairs).T
        series.append(Series(name, labels[name], xs, times_s, x_label, "s", side))
    return tuple(series)

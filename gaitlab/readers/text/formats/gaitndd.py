"""The stride tables (.ts) of PhysioNet's Gait in Neurodegenerative Disease.

A row has the time of the left contact that ends a stride; left and right stride; swing in s and in %; stance in s
and in %; and double support in s and in %. So the left foot's events are fixed. The right foot's are not: its stride
is the one that ends within the left one, and is placed as if the two double supports were equally long.
"""

from typing import NamedTuple

import numpy as np

from gaitlab.messages import Message, Term
from gaitlab.model import Array, Device, Event, EventKind, Origin, ReadError, Side, Stride, Task, Trial
from gaitlab.readers import limits
from gaitlab.readers.naming import side_of
from gaitlab.readers.text.numbers import first_numbers, read_numbers
from gaitlab.readers.text.table import Table

# These limits are our choice.
_ROUNDING_S = 0.002  # of a time in the database's own tables
_SUM_ROUNDING_S = 0.011  # of swing plus stance, in a table saved again with two decimals
_SUM_ROUNDING_PERCENT = 1.1  # the same, in whole per cent
_MIN_SHARE_ADDING_UP = 0.8  # a faulty sensor spoils some rows


class _Row(NamedTuple):
    end_s: float
    left_stride_s: float
    right_stride_s: float
    left_swing_s: float
    right_swing_s: float
    left_swing_percent: float
    right_swing_percent: float
    left_stance_s: float
    right_stance_s: float
    left_stance_percent: float
    right_stance_percent: float
    double_support_s: float
    double_support_percent: float


def read(table: Table) -> Trial | None:
    if table.width != len(_Row._fields) or side_of(table.names[1]) is Side.RIGHT:
        return None
    if _adds_up(first_numbers(table)).mean() < _MIN_SHARE_ADDING_UP:
        return None
    path = table.source.path
    numbers = read_numbers(table)
    sound = _adds_up(numbers.columns)
    columns = numbers.columns[:, sound]
    if columns.shape[1] == 0 or columns[0, 0] < 0 or (np.diff(columns[0]) <= 0).any():
        raise ReadError(path, "the times of this stride table do not rise", "Sort its rows by the first column.")
    limits.check_size(path, 1, float(columns[[0, 1, 2]].max()), 1.0)

    strides: list[Stride] = []
    events: list[Event] = []
    for row in map(_Row._make, columns.T.tolist()):
        left, right = _strides(row)
        strides += [left, right]
        if not events or left.start_s - events[-1].time_s > _ROUNDING_S:
            events.append(Event(EventKind.CONTACT, Side.LEFT, left.start_s, Origin.FILE))
        events.append(Event(EventKind.OFF, Side.LEFT, left.start_s + row.left_stance_s, Origin.FILE))
        events.append(Event(EventKind.CONTACT, Side.LEFT, row.end_s, Origin.FILE))
    left_out = int((~sound).sum())
    return Trial(
        name="",
        format=Term("gaitndd stride table"),
        duration_s=float(columns[0, -1]),
        events=tuple(events),
        strides=tuple(sorted(strides, key=lambda stride: stride.start_s)),
        tabulated=True,
        task=Task.WALK,
        device=Device.FOOT_SWITCH,
        warnings=(Message("text_files.stride_rows_left_out", count=left_out),) if left_out else (),
        notes=(Message("text_files.stride_table"), *numbers.notes),
    )


def _strides(row: _Row) -> tuple[Stride, Stride]:
    """The row's left stride, and the right one that ends within it."""
    start_s = row.end_s - row.left_stride_s
    if 0 <= row.double_support_s <= row.left_stance_s:
        double_support_s = row.double_support_s
        until_right_contact_s = min(row.double_support_s / 2 + row.right_swing_s, row.left_stride_s)
    else:
        double_support_s = None
        until_right_contact_s = row.left_stride_s / 2
    left = Stride(Side.LEFT, start_s, row.left_stride_s, row.left_stance_s, double_support_s=double_support_s)
    right_start_s = start_s + until_right_contact_s - row.right_stride_s
    return left, Stride(Side.RIGHT, right_start_s, row.right_stride_s, row.right_stance_s)


def _adds_up(columns: Array) -> np.ndarray:
    """For each row, whether swing and stance make up each foot's stride, in seconds and in per cent."""
    stride_s, swing_s, swing_percent, stance_s, stance_percent = np.split(columns[1:11], 5)
    seconds = np.abs(swing_s + stance_s - stride_s) < _SUM_ROUNDING_S
    percent = np.abs(swing_percent + stance_percent - 100) < _SUM_ROUNDING_PERCENT
    return (seconds & percent & (stride_s > 0)).all(axis=0) & np.isfinite(columns[0])

"""The stride tables (.ts) of PhysioNet's Gait in Neurodegenerative Disease.

A row has the time of the left contact that ends a stride; left and right stride; swing in s and in %; stance in s
and in %; and double support in s and in %. So the left foot's events are fixed. The right foot's are not: its stride
is the one that ends within the left one, and is placed as if the two double supports were equally long.
"""

import numpy as np

from gaitlab.model import Array, Device, Event, EventKind, Origin, ReadError, Side, Stride, Task, Trial
from gaitlab.readers import limits
from gaitlab.readers.naming import side_of
from gaitlab.readers.text.numbers import first_numbers, read_numbers
from gaitlab.readers.text.table import Table

_ROUNDING_S = 0.002  # of a time in the database's own tables
_SUM_ROUNDING_S = 0.011  # of swing plus stance, in a table saved again with two decimals
_SUM_ROUNDING_PERCENT = 1.1  # the same, in whole per cent
_MIN_SHARE_ADDING_UP = 0.8  # a faulty sensor spoils some rows


def read(table: Table) -> Trial | None:
    if table.width != 13 or side_of(table.names[1]) is Side.RIGHT:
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

    strides = []
    events: list[Event] = []
    rows = columns[[0, 1, 2, 4, 7, 8, 11]].T.tolist()
    for end_s, left_s, right_s, right_swing_s, left_stance_s, right_stance_s, double_s in rows:
        start_s = end_s - left_s
        possible = 0 <= double_s <= left_stance_s
        strides.append(
            Stride(Side.LEFT, start_s, left_s, left_stance_s, double_support_s=double_s if possible else None)
        )
        right_end_s = start_s + (min(double_s / 2 + right_swing_s, left_s) if possible else left_s / 2)
        strides.append(Stride(Side.RIGHT, right_end_s - right_s, right_s, right_stance_s))
        if not events or start_s - events[-1].time_s > _ROUNDING_S:
            events.append(Event(EventKind.CONTACT, Side.LEFT, start_s, Origin.FILE))
        events.append(Event(EventKind.OFF, Side.LEFT, start_s + left_stance_s, Origin.FILE))
        events.append(Event(EventKind.CONTACT, Side.LEFT, end_s, Origin.FILE))
    note = (
        "A table of strides with no signals. It fixes the times of the left foot's events only, so has no step times."
    )
    return Trial(
        name="",
        format="gaitndd stride table",
        duration_s=float(columns[0, -1]),
        events=tuple(events),
        strides=tuple(sorted(strides, key=lambda stride: stride.start_s)),
        tabulated=True,
        task=Task.WALK,
        device=Device.FOOT_SWITCH,
        warnings=() if sound.all() else (f"Rows whose durations do not add up were left out: {(~sound).sum()}.",),
        notes=(note, *numbers.notes),
    )


def _adds_up(columns: Array) -> np.ndarray:
    """For each row, whether swing and stance make up each foot's stride, in seconds and in per cent."""
    stride_s, swing_s, swing_percent, stance_s, stance_percent = np.split(columns[1:11], 5)
    seconds = np.abs(swing_s + stance_s - stride_s) < _SUM_ROUNDING_S
    percent = np.abs(swing_percent + stance_percent - 100) < _SUM_ROUNDING_PERCENT
    return (seconds & percent & (stride_s > 0)).all(axis=0) & np.isfinite(columns[0])

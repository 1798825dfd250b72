"""Tables in which an unloaded foot has an empty cell instead of a zero, as from some instrumented treadmills."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from gaitlab.dsp.filters import runs
from gaitlab.model import Array, ColumnMapping, Role
from gaitlab.readers.channels import FORCES, MOMENTS

_LOADS = (Role.VERTICAL_FORCE, Role.PRESSURE_SENSOR, Role.FORCE_Z)

# These limits are our choice.
_MAX_EDGE_SHARE = 0.5  # of the peak load, at the higher end of a gap
_MAX_LOWER_EDGE_SHARE = 0.25  # of the peak load, at its lower end
_BASELINE_SHARE = 0.05  # of the signal's range: this close to its lowest value, the foot counts as unloaded
_MAX_WRITTEN_SWING_SHARE = 0.15  # of the values; with more at the baseline, the swings are written out


def fill_blank_swings(columns: Sequence[ColumnMapping], values: Array) -> list[str]:
    """Write 0 into the empty cells that stand for no load. Gives the names of the columns that had such cells."""
    swings = {}
    lost = np.zeros(values.shape[1], dtype=bool)
    for index, column in enumerate(columns):
        blank = _blank_swings(values[index]) if column.role in _LOADS else None
        if blank is not None:
            swings[index] = blank
            lost |= np.isnan(values[index]) & ~blank
    # Where a loaded foot's signal breaks off, the recorder lost the row: nothing is known of the other foot either.
    for index, blank in swings.items():
        for member in _unloaded_with(columns, index):
            values[member, blank & ~lost & np.isnan(values[member])] = 0.0
    return [columns[index].name for index in swings]


def _blank_swings(load: Array) -> NDArray[np.bool_] | None:
    """The empty rows that the load falls into and rises out of; None if this column's empty cells mean "lost"."""
    empty = np.isnan(load)
    if not empty.any() or empty.all():
        return None
    load = np.abs(load)
    written = load[~empty]
    lowest, peak = np.percentile(written, [0, 99])
    at_baseline = written <= lowest + _BASELINE_SHARE * (peak - lowest)
    if at_baseline.mean() > _MAX_WRITTEN_SWING_SHARE:
        return None

    gaps = runs(empty)
    padded = np.pad(load, 1, constant_values=np.nan)  # a gap at an end of the recording has one edge only
    before = padded[gaps[:, 0]]
    after = padded[gaps[:, 1] + 1]
    is_swing = np.fmax(before, after) < _MAX_EDGE_SHARE * peak
    is_swing &= np.fmin(before, after) < _MAX_LOWER_EDGE_SHARE * peak
    if 2 * is_swing.sum() <= len(gaps):
        return None
    blank = np.zeros(len(load), dtype=bool)
    for start, stop in gaps[is_swing]:
        blank[start:stop] = True
    return blank


def _unloaded_with(columns: Sequence[ColumnMapping], index: int) -> list[int]:
    """The columns that are 0 when this one is: itself, or all of its plate's forces and moments."""
    if columns[index].role is not Role.FORCE_Z:
        return [index]
    plate = columns[index].plate
    return [at for at, column in enumerate(columns) if column.plate == plate and column.role in (*FORCES, *MOMENTS)]

"""The layout of PhysioNet's Gait in Parkinson's Disease: time, eight sensors under each foot, and the two totals."""

import numpy as np

from gaitlab.model import FEET, Array, ColumnMapping, Device, Role, Trial
from gaitlab.readers.naming import side_of
from gaitlab.readers.text.assemble import Assembly
from gaitlab.readers.text.clock import clock_from_times
from gaitlab.readers.text.numbers import first_numbers, read_numbers
from gaitlab.readers.text.table import Table
from gaitlab.readers.text.timebase import usual_step

_RATE_HZ = 100.0

# These limits are our choice.
_STEPS_S = (0.009, 0.011)  # the files print their times rounded
_ROUNDING_N = 0.5  # of a sum of eight sensors
_MIN_SHARE_ADDING_UP = 0.9  # a few rows may be damaged


def read(table: Table) -> Trial | None:
    if table.width != 19 or not _totals_are_sums(first_numbers(table)):
        return None
    if table.has_header and (any(table.units) or tuple(map(side_of, table.names[17:])) != FEET):
        return None  # someone has added headings, which may say otherwise
    numbers = read_numbers(table)
    columns = numbers.columns
    if not _totals_are_sums(columns) or not np.nansum(columns[17:]) > 0:
        return None
    if not _STEPS_S[0] < usual_step(columns[0]) < _STEPS_S[1]:
        return None
    assembly = Assembly(table.source, "gaitpdb insoles", [*numbers.notes])
    clock = clock_from_times(table.source.path, columns[0], table.width, _RATE_HZ)
    for foot, side in enumerate(FEET):
        name = f"{side.capitalize()} total force"
        assembly.add(ColumnMapping(name, Role.VERTICAL_FORCE, "N", side), columns[17 + foot], clock)
    for foot, side in enumerate(FEET):
        for sensor in range(1, 9):
            name = f"{side.capitalize()} sensor {sensor}"
            assembly.add(ColumnMapping(name, Role.PRESSURE_SENSOR, "N", side), columns[8 * foot + sensor], clock)
    return assembly.trial(device=Device.INSOLE)


def _totals_are_sums(columns: Array) -> bool:
    sums_n = np.stack([columns[1:9].sum(axis=0), columns[9:17].sum(axis=0)])
    adds_up = np.abs(sums_n - columns[17:]) < _ROUNDING_N
    return bool(adds_up.mean() > _MIN_SHARE_ADDING_UP)

"""A Wii Balance Board's export: the load on its four corners, from which the centre of pressure follows."""

import re

import numpy as np

from gaitlab.model import Array, ColumnMapping, Device, MappingNeeded, Role, Trial
from gaitlab.model.units import GRAVITY_M_S2, si_factor
from gaitlab.readers.text.assemble import Assembly
from gaitlab.readers.text.guessing import guess_profile
from gaitlab.readers.text.mapped import MAP_COLUMNS
from gaitlab.readers.text.numbers import read_numbers
from gaitlab.readers.text.plates import Z_UP
from gaitlab.readers.text.sizes import BODY_LOAD_N, peak
from gaitlab.readers.text.table import Table
from gaitlab.readers.text.timebase import column_clocks

_CORNERS = ("topleft", "topright", "bottomleft", "bottomright")
_SPACING_M = (0.433, 0.238)  # between the sensors, across and along (Leach et al. 2014, Sensors 14:18244)
_LIGHTEST_LOAD_N = 1.0  # with less, the centre of pressure is put in the middle
_BODY_MASS_KG = (10.0, 150.0)  # up to the board's own limit
_SAME_LOAD_SHARE = 0.01


def read(table: Table) -> Trial | None:
    keys = [re.sub("[^a-z]", "", key) for key in table.keys]
    if not set(_CORNERS) <= set(keys) or (profile := guess_profile(table)).time_column is None:
        return None
    numbers = read_numbers(table)
    values, corners = numbers.columns, [keys.index(corner) for corner in _CORNERS]
    assembly = Assembly(table.source, "Wii Balance Board", [*numbers.notes])
    clock = column_clocks(table, profile, values, None, assembly)[corners[0]]
    top_left, top_right, bottom_left, bottom_right = values[corners]
    total = values[corners].sum(axis=0)
    weight_kg = values[keys.index("weight")] if "weight" in keys else None
    factor = si_factor(table.units[corners[0]], "N") or _newtons(total, weight_kg, assembly)
    load = np.where(total * factor > _LIGHTEST_LOAD_N, total, np.inf)
    across = _SPACING_M[0] / 2 * (top_right + bottom_right - top_left - bottom_left) / load
    along = _SPACING_M[1] / 2 * (top_left + top_right - bottom_left - bottom_right) / load
    assembly.add(ColumnMapping("Load", Role.FORCE_Z, "N", plate=1), total * factor, clock)
    assembly.add(ColumnMapping("COP x", Role.COP_X, "m", plate=1), across, clock)
    assembly.add(ColumnMapping("COP y", Role.COP_Y, "m", plate=1), along, clock)
    for index, column in enumerate(profile.columns):
        if index in corners:
            assembly.add(ColumnMapping(column.name, Role.PLATE_OUTPUT, "N", plate=1), values[index] * factor, clock)
        elif column.role is not None:
            assembly.add(ColumnMapping(column.name, Role.OTHER), values[index], clock)
    assembly.notes.append("The load and the centre of pressure come from the corners. The board's top is forward.")
    return assembly.trial(Z_UP, "+y", Device.BALANCE_BOARD)


def _newtons(total: Array, weight_kg: Array | None, told: Assembly) -> float:
    """Newtons in one unit of the corners. A total that is 9.8 times the weight column settles it."""
    load = peak(total)
    if weight_kg is not None and abs(load - GRAVITY_M_S2 * peak(weight_kg)) < _SAME_LOAD_SHARE * load:
        return 1.0
    for unit, factor, (low, high) in (("newtons", 1.0, BODY_LOAD_N), ("kilograms", GRAVITY_M_S2, _BODY_MASS_KG)):
        if low < load < high:
            told.warnings.append(f"No unit is given for the corners: read as {unit}, which their size fits.")
            return factor
    raise MappingNeeded(told.source.path, "it does not give the unit of the load on the corners", MAP_COLUMNS)

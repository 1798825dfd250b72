"""A Wii Balance Board's export: the load on its four corners, from which the centre of pressure follows."""

import re

import numpy as np
from numpy.typing import NDArray

from gaitlab.messages import Message, Term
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
# Between the sensors. Cited from Leach et al. 2014, Sensors 14:18244.
_WIDTH_M = 0.433
_LENGTH_M = 0.238
_LIGHTEST_LOAD_N = 1.0  # our choice: with less, the centre of pressure is put in the middle
_BODY_MASS_KG = (10.0, 150.0)  # our choice
_SAME_LOAD_SHARE = 0.01  # our choice


def read(table: Table) -> Trial | None:
    keys = [re.sub("[^a-z]", "", key) for key in table.keys]
    if not set(_CORNERS) <= set(keys):
        return None
    profile = guess_profile(table)
    if profile.time_column is None:
        return None
    numbers = read_numbers(table)
    values = numbers.columns
    corners = [keys.index(corner) for corner in _CORNERS]
    assembly = Assembly(table.source, "Wii Balance Board", [*numbers.notes])
    clock = column_clocks(table, profile, values, None, assembly)[corners[0]]

    total = values[corners].sum(axis=0)
    weight_kg = values[keys.index("weight")] if "weight" in keys else None
    to_newtons = si_factor(table.units[corners[0]], "N") or _unstated_factor(total, weight_kg, assembly)
    load_n = total * to_newtons
    rightward_m, forward_m = _centre_of_pressure_m(values[corners], loaded=load_n > _LIGHTEST_LOAD_N)
    assembly.add(ColumnMapping("Load", Role.FORCE_Z, "N", plate=1), load_n, clock)
    assembly.add(ColumnMapping("COP x", Role.COP_X, "m", plate=1), rightward_m, clock)
    assembly.add(ColumnMapping("COP y", Role.COP_Y, "m", plate=1), forward_m, clock)

    for index, column in enumerate(profile.columns):
        if index in corners:
            corner = ColumnMapping(column.name, Role.PLATE_OUTPUT, "N", plate=1)
            assembly.add(corner, values[index] * to_newtons, clock)
        elif column.role is not None:
            assembly.add(ColumnMapping(column.name, Role.OTHER), values[index], clock)
    assembly.notes.append(Message("text_files.board_corners"))
    return assembly.trial(Z_UP, "+y", Device.BALANCE_BOARD)


def _centre_of_pressure_m(corners: Array, loaded: NDArray[np.bool_]) -> tuple[Array, Array]:
    """To the right and forwards from the board's middle. ``corners`` is (4, n), in any one unit."""
    top_left, top_right, bottom_left, bottom_right = corners
    total = np.where(loaded, corners.sum(axis=0), np.inf)
    right_minus_left = top_right + bottom_right - top_left - bottom_left
    top_minus_bottom = top_left + top_right - bottom_left - bottom_right
    rightward_m = _WIDTH_M / 2 * right_minus_left / total
    forward_m = _LENGTH_M / 2 * top_minus_bottom / total
    return rightward_m, forward_m


def _unstated_factor(total: Array, weight_kg: Array | None, assembly: Assembly) -> float:
    """Newtons in one unit of the corners. A total that is 9.8 times the weight column settles it."""
    load = peak(total)
    if weight_kg is not None:
        weight_n = GRAVITY_M_S2 * peak(weight_kg)
        if abs(load - weight_n) < _SAME_LOAD_SHARE * load:
            return 1.0
    if BODY_LOAD_N[0] < load < BODY_LOAD_N[1]:
        assembly.warnings.append(Message("text_files.board_unit_by_size", unit=Term("newtons")))
        return 1.0
    if _BODY_MASS_KG[0] < load < _BODY_MASS_KG[1]:
        assembly.warnings.append(Message("text_files.board_unit_by_size", unit=Term("kilograms")))
        return GRAVITY_M_S2
    raise MappingNeeded(assembly.source.path, "it does not give the unit of the load on the corners", MAP_COLUMNS)

"""From a column and what it is said to be, to a channel in the units that GaitLab keeps."""

from dataclasses import replace

import numpy as np

from gaitlab.model import Array, Channel, ColumnMapping, Role, Side
from gaitlab.model.units import parse_unit

FORCES = (Role.FORCE_X, Role.FORCE_Y, Role.FORCE_Z)
MOMENTS = (Role.MOMENT_X, Role.MOMENT_Y, Role.MOMENT_Z)
COPS = (Role.COP_X, Role.COP_Y)
PLATE_ROLES = (*FORCES, *MOMENTS, *COPS)
FOOT_ROLES = (Role.VERTICAL_FORCE, Role.FOOT_SWITCH, Role.PRESSURE_SENSOR)
POSITIONS = (Role.MARKER, Role.CENTRE_OF_MASS)
NO_UNIT = "none"  # a user's word that a column is not calibrated, as opposed to a unit that is not given
COP_Z = "cop z"  # the site of the PLATE_OUTPUT that completes a centre of pressure in a lab whose vertical is not z

# The units that make a role calibrated. A role that is not listed takes any unit.
BASE_UNITS: dict[Role, tuple[str, ...]] = {
    **dict.fromkeys((Role.VERTICAL_FORCE, *FORCES), ("N",)),
    **dict.fromkeys(MOMENTS, ("N.m",)),
    **dict.fromkeys((*COPS, Role.MARKER, Role.CENTRE_OF_MASS), ("m",)),
    Role.FOOT_SWITCH: (),
    Role.PRESSURE_SENSOR: ("N", "Pa"),
    Role.EMG: ("V",),
    Role.ACCELERATION: ("m/s2",),
    Role.ANGULAR_RATE: ("deg/s",),
    Role.JOINT_ANGLE: ("deg",),
    Role.JOINT_MOMENT: ("N.m/kg", "N.m"),
    Role.JOINT_POWER: ("W/kg", "W"),
}


def of_plate(column: ColumnMapping | Channel) -> bool:
    """Whether a force plate is made from this column."""
    return column.role in PLATE_ROLES or (column.role is Role.PLATE_OUTPUT and column.site == COP_Z)


def cop_column(name: str, axis: int, unit: str, side: Side | None = None, plate: int | None = None) -> ColumnMapping:
    """One of the three coordinates of a centre of pressure, by its axis counted from 0."""
    if axis < len(COPS):
        return ColumnMapping(name, COPS[axis], unit, side, plate=plate)
    return ColumnMapping(name, Role.PLATE_OUTPUT, unit, side, COP_Z, plate)


def with_plate_unit(column: ColumnMapping, length_unit: str) -> ColumnMapping:
    """A plate's column that states no unit, in N, N.m or the format's unit of length. Others stay as they are."""
    if column.unit or not of_plate(column):
        return column
    if column.role in FORCES:
        return replace(column, unit="N")
    return replace(column, unit="N.m" if column.role in MOMENTS else length_unit)


def for_viewing(column: ColumnMapping) -> ColumnMapping:
    """The column as one that is shown but that no analysis uses."""
    return replace(column, role=Role.OTHER, site="", plate=None)


def unit_fits(role: Role, unit_text: str) -> bool:
    """Whether the text names a unit in which this role is calibrated."""
    unit = parse_unit(unit_text)
    return unit is not None and unit.base in BASE_UNITS.get(role, (unit.base,))


def make_channel(column: ColumnMapping, values: Array, rate_hz: float, start_s: float = 0.0) -> Channel:
    """A channel whose unit does not fit its role keeps the file's numbers and is marked uncalibrated.

    ``values`` is scaled in place if it is writable, so that a long recording is not held twice.
    """
    role = column.role or Role.OTHER
    unit = parse_unit(column.unit) if unit_fits(role, column.unit) else None
    if unit is None:
        unit_text = "" if column.unit == NO_UNIT else column.unit
    else:
        unit_text = unit.base
        if unit.factor != 1:
            values = np.multiply(values, unit.factor, out=values if values.flags.writeable else None)
    calibrated = unit is not None
    return Channel(
        column.name, role, unit_text, rate_hz, values, column.side, calibrated, column.site, column.plate, start_s
    )

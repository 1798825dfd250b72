"""OpenSim's .mot and .sto files: ground reactions in SI units with y up, and a model's joint angles."""

import re
from dataclasses import replace

import numpy as np

from gaitlab.model import Array, ColumnMapping, Profile, Role, Side, Trial
from gaitlab.readers.channels import FORCES, MOMENTS, cop_column, of_plate
from gaitlab.readers.labels import guess_column
from gaitlab.readers.naming import side_of
from gaitlab.readers.text.guessing import numbered_plates
from gaitlab.readers.text.mapped import assemble
from gaitlab.readers.text.numbers import read_numbers
from gaitlab.readers.text.plates import signed_load
from gaitlab.readers.text.sizes import peak
from gaitlab.readers.text.table import Table

_REACTION = re.compile(r"(.*(?:force|grf).*?)_?([vp])([xyz])|(.*(?:torque|moment).*?)_[mt]?([xyz])")
_FROM_C3D = re.compile(r"([fpm])(\d{1,2})_([123])")  # as OpenSim's own converter names them
_ANGLE = re.compile(r"(?:.*/)?(hip|knee|ankle)_(?:flexion|angle)_([lr])(?:/value)?")
_NOT_ANGLES = re.compile(r"(?i)(name\W+)?(speeds|accelerations|.*\b(force|power|speed|control|error)s?$)")
_LARGEST_LAB_M = 50.0
_IN_MILLIMETRES = {"m": "mm", "N.m": "N.mm"}
_LARGEST_ANGLE = {"deg": 180.0, "rad": np.pi}  # larger values are speeds or moments


def read(table: Table) -> Trial | None:
    time = table.keys.index("time") if "time" in table.keys else None
    if time is None or table.field("endheader") is None:
        return None
    numbers = read_numbers(table)
    values = numbers.columns
    columns = numbered_plates([_reaction(name) or ColumnMapping(name, Role.OTHER) for name in table.names])
    notes = _name_angles(table, columns, values)
    warnings = []
    points = [index for index, column in enumerate(columns) if column.unit == "m"]
    if peak(values[points]) > _LARGEST_LAB_M:
        columns = [replace(column, unit=_IN_MILLIMETRES.get(column.unit, column.unit)) for column in columns]
        warnings.append("The centres of pressure are too large for metres: read as mm, and the moments as N.mm.")
    for index, column in enumerate(columns):
        if column.role is Role.OTHER and "emg" in column.name.casefold():
            columns[index] = guess_column(column.name, "")
    assembly = assemble(table, Profile("", tuple(columns), time, table.units[time] or "s"), numbers, "OpenSim")
    assembly.notes += notes
    if any(column.role is Role.JOINT_ANGLE for column in columns) and not any(map(of_plate, columns)):
        assembly.notes.append("Joint angles give curves only together with the trial's marker or force file.")
    assembly.warnings += warnings
    assembly.expect_samples(table.field_number("nrows|datarows"), values.shape[1])
    return assembly.trial()


def _reaction(name: str) -> ColumnMapping | None:
    key = name.casefold().replace(" ", "_")
    if match := _REACTION.fullmatch(key):
        stem, kind, axis = match[1] or match[4], match[2] or "m", "xyz".index(match[3] or match[5])
    elif match := _FROM_C3D.fullmatch(key):
        stem, kind, axis = match[2], match[1], int(match[3]) - 1
    else:
        return None
    digits = re.search(r"[0-9]{1,2}", stem)
    side, plate = side_of(stem), int(digits[0]) if digits else None
    if kind == "p":
        return cop_column(name, axis, "m", side, plate)
    role, unit = (MOMENTS[axis], "N.m") if kind == "m" else (FORCES[axis], "N")
    return ColumnMapping(name, role, unit, side, plate=plate)


def _name_angles(table: Table, columns: list[ColumnMapping], values: Array) -> list[str]:
    """Mark the sagittal angles, with flexion positive. Files of speeds and of forces have the same headings."""
    found = {}
    for index, key in enumerate(table.keys):
        if match := _ANGLE.fullmatch(key.replace(" ", "_")):
            found[index] = match
    if any(_NOT_ANGLES.match(row.text) for row in table.above[:2]) and not any(map(of_plate, columns)):
        return []
    stated = (table.field("indegrees") or "").casefold()
    size = peak(values[list(found)])
    unit_by_size = "deg" if size > 2 * np.pi else ""
    unit = {"yes": "deg", "no": "rad"}.get(stated, unit_by_size)
    if not unit or size > _LARGEST_ANGLE[unit]:
        return []
    notes = []
    for index, match in found.items():
        side = Side.LEFT if match[2] == "l" else Side.RIGHT
        columns[index] = ColumnMapping(table.names[index], Role.JOINT_ANGLE, unit, side, match[1])
        if match[1] == "knee" and signed_load(values[index]) < 0:
            values[index] *= -1
            notes.append("This model's knee angle is negative in flexion, so its sign was changed.")
    return notes

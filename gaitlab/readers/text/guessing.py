"""What a plain table's headings say, as a profile: used as it is if it leaves nothing open, or offered to the user."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from gaitlab.model import ColumnMapping, Profile, Role, Side
from gaitlab.model.units import si_factor
from gaitlab.readers.c3d.landmarks import landmark
from gaitlab.readers.channels import FORCES, of_plate
from gaitlab.readers.labels import guess_column, is_counter, is_time
from gaitlab.readers.text.cells import clock_seconds
from gaitlab.readers.text.markers import marker_name
from gaitlab.readers.text.table import Table


def guess_profile(table: Table) -> Profile:
    """``time_unit`` is empty where the headings do not give it."""
    times = [index for index in range(table.width) if is_time_column(table, index)]
    has_plate = "fz" in table.keys
    columns = []
    for index, (name, unit) in enumerate(zip(table.names, table.units, strict=True)):
        if index in times or is_counter(name) or not name:
            columns.append(ColumnMapping(name or f"Column {index + 1}", None, unit))
        elif has_plate and not unit and re.fullmatch("(?i)c[xyz]", name):
            columns.append(replace(guess_column(f"cop {name[1]}", unit), name=name))
        else:
            columns.append(guess_column(name, unit))
    time_column = next((index for index in times if _time_unit(table, index)), times[0] if times else None)
    return Profile(
        name="",
        columns=tuple(without_totals(_with_markers(columns))),
        time_column=time_column,
        time_unit="" if time_column is None else _time_unit(table, time_column),
    )


def is_time_column(table: Table, index: int) -> bool:
    name, in_seconds = table.names[index], si_factor(table.units[index], "s")
    if not (is_time(name) or (in_seconds and (index == 0 or name.casefold() in ("", "x")))):
        return False
    return any(table.source.dialect.is_number(row.cells[index]) for row in table.rows if index < len(row.cells))


def numbered_plates(columns: Sequence[ColumnMapping]) -> list[ColumnMapping]:
    """Give each plate a number: the one in its headings where that is its alone. A heading's repeat starts a plate."""
    columns, repeats = list(columns), Counter[str]()
    groups: dict[tuple[int | None, Side | None, int], list[int]] = {}
    for index, column in enumerate(columns):
        if of_plate(column):
            repeats[column.name.casefold()] += 1
            groups.setdefault((column.plate, column.side, repeats[column.name.casefold()]), []).append(index)
    stated = Counter(number for number, _, _ in groups)
    own = {number for number, count in stated.items() if number and count == 1}
    free = (number for number in range(1, 2 * len(groups) + 1) if number not in own)
    for (number, _, _), members in groups.items():
        number = number if number in own else next(free)
        for index in members:
            columns[index] = replace(columns[index], plate=number)
    return columns


def _time_unit(table: Table, index: int) -> str:
    cells = table.rows[0].cells
    if index < len(cells) and clock_seconds(cells[index]) is not None:
        return "s"
    return table.units[index] or (table.names[index] if si_factor(table.names[index], "s") else "")


def _with_markers(columns: list[ColumnMapping]) -> list[ColumnMapping]:
    """Three columns such as "LHEE_X", "LHEE_Y" and "LHEE_Z" are a marker."""
    for index, column in enumerate(columns[:-2]):
        stem = column.name[:-1].casefold()
        three = [other.name.casefold() for other in columns[index : index + 3]] == [stem + axis for axis in "xyz"]
        if three and (si_factor(column.unit, "m") or not column.unit) and landmark(marker_name(column.name)):
            for member in range(index, index + 3):
                columns[member] = ColumnMapping(columns[member].name, Role.MARKER, column.unit)
    return columns


def without_totals(columns: list[ColumnMapping]) -> list[ColumnMapping]:
    """Keep as plates only the columns that are plates.

    A side with only a vertical force is one foot's force, and with no force it is an insole's centre of pressure.
    Columns with neither side nor number, next to those of two plates or feet, are their total.
    """
    groups: dict[tuple[int | None, Side | None], list[int]] = {}
    for index, column in enumerate(columns):
        if of_plate(column):
            groups.setdefault((column.plate, column.side), []).append(index)
    feet = {(None, column.side) for column in columns if column.role is Role.VERTICAL_FORCE}
    parts = len({*groups, *feet} - {(None, None)})
    for (number, side), members in groups.items():
        roles = {columns[index].role for index in members}
        only_vertical = roles == {Role.FORCE_Z}
        has_force = not roles.isdisjoint(FORCES)
        unnamed = not side and not number
        is_insole_cop = side and not has_force
        is_total = unnamed and parts > 1 and has_force
        # "Force" several times over could be feet, sensors or plates.
        is_ambiguous = unnamed and only_vertical and len(members) > 1
        if side and only_vertical:
            role = Role.VERTICAL_FORCE
        elif is_insole_cop or is_total or is_ambiguous:
            role = Role.OTHER
        else:
            continue
        for index in members:
            columns[index] = replace(columns[index], role=role, plate=None, site="")
    return numbered_plates(columns)

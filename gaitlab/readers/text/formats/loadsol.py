"""novel loadsol's ASCII export: a row of insole and sensor names over a row of units, and a clock for each insole."""

import re
from dataclasses import replace

import numpy as np

from gaitlab.model import ColumnMapping, Device, MappingNeeded, Role, Side, Trial
from gaitlab.model.units import si_factor
from gaitlab.readers.labels import is_time, split_unit
from gaitlab.readers.naming import side_of
from gaitlab.readers.text.assemble import Assembly
from gaitlab.readers.text.clock import Clock, clock_from_times
from gaitlab.readers.text.mapped import MAP_COLUMNS
from gaitlab.readers.text.numbers import read_numbers
from gaitlab.readers.text.plates import dropouts
from gaitlab.readers.text.table import Table

_LOST = -1  # a sensor's value in a lost sample, for which the total is written as 0
_LONGEST_DROPOUT_S = 0.08  # shorter than any swing


def read(table: Table) -> Trial | None:
    if len(table.above) < 2:
        return None
    labels, headings = ([*row.cells, *[""] * table.width][: table.width] for row in table.above[-2:])
    kinds = [split_unit(heading) for heading in headings]
    is_force = [kind.casefold() == "force" for kind, _ in kinds]
    timed = [is_time(kind) for kind, _ in kinds]
    if not timed[0] or not any(is_force) or not si_factor(kinds[0][1], "s"):
        return None
    if any(bool(label) == time for label, time, force in zip(labels, timed, is_force, strict=True) if time or force):
        return None
    numbers = read_numbers(table, ragged=True)
    path, values = table.source.path, numbers.columns
    assembly = Assembly(table.source, "novel loadsol", [*numbers.notes])
    clocks: list[Clock] = []
    for index, (_, unit) in enumerate(kinds):
        if timed[index] and np.isfinite(values[index]).any():
            clock = clock_from_times(path, values[index] * (si_factor(unit, "s") or 1.0), table.width)
            # Where one insole is a sample behind, the other's row is repeated. That loses nothing.
            clock = replace(clock, warnings=tuple(each for each in clock.warnings if "repeat" not in each))
        clocks.append(clock)

    insoles: dict[str, list[int]] = {}
    for index, label in enumerate(labels):
        if label and not timed[index] and (is_force[index] or "::" in label):
            insoles.setdefault(label.partition("::")[0].casefold(), []).append(index)
    sides = [_side(insole) for insole in insoles]
    if None in sides or len(set(sides)) < len(sides):
        raise MappingNeeded(path, "the names of its insoles do not say which is left and which is right", MAP_COLUMNS)
    for side, members in zip(sides, insoles.values(), strict=True):
        forces = [index for index in members if is_force[index]]
        whole = [index for index in forces if labels[index].partition("::")[2].casefold() in ("", "total")]
        if forces:
            clock, unit = clocks[forces[0]], kinds[forces[0]][1]
            total = values[whole[0]] if whole else values[forces].sum(axis=0)
            lost = (values[forces] == _LOST).any(axis=0)
            lost |= dropouts(total, int(_LONGEST_DROPOUT_S * clock.rate_hz))
            total[lost] = np.nan
            values[np.ix_(forces, lost)] = np.nan
            name = labels[whole[0]] if whole else f"{labels[forces[0]].partition('::')[0]} total"
            assembly.add(ColumnMapping(name, Role.VERTICAL_FORCE, unit, side), total, clock)
        for index in (index for index in members if index not in whole):
            unit = kinds[index][1]
            if is_force[index]:
                role = Role.PRESSURE_SENSOR
            else:
                role = Role.ACCELERATION if si_factor(unit, "m/s2") else Role.OTHER
            assembly.add(ColumnMapping(labels[index], role, unit, side), values[index], clocks[index])
    return assembly.trial(device=Device.INSOLE)


def _side(insole: str) -> Side | None:
    """A serial number such as "PGV247-L" ends in its side; it may hold any other letters."""
    ending = re.search(r"(?i)[-_ 0-9]([lr])$", insole)
    return side_of(ending[1] if ending else " ".join(re.findall("(?i)left|right", insole)) or insole)

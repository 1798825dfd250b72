"""novel loadsol's ASCII export: a row of insole and sensor names over a row of units, and a clock for each insole."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from gaitlab.messages import Message
from gaitlab.model import Array, ColumnMapping, Device, MappingNeeded, Role, Side, Trial
from gaitlab.model._body_facts import MIN_SWING_S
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


@dataclass(frozen=True)
class _Column:
    """``label`` is "insole::sensor", or only the insole's name; a column of times has none."""

    index: int
    label: str
    kind: str
    unit: str

    @property
    def insole(self) -> str:
        return self.label.partition("::")[0]

    @property
    def is_time(self) -> bool:
        return is_time(self.kind)

    @property
    def is_force(self) -> bool:
        return self.kind.casefold() == "force"

    @property
    def is_total(self) -> bool:
        sensor = self.label.partition("::")[2]
        return self.is_force and sensor.casefold() in ("", "total")


def read(table: Table) -> Trial | None:
    if len(table.above) < 2:
        return None
    labels, headings = table.above[-2:]
    columns = [_Column(index, labels.cell(index), *split_unit(headings.cell(index))) for index in range(table.width)]
    if not _is_loadsol(columns):
        return None
    numbers = read_numbers(table, ragged=True)
    clocks = _clocks(table, columns, numbers.columns)

    insoles: dict[str, list[_Column]] = {}
    for column in columns:
        if column.is_force or "::" in column.label:
            insoles.setdefault(column.insole.casefold(), []).append(column)
    sides = [_side(insole) for insole in insoles]
    if None in sides or len(set(sides)) < len(sides):
        cause = "the names of its insoles do not say which is left and which is right"
        raise MappingNeeded(table.source.path, cause, MAP_COLUMNS)

    assembly = Assembly(table.source, "novel loadsol", [*numbers.notes])
    for side, own in zip(sides, insoles.values(), strict=True):
        forces = [column for column in own if column.is_force]
        if forces:
            _add_total(assembly, forces, side, numbers.columns, clocks[forces[0].index])
        for column in own:
            if not column.is_total:
                mapping = ColumnMapping(column.label, _role(column), column.unit, side)
                assembly.add(mapping, numbers.columns[column.index], clocks[column.index])
    return assembly.trial(device=Device.INSOLE)


def _is_loadsol(columns: Sequence[_Column]) -> bool:
    """It starts with a time, no time has a label, and every force has one."""
    if not columns[0].is_time or not si_factor(columns[0].unit, "s"):
        return False
    if any(column.label for column in columns if column.is_time):
        return False
    forces = [column for column in columns if column.is_force]
    return bool(forces) and all(column.label for column in forces)


def _clocks(table: Table, columns: Sequence[_Column], values: Array) -> list[Clock]:
    """For each column, that of the nearest column of times to its left."""
    clocks = []
    for column in columns:
        if column.is_time and np.isfinite(values[column.index]).any():
            times_s = values[column.index] * (si_factor(column.unit, "s") or 1.0)
            clock = clock_from_times(table.source.path, times_s, table.width)
            # Where one insole is a sample behind, the other's row is repeated. That loses nothing.
            warnings = [each for each in clock.warnings if Message.of(each).code != "text_files.rows_repeat_time"]
            clock = replace(clock, warnings=tuple(warnings))
        clocks.append(clock)
    return clocks


def _add_total(assembly: Assembly, forces: Sequence[_Column], side: Side | None, values: Array, clock: Clock) -> None:
    """The file's own total, or else the sum of the sensors. Lost samples become gaps in ``values`` too."""
    indices = [column.index for column in forces]
    stated = next((column for column in forces if column.is_total), None)
    total = values[stated.index] if stated else values[indices].sum(axis=0)
    lost = (values[indices] == _LOST).any(axis=0)
    shortest_swing = round(MIN_SWING_S * clock.rate_hz)
    lost |= dropouts(total, longest=shortest_swing - 1)
    total[lost] = np.nan
    values[np.ix_(indices, lost)] = np.nan
    name = stated.label if stated else f"{forces[0].insole} total"
    assembly.add(ColumnMapping(name, Role.VERTICAL_FORCE, forces[0].unit, side), total, clock)


def _role(column: _Column) -> Role:
    if column.is_force:
        return Role.PRESSURE_SENSOR
    return Role.ACCELERATION if si_factor(column.unit, "m/s2") else Role.OTHER


def _side(insole: str) -> Side | None:
    """A serial number such as "PGV247-L" ends in its side; it may hold any other letters."""
    ending = re.search(r"(?i)[-_ 0-9]([lr])$", insole)
    if ending:
        return side_of(ending[1])
    side_words = re.findall("(?i)left|right", insole)
    return side_of(" ".join(side_words) or insole)

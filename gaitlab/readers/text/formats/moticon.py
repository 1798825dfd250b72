"""Moticon OpenGo's text export: both insoles on one clock, with empty cells where one has no sample."""

import re
from dataclasses import replace

import numpy as np

from gaitlab.model import Device, Event, EventKind, Origin, Role, Trial
from gaitlab.model.units import si_factor
from gaitlab.readers.channels import of_plate
from gaitlab.readers.naming import side_of
from gaitlab.readers.text.guessing import guess_profile
from gaitlab.readers.text.mapped import assemble
from gaitlab.readers.text.numbers import read_numbers
from gaitlab.readers.text.table import Table

# The last digit of a mark in a "steps" column. The first says which foot.
_MARKS = {1: EventKind.CONTACT, 5: EventKind.OFF}


def read(table: Table) -> Trial | None:
    signs = set()
    for key in table.keys:
        if match := re.match("(?:left|right) (pressure|total force)", key):
            signs.add(match[1])
    if table.field("sensor insoles") is not None:
        signs.add("title")
    if len(signs) < 2 or table.field("start time|sensor insoles") is None:
        return None
    profile = guess_profile(table)
    if profile.time_column is None:
        return None
    numbers = read_numbers(table)
    steps = [index for index, key in enumerate(table.keys) if key in ("left steps", "right steps")]
    columns = []
    for index, column in enumerate(profile.columns):
        if index in steps:
            columns.append(replace(column, role=None))
        else:  # an insole's centre of pressure is not a plate's
            columns.append(replace(column, role=Role.OTHER) if of_plate(column) else column)
    unit = profile.time_unit or "s"
    assembly = assemble(table, replace(profile, columns=tuple(columns), time_unit=unit), numbers, "Moticon OpenGo")
    times_s = numbers.columns[profile.time_column] * (si_factor(unit, "s") or 1.0)
    for index in steps:
        for digit, kind in _MARKS.items():
            marked = times_s[(np.nan_to_num(numbers.columns[index]) % 10 == digit) & np.isfinite(times_s)]
            assembly.events += [Event(kind, side_of(table.keys[index]), float(at), Origin.FILE) for at in marked]
    return assembly.trial(device=Device.INSOLE)

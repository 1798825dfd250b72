"""Moticon OpenGo's text export: both insoles on one clock, with empty cells where one has no sample."""

from dataclasses import replace

import numpy as np

from gaitlab.model import Array, Device, Event, EventKind, Origin, Role, Side, Trial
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
    if not _is_moticon(table):
        return None
    profile = guess_profile(table)
    if profile.time_column is None:
        return None
    numbers = read_numbers(table)
    step_columns = [index for index, key in enumerate(table.keys) if key in ("left steps", "right steps")]
    columns = list(profile.columns)
    for index, column in enumerate(columns):
        if index in step_columns:
            columns[index] = replace(column, role=None)
        elif of_plate(column):  # an insole's centre of pressure is not a plate's
            columns[index] = replace(column, role=Role.OTHER)
    time_unit = profile.time_unit or "s"
    times_s = numbers.columns[profile.time_column] * (si_factor(time_unit, "s") or 1.0)
    profile = replace(profile, columns=tuple(columns), time_unit=time_unit)
    assembly = assemble(table, profile, numbers, "Moticon OpenGo")
    for index in step_columns:
        assembly.events += _marked_events(numbers.columns[index], times_s, side_of(table.keys[index]))
    return assembly.trial(device=Device.INSOLE)


def _is_moticon(table: Table) -> bool:
    """It has a line of Moticon's above the table, and two of these: the insoles' title, pressures, total forces."""
    if table.field("start time|sensor insoles") is None:
        return False
    has_title = table.field("sensor insoles") is not None
    has_pressures = any(key.startswith(("left pressure", "right pressure")) for key in table.keys)
    has_totals = any(key.startswith(("left total force", "right total force")) for key in table.keys)
    return has_title + has_pressures + has_totals >= 2


def _marked_events(marks: Array, times_s: Array, side: Side | None) -> list[Event]:
    last_digits = np.nan_to_num(marks) % 10
    events = []
    for digit, kind in _MARKS.items():
        marked = (last_digits == digit) & np.isfinite(times_s)
        events += [Event(kind, side, float(time_s), Origin.FILE) for time_s in times_s[marked]]
    return events

"""Kistler BioWare's text export: a preamble with each column's device, then names and units."""

import re

from gaitlab.model import ColumnMapping, Profile, Role, Trial
from gaitlab.readers.channels import COPS, FORCES, MOMENTS, for_viewing
from gaitlab.readers.labels import guess_column
from gaitlab.readers.naming import side_of
from gaitlab.readers.text.guessing import is_time_column, numbered_plates
from gaitlab.readers.text.mapped import assemble
from gaitlab.readers.text.numbers import read_numbers
from gaitlab.readers.text.plates import Z_DOWN
from gaitlab.readers.text.table import Table, spread

_ROLES = dict(zip(("fx", "fy", "fz", "mx", "my", "mz", "ax", "ay"), (*FORCES, *MOMENTS, *COPS), strict=True))


def read(table: Table) -> Trial | None:
    if table.field("bioware version") is None or not table.has_header:
        return None
    named = next((row.cells for row in table.above if row.cells[0].casefold().startswith("device")), ())
    devices = spread(("", *named[1:]), table.width)
    numbers = {device: number for number, device in enumerate(dict.fromkeys(filter(None, devices)), 1)}
    columns = []
    for index, (key, device) in enumerate(zip(table.keys, devices, strict=True)):
        name, unit = table.names[index], table.units[index]
        # Mx and My are about the sensors, below the surface; Mx' and My' are about the surface.
        role = None if f"{key}'" in table.keys else _ROLES.get(key.rstrip("'"))
        is_sum_of_plates = len(numbers) > 2 and re.search("(?i)combin|virtual|total|sum", device)
        if is_time_column(table, index):
            columns.append(ColumnMapping(name, None))
        elif role and not is_sum_of_plates:
            name = name if len(numbers) < 2 else f"{name}{numbers.get(device, '')}"
            columns.append(ColumnMapping(name, role, unit, side_of(device), plate=numbers.get(device)))
        elif re.fullmatch(r"[fm][xyz]\d*'?", key):
            columns.append(ColumnMapping(name, Role.PLATE_OUTPUT, unit))
        else:
            guessed = guess_column(name, unit)
            kept = guessed.role in (Role.EMG, Role.TRIGGER)
            columns.append(guessed if kept else for_viewing(guessed))
    timed = is_time_column(table, 0)
    profile = Profile(
        "",
        tuple(numbered_plates(columns)),
        0 if timed else None,
        table.units[0] or "s",
        table.field_number(r"rate \(hz\)"),
    )
    values = read_numbers(table)
    assembly = assemble(table, profile, values, "Kistler BioWare")
    assembly.expect_samples(table.field_number(r"samples \(#\)"), values.columns.shape[1])
    return assembly.trial(Z_DOWN)

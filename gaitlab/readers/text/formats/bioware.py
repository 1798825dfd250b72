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
    devices = _devices(table)
    plates = {device: number for number, device in enumerate(dict.fromkeys(filter(None, devices)), 1)}
    columns = [_column(table, index, device, plates) for index, device in enumerate(devices)]
    profile = Profile(
        name="",
        columns=tuple(numbered_plates(columns)),
        time_column=0 if is_time_column(table, 0) else None,
        time_unit=table.units[0] or "s",
        rate_hz=table.field_number(r"rate \(hz\)"),
    )
    numbers = read_numbers(table)
    assembly = assemble(table, profile, numbers, "Kistler BioWare")
    assembly.expect_samples(table.field_number(r"samples \(#\)"), numbers.columns.shape[1])
    return assembly.trial(Z_DOWN)


def _devices(table: Table) -> list[str]:
    """The name of each column's device; empty where the file gives none."""
    for row in table.above:
        if row.cells[0].casefold().startswith("device"):
            return spread(("", *row.cells[1:]), table.width)
    return [""] * table.width


def _column(table: Table, index: int, device: str, plates: dict[str, int]) -> ColumnMapping:
    """``plates`` has the number of each device."""
    name, unit = table.names[index], table.units[index]
    if is_time_column(table, index):
        return ColumnMapping(name, None)
    key = name.casefold()
    # Mx and My are about the sensors, below the surface; Mx' and My' are about the surface.
    is_about_sensors = f"{key}'" in table.keys
    is_sum_of_plates = len(plates) > 2 and re.search("(?i)combin|virtual|total|sum", device)
    role = _ROLES.get(key.rstrip("'"))
    if role and not is_about_sensors and not is_sum_of_plates:
        if len(plates) > 1:
            name += str(plates.get(device, ""))
        return ColumnMapping(name, role, unit, side_of(device), plate=plates.get(device))
    if re.fullmatch(r"[fm][xyz]\d*'?", key):
        return ColumnMapping(name, Role.PLATE_OUTPUT, unit)
    guessed = guess_column(name, unit)
    return guessed if guessed.role in (Role.EMG, Role.TRIGGER) else for_viewing(guessed)

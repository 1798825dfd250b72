"""Qualisys Track Manager's force export (.tsv): one plate a file, in N, N.m and mm, which it does not state."""

from dataclasses import replace

from gaitlab.model import Trial
from gaitlab.readers.channels import with_plate_unit
from gaitlab.readers.text.guessing import guess_profile
from gaitlab.readers.text.mapped import assemble
from gaitlab.readers.text.numbers import read_numbers
from gaitlab.readers.text.table import Table


def read(table: Table) -> Trial | None:
    if table.field("force.plate.(?:type|name|corner)") is None or {"force_z", "force z"}.isdisjoint(table.keys):
        return None
    profile = guess_profile(table)
    columns = tuple(with_plate_unit(column, length_unit="mm") for column in profile.columns)
    profile = replace(profile, columns=columns, time_unit=profile.time_unit or "s")
    numbers = read_numbers(table)
    assembly = assemble(table, profile, numbers, "Qualisys")
    assembly.expect_samples(table.field_number("no_of_samples"), numbers.columns.shape[1])
    return assembly.trial()

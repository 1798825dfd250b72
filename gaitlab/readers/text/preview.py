"""What the window shows of a table so that the user can say what its columns are."""

from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import filterfalse
from pathlib import Path

import numpy as np

from gaitlab.dsp.resampling import thin
from gaitlab.model import Array, MappingNeeded, Profile, ReadError
from gaitlab.readers._worn.answers import is_answer
from gaitlab.readers.profiles import saved_profiles
from gaitlab.readers.text.formats import BY_FIRST_LINES, amti
from gaitlab.readers.text.guessing import guess_profile
from gaitlab.readers.text.numbers import read_numbers
from gaitlab.readers.text.recognition import fitted, recognised, rising_column, signature
from gaitlab.readers.text.sizes import with_units
from gaitlab.readers.text.source import open_source
from gaitlab.readers.text.table import find_table
from gaitlab.readers.text.timebase import usual_step

_CURVE_POINTS = 400


@dataclass(frozen=True, eq=False)
class ColumnPreview:
    """``step`` is the usual rise from row to row, and ``curve`` the whole column, thinned for drawing."""

    heading: str
    first_cells: tuple[str, ...]
    curve: Array
    step: float


@dataclass(frozen=True, eq=False)
class TablePreview:
    """``guess`` is what the file suggests, with the table's signature. ``profiles`` are the saved ones that fit."""

    path: Path
    rows: int
    columns: tuple[ColumnPreview, ...]
    guess: Profile
    profiles: tuple[Profile, ...] = ()
    stated_rate_hz: float | None = None


def preview(path: Path, profile: Profile | None = None) -> TablePreview:
    source = open_source(path)
    if any(read(source) for read in BY_FIRST_LINES):
        raise ReadError(path, "this format says itself what its columns are, so they cannot be changed")
    table = find_table(source)
    values = read_numbers(table).columns
    guess = amti.profile_of(table, values) or with_units(guess_profile(table), values)[0]
    if guess.time_column is None and not table.has_header and rising_column(values) is not None:
        guess = replace(guess, time_column=rising_column(values), time_unit="")
    with suppress(MappingNeeded):
        if known := profile or recognised(table):
            guess = fitted(known, table)
    fitting = []
    for saved in filterfalse(is_answer, saved_profiles()):
        with suppress(MappingNeeded):
            fitting.append(fitted(saved, table))
    rows = np.arange(values.shape[1], dtype=np.float64)
    columns = (
        ColumnPreview(
            f"{name} ({unit})" if unit else name,
            tuple(row.cell(index) for row in table.rows[:3]),
            np.array(thin(rows, values[index], _CURVE_POINTS)[1]),
            usual_step(values[index]),
        )
        for index, (name, unit) in enumerate(zip(table.names, table.units, strict=True))
    )
    guess = replace(guess, signature=signature(table, values))
    return TablePreview(path, len(rows), tuple(columns), guess, tuple(fitting), table.stated_rate_hz())

"""OptiTrack Motive's CSV exports: one file for each force plate or other device, and one for the markers."""

import re
from dataclasses import replace

import numpy as np

from gaitlab.messages import Message
from gaitlab.model import ReadError, Role, Trial
from gaitlab.model.units import si_factor
from gaitlab.readers.channels import FORCES, of_plate, with_plate_unit
from gaitlab.readers.text.assemble import Assembly
from gaitlab.readers.text.clock import clock_from_times
from gaitlab.readers.text.guessing import guess_profile
from gaitlab.readers.text.markers import marker_columns, upright, with_landmarks
from gaitlab.readers.text.numbers import read_numbers
from gaitlab.readers.text.plates import Y_UP, Z_DOWN, dropouts, signed_load
from gaitlab.readers.text.source import Source
from gaitlab.readers.text.table import Table, make_table

# Of the file of markers.
_SETTINGS_WITHIN_ROWS = 4
_HEADINGS_WITHIN_ROWS = 12
_FEWEST_DESCRIBING_ROWS = 3  # type, name and kind of value; some versions add an id
_CLOCK_COLUMNS = 2  # frame and time
_AXES = 3


def read(table: Table) -> Trial | None:
    keys = [key.replace(" ", "") for key in table.keys]
    if "mocaptime" not in keys or "mocapframe" not in keys:
        return None
    numbers = read_numbers(table)
    values, path = numbers.columns, table.source.path
    camera_rate_hz = table.field_number(r"mocap rate(?! multiple)") or 0
    rate_hz = camera_rate_hz * (table.field_number("mocap rate multiple") or 1)
    clock = clock_from_times(path, values[keys.index("mocaptime")], table.width, rate_hz or None)
    columns = []
    for key, column in zip(keys, guess_profile(table).columns, strict=True):
        is_clock = key.endswith(("frame", "time"))
        columns.append(replace(column, role=None) if is_clock else with_plate_unit(column, length_unit="m"))
    outputs = [index for index, column in enumerate(columns) if of_plate(column)]
    axes = None
    forces = [index for index in outputs if columns[index].role in FORCES]
    if forces:
        lost = dropouts(np.abs(values[forces]).sum(axis=0), clock.samples)
        values[np.ix_(np.array(outputs), lost)] = np.nan
        vertical = max(forces, key=lambda index: abs(signed_load(values[index])))
        presses_along_z = columns[vertical].role is Role.FORCE_Z and signed_load(values[vertical]) > 0
        in_lab_axes = (table.field("coordinate space") or "").casefold() in ("global", "world")
        if presses_along_z and not in_lab_axes:
            axes = Z_DOWN  # the plate's own axes
    assembly = Assembly(table.source, "OptiTrack Motive", [*numbers.notes])
    assembly.add_columns(columns, values, clock)
    assembly.expect_samples(table.field_number("total exported frames"), values.shape[1])
    return assembly.trial(axes)


def read_markers(source: Source) -> Trial | None:
    """Under one line of settings come rows for each column's type, name and kind of value, and then its axis."""
    first_rows = source.head[:_SETTINGS_WITHIN_ROWS]
    settings = next((row for row in first_rows if "length units" in row.text.casefold()), None)
    at = source.row_with_first_cell("frame", within=_HEADINGS_WITHIN_ROWS)
    if settings is None or at is None or not re.match("(?i)format version", settings.text):
        return None
    stated = {key.casefold(): value for key, value in zip(settings.cells[::2], settings.cells[1::2], strict=False)}
    above = source.head[source.head.index(settings) + 1 : at]
    unit = stated.get("length units", "")
    if len(above) < _FEWEST_DESCRIBING_ROWS or not source.head[at + 1 :] or not si_factor(unit, "m"):
        raise ReadError(source.path, "this Motive export is cut off, or its headings are damaged", "Export it again.")
    table = make_table(source, (), source.head[at].cells, (), source.head[at + 1 :])
    numbers = read_numbers(table, ragged=True)
    types, names, kinds = above[0], above[1], above[-1]
    rate_hz = source.dialect.number(stated.get("export frame rate", "?"))
    clock = clock_from_times(source.path, numbers.columns[min(1, table.width - 1)], table.width, rate_hz)
    assembly = Assembly(source, "OptiTrack Motive", [*numbers.notes])
    for index in range(_CLOCK_COLUMNS, table.width - _AXES + 1):
        name = names.cell(index)
        is_marker = types.cell(index).casefold() == "marker" and kinds.cell(index).casefold() == "position"
        if is_marker and table.keys[index] == "x" and not name.casefold().startswith("unlabeled"):
            assembly.add_columns(marker_columns(name, unit), numbers.columns[index : index + _AXES], clock)
    if not assembly.channels:
        raise ReadError(source.path, "this Motive export has no labelled markers", "Export it with its markers.")
    if _AXES * len(assembly.channels) < table.width - _CLOCK_COLUMNS:
        assembly.notes.append(Message("text_files.motive_left_out"))
    assembly.expect_samples(source.dialect.number(stated.get("total exported frames", "?")), clock.samples)
    return assembly.trial(upright(with_landmarks(assembly.channels, [])) or Y_UP)

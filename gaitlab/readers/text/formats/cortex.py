"""Motion Analysis Cortex's exports: plates (.forces), analogs (.anc) and markers (.trc, which OpenSim writes too)."""

import re
from dataclasses import replace

import numpy as np

from gaitlab.messages import Message
from gaitlab.model import Array, ColumnMapping, ReadError, Role, Trial
from gaitlab.readers.channels import FORCES, MOMENTS, cop_column, for_viewing
from gaitlab.readers.labels import guess_column, is_counter
from gaitlab.readers.text.assemble import Assembly
from gaitlab.readers.text.clock import clock_at_rate, clock_from_times
from gaitlab.readers.text.formats import _trc
from gaitlab.readers.text.numbers import read_numbers
from gaitlab.readers.text.plates import signed_load
from gaitlab.readers.text.source import Row, Source
from gaitlab.readers.text.table import Table, make_table

_NAME = "Motion Analysis Cortex"
_AGAIN = "Export it again, or export it as C3D."
_PLATE_OUTPUT = re.compile(r"(?P<kind>f?|m)(?P<axis>[xyz])(?P<plate>\d{1,3})")  # FX1, X1 or MZ1
_HEADER_ROWS = 14

read_markers = _trc.read


def read(table: Table) -> Trial | None:
    """Each plate has its forces in N and centre of pressure in mm, in lab axes, and its free moment in N.mm."""
    if table.field("numberofforceplates") is None or not table.has_header:
        return None
    rate_hz = table.field_number("samplerate")
    if not rate_hz:
        raise ReadError(table.source.path, "its line 'SampleRate' is missing or damaged", _AGAIN)
    numbers = read_numbers(table)
    values = numbers.columns
    vertical = _vertical_axis(table, values)
    columns = [_plate_column(name, vertical) for name in table.names]

    clock = clock_at_rate(table.source.path, rate_hz, values.shape[1])
    first_sample = values[0, 0]
    if is_counter(table.names[0]) and np.isfinite(first_sample) and first_sample > 1:
        clock = replace(clock, start_s=float(first_sample - 1) / rate_hz)  # sample 1 is at the markers' time 0
    assembly = Assembly(table.source, _NAME, [*numbers.notes])
    assembly.add_columns(columns, values, clock)
    assembly.expect_samples(table.field_number("numberofsamples"), values.shape[1])
    return assembly.trial()


def read_analogs(source: Source) -> Trial | None:
    """Counts of the converter, under each channel's name, rate and range in mV. Plates are not calibrated in it."""
    if not any(re.match(r"(?i)file_type:?\s*analog", row.text) for row in source.head[:4]):
        return None
    names_at = source.row_with_first_cell("name", within=_HEADER_ROWS)
    ranges_at = source.row_with_first_cell("range", within=_HEADER_ROWS)
    if names_at is None or ranges_at is None or not source.head[ranges_at + 1 :]:
        raise ReadError(source.path, "this analog file is cut off, or its headings are damaged", _AGAIN)
    table = make_table(source, (), source.head[names_at].cells, (), source.head[ranges_at + 1 :])
    numbers = read_numbers(table)
    clock = clock_from_times(source.path, numbers.columns[0], table.width)

    assembly = Assembly(source, _NAME, [*numbers.notes])
    for index, name in enumerate(table.names[1:], 1):
        mv_per_count = _millivolts_per_count(source, source.head[ranges_at], index)
        column = guess_column(name or f"Column {index + 1}", "mV" if mv_per_count else "")
        if column.role not in (Role.EMG, Role.FOOT_SWITCH, Role.TRIGGER):
            column = for_viewing(column)
        assembly.add(column, numbers.columns[index] * (mv_per_count or 1.0), clock)
    assembly.notes.append(Message("text_files.cortex_analogs"))
    return assembly.trial()


def _vertical_axis(table: Table, values: Array) -> int:
    """The axis of the force that carries most."""
    loads = []
    for key, column in zip(table.keys, values, strict=True):
        output = _PLATE_OUTPUT.fullmatch(key)
        if output and output["kind"] == "f":
            loads.append((abs(signed_load(column)), output["axis"]))
    _, axis = max(loads, key=lambda load: load[0], default=(0.0, "z"))
    return "xyz".index(axis)


def _plate_column(name: str, vertical: int) -> ColumnMapping:
    output = _PLATE_OUTPUT.fullmatch(name.casefold())
    if output is None:
        return ColumnMapping(name, None)
    axis = "xyz".index(output["axis"])
    plate = int(output["plate"])
    if output["kind"] == "f":
        return ColumnMapping(name, FORCES[axis], "N", plate=plate)
    if output["kind"] == "m":  # called MZ whichever axis is the vertical
        return ColumnMapping(name, MOMENTS[vertical], "N.mm", plate=plate)
    return cop_column(name, axis, "mm", plate=plate)


def _millivolts_per_count(source: Source, ranges: Row, index: int) -> float | None:
    header = " ".join(row.text for row in source.head[:8])
    bits = re.search(r"(?i)bitdepth:?\s*(\d\d)\b", header)
    range_mv = source.dialect.number(ranges.cell(index)) or 0.0
    if bits is None or not range_mv > 0:
        return None
    return float(range_mv / 2 ** (int(bits[1]) - 1))

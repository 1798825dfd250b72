"""Vicon Nexus's ASCII export: sections of devices, trajectories, model outputs and events, each at its own rate."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import groupby, takewhile

import numpy as np

from gaitlab.messages import Message
from gaitlab.model import Array, ColumnMapping, Device, Event, EventKind, ForcePlate, Origin, ReadError, Role, Trial
from gaitlab.model._body_facts import MIN_LOAD_FOR_COP_N
from gaitlab.model.units import parse_unit
from gaitlab.readers import limits
from gaitlab.readers.c3d._body_model import body_model
from gaitlab.readers.c3d.event_sides import with_sides
from gaitlab.readers.c3d.events import meaning
from gaitlab.readers.channels import of_plate, unit_fits
from gaitlab.readers.labels import guess_column
from gaitlab.readers.naming import muscle_of, side_of, words_of
from gaitlab.readers.text.assemble import Assembly
from gaitlab.readers.text.clock import Clock, clock_from_times
from gaitlab.readers.text.markers import marker_columns
from gaitlab.readers.text.numbers import read_numbers
from gaitlab.readers.text.plates import Z_UP
from gaitlab.readers.text.sizes import peak
from gaitlab.readers.text.source import Row, Source
from gaitlab.readers.text.table import Table, make_table, spread

_SIGNALS = ("devices", "trajectories", "model outputs")
_SECTIONS = (*_SIGNALS, "events", "segments", "joints", "gait cycle parameters", "analysis")
_AGAIN = "Export it from Nexus again, or export it as C3D."
_HEADING_ROWS = 4  # under a section's title: the rate, the groups, the names and the units
_CLOCK_COLUMNS = 2  # frame and sub-frame
_PLATE_GROUP = re.compile(r"(?i)(?P<device>.*?)[\s-]*\b(force|moment|cop)")  # "Plate #1 - Force", "Combined CoP"
_MODEL_OUTPUT = re.compile("(?P<side>[LR])(?!(?i:ground))(?P<joint>[A-Z].*)(?P<kind>(?i:angles|moment|power))(_.*)?")
_ROLES = {"angles": Role.JOINT_ANGLE, "moment": Role.JOINT_MOMENT, "power": Role.JOINT_POWER}
_LARGEST_PER_KG = {"N.m": 5.0, "W": 20.0}  # our choice: a larger peak is not per kilogram


def read(source: Source) -> Trial | None:
    title = next(filter(_is_title, source.head[:6]), None)
    if title is None or not any(row.cells[0].casefold() in ("frame", "subject") for row in source.head[:12]):
        return None
    assembly = Assembly(source, "Vicon Nexus", [*source.notes])
    plates: dict[str, int] = {}
    while title is not None:
        if title.cells[0].casefold() in _SIGNALS:
            title = _read_signals(assembly, title, plates)
        else:
            title = _pass_over(assembly, title)
    trial = assembly.trial(Z_UP)
    events = with_sides(trial.events, trial.channels)
    plates_in_lab = tuple(map(_placed, trial.plates))
    model = body_model(trial.channels)
    # A model's outputs come from markers, also where these were not exported.
    device = Device.MARKERS if trial.device is Device.UNKNOWN and trial.find(Role.JOINT_ANGLE) else trial.device
    return replace(trial, events=events, plates=plates_in_lab, body_model=model, device=device)


def _is_title(row: Row) -> bool:
    return row.cells[0].casefold() in _SECTIONS and not any(row.cells[1:3])


def _pass_over(assembly: Assembly, title: Row) -> Row | None:
    """Take the events of a section that has no signals, and give the next section's title."""
    source = assembly.source
    is_events = title.cells[0].casefold() == "events"
    if not is_events:
        assembly.notes.append(Message("text_files.nexus_section", section=title.cells[0]))
    for row in source.rows(title):
        if row.number > title.number and _is_title(row):
            return row
        if is_events and source.dialect.is_number(row.cell(3)):
            _, context, name, time = row.cells[:4]
            kind, side = meaning(name, context)
            label = name if kind is EventKind.OTHER else ""
            assembly.events.append(Event(kind, side, source.dialect.number(time) or 0.0, Origin.FILE, label))
    return None


def _read_signals(assembly: Assembly, title: Row, plates: dict[str, int]) -> Row | None:
    """Add a section's signals, and give the next section's title."""
    source = assembly.source
    section = title.cells[0].casefold()
    rows = _unwrapped(source, takewhile(lambda row: not _is_title(row), source.first_rows(title)[1:]))
    first_cells = [row.cells[0].casefold() for row in rows[:6]]
    names_at = first_cells.index("frame") if "frame" in first_cells else 0
    data = [row for row in rows[names_at + 1 :] if source.dialect.is_number(row.cells[0])]
    is_empty = not data and len(rows) <= _HEADING_ROWS
    if is_empty and (assembly.channels or _pass_over(Assembly(source, ""), title)):
        return _pass_over(assembly, title)  # a section that was chosen for export but has nothing in it
    if names_at < 2 or not data or not source.dialect.is_number(rows[0].cells[0]):
        raise ReadError(source.path, f"its section '{title.cells[0]}' is cut off or has lost its headings", _AGAIN)
    if names_at > 2 or rows.index(data[0]) > _HEADING_ROWS:
        cause = f"its section '{title.cells[0]}' has an extra line among its headings, or one is broken over two lines"
        raise ReadError(source.path, cause, _AGAIN)

    rate_row, group_row = rows[:2]
    units = () if rows[names_at + 1] is data[0] else rows[names_at + 1].cells
    table = make_table(source, (), rows[names_at].cells, units, data)
    numbers = read_numbers(table, _is_title, ragged=section != "devices")
    clock = _clock(table, numbers.columns, source.dialect.number(rate_row.cells[0]) or 0.0)
    groups = spread(group_row.cells, table.width)
    if section == "devices":
        columns = _device_columns(table, groups, plates)
        assembly.add_columns(columns[_CLOCK_COLUMNS:], numbers.columns[_CLOCK_COLUMNS:], clock)
        return numbers.next_section
    for group, members in groupby(range(_CLOCK_COLUMNS, table.width), key=lambda index: groups[index]):
        first = next(members)
        if group and table.keys[first : first + 3] == ("x", "y", "z"):
            _add_point(assembly, group, table.units[first], numbers.columns[first : first + 3], clock, section)
    return numbers.next_section


def _unwrapped(source: Source, rows: Iterable[Row]) -> list[Row]:
    """A spreadsheet writes a heading with a line break in quotes, over two lines. Those become one row again."""
    whole: list[Row] = []
    for row in rows:
        if whole and whole[-1].line.count('"') % 2 and '"' in row.line:
            line = f"{whole[-1].line} {row.line}"
            whole[-1] = replace(whole[-1], line=line, cells=source.dialect.split(line))
        else:
            whole.append(row)
    return whole


def _clock(table: Table, columns: Array, rate_hz: float) -> Clock:
    """Frame 1 is at time 0, as in the events. A device has several samples to a frame, counted from 0."""
    path = table.source.path
    has_frames = table.width > _CLOCK_COLUMNS and np.isfinite(columns[:_CLOCK_COLUMNS]).any(axis=1).all()
    if not has_frames or not rate_hz > 0:
        raise ReadError(path, "its rate or its frame numbers are missing", _AGAIN)
    limits.check_rate(path, rate_hz)
    frames, sub_frames = columns[:_CLOCK_COLUMNS]
    samples_per_frame = np.nanmax(sub_frames) + 1
    samples = (frames - 1) * samples_per_frame + sub_frames
    return clock_from_times(path, samples / rate_hz, table.width, rate_hz)


def _device_columns(table: Table, groups: Sequence[str], plates: dict[str, int]) -> list[ColumnMapping]:
    """The sum of the plates, which Nexus calls "Combined", is a plate only where the file has no other."""
    guessed = [guess_column(name, unit) for name, unit in zip(table.names, table.units, strict=True)]
    outputs = [at for at, column in enumerate(guessed) if _is_plate_output(column)]
    outputs = [at for at in outputs if "combined" not in groups[at].casefold()] or outputs
    columns = []
    for at, (group, column) in enumerate(zip(groups, guessed, strict=True)):
        if at in outputs:
            device = _device_name(group)
            number = plates.setdefault(device, len(plates) + 1)
            columns.append(replace(column, name=f"{column.name}{number}", plate=number, side=side_of(device)))
        else:
            columns.append(_other_device(group, column))
    return columns


def _is_plate_output(column: ColumnMapping) -> bool:
    return of_plate(column) and unit_fits(column.role or Role.OTHER, column.unit)


def _device_name(group: str) -> str:
    if match := _PLATE_GROUP.fullmatch(group):
        return match["device"]
    return group.rpartition(" - ")[0] or group


def _other_device(group: str, column: ColumnMapping) -> ColumnMapping:
    """``group`` is such as "Delsys - Voltage", and tells what a column is where its own name does not."""
    name, unit = column.name, column.unit
    if not of_plate(column) and column.role is not Role.OTHER and len(name) > 1:
        return column
    whole = guess_column(f"{group} {name}".strip(), unit)
    if whole.role is Role.EMG:  # the device's own name says nothing of a channel's muscle or side
        return ColumnMapping(name, Role.EMG, unit, side_of(name), muscle_of(name) or whole.site)
    if whole.role in (Role.ACCELERATION, Role.TRIGGER):
        return whole
    return ColumnMapping(whole.name, Role.OTHER, unit)


def _add_point(assembly: Assembly, label: str, unit: str, values: Array, clock: Clock, section: str) -> None:
    name = label.rpartition(":")[2]
    if section == "trajectories":
        assembly.add_columns(marker_columns(label, unit or "mm"), values, clock)
    elif re.fullmatch("(?i)cent(re|er)ofmass", name):
        assembly.add(ColumnMapping(name, Role.CENTRE_OF_MASS, unit), values, clock)
    elif output := _MODEL_OUTPUT.fullmatch(name):
        # Plug-in Gait writes "N.mm" and "W" but means per kilogram, and other models do not: the size shows which.
        stated = parse_unit(unit)
        if stated and peak(values) * stated.factor < _LARGEST_PER_KG.get(stated.base, 0):
            unit += "/kg"
        role = _ROLES[output["kind"].lower()]
        if role is Role.JOINT_ANGLE:
            values[:, (values == 0).all(axis=0)] = np.nan  # not computed, as in a C3D file
        joint = " ".join(words_of(output["joint"]))
        assembly.add(ColumnMapping(name, role, unit, side_of(output["side"]), joint), values, clock)
    else:
        assembly.add(ColumnMapping(name, Role.OTHER, unit), values, clock)


def _placed(plate: ForcePlate) -> ForcePlate:
    """Nexus gives the centre of pressure in the lab and the moments about the plate's middle, which shows that."""
    if plate.cop is None or plate.moment is None:
        return plate
    middles = plate.cop - plate.cop_from_moments()
    firm = (plate.force[:, 2] > MIN_LOAD_FOR_COP_N) & np.isfinite(middles).all(axis=1)
    if not firm.any():
        return plate
    return replace(plate, centre=np.append(np.median(middles[firm], axis=0), 0.0))

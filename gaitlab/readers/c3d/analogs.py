"""Every analog channel of a C3D file, with its role, side and unit."""

from dataclasses import replace

from gaitlab.model import Array, Channel, ColumnMapping, Role
from gaitlab.model.units import si_factor
from gaitlab.readers.c3d.layout import Layout
from gaitlab.readers.c3d.plates import Output
from gaitlab.readers.c3d.points import distinct
from gaitlab.readers.channels import PLATE_ROLES, make_channel, unit_fits
from gaitlab.readers.labels import guess_column
from gaitlab.readers.naming import muscle_of, side_of, words_of

# These limits are our choice.
LOWEST_EMG_RATE_HZ = 200.0  # a slower channel is not taken for EMG without a name
FEWEST_NAMED_MUSCLES = 2  # one may be chance; two show that the lab records EMG on these inputs
_SWITCH = {"switch", "footswitch", "fsr", "fsw", "contact"}
_IDLE = {"spare", "unused", "nothing", "not", "empty"}


def read_analogs(layout: Layout, analogs: Array, outputs: dict[int, Output]) -> list[Channel]:
    """The channels, in the file's order. ``analogs`` is scaled in place."""
    labels = layout.parameters.texts("ANALOG:LABELS", layout.analogs)
    descriptions = layout.parameters.texts("ANALOG:DESCRIPTIONS", layout.analogs)
    units = layout.parameters.texts("ANALOG:UNITS", layout.analogs)
    names = distinct([label or f"Analog {index}" for index, label in enumerate(labels, start=1)])
    columns = {}
    for index, name in enumerate(names):
        if index not in outputs:
            columns[index] = replace(_column(labels[index], descriptions[index], units[index]), name=name)
    if layout.analog_rate_hz >= LOWEST_EMG_RATE_HZ:
        columns = _with_unnamed_muscles(columns, descriptions)
    channels = []
    for index, values in enumerate(analogs):
        if index in columns:
            channels.append(make_channel(columns[index], values, layout.analog_rate_hz))
        else:
            channels.append(_plate_channel(names[index], units[index], outputs[index], values, layout.analog_rate_hz))
    return channels


def _plate_channel(name: str, stated_unit: str, output: Output, values: Array, rate_hz: float) -> Channel:
    if output.factor is None:
        # What goes into a calibration matrix is volts, whatever unit the file writes beside it.
        unit = "V" if stated_unit else ""
        return Channel(name, output.role, unit, rate_hz, values, calibrated=False, plate=output.plate)
    values *= output.factor
    return Channel(name, output.role, output.unit, rate_hz, values, plate=output.plate)


def _column(label: str, description: str, unit: str) -> ColumnMapping:
    """What the label says; the description fills in what it leaves open."""
    if _IDLE.intersection(words_of(f"{label} {description}")):
        return ColumnMapping(label, Role.OTHER, unit)
    column = guess_column(label, unit)
    described = guess_column(description, unit) if description not in ("", label) else column
    if column.role is Role.OTHER and described.role in (Role.EMG, Role.ACCELERATION, Role.TRIGGER, Role.FOOT_SWITCH):
        column = replace(described, side=column.side or described.side)
    if column.role is Role.EMG:
        return replace(column, side=column.side or described.side, site=muscle_of(label) or muscle_of(description))
    words = set(words_of(f"{label} {description}"))
    if words & {"heel", "toe"} and column.side and si_factor(unit, "V") and not column.site:
        return replace(column, role=Role.FOOT_SWITCH, site="heel" if "heel" in words else "toe")
    # Beside EMG in volts, "LGRF" or "R Foot" is as likely a muscle as a switch.
    if column.role is Role.FOOT_SWITCH and not words & _SWITCH:
        return ColumnMapping(label, Role.OTHER, unit)
    # A name alone does not make a force: an inertial sensor on "RightHeel" has channels called "Mx" too.
    doubtful = column.role in (Role.PRESSURE_SENSOR, *PLATE_ROLES) and not unit_fits(column.role, unit)
    return ColumnMapping(label, Role.OTHER, unit) if doubtful else replace(column, plate=None)


def _with_unnamed_muscles(columns: dict[int, ColumnMapping], descriptions: list[str]) -> dict[int, ColumnMapping]:
    """A voltage with a side, among channels that name muscles, is EMG too: its muscle is left for the user to name."""
    named = [index for index, column in columns.items() if column.role is Role.EMG and column.site]
    if len(named) < FEWEST_NAMED_MUSCLES:
        return columns
    columns = dict(columns)
    for index, column in columns.items():
        if column.role is not Role.OTHER or not si_factor(column.unit, "V"):
            continue
        side = side_of(column.name) or side_of(descriptions[index])
        if side and not _IDLE.intersection(words_of(f"{column.name} {descriptions[index]}")):
            columns[index] = replace(column, role=Role.EMG, side=side)
    return columns

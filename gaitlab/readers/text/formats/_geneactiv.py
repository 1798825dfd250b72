"""A GENEActiv worn accelerometer's CSV export: a long preamble, then time and x, y and z in g, with no headings."""

from gaitlab.model import ColumnMapping, Profile, Role, Trial
from gaitlab.readers.text.mapped import assemble
from gaitlab.readers.text.numbers import read_numbers
from gaitlab.readers.text.table import Table

_COLUMNS = (
    ColumnMapping("Time", None),
    ColumnMapping("Acceleration x", Role.ACCELERATION, "g"),
    ColumnMapping("Acceleration y", Role.ACCELERATION, "g"),
    ColumnMapping("Acceleration z", Role.ACCELERATION, "g"),
    ColumnMapping("Light", Role.OTHER, "lux"),
    ColumnMapping("Button", Role.OTHER),
    ColumnMapping("Temperature", Role.OTHER, "°C"),
)


def read(table: Table) -> Trial | None:
    if table.field(r"device type\W*geneactiv") is None or table.width != len(_COLUMNS):
        return None
    return assemble(table, Profile("", _COLUMNS, time_column=0), read_numbers(table), "GENEActiv").trial()

"""The trials of Santos and Duarte's Balance Data Set: a plain table, but one whose forward direction is known."""

from gaitlab.messages import Message
from gaitlab.model import Trial
from gaitlab.readers.text.guessing import guess_profile
from gaitlab.readers.text.mapped import assemble
from gaitlab.readers.text.numbers import read_numbers
from gaitlab.readers.text.table import Table

_NAMES = ("time", "fx", "fy", "fz", "mx", "my", "mz", "copx", "copy")
_UNITS = ("s", "n", "n", "n", "nm", "nm", "nm", "cm", "cm")


def read(table: Table) -> Trial | None:
    """Another lab may use these headings, so the trial must also run from 0.01 to 60 s in 6,000 rows."""
    if table.keys != _NAMES or tuple(map(str.casefold, table.units)) != _UNITS:
        return None
    numbers = read_numbers(table)
    times_s = numbers.columns[0].round(4)
    if (len(times_s), times_s[0], times_s[-1]) != (6000, 0.01, 60):
        return None
    assembly = assemble(table, guess_profile(table), numbers, "Balance Data Set")
    assembly.notes.append(Message("text_files.bds_forward"))
    return assembly.trial(forward="+x")

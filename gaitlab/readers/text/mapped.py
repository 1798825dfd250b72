"""A table read by a profile, whether the user made that or the headings gave it."""

import re
from collections.abc import Iterable

from gaitlab.messages import Message
from gaitlab.model import MappingNeeded, Profile, ReadError, Role, Trial
from gaitlab.model.units import si_factor
from gaitlab.readers.channels import PLATE_ROLES
from gaitlab.readers.inertial import NOT_ANALYSED, only_inertial, sensors_among
from gaitlab.readers.labels import names_direction
from gaitlab.readers.profiles import profile_problem
from gaitlab.readers.text._blank_swings import fill_blank_swings
from gaitlab.readers.text.assemble import Assembly, listed
from gaitlab.readers.text.documents import refuse_lists
from gaitlab.readers.text.guessing import guess_profile
from gaitlab.readers.text.numbers import Numbers, read_numbers
from gaitlab.readers.text.sizes import with_units
from gaitlab.readers.text.table import Table
from gaitlab.readers.text.timebase import column_clocks, usual_step

MAP_COLUMNS = "Say what its columns are, or choose a saved profile."
_LONGEST_STEP_S = 0.21  # our choice: rows further apart are steps or strides, not samples
_INERTIAL_TITLE = re.compile(r"(?i)acceleromet|gyroscop|inertial|\bimu\b")


def read_plain(table: Table, rate_hz: float | None) -> Trial:
    """A table by its headings alone."""
    profile = guess_profile(table)
    refuse_lists(table, profile)
    try:
        return _by_headings(table, profile, rate_hz)
    except MappingNeeded as error:
        if not only_inertial(profile.columns):
            raise
        # Whatever the user answered, no analysis would follow.
        cause = f"it holds only inertial sensors ({sensors_among(profile.columns)}), {NOT_ANALYSED}"
        advice = "It needs a recording from insoles, foot switches, force plates or markers."
        raise ReadError(table.source.path, cause, advice) from error


def read_mapped(
    table: Table, profile: Profile, rate_hz: float | None, numbers: Numbers, warnings: Iterable[str] = ()
) -> Trial:
    assembly = assemble(table, profile, numbers, "table", rate_hz)
    assembly.warnings += warnings
    faces_x = any(names_direction(column.name) for column in profile.columns if column.role in PLATE_ROLES)
    return assembly.trial(forward="+x" if faces_x else None)


def assemble(table: Table, profile: Profile, numbers: Numbers, name: str, rate_hz: float | None = None) -> Assembly:
    """The table's channels, for a format of this name."""
    if problem := profile_problem(profile):
        raise MappingNeeded(table.source.path, problem, MAP_COLUMNS)
    assembly = Assembly(table.source, name, [*numbers.notes])
    clocks = column_clocks(table, profile, numbers.columns, rate_hz, assembly)
    if filled := fill_blank_swings(profile.signals, numbers.columns):
        assembly.notes.append(Message("text_files.blank_swings", columns=listed(filled)))
    assembly.add_columns(profile.signals, numbers.columns, clocks)
    return assembly


def _by_headings(table: Table, profile: Profile, rate_hz: float | None) -> Trial:
    path = table.source.path
    if not table.has_header:
        cause = "its columns have no headings"
        if any(_INERTIAL_TITLE.search(row.text) for row in table.preamble):
            cause += f", and the lines above them speak of inertial sensors, {NOT_ANALYSED}"
        raise MappingNeeded(path, cause, MAP_COLUMNS)
    numbers = read_numbers(table)
    seconds_per_unit = si_factor(profile.time_unit, "s")
    if profile.time_column is not None and seconds_per_unit:
        step_s = usual_step(numbers.columns[profile.time_column]) * seconds_per_unit
        if step_s > _LONGEST_STEP_S:
            cause = f"its rows are {step_s:.3g} s apart, so it is a list of steps or results and not a recording"
            raise MappingNeeded(path, cause, "If the unit of its time column is wrong, correct that.")
    if all(column.role in (None, Role.OTHER, Role.PLATE_OUTPUT) for column in profile.columns):
        cause = f"its headings ({listed(filter(None, table.names))}) do not say what was measured, or on which side"
        raise MappingNeeded(path, cause, MAP_COLUMNS)
    profile, warnings = with_units(profile, numbers.columns)
    return read_mapped(table, profile, rate_hz, numbers, warnings)

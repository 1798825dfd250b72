"""Which reader a text file or workbook goes to."""

from dataclasses import replace
from pathlib import Path

from gaitlab.messages import Message
from gaitlab.model import Profile, ReadError, Setup, Trial
from gaitlab.readers._worn.answers import is_answer
from gaitlab.readers._worn.layouts import sensor_table
from gaitlab.readers._worn.recording import read_sensors
from gaitlab.readers.text import formats
from gaitlab.readers.text._mats import unusable_mat_export
from gaitlab.readers.text.assemble import listed
from gaitlab.readers.text.formats import amti
from gaitlab.readers.text.mapped import read_mapped, read_plain
from gaitlab.readers.text.numbers import read_numbers
from gaitlab.readers.text.recognition import fitted, recognised
from gaitlab.readers.text.source import Source, open_source
from gaitlab.readers.text.table import Table, find_table


def read_text(path: Path, profile: Profile | None, rate_hz: float | None, saved_profiles: bool) -> Trial:
    """A trial that was read by a profile or a given rate has them in its setup, so that it can be read so again."""
    source = open_source(path)
    for read_source in formats.BY_FIRST_LINES:
        if trial := read_source(source):
            return trial
    if profile is not None and not is_answer(profile):
        return _by_profile(find_table(source), profile, rate_hz)
    try:
        return _by_layout(source, profile, rate_hz, saved_profiles)
    except ReadError as error:
        # The usual advice, to map the columns or to mend a line, is not true of a mat's or a walkway's export.
        truer = unusable_mat_export(source)
        if truer is None:
            raise
        raise truer from error


def _by_layout(source: Source, sensor_places: Profile | None, rate_hz: float | None, saved_profiles: bool) -> Trial:
    """A profile that was saved for these headings comes before a known format; one for bare columns comes after."""
    table = find_table(source)
    if saved_profiles and table.has_header and (saved := recognised(table)):
        return _by_profile(table, saved, rate_hz)
    for read_table in formats.BY_TABLE:
        if trial := read_table(table):
            return trial
    if sensors := sensor_table(table):
        return read_sensors([sensors], sensor_places, rate_hz, saved_profiles)
    if saved_profiles and not table.has_header and (saved := recognised(table)):
        trial = _by_profile(table, saved, rate_hz)
        doubt = Message("text_files.by_alike_profile", profile=saved.name)
        return replace(trial, warnings=(doubt, *trial.warnings))
    if source.among_tables and not table.has_header:
        raise ReadError(source.path, "this workbook is a report, not a recording", "Import the recording itself.")
    trial = amti.read(table, rate_hz) or read_plain(table, rate_hz)
    return replace(trial, setup=Setup(rate_hz=rate_hz))


def _by_profile(table: Table, profile: Profile, rate_hz: float | None) -> Trial:
    profile = fitted(profile, table)
    trial = read_mapped(table, profile, rate_hz, read_numbers(table))
    notes = list(trial.notes)
    if profile.name:
        notes.append(Message("text_files.by_profile", profile=profile.name))
    unused = []
    for index, column in enumerate(profile.columns):
        if column.role is None and index != profile.time_column:
            unused.append(column.name)
    if unused:
        notes.append(Message("text_files.left_out_as_chosen", columns=listed(unused)))
    return replace(trial, setup=Setup(profile=profile, rate_hz=rate_hz), notes=tuple(notes))

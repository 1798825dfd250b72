"""The recordings in a folder that is named on the command line."""

import os
import zipfile
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from gaitlab.cli.output import complain
from gaitlab.engine import prepare_visit
from gaitlab.filenames import counting_order, real_path
from gaitlab.messages import Message
from gaitlab.model import EventSource, ReadError, Setup, Trial
from gaitlab.readers import collect, read_trial, recording_files

# Notes and earlier reports have these endings too. A file of any other kind that cannot be read is an error.
_MAY_BE_NOTES = (".txt", ".csv", ".xlsx")


def named_files(names: Sequence[str]) -> list[str]:
    """The names, with each folder replaced by the recordings in it. Raises ReadError for a folder that has none."""
    files = []
    for name in names:
        files += recordings_in(name) if os.path.isdir(name) else [name]  # noqa: PTH112 (Path.is_dir may raise)
    return files


def recordings_in(folder: str | Path) -> list[str]:
    """In the order of their names, to any depth. Videos, subject files and the like are passed over in silence."""
    recordings = []
    for path in sorted(collect([folder]), key=lambda path: counting_order(str(path.with_suffix("")))):
        if _is_notes(path):
            complain(Message("commands.passed_over", file=path.name))
        else:
            recordings.append(str(path))
    if not recordings:
        raise ReadError(folder, "this folder holds no recordings", "Choose the folder that has the visit's files.")
    return recordings


def load_in_visit(file: str | Path, setup: Setup, joined: Sequence[str], folder: str | Path) -> Trial:
    """One file, prepared with the other recordings of a folder. Raises ReadError for the file or the folder.

    The setup holds for all of them, but for its task and its source of events. Another recording that cannot be
    read is named and left out.
    """
    if not os.path.isdir(folder):  # noqa: PTH112 (Path.is_dir may raise)
        raise ReadError(folder, "it is not a folder", "Give --visit the folder that has the visit's files.")
    own = read_trial(file, profile=setup.profile, rate_hz=setup.rate_hz, joined=joined)
    own_files = {real_path(path) for path in recording_files(file, joined)}
    raws = []
    for other in recordings_in(folder):
        try:
            is_own = real_path(Path(other)) in own_files
            raws.append(own if is_own else read_trial(other, profile=setup.profile, rate_hz=setup.rate_hz))
        except ReadError as error:
            complain(error)
    raws = list(dict.fromkeys([*raws, own]))
    of_others = replace(setup, task=None, event_source=EventSource.AUTO)
    trials = prepare_visit(raws, [setup if raw is own else of_others for raw in raws])
    return trials[raws.index(own)]


def _is_notes(path: Path) -> bool:
    """Whether the file has words, and no table of numbers that could be a recording."""
    if path.suffix.lower() not in _MAY_BE_NOTES:
        return False
    from gaitlab.readers.text.formats import BY_FIRST_LINES
    from gaitlab.readers.text.source import open_source
    from gaitlab.readers.text.table import find_table

    try:
        source = open_source(path)
    except OSError:
        return False
    except ReadError:  # an empty or damaged export is a loss, but a workbook of many tables is a report
        return zipfile.is_zipfile(path)
    try:
        table = find_table(source)
    except ReadError:
        with suppress(ReadError):
            return not any(read(source) for read in BY_FIRST_LINES)
        return False
    return source.among_tables and not table.has_header

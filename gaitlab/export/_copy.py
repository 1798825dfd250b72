"""Saving the copy: whole and checked, or not at all."""

import logging
import tempfile
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

import numpy as np

from gaitlab.atomic import write_whole
from gaitlab.export._checking import losses
from gaitlab.export._contents import Contents, read_contents
from gaitlab.export._events import events_as_in_file, with_events
from gaitlab.export._names import without_name
from gaitlab.export._writing import write_in
from gaitlab.model import Trial, WriteError
from gaitlab.readers.c3d.layout import read_layout
from gaitlab.readers.c3d.trial import read_c3d
from gaitlab.readers.files import reading

_log = logging.getLogger(__name__)
_MOST_LOSSES_LISTED = 3
_NOTHING_SAVED = "Nothing was saved, and the recording is as it was."


def save_c3d_copy(
    source: Path, trial: Trial, target: Path, *, anonymous: bool = False, names: Iterable[str] = ()
) -> None:
    """Copy the C3D file ``source`` to ``target``, with the events of ``trial``, which was read from it.

    An ``anonymous`` copy is without the names that the file gives, and without those in ``names``. A script that
    calls this needs a ``__main__`` guard, as for any use of multiprocessing. Raises ReadError and WriteError.
    """
    if trial.format != "C3D":
        raise WriteError(trial.name, f"only a C3D recording can be copied as C3D, and this is {trial.format}")
    if target.exists() and target.samefile(source):
        raise WriteError(target, "this is the recording itself, which GaitLab never changes", "Choose another name.")
    original = read_c3d(source)
    with reading(source), np.errstate(all="ignore"):
        layout = read_layout(source)
        contents = read_contents(layout)
    parameters = with_events(contents.parameters, layout, trial)
    if anonymous:
        parameters = without_name(parameters, names)
    write_whole(target, _checked_copy(replace(contents, parameters=parameters), original, trial))


def _checked_copy(contents: Contents, original: Trial, trial: Trial) -> bytes:
    try:
        with tempfile.TemporaryDirectory(prefix="gaitlab-") as folder, np.errstate(all="ignore"):
            copy = write_in(Path(folder), contents)
            lost = losses(copy, contents, original, events_as_in_file(trial))
            written = copy.read_bytes()
    except Exception as error:  # ezc3d raises many kinds, or crashes, or writes a file that cannot be read
        _log.exception("A C3D copy could not be written")
        raise WriteError(trial.name, "no sound C3D copy of it could be written", _NOTHING_SAVED) from error
    if lost:
        listed = ", ".join(lost[:_MOST_LOSSES_LISTED])
        raise WriteError(trial.name, f"its copy was read back, and differs in {listed}", _NOTHING_SAVED)
    return written

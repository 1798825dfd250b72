"""Saving the copy: whole and checked, or not at all."""

import logging
import struct
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

import numpy as np

from gaitlab.atomic import replacing
from gaitlab.export._angles import own_angles, with_angles
from gaitlab.export._checking import losses
from gaitlab.export._contents import Contents, read_contents
from gaitlab.export._events import events_as_in_file, with_events
from gaitlab.export._names import without_name
from gaitlab.export._writing import c3d_bytes
from gaitlab.model import ReadError, Trial, WriteError
from gaitlab.readers.c3d.layout import read_layout
from gaitlab.readers.c3d.trial import read_c3d
from gaitlab.readers.files import reading

_log = logging.getLogger(__name__)
_MOST_LOSSES_LISTED = 3
_NOTHING_SAVED = "Nothing was saved, and the recording is as it was."


def save_c3d_copy(
    source: Path,
    trial: Trial,
    target: Path,
    *,
    anonymous: bool = False,
    names: Iterable[str] = (),
    angles: bool = False,
) -> None:
    """Copy the C3D file ``source`` to ``target``, with the events of ``trial``, which was read from it.

    An ``anonymous`` copy keeps only the parameters that are known to be safe. It is without the names that the file
    gives, and without those in ``names``. With ``angles`` it also has the joint angles that GaitLab's body model gave
    for the trial, if any. Raises ReadError and WriteError.
    """
    if trial.format != "C3D":
        raise WriteError(trial.name, f"only a C3D recording can be copied as C3D, and this is {trial.format}")
    if target.exists() and target.samefile(source):
        raise WriteError(target, "this is the recording itself, which GaitLab never changes", "Choose another name.")
    original = read_c3d(source)
    with reading(source), np.errstate(all="ignore"):
        layout = read_layout(source)
        contents = read_contents(layout)
    if angles and own_angles(trial):
        contents = with_angles(contents, trial)
    parameters = with_events(contents.parameters, layout, trial)
    if anonymous:
        parameters = without_name(parameters, names)
    # The draft lies beside the target, so no copy is ever in a folder that the user did not choose.
    with replacing(target) as draft, np.errstate(all="ignore"):
        _write_checked(draft, replace(contents, parameters=parameters), original, trial)


def _write_checked(draft: Path, contents: Contents, original: Trial, trial: Trial) -> None:
    try:
        draft.write_bytes(c3d_bytes(contents))
        lost = losses(draft, contents, original, events_as_in_file(trial))
    except (ValueError, struct.error, ReadError) as error:
        _log.exception("A C3D copy could not be written")
        raise WriteError(trial.name, "no sound C3D copy of it could be written", _NOTHING_SAVED) from error
    if lost:
        listed = ", ".join(lost[:_MOST_LOSSES_LISTED])
        raise WriteError(trial.name, f"its copy was read back, and differs in {listed}", _NOTHING_SAVED)

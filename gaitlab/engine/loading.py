"""A single recording, prepared as a visit of one."""

from collections.abc import Sequence
from pathlib import Path

from gaitlab.engine._visit import prepare_visit
from gaitlab.model import Setup, Trial
from gaitlab.readers import read_trial


def load_trial(path: str | Path, setup: Setup | None = None, joined: Sequence[str | Path] = ()) -> Trial:
    """Read one recording and prepare it for ``run_analysis``. For a visit's several files, use ``prepare_visit``.

    Args:
        path: A C3D, text or WFDB file.
        setup: What the user says of it, such as its task, the person's mass in kg, or edits with times in seconds.
        joined: The trial's other files, such as its forces, if their names do not show that they belong to it.

    Returns:
        The trial with its task. A walk also has its events and strides, in seconds from the file's first sample.

    Raises:
        ReadError: The file cannot be read. The message says why, and what to do.
    """
    setup = setup or Setup()
    raw = read_trial(path, profile=setup.profile, rate_hz=setup.rate_hz, joined=joined)
    return prepare_trial(raw, setup)


def prepare_trial(raw: Trial, setup: Setup | None = None) -> Trial:
    """As ``load_trial``, for a trial that ``readers.read_trial`` has read, or that a program has made."""
    (trial,) = prepare_visit([raw], [setup])
    return trial

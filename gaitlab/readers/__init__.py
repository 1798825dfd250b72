"""Path in, Trial out. A format is known by a file's content, never by its name."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from gaitlab.messages import Audience, Gravity, Message
from gaitlab.model import Profile, ReadError, Role, Trial
from gaitlab.readers._lab_body import lab_body
from gaitlab.readers._measurements import subject_file_mm
from gaitlab.readers._partners import part_of
from gaitlab.readers._worn.partners import head_of
from gaitlab.readers.decoding import is_text, other_kind_of_file
from gaitlab.readers.files import (
    SUFFIXES,
    checksum,
    checksum_of,
    collect,
    copy_names,
    first_bytes,
    reading,
    recording_files,
    wfdb_header_of,
)
from gaitlab.readers.profiles import load_profile, save_profile, saved_profiles

if TYPE_CHECKING:
    from gaitlab.readers.text.preview import TablePreview

__all__ = [
    "SUFFIXES", "checksum", "collect", "copy_names", "load_profile", "preview_table", "read_trial", "recording_files",
    "save_profile", "saved_profiles",
]  # fmt: skip


def read_trial(
    path: str | Path,
    *,
    profile: Profile | None = None,
    rate_hz: float | None = None,
    saved_profiles: bool = True,
    joined: Sequence[str | Path] = (),
) -> Trial:
    """Read a recording as its file gives it, in SI units and with z up. No events are detected yet.

    Args:
        path: A C3D file, a text table, a workbook or any file of a WFDB record. The content tells the format.
        profile: What a table's columns are. None leaves that to a saved profile, the format or the headings.
        rate_hz: The sampling rate in Hz, for a file that gives neither times nor a rate.
        saved_profiles: Whether a profile that the user saved for this layout, or the lab's marker set, may be used.
        joined: The trial's other files, such as a marker file's forces. Those that are named like ``path``
            (walk1.trc and walk1_grf.mot) are found without it.

    Returns:
        The trial, named after its main file. Its ``warnings`` and ``notes`` are messages.

    Raises:
        MappingNeeded: The table can be read once a profile or a rate is given.
        ReadError: The file cannot be read. The error names it, the cause and what to do.
    """
    path = Path(path)
    with reading(path):
        files = recording_files(path, joined)
        main = files[0]
        if len(files) > 1 and head_of(main):
            from gaitlab.readers._worn.recording import read_sensors, tables_of

            trial = read_sensors(tables_of(files), profile, rate_hz, saved_profiles)
        elif len(files) > 1 and not wfdb_header_of(main):
            trial = _read_parts(files, must_join=bool(joined))
        else:
            trial = _read(main, profile, rate_hz, saved_profiles)
    # A note only says what the import found or left out, so it is never for the reader of a report.
    notes = tuple(Message.of(note).graded(Gravity.REMARK, Audience.OPERATOR) for note in trial.notes)
    if markers := trial.find(Role.MARKER):
        body = lab_body({marker.name for marker in markers}) if saved_profiles else trial.setup.body
        beside = subject_file_mm(main, trial.subject_label)
        trial = replace(trial, setup=replace(trial.setup, body=body, subject_file_mm=beside))
    return replace(trial, name=main.stem, checksum=checksum_of(files), notes=notes)


def preview_table(path: str | Path, profile: Profile | None = None) -> "TablePreview":
    """A table's columns, for the user to explain; starting from ``profile`` if that fits. Raises ReadError."""
    from gaitlab.readers.text.preview import preview

    with reading(Path(path)):
        return preview(Path(path), profile)


def _read_parts(files: Sequence[Path], must_join: bool) -> Trial:
    """A part that was only found by its name, and does not fit, is left out with a warning."""
    from gaitlab.readers._joining import join, on_clock_of

    main = _read(files[0], None, None, saved_profiles=False)
    parts = [main]
    names = [files[0].name]
    warnings = []
    for file in files[1:]:
        try:
            part = on_clock_of(main, _read(file, None, None, saved_profiles=False))
            if part is None:
                advice = "Check that the files are of the same trial."
                raise ReadError(file, "its times lie outside those of the trial's other files", advice)
        except ReadError as error:
            if must_join:
                raise
            warnings.append(Message("readers.part_left_out", part=part_of(file), cause=error.cause))
        else:
            parts.append(part)
            names.append(file.name)
    if len(parts) == 1:
        return replace(main, warnings=(*main.warnings, *warnings))
    trial = join(parts)
    notes = (Message("readers.joined", files=names), *trial.notes)
    return replace(trial, warnings=(*trial.warnings, *warnings), notes=notes)


def _read(path: Path, profile: Profile | None, rate_hz: float | None, saved_profiles: bool) -> Trial:
    head = first_bytes(path)
    if wfdb_header_of(path):
        from gaitlab.readers.wfdb_record import read_wfdb

        return read_wfdb(path, rate_hz)
    if not is_text(head) and not other_kind_of_file(head):
        from gaitlab.readers.c3d import is_c3d, read_c3d

        if is_c3d(head):
            return read_c3d(path)
    from gaitlab.readers.text.dispatch import read_text

    return read_text(path, profile, rate_hz, saved_profiles)

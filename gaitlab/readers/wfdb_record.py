"""PhysioNet's WFDB records: their samples as channels and force plates."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from gaitlab.dsp.filters import runs
from gaitlab.messages import Message, Term
from gaitlab.model import Array, ColumnMapping, Device, ReadError, Role, Trial
from gaitlab.readers import limits
from gaitlab.readers._wfdb_samples import decode, frames_held, missing_mark
from gaitlab.readers.channels import make_channel
from gaitlab.readers.inertial import inertial_notes, inertial_warnings
from gaitlab.readers.labels import guess_column
from gaitlab.readers.text.assemble import listed
from gaitlab.readers.text.guessing import without_totals
from gaitlab.readers.text.plates import plates_from
from gaitlab.readers.wfdb_header import Signal, annotation_files, read_header, signal_files

# These limits are our choice.
_GAINS = (1e-12, 1e12)  # a gain of 0 means "uncalibrated", and one outside these is a damaged header's
_NEAR_THE_LIMIT = 0.95  # of the recorder's range; a signal that never gets this low was not clipped
_CHECKSUM_MODULUS = 1 << 16
_MISSING_16_BIT = -(1 << 15)


def read_wfdb(path: Path, rate_hz: float | None = None) -> Trial:
    """Read the record whose header is ``path``. ``rate_hz`` is used only if the header gives none."""
    header = read_header(path)
    rate_hz = header.rate_hz or rate_hz
    if rate_hz is None:
        raise ReadError(path, "the header gives no sampling rate", "Add it to the header's first line.")
    per_frame = sum(signal.per_frame for signal in header.signals)
    limits.check_size(path, per_frame, header.frames or 0, rate_hz)
    files = signal_files(path)
    frames = frames_held(path, header, files)
    limits.check_size(path, per_frame, frames, rate_hz)

    channels, warnings, notes = [], [], []
    columns = without_totals([_column(signal) for signal in header.signals])
    for signal, column, counts in zip(header.signals, columns, decode(path, header, files, frames), strict=True):
        if not _checksum_matches(signal, counts):
            warnings.append(Message("readers.wfdb_checksum", channel=signal.name))
        if clipped := _restore_clipped(counts, missing_mark(signal)):
            notes.append(Message("readers.wfdb_clipped", channel=signal.name, count=clipped))
        if missing := int(np.isnan(counts).sum()):
            notes.append(Message("readers.wfdb_missing", channel=signal.name, count=missing))
        gain = signal.gain if _is_calibrated(signal) else 1
        channels.append(make_channel(column, (counts - signal.baseline) / gain, rate_hz * signal.per_frame))
    if annotations := annotation_files(path):
        notes.append(Message("readers.wfdb_annotations", files=listed(file.name for file in annotations)))

    plates, _ = plates_from(channels)
    device = Device.FORCE_PLATE if plates else Device.UNKNOWN
    if any(channel.role is Role.FOOT_SWITCH for channel in channels):
        device = Device.FOOT_SWITCH
    return Trial(
        name="",
        format=Term("WFDB"),
        duration_s=frames / rate_hz,
        channels=tuple(channels),
        plates=plates,
        device=device,
        warnings=(*warnings, *inertial_warnings(channels)),
        notes=(*notes, *inertial_notes(channels)),
    )


def _is_calibrated(signal: Signal) -> bool:
    return _GAINS[0] < abs(signal.gain) < _GAINS[1]


def _column(signal: Signal) -> ColumnMapping:
    calibrated = _is_calibrated(signal)
    column = guess_column(signal.name, signal.unit if calibrated else "")
    if column.role is Role.VERTICAL_FORCE and not column.unit:
        return replace(column, role=Role.FOOT_SWITCH)
    if column.role is Role.EMG and calibrated and not column.unit:
        return replace(column, unit="mV")  # the format's default unit
    return column


def _checksum_matches(signal: Signal, counts: Array) -> bool:
    if not signal.checksum or signal.skew:
        return True
    missing = np.isnan(counts)
    total = int(counts[~missing].astype(np.int64).sum())
    # Some writers sum a missing sample as it is stored, others as the 16-bit "missing" value.
    totals = [total + int(missing.sum()) * mark for mark in (missing_mark(signal), _MISSING_16_BIT)]
    return any((candidate - signal.checksum) % _CHECKSUM_MODULUS == 0 for candidate in totals)


def _restore_clipped(counts: Array, lowest: int) -> int:
    """Put the recorder's lowest value back where it was clipping and not "missing". Gives the number of samples.

    A run of it is clipping if the signal next to it is nearer to that limit than to its own upper level.
    """
    marked = np.isnan(counts)
    if not marked.any() or marked.all() or np.nanmin(counts) > _NEAR_THE_LIMIT * lowest:
        return 0
    halfway = (lowest + np.nanpercentile(counts, 95)) / 2
    starts, stops = runs(marked).T
    padded = np.pad(counts, 1, constant_values=np.nan)
    is_clipped = np.fmin(padded[starts], padded[stops + 1]) < halfway
    clipped = np.flatnonzero(marked)[np.repeat(is_clipped, stops - starts)]
    counts[clipped] = lowest
    return len(clipped)

"""The samples of a WFDB record, in every format that the ``wfdb`` package decodes.

That package takes file names for addresses and trusts a header's sizes. So it is only given a scratch copy of the
signal files, under a header written here from values that have been checked.
"""

import shutil
import tempfile
from pathlib import Path

from gaitlab.model import Array, ReadError
from gaitlab.readers import limits
from gaitlab.readers.wfdb_header import COPY_AGAIN, Header, Signal

# The bits of a sample's value in each format. Format 8 stores differences, which add up to 32 bits.
_VALUE_BITS = {
    8: 32, 16: 16, 24: 24, 32: 32, 61: 16, 80: 8, 160: 16, 212: 12, 310: 10, 311: 10, 508: 8, 516: 16, 524: 24,
}  # fmt: skip
# The bytes that a sample takes. The formats that are not listed are compressed with FLAC.
_SAMPLE_BYTES = {8: 1, 16: 2, 24: 3, 32: 4, 61: 2, 80: 1, 160: 2, 212: 3 / 2, 310: 4 / 3, 311: 4 / 3}
_ROUNDING = 1e-6  # keeps a whole number of frames from being cut to the one below
_DO_NOT_FIT = "its signal files do not fit what the header says of them"


def missing_mark(signal: Signal) -> int:
    """The format's lowest value, which stands for "missing"."""
    return -(1 << (_VALUE_BITS[signal.format] - 1))


def frames_held(path: Path, header: Header, files: dict[str, Path]) -> int:
    """The record's length, once each signal file is known to hold that much."""
    held = []
    for name in dict.fromkeys(signal.file for signal in header.signals):
        if name not in files:
            raise ReadError(path, f"its signal file {name[:80]} is missing from the header's folder", COPY_AGAIN)
        signals = [signal for signal in header.signals if signal.file == name]
        frames = _frames_in_file(path, files[name], signals)
        needed = max(header.frames or 0, 2, *(signal.skew for signal in signals))
        if frames < needed:
            cause = f"its signal file {name} is cut off: it holds {frames:,} samples"
            if header.frames:
                cause += f" of the {header.frames:,} that the header declares"
            raise ReadError(path, cause, COPY_AGAIN)
        held.append(frames)
    return header.frames or min(held)


def decode(path: Path, header: Header, files: dict[str, Path], frames: int) -> list[Array]:
    """Each signal in the recorder's counts, with NaN where it has the mark for "missing"."""
    import wfdb

    copies = {name: f"signal{index}.dat" for index, name in enumerate(files)}
    lines = [f"record {len(header.signals)} 1 {frames}"]
    for index, signal in enumerate(header.signals):
        storage = f"{signal.format}x{signal.per_frame}:{signal.skew}+{signal.offset_bytes}"
        lines.append(f"{copies[signal.file]} {storage} 1 0 0 {signal.first_value} 0 0 s{index}")
    with tempfile.TemporaryDirectory(prefix="gaitlab-") as scratch:
        folder = Path(scratch)
        for name, copy in copies.items():
            shutil.copyfile(files[name], folder / copy)
        (folder / "record.hea").write_text("\n".join(lines) + "\n", encoding="ascii")
        try:
            # At a gain of 1 the physical values are the counts. Asked for digital ones, wfdb 4.3 fails on format 61.
            return list(wfdb.rdrecord(str(folder / "record"), physical=True, smooth_frames=False).e_p_signal)
        except Exception as error:  # wfdb raises plain Exception, among others
            raise ReadError(path, _DO_NOT_FIT, COPY_AGAIN) from error


def _frames_in_file(path: Path, file: Path, signals: list[Signal]) -> int:
    first = signals[0]
    if first.format not in _VALUE_BITS or any(signal.format != first.format for signal in signals):
        cause = f"{first.file} is stored in a WFDB format ({first.format}) that is not read"
        raise ReadError(path, cause, "Convert the record to WFDB format 16.")
    size_bytes = file.stat().st_size
    limits.check_file_size(path, size_bytes)
    if first.format not in _SAMPLE_BYTES:
        # In a compressed file the offset counts samples.
        return max(_flac_samples(path, file) - first.offset_bytes, 0) // first.per_frame
    frame_bytes = _SAMPLE_BYTES[first.format] * sum(signal.per_frame for signal in signals)
    return max(int((size_bytes - first.offset_bytes) / frame_bytes + _ROUNDING), 0)


def _flac_samples(path: Path, file: Path) -> int:
    """The samples of each channel, as a FLAC file's first block states them: 36 bits that end at byte 26 (RFC 9639)."""
    with file.open("rb") as stream:
        head = stream.read(26)
    if not head.startswith(b"fLaC"):
        raise ReadError(path, _DO_NOT_FIT, COPY_AGAIN)
    return int.from_bytes(head[21:], "big") % (1 << 36)

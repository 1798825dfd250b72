"""The header of a PhysioNet WFDB record, and which files belong to the record."""

import glob
import os
import re
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from gaitlab.model import ReadError
from gaitlab.readers.decoding import detect_encoding, other_kind_of_file

_HEADER_BYTES = 1 << 20
_NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"
_RECORD = re.compile(
    r"[^\s/]+(?P<segments>/\d+)?\s+(?P<signals>\d{1,18})"
    rf"(?:\s+(?P<rate>{_NUMBER})(?:[/(]\S*)?(?:\s+(?P<frames>\d{{1,30}})(?:\s.*)?)?)?"
)
_SIGNAL = re.compile(
    r"(?P<file>\S*[^\W\d]\S*)\s+(?P<format>\d{1,3})"
    r"(?:x(?P<per_frame>\d{1,4}))?(?::(?P<skew>\d{1,9}))?(?:\+(?P<offset>\d{1,12}))?(?:\s+(?P<rest>.*))?"
)
_GAIN = re.compile(rf"(?P<gain>{_NUMBER})(?:\((?P<baseline>-?\d{{1,10}})\))?(?:/(?P<unit>\S+))?")
_INTEGER = re.compile(r"[-+]?\d{1,10}")
COPY_AGAIN = "Copy all of the record's files again, into one folder."


@dataclass(frozen=True)
class Signal:
    """One signal line. ``gain`` is 0 for an uncalibrated signal; ``unit`` is empty where the header gives none."""

    file: str
    format: int
    per_frame: int
    skew: int
    offset_bytes: int
    gain: float
    baseline: int
    unit: str
    first_value: int
    checksum: int | None
    name: str


@dataclass(frozen=True)
class Header:
    rate_hz: float | None
    frames: int | None
    signals: tuple[Signal, ...]


def is_header(path: Path) -> bool:
    """By content, since a project keeps its copy under another name."""
    lines = _lines(path, 1 << 14)
    if not lines or not _RECORD.fullmatch(lines[0]):
        return False
    if path.suffix.lower() == ".hea":
        return True
    signal = _SIGNAL.fullmatch(lines[1]) if len(lines) > 1 else None
    return signal is not None and bool(re.search(r"\.[A-Za-z]", signal["file"]))


def header_naming(path: Path, search_folder: bool) -> Path | None:
    """The header that lists this file as a signal file: one of the same name, or else any in the folder."""
    headers = [path.with_suffix(suffix) for suffix in (".hea", ".HEA")]
    if search_folder:
        headers += sorted(path.parent.glob("*.[hH][eE][aA]"))
    for header in headers:
        if header.is_file() and path.name.casefold() in map(str.casefold, _file_names(header)):
            return header
    return None


def signal_files(header: Path) -> dict[str, Path]:
    """The signal files that are there, by the name that the header gives. Only its own folder is looked in."""
    found = {}
    for name in _file_names(header):
        if re.search(r"[/\\:\x00]", name) or len(name) > 200:
            continue
        file = header.parent / name
        if not file.is_file():
            file = next((other for other in header.parent.iterdir() if other.name.casefold() == name.casefold()), file)
        if file.is_file():
            found[name] = file
    return found


def annotation_files(header: Path) -> list[Path]:
    """The header does not list them. They have its name, and end in the two zero bytes that close the list."""
    signals = signal_files(header).values()
    found = []
    for file in sorted(header.parent.glob(f"{glob.escape(header.stem)}.*")):
        if file == header or file in signals or file.suffix.lower() == ".c3d":
            continue
        with suppress(OSError), file.open("rb") as stream:
            is_other_file = other_kind_of_file(stream.read(16))
            stream.seek(-2, os.SEEK_END)
            if stream.read() == b"\x00\x00" and not is_other_file:
                found.append(file)
    return found


def read_header(path: Path) -> Header:
    lines = _lines(path, _HEADER_BYTES)
    record = _RECORD.fullmatch(lines[0]) if lines else None
    if record is None:
        raise ReadError(path, "its first line is not that of a WFDB header", COPY_AGAIN)
    if record["segments"]:
        raise ReadError(path, "it is a WFDB record in several segments", "Import the segments' own headers.")
    count = int(record["signals"])
    if count == 0:
        raise ReadError(path, "this WFDB header lists no signals", "Choose a record that has signals.")
    if len(lines) - 1 < count:
        cause = f"the header declares {count:,} signals but describes {len(lines) - 1}, so it is cut off or damaged"
        raise ReadError(path, cause, COPY_AGAIN)
    signals = tuple(_signal(path, line, number) for number, line in enumerate(lines[1 : count + 1], 1))
    rate_hz = float(record["rate"]) if record["rate"] else None
    frames = int(record["frames"] or 0) or None  # 0 also means "not stated"
    return Header(rate_hz, frames, signals)


def _signal(path: Path, line: str, number: int) -> Signal:
    match = _SIGNAL.fullmatch(line)
    fields = (match["rest"] or "").split(None, 6) if match else []
    gain = _GAIN.fullmatch(fields[0] if fields else "0")
    if match is None or gain is None or not all(map(_INTEGER.fullmatch, fields[1:6])):
        raise ReadError(path, f"the header's line for signal {number} is damaged", COPY_AGAIN)
    integers = dict(zip(("bits", "zero", "first", "checksum"), map(int, fields[1:5]), strict=False))
    zero = integers.get("zero", 0)
    return Signal(
        file=match["file"],
        format=int(match["format"]),
        per_frame=max(int(match["per_frame"] or 1), 1),
        skew=int(match["skew"] or 0),
        offset_bytes=int(match["offset"] or 0),
        gain=float(gain["gain"]),
        baseline=int(gain["baseline"] or zero),
        unit=gain["unit"] or "",
        first_value=integers.get("first", zero),
        checksum=integers.get("checksum"),
        name=fields[6] if len(fields) > 6 else f"Signal {number}",
    )


def _file_names(header: Path) -> list[str]:
    matches = map(_SIGNAL.fullmatch, _lines(header, _HEADER_BYTES)[1:])
    return list(dict.fromkeys(match["file"] for match in matches if match))


def _lines(path: Path, size_bytes: int) -> list[str]:
    with path.open("rb") as file:
        head = file.read(size_bytes)
    lines = head.decode(detect_encoding(head), errors="replace").lstrip("\ufeff").splitlines()
    return [line for line in map(str.strip, lines) if line and not line.startswith("#") and len(line) < 1000]

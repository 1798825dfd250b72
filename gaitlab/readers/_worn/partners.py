"""Which files hold the sensors of one recording, where a maker writes a file for each. Only their heads are read."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from functools import lru_cache
from pathlib import Path

from gaitlab.model import ReadError
from gaitlab.readers._worn.headings import Place, names_place, place_of
from gaitlab.readers.decoding import detect_encoding
from gaitlab.readers.naming import words_of

_SUFFIXES = (".csv", ".txt", ".tsv", ".dat")
_HEAD_BYTES = 1 << 13
_SAME_START_S = 10.0  # our choice: Xsens DOT starts its sensors one by one, and no second walk follows as soon
_INERTIAL = re.compile(r"(?i)(acc[a-z]*|gyr[a-z]*)[\W_]*(?:(?:ln|wr)_)?x|(?<![a-z])g_?x\b")
_OTHER_SIGNALS = re.compile(r"(?i)force|emg|\bleft.*right|\bright.*left")
_SERIALS = (
    re.compile(r"(?i)DeviceId\W+([0-9a-f]{6,})"),  # Xsens MT Manager
    re.compile(r'(?i)DeviceTag\W+([^\r\n,;\t"|]*[^\s,;"|])'),  # Xsens DOT
    re.compile(r"(?i)(\w+?)_Timestamp\w*_CAL"),  # Shimmer Consensys
)
_XSENS = re.compile(r"(?i)Packet_?Counter|SampleTimeFine")
_SERIAL_IN_NAME = re.compile(r"(?i)[_-]([0-9a-f]{8})$")
_DOT_NAME = re.compile(r"(.+)_(\d{4})(\d\d)(\d\d)_(\d\d)(\d\d)(\d\d)(?:_\d{3})?")
_DOT_START = re.compile(r"(?i)StartTime\W+(\d{4})-(\d\d)-(\d\d)[_ T](\d\d):(\d\d):(\d\d)")
_COPY = re.compile(r"(.+)\.sensor\d\d")


@dataclass(frozen=True)
class Head:
    """``serial`` is the maker's name for the sensor, and ``trial`` the words of the file's name that are not its."""

    serial: str
    trial: tuple[str, ...]
    started: datetime | None = None


def head_of(path: Path) -> Head | None:
    """None unless the file looks like a table of inertial sensors alone."""
    status = path.stat()
    return _head(path, status.st_mtime_ns, status.st_size) if path.is_file() else None


@lru_cache(maxsize=8192)  # each file of a folder asks about all the others
def _head(path: Path, changed_ns: int, size_bytes: int) -> Head | None:
    with path.open("rb") as file:
        start = file.read(_HEAD_BYTES)
    text = start.decode(detect_encoding(start), errors="replace")
    headings = next((line for line in text.splitlines() if _INERTIAL.search(line)), "")
    if not headings or _OTHER_SIGNALS.search(headings):
        return None
    serial = next((match[1] for pattern in _SERIALS if (match := pattern.search(text))), "")
    is_xsens = _XSENS.search(headings)
    dot_name = _DOT_NAME.fullmatch(path.stem) if is_xsens else None
    if is_xsens and not serial and (in_name := dot_name or _SERIAL_IN_NAME.search(path.stem)):
        serial = in_name[1]
    started = None
    if stamp := _DOT_START.search(text) or dot_name:
        with suppress(ValueError):
            year, month, day, hour, minute, second = map(int, stamp.groups()[-6:])
            started = datetime(year, month, day, hour, minute, second)
    rest = path.stem.casefold().replace(serial.casefold(), " ") if serial else path.stem
    return Head(serial, tuple(word for word in words_of(rest) if not names_place(word)), started)


def sensor_files(path: Path) -> tuple[Path, ...]:
    """The files of this file's recording, by name: those that differ only in their sensor, or start together."""
    if copy := _COPY.fullmatch(path.stem):
        copies = [file for file in path.parent.iterdir() if _COPY.fullmatch(file.stem)]
        return _in_order([file for file in copies if file.stem.startswith(f"{copy[1]}.sensor")])
    own = head_of(path) if path.suffix.lower() in _SUFFIXES else None
    if own is None:
        return (path,)
    sensors: dict[str | Place, Path] = {}
    for file in _in_order(list(path.parent.iterdir())):
        if file.suffix.lower() != path.suffix.lower() or file.name.startswith("."):
            continue
        with suppress(OSError):
            head = head_of(file)
            if head is not None and _of_one_recording(own, head) and (sensor := _sensor(file, head)):
                sensors.setdefault(sensor, file)
    return tuple(sensors.values()) if path in sensors.values() else (path,)


def chosen_sensor_files(files: Sequence[Path]) -> tuple[Path, ...]:
    """The files that a user says are one recording's sensors, with the first one's partners. Raises ReadError."""
    chosen: list[Path] = []
    for file in (*sensor_files(files[0]), *files[1:]):
        if head_of(file) is None:
            raise ReadError(file, "it is not an inertial sensor's file", "Join only the other sensors of this walk.")
        if not any(file.samefile(other) for other in chosen):
            chosen.append(file)
    return tuple(chosen)


def sensor_copy_names(stem: str, files: Sequence[Path]) -> list[str]:
    """Names under which copies are found together again, in the same order."""
    return [f"{stem}.sensor{number:02}{file.suffix.lower()}" for number, file in enumerate(files, 1)]


def _sensor(file: Path, head: Head) -> str | Place | None:
    place = place_of(file.stem)
    return head.serial or (place if place.side or place.site else None)


def _of_one_recording(one: Head, other: Head) -> bool:
    if one.started and other.started:
        return abs((one.started - other.started).total_seconds()) <= _SAME_START_S
    return one.trial == other.trial and bool(one.serial) == bool(other.serial)


def _in_order(files: Sequence[Path]) -> tuple[Path, ...]:
    return tuple(sorted(files, key=lambda file: file.name.casefold()))

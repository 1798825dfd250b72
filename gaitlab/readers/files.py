"""Which files make up a recording, and which recordings a user's choice of files and folders holds."""

import hashlib
import os
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

from gaitlab.filenames import TOO_LONG, is_too_long, real_path
from gaitlab.model import ReadError
from gaitlab.readers import limits
from gaitlab.readers._partners import chosen_together, named_together, names_together, part_of
from gaitlab.readers._worn.partners import chosen_sensor_files, head_of, sensor_copy_names, sensor_files
from gaitlab.readers.decoding import is_text, other_kind_of_file
from gaitlab.readers.wfdb_header import header_naming, is_header, signal_files

# What is taken from a folder. A file that is chosen by itself is tried whatever its name.
SUFFIXES = (
    ".c3d", ".csv", ".txt", ".tsv", ".xlsx", ".hea", ".ts", ".mot", ".sto", ".forces", ".asc", ".dat",
    ".let", ".rit", ".trc", ".anc",
)  # fmt: skip
_SNIFFED_BYTES = 4096
_HEAD_BYTES = 1 << 16
_BLOCK_BYTES = 1 << 22
_C3D_MARK = b"P"  # a C3D file's second byte


@contextmanager
def reading(path: Path) -> Iterator[None]:
    """Turn what the operating system says of a file into a message."""
    try:
        yield
    except PermissionError as error:
        advice = "Close it in any other program, and check that you may read it."
        raise ReadError(path, "the file cannot be opened", advice) from error
    except OSError as error:
        if is_too_long(error):
            raise ReadError(path, *TOO_LONG) from error
        if isinstance(error, FileNotFoundError):
            raise ReadError(path, "the file was not found", "Check that it has not been moved or renamed.") from error
        advice = "Copy it to this computer and try again."
        raise ReadError(path, f"the file cannot be read ({error.strerror or error})", advice) from error
    except MemoryError as error:
        advice = "Close other programs, or export a shorter stretch or fewer channels."
        raise ReadError(path, "this computer has too little free memory for it", advice) from error


def first_bytes(path: Path) -> bytes:
    """The start of a file that exists, is not empty and is within the size limit."""
    size_bytes = path.stat().st_size
    if path.is_dir():
        os.scandir(path).close()  # raises, if it was passed on because it cannot be opened
    if not path.is_file():
        raise ReadError(path, "it is a folder or a device, not a file", "Choose a recording.")
    if size_bytes == 0:
        raise ReadError(path, "the file is empty", "Export or copy the recording again.")
    limits.check_file_size(path, size_bytes)
    with path.open("rb") as file:
        return file.read(_HEAD_BYTES)


def recording_files(path: str | Path, joined: Sequence[str | Path] = ()) -> tuple[Path, ...]:
    """The main file first, then its companions: a WFDB header's signal files, or the other parts of one trial.

    Parts are found by their names. ``joined`` are further ones that the user chose; these may raise ReadError.
    """
    path = Path(path)
    if joined:
        chosen = [path, *map(Path, joined)]
        for file in chosen:
            with reading(file):
                first_bytes(file)
        # The user's choice takes the place of a file of the same part that was found by its name.
        with reading(path):
            if head_of(path):
                return chosen_sensor_files(chosen)
            parts = {part_of(file) for file in chosen}
            namesakes = [file for file in named_together(path) if part_of(file) not in parts]
            return chosen_together([*chosen, *namesakes])
    with suppress(OSError, ValueError):
        if path.is_file():
            if len(sensors := sensor_files(path)) > 1:
                return sensors
            header = wfdb_header_of(path)
            return (header, *dict.fromkeys(signal_files(header).values())) if header else named_together(path)
    return (path,)


def copy_names(files: Sequence[Path], stem: str) -> list[str]:
    """Names for copies of a recording's files, under which they are the same recording again."""
    main, *companions = files
    if companions and head_of(main):
        return sensor_copy_names(stem, files)
    if companions and not is_header(main):
        return names_together(stem, files)
    return [f"{stem}{main.suffix.lower()}", *(companion.name for companion in companions)]


def wfdb_header_of(path: Path) -> Path | None:
    if is_header(path):
        return path
    with path.open("rb") as file:
        head = file.read(_SNIFFED_BYTES)
    is_binary = not is_text(head) and not other_kind_of_file(head) and path.suffix.lower() != ".c3d"
    if header := header_naming(path, search_folder=is_binary):
        return header
    # An annotation file, which the header does not list, has the header's name.
    namesake = path.with_suffix(".hea")
    is_c3d = head[1:2] == _C3D_MARK
    return namesake if is_binary and not is_c3d and namesake.is_file() else None


def checksum(path: str | Path) -> str:
    """The SHA-256 of a recording's files, one after the other. The main file's name plays no part."""
    return checksum_of(recording_files(path))


def checksum_of(files: Iterable[Path]) -> str:
    digest = hashlib.sha256()
    for member in files:
        with reading(member), member.open("rb") as file:
            while block := file.read(_BLOCK_BYTES):
                digest.update(block)
    return digest.hexdigest()


def collect(paths: Iterable[str | Path]) -> list[Path]:
    """One path for each recording, in order, with folders searched to any depth."""
    found: dict[str, Path] = {}
    for path in map(Path, paths):
        is_folder = os.path.isdir(path)  # noqa: PTH112 (Path.is_dir may raise)
        for file in _files_in(path) if is_folder else [path]:
            main = recording_files(file)[0]
            found.setdefault(os.path.normcase(real_path(main)), main)
    return list(found.values())


def _files_in(folder: Path) -> Iterator[Path]:
    hidden = (".", "~$", "__MACOSX")
    closed: list[OSError] = []
    for parent, folders, names in os.walk(folder, onerror=closed.append):
        folders[:] = sorted(name for name in folders if not name.startswith(hidden))
        for name in sorted(names, key=str.casefold):
            if name.lower().endswith(SUFFIXES) and not name.startswith(hidden):
                yield Path(parent, name)
    # A folder that cannot be opened may hold recordings, so it goes on to get a message of its own.
    yield from (Path(error.filename) for error in closed)

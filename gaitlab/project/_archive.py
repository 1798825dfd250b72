"""A backup's zip file, with a list of its contents in the form that ``sha256sum`` reads."""

import hashlib
import shutil
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO

from gaitlab.atomic import sync_folder
from gaitlab.contract import Context
from gaitlab.project.database import DATABASE_NAME
from gaitlab.project.files import is_stored_name, make_read_only, write_synced

CONTENTS_NAME = "contents.sha256"
_BLOCK_BYTES = 1 << 20
_DIRECTORY_ENTRY = b"PK\x01\x02"  # how each entry of a zip's directory starts

# What zipfile raises for damaged bytes: RuntimeError is "encrypted", and ValueError a name that cannot be decoded.
_ZIP_FAULTS = (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, RuntimeError, ValueError)


class DamagedArchive(Exception):
    """The message says what is wrong, and with which file."""


class ArchiveWriter:
    def __init__(self, archive: zipfile.ZipFile) -> None:
        self._archive = archive
        self._lines: list[str] = []

    def add(self, name: str, source: IO[bytes]) -> None:
        digest = hashlib.sha256()
        with self._archive.open(name, "w", force_zip64=True) as member:
            while block := source.read(_BLOCK_BYTES):
                digest.update(block)
                member.write(block)
        self._lines.append(f"{digest.hexdigest()}  {name}\n")

    def add_contents(self) -> None:
        self._archive.writestr(CONTENTS_NAME, "".join(self._lines))


def unpack(backup: Path, folder: Path, context: Context) -> None:
    """Raises DamagedArchive, or OSError for the drive. Release 1.0 wrote no list, and has only the zip's own checks."""
    with _naming("its directory"):
        archive = zipfile.ZipFile(backup)
    with archive:
        members = _checked_members(archive)
        listed = _listed_checksums(archive)
        names = {member.filename for member in members}
        if listed is not None and names != set(listed):
            raise DamagedArchive(f"it does not match its list of contents in {min(names ^ set(listed))}")
        if DATABASE_NAME not in names:
            raise DamagedArchive("it holds no project")
        if sum(member.file_size for member in members) > shutil.disk_usage(folder.parent).free:
            raise OSError(None, "there is not enough free space")

        members.sort(key=lambda member: member.filename == DATABASE_NAME)  # last, so that half of it is no project
        for done, member in enumerate(members):
            context.progress(done / len(members))
            path = _extract(archive, member, folder)
            if listed is not None and _sha256(path) != listed[member.filename]:
                raise DamagedArchive(f"{member.filename} does not have its checksum")


def _checked_members(archive: zipfile.ZipFile) -> list[zipfile.ZipInfo]:
    """The project's files, once the zip's directory is known to be whole. It has no checksum of its own."""
    for member in archive.infolist():
        if _DIRECTORY_ENTRY in member.extra + member.comment:  # a wrong length has swallowed the next entries
            raise DamagedArchive(f"its directory is damaged after {member.filename}")
        if member.header_offset < 0 or member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise DamagedArchive(f"its directory is damaged at {member.filename}")
        with _naming(member.filename):
            archive.open(member).close()  # compares the name with the one that stands before the data
    return [one for one in archive.infolist() if one.filename == DATABASE_NAME or _is_stored_file(one.filename)]


def _is_stored_file(name: str) -> bool:
    return is_stored_name(name) and name.count("/") == 2


def _listed_checksums(archive: zipfile.ZipFile) -> dict[str, str] | None:
    if CONTENTS_NAME not in archive.namelist():
        return None
    listed = {}
    with _naming(CONTENTS_NAME):
        for line in archive.read(CONTENTS_NAME).decode().removesuffix("\n").split("\n"):
            checksum, name = line.split("  ", 1)
            listed[name] = checksum
    return listed


def _extract(archive: zipfile.ZipFile, member: zipfile.ZipInfo, folder: Path) -> Path:
    path = folder / member.filename
    path.parent.mkdir(parents=True, exist_ok=True)
    with _naming(member.filename), archive.open(member) as source:
        write_synced(source, path)
    if member.filename != DATABASE_NAME:
        make_read_only(path)
    sync_folder(path.parent)
    return path


def _sha256(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


@contextmanager
def _naming(what: str) -> Iterator[None]:
    try:
        yield
    except _ZIP_FAULTS as error:
        raise DamagedArchive(f"{what} is damaged") from error

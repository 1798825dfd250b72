"""The project's read-only copies of recordings and issued reports, each in a folder named by its checksum.

A folder is listed in ``loose_folders`` while it is being written or removed. Whatever is still listed, and not
in use, when a project opens was left by a crash and is cleared away.
"""

import os
import re
import shutil
import stat
import threading
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO

from gaitlab.atomic import sync_folder
from gaitlab.filenames import TOO_LONG, is_too_long
from gaitlab.project.database import Database, ProjectError

_WRITE_PERMISSIONS = stat.S_IWUSR | stat.S_IWGRP | stat.S_IWOTH
_FOLDER_NAME_DIGITS = 32  # half of a SHA-256, which keeps paths short enough for Windows
_STORED = re.compile(r"(files|reports)/[0-9a-f]{32}(/(?!\.\.?$)[^/\\:]+)?")


def is_stored_name(relative: str) -> bool:
    """Whether a path is one of ours. A project may come from someone else, and must not point outside itself."""
    return _STORED.fullmatch(relative) is not None


class Files:
    def __init__(self, database: Database) -> None:
        self._database = database
        self._changing = threading.RLock()

    def path(self, relative: str) -> Path:
        if not is_stored_name(relative):
            raise ProjectError(self._database.folder, "it lists a file outside the project", "Restore a backup.")
        return self._database.folder / relative

    @contextmanager
    def adding(self, kind: str, checksum: str, sources: Mapping[str, Path]) -> Iterator[str]:
        """Copy the sources under their new names. Gives the folder; the caller records it before leaving."""
        folder = f"{kind}/{checksum[:_FOLDER_NAME_DIGITS]}"
        with self._changing:
            self.release(folder)
            try:
                for name, source in sources.items():
                    self._copy(source, self.path(f"{folder}/{name}"))
                yield folder
            finally:
                with suppress(ProjectError):  # on a full disk the next opening clears it
                    self.sweep()

    def release(self, folder: str) -> None:
        """List a folder for the next sweep, which removes it unless something uses it."""
        self._database.write("INSERT OR IGNORE INTO loose_folders VALUES (?)", folder)

    def sweep(self) -> None:
        used = (
            "SELECT 1 FROM trials WHERE instr(file, ?1) = 1 UNION ALL SELECT 1 FROM reports WHERE instr(file, ?1) = 1"
        )
        with self._changing:
            for (folder,) in self._database.rows("SELECT folder FROM loose_folders"):
                is_loose = is_stored_name(folder) and not self._database.rows(used, folder)
                if is_loose:
                    remove_folder(self.path(folder))
                if not is_loose or not self.path(folder).exists():
                    self._database.write("DELETE FROM loose_folders WHERE folder = ?", folder)

    def _copy(self, source: Path, target: Path) -> None:
        draft = target.with_name(f"{target.name}.part")
        try:
            target.parent.mkdir(parents=True, exist_ok=True)
            with source.open("rb") as original:
                write_synced(original, draft)
            if target.exists():
                _make_writable(target)
            draft.replace(target)
            make_read_only(target)
            for folder in target.parents[:3]:  # its own, "files" and the project's: each may have a new entry
                sync_folder(folder)
        except OSError as error:
            with suppress(OSError):
                draft.unlink(missing_ok=True)
            if is_too_long(error):
                raise ProjectError(self._database.folder, *TOO_LONG) from error
            cause = f"cannot be copied into the project ({error.strerror})"
            raise ProjectError(source, cause, "Check the drive and its free space, then try again.") from error


def write_synced(source: IO[bytes], target: Path) -> None:
    with target.open("wb") as copy:
        shutil.copyfileobj(source, copy)
        copy.flush()
        os.fsync(copy.fileno())


def make_read_only(path: Path) -> None:
    path.chmod(stat.S_IMODE(path.stat().st_mode) & ~_WRITE_PERMISSIONS)


def _make_writable(path: Path) -> None:
    """Windows neither replaces nor deletes a read-only file."""
    path.chmod(stat.S_IMODE(path.stat().st_mode) | stat.S_IWUSR)


def remove_folder(folder: Path) -> None:
    """As far as it can be done: a file that another program holds open stays."""
    for path in folder.rglob("*"):
        with suppress(OSError):
            _make_writable(path)
    shutil.rmtree(folder, ignore_errors=True)

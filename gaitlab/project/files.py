"""The project's read-only copies of recordings and issued reports, each in a folder named by its checksum.

A folder is listed in ``loose_folders`` while a writer is adding or removing it. What a writer who is gone has left
listed, and nothing uses, is cleared away.
"""

import filecmp
import io
import os
import re
import shutil
import stat
import threading
import uuid
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO

from gaitlab.atomic import is_draft, sync_folder
from gaitlab.filenames import TOO_LONG, is_too_long
from gaitlab.project._errors import is_there, unreachable
from gaitlab.project.database import Database, ProjectError, is_project
from gaitlab.project.schema import WITH_FILES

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
    def adding(self, kind: str, checksum: str, sources: Mapping[str, Path | bytes]) -> Iterator[str]:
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
        self._database.write("INSERT OR IGNORE INTO loose_folders VALUES (?, ?)", folder, self._database.presence.token)

    def sweep(self) -> None:
        database = self._database
        with self._changing:
            for folder, owner in database.rows("SELECT folder, owner FROM loose_folders"):
                if database.presence.is_another(owner):
                    continue
                with database.transaction():  # so that nobody begins to add this folder while it is removed
                    if self._clear(folder):
                        database.write("DELETE FROM loose_folders WHERE folder = ? AND owner = ?", folder, owner)

    def _clear(self, folder: str) -> bool:
        """False if it must be tried again."""
        database = self._database
        owners = database.rows("SELECT owner FROM loose_folders WHERE folder = ?", folder)
        if not is_stored_name(folder) or any(database.presence.is_another(owner) for (owner,) in owners):
            return True  # in the second case, their own sweep follows
        used = " UNION ALL ".join(f"SELECT 1 FROM {table} WHERE instr(file, ?1) = 1" for table in WITH_FILES)
        if not database.rows(used, folder):
            remove_folder(self.path(folder))
            return not is_there(self.path(folder))
        with suppress(OSError):
            for draft in filter(is_draft, list(self.path(folder).iterdir())):
                draft.unlink()
        return True

    def _copy(self, source: Path | bytes, target: Path) -> None:
        draft = target.with_name(f".{uuid.uuid4().hex[:12]}.part")  # someone else may be adding the same recording
        try:
            for folder in (target.parent.parent, target.parent):  # never the project's own, if that has vanished
                folder.mkdir(exist_ok=True)
            with io.BytesIO(source) if isinstance(source, bytes) else source.open("rb") as original:
                write_synced(original, draft)
            _put_in_place(draft, target)
            make_read_only(target)
            for folder in target.parents[:3]:  # its own, "files" and the project's: each may have a new entry
                sync_folder(folder)
        except OSError as error:
            with suppress(OSError):
                draft.unlink(missing_ok=True)
            if not is_project(self._database.folder):
                raise unreachable(self._database.folder) from error
            if is_too_long(error):
                raise ProjectError(self._database.folder, *TOO_LONG) from error
            cause = f"cannot be copied into the project ({error.strerror})"
            named = source if isinstance(source, Path) else target
            raise ProjectError(named, cause, "Check the drive and its free space, then try again.") from error


def _put_in_place(draft: Path, target: Path) -> None:
    try:
        if target.exists():
            _make_writable(target)
        draft.replace(target)
    except PermissionError:
        # Windows does not replace a file that another PC is reading, nor POSIX unlock another user's.
        if not filecmp.cmp(draft, target, shallow=False):
            raise
        draft.unlink()


def write_synced(source: IO[bytes], target: Path) -> None:
    with target.open("wb") as copy:
        shutil.copyfileobj(source, copy)
        copy.flush()
        os.fsync(copy.fileno())


def make_read_only(path: Path) -> None:
    mode = stat.S_IMODE(path.stat().st_mode)
    if mode & _WRITE_PERMISSIONS:
        path.chmod(mode & ~_WRITE_PERMISSIONS)


def _make_writable(path: Path) -> None:
    """Windows neither replaces nor deletes a read-only file."""
    path.chmod(stat.S_IMODE(path.stat().st_mode) | stat.S_IWUSR)


def remove_folder(folder: Path) -> None:
    """As far as it can be done: a file that another program holds open stays."""
    for path in folder.rglob("*"):
        with suppress(OSError):
            _make_writable(path)
    shutil.rmtree(folder, ignore_errors=True)

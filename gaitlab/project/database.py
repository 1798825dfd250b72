"""The project's SQLite file: creating it, opening it for one writer, and transactions."""

import getpass
import shutil
import sqlite3
import threading
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from datetime import datetime
from pathlib import Path
from typing import IO, Any

from gaitlab.atomic import sync_folder
from gaitlab.filenames import TOO_LONG, is_too_long
from gaitlab.model import FileError
from gaitlab.project.schema import APPLICATION_ID, FORMAT, migrate, stored_format

DATABASE_NAME = "project.sqlite"
_LOCK_NAME = "project.lock"
_WAIT_FOR_OTHERS_S = 10  # another window may be reading from a slow share
_UNWRITABLE = "its folder cannot be written to"

# Where SQLite's file format keeps these in the header.
_HEADER_BYTES = 72
_USER_VERSION = slice(60, 64)
_APPLICATION_ID = slice(68, 72)

_PRAGMAS = (
    "foreign_keys = ON",
    "secure_delete = ON",
    "trusted_schema = OFF",
    "synchronous = EXTRA",  # also syncs the folder once the journal is deleted, which is what commits
)


class ProjectError(FileError):
    """A project cannot be opened, read or changed."""


def now() -> str:
    return datetime.now().astimezone().isoformat(timespec="seconds")


def is_project(folder: Path) -> bool:
    return (folder / DATABASE_NAME).is_file()


def create_database(folder: Path) -> None:
    """Make an empty project. It gets its name only when it is complete."""
    draft = folder / f"{DATABASE_NAME}.new"
    try:
        if is_project(folder):
            raise ProjectError(folder, "this folder holds a project already", "Open it, or choose another folder.")
        folder.mkdir(parents=True, exist_ok=True)
        draft.unlink(missing_ok=True)
        with closing(sqlite3.connect(draft, isolation_level=None)) as connection:
            connection.execute(f"PRAGMA application_id = {APPLICATION_ID}")
            migrate(connection)
        draft.replace(folder / DATABASE_NAME)
        sync_folder(folder)
    except (OSError, sqlite3.Error) as error:
        if is_too_long(error):
            raise ProjectError(folder, *TOO_LONG) from error
        cause = f"a project cannot be created here ({_why(error)})"
        raise ProjectError(folder, cause, "Choose a folder that you may write to.") from error


def check_format(folder: Path) -> None:
    """Refuse what is not a project, or is of a newer format, by its header alone: nothing is touched."""
    try:
        with (folder / DATABASE_NAME).open("rb") as file:
            header = file.read(_HEADER_BYTES)
    except FileNotFoundError as error:
        cause = f"this is not a GaitLab project: it has no {DATABASE_NAME}"
        raise ProjectError(folder, cause, "Choose the project's own folder.") from error
    except OSError as error:
        raise ProjectError(folder, f"the project cannot be read ({_why(error)})", "Check the drive.") from error
    if not header.startswith(b"SQLite format 3\0") or int.from_bytes(header[_APPLICATION_ID]) != APPLICATION_ID:
        raise ProjectError(folder, f"{DATABASE_NAME} is damaged or is not GaitLab's", "Restore a backup.")
    found = int.from_bytes(header[_USER_VERSION])
    if found > FORMAT:
        cause = f"a newer GaitLab saved this project (format {found}; this one reads up to {FORMAT})"
        raise ProjectError(folder, cause, "Install the newer version. The project has not been changed.")


class Database:
    """One connection, shared by the threads under a lock. ``read_only`` is the reason why, or empty."""

    def __init__(self, folder: Path, look_only: bool = False) -> None:
        check_format(folder)
        self.folder = folder
        self._mutex = threading.RLock()
        writer_lock, self.read_only = (None, "it was opened to be read") if look_only else _take_writer_lock(folder)
        with ExitStack() as opened, self._translated("opened"):
            if writer_lock is not None:
                opened.callback(writer_lock.close)
            self._connection = sqlite3.connect(
                folder / DATABASE_NAME, timeout=_WAIT_FOR_OTHERS_S, isolation_level=None, check_same_thread=False
            )
            opened.callback(self._connection.close)
            # The default rollback journal is kept: WAL does not work on a network share.
            _set_pragmas(self._connection)
            if writer_lock is not None and _is_unwritable(self._connection):
                self.read_only = _UNWRITABLE
                writer_lock.close()  # or it would keep out someone who may write
            if not self.read_only:
                migrate(self._connection)
            if stored_format(self._connection) < FORMAT:
                self._connection = _migrated_copy(self._connection)
                opened.callback(self._connection.close)
            if self.read_only:
                self._connection.execute("PRAGMA query_only = ON")
            self._connection.execute("SELECT count(*) FROM patients")
            self._opened = opened.pop_all()

    def close(self) -> None:
        with self._mutex:
            self._opened.close()

    def rows(self, query: str, *values: object) -> list[Any]:
        with self._mutex, self._translated("read"):
            return self._connection.execute(query, values).fetchall()

    def row(self, query: str, *values: object) -> Any:
        found = self.rows(query, *values)
        if not found:
            raise ProjectError(self.folder, "that record is no longer in the project")
        return found[0]

    def write(self, statement: str, *values: object) -> int:
        """Run a statement, in the transaction under way or in one of its own. Gives the id of an inserted row."""
        with self.transaction():
            return self._connection.execute(statement, values).lastrowid or 0

    def audit(
        self,
        patient_id: int | None,
        action: str,
        detail: str = "",
        *,
        visit_id: int | None = None,
        trial_id: int | None = None,
        other_patient_id: int | None = None,
    ) -> None:
        """The ids are of what the detail speaks of. Erasing any of them blanks it."""
        query = (
            "INSERT INTO audit (at, user, patient_id, action, detail, visit_id, trial_id, other_patient_id)"
            " VALUES (?, ?, ?, ?, ?, ?, ?, ?)"
        )
        self.write(query, now(), _user(), patient_id, action, detail, visit_id, trial_id, other_patient_id)

    @contextmanager
    def transaction(self) -> Iterator[None]:
        """All or nothing. An inner transaction joins the outer one."""
        if self.read_only:
            raise ProjectError(self.folder, f"nothing can be changed, because {self.read_only}")
        with self._mutex, self._translated("changed"):
            if self._connection.in_transaction:
                yield
                return
            self._connection.execute("BEGIN IMMEDIATE")
            try:
                yield
                self._connection.commit()
            finally:
                self._connection.rollback()

    @contextmanager
    def reading(self) -> Iterator[None]:
        """Several reads that see one state of the project, whatever other threads are saving."""
        with self._mutex:
            yield

    @contextmanager
    def frozen(self) -> Iterator[None]:
        """As ``reading``, and another window cannot save meanwhile either."""
        with self._mutex, self._translated("read"):
            self._connection.execute("BEGIN")
            try:
                self._connection.execute("SELECT count(*) FROM patients")  # the first read takes the lock
                yield
            finally:
                self._connection.rollback()

    def write_to(self, stream: IO[bytes]) -> None:
        """The database file, byte for byte. Call it last in ``frozen``: on POSIX, closing the file drops the lock."""
        with (self.folder / DATABASE_NAME).open("rb") as file:
            shutil.copyfileobj(file, stream)

    def compact(self) -> None:
        """Write the file anew from its live rows.

        SQLite overwrites a deleted row, but not the copies that it left behind when it moved the row between pages.
        """
        with self._mutex, self._translated("changed"):
            self._connection.execute("VACUUM")

    def copy_to(self, target: Path) -> None:
        """A consistent copy of the database."""
        with self._mutex, self._translated("copied"), closing(sqlite3.connect(target)) as copy:
            self._connection.backup(copy)

    @contextmanager
    def _translated(self, verb: str) -> Iterator[None]:
        try:
            yield
        except UnicodeDecodeError as error:  # SQLite's own message quotes the damaged bytes
            raise ProjectError(self.folder, f"{DATABASE_NAME} is damaged", "Restore a backup.") from error
        except sqlite3.Error as error:
            damaged = getattr(error, "sqlite_errorname", "") in ("SQLITE_CORRUPT", "SQLITE_NOTADB")
            advice = "Restore a backup." if damaged else "Check the drive and its free space, then try again."
            raise ProjectError(self.folder, f"the project cannot be {verb} ({error})", advice) from error


def _set_pragmas(connection: sqlite3.Connection) -> None:
    for pragma in _PRAGMAS:
        connection.execute(f"PRAGMA {pragma}")


def _is_unwritable(connection: sqlite3.Connection) -> bool:
    """Begin a change and take it back. Only trying tells, since permissions on a share cannot be read reliably."""
    try:
        connection.execute("BEGIN IMMEDIATE")
        connection.execute(f"PRAGMA application_id = {APPLICATION_ID}")
    except sqlite3.OperationalError as error:
        # A full disk is not among these: space may be freed while the project is open.
        return error.sqlite_errorname.startswith(("SQLITE_READONLY", "SQLITE_CANTOPEN", "SQLITE_PERM"))
    finally:
        connection.rollback()
    return False


def _migrated_copy(connection: sqlite3.Connection) -> sqlite3.Connection:
    """An older project that may not be changed is read from a copy in memory."""
    copy = sqlite3.connect(":memory:", isolation_level=None, check_same_thread=False)
    connection.backup(copy)
    _set_pragmas(copy)
    migrate(copy)
    return copy


def _take_writer_lock(folder: Path) -> tuple[sqlite3.Connection | None, str]:
    """Hold a lock on an empty SQLite file. The system frees it when the process ends, so it is never stale."""
    lock = None
    try:
        lock = sqlite3.connect(folder / _LOCK_NAME, timeout=0, isolation_level=None, check_same_thread=False)
        lock.execute("PRAGMA journal_mode = OFF")
        lock.execute("BEGIN EXCLUSIVE")
        return lock, ""
    except sqlite3.Error as error:
        if lock is not None:
            lock.close()
        busy = error.sqlite_errorname == "SQLITE_BUSY"
        return None, "the project is open in another GaitLab window" if busy else _UNWRITABLE


def _why(error: Exception) -> str:
    return getattr(error, "strerror", None) or str(error)


def _user() -> str:
    try:
        return getpass.getuser()
    except (OSError, KeyError, ImportError):
        return "unknown"

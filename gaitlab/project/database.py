"""The project's SQLite file, which any number of windows read and write in short transactions."""

import shutil
import sqlite3
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from datetime import datetime
from pathlib import Path
from typing import IO, Any, TypeVar

from gaitlab.contract import Context
from gaitlab.messages import Message
from gaitlab.project._database_file import DATABASE_NAME as DATABASE_NAME
from gaitlab.project._database_file import check_format, create_database, is_project
from gaitlab.project._errors import NotNow, ProjectError, cause_of, has_code, unreachable
from gaitlab.project._finals import Finals
from gaitlab.project._holds import Holds
from gaitlab.project._opening import Access
from gaitlab.project._presence import LocksDoNotWork

__all__ = ["Database", "ProjectError", "check_format", "create_database", "is_project", "now"]

T = TypeVar("T")
_LONGEST_WAIT_S = 300  # our choice: for someone who has said that their work needs the whole project


def now() -> str:
    return datetime.now().astimezone().isoformat(timespec="seconds")


class Database:
    """One connection, shared by the threads under a lock. ``read_only`` is the reason why, or empty.

    ``can_compute`` says whether results can be stored. It also holds for an older project that is read-only, whose
    new results last until it is closed. ``context`` follows a migration, and ``keep_copy`` saves the file before one.
    """

    def __init__(
        self, folder: Path, look_only: bool = False, context: Context | None = None, keep_copy: bool = False
    ) -> None:
        check_format(folder)
        self.folder = folder
        self.holds = Holds(self)
        self.finals = Finals(self)
        self.access = Access(folder, look_only)
        self._mutex = threading.RLock()
        self._is_writing = False
        self._is_broken = False
        self._was_broken = False  # so the lock that shows this writer to the others may be broken too
        try:
            self.access.join()
            self.presence = self.access.presence
            with self._translated("opened"):
                self._patiently(lambda: self.access.open(context or Context(), keep_copy))
        except BaseException:
            self.access.close()
            raise
        self._connection = self.access.copy or self.access.stored
        self.read_only = self.access.read_only
        self.can_compute = not self.read_only or self.access.copy is not None

    def compute_aside(self, patient_id: int) -> None:
        """Let a read-only project take new results of one patient, until it is closed. It then shows no other's."""
        with self._using("read"):
            self._connection = self._patiently(lambda: self.access.set_aside(patient_id))
            self.can_compute = True

    def close(self) -> None:
        with self._mutex:
            self._is_broken = False
            self.can_compute = False
            self.read_only = self.read_only or "it is closed"
            self.access.close()

    def rows(self, query: str, *values: object) -> list[Any]:
        with self._using("read"):
            return self._patiently(lambda: self._connection.execute(query, values).fetchall())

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
        change: bool = True,
    ) -> None:
        """The ids are of what the detail speaks of. Erasing any of them blanks it.

        Call it in the transaction that makes a change: it raises NotNow if someone else has the patient, which takes
        the change back, and it tells the other windows. A line that only notes something has ``change=False``.
        """
        if change and self.read_only:
            raise self._refusal()
        columns = "at, user, computer, owner, patient_id, action, detail, visit_id, trial_id, other_patient_id"
        who = self.presence.me.login, self.presence.me.computer, self.presence.token if change else ""
        what = patient_id, action, detail, visit_id, trial_id, other_patient_id
        with self.transaction():
            if change and patient_id is not None:
                self.holds.claim(patient_id)
            self.write(f"INSERT INTO audit ({columns}) VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?)", now(), *who, *what)
            if change and patient_id is not None:
                self.finals.follow(patient_id, None if other_patient_id else visit_id)

    @contextmanager
    def transaction(self) -> Iterator[None]:
        """All or nothing. An inner transaction joins the outer one. Keep it short: every other writer waits."""
        if not self.can_compute:
            raise self._refusal()
        with self._using("changed"):
            if self._is_writing:
                yield
                return
            self._connection.rollback()  # a read that waited to write could wait for a writer who waits for it
            if not self.read_only:
                self._confirm(thorough=self._was_broken)
            self._patiently(lambda: self._connection.execute("BEGIN IMMEDIATE"))
            self._is_writing = True
            try:
                yield
                self._patiently(self._connection.commit)
            finally:
                self._is_writing = False
                self._connection.rollback()

    @contextmanager
    def reading(self) -> Iterator[None]:
        """Several reads that see one state of the project. Keep it short: nobody can save meanwhile."""
        with self._using("read"):
            if self._connection.in_transaction:
                yield
                return
            self._connection.execute("BEGIN")
            try:
                yield
            finally:
                self._connection.rollback()

    @contextmanager
    def frozen(self) -> Iterator[None]:
        """As ``reading``, but always of the project's own file, which stays as it is from the start."""
        with self._using("read"):
            self._connection = self.access.stored
            try:
                with self.reading():
                    self.rows("SELECT count(*) FROM patients")  # the first read takes the lock
                    yield
            finally:
                self._connection = self.access.copy or self.access.stored

    def write_to(self, stream: IO[bytes]) -> None:
        """The database file, byte for byte. Call it last in ``frozen``: on POSIX, closing the file drops the lock."""
        with (self.folder / DATABASE_NAME).open("rb") as file:
            shutil.copyfileobj(file, stream)

    def compact(self) -> None:
        """Write the file anew from its live rows.

        SQLite overwrites a deleted row, but not the copies that it left behind when it moved the row between pages.
        """
        with self._using("changed"):
            self._patiently(lambda: self._connection.execute("VACUUM"))

    def copy_to(self, target: Path) -> None:
        """A consistent copy of the database."""
        with self._using("copied"), closing(sqlite3.connect(target)) as copy:
            self._connection.backup(copy)

    def reach(self, *, insist: bool = False) -> None:
        """Raises NotNow if the folder is gone, or if another writer has struck this one off.

        With ``insist``, this one takes its place again all the same.
        """
        try:
            with self._using("read"):
                self._confirm(thorough=True, insist=insist)
        except NotNow:
            raise
        except ProjectError:
            return  # as on a full disk, which can still be read. The next change says so

    def _confirm(self, *, thorough: bool = False, insist: bool = False) -> None:
        if not is_project(self.folder):
            self._is_broken = True
            raise unreachable(self.folder)
        try:
            if not self.read_only:
                self.presence.confirm(thorough=thorough, insist=insist)
            self._was_broken = False
        except LocksDoNotWork as error:
            raise NotNow(self.folder, Message("project.locks_stopped")) from error
        except OSError as error:
            raise self._explained(error, "changed") from error

    @contextmanager
    def _using(self, verb: str) -> Iterator[None]:
        with self._mutex, self._translated(verb):
            if self._is_broken and not self._is_writing and not self._connection.in_transaction:
                if not is_project(self.folder):
                    raise unreachable(self.folder)
                check_format(self.folder)
                self.access.reconnect()
                self._connection = self.access.copy or self.access.stored
                self._is_broken, self._was_broken = False, True
            yield

    def _patiently(self, attempt: Callable[[], T]) -> T:
        """SQLite itself waits for an ordinary transaction. This goes on waiting for work that was announced."""
        deadline = time.monotonic() + _LONGEST_WAIT_S
        while True:
            try:
                return attempt()
            except sqlite3.Error as error:
                if not has_code(error, "BUSY") or time.monotonic() > deadline:
                    raise
                if not any(writer.blocking for writer in self.presence.others()):
                    raise

    @contextmanager
    def _translated(self, verb: str) -> Iterator[None]:
        try:
            yield
        except UnicodeDecodeError as error:  # SQLite's own message quotes the damaged bytes
            raise ProjectError(self.folder, f"{DATABASE_NAME} is damaged", "Restore a backup.") from error
        except sqlite3.Error as error:
            self._is_broken |= has_code(error, "IOERR", "CANTOPEN", "READONLY_DBMOVED")
            raise self._explained(error, verb) from error

    def _explained(self, error: Exception, verb: str) -> ProjectError:
        if not is_project(self.folder):
            return unreachable(self.folder)
        if has_code(error, "AUTH"):
            return self._refusal()
        if has_code(error, "CONSTRAINT_FOREIGNKEY"):
            return ProjectError(self.folder, "that record is no longer in the project")
        if has_code(error, "BUSY", "READONLY_ROLLBACK"):
            names = [writer.name for writer in self.presence.others()] or [Message("project.someone")]
            return NotNow(self.folder, Message("project.busy", who=names))
        is_damaged = has_code(error, "CORRUPT", "NOTADB")
        advice = "Restore a backup." if is_damaged else "Check the drive and its free space, then try again."
        return ProjectError(self.folder, f"the project cannot be {verb} ({cause_of(error)})", advice)

    def _refusal(self) -> ProjectError:
        return ProjectError(self.folder, f"nothing can be changed, because {self.read_only}")

"""Opening a project's database: as one of its writers, to be read, or as a private copy of an older format."""

import errno
import sqlite3
import time
from contextlib import ExitStack, closing, suppress
from pathlib import Path

from gaitlab.atomic import is_draft, replacing
from gaitlab.contract import Context
from gaitlab.messages import Message
from gaitlab.project import _checksums, _locks
from gaitlab.project._database_file import DATABASE_NAME, EARLIER_COPY
from gaitlab.project._errors import NotNow, has_code
from gaitlab.project._presence import SOLE_WRITER, LocksDoNotWork, Presence, Work
from gaitlab.project._sole_writer import SoleWriter
from gaitlab.project.schema import APPLICATION_ID, FORMAT, migrate, stored_format

WAIT_S = 15.0  # our choice: for another's transaction on a slow share
_GATE = "project.lock"  # writers share its lock. An upgrade takes it alone, as a window of release 1.0 or 1.1 does
_UNWRITABLE = "its folder cannot be written to"
_LOOK_ONLY = "it was opened to be read"
_PAGES_A_STEP = 2000  # of a copy: 8 MB between two reports of progress
_RETRY_S = 0.2

_PRAGMAS = (
    "foreign_keys = ON",
    "secure_delete = ON",
    "trusted_schema = OFF",
    "synchronous = EXTRA",  # also syncs the folder once the journal is deleted, which is what commits
)


class Access:
    """The locks and connections of one opener. ``read_only`` is the reason why, or empty.

    ``stored`` is the connection to the project's own file. ``copy`` is set where new results cannot go there,
    as when it is of an older format and is left so. Opening raises OSError, sqlite3.Error or WriteError.
    """

    stored: sqlite3.Connection

    def __init__(self, folder: Path, look_only: bool) -> None:
        self.folder = folder
        self.presence = Presence(folder)
        self.read_only = _LOOK_ONLY if look_only else ""
        self.copy: sqlite3.Connection | None = None
        self._locks = ExitStack()

    def join(self) -> None:
        if self.read_only:
            return
        self._locks.callback(lambda: self.presence.leave())
        try:
            self._join()
        except NotNow as error:
            self.read_only = error.cause
        except (OSError, sqlite3.Error) as error:
            # A full disk may be cleared while the project is open. Each transaction tries to join again.
            if getattr(error, "errno", None) not in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
                self.read_only = _UNWRITABLE

    def open(self, context: Context, keep_copy: bool) -> None:
        if hasattr(self, "stored"):  # of an attempt that found the database busy
            self.stored.close()
        self.stored = self.connect()
        if not self.read_only and _is_unwritable(self.stored):
            self.read_only = _UNWRITABLE
        if not self.read_only and stored_format(self.stored) < FORMAT:
            self._upgrade(context, keep_copy)
        if not self.read_only and self.presence.has_locks:
            self._pass_gate()
        if self.read_only:
            self._locks.close()  # or it would keep out someone who may write
        if stored_format(self.stored) < FORMAT:
            if self.read_only == _LOOK_ONLY:
                self.read_only = Message("project.because_not_upgraded")
            self.copy = _private_copy(self.stored, context)
        self._finish_opening()

    def connect(self) -> sqlite3.Connection:
        """A new connection to the project's own file. Its rollback journal is kept: WAL does not work on a share."""
        options = "mode=rw"
        if self.read_only and (self.presence.folder / SOLE_WRITER).exists():
            options = "mode=ro&nolock=1"  # or it would take the writer's journal for a crash's, and roll it back
        elif not self.presence.has_locks:
            options = "mode=rw&nolock=1"
        connection = _locks.connect(self.folder / DATABASE_NAME, options, WAIT_S)
        try:
            _prepare(connection)
        except BaseException:
            connection.close()
            raise
        return connection

    def set_aside(self, patient_id: int) -> sqlite3.Connection:
        """A ``copy`` that reads the project's own file, but keeps this patient's new results in temporary tables."""
        unlocked = not self.presence.has_locks or (self.presence.folder / SOLE_WRITER).exists()
        connection = _locks.connect(self.folder / DATABASE_NAME, "mode=ro&nolock=1" if unlocked else "mode=ro", WAIT_S)
        try:
            _prepare(connection)
            _shadow_results(connection, patient_id)
        except BaseException:
            connection.close()
            raise
        self.copy = connection
        return connection

    def reconnect(self) -> None:
        """A handle that a network fault has broken does not come back by itself."""
        fresh = self.connect()
        with suppress(sqlite3.Error):
            self.stored.close()
        self.stored = fresh
        if not self.read_only and self.presence.has_locks:
            self._pass_gate()
        self._finish_opening()

    def close(self) -> None:
        for connection in (self.copy, getattr(self, "stored", None)):
            if connection is not None:
                connection.close()
        self._locks.close()

    def _join(self) -> None:
        sole = SoleWriter(self.folder)
        sole.await_turn()
        try:
            self.presence.join()
        except LocksDoNotWork:
            self.presence = sole
            sole.join()

    def _pass_gate(self) -> None:
        try:
            gate = _locks.take(self.folder / _GATE, shared=True, wait_s=WAIT_S)
        except sqlite3.Error:
            return  # as on a full disk. The database's own locks keep it whole without this one
        if gate is None:
            self.read_only = "the project is open in another GaitLab window"
        else:
            self._locks.callback(gate.close)

    def _finish_opening(self) -> None:
        self.stored.execute("SELECT count(*) FROM patients").fetchall()
        if self.read_only:
            self.stored.execute("PRAGMA query_only = ON")
        else:
            _checksums.keep_up(self.stored)

    def _upgrade(self, context: Context, keep_copy: bool) -> None:
        with ExitStack() as alone:
            if self.presence.has_locks:
                gate = self._gate_alone(context)
                if gate is None:
                    return
                alone.callback(gate.close)
            alone.enter_context(self.presence.doing(Work.UPGRADE, blocking=True))
            if keep_copy and stored_format(self.stored) < FORMAT:
                self._keep_copy(context.part(0, 0.6))
            migrate(self.stored, context.part(0.6 if keep_copy else 0, 1))

    def _gate_alone(self, context: Context) -> sqlite3.Connection | None:
        """None if someone else has upgraded the project meanwhile, or if an earlier release has it open."""
        while (gate := _locks.take(self.folder / _GATE, wait_s=_RETRY_S)) is None:
            upgrading = [writer for writer in self.presence.others() if writer.work == Work.UPGRADE]
            if not upgrading:
                if stored_format(self.stored) < FORMAT:
                    last = self.stored.execute("SELECT user FROM audit ORDER BY id DESC LIMIT 1").fetchall()
                    who = last[0][0] if last else Message("project.someone")
                    self.read_only = Message("project.because_earlier_release", who=who)
                return None
            context.progress(0, upgrading[0].doing)
            time.sleep(_RETRY_S)
        return gate

    def _keep_copy(self, context: Context) -> None:
        for leftover in filter(is_draft, list(self.folder.iterdir())):  # of an upgrade that was killed
            leftover.unlink()
        target = self.folder / EARLIER_COPY.format(stored_format(self.stored))
        with replacing(target) as draft, closing(_locks.connect(draft, "mode=rw&nolock=1")) as copy:
            copy.execute("PRAGMA journal_mode = OFF")
            _copy_pages(self.stored, copy, context, Message("project.step_keeping_copy"))


def _prepare(connection: sqlite3.Connection) -> None:
    for pragma in _PRAGMAS:
        connection.execute(f"PRAGMA {pragma}")
    _checksums.define_function(connection)


def _is_unwritable(connection: sqlite3.Connection) -> bool:
    """Begin a change and take it back. Only trying tells, since permissions on a share cannot be read reliably."""
    try:
        connection.execute("BEGIN IMMEDIATE")
        connection.execute(f"PRAGMA application_id = {APPLICATION_ID}")
    except sqlite3.OperationalError as error:
        # A full disk is not among these: space may be freed while the project is open.
        return has_code(error, "READONLY", "CANTOPEN", "PERM")
    finally:
        connection.rollback()
    return False


def _copy_pages(source: sqlite3.Connection, target: sqlite3.Connection, context: Context, step: str) -> None:
    def report(_: int, remaining: int, total: int) -> None:
        context.progress(1 - remaining / max(total, 1), step)

    source.backup(target, pages=_PAGES_A_STEP, progress=report)


def _private_copy(stored: sqlite3.Connection, context: Context) -> sqlite3.Connection:
    """A migrated copy that takes new results and nothing else.

    It is a temporary file of SQLite's, which needs little memory, and which the system removes even after a crash.
    """
    copy = sqlite3.connect("", isolation_level=None, check_same_thread=False)
    try:
        _copy_pages(stored, copy, context.part(0, 0.6), Message("project.step_reading"))
        _prepare(copy)
        migrate(copy, context.part(0.6, 1))
        _checksums.keep_up(copy)
    except BaseException:
        copy.close()
        raise
    copy.set_authorizer(_only_results)
    return copy


def _shadow_results(connection: sqlite3.Connection, patient_id: int) -> None:
    """A temporary table hides the stored one of the same name. These are the ones that computing writes to."""
    of_visits = "visit_id IN (SELECT id FROM main.visits WHERE patient_id = ?)"
    definitions = "SELECT sql FROM main.sqlite_master WHERE tbl_name = ? AND type = ? AND sql IS NOT NULL"
    connection.execute("PRAGMA foreign_keys = OFF")  # they would look for the visits among the temporary tables
    connection.execute("BEGIN")
    for table, rows in (("trials", of_visits), ("analyses", of_visits), ("audit", "patient_id = ?")):
        ((create_table,),) = connection.execute(definitions, (table, "table")).fetchall()
        connection.execute(create_table.replace("CREATE TABLE", "CREATE TEMP TABLE", 1))
        for (create_index,) in connection.execute(definitions, (table, "index")).fetchall():
            connection.execute(create_index)
        connection.execute(f"INSERT INTO temp.{table} SELECT * FROM main.{table} WHERE {rows}", (patient_id,))
    connection.commit()


def _only_results(action: int, table: str | None, column: str | None, *_: str | None) -> int:
    is_write = action in (sqlite3.SQLITE_INSERT, sqlite3.SQLITE_UPDATE, sqlite3.SQLITE_DELETE)
    is_computed = table in ("analyses", "audit") or (table, column) == ("trials", "details")
    return sqlite3.SQLITE_DENY if is_write and not is_computed else sqlite3.SQLITE_OK

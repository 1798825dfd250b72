"""Who has the project open for writing.

Each writer keeps ``locks/TOKEN.lock`` locked, and says in ``TOKEN.who`` who they are. The lock ends with the process,
so no clocks are compared. Neither file needs the database, which may be just what someone is keeping busy.
"""

import getpass
import json
import re
import socket
import sqlite3
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import asdict, dataclass
from enum import StrEnum
from pathlib import Path

from gaitlab.messages import Message
from gaitlab.project import _locks
from gaitlab.project._errors import NotNow, has_code

LOCKS = "locks"
SOLE_WRITER = "only-writer"  # the file that stands in for locks where they do not work
_TOKEN = re.compile(r"[0-9a-f]{16}")


class Work(StrEnum):
    """What needs the whole project."""

    NONE = ""
    BACKUP = "backup"
    CHECK = "check"
    ERASE = "erase"
    UPGRADE = "upgrade"


@dataclass(frozen=True)
class Writer:
    """``blocking`` means that their work keeps everyone else from saving."""

    login: str = ""
    computer: str = ""
    work: str = Work.NONE
    blocking: bool = False

    @property
    def name(self) -> Message:
        if not self.login:
            return Message("project.someone")
        return Message("project.writer", login=self.login, computer=self.computer)

    @property
    def doing(self) -> Message:
        work = self.work if self.work in tuple(Work) and self.work else "other"
        return Message(f"project.doing_{work}", who=self.name)


class LocksDoNotWork(Exception):
    pass


def _login() -> str:
    try:
        return getpass.getuser()
    except (OSError, KeyError, ImportError):
        return "unknown"


def read_writer(path: Path) -> Writer:
    """Nameless if the file is just being written, or the disk was full."""
    try:
        stated = json.loads(path.read_bytes())
        return Writer(str(stated["login"]), str(stated["computer"]), str(stated["work"]), bool(stated["blocking"]))
    except (OSError, ValueError, KeyError, TypeError):
        return Writer()


class Presence:
    """One opener's place among the writers. Before ``join`` it only looks at the others."""

    has_locks = True

    def __init__(self, project_folder: Path) -> None:
        self.token = uuid.uuid4().hex[:16]
        self.folder = project_folder / LOCKS
        self._lock: sqlite3.Connection | None = None
        self._names = _login(), socket.gethostname()
        self._works: list[tuple[Work, bool]] = []

    @property
    def me(self) -> Writer:
        work, blocking = max(self._works, key=lambda one: one[1], default=(Work.NONE, False))
        return Writer(*self._names, work, blocking)

    def join(self) -> None:
        """Raises LocksDoNotWork, OSError or sqlite3.Error."""
        self.folder.mkdir(exist_ok=True)
        self._unlock()
        path = self._path(self.token, ".lock")
        try:
            self._lock = _locks.take(path, wait_s=1)  # someone may be trying whether it is taken
        except sqlite3.Error as error:
            if not has_code(error, "IOERR"):
                raise
        if self._lock is None or not _locks.is_taken(path):
            self.leave()
            raise LocksDoNotWork
        self._path(self.token, ".who").touch()
        self._publish()
        for token in self._unlocked():
            self._remove(token)

    def leave(self) -> None:
        self._unlock()
        self._remove(self.token)

    def confirm(self, *, thorough: bool = False, insist: bool = False) -> None:
        """Make sure that the others still count this writer in, and join again if not. Raises NotNow, or as ``join``.

        A writer is struck off by one who cannot see its lock. The network may have been down. But if this one cannot
        see the other's lock either, locks do not reach between their PCs, and it stays out unless it ``insist``s.
        """
        is_listed = self._path(self.token, ".who").exists()
        if is_listed and (not thorough or self.is_alive(self.token)):
            return
        if (self.folder / SOLE_WRITER).exists():
            raise self._struck_off(read_writer(self.folder / SOLE_WRITER))
        if not is_listed and not insist:
            for token in self._unlocked():
                raise self._struck_off(self.writer(token))
        self.join()

    @contextmanager
    def doing(self, work: Work, *, blocking: bool) -> Iterator[None]:
        """Tell the others of work that needs the whole project, for as long as it lasts."""
        self._works.append((work, blocking))
        self._publish()
        try:
            yield
        finally:
            self._works.remove((work, blocking))
            self._publish()

    def is_alive(self, token: str) -> bool:
        return _TOKEN.fullmatch(token) is not None and _locks.is_taken(self._path(token, ".lock"))

    def is_another(self, token: str) -> bool:
        """Whether it is someone else's, and they still have the project open."""
        return token != self.token and self.is_alive(token)

    def writer(self, token: str) -> Writer:
        return read_writer(self._path(token, ".who"))

    def others(self) -> list[Writer]:
        return [self.writer(token) for token in self._listed() if self.is_alive(token)]

    def _listed(self) -> list[str]:
        try:
            names = [path.name for path in self.folder.iterdir()]
        except OSError:
            return []
        tokens = [name.removesuffix(".who") for name in sorted(names) if name.endswith(".who")]
        return [token for token in tokens if token != self.token and _TOKEN.fullmatch(token)]

    def _unlocked(self) -> list[str]:
        return [token for token in self._listed() if not self.is_alive(token)]

    def _publish(self) -> None:
        # "r+" cannot bring back a file that another writer has removed.
        with suppress(OSError), self._path(self.token, ".who").open("r+", encoding="utf-8") as file:
            json.dump(asdict(self.me), file)
            file.truncate()

    def _struck_off(self, by: Writer) -> NotNow:
        return NotNow(self.folder.parent, Message("project.struck_off", who=by.name))

    def _unlock(self) -> None:
        if self._lock is not None:
            with suppress(sqlite3.Error):
                self._lock.close()
        self._lock = None

    def _remove(self, token: str) -> None:
        for suffix in (".lock", ".who"):
            with suppress(OSError):
                self._path(token, suffix).unlink()

    def _path(self, token: str, suffix: str) -> Path:
        return self.folder / f"{token}{suffix}"

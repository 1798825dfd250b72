"""Locks on empty SQLite files. They work alike on Windows and POSIX, and the system ends them with their process."""

import os
import sqlite3
from contextlib import closing
from pathlib import Path
from urllib.parse import quote

from gaitlab.project._errors import has_code, is_there


def connect(path: Path, options: str, wait_s: float = 0) -> sqlite3.Connection:
    """``options`` are those of an SQLite URI. With "mode=rw", a file that is missing is not made anew."""
    # Not Path.as_uri(): it makes a share's server the URI's host, which SQLite refuses.
    location = quote(os.fsencode(path.absolute().as_posix()), safe="/:")
    uri = f"file:///{location.removeprefix('/')}?{options}"
    return sqlite3.connect(uri, uri=True, timeout=wait_s, isolation_level=None, check_same_thread=False)


def take(path: Path, *, shared: bool = False, wait_s: float = 0) -> sqlite3.Connection | None:
    """Lock a file until the connection is closed. None if someone else has it. Raises sqlite3.Error."""
    lock = connect(path, "mode=rwc", wait_s)
    try:
        lock.execute("PRAGMA journal_mode = OFF")
        lock.execute("BEGIN" if shared else "BEGIN EXCLUSIVE")
        lock.execute("SELECT count(*) FROM sqlite_master").fetchall()
    except sqlite3.Error as error:
        lock.close()
        if has_code(error, "BUSY"):
            return None
        raise
    return lock


def is_taken(path: Path) -> bool:
    """Whether someone has the file to themselves. One that is there but cannot be tried counts as taken."""
    try:
        with closing(connect(path, "mode=ro")) as trying:
            trying.execute("SELECT count(*) FROM sqlite_master").fetchall()
    except sqlite3.Error as error:
        return has_code(error, "BUSY") or is_there(path)
    return False

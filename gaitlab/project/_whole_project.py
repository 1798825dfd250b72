"""Work that needs the whole project. It says so to the other writers, and waits for theirs or names it."""

import sqlite3
import time
from collections.abc import Iterator
from contextlib import AbstractContextManager, closing, contextmanager, nullcontext
from typing import Any

from gaitlab.contract import Context
from gaitlab.messages import Message
from gaitlab.project import _locks
from gaitlab.project._errors import NotNow
from gaitlab.project._presence import Work
from gaitlab.project.database import Database

WAIT_S = 60.0  # our choice: an erasure is over by then, and a long backup is better named than waited for
_RETRY_S = 0.1
_STEPS_A_LOOK = 100_000  # of SQLite's, between two looks at whether the user has cancelled


@contextmanager
def alone(database: Database, work: Work, context: Context) -> Iterator[None]:
    """Keep other backups and erasures out. Ordinary changes go on. Raises NotNow."""
    if database.read_only or not database.presence.has_locks:
        yield
        return
    database.reach()
    with _turn(database, context), database.presence.doing(work, blocking=False):
        yield


def long_read(database: Database, query: str, context: Context) -> list[Any]:
    """A query that takes seconds. It has a connection of its own, so the window can go on reading, and can cancel."""
    if database.access.copy is not None or not database.presence.has_locks:
        return database.rows(query)
    try:
        with closing(database.access.connect()) as connection:
            connection.set_progress_handler(context.cancelled.is_set, _STEPS_A_LOOK)
            return connection.execute(query).fetchall()
    except (sqlite3.Error, UnicodeDecodeError):
        context.check()
        return database.rows(query)  # which waits longer, or words the fault


def _turn(database: Database, context: Context) -> AbstractContextManager[object]:
    presence = database.presence
    deadline = time.monotonic() + WAIT_S
    while True:
        try:
            lock = _locks.take(presence.folder / "whole-project.lock", wait_s=_RETRY_S)
        except sqlite3.Error:
            return nullcontext()  # a project on a full disk must still be backed up
        if lock is not None:
            return closing(lock)
        writers = [*presence.others(), presence.me]
        doing = next((writer for writer in writers if writer.work), writers[0]).doing
        if time.monotonic() > deadline:
            raise NotNow(database.folder, Message("project.in_the_way", doing=doing))
        context.progress(0, Message("project.waiting", doing=doing))

"""What can go wrong with a project."""

import sqlite3
from pathlib import Path

from gaitlab.messages import Message
from gaitlab.model import FileError


class ProjectError(FileError):
    """A project cannot be opened, read or changed."""


class NotNow(ProjectError):
    """Someone else is in the way, or the folder cannot be reached. Nothing was changed, and it may work later."""

    def __str__(self) -> str:
        return self.cause


def unreachable(folder: Path) -> NotNow:
    return NotNow(folder, Message("project.unreachable", folder=str(folder)))


def is_there(path: Path) -> bool:
    """As ``Path.exists``, which raises for some faults of a network."""
    try:
        return path.exists()
    except OSError:
        return False


def cause_of(error: Exception) -> str:
    """The system's own words."""
    return getattr(error, "strerror", None) or str(error)


def has_code(error: Exception, *codes: str) -> bool:
    """Whether it is an error of SQLite with one of these codes, such as "BUSY", or with an extension of one."""
    if not isinstance(error, sqlite3.Error):
        return False
    return getattr(error, "sqlite_errorname", "").removeprefix("SQLITE_").startswith(codes)

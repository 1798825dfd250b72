"""Clearing up that a crash must not leave undone. It is noted first, and what is still noted is done on opening."""

from contextlib import suppress
from pathlib import Path

from gaitlab import paths
from gaitlab.atomic import is_draft
from gaitlab.project.database import Database, ProjectError
from gaitlab.project.files import remove_folder

_CLEAR_TRACES = "clear traces"
_REMOVE_DRAFT = "remove draft"


def note_erasure(database: Database) -> None:
    """Call it in the transaction that erases."""
    _note(database, _CLEAR_TRACES, "")


def note_draft(database: Database, draft: Path) -> None:
    """A draft outside the project. A project that is read-only or on a full disk cannot keep the note."""
    with suppress(ProjectError):
        _note(database, _REMOVE_DRAFT, draft.absolute().as_posix())


def finish(database: Database) -> None:
    for chore, path in database.rows("SELECT chore, path FROM chores"):
        if chore == _CLEAR_TRACES:
            # A study's results are kept for reuse outside the project, and may quote a file's labels.
            remove_folder(paths.user_folder("cache", "groups"))
            database.compact()
        elif not _remove_draft(Path(path)):
            continue
        database.write("DELETE FROM chores WHERE chore = ? AND path = ?", chore, path)


def _note(database: Database, chore: str, path: str) -> None:
    database.write("INSERT OR IGNORE INTO chores VALUES (?, ?)", chore, path)


def _remove_draft(path: Path) -> bool:
    """False if it must be tried again, as when its drive is unplugged."""
    if not is_draft(path):
        return True  # a project may come from someone else, and must not have other files removed
    try:
        path.unlink(missing_ok=True)
        return path.parent.is_dir()
    except OSError:
        return False

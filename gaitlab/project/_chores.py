"""Clearing up that a crash must not leave undone. It is noted first, and what is still noted is done on opening."""

from contextlib import suppress
from pathlib import Path

from gaitlab import paths
from gaitlab.atomic import is_draft
from gaitlab.contract import Context
from gaitlab.messages import Message
from gaitlab.project._database_file import earlier_copies
from gaitlab.project._errors import cause_of
from gaitlab.project._presence import Work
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


def finish(database: Database, context: Context | None = None) -> None:
    """Do this opener's chores, and those of writers who are gone."""
    for chore, path, owner in database.rows("SELECT chore, path, owner FROM chores"):
        if database.presence.is_another(owner):
            continue
        if chore == _CLEAR_TRACES:
            _clear_traces(database, context or Context())
        elif not _remove_draft(Path(path)):
            continue
        database.write("DELETE FROM chores WHERE chore = ? AND path = ? AND owner = ?", chore, path, owner)


def _clear_traces(database: Database, context: Context) -> None:
    # A study's results are kept for reuse outside the project, and may quote a file's labels.
    remove_folder(paths.user_folder("cache", "groups"))
    try:
        for copy in (*earlier_copies(database.folder), *filter(is_draft, database.folder.iterdir())):
            copy.unlink(missing_ok=True)
    except OSError as error:
        raise ProjectError(database.folder, cause_of(error)) from error
    context.progress(0, Message("project.step_compacting"))
    with database.presence.doing(Work.ERASE, blocking=True):
        database.compact()


def _note(database: Database, chore: str, path: str) -> None:
    database.write("INSERT OR REPLACE INTO chores VALUES (?, ?, ?)", chore, path, database.presence.token)


def _remove_draft(path: Path) -> bool:
    """False if it must be tried again, as when its drive is unplugged."""
    if not is_draft(path):
        return True  # a project may come from someone else, and must not have other files removed
    try:
        path.unlink(missing_ok=True)
        return path.parent.is_dir()
    except OSError:
        return False

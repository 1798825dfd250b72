"""The project's SQLite file from outside: making it, and telling its format."""

import sqlite3
from contextlib import closing
from pathlib import Path

from gaitlab.atomic import sync_folder
from gaitlab.filenames import TOO_LONG, is_too_long
from gaitlab.project import _locks
from gaitlab.project._errors import ProjectError, cause_of, is_there, unreachable
from gaitlab.project.schema import APPLICATION_ID, FORMAT, migrate

DATABASE_NAME = "project.sqlite"
EARLIER_COPY = "project-format{}.sqlite"  # the database as it was before the window upgraded it

# Where SQLite's file format keeps these in the header.
_HEADER_BYTES = 72
_USER_VERSION = slice(60, 64)
_APPLICATION_ID = slice(68, 72)


def is_project(folder: Path) -> bool:
    return is_there(folder / DATABASE_NAME)


def create_database(folder: Path) -> None:
    """Make an empty project. It gets its name only when it is complete."""
    draft = folder / f"{DATABASE_NAME}.new"
    try:
        if is_project(folder):
            raise ProjectError(folder, "this folder holds a project already", "Open it, or choose another folder.")
        folder.mkdir(parents=True, exist_ok=True)
        draft.unlink(missing_ok=True)
        with closing(_locks.connect(draft, "mode=rwc&nolock=1")) as connection:
            connection.execute(f"PRAGMA application_id = {APPLICATION_ID}")
            migrate(connection)
        draft.replace(folder / DATABASE_NAME)
        sync_folder(folder)
    except (OSError, sqlite3.Error) as error:
        if is_too_long(error):
            raise ProjectError(folder, *TOO_LONG) from error
        cause = f"a project cannot be created here ({cause_of(error)})"
        raise ProjectError(folder, cause, "Choose a folder that you may write to.") from error


def check_format(folder: Path) -> int:
    """Give the format. Refuse what is not a project, or is of a newer one, by its header alone: nothing is touched."""
    try:
        with (folder / DATABASE_NAME).open("rb") as file:
            header = file.read(_HEADER_BYTES)
    except FileNotFoundError as error:
        if not is_there(folder):
            raise unreachable(folder) from error
        cause = f"this is not a GaitLab project: it has no {DATABASE_NAME}"
        raise ProjectError(folder, cause, "Choose the project's own folder.") from error
    except OSError as error:
        raise ProjectError(folder, f"the project cannot be read ({cause_of(error)})", "Check the drive.") from error
    if not header.startswith(b"SQLite format 3\0") or int.from_bytes(header[_APPLICATION_ID]) != APPLICATION_ID:
        raise ProjectError(folder, f"{DATABASE_NAME} is damaged or is not GaitLab's", "Restore a backup.")
    found = int.from_bytes(header[_USER_VERSION])
    if found > FORMAT:
        cause = f"a newer GaitLab saved this project (format {found}; this one reads up to {FORMAT})"
        raise ProjectError(folder, cause, "Install the newer version. The project has not been changed.")
    return found


def needs_upgrade(folder: Path) -> bool:
    """Whether an earlier release wrote the project, so that ``Project(folder)`` migrates it. Raises ProjectError."""
    return check_format(folder) < FORMAT


def earlier_copies(folder: Path) -> list[Path]:
    copies = (folder / EARLIER_COPY.format(number) for number in range(1, FORMAT))
    return [copy for copy in copies if is_there(copy)]

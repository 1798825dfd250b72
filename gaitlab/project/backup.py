"""A whole project as one zip file, and back. Both ways, the database and every file are checked."""

import os
import tempfile
import zipfile
from collections.abc import Iterable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import IO

from gaitlab.atomic import replacing, sync_folder
from gaitlab.contract import Context
from gaitlab.filenames import TOO_LONG, is_too_long
from gaitlab.project import _chores, _whole_project
from gaitlab.project._archive import ArchiveWriter, DamagedArchive, unpack
from gaitlab.project._presence import Work
from gaitlab.project.database import DATABASE_NAME, ProjectError
from gaitlab.project.files import is_stored_name, remove_folder
from gaitlab.project.integrity import Damage, _altered_details, database_damage, file_damage
from gaitlab.project.schema import WITH_FILES
from gaitlab.project.store import Project

_CHECKING_SHARE = 0.3  # of the progress bar; reading is quicker than packing


def write_backup(project: Project, target: Path, context: Context | None = None) -> list[str]:
    """As ``back_up``. Gives the paths, inside the project, of the files that are lost or altered."""
    return list(dict.fromkeys(damage.file for damage in back_up(project, target, context or Context())))


def back_up(project: Project, target: Path, context: Context) -> list[Damage]:
    """Gives the files that are lost or altered. The rest is saved all the same, but never over an earlier backup.

    A project whose database is damaged is refused.
    """
    with _whole_project.alone(project.database, Work.BACKUP, context):  # nothing is erased meanwhile
        return _back_up(project, target, context)


def _back_up(project: Project, target: Path, context: Context) -> list[Damage]:
    for damage in database_damage(project, context.part(0, 0.1)):
        raise ProjectError(project.folder, f"no backup was written: {damage.cause}", "Restore an earlier backup.")
    damaged = [
        *_altered_details(project, context.part(0.1, 0.1)),
        *file_damage(project, context.part(0.1, _CHECKING_SHARE)),
    ]
    if damaged and target.exists():
        cause = f"it was not replaced, because it may hold what is now damaged in the project ({_named(damaged)})"
        raise ProjectError(target, cause, "Save the backup under a new name, and keep this one.")

    # The system removes a TemporaryFile even if the process is killed.
    with replacing(target) as draft, tempfile.TemporaryFile(dir=target.parent) as database_copy:
        with project.database.presence.doing(Work.BACKUP, blocking=True), project.database.frozen():
            tables = [name for (name,) in project.database.rows("SELECT name FROM sqlite_master") if name in WITH_FILES]
            listed = project.database.rows(" UNION ".join(f"SELECT file FROM {table}" for table in tables))
            project.database.write_to(database_copy)
        _chores.note_draft(project.database, draft)
        whole = {file for (file,) in listed} - {damage.file for damage in damaged}
        folders = sorted({project.files.path(file).parent for file in whole})
        _pack(draft, project, folders, database_copy, context.part(_CHECKING_SHARE, 1))
    with suppress(ProjectError):  # the backup stands even if the project is read-only or its disk is full
        detail = f"Lost or altered files: {len(damaged)}" if damaged else ""
        project.database.audit(None, "Backup written", detail, change=False)
        if not project.read_only:
            _chores.finish(project.database)
    return damaged


def restore_backup(backup: Path, folder: Path, context: Context | None = None) -> list[Damage]:
    """Unpack a backup as a new project. Nothing is overwritten, and a failure leaves nothing behind.

    A damaged backup is refused. Gives the files that the project had lost before it was backed up.
    """
    context = context or Context()
    if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
        raise ProjectError(folder, "this folder is not empty", "Restore into a new folder.")
    draft = folder.absolute().with_name(f".{folder.absolute().name}.restoring")
    try:
        remove_folder(draft)  # what a killed restore left
        draft.mkdir(parents=True)
        unpack(backup, draft, context.part(0, 1 - _CHECKING_SHARE))
        damaged = _check_unpacked(draft, context.part(1 - _CHECKING_SHARE, 1))
        if folder.exists():
            folder.rmdir()
        draft.rename(folder)
        sync_folder(folder.parent)
    except DamagedArchive as error:
        cause = f"this is not a complete GaitLab backup ({error})"
        raise ProjectError(backup, cause, "Choose another backup.") from error
    except OSError as error:
        if is_too_long(error):
            raise ProjectError(folder, *TOO_LONG) from error
        cause = f"the backup cannot be restored ({error.strerror})"
        raise ProjectError(backup, cause, "Check the drive and its free space, then try again.") from error
    finally:
        remove_folder(draft)
    return damaged


def _pack(draft: Path, project: Project, folders: Sequence[Path], database: IO[bytes], context: Context) -> None:
    """The database goes in last, so that a draft which a crash leaves holds it for as short a time as can be."""
    with draft.open("wb") as file, zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        writer = ArchiveWriter(archive)
        for done, folder in enumerate(folders):
            context.progress(done / len(folders))
            for path in sorted(folder.iterdir()):
                name = path.relative_to(project.folder).as_posix()
                if path.is_file() and is_stored_name(name):
                    with path.open("rb") as source:
                        writer.add(name, source)
        file.flush()
        os.fsync(file.fileno())  # on a slow drive this is the long wait
        database.seek(0)
        writer.add(DATABASE_NAME, database)
        writer.add_contents()


def _check_unpacked(folder: Path, context: Context) -> list[Damage]:
    """The project is closed again before its folder is renamed, as Windows needs."""
    try:
        with Project(folder, look_only=True) as project:
            for damage in database_damage(project):
                raise DamagedArchive(damage.cause)
            return [*_altered_details(project, context.part(0, 0)), *file_damage(project, context)]
    except ProjectError as error:
        raise DamagedArchive(error.cause) from error


def _named(damaged: Iterable[Damage]) -> str:
    first, *others = damaged
    return f"{first.what}, and {len(others)} more" if others else first.what

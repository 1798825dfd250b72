"""The files whose import was begun and has not ended. The list outlasts a closed window or a power cut.

It is kept in the project, because a path may hold a patient's name: erasing the patient erases it too.
"""

import json
from collections.abc import Mapping, Sequence
from pathlib import Path

from gaitlab.project.store import Project

Files = Mapping[int, Sequence[Path]]  # by the id of their visit


def note(project: Project, files: Files) -> None:
    statement = "INSERT OR REPLACE INTO unfinished_imports (visit_id, path, owner) VALUES (?, ?, ?)"
    _write(project, statement, files, project.database.presence.token)


def strike(project: Project, files: Files) -> None:
    _write(project, "DELETE FROM unfinished_imports WHERE visit_id = ? AND path = ?", files)


def listed(project: Project) -> Files:
    """Not those of a visit or a patient that is deleted, nor those of another window that is still open."""
    query = """
        SELECT visit_id, path, owner
        FROM unfinished_imports JOIN visits ON visits.id = visit_id JOIN patients ON patients.id = patient_id
        WHERE coalesce(visits.deleted_at, patients.deleted_at) IS NULL ORDER BY unfinished_imports.rowid
    """
    files: dict[int, list[Path]] = {}
    rows = project.database.rows(query)
    others = set(filter(project.database.presence.is_another, {owner for _, _, owner in rows}))
    for visit_id, text, owner in rows:
        if owner not in others:
            files.setdefault(visit_id, []).append(Path(json.loads(text)))
    return files


def _write(project: Project, statement: str, files: Files, *more: str) -> None:
    with project.database.transaction():
        for visit_id, paths in files.items():
            for path in paths:
                # As JSON, since a file's name need not be valid Unicode.
                project.database.write(statement, visit_id, json.dumps(str(path.absolute())), *more)

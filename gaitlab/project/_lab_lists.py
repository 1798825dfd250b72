"""What a lab has set for all who use a project: its examination form and its EMG montages. No patient is in them."""

from typing import TypeVar

from gaitlab.messages import Message, Term
from gaitlab.model import GaitLabError, codec
from gaitlab.project import _checksums
from gaitlab.project._merging import merged
from gaitlab.project.store import Project

T = TypeVar("T")

EXAMINATION_FORM, MONTAGES = "examination form", "EMG montages"


def lab_list(project: Project, name: str, kind: type[T]) -> T:
    """The dataclass of that ``kind`` that is stored under ``name``, or else an empty one. Raises GaitLabError."""
    query = f"SELECT content, {_checksums.is_altered('lab_lists')} FROM lab_lists WHERE name = ?"
    for content, is_altered in project.database.rows(query, name):
        if is_altered:
            raise GaitLabError(Message("examination.list_altered", what=Term(name)))
        return codec.loads(content, kind)
    return kind()


def save_lab_list(project: Project, name: str, value: T, what: str, seen: T | None = None) -> None:
    """``what`` words the change for the audit trail. ``seen`` is as in ``Project.update_patient``."""
    with project.database.transaction():
        if seen is not None:
            value = merged(lab_list(project, name, type(value)), seen, value)
        query = "INSERT OR REPLACE INTO lab_lists (name, content) VALUES (?, ?)"
        project.database.write(query, name, codec.dumps(value))
        project.database.audit(None, f"The lab's {name} changed", what)

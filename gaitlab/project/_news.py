"""What the other writers have done since a window last looked."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field

from gaitlab.project.database import Database, ProjectError


@dataclass(frozen=True)
class News:
    """``changed`` has the ids of patients, and None for a change to the lab's own data. ``holders`` has names.

    While someone's work locks the whole database, ``blocked`` says who and why, and the rest is not known.
    """

    changed: frozenset[int | None] = frozenset()
    holders: Mapping[int, str] = field(default_factory=dict)
    blocked: str = ""


class Others:
    def __init__(self, database: Database) -> None:
        self._database = database
        self._last_line = 0
        with suppress(ProjectError):  # a damaged project still opens, so that it can be checked
            self._last_line = database.row("SELECT ifnull(max(id), 0) FROM audit")[0]

    def news(self) -> News:
        """Raises NotNow if the folder cannot be reached."""
        database = self._database
        for writer in database.presence.others():
            if writer.blocking:
                return News(blocked=writer.doing)
        database.reach()
        lines = database.rows("SELECT id, patient_id, owner FROM audit WHERE id > ? ORDER BY id", self._last_line)
        holders = {number: writer.name for number, writer in database.holds.of_others().items()}
        if lines:
            self._last_line = lines[-1][0]
        changed = frozenset(number for _, number, owner in lines if owner not in ("", database.presence.token))
        return News(changed, holders)

"""One person at a time changes a patient.

A hold is a row that names its writer. It ends when they give it back, when their lock ends, or when it has not been
renewed for a long while by the clock of whoever is watching it. Every change looks at the row in its own transaction.
"""

import time
import uuid
from collections.abc import Collection
from typing import TYPE_CHECKING

from gaitlab.messages import Message
from gaitlab.project._errors import NotNow
from gaitlab.project._presence import Writer

if TYPE_CHECKING:
    from gaitlab.project.database import Database

IDLE_S = 300  # our choice: a window gives a patient back after this long without a key or a change
SILENCE_S = IDLE_S + 60  # so a hold that stays as it is for longer is a hung window's, or one that a server forgot


class Holds:
    """A script's changes only respect the holds of others. With ``keeping``, a change also takes the patient."""

    def __init__(self, database: "Database") -> None:
        self.keeping = False
        self._database = database
        self._mine: dict[int, float] = {}  # when each was renewed, by the patient's id
        self._first_seen: dict[int, tuple[str, float]] = {}  # another's renewal, and since when it has stood

    def of_others(self) -> dict[int, Writer]:
        """Who has each patient that this opener may not change, by the patient's id."""
        rows = self._database.rows("SELECT patient_id, owner, renewal FROM holds")
        writer = self._database.presence.writer
        return {number: writer(owner) for number, owner, renewal in rows if self._stands(number, owner, renewal)}

    def claim(self, patient_id: int) -> None:
        """Raises NotNow if someone else has the patient. ``Database.audit`` calls this for every change."""
        database = self._database
        with database.transaction():
            for owner, renewal in database.rows("SELECT owner, renewal FROM holds WHERE patient_id = ?", patient_id):
                if self._stands(patient_id, owner, renewal):
                    raise NotNow(database.folder, Message("project.held", who=database.presence.writer(owner).name))
            if self.keeping:
                statement = "INSERT OR REPLACE INTO holds SELECT id, ?, ? FROM patients WHERE id = ?"
                database.write(statement, database.presence.token, uuid.uuid4().hex, patient_id)
                self._mine[patient_id] = time.monotonic()

    def age_s(self, patient_id: int) -> float | None:
        """The time since this opener last claimed the patient. None if it does not have them."""
        renewed = self._mine.get(patient_id)
        return None if renewed is None else time.monotonic() - renewed

    def give_back(self, but: Collection[int | None] | None = ()) -> None:
        """The holds that are idle, and all the others but for these patients'. With None, only the idle ones."""
        for patient_id in list(self._mine):
            if (but is None or patient_id in but) and (self.age_s(patient_id) or 0) < IDLE_S:
                continue
            with self._database.transaction():
                statement = "DELETE FROM holds WHERE patient_id = ? AND owner = ?"
                self._database.write(statement, patient_id, self._database.presence.token)
            self._mine.pop(patient_id, None)

    def _stands(self, patient_id: int, owner: str, renewal: str) -> bool:
        if not self._database.presence.is_another(owner):
            return False
        self._mine.pop(patient_id, None)
        seen, since = self._first_seen.get(patient_id, ("", 0.0))
        if seen != renewal:
            since = time.monotonic()
            self._first_seen[patient_id] = renewal, since
        return time.monotonic() - since < SILENCE_S

"""Typed details that no longer have their checksum: finding them, and confirming them once someone has looked."""

from gaitlab.messages import Message
from gaitlab.project import _checksums
from gaitlab.project.database import Database

_THEIR_VISITS = "SELECT id FROM visits WHERE patient_id = ?1"


class Details:
    def __init__(self, database: Database) -> None:
        self._database = database

    def altered(self, patient_id: int) -> list[Message]:
        """What of this patient's is no longer as it was saved, such as "the details of the visit of 4 March 2025"."""
        found = []
        for table in _checksums.COVERED:
            if (rows := _rows_of_patient(table)) is None:
                continue
            visit = {"patients": "NULL", "visits": "visits.id"}.get(table, f"{table}.visit_id")
            day = f"SELECT day FROM visits AS its WHERE its.id = {visit}"
            query = f"SELECT DISTINCT ({day}) FROM {table} WHERE {rows} AND {_checksums.is_altered(table)}"
            days = [day for (day,) in self._database.rows(query, patient_id)]
            found += [Message(f"project.altered_{table}", day=day or "") for day in days]
        return found

    def confirm(self, patient_id: int) -> None:
        """Someone has compared the details with another source. They count as saved from now on."""
        with self._database.transaction():
            altered = self.altered(patient_id)
            for table in _checksums.COVERED:
                if rows := _rows_of_patient(table):
                    self._database.write(f"{_checksums.renewal(table)} AND {rows}", patient_id)
            if altered:
                self._database.audit(patient_id, "Altered details confirmed", "; ".join(altered))


def _rows_of_patient(table: str) -> str | None:
    """An SQL condition. None for a table that is the whole lab's."""
    if table in _checksums.OF_THE_LAB:
        return None
    return {"patients": "id = ?1", "visits": "patient_id = ?1"}.get(table, f"visit_id IN ({_THEIR_VISITS})")

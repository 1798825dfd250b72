"""Each analysis's settings and its last result or error."""

import json
import zlib
from collections.abc import Mapping

from gaitlab.messages._stored import unpacked
from gaitlab.model import Result, Scalar, codec
from gaitlab.project._format1 import with_traits
from gaitlab.project.database import Database, ProjectError
from gaitlab.project.records import AnalysisRecord, Slot

_AT_SLOT = "visit_id = ? AND analysis = ? AND trial_id IS ? AND pool = ?"


class DamagedResult(ProjectError):
    """A stored result cannot be read. It can be computed again."""


def _key(slot: Slot) -> tuple[int, str, int | None, str]:
    return slot.visit_id, slot.analysis, slot.trial_id, slot.pool


class Results:
    def __init__(self, database: Database) -> None:
        self._database = database

    def of_visit(self, visit_id: int) -> list[AnalysisRecord]:
        rows = self._database.rows(
            "SELECT analysis, trial_id, pool, settings, requested, fingerprint, error FROM analyses"
            " WHERE visit_id = ? ORDER BY rowid",
            visit_id,
        )
        return [
            AnalysisRecord(Slot(visit_id, analysis, trial_id, pool), json.loads(settings), bool(requested), *outcome)
            for analysis, trial_id, pool, settings, requested, *outcome in rows
        ]

    def fingerprint(self, slot: Slot) -> str:
        """Of the stored result or error; empty if there is neither."""
        rows = self._database.rows(f"SELECT fingerprint FROM analyses WHERE {_AT_SLOT}", *_key(slot))
        return rows[0][0] if rows else ""

    def load(self, slot: Slot) -> Result | None:
        """Raises DamagedResult."""
        rows = self._database.rows(f"SELECT result FROM analyses WHERE {_AT_SLOT} AND result NOT NULL", *_key(slot))
        if not rows:
            return None
        try:
            text = zlib.decompress(rows[0][0])  # zlib's own checksum notices a changed byte
            plain = json.loads(text, object_hook=unpacked)
            return codec.from_plain(with_traits(plain), Result)
        except (zlib.error, ValueError, TypeError, KeyError, ExceptionGroup) as error:
            raise DamagedResult(self._database.folder, f"a stored result of '{slot.analysis}' is damaged") from error

    def reserve(self, slot: Slot) -> None:
        """List an analysis that is yet to be run, with the settings that it has elsewhere in the visit."""
        self._database.write(
            "INSERT OR IGNORE INTO analyses (visit_id, analysis, trial_id, pool, settings) VALUES (?1, ?2, ?3, ?4,"
            " ifnull((SELECT settings FROM analyses WHERE visit_id = ?1 AND analysis = ?2), '{}'))",
            *_key(slot),
        )

    def request(self, slot: Slot) -> None:
        """The user wants this analysis. An earlier error is forgotten, so that it is tried again."""
        with self._database.transaction():
            self.reserve(slot)
            changes = "requested = 1, fingerprint = CASE error WHEN '' THEN fingerprint ELSE '' END, error = ''"
            self._database.write(f"UPDATE analyses SET {changes} WHERE {_AT_SLOT}", *_key(slot))

    def configure(self, visit_id: int, analysis: str, settings: Mapping[str, Scalar]) -> None:
        """Settings hold for a whole visit, so that its trials stay comparable."""
        query = "UPDATE analyses SET settings = ? WHERE visit_id = ? AND analysis = ?"
        self._database.write(query, json.dumps(settings), visit_id, analysis)

    def save(self, slot: Slot, fingerprint: str, result: Result | None, error: str = "") -> None:
        packed = None if result is None else zlib.compress(codec.dumps(result, messages=True).encode(), 1)
        query = f"UPDATE analyses SET fingerprint = ?, result = ?, error = ? WHERE {_AT_SLOT}"
        self._database.write(query, fingerprint, packed, error, *_key(slot))

    def forget_pooled(self, visit_id: int, checksum: str) -> None:
        """Drop the visit's pooled results that rest on a recording which leaves it. Their settings stay."""
        for record in self.of_visit(visit_id):
            if record.slot.trial_id is None and self._may_rest_on(record.slot, checksum):
                self.save(record.slot, "", None)

    def _may_rest_on(self, slot: Slot, checksum: str) -> bool:
        try:
            result = self.load(slot)
        except DamagedResult:
            return True
        return result is None or any(source.checksum == checksum for source in result.provenance.sources)

    def remove(self, slot: Slot) -> None:
        self._database.write(f"DELETE FROM analyses WHERE {_AT_SLOT}", *_key(slot))

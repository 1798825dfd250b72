"""Noticing that a visit is no longer what its final report was made from.

A signed report's row has its ``basis``. Every change passes ``Database.audit``, which compares the two, so no write has
to know of reports. A change that is taken back makes the report stand again.
"""

import hashlib
import json
from collections.abc import Callable, Collection, Iterable
from datetime import date
from typing import TYPE_CHECKING, Any

from gaitlab.messages import Message
from gaitlab.model import GaitLabError

if TYPE_CHECKING:
    from gaitlab.project.database import Database

Query = Callable[..., list[Any]]  # takes a statement and its values, and gives the rows

# An SQL condition on ``reports``: it is the last one of its visit that was signed.
IS_STANDING = (
    "reports.id = (SELECT max(id) FROM reports AS its"
    " WHERE its.visit_id = reports.visit_id AND its.state IN ('final', 'amended'))"
)
_CONTENT = (
    "SELECT checksum, setup FROM trials WHERE visit_id = ?1 AND deleted_at IS NULL ORDER BY id",
    "SELECT DISTINCT analysis, settings FROM analyses WHERE visit_id = ?1 AND settings != '{}' ORDER BY 1, 2",
    "SELECT checksum, json_object('name', name) FROM videos WHERE visit_id = ?1 AND still ORDER BY id",
)
# Filling one of these in leaves a report true, and correcting one does not. A name or an affected side may change in
# the course of a life, so it is no part of the basis.
_OF_THE_PATIENT = ("born", "sex", "record_number")
_OF_THE_VISIT = "case_number"


class ReportIsFinal(GaitLabError):
    """The change was taken back, because a visit has a final report. After ``allow``, it goes through."""

    def __init__(self, question: Message, allow: Callable[[], None]) -> None:
        super().__init__(question)
        self.allow = allow


class Finals:
    """With ``asking``, as in the window, the first change raises ReportIsFinal. A script's change is only noted."""

    def __init__(self, database: "Database") -> None:
        self.asking = False
        self._database = database
        self._allowed: set[int] = set()  # the ids of reports

    def check(self, visit_ids: Iterable[int]) -> None:
        """Raises ReportIsFinal if a change to one of these visits would. Call it before work that takes long."""
        self._ask(self._final_reports(visit_ids))

    def allow(self, visit_ids: Iterable[int]) -> None:
        """The user has agreed to a change of these visits."""
        self._allowed.update(self._final_reports(visit_ids))

    def follow(self, patient_id: int, visit_id: int | None) -> None:
        """In the transaction that has changed this visit, or with None anything of the patient's."""
        database = self._database
        standing = database.rows(
            "SELECT reports.id, visit_id, basis, outdated FROM reports JOIN visits ON visits.id = visit_id"
            f" WHERE patient_id = ?1 AND visit_id = ifnull(?2, visit_id) AND {IS_STANDING}",
            *(patient_id, visit_id),
        )
        turned = []
        for number, its_visit_id, basis, was_outdated in standing:
            is_outdated = not still_holds(basis, basis_of(database.rows, its_visit_id))
            if is_outdated != bool(was_outdated):
                turned.append((number, its_visit_id, is_outdated))
        self._ask([number for number, _, is_outdated in turned if is_outdated])
        for number, its_visit_id, is_outdated in turned:
            self._allowed.discard(number)
            database.write("UPDATE reports SET outdated = ? WHERE id = ?", is_outdated, number)
            action = "Changed after the final report" if is_outdated else "Back as in the final report"
            (day,) = database.row("SELECT day FROM visits WHERE id = ?", its_visit_id)
            database.audit(patient_id, action, f"Visit of {day}.", visit_id=its_visit_id, change=False)

    def _final_reports(self, visit_ids: Iterable[int]) -> list[int]:
        query = f"SELECT id FROM reports WHERE visit_id = ? AND NOT outdated AND {IS_STANDING}"
        return [number for visit_id in visit_ids for (number,) in self._database.rows(query, visit_id)]

    def _ask(self, report_ids: Collection[int]) -> None:
        unasked = sorted(set(report_ids) - self._allowed)
        if not self.asking or not unasked:
            return
        query = "SELECT day, signed_by FROM reports JOIN visits ON visits.id = visit_id WHERE reports.id = ?"
        signed = [self._database.row(query, number) for number in unasked]
        days = [date.fromisoformat(day) for day, _ in signed]
        signers = list(dict.fromkeys(signer for _, signer in signed))
        question = Message("issued.is_final", count=len(days), days=days, signers=signers)
        raise ReportIsFinal(question, lambda: self._allowed.update(unasked))


def basis_of(rows: Query, visit_id: int) -> str:
    """What a report of the visit would be made from now, as a text for ``still_holds``. No recording is read."""
    found = rows(
        "SELECT patients.details, visits.details, visits.deleted_at NOT NULL"
        " FROM visits JOIN patients ON patients.id = patient_id WHERE visits.id = ?",
        visit_id,
    )
    if not found:
        return ""
    patient, visit, is_deleted = _parsed(found[0][0]), _parsed(found[0][1]), found[0][2]
    identity = {name: patient.get(name) for name in _OF_THE_PATIENT}
    identity[_OF_THE_VISIT] = visit.pop(_OF_THE_VISIT, None)
    parts = [[(key, _parsed(text)) for key, text in rows(query, visit_id)] for query in _CONTENT]
    content = json.dumps([visit, is_deleted, parts], sort_keys=True)
    return json.dumps({"content": hashlib.sha256(content.encode()).hexdigest(), **identity})


def still_holds(signed: str, now: str) -> bool:
    """Both are of ``basis_of``."""
    stated = _parsed(signed)
    return bool(stated) and stated.items() <= _parsed(now).items()


def _parsed(text: str) -> dict[str, Any]:
    """Without what is not stated, so that a field which a later release adds changes nothing."""
    try:
        parsed = json.loads(text, object_hook=_stated)
    except (ValueError, TypeError):  # the check of the project reports that
        return {}
    return parsed if isinstance(parsed, dict) else {}


def _stated(fields: dict[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in fields.items() if value not in (None, "", [], {})}

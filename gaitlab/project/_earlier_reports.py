"""The state of each report that release 1.0 or 1.1 issued, from its signer's name and the audit trail."""

import sqlite3
import uuid
from collections.abc import Iterator
from typing import Any

from gaitlab.project._finals import basis_of

# What those releases wrote.
_ANONYMOUS_NAME = "Anonymous assessment"  # such a file shows no signer, even if one was typed
_CHANGES_OF_A_VISIT = (
    "'Visit details changed', 'Trial imported', 'Trial edited', 'Settings changed', 'Deleted', 'Restored'"
)
_ITS_LINE = (
    "SELECT min(id) FROM audit WHERE patient_id = ? AND action = 'Report issued'"
    " AND julianday(at) >= julianday(?) AND instr(detail, ?)"
)
_LATER_CHANGES = f"""
    SELECT count(*) FROM audit WHERE patient_id = ?1 AND id > ?2 AND (
        visit_id = ?3 AND action IN ({_CHANGES_OF_A_VISIT})
        OR action IN ('Trial moved', 'Visit moved') AND instr(lower(detail), 'visit of ' || ?4)
        OR action = 'Patient details changed' AND (
            detail GLOB '*born: ''[0-9]*' OR detail GLOB '*sex: ''[fm]*' OR detail GLOB '*record number: ''[^'']*'
        )
    )
"""


def give_states(connection: sqlite3.Connection) -> Iterator[float]:
    """A signed one is final, and outdated if its visit has changed since. An unsigned one is a draft."""

    def rows(query: str, *values: object) -> list[Any]:
        return connection.execute(query, values).fetchall()

    connection.execute("UPDATE reports SET state = 'copy' WHERE instr(name, ?) = 1", (_ANONYMOUS_NAME,))
    # The PDFs come first, since a workbook that says the same as one of them is only its copy.
    signed = rows(
        "SELECT reports.id, visit_id, patient_id, day, name, checksum, file, issued_at"
        " FROM reports JOIN visits ON visits.id = visit_id WHERE signed_by != '' AND state = 'draft'"
        " ORDER BY file NOT LIKE '%.pdf', reports.id"
    )
    of_pdfs = set()
    for done, (number, visit_id, patient_id, day, name, checksum, file, issued_at) in enumerate(signed):
        yield done / len(signed)
        ((line,),) = rows(_ITS_LINE, patient_id, issued_at, name)
        ((changes,),) = rows(_LATER_CHANGES, patient_id, line or 0, visit_id, day)
        if str(file).endswith(".pdf"):
            of_pdfs.add((visit_id, changes))
        elif (visit_id, changes) in of_pdfs:
            connection.execute("UPDATE reports SET state = 'copy' WHERE id = ?", (number,))
            continue
        uid = uuid.uuid5(uuid.NAMESPACE_OID, f"{checksum} {number}")  # the same in every copy of the project
        basis = "" if changes else basis_of(rows, visit_id)
        statement = "UPDATE reports SET state = 'final', uid = ?, basis = ?, outdated = ? WHERE id = ?"
        connection.execute(statement, (str(uid), basis, bool(changes), number))
    connection.execute("UPDATE reports SET signed_by = '' WHERE instr(name, ?) = 1", (_ANONYMOUS_NAME,))

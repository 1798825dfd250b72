"""What format 1 stored in another form. The rules of release 1.0 that this needs are frozen here."""

import hashlib
import json
import sqlite3
import zlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

from gaitlab.engine.runner import inputs_digest
from gaitlab.model import (
    Conditions,
    Depends,
    Device,
    MeasureKind,
    Patient,
    Setup,
    Task,
    Visit,
    Worse,
    codec,
    person_at,
)
from gaitlab.visit.pooling import WHOLE_VISIT, alike_key

_PERSON_FIELDS = ("mass_kg", "height_m", "age_years", "sex")


def rekey_pools(connection: sqlite3.Connection) -> None:
    """Format 1 pooled by the conditions as they were typed, and not by their normal form.

    Where two pools become one, the first takes the new key. The other stays as it is until its analysis is run again.
    """
    query = "SELECT rowid, pool FROM analyses WHERE pool NOT IN ('', ?) ORDER BY requested DESC, rowid"
    for row_id, pool in connection.execute(query, (WHOLE_VISIT,)).fetchall():
        task, device, conditions = pool.split(" ", 2)
        key = alike_key(Task(task), Device(device), codec.loads(conditions, Conditions))
        connection.execute("UPDATE OR IGNORE analyses SET pool = ? WHERE rowid = ?", (key, row_id))


@dataclass(frozen=True)
class _Input:
    trial_id: int
    checksum: str
    setup: Setup
    old_text: str  # the setup as it went into a fingerprint of format 1


def renew_fingerprints(connection: sqlite3.Connection) -> Iterator[float]:
    """Keep a result that was up to date so, although a setup has new fields. Its plugin may not be here to run."""
    visits = connection.execute("SELECT id FROM visits").fetchall()
    for done, (visit_id,) in enumerate(visits):
        yield done / len(visits)
        inputs = _inputs_of_visit(connection, visit_id)
        query = "SELECT rowid, trial_id, fingerprint FROM analyses WHERE visit_id = ? AND fingerprint != ''"
        for row_id, trial_id, fingerprint in connection.execute(query, (visit_id,)).fetchall():
            if trial_id is None:
                checksums = _source_checksums(connection, row_id)
                own = [one for one in inputs if one.checksum in checksums]
            else:
                own = [one for one in inputs if one.trial_id == trial_id]
            of_inputs, _, of_method = fingerprint.partition("-")
            if of_inputs == _old_digest(own):
                renewed = inputs_digest([(one.checksum, one.setup) for one in own])
                update = "UPDATE analyses SET fingerprint = ? WHERE rowid = ?"
                connection.execute(update, (f"{renewed}-{of_method}", row_id))


def _inputs_of_visit(connection: sqlite3.Connection, visit_id: int) -> list[_Input]:
    query = (
        "SELECT trials.id, checksum, setup, visits.details, patients.details FROM trials"
        " JOIN visits ON visits.id = visit_id JOIN patients ON patients.id = patient_id"
        " WHERE visit_id = ? ORDER BY trials.id"
    )
    inputs = []
    for trial_id, checksum, setup, visit, patient in connection.execute(query, (visit_id,)):
        try:
            person = person_at(codec.loads(patient, Patient), codec.loads(visit, Visit))
            old = json.loads(setup) | {"person": {name: getattr(person, name) for name in _PERSON_FIELDS}}
            inputs.append(
                _Input(trial_id, checksum, replace(codec.loads(setup, Setup), person=person), codec.dumps(old))
            )
        except (ValueError, ExceptionGroup):
            continue  # one damaged record must not keep the whole project shut
    return inputs


def _source_checksums(connection: sqlite3.Connection, row_id: int) -> set[str]:
    (packed,) = connection.execute("SELECT result FROM analyses WHERE rowid = ?", (row_id,)).fetchone()
    try:
        result = json.loads(zlib.decompress(packed or b""))
    except (zlib.error, ValueError):
        return set()  # a failure or a damaged result, which is run again
    return {source["checksum"] for source in result["provenance"]["sources"]}


def _old_digest(inputs: Sequence[_Input]) -> str:
    text = "\n".join(one.checksum + one.old_text for one in inputs)
    return hashlib.sha256(text.encode()).hexdigest()[:32]


def link_audit_lines(connection: sqlite3.Connection) -> None:
    """Format 1 named a line's visit and trial only in its text. Of two that fit the text, the later gets the line."""
    visit_lines = (
        "UPDATE audit SET visit_id = ?1 WHERE patient_id = ?2 AND instr(lower(detail), 'visit of ' || ?3)"
        " AND NOT action LIKE 'Patient %'"
    )
    for visit in connection.execute("SELECT id, patient_id, day FROM visits ORDER BY id").fetchall():
        connection.execute(visit_lines, visit)

    # Imported: "... SHA-256 CHECKSUM". Edited: "Visit of DAY. NAME: ...". Deleted or restored: "..., NAME".
    trial_lines = (
        "UPDATE audit SET trial_id = ?1 WHERE patient_id = ?2 AND (instr(detail, ?3) OR visit_id = ?4 AND"
        " (instr(detail, '. ' || ?5 || ': ') OR substr(detail, -length(?5) - 2) = ', ' || ?5))"
    )
    trials = (
        "SELECT trials.id, patient_id, checksum, visit_id, json_extract(trials.details, '$.name') FROM trials"
        " JOIN visits ON visits.id = visit_id WHERE json_valid(trials.details) ORDER BY trials.id"
    )
    for trial in connection.execute(trials).fetchall():
        connection.execute(trial_lines, trial)


def with_traits(result: dict[str, Any]) -> dict[str, Any]:
    """A stored result whose measures have no traits gets those that release 1.0 read out of their spelling.

    This is done as a result is loaded, because rewriting every result would hold up the opening of a large project.
    """
    measures = [one if "kind" in one else one | _spelled_traits(one) for one in result["measures"]]
    return result | {"measures": measures}


def _spelled_traits(measure: dict[str, Any]) -> dict[str, Any]:
    key = measure["key"]
    traits: dict[str, Any] = {"direction_guessed": "(direction guessed)" in measure["label"]}
    if key.endswith("symmetry"):
        traits |= {"kind": MeasureKind.DIFFERENCE, "worse": Worse.HIGHER}
    elif key.endswith(("_count", "_left_out")):
        traits |= {"kind": MeasureKind.COUNT, "worse": Worse.NONE}
    elif key.endswith("analysed_duration"):
        traits |= {"kind": MeasureKind.DURATION, "worse": Worse.NONE}
    elif key.endswith(("entropy_rate", "onset_time")):
        traits |= {"kind": MeasureKind.RECORDING, "worse": Worse.NONE}
    depends = {
        Depends.POOLING: "_cv" in key,
        Depends.LENGTH: key.endswith(("_turns", "path_length")) and "_cv" not in key,
        Depends.FACING: key.endswith(("_ap", "_ml", "swing_side")),
    }
    return traits | {"depends_on": [name for name, holds in depends.items() if holds]}

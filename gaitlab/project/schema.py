"""The project database's format. ``user_version`` is the number of steps below that have been applied."""

import sqlite3
from collections.abc import Callable, Mapping

from gaitlab.project import _format1

APPLICATION_ID = 0x47414954  # "GAIT"

# A released step never changes: a new format is a new step, which migrates what the earlier ones made.
STEPS = (
    """
    CREATE TABLE patients (
        id INTEGER PRIMARY KEY AUTOINCREMENT,
        details TEXT NOT NULL,
        search TEXT NOT NULL,
        deleted_at TEXT
    );
    CREATE TABLE visits (
        id INTEGER PRIMARY KEY AUTOINCREMENT,
        patient_id INTEGER NOT NULL REFERENCES patients ON DELETE CASCADE,
        day TEXT NOT NULL,
        details TEXT NOT NULL,
        deleted_at TEXT
    );
    CREATE TABLE trials (
        id INTEGER PRIMARY KEY AUTOINCREMENT,
        visit_id INTEGER NOT NULL REFERENCES visits ON DELETE CASCADE,
        checksum TEXT NOT NULL,
        file TEXT NOT NULL,
        details TEXT NOT NULL,
        setup TEXT NOT NULL,
        deleted_at TEXT
    );
    CREATE TABLE analyses (
        visit_id INTEGER NOT NULL REFERENCES visits ON DELETE CASCADE,
        trial_id INTEGER REFERENCES trials ON DELETE CASCADE,
        pool TEXT NOT NULL,
        analysis TEXT NOT NULL,
        settings TEXT NOT NULL DEFAULT '{}',
        requested INTEGER NOT NULL DEFAULT 0,
        fingerprint TEXT NOT NULL DEFAULT '',
        error TEXT NOT NULL DEFAULT '',
        result BLOB
    );
    CREATE TABLE reports (
        id INTEGER PRIMARY KEY AUTOINCREMENT,
        visit_id INTEGER NOT NULL REFERENCES visits ON DELETE CASCADE,
        name TEXT NOT NULL,
        checksum TEXT NOT NULL,
        file TEXT NOT NULL,
        issued_at TEXT NOT NULL,
        signed_by TEXT NOT NULL
    );
    CREATE TABLE audit (
        id INTEGER PRIMARY KEY AUTOINCREMENT,
        at TEXT NOT NULL,
        user TEXT NOT NULL,
        patient_id INTEGER,
        action TEXT NOT NULL,
        detail TEXT NOT NULL
    );
    CREATE TABLE loose_folders (folder TEXT PRIMARY KEY);
    CREATE INDEX visits_of_patient ON visits (patient_id);
    CREATE INDEX trials_of_visit ON trials (visit_id);
    CREATE INDEX trials_by_checksum ON trials (checksum);
    CREATE UNIQUE INDEX analyses_by_slot ON analyses (visit_id, ifnull(trial_id, 0), pool, analysis);
    CREATE INDEX analyses_of_trial ON analyses (trial_id);
    CREATE INDEX reports_of_visit ON reports (visit_id);
    CREATE INDEX audit_of_patient ON audit (patient_id);
    """,
    # An audit line says what it is about, so that erasing finds it even after its trial or visit has moved.
    """
    ALTER TABLE audit ADD COLUMN visit_id INTEGER;
    ALTER TABLE audit ADD COLUMN trial_id INTEGER;
    ALTER TABLE audit ADD COLUMN other_patient_id INTEGER;
    CREATE INDEX audit_of_visit ON audit (visit_id);
    CREATE TABLE chores (chore TEXT NOT NULL, path TEXT NOT NULL, PRIMARY KEY (chore, path));
    CREATE TABLE unfinished_imports (
        visit_id INTEGER NOT NULL REFERENCES visits ON DELETE CASCADE,
        path TEXT NOT NULL,
        PRIMARY KEY (visit_id, path)
    );
    """,
)
FORMAT = len(STEPS)

# What SQL alone cannot do, by the format that it leads to. It follows that format's step, in the same transaction.
_CONVERSIONS: Mapping[int, tuple[Callable[[sqlite3.Connection], None], ...]] = {
    2: (_format1.rekey_pools, _format1.renew_fingerprints, _format1.link_audit_lines),
}


def stored_format(connection: sqlite3.Connection) -> int:
    return int(connection.execute("PRAGMA user_version").fetchone()[0])


def migrate(connection: sqlite3.Connection) -> None:
    """Bring a database to the present format. A step that fails leaves it in the format before."""
    for number in range(stored_format(connection) + 1, FORMAT + 1):
        try:
            connection.executescript(f"BEGIN IMMEDIATE; {STEPS[number - 1]}")
            for convert in _CONVERSIONS.get(number, ()):
                convert(connection)
            connection.execute(f"PRAGMA user_version = {number}")
            connection.commit()
        finally:
            connection.rollback()

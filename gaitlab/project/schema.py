"""The project database's format. ``user_version`` is the number of steps below that have been applied."""

import sqlite3
from collections.abc import Callable, Iterator, Mapping
from itertools import chain

from gaitlab.contract import Context
from gaitlab.messages import Message
from gaitlab.project import _checksums, _earlier_reports, _format1, _search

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
    # Several writers: an ``owner`` is the token of one, whose rows are left alone while it has the project open.
    """
    CREATE TABLE holds (
        patient_id INTEGER PRIMARY KEY REFERENCES patients ON DELETE CASCADE,
        owner TEXT NOT NULL,
        renewal TEXT NOT NULL
    );
    ALTER TABLE loose_folders RENAME TO earlier_loose_folders;
    CREATE TABLE loose_folders (folder TEXT NOT NULL, owner TEXT NOT NULL, PRIMARY KEY (folder, owner));
    INSERT INTO loose_folders SELECT folder, '' FROM earlier_loose_folders WHERE folder NOT NULL;
    DROP TABLE earlier_loose_folders;
    ALTER TABLE chores ADD COLUMN owner TEXT NOT NULL DEFAULT '';
    ALTER TABLE unfinished_imports ADD COLUMN owner TEXT NOT NULL DEFAULT '';
    ALTER TABLE audit ADD COLUMN computer TEXT NOT NULL DEFAULT '';
    ALTER TABLE audit ADD COLUMN owner TEXT NOT NULL DEFAULT '';
    CREATE TABLE lab_lists (name TEXT PRIMARY KEY, content TEXT NOT NULL, checksum_of_row TEXT);
    ALTER TABLE patients ADD COLUMN checksum_of_row TEXT;
    ALTER TABLE visits ADD COLUMN checksum_of_row TEXT;
    ALTER TABLE trials ADD COLUMN checksum_of_row TEXT;
    ALTER TABLE analyses ADD COLUMN checksum_of_row TEXT;
    ALTER TABLE reports ADD COLUMN checksum_of_row TEXT;
    CREATE TABLE videos (
        id INTEGER PRIMARY KEY AUTOINCREMENT,
        visit_id INTEGER NOT NULL REFERENCES visits ON DELETE CASCADE,
        trial_id INTEGER REFERENCES trials ON DELETE CASCADE,
        name TEXT NOT NULL,
        checksum TEXT NOT NULL,
        file TEXT NOT NULL,
        offset_s REAL,
        still INTEGER NOT NULL,
        checksum_of_row TEXT
    );
    CREATE INDEX videos_of_visit ON videos (visit_id);
    CREATE INDEX videos_of_trial ON videos (trial_id);
    ALTER TABLE reports ADD COLUMN state TEXT NOT NULL DEFAULT 'draft';
    ALTER TABLE reports ADD COLUMN uid TEXT NOT NULL DEFAULT '';
    ALTER TABLE reports ADD COLUMN reason TEXT NOT NULL DEFAULT '';
    ALTER TABLE reports ADD COLUMN login TEXT NOT NULL DEFAULT '';
    ALTER TABLE reports ADD COLUMN content TEXT NOT NULL DEFAULT '';
    ALTER TABLE reports ADD COLUMN basis TEXT NOT NULL DEFAULT '';
    ALTER TABLE reports ADD COLUMN outdated INTEGER NOT NULL DEFAULT 0;
    ALTER TABLE reports ADD COLUMN sent_at TEXT NOT NULL DEFAULT '';
    """,
)
FORMAT = len(STEPS)

# The tables whose rows each have a ``visit_id`` and a stored ``file``. Sweeping, erasing and backups go by this list.
WITH_FILES = ("trials", "reports", "videos")

# What SQL alone cannot do, by the format that it leads to. It follows that format's step, in the same transaction.
# One that takes long yields the fraction that it has done.
_CONVERSIONS: Mapping[int, tuple[Callable[[sqlite3.Connection], Iterator[float] | None], ...]] = {
    2: (_format1.rekey_pools, _format1.renew_fingerprints, _format1.link_audit_lines),
    3: (
        _search.renew_all,
        _earlier_reports.give_states,
        _checksums.add_to_all,
    ),  # the checksums come last
}


def stored_format(connection: sqlite3.Connection) -> int:
    return int(connection.execute("PRAGMA user_version").fetchone()[0])


def migrate(connection: sqlite3.Connection, context: Context | None = None) -> None:
    """Bring a database to the present format, in one transaction. If that fails or is cancelled, nothing changes."""
    context = context or Context()
    step = Message("project.step_migrating")
    try:
        connection.execute("BEGIN IMMEDIATE")
        numbers = range(stored_format(connection) + 1, FORMAT + 1)
        for done, number in enumerate(numbers):
            # One by one, because executescript would commit. So no statement may have a semicolon inside it.
            for statement in STEPS[number - 1].split(";"):
                connection.execute(statement)
            conversions = _CONVERSIONS.get(number, ())
            for converted, convert in enumerate(conversions):
                for fraction in chain([0.0], convert(connection) or ()):
                    of_step = (converted + fraction) / len(conversions)
                    context.progress((done + of_step) / len(numbers), step)
            connection.execute(f"PRAGMA user_version = {number}")
        context.check()
        connection.commit()
    finally:
        connection.rollback()

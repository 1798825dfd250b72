"""A checksum on each row of typed details, so that a changed byte which leaves them readable is noticed.

Triggers of GaitLab's own connection keep it, so no write has to. They renew only a checksum that was right: a row
that is found altered stays so, whatever else is edited in it, until someone confirms it.
"""

import hashlib
import sqlite3

# The columns that the ``checksum_of_row`` of each table covers. Changing a released entry needs a new format.
COVERED = {
    "patients": ("details",),
    "visits": ("patient_id", "day", "details"),
    "trials": ("visit_id", "checksum", "setup"),
    "analyses": ("settings",),
    "reports": ("visit_id", "name", "issued_at", "signed_by", "state", "uid", "reason", "login", "content"),
    "videos": ("visit_id", "trial_id", "name", "offset_s", "still"),
    "lab_lists": ("name", "content"),
}
OF_THE_LAB = ("lab_lists",)  # those among them whose rows belong to no patient. The others have a visit_id


def define_function(connection: sqlite3.Connection) -> None:
    connection.create_function("short_sha256", -1, _short_sha256, deterministic=True)


def keep_up(connection: sqlite3.Connection) -> None:
    for table, columns in COVERED.items():
        renew = f"{renewal(table)} AND rowid = new.rowid"
        connection.execute(f"CREATE TEMP TRIGGER {table}_added AFTER INSERT ON {table} BEGIN {renew}; END")
        connection.execute(
            f"CREATE TEMP TRIGGER {table}_changed AFTER UPDATE OF {', '.join(columns)} ON {table}"
            f" WHEN NOT {is_altered(table, 'old')} BEGIN {renew}; END"
        )


def add_to_all(connection: sqlite3.Connection) -> None:
    define_function(connection)
    for table in COVERED:
        connection.execute(renewal(table))


def is_altered(table: str, row: str = "") -> str:
    """An SQL condition."""
    row = row or table
    return f"({row}.checksum_of_row IS NOT {_expected(table, row)})"


def renewal(table: str) -> str:
    """An SQL statement that ends in a condition, to which more may be added."""
    return f"UPDATE {table} SET checksum_of_row = {_expected(table, table)} WHERE {is_altered(table)}"


def _expected(table: str, row: str) -> str:
    # A text goes as bytes, since a damaged one may not be UTF-8. SQLite's own spelling of a float varies by version.
    value = "CASE typeof({0}) WHEN 'text' THEN CAST({0} AS BLOB) ELSE {0} END"
    values = ", ".join(value.format(f"{row}.{column}") for column in COVERED[table])
    checksum = f"short_sha256({values})"
    if table == "analyses":  # most have no settings, and rewriting them all would rewrite every stored result
        return f"CASE {row}.settings WHEN '{{}}' THEN NULL ELSE {checksum} END"
    return checksum


def _short_sha256(*values: bytes | int | float | None) -> str:
    parts = (value if isinstance(value, bytes) else repr(value).encode() for value in values)
    return hashlib.sha256(b"\0".join(parts)).hexdigest()[:16]

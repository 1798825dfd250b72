"""A project of release 1.1 with 2,000 patients: python -m benchmarks.large_project [PATIENTS]

It is reported read-only, upgraded and checked, and one patient is erased. The patients are copies of the one in the
tests' project of that release, with two visits and their results. They share its recordings. It needs 1 GB of disk.
"""

import shutil
import sqlite3
import sys
import tempfile
import time
from collections.abc import Callable
from contextlib import closing
from itertools import pairwise
from pathlib import Path

from benchmarks.measure import Row, best_seconds, figure_row, peak_megabytes, print_rows, under
from gaitlab.contract import Context
from gaitlab.project import removal
from gaitlab.project._database_file import DATABASE_NAME
from gaitlab.project.integrity import check_project
from gaitlab.project.store import Project
from gaitlab.project.workbench import Workbench
from gaitlab.report.of_project import assessment_of

_ORIGINAL = Path(__file__).parents[1] / "tests" / "project" / "format2"
_MOST_MEGABYTES = 500  # our choice
_IDS_APART = 10  # from one copy to the next; the original has fewer rows than this of each kind
_COPYING = (
    "INSERT INTO patients SELECT id + :by, details, search, deleted_at FROM patients WHERE id < :apart",
    "INSERT INTO visits SELECT id + :by, patient_id + :by, day, details, deleted_at FROM visits WHERE id < :apart",
    """INSERT INTO trials SELECT id + :by, visit_id + :by, checksum, file, details, setup, deleted_at
       FROM trials WHERE id < :apart""",
    """INSERT INTO analyses SELECT visit_id + :by, trial_id + :by, pool, analysis, settings, requested, fingerprint,
       error, result FROM analyses WHERE visit_id < :apart""",
)


def multiply(folder: Path, patients: int) -> None:
    with closing(sqlite3.connect(folder / DATABASE_NAME)) as connection, connection:
        for number in range(1, patients):
            for statement in _COPYING:
                connection.execute(statement, {"by": number * _IDS_APART, "apart": _IDS_APART})


def copy_database(folder: Path) -> None:
    source = sqlite3.connect(folder / DATABASE_NAME)
    with closing(source), closing(sqlite3.connect(folder.parent / "copy.sqlite")) as target:
        source.backup(target)


def followed(what: str, work: Callable[[Context], object], copy_s: float) -> list[Row]:
    """How long the work takes beside a plain copy of the database, and how long its progress bar may stand still."""
    times = [time.perf_counter()]
    work(Context(lambda *_: times.append(time.perf_counter())))
    times.append(time.perf_counter())
    longest_pause_s = max(later - earlier for earlier, later in pairwise(times))
    return [
        figure_row(f"{what} (times that copy)", (times[-1] - times[0]) / copy_s),
        figure_row(f"{what}: longest wait for progress (s)", longest_pause_s),
    ]


def measure(folder: Path) -> list[Row]:
    def report_read_only() -> None:
        with Project(folder, look_only=True) as project:
            assert assessment_of(Workbench(project), 2, Context()).results

    def upgrade(context: Context) -> None:
        Project(folder, context=context, keep_copy=True).close()

    copy_s = best_seconds(lambda: copy_database(folder), repeats=1)
    rows = [
        figure_row("The database (MB)", (folder / DATABASE_NAME).stat().st_size / 1e6),
        figure_row("SQLite alone copying it (s)", copy_s),
        under("Reporting a visit read-only (MB)", peak_megabytes(report_read_only), _MOST_MEGABYTES),
        *followed("Upgrading", upgrade, copy_s),
    ]
    with Project(folder) as project:
        rows += followed("Checking", lambda context: check_project(project, context), copy_s)
        rows += followed("Erasing a patient", lambda context: removal.erase_patient(project, 1, context), copy_s)
    return rows


def main(patients: int = 2000) -> int:
    with tempfile.TemporaryDirectory() as scratch:
        folder = shutil.copytree(_ORIGINAL, Path(scratch, "project"))
        multiply(folder, patients)
        return print_rows(measure(folder))


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))

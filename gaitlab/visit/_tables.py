"""Which rows of measures stand on page one."""

from collections.abc import Sequence

from gaitlab.model import Result, Task
from gaitlab.visit._grounds import Grounds, Rows
from gaitlab.visit._sources import is_typed
from gaitlab.visit.findings import Finding, Kind
from gaitlab.visit.rows import MeasureRow

MOST_TABLE_LINES = 28  # of measures and their headings; the rest follow on later pages
_CARRYING = (Kind.OUTSIDE, Kind.CHANGE, Kind.CONDITION)


def with_carriers(grounds: Grounds, findings: Sequence[Finding]) -> list[Rows]:
    """Each result's main rows, and then those that carry a finding."""
    tables = []
    for result, rows in grounds.main:
        carried = {one.key for one in findings if one.result is result and one.kind in _CARRYING}
        further = carried - {row.key for row in rows}
        tables.append((result, (*rows, *(row for row in grounds.rows(result) if row.key in further))))
    return tables


def of_page_one(grounds: Grounds, tables: Sequence[Rows]) -> list[Rows]:
    """Of walks under several conditions only the plainest, since a page of its own sets them side by side."""
    elsewhere = [result for one in grounds.compared for result in one.results[1:]]
    offered = []
    for result, rows in tables:
        if not (result.unavailable or is_typed(result) or result in elsewhere):
            # A main measure that is supplementary is for scripts and the full report.
            offered.append((result, tuple(row for row in rows if not (row.main and row.first.supplementary))))
    return offered


def fitting(tables: Sequence[tuple[Result, Sequence[MeasureRow]]]) -> list[Rows]:
    """The rows with a value that there is room for. Each task gets a table before any gets a second one."""
    offered = [(result, of_the_patient(rows)) for result, rows in tables if of_the_patient(rows)]
    tasks = [_task(result) for result, _ in offered]
    taken: dict[int, tuple[MeasureRow, ...]] = {}
    room = MOST_TABLE_LINES
    for at in sorted(range(len(offered)), key=lambda at: tasks[:at].count(tasks[at])):
        _, rows = offered[at]
        if len(rows) < room or not taken:
            taken[at] = rows[: room - 1]
            room -= len(taken[at]) + 1
    return [(offered[at][0], taken[at]) for at in sorted(taken)]


def of_the_patient(rows: Sequence[MeasureRow]) -> tuple[MeasureRow, ...]:
    return tuple(row for row in rows if row.values and row.first.kind.describes_person)


def _task(result: Result) -> Task | None:
    return next((source.task for source in result.provenance.sources), None)

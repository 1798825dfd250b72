"""Which rows of measures stand on page one."""

from collections.abc import Sequence

from gaitlab.model import Result, Task
from gaitlab.visit._grounds import Grounds, Rows
from gaitlab.visit.findings import Finding, Kind
from gaitlab.visit.rows import MeasureRow

MOST_TABLE_LINES = 28  # of measures and their headings; the rest follow on later pages
_LINES_OF_FINDINGS = 8  # that a page has beside them; a finding takes about two, and a caution one
_CARRYING = (Kind.OUTSIDE, Kind.CHANGE)


def with_carriers(grounds: Grounds, findings: Sequence[Finding]) -> list[Rows]:
    """Each result's main rows, and then those that carry a finding."""
    tables = []
    for result, rows in grounds.main:
        further = _carried(result, findings) - {row.key for row in rows}
        tables.append((result, (*rows, *(row for row in grounds.rows(result) if row.key in further))))
    return tables


def fitting(tables: Sequence[tuple[Result, Sequence[MeasureRow]]], findings: Sequence[Finding] = ()) -> list[Rows]:
    """The rows with a value that there is room for beside the ``findings``.

    The first table and the rows that carry a finding always stand. Then each task gets a table before any gets a
    second one, but a task that the findings have described comes last.
    """
    offered = [(result, of_the_patient(rows)) for result, rows in tables if of_the_patient(rows)]
    taken = [[row for row in rows if row.key in _carried(result, findings)] for result, rows in offered]
    lines = sum(1 if finding.kind is Kind.CAUTION else 2 for finding in findings)
    room = MOST_TABLE_LINES - max(lines - _LINES_OF_FINDINGS, 0)
    room -= sum(len(rows) + 1 for rows in taken if rows)
    tasks = [_task(result) for result, _ in offered]
    described = [
        any(one.result is result and one.kind is Kind.DESCRIPTION for one in findings) for result, _ in offered
    ]
    for at in sorted(range(len(offered)), key=lambda at: (described[at], tasks[:at].count(tasks[at]))):
        rows = offered[at][1][: MOST_TABLE_LINES - 1]
        needed = len(rows) - len(taken[at]) + (not taken[at])
        if needed <= room or at == 0:
            taken[at] = list(rows)
            room -= needed
    return [(result, tuple(rows)) for (result, _), rows in zip(offered, taken, strict=True) if rows]


def _carried(result: Result, findings: Sequence[Finding]) -> set[str]:
    return {one.key for one in findings if one.result is result and one.kind in _CARRYING and one.code != "none"}


def of_the_patient(rows: Sequence[MeasureRow]) -> tuple[MeasureRow, ...]:
    return tuple(row for row in rows if row.values and row.first.kind.describes_person)


def _task(result: Result) -> Task | None:
    return next((source.task for source in result.provenance.sources), None)

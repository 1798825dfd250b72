"""A visit's conditions side by side, as a table for the window and the reports.

It flags nothing as outside a band. Few references fit an aid or a second task, and a missing flag would read as normal.
"""

from collections.abc import Sequence

from gaitlab.model import Table
from gaitlab.plotting import with_unit
from gaitlab.present import wording
from gaitlab.present.text import capital
from gaitlab.visit.conditions import ConditionCell, ConditionRow, ConditionsCompared

BEYOND_ERROR = "*"


def conditions_table(compared: Sequence[ConditionsCompared]) -> Table:
    """Of analyses that have the same conditions. Each later condition has its difference from the first."""
    rows = [row for one in compared for row in one.rows if _is_shown(row)]
    first, *later = map(capital, compared[0].names)
    columns: list[list[str | None]] = [
        ["Measure", *(with_unit(row.measure.label, row.measure.unit) for row in rows)],
        [first, *(_values(row.cells[0]) for row in rows)],
    ]
    for place, name in enumerate(later, 1):
        cells = [row.cells[place] for row in rows]
        # Titles that start alike are printed under that start.
        columns.append([f"{name}: value", *map(_values, cells)])
        columns.append([f"{name}: difference", *map(_difference, cells)])
        if any(cell.dual_task_cost is not None for cell in cells):
            columns.append([f"{name}: dual-task cost", *map(_cost, cells)])
    titles, *lines = zip(*columns, strict=True)
    return Table("conditions", "", titles, tuple(lines))


def _is_shown(row: ConditionRow) -> bool:
    """The main measures, and the others where they differ by more than their error."""
    differs = any(change.detectable for cell in row.cells for change in cell.changes)
    return row.measure.kind.describes_person and (row.measure.main or differs)


def conditions_note(compared: Sequence[ConditionsCompared]) -> str:
    note = (
        f"Differences are from the first condition ({compared[0].names[0]}). {BEYOND_ERROR} Beyond measurement error; "
        "a measure without a test-retest figure is never marked."
    )
    if any(cell.dual_task_cost is not None for one in compared for row in one.rows for cell in row.cells):
        note += " The dual-task cost is the difference as a share of the value without the second task."
    return note


def _values(cell: ConditionCell) -> str:
    row = cell.row
    if row is None or not row.values:
        return wording.NOT_AVAILABLE
    return wording.by_side({side: row.first.format(value) for side, value in row.judged.items()})


def _difference(cell: ConditionCell) -> str | None:
    if cell.row is None or not cell.changes:
        return None
    texts = {}
    for change in cell.changes:
        mark = BEYOND_ERROR if change.detectable else ""
        texts[change.side] = wording.difference_text(cell.row, change.difference) + mark
    return wording.by_side(texts)


def _cost(cell: ConditionCell) -> str | None:
    return None if cell.dual_task_cost is None else f"{round(cell.dual_task_cost):+d}%".replace("-", "−")

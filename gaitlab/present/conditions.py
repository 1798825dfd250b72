"""A visit's conditions side by side, as a table for the window and the reports."""

from gaitlab.model import Table
from gaitlab.plotting import with_unit
from gaitlab.present import wording
from gaitlab.visit.conditions import ConditionCell, ConditionsCompared

BEYOND_ERROR = "*"
CONDITIONS_NOTE = (
    f"{BEYOND_ERROR} differs from the first condition by more than measurement error. "
    "The dual-task cost is the difference as a share of the value without the second task."
)


def conditions_table(compared: ConditionsCompared) -> Table:
    """A column for each condition, and after one with a second task, its cost."""
    columns = [["Measure", *(with_unit(row.measure.label, row.measure.unit) for row in compared.rows)]]
    for place, name in enumerate(compared.names):
        cells = [row.cells[place] for row in compared.rows]
        columns.append([name[:1].upper() + name[1:], *map(_values_text, cells)])
        if any(cell.dual_task_cost is not None for cell in cells):
            columns.append(["Dual-task cost (%)", *map(_cost_text, cells)])
    titles, *rows = zip(*columns, strict=True)
    return Table("conditions", f"{compared.results[0].provenance.title}: conditions side by side", titles, tuple(rows))


def _values_text(cell: ConditionCell) -> str:
    if cell.row is None or not cell.row.values:
        return wording.NOT_AVAILABLE
    beyond = {change.side for change in cell.changes if change.detectable}
    texts = {}
    for side, value in cell.row.judged.items():
        mark = BEYOND_ERROR if side in beyond else ""
        texts[side] = cell.row.first.format(value) + mark
    return wording.by_side(texts)


def _cost_text(cell: ConditionCell) -> str:
    return "" if cell.dual_task_cost is None else f"{round(cell.dual_task_cost, 1) + 0.0:+.1f}".replace("-", "−")

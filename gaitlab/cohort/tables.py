"""Making a study's tables, and writing their cells as text."""

from collections.abc import Iterator, Sequence
from itertools import chain, compress

from gaitlab.cohort.dataset import Dataset
from gaitlab.cohort.statistics.reliability import Estimate
from gaitlab.model import Cell, Table

Cells = dict[str, Cell]
EVERYONE = "All"
NO_VALUE = "–"
# The columns that only a statistician reads.
_DETAIL_COLUMNS = frozenset({
    "ANOVA p", "Kruskal-Wallis p", "Repeated-measures ANOVA p", "Welch p", "Differs from first group, p (Fisher's z)",
    "p, Bonferroni", "Rank-sum p, Bonferroni", "t-test p, Bonferroni",
    "Normality p", "Normality p (Jarque-Bera)", "Normality p (Kolmogorov-Smirnov)", "Lower quartile", "Upper quartile",
    "Pearson r", "r, 95% from", "r, 95% to", "Pearson p", "Subsampled rho", "Subsampled p (harmonic mean)",
    "ICC(2,k), 95% from", "ICC(2,k), 95% to", "Measures", "Accuracy, 95% from", "Accuracy, 95% to",
    "Sensitivity, 95% from", "Sensitivity, 95% to", "Specificity, 95% from", "Specificity, 95% to",
})  # fmt: skip
_SMALLEST_PLAIN = 0.001  # a number outside these two is written with an exponent
_LARGEST_PLAIN = 1e7


def make_table(key: str, title: str, rows: Sequence[Cells]) -> Table:
    """From rows by column name. A column of text that is empty throughout is left out, and Note comes last."""
    names = dict.fromkeys(chain.from_iterable(rows))
    columns = [name for name in names if _is_filled(name, rows)]
    columns.sort(key=lambda name: name == "Note")
    lines = tuple(tuple(map(row.get, columns)) for row in rows)
    return Table(key, title, tuple(columns), lines)


def _is_filled(column: str, rows: Sequence[Cells]) -> bool:
    return any(row.get(column, "") != "" for row in rows)


def estimate_cells(name: str, estimate: Estimate) -> Cells:
    return {name: estimate.value, f"{name}, 95% from": estimate.low, f"{name}, 95% to": estimate.high}


def condition_name(condition: str) -> str:
    return condition or "not stated"


def strata(dataset: Dataset) -> Iterator[tuple[str, Dataset]]:
    """Each condition's name and rows."""
    conditions = dataset.conditions
    for condition in conditions:
        name = condition_name(condition) if len(conditions) > 1 else condition
        yield name, dataset.in_condition(condition)


def with_everyone(dataset: Dataset) -> Iterator[tuple[str, Dataset]]:
    """All the people and then, if there are several groups, each group."""
    yield EVERYONE, dataset
    if len(dataset.groups) > 1:
        yield from ((group, dataset.of_groups(group)) for group in dataset.groups)


def cell_text(cell: Cell) -> str:
    """Numbers to three or four significant figures."""
    if cell is None:
        return NO_VALUE
    if not isinstance(cell, float):
        return str(cell)
    size = abs(cell)
    if size and not _SMALLEST_PLAIN <= size < _LARGEST_PLAIN:
        return f"{cell:.2e}".replace("e-0", "e-")
    if size >= 1000:
        return f"{cell:.0f}"
    return f"{cell:.4g}" if size >= 1 else f"{cell:.3g}"


def markdown(table: Table) -> str:
    rule = ("---",) * len(table.columns)
    return "\n".join(_markdown_line(cells) for cells in (table.columns, rule, *table.rows))


def _markdown_line(cells: Sequence[Cell]) -> str:
    texts = [cell_text(cell).replace("|", "\\|") for cell in cells]
    return f"| {' | '.join(texts)} |"


def records(table: Table) -> list[Cells]:
    """The rows by column name, for JSON."""
    return [dict(zip(table.columns, row, strict=True)) for row in table.rows]


def brief(table: Table) -> Table:
    """Without the columns that only a statistician reads."""
    kept = [name not in _DETAIL_COLUMNS for name in table.columns]
    rows = tuple(tuple(compress(row, kept)) for row in table.rows)
    return Table(table.key, table.title, tuple(compress(table.columns, kept)), rows)

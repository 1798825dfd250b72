"""Users' text and tables' numbers, made fit to print."""

import math
import re
from collections.abc import Sequence
from datetime import date

from gaitlab.model import Cell, Table

_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
_UNPRINTABLE = re.compile("[\x00-\x08\x0e-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


def clean(text: str) -> str:
    """Without control characters, which XML forbids. Line breaks stay."""
    return _UNPRINTABLE.sub("", re.sub("\r\n|[\r\x0b\x0c\x85\u2028\u2029]", "\n", text)).replace("\t", " ")


def one_line(text: str, most: int = 10_000) -> str:
    line = " ".join(clean(text).split())
    return line if len(line) <= most else f"{line[: most - 1]}…"


def sentence(text: str) -> str:
    return text[:1].upper() + text[1:] + ("" if text.endswith((".", "?", "!")) else ".")


def day_text(day: date) -> str:
    """Such as "4 Mar 2025", which reads the same in every country."""
    return f"{day.day} {_MONTHS[day.month - 1]} {day.year}"


def is_number(cell: Cell) -> bool:
    return isinstance(cell, int | float) and not isinstance(cell, bool) and math.isfinite(cell)


def table_cells(table: Table) -> list[list[Cell]]:
    """By column. A short row is filled up."""
    return [[row[index] if index < len(row) else None for row in table.rows] for index in range(len(table.columns))]


def table_columns(table: Table) -> list[list[tuple[Cell, int]]]:
    """Each column's cells with their decimals. Where the rows are different measures, each has its own."""
    columns = []
    for title, cells in zip(table.columns, table_cells(table), strict=True):
        sizes = [abs(cell) for cell in cells if isinstance(cell, int | float) and cell and is_number(cell)]
        if sizes and "(" not in title and max(sizes) > 10 * min(sizes):
            columns.append([(cell, _decimals([cell], 0) if isinstance(cell, float) else 0) for cell in cells])
        else:
            places = _decimals(cells, 3 if title.endswith("(s)") else 1)
            columns.append([(cell, places) for cell in cells])
    return columns


def _decimals(cells: Sequence[Cell], least: int) -> int:
    """Enough for three digits of the typical value. Whole numbers, such as counts, have none."""
    numbers = sorted(abs(float(cell)) for cell in cells if cell and is_number(cell))
    if all(number.is_integer() for number in numbers):
        return 0
    return min(max(2 - math.floor(math.log10(numbers[len(numbers) // 2])), least), 6)


def cell_text(cell: Cell, decimals: int) -> str:
    if isinstance(cell, bool):
        return "yes" if cell else "no"
    if isinstance(cell, str):
        return cell
    if cell is None or not is_number(cell):
        return "–"
    text = f"{cell:.{decimals}f}"
    return f"{cell:.2g}" if cell and not float(text) else text

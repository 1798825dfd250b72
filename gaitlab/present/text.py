"""Users' text and tables' numbers, made fit to print."""

import math
import re
from collections.abc import Sequence
from datetime import date

from gaitlab.model import Cell, Table
from gaitlab.model.rounding import decimals_for, number_text

_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
_MIXED_RATIO = 10  # without a unit, a column whose numbers differ by more than this holds different measures
_UNPRINTABLE = re.compile("[\x00-\x08\x0e-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


def clean(text: str) -> str:
    """Without control characters, which XML forbids. Line breaks stay."""
    return _UNPRINTABLE.sub("", re.sub("\r\n|[\r\x0b\x0c\x85\u2028\u2029]", "\n", text)).replace("\t", " ")


def one_line(text: str, most: int = 10_000) -> str:
    line = " ".join(clean(text).split())
    return line if len(line) <= most else f"{line[: most - 1]}…"


def capital(text: str) -> str:
    return text[:1].upper() + text[1:]


def sentence(text: str) -> str:
    return capital(text) + ("" if text.endswith((".", "?", "!")) else ".")


def day_text(day: date) -> str:
    """Such as "4 Mar 2025", which reads the same in every country."""
    return f"{day.day} {_MONTHS[day.month - 1]} {day.year}"


def is_number(cell: Cell) -> bool:
    return isinstance(cell, int | float) and not isinstance(cell, bool) and math.isfinite(cell)


def table_cells(table: Table) -> list[list[Cell]]:
    """By column. A short row is filled up."""
    columns = []
    for index in range(len(table.columns)):
        columns.append([row[index] if index < len(row) else None for row in table.rows])
    return columns


def table_columns(table: Table) -> list[list[tuple[Cell, int]]]:
    """Each column's cells with their decimals. Where the rows are different measures, each has its own."""
    columns = []
    for title, cells in zip(table.columns, table_cells(table), strict=True):
        sizes = sorted(abs(float(cell)) for cell in cells if cell and is_number(cell))
        unit = column_unit(title)
        if sizes and not unit and sizes[-1] > _MIXED_RATIO * sizes[0]:
            columns.append([(cell, decimals_for(cell) if isinstance(cell, float) else 0) for cell in cells])
        else:
            decimals = _shared_decimals(sizes, unit)
            columns.append([(cell, decimals) for cell in cells])
    return columns


def column_unit(title: str) -> str:
    """A ``Table`` gives a column's unit in brackets after its name."""
    match = re.search(r"\(([^()]*)\)[^()]*$", title)
    return match[1] if match else ""


def _shared_decimals(sizes: Sequence[float], unit: str) -> int:
    """Enough for three digits of the typical value, and for milliseconds. Counts have none."""
    fractions = [size for size in sizes if not size.is_integer()]
    if not fractions:
        return 0
    typical = fractions[len(fractions) // 2]
    return max(decimals_for(typical), 3 if unit == "s" else 1)


def cell_text(cell: Cell, decimals: int) -> str:
    if isinstance(cell, bool):
        return "yes" if cell else "no"
    if isinstance(cell, str):
        return cell
    if cell is None or not is_number(cell):
        return "–"
    return number_text(cell, decimals)


def table_texts(table: Table) -> list[tuple[str, ...]]:
    """By row, as printed."""
    columns = []
    for cells in table_columns(table):
        columns.append([cell_text(cell, decimals) for cell, decimals in cells])
    return list(zip(*columns, strict=True))

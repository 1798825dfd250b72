"""One line into cells, and one cell into a number."""

import csv
import math
import re
from dataclasses import dataclass
from datetime import datetime
from itertools import product

SPACES = " "  # as a separator: any run of spaces and tabs

MISSING = ("", "NaN", "nan", "NAN", "NA", "N/A", "n/a", "#N/A", "null", "NULL", "None", "-")
_MISSING = {*map(str.casefold, MISSING), "--", "---", ".", "?", "—", "–", "missing", "-nan", "-nan(ind)", "inf", "-inf",
            "+inf", "infinity", "-infinity", "-1.#ind", "1.#qnan", "#nv", "#div/0!", "#value!", "#num!"}  # fmt: skip
_INVISIBLE = "\ufeff\u200b\x1a\x00"  # byte-order mark, zero-width space, DOS's end of file, NUL padding
_TYPOGRAPHIC = str.maketrans("−－．０１２３４５６７８９", "--.0123456789")
_PLAIN = re.compile(r"[-+]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][-+]?[0-9]+)?")
_GROUPED = {
    ".": re.compile(r"[-+]?[1-9][0-9]{0,2}(?:(?:[ '’\xa0\u202f][0-9]{3})+(?:\.[0-9]+)?|(?:,[0-9]{3})+\.[0-9]+)"),
    ",": re.compile(r"[-+]?[1-9][0-9]{0,2}(?:(?:[ '’\xa0\u202f][0-9]{3})+(?:,[0-9]+)?|(?:\.[0-9]{3})+,[0-9]+)"),
}
_CLOCK = re.compile(
    r"(?:(?P<iso_date>[0-9]{4}-[0-9]{2}-[0-9]{2})[T ]|[0-9]{1,4}[./][0-9]{1,2}[./][0-9]{1,4} )?"
    r"(?:(?P<hours>[0-9]{1,2}):)?(?P<minutes>[0-9]{1,2}):"
    r"(?P<seconds>[0-9]{2}(?:[.,][0-9]+|:[0-9]{3})?)"  # some loggers put a colon before the milliseconds
    r"(?:Z|[-+][0-9:]{4,5})?"
)
_EPOCH = datetime(2000, 1, 1)
_SAMPLE_LINES = 40  # lines on which each dialect is tried
_SAMPLE_CHARACTERS = 2000  # of each


@dataclass(frozen=True)
class Dialect:
    separator: str
    decimal: str = "."

    def split(self, line: str) -> tuple[str, ...]:
        if self.separator == SPACES:
            cells = [cell.strip('"') for cell in re.findall(r'"[^"]*"|\S+', line)]
        elif '"' in line:
            try:
                cells = next(csv.reader([line], delimiter=self.separator, skipinitialspace=True))
            except csv.Error:
                cells = line.split(self.separator)
        else:
            cells = line.split(self.separator)
        return tuple(cell.strip().strip(_INVISIBLE).strip() for cell in cells)

    def number(self, cell: str) -> float | None:
        """NaN for an empty cell or a "no value" mark, seconds for a clock time, None for text."""
        if not cell.isascii():
            cell = cell.translate(_TYPOGRAPHIC)
        cell = cell.removeprefix("'")
        plain = cell.replace(self.decimal, ".")
        has_other_mark = self.decimal != "." and "." in cell
        if not has_other_mark and _PLAIN.fullmatch(plain):
            return float(plain)
        if cell.casefold() in _MISSING:
            return math.nan
        if _GROUPED[self.decimal].fullmatch(cell):
            return float(re.sub(f"[^-0-9{self.decimal}]", "", cell).replace(",", "."))
        return clock_seconds(cell)

    def is_number(self, cell: str) -> bool:
        value = self.number(cell)
        return value is not None and not math.isnan(value)


def clock_seconds(cell: str) -> float | None:
    """Seconds for "10:21:14.92" or "21:14.92", counted from the year 2000 where an ISO date comes first."""
    clock = _CLOCK.fullmatch(cell)
    if clock is None:
        return None
    try:
        days = (datetime.fromisoformat(clock["iso_date"]) - _EPOCH).days if clock["iso_date"] else 0
    except ValueError:
        return None
    hours = 24 * days + int(clock["hours"] or 0)
    minutes = 60 * hours + int(clock["minutes"])
    return 60 * minutes + float(re.sub("[,:]", ".", clock["seconds"]))


def detect_dialect(lines: list[str]) -> Dialect:
    """The separator and decimal mark under which these lines read best as rows of numbers."""
    lines = list(filter(_is_numeric, lines)) or lines
    stride = len(lines) // _SAMPLE_LINES + 1
    lines = [line[:_SAMPLE_CHARACTERS] for line in lines[::stride]]
    separators = _likely_separators(lines)
    # Where whole numbers leave the mark open, semicolons go with decimal commas.
    marks = ",." if separators == [";"] else ".,"
    dialects = [Dialect(separator, mark) for separator, mark in product(separators, marks)]
    return max(dialects, key=lambda dialect: _share_of_numbers(lines, dialect))


def _is_numeric(line: str) -> bool:
    start = line[:400]
    return 2 * sum(map(str.isdigit, start)) > sum(map(str.isalpha, start))


def _likely_separators(lines: list[str]) -> list[str]:
    """A tab, semicolon or bar in most lines is the separator. A comma or a space may also be part of a number."""
    for separator in "\t;|":
        if 2 * sum(separator in line for line in lines) > len(lines):
            return [separator]
    return [",", SPACES]


def _share_of_numbers(lines: list[str], dialect: Dialect) -> float:
    cells: list[str] = []
    for line in lines:
        cells += filter(None, dialect.split(line))
    numbers = sum(dialect.number(cell) is not None for cell in cells)
    return numbers / max(len(cells), 1)

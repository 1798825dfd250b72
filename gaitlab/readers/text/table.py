"""Finding the table in a file: what lies above it, its headings and units, and where its numbers start."""

import math
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import mode

from gaitlab.model import ReadError
from gaitlab.model.units import parse_unit
from gaitlab.readers import limits
from gaitlab.readers.labels import is_time, is_unit, split_unit
from gaitlab.readers.text import _rates
from gaitlab.readers.text.cells import SPACES, Dialect
from gaitlab.readers.text.source import Row, Source

# These limits are our choice.
_SAMPLED = 100  # rows, and cells of each, that show whether a file is prose
_MAX_WORDS_PER_NUMBER = 3  # a table may have a few columns of labels
_MIN_NUMERIC_ROW_SHARE = 0.7  # a short table may have a few lines of text under it
_ENOUGH_NUMERIC_ROWS = 50  # with this many rows of numbers, the file is not prose


@dataclass(frozen=True)
class Table:
    """``names`` and ``units`` have one entry a column; ``rows`` are the first rows of numbers."""

    source: Source
    preamble: tuple[Row, ...]
    has_header: bool
    names: tuple[str, ...]
    units: tuple[str, ...]
    rows: tuple[Row, ...]

    @property
    def width(self) -> int:
        return len(self.names)

    @property
    def keys(self) -> tuple[str, ...]:
        """The names in lower case, for comparing."""
        return tuple(name.casefold() for name in self.names)

    @property
    def above(self) -> tuple[Row, ...]:
        """The preamble and the rows of headings."""
        return tuple(row for row in self.source.head if row.number < self.rows[0].number)

    def field(self, pattern: str) -> str | None:
        """What follows the first line of the preamble that starts with this pattern, in any letter case."""
        matches = (re.match(rf"(?:{pattern})[\s:=]*(.*)", row.text.lstrip("# "), re.IGNORECASE) for row in self.above)
        return next((match[1] for match in matches if match), None)

    def field_number(self, pattern: str) -> float | None:
        match = re.match(r"[-+]?[0-9]+(?:[.,][0-9]+)?(?:[eE][-+]?[0-9]+)?", self.field(pattern) or "")
        return float(match[0].replace(",", ".")) if match else None

    def stated_rate_hz(self) -> float | None:
        """From a line above the table such as "Sampling rate: 1000 Hz"."""
        return _rates.stated_rate_hz(self.preamble)


def no_table(source: Source) -> ReadError:
    advice = "Choose a recording, or export it again if it should hold one."
    return ReadError(source.path, "it holds no table of numbers: it is not a recording, or it is cut off", advice)


def find_table(source: Source) -> Table:
    """The first run of rows that look like most rows of numbers do, under the headings just above it."""
    rows = source.head
    start = _first_data_row(rows, source.dialect)
    if start is None:
        raise no_table(source)
    while start and _is_spoilt_data(rows[start - 1], rows[start], source.dialect):
        start -= 1
    above, data = list(rows[:start]), rows[start:]
    if _is_prose(data, source.dialect):
        raise no_table(source)
    width = Counter(row.width for row in data).most_common(1)[0][0]
    limits.check_size(source.path, width, 0)
    while above and not re.search(r"[^\s\-=_#*+|]", above[-1].text):  # a ruled line
        above.pop()

    def heading_row() -> list[str]:
        cells = _heading_cells(above[-1], source.dialect, width) if above else []
        return cells if 2 * sum(map(bool, cells)) > width or _is_unit_row(cells) else []

    names = units = heading_row()
    if names:
        last = above.pop()
        if _is_unit_row(units) and (names := heading_row()):
            above.pop()
        elif _is_unit_row(units) and not any(split_unit(cell)[1] for cell in units if not is_unit(cell)):
            names = units if sum(map(bool, units)) < 2 else [""] * len(units)
        else:
            names, units = _heading_cells(last, source.dialect, width), []
    if above and (grouped := _under_groups(above[-1], names)):
        names = grouped
        above.pop()
    return make_table(source, tuple(above), names, units, data)


def spread(cells: Sequence[str], width: int) -> list[str]:
    """A row of headings that each stand over several columns, with each repeated for its columns."""
    filled = [*cells[:width], *[""] * (width - len(cells))]
    for index in range(1, width):
        filled[index] = filled[index] or filled[index - 1]
    return filled


def _under_groups(row: Row, names: list[str]) -> list[str]:
    """Headings that repeat, told apart by the row over them ("Left", "Right"); empty if that row does not do so."""
    signals = [index for index, name in enumerate(names) if name and not is_time(split_unit(name)[0])]
    groups = spread(row.cells, len(names))
    before, after = {names[index] for index in signals}, {(groups[index], names[index]) for index in signals}
    if len(before) == len(signals) or len(after) < len(signals) or row.cells[0].endswith((":", "=")):
        return []
    return [f"{groups[index]} {name}".strip() if index in signals else name for index, name in enumerate(names)]


def make_table(
    source: Source, preamble: tuple[Row, ...], headings: Sequence[str], units: Sequence[str], rows: Sequence[Row]
) -> Table:
    """A unit in a heading is taken from it; a row of units fills in the rest."""
    named = max((index + 1 for index, heading in enumerate(headings) if heading), default=0)
    widths = sorted(row.width for row in rows)
    usual_width = widths[len(widths) * 9 // 10]  # a few rows with a remark at the end do not widen the table
    width = max(named, usual_width)
    limits.check_size(source.path, width, 0)
    names, found = [], []
    for index in range(width):
        heading = headings[index] if index < len(headings) else ""
        own = units[index].strip("()[] ") if index < len(units) else ""
        name, unit = split_unit(heading[:200])
        if is_unit(unit) and parse_unit(own) not in (None, parse_unit(unit)):
            unit = f"{unit} or {own}"  # no known unit, so neither is believed
        elif own not in ("", "-") and own.casefold() != unit.casefold() and not parse_unit(unit):
            name, unit = " ".join(heading[:200].split()), own
        names.append(name)
        found.append(unit)
    return Table(source, preamble, any(names) or any(found), tuple(names), tuple(found), tuple(rows))


def _first_data_row(rows: tuple[Row, ...], dialect: Dialect) -> int | None:
    """The first row that has its numbers where most rows do, and is followed by more like it."""
    text_columns, number_counts = [], []
    votes: Counter[frozenset[int]] = Counter()
    for row in rows:
        values = [dialect.number(cell) for cell in row.cells[: limits.MAX_CHANNELS + 1]]
        text_columns.append(frozenset(index for index, value in enumerate(values) if value is None))
        number_counts.append(sum(value is not None and not math.isnan(value) for value in values))
        votes[text_columns[-1]] += number_counts[-1]
    if not any(number_counts):
        return None
    label_columns = votes.most_common(1)[0][0]
    shapes = list(zip(text_columns, number_counts, strict=True))
    usual_count = mode(count for texts, count in shapes if count and texts == label_columns)

    for index, (texts, count) in enumerate(shapes):
        is_lone_number = len(rows[index].cells) == 1 and usual_count > 1
        if not count or is_lone_number:
            continue
        # A row of numbers may have a remark in a later cell, but not where a heading or a preamble's key would be.
        remarks = texts - label_columns
        if remarks and (0 in remarks or count <= len(remarks) or 2 * count <= usual_count):
            continue
        following = number_counts[index + 1 : index + 4]
        like_next = any(following[:1]) and text_columns[index + 1] <= label_columns | remarks
        if like_next or (len(following) == 3 and all(following)):
            return index
    return None


def _is_spoilt_data(row: Row, below: Row, dialect: Dialect) -> bool:
    """Whether a row is one of numbers with a mistyped first cell, and so is neither a title nor the headings."""
    rest = row.filled[1:]
    like_below = len(row.filled) == len(below.filled) and bool(rest) and all(map(dialect.is_number, rest))
    return like_below and bool(re.search(r"(^|\s)[-+(]?[0-9]", row.cells[0]))


def _is_prose(rows: Sequence[Row], dialect: Dialect) -> bool:
    """Whether what looked like the first rows of a table are a few lines with numbers in a page of text."""
    is_word: list[bool] = []
    for row in rows[:_SAMPLED]:
        is_word += [dialect.number(cell) is None for cell in row.filled[:_SAMPLED]]
    words = sum(is_word)
    numbers = len(is_word) - words
    numeric_rows = sum(any(map(dialect.is_number, row.cells[:_SAMPLED])) for row in rows)
    few_numeric_rows = numeric_rows < min(_MIN_NUMERIC_ROW_SHARE * len(rows), _ENOUGH_NUMERIC_ROWS)
    return words > _MAX_WORDS_PER_NUMBER * numbers or (words > numbers and few_numeric_rows)


def _heading_cells(row: Row, dialect: Dialect, width: int) -> list[str]:
    cells = list(row.cells)
    if dialect.separator == SPACES and '"' not in row.line:
        line = row.line.strip().lstrip("#% ")
        with_brackets = re.findall(r"[^\s(\[]+(?:\s*[(\[][^)\]]*[)\]])?|[(\[][^)\]]*[)\]]", line)
        ways = (with_brackets, re.split(r"\s{2,}|\t", line), re.split(r"(?<=[)\]])\s+", line), [line])
        cells = next((way for way in ways if len(way) == width), [])
    if cells and re.match(r"#|%\s*\w|//", cells[0]) and len(cells[0]) > 1:
        cells[0] = cells[0].lstrip("#%/ ")
    return cells


def _is_unit_row(cells: list[str]) -> bool:
    filled = [cell for cell in cells if cell]
    return bool(filled) and 2 * sum(is_unit(cell) or cell[0] in "[(" for cell in filled) > len(filled)

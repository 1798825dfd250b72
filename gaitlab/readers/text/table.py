"""Finding the table in a file: what lies above it, its headings and units, and where its numbers start."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from gaitlab.model import ReadError
from gaitlab.model.units import parse_unit
from gaitlab.readers import limits
from gaitlab.readers.labels import is_time, is_unit, split_unit
from gaitlab.readers.text import _rates
from gaitlab.readers.text.cells import SPACES, Dialect
from gaitlab.readers.text.source import Row, Source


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
    width = max(named, widths[len(widths) * 9 // 10])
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
    texts, counts = [], []
    for row in rows:
        values = [dialect.number(cell) for cell in row.cells[: limits.MAX_CHANNELS + 1]]
        texts.append(frozenset(index for index, value in enumerate(values) if value is None))
        counts.append(sum(value is not None and value == value for value in values))
    votes: Counter[frozenset[int]] = Counter()
    for text, count in zip(texts, counts, strict=True):
        votes[text] += count
    if not any(counts):
        return None
    labels = votes.most_common(1)[0][0]
    usual = Counter(count for text, count in zip(texts, counts, strict=True) if count and text == labels).most_common(1)
    for index, (text, count) in enumerate(zip(texts, counts, strict=True)):
        # A row of numbers may have a remark in a later cell, but not where a heading or a preamble's key would be.
        remarks = text - labels
        is_data = not remarks or (min(remarks) > 0 and count > len(remarks) and 2 * count > usual[0][0])
        alone = len(rows[index].filled) == 1 < usual[0][0] and len(rows[index].cells) == 1
        like_next = any(counts[index + 1 : index + 2]) and texts[index + 1] <= labels | remarks
        if count and is_data and not alone and (like_next or sum(map(bool, counts[index + 1 : index + 4])) == 3):
            return index
    return None


def _is_spoilt_data(row: Row, below: Row, dialect: Dialect) -> bool:
    """Whether a row is one of numbers with a mistyped first cell, and so is neither a title nor the headings."""
    rest = row.filled[1:]
    like_below = len(row.filled) == len(below.filled) and bool(rest) and all(map(dialect.is_number, rest))
    return like_below and bool(re.search(r"(^|\s)[-+(]?[0-9]", row.cells[0]))


def _is_prose(rows: Sequence[Row], dialect: Dialect) -> bool:
    """Whether what looked like the first rows of a table are a few lines with numbers in a page of text."""
    kinds = Counter(dialect.number(cell) is None for row in rows[:100] for cell in row.filled[:100])
    numeric = sum(any(map(dialect.is_number, row.cells[:100])) for row in rows)
    return kinds[True] > 3 * kinds[False] or (kinds[True] > kinds[False] and numeric < min(0.7 * len(rows), 50))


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

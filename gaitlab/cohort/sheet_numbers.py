"""A clinical score as people type it. A number that can be read in two ways is refused, not guessed."""

import re
import unicodedata
from collections.abc import Iterable, Mapping, Set

_MISSING = {"", "na", "n/a", "n.a.", "#n/a", "nan", "null", "none", "missing", "unknown", "?", ".", "-", "--", "–", "—"}
_NUMBER = re.compile(r"[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]{1,3})?")
_DECIMAL = re.compile(r"[-+]?[0-9]*([.,])[0-9]+")
_EITHER = re.compile(r"[-+]?[1-9][0-9]{0,2}([.,])[0-9]{3}")  # "4,500": a decimal mark, or one for thousands
# "1 234 567,8": one mark between all the thousands, and another before any decimals.
_THOUSANDS = re.compile(r"[-+]?[1-9][0-9]{0,2}([ '’.,])[0-9]{3}(?:\1[0-9]{3})*(?:(?!\1)[.,][0-9]+)?")
_WITH_UNIT = re.compile(r"(?P<number>.*[0-9]) ?(?P<unit>[^\W\d][^\d]{0,11})")
_LARGEST_SCORE = 1e12  # our choice: anything larger is an identifier or a slip


def is_missing(text: str) -> bool:
    return text.casefold() in _MISSING


def _bare(text: str) -> str:
    return unicodedata.normalize("NFKC", text).removeprefix("'").removesuffix("%").strip().replace("−", "-")


def without_unit(column: Mapping[int, str]) -> Mapping[int, str]:
    """A column's cells, with the unit taken off if they all end in the same one."""
    numbers = {}
    units = set()
    for line, text in column.items():
        match = _WITH_UNIT.fullmatch(text)
        if not match:
            return column
        numbers[line] = match["number"]
        units.add(match["unit"])
    return numbers if len(units) == 1 else column


def decimal_marks(cells: Iterable[str]) -> set[str]:
    """The marks that some cell uses beyond doubt as its decimal mark."""
    marks = set()
    for text in map(_bare, cells):
        match = _DECIMAL.fullmatch(text)
        if match and not _EITHER.fullmatch(text):
            marks.add(match[1])
    return marks


def read_number(cell: str, marks: Set[str]) -> float:
    """``marks`` are the sheet's decimal marks. Raises ValueError with the reason."""
    text = _bare(cell)
    if either := _EITHER.fullmatch(text):
        if either[1] not in (marks or {"."}):
            small = text.replace(",", ".")
            large = text.replace(either[1], "")
            raise ValueError(f"'{cell}' may mean {small} or {large}; write it without a mark for thousands")
    elif grouped := _THOUSANDS.fullmatch(text):
        text = text.replace(grouped[1], "")
    text = text.replace(",", ".")
    if not _NUMBER.fullmatch(text) or abs(float(text)) > _LARGEST_SCORE:
        raise ValueError(f"'{cell}' is not a number")
    return float(text)

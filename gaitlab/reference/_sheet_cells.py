"""What the cells of a reference sheet say. Each function raises ValueError with words for the user."""

import re
from collections.abc import Mapping, Sequence

from gaitlab.reference.grid import number

# The details above the table, or one row of it, by the ``plain`` form of their captions.
Row = Mapping[str, str]

PERCENTILES = ("5th percentile", "median", "95th percentile")
FIGURES = (*PERCENTILES, "mean", "sd", "mdc", "sem", "value", "retest")

_THREE_DECIMALS_OR_THOUSANDS = re.compile(r"[-+]?[1-9][0-9]{0,2}([.,])[0-9]{3}")


def plain(text: str) -> str:
    return " ".join(text.casefold().replace("_", " ").removesuffix(":").split())


def required(details: Row, caption: str) -> str:
    text = details.get(plain(caption), "")
    if not text:
        raise ValueError(f"'{caption}' is not filled in")
    return text


def amount(details: Row, caption: str) -> float:
    text = required(details, caption)
    refusal = ValueError(f"'{caption}' must be a number, not '{text}'")
    try:
        value = number(text)
    except ValueError as error:
        raise refusal from error
    if value < 0:
        raise refusal
    return value


def span(details: Row, low_caption: str, high_caption: str) -> tuple[float, float]:
    low, high = amount(details, low_caption), amount(details, high_caption)
    if low > high:
        raise ValueError(f"'{low_caption}' is more than '{high_caption}'")
    return low, high


def choice(text: str, caption: str, choices: Sequence[str]) -> str:
    """A plural serves too: "Insoles" is "insole"."""
    for one in choices:
        if plain(text) in (one, f"{one}s", f"{one}es"):
            return one
    raise ValueError(f"'{caption}' must be one of {', '.join(filter(None, choices))}, not '{text}'")


def check_decimal_marks(rows: Sequence[Row]) -> None:
    """Where other figures have a decimal comma, 1,100 is just over one. Elsewhere it may be eleven hundred."""
    doubtful = []
    sure_marks: set[str] = set()
    for row in rows:
        for name in FIGURES:
            match = _THREE_DECIMALS_OR_THOUSANDS.fullmatch(row[name])
            if match:
                doubtful.append((row["line"], row[name], match[1]))
            else:
                sure_marks |= set(row[name]) & {",", "."}
    for line, text, mark in doubtful:
        if {mark} != (sure_marks or {"."}):
            advice = "use one decimal mark, and none for thousands"
            raise ValueError(f"row {line}: '{text}' can be read in two ways; {advice}")

"""Reading a number as people type it."""

import re

from PySide6.QtCore import QLocale


def could_be_thousands(text: str, highest: float) -> bool:
    """Whether the mark in "1,000" or "1.000" could separate thousands, in a field that takes up to ``highest``."""
    grouped = re.fullmatch(r"([1-9][0-9]{0,2})[.,]([0-9]{3})", text.strip())
    return grouped is not None and int(grouped[1] + grouped[2]) <= highest


def parse_number(text: str, highest: float = 0.0) -> float | None:
    """A number typed with a decimal point or comma. None if it is neither, or ``could_be_thousands``."""
    if could_be_thousands(text, highest):
        return None
    value, ok = QLocale.c().toDouble(text.strip().replace(",", "."))
    return value if ok else None

"""The one way to print a number. The window, the commands, the PDF and a cell's format in Excel all follow it."""

import math

MOST_DECIMALS = 6  # no instrument of a gait lab resolves more


def number_text(value: float, decimals: int) -> str:
    """Rounded for reading. A value that is not zero never reads as zero: it keeps two digits instead."""
    text = f"{value:.{decimals}f}"
    if float(text) != 0:
        return text
    return f"{value:.2g}" if value else text.removeprefix("-")


def decimals_for(value: float) -> int:
    """For a number whose decimals nobody declared: enough for three digits. A whole number needs none."""
    if not math.isfinite(value) or float(value).is_integer():
        return 0
    leading_place = math.floor(math.log10(abs(value)))
    return min(max(2 - leading_place, 0), MOST_DECIMALS)

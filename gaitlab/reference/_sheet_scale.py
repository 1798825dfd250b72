"""Figures of a reference sheet that must be in another unit than their measure, such as a stride time in ms."""

from collections.abc import Sequence

from gaitlab.model import Depends, Quantity
from gaitlab.reference._sheet_cells import FIGURES, PERCENTILES, Row
from gaitlab.reference.grid import number
from gaitlab.reference.model import Band, ReferenceSet

_FURTHEST_FACTOR = 10.0  # our choice: labs and ages differ by less, and most slips of unit by 100 or 1,000
_NARROW_FACTOR = 5.0  # our choice: from the lowest to the highest normal value of a measure that stays clear of zero
_MIDDLES = ("median", "mean")
_VALUES = (*PERCENTILES, "mean", "value", "retest")


def check_scale(row: Row, analysis: str, quantity: Quantity, known: Sequence[ReferenceSet]) -> None:
    """Raises ValueError for a figure that is over ten times beyond all the ``known`` bands of its measure."""
    bands = _bands(known, analysis, quantity)
    if not bands or Depends.LENGTH in quantity.depends_on:
        return
    low = min(band.low for band in bands)
    high = max(band.high for band in bands)
    is_narrow = 0 < high < _NARROW_FACTOR * low
    # One person, or a percentile, may lie far out in a measure such as an asymmetry.
    for column in FIGURES if is_narrow else _MIDDLES:
        if not row[column] or (column == "mdc" and row[column].endswith("%")):
            continue
        value = number(row[column])
        too_large = abs(value) > _FURTHEST_FACTOR * max(abs(low), abs(high))
        too_small = is_narrow and column in _VALUES and value < low / _FURTHEST_FACTOR
        if too_large or too_small:
            usual = f"{low:.3g} to {high:.3g} {quantity.unit}".rstrip()
            raise ValueError(
                f"is {row[column]} in the right unit? Healthy people's {quantity.key} is about {usual}; "
                "check for milliseconds, centimetres or a fraction in place of a percentage"
            )


def _bands(known: Sequence[ReferenceSet], analysis: str, quantity: Quantity) -> list[Band]:
    groups = [group for reference in known for group in reference.groups if group.analysis == analysis]
    return [band for group in groups for band in group.bands if band.key == quantity.key]

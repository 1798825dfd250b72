"""From a value for each stride to measures for left, right and both."""

from collections.abc import Iterable, Mapping

import numpy as np

from gaitlab.api import FEET, Measure, Message, Quantity, Side


def averaged(
    quantity: Quantity,
    values: Mapping[Side, Iterable[float | None]],
    reasons: Mapping[Side, str],
    *,
    either_foot: bool = False,
) -> list[Measure]:
    """Each foot's mean, and both. ``either_foot`` is for what the feet share, such as stride time: one foot will do."""
    known = {side: [value for value in values[side] if value is not None] for side in FEET}
    left, right = (
        quantity.of(float(np.mean(known[side])) if known[side] else None, side, reasons[side]) for side in FEET
    )
    if either_foot and (pooled := known[Side.LEFT] + known[Side.RIGHT]):
        return [left, right, quantity.of(float(np.mean(pooled)))]
    return with_both(quantity, left, right)


def with_both(quantity: Quantity, left: Measure, right: Measure) -> list[Measure]:
    """The two feet and their mean, which needs both: one leg says nothing of the other's stance or force."""
    if left.value is None or right.value is None:
        return [left, right, quantity.missing(left.reason or right.reason)]
    return [left, right, quantity.of((left.value + right.value) / 2)]


def counted(quantity: Quantity, counts: Mapping[Side, int], faults: Mapping[Side, str]) -> list[Measure]:
    """Each foot's count and their sum. A faulty sensor's strides are not strides, so they are not counted."""
    feet = [quantity.of(None if side in faults else counts[side], side, faults.get(side, "")) for side in FEET]
    return [*feet, quantity.of(sum(foot.value or 0 for foot in feet))]


def symmetry(quantity: Quantity, left: Measure, right: Measure) -> Measure:
    """The symmetry index of Robinson et al. (1987), without its sign."""
    if left.value is None or right.value is None:
        return quantity.missing(left.reason or right.reason)
    if left.value + right.value <= 0:
        return quantity.missing(Message("gait.no_positive_sum"))
    return quantity.of(200 * abs(left.value - right.value) / (left.value + right.value))

"""What page one says of a first step. There are no norms, so it describes and never flags."""

import math
from collections.abc import Iterator
from typing import Any

from gaitlab.api import FEET, FindingRules, Gravity, Measure, Message, Result, Side, muscles

from . import quantities as q

_REMARK: dict[str, Any] = {"gravity": Gravity.REMARK}


def _describe(result: Result) -> Iterator[tuple[Measure, Message]]:
    said = [*_shift(result), *_first_step(result)]
    if said:
        yield said[0][0], Message("described.first_step", sentences=[message for _, message in said], **_REMARK)
    for first, order in muscles.in_order(result):
        yield first, Message("described.muscle_order_step", muscles=order, **_REMARK)


def _shift(result: Result) -> Iterator[tuple[Measure, Message]]:
    backward = result.measure(q.BACKWARD.key)
    sideways_cm, duration_ms = result.value(q.SIDEWAYS.key), result.value(q.ANTICIPATION.key)
    if backward is None or backward.value is None or sideways_cm is None or duration_ms is None:
        return
    sizes: dict[str, Any] = {"backward_cm": backward.value, "sideways_cm": sideways_cm, "duration_ms": duration_ms}
    if backward.direction_guessed:
        size_cm = math.hypot(backward.value, sideways_cm)
        yield backward, Message("described.shift_of_guessed_direction", size_cm=size_cm, **sizes)
    elif min(backward.value, sideways_cm) < 0:
        yield backward, Message("described.unusual_shift", **sizes)
    else:
        yield backward, Message("described.anticipatory_shift", **sizes)


def _first_step(result: Result) -> Iterator[tuple[Measure, Message]]:
    left = result.measure(q.SWING_SIDE.key, Side.LEFT)
    if left is not None and left.value is not None and not left.direction_guessed:
        always = [side for side in FEET if result.value(q.SWING_SIDE.key, side) == 100]
        if always:
            yield left, Message("described.first_foot", side=always[0])
        else:
            yield left, Message("described.either_foot", percent=left.value)
    unloading = result.measure(q.UNLOADING.key)
    if unloading is not None and unloading.value is not None:
        yield unloading, Message("described.unloading", duration_ms=unloading.value)


RULES = FindingRules(shown_only={q.ANTICIPATION: "first_step"}, lead=(q.BACKWARD, q.ANTICIPATION), describe=_describe)

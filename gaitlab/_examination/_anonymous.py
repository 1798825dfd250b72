"""What an anonymous report keeps of an examination: grades and angles, and no word that was typed."""

import re
from collections.abc import Callable, Sequence
from contextlib import suppress

from gaitlab._examination._items import DEGREES, JOINTS, usual_items
from gaitlab._examination._values import typed_value
from gaitlab.messages import Message
from gaitlab.model import ExamItem, ExamValue, ParameterError

_BARE_GRADE = re.compile(r"[0-9]{1,2}(\.5)?[+-]?|I{1,3}|I?V")


def anonymous_values(values: Sequence[ExamValue], stand_in: Callable[[str], str]) -> tuple[ExamValue, ...]:
    """A lab's own item is renamed by ``stand_in``, which must give one name for one text at every visit."""
    usual = {item.key: item for item in usual_items()}
    kept = []
    for value in values:
        item = usual.get(value.item.key) or _without_words(value.item, stand_in)
        if item.grades or item.unit == DEGREES:
            with suppress(ParameterError):  # such as a grade that is a word
                kept.append(typed_value(item, value.side, value.text))
    return tuple(filter(None, kept))


def _without_words(item: ExamItem, stand_in: Callable[[str], str]) -> ExamItem:
    is_angle = item.unit == DEGREES
    grades = tuple(filter(_BARE_GRADE.fullmatch, item.grades))
    if not is_angle and not grades:
        return ExamItem("", "", "")
    name = stand_in(repr(item))
    return ExamItem(
        name,
        name,
        Message("examination.own_group"),
        grades,
        item.limits if is_angle else None,
        DEGREES if is_angle else "",
        joints=tuple(joint for joint in item.joints if joint in JOINTS),
        sided=item.sided,
    )

"""Reading a typed value of the examination, and saying one."""

import re
import unicodedata
from collections.abc import Sequence
from typing import Any

from gaitlab._examination._items import DEGREES, is_labs_own
from gaitlab.messages import Message
from gaitlab.model import FEET, ExamItem, ExamValue, ParameterError, Side, Visit

_DASHES = str.maketrans("\N{MINUS SIGN}\N{EN DASH}", "--")
_ROMAN = {"1": "i", "2": "ii", "3": "iii", "4": "iv", "5": "v"}


def sides_of(item: ExamItem) -> tuple[Side, ...]:
    return FEET if item.sided else (Side.BOTH,)


def typed_value(item: ExamItem, side: Side, typed: str) -> ExamValue | None:
    """None for an empty field. Raises ParameterError, which gives the range."""
    if not typed.strip():
        return None
    text = _number(item, _plain(typed)) or _grade(item, _plain(typed))
    if text:
        return ExamValue(item, side, text)
    said: dict[str, Any] = {"item": item_label(item, side), "typed": typed.strip(), "allowed": _allowed(item)}
    if item.note and item.limits:
        raise ParameterError(Message("examination.refused_with_note", **said, note=item.note))
    raise ParameterError(Message("examination.refused", **said))


def hint(item: ExamItem, side: Side) -> Message:
    """What may be typed, and how it is counted."""
    said: dict[str, Any] = {"item": item_label(item, side), "allowed": _allowed(item)}
    if item.note:
        return Message("examination.hint_with_note", **said, note=item.note)
    return Message("examination.hint", **said)


def item_label(item: ExamItem, side: Side) -> str:
    """Such as "Strength: Hip flexors, left"."""
    if side is Side.BOTH:
        return item.name
    return Message("examination.item_of_side", group=item.group, name=item.name, side=side)


def number_of(value: ExamValue) -> int | None:
    """None for a grade."""
    return None if value.text in value.item.grades else int(value.text)


def value_text(value: ExamValue) -> str:
    """With its unit, such as "-10°"."""
    return value.text if number_of(value) is None else value.text + _unit_after_number(value.item)


def value_of(values: Sequence[ExamValue], item: ExamItem, side: Side) -> ExamValue | None:
    """A lab may have given a name to two scales in turn, so its own item must be the same in every respect."""
    for value in values:
        is_same = value.item == item if is_labs_own(item) else value.item.key == item.key
        if is_same and value.side is side:
            return value
    return None


def last_examined(earlier: Sequence[Visit]) -> Visit | None:
    """The latest of the ``earlier`` visits, oldest first, at which anything was filled in."""
    return next((visit for visit in reversed(earlier) if visit.examination), None)


def value_changes(old: Sequence[ExamValue], new: Sequence[ExamValue]) -> list[str]:
    """For the audit trail, such as "Strength: Hip flexors, left: '3' to '4'"."""
    before, after = _by_label(old), _by_label(new)
    changed = [label for label in after | before if before.get(label) != after.get(label)]
    return [f"{label}: '{before.get(label, '')}' to '{after.get(label, '')}'" for label in changed]


def _by_label(values: Sequence[ExamValue]) -> dict[str, str]:
    labels = [f"{one.item.group}: {one.item.name}" + (f", {one.side}" if one.item.sided else "") for one in values]
    return dict(zip(labels, map(value_text, values), strict=True))


def _plain(text: str) -> str:
    """Without the differences between keyboards, such as a decimal comma."""
    return unicodedata.normalize("NFKC", text).translate(_DASHES).replace(",", ".").strip().casefold()


def _number(item: ExamItem, plain: str) -> str:
    digits = re.fullmatch(r"([+-]?) ?([0-9]{1,6})", plain.removesuffix(_plain(item.unit)).rstrip())
    if item.limits is None or digits is None:
        return ""
    number = int(digits[1] + digits[2])
    return str(number) if item.limits[0] <= number <= item.limits[1] else ""


def _grade(item: ExamItem, plain: str) -> str:
    """A digit stands for a Roman numeral, and the first letters of a word for the one word that begins so."""
    grades = {_plain(grade): grade for grade in item.grades}
    if plain in grades:
        return grades[plain]
    if grades.keys() <= set(_ROMAN.values()):
        return grades.get(_ROMAN.get(plain, ""), "")
    begun = [grade for text, grade in grades.items() if plain.isalpha() and text.startswith(plain)]
    return begun[0] if len(begun) == 1 else ""


def _allowed(item: ExamItem) -> Message:
    if item.limits is None:
        return Message("examination.one_of", grades=item.grades)
    lowest, highest = item.limits
    number = Message("examination.whole_number", lowest=lowest, highest=highest, unit=_unit_after_number(item))
    return Message("examination.number_or_grade", number=number, grades=item.grades) if item.grades else number


def _unit_after_number(item: ExamItem) -> str:
    return item.unit if item.unit in ("", DEGREES) else f" {item.unit}"

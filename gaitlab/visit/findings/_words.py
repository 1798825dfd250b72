"""The pieces from which findings are made."""

import hashlib
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from gaitlab.contract import Sign
from gaitlab.messages import Message, Term
from gaitlab.model import Measure, Quantity, Result, Side
from gaitlab.model.rounding import number_text
from gaitlab.visit._condition_words import conditions_after_with
from gaitlab.visit.findings.finding import Finding, Kind

DEGREES = "°"
_UNSPACED_UNITS = ("", "%", DEGREES)


def finding(kind: Kind, code: str, identity: str, message: Message, **details: Any) -> Finding:
    """Its id is the ``kind`` and the ``identity``. ``details`` are further fields of a ``Finding``."""
    printed = message.without_advice
    text = message if printed == message else printed
    return Finding(kind, f"{kind}:{identity}", text, code=code, message=message, **details)


def worded(key: str, **arguments: Any) -> Message | None:
    """That entry of ``signs.toml``. A lab's own sign has none."""
    try:
        return Message(f"signs.{key}", **arguments)
    except KeyError:
        return None


def name(measure: Measure | Quantity) -> Term:
    """Its label within a sentence. A proper name, such as Gait Profile Score, keeps its capitals."""
    rest = measure.label[1:]
    return Term(measure.label[:1].lower() + rest if rest == rest.lower() else measure.label)


def sign_name(sign: Sign, side: Side) -> Message:
    """Such as "stiff knee on the left"."""
    return worded(f"{sign.code}_name", where=where(side), side=side) or of_side(name(sign.quantity), side)


def aspect_name(sign: Sign) -> str:
    return worded(f"aspect_{sign.aspect}") or name(sign.quantity)


def where(side: Side) -> Message:
    return Message(f"findings.on_{side.value}")


def of_side(what: str, side: Side) -> Message:
    """Such as "step length on the left". What is of both sides needs no word."""
    return Message("findings.plain", what=what) if side is Side.BOTH else Message("findings.of", what=what, side=side)


def number(measure: Measure, value: float) -> Message:
    """A value that is followed by another with the unit. Whole degrees are all that a joint angle is good for."""
    if measure.unit == DEGREES:
        return amount(measure, value)
    return Message("findings.plain", what=Term(measure.format(value)))


def amount(measure: Measure, value: float) -> Message:
    text = number_text(round(value), 0) if measure.unit == DEGREES else measure.format(value)
    code = "findings.amount_unspaced" if measure.unit in _UNSPACED_UNITS else "findings.amount"
    return Message(code, value=Term(text), unit=Term(measure.unit))


def distance(measure: Measure, before: float, now: float) -> Message:
    """Between the two values as they are printed, so that a sentence with all three adds up."""
    decimals = 0 if measure.unit == DEGREES else measure.decimals
    return amount(measure, abs(round(now, decimals) - round(before, decimals)))


def sided(values: Mapping[Side, Message]) -> list[Message]:
    """Such as "0.21 m left and 0.15 m right". A lone value needs no side, since its sentence has it."""
    if len(values) == 1:
        return list(values.values())
    return [Message("findings.sided", value=value, side=side) for side, value in values.items()]


def side_of(sides: Iterable[Side]) -> Side:
    """The one foot among these, or else both."""
    feet = set(sides)
    return feet.pop() if len(feet) == 1 else Side.BOTH


def sentences(*messages: Message) -> Message:
    return messages[0] if len(messages) == 1 else Message("page.sentences", sentences=messages)


def digest(text: str) -> str:
    """Stands for data in a finding's id, which must hold no file's or person's name."""
    return hashlib.sha256(text.encode(errors="replace")).hexdigest()[:12]


def with_conditions(result: Result, others: Sequence[Result] = ()) -> Message:
    """A result's conditions as they read after "with". Given ``others``, only what tells it from them."""
    theirs = [other.provenance.sources[0].conditions for other in others]
    return conditions_after_with(result.provenance.sources[0].conditions, theirs)

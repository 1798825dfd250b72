"""The pieces from which the findings' sentences are made."""

import hashlib
import re
from collections.abc import Iterable, Mapping

from gaitlab.model import Measure, Side

_UNSPACED_UNITS = ("", "%", "°")


def listed(parts: Iterable[str]) -> str:
    """Such as "a, b and c"."""
    *others, last = parts
    return f"{', '.join(others)} and {last}" if others else last


def capital(text: str) -> str:
    return text[:1].upper() + text[1:]


def name(measure: Measure) -> str:
    """Its label within a sentence. A proper name, such as Gait Profile Score, keeps its capitals."""
    rest = measure.label[1:]
    return measure.label[:1].lower() + rest if rest == rest.lower() else measure.label


def amount(measure: Measure, value: float) -> str:
    space = "" if measure.unit in _UNSPACED_UNITS else " "
    return f"{measure.format(value)}{space}{measure.unit}"


def sided(texts: Mapping[Side, str]) -> str:
    """Such as "0.21 m left and 0.15 m right". A value of both sides together needs no word."""
    return listed(text if side is Side.BOTH else f"{text} {side.value}" for side, text in texts.items())


def side_of(sides: Iterable[Side]) -> Side:
    """The one foot among these, or else both."""
    feet = set(sides)
    return feet.pop() if len(feet) == 1 else Side.BOTH


def digest(text: str) -> str:
    """Stands for a text in a finding's id, which must hold no file's or person's name."""
    return hashlib.sha256(text.encode(errors="replace")).hexdigest()[:12]


def in_words(conditions: str) -> str:
    """Conditions as they read after "with": "bare feet" for "footwear: barefoot", "aid (stick)" for "aid: stick"."""
    words = re.sub(r"(?i)footwear: barefoot", "bare feet", conditions).replace("footwear: ", "")
    return re.sub(r": ([^,]+)", r" (\1)", words)

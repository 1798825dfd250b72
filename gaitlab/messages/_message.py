"""A message: a code, typed arguments, how grave it is and whom it is for."""

from collections.abc import Callable, Iterator, Mapping
from datetime import date
from enum import StrEnum
from numbers import Integral, Real
from types import MappingProxyType
from typing import Any

from gaitlab.messages import _catalogue

PLAIN_TEXT = "common.text"  # the code of a string that has none, such as a warning of a lab's plugin


class Gravity(StrEnum):
    """How much a message weighs on the reading of a visit."""

    GRAVE = "grave"  # the whole reading may be wrong, so it is said before the findings
    DOUBT = "doubt"  # a figure is in doubt
    REMARK = "remark"  # no figure is in doubt


class Audience(StrEnum):
    """Whom a message is for."""

    READER = "reader"  # of the report
    OPERATOR = "operator"  # at the window: it stays off the short report


class Term(str):
    """An argument that is the program's own and the same for every patient, such as a unit or a measure's label.

    ``kind`` names a table of ``terms.toml`` that words the value. A member of a ``StrEnum`` becomes a term whose kind
    is its class's name.
    """

    kind: str

    def __new__(cls, value: str, kind: str = "") -> "Term":
        term = super().__new__(cls, value)
        term.kind = kind
        return term

    @staticmethod
    def words(member: StrEnum) -> str:
        """How the catalogue words a ``member`` of a closed vocabulary, for a label."""
        return _catalogue.term(type(member).__name__, member.value)


class Message(str):
    """Something to be said, as data. It is also the string that the catalogue words it as.

    ``Message("events.few_marked", marked=7, added=12)`` takes the entry ``few_marked`` of ``events.toml``, and fills
    in its fields as ``str.format`` does. An argument is a number, a date, a ``Term``, a ``StrEnum``, another message,
    or a sequence of these, which reads "a, b and c". Any other string counts as a user's text, such as a file's
    name, and an anonymous report leaves it out.

    Logic looks at ``code``, ``arguments``, ``gravity`` and ``audience``, and never at the sentence. Joining or
    cutting a message gives a plain string, so put it into another message as an argument instead.
    """

    code: str
    arguments: Mapping[str, Any]
    gravity: Gravity
    audience: Audience

    def __new__(
        cls, code: str, /, *, gravity: Gravity = Gravity.DOUBT, audience: Audience = Audience.READER, **arguments: Any
    ) -> "Message":
        typed = {name: _typed(value) for name, value in arguments.items()}
        message = super().__new__(cls, _sentence(code, typed, with_advice=True))
        message.code = code
        message.arguments = MappingProxyType(typed)
        message.gravity = gravity
        message.audience = audience
        return message

    @staticmethod
    def of(text: str) -> "Message":
        """The message itself, or a plain string as a message that only holds it."""
        return text if isinstance(text, Message) else Message(PLAIN_TEXT, text=text)

    @property
    def without_advice(self) -> str:
        """The sentence for the reader of a report, who is not told what the operator should do."""
        return _sentence(self.code, self.arguments, with_advice=False)

    def graded(self, gravity: Gravity | None = None, audience: Audience | None = None) -> "Message":
        """The same message with another gravity or audience."""
        return _rebuilt(self.code, gravity or self.gravity, audience or self.audience, self.arguments)

    def with_arguments(self, change: Callable[[Any], Any]) -> "Message":
        """The same message with ``change`` applied to each single argument, in nested messages and sequences too."""

        def changed(value: Any) -> Any:
            if isinstance(value, Message):
                return value.with_arguments(change)
            return tuple(map(changed, value)) if isinstance(value, tuple) else change(value)

        arguments = {name: changed(value) for name, value in self.arguments.items()}
        return _rebuilt(self.code, self.gravity, self.audience, arguments)

    def parts(self) -> Iterator["Message"]:
        """This message, and then every message among its arguments, at any depth."""
        yield self
        for value in self.arguments.values():
            for item in value if isinstance(value, tuple) else (value,):
                if isinstance(item, Message):
                    yield from item.parts()

    def __eq__(self, other: object) -> bool:
        if isinstance(other, Message):
            return self.code == other.code and self.arguments == other.arguments
        return super().__eq__(other)

    def __ne__(self, other: object) -> bool:
        return not self == other

    __hash__ = str.__hash__

    def __str__(self) -> str:
        return self  # so that str(error) keeps the message that the error was raised with

    def __reduce__(self) -> tuple[Any, ...]:
        return _rebuilt, (self.code, self.gravity, self.audience, dict(self.arguments))


def _rebuilt(code: str, gravity: Gravity, audience: Audience, arguments: Mapping[str, Any]) -> Message:
    return Message(code, gravity=gravity, audience=audience, **arguments)


def _typed(value: Any) -> Any:
    if isinstance(value, StrEnum):
        return Term(value.value, type(value).__name__)
    if isinstance(value, str | date):
        return value
    if isinstance(value, Integral):
        return int(value)
    if isinstance(value, Real):
        return float(value)
    if isinstance(value, tuple | list):
        return tuple(_typed(item) for item in value)
    raise TypeError(f"a message cannot hold a {type(value).__name__}")


def _sentence(code: str, arguments: Mapping[str, Any], with_advice: bool) -> str:
    entry = _catalogue.entry(code)
    template = entry.one if entry.one and arguments.get("count") == 1 else entry.text
    if with_advice and entry.advice:
        template = f"{template} {entry.advice}"
    return template.format_map({name: _Field(value, with_advice) for name, value in arguments.items()})


class _Field:
    """An argument as a sentence shows it.

    Beside Python's own formats, ``{name:capital}`` starts a sentence, and a sequence takes ``or``, ``comma``,
    ``semicolon`` or ``space`` in place of "and", and then any format for its items: ``{rates:comma:.0f}``.
    """

    def __init__(self, value: Any, with_advice: bool) -> None:
        self._value = value
        self._with_advice = with_advice

    def __format__(self, spec: str) -> str:
        value = self._value
        first, _, rest = spec.partition(":")
        if first == "capital":
            text = format(self, rest)
            return text[:1].upper() + text[1:]
        if isinstance(value, tuple):
            joining, item_spec = (first, rest) if first in _catalogue.subject("lists") else ("and", spec)
            if joining in ("and", "or") and any(isinstance(item, Term) and "," in item for item in value):
                joining += "_semicolon"  # or "step time, left-right difference" would read as two measures
            return _listed([format(_Field(item, self._with_advice), item_spec) for item in value], joining)
        if isinstance(value, Message) and not self._with_advice:
            return value.without_advice
        if isinstance(value, Term):
            return _catalogue.term(value.kind, value)
        if isinstance(value, str):
            return value  # whatever the format: an anonymous report puts a stand-in for a number or a date too
        if isinstance(value, date):
            month = Term(str(value.month), "Month")
            return _sentence("common.date", {"day": value.day, "month": month, "year": value.year}, False)
        return format(value, spec)


def _listed(items: list[str], joining: str) -> str:
    between, before_last = _catalogue.subject("lists")[joining]
    if len(items) < 2:
        return "".join(items)
    return f"{between.join(items[:-1])}{before_last}{items[-1]}"

"""Messages in stored JSON. They are worded again when they are read, by the catalogue of that day."""

from datetime import date
from typing import Any

from gaitlab.messages._message import Audience, Gravity, Message, Term

_AS_THEY_ARE = frozenset({float, int, bool, str, type(None)})  # nearly all of a result, so they are tried first


def packed(plain: Any) -> Any:
    """Dicts, lists and scalars, with each message among them as a dict that keeps its code and arguments."""
    if type(plain) in _AS_THEY_ARE:
        return plain
    if isinstance(plain, Message):
        return {
            "$message": plain.code,
            "arguments": {name: _packed_argument(value) for name, value in plain.arguments.items()},
            "gravity": plain.gravity.value,
            "audience": plain.audience.value,
            "text": "".join(plain),
        }
    if isinstance(plain, Term):
        return {"$term": plain, "kind": plain.kind}
    if isinstance(plain, dict):
        return {name: packed(value) for name, value in plain.items()}
    if isinstance(plain, list | tuple):
        return [packed(item) for item in plain]
    return plain


def _packed_argument(value: Any) -> Any:
    if isinstance(value, date):
        return {"$date": value.isoformat()}
    if isinstance(value, tuple):
        return [_packed_argument(item) for item in value]
    return packed(value)


def unpacked(plain: dict[str, Any]) -> Any:
    """The ``object_hook`` that undoes ``packed``."""
    if "$term" in plain:
        return Term(plain["$term"], plain["kind"])
    if "$date" in plain:
        return date.fromisoformat(plain["$date"][:10])
    if "$message" not in plain:
        return plain
    gravity, audience = Gravity(plain["gravity"]), Audience(plain["audience"])
    try:
        return Message(plain["$message"], gravity=gravity, audience=audience, **plain["arguments"])
    except (KeyError, ValueError):  # written by a release whose catalogue had another code or other fields
        return Message.of(plain["text"]).graded(gravity, audience)

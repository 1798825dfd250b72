"""Model objects to and from JSON. A field that is added later needs a default, so that old text still loads."""

import base64
import json
from datetime import date
from functools import cache
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np

from gaitlab.messages import Message, Term
from gaitlab.messages._stored import packed, unpacked
from gaitlab.model.arrays import Array
from gaitlab.model.result import Cell, Scalar

if TYPE_CHECKING:
    from cattrs import Converter

T = TypeVar("T")


def _pack(values: Array) -> dict[str, Any]:
    return {"shape": list(values.shape), "float64": base64.b64encode(values.astype("<f8").tobytes()).decode("ascii")}


def _unpack(stored: dict[str, Any], _: object) -> Array:
    return np.frombuffer(base64.b64decode(stored["float64"]), dtype="<f8").reshape(stored["shape"])


def _plain_scalar(value: Any) -> Any:
    return value.item() if isinstance(value, np.generic) else value


def _text(value: Any, kind: type[str]) -> str:
    return value if kind is str and isinstance(value, Message | Term) else kind(value)


@cache
def _converter(omit_defaults: bool = False) -> "Converter":
    from cattrs import Converter  # imported here to keep it off the window's start-up path

    converter = Converter(omit_if_default=omit_defaults)
    converter.register_unstructure_hook_func(lambda kind: kind in (Array, np.ndarray), _pack)
    converter.register_structure_hook_func(lambda kind: kind == Array, _unpack)
    converter.register_unstructure_hook(date, date.isoformat)
    converter.register_structure_hook(date, lambda text, _: date.fromisoformat(text))
    converter.register_structure_hook(str, _text)
    for union in (Scalar, Cell):
        converter.register_unstructure_hook(union, _plain_scalar)
        converter.register_structure_hook(union, lambda value, _: value)
    return converter


def to_plain(value: object) -> Any:
    """A dataclass as dicts, lists and scalars."""
    return _converter().unstructure(value)


def from_plain(plain: Any, kind: type[T]) -> T:
    return _converter().structure(plain, kind)


def dumps(value: object, *, messages: bool = False) -> str:
    """A message is written as its sentence. With ``messages`` it keeps its code and arguments, as a store needs."""
    plain = packed(to_plain(value)) if messages else to_plain(value)
    return json.dumps(plain, sort_keys=True, separators=(",", ":"), default=_plain_scalar)


def dumps_stated(value: object) -> str:
    """Without the fields that have their defaults, so that a stored key or digest outlasts a new field."""
    return dumps(_converter(omit_defaults=True).unstructure(value))


def loads(text: str | bytes, kind: type[T]) -> T:
    return from_plain(json.loads(text, object_hook=unpacked), kind)

"""The items of the examination: those that come with the program, and a lab's own."""

import re
import tomllib
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

from gaitlab import paths
from gaitlab.messages import Message
from gaitlab.model import ExamItem, ExamValue, ParameterError, codec

DEGREES = "°"
JOINTS = ("hip", "knee", "ankle", "foot")
_LAB_PREFIX = "lab_"


@cache
def usual_items() -> tuple[ExamItem, ...]:
    """Those of ``resources/examination/items.toml``, in its order."""
    text = paths.resource("examination", "items.toml").read_text(encoding="utf-8")
    items = []
    for group in tomllib.loads(text)["groups"]:
        shared = {name: value for name, value in group.items() if name not in ("name", "items")}
        items += [codec.from_plain({"group": group["name"], **shared, **own}, ExamItem) for own in group["items"]]
    return tuple(items)


def is_labs_own(item: ExamItem) -> bool:
    return item.key.startswith(_LAB_PREFIX)


@dataclass(frozen=True)
class LabForm:
    """How a lab has changed the form: the keys of the items that it has ``hidden``, and its ``own`` items."""

    hidden: tuple[str, ...] = ()
    own: tuple[ExamItem, ...] = ()

    @property
    def all_items(self) -> list[ExamItem]:
        return in_form_order([*usual_items(), *self.own])

    def items_for(self, values: Sequence[ExamValue]) -> list[ExamItem]:
        """The form of a visit with these ``values``. An item that has one is always there, as it was when typed."""
        items = {item.key: item for item in self.all_items}
        filled = {value.item.key: value.item for value in values}
        shown = [item for key, item in (items | filled).items() if key in filled or key not in self.hidden]
        return in_form_order(shown)


def in_form_order(items: Sequence[ExamItem]) -> list[ExamItem]:
    """By group. The usual groups and items come first, and the rest stay in their order."""
    places = {item.key: place for place, item in enumerate(usual_items())}
    groups = list(dict.fromkeys(item.group for item in (*usual_items(), *items)))
    return sorted(items, key=lambda item: (groups.index(item.group), places.get(item.key, len(places))))


def own_key(name: str, group: str, others: Sequence[ExamItem]) -> str:
    """The key of a lab's new item, which must not be among the ``others``. Raises ParameterError."""
    if not _words(name):
        raise ParameterError(Message("examination.needs_name"))
    if not _words(group):
        raise ParameterError(Message("examination.needs_group"))
    if any((_words(one.group), _words(one.name)) == (_words(group), _words(name)) for one in others):
        raise ParameterError(Message("examination.exists", name=name, group=group))
    return f"{_LAB_PREFIX}{_words(group)}__{_words(name)}"


def _words(text: str) -> str:
    return "_".join(re.findall(r"[^\W_]+", text.casefold()))

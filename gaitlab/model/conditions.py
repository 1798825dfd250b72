"""How a trial was done, and the one definition of "the same conditions"."""

from collections.abc import Iterable, Mapping
from dataclasses import astuple, dataclass, fields, replace
from functools import lru_cache
from typing import Any

from gaitlab.messages import Message, Term

# The fixed choices; "" always means "not stated".
CONDITION_CHOICES: Mapping[str, tuple[str, ...]] = {
    "eyes": ("open", "closed"),
    "surface": ("firm", "foam", "treadmill"),
    "support": ("none", "light touch", "holding on"),
    "pace": ("slow", "usual", "fast"),
    "medication": ("on", "off"),
}
# What people type where there was no aid, or no second task.
_WORDS_FOR_NONE = frozenset({"none", "no", "nil", "-", "no aid", "unaided", "single task"})


@dataclass(frozen=True)
class Conditions:
    """How a trial was done, as the user stated it. To compare two, take their ``normal()`` forms.

    ``eyes``, ``surface``, ``support``, ``pace`` and ``medication`` are one of their ``CONDITION_CHOICES``, or empty.
    ``footwear`` and ``aid`` are the user's text, and so is ``dual_task``, which names what the person did at the same
    time, such as counting backwards. ``added_load_kg`` is what they carried. ``maximal_contraction`` marks a static
    maximal trial, for normalising EMG.
    """

    eyes: str = ""
    surface: str = ""
    support: str = ""
    added_load_kg: float = 0.0
    footwear: str = ""
    aid: str = ""
    maximal_contraction: bool = False
    dual_task: str = ""
    pace: str = ""
    medication: str = ""

    @lru_cache(maxsize=1024)  # noqa: B019 - a report asks thousands of times, of a few small values
    def normal(self) -> "Conditions":
        """Equal for trials that were done alike, however that was typed.

        What is not stated is taken to be as usual. Footwear and medication have no usual value, and stay unstated.
        """
        return Conditions(
            eyes=_folded(self.eyes) or "open",
            surface=_folded(self.surface) or "firm",
            support=_folded(self.support) or "none",
            added_load_kg=float(self.added_load_kg),
            footwear=_folded(self.footwear),
            aid=_folded(_unless_none(self.aid)),
            maximal_contraction=self.maximal_contraction,
            dual_task=_folded(_unless_none(self.dual_task)),
            pace=_folded(self.pace) or "usual",
            medication=_folded(self.medication),
        )

    def differences(self, other: "Conditions") -> tuple[str, ...]:
        """The names of the fields in which these and the ``other`` conditions really differ."""
        ours, theirs = vars(self.normal()), vars(other.normal())
        return tuple(name for name in ours if ours[name] != theirs[name])

    @property
    def supported(self) -> bool:
        """Whether an aid or a hand may have carried some of the weight."""
        normal = self.normal()
        return bool(normal.aid) or normal.support != "none"

    def plainest_first(self) -> tuple[bool | float | str, ...]:
        """A sort key: usual conditions come first, and those that depart most from them last."""
        normal = self.normal()
        return (
            normal.maximal_contraction,
            normal.added_load_kg,
            bool(normal.dual_task),
            normal.pace != "usual",
            normal.support != "none",
            bool(normal.aid),
            normal.surface != "firm",
            normal.eyes != "open",
            normal.medication == "off",
            *astuple(normal),
        )

    def describe(self) -> str:
        """A message such as "eyes closed, foam surface". It is empty when nothing is stated."""
        stated = {
            **vars(self),
            "footwear": _tidy(self.footwear),
            "aid": _unless_none(self.aid),
            "dual_task": _unless_none(self.dual_task),
        }
        return Message("common.parts", parts=[_described(name, value) for name, value in stated.items() if value])


def _described(name: str, value: str | float) -> Message:
    if (name, value) == ("support", "none"):
        return Message("setup.no_support")
    if isinstance(value, str) and value in CONDITION_CHOICES.get(name, ()):
        value = Term(value, "Condition")
    return Message(f"setup.condition_{name}", value=value)


def stated_conditions(conditions: Iterable[Conditions]) -> dict[Conditions, Conditions]:
    """Each normal form among the ``conditions``, with all that any of its trials states: the form to print."""
    stated: dict[Conditions, Conditions] = {}
    for one in conditions:
        so_far = stated.get(one.normal(), one)
        # The greater text is the stated one, and the choice between spellings does not depend on the trials' order.
        merged: dict[str, Any] = {}
        for field in fields(Conditions):
            merged[field.name] = max(getattr(so_far, field.name), getattr(one, field.name))
        stated[one.normal()] = replace(one, **merged)
    return stated


def _tidy(text: str) -> str:
    return " ".join(text.split())


def _folded(text: str) -> str:
    return _tidy(text).casefold()


def _unless_none(text: str) -> str:
    return "" if _folded(text) in _WORDS_FOR_NONE else _tidy(text)

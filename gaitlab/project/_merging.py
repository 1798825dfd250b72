"""Storing an edit that was typed over an earlier state of a record, without overwriting what came in between."""

from collections.abc import Mapping
from dataclasses import fields, replace
from typing import Any, TypeVar

from gaitlab.messages import Message, Term
from gaitlab.model import GaitLabError

T = TypeVar("T")


class ChangedMeanwhile(GaitLabError):
    """Someone else has changed a field that this edit changes too. Nothing was stored.

    ``theirs`` and ``ours`` have the two values of each such field, by its name.
    """

    def __init__(self, theirs: Mapping[str, Any], ours: Mapping[str, Any]) -> None:
        super().__init__(Message("project.changed_meanwhile", fields=[Term(name.replace("_", " ")) for name in ours]))
        self.theirs = theirs
        self.ours = ours


def merged(stored: T, seen: T | None, edited: T) -> T:
    """``stored`` with the fields in which ``edited`` differs from ``seen``. Raises ChangedMeanwhile."""
    if seen is None:
        return edited
    names = [field.name for field in fields(edited)]  # type: ignore[arg-type]
    ours = {name: getattr(edited, name) for name in names if getattr(edited, name) != getattr(seen, name)}
    both = [name for name in ours if getattr(stored, name) not in (getattr(seen, name), ours[name])]
    if both:
        raise ChangedMeanwhile({name: getattr(stored, name) for name in both}, {name: ours[name] for name in both})
    return replace(stored, **ours)  # type: ignore[type-var]

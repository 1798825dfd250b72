"""The sentences of ``resources/messages/en``: one file for each subject, read when it is first needed."""

import tomllib
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from gaitlab import paths


@dataclass(frozen=True)
class Entry:
    """How one code is worded.

    ``one`` replaces ``text`` when the argument ``count`` is 1. ``advice`` tells the operator what to do about it.
    """

    text: str
    one: str = ""
    advice: str = ""


def folder() -> Path:
    return paths.resource("messages", "en")


@cache
def subject(name: str) -> Mapping[str, Any]:
    """One file of the catalogue; empty if there is none."""
    file = folder() / f"{name}.toml"
    if not name.isidentifier() or not file.is_file():
        return {}
    return tomllib.loads(file.read_text(encoding="utf-8"))


def entry(code: str) -> Entry:
    """The wording of a code such as ``events.no_stepping``. Raises KeyError if the catalogue lacks it."""
    name, _, key = code.partition(".")
    found = subject(name).get(key)
    if found is None:
        raise KeyError(f"the catalogue has no message {code}")
    return Entry(found) if isinstance(found, str) else Entry(**found)


def term(kind: str, value: str) -> str:
    """The words for one value of a closed vocabulary, such as a side. A value that is not listed reads as it is."""
    return str(subject("terms").get(kind, {}).get(value, value))

"""The program's own wording: every phrase that is written out in the readers and the analyses.

Such a phrase is the same for every patient, so it identifies nobody. The phrases are read from the compiled code,
which the frozen build has too, so that a new warning needs no entry in a list.
"""

import importlib.util
import pkgutil
import re
import sys
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from types import CodeType

from gaitlab.engine.catalog import installed

Words = tuple[str, ...]

# The packages whose texts can end up in a result.
_PACKAGES = ("model", "contract", "dsp", "readers", "emg", "balance", "events", "synthetic", "toolkit", "engine")
# A word is a number, or a run of anything but the punctuation that the program itself writes.
WORD = re.compile(r"[0-9]+(?:\.[0-9]+)?|[^0-9\s!-/:-@\[-`{-~–—−·×±°≥≤…‘’“”→²]+")
_PLACEHOLDER = re.compile(r"\{[^{}]*\}")


def words_of(text: str) -> Words:
    return tuple(word.casefold() for word in WORD.findall(text))


class Phrases:
    """Texts that are found again by their words alone, whatever the case and punctuation."""

    def __init__(self, texts: Iterable[str] = ()) -> None:
        self._phrases: set[Words] = set()
        self._lengths: dict[str, set[int]] = {}
        for text in texts:
            self.add(text)

    def add(self, text: str) -> None:
        words = words_of(text)
        if words:
            self._phrases.add(words)
            self._lengths.setdefault(words[0], set()).add(len(words))

    def length_at(self, words: Words, start: int) -> int:
        """Of the longest phrase that starts at that word; 0 if none does."""
        lengths = [length for length in self._lengths.get(words[start], ()) if start + length <= len(words)]
        return max((length for length in lengths if words[start : start + length] in self._phrases), default=0)

    def cover(self, words: Words) -> list[int]:
        """For each word, the length of the longest phrase that it is part of."""
        longest = [0] * len(words)
        for start in range(len(words)):
            length = self.length_at(words, start)
            for at in range(start, start + length):
                longest[at] = max(longest[at], length)
        return longest


def own_wording(more: Sequence[str] = ()) -> Phrases:
    texts = [*_core_texts(), *more]
    for plugin in installed().plugins:
        texts += [plugin.title, *(text for one in plugin.quantities for text in (one.key, one.label, one.unit))]
        for name in _modules_of(getattr(plugin.run, "__module__", "")):
            texts += _module_texts(name)
    return Phrases(texts)


def _modules_of(name: str) -> list[str]:
    """All the modules of the plugin that this one is part of. A plugin's folder is loaded as "origin.folder"."""
    root = ".".join(name.split(".")[:2])
    return [loaded for loaded in list(sys.modules) if loaded == root or loaded.startswith(f"{root}.")]


@cache
def _core_texts() -> tuple[str, ...]:
    texts = _module_texts("gaitlab.visit.clinical_tests")
    for package in _PACKAGES:
        name = f"gaitlab.{package}"
        texts += _module_texts(name)
        for module in pkgutil.walk_packages(getattr(importlib.import_module(name), "__path__", ()), f"{name}."):
            texts += _module_texts(module.name)
    return tuple(texts)


def _module_texts(name: str) -> list[str]:
    """Empty for a module whose code cannot be had: what it wrote is then left out of the report."""
    try:
        spec = importlib.util.find_spec(name)
        code = spec.loader.get_code(name)  # type: ignore[union-attr]
    except (AttributeError, ImportError, OSError, SyntaxError, ValueError):
        return []
    return list(_constants(code))


def _constants(value: object) -> Iterator[str]:
    if isinstance(value, str):
        yield from _PLACEHOLDER.split(value)
    elif isinstance(value, CodeType):
        yield from _constants(value.co_consts)
    elif isinstance(value, tuple | frozenset):
        for item in value:
            yield from _constants(item)

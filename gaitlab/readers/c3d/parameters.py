"""The parameter section of a C3D file, read with every length checked."""

import codecs
import math
import struct
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from gaitlab.model import Array
from gaitlab.readers.c3d.numbers import WORD_VALUES, Processor

TEXT, BYTE, WORD, FLOAT = -1, 1, 2, 4
MOST_DIMENSIONS = 7  # the format's own limit
_LARGEST_COUNT = 2**53  # beyond it a float holds no exact whole number
_FIRST_RECORD_AT = 4


@dataclass(frozen=True)
class Parameter:
    kind: int
    shape: tuple[int, ...]
    raw: bytes


@dataclass(frozen=True)
class Parameters:
    """Values by "GROUP:NAME". One that is absent or of the wrong type reads as empty.

    ``broken`` means that the section broke off, and this holds what came before the break.
    """

    processor: Processor
    entries: Mapping[str, Parameter]
    broken: bool

    def numbers(self, key: str) -> Array:
        """The values in stored order, continued through KEY2, KEY3 and so on."""
        return np.concatenate([np.empty(0), *(self._numbers(part) for part in self._parts(key))])

    def counts(self, key: str) -> Array:
        """As ``numbers``, for what cannot be negative: a word then runs up to 65,535."""
        values = self.numbers(key)
        in_words = key in self.entries and self.entries[key].kind == WORD
        return values % WORD_VALUES if in_words else values

    def number(self, key: str) -> float | None:
        values = self.numbers(key)
        return float(values[0]) if len(values) and math.isfinite(values[0]) else None

    def count(self, key: str) -> int | None:
        values = self.counts(key)
        return int(values[0]) if len(values) and 0 <= values[0] < _LARGEST_COUNT else None

    def texts(self, key: str, count: int | None = None) -> list[str]:
        """The strings, continued through KEY2 and so on; cut or padded with "" to ``count``."""
        texts = [text for part in self._parts(key) for text in _texts(part)]
        return texts if count is None else (texts + [""] * count)[:count]

    def text(self, key: str) -> str:
        return self.texts(key, 1)[0]

    def _parts(self, key: str) -> list[Parameter]:
        parts: list[Parameter] = []
        name = key
        while name in self.entries:
            parts.append(self.entries[name])
            name = f"{key}{len(parts) + 1}"
        return parts

    def _numbers(self, parameter: Parameter) -> Array:
        if parameter.kind == TEXT:
            return np.empty(0)
        if parameter.kind == BYTE:
            return np.frombuffer(parameter.raw, np.uint8).astype(np.float64)
        decode = self.processor.words if parameter.kind == WORD else self.processor.floats
        with np.errstate(invalid="ignore"):
            return decode(parameter.raw).astype(np.float64)


def parse_parameters(section: bytes, processor: Processor) -> Parameters:
    """Follow the chain of records, which only ever moves forward."""
    groups: dict[int, str] = {}
    members: list[tuple[int, str, Parameter]] = []
    at, broken = _FIRST_RECORD_AT, False
    while at + 2 <= len(section) and section[at]:
        # A negative length marks a locked record, and a negative number a group rather than a member of one.
        name_length, group = struct.unpack_from("bb", section, at)
        link_at = at + 2 + abs(name_length)
        name = section[at + 2 : link_at].decode("latin-1").strip().upper()
        if link_at + 3 > len(section) or group == 0:
            broken = True
            break
        if group < 0:
            groups.setdefault(-group, name)
            description_at = link_at + 2
        else:
            found = _parameter(section, link_at + 2)
            if found is None:
                broken = True
                break
            parameter, description_at = found
            members.append((group, name, parameter))
        (link,) = struct.unpack_from(f"{processor.order}H", section, link_at)
        if link == 0:
            break
        description_length = section[description_at] if description_at < len(section) else 0
        end = description_at + 1 + description_length
        # A link has 16 bits, so it wraps round after a larger parameter.
        at = end if (end - link_at) % WORD_VALUES == link else link_at + link
    entries = {f"{groups[group]}:{name}": parameter for group, name, parameter in members if group in groups}
    return Parameters(processor, entries, broken)


def decode_text(raw: bytes) -> str:
    """C3D names no encoding: UTF-8 where that fits, else the Western Windows code page."""
    raw = raw.split(b"\0")[0]
    try:
        # A label that fills its field may end in the middle of a character.
        text = codecs.getincrementaldecoder("utf-8")().decode(raw.rstrip(b" "))
    except UnicodeDecodeError:
        text = ""
    if text.isascii():
        text = raw.decode("cp1252", errors="replace")
    if text.isprintable():
        return text.strip()
    return "".join(character if character.isprintable() else " " for character in text).strip()


def _parameter(section: bytes, at: int) -> tuple[Parameter, int] | None:
    """The parameter and the byte after its values; None if it is damaged."""
    if at + 2 > len(section):
        return None
    kind, dimensions = struct.unpack_from("bb", section, at)
    if kind not in (TEXT, BYTE, WORD, FLOAT) or not 0 <= dimensions <= MOST_DIMENSIONS:
        return None
    start = at + 2 + dimensions
    shape = tuple(section[at + 2 : start])
    end = start + abs(kind) * math.prod(shape)
    return (Parameter(kind, shape, section[start:end]), end) if end <= len(section) else None


def _texts(parameter: Parameter) -> list[str]:
    if parameter.kind != TEXT:
        return []
    width = parameter.shape[0] if parameter.shape else 1
    if width == 0:
        return [""] * (parameter.shape[1] if len(parameter.shape) > 1 else 0)
    return [decode_text(parameter.raw[at : at + width]) for at in range(0, len(parameter.raw), width)]

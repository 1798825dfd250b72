"""Rebuilding a text from what is known to be safe: the program's own wording, stand-ins and plain numbers."""

import re
import unicodedata
from collections.abc import Iterable
from enum import Enum, auto
from itertools import groupby
from typing import NamedTuple

from gaitlab.report._wording import WORD, Phrases, Words, words_of

REMOVED = "[removed]"
_MONTHS = (
    *("january", "february", "march", "april", "may", "june"),
    *("july", "august", "september", "october", "november", "december"),
)
_SIDES = {"left", "right"}
_SHORTEST_NAME = 3  # letters; "de" and "in" are too common to point to anyone
# What may be a date or a record number.
_NO_PLAIN_NUMBER = re.compile(
    r"""
    \d+ ([-_./ ]) \d+ \1 \d+                                   # three numbers in a row
    | (?<![\d.]) (?: 0\d+ | \d{5,} )                           # a leading zero, or five digits
    | (?<![\d.]) (?:19|20)\d\d (?! \.\d | [ ](?:Hz|ms|mm|N|s)\b )  # a year, unless a unit follows
    """,
    re.VERBOSE,
)
_SMALL_NUMBER = re.compile(r"[0-9]{1,2}")


class _Trust(Enum):
    UNKNOWN = auto()
    LOOSE = auto()  # one word or number; beside an unknown word it may be part of a name or a date
    FIRM = auto()  # part of a phrase of several words, or a stand-in


class _Piece(NamedTuple):
    """A word, or a typed text that has a stand-in: where it lies in the text, and what is to be printed for it."""

    trust: _Trust
    start: int
    end: int
    wording: str


class SafeText:
    """``people`` are names. One that is also a word of the program's, such as Long, passes only inside a phrase."""

    def __init__(self, wording: Phrases, people: Iterable[str]) -> None:
        self._wording = wording
        names = {_without_accents(word) for name in people for word in words_of(name) if len(word) >= _SHORTEST_NAME}
        self._never_alone = (names - _SIDES) | {*_MONTHS, *(month[:3] for month in _MONTHS)}
        self._typed = Phrases()
        self._stand_ins: dict[Words, tuple[str, str]] = {}
        self._rebuilt: dict[str, str] = {}

    def stand_in(self, typed: str, stand_in: str) -> None:
        """Wherever a text quotes what was typed, it is to have the stand-in. The first one given counts."""
        self._typed.add(typed)
        closing_marks = WORD.split(typed)[-1].strip()
        self._stand_ins.setdefault(words_of(typed), (stand_in, closing_marks))
        self._rebuilt.clear()

    def is_ordinary(self, typed: str) -> bool:
        """Whether it has only the program's words and at most one small number, like "Left soleus" or "EMG 3"."""
        numbers = [word for word in words_of(typed) if word[0].isdigit()]
        if len(numbers) > 1 or not all(map(_SMALL_NUMBER.fullmatch, numbers)):
            return False
        return _Trust.UNKNOWN not in self._trust(typed)

    def __call__(self, text: str) -> str:
        if text not in self._rebuilt:
            self._rebuilt[text] = self._rebuild(text)
        return self._rebuilt[text]

    def _trust(self, text: str) -> list[_Trust]:
        """Of each word."""
        words = words_of(text)
        doubtful = [found.span() for found in _NO_PLAIN_NUMBER.finditer(text)]
        trust = []
        for word, found, phrase_length in zip(words, WORD.finditer(text), self._wording.cover(words), strict=True):
            is_number = word[0] in "0123456789"
            may_be_a_date = any(start < found.end() and found.start() < end for start, end in doubtful)
            if phrase_length > 1:
                trust.append(_Trust.FIRM)
            elif word in self._never_alone or may_be_a_date:
                trust.append(_Trust.UNKNOWN)
            else:
                trust.append(_Trust.LOOSE if phrase_length or is_number else _Trust.UNKNOWN)
        return trust

    def _rebuild(self, text: str) -> str:
        """A stretch between two firm phrases goes whole if any word of it is unknown."""
        pieces = self._pieces(text)
        rebuilt, position = "", 0
        for is_firm, run in groupby(pieces, key=lambda piece: piece.trust is _Trust.FIRM):
            stretch = list(run)
            if not is_firm and any(piece.trust is _Trust.UNKNOWN for piece in stretch):
                stretch = [_Piece(_Trust.UNKNOWN, stretch[0].start, stretch[-1].end, REMOVED)]
            for piece in stretch:
                rebuilt += text[position : piece.start] + piece.wording
                position = piece.end
        return rebuilt + text[position:]

    def _pieces(self, text: str) -> list[_Piece]:
        words, found, trust = words_of(text), list(WORD.finditer(text)), self._trust(text)
        own_lengths = self._wording.cover(words)
        pieces = []
        at = 0
        while at < len(words):
            length = self._typed.length_at(words, at)
            # A channel called "heel" is not meant where a longer phrase of the program's has that word.
            if length and min(own_lengths[at : at + length]) <= length:
                stand_in, closing_marks = self._stand_ins[words[at : at + length]]
                end = found[at + length - 1].end()
                if text.startswith(closing_marks, end):
                    end += len(closing_marks)
                pieces.append(_Piece(_Trust.FIRM, found[at].start(), end, stand_in))
                at += length
            else:
                pieces.append(_Piece(trust[at], *found[at].span(), found[at][0]))
                at += 1
        return pieces


def _without_accents(word: str) -> str:
    return "".join(sign for sign in unicodedata.normalize("NFKD", word) if not unicodedata.combining(sign))

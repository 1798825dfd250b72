"""The sampling rate that the lines above a table give."""

import re
from collections.abc import Iterable, Iterator

from gaitlab.readers.text.source import Row

_LONGEST_LINE = 500  # characters; our choice: a longer line is no title
_NUMBER = r"(?P<number>[0-9]+(?:[.,][0-9]+)?)"
_OF_SAMPLING = r"sampl\w*|measur\w*|acquisition|recording|capture|data|frame|update|output|scan"
_RATE_WORD = r"rate|freq\w*|fs|abtastrate|abtastfrequenz"
# "Sampling rate: 1000 Hz", "Rate (Hz) 1000" or "FREQUENCY 1000", as a whole line.
_KEY_AND_VALUE = re.compile(
    rf"(?i)\W*(?:(?:{_OF_SAMPLING})[ _]?)?(?:{_RATE_WORD})[ _]*(?:[(\[]?k?hz[)\]]?)?[\s:=]*{_NUMBER}\s*(?:k?hz)?\W*"
)
# "Walk 3, sampled at 100 Hz" or "Subject 4; sample rate = 100 Hz", anywhere in a line.
_IN_A_SENTENCE = re.compile(
    rf"(?i)\b(?:(?:sampled|recorded|acquired|captured) at|sampl\w*[ _]?(?:{_RATE_WORD})|fs)[\s:=]*{_NUMBER}\s*k?hz\b"
)
_HERTZ = re.compile(rf"(?i)(?<![\w.,-]){_NUMBER}\s*k?hz\b")
_OF_SOMETHING_ELSE = re.compile(r"(?i)filter|pass\b|cut.?off|notch|mains|band|butterworth|stimul|vibrat|metronome")
_THOUSANDS = re.compile(r"\d,\d{3}\b")  # "1,000" could be two cells, a thousand or one


def stated_rate_hz(preamble: Iterable[Row]) -> float | None:
    """From the first line that says what the sampling rate is."""
    for text in _titles(preamble):
        match = _KEY_AND_VALUE.fullmatch(text) or _IN_A_SENTENCE.search(text)
        if match:
            return _in_hz(match)
    return None


def mentioned_rate_hz(preamble: Iterable[Row]) -> float | None:
    """From a title such as "Left and right force (100 Hz)", if no other frequency could be meant."""
    rates_hz: set[float] = set()
    for text in _titles(preamble):
        if not _OF_SOMETHING_ELSE.search(text):
            rates_hz.update(map(_in_hz, _HERTZ.finditer(text)))
    return rates_hz.pop() if len(rates_hz) == 1 else None


def _titles(preamble: Iterable[Row]) -> Iterator[str]:
    for row in preamble:
        if len(row.line) < _LONGEST_LINE and not _THOUSANDS.search(row.line):
            yield row.text


def _in_hz(match: re.Match[str]) -> float:
    number = float(match["number"].replace(",", "."))
    return 1000 * number if "khz" in match[0].casefold() else number

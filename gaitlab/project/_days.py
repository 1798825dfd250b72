"""The ways in which people write a date. The forms, the search and a list of patients all read them alike."""

import re
from datetime import date

EARLIEST_YEAR = 1900  # an earlier one is a slip of the hand

_MONTHS = (
    *("january", "february", "march", "april", "may", "june"),
    *("july", "august", "september", "october", "november", "december"),
)
_ORDINAL = r"(?:st|nd|rd|th)?"
_SPELLINGS = (
    r"(?P<year>\d{4})[-./] ?(?P<month>\d\d?)[-./] ?(?P<day>\d\d?)\.?",
    r"(?P<year>(?:19|20)\d\d)(?P<month>\d\d)(?P<day>\d\d)",
    r"(?P<day>\d\d?)\. ?(?P<month>\d\d?)\. ?(?P<year>\d{4})",  # nobody writes the month first with dots
    rf"(?P<day>\d\d?){_ORDINAL}[-./ ]*(?P<month>[a-z]{{3,9}})[-./, ]*(?P<year>\d{{4}})",
    rf"(?P<month>[a-z]{{3,9}})[-. ]+(?P<day>\d\d?){_ORDINAL}[-, ]+(?P<year>\d{{4}})",
)
_EITHER_ORDER = r"(\d\d?)([-/]) ?(\d\d?)\2 ?(\d{4})"
_TIME_OF_DAY = r"[ t]\d\d?:\d\d(:\d\d(\.\d+)?)?( ?[ap]m)?$"  # as a spreadsheet adds it


def readings(text: str) -> tuple[date | None, date | None]:
    """The day that a text means if the day comes before the month, and if it comes after. None where there is none.

    The two are the same unless the spelling is that of 03/04/1958. A year of two digits is never read.
    """
    text = re.sub(_TIME_OF_DAY, "", " ".join(text.casefold().split()))
    for spelling in _SPELLINGS:
        if parts := re.fullmatch(spelling, text):
            day = _day(**parts.groupdict())
            return day, day
    if parts := re.fullmatch(_EITHER_ORDER, text):
        first, _, second, year = parts.groups()
        return _day(year, month=second, day=first), _day(year, month=first, day=second)
    return None, None


def possible_days(text: str) -> set[date]:
    """Every day that the text can mean."""
    return {day for day in readings(text) if day is not None}


def _day(year: str, month: str, day: str) -> date | None:
    named = (number for number, name in enumerate(_MONTHS, 1) if name.startswith(month))
    try:
        return date(int(year), int(month) if month.isdigit() else next(named, 0), int(day))
    except ValueError:
        return None

"""What a user said of their sensors, as a ``Profile`` with one entry for each sensor.

A profile travels with a trial's setup, and a lab's are kept in its folder, so nothing else has to know of sensors.
"""

import math
from collections.abc import Iterable, Mapping
from dataclasses import replace

from gaitlab.model import ColumnMapping, ParameterError, Profile, Role
from gaitlab.readers._worn.gravity import NO_COUNTS, Counts
from gaitlab.readers._worn.headings import PLACES, Place
from gaitlab.readers.naming import words_of
from gaitlab.readers.profiles import save_profile, saved_profiles

_BY_NAME = "worn sensors"
# A project's copies have other names than the files had, so a trial's own answer goes by the order of its sensors.
_IN_ORDER = "worn sensors in order"
_COUNT_NAMES = ("counts-per-g", "counts-per-deg-s")


def is_answer(profile: Profile | None) -> bool:
    return profile is not None and profile.signature.startswith(_BY_NAME)


def lacks_places(profile: Profile | None) -> bool:
    """Whether the trial that was read by this profile has a sensor of which nobody has said where it was."""
    return profile is not None and is_answer(profile) and not all(entry.site for entry in profile.columns)


def from_texts(texts: Iterable[str]) -> Profile:
    """From texts such as "00B40001=left-foot" or "counts-per-g=2048". A lone sensor needs no name.

    Raises ParameterError.
    """
    known = {place.name: place for place in PLACES}
    places = {}
    counts = {}
    for text in texts:
        name, _, where = text.rpartition("=")
        if name in _COUNT_NAMES:
            counts[name] = _count(name, where)
            continue
        place = known.get(" ".join(words_of(where)))
        if place is None:
            choices = ", ".join(choice.replace(" ", "-") for choice in known)
            raise ParameterError(f"A sensor's place is one of {choices}, and not '{where}'.")
        places[name.strip()] = place
    return _with_counts(by_name(places), Counts(*map(counts.get, _COUNT_NAMES)))


def _count(name: str, text: str) -> float:
    try:
        count = float(text)
    except ValueError:
        count = math.nan
    if not 0 < count < math.inf:
        raise ParameterError(f"{name} must be a number above 0, and not '{text}'.")
    return count


def counts_in(*profiles: Profile | None) -> Counts:
    """The sensitivities of the first of these answers that gives any."""
    given = (Counts(one.counts_per_g, one.counts_per_deg_s) for one in profiles if one is not None)
    return next(filter(any, given), NO_COUNTS)


def _with_counts(profile: Profile, counts: Counts) -> Profile:
    return replace(profile, counts_per_g=counts.per_g, counts_per_deg_s=counts.per_deg_s)


def by_name(places: Mapping[str, Place]) -> Profile:
    """For any recording with these sensors."""
    return Profile("", _entries(places.items()), signature=_BY_NAME)


def in_order(places: Iterable[tuple[str, Place]], rate_hz: float | None, counts: Counts) -> Profile:
    """For one recording."""
    return _with_counts(Profile("", _entries(places), rate_hz=rate_hz, signature=_IN_ORDER), counts)


def own_answer(profile: Profile | None, count: int) -> list[tuple[str, Place]] | None:
    """Each sensor's name and place, if the profile is the answer for a recording with this many sensors."""
    if profile is None or profile.signature != _IN_ORDER or len(profile.columns) != count:
        return None
    return [(entry.name, Place(entry.side, entry.site)) for entry in profile.columns]


def place_in(profile: Profile | None, name: str) -> Place | None:
    for entry in profile.columns if profile else ():
        if words_of(entry.name.casefold()) == words_of(name.casefold()):
            return Place(entry.side, entry.site)
    return None


def remembered(layout: str) -> Profile | None:
    """The lab's answers for this layout."""
    return next((profile for profile in saved_profiles() if profile.signature == f"{_BY_NAME}: {layout}"), None)


def remember(layout: str, title: str, places: Mapping[str, Place], answer: Profile) -> None:
    """Add the places, and the ``answer``'s rate and units, to the lab's answers for a layout. Raises WriteError."""
    before = remembered(layout) or Profile(title, (), signature=f"{_BY_NAME}: {layout}")
    names = {name.casefold() for name in places}
    others = [entry for entry in before.columns if entry.name.casefold() not in names]
    # A profile needs an entry, and a rate alone has none.
    entries = (*others, *_entries(places.items())) or _entries([("", Place())])
    kept = replace(before, columns=entries, rate_hz=answer.rate_hz or before.rate_hz)
    save_profile(_with_counts(kept, counts_in(answer, before)))


def _entries(places: Iterable[tuple[str, Place]]) -> tuple[ColumnMapping, ...]:
    return tuple(ColumnMapping(name, Role.ANGULAR_RATE, side=place.side, site=place.site) for name, place in places)

"""What a heading or a file's name says of a worn sensor: the quantity, the axis, and where it was worn."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from gaitlab.model import Role, Side
from gaitlab.model.units import parse_unit
from gaitlab.readers.naming import muscle_of, side_of, words_of

# A sensor's ``Channel.site``. PITCH is that of the angular rate which the events are found in.
FOOT, SHANK, BACK, ELSEWHERE, PITCH = "foot", "shank", "lower back", "elsewhere", "pitch"

_SITE_WORDS = {
    ELSEWHERE: {"thigh", "femur", "upper", "wrist", "hand", "arm", "forearm", "head", "chest", "sternum", "shoulder"},
    SHANK: {"shank", "tibia", "shin", "leg", "ankle", "calf"},
    FOOT: {"foot", "feet", "shoe", "heel", "instep", "insole", "calcn", "fuss", "pied", "voet"},
    BACK: {"back", "lumbar", "sacrum", "pelvis", "waist", "trunk", "lb"},
}
_ABBREVIATIONS = {"lf": "left foot", "rf": "right foot", "lfoot": "left foot", "rfoot": "right foot"}
_QUANTITY = {
    Role.ACCELERATION: re.compile(r"(?:(?:free|lin|user)?acc(?:el[a-z]*?)?|a(?=[xyz]))([xyz]?)"),
    Role.ANGULAR_RATE: re.compile(r"(?:gyr(?:o|oscope)?|angular|angvel|omega|rotation|[gw](?=[xyz]))([xyz]?)"),
}
_ROLE_OF_UNIT = {"m/s2": Role.ACCELERATION, "deg/s": Role.ANGULAR_RATE}
_FILLERS = {"vel", "velocity", "rate", "speed", "ang", "axis", "cal"}
# Of several accelerometers in one sensor the lowest rank is used: the wide range, which a landing does not saturate.
_RANKS = {"wr": -1, "ln": 1, "free": 2, "linear": 2, "lin": 2, "user": 2, "raw": 3, "uncal": 3}
_AXES = {"x": 0, "y": 1, "z": 2}
_EARTH_AXES = {"e": 0, "n": 1, "u": 2}


@dataclass(frozen=True)
class Place:
    """Where a sensor was worn, as far as it is known."""

    side: Side | None = None
    site: str = ""

    @property
    def known(self) -> bool:
        return self.site in (BACK, ELSEWHERE) or bool(self.site and self.side)

    @property
    def name(self) -> str:
        return f"{self.side} {self.site}" if self.side else self.site


PLACES = (
    *(Place(side, site) for site in (FOOT, SHANK) for side in (Side.LEFT, Side.RIGHT)),
    Place(None, BACK),
    Place(None, ELSEWHERE),
)


@dataclass(frozen=True)
class Triads:
    """The places of one sensor's x, y and z among a table's columns; empty for a quantity that it lacks."""

    label: str
    accelerometer: tuple[int, ...] = ()
    gyroscope: tuple[int, ...] = ()


def place_of(label: str) -> Place:
    """Such as "Left foot", "LTibia", "walk_RF" or "lumbar"."""
    words = " ".join(_ABBREVIATIONS.get(word, word) for word in words_of(label)).split()
    site = next((site for site, names in _SITE_WORDS.items() if names.intersection(words)), "")
    if site in (BACK, ELSEWHERE):
        return Place(None, site)
    sides = {side_of(word) for word in words if is_side(word)}
    return Place(sides.pop() if len(sides) == 1 else None, site)


def is_side(word: str) -> bool:
    """A side in a word of its own. ``side_of`` also finds one before a muscle's abbreviation."""
    return side_of(word) is not None and not muscle_of(word[1:])


def names_place(word: str) -> bool:
    return word in _ABBREVIATIONS or word == "lower" or is_side(word) or bool(place_of(word).site)


def triads(headings: Sequence[tuple[str, str]]) -> list[Triads]:
    """The three-axis sensors among columns that are given by name and unit. ``label`` is the rest of their names."""
    found: dict[tuple[str, Role, int], dict[int, int]] = {}
    for index, (name, unit) in enumerate(headings):
        if axis := _axis_of(name, unit):
            label, role, rank, number = axis
            found.setdefault((label, role, rank), {}).setdefault(number, index)
    best: dict[str, dict[Role, tuple[int, ...]]] = {label: {} for label, _, _ in found}
    for (label, role, _), axes in sorted(found.items(), key=lambda item: item[0][2]):
        if len(axes) == len(_AXES):
            best[label].setdefault(role, tuple(axes[number] for number in sorted(axes)))
    return [
        Triads(label, columns.get(Role.ACCELERATION, ()), columns.get(Role.ANGULAR_RATE, ()))
        for label, columns in best.items()
        if columns
    ]


def _axis_of(name: str, unit: str) -> tuple[str, Role, int, int] | None:
    """The sensor's label, the role, its rank and the axis counted from 0; None for any other column."""
    parsed = parse_unit(unit)
    role = _ROLE_OF_UNIT.get(parsed.base) if parsed else None
    if parsed and role is None:
        return None
    words = words_of(name)
    axes = {**_AXES, **_EARTH_AXES} if "free" in words else _AXES
    axis = None
    rank = 0
    rest = []
    for word in words:
        matches = [(kind, match) for kind, pattern in _QUANTITY.items() if (match := pattern.fullmatch(word))]
        if matches:
            role = role or matches[0][0]
            axis = axes.get(matches[0][1][1], axis)
            rank += _RANKS["free"] if word.startswith(("free", "lin", "user")) else 0
        elif word in axes:
            axis = axes[word]
        elif word in _RANKS:
            rank += _RANKS[word]
        elif word not in _FILLERS:
            rest.append(word)
    # Without a unit, "rotation" may as well be an angle.
    is_angle = not parsed and "rotation" in words and "rate" not in words
    return None if role is None or axis is None or is_angle else (" ".join(rest), role, rank, axis)

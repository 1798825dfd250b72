"""What the lab's software wrote into the file about the person, and the day of the recording."""

import re
from collections.abc import Iterator
from datetime import date
from itertools import product

from gaitlab.model import Person
from gaitlab.readers._measurements import measurements_mm
from gaitlab.readers.c3d.parameters import Parameters

GROUPS = ("PROCESSING", "SUBJECT", "SUBJECTS")
# Our choice, from a toddler to the largest adult. Where the file states no unit, they also tell m from cm and mm.
MASSES_KG = (5.0, 350.0)
HEIGHTS_M = (0.5, 2.5)
LEG_LENGTHS_M = (0.2, 1.3)
BODY_MASS_INDICES = (8.0, 75.0)
AGES_YEARS = (1.0, 120.0)
EARLIEST_YEAR = 1985  # our choice: an earlier date is a clock that was never set

# What takes a value to kg, m or years, by the unit that is stated. With none, each of those under "" is tried.
_Factors = dict[str, tuple[float, ...]]
_TO_KG: _Factors = {"": (1.0,), "KG": (1.0,), "LB": (0.45359237,), "LBS": (0.45359237,)}
_TO_M: _Factors = {"": (1.0, 0.01, 0.001), "M": (1.0,), "CM": (0.01,), "MM": (0.001,), "IN": (0.0254,)}
_TO_YEARS: _Factors = {**dict.fromkeys(("", "Y", "YR", "YRS", "YEAR", "YEARS"), (1.0,)), "MONTHS": (1 / 12,)}
_NUMBER_AS_TEXT = re.compile(r"(?P<number>[0-9]+(?:[.,][0-9]+)?) *(?P<unit>[A-Z]*)")
_SEXES = {"f": "female", "female": "female", "m": "male", "male": "male"}


def read_person(parameters: Parameters) -> Person:
    """A value that no person could have is left out, and so is everything when the file holds several people."""
    if _several_people(parameters):
        return Person()
    sexes = [parameters.text(f"{group}:{name}") for group in GROUPS for name in ("SEX", "GENDER")]
    sex = next(filter(None, sexes), "")
    mass_kg = _first(parameters, ("BODY_?MASS", "MASS", "WEIGHT"), MASSES_KG, _TO_KG)
    height_m = _first(parameters, ("HEIGHT", "BODY_?HEIGHT"), HEIGHTS_M, _TO_M)
    # Inches or newtons give a body that cannot exist.
    if mass_kg and height_m and not BODY_MASS_INDICES[0] <= mass_kg / height_m**2 <= BODY_MASS_INDICES[1]:
        mass_kg = height_m = None
    return Person(
        mass_kg=mass_kg,
        height_m=height_m,
        age_years=_first(parameters, ("AGE",), AGES_YEARS, _TO_YEARS),
        sex=_SEXES.get(sex.lower(), ""),
        leg_length_m=_leg_length_m(parameters),
    )


def read_measurements(parameters: Parameters) -> dict[str, float]:
    """The tape and calliper measurements in mm, with the keys of ``BodySetup``."""
    if _several_people(parameters):
        return {}
    values: dict[str, float] = {}
    for key in parameters.entries:
        group, _, name = key.partition(":")
        if group in GROUPS and (number := parameters.number(key)):
            values.setdefault(name, number)
    return measurements_mm(values)


def subject_label(parameters: Parameters) -> str:
    """What the lab's software called the person. Motion Analysis's Cortex names the marker set there instead."""
    if _several_people(parameters) or "motion analysis" in parameters.text("MANUFACTURER:COMPANY").lower():
        return ""
    return parameters.text("SUBJECTS:NAMES") or parameters.text("SUBJECT:NAME")


def recording_day(parameters: Parameters) -> date | None:
    """TRIAL:DATE, as year, month and day. A date in another order is not read: 03/04 is two different days."""
    numbers = parameters.numbers("TRIAL:DATE")
    try:
        day = date(*map(int, numbers)) if len(numbers) == 3 else date.fromisoformat(parameters.text("TRIAL:DATE")[:10])
    except (ValueError, OverflowError):
        return None
    return day if day.year >= EARLIEST_YEAR else None


def _several_people(parameters: Parameters) -> bool:
    return (parameters.count("SUBJECTS:USED") or 1) > 1


def _leg_length_m(parameters: Parameters) -> float | None:
    """The mean of the legs that the file gives, under Vicon's or BTS's names."""
    lengths_m = []
    for names in (("L(EFT)?_?LEG_?LENGTH", "LEFT LEG"), ("R(IGHT)?_?LEG_?LENGTH", "RIGHT LEG")):
        if length_m := _first(parameters, names, LEG_LENGTHS_M, _TO_M):
            lengths_m.append(length_m)
    return round(sum(lengths_m) / len(lengths_m), 4) if lengths_m else None


def _first(
    parameters: Parameters, names: tuple[str, ...], limits: tuple[float, float], factors: _Factors
) -> float | None:
    """The first of these parameters that lies within the limits in one of the units. ``names`` are patterns."""
    for group, name in product(GROUPS, names):
        for value, unit in _stated_values(parameters, group, name):
            for factor in factors.get(unit, ()):
                if limits[0] <= value * factor <= limits[1]:
                    return round(value * factor, 4)
    return None


def _stated_values(parameters: Parameters, group: str, name: str) -> Iterator[tuple[float, str]]:
    """Each value with its unit, if any. Labs write HEIGHT or A_HEIGHT_MM, and 1600, "1600" or "160 cm"."""
    pattern = re.compile(rf"{group}:(?:A_)?{name}(?:[_ ]+\(?(?P<unit>[A-Z]+)\)?)?")
    for key in parameters.entries:
        named = pattern.fullmatch(key)
        if named is None:
            continue
        unit_in_name = named["unit"] or ""
        number = parameters.number(key)
        as_text = _NUMBER_AS_TEXT.fullmatch(parameters.text(key).upper())
        if number is not None:
            yield number, unit_in_name
        elif as_text:
            yield float(as_text["number"].replace(",", ".")), as_text["unit"] or unit_in_name
    # Some labs keep a table instead.
    values = parameters.numbers(f"{group}:VALUES").tolist()
    labels = parameters.texts(f"{group}:LABELS", len(values))
    units = parameters.texts(f"{group}:UNITS", len(values))
    for label, value, unit in zip(labels, values, units, strict=True):
        if re.fullmatch(name, label.upper()):
            yield value, unit.upper()

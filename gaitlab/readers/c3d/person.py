"""What the lab's software wrote into the file about the person, and the day of the recording."""

from datetime import date

from gaitlab.model import Person
from gaitlab.readers.c3d.parameters import Parameters

GROUPS = ("PROCESSING", "SUBJECT", "SUBJECTS")
# From a toddler to the largest adult. The file states no units, so these also tell m from cm and mm.
MASSES_KG = (5.0, 350.0)
HEIGHTS_M = (0.5, 2.5)
LEG_LENGTHS_M = (0.2, 1.3)
BODY_MASS_INDICES = (8.0, 75.0)
AGES_YEARS = (1.0, 120.0)
EARLIEST_YEAR = 1985  # the format is no older; an earlier date is a clock that was never set
_UNITS_IN_A_METRE = (1, 100, 1000)
_SEXES = {"f": "female", "female": "female", "m": "male", "male": "male"}


def read_person(parameters: Parameters) -> Person:
    """A value that no person could have is left out, and so is everything when the file holds several people."""
    if _several_people(parameters):
        return Person()
    sex = parameters.text("SUBJECT:SEX") or parameters.text("SUBJECT:GENDER")
    mass_kg = _first(parameters, ("BODYMASS", "MASS", "WEIGHT"), MASSES_KG)
    height_m = _first(parameters, ("HEIGHT",), HEIGHTS_M, _UNITS_IN_A_METRE)
    # Inches or newtons give a body that cannot exist.
    if mass_kg and height_m and not BODY_MASS_INDICES[0] <= mass_kg / height_m**2 <= BODY_MASS_INDICES[1]:
        mass_kg = height_m = None
    return Person(
        mass_kg=mass_kg,
        height_m=height_m,
        age_years=_first(parameters, ("AGE",), AGES_YEARS),
        sex=_SEXES.get(sex.lower(), ""),
        leg_length_m=_leg_length_m(parameters),
    )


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
    for names in (("LLEGLENGTH", "LEFT LEG"), ("RLEGLENGTH", "RIGHT LEG")):
        if length_m := _first(parameters, names, LEG_LENGTHS_M, _UNITS_IN_A_METRE):
            lengths_m.append(length_m)
    return round(sum(lengths_m) / len(lengths_m), 4) if lengths_m else None


def _first(
    parameters: Parameters, names: tuple[str, ...], limits: tuple[float, float], divisors: tuple[int, ...] = (1,)
) -> float | None:
    """The first of these parameters that lies within the limits in one of the units."""
    for group in GROUPS:
        for name in names:
            value = parameters.number(f"{group}:{name}") or 0.0
            for divisor in divisors:
                if limits[0] <= value / divisor <= limits[1]:
                    return round(value / divisor, 4)
    return None

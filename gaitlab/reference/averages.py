"""Published averages of the clinical tests. An average is no normal range: about half of healthy people do worse."""

from dataclasses import dataclass

from gaitlab.model import Person

# Each figure holds from its age up to the next; None ends the ages that were studied.
_ByAge = dict[int, float | None]

# Bohannon and Andrews 2011, doi:10.1016/j.physio.2010.12.004, by way of a summary that agrees with its abstract.
_USUAL_SPEED_M_S: dict[str, _ByAge] = {
    "male": {20: 1.36, 30: 1.43, 40: 1.43, 50: 1.43, 60: 1.34, 70: 1.26, 80: 0.97, 100: None},
    "female": {20: 1.34, 30: 1.34, 40: 1.39, 50: 1.31, 60: 1.24, 70: 1.13, 80: 0.94, 100: None},
}
_UP_AND_GO_S: _ByAge = {60: 8.1, 70: 9.2, 80: 11.3, 100: None}  # doi:10.1519/00139143-200608000-00004
_SIT_TO_STAND_S: _ByAge = {60: 11.4, 70: 12.6, 80: 14.8, 90: None}  # doi:10.2466/pms.103.1.215-222
_ENRIGHT_AGES = (40, 80)


@dataclass(frozen=True)
class Average:
    """``of`` says whose it is, and ``words`` how a value below and one above it read."""

    value: float
    of: str
    citation: str
    words: tuple[str, str]


def average_of(key: str, person: Person) -> Average | None:
    """The average of healthy people like this person in a clinical test, if one is published."""
    if person.age_years is None:
        return None
    value: float | None
    if key == "ten_metre_walk":
        value = _at_age(_USUAL_SPEED_M_S.get(person.sex, {}), person.age_years)
        about = ("this age and sex", "Bohannon 2011", ("slower", "faster"))
    elif key == "timed_up_and_go":
        value = _at_age(_UP_AND_GO_S, person.age_years)
        about = ("this age", "Bohannon 2006, J Geriatr Phys Ther", ("faster", "slower"))
    elif key == "five_times_sit_to_stand":
        value = _at_age(_SIT_TO_STAND_S, person.age_years)
        about = ("this age", "Bohannon 2006, Percept Mot Skills", ("faster", "slower"))
    elif key == "six_minute_walk":
        value = _six_minute_distance_m(person, person.age_years)
        about = ("this age, sex, height and mass", "Enright 1998", ("shorter", "farther"))
    else:
        return None
    return None if value is None else Average(value, *about)


def _at_age(figures: _ByAge, age_years: float) -> float | None:
    reached = [start for start in figures if start <= age_years]
    return figures[max(reached)] if reached else None


def _six_minute_distance_m(person: Person, age_years: float) -> float | None:
    """The equations of Enright and Sherrill 1998, Am J Respir Crit Care Med 158:1384."""
    youngest, oldest = _ENRIGHT_AGES
    if person.height_m is None or person.mass_kg is None or not youngest <= age_years <= oldest:
        return None
    height_cm = 100 * person.height_m
    if person.sex == "male":
        distance_m = 7.57 * height_cm - 5.02 * age_years - 1.76 * person.mass_kg - 309
    elif person.sex == "female":
        distance_m = 2.11 * height_cm - 5.78 * age_years - 2.29 * person.mass_kg + 667
    else:
        return None
    return distance_m if distance_m > 0 else None  # a body far outside those that were studied

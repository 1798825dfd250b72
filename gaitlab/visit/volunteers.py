"""A reference set from healthy volunteers' results."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import chain, product

import numpy as np

from gaitlab.model import FEET, BodyModel, Depends, GaitLabError, Measure, Person, Result, Side, Source, Task
from gaitlab.reference._angle_models import models_of
from gaitlab.reference.cycles import curve_bands, own_controls
from gaitlab.reference.model import ANY_LENGTH_S, Band, Detectable, Group, ReferenceSet
from gaitlab.reference.protocol import conditions_of, device_label, length_s, method_settings, strides_used
from gaitlab.reference.statistics import LEAST_PEOPLE, band_of, detectable_change
from gaitlab.toolkit import joints, scores
from gaitlab.visit.results import headline_results

# Recordings share a band if their lengths lie within this factor of the typical one; the second is for totals.
LENGTH_FACTOR, TOTALS_FACTOR = 1.5, 1.1
# How many times shorter or longer than the volunteers' a patient's recording may be.
_LENGTH_SLACK, _TOTALS_SLACK = 1.25, 1.05


@dataclass(frozen=True)
class Volunteer:
    """One healthy person's results at one visit. ``retest`` holds those of another day, if they came again."""

    person: Person
    results: tuple[Result, ...]
    retest: tuple[Result, ...] = ()


Member = tuple[Volunteer, Result]


def build_set(
    name: str,
    volunteers: Sequence[Volunteer],
    *,
    source: str = "This lab's own volunteers",
    people: str = "",
    device: str = "",
    protocol: str = "",
) -> ReferenceSet:
    """Bands for every analysis that enough volunteers did in the same way. Raises GaitLabError if there is none.

    A minimal detectable change comes from the retests, or failing those from repeated trials within the visit.
    Descriptions that are not given are made from the results.
    """
    if not name.strip():
        raise GaitLabError("A reference set needs a name.")
    alike: dict[object, list[Member]] = defaultdict(list)
    for volunteer in volunteers:
        for result in headline_results(volunteer.results):
            way = _protocol(result)
            if way is not None:
                alike[way].append((volunteer, result))
    groups: list[tuple[Group, list[Member]]] = []
    controls: list[scores.Controls] = []
    for members in alike.values():
        groups += [pair for pair in _groups(members) if pair[0].bands]
        over_the_cycle = _curves_group(members)
        if not over_the_cycle.curves:
            continue
        groups.append((over_the_cycle, members))
        scored = own_controls(over_the_cycle, [result for _, result in members])
        if scored is not None:
            controls.append(scored[0])
            groups.append((scored[1], members))
    if not groups:
        most = max((len(_commonest_length(members, LENGTH_FACTOR)) for members in alike.values()), default=0)
        raise GaitLabError(
            f"A reference set needs differing results of at least {LEAST_PEOPLE} volunteers recorded with the same "
            f"device, length, conditions and settings, and here there are {most}. Add more volunteers; 20 or more "
            "give a steadier band."
        )
    contributors = chain.from_iterable(members for _, members in groups)
    used = {id(volunteer): volunteer for volunteer, _ in contributors}
    devices = sorted({device_label(group.device) for group, _ in groups})
    return ReferenceSet(
        name=name.strip(),
        source=source,
        people=_people_text(people or "Healthy volunteers", list(used.values()), len(volunteers)),
        device=device or f"Recorded with {' and '.join(devices)}",
        protocol=protocol or _lengths_text([members for _, members in groups]),
        size=len(used),
        groups=tuple(group for group, _ in groups),
        controls=tuple(controls),
    )


def _people_text(who: str, used: Sequence[Volunteer], offered: int) -> str:
    ages = _ages(used)
    if ages:
        who += f", {ages[0]:.0f}–{ages[1]:.0f} years old"
    if offered > len(used):
        who += f". Another {offered - len(used)} had no usable result of a like length and kind, and are left out"
    return who


def _lengths_text(groups: Sequence[Sequence[Member]]) -> str:
    lengths = list(filter(None, (length_s(result) for _, result in chain.from_iterable(groups))))
    return f"Recordings of {min(lengths):.0f}–{max(lengths):.0f} s" if lengths else ""


def _protocol(result: Result) -> object | None:
    """Equal for results that may share a band. None for one that has no place in a reference set."""
    made = result.provenance
    kinds = {(source.task, source.device, source.treadmill, _body_model(result, source)) for source in made.sources}
    if result.unavailable or len(kinds) != 1 or len(conditions_of(result)) != 1:
        return None
    conditions = replace(made.sources[0].conditions.normal(), footwear="")
    settings = tuple(sorted(method_settings(result).items()))
    return made.analysis, made.plugin_version, *kinds, models_of(result), conditions, settings


def _body_model(result: Result, source: Source) -> BodyModel | None:
    """None for an analysis that does not depend on it."""
    return source.body_model if result.provenance.analysis in (joints.ANALYSIS, scores.ANALYSIS) else None


def _groups(members: Sequence[Member]) -> Iterator[tuple[Group, list[Member]]]:
    """A group for each common length of recording. A total, which grows with the length, gets a narrower one."""
    rest = list(members)
    alike = _commonest_length(rest, LENGTH_FACTOR)
    while len(alike) >= LEAST_PEOPLE:
        yield _measures_group(alike, totals=False), alike
        close = _commonest_length(alike, TOTALS_FACTOR)
        yield _measures_group(close, totals=True), close
        taken = set(map(id, alike))
        rest = [member for member in rest if id(member) not in taken]
        alike = _commonest_length(rest, LENGTH_FACTOR)


def _commonest_length(members: Sequence[Member], factor: float) -> list[Member]:
    lengths = np.log([length_s(result) or 1.0 for _, result in members])
    near = np.abs(lengths[:, None] - lengths) <= math.log(factor)
    if not len(near):
        return []
    # The centre of the fullest window, so that a few odd lengths at its edge do not pull it their way.
    typical = np.argmin(np.abs(lengths - np.median(lengths[near[np.argmax(near.sum(axis=1))]])))
    return [member for member, alike in zip(members, near[typical], strict=True) if alike]


def _ages(volunteers: Sequence[Volunteer]) -> tuple[float, float] | None:
    ages = [volunteer.person.age_years for volunteer in volunteers if volunteer.person.age_years is not None]
    return (min(ages), max(ages)) if len(ages) > len(volunteers) / 2 else None


def _recorded_as(members: Sequence[Member]) -> Group:
    """A group that has no figures yet, and holds for recordings of any length."""
    results = [result for _, result in members]
    made = results[0].provenance
    source = made.sources[0]
    sources = chain.from_iterable(result.provenance.sources for result in results)
    return Group(
        analysis=made.analysis,
        device=source.device,
        length_s=ANY_LENGTH_S,
        ages=_ages([volunteer for volunteer, _ in members]),
        conditions=replace(source.conditions, footwear=""),
        parameters={name: (value,) for name, value in method_settings(results[0]).items()},
        plugin_version=made.plugin_version,
        formats=tuple(sorted({str(one.format) for one in sources})),
        task=source.task,
        body_model=_body_model(results[0], source),
        treadmill=source.treadmill if source.speed_m_s is not None else None,  # only markers show it
    )


def _curves_group(members: Sequence[Member]) -> Group:
    """A mean curve does not depend on how long the person walked."""
    return replace(_recorded_as(members), curves=curve_bands([result for _, result in members]))


def _measures_group(members: Sequence[Member], *, totals: bool) -> Group:
    results = [result for _, result in members]
    measures = chain.from_iterable(result.measures for result in results)
    wanted = [one for one in measures if _describes_person(one) and (Depends.LENGTH in one.depends_on) == totals]
    between_days = [_repeats(volunteer, result, same_day=False) for volunteer, result in members]
    within_the_day = [_repeats(volunteer, result, same_day=True) for volunteer, result in members]
    bands: list[Band | None] = []
    errors: list[Detectable | None] = []
    for key, unit, per_side in dict.fromkeys((one.key, one.unit, one.side is not Side.BOTH) for one in wanted):
        sides = FEET if per_side else (Side.BOTH,)
        if unit != "N":  # a force in newtons mostly says how heavy the volunteers are
            bands.append(band_of(key, unit, per_side, [_values([result], key, unit, sides) for result in results]))
        error = _detectable(between_days, key, unit, sides, same_day=False)
        errors.append(error or _detectable(within_the_day, key, unit, sides, same_day=True))
    lengths = [length_s(result) or 0.0 for result in results]
    slack = _TOTALS_SLACK if totals else _LENGTH_SLACK
    group = _recorded_as(members)
    return replace(
        group,
        length_s=(math.floor(min(lengths) / slack), math.ceil(max(lengths) * slack)),
        least_strides=min(map(strides_used, results)) // 2 if group.task is Task.WALK else 0,
        bands=tuple(filter(None, bands)),
        detectable=tuple(filter(None, errors)),
    )


def _describes_person(measure: Measure) -> bool:
    return measure.value is not None and measure.kind.describes_person


def _values(results: Sequence[Result], key: str, unit: str, sides: Sequence[Side]) -> list[float]:
    values = []
    for result, side in product(results, sides):
        measure = result.measure(key, side)
        if measure and measure.value is not None and measure.unit == unit and not measure.direction_guessed:
            values.append(measure.value)
    return values


def _repeats(volunteer: Volunteer, result: Result, same_day: bool) -> list[Result]:
    """The single trials of the visit, or the visit and its retest. A trial that was imported twice is no repeat."""
    if same_day:
        others = [one for one in volunteer.results if len(one.provenance.sources) == 1]
    else:
        others = [result, *headline_results(volunteer.retest)]
    by_recordings = {}
    for other in others:
        if _protocol(other) == _protocol(result):
            recordings = tuple(source.checksum or id(source) for source in other.provenance.sources)
            by_recordings[recordings] = other
    return list(by_recordings.values())


def _detectable(
    repeats: Sequence[Sequence[Result]], key: str, unit: str, sides: Sequence[Side], same_day: bool
) -> Detectable | None:
    series: list[list[float]] = []
    people = 0
    for own in repeats:
        each_side = [_values(own, key, unit, [side]) for side in sides]
        repeated = [values for values in each_side if len(values) > 1]
        series += repeated
        people += bool(repeated)
    change = detectable_change(series) if people >= LEAST_PEOPLE else None
    return Detectable(key, unit, Side.BOTH not in sides, people, change, same_day) if change else None

"""A reference set from healthy volunteers' results."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from gaitlab.model import FEET, GaitLabError, Measure, Person, Result, Side, Task
from gaitlab.reference.model import Band, Detectable, Group, ReferenceSet
from gaitlab.reference.protocol import (
    conditions_of,
    device_label,
    is_guessed,
    length_s,
    method_settings,
    strides_used,
    usual,
)
from gaitlab.reference.statistics import LEAST_PEOPLE, band_of, detectable_change
from gaitlab.visit.results import headline_results

# Recordings share a band if their lengths lie within this factor of the typical one; the second is for totals.
LENGTH_FACTOR, TOTALS_FACTOR = 1.5, 1.1
_TOTALS = ("_turns", "path_length")
_OF_THE_RECORDING = ("_count", "_left_out", "analysed_duration", "entropy_rate", "onset_time")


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
            if (way := _protocol(result)) is not None:
                alike[way].append((volunteer, result))
    groups = [pair for members in alike.values() for pair in _groups(members) if pair[0].bands]
    if not groups:
        most = max((len(_commonest_length(members, LENGTH_FACTOR)) for members in alike.values()), default=0)
        raise GaitLabError(
            f"A reference set needs differing results of at least {LEAST_PEOPLE} volunteers recorded with the same "
            f"device, length, conditions and settings, and here there are {most}. Add more volunteers; 20 or more "
            "give a steadier band."
        )
    used = list({id(volunteer): volunteer for _, members in groups for volunteer, _ in members}.values())
    people = people or "Healthy volunteers"
    if ages := _ages(used):
        people += f", {ages[0]:.0f}–{ages[1]:.0f} years old"
    if unused := len(volunteers) - len(used):
        people += f". Another {unused} had no usable result of a like length and kind, and are left out"
    lengths = [length for _, members in groups for _, result in members if (length := length_s(result))]
    spread = f"Recordings of {min(lengths):.0f}–{max(lengths):.0f} s" if lengths else ""
    return ReferenceSet(
        name=name.strip(),
        source=source,
        people=people,
        device=device or f"Recorded with {' and '.join(sorted({device_label(group.device) for group, _ in groups}))}",
        protocol=protocol or spread,
        size=len(used),
        groups=tuple(group for group, _ in groups),
    )


def _protocol(result: Result) -> object | None:
    """Equal for results that may share a band. None for one that has no place in a reference set."""
    made = result.provenance
    kinds = {(source.task, source.device) for source in made.sources}
    if result.unavailable or len(kinds) != 1 or len(conditions_of(result)) != 1:
        return None
    conditions = replace(usual(made.sources[0].conditions), footwear="")
    return made.analysis, made.plugin_version, *kinds, conditions, tuple(sorted(method_settings(result).items()))


def _groups(members: Sequence[Member]) -> Iterator[tuple[Group, list[Member]]]:
    """A group for each common length of recording. A total, which grows with the length, gets a narrower one."""
    rest = list(members)
    while len(alike := _commonest_length(rest, LENGTH_FACTOR)) >= LEAST_PEOPLE:
        yield _group(alike, lambda key: not key.endswith(_TOTALS), 1.25), alike
        close = _commonest_length(alike, TOTALS_FACTOR)
        yield _group(close, lambda key: key.endswith(_TOTALS), 1.05), close
        taken = set(map(id, alike))
        rest = [member for member in rest if id(member) not in taken]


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


def _group(members: Sequence[Member], wanted: Callable[[str], bool], slack: float) -> Group:
    """``slack`` is how many times shorter or longer than the volunteers' a patient's recording may be."""
    results = [result for _, result in members]
    made, source = results[0].provenance, results[0].provenance.sources[0]
    bands: list[Band | None] = []
    errors: list[Detectable | None] = []
    measures = (one for result in results for one in result.measures if wanted(one.key) and _describes_person(one))
    repeats = {same_day: [_repeats(*member, same_day) for member in members] for same_day in (False, True)}
    for key, unit, per_side in dict.fromkeys((one.key, one.unit, one.side is not Side.BOTH) for one in measures):
        sides = FEET if per_side else (Side.BOTH,)
        if unit != "N":  # a force in newtons mostly says how heavy the volunteers are
            bands.append(band_of(key, unit, per_side, [_values([result], key, unit, sides) for result in results]))
        found = (_detectable(own, key, unit, sides, same_day) for same_day, own in repeats.items())
        errors.append(next(filter(None, found), None))
    lengths = [length_s(result) or 0.0 for result in results]
    conditions = replace(source.conditions, footwear="")
    return Group(
        analysis=made.analysis,
        device=source.device,
        length_s=(math.floor(min(lengths) / slack), math.ceil(max(lengths) * slack)),
        ages=_ages([volunteer for volunteer, _ in members]),
        conditions=conditions,
        parameters={name: (value,) for name, value in method_settings(results[0]).items()},
        plugin_version=made.plugin_version,
        formats=tuple(sorted({one.format for result in results for one in result.provenance.sources})),
        task=source.task,
        least_strides=min(map(strides_used, results)) // 2 if source.task is Task.WALK else 0,
        bands=tuple(filter(None, bands)),
        detectable=tuple(filter(None, errors)),
    )


def _describes_person(measure: Measure) -> bool:
    return measure.value is not None and not measure.key.endswith(_OF_THE_RECORDING)


def _values(results: Sequence[Result], key: str, unit: str, sides: Sequence[Side]) -> list[float]:
    measures = (result.measure(key, side) for result in results for side in sides)
    return [one.value for one in measures if one and one.value is not None and one.unit == unit and not is_guessed(one)]


def _repeats(volunteer: Volunteer, result: Result, same_day: bool) -> list[Result]:
    """The single trials of the visit, or the visit and its retest. A trial that was imported twice is no repeat."""
    if same_day:
        others = [one for one in volunteer.results if len(one.provenance.sources) == 1]
    else:
        others = [result, *headline_results(volunteer.retest)]
    alike = (one for one in others if _protocol(one) == _protocol(result))
    return list({tuple(s.checksum or id(s) for s in one.provenance.sources): one for one in alike}.values())


def _detectable(
    repeats: Sequence[Sequence[Result]], key: str, unit: str, sides: Sequence[Side], same_day: bool
) -> Detectable | None:
    series = ([values for side in sides if len(values := _values(own, key, unit, [side])) > 1] for own in repeats)
    people = [own for own in series if own]
    if len(people) < LEAST_PEOPLE or not (change := detectable_change([values for own in people for values in own])):
        return None
    return Detectable(key, unit, Side.BOTH not in sides, len(people), change, same_day)

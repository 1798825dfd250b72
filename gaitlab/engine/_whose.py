"""Whether recordings are of one person.

No one sign is enough. Labs give one person several labels, or everyone the same; a mass may be mistyped; shoes
lengthen the foot. So each sign counts for a point or two, and two points make another person.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain
from weakref import WeakKeyDictionary

import numpy as np

from gaitlab.balance.centre_of_pressure import net_support, plates_stood_on
from gaitlab.engine._lengths import across_body_m, along_legs_m
from gaitlab.messages import Gravity, Message, Term
from gaitlab.model import NotAvailable, Task, Trial
from gaitlab.model.units import GRAVITY_M_S2

MIXED_PEOPLE = Message("visit.may_mix_people", gravity=Gravity.GRAVE)  # how ``visit.mixed_people`` ends
# The limits in this file were fitted by hand on the public C3D files of 24 people (docs/methods/tasks.md).
POINTS_FOR_ANOTHER_PERSON = 2
FEWEST_AGREEING_LENGTHS = 3  # that many equal lengths outweigh one sign against
SAME_MASS_KG = 0.5  # rounding
OTHER_MASS_SHARE = 0.05  # more than clothes, shoes and a meal
OTHER_WEIGHT_SHARE = 0.1  # of what the plates carry, which also depends on the plate and on a hand on a rail


@dataclass(frozen=True)
class _Segment:
    """``same_within_m`` is about twice what skin movement changes between the static and the walks of one visit."""

    name: str
    sites: tuple[str, str]
    same_within_m: float


_PELVIS = _Segment("pelvis width", ("asis", "asis"), 0.015)
_FOOT = _Segment("foot length", ("heel", "toe"), 0.012)
_SEGMENTS = (
    _PELVIS,
    _Segment("thigh length", ("asis", "knee"), 0.025),
    _Segment("shank length", ("knee", "ankle"), 0.015),
    _FOOT,
)


@dataclass(frozen=True)
class Body:
    """What one trial shows of its person."""

    label: str
    mass_kg: float | None
    weighed_kg: float | None
    lengths_m: dict[_Segment, float]


def by_person(trials: Sequence[Trial]) -> list[list[Trial]]:
    """The trials, one list for each person, in order. A trial that shows nothing of its person joins the first."""
    bodies = {trial: body_of(trial) for trial in trials}
    people: list[list[Trial]] = []
    for trial in trials:
        for own in people:
            if not any(signs_of_two_people(bodies[trial], bodies[other]) for other in own):
                own.append(trial)
                break
        else:
            people.append([trial])
    return people


def strangers_among(trials: Sequence[Trial]) -> dict[Trial, tuple[str, ...]]:
    """The trials that are not of the person who has the most, each with the signs of that."""
    people = by_person(trials) if len(trials) > 1 else []
    if len(people) < 2:
        return {}
    most, *others = sorted(people, key=len, reverse=True)
    strangers = {}
    for stranger in chain(*others):
        signs = max((signs_of_two_people(body_of(trial), body_of(stranger)) for trial in most), key=len)
        strangers[stranger] = tuple(signs)
    return strangers


def mixed_people_warning(strangers: Sequence[tuple[str, Sequence[str]]]) -> Message:
    """The warning, from each stranger's name and signs."""
    names = [name for name, _ in strangers]
    signs = dict.fromkeys(sign for _, own in strangers for sign in own)
    terms = [Term(sign, "BodySign") for sign in signs]
    return Message("visit.mixed_people", gravity=Gravity.GRAVE, trials=names, signs=terms, consequence=MIXED_PEOPLE)


def signs_of_two_people(one: Body, other: Body, *, may_have_grown: bool = False) -> list[str]:
    """The signs that these are two people; none unless they add up to enough.

    With ``may_have_grown``, ``one`` was recorded later than ``other``, and longer segments are no sign unless another
    is shorter.
    """
    points: dict[str, int] = {}
    shared = [segment for segment in one.lengths_m if segment in other.lengths_m]
    for segment in shared:
        tolerances = abs(one.lengths_m[segment] - other.lengths_m[segment]) / segment.same_within_m
        if tolerances > 1:
            points[segment.name] = 2 if tolerances > 2 and segment is not _FOOT else 1
    lengths_agree = len(shared) >= FEWEST_AGREEING_LENGTHS and not points
    if may_have_grown and all(one.lengths_m[part] > other.lengths_m[part] for part in shared if part.name in points):
        points.clear()
    if one.mass_kg and other.mass_kg:
        if abs(one.mass_kg - other.mass_kg) > SAME_MASS_KG:
            points["body mass"] = 2 if _share_apart(one.mass_kg, other.mass_kg) > OTHER_MASS_SHARE else 1
    elif one.weighed_kg and other.weighed_kg and _share_apart(one.weighed_kg, other.weighed_kg) > OTHER_WEIGHT_SHARE:
        points["weight on the plates"] = 2
    if one.label and other.label and one.label != other.label:
        nothing_else_known = not shared and not (one.mass_kg and other.mass_kg)
        points["subject label"] = 2 if nothing_else_known else 1
    total = sum(points.values()) - (1 if lengths_agree else 0)
    return list(points) if total >= POINTS_FOR_ANOTHER_PERSON else []


def _share_apart(one: float, other: float) -> float:
    return abs(one - other) / max(one, other)


_measured: WeakKeyDictionary[Trial, Body] = WeakKeyDictionary()  # every analysis of a trial asks


def body_of(trial: Trial) -> Body:
    if trial not in _measured:
        _measured[trial] = _measure_body(trial)
    return _measured[trial]


def _measure_body(trial: Trial) -> Body:
    measured_m = {segment: along_legs_m(trial, *segment.sites) for segment in _SEGMENTS if segment is not _PELVIS}
    measured_m = {_PELVIS: across_body_m(trial, "asis"), **measured_m}
    lengths_m = {segment: length_m for segment, length_m in measured_m.items() if length_m is not None}
    return Body(trial.subject_label.casefold(), trial.mass_in_file_kg, _weighed_kg(trial), lengths_m)


def _weighed_kg(trial: Trial) -> float | None:
    """What the plates carry in a balance test with no support."""
    conditions = trial.setup.conditions.normal()
    if trial.task is not Task.STANDING or conditions.aid or conditions.support not in ("", "none"):
        return None
    plates = plates_stood_on(trial.plates)
    if not any(np.isfinite(plate.force[:, 2]).any() for plate in plates):
        return None
    try:
        return net_support(plates).weight_n / GRAVITY_M_S2 - conditions.added_load_kg
    except NotAvailable:
        return None

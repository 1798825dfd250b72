"""Which static trial calibrates a recording, and what it says of the person."""

from collections.abc import Sequence
from dataclasses import replace

from gaitlab.engine._lengths import along_legs_m
from gaitlab.messages import Audience, Gravity, Message
from gaitlab.model import Conditions, Person, Trial


def fitting_static(trial: Trial, before: Sequence[Trial], after: Sequence[Trial]) -> Trial | None:
    """Of the statics that come before and after a trial in its visit, the one of its conditions.

    Among equals it is the last one before the trial, because a lab repeats the static when it has moved a marker.
    """
    nearest_first = [*reversed(before), *after]
    conditions = trial.setup.conditions
    return min(nearest_first, key=lambda static: _misfit(static.setup.conditions, conditions), default=None)


def _misfit(static: Conditions, trial: Conditions) -> tuple[int, ...]:
    """Footwear counts most, as it moves the foot's markers. Then comes the aid, which may be an orthosis."""
    differences = static.differences(trial)
    return _other_footwear(static, trial), "footwear" in differences, "aid" in differences, len(differences)


def _other_footwear(one: Conditions, other: Conditions) -> bool:
    """Whether both state their footwear, and it is not the same."""
    return bool(one.normal().footwear and other.normal().footwear) and "footwear" in one.differences(other)


def with_person_of(trial: Trial, *statics: Trial) -> Trial:
    """What the trial leaves open about its person, such as the mass, is taken from the first static that states it."""
    person = trial.person.completed(*(static.person for static in statics))
    return trial if person == trial.person else replace(trial, person=person)


def calibrated(trial: Trial, static: Trial | None, *spares: Trial) -> Trial:
    """The trial with its static named, and with the leg length that it shows, or else that a spare static shows."""
    if static is None:
        return trial
    measured = [Person(leg_length_m=_leg_length_m(one)) for one in (static, *spares)]
    notes = trial.notes
    if spares:
        note = Message("visit.static_taken", gravity=Gravity.REMARK, audience=Audience.OPERATOR, static=static.name)
        notes = (*notes, note)
    return replace(trial, person=trial.person.completed(*measured), static=static.checksum, notes=notes)


def doubted_for_footwear(walk: Trial, static: Trial | None) -> Trial:
    """Joint angles that the body model took from a static in other footwear get a warning."""
    modelling = walk.modelling
    if static is None or modelling is None or modelling.refusal:
        return walk
    if not _other_footwear(static.setup.conditions, walk.setup.conditions):
        return walk
    warning = Message("visit.static_in_other_footwear", static=static.name)
    return replace(walk, modelling=replace(modelling, warnings=(*modelling.warnings, warning)))


def _leg_length_m(static: Trial) -> float | None:
    """From the front of the pelvis to the ankle, as the tape is held. The outer ankle stands in for the inner."""
    length_m = along_legs_m(static, "asis", "ankle")
    return None if length_m is None else round(length_m, 3)

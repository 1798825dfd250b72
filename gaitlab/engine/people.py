"""Whether recordings are of one person, and what a static calibration says of them."""

from collections.abc import Sequence

from gaitlab.engine._statics import calibrated, fitting_static, with_person_of
from gaitlab.engine._whose import (
    MIXED_PEOPLE,
    Body,
    body_of,
    by_person,
    mixed_people_warning,
    signs_of_two_people,
    strangers_among,
)
from gaitlab.model import Task, Trial

__all__ = [
    "MIXED_PEOPLE", "Body", "body_of", "by_person", "different_people_warning", "signs_of_two_people", "with_static",
]  # fmt: skip


def different_people_warning(trials: Sequence[Trial]) -> str:
    """Empty if the trials may all be of one person. It never prints a subject label, which may be a name."""
    strangers = [(trial.name, signs) for trial, signs in strangers_among(trials).items()]
    return mixed_people_warning(strangers) if strangers else ""


def with_static(trial: Trial, others: Sequence[Trial]) -> Trial:
    """A prepared trial, with what it leaves open about its person taken from that person's statics among the others.

    ``prepare_visit`` does this too, and early enough for the static to reach the events and the joint angles.
    """
    statics = [other for other in others if other.task is Task.STATIC and len(by_person([trial, other])) == 1]
    static = fitting_static(trial, (), statics)
    if static is None:
        return trial
    spares = [other for other in statics if other is not static]
    return calibrated(with_person_of(trial, static, *spares), static, *spares)

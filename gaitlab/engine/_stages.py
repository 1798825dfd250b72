"""The stages by which a visit is prepared, in their order."""

from dataclasses import replace
from typing import Any

from gaitlab.engine._copies import with_copies_named
from gaitlab.engine._dependencies import without_corrections
from gaitlab.engine._preparation import Preparation, Stage
from gaitlab.engine._setup import as_stated, with_corrections
from gaitlab.engine._statics import calibrated, with_person_of
from gaitlab.events.plausibility import checked_walk
from gaitlab.model import Task, Trial

Inputs = tuple[Any, ...]


def _shared_setup(visit: Preparation, place: int) -> Inputs:
    return (without_corrections(visit.setups[place]),)


def _whole_setup(visit: Preparation, place: int) -> Inputs:
    return (visit.setups[place],)


def _statics(visit: Preparation, place: int) -> Inputs:
    return visit.statics(place) or (None,)


def _nothing(visit: Preparation, place: int) -> Inputs:
    return ()


def _with_events(trial: Trial) -> Trial:
    return checked_walk(trial) if trial.task is Task.WALK else trial


def _stamped(trial: Trial, visit_digest: str) -> Trial:
    return replace(trial, visit_digest=visit_digest)


# Raise a stage's version when it changes a number, a warning or an event. The first also stands for the readers.
# What comes before "corrections" is not redone when the user edits events or names muscles.
STAGES = (
    Stage("read", 1, as_stated, _shared_setup),
    Stage("person", 1, with_person_of, Preparation.statics),
    Stage("copies", 1, with_copies_named, Preparation.original_and_copies),
    Stage("calibration", 1, calibrated, _statics),
    Stage("corrections", 1, with_corrections, _whole_setup),
    Stage("events", 1, _with_events, _nothing),
    Stage("stamp", 1, _stamped, lambda visit, place: (visit.digests[place],)),
)

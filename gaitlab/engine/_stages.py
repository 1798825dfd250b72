"""The stages by which a visit is prepared, in their order."""

from dataclasses import replace
from typing import Any

from gaitlab import body, events
from gaitlab.engine._copies import marked_as_copy
from gaitlab.engine._dependencies import without_corrections
from gaitlab.engine._preparation import Preparation, Stage
from gaitlab.engine._setup import as_stated, with_corrections
from gaitlab.engine._statics import calibrated, doubted_for_footwear, with_person_of
from gaitlab.model import Task, Trial

Inputs = tuple[Any, ...]


def _shared_setup(visit: Preparation, place: int) -> Inputs:
    return (without_corrections(visit.setups[place]),)


def _whole_setup(visit: Preparation, place: int) -> Inputs:
    return (visit.setups[place],)


def _original(visit: Preparation, place: int) -> Inputs:
    return (visit.listings[place].copy_of,)


def _statics(visit: Preparation, place: int) -> Inputs:
    return visit.statics(place) or (None,)


def _static(visit: Preparation, place: int) -> Inputs:
    return _statics(visit, place)[:1]


def _evidence_of_fellows(visit: Preparation, place: int) -> Inputs:
    fellows = visit.fellow_walks(place)
    return tuple(visit.remembered(other, "evidence", events.walk_evidence, visit.read(other)) for other in fellows)


def _visit_digest(visit: Preparation, place: int) -> Inputs:
    return (visit.digests[place],)


def _with_events(trial: Trial, *of_fellows: events.WalkEvidence) -> Trial:
    return events.checked_walk(trial, of_fellows) if trial.task is Task.WALK else trial


def _with_joints(trial: Trial, static: Trial | None) -> Trial:
    return doubted_for_footwear(body.with_joints(trial, static), static)


def _stamped(trial: Trial, visit_digest: str) -> Trial:
    return replace(trial, visit_digest=visit_digest)


# Raise a stage's version when it changes a number, a warning or an event. The first also stands for the readers.
# What comes before "corrections" is not redone when the user edits events or names muscles.
STAGES = (
    Stage("read", 1, as_stated, _shared_setup),
    Stage("person", 1, with_person_of, Preparation.statics),
    Stage("copies", 1, marked_as_copy, _original),
    Stage("calibration", 1, calibrated, _statics),
    Stage("corrections", 1, with_corrections, _whole_setup),
    Stage("events", events.VERSION, _with_events, _evidence_of_fellows),
    Stage("joints", 2, _with_joints, _static),
    Stage("stamp", 1, _stamped, _visit_digest),
)

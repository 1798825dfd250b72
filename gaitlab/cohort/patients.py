"""A cohort from a project's patients. A visit is a session, and its trials' conditions are the study's conditions."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import chain

from gaitlab.cohort.members import Cohort, Observation, Problem, Recording
from gaitlab.cohort.physionet import AGE
from gaitlab.cohort.sheet import Entry, Sheet, folded, one_spelling
from gaitlab.model import Conditions, Patient, Task, Visit, person_at, stated_conditions
from gaitlab.project.records import PatientRecord
from gaitlab.project.store import Project


@dataclass(frozen=True)
class Choice:
    """A patient who is in the study. ``scores`` are those of their first visit."""

    patient_id: int
    group: str = ""
    scores: Mapping[str, float] = field(default_factory=dict)


def choices_from(sheet: Sheet, patients: Sequence[PatientRecord]) -> tuple[list[Choice], list[Problem]]:
    """The patients that a sheet names, by record number or else by name."""
    by_number = defaultdict(list)
    by_name = defaultdict(list)
    for record in patients:
        by_number[folded(record.patient.record_number)].append(record.id)
        by_name[folded(record.patient.name)].append(record.id)
    first: dict[str, Entry] = {}
    for entry in sheet.entries:
        first.setdefault(entry.person, entry)
    choices: dict[int, Choice] = {}
    problems = list(sheet.problems)
    for person, entry in first.items():
        found = by_number[folded(person)] or by_name[folded(person)]
        if not found:
            why = "no patient has this record number or name"
        elif len(found) > 1:
            why = "several patients match; give the record number"
        elif found[0] in choices:
            why = "the patient is listed twice"
        else:
            choices[found[0]] = Choice(found[0], entry.group, entry.scores)
            continue
        problems.append(Problem(person, f"Row {entry.line} is left out: {why}."))
    return list(choices.values()), problems


def from_project(
    project: Project, choices: Sequence[Choice], tasks: Collection[Task], problems: Sequence[Problem] = ()
) -> Cohort:
    """With the patients' trials of these tasks, as edited."""
    patients = [project.patient(choice.patient_id) for choice in choices]
    groups = one_spelling(choice.group for choice in choices)
    visits = {choice.patient_id: _visits(project, choice.patient_id, tasks) for choice in choices}
    names = _condition_names((visit, own) for visit, own, _ in chain.from_iterable(visits.values()))
    observations = []
    missing = []
    for choice, patient, person, group in zip(choices, patients, _distinct_names(patients), groups, strict=True):
        if not visits[choice.patient_id]:
            missing.append(Problem(person, "Left out: no trial fits the chosen analyses."))
        for number, (visit, recordings, in_order) in enumerate(visits[choice.patient_id]):
            age = person_at(patient, visit).age_years
            scores = {} if age is None else {AGE: age}
            if number == 0:
                scores.update(choice.scores)
            by_condition = defaultdict(list)
            for recording in recordings:
                by_condition[names[recording.setup.conditions.normal()]].append(recording)
            for name, alike in by_condition.items():
                with_statics = tuple(one for one in in_order if one in alike or one not in recordings)
                day = visit.day.isoformat()
                observations.append(Observation(person, group, tuple(alike), name, day, scores, with_statics))
    return Cohort(tuple(observations), (*problems, *missing))


def _visits(
    project: Project, patient_id: int, tasks: Collection[Task]
) -> list[tuple[Visit, list[Recording], list[Recording]]]:
    """Those that have a trial of these tasks, oldest first: each with those trials, and with them and its statics."""
    visits = []
    for record in project.visits(patient_id):
        recordings, with_statics = [], []
        for trial in project.trials(record.id):
            if trial.setup.used and trial.details.task in (*tasks, Task.STATIC):
                recording = Recording(project.files.path(trial.file), trial.setup, trial.details.name, trial.checksum)
                with_statics.append(recording)
                recordings += [recording] if trial.details.task in tasks else []
        if recordings:
            visits.append((record.visit, recordings, with_statics))
    return visits


def _condition_names(visits: Iterable[tuple[Visit, list[Recording]]]) -> dict[Conditions, str]:
    """One name for each normal form across the whole study, however each trial's conditions were typed."""
    typed = []
    for _, recordings in visits:
        typed += [recording.setup.conditions for recording in recordings]
    return {normal: stated.describe() for normal, stated in stated_conditions(typed).items()}


def _distinct_names(patients: Sequence[Patient]) -> list[str]:
    """Namesakes must not pass for one person."""
    uses = Counter(patient.name for patient in patients)
    names: list[str] = []
    for patient in patients:
        stem = f"{patient.name} {patient.record_number}".strip() if uses[patient.name] > 1 else patient.name
        name = stem
        number = 1
        while name in names:
            number += 1
            name = f"{stem} ({number})"
        names.append(name)
    return names

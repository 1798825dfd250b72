"""Whose a batch of recordings is likely to be, and what speaks against the patient and visit that the user chose."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import date

from gaitlab.engine.people import Body, body_of, signs_of_two_people
from gaitlab.model import Patient, ReadError, Task, Visit, person_at
from gaitlab.model._body_facts import ADULT_FROM_YEARS
from gaitlab.project._signing import signed_reports
from gaitlab.project.intake.batches import DAY_IN_A_NAME, Batch
from gaitlab.project.records import TrialRecord
from gaitlab.project.store import Project
from gaitlab.project.workbench import Workbench

SHORTEST_CODE = 5  # characters, our choice: a shorter number may be a trial's or a year
MOST_COMPARED_TRIALS = 3  # our choice: each has to be read, while the user waits


@dataclass(frozen=True)
class Match:
    """``why`` completes the sentence "These look like this patient's, because"."""

    patient_id: int
    why: str


def recognise(project: Project, batch: Batch) -> Match | None:
    """The first sign that points at exactly one patient. A label that several patients share says nothing."""
    signs = (
        (_with_these_files, "some of them are in that record already"),
        (_named_by_the_files, "their names or labels hold that name or record number"),
        (_with_these_labels, "earlier recordings bear the same subject label"),
    )
    for find, why in signs:
        # Real recordings must not slip in under the demo patient.
        found = [number for number in find(project, batch) if not project.patient(number).synthetic]
        if len(found) == 1:
            return Match(found[0], why)
    return None


def open_visit(project: Project, patient_id: int, batch: Batch) -> int | None:
    """The visit that holds some of these files, or else that of their day, unless its report has been issued."""
    holding = {copy.visit_id for copy in _copies(project, batch)}
    visits = project.visits(patient_id)
    fitting = [one for one in visits if one.id in holding]
    fitting = fitting or [one for one in visits if one.visit.day == (batch.day or date.today())]
    unsigned = [one.id for one in fitting if not signed_reports(project, one.id)]
    return unsigned[-1] if unsigned else None


def doubts(workbench: Workbench, batch: Batch, patient_id: int | None, visit_id: int | None) -> list[str]:
    """Sentences to ask the user about. None stands for a new patient or visit. Stored recordings are read."""
    project = workbench.project
    found = []
    match = recognise(project, batch)
    if match is not None and match.patient_id != patient_id:
        found.append(f"These recordings look like {project.patient(match.patient_id).name}'s, because {match.why}.")
    signs = [] if patient_id is None else _unlike_the_patient(workbench, batch, patient_id, visit_id)
    if patient_id is not None and signs:
        name = project.patient(patient_id).name
        found.append(f"These look like someone else's recordings than {name}'s, going by {', '.join(signs)}.")
    if visit_id is not None:
        day = project.visit(visit_id).visit.day
        if batch.day not in (None, day):
            found.append(f"The files are of {batch.day}, but the visit is of {day}.")
        if signed_reports(project, visit_id):
            found.append("This visit's report has been issued. New recordings change the results, but not that report.")
    return found


def _unlike_the_patient(workbench: Workbench, batch: Batch, patient_id: int, visit_id: int | None) -> list[str]:
    """The signs that tell a file from the recordings of the patient's latest visit."""
    project = workbench.project
    patient = project.patient(patient_id)
    latest: list[TrialRecord] = []
    for visit in project.visits(patient_id):
        latest = [trial for trial in project.trials(visit.id) if trial.setup.used] or latest
    day = batch.day or (None if visit_id is None else project.visit(visit_id).visit.day)
    signs: list[str] = []
    for record in _one_of_each_task(latest)[:MOST_COMPARED_TRIALS]:
        with suppress(ReadError):  # the trial's own view reports it
            known = body_of(workbench.trial(record.id))
            growing = _may_have_grown(patient, project.visit(record.visit_id).visit, day)
            is_child = growing and patient.born is not None
            for file in batch.files:
                expected = _with_mass_gained(known, file.body) if is_child else known
                signs += signs_of_two_people(file.body, expected, may_have_grown=growing)
    return list(dict.fromkeys(signs))


def _with_mass_gained(child: Body, later: Body) -> Body:
    """A child gets heavier between visits. Under another subject label, it may be an older brother or sister."""
    has_gained = child.mass_kg and later.mass_kg and later.mass_kg > child.mass_kg
    return replace(child, mass_kg=later.mass_kg) if has_gained and later.label == child.label else child


def _may_have_grown(patient: Patient, since: Visit, day: date | None) -> bool:
    """Files without a ``day``, for a new visit, are taken to be later."""
    age_years = person_at(patient, since).age_years
    is_later = day is None or day > since.day
    return is_later and (age_years is None or age_years < ADULT_FROM_YEARS)


def _one_of_each_task(trials: Sequence[TrialRecord]) -> list[TrialRecord]:
    first: dict[Task, TrialRecord] = {}
    for trial in trials:
        first.setdefault(trial.details.task, trial)
    return list(first.values())


def _copies(project: Project, batch: Batch) -> list[TrialRecord]:
    copies = []
    for file in batch.files:
        copies += project.trials_with(file.checksum)
    return copies


def _with_these_files(project: Project, batch: Batch) -> set[int]:
    return {project.visit(copy.visit_id).patient_id for copy in _copies(project, batch)}


def _with_these_labels(project: Project, batch: Batch) -> set[int]:
    query = """
        SELECT DISTINCT patient_id, json_extract(trials.details, '$.subject_label')
        FROM trials JOIN visits ON visits.id = visit_id JOIN patients ON patients.id = patient_id
        WHERE coalesce(trials.deleted_at, visits.deleted_at, patients.deleted_at) IS NULL
    """
    labels = {label.casefold() for label in batch.labels}
    return {patient_id for patient_id, label in project.database.rows(query) if label and label.casefold() in labels}


def _named_by_the_files(project: Project, batch: Batch) -> set[int]:
    """Labs name a subject, a file, its folder or the folder above after the person."""
    texts = set(batch.labels)
    for path in batch.paths:
        texts |= {path.stem, path.parent.name, path.parent.parent.name}
    names = [_words(DAY_IN_A_NAME.sub(" ", text)) for text in texts]
    return {record.id for record in project.patients() if _is_named(record.patient, names)}


def _is_named(patient: Patient, names: Iterable[set[str]]) -> bool:
    keys = [_words(text) for text in (patient.name, patient.record_number) if _is_distinctive(text)]
    return any(key <= name for name in names for key in keys)


def _is_distinctive(text: str) -> bool:
    """A full name or a code. One plain word, such as "Walker", may be in any file's name."""
    words = _words(text)
    letters = "".join(words)
    return len(letters) >= SHORTEST_CODE and (len(words) > 1 or not letters.isalpha())


def _words(text: str) -> set[str]:
    """Whatever their case, accents and order."""
    letters = unicodedata.normalize("NFKD", text.casefold())
    plain = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return set(re.findall(r"[^\W_]+", plain))

"""Adding a list's patients to a project. A detail that the project has is never overwritten."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import Enum, auto

from gaitlab.contract import Context
from gaitlab.messages import Message
from gaitlab.model import GaitLabError, Patient, codec
from gaitlab.project._patient_list import Row
from gaitlab.project._search import spellings
from gaitlab.project.intake.details import check_born_before
from gaitlab.project.refiling import disagreements
from gaitlab.project.store import Project

_FILLED_IN = ("record_number", "born", "sex", "family_name", "given_names")
_ROWS_A_TRANSACTION = 100  # so that others can save in between


class Action(Enum):
    ADD = auto()
    COMPLETE = auto()
    NOTHING = auto()
    REFUSE = auto()


@dataclass(frozen=True)
class Step:
    """What becomes of a ``row``, as ``text`` says. ``patient_id`` is of the record that it completes."""

    row: Row
    action: Action
    text: str
    patient_id: int | None = None


@dataclass(frozen=True)
class _Known:
    """A patient of the project, or with no ``patient_id`` an earlier ``line`` of the list."""

    patient: Patient
    patient_id: int | None = None
    is_deleted: bool = False
    line: int = 0


class _Register:
    """Who may be the same person: one with that record number, or with that name and date of birth."""

    def __init__(self) -> None:
        self._by_key: dict[object, list[_Known]] = defaultdict(list)
        self._last_id = 0

    def catch_up(self, project: Project) -> None:
        query = "SELECT id, details, deleted_at NOT NULL FROM patients WHERE id > ? ORDER BY id"
        for number, details, is_deleted in project.database.rows(query, self._last_id):
            self.add(_Known(codec.loads(details, Patient), number, bool(is_deleted)))
            self._last_id = number

    def add(self, known: _Known) -> None:
        for key in _keys(known.patient):
            self._by_key[key].append(known)

    def like(self, patient: Patient) -> list[_Known]:
        return list(dict.fromkeys(known for key in _keys(patient) for known in self._by_key.get(key, ())))


def plan_import(project: Project, rows: Sequence[Row]) -> list[Step]:
    """What importing would do. Nothing is changed."""
    register = _Register()
    register.catch_up(project)
    listed = _Register()
    for row in rows:
        if not row.problem:
            listed.add(_Known(row.patient, line=row.line))
    return [_against_list(row, listed) or _step(row, register) for row in rows]


def import_patients(project: Project, steps: Sequence[Step], context: Context) -> list[Step]:
    """Carry out a plan, and give what became of each row. If it is stopped, importing the list again finishes it."""
    register = _Register()
    done: list[Step] = []
    for first in range(0, len(steps), _ROWS_A_TRANSACTION):
        context.progress(first / len(steps), Message("patient_list.step_adding"))
        with project.database.transaction():
            register.catch_up(project)  # someone else may be importing the same list
            for step in steps[first : first + _ROWS_A_TRANSACTION]:
                again = _step(step.row, register) if step.action is Action.ADD else step
                if again.action is Action.ADD:
                    project.add_patient(step.row.patient)
                done.append(again)
    return [_complete(project, step, context) if step.action is Action.COMPLETE else step for step in done]


def _complete(project: Project, step: Step, context: Context) -> Step:
    """In a transaction of its own, since someone else may have this patient."""
    assert step.patient_id is not None
    context.check()
    try:
        with project.database.transaction():
            stored = project.patient(step.patient_id)
            if differing := disagreements(stored, step.row.patient):
                raise GaitLabError(Message("patient_list.differs", name=stored.name, what=differing))
            completed = _completed(stored, step.row.patient)
            check_born_before(completed, *(record.visit for record in project.visits(step.patient_id)))
            project.update_patient(step.patient_id, completed)
    except GaitLabError as error:
        return replace(step, action=Action.REFUSE, text=str(error))
    return step


def _against_list(row: Row, listed: _Register) -> Step | None:
    if row.problem:
        return Step(row, Action.REFUSE, row.problem)
    others = [known for known in listed.like(row.patient) if known.line != row.line]
    for other in others:
        if disagreements(other.patient, row.patient) or not _has_the_name(other.patient, row.patient):
            return Step(row, Action.REFUSE, Message("patient_list.contradicts", line=other.line))
    if earlier := [other.line for other in others if other.line < row.line]:
        return Step(row, Action.NOTHING, Message("patient_list.repeats", line=min(earlier)))
    return None


def _step(row: Row, register: _Register) -> Step:
    found = register.like(row.patient)
    if not found:
        return Step(row, Action.ADD, Message("patient_list.new"))
    live = [known for known in found if not known.is_deleted]
    if not live:
        return Step(row, Action.REFUSE, Message("patient_list.deleted", name=found[0].patient.name))
    if len(live) > 1:
        return Step(row, Action.REFUSE, Message("patient_list.several", names=[one.patient.name for one in live]))
    known = live[0].patient
    if not _has_the_name(known, row.patient):
        return Step(row, Action.REFUSE, Message("patient_list.other_name", name=known.name))
    if differing := disagreements(known, row.patient):
        return Step(row, Action.REFUSE, Message("patient_list.differs", name=known.name, what=differing))
    if _completed(known, row.patient) == known:
        return Step(row, Action.NOTHING, Message("patient_list.known"))
    return Step(row, Action.COMPLETE, Message("patient_list.completes", name=known.name), live[0].patient_id)


def _completed(known: Patient, listed: Patient) -> Patient:
    return replace(known, **{name: getattr(known, name) or getattr(listed, name) for name in _FILLED_IN})


def _keys(patient: Patient) -> list[object]:
    keys: list[object] = [(patient.born, words) for words in _names(patient)] if patient.born else []
    if patient.record_number:
        keys.append(patient.record_number.casefold().lstrip("0"))  # a spreadsheet drops leading zeros
    return keys


def _names(patient: Patient) -> list[frozenset[str]]:
    """The name's words in each spelling. Their order is left out: "Müller, Anna" is Anna Müller."""
    names = patient.name, f"{patient.given_names} {patient.family_name}"
    return [frozenset(re.findall(r"\w+", one)) for name in names if name.strip() for one in spellings(name)]


def _has_the_name(one: Patient, other: Patient) -> bool:
    """One of them may leave out a middle name."""
    return any(ours <= theirs or theirs <= ours for ours in _names(one) for theirs in _names(other))

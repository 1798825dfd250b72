"""One visit as it is stored at one moment, with the earlier visits that it is compared with."""

from dataclasses import dataclass

from gaitlab.contract import Plugin
from gaitlab.engine._whole_visit import warnings_from
from gaitlab.engine.catalog import installed
from gaitlab.messages import Message
from gaitlab.model import Case, Patient, Person, Result, Visit, person_at
from gaitlab.project._earlier import results_to_compare
from gaitlab.project._fingerprints import is_copy
from gaitlab.project.records import Slot, TrialRecord
from gaitlab.project.workbench import State, Status, Workbench, current_results
from gaitlab.reference.model import ReferenceSet
from gaitlab.visit.clinical_tests import clinical_results
from gaitlab.visit.results import VisitResults


@dataclass(frozen=True)
class Snapshot:
    """``due`` has what is yet to be computed, in this visit and in the earlier ones."""

    visit_id: int
    patient: Patient
    visit: Visit
    trials: tuple[TrialRecord, ...]
    statuses: tuple[Status, ...]
    earlier: tuple[VisitResults, ...]
    due: tuple[Status, ...]
    sets: tuple[ReferenceSet, ...]
    plugins: tuple[Plugin, ...]

    @property
    def person(self) -> Person:
        """As in the report: what the record leaves open is taken from the files."""
        sources = (source for result in self.results for source in result.provenance.sources)
        return person_at(self.patient, self.visit).completed(*(source.person for source in sources))

    @property
    def used_trials(self) -> tuple[TrialRecord, ...]:
        return tuple(trial for trial in self.trials if trial.setup.used)

    @property
    def unused_trials(self) -> tuple[TrialRecord, ...]:
        """Those that the user has left out. They are in no result."""
        return tuple(trial for trial in self.trials if not trial.setup.used)

    @property
    def case(self) -> Case:
        return Case.of(self.patient, self.visit)

    @property
    def results(self) -> tuple[Result, ...]:
        return (*current_results(self.statuses), *clinical_results(self.visit))

    @property
    def warnings(self) -> tuple[Message, ...]:
        """What concerns the visit as a whole: recordings of another person, and those that are there twice."""
        used = self.used_trials
        details = [trial.details for trial in used]
        strangers = [(one.name, one.stranger_signs) for one in details if one.stranger_signs is not None]
        copies = [(trial.details.name, trial.details.copy_of) for trial in used if is_copy(trial, used)]
        return warnings_from(strangers, copies)

    @property
    def failures(self) -> tuple[str, ...]:
        return tuple(status.record.error for status in self.statuses if status.state is State.FAILED)

    def status(self, slot: Slot | None) -> Status | None:
        return next((status for status in self.statuses if status.slot == slot), None)


def snapshot(workbench: Workbench, visit_id: int) -> Snapshot:
    """No recording is parsed."""
    from gaitlab.reference.sets import available_sets

    project = workbench.project
    record = project.visit(visit_id)
    statuses = workbench.statuses(visit_id)
    due = [status for status in statuses if status.due]
    earlier = []
    for past in project.visits_before(visit_id):
        its_statuses = workbench.statuses(past.id)
        due += [status for status in its_statuses if status.due]
        results = (*results_to_compare(project, its_statuses), *clinical_results(past.visit))
        earlier.append(VisitResults(past.visit, results))
    return Snapshot(
        visit_id,
        project.patient(record.patient_id),
        record.visit,
        tuple(project.trials(visit_id)),
        tuple(statuses),
        tuple(earlier),
        tuple(due),
        available_sets(),
        installed().plugins,
    )

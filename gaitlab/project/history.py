"""Bringing a visit and those before it up to date, without reading every recording of a long history."""

from collections.abc import Sequence

from gaitlab.contract import Context, Plugin
from gaitlab.messages import Message
from gaitlab.model import GaitLabError, Task
from gaitlab.project.records import TrialRecord
from gaitlab.project.snapshot import Snapshot, snapshot
from gaitlab.project.store import Project
from gaitlab.project.workbench import Status, Workbench


def finished_snapshot(workbench: Workbench, visit_id: int, context: Context) -> Snapshot:
    """The visit once all that is due has been computed, in it and in the visits that it is compared with.

    In a read-only project the new results are not stored.
    """
    project = workbench.project
    patient_id = project.visit(visit_id).patient_id
    if altered := project.details.altered(patient_id):
        raise GaitLabError(Message("project.altered_no_report", what=altered))
    if project.database.can_compute:
        return _computed(workbench, visit_id, context)
    with Project(project.folder, look_only=True) as aside:
        aside.database.compute_aside(patient_id)
        return _computed(Workbench(aside), visit_id, context)


def _computed(workbench: Workbench, visit_id: int, context: Context) -> Snapshot:
    project = workbench.project
    earlier = project.visits_before(visit_id)
    share = 1 / (len(earlier) + 1)
    statuses = workbench.up_to_date(visit_id, context.part(0.0, share))
    compared = [status.plugin for status in statuses if status.plugin is not None and not status.record.requested]
    for done, visit in enumerate(earlier, start=1):
        context.check()
        stored = workbench.statuses(visit.id)
        if not _is_complete(stored, project.trials(visit.id), compared):
            stored = workbench.up_to_date(visit.id, context.part(done * share, (done + 1) * share))
        statuses += stored  # while they are held, the snapshot need not load their results again
    return snapshot(workbench, visit_id)


def _is_complete(statuses: Sequence[Status], trials: Sequence[TrialRecord], compared: Sequence[Plugin]) -> bool:
    """Whether nothing is due, and no trial or analysis is missing that only the recordings could rule out."""
    if any(status.due for status in statuses):
        return False
    analysable = [trial for trial in trials if trial.setup.used and trial.details.task is not Task.STATIC]
    analysed_ids = {status.slot.trial_id for status in statuses}
    if any(trial.id not in analysed_ids for trial in analysable):
        return False
    listed = {status.slot.analysis for status in statuses}
    missing = [plugin for plugin in compared if plugin.id not in listed]
    return not any(trial.details.task in plugin.tasks for plugin in missing for trial in analysable)

"""The assessment of a visit that is stored in a project."""

from gaitlab.contract import Context
from gaitlab.model import ReadError
from gaitlab.project.history import finished_snapshot
from gaitlab.project.removal import deleted_trial_count
from gaitlab.project.revisions import revision_notice
from gaitlab.project.workbench import Workbench
from gaitlab.report.assessment import Assessment


def assessment_of(workbench: Workbench, visit_id: int, context: Context) -> Assessment:
    """Whatever is out of date, in this visit or an earlier one, is computed first."""
    now = finished_snapshot(workbench, visit_id, context)
    trials, failures = [], list(now.failures)
    for record in now.used_trials:
        try:
            trials.append(workbench.trial(record.id))
        except ReadError as error:
            failures.append(str(error))
    failures += [
        f"{status.title} is out of date and is not installed on this computer, so it is left out."
        for status in now.statuses
        if status.plugin is None and status.result not in now.results
    ]
    return Assessment(
        *(now.patient, now.visit, now.results, tuple(trials), now.earlier, tuple(failures)),
        unused_trials=len(now.unused_trials),
        deleted_trials=deleted_trial_count(workbench.project, visit_id),
        revision=revision_notice(workbench.project, visit_id),
    )

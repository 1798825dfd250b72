"""The assessment of a visit that is stored in a project."""

from dataclasses import replace

from gaitlab.contract import Context
from gaitlab.model import ReadError
from gaitlab.project import _videos
from gaitlab.project.history import finished_snapshot
from gaitlab.project.workbench import Workbench
from gaitlab.report._stored import stored_assessment
from gaitlab.report.assessment import Assessment


def assessment_of(workbench: Workbench, visit_id: int, context: Context) -> Assessment:
    """Whatever is out of date, in this visit or an earlier one, is computed first."""
    now = finished_snapshot(workbench, visit_id, context)
    trials, unread = [], []
    for record in now.used_trials:
        try:
            trials.append(workbench.trial(record.id))
        except ReadError as error:
            unread.append(str(error))
    stored = stored_assessment(workbench.project, now)
    stills = _videos.stills(workbench.project, visit_id)
    pictures = tuple((still.name, workbench.project.files.path(still.file)) for still in stills)
    return replace(stored, trials=tuple(trials), stills=pictures, failures=(*stored.failures, *unread))

"""A stored visit as an assessment, without reading a recording. The Summary tab and the report both start from it."""

from gaitlab.messages import Message, Term
from gaitlab.project.removal import deleted_trial_count
from gaitlab.project.revisions import revision_notice
from gaitlab.project.snapshot import Snapshot
from gaitlab.project.store import Project
from gaitlab.report.inputs import Assessment


def stored_assessment(project: Project, now: Snapshot) -> Assessment:
    absent = [one for one in now.statuses if one.plugin is None and one.result not in now.results]
    not_installed = [Message("page.not_installed", title=Term(status.title)) for status in absent]
    return Assessment(
        now.patient,
        now.visit,
        now.results,
        earlier=now.earlier,
        failures=(*now.failures, *not_installed),
        unused_trials=len(now.unused_trials),
        deleted_trials=deleted_trial_count(project, now.visit_id),
        revision=revision_notice(project, now.visit_id),
        warnings=now.warnings,
    )

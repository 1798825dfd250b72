"""A project's healthy volunteers, as a reference set is built from them."""

from collections.abc import Sequence

from gaitlab.contract import Context
from gaitlab.project.workbench import Workbench, current_results
from gaitlab.visit.volunteers import Volunteer


def volunteers_of(workbench: Workbench, patient_ids: Sequence[int], context: Context) -> list[Volunteer]:
    """Each person's first visit that has trials, and as their retest the first one on a later day."""
    project, volunteers = workbench.project, []
    for done, patient_id in enumerate(patient_ids):
        part = context.part(done / len(patient_ids), (done + 1) / len(patient_ids))
        if visits := [record for record in project.visits(patient_id) if project.trials(record.id)]:
            later = [record for record in visits if record.visit.day > visits[0].visit.day]
            results = [current_results(workbench.up_to_date(record.id, part)) for record in (visits[0], *later[:1])]
            volunteers.append(Volunteer(project.person(visits[0].id), *results))
    return volunteers

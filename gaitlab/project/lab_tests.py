"""The clinical tests that a lab has defined. Each score holds its test, so the visits are the only list of them."""

from gaitlab.model import ClinicalTest, Visit, codec
from gaitlab.project.store import Project
from gaitlab.visit.clinical_tests import LAB_PREFIX, is_labs_own


def lab_tests(project: Project) -> list[ClinicalTest]:
    """Those that any visit has a score of, by name, each as the newest such visit has it."""
    query = (
        "SELECT visits.details FROM visits JOIN patients ON patients.id = patient_id"
        " WHERE visits.deleted_at IS NULL AND patients.deleted_at IS NULL AND instr(visits.details, ?)"
        " ORDER BY day, visits.id"
    )
    tests = {}
    for (details,) in project.database.rows(query, f'"{LAB_PREFIX}'):
        for score in codec.loads(details, Visit).scores:
            if is_labs_own(score.test):
                tests[score.test.key] = score.test
    return sorted(tests.values(), key=lambda test: test.key)

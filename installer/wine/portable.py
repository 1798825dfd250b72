"""One half of trying that a project moves between systems.

python -m installer.wine.portable make PROJECT DATA    store the public visits and patients, with their results
python -m installer.wine.portable check PROJECT        compute each result again, and compare
"""

import math
import sys
from datetime import date
from pathlib import Path

from gaitlab.contract import Context
from gaitlab.engine.runner import run_analysis
from gaitlab.model import Patient, Visit
from gaitlab.project.importing import import_recordings
from gaitlab.project.store import Project
from gaitlab.project.workbench import State, Workbench

RELATIVE_TOLERANCE = 1e-6  # far under any printed digit
ABSOLUTE_TOLERANCE = 1e-9


def make(folder: Path, data: Path) -> None:
    sources = [*sorted((data / "visits").iterdir()), *sorted((data / "patients").iterdir())]
    with Project.create(folder) as project:
        workbench = Workbench(project)
        for source in sources:
            patient_id = project.add_patient(Patient(f"Zoë Łukasz {source.stem}", born=date(1970, 1, 1)))
            visit_id = project.add_visit(patient_id, Visit(date(2025, 1, 1)))
            import_recordings(workbench, visit_id, [source], Context())
            workbench.up_to_date(visit_id, Context())


def check(folder: Path) -> None:
    compared = 0
    with Project(folder) as project:
        workbench = Workbench(project)
        for patient in project.patients("zoe"):
            for visit in project.visits(patient.id):
                compared += _check_visit(workbench, visit.id)
    if not compared:
        sys.exit(f"{folder.name} holds no result.")
    print(f"The project {folder.name} gives the same {compared} measures here.")


def _check_visit(workbench: Workbench, visit_id: int) -> int:
    compared = 0
    for status in workbench.statuses(visit_id):
        if status.state is not State.CURRENT or status.result is None or status.plugin is None:
            sys.exit(f"{status.title} is {status.state} here.")
        trials = [workbench.trial(record.id) for record in status.trials]
        again = run_analysis(status.plugin, trials, status.record.settings)
        for stored in status.result.measures:
            value = again.value(stored.key, stored.side)
            if not _same(stored.value, value):
                sys.exit(f"{trials[0].name}: {stored.key} ({stored.side}) was {stored.value}, and is {value} here.")
            compared += 1
    return compared


def _same(stored: float | None, value: float | None) -> bool:
    if stored is None or value is None:
        return stored is value
    return math.isclose(stored, value, rel_tol=RELATIVE_TOLERANCE, abs_tol=ABSOLUTE_TOLERANCE)


if __name__ == "__main__":
    action, *folders = sys.argv[1:]
    if action == "make":
        make(*map(Path, folders))
    else:
        check(Path(folders[0]))

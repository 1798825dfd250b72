from datetime import date

import pytest

from gaitlab import readers
from gaitlab.contract import Context
from gaitlab.model import Patient, Visit
from gaitlab.project.history import finished_snapshot
from gaitlab.project.store import Project
from gaitlab.project.workbench import Workbench
from gaitlab.synthetic.files import write_csv
from gaitlab.synthetic.walk import insole_walk


def add_walk(workbench, visit_id, folder, seed):
    path = write_csv(insole_walk(20, seed=seed)[0], folder / f"walk{seed}.csv")
    return workbench.add_trial(visit_id, path, readers.read_trial(path))


@pytest.fixture
def project(tmp_path):
    with Project.create(tmp_path / "project") as project:
        yield project


@pytest.fixture
def reads(monkeypatch):
    paths, read_trial = [], readers.read_trial
    monkeypatch.setattr(readers, "read_trial", lambda path, **more: paths.append(path) or read_trial(path, **more))
    return paths


def test_an_earlier_visit_is_read_only_if_it_lacks_a_result(project, tmp_path, reads):
    patient_id = project.add_patient(Patient("Synthetic"))
    first, second = (project.add_visit(patient_id, Visit(date(2024, month, 1))) for month in (1, 2))
    for visit_id in (first, second):
        add_walk(Workbench(project), visit_id, tmp_path, seed=visit_id)

    def analyses_and_reads():
        reads.clear()
        (earlier,) = finished_snapshot(Workbench(project), second, Context()).earlier
        return {result.provenance.analysis for result in earlier.results}, len(reads)

    analyses, count = analyses_and_reads()
    assert "gait" in analyses and count == 2
    assert analyses_and_reads() == (analyses, 1)
    project.results.remove(project.results.of_visit(first)[0].slot)  # as if its plugin was installed later
    assert analyses_and_reads() == (analyses, 2)


def test_a_hundred_short_recordings_stay_in_memory(project, tmp_path, reads):
    workbench = Workbench(project)
    visit_id = project.add_visit(project.add_patient(Patient("Synthetic")), Visit(date(2024, 1, 1)))
    path = write_csv(insole_walk(5)[0], tmp_path / "walk.csv")
    raw = readers.read_trial(path)
    trial_ids = [workbench.add_trial(visit_id, path, raw) for _ in range(100)]
    assert all(workbench.trial(trial_id).strides for trial_id in trial_ids)
    assert reads == [path]

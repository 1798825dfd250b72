"""After erasing, the name is in no byte that GaitLab wrote."""

import random
import shutil
import zlib
from dataclasses import replace
from datetime import date
from pathlib import Path

import pytest

from gaitlab.cohort.patients import Choice, from_project
from gaitlab.cohort.runner import measure_cohort
from gaitlab.contract import Context
from gaitlab.engine.catalog import installed
from gaitlab.model import Conditions, Patient, Task, Visit
from gaitlab.project import refiling, removal
from gaitlab.project.database import ProjectError
from gaitlab.project.integrity import check_project
from gaitlab.project.store import Project


def holds(word, project, *more_folders):
    """In any file, or inside a compressed result."""
    files = [path for folder in (project.folder, *more_folders) for path in folder.rglob("*") if path.is_file()]
    contents = [path.read_bytes() for path in files if path.name != "project.lock"]  # Windows cannot read a lock
    results = project.database.rows("SELECT result FROM analyses WHERE result NOT NULL")
    contents += [zlib.decompress(packed) for (packed,) in results]
    return any(word.lower().encode() in content.lower() for content in contents)


@pytest.mark.parametrize("seed", range(6))
def test_no_stale_copy_of_a_row_stays_in_the_database(project, seed):
    """Rows that grow and shrink are moved between pages, and SQLite does not overwrite what they leave."""
    chance = random.Random(seed)
    project.database.rows("PRAGMA synchronous = OFF")
    names = {number: f"Surname{number:03}x" for number in range(1, 41)}
    with project.database.transaction():
        for name in names.values():
            project.add_visit(project.add_patient(Patient(name)), Visit(date(2025, 1, 1)))
        for number in chance.choices(list(names), k=200):
            project.update_patient(number, Patient(names[number], notes="n" * chance.randrange(900)))
            project.update_visit(number, Visit(date(2025, 1, 1), comment=names[number] + "c" * chance.randrange(900)))
    for number in chance.sample(list(names), k=len(names)):
        assert holds(names[number], project)
        removal.erase_patient(project, number)
        assert not holds(names[number], project)


def test_the_results_that_a_study_kept_go_too(project, add_walks, home):
    add_walks("Quillfeather", 1)
    setup = replace(project.trial(1).setup, conditions=Conditions(aid="Quillfeather's own cane"))
    project.update_setup(1, setup, "conditions")
    measure_cohort(from_project(project, [Choice(1)], [Task.WALK]), [installed().get("gait")])
    assert any(b"Quillfeather" in path.read_bytes() for path in home.rglob("*.json"))
    removal.erase_patient(project, 1)
    assert not holds("Quillfeather", project, home)


@pytest.mark.parametrize("how", ["trial", "visit", "merge"])
def test_what_was_first_filed_under_someone_else_goes_too(project, bench, add_walks, how):
    visit_id = add_walks("Quillfeather", 1, 2)  # the files bear the name
    project.database.write("UPDATE audit SET detail = '' WHERE action = 'Patient added'")
    project.database.write("""UPDATE patients SET details = '{"name": "Other"}', search = 'other'""")
    bench.up_to_date(visit_id, Context())
    patient_id = project.add_patient(Patient("Quillfeather"))
    if how == "trial":
        refiling.move_trial_to_patient(project, 1, patient_id), refiling.move_trial_to_patient(project, 2, patient_id)
    elif how == "visit":
        project.update_visit(visit_id, Visit(date(2025, 3, 4), comment="Quillfeather walks well"))
        refiling.move_visit(project, visit_id, patient_id)
    else:
        refiling.merge_patients(project, 1, patient_id)
    removal.erase_patient(project, patient_id)
    assert not holds("Quillfeather", project) and not check_project(project)


def test_erasing_a_trial_leaves_the_rest_of_the_visit(project, bench, add_walks):
    visit_id = add_walks("A", 1, 2)
    bench.up_to_date(visit_id, Context())
    checksum = project.trial(2).checksum
    with pytest.raises(ProjectError, match="only a deleted trial"):
        removal.erase_trial(project, 2)
    removal.delete(project, "trial", 2)
    removal.erase_trial(project, 2)
    assert not holds('"A 2"', project) and not any("A 2" in entry.detail for entry in project.audit_trail())
    assert project.audit_trail()[0].action == "Trial erased" and checksum in project.audit_trail()[0].detail
    assert len(list(project.folder.glob("files/*"))) == 1 and not removal.deleted(project)
    assert bench.trial(1).strides and not check_project(project)


def test_the_audit_lines_of_format_1_are_found_too(tmp_path):
    with Project(shutil.copytree(Path(__file__).parent / "format1", tmp_path / "old")) as project:
        before = project.audit_trail()
        removal.erase_trial(project, 3)
        blanked = [old.action for old, new in zip(before, project.audit_trail()[1:], strict=True) if old != new]
        assert blanked == ["Deleted", "Trial imported"]


def test_an_erasure_that_was_cut_short_is_finished_on_opening(project, add_walks, home, monkeypatch):
    add_walks("Quillfeather", 1)
    (home / "cache/groups").mkdir(parents=True), (home / "cache/groups/kept.json").write_text("Quillfeather")
    with monkeypatch.context() as crashing:
        crashing.setattr(removal, "_clear_traces", lambda *_: None)
        removal.erase_patient(project, 1)
    project.close()
    with Project(project.folder) as again:
        assert not holds("Quillfeather", again, home) and not list(again.folder.glob("files/*"))

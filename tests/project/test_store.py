import sqlite3
import zipfile
from contextlib import closing
from dataclasses import replace

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from gaitlab.contract import Context
from gaitlab.model import Patient, ReadError, WriteError
from gaitlab.project import removal
from gaitlab.project.backup import restore_backup, write_backup
from gaitlab.project.database import ProjectError
from gaitlab.project.issued import keep_report, reports, verified_path
from gaitlab.project.store import Project
from gaitlab.project.workbench import Workbench


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@settings(suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(st.text(st.characters(exclude_categories=["C"]), min_size=1))
def test_any_name_is_stored_and_found_as_text(project, name):
    number = project.add_patient(Patient(name))
    assert project.patient(number).name == name
    assert number in [record.id for record in project.patients(name)]


def test_search_ignores_case_and_accents_and_has_no_wildcards(project):
    for name in ("Zoë Müller", "Robert'); DROP TABLE patients;--", "100% Sure"):
        project.add_patient(Patient(name, record_number="R-7" * name.startswith("Z")))
    assert [len(project.patients(text)) for text in ("muller zoe", "r-7", "%", "_", "');", "")] == [1, 1, 1, 0, 1, 3]


def test_the_copy_is_read_only_and_the_original_is_not_needed(project, add_walks, tmp_path):
    (record,) = project.trials(add_walks("A", 1))
    (tmp_path / "A 1.csv").unlink()
    assert not project.files.path(record.file).stat().st_mode & 0o222
    assert Workbench(project).trial(record.id).name == "A 1"


def test_a_copy_that_was_altered_gives_no_numbers(project, add_walks):
    (record,) = project.trials(add_walks("A", 1))
    path = project.files.path(record.file)
    path.chmod(0o644)
    path.write_text(path.read_text()[:-3] + "11\n")
    with pytest.raises(ReadError, match="no longer the file that was imported"):
        Workbench(project).trial(record.id)


def test_a_newer_format_is_refused_untouched(project):
    project.close()
    (project.folder / "project.lock").unlink()
    with closing(sqlite3.connect(project.folder / "project.sqlite")) as connection:
        connection.execute("PRAGMA user_version = 99")
    before = contents(project.folder)
    with pytest.raises(ProjectError, match="a newer GaitLab"):
        Project(project.folder)
    assert contents(project.folder) == before


@pytest.mark.parametrize("kept", [0, 50, 5000])
def test_a_damaged_database_is_explained(project, kept):
    project.close()
    path = project.folder / "project.sqlite"
    path.write_bytes(path.read_bytes()[:kept])
    with pytest.raises(ProjectError, match="Restore a backup"):
        Project(project.folder)


def test_a_path_that_is_too_long_is_called_that(project, tmp_path):
    with pytest.raises(ProjectError, match="too long"):
        Project.create(tmp_path / ("x" * 300))
    with pytest.raises(WriteError, match="too long"):
        write_backup(project, tmp_path / ("x" * 300))


def test_a_project_cannot_point_outside_itself(project, add_walks):
    add_walks("A", 1)
    project.database.write("UPDATE trials SET file = 'files/../../elsewhere.csv'")
    with pytest.raises(ReadError, match="outside the project"):
        Workbench(project).trial(1)


def test_restoring_a_trial_brings_back_its_patient(project, add_walks):
    visit_id = add_walks("A", 1)
    removal.delete(project, "trial", 1), removal.delete(project, "patient", 1)
    assert not project.patients() and not project.trials_with(project.trial(1).checksum)
    removal.restore(project, "trial", 1)
    assert project.patients() and project.trials(visit_id) and not removal.deleted(project)


def test_erasing_leaves_no_trace_and_spares_a_shared_recording(project, bench, add_walks, tmp_path):
    visit_id, other = add_walks("Quillfeather", 1, 2), add_walks("Other", 2)
    bench.up_to_date(visit_id, Context())
    project.update_visit(visit_id, replace(project.visit(visit_id).visit, comment="private remark"))
    (tmp_path / "report.pdf").write_text("Quillfeather's report")
    keep_report(project, visit_id, tmp_path / "report.pdf", "")
    removal.erase_patient(project, 1)
    left = b"".join(contents(project.folder).values()).lower()
    assert b"quillfeather" not in left and b"private remark" not in left
    assert len(list(project.folder.glob("files/*"))) == 1 and Workbench(project).trial(project.trials(other)[0].id)


def test_an_issued_report_that_was_altered_is_not_handed_out(project, add_walks, tmp_path):
    (tmp_path / "report.pdf").write_text("as issued")
    keep_report(project, add_walks("A", 1), tmp_path / "report.pdf", "")
    path = verified_path(project, reports(project, 1)[0])
    path.chmod(0o644)
    path.write_text("altered")
    with pytest.raises(ProjectError, match="no longer the report"):
        verified_path(project, reports(project, 1)[0])


def test_a_backup_restores_whole_and_a_cut_one_leaves_nothing(project, bench, add_walks, tmp_path):
    before = bench.up_to_date(add_walks("A", 1), Context())
    assert write_backup(project, tmp_path / "backup.zip") == []
    with zipfile.ZipFile(tmp_path / "backup.zip", "a") as archive:
        archive.writestr("../stray.txt", "not ours")
    restore_backup(tmp_path / "backup.zip", tmp_path / "new")
    with Project(tmp_path / "new") as restored:
        assert Workbench(restored).statuses(1)[0].result.measures == before[0].result.measures
        assert Workbench(restored).trial(1).strides and not list(tmp_path.rglob("stray.txt"))
    with pytest.raises(ProjectError, match="not empty"):
        restore_backup(tmp_path / "backup.zip", tmp_path / "new")
    (tmp_path / "cut.zip").write_bytes((tmp_path / "backup.zip").read_bytes()[:3000])
    with pytest.raises(ProjectError, match="not a complete GaitLab backup"):
        restore_backup(tmp_path / "cut.zip", tmp_path / "other")
    assert not (tmp_path / "other").exists()

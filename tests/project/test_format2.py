"""format2/ is a project of synthetic data that release 1.1 wrote. It never changes, and must always open whole."""

import shutil
import sqlite3
from contextlib import closing
from datetime import date
from pathlib import Path

import pytest

from gaitlab.cli.main import main
from gaitlab.contract import Context
from gaitlab.model import Cancelled, Patient, SpanKind
from gaitlab.project import earlier_copies, needs_upgrade, removal
from gaitlab.project.backup import restore_backup, write_backup
from gaitlab.project.database import ProjectError
from gaitlab.project.integrity import check_project
from gaitlab.project.issued import keep_report, reports, verified_path
from gaitlab.project.store import Project
from gaitlab.project.workbench import Workbench
from gaitlab.report.of_project import assessment_of
from tests.project.test_migration import sql


@pytest.fixture(params=["format1", "format2"])
def folder(request, tmp_path):
    return shutil.copytree(Path(__file__).parent / request.param, tmp_path / "old")


def contents(folder):
    return {path: path.is_file() and path.read_bytes() for path in folder.rglob("*")}


def dump(path):
    with closing(sqlite3.connect(path)) as connection:
        return [*connection.execute("PRAGMA user_version"), *connection.iterdump()]


@pytest.mark.parametrize("folder", ["format2"], indirect=True)
def test_what_release_1_1_stored_is_all_there(folder):
    queries = [
        "SELECT setup, deleted_at FROM trials",
        "SELECT settings, result FROM analyses",
        "SELECT detail FROM audit",
    ]
    before = [sql(folder, query) for query in queries]
    with Project(folder) as project:
        assert [sql(folder, query) for query in queries] == before and not check_project(project)
        assert project.patient(1).born == date(1950, 3, 27) and len(project.patients("muller")) == 1
        visit = project.visit(1).visit
        assert visit.scores[0].value == 12.4 and visit.own_findings == ("Looks at her feet.",)
        assert verified_path(project, reports(project, 2)[0]).read_bytes().startswith(b"PK")
        assert [one.id for one in removal.deleted(project)] == [4]
        bench = Workbench(project)
        assert bench.statuses(1)[0].result.value("stride_time") == 1.1009169417046218
        assert any(stride.left_out is SpanKind.EXCLUDED for stride in bench.trial(1).strides)


def test_commands_that_only_read_leave_every_byte(folder):
    before = contents(folder)
    assert main(["check", str(folder)]) == 0
    assert main(["cohort", str(folder), "--workers", "1"]) == 0
    assert contents(folder) == before


def test_read_only_it_is_reported_with_results_of_today_and_takes_no_change(folder, tmp_path):
    sql(folder, "UPDATE analyses SET fingerprint = 'of-another-release'")
    before = contents(folder)
    with Project(folder, look_only=True) as project:
        assert project.database.rows("PRAGMA journal_mode") != [("memory",)]  # the copy is on disk
        assessment = assessment_of(Workbench(project), 1, Context())
        assert 1 < assessment.results[0].value("stride_time") < 1.3 and not assessment.failures
        for change in (
            lambda: project.add_patient(Patient("B")),
            lambda: keep_report(project, 1, Path(__file__), ""),
            lambda: removal.erase_patient(project, 1),
        ):
            with pytest.raises(ProjectError, match="nothing can be changed"):
                change()
        write_backup(project, tmp_path / "backup.zip")
    assert contents(folder) == before
    assert restore_backup(tmp_path / "backup.zip", tmp_path / "restored") == [] and needs_upgrade(tmp_path / "restored")


def test_an_upgrade_keeps_a_copy_first_and_can_be_cancelled_at_any_step(folder):
    before = dump(folder / "project.sqlite")
    steps = []
    with Project(
        shutil.copytree(folder, folder.with_name("done")),
        context=Context(lambda *step: steps.append(step)),
        keep_copy=True,
    ) as done:
        assert [dump(copy) for copy in earlier_copies(done.folder)] == [before] and not needs_upgrade(done.folder)
    assert len(steps) > 1 and steps == sorted(steps, key=lambda step: step[0])
    for last in steps:
        context = Context(lambda *step, last=last: step == last and context.cancelled.set())  # noqa: B023
        with pytest.raises(Cancelled):
            Project(folder, context=context, keep_copy=True)
        assert dump(folder / "project.sqlite") == before


def test_it_is_not_upgraded_under_a_window_of_its_own_release(folder):
    with closing(sqlite3.connect(folder / "project.lock", isolation_level=None)) as earlier_window:
        earlier_window.execute("BEGIN EXCLUSIVE")
        with Project(folder, keep_copy=True) as project:
            assert (
                f"of an earlier release (its last change was by {project.audit_trail()[0].user})" in project.read_only
            )
    assert needs_upgrade(folder)

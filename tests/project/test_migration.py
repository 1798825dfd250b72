"""format1_pools/ is a project of synthetic data that release 1.0 wrote. It never changes.

Visit 1 has four walks, in "trainers" and "Trainers ", which 1.0 pooled as two pairs. Visit 2 has a first step and a
push, each with an onset that was moved by hand.
"""

import shutil
import sqlite3
from contextlib import closing
from dataclasses import replace
from pathlib import Path

import pytest

from gaitlab.contract import Context
from gaitlab.engine import catalog
from gaitlab.model import Conditions, Device, MeasureKind, Task
from gaitlab.project import schema
from gaitlab.project.database import ProjectError
from gaitlab.project.store import Project
from gaitlab.project.workbench import State, Workbench
from gaitlab.visit.pooling import alike_key


@pytest.fixture
def folder(tmp_path):
    return shutil.copytree(Path(__file__).parent / "format1_pools", tmp_path / "old")


def install_only(monkeypatch, *ids):
    entries = tuple(entry for entry in catalog.installed().entries if entry.name in ids)
    monkeypatch.setattr(catalog, "_installed", catalog.Catalog(entries))


def sql(folder, statement):
    with closing(sqlite3.connect(folder / "project.sqlite", isolation_level=None)) as connection:
        return connection.execute(statement).fetchall()


def test_nothing_that_was_stored_is_lost(folder):
    tables = ("patients", "visits", "trials", "audit")
    queries = [f"SELECT id FROM {table}" for table in tables]
    queries += ["SELECT setup FROM trials", "SELECT analysis, settings, requested, result FROM analyses"]
    before = [sql(folder, query) for query in queries]
    Project(folder).close()
    assert [sql(folder, query) for query in queries] == before
    assert sql(folder, "PRAGMA user_version") == [(schema.FORMAT,)]


def test_pools_that_differed_in_spelling_become_one(folder, monkeypatch):
    install_only(monkeypatch, "gait")
    with Project(folder) as project:
        key = alike_key(Task.WALK, Device.INSOLE, Conditions(footwear="TRAINERS"))
        assert key in [record.slot.pool for record in project.results.of_visit(1)]
        (pooled,) = [status for status in Workbench(project).up_to_date(1, Context()) if status.slot.pool]
        assert pooled.state is State.CURRENT and len(pooled.result.provenance.sources) == 4


def test_moved_onsets_and_settings_still_apply_when_the_analyses_run_again(folder, monkeypatch):
    install_only(monkeypatch, "initiation", "perturbation")
    sql(folder, "UPDATE analyses SET fingerprint = '', result = NULL")
    with Project(folder) as project:
        step, push = (status.result for status in Workbench(project).up_to_date(2, Context()))
    assert [mark.time_s for mark in (*step.marks, *push.marks) if mark.edited] == [2.95, 1.97]
    assert step.provenance.parameters["lowpass_hz"] == 12


def test_results_of_a_plugin_that_is_not_installed_still_show(folder, monkeypatch):
    install_only(monkeypatch)
    with Project(folder) as project:
        bench = Workbench(project)
        statuses = [*bench.up_to_date(1, Context()), *bench.up_to_date(2, Context())]
        assert [status.state for status in statuses] == [State.CURRENT] * 8
        assert statuses[0].result.measure("step_time_symmetry").kind is MeasureKind.DIFFERENCE
        assert statuses[-1].result.measure("compensatory_rms_ap").direction_guessed
        project.update_setup(1, replace(project.trial(1).setup, conditions=Conditions(pace="fast")), "pace")
        assert [status.state for status in bench.statuses(1)].count(State.STALE) == 2


def test_a_result_that_was_out_of_date_stays_so(folder, monkeypatch):
    install_only(monkeypatch)
    sql(folder, "UPDATE visits SET details = replace(details, '70.0', '71.0')")
    with Project(folder) as project:
        assert {status.state for status in Workbench(project).statuses(1)} == {State.STALE}


def test_a_read_only_project_opens_and_stays_in_its_format(folder, monkeypatch):
    install_only(monkeypatch)
    before = (folder / "project.sqlite").read_bytes()
    with closing(sqlite3.connect(folder / "project.lock", isolation_level=None)) as other_window:
        other_window.execute("BEGIN EXCLUSIVE")
        with Project(folder) as project:
            assert project.read_only
            assert [status.state for status in Workbench(project).up_to_date(1, Context())] == [State.CURRENT] * 6
    assert (folder / "project.sqlite").read_bytes() == before


def test_a_damaged_result_does_not_keep_the_project_shut(folder):
    sql(folder, "UPDATE analyses SET result = x'00' WHERE pool != ''")
    with Project(folder) as project:
        assert len(project.trials(1)) == 4


def test_a_migration_that_fails_changes_nothing(folder, monkeypatch):
    def full_disk(connection):
        raise sqlite3.DatabaseError("database or disk is full")

    before = sql(folder, "SELECT * FROM analyses")
    monkeypatch.setitem(schema._CONVERSIONS, 2, (*schema._CONVERSIONS[2], full_disk))
    with pytest.raises(ProjectError, match="disk is full"):
        Project(folder)
    assert sql(folder, "SELECT * FROM analyses") == before and sql(folder, "PRAGMA user_version") == [(1,)]

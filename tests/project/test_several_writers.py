"""Any number of writers in one project."""

import os
import shutil
import sqlite3
import subprocess
import sys
import threading
from dataclasses import replace
from datetime import date
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from gaitlab import readers
from gaitlab.contract import Context
from gaitlab.model import Patient, Visit
from gaitlab.project import (
    ChangedMeanwhile,
    NotNow,
    _holds,
    _locks,
    _opening,
    _sole_writer,
    _whole_project,
    cloud_drive,
    refiling,
    removal,
)
from gaitlab.project._merging import merged
from gaitlab.project._presence import Presence, Work
from gaitlab.project.backup import write_backup
from gaitlab.project.database import ProjectError
from gaitlab.project.intake import unfinished
from gaitlab.project.integrity import check_project
from gaitlab.project.issued import keep_report
from gaitlab.project.store import Project
from gaitlab.project.workbench import Workbench
from tests.project import crowd


@pytest.fixture
def mia(project, monkeypatch):
    """A window on another PC."""
    with monkeypatch.context() as elsewhere:
        elsewhere.setattr("getpass.getuser", lambda: "mia")
        elsewhere.setattr("socket.gethostname", lambda: "LAB-2")
        other = Project(project.folder)
    other.holds.keeping = True
    with other:
        yield other


def test_three_processes_of_which_some_are_killed_lose_nothing_finished(tmp_path):
    assert crowd.run(tmp_path, 4, seed=1)["killed"] >= 1


def test_every_change_to_a_held_patient_is_refused_by_name_and_leaves_nothing(project, mia, add_walks, tmp_path):
    add_walks("A", 1, 2), add_walks("B", 3)
    removal.delete(project, "trial", 2)
    mia.update_patient(1, Patient("A", notes="mine"))
    walk = tmp_path / "B 3.csv"
    before = project.audit_trail(), sorted(project.folder.glob("*/*/*"))
    for change in (
        lambda: project.update_patient(1, Patient("C")),
        lambda: project.add_visit(1, Visit(date.today())),
        lambda: project.update_visit(1, Visit(date.today())),
        lambda: project.update_setup(1, project.trial(1).setup, "edit"),
        lambda: project.add_trial(1, walk, readers.read_trial(walk)),
        lambda: keep_report(project, 1, walk, ""),
        lambda: removal.delete(project, "visit", 1),
        lambda: removal.restore(project, "trial", 2),
        lambda: removal.erase_trial(project, 2),
        lambda: removal.erase_patient(project, 1),
        lambda: refiling.move_trial(project, 1, 2),
        lambda: refiling.move_trial(project, 3, 1),
        lambda: refiling.move_visit(project, 1, 2),
        lambda: refiling.merge_patients(project, 1, 2),
        lambda: refiling.merge_patients(project, 2, 1),
    ):
        with pytest.raises(NotNow, match="mia on LAB-2 is changing this patient"):
            change()
    assert (project.audit_trail(), sorted(project.folder.glob("*/*/*"))) == before
    assert (before[0][0].user, before[0][0].computer) == ("mia", "LAB-2")
    project.update_patient(2, Patient("B", notes="free"))
    assert Workbench(project).up_to_date(1, Context())[0].result  # computing changes no record
    news = project.others.news()
    assert (news.changed, news.holders) == ({1}, {1: "mia on LAB-2"}) and not project.others.news().changed
    mia.holds.give_back()
    project.update_patient(1, Patient("C"))


def test_the_hold_of_a_killed_process_ends_at_once(project):
    project.add_patient(Patient("A"))
    script = (
        "import sys; from gaitlab.project.store import Project; project = Project(sys.argv[1]); "
        "project.holds.keeping = True; project.holds.claim(1); print(flush=True); input()"
    )
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen(
        [sys.executable, "-c", script, project.folder], cwd=Path(__file__).parents[2], **pipes
    ) as other:
        other.stdout.readline()
        assert list(project.holds.of_others()) == [1]
        other.kill()
    project.update_patient(1, Patient("B"))


def test_a_hold_whose_lock_a_server_keeps_ends_by_the_watchers_own_clock(project, mia, monkeypatch):
    mia.add_patient(Patient("A"))
    clock = [1e6]
    monkeypatch.setattr(_holds, "time", type("Clock", (), {"monotonic": lambda: clock[0]}))
    for _ in range(3):  # while it is renewed, it stands
        assert project.holds.of_others()
        clock[0] += _holds.SILENCE_S - 1
        mia.holds.claim(1)
    assert project.holds.of_others()
    clock[0] += _holds.SILENCE_S
    project.holds.keeping = True
    project.update_patient(1, Patient("B"))
    with pytest.raises(NotNow):  # the first has come back to life
        mia.update_patient(1, Patient("C"))


@given(*[st.tuples(st.sampled_from("ab"), st.sampled_from("abc"))] * 3)
def test_an_edit_never_overwrites_another_silently(seen, theirs, ours):
    records = [Patient(*values) for values in (theirs, seen, ours)]
    if any(len({was, their, our}) == 3 for was, their, our in zip(seen, theirs, ours, strict=True)):
        with pytest.raises(ChangedMeanwhile):
            merged(*records)
    else:
        kept = [their if our == was else our for was, their, our in zip(seen, theirs, ours, strict=True)]
        assert merged(*records) == Patient(*kept)


def test_what_another_writer_is_in_the_middle_of_is_left_alone_until_they_are_gone(project, mia, add_walks, tmp_path):
    add_walks("A")
    (tmp_path / "new.csv").write_text("1")
    unfinished.note(mia, {1: [tmp_path / "new.csv"]})
    adding = mia.files.adding("files", "a" * 64, {"recording.csv": tmp_path / "new.csv"})
    folder = project.folder / adding.__enter__()
    with Project(project.folder) as third:
        assert folder.exists() and not unfinished.listed(third)
    mia.close()
    with Project(project.folder) as third:
        assert not folder.exists() and unfinished.listed(third)


def test_erasing_waits_for_a_backup_or_names_who_is_making_it(project, mia, monkeypatch):
    project.add_patient(Patient("A"))
    monkeypatch.setattr(_whole_project, "WAIT_S", 0)
    backup = _whole_project.alone(mia.database, Work.BACKUP, Context())
    backup.__enter__()
    with pytest.raises(NotNow, match="while mia on LAB-2 is backing up the project"):
        removal.erase_patient(project, 1)
    project.update_patient(1, Patient("B"))

    monkeypatch.setattr(_whole_project, "WAIT_S", 60)
    steps = []

    def follow(_, step):
        if not steps:
            backup.__exit__(None, None, None)
        steps.append(step)

    removal.erase_patient(project, 1, Context(follow))
    assert steps[0].startswith("Waiting, because mia") and steps[-1] == "Writing the database anew"


def test_a_locked_database_is_waited_for_if_that_was_announced_and_else_named(mia, monkeypatch):
    monkeypatch.setattr(_opening, "WAIT_S", 0.02)
    with Project(mia.folder) as project:
        with mia.database.transaction(), pytest.raises(NotNow, match=r"kept busy by .*mia on LAB-2"):
            project.add_patient(Patient("A"))
        waiting = threading.Thread(target=project.add_patient, args=(Patient("A"),))
        with mia.database.presence.doing(Work.ERASE, blocking=True):
            assert project.others.news().blocked == "mia on LAB-2 is erasing a record"
            with mia.database.transaction():
                waiting.start()
                waiting.join(0.3)
            waiting.join()
        assert len(project.patients()) == 1


def fail_to_lock(*_, **__):
    error = sqlite3.OperationalError("disk I/O error")
    error.sqlite_errorname = "SQLITE_IOERR_LOCK"
    raise error


@pytest.mark.parametrize("fault", [("take", fail_to_lock), ("is_taken", lambda _: False)], ids=["refused", "ignored"])
def test_a_folder_whose_locks_do_not_work_has_one_writer(tmp_path, monkeypatch, fault):
    monkeypatch.setattr(_locks, *fault)
    monkeypatch.setattr(_sole_writer, "BEAT_S", 0.02)
    with Project.create(tmp_path / "p") as first:
        first.add_patient(Patient("A"))
        with Project(first.folder) as second:
            assert "locks do not work" in second.read_only and len(second.patients()) == 1
            with pytest.raises(ProjectError, match="nothing can be changed"):
                second.add_patient(Patient("B"))
        assert write_backup(first, tmp_path / "backup.zip") == []

        first.database.presence._stop_beating()  # as if its PC had crashed
        threading.Event().wait(0.2)
        monkeypatch.setattr(_sole_writer, "SILENCE_S", 0.1)
        with Project(first.folder) as third:
            removal.erase_patient(third, 1)
            with pytest.raises(NotNow, match="could not see that it is open here"):
                first.add_patient(Patient("C"))


def test_locks_that_do_not_reach_between_pcs_leave_one_writer(project, monkeypatch):
    monkeypatch.setattr(Presence, "is_alive", lambda presence, token: token == presence.token)
    with Project(project.folder) as second:
        second.add_patient(Patient("A"))
        with pytest.raises(NotNow, match="locks may not work between PCs"):
            project.add_patient(Patient("B"))
    project.add_patient(Patient("B"))


@pytest.mark.skipif(os.name == "nt", reason="Windows does not rename a folder that is in use")
@pytest.mark.parametrize("back", [shutil.move, shutil.copytree])
def test_a_vanished_folder_is_called_that_is_not_made_anew_and_can_come_back(project, add_walks, tmp_path, back):
    add_walks("A", 1)
    walk = tmp_path / "A 1.csv"
    project.folder.rename(tmp_path / "away")
    for action in (
        lambda: project.add_patient(Patient("B")),
        lambda: project.add_trial(1, walk, readers.read_trial(walk)),
        lambda: project.files._copy(walk, project.files.path(project.trial(1).file)),
        lambda: removal.erase_patient(project, 1),
        lambda: check_project(project),
        lambda: write_backup(project, tmp_path / "backup.zip"),
        lambda: Project(project.folder),
        project.others.news,
    ):
        with pytest.raises(NotNow, match="folder cannot be reached"):
            action()
        assert not project.folder.exists()
    back(tmp_path / "away", project.folder)
    project.update_visit(1, replace(project.visit(1).visit, comment="back"))
    with Project(project.folder) as other:
        assert other.visit(1).visit.comment == "back" and len(other.database.presence.others()) == 1


@pytest.mark.parametrize("name", ["100% & #1 ?x" if os.name != "nt" else "100% & #1", "a%20b"])
def test_a_folders_name_is_not_read_as_part_of_an_address(tmp_path, name):
    with Project.create(tmp_path / name) as project:
        project.add_patient(Patient("A"))
    assert [path.name for path in tmp_path.iterdir()] == [name]


@pytest.mark.parametrize(
    ("path", "drive"),
    [
        ("OneDrive - St Mary's/Lab", "OneDrive"),
        ("Library/CloudStorage/GoogleDrive-a@b.c/My Drive/Lab", "Google Drive"),
        ("Dropbox (Clinic)/Lab", "Dropbox"),
        ("Moved/Documents/Lab", "OneDrive"),
        ("Not on OneDrive/Lab", ""),
    ],
)
def test_a_cloud_drive_is_told_by_its_folder(tmp_path, monkeypatch, path, drive):
    monkeypatch.setenv("OneDrive", str(tmp_path / "Moved"))
    (tmp_path / ".dropbox").mkdir()
    assert cloud_drive(tmp_path / path) == drive

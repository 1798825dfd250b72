"""A process that dies, or a disk that fills, at any point of a change to a project."""

import itertools
import os
import shutil
import signal
import sqlite3
import sys
import warnings
from contextlib import closing
from dataclasses import replace
from datetime import date
from functools import partial
from pathlib import Path

import pytest

from gaitlab import readers
from gaitlab.atomic import write_whole
from gaitlab.model import Edits, GaitLabError, Patient, Visit
from gaitlab.project import earlier_copies, refiling, removal
from gaitlab.project.backup import restore_backup, write_backup
from gaitlab.project.integrity import check_project
from gaitlab.project.issued import keep_report, reports, verified_path
from gaitlab.project.store import Project
from gaitlab.project.workbench import Workbench
from gaitlab.synthetic.files import write_csv
from gaitlab.synthetic.walk import insole_walk

pytestmark = pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork, to kill a process at an exact point")

REPORT = b"%PDF a whole report " * 20_000
_TOUCHING_THE_DISK = {"execute", "executescript", "commit", "write", "fsync", "replace", "chmod", "mkdir", "unlink"}


def session(folder, walk, raw, finished):
    """An import, an edit and an export. ``finished`` gets a line after each."""
    with Project(folder) as project:
        Workbench(project).add_trial(1, walk, raw)
        finished("imported")
        project.update_setup(1, replace(project.trial(1).setup, edits=Edits(swap_sides=True)), "swap")
        finished("edited")
        write_whole(folder.parent / f"{folder.name}.pdf", REPORT)
        keep_report(project, 1, folder.parent / f"{folder.name}.pdf", "Assessor")
        finished("exported")


def forked(prepare, work):
    """Gives the child's exit code: 0 if the work was done, 1 for a message to the user, 2 for anything else."""
    with warnings.catch_warnings(action="ignore", category=DeprecationWarning):
        child = os.fork()
    if child == 0:
        code = 2
        try:
            prepare()
            work()
            code = 0
        except GaitLabError:
            code = 1
        finally:
            os._exit(code)
    return os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])


def die_at(point):
    steps = itertools.count()

    def watch(frame, event, function):
        if event == "c_call" and function.__name__ in _TOUCHING_THE_DISK and next(steps) == point:
            os.kill(os.getpid(), signal.SIGKILL)

    sys.setprofile(watch)


def leave_room(room_kb):
    import resource

    resource.setrlimit(resource.RLIMIT_FSIZE, (1024 * room_kb, 1024 * room_kb))


def in_a_child(tmp_path, name, walk, raw, prepare):
    """Gives the project's folder, the steps that were finished, and the child's exit code."""
    with Project.create(tmp_path / name) as project:
        project.add_visit(project.add_patient(Patient("A")), Visit(date(2025, 1, 1)))
    reading, writing = os.pipe()
    code = forked(prepare, lambda: session(project.folder, walk, raw, lambda s: os.write(writing, f"{s} ".encode())))
    os.close(writing)
    with os.fdopen(reading) as pipe:
        return project.folder, pipe.read().split(), code


def assert_whole(folder, finished, checksum):
    with Project(folder) as project:
        assert not project.read_only and project.database.rows("PRAGMA integrity_check") == [("ok",)]
        trials, kept = project.trials(1), reports(project, 1)
        actions = [entry.action for entry in project.audit_trail()]
        swapped = bool(trials and trials[0].setup.edits.swap_sides)
        stored = [bool(trials), swapped, bool(kept)]
        assert all(stored[: len(finished)])
        assert stored == [action in actions for action in ("Trial imported", "Trial edited", "Report issued")]
        assert all(readers.checksum(project.files.path(trial.file)) == checksum for trial in trials)
        assert all(verified_path(project, report).read_bytes() == REPORT for report in kept)
        assert len(list(folder.glob("*/*/*"))) == len(trials) + len(kept)
    exported = folder.parent / f"{folder.name}.pdf"
    assert not exported.exists() or exported.read_bytes() == REPORT


@pytest.fixture
def recording(tmp_path):
    walk = write_csv(insole_walk(40.0)[0], tmp_path / "walk.csv")
    raw = readers.read_trial(walk)
    with Project.create(tmp_path / "warm") as project:  # so that no child has to import anything
        Workbench(project).add_trial(
            project.add_visit(project.add_patient(Patient("A")), Visit(date.today())), walk, raw
        )
    return walk, raw


def test_killed_before_any_step_that_touches_the_disk(tmp_path, recording):
    reached = set()
    for point in itertools.count():
        folder, finished, code = in_a_child(tmp_path, f"p{point}", *recording, partial(die_at, point))
        assert_whole(folder, finished, recording[1].checksum)
        reached.add(len(finished))
        if code != -signal.SIGKILL:
            break
    assert code == 0 and point > 50 and reached >= {0, 1, 2}


@pytest.mark.parametrize("room_kb", [0, 4, 20, 70, 100, 200])
def test_a_full_disk_gives_a_message_and_loses_nothing_finished(tmp_path, recording, room_kb):
    folder, finished, code = in_a_child(tmp_path, "p", *recording, partial(leave_room, room_kb))
    assert code == 1
    assert_whole(folder, finished, recording[1].checksum)


FORMAT_1 = Path(__file__).parent / "format1"
CHANGES = {
    "migrate": lambda project: None,
    "move a trial": lambda project: refiling.move_trial_to_patient(project, 1, 2),
    "move a visit": lambda project: refiling.move_visit(project, 2, 2),
    "merge": lambda project: refiling.merge_patients(project, 1, 2),
    "erase": lambda project: removal.erase_trial(project, 3),
    "edit under a hold": lambda project: project.update_patient(1, Patient("B"), seen=project.patient(1)),
}


def stored(folder, name="project.sqlite"):
    """The format, the rows and the files, as a plain reader finds them. Times are left out."""
    tables = ("patients", "visits", "trials", "analyses", "reports")
    queries = ["PRAGMA user_version", "SELECT patient_id, action, detail FROM audit"]
    queries += [f"SELECT * FROM {table}" for table in tables]
    with closing(sqlite3.connect(folder / name)) as connection:
        return [connection.execute(query).fetchall() for query in queries]


def change(name, folder, prepare=lambda: None):
    """Only a migration is cut short while the project opens. The first test has every step of an ordinary opening."""
    if name == "migrate":
        prepare()
    with Project(folder, keep_copy=True) as project:
        project.holds.keeping = True
        if name != "migrate":
            prepare()
        CHANGES[name](project)


@pytest.mark.parametrize("name", CHANGES)
def test_a_change_to_the_records_is_done_whole_or_not_at_all(tmp_path, name):
    start = shutil.copytree(FORMAT_1, tmp_path / "start")
    if name != "migrate":
        with Project(start) as project:
            project.add_patient(Patient("Other (synthetic)", synthetic=True))
    change(name, shutil.copytree(start, tmp_path / "done"))
    before, after = stored(start), stored(tmp_path / "done")
    assert before != after

    def attempt(label, prepare):
        folder = shutil.copytree(start, tmp_path / label)
        code = forked(lambda: None, partial(change, name, folder, prepare))
        assert stored(folder) in ([after] if code == 0 else [before, after])
        if name == "migrate":  # the copy is whole, and is there before the format changes
            copies = [stored(folder, copy.name) for copy in earlier_copies(folder)]
            assert copies == [before] or (not copies and stored(folder) == before)
        with Project(folder, keep_copy=True) as project:
            assert not project.read_only and not check_project(project) and not project.holds.of_others()
            assert not list(folder.glob("*.part")) and len(list(folder.glob("locks/*.who"))) == 1
            assert len(list(folder.glob("files/*"))) == len(project.database.rows("SELECT id FROM trials"))
        return code

    for point in itertools.count():
        code = attempt(f"killed {point}", partial(die_at, point))
        if code != -signal.SIGKILL:
            break
    assert code == 0 and point > 10
    codes = [attempt(f"room {kb}", partial(leave_room, kb)) for kb in (0, 4, 12, 24, 40, 80, 120, 2000)]
    assert codes[0] == 1 and codes[-1] == 0 and set(codes) == {0, 1}


def test_a_killed_backup_leaves_a_whole_backup_or_nothing(tmp_path):
    def back_up(target, prepare=lambda: None):
        with Project(folder) as project:
            prepare()
            write_backup(project, target)

    folder = shutil.copytree(FORMAT_1, tmp_path / "project")
    back_up(tmp_path / "warm.zip")
    for point in itertools.count():
        drive = tmp_path / f"drive {point}"
        drive.mkdir()
        code = forked(lambda: None, partial(back_up, drive / "backup.zip", partial(die_at, point)))
        assert not any(path.read_bytes().startswith(b"SQLite") for path in drive.iterdir())
        Project(folder).close()  # which removes a draft
        left = [path.name for path in drive.iterdir() if path.stat().st_size]
        assert left == [] or (left == ["backup.zip"] and not restore_backup(drive / "backup.zip", drive / "new"))
        if code != -signal.SIGKILL:
            break
    assert code == 0 and left

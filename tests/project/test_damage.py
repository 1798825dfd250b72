"""Damage is noticed, named, and mended where it can be."""

import hashlib
import os
import random
import shutil
import tempfile
import zipfile
from dataclasses import replace
from datetime import date
from pathlib import Path

import pytest

from gaitlab.cli.main import main
from gaitlab.contract import Context
from gaitlab.model import Edits, Patient, Visit
from gaitlab.project.backup import restore_backup, write_backup
from gaitlab.project.database import ProjectError
from gaitlab.project.integrity import Part, check_project, mend
from gaitlab.project.issued import keep_report
from gaitlab.project.store import Project
from gaitlab.project.workbench import State, Workbench
from gaitlab.report.of_project import assessment_of

FORMAT_1 = Path(__file__).parent / "format1"
NOBODY = 65534  # the user id that owns nothing


def alter(path):
    path.chmod(0o644)
    path.write_bytes(path.read_bytes()[:-3] + b"11\n")


def lose(path):
    path.chmod(0o644)
    path.unlink()


def files_of(folder):
    paths = [path for path in folder.rglob("*") if path.is_file() and path.name != "project.lock"]
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in paths}


@pytest.fixture
def filled(project, bench, add_walks, tmp_path):
    bench.up_to_date(add_walks("A", 1, 2), Context())
    (tmp_path / "issued.pdf").write_text("as issued")
    keep_report(project, 1, tmp_path / "issued.pdf", "")
    return project


def test_the_command_names_each_damaged_thing_and_changes_nothing(filled, capsys):
    assert main(["check", str(filled.folder)]) == 0 and "Nothing is damaged" in capsys.readouterr().out
    lose(filled.files.path(filled.trial(1).file)), alter(filled.files.path(filled.trial(2).file))
    alter(next(filled.folder.glob("reports/*/*")))
    filled.database.write("UPDATE analyses SET result = x'789c00' WHERE trial_id = 1 AND analysis = 'gait'")
    before = files_of(filled.folder)
    assert main(["check", str(filled.folder)]) == 1
    assert [line.split(". ")[0] for line in capsys.readouterr().out.splitlines()] == [
        "Damaged: A, visit of 2025-03-04, A 1: the recording is missing",
        "Damaged: A, visit of 2025-03-04, A 2: the recording has been altered",
        "Damaged: A, visit of 2025-03-04, issued.pdf: the issued report has been altered",
        "Damaged: A, visit of 2025-03-04: a stored result of 'gait' is damaged",
    ]
    assert files_of(filled.folder) == before


def test_any_wiped_page_of_the_database_is_noticed(filled, tmp_path, capsys):
    filled.database.compact()  # so that every page is in use
    ((page_bytes,),) = filled.database.rows("PRAGMA page_size")
    filled.close()
    path = filled.folder / "project.sqlite"
    whole = path.read_bytes()
    for start in range(0, len(whole), page_bytes):
        path.write_bytes(whole[:start] + b"\xff" * page_bytes + whole[start + page_bytes :])
        assert main(["check", str(filled.folder)]) == 1
        assert "Unexpected" not in capsys.readouterr().err


def test_a_damaged_table_definition_is_explained(project):
    project.close()
    path = project.folder / "project.sqlite"
    path.write_bytes(path.read_bytes().replace(b"CREATE TABLE reports", b"CREATE T\xc1BLE reports"))
    with pytest.raises(ProjectError, match="is damaged"):
        Project(project.folder)


def test_a_damaged_database_is_not_backed_up(filled, tmp_path):
    filled.database.write("UPDATE trials SET setup = '{\"task\": 7' WHERE id = 2")
    with pytest.raises(ProjectError, match="no backup was written: row 2 of its trials"):
        write_backup(filled, tmp_path / "backup.zip")
    assert not (tmp_path / "backup.zip").exists()


@pytest.mark.parametrize("harm", [lose, alter])
def test_a_backup_of_damaged_files_names_them_and_replaces_no_earlier_one(filled, tmp_path, harm):
    write_backup(filled, tmp_path / "good.zip")
    good = (tmp_path / "good.zip").read_bytes()
    harm(filled.files.path(filled.trial(2).file))
    with pytest.raises(ProjectError, match=r"not replaced.*A 2"):
        write_backup(filled, tmp_path / "good.zip")
    assert (tmp_path / "good.zip").read_bytes() == good
    assert write_backup(filled, tmp_path / "rest.zip") == [filled.trial(2).file]
    (damage,) = restore_backup(tmp_path / "rest.zip", tmp_path / "restored")
    assert damage.part is Part.RECORDING and damage.what.endswith("A 2")


def test_the_list_of_contents_is_held_against_the_archive_both_ways(filled, tmp_path):
    write_backup(filled, tmp_path / "backup.zip")
    with zipfile.ZipFile(tmp_path / "backup.zip") as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    lines = [f"{hashlib.sha256(data).hexdigest()}  {name}" for name, data in members.items()]
    assert members["contents.sha256"].decode().splitlines() == lines[:-1]
    file, stranger = filled.trial(1).file, f"files/{'0' * 32}/recording.csv"
    for name, data in [(file, None), (file, b"other"), (stranger, b"more")]:
        with zipfile.ZipFile(tmp_path / "changed.zip", "w") as archive:
            for member, content in (members | {name: data}).items():
                if content is not None:
                    archive.writestr(member, content)
        with pytest.raises(ProjectError, match=name):
            restore_backup(tmp_path / "changed.zip", tmp_path / "restored")


@pytest.mark.parametrize("release", ["1.0", "this"])
def test_a_flipped_bit_is_refused_or_does_no_harm(tmp_path, release):
    backup = tmp_path / "backup.zip"
    with Project(shutil.copytree(FORMAT_1, tmp_path / "old")) as project:
        write_backup(project, backup)
    if release == "1.0":  # the database first, and no list of contents
        with zipfile.ZipFile(backup, "w", zipfile.ZIP_DEFLATED) as archive:
            for name in sorted(files_of(FORMAT_1), key=lambda name: "/" in name):
                archive.write(FORMAT_1 / name, name)
    assert restore_backup(backup, tmp_path / "whole") == []
    whole, good = files_of(tmp_path / "whole"), backup.read_bytes()
    assert whole.keys() == files_of(FORMAT_1).keys()
    assert not any(path.stat().st_mode & 0o222 for path in (tmp_path / "whole").glob("*/*/*"))

    chance = random.Random(1)
    directory = range(good.index(b"PK\x01\x02"), len(good))
    refused = 0
    for number, place in enumerate([*chance.sample(directory, 120), *chance.sample(range(len(good)), 20)]):
        flipped = bytearray(good)
        flipped[place] ^= 1 << chance.randrange(8)
        backup.write_bytes(flipped)
        folder = tmp_path / f"try {number}" / "restored"
        try:
            restore_backup(backup, folder)
        except ProjectError:
            refused += 1
            assert not list(folder.parent.iterdir())
        else:
            assert files_of(folder) == whole
    assert refused > 70


@pytest.mark.parametrize("harm", [lose, alter])
def test_a_recording_is_mended_from_a_copy_of_any_name_and_keeps_its_edits(filled, tmp_path, harm):
    filled.update_setup(1, replace(filled.trial(1).setup, edits=Edits(swap_sides=True)), "swap")
    before = filled.trial(1)
    harm(filled.files.path(before.file))
    assert mend(filled, tmp_path / "A 2.csv") == [] and len(check_project(filled)) == 1
    assert mend(filled, (tmp_path / "A 1.csv").rename(tmp_path / "renamed.txt")) == [before]
    assert not check_project(filled) and filled.audit_trail()[0].action == "Recording mended"
    assert Workbench(filled).trial(1).setup.edits.swap_sides
    assert not filled.files.path(before.file).stat().st_mode & 0o222


def test_a_damaged_result_is_computed_again_and_blocks_no_later_report(filled, bench):
    stride_s = bench.statuses(1)[0].result.value("stride_time")
    filled.database.write("UPDATE analyses SET result = substr(result, 1, 200)")
    later = filled.add_visit(1, Visit(date(2025, 6, 1)))
    fresh = Workbench(filled)
    assert {status.state for status in fresh.statuses(1)} == {State.WAITING}
    (earlier,) = assessment_of(fresh, later, Context()).earlier
    assert earlier.results[0].value("stride_time") == stride_s and not check_project(filled)


@pytest.mark.skipif(not hasattr(os, "seteuid"), reason="needs POSIX permissions")
@pytest.mark.parametrize("kind", ["folder", "folder and files", "database", "no lock file", "format 1"])
def test_a_project_that_may_not_be_written_to_opens_read_only(kind):
    with tempfile.TemporaryDirectory() as scratch:  # pytest's own folders are closed to other users
        Path(scratch).chmod(0o755)
        folder = shutil.copytree(FORMAT_1, Path(scratch, "project"))
        if kind != "format 1":
            Project(folder).close()
        if kind == "no lock file":
            (folder / "project.lock").unlink()
        for path in folder.glob("project.*"):
            is_writable = kind == "folder" or (kind == "database" and path.suffix == ".lock")
            path.chmod(0o666 if is_writable else 0o444)
        folder.chmod(0o777 if kind == "database" else 0o555)
        with Project(FORMAT_1, look_only=True) as warm:  # the other user may not be able to import anything
            name = warm.patient(1).name
        user = os.geteuid()
        os.seteuid(user or NOBODY)  # root may write anywhere
        try:
            with Project(folder) as project:
                assert project.read_only == "its folder cannot be written to" and project.patient(1).name == name
                with pytest.raises(ProjectError, match="nothing can be changed"):
                    project.add_patient(Patient("B"))
        finally:
            os.seteuid(user)

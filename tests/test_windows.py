"""What differs on Windows. All of it also runs there, and under Wine."""

import errno
import os
import subprocess
import sys
from datetime import date
from pathlib import Path

import pytest

from gaitlab import filenames
from gaitlab.atomic import write_whole
from gaitlab.cli.main import main
from gaitlab.contract import Context
from gaitlab.model import Patient, ReadError, Visit, WriteError
from gaitlab.project.importing import import_recordings
from gaitlab.project.store import Project
from gaitlab.project.workbench import Workbench, current_results
from gaitlab.readers import collect, read_trial
from gaitlab.synthetic.files import write_csv
from gaitlab.synthetic.walk import insole_walk


def test_accented_folders_serve_from_import_to_report(tmp_path):
    folder = tmp_path / "Łódź 歩行 #1 100% é"
    folder.mkdir()
    write_csv(insole_walk(20)[0], walk := folder / "Zoë.csv")
    with Project.create(folder / "Projet été") as project:
        visit_id = project.add_visit(project.add_patient(Patient("Zoë")), Visit(date(2025, 1, 1)))
        import_recordings(Workbench(project), visit_id, [walk], Context())
    with Project(folder / "Projet été") as project:
        assert current_results(Workbench(project).up_to_date(visit_id, Context()))
    assert main(["report", str(walk), "-o", str(folder / "Résumé.pdf")]) == 0
    assert (folder / "Résumé.pdf").read_bytes().startswith(b"%PDF")


def test_piped_output_is_utf8_whatever_the_code_page(tmp_path):
    write_csv(insole_walk(20)[0], walk := tmp_path / "walk.csv")
    walk = walk.rename(tmp_path / "Łukasz ▲ 5°.csv")
    program = "import sys; sys.stdout.reconfigure(encoding='cp1252'); from gaitlab.cli.main import main; main()"
    printed = subprocess.run([sys.executable, "-c", program, "inspect", walk], capture_output=True, check=True).stdout
    assert "Łukasz ▲ 5°" in printed.decode("utf-8")


@pytest.mark.skipif(os.name != "nt", reason="only Windows locks a file that is open")
def test_a_report_that_is_open_is_left_as_it_was(tmp_path):
    (report := tmp_path / "report.xlsx").write_bytes(b"old")
    with report.open("rb"), pytest.raises(WriteError, match="open in another program"):
        write_whole(report, b"new")
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [b"old"]


def test_a_path_that_is_too_long_is_called_that(tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "platform", "win32")
    long, short = (FileNotFoundError(errno.ENOENT, "not found", str(tmp_path / name)) for name in ("a/" * 130, "a"))
    assert filenames.is_too_long(long) and not filenames.is_too_long(short)
    with pytest.raises(ReadError, match="too long"):
        read_trial(tmp_path / ("folder/" * 40) / "walk.c3d")


def test_a_drive_that_cannot_follow_links_still_gives_a_report_and_keeps_its_recording(tmp_path, monkeypatch):
    write_csv(insole_walk(20)[0], walk := tmp_path / "walk.txt")
    recorded = walk.read_bytes()
    resolve = Path.resolve

    def refusing(path, **options):
        if path.is_relative_to(tmp_path):
            raise OSError(errno.EINVAL, "more data is available")
        return resolve(path, **options)

    monkeypatch.setattr(Path, "resolve", refusing)
    assert main(["report", str(walk), "-o", str(tmp_path / "report.txt")]) == 0
    assert main(["report", str(walk), "-o", str(tmp_path / "x" / ".." / "walk.txt")]) == 2
    assert walk.read_bytes() == recorded


@pytest.mark.skipif(os.name == "nt", reason="a link needs an administrator on Windows")
def test_a_link_to_itself_is_named_as_a_file_that_cannot_be_read(tmp_path, capsys):
    loop = tmp_path / "loop.c3d"
    loop.symlink_to(loop.name)
    assert collect([loop]) == [loop]
    assert main(["report", str(loop), "-o", str(tmp_path / "report.txt")]) == 1
    assert "loop.c3d" in capsys.readouterr().err


def test_a_folder_that_cannot_be_opened_is_not_passed_over_in_silence(tmp_path, monkeypatch):
    (tmp_path / "closed").mkdir()
    scandir = os.scandir

    def refusing(path):
        if Path(path).name == "closed":
            raise PermissionError(errno.EACCES, "denied", str(path))
        return scandir(path)

    monkeypatch.setattr(os, "scandir", refusing)
    (found,) = collect([tmp_path])
    with pytest.raises(ReadError, match=r"closed: .*cannot be opened"):
        read_trial(found)

import json
import tracemalloc
from dataclasses import replace
from datetime import date

import pytest

from gaitlab.cli.main import main
from gaitlab.contract import Context
from gaitlab.model import Patient, Trial, Visit
from gaitlab.project import _videos, backup, integrity, refiling, removal
from gaitlab.project.importing import import_recordings
from gaitlab.project.intake.batches import split
from gaitlab.project.store import Project
from gaitlab.project.workbench import Workbench
from gaitlab.readers._videos import stated_offset_s, videos_of
from gaitlab.synthetic.files import write_csv
from gaitlab.synthetic.walk import insole_walk

OWN = ["Walk 1.2100234.20240301101500.avi", "walk 1.MP4", "Walk 1_Miqus_4_23051.avi"]
OTHERS = ["Walk 10.avi", "Walk 10.2100234.20240301101500.avi", "Walk 1.5.avi", "Walk 1_old.avi", "._Walk 1.avi"]


@pytest.fixture
def lab(tmp_path):
    (tmp_path / "lab").mkdir()
    for name in (*OWN, *OTHERS):
        (tmp_path / "lab" / name).write_bytes(f"the film called {name}".encode())
    return write_csv(insole_walk(12.0)[0], tmp_path / "lab" / "Walk 1.csv")


@pytest.fixture
def project(tmp_path, lab):
    with Project.create(tmp_path / "project") as project:
        visit_id = project.add_visit(project.add_patient(Patient("Synthetic")), Visit(date(2025, 3, 1)))
        (imported,) = import_recordings(Workbench(project), visit_id, [lab.parent], Context())
        assert "3 videos go with it." in imported.remarks
        yield project


def films_in(project):
    return [path for path in project.folder.rglob("*") if path.is_file() and b"the film called" in path.read_bytes()]


def test_a_trial_takes_the_videos_of_its_own_name(lab, capsys):
    assert {path.name for path in videos_of(lab)} == set(OWN)
    assert main(["inspect", str(lab), "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["videos"] == [str(path) for path in videos_of(lab)]


def test_a_chosen_video_goes_to_its_trial_once_or_else_to_the_visit(project, lab):
    import_recordings(Workbench(project), 1, [lab.with_name(OWN[0]), lab.with_name("Walk 10.avi")], Context())
    assert {video.name: video.trial_id for video in _videos.videos(project, 1)} == {
        **dict.fromkeys(OWN, 1),
        "Walk 10.avi": None,
    }


def test_a_video_never_joins_one_of_several_visits_by_guess(lab, tmp_path):
    other = write_csv(insole_walk(12.0, seed=5)[0], tmp_path / "lab" / "2024-01-02 walk.csv")
    third = write_csv(insole_walk(12.0, seed=6)[0], tmp_path / "lab" / "2024-05-02 walk.csv")
    batches = split([lab, other, third, lab.with_name(OWN[0]), lab.with_name("Walk 10.avi")], Context())
    assert [[path.name for path in batch.paths if path.suffix == ".avi"] for batch in batches[:-1]] == [[]] * 3
    assert [path.name for path in batches[-1].paths] == ["Walk 10.avi"]


def test_a_cropped_trial_keeps_its_place_in_each_cameras_video():
    cropped = Trial("Walk 1", "C3D", 3.0, clock_offset_s=(147 - 1) / 100)
    two = replace(cropped, movie_delays_s=(0.02, -0.1), movie_ids=("999", "2100234"))
    assert stated_offset_s(OWN[0], two) == pytest.approx(1.56)
    assert stated_offset_s(OWN[2], cropped) == pytest.approx(1.46)
    assert stated_offset_s(OWN[1], replace(cropped, movie_delays_s=(0.5,))) == pytest.approx(0.96)
    # Nothing says when a phone's video began, or which of two cameras took this one.
    assert stated_offset_s(OWN[1], cropped) is None
    assert stated_offset_s(OWN[1], two) is None


def test_a_damaged_video_is_found_and_mended(project, lab):
    copy = project.files.path(_videos.videos(project, 1)[0].file)
    copy.chmod(0o644)
    copy.write_bytes(b"altered")
    (damage,) = integrity.check_project(project)
    assert "the video has been altered" in str(damage)
    import_recordings(Workbench(project), 1, [lab], Context())
    assert integrity.check_project(project) == []
    assert len(_videos.videos(project, 1)) == 3


def test_a_large_video_is_copied_checked_and_backed_up_without_being_held_in_memory(project, tmp_path):
    with (tmp_path / "long.avi").open("wb") as file:
        file.truncate(48 << 20)
    tracemalloc.start()
    _videos.attach(project, 1, None, tmp_path / "long.avi")
    assert backup.back_up(project, tmp_path / "backup.zip", Context()) == []
    assert backup.restore_backup(tmp_path / "backup.zip", tmp_path / "restored") == []
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert peak < 24 << 20
    with Project(tmp_path / "restored") as restored:
        assert _videos.videos(restored, 1) == _videos.videos(project, 1)
        assert integrity.check_project(restored) == []


def test_videos_follow_their_trial_and_are_erased_with_it(project):
    visit_id = refiling.move_trial_to_patient(project, 1, project.add_patient(Patient("Other")))
    assert (len(_videos.videos(project, 1)), len(_videos.videos(project, visit_id))) == (0, 3)
    removal.delete(project, "trial", 1)
    assert _videos.videos(project, visit_id) == []
    assert len(films_in(project)) == 3
    removal.erase_trial(project, 1)
    assert films_in(project) == []


def test_erasing_a_patient_leaves_neither_a_video_nor_its_name(project, lab):
    _videos.attach(project, 1, None, lab.with_name("Walk 1_old.avi"))
    removal.erase_patient(project, 1)
    assert films_in(project) == []
    assert not any(b"Walk 1_" in path.read_bytes() for path in project.folder.rglob("*.*") if path.stat().st_size)

"""Splitting files by person and day, and recognising a patient, without a window."""

import random
from datetime import date

import pytest

from gaitlab.contract import Context
from gaitlab.filenames import counting_order
from gaitlab.model import Patient, Visit
from gaitlab.project import removal
from gaitlab.project.importing import import_recordings
from gaitlab.project.intake import unfinished
from gaitlab.project.intake.batches import Batch, Incoming, split
from gaitlab.project.intake.details import last_height_m
from gaitlab.project.intake.proposal import doubts, recognise
from gaitlab.project.store import Project
from gaitlab.project.workbench import Workbench
from gaitlab.synthetic.files import write_csv
from gaitlab.synthetic.overground import Walker, overground_pass
from gaitlab.synthetic.walk import insole_walk
from tests.intake.files import write_pass


@pytest.fixture
def project(tmp_path):
    with Project.create(tmp_path / "project") as opened:
        yield opened


def names(*chosen):
    return [[path.stem for path in batch.paths] for batch in split(chosen, Context())]


def add(project, name, *paths):
    patient_id = project.add_patient(Patient(name))
    import_recordings(Workbench(project), project.add_visit(patient_id, Visit(date(2024, 1, 1))), paths, Context())
    return patient_id


def write_insoles(path, seed=0):
    path.parent.mkdir(parents=True, exist_ok=True)
    return write_csv(insole_walk(10.0, seed=seed)[0], path)


def test_real_visits_stay_whole_and_their_people_apart(data):
    five, two = (sorted((data / "visits" / name).iterdir()) for name in ("five-trials", "one-adult"))
    assert [batch.paths for batch in split([*two, *five], Context())] == [five, two]


def test_balance_trials_are_split_by_what_the_plate_carries(data):
    """The data set's own table has trials 1 to 12 as its first person's, and 37 to 48 as its fourth's."""
    first, fourth = names(*sorted((data / "standing/bds").glob("BDS*.txt")))
    assert first == [f"BDS{number:05}" for number in range(1, 13)] and len(fourth) == 4


def test_files_that_say_nothing_are_split_by_folder_and_by_the_day_in_their_names(tmp_path):
    for name in ("one/a 2024-05-06", "one/b 2024-03-04", "two/c10", "two/c9"):
        write_insoles(tmp_path / f"{name}.csv")
    (tmp_path / "two/empty.csv").touch()
    assert names(tmp_path) == [["b 2024-03-04", "empty"], ["a 2024-05-06"], ["c9", "c10"]]


def test_one_label_joins_folders_and_a_file_that_fits_two_people_stands_alone(tmp_path):
    write_pass(tmp_path / "static/a0.c3d", "AA01")
    write_pass(tmp_path / "walks/a1.c3d", "AA01")
    write_pass(tmp_path / "walks/b1.c3d", "BB02", mass_kg=90)
    write_insoles(tmp_path / "walks/a.csv")
    assert names(tmp_path) == [["a0", "a1"], ["b1"], ["a"]]


def test_a_label_recognises_a_patient_until_two_patients_share_it(project, tmp_path):
    first = add(project, "First", write_pass(tmp_path / "1.c3d", "Subject"))
    (batch,) = split([write_pass(tmp_path / "2.c3d", "SUBJECT", seed=1)], Context())
    assert recognise(project, batch).patient_id == first
    assert doubts(Workbench(project), batch, first, None) == []
    assert "look like First's" in doubts(Workbench(project), batch, None, None)[0]
    second = add(project, "Second", write_pass(tmp_path / "3.c3d", "Subject", seed=2))
    assert recognise(project, batch) is None
    removal.delete(project, "patient", first)
    assert recognise(project, batch).patient_id == second


@pytest.mark.parametrize(
    ("born", "first", "then", "year", "questioned"),
    [
        (None, 1, 2, None, False),
        (date(2013, 1, 1), 1, 2, 2025, False),
        (date(1980, 1, 1), 1, 2, 2025, True),  # an adult
        (None, 2, 1, 2025, True),  # shorter
        (None, 1, 2, 2024, True),  # on the same day
    ],
)
def test_a_child_who_has_grown_is_not_someone_else(project, data, born, first, then, year, questioned):
    before, now = (data / f"events/cerebral-palsy-1/visit-{number}/walk1.c3d" for number in (first, then))
    child, workbench = project.add_patient(Patient("Child", born=born)), Workbench(project)
    import_recordings(workbench, project.add_visit(child, Visit(date(2024, 1, 1))), [before], Context())
    visit_id = project.add_visit(child, Visit(date(year, 1, 1))) if year else None
    (batch,) = split([now], Context())
    assert any("someone else's" in doubt for doubt in doubts(workbench, batch, child, visit_id)) == questioned


@pytest.mark.parametrize(
    ("born", "label", "mass_kg", "questioned"),
    [
        (date(2013, 1, 1), "Child", 36.0, False),
        (date(2013, 1, 1), "Child", 26.0, True),
        (date(2013, 1, 1), "Sibling", 36.0, True),
        (date(1980, 1, 1), "Child", 36.0, True),
        (None, "Child", 36.0, True),
    ],
)
def test_a_child_may_be_heavier_at_a_later_visit(project, tmp_path, born, label, mass_kg, questioned):
    def recorded(name, label, mass_kg, seed):
        walk = overground_pass(Walker(), seed=seed)
        walk.parameters.update({"SUBJECTS:NAMES": [label], "PROCESSING:Bodymass": [mass_kg]})
        return walk.write(tmp_path / name)

    child, workbench = project.add_patient(Patient("Child", born=born)), Workbench(project)
    before = recorded("before.c3d", "Child", 30.0, 1)
    import_recordings(workbench, project.add_visit(child, Visit(date(2024, 1, 1))), [before], Context())
    (batch,) = split([recorded("now.c3d", label, mass_kg, 2)], Context())
    assert any("someone else's" in doubt for doubt in doubts(workbench, batch, child, None)) == questioned


@pytest.mark.parametrize(
    ("patient", "path", "known"),
    [
        (Patient("Émile Example"), "example_emile/2024-03-04/walk.csv", True),
        (Patient("X", "40417"), "lab/40417_walk.csv", True),
        (Patient("GaPt07"), "lab/GaPt07_02.txt", True),
        (Patient("X", "40417"), "lab/140417_walk.csv", False),
        (Patient("X", "2024-03"), "lab/2024-03-04/walk.csv", False),
        (Patient("X", "1"), "lab/walk_1.csv", False),
        (Patient("Walker"), "lab/with walker.csv", False),
        (Patient("Émile Example"), "example_anna/walk.csv", False),
    ],
)
def test_names_and_record_numbers_in_a_path(project, tmp_path, patient, path, known):
    project.add_patient(patient)
    assert (recognise(project, Batch((Incoming(tmp_path / path),))) is not None) == known


@pytest.mark.parametrize(("born", "expected_m"), [(date(1950, 1, 1), 1.5), (None, 1.5), (date(2012, 1, 1), None)])
def test_height_is_remembered_unless_the_patient_was_growing(project, born, expected_m):
    patient_id = project.add_patient(Patient("A", born=born))
    project.add_visit(patient_id, Visit(date(2023, 1, 1), height_m=1.5))
    project.add_visit(patient_id, Visit(date(2024, 1, 1)))
    assert last_height_m(project, patient_id) == expected_m


def test_erasing_a_patient_erases_their_unfinished_files(project, tmp_path):
    patient_id = project.add_patient(Patient("A"))
    files = {project.add_visit(patient_id, Visit(date(2024, 1, 1))): [tmp_path / "Secretname \udcff.c3d"]}
    unfinished.note(project, files)
    assert unfinished.listed(project) == files
    removal.erase_patient(project, patient_id)
    assert b"Secretname" not in (project.folder / "project.sqlite").read_bytes()


def test_importing_a_lost_recording_into_its_visit_mends_it(project, tmp_path):
    add(project, "A", walk := write_insoles(tmp_path / "walk.csv"))
    stored = project.files.path(project.trial(1).file)
    stored.chmod(0o600)
    stored.unlink()
    (outcome,) = import_recordings(Workbench(project), 1, [walk], Context())
    assert "It is mended" in outcome.message and stored.read_bytes() == walk.read_bytes()


def test_trials_are_put_in_counting_order():
    numbers = random.Random(1).sample(range(500), 60)
    shuffled = [f"Trial {number}.c3d" for number in numbers]
    assert sorted(shuffled, key=counting_order) == [f"Trial {number}.c3d" for number in sorted(numbers)]

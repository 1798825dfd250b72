"""Getting recordings in: whose they are, a stopped import, and files dropped on the program's icon."""

import threading
from datetime import date

import pytest

from gaitlab.cli.main import main
from gaitlab.gui import app
from gaitlab.model import Patient, Visit
from gaitlab.project.issued import keep_report
from gaitlab.project.workbench import Workbench
from tests.intake.files import write_pass


def filed(project):
    """Each patient's name, with their visits' days and trials."""
    records = {}
    for one in project.patients():
        visits = project.visits(one.id)
        records[one.patient.name] = [
            (str(visit.visit.day), [trial.details.name for trial in project.trials(visit.id)]) for visit in visits
        ]
    return records


def test_the_open_patient_is_not_proposed_for_files_that_say_nothing(user, walk_file):
    user.new_project()
    user.bring_in(walk_file("one.csv", 15, seed=1), name="Selected Person")
    user.will_pick(walk_file("two.csv", 15, seed=2))
    user.click("Import recordings")
    assert user.field("Patient").currentText() == "New patient" and not user.field("Name").text()


def test_a_folder_of_two_people_and_two_days_is_split(user, tmp_path):
    write_pass(tmp_path / "in/a1.c3d", "AA01", day=(2024, 3, 4))
    write_pass(tmp_path / "in/a2.c3d", "AA01", day=(2024, 6, 4), seed=1)
    write_pass(tmp_path / "in/b1.c3d", "BB02", day=(2024, 3, 4), mass_kg=90)
    user.new_project()
    user.import_folder(tmp_path / "in")
    assert "part 1 of 3" in user.text()
    user.type("Name", "First")
    user.type("Height (cm)", "171")
    user.click("Import")
    assert user.field("Patient").currentText() == "First" and user.field("Height (cm)").text() == "171"
    user.click("Import")
    user.click("Import")
    assert "Imported 3 of 3 recordings into 3 visits" in user.text()
    first = [("2024-03-04", ["a1"]), ("2024-06-04", ["a2"])]
    assert filed(user.project) == {"First": first, "BB02": [("2024-03-04", ["b1"])]}


def test_a_strangers_files_and_a_signed_visit_are_asked_about(user, tmp_path):
    user.new_project()
    user.bring_in(write_pass(tmp_path / "a1.c3d", "AA01"), name="First")
    before = filed(user.project)
    user.bring_in(write_pass(tmp_path / "b1.c3d", "BB02", mass_kg=90))
    assert "someone else's recordings than First's, going by body mass, subject label" in user.text()
    user.click("Cancel")
    user.click("Cancel")
    assert filed(user.project) == before

    (tmp_path / "signed.pdf").write_bytes(b"%PDF")
    keep_report(user.project, user.workspace.session.visit_id, tmp_path / "signed.pdf", "Assessor")
    user.will_pick(write_pass(tmp_path / "a2.c3d", "AA01", seed=1))
    user.click("Import recordings")
    assert (user.field("Patient").currentText(), user.field("Visit").currentText()) == ("First", "New visit")
    user.choose("Visit", "Visit of")
    user.click("Import")
    assert "report has been issued" in user.text()
    user.click("Import anyway")
    assert filed(user.project)["First"][0][1] == ["a1", "a2"]


def test_a_visit_before_birth_is_refused_everywhere(user, walk_file):
    user.new_project()
    user.will_pick(walk_file(duration_s=15))
    user.click("Import recordings")
    for name, text in (("Name", "A"), ("Date of birth", "2010-05-06"), ("Date of the visit", "2009-01-01")):
        user.type(name, text)
    user.click("Import")
    assert "before the birth" in user.text() and not user.project.patients()
    user.type("Date of the visit", "2020-01-01")
    user.click("Import")
    user.type("Date of the visit", "2009-01-01")
    assert "before the birth" in user.text()
    user.type("Date of the visit", "2020-01-01")
    user.in_tree("A (")
    user.type("Date of birth", "2021-01-01")
    assert "before the birth" in user.text()
    assert user.project.patient(1).born == date(2010, 5, 6) and user.project.visit(1).visit.day == date(2020, 1, 1)
    user.type("Date of birth", "2010-05-06")


def test_closing_during_an_import_asks_and_the_next_start_names_the_rest(user, walk_file, monkeypatch):
    paths = [walk_file(f"walk{seed}.csv", 15, seed=seed) for seed in (1, 2, 3)]
    add_trial, first_is_in = Workbench.add_trial, threading.Event()

    def add_and_wait(*arguments):
        trial_id = add_trial(*arguments)
        if not first_is_in.is_set():
            job = next(job for job in user.window.jobs.active if job.title == "Importing")
            first_is_in.set()
            job.cancelled.wait(60)
        return trial_id

    monkeypatch.setattr(Workbench, "add_trial", add_and_wait)
    user.new_project()
    user.bring_in(*paths, name="A", wait=False)
    user.bot.waitUntil(first_is_in.is_set, timeout=60_000)
    assert not user.window.close() and "still being imported" in user.text()
    user.click("Stop the import")
    assert not user.window.isVisible()
    user.quit()

    user.start()
    user.click("project")
    assert f"did not get in:\nA, visit of {date.today()}: walk2.csv, walk3.csv" in user.text()
    user.click("Import them")
    assert "did not get in" not in user.text() and filed(user.project)["A"][0][1] == ["walk1", "walk2", "walk3"]


@pytest.fixture
def dropped_on_the_icon(user, monkeypatch):
    """Starts the program anew, with these words on its command line."""

    def run_window(*arguments):
        user.window = app.show_window(*arguments)
        user.wait()
        return 0

    def start(*paths):
        user.quit()
        assert main([str(path) for path in paths]) == 0

    monkeypatch.setattr(app, "run_window", run_window)
    return start


def test_what_is_dropped_on_the_icon_opens(user, dropped_on_the_icon, walk_file, tmp_path):
    user.new_project()
    user.project.add_visit(user.project.add_patient(Patient("Known", "R-40417")), Visit(date(2024, 1, 1)))
    (tmp_path / "R-40417").mkdir()
    walks = [walk_file(f"R-40417/{seed}.csv", 15, seed=seed) for seed in (1, 2)]
    for words in (walks, [tmp_path / "R-40417"]):
        dropped_on_the_icon(*words)
        user.click("Into project")
        assert user.field("Patient").currentText().startswith("Known")
        user.click("Import")
        assert filed(user.project)["Known"][1:] == [(str(date.today()), ["1", "2"])]
    dropped_on_the_icon(tmp_path / "project")
    assert user.front is user.window and user.project.folder == tmp_path / "project"
    dropped_on_the_icon(tmp_path / "mistyped.c3d")
    assert not (tmp_path / "mistyped.c3d").exists()


def test_importing_a_lost_recording_again_mends_it(user, walk_file):
    user.new_project()
    user.bring_in(walk := walk_file(duration_s=15), name="A")
    stored = user.project.files.path(user.project.trial(1).file)
    stored.chmod(0o600)
    stored.unlink()
    user.will_pick(walk)
    user.click("Import recordings")
    assert "It is mended" in user.text() and stored.read_bytes() == walk.read_bytes()
    assert filed(user.project) == {"A": [(str(date.today()), ["walk"])]}

"""A clinic's everyday jobs on real recordings, with the clicks counted. Typing and the file dialogs do not count."""

import csv
import shutil
import subprocess

from gaitlab.project.issued import reports
from tests.report.reading import tool


def sign_and_save(user, path):
    """The text of the PDF."""
    user.click("Report")
    user.type("Signed by", "The Assessor")
    user.will_pick(path)
    user.click("Save as PDF")
    assert reports(user.project, user.workspace.session.visit_id)[-1].signed_by == "The Assessor"
    text = subprocess.run([tool("pdftotext"), "-layout", path, "-"], capture_output=True, check=True).stdout
    return " ".join(text.decode().split())


def folder_of(folder, files):
    folder.mkdir()
    for file in files:
        shutil.copyfile(file, folder / file.name)
    return folder


def test_a_new_patient_in_eight_clicks_and_their_return_in_six(user, data, tmp_path):
    trials = sorted((data / "visits/five-trials").iterdir())
    user.new_project()
    user.import_folder(folder_of(tmp_path / "2025-03-04", trials[:3]))
    user.type("Name", "Test Patient")
    user.type("Date of birth", "1990-01-01")
    user.choose("Patient group", "stroke")
    user.click("Import")
    text = sign_and_save(user, tmp_path / "first.pdf")
    assert user.clicks <= 8
    assert all(word in text for word in ("Test Patient", "4 Mar 2025", "Walking speed", "The Assessor"))
    user.quit()

    user.start()
    user.clicks = 0
    user.click("project")  # under Recent projects
    user.import_folder(folder_of(tmp_path / "2025-06-04", trials[3:]))
    user.click("Import")
    text = sign_and_save(user, tmp_path / "second.pdf")
    assert user.clicks <= 6
    assert all(word in text for word in ("Test Patient", "4 Mar 2025", "4 Jun 2025")) and "change" in text.lower()


def test_twelve_balance_trials_are_labelled_and_reported_in_twelve_clicks(user, data, tmp_path):
    with (data / "standing/bds/published-results.tsv").open(encoding="utf-8") as file:
        published = [row for row in csv.DictReader(file, delimiter="\t") if row["Subject"] == "1"]
    user.new_project()
    user.import_folder(folder_of(tmp_path / "in", [data / f"standing/bds/{row['Trial']}.txt" for row in published]))
    user.type("Name", "Test Patient")
    user.type("Date of birth", "1990-01-01")
    user.click("Import")
    user.tab("Trials")
    user.protocol("Balance")
    text = sign_and_save(user, tmp_path / "balance.pdf")
    assert user.clicks <= 12
    conditions = [trial.setup.conditions for trial in user.workspace.session.snapshot.trials]
    labels = [(one.eyes.capitalize(), one.surface.capitalize()) for one in conditions]
    assert labels == [(row["Vision"], row["Surface"]) for row in published]
    assert "eyes closed, foam" in text.lower() and "Romberg" in text


def test_a_lab_with_markers_only_takes_one_click_more_at_first_and_none_after_that(user, data, tmp_path):
    user.new_project()
    clicks = []
    for person in ("01", "02"):
        user.clicks = 0
        user.will_pick(folder_of(tmp_path / person, (data / "model/ior-adults" / person).iterdir()))
        user.click("Import a folder")
        user.type("Name", f"Patient {person}")
        user.type("Date of birth", "1990-01-01")
        user.click("Import")
        if user.workspace.body_bar.isVisible():
            user.click("Save for this lab")
        assert "Knee flexion-extension range" in sign_and_save(user, tmp_path / f"{person}.pdf")
        clicks.append(user.clicks)
        user.click("Close")
    assert clicks == [5, 4]  # a folder, Import, Report and Save, as for a lab whose files have angles

"""Draft, final and amended reports in the real window, and the lab's dialogs."""

import base64
import subprocess
from datetime import date

import openpyxl
import pytest
from PySide6.QtWidgets import QMessageBox

from gaitlab.model import Patient, Visit
from gaitlab.project._lab import Member, Staff, save_staff, staff_of
from gaitlab.project._signing import standing
from gaitlab.project.issued import keep_report, reports
from tests.report.reading import tool


def pages(path):
    text = subprocess.run([tool("pdftotext"), "-layout", path, "-"], capture_output=True, check=True).stdout
    return [" ".join(page.split()) for page in text.decode().split("\f")[:-1]]


def state(user):
    return standing(user.project, 1).state


def save(user, path, button="Save as PDF"):
    user.will_pick(path)
    user.click(button)
    return path


@pytest.fixture
def visit(user, walk_file):
    user.new_project()
    user.bring_in(walk_file(duration_s=20.0), name="Anna Müller", day="2025-03-04")
    return user


@pytest.fixture
def final(visit, tmp_path):
    (tmp_path / "signed.pdf").write_bytes(b"%PDF signed")
    keep_report(visit.project, 1, tmp_path / "signed.pdf", "Eva Lund")
    return visit


def test_from_draft_to_final_to_amended_and_into_the_watched_folder(visit, tmp_path):
    user, watched = visit, tmp_path / "watched"
    watched.mkdir()
    user.project.update_patient(1, Patient("Anna Müller", "004417"))
    save_staff(user.project, Staff((Member("Eva Lund"),)), Staff())
    user.menu("Hospital settings")
    user.type("Watched folder", str(watched))
    user.choose("Format", "HL7")
    user.click("Save")

    user.click("Report")
    draft = pages(save(user, tmp_path / "draft.pdf"))
    assert len(draft) > 1 and all("DRAFT" in page for page in draft)
    assert state(user) == "draft" and not list(watched.iterdir())
    user.type("Signed by", "Someone Else")
    user.click("Save as PDF")
    assert "not on the lab's list of staff" in user.front.message.text() and state(user) == "draft"

    user.type("Signed by", "eva lund")
    first = save(user, tmp_path / "final.pdf")
    assert all("Final report" in page and "DRAFT" not in page for page in pages(first))
    assert "Eva Lund" in pages(first)[0] and state(user) == "final"
    sent = (watched / "004417_20250304_final.hl7").read_bytes()
    assert base64.b64encode(first.read_bytes()) in sent
    # Saving it again, or as a workbook, is no second signature.
    assert save(user, tmp_path / "again.pdf").read_bytes() == first.read_bytes()
    save(user, tmp_path / "final.xlsx", "Save as Excel")
    assert [one.state for one in reports(user.project, 1)] == ["draft", "final", "copy"]

    user.click("Amend")
    user.click("Change the visit")
    user.type("Clinician's comment", "The stick was on the left.")
    user.type("Signed by", "Eva Lund")
    user.click("Save as PDF")
    assert "Say why" in user.front.message.text() and state(user) == "changed"
    user.type("Reason for amending", "Wrong side")
    amended = pages(save(user, tmp_path / "amended.pdf"))
    number = reports(user.project, 1)[1].uid[:8].upper()
    assert f"replaces the report {number} that Eva Lund signed" in amended[0] and "Reason: Wrong side" in amended[0]
    assert all("Amended report" in page for page in amended) and state(user) == "amended"
    assert b"MDM^T10" in (watched / "004417_20250304_amended.hl7").read_bytes()


def test_every_kind_of_change_asks_first(final, walk_file):
    user, session = final, final.workspace.session
    other_id = user.project.add_patient(Patient("Other"))

    def edit_events():
        editor = user.workspace.tabs.signals.editor
        editor.work_on(1)
        editor.mark_freeze(2.0, 4.0)

    def in_a_job():
        session.jobs.submit("Work", lambda _: user.project.update_visit(1, Visit(date(2025, 3, 5))), owner=session)

    def move():
        user.menu("Move to another patient")
        user.front.patients.setCurrentRow(0)
        user.click("Move")

    routes = (
        lambda: session.edit_trials("not used", {1: {"used": False}}),
        lambda: user.workspace.imports.start({1: [walk_file("more.csv", 20.0, seed=2)]}),
        edit_events,
        in_a_job,
        move,
    )
    before = user.project.audit_trail()
    for route in routes:
        route()
        user.wait()
        assert isinstance(user.front, QMessageBox) and "final report, signed by Eva Lund" in user.text()
        user.click("Cancel")
    assert user.project.audit_trail() == before and state(user) == "final" and not user.project.visits(other_id)


def test_a_change_that_was_agreed_to_is_made_and_undoing_it_restores_the_report(final):
    user = final
    user.workspace.session.edit_trials("not used", {1: {"used": False}})
    user.click("Change the visit")
    assert not user.project.trial(1).setup.used and state(user) == "changed"
    user.menu("Undo")
    assert user.project.trial(1).setup.used and state(user) == "final"


def test_typed_text_waits_for_the_answer(final):
    user = final
    user.type("Referrer", "Dr Okafor")
    assert "final report" in user.text() and not user.project.visit(1).visit.referrer
    user.click("Change the visit")
    assert user.project.visit(1).visit.referrer == "Dr Okafor" and state(user) == "changed"


def test_the_staff_a_patient_list_and_the_caseload(final, tmp_path):
    user = final
    user.menu("Staff")
    user.type("Name 1", "Eva Lund")
    user.click("Save")
    assert staff_of(user.project).members == (Member("Eva Lund"),)

    listed = tmp_path / "list.csv"
    listed.write_text("MRN;Surname;First name;DOB\n007;Dahl;Ole;03/04/1958\n")
    user.will_pick(listed)
    user.menu("Import a patient list")
    user.click("Day first")
    user.click("Import")
    user.click("Close")
    assert user.project.patient(2) == Patient(
        "Ole Dahl", "007", date(1958, 4, 3), family_name="Dahl", given_names="Ole"
    )

    user.project.add_visit(2, Visit(date(2025, 5, 6)))
    user.menu("Caseload")
    table = user.front.table
    assert [table.text(down, 5) for down in range(2)] == ["no report", "final"]
    book = openpyxl.load_workbook(save(user, tmp_path / "caseload.xlsx", "Export to Excel"))
    assert [row[0].value for row in book["Visits"]] == ["Patient", "Ole Dahl", "Anna Müller"]
    user.choose("Report", "not yet final")
    assert table.rowCount() == 1
    user.click("Show the visit")
    assert user.workspace.session.visit_id == 2


def test_the_name_follows_its_parts_unless_it_was_typed_otherwise(user):
    user.new_project()
    user.menu("New patient")
    user.type("Family name", "van der Berg")
    user.type("Given names", "Jan")
    assert user.field("Name").text() == "Jan van der Berg"
    user.type("Name", "P-017")
    user.type("Given names", "Jan Willem")
    user.type("Case number", "F1")
    user.click("Add")
    assert user.project.patient(1) == Patient("P-017", family_name="van der Berg", given_names="Jan Willem")
    assert user.project.visit(1).visit.case_number == "F1"

"""A visit with typed tests and no recording, from the window to the reports."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

from tests.report.reading import cells, pdf_pages, squeezed


def new_patient(user, day="2025-01-10"):
    user.new_project()
    user.menu("New patient")
    user.type("Name", "A. Berg")
    user.type("Date of birth", "1952-06-01")
    user.choose("Patient group", "Parkinson")
    user.type("Date of the visit", day)
    user.type("Diagnosis or reason", "Two falls at home")
    user.type("Referrer", "Ward 4")
    user.type("Goals", "Walk to the shop")
    user.click("Add")


def type_down(user, *texts):
    """By the keyboard alone, from the first test on."""
    user.click("Clinical tests")
    for text in texts:
        user.bot.keyClicks(QApplication.focusWidget(), text)
        user.bot.keyClick(QApplication.focusWidget(), Qt.Key.Key_Tab)
    user.bot.keyClick(QApplication.focusWidget(), Qt.Key.Key_Return)
    user.wait()


def stored(user):
    return user.project.visit(user.workspace.session.visit_id).visit


def test_a_score_out_of_range_is_refused_and_the_rest_is_kept(user):
    new_patient(user)
    type_down(user, "12,5", "", "u", "", "", "0", "30")
    assert "out of 28" in user.text()
    assert not stored(user).scores
    user.type("Mini-BESTest", "26")
    user.click("Save")
    user.type("Assessor", "KL")  # the visit's own form shows no scores, and must keep them
    assert [score.value for score in stored(user).scores] == [12.5, None, 0, 26]
    trail = " ".join(entry.detail for entry in user.project.audit_trail())
    assert "Berg Balance Scale: '' to '0 points'" in trail
    assert "Timed Up and Go: '' to 'unable'" in trail


def test_a_labs_own_test_is_offered_at_the_next_visit(user):
    new_patient(user)
    user.click("Clinical tests")
    user.click("Add a test of your own")
    user.type("Name", "Functional reach")
    user.type("Unit", "cm")
    user.type("Highest possible result", "60")
    user.choose("A worse result is", "lower")
    user.click("Add")
    user.type("Functional reach", "21.5")
    user.click("Save")
    user.menu("New visit")
    user.click("Add")
    user.click("Clinical tests")
    assert "21.5 cm on 2025-01-10" in user.text()
    user.type("Functional reach", "215")
    user.click("Save")
    assert "from 0 to 60 cm" in user.text()
    user.type("Functional reach", "25")
    user.click("Save")
    user.tab("Compare visits")
    assert user.value("lab_functional_reach", "Change") == "+3.5"


def two_visits(user):
    new_patient(user)
    type_down(user, "12.5", "9", "16", "", "300", "40", "15")
    user.menu("New visit")
    user.type("Height (cm)", "165")
    user.click("Add")
    type_down(user, "9.5", "8", "11.2", "u", "340", "47", "19")


def save(user, kind, path):
    user.will_pick(path)
    user.click(f"Save as {kind}")
    return path


def test_a_visit_with_no_recording_is_compared_and_reported(user, tmp_path):
    two_visits(user)
    user.tab("Compare visits")
    assert user.value("ten_metre_walk", "Value") == "1.05"
    assert user.value("berg", "Verdict") == "better (MDC 5)"
    assert user.plots()
    user.click("Report")
    page_one = pdf_pages(save(user, "PDF", tmp_path / "named.pdf"))[0]
    sheets = " ".join(str(cell.value) for cell in cells(save(user, "Excel", tmp_path / "named.xlsx")))
    referral = ("Two falls at home", "Ward 4", "Walk to the shop")
    tests = ("Berg Balance Scale", "better (", "than the average", "no normal range", "unable")
    for printed in (page_one, sheets):
        assert [text for text in (*referral, *tests) if squeezed(text) not in squeezed(printed)] == []
        assert "no longer installed" not in printed

    user.click("No identifying details")
    pages = " ".join(pdf_pages(save(user, "PDF", tmp_path / "anonymous.pdf")))
    sheets = " ".join(str(cell.value) for cell in cells(save(user, "Excel", tmp_path / "anonymous.xlsx")))
    for printed in (pages, sheets):
        assert [text for text in (*referral, *tests) if squeezed(text) in squeezed(printed)] == list(tests)

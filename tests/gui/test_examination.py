"""The Examination tab, by keyboard, and what the reports then hold."""

import re
from dataclasses import replace
from datetime import date

import openpyxl
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QScrollArea

from gaitlab._examination import typed_value, usual_items
from gaitlab.demo import _normal_curves
from gaitlab.gui.node import Node
from gaitlab.model import ClinicalScore, Patient, Side, Treatment, Visit
from gaitlab.project.store import Project
from gaitlab.synthetic.hemiparesis import Hemiparesis
from gaitlab.visit.clinical_tests import USUAL_TESTS
from tests.report.reading import pdf_pages

ITEMS = {item.key: item for item in usual_items()}
# Left and right, down the whole form.
TYPED = [
    text
    for group in (
        "-10 5   25 40   60 45   20 35   55 30   -5 0   0 15   -10 10",
        "35 20   -15 10",
        "4 5   3 5   3 4   4 5   3 5   2 5   1 4",
        "1 0   1+ 0   2 0   1+ 1   3 0",
        "70 n   45 110   -15 5   -25 n",
        "1 2   1 2   0 2",
        "2 2,5 3",
    )
    for text in group.split()
]


def at_the_form(user):
    """At the second of two visits. The first has one examined value."""
    user.new_project()
    project = user.project
    patient_id = project.add_patient(Patient("Ada Example", born=date(2010, 5, 1)))
    before = (typed_value(ITEMS["popliteal_angle"], Side.LEFT, "65"), typed_value(ITEMS["gmfcs"], Side.BOTH, "3"))
    project.add_visit(patient_id, Visit(date(2024, 3, 4), examination=before))
    user.workspace.show_visit(project.add_visit(patient_id, Visit(date(2025, 3, 4))))
    user.wait()
    user.tab("Examination")
    return user.workspace.tabs.examination


def keys(user, *texts, then=Qt.Key.Key_Tab):
    """Into whatever has the focus."""
    for text in texts:
        user.bot.keyClicks(QApplication.focusWidget(), text)
        user.bot.keyClick(QApplication.focusWidget(), then)


def tab_to(user, name):
    for _ in range(120):
        if (QApplication.focusWidget() or user.window).accessibleName() == name:
            return
        user.bot.keyClick(QApplication.focusWidget() or user.window, Qt.Key.Key_Tab)
    raise AssertionError(f"Tab never reaches {name}")


def stored(user, visit_id=2):
    return {(one.item.key, one.side): one.text for one in user.project.visit(visit_id).visit.examination}


def test_the_whole_form_is_filled_without_the_mouse_and_read_back_from_both_reports(user, tmp_path):
    view = at_the_form(user)
    page = view.findChild(QScrollArea)
    assert page.verticalScrollBar().maximum() == page.horizontalScrollBar().maximum() == 0
    assert user.field("Last time, Passive range: Popliteal angle, left").text() == "65"
    clicks = user.clicks
    tab_to(user, "Passive range: Hip extension, left")
    keys(user, *TYPED[:20], then=Qt.Key.Key_Return)
    keys(user, *TYPED[20:-1])
    user.bot.keyClicks(QApplication.focusWidget(), TYPED[-1])  # the last field is never left
    user.wait()
    assert user.clicks == clicks

    user.bot.waitUntil(user.window.menus.actions["Report"].isEnabled)
    user.click("Report")
    for kind, name in (("PDF", "report.pdf"), ("Excel", "report.xlsx")):
        user.will_pick(tmp_path / name)
        user.click(f"Save as {kind}")
    printed = next(one for one in pdf_pages(tmp_path / "report.pdf", "-layout") if "How it is counted" in one)
    lines = [re.split(r"\s{2,}", line.strip()) for line in printed.splitlines()]
    sheet = openpyxl.load_workbook(tmp_path / "report.xlsx")["Examination"]
    rows = [[cell for cell in row if cell is not None] for row in sheet.values]
    expected = ["none" if text == "n" else text for text in TYPED[:-3]]
    groups = tuple({item.group for item in ITEMS.values()})
    for table in (lines, rows):
        items = [row for row in table if row and row[0].startswith(groups)]
        assert [str(cell) for row in items for cell in row[2:4]] == expected
        assert [str(cell) for cell in items[4][1:5]] == ["0 is a straight knee", "55", "30", "65"]
        text = " ".join(str(cell) for row in table for cell in row)
        for line in ("GMFCS level: II (4 Mar 2024: III)", "Hoehn and Yahr stage: 2.5", "Falls in the last year: 3"):
            assert line in text
    assert next(row for row in rows if row and "hip extension" in row[0])[2] == -10  # a number


def test_a_value_out_of_range_is_refused_and_nothing_else_is_lost(user):
    at_the_form(user)
    tab_to(user, "Passive range: Hip extension, left")
    keys(user, "10", "200", "30")
    assert "Hip extension, right: 200 was not kept. Type a whole number from -70 to 50°" in user.text()
    user.workspace.session.refresh()
    user.wait()
    assert user.field("Passive range: Hip extension, right").text() == "200"
    assert stored(user) == {("hip_extension", "left"): "10", ("hip_abduction", "left"): "30"}

    user.bot.keyClick(QApplication.focusWidget(), Qt.Key.Key_Up)
    keys(user, "20")
    assert stored(user)["hip_extension", "right"] == "20"
    assert "was not kept" not in user.text()


def test_what_is_typed_goes_to_its_own_visit_and_outlasts_closing(user):
    at_the_form(user)
    tab_to(user, "Passive range: Hip extension, left")
    user.bot.keyClicks(QApplication.focusWidget(), "10")
    user.workspace.tree.select(Node(1, 1))
    user.wait()
    assert stored(user) == {("hip_extension", "left"): "10"}
    assert user.field("Passive range: Hip extension, left").text() == ""
    tab_to(user, "Passive range: Hip extension, right")
    user.bot.keyClicks(QApplication.focusWidget(), "-5")
    folder = user.project.folder
    user.window.close_project()
    with Project(folder) as project:
        assert [one.text for one in project.visit(1).visit.examination] == ["-5", "65", "III"]


def test_another_windows_value_is_not_overwritten_unseen(user):
    at_the_form(user)
    tab_to(user, "Passive range: Hip extension, left")
    user.project.holds.give_back()
    with Project(user.project.folder) as other:
        theirs = (typed_value(ITEMS["falls"], Side.BOTH, "4"),)
        other.update_visit(2, replace(other.visit(2).visit, examination=theirs))
    keys(user, "10")
    assert stored(user) == {("falls", "both"): "4"}
    assert "Hip extension, left: '' to '10°'" in user.text()
    assert "Falls in the last year: '' to '4'" in user.text()


def test_a_lab_hides_an_item_and_adds_its_own(user):
    view = at_the_form(user)
    user.click("Choose the items")
    items = user.field("Items")
    items.setCurrentRow(0)
    user.bot.keyClick(items, Qt.Key.Key_Space)
    user.click("Add an item")
    keys(user, "Knee flexion", "", "", "160", "0")
    user.click("Add")
    assert "the highest above the lowest" in user.text()
    user.type("Lowest", "0")
    user.type("Highest", "160")
    user.click("Add")
    user.click("Save")
    names = [field.accessibleName() for field in view.grid.fields]
    assert names[0] == "Passive range: Hip abduction, left"
    assert names[14] == "Passive range: Knee flexion, left"
    user.type(names[14], "135")
    assert list(stored(user).values()) == ["135"]
    assert "added Passive range: Knee flexion; hid Passive range: Hip extension" in [
        entry.detail for entry in user.project.audit_trail()
    ]


def test_treatments_are_added_by_keyboard_and_removed_after_a_question(user):
    at_the_form(user)
    user.click("Treatments")
    keys(user, "2009", then=Qt.Key.Key_Return)
    assert "before the patient's birth" in user.text()
    user.field("Date").selectAll()
    keys(user, "2024-06", "b")
    keys(user, "left calf", "2019", then=Qt.Key.Key_Return)
    injection = Treatment(date(2024, 6, 1), "botulinum_toxin", "left calf", "month")
    assert user.project.patient(1).treatments == (Treatment(date(2019, 1, 1), "botulinum_toxin", "", "year"), injection)
    user.field("Treatments").setCurrentRow(0)
    user.click("Remove")
    user.click("Remove")
    user.click("Close")
    assert user.project.patient(1).treatments == (injection,)
    assert "botulinum toxin (left calf) in June 2024" in user.text()


def test_summary_has_the_joints_values_and_compare_the_treatments(user, tmp_path):
    at_the_form(user)
    user.type("Strength: Dorsiflexors, left", "2")
    project = user.project
    project.update_patient(
        1, Patient("Ada", born=date(1958, 3, 27), treatments=(Treatment(date(2024, 6, 3), "surgery"),))
    )
    for visit in project.visits(1):
        project.update_visit(visit.id, replace(visit.visit, scores=(ClinicalScore(USUAL_TESTS[0], 12.0),)))
    Hemiparesis(_normal_curves(), 1.0, 68.0, 1.66).write(tmp_path / "walk.c3d", seed=1)
    user.workspace.imports.start({2: [tmp_path / "walk.c3d"]})
    user.wait()
    between = "between the visits of 4 March 2024 and 4 March 2025: surgery on 3 June 2024."
    user.tab("Summary")
    (line,) = [one for one in user.workspace.tabs.summary.findings.lines if one.examined.isVisible()]
    assert line.finding.curve == "ankle_dorsiflexion"
    assert line.examined.text() == "Examination, left. Strength: dorsiflexors 2."
    assert between in user.text()
    user.tab("Compare")
    assert between in user.text()

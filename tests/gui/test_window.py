"""The window as a whole: the tree, the tabs, the keyboard, and that everything fits a small screen."""

from itertools import combinations

import pytest
from PySide6.QtCore import QPoint, QRect, Qt
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QAbstractButton, QComboBox, QLabel, QLineEdit, QPlainTextEdit, QScrollArea, QWidget

from gaitlab.demo import _normal_curves
from gaitlab.gui.style import DARK, LIGHT
from gaitlab.gui.views.findings import CHANGED, LIMITS, UNUSUAL
from gaitlab.gui.views.measure_table import MeasureTable
from gaitlab.model import Conditions
from gaitlab.synthetic.hemiparesis import Hemiparesis

CTRL = Qt.KeyboardModifier.ControlModifier
PARTS = (QAbstractButton, QComboBox, QLabel, QLineEdit, QPlainTextEdit)


def press(user, key, modifier=Qt.KeyboardModifier.NoModifier):
    user.bot.keyClick(user.window.focusWidget() or user.window, key, modifier)
    user.wait()


def tab_titles(user):
    bar = user.workspace.tabs.bar
    return [bar.tabText(index) for index in range(bar.count())]


def layout_faults(user):
    """Controls and texts that lie on each other, and pages that would have to scroll sideways."""
    faults = [
        f"{page.accessibleName()} is too narrow"
        for page in user.seen(QScrollArea)
        if page.horizontalScrollBar().maximum()
    ]
    parts = [one for one in user.seen(QWidget) if isinstance(one, PARTS) and not one.visibleRegion().isEmpty()]
    boxes = {one: one.visibleRegion().boundingRect().translated(one.mapTo(user.front, QPoint())) for one in parts}
    for one, other in combinations(parts, 2):
        if boxes[one].intersects(boxes[other]) and not one.isAncestorOf(other) and not other.isAncestorOf(one):
            faults.append(f"{one.accessibleName() or one.text()} lies on {other.accessibleName() or other.text()}")
    return faults


def test_the_tree_has_no_results_and_one_open_patient_and_the_tabs_follow_the_visit(user, walk_file):
    user.new_project()
    user.bring_in(walk_file("one.csv", seed=1), name="Ann", day="2025-03-04")
    assert "Imported 1 of 1" in user.text() and "✓" not in user.text()
    user.click("What was found")
    assert "✓ one.csv" in user.text()
    assert user.tree_texts() == ["Ann", "Visit of 2025-03-04", "one (walk)"]
    assert tab_titles(user) == ["Summary", "Trials", "Check", "Results", "Examination", "Research"]

    user.bring_in(walk_file("two.csv", seed=2), day="2025-06-04")
    user.tab("Compare")
    user.bring_in(walk_file("three.csv", seed=3), name="Bob", day="2025-06-05")
    assert user.tree_texts() == ["Ann", "Bob", "Visit of 2025-06-05", "three (walk)"]
    assert "Compare" not in tab_titles(user) and user.workspace.tabs.summary.isVisible()

    view = user.workspace.tree.view
    user.click(view.viewport(), view.visualItemRect(view.topLevelItem(0)).center(), wait=False)
    assert user.tree_texts()[-1] == "three (walk)"  # or the second half of a double click would hit another line
    user.bot.waitUntil(lambda: user.tree_texts()[-1] == "Bob")
    assert [item.text(0) for item in view.selectedItems()] == ["Ann"]
    user.in_tree("Bob")
    user.in_tree("Visit of 2025-06-05")
    user.in_tree("three")
    user.tab("gait")
    user.in_tree("three")  # the line that stood for the result leads back to the signals
    assert user.workspace.tabs.signals.isVisible()

    user.tab("Research")
    assert not user.field("Run Muscle activity predicted from movement").isEnabled() and "Not available" in user.text()
    user.click(user.field("Run Time scales of the gait rhythm (EMD)"))
    tabs = user.workspace.tabs
    assert tabs.result.isVisible() and tabs.tab_of(tabs.page) == "Research" and tabs.page != "Research"


def test_a_visit_without_recordings_says_what_to_do(user):
    user.new_project()
    assert "No recordings yet" in user.text()
    user.menu("New patient")
    user.type("Name", "Ann")
    user.front.accept()
    user.wait()
    assert tab_titles(user) == ["Summary", "Examination"] and "Drop a folder" in user.text()
    user.will_pick()
    user.click("Attach video")
    assert user.workspace.tabs.signals.isVisible() and "Check" in tab_titles(user)


def test_balance_conditions_come_in_their_usual_order(user, data):
    user.new_project()
    user.bring_in(*sorted((data / "standing/bds").glob("BDS0*.txt"))[:4], name="Ann")
    session = user.workspace.session
    recorded = ("closed", "foam"), ("closed", "firm"), ("open", "foam"), ("open", "firm")
    labels = [{"conditions": Conditions(eyes=eyes, surface=surface)} for eyes, surface in recorded]
    session.edit_trials("labelled", dict(zip((trial.id for trial in session.snapshot.trials), labels, strict=True)))
    user.wait()
    assert "Research" not in tab_titles(user)  # none of those analyses can use a plate alone
    usual = ["eyes open, firm", "eyes closed, firm", "eyes open, foam", "eyes closed, foam"]
    headings = [line for line in user.text().splitlines() if line.startswith("Standing balance: ")]
    assert headings[:4] == [f"Standing balance: {one} surface" for one in usual]
    user.tab("Results")
    shown = user.field("Trials shown")
    assert [shown.itemText(place).partition(": ")[2] for place in range(1, 5)] == [f"{one} surface" for one in usual]


def test_a_walk_is_read_by_keyboard_and_every_page_fits_a_small_screen(user, tmp_path):
    user.new_project()
    user.bring_in(Hemiparesis(_normal_curves(), 1.0, 68.0, 1.66).write(tmp_path / "pass.c3d", seed=1), name="A")
    user.field("Date of birth").setText("1958-03-27")
    user.click("Show the bands")
    tabs = user.workspace.tabs
    findings = tabs.summary.findings
    slow = next(line for line in findings.lines if "Walks slowly" in line.finding.text)
    assert findings.groups[UNUSUAL].isAncestorOf(slow) and findings.groups[LIMITS].isAncestorOf(findings.notes)

    press(user, Qt.Key.Key_3, CTRL)
    assert tabs.signals.isVisible()
    press(user, Qt.Key.Key_1, CTRL)
    stops = []
    while user.window.focusWidget() is not tabs.summary.findings.own and len(stops) < 60:
        user.bot.keyClick(user.window.focusWidget(), Qt.Key.Key_Tab)
        stops.append(user.window.focusWidget())
    assert all(map(tabs.isAncestorOf, stops))
    ticks = [line.tick for line in tabs.summary.findings.lines]
    heights_px = [stop.mapTo(tabs, QPoint()).y() for stop in stops if stop in ticks]
    assert len(heights_px) == len(ticks) and heights_px == sorted(heights_px)
    press(user, Qt.Key.Key_F6)
    assert user.window.focusWidget().accessibleName() == "Date of the visit"
    press(user, Qt.Key.Key_F6)
    assert user.workspace.tree.view.hasFocus()

    user.click("Report")
    assert not layout_faults(user)
    user.click("Close")
    for width_px, height_px in (1366, 700), (911, 470):  # the second is the first at 150%
        user.window.resize(max(width_px, user.window.minimumSizeHint().width()), height_px)
        user.wait()
        user.window.resize(width_px, height_px)
        for page in [page for pages in tabs.plan.values() for page in pages]:
            tabs.open_page(page)
            user.wait()
            assert user.window.rect() == QRect(0, 0, width_px, height_px), page
            assert tabs.bar.sizeHint().width() <= tabs.width()
            assert not layout_faults(user), page
    assert not user.workspace.panel.isVisible()
    press(user, Qt.Key.Key_F4)
    assert user.workspace.panel.isVisible()


@pytest.mark.parametrize("colours", [LIGHT, DARK])
def test_text_has_the_contrast_that_wcag_asks_for(colours):
    def luminance(colour):
        channels = QColor(colour).getRgbF()[:3]
        linear = [one / 12.92 if one <= 0.04045 else ((one + 0.055) / 1.055) ** 2.4 for one in channels]
        return 0.2126 * linear[0] + 0.7152 * linear[1] + 0.0722 * linear[2]

    inks, grounds = (colours.ink, colours.grey, colours.accent), (colours.paper, colours.frame, colours.chosen)
    pairs = [(ink, ground) for ink in inks for ground in grounds]
    for pair in [*pairs, (colours.on_amber, colours.amber), ("white", colours.main)]:
        darker, lighter = sorted(map(luminance, pair))
        assert (lighter + 0.05) / (darker + 0.05) >= 4.5, pair


def test_a_new_visit_opens_on_its_findings_and_a_comparison_fits_a_screen_at_150_percent(user, walk_file):
    user.new_project()
    user.bring_in(walk_file("first.csv", 70, seed=1), name="A", day="2025-03-04")
    user.tab("Examination")
    user.bring_in(walk_file("second.csv", 70, seed=2), day="2025-06-04")
    tabs = user.workspace.tabs
    assert tabs.summary.isVisible()
    findings = tabs.summary.findings
    assert any("No change beyond measurement error" in line.finding.text for line in findings.lines)
    assert not findings.groups[CHANGED].isVisible()

    user.tab("Compare")
    for _ in range(2):  # the side panel gives way first
        user.window.resize(911, 470)
        user.wait()
    table = user.seen(MeasureTable)[0]
    assert table.columns[-1] == "Verdict" and table.horizontalScrollBar().maximum() == 0
    assert all(table.rowHeight(down) >= table.sizeHintForRow(down) for down in range(table.rowCount()))

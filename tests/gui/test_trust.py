"""Real visits dropped whole on the window, and the remedy for a doubtful recording."""

import re

import openpyxl
import pytest
from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDropEvent

from tests.report.reading import pdf_pages


def drop(user, path):
    user.new_project()
    mime = QMimeData()
    mime.setUrls([QUrl.fromLocalFile(path)])
    left_button, no_key = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier
    user.window.dropEvent(QDropEvent(QPointF(600, 300), Qt.DropAction.CopyAction, mime, left_button, no_key))
    user.wait()
    user.type("Name", "Patient")
    user.click("Import")


def saved(user, path):
    """The text of each page of the PDF, and the workbook's rows."""
    user.click("Report")
    for suffix, kind in ((".pdf", "PDF"), (".xlsx", "Excel")):
        user.will_pick(path.with_suffix(suffix))
        user.click(f"Save as {kind}")
    user.click("Close")
    pages = [" ".join(page.split()) for page in pdf_pages(path.with_suffix(".pdf"), "-layout")]
    return pages, [row for sheet in openpyxl.load_workbook(path.with_suffix(".xlsx")) for row in sheet.values]


@pytest.mark.parametrize(
    ("folder", "expected"),
    [
        ("one-adult", {"speed": ("Walking speed", 1.28, 1.30), "cadence": ("Cadence", 123.5, 124.5)}),
        ("five-trials", {"speed": ("Walking speed", 1.14, 1.21)}),
    ],
)
def test_a_whole_visit_gives_the_right_values_everywhere(user, data, tmp_path, folder, expected):
    drop(user, data / "visits" / folder)
    assert any(text.startswith("trial1") and "static" in text for text in user.tree_texts())
    shown = {key: user.value(key, "Both").split()[0] for key in expected}
    pages, rows = saved(user, tmp_path / "report")
    for key, (label, lowest, highest) in expected.items():
        assert lowest <= float(shown[key]) <= highest
        assert re.search(rf"{label}\D[^A-Z]*{re.escape(shown[key])}", pages[0])
        row = next(row for row in rows if label in row)
        assert any(lowest <= cell <= highest for cell in row if isinstance(cell, float))
    assert not any(word in pages[0] for word in ("exchanged", "disagree", "Nothing is measured"))


def test_unconnected_inputs_are_no_muscles_and_the_gait_score_is_the_labs(user, data, tmp_path):
    drop(user, data / "visits/five-trials")
    results = user.workspace.session.snapshot.results
    assert "emg" not in {result.provenance.analysis for result in results}
    scores = [one.value for result in results for one in result.measures if one.key == "gdi" and one.value]
    assert scores and all(91 <= score <= 101 for score in scores)
    pages, rows = saved(user, tmp_path / "report")
    printed = " ".join([*pages, *map(str, rows)])
    assert "Muscle activity" not in printed
    assert not re.search(r"[Cc]hannel \d", printed)


def test_exchanged_sides_reach_page_one_and_are_swapped_and_undone_with_a_click(user, data, tmp_path):
    drop(user, data / "awkward/sides-mirrored.trc")
    assert user.text().count("exchanged") == 1
    assert "exchanged" in saved(user, tmp_path / "report")[0][0]
    user.click("Swap left and right")
    user.tab("gait")
    assert user.value("step_width", "Both").startswith("0.07")
    assert not any("exchanged" in text for text in user.workspace.session.snapshot.results[0].warnings)
    user.click("Undo this")
    assert user.value("step_width", "Both")[0] in "-−"
    assert user.button("Swap left and right").isEnabled()


def test_a_visit_with_a_static_is_summed_up_briefly_and_opens_on_a_walk(user, data):
    drop(user, data / "visits/five-trials")
    user.click("What was found")
    assert user.text().count("EMG inputs hold only noise") == 1
    assert user.field("Body mass (kg)").placeholderText() == "53.5, from the files"
    user.tab("Signals and events")
    assert user.field("Task").currentText().startswith("walk")

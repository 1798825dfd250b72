"""The whole job, by clicks, as a physiotherapist does it."""

import openpyxl
import pytest
from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDropEvent
from PySide6.QtPrintSupport import QPrinter

from gaitlab.project.issued import reports, verified_path


def cells(path):
    return [cell.value for sheet in openpyxl.load_workbook(path) for row in sheet.iter_rows() for cell in row]


def test_from_an_empty_project_to_a_report_and_a_second_visit(user, data, tmp_path):
    user.new_project()
    user.clicks = 0
    user.bring_in(data / "gaitpdb/GaPt07_01.txt", name="Zoë 测试", day="2025-03-04")
    first = float(user.value("stride_time", "Left").split()[0])
    assert user.value("stride_time", "Reference")
    user.click("Report")
    assert user.front.pages
    user.type("Signed by", "Assessor")
    user.will_pick(tmp_path / "first.pdf")
    user.click("Save as PDF")
    assert (tmp_path / "first.pdf").read_bytes().startswith(b"%PDF")
    assert user.clicks <= 8
    user.click("Close")

    user.bring_in(data / "gaitpdb/GaPt07_02.txt")
    user.tab("Compare visits")
    second = float(user.value("stride_time", "Left").split()[0])
    change = user.value("stride_time", "Change").split(",")[0].removeprefix("L ").replace("−", "-")
    assert second != first and float(change) == pytest.approx(second - first, abs=0.0015)
    assert "Last visit: 2025-03-04" in user.text()
    assert "▲" in user.value("stride_time", "Left") and "▲ above" in user.text()
    assert len(user.plots()) == 2


def test_three_kinds_of_file_are_shown_exported_and_there_after_a_restart(user, data, tmp_path):
    files = [data / name for name in ("gaitpdb/GaPt07_01.txt", "gaitndd/park4.hea", "c3d/treadmill_events.c3d")]
    user.new_project()
    user.bring_in(*files, name="=1+1")
    assert "Imported 3 of 3" in user.text()

    def look():
        seen = {}
        for file in files:
            user.in_tree(file.stem)
            events = len(user.workspace.tabs.signals.canvas.scene.events)
            user.tab("gait")
            seen[file.stem] = events, float(user.value("stride_time", "Left").split()[0])
            assert user.plots()
        return seen

    before = look()
    assert all(events > 40 and 0.8 < stride_s < 1.6 for events, stride_s in before.values())
    user.click("Report")
    user.will_pick(tmp_path / "visit")
    user.click("Save as Excel")
    assert "=1+1" in cells(tmp_path / "visit.xlsx")
    user.quit()

    user.start()
    user.click("project")  # under Recent projects
    assert look() == before
    assert any(text.startswith("Report of") for text in user.tree_texts())


def test_bad_files_are_named_and_the_others_still_load(user, walk_file, tmp_path):
    (tmp_path / "empty.csv").touch()
    (tmp_path / "picture.c3d").write_bytes(b"\x89PNG\r\n\x1a\n" + bytes(2000))
    (tmp_path / "alone.hea").write_text("alone 1 300 9000\nalone.dat 16 200 16 0 0 0 0 left-foot\n")
    user.new_project()
    user.bring_in(tmp_path / "empty.csv", tmp_path / "picture.c3d", walk_file(), tmp_path / "alone.hea", name="A")
    text = user.text()
    assert "Imported 1 of 4" in text
    assert "empty.csv: the file is empty" in text and "picture.c3d: " in text and "alone.dat" in text
    assert float(user.value("stride_time", "Both")) == pytest.approx(1.1, abs=0.02)


def test_a_dropped_folder_is_imported(user, walk_file, tmp_path):
    (tmp_path / "today").mkdir()
    walk_file("today/one.csv", seed=1), walk_file("today/two.csv", seed=2)
    user.new_project()
    mime = QMimeData()
    mime.setUrls([QUrl.fromLocalFile(tmp_path / "today")])
    actions = Qt.DropAction.CopyAction | Qt.DropAction.MoveAction
    drop = QDropEvent(QPointF(600, 300), actions, mime, Qt.MouseButton.LeftButton, Qt.KeyboardModifier.ShiftModifier)
    user.window.dropEvent(drop)
    user.wait()
    assert drop.dropAction() is Qt.DropAction.CopyAction
    user.click("Import")
    assert "Type the patient's name" in user.text()
    user.field("Name").insert("A")
    user.bot.keyClick(user.field("Name"), Qt.Key.Key_Return)
    user.wait()
    assert "2 passes" in user.text()


def test_the_same_file_is_held_back_for_another_patient_and_never_doubled(user, walk_file):
    user.new_project()
    user.bring_in(walk := walk_file(), name="First")
    user.bring_in(walk)
    assert "has the same recording already" in user.text()
    user.bring_in(walk, name="Second")
    user.click("Import anyway")
    assert "filed under another patient (First" in user.text()
    assert not user.workspace.session.snapshot.trials
    user.click("Import anyway")
    assert len(user.workspace.session.snapshot.trials) == 1


def test_a_table_without_a_header_is_mapped_once_and_can_be_mapped_again(user, walk_file):
    paths = [walk_file(f"{seed}.csv", seed=seed) for seed in (1, 2)]
    for path in paths:
        path.write_text("".join(path.read_text().splitlines(keepends=True)[2:]))
    user.new_project()
    user.bring_in(*paths, name="A")
    assert "Imported 0 of 2" in user.text()
    user.click("Map columns")
    user.map_feet("left", "right")
    assert "Imported 2 of 2" in user.text()
    user.in_tree("1 (walk")
    left = user.workspace.tabs.signals.trial.event_times("contact", "left")
    user.click("Change columns")
    user.map_feet("right", "left")
    assert user.workspace.tabs.signals.trial.event_times("contact", "right") == left


def test_what_is_printed_or_saved_is_kept_as_it_was_issued(user, walk_file, tmp_path):
    user.new_project()
    user.bring_in(walk_file(), name="Kept Name")
    user.click("Report")
    user.type("Clinician's comment", "Walks <b>well</b>")
    user.will_pick(tmp_path / "issued.xlsx")
    user.click("Save as Excel")
    issued = (tmp_path / "issued.xlsx").read_bytes()
    assert "Walks <b>well</b>" in cells(tmp_path / "issued.xlsx")
    printer = QPrinter()
    printer.setOutputFileName(str(tmp_path / "printed.pdf"))
    user.front.print_on(printer)
    user.wait()
    assert (tmp_path / "printed.pdf").stat().st_size > 10_000
    user.click(user.field("No identifying details"), at=None)
    user.will_pick(tmp_path / "anonymous.xlsx")
    user.click("Save as Excel")
    assert not [cell for cell in cells(tmp_path / "anonymous.xlsx") if "Kept Name" in str(cell)]
    user.click("Close")
    assert user.field("Clinician's comment").text() == "Walks <b>well</b>"

    user.type("Body mass (kg)", "80")
    kept = reports(user.project, user.workspace.session.visit_id)
    assert len(kept) == 3 and verified_path(user.project, kept[0]).read_bytes() == issued
    user.in_tree("Report of")
    user.will_pick(tmp_path / "again.xlsx")
    user.click("Save a copy")
    assert (tmp_path / "again.xlsx").read_bytes() == issued


def test_the_demo_is_labelled_and_has_every_kind_of_trial(user):
    user.click("Try the demo")
    snapshot = user.workspace.session.snapshot
    assert "Synthetic data" in user.text()
    assert {trial.details.task for trial in snapshot.trials} == {
        "static",
        "walk",
        "standing",
        "initiation",
        "perturbation",
    }
    assert not snapshot.due and not snapshot.failures and snapshot.earlier
    assert all(source.synthetic for result in snapshot.results for source in result.provenance.sources)
    assert (
        "Stiff knee on the left" in user.text()
        and "Better since" in user.text()
        and "Conditions compared" in user.text()
    )
    assert user.window.minimumSizeHint().width() <= 1280 and user.window.minimumSizeHint().height() <= 640
    user.menu("Open the demo")
    assert len(user.project.patients()) == 1 and len(user.workspace.session.snapshot.trials) == len(snapshot.trials)

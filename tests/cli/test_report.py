import os
import subprocess
import sys

import pytest

from gaitlab.cli.main import main
from gaitlab.synthetic.files import write_csv
from gaitlab.synthetic.walk import insole_walk
from tests.report.reading import cells, pdf_pages, records


@pytest.fixture
def walks(tmp_path):
    return [str(write_csv(insole_walk(20.0, seed=seed)[0], tmp_path / f"walk {seed}.csv")) for seed in (1, 2)]


def test_the_files_are_one_visit(walks, tmp_path):
    out = tmp_path / "out.XLSX"
    assert main(["report", *walks, "-o", str(out), "--analysis", "gait", "--name", "=1+1", "--date", "2025-03-04"]) == 0
    summary = {str(cell.value) for cell in cells(out, "Summary")}
    assert {"=1+1", "4 Mar 2025"} <= summary
    assert any(text.startswith("2 passes; ") and "strides" in text for text in summary)
    methods = " ".join(str(cell.value) for cell in cells(out, "Methods"))
    assert "walk 1" in methods and "walk 2" in methods
    rows = [row for row in records(out, "All measures") if (row["Key"], row["Side"]) == ("stride_count", "both")]
    assert [row["Stands for visit"] for row in rows] == ["no", "no", "yes"]
    assert rows[0]["Value"] + rows[1]["Value"] == rows[2]["Value"]


def test_a_pdf_needs_no_display_and_says_which_file_failed(walks, tmp_path):
    (tmp_path / "empty.c3d").touch()
    bare = {k: v for k, v in os.environ.items() if k not in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")}
    words = ["report", walks[0], tmp_path / "empty.c3d", "--analysis", "gait", "-o", tmp_path / "out.pdf"]
    done = subprocess.run([sys.executable, "-m", "gaitlab", *words], env=bare, capture_output=True, text=True)
    assert done.returncode == 1 and "empty.c3d" in done.stderr and "Wrote" in done.stdout
    page = pdf_pages(tmp_path / "out.pdf")[0]
    assert "incomplete" in page and "empty.c3d" in page and "Stride time" in page


@pytest.mark.parametrize("suffix", ["pdf", "xlsx", "txt"])
def test_the_advice_on_a_failed_file_is_for_the_operator_alone(walks, tmp_path, capsys, suffix):
    odd, out = tmp_path / "odd.csv", tmp_path / f"out.{suffix}"
    odd.write_text("time,left force,right force\n" + "".join(f"{at / 100},0,0\n" for at in range(500)))
    assert main(["report", walks[0], str(odd), "--full", "-o", str(out)]) == 1
    assert "say so with --task" in capsys.readouterr().err
    if suffix == "xlsx":
        text = " ".join(str(cell.value) for sheet in ("Summary", "Methods") for cell in cells(out, sheet))
    else:
        text = " ".join(pdf_pages(out)) if suffix == "pdf" else out.read_text(encoding="utf-8")
    assert "no analysis fits" in text and "--task" not in text


def test_nothing_is_written_when_every_file_fails(tmp_path, capsys):
    assert main(["report", str(tmp_path / "missing.c3d"), "-o", str(tmp_path / "out.pdf")]) == 1
    assert "out.pdf was not written" in capsys.readouterr().err and not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("output", "message"), [("out.docx", ".xlsx, .pdf, .txt or .json"), ("in.xlsx", "one of the recordings")]
)
def test_a_wrong_output_is_a_usage_error(tmp_path, capsys, output, message):
    (recording := tmp_path / "in.xlsx").write_text("data")
    assert main(["report", str(recording), "-o", str(tmp_path / output)]) == 2
    assert message in capsys.readouterr().err and recording.read_text() == "data"


def test_a_missing_folder(walks, tmp_path, capsys):
    assert main(["report", walks[0], "--analysis", "rhythm", "-o", str(tmp_path / "no" / "out.xlsx")]) == 1
    assert "folder does not exist" in capsys.readouterr().err


def test_a_faulty_sensor_gives_a_warning_and_no_figures(data, tmp_path):
    out = tmp_path / "out.xlsx"
    assert main(["report", str(data / "gaitndd" / "hunt20.hea"), "--analysis", "gait", "-o", str(out)]) == 0
    assert any("right sensor" in str(cell.value) for cell in cells(out, "Summary"))
    assert {row["Side"] for row in records(out, "Strides")} == {"left"}
    assert {row["Value"] for row in records(out, "All measures") if row["Side"] == "right"} == {None}

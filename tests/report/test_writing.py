"""The two formats, read back with other programs."""

import errno
import re
import subprocess
import threading
from dataclasses import replace
from pathlib import Path

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image

from gaitlab.contract import Context
from gaitlab.model import Cancelled, ReadError, Side, Table, WriteError
from gaitlab.report.assessment import build_report
from gaitlab.report.excel.sheet import wrapped
from gaitlab.report.pdf import page_images
from gaitlab.report.writing import save_report, write_report
from tests.report.reading import cells, pdf_pages, records, squeezed, tool

pytestmark = pytest.mark.usefixtures("qapp")


@pytest.fixture(scope="module")
def workbook(report, tmp_path_factory):
    return save_report(report, tmp_path_factory.mktemp("report") / "report.xlsx")


def with_text(assessment, name="Zoë", comment=""):
    return replace(
        assessment, patient=replace(assessment.patient, name=name), visit=replace(assessment.visit, comment=comment)
    )


def test_the_sheets_hold_the_numbers_unrounded_with_their_units(workbook, assessment):
    (result,), (trial,) = assessment.results, assessment.trials
    book = openpyxl.load_workbook(workbook)
    assert book.sheetnames == ["Summary", "Gait", "Strides", "All measures", "Curves", "Methods"]
    for sheet in ("Summary", "Gait"):
        row = next(row for row in book[sheet].values if row[0] == "Stride time")
        assert row[1] == "s" and row[5:8] == (1.1, 1.0, 1.3)
        assert row[2:5] == pytest.approx([result.value("stride_time", side) for side in Side], rel=1e-12)
    assert book["Gait"]._images
    listed = {(row["Key"], row["Side"]): row["Value"] for row in records(workbook, "All measures")}
    assert listed == {(one.key, one.side): one.value and pytest.approx(one.value, rel=1e-12) for one in result.measures}
    strides = records(workbook, "Strides")
    assert len(strides) == len(trial.strides)
    assert sum(row["Status"] == "used" for row in strides) == result.value("stride_count")


def test_libreoffice_prints_the_summary_on_one_page(workbook, tmp_path):
    profile = f"-env:UserInstallation={(tmp_path / 'office').as_uri()}"
    command = [tool("soffice"), profile, "--headless", "--convert-to", "pdf", "--outdir", tmp_path, workbook]
    subprocess.run(command, check=True, capture_output=True, timeout=300)
    pages = pdf_pages(tmp_path / "report.pdf")
    assert all(text in pages[0] for text in ("Gait assessment", "Stride time", "Signature"))
    for number, page in enumerate(pages, 1):
        assert "Zoë Müller" in page and f"Page {number} of {len(pages)}" in page and "###" not in page


@pytest.mark.parametrize(("paper", "size"), [("A4", (595, 842)), ("Letter", (612, 792))])
def test_each_page_of_the_pdf_is_named_numbered_and_within_its_margins(report, tmp_path, paper, size):
    path = save_report(replace(report, paper=paper), tmp_path / "report.pdf")
    pages = pdf_pages(path)
    assert "Signature" in pages[0] and "Recordings" in pages[-1]
    for number, page in enumerate(pages, 1):
        assert all(text in page for text in ("Zoë Müller", f"Page {number} of {len(pages)}", "Example clinic", "SYNTH"))
    assert_tidy(path, size)
    images = page_images(replace(report, paper=paper), 200)
    assert len(images) == len(pages) and images[0].height() == round(200 * size[1] / size[0])


def assert_tidy(path, size=(595, 842)):
    """No word leaves the margins or lies on another."""
    html = subprocess.run([tool("pdftotext"), "-bbox", path, "-"], capture_output=True, check=True).stdout.decode()
    for page in html.split("<page ")[1:]:
        assert tuple(round(float(n)) for n in re.match(r'width="(.*?)" height="(.*?)"', page).groups()) == size
        found = re.findall(r'xMin="(.*?)" yMin="(.*?)" xMax="(.*?)" yMax="(.*?)">(.*?)<', page)
        boxes = [(float(x0), (float(y0) + float(y1)) / 2, float(x1), word) for x0, y0, x1, y1, word in found]
        for index, (left, middle, right, word) in enumerate(boxes):
            assert left > 40 and right < size[0] - 40 and 20 < middle < size[1] - 20, word
            for other in boxes[:index]:
                assert abs(other[1] - middle) > 4 or min(right, other[2]) - max(left, other[0]) < 1, (word, other)


@pytest.mark.usefixtures("no_plots")
class TestUsersText:
    @pytest.mark.parametrize(
        "text", ["=1+1", "+49 30", "@SUM(A1)", "\x07=1+1", "<b>a</b> &amp; &P", "山田 太郎", "محمد"]
    )
    def test_it_stays_text_in_a_workbook(self, assessment, options, tmp_path, text):
        path = write_report(with_text(assessment, text, text), tmp_path / "a.xlsx", replace(options, clinic=text))
        assert sum(cell.value == text.strip("\x07") for cell in cells(path, "Summary")) == 3
        assert not any(cell.data_type == "f" for cell in cells(path))

    def test_it_stays_text_in_a_pdf(self, assessment, options, tmp_path):
        text = "=1+1 <b>Ñandú</b> &amp; Иванова"
        path = write_report(with_text(assessment, f"\x00{text}\x1b", f"{text}\ud800"), tmp_path / "a.pdf", options)
        assert squeezed(pdf_pages(path)[0]).count(squeezed(text)) == 3

    def test_a_very_long_comment_is_whole_and_comes_before_the_signature(self, assessment, options, tmp_path):
        comment = "\n".join(" ".join(f"w{line}x{word}" for word in range(90)) for line in range(60))
        assert len(comment) > 32_767  # more than a cell can hold
        report = build_report(with_text(assessment, comment=comment), options)
        sheet = cells(save_report(report, tmp_path / "a.xlsx"), "Summary")
        assert squeezed(comment) in squeezed("".join(str(cell.value) for cell in sheet))
        pages = pdf_pages(save_report(report, tmp_path / "a.pdf"))
        assert "w0x0" in pages[0] and "Signature" in "".join(pages).partition("w59x89")[2]
        assert re.findall(r"w\d+x\d+", "".join(pages)) == comment.split()
        assert_tidy(tmp_path / "a.pdf")

    def test_long_names_and_a_wide_table_are_not_clipped(self, assessment, options, tmp_path):
        titles = ("Measure", *(f"Condition number {i}: {what}" for i in range(9) for what in ("mean", "SD")))
        table = Table("wide", "Wide", titles, tuple((f"Row {i}", *range(1000 * i, 1000 * i + 18)) for i in range(1, 4)))
        long = replace(with_text(assessment, "Wolfeschlegelstein " * 9), failures=("x" * 900,) * 9)
        long = replace(long, results=(replace(long.results[0], tables=(table,)),))
        path = write_report(long, tmp_path / "a.pdf", replace(options, clinic="The clinic of " * 12, full=True))
        assert_tidy(path)
        assert all(str(3000 + index) in "".join(pdf_pages(path)) for index in range(18))

    def test_the_logo(self, assessment, options, tmp_path):
        Image.new("RGBA", (900, 300), "teal").save(logo := tmp_path / "logo.png")
        report = build_report(assessment, replace(options, logo=logo))
        summary = openpyxl.load_workbook(save_report(report, tmp_path / "a.xlsx"))["Summary"]
        assert [image.anchor._from.row for image in summary._images].count(0) == 1
        assert all(page.pixelColor(540, 45).name() == "#008080" for page in page_images(report, 595))
        logo.write_text("not a picture")
        with pytest.raises(ReadError, match=r"logo\.png"):
            build_report(assessment, replace(options, logo=logo))


@given(st.text(st.characters(exclude_categories=["Cs"]), max_size=300), st.floats(10, 600))
def test_wrapping_loses_nothing(text, width):
    assert "".join(wrapped(text, width, 9)) == text


@pytest.mark.parametrize(
    ("method", "error", "message"),
    [
        ("replace", PermissionError(errno.EACCES, "Access is denied", "draft", None, "a"), "open in another program"),
        ("write_bytes", OSError(errno.ENOSPC, "No space left"), "disk is full"),
    ],
)
def test_a_failed_save_says_why_and_leaves_the_old_file(report, tmp_path, monkeypatch, method, error, message):
    def fail(*_):
        raise error

    (path := tmp_path / "a.xlsx").write_text("old")
    monkeypatch.setattr(Path, method, fail)
    with pytest.raises(WriteError, match=rf"a\.xlsx: .*{message}"):
        save_report(report, path)
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]


@pytest.mark.parametrize("name", ["a.pdf", "a.xlsx"])
def test_cancelling_leaves_no_file(report, tmp_path, name):
    stop = threading.Event()
    with pytest.raises(Cancelled):
        save_report(report, tmp_path / name, Context(lambda *_: stop.set(), stop))
    assert not list(tmp_path.iterdir())

"""The short report, read back from its PDF."""

import re
import subprocess
from dataclasses import replace
from datetime import date

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from matplotlib.figure import Figure

from gaitlab.cli.main import main
from gaitlab.model import Conditions, Table, Visit
from gaitlab.model.records import PatientGroup
from gaitlab.reference.model import Band
from gaitlab.report.assessment import ReportOptions, build_report
from gaitlab.report.model import Plot, Report, Section
from gaitlab.report.pdf import page_images
from gaitlab.report.pdf.bars import place_on_bar
from gaitlab.report.writing import save_report, write_report
from gaitlab.visit.results import VisitResults
from tests.reference.made import walk
from tests.report.reading import pdf_pages, tool

pytestmark = pytest.mark.usefixtures("qapp")


def output_of(name, *arguments):
    return subprocess.run([tool(name), *arguments], capture_output=True, check=True, encoding="utf-8").stdout


def flowing(pages):
    return " ".join(" ".join(pages).split())


def reported(path, *arguments):
    assert main(["report", *map(str, arguments), "-o", str(path)]) == 0
    return pdf_pages(path, "-layout")


def printed(assessment, path, **options):
    return flowing(pdf_pages(write_report(assessment, path / "a.pdf", ReportOptions(**options)), "-layout"))


def test_a_3d_visit(data, tmp_path):
    path = tmp_path / "a.pdf"
    pages = reported(path, *sorted((data / "visits/five-trials").glob("*.c3d")), "--age", "30")
    text = flowing(pages)
    assert len(pages) <= 6 and "Findings" in pages[0] and "Signature" in pages[0]
    assert all(title in pages[1] for title in ("Pelvic tilt", "Foot progression", "Gait scores", "n = "))
    assert all(title in pages[2] for title in ("Ankle power", "Vertical force", "Fore-aft force", "Sideways force"))
    assert "plantarflexion dorsiflexion" in flowing(pdf_pages(path))
    assert text.count("Walking speed (m/s)") == text.count("nothing is connected") == 1
    assert "trial1: a static calibration" in text
    assert not any(word in text for word in ("Research", "Voltage", "n/a"))
    assert len(output_of("pdfimages", "-list", path).splitlines()) == 2  # its header


@pytest.mark.parametrize("name", ["crouch", "asymmetric", "parkinson-short-steps", "parkinson-slow"])
def test_a_patient_takes_six_pages_at_most(data, tmp_path, name):
    pages = reported(tmp_path / "a.pdf", data / f"patients/{name}.c3d")
    assert len(pages) <= 6 and "Signature" in pages[0]
    assert not re.search(r"n/a +n/a", "".join(pages))


@pytest.mark.parametrize("paper", ["A4", "Letter"])
def test_the_angles_and_their_scores_share_a_page_under_long_notes(data, tmp_path, paper):
    pages = reported(tmp_path / "a.pdf", data / "patients/crouch.c3d", "--age", "50", "--paper", paper)
    assert "Pelvic tilt" in pages[1] and "Gait scores" in pages[1]
    assert flowing(pages).count("misplaced thigh") == 1 and "34° on the left and 24° on the right" in flowing(pages)


def test_a_marker_file_in_text_is_held_against_the_bands(data, tmp_path):
    first = flowing(reported(tmp_path / "a.pdf", data / "awkward/trc-unnamed-markers.trc", "--age", "30")[:1])
    assert "Adults' speed" in first and "No reference fits" not in first


def test_why_nothing_is_measured_is_said_once(data, tmp_path):
    first = flowing(reported(tmp_path / "a.pdf", data / "awkward/trc-metres-called-mm.trc")[:1])
    assert first.count("metres would fit") == 1


def test_a_static_alone_gives_no_report_and_says_why(data, tmp_path, capsys):
    assert main(["report", str(data / "visits/one-adult/trial1.c3d"), "-o", str(tmp_path / "a.pdf")]) == 1
    assert "static calibration" in capsys.readouterr().err


def test_a_balance_visit(data, tmp_path):
    files = [data / f"standing/bds/BDS{number:05}.txt" for number in (1, 4, 7, 10)]
    conditions = ["--condition=eyes=open,closed,open,closed", "--condition=surface=firm,firm,foam,foam"]
    pages = reported(tmp_path / "a.pdf", *files, *conditions, "--age", "33")
    assert len(pages) <= 3 and "Standing balance by condition" in pages[1]
    assert pages[0].count("Mean sway velocity (cm/s)") == 4 and "Romberg" in pages[0]


def test_research_is_printed_only_when_asked_for(data, tmp_path):
    file, path = data / "gaitpdb/GaPt07_01.txt", tmp_path / "a.pdf"
    assert "Research" not in flowing(reported(path, file))
    assert "Research: Step-by-step asymmetry" in flowing(reported(path, file, "--analysis", "asymmetry"))
    full = flowing(reported(path, file, "--full"))
    assert "Research: Step-by-step asymmetry" in full and "Strides used and left out" in full


def test_the_pdf_declares_pdf_a_and_keeps_to_it(report, tmp_path):
    path = save_report(report, tmp_path / "a.pdf")
    metadata = output_of("pdfinfo", "-meta", path)
    assert 'pdfaid:part="1"' in metadata and 'pdfaid:conformance="B"' in metadata and "Trapped" not in metadata
    assert "Gait assessment: Zoë Müller" in output_of("pdfinfo", "-enc", "UTF-8", path)
    fonts = output_of("pdffonts", path).splitlines()[2:]
    assert fonts and all(line.split()[-5] == "yes" for line in fonts)
    assert not re.search(rb"/(?:ca|CA) 0|/SMask \d", path.read_bytes())


def test_a_figure_is_painted_as_matplotlib_paints_it():
    def figure():
        drawn = Figure(figsize=(9, 4))
        axes = drawn.add_axes((0, 0, 1, 1), xlim=(0, 1), ylim=(0, 1))
        axes.set_axis_off()
        axes.plot([0, 0.5], [0.8, 0.8], color="#0000FF", linewidth=20)
        axes.fill_between([0.25, 3], 0.5, 1, color="#FF0000", alpha=0.2, linewidth=0, zorder=9)
        return drawn

    (page,) = page_images(Report("T", "S", (Section("T", "T", (Plot(figure, ""),)),)), 595)
    colours = np.array([[page.pixel(x, y) & 0xFFFFFF for x in range(595)] for y in range(400)])
    (line_y, line_x), (shade_y, shade_x) = (np.nonzero(colours == code) for code in (0x0000FF, 0xFFCCCC))
    # The page's text is 511 points wide from 42. The shading is cut at the axes, and does not hide the line.
    assert (shade_x.min(), shade_x.max()) == pytest.approx((42 + 511 / 4, 42 + 511), abs=2)
    assert line_x.max() == pytest.approx(42 + 511 / 2, abs=10)
    assert (line_y.mean() - shade_y.min()) / np.ptp(shade_y) == pytest.approx(0.4, abs=0.02)


def test_a_faulty_plot_does_not_cost_the_report(tmp_path):
    report = Report("T", "S", (Section("T", "T", (Plot(lambda: 1 / 0, ""),)),))
    assert "could not be drawn" in pdf_pages(save_report(report, tmp_path / "a.pdf"))[0]


@given(st.floats(-50, 50), st.floats(0.01, 50))
def test_a_bar_keeps_values_in_order_and_on_their_side_of_the_band(value, more):
    band = Band("speed", "m/s", False, 40, (5, 50, 95), (1.0, 1.2, 1.5))
    place = place_on_bar(band, value)
    assert 0 < place < place_on_bar(band, value + more) < 1
    assert (place_on_bar(band, 1.0) <= place <= place_on_bar(band, 1.5)) == (1.0 <= value <= 1.5)


def test_conditions_are_side_by_side(assessment, tmp_path):
    (today,), (before,) = assessment.results, assessment.earlier[0].results
    sources = (replace(before.provenance.sources[0], conditions=Conditions(aid="stick")),)
    with_stick = replace(before, provenance=replace(before.provenance, sources=sources))
    text = printed(replace(assessment, results=(with_stick, today), earlier=()), tmp_path)
    compared = text.partition("Conditions compared")[2]
    figures = re.search(r"Stride time \(s\) (.*?) Stance", compared)[1]
    numbers = [float(one.replace("−", "-")) for one in re.findall(r"−?\d\.\d+", figures)]
    assert numbers == pytest.approx([1.35, 1.35, 1.1, 1.1, -0.25, -0.25], abs=0.015)
    assert compared.index("No aid") and "Vertical force, left" in compared


def test_the_trend_has_every_visit(assessment, options):
    earlier = tuple(VisitResults(Visit(date(2020, month, 1)), assessment.earlier[0].results) for month in range(1, 13))
    report = build_report(replace(assessment, earlier=earlier), options)
    (section,) = [one for one in report.short if one.title == "Visits compared"]
    panel = next(axes for axes in section.blocks[0].figure().axes if axes.get_title() == "Stride time (s)")
    left = next(line for line in panel.lines if line.get_label() == "Left")
    assert list(left.get_ydata()) == pytest.approx([1.1] * 12 + [1.35], abs=0.01)


def test_the_patients_group_decides_the_error_that_is_printed(assessment, tmp_path):
    earlier = (replace(assessment.earlier[0], results=assessment.results),)
    patient = replace(assessment.patient, group=PatientGroup.PARKINSONS)
    text = printed(replace(assessment, patient=patient, earlier=earlier), tmp_path)
    assert "Parkinson's disease" in text and "within error (0.18)" in text and "Steffen 2008" in text


@pytest.mark.parametrize("anonymous", [False, True])
def test_trials_that_were_left_out_are_counted(assessment, tmp_path, anonymous):
    text = printed(replace(assessment, unused_trials=2, deleted_trials=1), tmp_path, anonymous=anonymous)
    assert "2 trials were recorded but not used. 1 trial was deleted." in text


def test_a_labs_own_analysis_is_printed_and_its_long_table_keeps_its_header(assessment, tmp_path):
    rows = tuple((f"Step {number}\nof the test\nitself", number) for number in range(40))
    own = replace(walk(analysis="own"), tables=(Table("steps", "Steps", ("Which step", "Score"), rows),))
    path = write_report(replace(assessment, results=(*assessment.results, own)), tmp_path / "a.pdf")
    with_rows = [page for page in pdf_pages(path, "-layout") if "of the test" in page]
    assert len(with_rows) > 1 and all("Which step" in page for page in with_rows)
    assert len(re.findall(r"Step \d+", "".join(with_rows))) == 40

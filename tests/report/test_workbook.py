"""What only the workbook has: its cells' formats, its bars, its curves as data, and what release 1.0 wrote."""

import io
import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image, ImageColor

from gaitlab.model import Side
from gaitlab.plotting import BAND_COLOUR, COLOURS
from gaitlab.reference.model import CurveBand, Detectable
from gaitlab.report.assessment import ReportOptions, build_report
from gaitlab.report.excel.sheet import number_format
from gaitlab.report.model import Bullets
from gaitlab.report.writing import save_report, write_report
from tests.reference.made import reference, visit, walk
from tests.report import layout
from tests.report.reading import cells, records

pytestmark = pytest.mark.usefixtures("no_plots")
RELEASED = json.loads((Path(__file__).parent / "workbooks_1_0.json").read_text(encoding="utf-8"))


@pytest.fixture(scope="module")
def workbook(report, tmp_path_factory):
    return save_report(report, tmp_path_factory.mktemp("workbook") / "report.xlsx")


@pytest.mark.parametrize("visit", RELEASED)
def test_every_sheet_and_column_of_release_1_0_is_kept_in_its_order(visit, data, tmp_path):
    layout.write(visit, data, tmp_path / "report.xlsx")
    now = layout.headers(tmp_path / "report.xlsx")
    assert [sheet for sheet in now if sheet in RELEASED[visit]] == list(RELEASED[visit])
    for sheet, tables in RELEASED[visit].items():
        for header in tables:
            old = header.split(" | ")
            kept = [[title for title in new.split(" | ") if title in old] for new in now[sheet]]
            assert old in kept, sheet
    for sheet in {"Strides", "All measures"} & set(RELEASED[visit]):  # programs may read these by position
        assert now[sheet][0].startswith(RELEASED[visit][sheet][0])


def test_it_opens_on_page_one_of_the_pdf(workbook, report):
    assert openpyxl.load_workbook(workbook).active.title == "Summary"
    texts = [cell.value for cell in cells(workbook, "Summary")]
    findings = next(block for block in report.printed[0].blocks if isinstance(block, Bullets) and block.strong)
    wanted = ["Findings", *(f"• {text}" for text in findings.items), "Steadier today.", "Main measures", "Stride time"]
    assert [text for text in texts if text in wanted] == wanted


def test_each_sheet_keeps_its_header_in_view_and_prints_one_page_wide(workbook):
    for sheet in openpyxl.load_workbook(workbook):
        assert sheet.sheet_properties.pageSetUpPr.fitToPage and sheet.page_setup.fitToWidth == 1
        last_frozen = int(sheet.freeze_panes[1:]) - 1
        assert sum(sheet.row_dimensions[row].height for row in range(1, last_frozen + 1)) < 110
        if sheet.title not in ("Summary", "Methods"):
            assert sheet.cell(last_frozen, 1).value in ("Measure", "Trial", "Analysis")


def test_every_number_has_a_plain_format(workbook):
    formats = {cell.number_format for cell in cells(workbook) if cell.data_type == "n"}
    assert "0.000" in formats
    assert [one for one in formats if "E" in one or one == "General"] == []


@given(st.floats(1e-6, 1e12), st.sampled_from([-1, 1]), st.integers(0, 4))
def test_no_number_has_an_exponent_or_shows_as_zero(size, sign, decimals):
    plain = number_format(decimals, sign * size)
    assert set(plain) <= {"0", "."}
    assert round(size, len(plain.partition(".")[2])) > 0


def test_a_tiny_p_value_shows_as_less_than_a_millionth():
    assert number_format(3, 2.7e-12) == '[<0.000001]"<0.000001";0.000000'


@pytest.mark.parametrize(
    ("right", "verdict"),
    [(1.4, "beyond error (MDC 0.100)"), (1.15, "L beyond error (MDC 0.100)\nR within error (MDC 0.100)")],
)
def test_a_verdict_names_the_legs_where_they_differ(assessment, tmp_path, right, verdict):
    sets = (reference(detectable=(Detectable("stride_time", "s", True, 40, 0.1, same_day=False),)),)
    changed = replace(assessment, results=(walk(1.4, right),), earlier=(visit(9, walk()),))
    path = write_report(changed, tmp_path / "a.xlsx", ReportOptions(sets=sets))
    assert verdict in [cell.value for cell in cells(path, "Summary")]


def middle_of(image, colour):
    """From left to right, where that colour is."""
    _, across = np.nonzero((np.asarray(image) == ImageColor.getrgb(colour)).all(axis=2))
    return across.min(), across.mean(), across.max()


def test_a_bar_lies_in_its_measures_row_with_each_leg_on_its_side_of_the_band(assessment, options, tmp_path):
    uneven = replace(assessment, results=(walk(left=0.9, right=1.5),), earlier=())
    sheet = openpyxl.load_workbook(write_report(uneven, tmp_path / "a.xlsx", options))["Summary"]
    (bar,) = sheet._images
    row, column = bar.anchor._from.row + 1, bar.anchor._from.col + 1
    assert sheet.cell(row, 1).value == "Stride time"
    assert sheet.cell(row - 2, column).value.startswith("In the band")
    image = Image.open(io.BytesIO(bar._data()))
    band_start, _, band_end = middle_of(image, BAND_COLOUR)
    assert middle_of(image, COLOURS[Side.LEFT])[1] < band_start < band_end < middle_of(image, COLOURS[Side.RIGHT])[1]


def test_curves_are_data_with_their_bands(assessment, tmp_path):
    (result,) = assessment.results
    left = next(curve for curve in result.series if curve.comparable and curve.side is Side.LEFT)
    band = CurveBand(left.key, left.unit, 40, mean=(0.0, 1.0), sd=(0.1, 0.1))
    sets = (reference(plugin_version="", curves=(band,)),)
    path = save_report(build_report(assessment, ReportOptions(sets=sets)), tmp_path / "a.xlsx")
    lines = {(row["Side"], row["Line"]): row for row in records(path, "Curves") if row["Key"] == left.key}

    def points(side, line):
        return [lines[side, line][f"{percent}%"] for percent in range(101)]

    assert points("left", "Patient") == pytest.approx(left.y)
    assert points("left", "Patient SD") == pytest.approx(left.spread)
    assert points("right", "Patient") == pytest.approx(result.curve(left.key, Side.RIGHT).y)
    halfway = [points("left", f"Reference {line}")[50] for line in ("5th", "mean", "95th")]
    assert halfway == pytest.approx([0.5 - 0.1645, 0.5, 0.5 + 0.1645])

"""One made-up visit whose every figure differs from the others, read back from each format.

The left stride time is below its band and got shorter; the right is above it and got longer, which is worse.
"""

import io
import json
from dataclasses import replace
from datetime import date

import numpy as np
import openpyxl
import pytest
from PIL import Image, ImageColor
from PySide6.QtCore import QRectF
from PySide6.QtGui import QImage, QPainter

from gaitlab.model import ClinicalScore, Conditions, Patient, Person, Quantity, Side, Visit, Worse
from gaitlab.plotting import COLOURS
from gaitlab.present.bar import place_on_bar
from gaitlab.reference.model import Detectable
from gaitlab.report.assessment import Assessment, ReportOptions
from gaitlab.report.excel._bars import bar_picture
from gaitlab.report.pdf.bars import paint_bar
from gaitlab.report.writing import write_report
from gaitlab.visit.clinical_tests import USUAL_TESTS, clinical_results
from gaitlab.visit.rows import measure_rows
from tests.reference.made import STRIDE, reference, visit, walk
from tests.report.reading import pdf_pages, records

SLOWER_IS_WORSE = replace(STRIDE, worse=Worse.HIGHER)
UNBANDED = Quantity("effort", "Effort", "points", "How hard it felt.", main=True, decimals=1)
MISSING = Quantity("wobble", "Wobble", "mm", "How unsteady.", main=True)
FURTHER = Quantity("reach", "Reach", "cm", "How far.", decimals=1)
SETS = (reference(detectable=(Detectable("stride_time", "s", True, 40, 0.125, same_day=False),)),)


def walked(left, right, effort, **changes):
    result = walk(left, right, quantity=SLOWER_IS_WORSE, **changes)
    return replace(
        result, measures=(*result.measures, UNBANDED.of(effort), MISSING.missing("no markers"), FURTHER.of(33))
    )


VISIT = Assessment(
    Patient("Made up", born=date(1960, 1, 1)),
    Visit(date(2025, 6, 17)),
    (walked(0.9, 1.5, 7.5),),
    earlier=(visit(9, walked(1.05, 1.25, 4.0)),),
)


@pytest.fixture
def write(tmp_path, qapp, monkeypatch):
    monkeypatch.setattr("gaitlab.report.reading.result_figure", lambda *_: None)
    monkeypatch.setattr("gaitlab.report._full.trend_figure", lambda *_, **__: None)
    return lambda suffix, assessment=VISIT: write_report(assessment, tmp_path / f"a{suffix}", ReportOptions(sets=SETS))


def test_the_pdf(write):
    pages = pdf_pages(write(".pdf"), "-layout")
    lines = [" ".join(line.split()) for line in pages[0].splitlines()]
    (stride,) = [line for line in lines if line.startswith("Stride time (s)")]
    stride = stride.replace(" (1.000–1.300)", "")  # it is on this line or the next, as the font allows
    assert stride.startswith("Stride time (s) ▼ 0.900 ▲ 1.500 1.100 1.050 / 1.250 −0.150 / +0.250")
    assert "Effort (points) 7.5 4.0 +3.5" in lines
    assert all(text in pages[0] for text in ("(1.000–1.300)", "L better (0.125)", "R worse (0.125)"))
    assert "Not available: Wobble (no markers)." in pages[0] and "Percentile" not in pages[0]
    later = "".join(pages[1:])
    assert "Reach (cm)" in later and "Stride time (s)" not in later


def test_the_workbook(write):
    path = write(".xlsx")
    for sheet in ("Summary", "Gait"):
        rows = {row[0]: row for row in openpyxl.load_workbook(path)[sheet].values}
        titles = [" ".join(title.split()) for title in rows["Measure"]]
        stride = {title: cell for title, cell in zip(titles, rows["Stride time"], strict=True) if cell is not None}
        assert stride == {
            **{"Measure": "Stride time", "Unit": "s", "Left": 0.9, "Right": 1.5},
            **{"Ref. median": 1.1, "Ref. 5th": 1.0, "Ref. 95th": 1.3, "Centile left": "<5", "Centile right": ">95"},
            **{"Last visit left": 1.05, "Last visit right": 1.25},
            **{"Change left": pytest.approx(-0.15), "Change right": 0.25},
            "Verdict": "L better (MDC 0.125)\nR worse (MDC 0.125)",
        }
        assert titles[2:6] == ["Left", "Right", "Both", "Ref. median"]
        assert rows["Effort"][titles.index("Both")] == 7.5
    assert "Wobble [a]" in rows
    columns = ("Side", "Value", "Reference 5th", "Reference median", "Reference 95th", "Last visit", "MDC")
    listed = [[row[title] for title in columns] for row in records(path, "All measures") if row["Key"] == STRIDE.key]
    assert listed == [["left", 0.9, 1.0, 1.1, 1.3, 1.05, 0.125], ["right", 1.5, 1.0, 1.1, 1.3, 1.25, 0.125]]


def test_the_text(write):
    timed = replace(VISIT.visit, scores=(ClinicalScore(USUAL_TESTS[2], 12.5),))
    text = write(".txt", replace(VISIT, visit=timed, results=(*VISIT.results, *clinical_results(timed))))
    lines = text.read_text(encoding="utf-8-sig").splitlines()
    (measures,) = [line for line in lines if line.startswith("Main measures. ")]
    assert (
        "Stride time (s): L 0.900 low, R 1.500 high; usually 1.000 to 1.300; last visit L 1.050, R 1.250; "
        "L better, R worse."
    ) in measures
    assert "Clinical tests. Timed Up and Go (s): 12.5; slower than the average, 8.1." in lines


def test_the_json(write):
    left, right, effort, _ = json.loads(write(".json").read_text(encoding="utf-8"))["measures"]
    assert [(one["side"], one["value"], one["flag"]) for one in (left, right)] == [
        ("left", 0.9, "below"),
        ("right", 1.5, "above"),
    ]
    assert left["change"] == {"before": 1.05, "error": 0.125, "outcome": "better"}
    assert right["change"] == {"before": 1.25, "error": 0.125, "outcome": "worse"}
    assert left["reference"] == {"low": 1.0, "median": 1.1, "high": 1.3, "source": "Own, n = 40"}
    assert effort["reference"] is None


def test_conditions_compared_mark_only_the_leg_that_differs(write):
    barefoot = walked(1.1, 1.2, 5.0, name="a", conditions=Conditions(footwear="barefoot"))
    braced = walked(1.15, 1.4, 5.0, name="b", conditions=Conditions(footwear="orthosis"))
    sheet = openpyxl.load_workbook(write(".xlsx", replace(VISIT, results=(braced, barefoot), earlier=())))["Conditions"]
    (stride,) = [" | ".join(filter(None, row)) for row in sheet.values if row[0] == "Stride time (s)"]
    assert stride.index("R 1.200") < stride.index("R 1.400")
    assert stride.count("*") == 1 and "L +0.050, R +0.200*" in stride


def painted(row):
    image = QImage(480, 72, QImage.Format.Format_RGB888)
    image.fill("white")
    with QPainter(image) as painter:
        paint_bar(painter, row, QRectF(0, 0, 480, 72))
    return np.frombuffer(image.constBits(), np.uint8).reshape(72, 480, 3).copy()


def pictured(row):
    return np.asarray(Image.open(io.BytesIO(bar_picture(row).png)))


@pytest.mark.parametrize("draw", [painted, pictured], ids=["pdf", "workbook"])
@pytest.mark.parametrize(("side", "down", "is_square"), [(Side.LEFT, 20, False), (Side.RIGHT, 52, True)])
def test_a_bar_has_this_visit_filled_and_the_last_hollow(draw, side, down, is_square, qapp):
    (row, *_) = measure_rows(VISIT.results[0], Person(age_years=65), VISIT.earlier, SETS)
    (change,) = [one for one in row.changes if one.side is side]
    now, before = (round(480 * place_on_bar(row.reference.band, value)) for value in (change.now, change.before))
    pixels, colour = draw(row), ImageColor.getrgb(COLOURS[side])
    assert tuple(pixels[down + 6, now]) == colour
    assert tuple(pixels[down + 6, before]) == (255, 255, 255)
    assert (tuple(pixels[down + 13, now + 13]) == colour) == is_square

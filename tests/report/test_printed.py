"""A limp with known values, read back from the PDF, the workbook and the window's table by headers and labels.

The walk is on two belts. The left foot has the shorter stance, the shorter step time and the lesser load. At the
visit before, the walk was even.
"""

import html
import re
import subprocess
from dataclasses import dataclass, replace
from datetime import date

import numpy as np
import openpyxl
import pytest

from gaitlab.engine.catalog import installed
from gaitlab.engine.loading import prepare_trial
from gaitlab.engine.runner import run_analysis
from gaitlab.gui.views.measure_table import MeasureTable
from gaitlab.model import Device, Edits, ForcePlate, Patient, Setup, Task, Visit
from gaitlab.present.table import Part
from gaitlab.reference.model import Band
from gaitlab.report.assessment import Assessment, ReportOptions, build_report
from gaitlab.report.writing import save_report
from gaitlab.synthetic.walk import insole_walk
from gaitlab.visit.results import VisitResults
from gaitlab.visit.rows import measure_rows
from tests.reference.made import reference
from tests.report.reading import records, tool

pytestmark = pytest.mark.usefixtures("qapp")


@dataclass(frozen=True)
class Known:
    """Pairs are (left, right)."""

    label: str
    unit: str
    now: tuple[float, float]
    before: float
    within: float
    flags: tuple[str, str] = ("", "")

    @property
    def changes(self):
        return [value - self.before for value in self.now]


# The force crosses its threshold a little inside the true stance.
STANCE = Known("Stance", "%", (58.0, 66.0), 62.0, 1.5, ("▼", "▲"))
STEP_TIME = Known("Step time", "s", (0.49, 0.61), 0.55, 0.01)
EACH = pytest.mark.parametrize("known", [STANCE, STEP_TIME], ids=lambda known: known.label)
SET = reference(
    device=Device.FORCE_PLATE,
    ages=None,
    plugin_version="",
    length_s=(10, 60),
    bands=(Band("stance_percent", "%", True, 40, (5, 50, 95), (59.5, 61.5, 63.5)),),
)


def walked(stance, right_later_s, load, edits=None):
    raw, _ = insole_walk(30.0, stride_s=1.1, stride_sd_s=0.0, stance=stance, load=load)
    plates = []
    for number, (channel, delay_s) in enumerate(zip(raw.channels, (0.0, right_later_s), strict=True), 1):
        load_n = np.interp(channel.times_s - delay_s, channel.times_s, channel.data)
        plates.append(ForcePlate(number, channel.rate_hz, np.outer(load_n, (0, 0, 1)), side=channel.side))
    raw = replace(raw, channels=(), plates=tuple(plates), device=Device.FORCE_PLATE)
    trial = prepare_trial(raw, Setup(task=Task.WALK, edits=edits or Edits()))
    return run_analysis(installed().get("gait"), [trial]), trial


def limp(edits=None):
    return walked((0.58, 0.66), 0.06, (0.85, 1.0), edits)


@pytest.fixture(scope="module")
def visit():
    result, trial = limp()
    even, _ = walked((0.62, 0.62), 0.0, (1.0, 1.0))
    earlier = (VisitResults(Visit(date(2025, 1, 9)), (even,)),)
    return Assessment(Patient("Limp (synthetic)"), Visit(date(2025, 6, 17)), (result,), (trial,), earlier)


@pytest.fixture(scope="module")
def written(visit, tmp_path_factory):
    report = build_report(visit, ReportOptions(sets=(SET,), analyses=("gait",)))
    folder = tmp_path_factory.mktemp("printed")
    return {kind: save_report(report, folder / f"report.{kind}") for kind in ("pdf", "xlsx")}


def numbers(text):
    return [float(found.replace("−", "-")) for found in re.findall(r"[-−+]?\d+(?:\.\d+)?", text)]


def flag(text):
    return "".join(re.findall("[▲▼]", text))


def check_values(known, left, right):
    assert numbers(left) + numbers(right) == pytest.approx(known.now, abs=known.within)
    assert (flag(left), flag(right)) == known.flags


def check_pair(text, expected, within):
    """A cell with both feet gives the left first, with or without letters."""
    assert numbers(text) == pytest.approx(expected, abs=within)
    assert re.findall("[LR]", text) in ([], ["L", "R"])


@EACH
def test_the_window(visit, known, qtbot):
    rows = measure_rows(visit.results[0], visit.trials[0].person, visit.earlier, [SET])
    table = MeasureTable(rows, tuple(Part))
    qtbot.addWidget(table)
    headers = [table.horizontalHeaderItem(across).text() for across in range(table.columnCount())]
    labels = [table.text(down, 0) for down in range(table.rowCount())]
    down = labels.index(f"{known.label} ({known.unit})")
    line = {header: table.text(down, across) for across, header in enumerate(headers)}
    check_values(known, line["Left"], line["Right"])
    check_pair(line["Last visit"], [known.before] * 2, known.within)
    check_pair(line["Change"], known.changes, known.within)


def sheet_lines(path, label):
    """Each row with that label in any table of measures, by the headers above it."""
    for sheet in openpyxl.load_workbook(path):
        headers = []
        for row in sheet:
            if row[0].value == "Measure":
                headers = [" ".join(str(cell.value).split()) for cell in row]
            elif headers and row[0].value == label:
                yield dict(zip(headers, row, strict=True))


def as_excel_shows(cell):
    """A format has a section for positive numbers, and may have one for negative ones that prints its own sign."""
    sections = cell.number_format.split(";")
    value = cell.value
    if value < 0 and len(sections) > 1:
        sections, value = sections[1:], -value
    return re.sub(r"0(?:\.(0+))?", lambda digits: f"{value:.{len(digits[1] or '')}f}", sections[0]).replace('"', "")


@EACH
def test_the_workbook(written, known):
    lines = list(sheet_lines(written["xlsx"], known.label))
    assert lines
    for line in lines:
        check_values(known, as_excel_shows(line["Left"]), as_excel_shows(line["Right"]))
        for header, expected in (("Last visit", [known.before] * 2), ("Change", known.changes)):
            cells = [line[f"{header} {side}"] for side in ("left", "right")]
            assert [cell.value for cell in cells] == pytest.approx(expected, abs=known.within)
            check_pair(" ".join(map(as_excel_shows, cells)), expected, known.within)


@EACH
def test_the_workbooks_data(written, known):
    listed = {row["Side"]: row for row in records(written["xlsx"], "All measures") if row["Measure"] == known.label}
    for header, expected in (("Value", known.now), ("Change", known.changes)):
        assert [listed[side][header] for side in ("left", "right")] == pytest.approx(expected, abs=known.within)


@dataclass(frozen=True)
class Word:
    left: float
    top: float
    right: float
    bottom: float
    text: str


def pdf_lines(path, label):
    """Each row with that label, as a function from a header to the text under it. Numbers are set flush right."""
    output = subprocess.run([tool("pdftotext"), "-bbox", path, "-"], capture_output=True, check=True).stdout.decode()
    for page in output.split("<page ")[1:]:
        found = re.findall(r'<word xMin="(.+?)" yMin="(.+?)" xMax="(.+?)" yMax="(.+?)">(.*?)</word>', page)
        words = [Word(*map(float, box), html.unescape(text)) for *box, text in found]
        for first in (word for word in words if word.text == label.split()[0]):
            line = sorted((word for word in words if abs(word.top - first.top) < 3), key=lambda word: word.left)
            above = [word for word in words if word.top < first.top and word.text == "Measure"]
            if above and " ".join(word.text for word in line).startswith(label):
                top = max(word.top for word in above)
                headers = [word for word in words if abs(word.top - top) < 12]
                cells = cells_by_header(headers, line)
                if cells["Change"].startswith("L "):  # a crowded table sets the right leg under the left
                    under = sorted((word for word in words if 6 < word.top - first.top < 13), key=lambda w: w.left)
                    cells["Change"] += " " + cells_by_header(headers, under)["Change"]
                yield cells


def cells_by_header(headers, line):
    cells = []  # words that are only a space apart belong together
    for word in line:
        if cells and word.left - cells[-1].right < 4:
            word = replace(word, text=f"{cells.pop().text} {word.text}")
        cells.append(word)
    return {header.text: min(cells, key=lambda cell: abs(cell.right - header.right)).text for header in headers}


@EACH
def test_the_pdf(written, known):
    lines = list(pdf_lines(written["pdf"], f"{known.label} ({known.unit})"))
    assert lines
    for line in lines:
        check_values(known, line["Left"], line["Right"])
        check_pair(line["Change"], known.changes, known.within)


def test_swapping_sides_exchanges_the_plates_too(visit):
    def feet(result, key):
        (row,) = [row for row in measure_rows(result, visit.trials[0].person) if row.key == key]
        return [row.left.value, row.right.value]

    swapped, _ = limp(Edits(swap_sides=True))
    assert feet(swapped, "stance_percent") == pytest.approx(STANCE.now[::-1], abs=STANCE.within)
    assert feet(swapped, "step_time") == pytest.approx(STEP_TIME.now[::-1], abs=STEP_TIME.within)
    left_peak, right_peak = feet(swapped, "peak1")
    assert right_peak / left_peak == pytest.approx(0.85, abs=0.02)

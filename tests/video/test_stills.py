import subprocess
from datetime import date

import openpyxl
import pytest
from PIL import Image

from gaitlab.contract import Context
from gaitlab.model import Patient, Visit
from gaitlab.project import _videos
from gaitlab.project.files import remove_folder
from gaitlab.project.importing import import_recordings
from gaitlab.project.store import Project
from gaitlab.project.workbench import Workbench
from gaitlab.report.assessment import ReportOptions
from gaitlab.report.of_project import assessment_of
from gaitlab.report.writing import write_report
from gaitlab.synthetic.files import write_csv
from gaitlab.synthetic.walk import insole_walk
from tests.report.reading import tool


@pytest.fixture(scope="module")
def assessment(tmp_path_factory):
    folder = tmp_path_factory.mktemp("stills")
    with Project.create(folder / "project") as project:
        visit_id = project.add_visit(project.add_patient(Patient("Synthetic")), Visit(date(2025, 3, 1)))
        import_recordings(Workbench(project), visit_id, [write_csv(insole_walk(12)[0], folder / "walk.csv")], Context())
        for colour, size in (("red", (1280, 720)), ("green", (720, 1280)), ("blue", (64, 48))):
            Image.new("RGB", size, colour).save(folder / "still.jpg")
            _videos.attach(project, visit_id, 1, folder / "still.jpg", f"<b>{colour}</b>, at 1.00 s")
        remove_folder(project.files.path(_videos.stills(project, visit_id)[-1].file).parent)
        return assessment_of(Workbench(project), visit_id, Context())


def printed(name, pdf, *words):
    return subprocess.run([tool(name), *words[:1], pdf, *words[1:]], capture_output=True, text=True, check=True).stdout


@pytest.mark.parametrize("anonymous", [False, True])
def test_stills_are_printed_but_never_anonymously(qapp, assessment, tmp_path, anonymous):
    options = ReportOptions(anonymous=anonymous)
    pdf = write_report(assessment, tmp_path / "report.pdf", options)
    text = printed("pdftotext", pdf, "-layout", "-")
    book = openpyxl.load_workbook(write_report(assessment, tmp_path / "report.xlsx", options))
    assert (" 1830 " in printed("pdfimages", pdf, "-list")) is not anonymous
    assert ("<b>red</b>, at 1.00 s; <b>green</b>, at 1.00 s" in text) is not anonymous
    assert ("blue</b>, at 1.00 s is missing" in text) is not anonymous
    assert ("Stills" in book.sheetnames) is not anonymous

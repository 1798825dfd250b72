"""A project from import to backup, both report writers, and the window."""

import os
import re
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date
from pathlib import Path

import openpyxl

from gaitlab import paths
from gaitlab.contract import Context
from gaitlab.model import Patient, Visit
from gaitlab.project.backup import restore_backup, write_backup
from gaitlab.project.importing import import_recordings
from gaitlab.project.store import Project
from gaitlab.project.workbench import Workbench
from gaitlab.reference.sets import available_sets, broken_sets
from gaitlab.report.anonymous import REMOVED, anonymised
from gaitlab.report.assessment import Assessment, ReportOptions
from gaitlab.report.of_project import assessment_of
from gaitlab.report.writing import write_report
from gaitlab.selftest.check import Check, near, require
from gaitlab.synthetic.files import write_csv
from gaitlab.synthetic.overground import write_overground
from gaitlab.synthetic.walk import insole_walk

_STRIDE_S = 1.2
_NAME = "=Zoë Тест (synthetic)"  # it looks like a formula, and has two alphabets
_LEAST_PLOT_LINES = 200  # a page of tables has some tens of lines, and one curve has a hundred
_GAIT = ReportOptions(analyses=("gait",))


def checks() -> Iterator[Check]:
    yield Check("Reference sets and manual", _resources)
    yield Check("Window", _window)
    yield Check("Project, backup and restore", _backup)
    yield Check("Excel report", _workbook)
    yield Check("PDF report", _pdf)
    yield Check("Anonymous report", _anonymous)


def _resources(_: Path) -> str:
    require(not broken_sets(), " ".join(broken_sets()))
    require(available_sets(), "there are no reference sets")
    require((paths.bundled("docs") / "README.md").is_file(), "the manual is missing")
    return f"{len(available_sets())} sets"


def _filled(folder: Path, walk: Path | None = None) -> Project:
    project = Project.create(folder / "project")
    visit_id = project.add_visit(project.add_patient(Patient(_NAME, synthetic=True)), Visit(date.today()))
    walk = walk or write_csv(insole_walk(40, stride_s=_STRIDE_S)[0], folder / "walk.csv")
    import_recordings(Workbench(project), visit_id, [walk], Context())
    return project


def _assessment(project: Project) -> Assessment:
    (patient,) = project.patients()
    return assessment_of(Workbench(project), project.visits(patient.id)[0].id, Context())


def _backup(folder: Path) -> str:
    with _filled(folder) as project:
        write_backup(project, folder / "backup.zip")
    restore_backup(folder / "backup.zip", folder / "restored")
    with Project(folder / "restored") as project:
        assessment = _assessment(project)
    require(assessment.patient.name == _NAME, "the patient's name has changed")
    return near("stride time (s)", assessment.results[0].value("stride_time"), _STRIDE_S, 0.01)


def _workbook(folder: Path) -> str:
    with _filled(folder) as project:
        book = openpyxl.load_workbook(write_report(_assessment(project), folder / "report.xlsx", _GAIT))
    summary = book["Summary"]
    for row in summary:
        require(all(cell.data_type != "f" for cell in row), "the patient's name has become a formula")
    left = next(row for row in summary.values if row[0] == "Stride time")[2]
    return near("left stride time (s)", left if isinstance(left, float) else None, _STRIDE_S, 0.01)


def _pdf(folder: Path) -> str:
    with _filled(folder) as project:
        content = write_report(_assessment(project), folder / "report.pdf", _GAIT).read_bytes()
    pages = len(re.findall(rb"/Type /Page\b", content))
    require(content.startswith(b"%PDF") and content.rstrip().endswith(b"%%EOF"), "the file is not a whole PDF")
    require(pages > 1 and b"/FontFile" in content, "pages or text are missing")
    require(_lines_drawn(content) >= _LEAST_PLOT_LINES, "the plots are missing")
    return f"{pages} pages, with text and plots"


def _lines_drawn(pdf: bytes) -> int:
    """In a page's compressed stream, "l" is the operator that draws one."""
    streams = re.findall(rb"/FlateDecode\s*>>\s*stream\n(.*?)endstream", pdf, re.DOTALL)
    return sum(zlib.decompress(stream).count(b" l\n") for stream in streams)


def _anonymous(folder: Path) -> str:
    write_overground(folder / "walk.c3d")  # its results quote the readers and the event detectors
    with _filled(folder, folder / "walk.c3d") as project:
        copy = anonymised(_assessment(project))
    require(_NAME not in repr(copy), "the patient's name is still there")
    require(REMOVED not in repr(copy), "the program's own words were taken for a name")
    return "no name, and the rest whole"


def _window(folder: Path) -> str:
    from gaitlab.gui.exercise import exercise

    _filled(folder).close()
    with _as_a_new_user(folder / "home"):
        seen = exercise(folder / "project")
    require(not seen.errors, " ".join(seen.errors))
    require(seen.plots and seen.traces, "plots or signals were not shown")
    shown = near("stride time shown (s)", float(seen.stride_time), _STRIDE_S, 0.01)
    return f"{shown}; {seen.tabs} tabs, {'on screen' if seen.on_screen else 'drawn without a screen'}"


@contextmanager
def _as_a_new_user(home: Path) -> Iterator[None]:
    """Keeps the check's project out of the user's recent ones."""
    before = os.environ.get("GAITLAB_HOME", "")
    os.environ["GAITLAB_HOME"] = str(home)
    try:
        yield
    finally:
        os.environ["GAITLAB_HOME"] = before

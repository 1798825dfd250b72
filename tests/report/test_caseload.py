from dataclasses import replace
from datetime import date, datetime

import openpyxl
import pytest

from gaitlab.contract import Context
from gaitlab.model import Patient, PatientGroup, Visit
from gaitlab.project import removal
from gaitlab.project._caseload import Selection, Wanted, caseload
from gaitlab.project.importing import import_recordings
from gaitlab.project.store import Project
from gaitlab.project.workbench import Workbench
from gaitlab.report._caseload import write_audit_trail, write_caseload
from gaitlab.synthetic.files import write_csv
from gaitlab.synthetic.walk import insole_walk
from tests.report.test_hospital import scores, signed


@pytest.fixture
def project(tmp_path):
    with Project.create(tmp_path / "project") as opened:
        opened.add_patient(Patient("=1+1", "007", date(1950, 1, 1), group=PatientGroup.STROKE))
        opened.add_patient(Patient("Ole Dahl"))
        opened.add_visit(1, Visit(date(2025, 1, 1), "Eva", scores=scores(timed_up_and_go=12.4, berg=None)))
        opened.add_visit(2, Visit(date(2025, 2, 1), "eva"))
        opened.add_visit(2, Visit(date(2025, 3, 1), "Jo"))
        removal.delete(opened, "visit", opened.add_visit(2, Visit(date(2025, 4, 1))))
        signed(opened)
        yield opened


def test_each_filter(project):
    def visits(**wanted):
        return [entry.visit_id for entry in filter(Selection(**wanted).fits, caseload(project))]

    assert visits() == [3, 2, 1]
    assert visits(first_day=date(2025, 2, 1), last_day=date(2025, 2, 1)) == [2]
    assert visits(assessor="EVA") == [2, 1]
    assert visits(group=PatientGroup.STROKE) == visits(wanted=Wanted.SIGNED) == visits(wanted=Wanted.NOT_SENT) == [1]
    assert visits(wanted=Wanted.NOT_FINAL) == visits(wanted=Wanted.NONE) == [3, 2]
    project.update_visit(1, replace(project.visit(1).visit, comment="More"))
    assert visits(wanted=Wanted.NOT_FINAL) == [3, 2, 1] and visits(wanted=Wanted.CHANGED) == [1]


def test_the_workbook(project, tmp_path):
    walk = write_csv(insole_walk(20.0, stride_s=1.2)[0], tmp_path / "walk.csv")
    import_recordings(Workbench(project), 2, [walk], Context())
    write_caseload(Workbench(project), caseload(project), tmp_path / "out.xlsx", Context())
    book = openpyxl.load_workbook(tmp_path / "out.xlsx")
    header, *rows = book["Visits"].values
    empty, walked, final = (dict(zip(header, row, strict=True)) for row in rows)
    assert (final["Patient"], book["Visits"]["A4"].data_type, final["Record number"]) == ("=1+1", "s", "007")
    assert (final["Date of visit"], final["Age (years)"]) == (datetime(2025, 1, 1), 75)
    assert (final["Report"], final["Figures"], final["Timed Up and Go (s)"]) == ("final", "as signed", 12.4)
    assert final["Berg Balance Scale (points)"] is None
    assert walked["Cadence (steps/min)"] == pytest.approx(100, abs=1) and walked["Figures"] == "as computed today"
    assert empty["Figures"] == "none" and empty["Cadence (steps/min)"] is None
    assert any("unable" in (row[-1] or "") for row in book["Measures"].values)
    assert any("signed by Eva Lund" in (row[-1] or "") for row in book["Audit trail"].values)

    write_audit_trail(project, 2, tmp_path / "audit.xlsx", Context())
    assert {row[3] for row in openpyxl.load_workbook(tmp_path / "audit.xlsx").active.values} == {"Patient", "Ole Dahl"}

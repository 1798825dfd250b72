"""The examination and the treatments in a project and in its reports."""

import sqlite3
from contextlib import closing
from dataclasses import replace
from datetime import date

import pytest

from gaitlab._examination import LabForm, typed_value, usual_items
from gaitlab.demo import _normal_curves
from gaitlab.engine.catalog import installed
from gaitlab.engine.loading import load_trial
from gaitlab.engine.runner import run_analysis
from gaitlab.model import ClinicalScore, GaitLabError, Patient, Side, Treatment, Visit
from gaitlab.project import refiling, removal
from gaitlab.project._lab_lists import EXAMINATION_FORM, lab_list, save_lab_list
from gaitlab.project.database import DATABASE_NAME
from gaitlab.project.store import Project
from gaitlab.report.assessment import Assessment, ReportOptions, build_report
from gaitlab.report.model import Plot
from gaitlab.report.plain import as_text
from gaitlab.report.writing import save_report
from gaitlab.synthetic.hemiparesis import Hemiparesis
from gaitlab.visit.clinical_tests import USUAL_TESTS, clinical_results
from gaitlab.visit.results import VisitResults
from tests.report.reading import pdf_pages, squeezed

ITEMS = {item.key: item for item in usual_items()}
INJECTION = Treatment(date(2024, 9, 2), "botulinum_toxin", "Zanzibar clinic, $5^")
SURGERY = Treatment(date(2019, 1, 1), "surgery", "left calf", "year")


def examined(*entries):
    return tuple(typed_value(ITEMS[key], Side(side), text) for key, side, text in entries)


@pytest.fixture
def project(tmp_path):
    with Project.create(tmp_path / "project") as created:
        yield created


def test_each_change_is_audited_and_all_is_erased_with_the_patient(project):
    patient = Patient("A")
    patient_id = project.add_patient(patient)
    visit = Visit(date(2025, 3, 4), examination=examined(("popliteal_angle", "left", "40")))
    visit_id = project.add_visit(patient_id, visit)
    project.update_visit(visit_id, replace(visit, examination=examined(("popliteal_angle", "left", "45"))))
    project.update_patient(patient_id, replace(patient, treatments=(INJECTION,)))
    assert [entry.detail for entry in project.audit_trail(patient_id)[:2]] == [
        "treatment added: botulinum toxin (Zanzibar clinic, $5^) on 2 September 2024",
        "Visit of 2025-03-04. Passive range: Popliteal angle, left: '40°' to '45°'",
    ]
    removal.erase_patient(project, patient_id)
    stored = b"".join(file.read_bytes() for file in project.folder.glob(f"{DATABASE_NAME}*"))
    assert [word for word in (b"Zanzibar", b"opliteal") if word in stored] == []


def test_merged_records_keep_the_treatments_of_both(project):
    kept = project.add_patient(Patient("A", treatments=(INJECTION,)))
    refiling.merge_patients(project, project.add_patient(Patient("A", treatments=(SURGERY, INJECTION))), kept)
    assert project.patient(kept).treatments == (SURGERY, INJECTION)


def test_a_damaged_lab_form_is_not_used_and_can_be_saved_anew(project):
    form = LabForm(hidden=("gmfcs",))
    save_lab_list(project, EXAMINATION_FORM, form, "hid GMFCS")
    with closing(sqlite3.connect(project.folder / DATABASE_NAME)) as other, other:
        other.execute("UPDATE lab_lists SET content = replace(content, 'gmfcs', 'falls')")
    with pytest.raises(GaitLabError, match="damaged"):
        lab_list(project, EXAMINATION_FORM, LabForm)
    save_lab_list(project, EXAMINATION_FORM, form, "hid GMFCS")
    assert lab_list(project, EXAMINATION_FORM, LabForm) == form


def test_a_joint_finding_has_the_values_of_its_joint_and_side(tmp_path):
    Hemiparesis(_normal_curves(), 1.0, 68.0, 1.66).write(tmp_path / "walk.c3d", seed=1)
    result = run_analysis(installed().get("kinematics"), [load_trial(tmp_path / "walk.c3d")])
    values = examined(
        ("strength_dorsiflexors", "left", "2"),
        ("strength_dorsiflexors", "right", "5"),
        ("catch_rectus_femoris", "left", "35"),
    )
    patient = Patient("A", born=date(1958, 3, 27), sex="female")
    report = build_report(Assessment(patient, Visit(date(2025, 3, 4), examination=values), (result,)))
    lines = as_text(report).splitlines()
    ankle, knee = ([line for line in lines if word in line] for word in ("dorsiflexors", "rectus femoris"))
    assert len(ankle) == len(knee) == 1
    assert "ankle" in ankle[0] and ankle[0].endswith("Examination, left. Strength: dorsiflexors 2.")
    assert "knee" in knee[0] and knee[0].endswith("Examination, left. Tardieu catch angle: rectus femoris 35°.")
    page_one = pdf_pages(save_report(replace(report, short=report.short[:1]), tmp_path / "report.pdf"))[0]
    assert squeezed("Examination, left. Strength: dorsiflexors 2.") in squeezed(page_one)


def three_visits():
    visits = [
        Visit(day, scores=(ClinicalScore(USUAL_TESTS[0], time_s),))
        for day, time_s in ((date(2024, 1, 8), 14.0), (date(2024, 7, 1), 13.0), (date(2025, 3, 4), 10.0))
    ]
    earlier = tuple(VisitResults(visit, clinical_results(visit)) for visit in visits[:2])
    patient = Patient("A", treatments=(SURGERY, Treatment(date(2024, 1, 8), "orthosis"), INJECTION))
    return Assessment(patient, visits[2], clinical_results(visits[2]), earlier=earlier)


def test_treatments_are_named_between_the_visits_and_marked_on_the_trend(tmp_path):
    report = build_report(three_visits())
    said = "between the visits of 1 July 2024 and 4 March 2025: botulinum toxin (Zanzibar clinic, $5^) on 2 September"
    assert said in as_text(report)
    assert "orthosis" not in as_text(report)
    trend = next(block for section in report.short for block in section.blocks if isinstance(block, Plot))
    marks = {text.get_text(): text.xy[0] for text in trend.figure().axes[0].texts}
    assert marks == {"1": 0, "2": 1.5}
    printed = squeezed("".join(pdf_pages(save_report(report, tmp_path / "report.pdf"))))
    assert squeezed("1: new orthosis on 8 January 2024; 2: botulinum toxin (Zanzibar clinic, $5^)") in printed
    assert "surgery" not in printed


def test_an_anonymous_report_has_no_treatment(tmp_path):
    report = build_report(three_visits(), ReportOptions(anonymous=True, full=True))
    printed = "".join(pdf_pages(save_report(report, tmp_path / "report.pdf")))
    assert [word for word in ("botulinum", "Zanzibar", "reatment", "September") if word in printed] == []


def test_an_anonymous_report_keeps_the_grades_and_angles_of_both_visits(tmp_path):
    now = examined(("popliteal_angle", "left", "47"), ("gmfcs", "both", "2"), ("falls", "both", "17"))
    last = VisitResults(Visit(date(2024, 7, 1), examination=examined(("popliteal_angle", "left", "63"))), ())
    assessment = Assessment(Patient("A"), Visit(date(2025, 3, 4), examination=now), (), earlier=(last,))
    report = build_report(assessment, ReportOptions(anonymous=True))
    printed = " ".join("".join(pdf_pages(save_report(report, tmp_path / "report.pdf"), "-layout")).split())
    assert "popliteal angle (°) 0 is a straight knee 47 \N{EN DASH} 63 \N{EN DASH}" in printed
    assert "GMFCS level: II" in printed
    assert [word for word in ("Falls", "2024", "2025") if word in printed] == []

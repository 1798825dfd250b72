"""The window and every format say the same, and nothing but the wording depends on the wording."""

import json
import re
from dataclasses import replace
from datetime import date
from functools import cache
from string import Formatter

import pytest

from gaitlab.contract import Context
from gaitlab.demo import add_demo
from gaitlab.gui.jobs import Jobs
from gaitlab.gui.session import Session
from gaitlab.gui.views.summary import SummaryView
from gaitlab.messages import _catalogue
from gaitlab.model import Conditions, Patient, Setup, Visit
from gaitlab.project.store import Project
from gaitlab.project.workbench import Workbench
from gaitlab.readers import read_trial
from gaitlab.report._reading_of import reading_of
from gaitlab.report.assessment import ReportOptions, build_report
from gaitlab.report.of_project import assessment_of
from gaitlab.report.plain import as_json, as_text
from gaitlab.report.writing import save_report
from gaitlab.visit.findings import Kind
from tests.report.reading import cells, pdf_pages, squeezed

PATIENTS = {"asymmetric": 1960, "crouch": 2013, "parkinson-short-steps": None, "parkinson-slow": 1955}
VISITS = (*PATIENTS, "five-trials", "one-adult", "two people", "demo before", "demo")


@pytest.fixture(scope="module")
def stored(data, tmp_path_factory):
    """A project's folder, and the id of each of its visits."""
    folder = tmp_path_factory.mktemp("reading") / "project"
    files = {name: [data / f"patients/{name}.c3d"] for name in PATIENTS}
    files |= {name: sorted((data / "visits" / name).iterdir()) for name in ("five-trials", "one-adult")}
    files["two people"] = [data / "patients/parkinson-slow.c3d", data / "visits/one-adult/trial2.c3d"]
    ids = {}
    with Project.create(folder) as project:
        workbench = Workbench(project)
        for name, paths in files.items():
            born = date(PATIENTS[name], 1, 1) if PATIENTS.get(name) else None
            ids[name] = project.add_visit(project.add_patient(Patient(name, born=born)), Visit(date(2025, 3, 3)))
            for place, path in enumerate(paths):
                aid = "stick" if name == "two people" and place else ""
                workbench.add_trial(ids[name], path, read_trial(path), Setup(conditions=Conditions(aid=aid)))
        ids["demo"] = add_demo(workbench, Context())
        ids["demo before"] = project.visits_before(ids["demo"])[0].id
    return folder, ids


@pytest.fixture(scope="module")
def assessed(stored):
    folder, ids = stored
    with Project(folder) as project:
        workbench = Workbench(project)
        return {name: assessment_of(workbench, visit_id, Context()) for name, visit_id in ids.items()}


def in_the_window(qtbot, folder, visit_id):
    with Project(folder) as project:
        jobs = Jobs()
        session = Session(project, jobs)
        summary = SummaryView(session)
        summary._measures_and_plots = lambda _: []  # drawing takes most of the time
        qtbot.addWidget(summary)
        summary.show()
        session.show_visit(visit_id)
        qtbot.waitUntil(lambda: summary.findings is not None and bool(summary.findings.lines), timeout=60_000)
        shown = [line.finding.text for line in summary.findings.lines], summary.findings.notes.text()
        session.close()
        qtbot.waitUntil(lambda: not jobs.active, timeout=60_000)
    return shown


@pytest.mark.parametrize("name", VISITS)
def test_summary_and_every_format_give_the_same_findings_and_cautions(qtbot, stored, assessed, tmp_path, name):
    folder, ids = stored
    in_summary, notes = in_the_window(qtbot, folder, ids[name])
    plain = json.loads(as_json(assessed[name], ReportOptions()))
    assert [text for text in in_summary if text != plain["nothing_outside"]] == [
        one["text"] for one in plain["findings"]
    ]
    assert ("Probably not the person" in in_summary[0]) == (name == "two people")

    report = build_report(assessed[name])
    text = as_text(report)
    listed = [line.removeprefix("- ") for line in text.splitlines()]
    (not_judged,) = [line for line in listed if line.startswith("Not judged:")]
    assert [line for line in listed if line in in_summary] == in_summary and not_judged in notes
    page_one = replace(report, sections=report.sections[:1], short=(), data=())
    in_sheet = {str(cell.value).lstrip("• ") for cell in cells(save_report(page_one, tmp_path / "out.xlsx"))}
    on_paper = squeezed("".join(pdf_pages(save_report(page_one, tmp_path / "out.pdf"), "-raw")))
    for sentence in (*in_summary, not_judged):
        assert sentence in in_sheet and squeezed(sentence) in on_paper


def page_one(assessment, **options):
    return reading_of(assessment, ReportOptions(**options))[0].page_one


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("crouch", [("outside", "crouch", "both")]),
        ("asymmetric", [("outside", "stiff_knee", "left")]),
        ("demo before", [("outside", "drop_foot", "left"), ("outside", "stiff_knee", "left")]),
        ("demo", [("change", "stiff_knee", "left"), ("condition", "drop_foot", "left")]),
    ],
)
def test_the_clinical_point_is_among_the_first_three_findings(assessed, name, expected):
    assert set(expected) <= {(one.kind, one.code, one.side) for one in page_one(assessed[name]).findings[:3]}


@pytest.mark.parametrize("name", VISITS)
def test_findings_are_written_for_a_referrer(assessed, name):
    page = page_one(assessed[name])
    assert all(line.count("(") <= 2 for line in (*page.answers, *page.limits))
    for finding in page.findings:
        if finding.kind is not Kind.WITHIN:
            assert all(len(sentence.split()) <= 36 for sentence in re.split(r"\. ", finding.text)), finding.text
    assert all(row.left is None for _, rows in page.tables for row in rows if row.key in ("speed", "cadence"))


def swap_for_nonsense(monkeypatch):
    """Every sentence becomes the same word and its fields, and every term another word."""
    real = _catalogue.subject

    def nonsense(entry):
        if isinstance(entry, dict):
            return {name: nonsense(value) for name, value in entry.items()}
        if isinstance(entry, list):
            return [" ~ ", " ~ "]
        return " ".join(["blip", *(f"{{{field}}}" for _, field, _, _ in Formatter().parse(entry) if field)])

    monkeypatch.setattr(_catalogue, "subject", cache(lambda name: nonsense(dict(real(name)))))


def without_words(assessment):
    """With every second finding unticked."""
    unticked = tuple(one.id for one in page_one(assessment).findings[::2])
    assessment = replace(assessment, visit=replace(assessment.visit, unticked_findings=unticked))
    pages = [page_one(assessment), page_one(assessment, anonymous=True)]
    facts = []
    for page in pages:
        facts.append([(one.id, one.kind, one.code, one.key, one.side, one.ticked) for one in page.findings])
        facts.append([[part.code for part in note.parts()] for note in (*page.notes, *page.not_judged)])
        facts.append([(row.key, row.values) for _, rows in page.tables for row in rows])
    named, anonymous = ([(one.code, one.ticked) for one in page.findings] for page in pages)
    assert named == anonymous
    return facts, pages[1].findings[-1].text


def test_a_catalogue_of_nonsense_changes_nothing_but_the_wording(stored, assessed, monkeypatch):
    folder, ids = stored
    in_english = {name: without_words(assessment)[0] for name, assessment in assessed.items()}
    swap_for_nonsense(monkeypatch)
    with Project(folder) as project:  # stored messages are worded again as they are read
        workbench = Workbench(project)
        for name, visit_id in ids.items():
            assessment = assessment_of(workbench, visit_id, Context())
            facts, text = without_words(assessment)
            assert facts == in_english[name] and text.lower().startswith("blip"), name
            anonymous = as_text(build_report(assessment, ReportOptions(anonymous=True)))
            assert not any(trial.name in anonymous for trial in assessment.trials), name

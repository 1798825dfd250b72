from dataclasses import replace
from datetime import date

import pytest

from gaitlab.engine.catalog import installed
from gaitlab.engine.loading import prepare_trial
from gaitlab.engine.runner import run_analysis
from gaitlab.model import Edits, Patient, Setup, Span, SpanKind, Visit
from gaitlab.report.assessment import Assessment, ReportOptions, build_report
from gaitlab.synthetic.walk import insole_walk
from gaitlab.visit.results import VisitResults
from tests.reference.made import reference


def walked(name, stride_s, setup=None):
    raw, _ = insole_walk(100.0, stride_s=stride_s)
    trial = prepare_trial(replace(raw, name=name, checksum=f"sum-of-{name}"), setup)
    return (run_analysis(installed().get("gait"), [trial]),), (trial,)


@pytest.fixture(scope="session")
def assessment():
    """A second visit with a synthetic walk, an edit and a typed distance."""
    edits = Edits(excluded=(Span(10.0, 14.0, SpanKind.EXCLUDED),))
    setup = Setup(edits=edits, settings={"distance_m": 10.0, "walk_time_s": 8.0})
    return Assessment(
        Patient("Zoë Müller", "RN-004417", date(1958, 3, 4), "female", "left"),
        Visit(date(2025, 6, 17), "Ōtani", 70.0, 1.7, "Steadier today."),
        *walked("Müller_walk2", 1.35, setup),
        (VisitResults(Visit(date(2025, 1, 9)), walked("Müller_walk1", 1.1)[0]),),
    )


@pytest.fixture(scope="session")
def options():
    return ReportOptions(clinic="Example clinic", signed_by="Ōtani", sets=(reference(),))


@pytest.fixture(scope="session")
def report(assessment, options):
    return build_report(assessment, options)


@pytest.fixture
def no_plots(monkeypatch):
    """Drawing takes most of a report's time."""
    monkeypatch.setattr("gaitlab.report.reading.result_figure", lambda *_: None)
    monkeypatch.setattr("gaitlab.report.compared.overlay_figure", lambda *_: None)
    for name in ("curves_figure", "trend_figure"):
        monkeypatch.setattr(f"gaitlab.report._full.{name}", lambda *_, **__: None)

"""What a visit's walks come to, as a report would have it."""

from datetime import date

from gaitlab.engine.catalog import installed
from gaitlab.engine.runner import run_analysis
from gaitlab.model import Person, Visit
from gaitlab.reference.sets import available_sets
from gaitlab.visit.findings import Kind, visit_findings


def gait(*walks):
    return run_analysis(installed().get("gait"), list(walks))


def findings(*walks, analyses=("gait",)):
    results = [run_analysis(installed().get(analysis), list(walks)) for analysis in analyses]
    return visit_findings(results, Person(age_years=35), Visit(date(2025, 3, 3)), (), available_sets())


def outside(*walks, analyses=("gait",)):
    return {(one.code, one.side) for one in findings(*walks, analyses=analyses) if one.kind is Kind.OUTSIDE}


def codes(messages):
    return [getattr(message, "code", "") for message in messages]

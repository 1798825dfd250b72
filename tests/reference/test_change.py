"""The figures are those of the publications, typed here again from their abstracts."""

import re
from dataclasses import replace
from datetime import date

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from gaitlab.engine.catalog import installed
from gaitlab.model import Case, Conditions, PatientGroup, Person, Quantity, Side, Worse
from gaitlab.present import wording
from gaitlab.reference.error_figures import FigureKind, Retest, detectable_figure, library
from gaitlab.reference.model import Detectable
from gaitlab.visit import change as judging
from gaitlab.visit.rows import measure_rows
from scripts import build_error_figures as built
from tests.reference.made import reference, visit, walk

SPEED = Quantity("speed", "Walking speed", "m/s", "How fast.", worse=Worse.LOWER)
GDI = Quantity("gdi", "Gait Deviation Index", "", "How unusual.", worse=Worse.LOWER)
PARKINSONS, STROKE = PatientGroup.PARKINSONS, PatientGroup.STROKE


def changes(before, now, group=None, *, quantity=SPEED, age=60, day=date(2025, 1, 8), sets=(), affected="", **made):
    earlier = [visit(1, walk(before, before, quantity=quantity, **made))]
    result = walk(now, now, quantity=quantity, **made)
    (row,) = measure_rows(result, Person(age_years=age), earlier, sets, Case(day, group, affected))
    return row.changes


@pytest.mark.parametrize(
    ("group", "pace", "needed", "citation"),
    [
        (PARKINSONS, "", 0.18, "Steffen 2008"),  # not Combs's 0.09
        (PARKINSONS, "fast", 0.25, "Steffen 2008"),
        (STROKE, "", 0.20, "Hiengkaew 2012"),
        (STROKE, "fast", 0.22, "Lewek 2011"),
        (PatientGroup.MULTIPLE_SCLEROSIS, "", 0.31 * 0.6, "Nilsagard 2007"),
    ],
)
def test_the_larger_of_the_groups_published_figures_holds(group, pace, needed, citation):
    change = changes(0.6, 0.9, group, conditions=Conditions(pace=pace))[0]
    assert (change.needed, change.figure.citation) == (pytest.approx(needed), citation)


@pytest.mark.parametrize(
    ("now", "outcome"), [(1.19, "better"), (1.18, "within error"), (0.9, "within error"), (0.81, "worse")]
)
def test_a_verdict_follows_the_declared_direction(now, outcome):
    assert changes(1.0, now, PARKINSONS)[0].outcome == outcome


def test_a_measure_without_a_worse_direction_is_neither_better_nor_worse():
    assert changes(1.0, 1.5, quantity=replace(SPEED, worse=Worse.EITHER))[0].outcome == "beyond error"
    assert changes(1.0, 1.5, quantity=replace(SPEED, worse=Worse.HIGHER))[0].outcome == "worse"


def test_an_important_change_never_stands_in_for_the_error():
    change = changes(1.0, 1.12, PARKINSONS)[0]
    assert (change.important.value, change.outcome) == (0.082, "within error")
    step = Quantity("step_length", "Step length", "m", "How long.", worse=Worse.LOWER)
    change = changes(0.4, 0.6, PARKINSONS, quantity=step)[0]
    assert (change.important.value, change.outcome) == (0.036, None)


def test_without_a_group_the_healthy_figure_of_that_interval_holds():
    soon, late = (changes(1.0, 1.2, day=day)[0] for day in (date(2025, 1, 8), date(2025, 12, 1)))
    assert (soon.outcome, soon.same_day, soon.figure.population) == ("better", True, "healthy people")
    assert (late.outcome, late.needed) == ("within error", pytest.approx(0.24, abs=0.005))
    assert changes(1.0, 1.2, day=None)[0].needed == late.needed


def test_adults_figures_do_not_judge_a_child_or_a_slow_pace():
    assert changes(0.6, 1.2, PatientGroup.CEREBRAL_PALSY, age=9)[0].outcome is None
    assert changes(0.6, 1.2, conditions=Conditions(pace="slow"))[0].outcome is None


@pytest.mark.parametrize(
    ("group", "verdict", "notes"),
    [
        (PARKINSONS, "better (MDC 0.18, MCID 0.08)", ["Steffen 2008: people with parkinsonism, n = 37", "0.08 m/s"]),
        (None, "better (same-day MDC 0.15)", ["healthy people", "no patient group is chosen", "understates"]),
        (PatientGroup.HIP_FRACTURE, "better (same-day MDC 0.15, MCID 0.10)", ["none fits for hip fracture"]),
    ],
)
def test_a_verdict_is_printed_with_its_figure_and_its_source(group, verdict, notes):
    earlier = [visit(1, walk(0.8, 0.8, quantity=SPEED))]
    rows = measure_rows(walk(1.0, 1.0, quantity=SPEED), Person(), earlier, (), Case(date(2025, 1, 8), group))
    assert wording.verdict_text(rows[0]) == f"L {verdict}, R {verdict}"
    assert all(note in " ".join(wording.change_notes(rows)) for note in notes)


@pytest.mark.parametrize(("then", "now"), [(6, 200), (200, 6)])
def test_the_visit_with_fewer_strides_decides_the_figure(then, now):
    result, earlier = walk(1.2, 1.2, strides_used=now), [visit(1, walk(strides_used=then))]
    (row,) = measure_rows(result, Person(), earlier)
    assert row.changes[0].figure.strides == built.PASS_STRIDES


@pytest.mark.parametrize(("before", "now", "needed"), [(30, 46, 7), (46, 30, 4)])
def test_the_first_score_decides_the_figure(before, now, needed):
    retest = Retest("clinical-tests", "berg", "points", Side.BOTH, before, now, Case(group=PatientGroup.OLDER_ADULT))
    assert detectable_figure(retest, library()).size(before, now) == needed


def test_the_rollator_figure_needs_an_aid():
    aided = changes(0.6, 0.7, PatientGroup.OLDER_ADULT, conditions=Conditions(aid="rollator"))[0]
    assert aided.figure.citation == "Werner 2020"
    assert changes(0.6, 0.7, PatientGroup.OLDER_ADULT)[0].figure.computed


def test_the_labs_own_figure_comes_first_even_if_smaller():
    own = reference(detectable=(Detectable("speed", "m/s", True, 20, 0.05, same_day=False),))
    change = changes(1.0, 1.1, PARKINSONS, sets=[own])[0]
    assert (change.needed, change.set, change.outcome) == (0.05, own, "better")


@pytest.mark.parametrize(("affected", "needed"), [("right", [7.5, 9.4]), ("left", [9.4, 7.5]), ("", [9.4, 9.4])])
def test_the_affected_leg_has_its_own_figure(affected, needed):
    found = changes(70, 78, STROKE, quantity=GDI, analysis="gait-scores", affected=affected)
    assert [change.needed for change in found] == needed


@given(st.floats(0.6, 1.6), st.sampled_from([-1, 1]))
def test_a_change_of_the_ratio_of_the_sides_by_its_error_is_within_error(ratio, way):
    before, now = (200 * abs(one - 1) / (one + 1) for one in (ratio, ratio + way * 0.15))
    retest = Retest("gait", "step_length_symmetry", "%", Side.BOTH, before, now, Case(group=STROKE))
    assert abs(now - before) <= detectable_figure(retest, library()).size(before, now) + 1e-9


def test_every_figure_has_its_source_and_a_measure_that_exists():
    units = {f"{plugin.id}:{one.key}": one.unit for plugin in installed().plugins for one in plugin.quantities}
    for figure in library():
        assert re.fullmatch(r"10\.\d{4,5}/\S+", figure.doi) or re.search(r"PubMed \d+", figure.note)
        assert figure.population and figure.citation
        assert figure.groups or figure.general
        assert figure.people or figure.kind is FigureKind.MCID
        for measure in figure.measures:
            if installed().find(measure.partition(":")[0]):
                assert units[measure] == figure.unit, measure


@pytest.fixture(scope="module")
def walks(data):
    return built.repeated_walks(data)


def test_the_computed_figures_are_those_of_todays_analysis(data, walks):
    stored = [figure for figure in library() if figure.computed]
    fresh = built.computed_figures(data, walks)
    rebuild = "run python -m scripts.build_error_figures"
    assert [replace(figure, value=1) for figure in stored] == [replace(figure, value=1) for figure in fresh], rebuild
    assert [figure.value for figure in stored] == pytest.approx([figure.value for figure in fresh], rel=0.01), rebuild


@pytest.mark.parametrize("strides", [built.PASS_STRIDES, built.LONG_WALK_STRIDES])
def test_about_one_repeat_in_twenty_is_called_a_change(walks, strides, monkeypatch):
    pairs = built.analysed(walks, strides)
    called = {}
    for index, (first, second) in enumerate(pairs):
        without_them = built.timing_figures(pairs[:index] + pairs[index + 1 :], strides)
        monkeypatch.setattr(judging, "library", lambda figures=without_them: figures)
        earlier = [visit(1, first)]
        for row in measure_rows(second, Person(), earlier):
            called.setdefault(row.key, []).extend(one.detectable for one in row.changes if one.needed is not None)
    shares = {key: float(np.mean(verdicts)) for key, verdicts in called.items() if verdicts}
    assert len(pairs) == 39 and set(built.MEANS) <= set(shares)
    assert max(shares.values()) <= 5 / 39  # a true share of 5% gives more in 1 of 80 tries
    assert 0.04 <= np.mean(list(shares.values())) <= 0.08

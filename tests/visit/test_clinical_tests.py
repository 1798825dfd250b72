"""Typed tests, as they are printed. The expected figures are copied from the papers' abstracts."""

import random
from dataclasses import replace
from datetime import date

import pytest

from gaitlab.model import Case, ClinicalScore, Conditions, ParameterError, PatientGroup, Person, Visit, Worse, codec
from gaitlab.present.averages import average_notes, average_text
from gaitlab.present.last_visit import last_visit_days
from gaitlab.present.wording import change_notes, missing_text, value_text, verdict_text
from gaitlab.visit.clinical_tests import USUAL_TESTS, clinical_results, lab_test
from gaitlab.visit.referral import carried_over
from gaitlab.visit.rows import VisitResults, measure_rows

TESTS = {test.key: test for test in USUAL_TESTS}
WOMAN = Person(mass_kg=70, height_m=1.65, age_years=72, sex="female")


def visit(month, conditions=None, **values):
    scores = tuple(ClinicalScore(TESTS[key], value) for key, value in values.items())
    return Visit(date(2025, month, 1), scores=scores, score_conditions=conditions or Conditions())


def rows(*visits, group=None, person=WOMAN):
    *before, now = visits
    earlier = [VisitResults(one, clinical_results(one)) for one in before]
    return measure_rows(clinical_results(now)[0], person, earlier, (), Case(now.day, group and PatientGroup(group)))


@pytest.mark.parametrize(
    ("key", "group", "before", "now", "verdict", "source"),
    [
        ("ten_metre_walk", "parkinsons", 10, 8, "better (MDC 0.18, MCID 0.08)", "Steffen"),
        ("ten_metre_walk", "parkinsons", 10, 8.45, "within error (MDC 0.18, MCID 0.08)", "Steffen"),
        ("ten_metre_walk_fast", "parkinsons", 10, 8.2, "within error (MDC 0.25)", "Steffen"),
        ("ten_metre_walk_fast", "stroke", 8, 10, "worse (MDC 0.22)", "Lewek"),
        ("ten_metre_walk", "stroke", 10, 8, "better (MDC 0.21, MCID 0.16)", "Hosoi"),
        ("timed_up_and_go", "parkinsons", 14, 10, "better (MDC 3.5)", "Huang"),
        ("timed_up_and_go", "stroke", 20, 26, "within error (MDC 8.0)", "Hiengkaew"),
        ("timed_up_and_go", "multiple_sclerosis", 10, 13.5, "worse (MDC 3.1)", "Nilsagard"),
        ("five_times_sit_to_stand", "parkinsons", 15, 26, "worse (MDC 10.0)", "Petersen"),
        ("five_times_sit_to_stand", "older_adult", 15, 12, "better (same-day MDC 2.5)", "Goldberg"),
        ("six_minute_walk", "parkinsons", 300, 383, "better (MDC 82)", "Steffen"),
        ("berg", "parkinsons", 40, 46, "better (MDC 5)", "Steffen"),
        ("berg", "older_adult", 30, 36, "within error (MDC 7)", "Donoghue"),
        ("berg", "older_adult", 50, 45, "worse (MDC 4)", "Donoghue"),
        ("berg", "balance_disorder", 40, 46, "within error (MDC 6.2, MCID 7)", "Godi"),
        ("mini_bestest", None, 18, 22, "better (MDC 3.5, MCID 4)", "Godi"),
        ("functional_gait_assessment", "parkinsons", 20, 15, "worse (MDC 4)", "Petersen"),
    ],
)
def test_the_verdict_is_that_of_the_published_figure(key, group, before, now, verdict, source):
    [row] = rows(visit(1, **{key: before}), visit(3, **{key: now}), group=group)
    assert verdict_text(row).replace("same-day ", "") == verdict.replace("same-day ", "")
    assert "same-day" in verdict_text(row) or "same-day" not in verdict
    assert source in change_notes([row])[0]


def test_an_mcid_alone_gives_no_verdict():
    [row] = rows(visit(1, six_minute_walk=200), visit(3, six_minute_walk=300), group="stroke")
    assert row.changes
    assert verdict_text(row) == ""


def test_each_test_is_compared_with_the_last_time_that_it_was_done():
    visits = (
        visit(1, berg=40, mini_bestest=10),
        visit(2, berg=42, mini_bestest=None),
        visit(3, berg=50, mini_bestest=20),
    )
    assert [(row.last_visit.day.month, row.changes[0].before) for row in rows(*visits)] == [(2, 42), (1, 10)]
    assert last_visit_days(rows(*visits), str) == "2025-02-01, but 2025-01-01 for Mini-BESTest"


def test_another_aid_gets_no_verdict_and_another_medication_state_no_comparison():
    [row] = rows(visit(1, Conditions(aid="cane"), berg=30), visit(3, berg=50))
    assert verdict_text(row) == ""
    assert "cane" in row.warnings[0]
    [row] = rows(visit(1, Conditions(medication="off"), berg=30), visit(3, Conditions(medication="on"), berg=50))
    assert not row.changes


@pytest.mark.parametrize(
    ("key", "value", "person", "text"),
    [
        ("ten_metre_walk", 12.5, WOMAN, "slower than the average, 1.13"),
        ("ten_metre_walk", 7, replace(WOMAN, sex="male"), "faster than the average, 1.26"),
        ("ten_metre_walk", 7, replace(WOMAN, sex=""), ""),
        ("ten_metre_walk_fast", 7, WOMAN, ""),
        ("timed_up_and_go", 30, WOMAN, "slower than the average, 9.2"),
        ("timed_up_and_go", 8.1, replace(WOMAN, age_years=69), "at the average, 8.1"),
        ("timed_up_and_go", 30, replace(WOMAN, age_years=59), ""),
        ("five_times_sit_to_stand", 11, WOMAN, "faster than the average, 12.6"),
        ("five_times_sit_to_stand", 11, replace(WOMAN, age_years=90), ""),
        ("six_minute_walk", 300, WOMAN, "shorter than the average, 439"),  # 348.15 - 416.16 - 160.3 + 667
        ("six_minute_walk", 500, replace(WOMAN, sex="male"), "farther than the average, 455"),
        ("six_minute_walk", 300, Person(age_years=72, sex="male"), ""),
    ],
)
def test_an_average_is_worded_as_one_and_flags_nothing(key, value, person, text):
    [row] = rows(visit(1, **{key: value}), person=person)
    assert average_text(row) == text
    assert row.reference is None
    assert value_text(row, row.first.side) == row.first.text
    assert ("no normal range" in "".join(average_notes([row]))) == bool(text)


def test_unable_is_not_zero_and_zero_is_a_score():
    unable, zero = rows(visit(1, timed_up_and_go=None, berg=0))
    assert "unable" in missing_text(unable)
    assert average_text(unable) == ""
    assert zero.first.text == "0"


@pytest.mark.parametrize(
    ("key", "value", "advice"),
    [
        ("mini_bestest", 30, "out of 28, not 32"),
        ("berg", 40.5, "whole number from 0 to 56"),
        ("ten_metre_walk", 1.2, "not the speed"),
        ("timed_up_and_go", float("nan"), "in seconds"),
    ],
)
def test_what_cannot_be_a_result_is_refused_with_advice(key, value, advice):
    with pytest.raises(ParameterError, match=advice):
        ClinicalScore(TESTS[key], value)


def test_any_score_in_range_is_stored_whole():
    chance = random.Random(0)
    tests = (*USUAL_TESTS, lab_test("Функц. reach", "cm", -10, 60, Worse.LOWER, 1))
    for _ in range(30):
        scores = [ClinicalScore(one, round(chance.uniform(one.lowest, one.highest), one.decimals)) for one in tests]
        typed = Visit(date(2025, 1, 1), scores=tuple(scores))
        assert codec.loads(codec.dumps(typed), Visit) == typed


def test_a_new_visit_proposes_the_referral_but_no_score():
    last = replace(visit(1, berg=40), reason="Falls", referrer="Ward 4", goals="Stairs", comment="Tired")
    proposed = carried_over(visit(2), [last, replace(visit(3), reason="Later")])
    assert proposed == Visit(date(2025, 2, 1), reason="Falls", referrer="Ward 4", goals="Stairs")

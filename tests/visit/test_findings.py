"""The findings, read from what the command writes and from results whose values the test chose."""

import json
import zipfile
from dataclasses import replace
from datetime import date

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from gaitlab.cli.main import main
from gaitlab.engine.catalog import installed
from gaitlab.engine.loading import load_trial
from gaitlab.engine.people import MIXED_PEOPLE
from gaitlab.engine.runner import run_analysis
from gaitlab.model import Conditions, Device, Person, Provenance, Result, Setup, Side, Visit
from gaitlab.model.clinical import ClinicalScore
from gaitlab.present.conditions import conditions_table
from gaitlab.reference.sets import available_sets
from gaitlab.visit import read_visit
from gaitlab.visit.clinical_tests import USUAL_TESTS, clinical_results
from gaitlab.visit.conditions import walking_conditions
from gaitlab.visit.findings import Kind, visit_findings
from gaitlab.visit.results import VisitResults
from scripts import check_findings
from tests.reference.made import source

ADULT, VISIT = Person(age_years=45), Visit(date(2025, 3, 3))


def gait(warnings=(), conditions=None, **values):
    plugin = installed().get("gait")
    quantities = {quantity.key: quantity for quantity in plugin.quantities}
    measures = [quantities["stride_count"].of(10, side) for side in (Side.LEFT, Side.RIGHT)]
    measures += [quantities[key].of(value) for key, value in values.items()]
    walk = source(device=Device.MARKERS, duration_s=20.0, strides_used=20, conditions=conditions or Conditions())
    made = Provenance("gait", "Gait", False, plugin.version, sources=(walk,))
    return Result(tuple(measures), warnings=warnings, provenance=made)


def findings(*results, person=ADULT, visit=VISIT, earlier=(), **options):
    return visit_findings(results, person, visit, earlier, available_sets(), **options)


def written(tmp_path, *arguments):
    path = tmp_path / "out.json"
    assert main(["report", *map(str, arguments), "-o", str(path)]) == 0
    return json.loads(path.read_text(encoding="utf-8"))


@pytest.mark.parametrize(
    ("name", "code", "side", "words"),
    [
        ("crouch", "crouch", "both", "Crouch on both sides: in stance the knee stays flexed"),
        ("asymmetric", "slow_walking", "both", "Walks slowly: 0.76 m/s"),
        ("parkinson-short-steps", "slow_walking", "both", "The steps are short on both sides."),
    ],
)
def test_the_patients_are_described_without_their_age(data, tmp_path, name, code, side, words):
    found = written(tmp_path, data / f"patients/{name}.c3d")["findings"]
    (finding,) = [one for one in found if one["code"] == code]
    assert (finding["kind"], finding["side"]) == ("outside", side)
    assert words in finding["text"]
    assert any(one["kind"] == "caution" and "age is not given" in one["text"] for one in found)


def test_a_healthy_adult_has_nothing_outside(data, tmp_path):
    plain = written(tmp_path, data / "visits/one-adult/trial2.c3d", "--age", "30")
    assert {one["kind"] for one in plain["findings"]} == {"caution"}
    assert plain["nothing_outside"].startswith("Nothing is clearly outside the reference in walking speed")
    speed = next(one for one in plain["measures"] if (one["key"], one["side"]) == ("speed", "left"))
    assert speed["reference"]["low"] < speed["value"] < speed["reference"]["high"]


def test_the_text_has_the_findings_the_comment_and_the_measures(data, tmp_path):
    path = tmp_path / "out.txt"
    main(["report", str(data / "patients/asymmetric.c3d"), "--age", "65", "--comment", "Tired.", "-o", str(path)])
    lines = path.read_text(encoding="utf-8").splitlines()
    assert lines[lines.index("Findings") + 1].startswith("- Stiff knee on the left: in swing it bends only to 37°")
    assert "Clinician's comment: Tired." in lines
    assert any(line.startswith("Main measures. Walking speed (m/s): 0.76 low; usually 1.02 to 1.47.") for line in lines)
    assert all(lines) and len(lines) <= 20


def test_no_reference_is_not_called_nothing_outside():
    (caution,) = findings(gait(speed=0.3), person=Person(age_years=2))
    assert caution.kind is Kind.CAUTION
    assert caution.text.startswith("No reference fits")


def test_a_value_just_outside_its_band_is_named_but_is_no_finding():
    (within,) = findings(gait(speed=0.96))
    assert within.kind is Kind.WITHIN
    assert within.text.endswith("common in healthy people: walking speed.")


def test_a_value_far_outside_on_its_harmless_side_is_named_and_not_called_common():
    (within,) = findings(gait(speed=2.2))
    assert within.text.endswith("no finding rests on it: walking speed.") and "healthy" not in within.text


def test_a_low_gait_deviation_index_without_a_finding_is_named(data):
    trial = load_trial(data / "visits/one-adult/trial2.c3d", Setup(person=ADULT))
    walk, scores = (run_analysis(installed().get(name), [trial]) for name in ("gait", "gait-scores"))
    low = [replace(one, value=73.5) if one.key == "gdi" else one for one in scores.measures]
    (within,) = [one for one in findings(walk, replace(scores, measures=tuple(low))) if one.kind is Kind.WITHIN]
    assert "no finding rests on it: Gait Deviation Index." in within.text


def test_a_change_of_device_is_not_put_down_to_a_missing_error_figure():
    before = gait(speed=0.8)
    insoles = replace(before.provenance.sources[0], device=Device.INSOLE)
    before = replace(before, provenance=replace(before.provenance, sources=(insoles,)))
    earlier = [VisitResults(Visit(date(2025, 1, 1)), (before,))]
    page = read_visit([gait(speed=1.2)], ADULT, VISIT, earlier, available_sets())
    (line,) = [text for text in page.limits if text.startswith("Not judged")]
    assert "recorded differently, so there is no verdict on the change in walking speed" in line
    assert "error figure" not in line


@settings(max_examples=20, derandomize=True, deadline=None)
@given(st.floats(0.1, 2.2), st.integers(5, 85))
def test_what_is_outside_without_an_age_is_outside_at_every_age(speed, age):
    def is_outside(person):
        return any(one.kind is Kind.OUTSIDE for one in findings(gait(speed=speed), person=person))

    assert is_outside(Person(height_m=1.5, age_years=age)) or not is_outside(Person(height_m=1.5))


@pytest.mark.parametrize(
    ("before", "opening"), [(0.8, "Better since 2025-01-01"), (1.6, "Worse since"), (1.22, "No change beyond")]
)
def test_change_is_judged_against_its_error(before, opening):
    earlier = [VisitResults(Visit(date(2025, 1, 1)), (gait(speed=before),))]
    (change,) = [one for one in findings(gait(speed=1.2), earlier=earlier) if one.kind is Kind.CHANGE]
    assert change.text.startswith(opening)


def test_a_clinical_test_s_change_is_said_beside_the_walk_s():
    def visit_of(speed, score):
        test = next(test for test in USUAL_TESTS if test.key == "mini_bestest")
        typed = clinical_results(replace(VISIT, scores=(ClinicalScore(test, score),)))
        return gait(conditions=Conditions(aid="stick"), speed=speed), *typed

    earlier = [VisitResults(Visit(date(2025, 1, 1)), visit_of(0.6, 12))]
    walked, tested = [one for one in findings(*visit_of(1.2, 22), earlier=earlier) if one.kind is Kind.CHANGE]
    assert "walking speed from 0.60 to 1.20 m/s" in walked.text
    assert "Mini-BESTest from 12 to 22" in tested.text


def test_barefoot_is_the_condition_that_an_orthosis_is_compared_with():
    braced = gait(conditions=Conditions(footwear="AFO"), speed=0.95)
    found = findings(braced, gait(conditions=Conditions(footwear="barefoot"), speed=0.6))
    assert "0.60 m/s" in found[0].text
    assert found[1].text.startswith("With AFO, the walk differs by more")
    assert "from 0.60 to 0.95 m/s" in found[1].text


def test_a_confirmed_freeze_comes_first_under_any_condition():
    dual = gait(conditions=Conditions(dual_task="counting"), speed=0.5, freeze_count=2, freeze_time_percent=12.5)
    first = findings(gait(speed=0.6), dual)[0]
    assert "with counting as a second task" in first.text and "2 episodes, 12.5% of the walking" in first.text


def test_cautions_are_never_crowded_out_and_different_people_come_first():
    walk = gait(("A sensor drops out.",), speed=0.3, double_support_percent=50)
    found = findings(walk, doubts=["b.c3d is damaged.", MIXED_PEOPLE])
    assert MIXED_PEOPLE in found[0].text
    assert [one.text for one in found[-2:]] == ["This visit is incomplete. b.c3d is damaged.", "A sensor drops out."]


def test_an_unticked_finding_stays_out_when_its_value_moves():
    (slow,) = findings(gait(speed=0.5))
    visit = replace(VISIT, unticked_findings=(slow.id,), own_findings=("Holds the rail.",))
    assert [one.text for one in findings(gait(speed=0.6), visit=visit)] == ["Holds the rail."]
    assert [one.ticked for one in findings(gait(speed=0.6), visit=visit, unticked_too=True)] == [False, True]


def test_the_dual_task_cost_of_a_real_pair_of_walks(data, tmp_path):
    with zipfile.ZipFile(data / "gaitpdb/first-walks.zip") as walks:
        usual_path = walks.extract(next(name for name in walks.namelist() if "GaPt13_01" in name), tmp_path)
    usual = load_trial(usual_path)
    dual = load_trial(data / "gaitpdb/GaPt13_10.txt", Setup(conditions=Conditions(dual_task="subtraction")))
    results = [run_analysis(installed().get("gait"), [trial]) for trial in (dual, usual)]
    table = conditions_table(walking_conditions(results, ADULT, VISIT))
    assert table.columns[1:3] == ("No second task", "Second task: subtraction: value")
    with_task, without = (result.value("stride_time_cv") for result in results)
    cost = next(row[-1] for row in table.rows if row[0].startswith("Stride time variability"))
    assert float(cost.rstrip("%")) == pytest.approx(100 * (with_task - without) / without, abs=0.5)


@pytest.mark.parametrize("lines", [check_findings.angle_lines, check_findings.children_lines])
def test_few_healthy_people_get_a_finding_and_most_patients_do(data, lines):
    for who, how, flagged in lines(data / "norms"):
        assert sum(flagged) <= len(flagged) / (6 if how == "Left out" else 3) or how == "Patients", who
        assert how != "Patients" or sum(flagged) >= len(flagged) / 2, who


@pytest.mark.parametrize(("speed", "age", "named"), [(0.9, 25, True), (0.9, None, False), (0.5, None, True)])
def test_without_an_age_only_what_is_slow_at_every_age_is_named(speed, age, named):
    found = findings(gait(speed=speed), person=Person(age_years=age))
    assert any(one.kind is Kind.OUTSIDE and one.key == "speed" for one in found) == named

"""What page one says of altered real walks, and of what it did not judge."""

import re
from dataclasses import replace
from datetime import date

import pytest

from gaitlab.engine import prepare_visit
from gaitlab.engine.catalog import installed
from gaitlab.engine.loading import load_trial, prepare_trial
from gaitlab.engine.runner import run_analysis
from gaitlab.messages import Audience, Message
from gaitlab.model import (
    AngleSource,
    BodySetup,
    Case,
    ClinicalScore,
    Conditions,
    PatientGroup,
    Person,
    Quantity,
    Role,
    Setup,
    Side,
    Visit,
    Worse,
)
from gaitlab.readers import read_trial
from gaitlab.reference.model import Band
from gaitlab.reference.sets import available_sets
from gaitlab.synthetic import balance
from gaitlab.visit import read_visit
from gaitlab.visit.clinical_tests import USUAL_TESTS, clinical_results
from gaitlab.visit.findings import Kind
from gaitlab.visit.results import VisitResults
from tests.reference.made import reference, source, stand, walk
from tests.visit.test_findings import gait

ADULT, TODAY, THEN = Person(age_years=30), Visit(date(2025, 6, 17)), Visit(date(2025, 1, 9))


def read(*results, before=(), person=ADULT, visit=TODAY, sets=None, **more):
    earlier = [VisitResults(THEN, before)] if before else []
    return read_visit(results, person, visit, earlier, available_sets() if sets is None else sets, **more)


@pytest.fixture(scope="module")
def altered(data):
    """altered(ankle=-20) is a healthy adult's pass with that many degrees added to the right leg's angle."""
    healthy = load_trial(data / "visits/five-trials/trial3.c3d")
    places = {"ankle": ("ankle", 0), "foot": ("foot progress", 2)}

    def make(conditions=None, **added_deg):
        channels = list(healthy.channels)
        for name, degrees in added_deg.items():
            site, component = places[name]
            for channel in healthy.find(Role.JOINT_ANGLE, Side.RIGHT, site):
                angles = channel.data.copy()
                angles[:, component] += degrees
                channels[channels.index(channel)] = replace(channel, data=angles)
        setup = Setup(conditions=conditions or Conditions())
        return replace(healthy, channels=tuple(channels), setup=setup, name=str(added_deg), checksum=str(added_deg))

    return make


def analysed(*trials):
    return tuple(run_analysis(installed().get(name), trials) for name in ("gait", "kinematics", "gait-scores"))


def test_an_orthosis_that_lifts_the_ankle_by_18_degrees(altered):
    barefoot = altered(Conditions(footwear="barefoot"), ankle=-22)
    braced = altered(Conditions(footwear="shoes", aid="AFO right"), ankle=-4)
    page = read(*analysed(barefoot), *analysed(braced))
    assert page.answers[0].startswith("With shoes and AFO right, the ankle equinus on the right has gone.")
    assert "18° higher" in page.answers[0] and page.answers[1].startswith("Equinus on the right")
    assert not any("no difference" in text for text in page.answers)


def test_the_lifted_ankle_is_named_where_no_band_fits(altered):
    barefoot, braced = altered(Conditions(footwear="barefoot"), ankle=-22), altered(Conditions(aid="AFO"), ankle=-4)
    (difference,) = read(*analysed(barefoot), *analysed(braced), sets=()).answers
    assert difference.startswith("With AFO, the walk differs") and "dorsiflexion" in difference.partition(".")[0]


def test_equinus_that_has_turned_into_42_degrees_more_dorsiflexion(altered):
    page = read(*analysed(altered(ankle=20)), before=analysed(altered(ankle=-22)))
    assert "has turned into excess ankle dorsiflexion on the right" in page.answers[0] and "42°" in page.answers[0]
    assert not any("No change" in text for text in page.answers)


@pytest.mark.parametrize("group", [None, *PatientGroup])
def test_stating_a_group_never_removes_a_verdict(group):
    test = next(test for test in USUAL_TESTS if test.key == "mini_bestest")
    then, now = (clinical_results(replace(TODAY, scores=(ClinicalScore(test, score),))) for score in (20, 11))
    page = read(gait(speed=1.2), *now, before=(gait(speed=1.2), *then), case=Case(TODAY.day, group))
    (change,) = [one.text for one in page.findings if one.kind is Kind.CHANGE]
    assert change.startswith("Worse since") and "Mini-BESTest from 20 to 11" in change


def test_an_adult_with_24_degrees_of_in_toeing(altered):
    usual_deg = analysed(altered())[1].value("foot_progression_stance_mean", Side.RIGHT)
    (finding,) = read(*analysed(altered(foot=24 - usual_deg))).answers
    assert finding.startswith("In-toeing on the right: in stance the foot points inwards by 24°")


@pytest.mark.parametrize(("second_deg", "said"), [(-20, True), (-6, False)])
def test_passes_that_differ_in_kind_are_said_to(altered, second_deg, said):
    limits = read(*analysed(altered(), altered(ankle=second_deg))).limits
    assert any("The passes differ in kind" in text and "right ankle" in text for text in limits) == said


def test_what_was_not_judged_is_on_one_line_and_is_never_called_usual():
    page = read(gait(speed=1.2))
    assert page.answers == ["Nothing is clearly outside the reference in walking speed."]
    (line,) = [text for text in page.limits if text.startswith("Not judged:")]
    assert all(what in line for what in ("step length", "symmetry", "joint angles"))


def test_a_second_task_leads_with_speed_cadence_and_variability():
    single = gait(speed=1.2, cadence=110, stride_time_cv=2.0, double_support_percent=20)
    dual = gait(
        (), Conditions(dual_task="counting"), speed=0.9, cadence=104, stride_time_cv=4, double_support_percent=30
    )
    first, _ = [one.text for one in read(single, dual).findings if one.kind is Kind.CONDITION]
    assert re.match(r"With counting as a second task, walking speed .*\. Cadence .*\. Stride time variability", first)
    assert "cost on walking speed is -25%" in first


def test_advice_and_the_operator_s_messages_stay_out_of_the_report():
    for_operator = Message("emg.side_unknown", audience=Audience.OPERATOR)
    page = read(gait((Message("joints.noisy_kinetics"), for_operator), speed=1.2))
    assert "Some moments or powers are noisy, which raises their peaks." in page.limits
    assert page.advice == (for_operator,) and not any("muscle" in text for text in page.limits)


def test_a_possible_freeze_has_a_line_of_its_own():
    page = read(gait((Message("joints.noisy_kinetics"), Message("gait.possible_freezes", count=1)), speed=1.2))
    assert "1 stop in mid-walk may be freezing or hesitation." in page.limits


def test_a_tick_holds_when_a_caution_s_number_moves_and_hides_no_other():
    def cautions(*warnings, visit=TODAY, name="a"):
        result = gait(warnings, speed=1.2)
        result = replace(result, provenance=replace(result.provenance, sources=(source(name),)))
        return [one for one in read(result, visit=visit).findings if one.code == "joints.cross_talk"]

    def cross_talk(side, range_deg):
        return Message("joints.cross_talk", ranges=[Message("joints.range_on_side", range_deg=range_deg, side=side)])

    (first,) = cautions(cross_talk(Side.LEFT, 30))
    visit = replace(TODAY, unticked_findings=(first.id,))
    assert not cautions(cross_talk(Side.LEFT, 33), visit=visit)[0].ticked
    assert cautions(cross_talk(Side.RIGHT, 30), visit=visit)[0].ticked
    assert cautions(cross_talk(Side.LEFT, 30), visit=visit, name="b")[0].ticked
    (both,) = cautions(cross_talk(Side.LEFT, 30), cross_talk(Side.LEFT, 50), visit=visit)
    assert both.ticked and "30°" in both.text and "50°" in both.text


@pytest.mark.parametrize(("declared", "said"), [(True, ["Toe clearance on the left is low"]), (False, [])])
def test_a_lab_s_own_measure_can_be_a_finding(declared, said):
    clearance = Quantity("clearance", "Toe clearance", "cm", "How high.", worse=Worse.LOWER, finding=declared)
    own = reference(analysis="toes", bands=(Band("clearance", "cm", True, 40, (5, 50, 95), (1.0, 2.0, 3.0)),))
    page = read(walk(0.2, 3.9, quantity=clearance, analysis="toes"), person=Person(age_years=60), sets=[own])
    assert [text.partition(":")[0] for text in page.answers] == said


def test_a_first_step_and_a_push_are_described_and_not_flagged():
    def result(analysis, raw, **conditions):
        setup = Setup(settings={"forward": "+x"}, conditions=Conditions(**conditions))
        return run_analysis(installed().get(analysis), [prepare_trial(raw, setup)])

    step, push = result("initiation", balance.initiation()), result("perturbation", balance.perturbation())
    loaded = result("initiation", balance.initiation(seed=2), added_load_kg=5)
    stepped = Message("perturbation.stepped", perturbation="the push")
    page = read(step, loaded, replace(push, warnings=(stepped,)))
    assert {one.kind for one in page.findings} == {Kind.DESCRIPTION, Kind.CONDITION}
    text = " ".join(page.answers)
    assert f"shifts {step.value('displacement_ap'):.1f} cm back" in text and "With 5 kg added it is" in text
    assert f"moves up to {push.value('peak_displacement'):.1f} cm" in text and "takes a step to recover" in text
    for order in (one.text for one in page.findings if one.code.startswith("muscle_order")):
        latencies_ms = [int(number) for number in re.findall(r"at (-?\d+) ms", order)]
        assert len(latencies_ms) == 3 and latencies_ms == sorted(latencies_ms)


def test_the_balance_reference_is_called_a_community_sample():
    page = read(stand(1.0), person=Person(age_years=65))
    assert "The balance reference is a community sample, not a healthy norm." in page.limits


def test_two_peoples_walks_together_are_not_called_usual_or_unchanged(data, altered):
    own, stranger = altered(), load_trial(data / "model/pig-child/walk.c3d")
    before = analysed(own)
    assert {"within", "none"} <= {one.code for one in read(*before, before=before).findings}
    codes = {one.code for one in read(*analysed(own, stranger), before=before).findings}
    assert "visit.mixed_people" in codes and not codes & {"within", "none"}


def test_page_one_says_that_the_last_visit_had_another_body_model(data):
    raws = [read_trial(data / f"model/pig-plain-1/{name}.c3d") for name in ("static", "walk")]
    setups = (Setup(), Setup(body=BodySetup(angles=AngleSource.MODEL)))
    labs, ours = (analysed(prepare_visit(raws, [setup, setup])[1]) for setup in setups)
    assert any(
        "is not judged: the angles come from different body models" in text for text in read(*ours, before=labs).limits
    )
    (line,) = [text for text in read(*ours, before=labs).limits if text.startswith("Not judged")]
    assert "different body models, so there is no verdict on the change in" in line


def test_a_treadmill_is_the_reason_for_no_reference_before_the_joints_own(data):
    page = read(*analysed(load_trial(data / "events/healthy-treadmill/walk1.c3d")))
    (caution,) = [one for one in page.findings if one.code == "no_reference"]
    assert "this walk was on a treadmill" in caution.text

"""Each finding names the right leg and the right direction: every case is tried on both legs and both ways."""

from dataclasses import replace
from datetime import date

import numpy as np
import pytest

from gaitlab.engine.catalog import installed
from gaitlab.model import FEET, Device, Person, Series, Side, Visit
from gaitlab.reference.model import Band, CurveBand, Detectable
from gaitlab.toolkit import joints, scores
from gaitlab.visit.findings import Kind, visit_findings
from tests.reference.made import reference, stand, visit, walk

QUANTITIES = {one.key: one for name in ("gait", scores.ANALYSIS) for one in installed().get(name).quantities}
KNEE = joints.BY_KEY["knee_flexion"]
KNEE_SCORE = scores.GVS[KNEE].key
PERCENT = np.linspace(0, 100, 101)
EACH_LEG = pytest.mark.parametrize("leg", FEET)


def band(key, per_side, *values):
    return Band(key, QUANTITIES[key].unit, per_side, 40, (5, 50, 95), values)


BANDS = (
    band("speed", False, 1.0, 1.3, 1.6),
    band("stance_percent", True, 58.0, 61.0, 64.0),
    band("step_time_symmetry", False, 0.0, 2.0, 6.0),
)
SETS = (
    reference("Steps", bands=BANDS, detectable=(Detectable("speed", "m/s", True, 40, 0.1, same_day=False),)),
    reference("Scores", analysis=scores.ANALYSIS, bands=(band(KNEE_SCORE, True, 2.0, 5.0, 8.0),)),
    reference("Curves", analysis=joints.ANALYSIS, curves=(CurveBand(KNEE.key, "°", 40, (20.0, 20.0), (5.0, 5.0)),)),
)


def result(*measures, analysis="gait"):
    return replace(walk(analysis=analysis), measures=measures)


def legs(key, leg, own, other):
    return QUANTITIES[key].of(own, leg), QUANTITIES[key].of(other, leg.other)


def said(kind, *results, earlier=()):
    found = visit_findings(results, Person(age_years=65), Visit(date(2025, 6, 17)), earlier, SETS)
    return [(one.side, one.text) for one in found if one.kind is kind]


@EACH_LEG
@pytest.mark.parametrize(("percent", "word"), [(70.0, "longer"), (52.0, "shorter")])
def test_an_uneven_stance(leg, percent, word):
    text = (
        f"Asymmetric: stance is {word} on the {leg}, {percent}% of the stride against 61.0% on the {leg.other} "
        "(usually 58.0 to 64.0%)."
    )
    assert said(Kind.OUTSIDE, result(*legs("stance_percent", leg, percent, 61.0))) == [(leg, text)]


@EACH_LEG
def test_two_stances_that_are_long_alike_are_not_uneven(leg):
    assert said(Kind.OUTSIDE, result(*legs("stance_percent", leg, 70.0, 68.0))) == []


@EACH_LEG
@pytest.mark.parametrize(("strides", "found"), [(1, 0), (2, 1)])
def test_one_stride_of_a_leg_gives_no_asymmetry(leg, strides, found):
    uneven = legs("stance_percent", leg, 70.0, 61.0), legs("step_time", leg, 0.6, 0.5)
    counted = legs("stride_count", leg, strides, 5)
    walked = result(*uneven[0], *uneven[1], QUANTITIES["step_time_symmetry"].of(18.2), *counted)
    assert len(said(Kind.OUTSIDE, walked)) == found


@EACH_LEG
def test_an_uneven_step_time(leg):
    uneven = result(*legs("step_time", leg, 0.6, 0.5), QUANTITIES["step_time_symmetry"].of(18.2))
    text = f"Asymmetric: the step takes 18.2% longer on the {leg} (usually up to 6.0%)."
    assert said(Kind.OUTSIDE, uneven) == [(leg, text)]


@pytest.mark.parametrize(
    ("speed", "kind", "ending"),
    [
        (0.9, Kind.OUTSIDE, "Walks slowly: 0.90 m/s (usually 1.00 to 1.60 m/s)."),
        (0.97, Kind.WITHIN, "common in healthy people: walking speed."),
        (1.05, Kind.WITHIN, "outside the reference in walking speed."),
        (2.0, Kind.WITHIN, "though no finding rests on it: walking speed."),
    ],
)
def test_only_a_clearly_low_speed_is_slow_walking(speed, kind, ending):
    ((_, text),) = said(kind, result(QUANTITIES["speed"].of(speed)))
    assert text.endswith(ending)
    assert ("Nothing is clearly outside" in text) is (0.9 < speed < 2.0)


def departing_knee(leg, angle_deg, *measures):
    curves = [
        Series(KNEE.key, KNEE.label, PERCENT, degrees, unit="°", side=side, comparable=True)
        for side, degrees in ((leg, angle_deg), (leg.other, np.full(101, 20.0)))
    ]
    kinematics = replace(result(*measures, analysis=joints.ANALYSIS), series=tuple(curves))
    return said(Kind.OUTSIDE, kinematics, result(*legs(KNEE_SCORE, leg, 20.0, 4.0), analysis=scores.ANALYSIS))


@EACH_LEG
@pytest.mark.parametrize(
    ("in_stance", "in_swing", "words"),
    [
        (20, 20, "20° more flexed than usual throughout the cycle"),
        (-5, 25, "25° more flexed than usual in late swing"),
        (-15, -15, "15° more extended than usual throughout the cycle"),
        (-2, -25, "25° more extended than usual in late swing"),
        (-18, 18, "18° more extended than usual at contact"),
    ],
)
def test_a_joint_that_is_far_out_and_fits_no_pattern(leg, in_stance, in_swing, words):
    angle_deg = 20.0 + np.interp(PERCENT, (60, 70), (in_stance, in_swing))
    assert departing_knee(leg, angle_deg) == [(leg, f"The {leg} knee is {words}.")]


@EACH_LEG
def test_a_joint_s_phases_go_by_its_own_leg_s_foot_off(leg):
    foot_off = next(one for one in installed().get(joints.ANALYSIS).quantities if one.key == joints.FOOT_OFF_KEY)
    angle_deg = 20.0 + 30 * (abs(PERCENT - 66) < 10)
    ((_, text),) = departing_knee(leg, angle_deg, foot_off.of(80, leg), foot_off.of(55, leg.other))
    assert text.endswith("in late stance.")


@EACH_LEG
@pytest.mark.parametrize(("now", "word"), [(1.5, "Better"), (1.05, "Worse")])
def test_a_change_of_one_leg_runs_from_then_to_now(leg, now, word):
    earlier = [visit(9, result(*legs("speed", leg, 1.25, 1.3)))]
    ((side, text),) = said(Kind.CHANGE, result(*legs("speed", leg, now, 1.3)), earlier=earlier)
    assert side is leg and text.startswith(f"{word} since 2025-01-09")
    assert f"on the {leg} from 1.25 to {now:.2f} m/s." in text and str(leg.other) not in text


def test_a_change_of_both_legs_is_of_both():
    earlier = [visit(9, result(*legs("speed", Side.LEFT, 1.0, 1.1)))]
    ((side, text),) = said(Kind.CHANGE, result(*legs("speed", Side.LEFT, 1.3, 1.5)), earlier=earlier)
    assert side is Side.BOTH and "from 1.00 to 1.30 m/s left and from 1.10 to 1.50 m/s right" in text


@EACH_LEG
def test_one_leg_s_gain_does_not_hide_the_other_s_loss(leg):
    earlier = [visit(9, result(*legs("speed", leg, 1.25, 1.25)))]
    found = said(Kind.CHANGE, result(*legs("speed", leg, 1.5, 1.05)), earlier=earlier)
    assert {side: text.split()[0] for side, text in found} == {leg: "Better", leg.other: "Worse"}


def test_sway_names_its_conditions_and_their_ratio():
    stands = (stand(2.0), stand(5.0, eyes="closed", name="b"))
    velocity = Band("mean_velocity", "cm/s", False, 40, (5, 50, 95), (0.5, 0.8, 1.2))
    fitting = {"analysis": "sway", "device": Device.FORCE_PLATE, "length_s": (50, 70), "bands": (velocity,)}
    sets = [reference(conditions=one.provenance.sources[0].conditions, **fitting) for one in stands]
    found = visit_findings(stands, Person(age_years=65), Visit(date(2025, 6, 17)), (), sets)
    texts = {one.kind: one.text for one in found}
    assert texts[Kind.OUTSIDE].startswith("Fast sway: 5.00 cm/s")
    assert texts[Kind.OUTSIDE].endswith("This is with eyes closed. Likewise with eyes open.")
    assert "With eyes closed it is 5.00 cm/s, or 2.5 times that." in texts[Kind.CONDITION]

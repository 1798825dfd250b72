"""When a band and a verdict are given, and what is said when they are not."""

from dataclasses import replace

import pytest

from gaitlab.model import Conditions, Depends, Device, MeasureKind, Origin, Person, Quantity, Result, Side, Worse
from gaitlab.present.titles import trials_text
from gaitlab.reference.model import Detectable
from gaitlab.reference.sets import available_sets
from gaitlab.visit.results import headline_results, history
from gaitlab.visit.rows import measure_rows, summary_rows
from tests.reference.made import STRIDE, reference, source, stand, visit, walk

OLDER = Person(age_years=70)
BETWEEN_DAYS = Detectable("stride_time", "s", True, 20, 0.05, same_day=False)


def row(result, person=OLDER, earlier=(), sets=None):
    return measure_rows(result, person, earlier, [reference()] if sets is None else sets)[0]


def test_each_side_has_its_place():
    found = row(walk(1.2, 1.31))
    assert (found.text(Side.LEFT), found.text(Side.RIGHT)) == ("1.200", "1.310 ▲")
    assert found.reference_text == "1.100 (1.000–1.300)"
    assert found.place_text == "L 72nd, R above 95th"


@pytest.mark.parametrize(
    ("result", "group", "reason"),
    [
        (walk(device=Device.MARKERS), {}, "not recorded with markers"),
        (walk(), {"formats": ("another make",)}, "make of the sensor"),
        (walk(duration_s=20.0), {}, "90–150 s, and this is 20 s"),
        (walk(strides_used=12), {"least_strides": 60}, "this walk has 12"),
        (walk(conditions=Conditions(aid="stick")), {}, "without a walking aid"),
        (walk(conditions=Conditions(eyes="closed")), {}, "eyes closed"),
        (walk(conditions=Conditions(added_load_kg=5)), {}, "5 kg added"),
        (walk(), {"ages": (20, 40)}, "20–40 years"),
        (walk(parameters={"limit": 3.0}), {"parameters": {"limit": (2.0,)}}, "'limit' at 2, and here it is 3"),
        (walk(version="2.0"), {}, "version 1.0"),
        (walk(), {"weighed": True}, "body mass was entered"),
        (walk(quantity=replace(STRIDE, unit="ms")), {}, "no reference set has"),
        (replace(walk(), measures=(replace(walk().measures[0], direction_guessed=True),)), {}, "guessed"),
        (walk(None, None), {}, "no value"),
    ],
)
def test_no_band_where_the_reference_does_not_fit(result, group, reason):
    found = row(result, sets=[reference(**group)])
    assert found.reference is None and not found.flag(Side.LEFT)
    assert reason in found.no_reference


@pytest.mark.parametrize("mass_kg", [None, 70.0])
def test_bands_in_body_weights_follow_the_mass_that_the_analysis_had(mass_kg):
    result, other_files = walk(person=Person(mass_kg)), Person(None if mass_kg else 70.0, age_years=70)
    fits = [bool(row(result, other_files, sets=[reference(weighed=weighed)]).reference) for weighed in (False, True)]
    assert fits == [mass_kg is None, mass_kg is not None]


def test_shoes_and_no_aid_are_as_usual():
    assert row(walk(conditions=Conditions(footwear="trainers", aid="None"))).reference


def test_an_unknown_age_is_said():
    assert "age is not given" in row(walk(), Person()).reference.caution


def test_the_labs_own_set_comes_first_where_it_fits():
    bundled = reference("Bundled", bundled=True)
    assert row(walk(), sets=[bundled, reference()]).reference.set.name == "Own"
    assert row(walk(), sets=[bundled, reference(ages=(20, 30))]).reference.set.name == "Bundled"


def test_two_whole_walks_keep_the_band_of_a_mean_but_not_of_variability():
    both = (source("a"), source("b"))
    assert row(walk(1.1, 1.1, *both)).reference
    varying = walk(1.1, 1.1, *both, quantity=replace(STRIDE, key="stride_time_cv", depends_on=(Depends.POOLING,)))
    assert "several walks" in row(varying, sets=[reference(key="stride_time_cv")]).no_reference


@pytest.mark.parametrize(
    ("result", "age", "expected"),
    [
        (stand(), 30, "18–59 years"),
        (stand(), 59, "18–59 years"),
        (stand(), 60, "60–85 years"),
        (stand(), None, "age is not given"),
        (stand(), 12, "18–59 years old"),
        (stand(), 95, "60–85 years old"),
        (stand(eyes=""), 30, "state the trial's conditions"),
        (stand(lowpass_hz=20.0), 30, "at 10, and here it is 20"),
        (stand(lowpass_hz=20.0, format="Balance Data Set"), 30, "18–59 years"),
        (stand(device=Device.BALANCE_BOARD), 30, "balance board"),
        (
            stand(more=[Quantity("analysed_duration", "Time", "s", "", kind=MeasureKind.DURATION).of(25.0)]),
            30,
            "this is 25 s",
        ),
    ],
)
def test_the_bundled_sway_reference(result, age, expected):
    found = row(result, Person(age_years=age), sets=available_sets())
    assert found.reference.group.label == expected if found.reference else expected in found.no_reference


def test_a_change_without_test_retest_figures_has_no_verdict():
    own = replace(STRIDE, key="our_own_measure")
    found = row(walk(1.2, 1.0, quantity=own), earlier=[visit(1, walk(1.1, 1.1, quantity=own))])
    assert (found.change_text, found.verdict_text) == ("L +0.100, R −0.100", "")
    assert "no test-retest figure" in found.no_verdict


def test_a_figure_between_days_is_preferred():
    sets = [reference("A", detectable=(replace(BETWEEN_DAYS, change=0.01, same_day=True),))]
    now, earlier = walk(1.13, 1.0), [visit(1, walk())]
    assert [change.verdict for change in row(now, earlier=earlier, sets=sets).changes] == ["beyond same-day error"] * 2
    sets.append(reference("B", detectable=(BETWEEN_DAYS,)))
    assert row(now, earlier=earlier, sets=sets).verdict_text == "L within error (MDC 0.050), R beyond error (MDC 0.050)"


def test_the_bundled_sway_verdict_is_a_same_day_one():
    verdicts = [
        row(stand(now), earlier=[visit(1, stand(1.0))], sets=available_sets()).changes[0].verdict for now in (1.1, 2.5)
    ]
    assert verdicts == ["within same-day error", "beyond same-day error"]


@pytest.mark.parametrize(
    ("before", "what"),
    [
        (walk(conditions=Conditions(aid="stick")), "then: aid: stick; now: none stated"),
        (walk(device=Device.MARKERS), "device differs"),
        (walk(format="C3D"), "kind of file differs"),
        (walk(event_origins=(Origin.MARKERS,)), "source of the events differs"),
        (walk(duration_s=30.0), "then: 30 s; now: 120 s"),
        (walk(parameters={"limit": 3.0}), "'limit' differs"),
        (walk(version="0.9"), "version"),
    ],
)
def test_a_visit_that_differs_is_warned_of_and_not_judged(before, what):
    now = walk(1.3, 1.3, parameters={"limit": 2.0}, event_origins=(Origin.FORCE, Origin.EDITED))
    found = row(now, earlier=[visit(1, before)], sets=[reference(detectable=(BETWEEN_DAYS,))])
    assert len(found.warnings) == 1 and what in found.warnings[0]
    assert found.changes and not found.verdict_text


def test_a_typed_distance_is_no_difference_of_method():
    before = walk(parameters={"distance_m": 10.0})
    assert not row(walk(parameters={"distance_m": 6.0}), earlier=[visit(1, before)]).warnings


def test_the_last_like_visit_is_compared_and_never_another_test():
    aided = walk(conditions=Conditions(aid="stick"))
    assert row(walk(), earlier=[visit(9, aided), visit(5, walk()), visit(1, walk())]).last_visit.day.day == 5
    assert not history(stand(eyes="closed"), [visit(1, stand(eyes="open"))])


def test_a_side_that_was_missing_has_no_change():
    assert row(walk(1.2, 1.2), earlier=[visit(1, walk(1.1, None))]).change_text == "L +0.100"


def test_the_headline_is_the_pooled_result_or_else_says_which_trial():
    singles = [walk(name="a", strides_used=10), walk(name="b", strides_used=30)]
    pooled = walk(1.1, 1.1, source("a"), source("b"))
    assert headline_results([*singles, pooled]) == (pooled,)
    assert trials_text(pooled, [*singles, pooled]) == "a and b together"
    assert trials_text(headline_results(singles)[0], singles) == "b only, of 2 trials"


def test_each_condition_is_summarised_once_and_the_ratio_with_all():
    ratio = Quantity("romberg_ratio", "Romberg ratio", "", "", main=True)
    each = [stand(eyes=eyes, name=eyes, more=[ratio.missing("needs both")]) for eyes in ("open", "closed")]
    made = replace(each[0].provenance, sources=tuple(one.provenance.sources[0] for one in each))
    whole = Result((each[0].measures[0], ratio.of(1.4)), provenance=made)
    keys = [[one.key for one in rows] for _, rows in summary_rows([whole, *each], OLDER)]
    assert keys == [["mean_velocity"], ["mean_velocity"], ["romberg_ratio"]]


def test_a_walk_is_not_flagged_for_being_too_symmetric():
    own = reference()
    bands = (replace(own.groups[0].bands[0], key="step_time_symmetry"),)
    sets = [replace(own, groups=(replace(own.groups[0], bands=bands),))]
    found = row(
        walk(
            0.1,
            9.0,
            quantity=replace(STRIDE, key="step_time_symmetry", kind=MeasureKind.DIFFERENCE, worse=Worse.HIGHER),
        ),
        sets=sets,
    )
    assert (found.flag(Side.LEFT), found.flag(Side.RIGHT)) == ("", "▲")

"""Each joint pattern on both legs, just inside and just outside its limit; and how patterns are followed."""

from dataclasses import replace
from datetime import date

import pytest

from gaitlab.engine.catalog import installed
from gaitlab.model import FEET, BodyModel, Conditions, Device, Person, Provenance, Result, Side, Visit
from gaitlab.reference.sets import available_sets
from gaitlab.visit import read_visit
from gaitlab.visit.findings import Kind
from gaitlab.visit.results import VisitResults
from gaitlab.visit.rows import measure_rows
from tests.reference.made import source

PLUGIN = installed().get("kinematics")
QUANTITIES = {quantity.key: quantity for quantity in PLUGIN.quantities}
CHILD, ADULT = Person(age_years=10, leg_length_m=0.7), Person(age_years=45)
EACH_LEG = pytest.mark.parametrize("leg", FEET)
STANCE_PEAK, SWING_PEAK = "ankle_dorsiflexion_stance_peak", "ankle_dorsiflexion_swing_peak"
# The code, its measure, and by how many degrees beyond which end of the band it begins.
OF_A_LEG = [
    ("equinus", STANCE_PEAK, -5),
    ("excess_dorsiflexion", STANCE_PEAK, 5),
    ("drop_foot", SWING_PEAK, -5),
    ("crouch", "knee_flexion_least", 5),
    ("knee_hyperextension", "knee_flexion_least", -5),
    ("flexed_knee_at_contact", "knee_flexion_contact", 5),
    ("stiff_knee", "knee_flexion_swing_peak", -5),
    ("stiff_knee", "knee_flexion_range", -5),
    ("reduced_hip_extension", "hip_flexion_peak_extension", -5),
    ("hip_adduction", "hip_adduction_stance_mean", 5),
    ("hip_internal_rotation", "hip_rotation_stance_mean", 6),
    ("hip_external_rotation", "hip_rotation_stance_mean", -6),
    ("in_toeing", "foot_progression_stance_mean", 6),
    ("out_toeing", "foot_progression_stance_mean", -6),
]


def walk(values, speed_m_s=1.15, **changes):
    """``values`` are by key and side."""
    measures = tuple(QUANTITIES[key].of(value, side) for (key, side), value in values.items())
    made = source(device=Device.MARKERS, duration_s=5.0, body_model=BodyModel.CONVENTIONAL, speed_m_s=speed_m_s)
    sources = (replace(made, **changes),)
    return Result(measures, provenance=Provenance(PLUGIN.id, PLUGIN.title, False, PLUGIN.version, sources=sources))


def band(key, person=CHILD):
    (row,) = measure_rows(walk({(key, Side.LEFT): 0.0}), person, sets=available_sets())
    return row.reference.band


def reading(*results, person=CHILD, before=None):
    earlier = [VisitResults(Visit(date(2025, 1, 9)), (before,))] if before else []
    return read_visit(results, person, Visit(date(2025, 6, 17)), earlier, available_sets())


def outside(values, person=CHILD, **changes):
    return [one for one in reading(walk(values, **changes), person=person).findings if one.kind is Kind.OUTSIDE]


def codes(values, person=CHILD, **changes):
    return [(one.code, one.side) for one in outside(values, person, **changes)]


@EACH_LEG
@pytest.mark.parametrize("person", [CHILD, ADULT])
@pytest.mark.parametrize(("code", "key", "margin"), OF_A_LEG)
def test_a_pattern_begins_at_its_limit(leg, person, code, key, margin):
    usual = band(key, person)
    if person is ADULT and abs(margin) == 6:  # these bands are only a guide
        margin *= 2
    limit, nudge = (usual.high + margin, 0.1) if margin > 0 else (usual.low + margin, -0.1)
    other = {(key, leg.other): usual.median}
    assert codes({(key, leg): limit - nudge, **other}, person) == []
    (finding,) = outside({(key, leg): limit + nudge, **other}, person)
    assert (finding.code, finding.side, finding.key) == (code, leg, key)
    assert f"on the {leg}" in finding.text and str(leg.other) not in finding.text
    assert f"{abs(round(limit + nudge))}°" in finding.text and finding.text.count("(") == 1


@EACH_LEG
@pytest.mark.parametrize("code", ["pelvic_obliquity", "pelvic_rotation"])
def test_the_pelvis_is_one_bone(leg, code):
    key = f"{code}_mean"
    limit = band(key).high + 5
    assert codes({(key, leg): limit - 0.1, (key, leg.other): 0.1 - limit}) == []
    (finding,) = outside({(key, leg): limit + 0.1, (key, leg.other): -0.1 - limit})
    assert (finding.code, finding.side) == (code, leg) and f"the {leg} side" in finding.text


@pytest.mark.parametrize(("beyond", "found"), [(4.9, []), (5.1, [("anterior_tilt", Side.BOTH)])])
def test_anterior_tilt_is_said_once(beyond, found):
    tilt = band("pelvic_tilt_mean").high + beyond
    assert codes({("pelvic_tilt_mean", Side.LEFT): tilt + 1, ("pelvic_tilt_mean", Side.RIGHT): tilt - 1}) == found


@EACH_LEG
def test_push_off_is_held_against_people_at_a_like_speed(leg):
    key, usual = "ankle_power_peak", band("ankle_power_peak", ADULT)
    limit = usual.median - 2 / 1.645 * (usual.median - usual.low)
    assert codes({(key, leg): limit + 0.02}, ADULT) == []
    assert codes({(key, leg): limit - 0.02}, ADULT) == [("weak_push_off", leg)]
    assert codes({(key, leg): limit - 0.02}, ADULT, speed_m_s=0.85) == []
    slow = reading(walk({(key, leg): 0.2}, speed_m_s=0.4), person=ADULT)
    assert not slow.answers and any("joint angles" in item for item in slow.not_judged)


@EACH_LEG
def test_a_toe_walker_s_ankle_and_knee_come_before_the_pelvis(leg):
    values = {(STANCE_PEAK, leg): -14.0, (SWING_PEAK, leg): -20.0, ("knee_flexion_least", leg): -11.0}
    values |= {("pelvic_rotation_mean", leg): -25.0, ("pelvic_rotation_mean", leg.other): 25.0}
    found = outside(values)
    assert [one.code for one in found] == ["equinus", "knee_hyperextension", "pelvic_rotation"]
    assert found[0].text.startswith(f"Equinus on the {leg}: in stance the ankle stays plantarflexed by at least 14°")
    assert found[0].text.endswith(f"The foot also drops in swing on the {leg}.")


@EACH_LEG
def test_a_crouch_takes_in_its_own_knee_only(leg):
    values = {("knee_flexion_least", leg): 40.0, ("knee_flexion_contact", leg): 45.0}
    values |= {("knee_flexion_range", side): 25.0 for side in FEET}
    assert codes(values) == [("crouch", leg), ("stiff_knee", leg.other)]


@EACH_LEG
def test_a_stiff_knee_by_two_measures_is_one_finding(leg):
    values = {("knee_flexion_swing_peak", leg): 30.0, ("knee_flexion_range", leg.other): 30.0}
    assert codes(values) == [("stiff_knee", Side.BOTH)]


@EACH_LEG
def test_the_measure_of_a_finding_stands_on_page_one(leg):
    values = {(STANCE_PEAK, leg): -14.0, ("hip_flexion_range", leg): 44.0, ("knee_flexion_contact", leg): 5.0}
    ((_, rows),) = reading(walk(values)).tables
    assert [row.key for row in rows] == ["hip_flexion_range", STANCE_PEAK]


@EACH_LEG
@pytest.mark.parametrize(
    ("before", "now", "words"),
    [
        (-14, 10, "the ankle equinus on the {leg} has gone. Peak dorsiflexion in stance is 24° higher"),
        (-14, 3, "the ankle equinus on the {leg} has lessened"),
        (-14, -6, "the ankle equinus on the {leg} has lessened"),
        (-6, -14, "the ankle equinus on the {leg} has increased. Peak dorsiflexion in stance is 8° lower"),
        (10, -6, "there is a new ankle equinus on the {leg}"),
        (-14, 28, "the ankle equinus on the {leg} has turned into excess ankle dorsiflexion on the {leg}"),
        (28, -14, "the excess ankle dorsiflexion on the {leg} has turned into ankle equinus on the {leg}"),
    ],
)
def test_a_pattern_that_has_changed_is_said_first(leg, before, now, words):
    then = walk({(STANCE_PEAK, leg): before, ("hip_flexion_range", leg): 44.0})
    today = walk({(STANCE_PEAK, leg): now, ("hip_flexion_range", leg): 44.0}, name="b")
    first, *others = reading(today, before=then).findings
    assert first.text.startswith(f"Since 2025-01-09, {words.format(leg=leg)}") and first.side is leg
    assert not any(one.kind is Kind.CHANGE for one in others)
    braced = walk({(STANCE_PEAK, leg): now}, conditions=Conditions(footwear="shoes", aid="AFO"))
    first, *_ = reading(braced, walk({(STANCE_PEAK, leg): before}, conditions=Conditions(footwear="barefoot"))).findings
    assert first.text.startswith(f"With shoes and AFO, {words.format(leg=leg)}")


@EACH_LEG
def test_a_pattern_that_moved_within_error_has_not_changed(leg):
    found = reading(walk({(STANCE_PEAK, leg): -10.0}), before=walk({(STANCE_PEAK, leg): -14.0})).findings
    assert [one.code for one in found] == ["equinus", "none"]


@EACH_LEG
def test_a_large_change_without_an_error_figure_is_named(leg):
    then, today = (walk({("hip_rotation_stance_mean", leg): angle, (STANCE_PEAK, leg): 12.0}) for angle in (-10, 12))
    page = reading(today, before=then)
    large, unchanged = [one.text for one in page.findings if one.kind is Kind.CHANGE]
    assert large.startswith("A large change") and f"hip rotation in stance on the {leg} from -10° to 12°" in large
    assert unchanged.endswith("in 1 joint measure.")
    assert f"the change in mean hip rotation in stance on the {leg}, with no error figure" in page.not_judged


def test_a_child_s_band_goes_by_a_measured_leg_length_before_the_height():
    def usual(**size):
        return band("knee_flexion_swing_peak", Person(age_years=10, **size))

    assert usual(leg_length_m=0.4, height_m=1.5) == usual(leg_length_m=0.4) != usual(height_m=1.5)

"""A lab's own curve bands and controls, from its volunteers or from a .gcd file."""

import random

import numpy as np
import pytest

from gaitlab.engine.catalog import installed
from gaitlab.engine.runner import fingerprint, run_analysis
from gaitlab.model import BodyModel, Person, ReadError, Side
from gaitlab.reference import gcd
from gaitlab.reference.offsets import offsets
from gaitlab.reference.sets import available_sets, import_set, remove_set, save_set
from gaitlab.toolkit import scores
from gaitlab.visit.curves import curve_references
from gaitlab.visit.rows import measure_rows
from gaitlab.visit.volunteers import Volunteer, build_set
from scripts.norms import tables
from tests.reference.limbs import MEAN, walk_of

CHILD = Person(age_years=10)


def analysed(analysis, trial, **settings):
    return run_analysis(installed().get(analysis), [trial], settings)


def own_set(people, model=BodyModel.CONVENTIONAL, age=10):
    walks = [walk_of([left], [right], age, model) for left, right in people]
    return build_set("Ours", [Volunteer(walk.person, (analysed("kinematics", walk),)) for walk in walks])


def with_a_hip_offset(count=12):
    people = MEAN + np.random.default_rng(0).normal(0, 3, (count, 2, 9, 1))
    people[:, :, 3] += 15
    return people


def test_other_peoples_constants_for_fukuchis_adults(data):
    (controls,) = own_set(tables.fukuchi_limbs(data / "norms"), age=40).controls
    assert (controls.log_distance_mean, controls.log_distance_sd) == pytest.approx((4.520242, 0.347594), abs=0.01)


def test_own_controls_score_another_model_and_outdate_earlier_scores():
    plugin = installed().get("gait-scores")
    people = with_a_hip_offset()
    patient = walk_of([people.mean(axis=(0, 1)) + 2], [MEAN], model=BodyModel.OTHER)
    before = fingerprint(plugin, [], {})
    assert "another body model" in analysed("gait-scores", patient).unavailable
    save_set(own_set(people, BodyModel.OTHER))
    result = analysed("gait-scores", patient)
    assert result.provenance.parameters["controls"].startswith("This lab's volunteers")
    assert result.value("gps", Side.LEFT) == pytest.approx(2, abs=0.01)
    hip = next(row for row in measure_rows(result, CHILD, (), available_sets()) if row.key == "gvs_hip_flexion")
    assert (hip.reference.credit, hip.flag(Side.LEFT), hip.flag(Side.RIGHT)) == ("Ours, n = 12", "", "▲")
    assert fingerprint(plugin, [], {}) != before
    remove_set("Ours")
    assert fingerprint(plugin, [], {}) == before


def test_own_controls_come_first_only_where_they_fit():
    save_set(own_set(with_a_hip_offset()))
    published = scores.published_controls().name

    def controls(age, **settings):
        return analysed("gait-scores", walk_of([MEAN + 1], [MEAN + 1], age), **settings).provenance.parameters[
            "controls"
        ]

    assert controls(10) != published
    assert controls(10, controls="published") == controls(50) == controls(None) == published


def test_own_curves_come_first_and_show_the_labs_offset():
    built = own_set(with_a_hip_offset(20))
    save_set(built)
    result = analysed("kinematics", walk_of([MEAN], [MEAN]))
    assert curve_references(result, CHILD, available_sets())["hip_flexion"].credit == "Ours, n = 20"
    found = {offset.variable.key: offset.mean_difference for offset in offsets(built, available_sets())}
    assert (found["hip_flexion"], found["knee_flexion"]) == pytest.approx((15, 0), abs=1.5)


def test_one_recording_for_everybody_gives_no_controls():
    assert own_set([(MEAN, MEAN)] * 10).controls == ()


def gcd_text(**curves):
    lines = ["#!DST-0.1 GCD Oxford Metrics", "$PREFIXES", "Left", "Right", "!StrideLength 3", "1388.074 4.112 "]
    for name, (means, sd) in curves.items():
        lines += [f"!{name} 3", *(f"{mean:.3f} {sd:.3f} " for mean in means)]
    return "\r\n".join(lines) + "\r\n"


def read(tmp_path, text):
    path = tmp_path / "Normal.GCD"
    path.write_bytes(text.encode())
    return import_set(path)


def test_a_gcd_file_gives_bands_for_the_ages_that_the_lab_states(tmp_path):
    moment = np.linspace(0, 1400, 51)
    sides = {"LeftKneeFlexExt": (MEAN[6] + 3, 4), "RightKneeFlexExt": (MEAN[6] - 3, 4)}
    found = read(tmp_path, gcd_text(**sides, DorsiPlanFlexMoment=(moment, 100), FootRotation=(MEAN[0], 1)))
    knee, ankle = found.groups[0].curves
    assert knee.guide_only
    assert (knee.mean, knee.sd[0]) == (pytest.approx(MEAN[6], abs=0.01), pytest.approx(5, abs=0.01))
    assert (ankle.key, ankle.mean[-1], ankle.sd[-1]) == ("ankle_plantarflexor_moment", 1.4, 0.1)
    save_set(gcd.described(found, "Old normals", 25, (6, 12)))
    result = analysed("kinematics", walk_of([MEAN], [MEAN]))
    child, adult = (
        curve_references(result, Person(age_years=age), available_sets())["knee_flexion"] for age in (9, 40)
    )
    assert (child.credit, child.band.guide_only) == ("Old normals, n = 25", False)
    assert adult.credit.startswith("Adults")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "no joint curves"),
        (gcd_text(KneeFlexExt=(MEAN[6][:40], 4)), "knee flexion has 40 lines"),
        (gcd_text(KneeFlexExt=(MEAN[6], -4)), "negative SD"),
        (gcd_text(KneeFlexExt=(MEAN[6], 4)).replace(" 4.000", ""), "line 8 is not a mean and an SD"),
    ],
)
def test_a_gcd_file_that_is_no_normal_file(tmp_path, text, cause):
    with pytest.raises(ReadError, match=f"Normal.GCD.*{cause}"):
        read(tmp_path, text)


def test_a_damaged_gcd_file_is_read_or_refused_in_words(tmp_path):
    whole, chance = gcd_text(KneeFlexExt=(MEAN[6], 4), HipPower=(MEAN[3] / 30, 0.2)), random.Random(0)
    refused = 0
    for _ in range(200):
        at = chance.randrange(len(whole))
        text = (
            whole[:at] + chance.choice(["", "!", "\0", "nan", "1e999", "\n", "²"]) + whole[at + chance.randrange(9) :]
        )
        try:
            assert read(tmp_path, text).groups[0].curves
        except ReadError:
            refused += 1
    assert 0 < refused < 200


@pytest.mark.parametrize("ending", ["\x1a", "\n\x1a\n", "\r\n\x1a\x00\x00old"])
def test_a_gcd_file_may_end_as_under_dos(tmp_path, ending):
    text = gcd_text(KneeFlexExt=(MEAN[6], 4))
    assert read(tmp_path, text + ending).groups == read(tmp_path, text).groups


def test_a_gcd_curve_with_no_spread_is_no_band(tmp_path):
    one_walk = {"LeftHipFlexExt": (MEAN[3], 0), "RightHipFlexExt": (MEAN[3] + 2, 0)}
    knees = {"LeftKneeFlexExt": (MEAN[6], 4), "RightKneeFlexExt": (0 * MEAN[6], 0)}
    (curve,) = read(tmp_path, gcd_text(**one_walk, **knees)).groups[0].curves
    assert curve.key == "knee_flexion" and curve.sd == pytest.approx([4] * len(curve.sd))
    with pytest.raises(ReadError, match="SDs of its curves are 0"):
        read(tmp_path, gcd_text(**one_walk))

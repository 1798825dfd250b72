"""What cannot be trusted is named, and never guessed."""

import warnings
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from gaitlab.body import with_joints
from gaitlab.engine import prepare_visit
from gaitlab.engine.catalog import installed
from gaitlab.engine.loading import prepare_trial
from gaitlab.engine.runner import run_analysis
from gaitlab.model import FEET, AngleSource, BodyModel, BodySetup, Edits, Person, Result, Role, Setup, Side, Task, codec
from gaitlab.reference.sets import available_sets
from gaitlab.synthetic.overground import Walker, write_overground
from gaitlab.visit.findings._limits import Limits
from scripts import check_body_model as check
from scripts.check_body_model import read
from tests.body import generated


def without(trial, *names):
    return replace(trial, channels=tuple(channel for channel in trial.channels if channel.name not in names))


def moved(trial, name, by_m):
    return replace(
        trial, channels=tuple(replace(one, data=one.data + by_m) if one.name == name else one for one in trial.channels)
    )


def kinematics(*walks):
    return run_analysis(installed().get("kinematics"), walks)


@pytest.fixture
def plain(data):
    return [check.placed_only(read(data / f"model/pig-plain-1/{name}.c3d")) for name in ("walk", "static")]


def test_a_missing_marker_is_named_and_the_rest_is_given(plain):
    walk, static = plain
    result = kinematics(check.modelled(without(walk, "LTIB"), static))
    assert "left shank marker (LTIB) is missing" in result.measure("knee_flexion_range", Side.LEFT).reason
    assert sum("LTIB" in warning for warning in result.warnings) == 1
    assert result.measure("hip_flexion_range", Side.LEFT).value > 30
    assert result.measure("knee_flexion_range", Side.RIGHT).value > 40


def test_a_marker_missing_in_the_static_is_named(plain):
    walk, static = plain
    result = kinematics(check.modelled(walk, without(static, "RHEE")))
    assert "(RHEE) is missing in the static" in result.measure("ankle_dorsiflexion_range", Side.RIGHT).reason


def test_with_no_pelvis_the_analysis_says_which_marker_it_lacks(plain):
    assert "(RASI)" in kinematics(check.modelled(without(plain[0], "RASI"), None)).unavailable


def test_clusters_without_a_static_ask_for_one(data):
    result = kinematics(prepare_trial(read(data / "model/clusters/walk.c3d")))
    assert "needs a static trial" in result.measure("knee_flexion_range", Side.LEFT).reason


def test_forward_thigh_markers_are_never_taken_for_wands(data):
    raw = read(data / "awkward/trc-unnamed-markers.trc")
    with_medial = prepare_trial(raw)
    assert with_medial.body_model is BodyModel.LANDMARK
    assert min(check.deviation_indices([with_medial])) > 85
    bare = prepare_trial(without(raw, *(one.name for one in raw.channels if "Medial" in one.name)))
    assert check.deviation_indices([bare]) == []
    assert "(R.Thigh) lies" in kinematics(bare).measure("hip_flexion_range", Side.RIGHT).reason


def test_old_cortexs_repeated_labels_give_the_medial_markers(data):
    assert prepare_trial(read(data / "c3d/Gait.c3d")).body_model is BodyModel.LANDMARK


def test_a_slightly_misplaced_wand_is_not_refused():
    walk = generated.markers(generated.known_angles())
    walk["LTHI"] = walk["LTHI"] + [0.025, 0, 0]
    assert np.isfinite(generated.curves(generated.modelled(walk), Side.LEFT)["knee_varus"]).all()


def test_a_medial_marker_on_the_outside_is_not_believed():
    walk, static = generated.markers(generated.known_angles(), True), generated.markers(landmarks=True)
    static["LFME"] = static["LFLE"] + [0, 0.1, 0]
    assert "(LFME) is not where its name says" in generated.modelled(walk, static).modelling.warnings[0]


def test_no_static_means_no_verdict_on_rotations_or_on_a_foot_that_is_never_flat(data):
    raw = read(data / "events/cerebral-palsy-1/visit-1/walk1.c3d")
    walk = prepare_trial(moved(raw, "RHEE", [0, 0, 0.035]))
    unjudged = kinematics(walk).unjudged
    assert "right foot is never seen flat" in unjudged["ankle_dorsiflexion_contact"]
    assert {"hip_rotation", "knee_rotation"} <= set(unjudged) and "knee_flexion" not in unjudged
    assert "gdi" in run_analysis(installed().get("gait-scores"), [walk]).unjudged


def test_a_foot_that_is_never_flat_leaves_the_other_ankle_its_verdict(data):
    def ankles_judged(*heels):
        raw = read(data / "events/cerebral-palsy-1/visit-1/walk1.c3d")
        setup = Setup(person=Person(age_years=10, height_m=1.4))
        walks = [prepare_trial(moved(raw, heel, [0, 0, 0.09]), setup) for heel in heels]
        result = codec.loads(codec.dumps(run_analysis(installed().get("kinematics"), walks), messages=True), Result)
        verdicts = Limits(result, setup.person, available_sets()).verdicts
        return {one.side for one in verdicts if one.sign.curve == "ankle_dorsiflexion"}, result.warnings

    sides, said = ankles_judged("RHEE")
    assert sides == {Side.LEFT}
    assert any("The right ankle's angle gets no verdict" in warning for warning in said)
    assert ankles_judged("RHEE", "LHEE")[0] == set()


@pytest.mark.parametrize("label", ["R_SCAP", "R_SK1", "R_TH1", "R_MH2"])
def test_a_marker_on_the_shoulder_blade_does_not_stiffen_the_knee(data, label):
    raw = read(data / "c3d/Qualisys.c3d")
    channels = tuple(replace(one, name=label) if one.name == "R_SCAP" else one for one in raw.channels)
    result = kinematics(prepare_trial(replace(raw, channels=channels)))
    left, right = (result.value("knee_flexion_range", side) for side in FEET)
    assert right == kinematics(prepare_trial(without(raw, "R_SCAP"))).value("knee_flexion_range", Side.RIGHT)
    assert right == pytest.approx(left, abs=3)  # between trochanter, knee and ankle markers, both bend to about 61°
    assert any(label in warning for warning in result.warnings) == (label != "R_SCAP")


def test_a_static_with_exchanged_sides_follows_a_swapped_walk_and_is_otherwise_not_used(data):
    def exchanged(trial):
        other = {"L": "R", "R": "L"}
        markers = [one for one in trial.find(Role.MARKER) if one.name[0] in other]
        markers = [
            replace(one, name=other[one.name[0]] + one.name[1:], side=one.side and one.side.other) for one in markers
        ]
        return replace(trial, channels=tuple(markers), events=())

    static, walk = (read(data / f"model/ior-adults/03/{name}.c3d") for name in ("static", "walk"))
    expected = prepare_visit([static, walk], [Setup(), Setup()])[1]
    swapped = Setup(edits=Edits(swap_sides=True))
    found = prepare_visit([exchanged(static), exchanged(walk)], [Setup(), swapped])[1]
    for side in FEET:
        ours, theirs = (trial.find(Role.JOINT_ANGLE, side, site="knee")[0].data for trial in (found, expected))
        assert ours == pytest.approx(theirs, abs=0.01, nan_ok=True)

    alone = prepare_visit([exchanged(static), walk], [Setup(), Setup()])[1].modelling
    assert alone.warnings[0].code == "body.static_exchanged" and "without a static" in alone.given[0]


@pytest.mark.parametrize("number", [1, 2, 3, 4])
def test_a_foot_that_is_stillest_on_its_toes_is_not_taken_as_flat_there(data, number):
    """This child lands on the right forefoot, lowers the heel for a moment and rises again."""
    walk = prepare_trial(read(data / f"events/cerebral-palsy-1/visit-1/walk{number}.c3d"))
    pitch = {side: np.mean([stride.contact_pitch_deg for stride in walk.used_strides(side)]) for side in FEET}
    assert pitch[Side.RIGHT] < -2 and pitch[Side.LEFT] > 8


def test_foot_pitch_at_contact_is_known_from_heel_and_toe_even_beside_the_labs_angles(tmp_path, analyse):
    write_overground(tmp_path / "walk.c3d", Walker(landing_deg=(-12.0, 18.0)))
    result = analyse("gait", tmp_path / "walk.c3d")
    assert [result.measure("contact_pitch", side).value for side in FEET] == pytest.approx([-12, 18], abs=1.5)


def test_another_persons_static_is_not_used(data):
    for own, other in ("01", "02"), ("05", "09"), ("12", "03"):
        walk, static = (
            read(data / f"model/ior-adults/{own}/walk.c3d"),
            read(data / f"model/ior-adults/{other}/static.c3d"),
        )
        account = check.modelled(walk, static).modelling
        assert account.warnings[0].code == "body.other_static"
        assert "without a static" in account.given[0] or account.given[0].code == "body.pelvis_only"


def test_a_marker_that_moved_since_the_static_is_named_and_its_curves_get_no_verdict(data):
    walk, static = (read(data / f"model/ior-adults/03/{name}.c3d") for name in ("walk", "static"))
    result = kinematics(check.modelled(walk, moved(static, "L_TTC", [0, 0, 0.025])))
    assert "left shank, L_TTC lies" in result.warnings[0]
    assert "knee_flexion" in result.unjudged and "hip_flexion" not in result.unjudged


def test_without_a_body_mass_the_moments_say_so(plain):
    walk, static = (replace(trial, person=Person()) for trial in plain)
    result = kinematics(check.modelled(walk, static))
    assert "body mass" in result.measure("ankle_power_peak", Side.LEFT).reason
    assert sum("body mass" in warning for warning in result.warnings) == 1


def test_the_labs_angles_are_the_default_and_are_never_pooled_with_ours(data):
    raws = [read(data / f"visits/five-trials/trial{number}.c3d") for number in (1, 2, 3, 4)]
    _, *walks = prepare_visit(raws, [None, None, None, Setup(body=BodySetup(AngleSource.MODEL))])
    assert [walk.modelling is not None for walk in walks] == [False, False, True]
    assert all(channel.name.endswith("_GaitLab") for channel in walks[2].find(Role.JOINT_ANGLE))
    result = kinematics(*walks)
    assert [source.name for source in result.provenance.sources] == ["trial2", "trial3"]
    assert "trial4 is left out" in result.warnings[0]


def test_segment_lengths_are_tabled_for_checking(data):
    walk = check.modelled(*(read(data / f"model/pig-child/{name}.c3d") for name in ("walk", "static")))
    (table,) = [table for table in kinematics(walk).tables if table.key == "segments"]
    means_mm = {row[0]: row[1] for row in table.rows}
    assert means_mm["left thigh"] == pytest.approx(333, abs=15)  # the file's own LFemurLength


def test_points_of_another_systems_model_get_no_verdict(data):
    result = kinematics(prepare_trial(read(data / "systems/xsens.c3d")))
    assert {series.key for series in result.series} <= set(result.unjudged)


@pytest.mark.parametrize("frames", [0, 1, 12])
def test_a_walk_of_a_few_frames_raises_nothing(frames):
    walk = generated.modelled(generated.markers(generated.known_angles()))
    short = replace(walk, channels=tuple(replace(one, data=one.data[:frames]) for one in walk.channels))
    assert bool(with_joints(short).modelling.refusal) == (frames < 10)


@settings(max_examples=60)
@given(st.integers(0, 10_000), st.booleans(), st.booleans())
def test_damaged_markers_give_angles_or_a_reason_and_never_an_error(seed, landmarks, with_static):
    random = np.random.default_rng(seed)
    walk, static = generated.markers(generated.known_angles(), landmarks), generated.markers(landmarks=landmarks)
    for points in (walk, static):
        for name in random.choice(list(points), random.integers(4), replace=False):
            other = points[random.choice(list(points))]
            gappy = np.where(random.random((len(other), 1)) < 0.7, np.nan, points[name])
            points[name] = [np.nan * other, 0 * other, other, gappy, other[::-1] * 1e3][random.integers(5)]
    trial = replace(generated.trial_of(walk), task=Task.WALK)
    with warnings.catch_warnings(action="error"):
        result = with_joints(trial, generated.trial_of(static) if with_static else None)
    angles = result.find(Role.JOINT_ANGLE)
    assert bool(angles) != bool(result.modelling.refusal)
    assert all(np.isfinite(one.data).any() or one.fault for one in angles)

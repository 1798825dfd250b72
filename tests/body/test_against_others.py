"""Against Vicon's and OpenSim's own results, and on healthy people."""

import csv

import numpy as np
import pytest

from gaitlab.model import FEET, BodyModel, Side
from gaitlab.toolkit import joint_strides, joints
from scripts import check_body_model as check

# The others' walks were processed with other rotation offsets than their statics give.
AS_THEIR_STATICS = ["child", "plain 1", "plain 2", "not flat", "device 1"]


@pytest.mark.parametrize("name", AS_THEIR_STATICS)
def test_the_nine_angles_are_vicons(data, name):
    errors = check.against_vicon(data, check.SUBJECTS[name])
    assert max(errors[key] for key in (*check.NINE, "knee_varus", "knee_rotation")) < 0.5


@pytest.mark.parametrize("name", AS_THEIR_STATICS)
def test_with_no_measurements_the_sagittal_angles_stay_close(data, name):
    errors = check.against_vicon(data, check.SUBJECTS[name], measured=False)
    assert max(errors[key] for key in check.SAGITTAL) < 2


@pytest.mark.parametrize("name", ["device 2", "offsets changed"])
def test_where_the_lab_changed_its_offsets_the_static_itself_is_vicons(data, name):
    static = check.read(data / check.SUBJECTS[name].static)
    ours = check.modelled(static, check.placed_only(static))
    for side in FEET:
        found, theirs = joints.signals(ours, side), joints.signals(static, side)
        for key in ("hip_flexion", "hip_adduction", "hip_rotation", "knee_flexion"):
            variable = joints.BY_KEY[key]
            assert abs(np.nanmean(found[variable].data - theirs[variable].data)) < 0.2


@pytest.mark.parametrize("name", ["child", "plain 1", "plain 2", "device 1", "device 2", "offsets changed"])
def test_stance_moments_and_powers_are_vicons(data, name):
    errors = check.against_vicon(data, check.SUBJECTS[name])
    limits = dict(zip((*check.MOMENTS, *check.ABDUCTOR_MOMENTS), (0.10, 0.07, 0.03, 0.10, 0.07), strict=True))
    assert {key: errors[key] for key, limit in limits.items() if errors[key] > limit} == {}
    assert max(errors[key] for key in check.POWERS) < 0.2


def test_a_cluster_set_agrees_with_opensim(data):
    errors = check.against_opensim(data)
    assert max(errors["hip"], errors["knee"], errors["ankle"]) < 5


def test_healthy_adults_score_as_healthy_and_match_another_implementation(data):
    walks = check.healthy_adults(data)
    assert {walk.body_model for walk in walks} == {BodyModel.LANDMARK}
    assert not [warning for walk in walks for warning in walk.modelling.warnings]
    assert 92 < np.mean(check.deviation_indices(walks)) < 105
    rows = list(csv.DictReader((data / "model/trial-run.csv").read_text().splitlines()))[:24]
    for row in rows:
        side, found = Side.LEFT if row["side"] == "L" else Side.RIGHT, {}
        joint_strides.collect(walks[int(row["folder"][-2:]) - 1], side, found)
        for key in check.NINE:
            assert np.nanmean(found[joints.BY_KEY[key], side].curves) == pytest.approx(float(row[f"{key}_mean"]), abs=2)


def test_daviss_centres_lie_near_those_that_bts_stored(data):
    raw = check.read(data / "c3d/561xxa01_anonym.C3D")
    stored = {channel.name: channel.data for channel in raw.channels}
    segments = {(one.name, one.side): one for one in check.modelled(raw, None).segments}
    for side in FEET:
        ours = {"hip": segments["thigh", side].proximal, "knee": segments["shank", side].proximal}
        for joint, centre in (ours | {"ankle": segments["shank", side].distal}).items():
            assert np.nanmean(np.linalg.norm(centre - stored[f"{side[0]} {joint}"], axis=1)) < 0.02


@pytest.mark.parametrize("name", ["parkinson-slow", "parkinson-short-steps"])
def test_the_parkinson_walks_show_their_joints_but_no_rotation_is_judged(data, analyse, name):
    result = analyse("kinematics", data / f"patients/{name}.c3d")
    for side in FEET:
        assert 10 < result.measure("knee_flexion_range", side).value < 55
    assert result.unjudged["hip_rotation_stance_mean"].code == "body.no_static"
    assert "knee_flexion_range" not in result.unjudged


@pytest.mark.parametrize("with_static", [True, False])
@pytest.mark.parametrize("name", AS_THEIR_STATICS)
def test_the_warning_on_an_ankles_range_is_given_where_it_is_well_over_vicons(data, name, with_static):
    subject = check.SUBJECTS[name]
    walk = check.read(data / subject.walk)
    static = check.placed_only(check.read(data / subject.static)) if with_static else None
    ours = check.modelled(check.placed_only(walk), static)
    ankle = joints.BY_KEY["ankle_dorsiflexion"]
    warned = [one.arguments["side"] for one in ours.modelling.warnings if one.code == "body.ankle_overstated"]
    for side in FEET:
        both = np.array([joints.signals(trial, side)[ankle].data for trial in (ours, walk)])
        own_deg, vicons_deg = np.ma.masked_invalid(both).ptp(axis=1).filled(np.nan)  # one leg has no angles
        assert (side in warned) == (own_deg - vicons_deg > 10), side
    assert bool(warned) == (name == "device 1" and not with_static)

"""A generated skeleton gives its angles back."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.spatial.transform import Rotation

from gaitlab.body import _dynamics
from gaitlab.body._leg import FOOT_FROM_STANDING, Leg
from gaitlab.engine import prepare_visit
from gaitlab.model import FEET, BodyModel, Edits, Role, Setup, Side, Task
from gaitlab.readers import read_trial
from gaitlab.synthetic._skeleton import Skeleton
from gaitlab.synthetic.c3d_file import write_c3d
from tests.body import generated

SEEDS = st.integers(0, 10_000)
HEADINGS_DEG = st.sampled_from([0, 90, 180, 270]) | st.integers(20, 70) | st.integers(200, 250)


def assert_known(walk, angles, within_deg=0.02):
    for side in FEET:
        found = generated.curves(walk, side)
        for key, known in angles[side].items():
            assert np.abs(found[key] - known).max() < within_deg, (side, key)


def turned(points, heading_deg):
    return {name: Rotation.from_euler("z", heading_deg, degrees=True).apply(path) for name, path in points.items()}


@given(SEEDS, HEADINGS_DEG, st.booleans())
def test_whatever_the_walking_direction_and_the_model(seed, heading_deg, landmarks):
    angles = generated.known_angles(seed)
    walk = turned(generated.markers(angles, landmarks), heading_deg)
    result = generated.modelled(walk, turned(generated.markers(landmarks=landmarks), seed % 360))
    assert result.body_model is (BodyModel.LANDMARK if landmarks else BodyModel.CONVENTIONAL)
    assert_known(result, angles)


@settings(max_examples=8)
@given(SEEDS, st.sampled_from(Rotation.create_group("O").as_matrix().round().tolist()), st.booleans())
def test_whatever_the_labs_axes(tmp_path_factory, seed, axes, landmarks):
    angles = generated.known_angles(seed)
    folder, raws = tmp_path_factory.mktemp("lab"), []
    for name, own in (("walk", angles), ("static", None)):
        points = {label: 1000 * path @ np.array(axes) for label, path in generated.markers(own, landmarks).items()}
        raws.append(read_trial(write_c3d(folder / f"{name}.c3d", 100, points, {}, Skeleton().measurements())))
    assert_known(prepare_visit(raws, [Setup(Task.WALK), Setup(Task.STATIC)])[0], angles)


@settings(max_examples=8)
@given(SEEDS, st.booleans())
def test_a_mirrored_person_has_the_other_legs_angles(seed, landmarks):
    def mirrored(points):
        return {"RL"[name[0] == "R"] + name[1:]: path * [1, -1, 1] for name, path in points.items()}

    angles = generated.known_angles(seed)
    walk, static = generated.markers(angles, landmarks), generated.markers(landmarks=landmarks)
    assert_known(generated.modelled(mirrored(walk), mirrored(static)), {side.other: angles[side] for side in FEET})


@pytest.mark.parametrize("landmarks", [False, True])
def test_exchanged_labels_are_noticed_and_swapping_the_sides_mends_them(landmarks):
    angles = generated.known_angles()
    walk, static = (
        {"RL"[name[0] == "R"] + name[1:]: path for name, path in generated.markers(own, landmarks).items()}
        for own in (angles, None)
    )
    assert "left and right" in generated.modelled(walk, static).modelling.refusal
    assert_known(generated.modelled(walk, static, Setup(edits=Edits(swap_sides=True))), angles)


def test_on_a_treadmill_the_feet_show_the_way():
    angles = generated.known_angles(3)
    assert_known(generated.modelled(turned(generated.markers(angles, speed_m_s=0), 90), generated.markers()), angles)


@pytest.mark.parametrize(("landmarks", "lost"), [(False, "LASI"), (True, "RPSI"), (True, "LMT5")])
def test_a_rigid_fit_bridges_a_lost_marker(landmarks, lost):
    angles = generated.known_angles()
    walk = generated.markers(angles, landmarks)
    walk[lost][40:110] = np.nan
    assert_known(generated.modelled(walk, generated.markers(landmarks=landmarks)), angles)


def test_a_gap_that_nothing_bridges_stays_a_gap():
    walk = generated.markers(generated.known_angles())
    walk["LKNE"][40:110] = np.nan
    result = generated.modelled(walk, generated.markers())
    assert np.isnan(generated.curves(result, Side.LEFT)["knee_flexion"][45:105]).all()
    assert np.isfinite(generated.curves(result, Side.RIGHT)["knee_flexion"]).all()
    assert not result.find(Role.JOINT_MOMENT)


def test_the_moments_of_a_still_leg_are_those_of_its_levers():
    """Half of 1 kg's weight stands 0.1 m ahead of a straight left leg, and 0.02 m inside it."""

    def still(*values):
        return np.tile(np.array(values, float), (20,) + (1,) * np.ndim(values))

    upright = still(*np.eye(3))
    centres = still(0, 0, 0.9), still(0, 0, 0.5), still(0, 0, 0.1), still(0.14, 0, 0.1)
    leg = Leg(Side.LEFT, *centres, upright, upright, upright, upright @ FOOT_FROM_STANDING)
    force = still(0, 0, 4.9)
    found = _dynamics.moments_and_powers(leg, upright, force, np.cross(still(0.1, -0.02, 0), force), 100.0)
    lever = 4.9 * 0.1 - 0.0145 * 9.81 * 0.07
    for joint, extensor in (("ankle", lever), ("knee", -lever), ("hip", lever)):
        moments, powers = found[joint]
        assert moments[10] == pytest.approx([extensor, 4.9 * 0.02, 0], abs=1e-4)
        assert powers[10] == pytest.approx([0, 0, 0])

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from gaitlab.balance.centre_of_pressure import net_support
from gaitlab.engine.catalog import installed
from gaitlab.engine.figures import result_figure
from gaitlab.engine.loading import prepare_trial
from gaitlab.engine.runner import run_analysis
from gaitlab.model import Conditions, Edits, ForcePlate, Setup, Side, Task
from gaitlab.synthetic.balance import INITIATION_LATENCIES_S, among_empty_plates, initiation, ramp, standing, turned
from gaitlab.synthetic.files import write_csv
from plugins.initiation.thresholds import threshold_onsets
from scripts import check_balance

STEP = initiation(emg=False)


def says(result, words):
    return any(words in warning for warning in result.warnings)


def dragged(**onsets):
    return Setup(task=Task.INITIATION, edits=Edits(onsets={key.replace("_", "-"): t for key, t in onsets.items()}))


@pytest.fixture(scope="module")
def real_sway(data):
    return check_balance.balance_data_set(data)


def test_the_public_step_needs_no_cropping(analyse, data):
    result = analyse("initiation", data / "initiation/step-off-plate.c3d")
    assert result.value("onset_time") == pytest.approx(9.0, abs=0.15)
    assert 9.2 < result.value("heel_off_time") < result.value("toe_off_time") < 9.8
    assert says(result, "(-x) was guessed")
    assert not analyse("initiation", data / "initiation/step-off-plate.c3d", forward="-x").warnings


@pytest.mark.parametrize(("shape", "step"), [("cosine", False), ("minimum jerk", False), ("cosine", True)])
def test_a_known_shift_in_real_sway_is_timed_better_than_by_the_thesis(real_sway, shape, step):
    cases = check_balance.shifted(real_sway, 80, shape, step)
    own, *thesis, _ = check_balance.shares("initiation", cases, check_balance.METHODS, 0.05)
    assert own >= 0.9
    assert own > max(thesis)


def test_quiet_standing_gives_no_onset(analyse, data, real_sway):
    assert check_balance.false_onsets("initiation", real_sway + check_balance.other_plates(data), 60) == (0, 19)
    result = analyse("initiation", data / "c3d/kistler_COP.c3d", setup=Setup(task=Task.INITIATION))
    assert result.value("onset_time") is None and not result.marks


@pytest.mark.parametrize("name", ["MotionMonitorC3D.c3d", "Gait.c3d", "treadmill_events.c3d", "Kistler.c3d"])
def test_a_landing_or_a_walk_gives_no_onset(analyse, data, name):
    assert analyse("initiation", data / "c3d" / name, setup=Setup(task=Task.INITIATION)).unavailable


@given(
    st.integers(0, 3),
    st.sampled_from([Side.LEFT, Side.RIGHT]),
    st.sampled_from([50.0, 120.0, 1000.0]),
    st.floats(1.0, 6.0),
    st.floats(2.5, 7.0),
    st.integers(0, 50),
)
@example(quarters=0, swing=Side.LEFT, rate_hz=1000.0, onset_s=1.0625, backward_cm=3.0, seed=0)
@example(quarters=0, swing=Side.RIGHT, rate_hz=120.0, onset_s=1.0, backward_cm=3.0, seed=0)
def test_any_direction_side_rate_and_wait(analyse, quarters, swing, rate_hz, onset_s, backward_cm, seed):
    trial = initiation(onset_s, swing=swing, backward_cm=backward_cm, rate_hz=rate_hz, emg=False, seed=seed)
    result = analyse("initiation", among_empty_plates(turned(trial, quarters)))
    assert says(result, f"({['+x', '+y', '-x', '-y'][quarters]}) was guessed")
    assert result.value("onset_time") == pytest.approx(onset_s, abs=0.05)
    assert result.value("heel_off_time") == pytest.approx(onset_s + 0.45, abs=0.06)
    assert result.value("toe_off_time") == pytest.approx(onset_s + 0.7, abs=0.04)
    assert result.value("displacement_ap") == pytest.approx(backward_cm, abs=1)
    assert result.value("displacement_ml") == pytest.approx(3, abs=0.6)
    assert (result.value("swing_side", swing), result.value("swing_side", swing.other)) == (100, 0)


def test_a_small_slow_shift_is_found_when_a_step_follows(analyse):
    trial = initiation(backward_cm=1.0, sideways_cm=1.2, anticipation_s=0.7, sway_cm=0.2, emg=False)
    assert analyse("initiation", trial).value("onset_time") == pytest.approx(3, abs=0.15)


def test_a_step_with_no_shift_is_not_given_one(analyse):
    result = analyse("initiation", initiation(backward_cm=0, sideways_cm=0, sway_cm=0.1, emg=False))
    assert "no anticipatory shift" in result.unavailable


@pytest.mark.parametrize("quarters", range(4))
def test_the_cop_alone_is_enough(analyse, quarters):
    cop = net_support(turned(STEP, quarters).plates).cop
    plate = ForcePlate(1, 1000.0, np.full((len(cop), 3), np.nan), cop=cop)
    result = analyse("initiation", replace(STEP, plates=(plate,), channels=()))
    assert result.value("onset_time") == pytest.approx(3, abs=0.05)
    assert result.value("swing_side", Side.RIGHT) == 100
    assert result.value("stepping_duration") is None


def test_the_plate_stood_on_first_is_used_when_the_step_lands_on_another(analyse):
    plate = STEP.plates[0]
    first = replace(
        plate, force=np.pad(plate.force, ((0, 9000), (0, 0))), moment=np.pad(plate.moment, ((0, 9000), (0, 0)))
    )
    landing = np.outer(ramp(first.times_s, 4.05, 0.2), [0, 0, 687])
    second = ForcePlate(2, 1000.0, landing, np.zeros_like(landing))
    result = analyse("initiation", replace(STEP, plates=(first, second), channels=(), duration_s=13.95))
    assert result.value("onset_time") == pytest.approx(3, abs=0.05)


def test_a_plate_under_each_foot_gives_the_direction(analyse):
    whole = net_support(STEP.plates)
    load, cop = np.nan_to_num(whole.force), np.nan_to_num(whole.cop)
    left = np.clip(0.5 - cop[:, 1:] / -0.18, 0, 1)
    plates = tuple(
        ForcePlate(number, 1000.0, load * share, cop=np.column_stack([cop[:, 0], np.full(len(cop), y)]), side=side)
        for number, side, share, y in ((1, Side.LEFT, left, 0.09), (2, Side.RIGHT, 1 - left, -0.09))
    )
    result = analyse("initiation", replace(STEP, plates=plates, channels=()))
    assert result.value("onset_time") == pytest.approx(3, abs=0.05)
    assert result.value("swing_side", Side.RIGHT) == 100
    assert not result.warnings


def test_a_wrong_forward_direction_is_pointed_out(analyse):
    assert says(analyse("initiation", STEP, forward="-x"), "goes forward, not back")


def test_the_thesis_methods_on_a_known_curve():
    times = np.arange(300) / 100
    along = 0.01 * np.sin(2 * np.pi * times) + np.clip(times - 2, 0, None) ** 2
    found = threshold_onsets(along, 100, 100, 299)
    velocity, since = 0.02 * np.pi * np.cos(2 * np.pi * times) + 2 * np.clip(times - 2, 0, None), times >= 2
    assert found["displacement"] == np.argmax(since & (along > 3 * along[:100].std(ddof=1)))
    assert found["velocity"] == np.argmax(since & (velocity > 3 * velocity[:100].std(ddof=1)))
    assert found["peak_velocity"] == pytest.approx(np.argmax(velocity > 0.1 * velocity.max()), abs=1)


def test_a_written_file_gives_the_latencies(analyse, tmp_path):
    result = analyse("initiation", write_csv(initiation(), tmp_path / "step.csv"))
    late_ms = 1000 * (result.value("onset_time") - 3)
    for muscle, latency_s in INITIATION_LATENCIES_S.items():
        found_ms = result.value(f"latency_{muscle.replace(' ', '_')}", Side.RIGHT)
        assert found_ms + late_ms == pytest.approx(1000 * latency_s, abs=10)
    assert len(result.marks) == 6


def test_results_follow_a_dragged_onset_and_say_so(analyse):
    before, after = analyse("initiation", initiation()), analyse("initiation", initiation(), setup=dragged(Onset=3.1))
    moved_ms = 1000 * (3.1 - before.value("onset_time"))
    assert after.value("onset_time") == 3.1 and after.marks[0].edited and says(after, "edited by hand")
    for key, side in (("anticipation_duration", Side.BOTH), ("latency_tibialis_anterior", Side.RIGHT)):
        assert after.value(key, side) == pytest.approx(before.value(key, side) - moved_ms, abs=2)
    assert after.value("displacement_ap") < before.value("displacement_ap")


def test_marks_dragged_out_of_order_or_off_the_stand_give_no_wrong_number(analyse):
    crossed = analyse("initiation", STEP, setup=dragged(Heel_off=2.5))
    assert crossed.value("anticipation_duration") is None and crossed.value("displacement_ap") is None
    assert says(analyse("initiation", STEP, setup=dragged(Onset=4.9)), "ignored")


@given(st.floats(0, 5), st.floats(0, 5), st.floats(0, 5))
def test_marks_can_be_dragged_anywhere(analyse, onset_s, heel_s, toe_s):
    result = analyse("initiation", STEP, setup=dragged(Onset=onset_s, Heel_off=heel_s, Toe_off=toe_s))
    assert len(result.marks) == 3
    assert all((result.value(f"{phase}_duration") or 1) > 0 for phase in ("anticipation", "unloading", "stepping"))


def test_an_onset_can_be_typed_where_none_is_found(analyse):
    result = analyse("initiation", standing(10), setup=Setup(task=Task.INITIATION), onset_s=4)
    assert result.marks[0].edited and result.value("onset_time") == 4
    assert says(result, "No step is seen")


def test_a_visit_sets_added_load_against_none():
    plugin = installed().get("initiation")
    trials = [
        prepare_trial(
            replace(initiation(backward_cm=cm, sway_cm=0.05, seed=seed), name=f"step {seed}"),
            Setup(conditions=Conditions(added_load_kg=load)),
        )
        for seed, (cm, load) in enumerate([(5.5, 10), (3, 0), (4, 0), (6.5, 10)])
    ]
    result = run_analysis(plugin, trials)
    assert result.value("displacement_ap") == pytest.approx(3.5, abs=0.15)
    assert result.value("onset_time") is None and not result.marks
    assert result.table("conditions").rows[0][3] == pytest.approx(100 * 0.5**0.5 / 3.5, abs=3)
    assert result.table("contrasts").rows[0][5] == pytest.approx(2.5, abs=0.2)
    path = next(axes for axes in result_figure(plugin, result).axes if axes.get_title().startswith("Path"))
    assert {"Onset", "Heel-off", "Unloading"} <= set(path.get_legend_handles_labels()[1])

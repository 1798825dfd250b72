import csv
from dataclasses import replace

import numpy as np
import pytest

from gaitlab.balance.centre_of_pressure import net_support
from gaitlab.engine.catalog import installed
from gaitlab.engine.figures import result_figure
from gaitlab.engine.loading import prepare_trial
from gaitlab.engine.runner import run_analysis
from gaitlab.model import Conditions, Edits, ForcePlate, Person, Setup, Side, Span, SpanKind, Task, Trial
from gaitlab.synthetic.balance import among_empty_plates, ramp, standing, turned
from gaitlab.synthetic.files import write_csv

STANDING = Setup(task=Task.STANDING)
SIZES = ("mean_velocity", "ellipse_area", "rms_ap", "rms_ml")
TIMES = np.arange(3000) / 100


def sizes(result):
    return [result.value(key) for key in SIZES]


def says(result, words):
    return any(words in warning for warning in result.warnings)


def on_plates(*plates):
    return Trial("made", "synthetic", len(plates[0].force) / plates[0].rate_hz, plates=plates)


def with_load(trial, factor):
    plate = trial.plates[0]
    return on_plates(replace(plate, force=plate.force * factor[:, None], moment=plate.moment * factor[:, None]))


def visit(*pairs):
    trials = [prepare_trial(replace(t, name=f"trial {n}"), setup) for n, (t, setup) in enumerate(pairs, 1)]
    return run_analysis(installed().get("sway"), trials)


def test_every_trial_of_the_balance_data_set_matches_its_published_results(analyse, data):
    with (data / "standing/bds/published-results.tsv").open(encoding="utf-8") as file:
        published = {row["Trial"]: row for row in csv.DictReader(file, delimiter="\t")}
    paths = sorted((data / "standing/bds").glob("BDS*.txt"))
    assert len(paths) >= 16
    for path in paths:
        result = analyse("sway", path, lowpass_hz=0)
        for key, column in (("ellipse_area", "COParea"), ("mean_velocity", "COPvelo"), ("mean_frequency", "COPmfreq")):
            assert result.value(key) == pytest.approx(float(published[path.stem][column]), rel=1e-6)
        assert not result.warnings


def test_forces_and_moments_give_the_cop_that_the_authors_computed(analyse, data):
    table = np.loadtxt(data / "standing/bds/BDS00043.txt", skiprows=1)
    cop = net_support([ForcePlate(1, 100.0, table[:, 1:4], table[:, 4:7])]).cop
    assert 100 * cop == pytest.approx(table[:, 7:9], abs=1e-3)


@pytest.mark.parametrize("name", ["PDS13OR1grf.txt", "PDS13CF1grf.txt"])
def test_two_plates_give_the_net_cop_in_the_file(analyse, data, name):
    table = np.genfromtxt(data / "standing/other" / name, names=True)
    result = analyse("sway", data / "standing/other" / name, lowpass_hz=0)
    assert result.value("rms_ap") == pytest.approx(100 * table["COPNET_X"].std(), rel=0.01)
    assert result.value("rms_ml") == pytest.approx(100 * table["COPNET_Z"].std(), rel=0.01)
    left = 100 * table["LGRF_Y"].mean() / table["GRFNET_Y"].mean()
    assert result.value("weight_share", Side.LEFT) == pytest.approx(left, abs=0.1)
    assert not says(result, "guessed")


def test_the_balance_board_is_analysed_in_one_stance_and_never_while_empty(analyse, data):
    result = analyse("sway", data / "standing/other/center-of-pressure-file.txt")
    assert all(start > 7 and end < 175 for start, end, *_ in result.table("stances").rows)
    assert 1 < result.value("mean_velocity") < 8
    assert result.value("range_ml") < 5
    assert says(result, "one leg")


def test_the_motive_export_loses_its_empty_rows_and_points_out_a_movement(analyse, data):
    path = data / "standing/other/motive-forceplate.csv"
    result = analyse("sway", path)
    assert 0.5 < result.value("mean_velocity") < 3
    assert says(result, "at 18.1 s")
    assert 2 < analyse("sway", path, start_s=25, end_s=155).value("ellipse_area") < 10


def test_a_file_of_cop_alone_agrees_with_the_forces_of_the_same_stand(analyse, data):
    text, c3d = (analyse("sway", data / name) for name in ("text/kistler_COP.txt", "c3d/kistler_COP.c3d"))
    assert sizes(text) == pytest.approx(sizes(c3d), rel=0.03)


@pytest.mark.parametrize(
    "name", ["MotionMonitorC3D.c3d", "Kistler.c3d", "treadmill_events.c3d", "Gait.c3d", "FP_Type1.c3d"]
)
def test_what_is_not_standing_gives_no_numbers_even_if_called_so(analyse, data, name):
    result = analyse("sway", data / "c3d" / name, setup=STANDING)
    assert result.unavailable
    assert all(measure.value is None for measure in result.measures)


def test_a_circle_has_its_known_measures(analyse):
    cop = 0.01 * np.column_stack([np.cos(np.pi * TIMES), np.sin(np.pi * TIMES)])
    result = analyse("sway", on_plates(ForcePlate(1, 100.0, np.tile([0, 0, 700.0], (3000, 1)), cop=cop)))
    expected = {"mean_distance": 1, "rms_ap": 0.5**0.5, "range_ml": 2, "mean_velocity": np.pi, "total_power": 1}
    assert {key: result.value(key) for key in expected} == pytest.approx(expected, rel=0.01)
    for key in ("mean_frequency", "peak_frequency", "frequency_50"):
        assert result.value(key) == pytest.approx(0.5, abs=0.04)


@pytest.mark.parametrize(("quarters", "forward"), list(enumerate(["+x", "+y", "-x", "-y"])))
def test_the_result_is_the_same_whichever_way_the_person_faces(analyse, quarters, forward):
    plain = analyse("sway", standing(), forward="+x")
    result = analyse("sway", among_empty_plates(turned(standing(), quarters)), forward=forward)
    assert sizes(result) == pytest.approx(sizes(plain))
    assert result.curve("path").x == pytest.approx(plain.curve("path").x, abs=1e-9)
    assert not result.warnings


def test_a_guessed_direction_is_said_in_the_warnings_the_labels_and_the_plot(analyse):
    result = analyse("sway", turned(standing(), 1))
    assert says(result, "guessed")
    assert "guessed" in result.measure("rms_ap").label and not result.measure("rms_ap").main
    assert "guessed" not in result.measure("mean_velocity").label
    assert "Forward" not in result.curve("path").label
    assert result.value("rms_ap") == pytest.approx(0.4, rel=0.01)


def test_a_written_file_gives_what_the_trial_does(analyse, tmp_path):
    result = analyse("sway", write_csv(standing(), tmp_path / "stand.csv"))
    assert sizes(result) == pytest.approx(sizes(analyse("sway", standing())), rel=1e-4)


def test_stepping_on_and_off_and_a_dropout_are_left_out(analyse):
    load = ramp(TIMES, 2, 0.5) - ramp(TIMES, 27, 0.5)
    load[1500:1503] = 0
    result = analyse("sway", with_load(standing(), load))
    ((start, end, *_),) = result.table("stances").rows
    assert 2.5 < start < 3.5 and 26 < end < 27
    assert sizes(result) == pytest.approx(sizes(analyse("sway", standing(), start_s=start, end_s=end)), rel=0.01)


@pytest.mark.parametrize("filler", ["zero", "held", "noise"])
def test_without_a_force_an_empty_plate_is_told_from_its_cop(analyse, filler):
    cop = net_support(standing().plates).cop + 0.05
    noise = np.random.default_rng(0).uniform(-0.3, 0.3, (500, 2))
    cop[:500] = {"zero": 0.0, "held": 0.2, "noise": noise}[filler]
    result = analyse("sway", on_plates(ForcePlate(1, 100.0, np.full((3000, 3), np.nan), cop=cop)))
    assert 23 < result.value("analysed_duration") < 25
    assert result.value("range_ap") < 3


def test_a_jump_or_a_squat_is_cut_out_and_treading_is_refused(analyse):
    squat = 1 + 0.4 * np.sin(2 * np.pi * np.clip(TIMES - 20, 0, 1))
    assert analyse("sway", with_load(standing(), squat), setup=STANDING).value("analysed_duration") < 19.5
    treading = 1 + 0.18 * np.sin(2 * np.pi * 1.7 * TIMES)
    assert analyse("sway", with_load(standing(), treading), setup=STANDING).unavailable


@pytest.mark.parametrize("factor", [1000, 0.001, 0])
def test_moments_in_the_wrong_unit_give_no_numbers(analyse, factor):
    plate = standing().plates[0]
    assert analyse("sway", on_plates(replace(plate, moment=plate.moment * factor)), setup=STANDING).unavailable


def test_a_noisy_plate_and_half_a_person_are_pointed_out(analyse):
    plate = standing(rate_hz=1000).plates[0]
    noisy = replace(plate, moment=plate.moment + np.random.default_rng(0).standard_normal(plate.moment.shape))
    assert says(analyse("sway", on_plates(noisy)), "noise")
    assert says(analyse("sway", standing(), setup=Setup(person=Person(mass_kg=140))), "the person weighs 140 kg")


def test_two_plates_of_unknown_place_are_not_added_up(analyse):
    one, two = standing(mass_kg=35).plates[0], replace(standing(mass_kg=35, seed=1).plates[0], number=2)
    assert "does not say where they lie" in analyse("sway", on_plates(one, two)).unavailable
    assert says(analyse("sway", on_plates(one, two), plate=2), "Only plate 2")


@pytest.mark.parametrize("settings", [{"plate": 7}, {"start_s": 40}, {"start_s": 9, "end_s": 5}, {"end_s": 0.5}])
def test_settings_that_fit_nothing_give_a_reason(analyse, settings):
    assert analyse("sway", standing(), **settings).unavailable


def test_excluded_time_is_left_out(analyse):
    setup = Setup(edits=Edits(excluded=(Span(5, 10, SpanKind.EXCLUDED),)))
    assert analyse("sway", standing(), setup=setup).value("analysed_duration") == 20


def test_a_visit_averages_repeats_and_keeps_conditions_apart(analyse):
    trials = [standing(sway_cm=cm, seed=seed) for seed, cm in enumerate((0.6, 0.7, 0.3, 0.4, 1.2))]
    conditions = [Conditions(eyes="closed")] * 2 + [Conditions("open", "firm")] * 2 + [Conditions("closed", "foam")]
    result = visit(*((trial, Setup(conditions=own)) for trial, own in zip(trials, conditions, strict=True)))
    alone = [analyse("sway", trial).value("mean_velocity") for trial in trials]
    assert result.value("mean_velocity") == pytest.approx(np.mean(alone[2:4]))
    assert result.value("romberg_ratio") == pytest.approx(np.mean(alone[:2]) / np.mean(alone[2:4]))
    mean, sd = np.mean(alone[2:4]), np.std(alone[2:4], ddof=1)
    assert result.table("conditions").rows[0][1:5] == pytest.approx((mean, sd, 100 * sd / mean, 2))
    assert len(result_figure(installed().get("sway"), result).axes) == 5


def test_each_trial_of_a_visit_keeps_its_own_direction_and_span():
    first = (standing(), Setup(settings={"forward": "+x", "end_s": 10.0}))
    second = (turned(standing(), 1), Setup(settings={"forward": "+y", "end_s": 10.0}))
    result = visit(first, second)
    assert result.value("analysed_duration") == 10
    assert result.value("rms_ap") == pytest.approx(visit(first).value("rms_ap"))
    assert result.value("romberg_ratio") is None


def test_a_visit_makes_one_guess_for_all_its_trials():
    result = visit((standing(), Setup()), (standing(seed=1), Setup()), (turned(standing(seed=2), 1), Setup()))
    assert result.value("rms_ap") == pytest.approx((0.4 + 0.4 + 0.2) / 3, rel=0.01)


def test_the_path_is_drawn_on_equal_fixed_axes(analyse):
    for sway_cm in (0.2, 0.9):
        axes = result_figure(installed().get("sway"), analyse("sway", standing(sway_cm=sway_cm))).axes[0]
        assert axes.get_xlim() == axes.get_ylim() == (-5, 5)
        assert axes.get_aspect() == 1


@pytest.mark.parametrize(
    ("opened", "closed"),
    [
        (Conditions("open", "firm"), Conditions("closed")),
        (Conditions("open", footwear="trainers"), Conditions("closed", footwear="Trainers ")),
        (Conditions("open", aid="none", support="none"), Conditions("closed")),
        (Conditions(), Conditions("closed", "firm")),
    ],
)
def test_the_romberg_ratio_does_not_hang_on_how_the_other_conditions_were_typed(opened, closed):
    result = visit((standing(), Setup(conditions=opened)), (standing(sway_cm=0.8), Setup(conditions=closed)))
    assert result.value("romberg_ratio") == pytest.approx(2.0, rel=0.01)
    assert says(result, "taken as eyes open") == (not opened.eyes)


def test_repeats_are_averaged_however_their_conditions_were_typed():
    typed = (Conditions("open", "firm", footwear="trainers"), Conditions("open", footwear="Trainers ", aid="none"))
    result = visit((standing(), Setup(conditions=typed[0])), (standing(sway_cm=0.8), Setup(conditions=typed[1])))
    assert result.value("rms_ap") == pytest.approx(0.6, rel=0.01)
    assert not says(result, "one condition")


def test_one_guessed_direction_marks_the_visit_s_mean():
    result = visit((standing(), Setup(settings={"forward": "+x"})), (turned(standing(seed=1), 1), Setup()))
    assert result.measure("rms_ap").direction_guessed
    assert not result.measure("mean_velocity").direction_guessed

"""The onset methods of Chen 2019: the shift that each one gives, and its reliability over people."""

import json

import numpy as np
import pytest

from gaitlab.cli.main import main
from gaitlab.synthetic.balance import initiation
from gaitlab.synthetic.files import write_csv
from plugins.initiation.thresholds import threshold_onsets

METHODS = ("displacement", "velocity", "peak_velocity")


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(("axis", "size_cm"), [("ap", 5.0), ("ml", 3.0)])
def test_each_method_gives_the_part_of_a_known_shift_that_comes_after_its_onset(analyse, method, axis, size_cm):
    result = analyse("initiation", initiation(3.0, backward_cm=5.0, sideways_cm=3.0, sway_cm=0.01, emg=False))
    phase = np.clip((result.value(f"onset_{method}_{axis}") - 3.0) / 0.45, 0, 1)
    remaining_cm = size_cm * (1 + np.cos(np.pi * phase)) / 2
    assert result.value(f"displacement_by_{method}_{axis}") == pytest.approx(remaining_cm, abs=0.06)


@pytest.mark.parametrize("sign", [1, -1])
def test_chapter_6_fires_at_2_sd_of_velocity_in_either_direction(sign):
    times = np.arange(300) / 100
    velocity = 0.1 * (times < 1) * np.sin(2 * np.pi * 5 * times) + sign * np.clip(times - 2, 0, None)
    found = threshold_onsets(np.cumsum(velocity) / 100, 100, 100, 299)
    baseline_sd = 0.1 / np.sqrt(2)
    assert found["velocity_2sd"] == pytest.approx(200 + 100 * 2 * baseline_sd, abs=1.5)


def icc_2k(table):
    """Shrout and Fleiss 1979, from the mean squares of people by trials."""
    people, trials = table.shape
    between_people = trials * table.mean(axis=1).var(ddof=1)
    between_trials = people * table.mean(axis=0).var(ddof=1)
    residuals = table - table.mean(axis=1, keepdims=True) - table.mean(axis=0) + table.mean()
    error = (residuals**2).sum() / ((people - 1) * (trials - 1))
    return (between_people - error) / (between_people + (between_trials - error) / people)


def test_a_study_gives_the_icc_and_cv_of_each_method(tmp_path, capsys):
    shifts_cm = np.linspace(3, 6, 5)[:, None] + np.random.default_rng(0).normal(0, 0.5, (5, 3))
    lines = ["Person,File,Session"]
    for (person, number), shift_cm in np.ndenumerate(shifts_cm):
        trial = initiation(backward_cm=shift_cm, sway_cm=0.01, rate_hz=100.0, emg=False, seed=3 * person + number)
        write_csv(trial, tmp_path / f"P{person}_{number}.csv")
        lines.append(f"P{person},P{person}_{number}.csv,{number + 1}")
    (tmp_path / "groups.csv").write_text("\n".join(lines), encoding="utf-8")
    options = ["--analysis", "initiation", "--measure", "displacement_by_*_ap", "--json"]
    assert main(["cohort", str(tmp_path), *options]) == 0
    rows = json.loads(capsys.readouterr().out)["reliability"]
    assert len(rows) == len(METHODS)
    cv_percent = 100 * np.mean(shifts_cm.std(axis=1, ddof=1) / shifts_cm.mean(axis=1))
    for row in rows:
        assert row["ICC(2,k)"] == pytest.approx(icc_2k(shifts_cm), abs=0.01)
        assert row["CV (%)"] == pytest.approx(cv_percent, abs=0.5)

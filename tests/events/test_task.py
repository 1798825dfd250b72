from dataclasses import replace

import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from gaitlab.events.task import recognise_task
from gaitlab.model import Channel, ForcePlate, Role, Task, Trial
from gaitlab.readers import read_trial
from gaitlab.synthetic.balance import among_empty_plates, excerpt, initiation, perturbation, ramp, standing, turned
from gaitlab.synthetic.walk import insole_walk

WALKS = [
    *(f"c3d/{name}.c3d" for name in ("ADemo1_rewrite_c3d_pc_integer", "BTS", "CB_Dynamic0003", "Gait", "HC002D06")),
    *(f"c3d/{name}.c3d" for name in ("HC002D25", "PiG_Motion-FlatFoot-Full", "PlugInC3D", "QCMAS.dynamic", "Qualisys")),
    *(f"c3d/{name}.c3d" for name in ("treadmill_events", "type-2a", "type-4a", "encodings/pc_real")),
    "c3d/561xxa01_anonym.C3D",
]
PUBLIC = {
    Task.WALK: [
        *WALKS,
        "text/amti-step.asc",
        "text/cortex-walk.forces",
        "text/moticon-walk.txt",
        "gaitpdb/GaCo01_01.txt",
        "gaitndd/park1.ts",
    ],
    Task.STANDING: [
        *("c3d/kistler_COP.c3d", "text/kistler_COP.txt"),
        *("text/loadsol-standing.txt", "standing/bds/BDS00001.txt", "standing/bds/BDS00043.txt"),
        *(
            f"standing/other/{name}"
            for name in ("PDS13CF1grf.txt", "center-of-pressure-file.txt", "motive-forceplate.csv")
        ),
    ],
    Task.STATIC: [
        "c3d/standing.C3D",
        "c3d/FP_Type1.c3d",
        "visits/one-adult/trial1.c3d",
        "visits/five-trials/trial1.c3d",
    ],
    Task.INITIATION: ["initiation/step-off-plate.c3d"],
    Task.OTHER: [
        *(f"c3d/{name}.c3d" for name in ("MotionMonitorC3D", "Kistler", "1123x01EMG", "shd01", "duplicate_labels")),
        *("c3d/many_analogs.c3d", "text/delsys-emgworks.csv"),
    ],
}
TIMES = np.arange(1000) / 100


def loaded(factor):
    plate = standing(10).plates[0]
    plate = replace(plate, force=plate.force * factor[:, None], moment=plate.moment * factor[:, None])
    return Trial("made", "synthetic", 10.0, plates=(plate,))


def pulse(start_s, length_s):
    return np.sin(np.pi * np.clip((TIMES - start_s) / length_s, 0, 1))


@pytest.mark.parametrize(("name", "task"), [(name, task) for task, names in PUBLIC.items() for name in names])
def test_public_recordings(data, name, task):
    assert recognise_task(read_trial(data / name)) is task


@pytest.mark.parametrize("name", WALKS)
def test_a_walk_is_known_by_its_plates_or_its_markers_alone(data, name):
    trial = replace(read_trial(data / name), events=())
    assert recognise_task(replace(trial, channels=())) is Task.WALK
    if any(marker.site for marker in trial.find(Role.MARKER)) and "D25" not in name:
        assert recognise_task(replace(trial, plates=(), channels=trial.find(Role.MARKER))) is Task.WALK


def test_a_treadmill_with_one_belt(data):
    table = np.loadtxt(data / "text/treadmill-one-belt.csv", delimiter=",")
    rate_hz = (len(table) - 1) / np.ptp(table[:, 0])
    force = np.column_stack([np.full((len(table), 2), np.nan), table[:, 1]])
    assert (
        recognise_task(Trial("belt", "text", len(table) / rate_hz, plates=(ForcePlate(1, rate_hz, force),)))
        is Task.WALK
    )


def test_short_stretches_of_real_sway_are_standing(data):
    for name in ("BDS00005", "BDS00010", "BDS00040", "BDS00043"):
        plate = read_trial(data / f"standing/bds/{name}.txt").plates[0]
        assert {recognise_task(excerpt(plate, start, 6)) for start in range(0, 55, 3)} == {Task.STANDING}


@given(
    st.integers(0, 3),
    st.sampled_from([50.0, 100.0, 1000.0]),
    st.floats(1, 8),
    st.sampled_from([18, 70, 140]),
    st.integers(0, 99),
)
@example(0, 50.0, 4.0, 18, 0)  # a child among noisy empty plates
def test_generated_trials(quarters, rate_hz, wait_s, mass_kg, seed):
    common = {"rate_hz": rate_hz, "mass_kg": mass_kg, "seed": seed}
    trials = {
        Task.STANDING: standing(wait_s + 2, sway_cm=0.8, **common),
        Task.INITIATION: initiation(wait_s, emg=False, **common),
        Task.PERTURBATION: perturbation((wait_s,), push_n=0.8 * mass_kg, accelerometer=False, emg=False, **common),
    }
    for task, trial in trials.items():
        assert recognise_task(among_empty_plates(turned(trial, quarters), seed=seed)) is task


def test_insoles():
    assert recognise_task(replace(insole_walk(20)[0], task=Task.OTHER)) is Task.WALK


@pytest.mark.parametrize(
    "factor",
    [
        pytest.param(
            1
            - 0.6 * pulse(4, 0.3)
            + 1.2 * pulse(4.3, 0.4)
            - ramp(TIMES, 4.65, 0.05)
            + ramp(TIMES, 5.1, 0.02)
            + 2 * pulse(5.1, 0.2),
            id="jump",
        ),
        pytest.param(ramp(TIMES, 1, 0.02) + 2 * pulse(1, 0.2), id="landing"),
        pytest.param(2.5 * pulse(3, 0.4), id="drop jump"),
        pytest.param(3 * np.clip(np.sin(4 * np.pi * TIMES), 0, None), id="hopping"),
        pytest.param(1 + 0.3 * np.sin(np.pi * TIMES), id="squats"),
        pytest.param(0.25 + 0.75 * ramp(TIMES, 6, 0.4) + 0.2 * pulse(6.2, 0.5), id="sit to stand"),
        pytest.param(0 * TIMES, id="nobody"),
    ],
)
def test_other_movements_on_a_plate(factor):
    assert recognise_task(loaded(factor)) is Task.OTHER


def test_a_long_stand_that_ends_with_a_step_is_a_balance_test():
    assert recognise_task(initiation(30, emg=False, rate_hz=100)) is Task.STANDING


def test_a_start_signal_or_a_sync_pulse_is_no_perturbation():
    for trial, task in ((initiation(rate_hz=100, emg=False), Task.INITIATION), (standing(10), Task.STANDING)):
        cue = Channel("Trigger", Role.TRIGGER, "V", 100.0, 5.0 * (np.abs(trial.plates[0].times_s - 2.8) < 0.05))
        assert recognise_task(replace(trial, channels=(cue,))) is task


def test_a_push_that_forces_a_step_is_a_perturbation():
    trial = initiation(3.15, emg=False)
    plate = trial.plates[0]
    push = np.outer(ramp(plate.times_s, 3, 0.06) - ramp(plate.times_s, 3.06, 0.12), [-90, 0, 0])
    assert recognise_task(replace(trial, plates=(replace(plate, force=plate.force + push),))) is Task.PERTURBATION


@pytest.mark.parametrize("samples", [0, 1, 2, 30, 150])
@pytest.mark.parametrize("value", [0.0, np.nan, 700.0])
def test_next_to_nothing_is_not_a_movement(samples, value):
    plate = ForcePlate(1, 100.0, np.full((samples, 3), value), np.full((samples, 3), value))
    assert recognise_task(Trial("tiny", "text", samples / 100, plates=(plate,))) in (Task.OTHER, Task.STANDING)

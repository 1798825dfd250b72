from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from gaitlab.engine.loading import load_trial
from gaitlab.events.foot_load import load_channel
from gaitlab.events.force_events import force_events, gap_spans
from gaitlab.model import FEET, Channel, EventKind, EventSource, Role, Setup, Side, SpanKind, Trial
from gaitlab.synthetic.walk import insole_walk
from scripts import check_events


def worst_error_s(channel, truth):
    """The largest error of any event away from the ends; fails if one is missed or added."""
    found = force_events(channel)
    worst = 0.0
    for kind in (EventKind.CONTACT, EventKind.OFF):
        ours, true = (
            np.array([e.time_s for e in events if e.kind is kind and e.side is channel.side])
            for events in (found, truth)
        )
        for these, those in ((ours, true), (true, ours)):
            inner = these[(these > 1) & (these < channel.end_s - 1)]
            assert len(inner) >= 3
            worst = max(worst, np.abs(those[:, None] - inner).min(axis=0).max())
    return worst


@given(
    stride_s=st.floats(0.7, 3.0),
    stance=st.floats(0.55, 0.8),
    mass_kg=st.floats(30, 150),
    rate_hz=st.sampled_from([50, 100, 300, 1000]),
    offset_n=st.floats(-200, 200),
    seed=st.integers(0, 99),
)
def test_insole_events_are_found_at_any_pace_weight_rate_and_offset(stride_s, stance, mass_kg, rate_hz, offset_n, seed):
    trial, truth = insole_walk(20, stride_s=stride_s, stance=(stance,) * 2, mass_kg=mass_kg, rate_hz=rate_hz, seed=seed)
    channel = trial.channels[0]
    assert worst_error_s(replace(channel, data=channel.data + offset_n), truth) < 0.03


SWITCHES = {
    "drifting": lambda force, t: force / 700 + 0.05 * t,
    "clipped at both ends": lambda force, t: np.clip(force / 700, 0.02, 0.6),
    "on or off": lambda force, t: 5.0 * (force > 30),
    "losing gain": lambda force, t: force * np.where(t > 30, 0.4, 1),
    "humming": lambda force, t: force / 700 + 0.03 * np.sin(2 * np.pi * 50 * t),
    "tiny unit": lambda force, t: force * 1e-9,
}


@pytest.mark.parametrize("name", SWITCHES)
def test_a_switch_needs_no_calibration(name):
    trial, truth = insole_walk(60, rate_hz=300)
    force = trial.channels[0]
    data = SWITCHES[name](force.data, force.times_s)
    assert worst_error_s(replace(force, role=Role.FOOT_SWITCH, calibrated=False, unit="", data=data), truth) < 0.025


@pytest.mark.parametrize("value", [0.0, 5000.0])
def test_single_wild_samples_are_not_steps(value):
    trial, truth = insole_walk(30)
    data = trial.channels[0].data.copy()
    data[50::97] = value
    assert worst_error_s(replace(trial.channels[0], data=data), truth) < 0.025


@pytest.mark.parametrize(
    "data", [np.zeros(900), np.full(900, np.nan), np.random.default_rng(0).normal(size=900), np.ones(2), np.empty(0)]
)
def test_a_signal_without_steps_has_no_events(data):
    assert force_events(Channel("x", Role.FOOT_SWITCH, "", 100.0, data, Side.LEFT, calibrated=False)) == ()


def test_no_event_is_put_in_a_gap():
    force = insole_walk(20)[0].channels[0]
    force = replace(force, data=np.where((force.times_s >= 8) & (force.times_s < 10), np.nan, force.data))
    assert [(span.start_s, span.end_s) for span in gap_spans(force)] == [(8.0, 10.0)]
    assert not [event for event in force_events(force) if 7.99 < event.time_s < 10.01]


def test_heel_and_toe_switches_are_added_up():
    heel, toe = (
        Channel(site, Role.FOOT_SWITCH, "", 100.0, np.array(values), Side.LEFT, site=site)
        for site, values in (("heel", [1.0, 1, 0]), ("toe", [0.0, 1, 1]))
    )
    trial = Trial("", "", 0.03, (heel, toe))
    assert load_channel(trial, Side.LEFT).data.tolist() == [1, 2, 1]
    assert load_channel(trial, Side.RIGHT) is None


@pytest.fixture(scope="module")
def records(data):
    return {header: load_trial(header) for header in sorted((data / "gaitndd").glob("*.hea"))}


@pytest.mark.parametrize("side", FEET)
def test_strides_match_the_database_authors_tables(records, side):
    found = [check_events.table_agreement(t, np.loadtxt(path.with_suffix(".ts")), side) for path, t in records.items()]
    found = [item for item in found if item]
    assert len(found) >= len(records) - 1
    assert np.mean([item.stride for item in found]) >= 0.95
    assert abs(np.median([item.swing_error_s for item in found])) < 0.015


def test_the_signals_give_the_same_gait_figures_as_the_tables(records):
    differences = check_events.figure_differences(list(records.values()), list(records))
    assert np.median(np.abs(differences["stride_time"])) < 0.005
    assert np.median(np.abs(differences["stance_percent"])) < 1
    assert np.median(np.abs(differences["double_support_percent"])) < 2


def test_only_the_records_with_a_known_defect_get_a_warning(records):
    warned = {path.stem: " ".join(trial.warnings) for path, trial in records.items() if trial.warnings}
    assert set(warned) == {"hunt20", "als5", "als7"}
    assert "right sensor looks faulty" in warned["hunt20"]
    assert "right sensor shows no steps from 167" in warned["als5"]
    assert "not on one clock" in warned["als7"]


def test_irregular_walkers_keep_their_strides(records):
    for path, trial in records.items():
        strides = [stride for stride in trial.strides if stride.left_out is not SpanKind.FAULT]
        assert len(trial.used_strides()) > 0.85 * len(strides), path.name


def test_moticon_contacts_match_the_vendors_report(data):
    trial = load_trial(data / "text" / "moticon-walk.txt", Setup(event_source=EventSource.FORCE))
    report = data / "text" / "moticon-walk-vendor-report.xlsx"
    errors_s = check_events.vendor_errors_s(trial, report, EventKind.CONTACT)
    assert len(errors_s) == 14
    assert np.abs(errors_s).max() <= 0.03


def test_insole_events_lie_at_the_usual_20_newtons(data):
    assert min(check_events.threshold_agreement(load_trial(data / "gaitpdb" / "GaCo01_01.txt"))) > 0.95

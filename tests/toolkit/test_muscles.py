from dataclasses import replace

import numpy as np
import pytest
import scipy
from hypothesis import given
from hypothesis import strategies as st

from gaitlab.engine.figures import new_figure
from gaitlab.model import Channel, Edits, Result, Role, Setup, Side, Span, SpanKind, Trial
from gaitlab.synthetic.emg import emg_channel
from gaitlab.toolkit import muscles
from scripts import check_emg_onsets

BURSTS = [(1.3, 1.7), (2.4, 2.6), (3.3, 3.8)]
SOLEUS = emg_channel("soleus", Side.LEFT, BURSTS, 4.5)
TIMES = SOLEUS.times_s


def trial_of(*channels, **edits):
    return Trial("synthetic", "test", channels[0].end_s, channels, setup=Setup(edits=Edits(**edits)))


def signal_of(data, **changes):
    return muscles.muscle_signals(trial_of(replace(SOLEUS, data=data, **changes)))[0]


def onsets_of(muscle, **options):
    return np.array([burst.start_s for burst in muscles.muscle_bursts(muscle, **options)])


@pytest.mark.parametrize(
    ("rate_hz", "snr_db", "rise_s", "share"),
    [(1000, 20, 0, 0.99), (2000, 20, 0, 0.99), (1000, 20, 0.02, 0.95), (1000, 20, 0.05, 0.88), (1000, 10, 0, 0.9)],
)
def test_simulated_onsets_are_within_10_ms(rate_hz, snr_db, rise_s, share):
    errors_ms, extra = check_emg_onsets.errors_ms(
        [check_emg_onsets.simulated(snr_db, rise_s, 1000, rate_hz)], "likelihood"
    )
    assert extra == 0
    assert np.mean(np.abs(errors_ms) <= 10) >= share


def test_someone_else_s_slow_bursts_are_not_timed_late(data):
    """Release 1.0 was a median 26 ms late on these, with 12 of 50 within 10 ms and the worst 215 ms off."""
    cases = check_emg_onsets.kowalski(data, range(1, 11))
    errors_ms, _ = check_emg_onsets.errors_ms(cases, "likelihood")
    assert abs(np.median(errors_ms)) <= 10
    assert np.sum(np.abs(errors_ms) <= 10) > 12
    assert np.sum(np.abs(errors_ms) <= 25) >= 30
    assert np.abs(errors_ms).max() < 110
    assert np.median(check_emg_onsets.errors_ms(cases, "threshold")[0]) > 40


def test_a_reflex_before_a_stronger_response_is_not_taken_for_a_ramp():
    starts = np.arange(20) + 0.5
    reflexes = emg_channel("soleus", None, [(start, start + 0.5) for start in starts], 21, snr_db=15)
    responses = emg_channel("soleus", None, [(start + 0.15, start + 0.5) for start in starts], 21, snr_db=26, seed=1)
    errors_s = onsets_of(signal_of(reflexes.data + responses.data)) - starts
    assert np.mean(np.abs(errors_s) <= 0.01) >= 0.9


def test_the_thesis_s_onset_is_where_the_envelope_crosses_the_threshold():
    muscle = signal_of(SOLEUS.data)
    crossings = np.round(1000 * onsets_of(muscle, settings=muscles.EmgSettings(onset_method="threshold"))).astype(int)
    threshold = muscle.rest.mean + 2 * muscle.rest.sd
    assert len(crossings) == len(BURSTS)
    assert (muscle.envelope[crossings - 1] <= threshold).all() and (muscle.envelope[crossings] > threshold).all()


def test_ten_minutes_of_noise_hold_no_burst():
    (muscle,) = muscles.muscle_signals(trial_of(emg_channel("soleus", None, [], 600)))
    assert not muscle.fault
    assert muscles.muscle_bursts(muscle) == []


@given(st.floats(-3, 4), st.floats(-2, 2), st.sampled_from([1, -1]))
def test_onsets_do_not_depend_on_gain_offset_or_polarity(exponent, offset, sign):
    changed = signal_of(sign * 10**exponent * (SOLEUS.data + offset))
    assert onsets_of(changed) == pytest.approx(onsets_of(signal_of(SOLEUS.data)), abs=0.001)


def test_the_envelope_agrees_with_a_plain_zero_phase_chain():
    band = scipy.signal.filtfilt(*scipy.signal.butter(4, (10, 450), "bandpass", fs=1000), 1000 * SOLEUS.data)
    plain = scipy.signal.filtfilt(*scipy.signal.butter(2, 50, fs=1000), np.abs(band))
    envelope = signal_of(SOLEUS.data).envelope
    assert envelope.mean() == pytest.approx(plain.mean(), rel=0.02)
    assert np.corrcoef(envelope, plain)[0, 1] > 0.97


def test_a_floor_parts_bursts_between_which_the_muscle_stays_on():
    tonic = emg_channel("soleus", None, [(1.0, 4.5)], 4.5, snr_db=8, seed=1).data
    muscle = signal_of(tonic + emg_channel("soleus", None, BURSTS, 4.5, snr_db=34, noise_v=8e-6).data)
    assert len(onsets_of(muscle)) == 1
    assert onsets_of(muscle, floor_share=0.1) == pytest.approx([1.3, 2.4, 3.3], abs=0.01)


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (np.zeros(4500), "flat"),
        (np.full(4500, 2.5), "flat"),
        (np.random.default_rng(0).integers(0, 2, 4500) * 1e-6, "flat"),
        (np.full(4500, np.nan), "less than 0.3 s"),
        (SOLEUS.data[:100], "less than 0.3 s"),
        (np.empty(0), "less than 0.3 s"),
        (SOLEUS.data + 1e-4 * np.sin(2 * np.pi * 50.1 * TIMES), "50 Hz mains"),
        (SOLEUS.data + 1e-4 * np.sin(2 * np.pi * 180 * TIMES), "60 Hz mains"),
        (SOLEUS.data + 1e-3 * np.sin(2 * np.pi * 83 * TIMES), "interference"),
        (SOLEUS.data + 1e-3 * np.sin(2 * np.pi * 11 * TIMES), "movement artefact"),
        (np.clip(SOLEUS.data, -3e-5, 3e-5), "badly clipped"),
        (np.zeros((4500, 3)), "position"),
    ],
)
def test_an_unfit_channel_gives_nothing(data, cause):
    muscle = signal_of(data)
    assert cause in muscle.fault
    assert muscles.muscle_bursts(muscle) == []
    assert cause in muscles.signal_warnings((muscle,))[0]


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (np.clip(SOLEUS.data, -2e-4, 2e-4), "clipped"),
        (np.minimum(SOLEUS.data, 2e-4), "clipped"),
        (SOLEUS.data + 2.4e-5 * np.sin(2 * np.pi * 60 * TIMES), "60 Hz mains"),
    ],
)
def test_some_clipping_or_hum_leaves_the_timing(data, cause):
    muscle = signal_of(data)
    assert cause in muscle.amplitude_fault
    assert onsets_of(muscle) == pytest.approx([1.3, 2.4, 3.3], abs=0.03)


def test_a_coarse_converter_is_not_clipping():
    assert muscles.problems(signal_of(np.round(SOLEUS.data / 1e-5) * 1e-5)) == ()


def test_spikes_and_doubled_channels_get_a_caution():
    assert "spikes" in signal_of(SOLEUS.data + 0.01 * (np.arange(4500) == 800)).cautions[0]
    other = emg_channel("hamstrings", Side.LEFT, BURSTS, 4.5, seed=1)
    signals = muscles.muscle_signals(trial_of(SOLEUS, replace(SOLEUS, name="copy", data=-2 * SOLEUS.data), other))
    assert [bool(muscle.cautions) for muscle in signals] == [True, True, False]


def test_an_unconnected_input_is_told_from_a_weak_muscle():
    idle = emg_channel("idle", None, [], 4.5, noise_v=5e-7)
    weak = emg_channel("weak", None, BURSTS, 4.5, noise_v=2e-7, seed=2)
    signals = muscles.muscle_signals(trial_of(SOLEUS, idle, weak))
    assert [bool(muscle.fault) for muscle in signals] == [False, True, False]


@pytest.mark.parametrize(("lowpass_hz", "step"), [(0, 1), (6, 1), (6, 10), (20, 10)])
def test_a_ready_made_envelope_gives_amplitude_but_no_onset(lowpass_hz, step):
    data = np.abs(SOLEUS.data)
    data = scipy.signal.filtfilt(*scipy.signal.butter(2, lowpass_hz, fs=1000), data) if lowpass_hz else data
    muscle = signal_of(data[::step], rate_hz=1000 / step)
    assert not muscle.fault
    assert muscle.envelope.mean() == pytest.approx(signal_of(SOLEUS.data).envelope.mean(), rel=0.05)
    (response,) = muscles.responses(trial_of(muscle.channel), [muscle], 1.2, "push")
    assert response.latency_ms is None
    assert "rectified or smoothed" in response.reason


@pytest.mark.parametrize("offset", [0.0, 3e-4])
def test_raw_emg_at_200_hz_is_refused(offset):
    assert "too slowly, at 200 Hz" in signal_of(SOLEUS.data[::5] + offset, rate_hz=200.0).fault


def test_a_rate_that_cuts_the_band_is_named():
    (note,) = muscles.signal_warnings((signal_of(SOLEUS.data),))
    assert "450 Hz instead of 500 Hz" in note
    assert muscles.signal_warnings((signal_of(SOLEUS.data),), timing_only=True) == ()
    assert muscles.signal_warnings(muscles.muscle_signals(trial_of(emg_channel("a", None, BURSTS, 4.5, 2000)))) == ()


@pytest.mark.parametrize("filler", [0.0, np.nan, np.inf])
def test_a_dropout_is_a_gap_and_its_end_is_no_onset(filler):
    muscle = signal_of(np.where((TIMES > 2.2) & (TIMES < 2.5), filler, SOLEUS.data))
    assert np.isnan(muscle.envelope[2300])
    assert [burst.start_seen for burst in muscles.muscle_bursts(muscle)] == [True, False, True]


def test_excluded_time_is_left_out_for_its_side_only():
    for side, count in ((Side.LEFT, 2), (Side.RIGHT, 3), (Side.BOTH, 2)):
        trial = trial_of(SOLEUS, excluded=(Span(2.2, 2.8, SpanKind.EXCLUDED, side),))
        assert len(onsets_of(muscles.muscle_signals(trial)[0])) == count


def test_labels_lose_their_device_and_side():
    names = {"Voltage.L Rect": "left", "R_GL": "right", "LJUM": "left", "RJUM": "right", "Lat dorsi": "left", "7": None}
    channels = [Channel(name, Role.EMG, "V", 1000, SOLEUS.data, side and Side(side)) for name, side in names.items()]
    labels = [muscle.label for muscle in muscles.muscle_signals(trial_of(*channels, SOLEUS, SOLEUS))]
    assert labels[:6] == ["Left Rect", "Right GL", "Left JUM", "Right JUM", "Left Lat dorsi", "Channel 7"]
    assert labels[6:] == ["Left soleus", "Left soleus (2)"]


def test_latencies_follow_a_dragged_onset_and_are_drawn():
    channels = (SOLEUS, emg_channel("hamstrings", Side.RIGHT, [], 4.5, seed=3))
    signals = muscles.muscle_signals(trial_of(*channels))
    found, quiet = muscles.responses(trial_of(*channels), signals, 1.2, "push")
    assert found.latency_ms == pytest.approx(100, abs=10)
    assert (quiet.latency_ms, quiet.mark) == (None, None)
    moved, _ = muscles.responses(trial_of(*channels, onsets={found.mark.key: 1.35}), signals, 1.2, "push")
    assert moved.latency_ms == pytest.approx(150)
    assert moved.mark.edited

    result = Result(muscles.latency_measures([found, moved, quiet]), (found.envelope, quiet.envelope))
    assert result.value("latency_soleus", Side.LEFT) == pytest.approx(125, abs=5)
    assert "did not rise" in result.measure("latency_hamstrings", Side.RIGHT).reason
    left, right = new_figure().subplots(1, 2)
    muscles.draw_envelopes(left, result)
    muscles.draw_latencies(right, result)
    for axes in (left, right):
        assert [label.get_text() for label in axes.get_yticklabels()] == ["Left soleus", "Right hamstrings"]


@pytest.mark.parametrize(("time_s", "reason"), [(1.75, "already active"), (0.1, "baseline"), (4.3, "missing")])
def test_a_latency_that_cannot_be_seen_has_a_reason(time_s, reason):
    (response,) = muscles.responses(trial_of(SOLEUS), [signal_of(SOLEUS.data)], time_s, "push")
    assert response.latency_ms is None
    assert reason in response.reason

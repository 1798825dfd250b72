from dataclasses import replace

import numpy as np
import pytest

from gaitlab.engine.catalog import installed
from gaitlab.engine.figures import new_figure
from gaitlab.engine.loading import prepare_trial
from gaitlab.engine.runner import run_analysis
from gaitlab.model import FEET, ColumnMapping, Conditions, Edits, Muscle, Profile, Role, Setup, Side, Task, Trial
from gaitlab.readers import read_trial
from gaitlab.synthetic.emg import emg_channel
from gaitlab.synthetic.overground import MUSCLES, write_overground

LEFT, RIGHT = FEET
BURSTS = [(1.0, 1.5), (2.5, 3.0)]
MAXIMAL = Conditions(maximal_contraction=True)


def raw(snr_db=20, bursts=BURSTS, seed=0):
    return Trial("synthetic", "test", 4.0, (emg_channel("soleus", LEFT, bursts, 4.0, snr_db=snr_db, seed=seed),))


def with_data(trial, data):
    return replace(trial, channels=(replace(trial.channels[0], data=data),))


def together(*pairs, **settings):
    trials = [prepare_trial(trial, Setup(conditions=conditions)) for trial, conditions in pairs]
    return run_analysis(installed().get("emg"), trials, settings)


def drawn(result):
    figure = new_figure(9, 7.5)
    installed().get("emg").draw(result, figure)
    figure.draw_without_rendering()
    return figure


def test_the_three_bursts_of_a_file_without_a_header(data, analyse):
    profile = Profile("EMG", (ColumnMapping("Time", None), ColumnMapping("EMG", Role.EMG, "V")), time_column=0)
    result = analyse("emg", data / "text/emg-no-header.csv", setup=Setup(profile=profile))
    assert result.value("burst_count") == 3
    assert [mark.time_s for mark in result.marks] == pytest.approx([0.39, 1.38, 2.39], abs=0.03)


def test_a_real_walk_gives_the_textbook_pattern_and_flags_the_unconnected_leg(data, analyse):
    result = analyse("emg", data / "c3d/HC002D06.c3d")
    calf, shin = (result.curve(f"cycle_{name}", RIGHT) for name in ("gastrocnemius", "tibialis_anterior"))
    assert calf.comparable
    assert (len(calf.y), len(calf.spread)) == (101, 101)
    assert 30 <= result.value("peak_phase_gastrocnemius", RIGHT) <= 50
    assert calf.y[65:95].mean() < 0.15 * calf.y[30:50].mean()
    assert shin.y[60:80].mean() > 3 * shin.y[20:45].mean()
    assert (result.value("usable_channels"), result.value("flagged_channels")) == (4, 6)
    assert all(measure.value is None for measure in result.measures if measure.side is LEFT)
    assert any("450 Hz instead of 500 Hz" in warning for warning in result.warnings)
    assert len(drawn(result).axes) == 5


@pytest.mark.parametrize("name", ["BTS.c3d", "QCMAS.dynamic.c3d", "ADemo1_rewrite_c3d_pc_integer.c3d", "Gait.c3d"])
def test_every_vendors_calf_peaks_in_stance(data, analyse, name):
    result = analyse("emg", data / "c3d" / name)
    phases = [m.value for m in result.measures if m.key.startswith(("peak_phase_gastroc", "peak_phase_soleus"))]
    assert len(phases) >= 2
    assert all(25 <= phase <= 55 for phase in phases)


@pytest.mark.parametrize(("name", "cause"), [("PlugInC3D.c3d", "interference"), ("treadmill_events.c3d", "mains hum")])
def test_real_inputs_without_a_muscle_give_no_number(data, analyse, name, cause):
    path = data / "c3d" / name
    assert "needs an EMG channel" in analyse("emg", path).unavailable
    named = {channel.name: Muscle("soleus", None) for channel in read_trial(path).find(Role.EMG)}
    assert cause in analyse("emg", path, setup=Setup(muscles=named)).unavailable


def test_a_clipped_channel_does_not_silence_its_neighbours(data, analyse):
    states = {row[1]: row[-1] for row in analyse("emg", data / "c3d/Qualisys.c3d").table("channels").rows}
    assert "clipped" in states["EMG 14"]
    assert not any("almost no signal" in state for state in states.values())


def test_a_synthetic_walk_gives_its_known_timing(tmp_path, analyse):
    write_overground(tmp_path / "walk.c3d", duration_s=8.0)
    result = analyse("emg", tmp_path / "walk.c3d")
    for muscle, (on, off) in MUSCLES.items():
        for side in FEET:
            active = result.value(f"active_percent_{muscle.replace(' ', '_')}", side)
            assert active == pytest.approx(100 * (off - on), abs=3)
    onsets = [row[4] for row in result.table("bursts").rows if "gastroc" in row[1] and row[4] is not None]
    assert onsets == pytest.approx([15] * len(onsets), abs=2)


def test_integrated_emg_is_that_of_gaussian_noise(analyse):
    # The mean of |x| is sqrt(2 / pi) of the SD: 0.01 mV at rest, and sqrt(101) times that in a burst.
    expected = np.sqrt(2 / np.pi) * 0.01 * (3.0 + 1.0 * np.sqrt(101))
    measure = analyse("emg", raw()).measure("iemg_soleus", LEFT)
    assert (measure.value, measure.unit) == (pytest.approx(expected, rel=0.06), "mV·s")


def test_the_two_normalisations_are_compared():
    moving, static = raw(20), raw(26.02, [(0.5, 3.5)], seed=1)
    result = together((moving, Conditions()), (static, MAXIMAL))
    share = result.value("peak_percent_maximal_soleus", LEFT)
    assert share == pytest.approx(50, abs=8)
    dynamic, maximal = (result.value(f"mean_percent_{kind}_soleus", LEFT) for kind in ("dynamic", "maximal"))
    assert maximal == pytest.approx(dynamic * share / 100)
    assert result.table("normalisation").rows[0][-1] == pytest.approx(share, abs=0.01)
    assert result.value("burst_count") == 2
    assert len(drawn(result).axes) == 2


@pytest.mark.parametrize(
    ("snr_db", "scaled", "warning"), [(15, True, "stronger in movement"), (-20, False, "no maximal")]
)
def test_a_weak_maximal_trial_is_named(snr_db, scaled, warning):
    result = together((raw(), Conditions()), (raw(snr_db, seed=1), MAXIMAL))
    assert (result.value("peak_percent_maximal_soleus", LEFT) is not None) is scaled
    assert any(warning in text for text in result.warnings)


def test_curves_can_be_scaled_to_the_maximal_trial(tmp_path):
    write_overground(tmp_path / "walk.c3d")
    walk = read_trial(tmp_path / "walk.c3d")
    static = Trial("static", "test", 4.0, tuple(replace(c, data=2 * c.data) for c in walk.find(Role.EMG)))
    own = together((walk, Conditions())).curve("cycle_gastrocnemius", LEFT)
    result = together((walk, Conditions()), (static, MAXIMAL), normalise_to="maximal")
    assert result.curve("maximal_cycle_gastrocnemius", LEFT).y == pytest.approx(own.y / 2)
    alone = together((walk, Conditions()), normalise_to="maximal")
    assert alone.curve("cycle_gastrocnemius", LEFT).unit == "% of peak"
    assert any("No maximal contraction" in warning for warning in alone.warnings)


def test_a_maximal_trial_alone_gives_its_peak(analyse):
    result = analyse("emg", raw(), setup=Setup(conditions=MAXIMAL))
    assert result.value("peak_amplitude_soleus", LEFT) > 0.08
    assert result.value("mean_percent_dynamic_soleus", LEFT) is None


def test_conditions_share_a_peak_but_are_not_averaged(analyse):
    plain, loaded = Conditions(), Conditions(added_load_kg=10)
    result = together((raw(26.02), loaded), (raw(), plain), (raw(), plain))
    assert result.value("iemg_soleus", LEFT) == pytest.approx(analyse("emg", raw()).value("iemg_soleus", LEFT))
    assert [row[-1] for row in result.table("conditions").rows] == pytest.approx([50, 100], abs=2)


def test_a_clipped_channel_gives_timing_and_no_amplitude(analyse):
    result = analyse("emg", with_data(raw(), np.clip(raw().channels[0].data, -2e-4, 2e-4)))
    assert result.value("onset_time_soleus", LEFT) == pytest.approx(1.0, abs=0.01)
    for key in ("iemg", "peak_amplitude", "mean_percent_dynamic"):
        assert "clipped" in result.measure(f"{key}_soleus", LEFT).reason
    assert result.value("flagged_channels") == 1


def test_noise_is_not_scaled_to_its_own_peak(analyse):
    result = analyse("emg", raw(bursts=[]))
    for key in ("mean_percent_dynamic", "active_percent", "onset_time"):
        assert "no burst" in result.measure(f"{key}_soleus", LEFT).reason


def test_a_long_dropout_does_not_shrink_the_integrated_emg(analyse):
    result = analyse("emg", with_data(raw(), np.where(np.arange(4000) > 2000, 0.0, raw().channels[0].data)))
    assert "missing" in result.measure("iemg_soleus", LEFT).reason


def test_results_follow_a_dragged_onset_and_say_so(analyse):
    before = analyse("emg", raw())
    key = before.marks[0].key
    renamed = {"EMG left soleus": Muscle("Calf $x$", RIGHT)}
    after = analyse("emg", raw(), setup=Setup(edits=Edits(onsets={key: 1.2}), muscles=renamed), threshold_sd=3)
    assert after.value("onset_time_calf_x", RIGHT) == 1.2
    shorter = before.value("burst_duration_soleus", LEFT) - after.value("burst_duration_calf_x", RIGHT)
    assert shorter == pytest.approx(100, abs=10)
    assert [(mark.key == key, mark.edited) for mark in after.marks] == [(True, True), (False, False)]
    assert [row[-1] for row in after.table("bursts").rows] == ["edited", "detected"]
    assert any("Right Calf $x$, burst 1: the onset was edited" in warning for warning in after.warnings)


def test_an_onset_dragged_past_its_burst_is_not_applied(analyse):
    key = analyse("emg", raw()).marks[0].key
    result = analyse("emg", raw(), setup=Setup(edits=Edits(onsets={key: 2.0})))
    assert result.value("onset_time_soleus", LEFT) == pytest.approx(1.0, abs=0.01)
    assert any("not applied" in warning for warning in result.warnings)


def test_each_pooled_trial_keeps_its_own_time_span():
    trials = [prepare_trial(raw(), Setup(settings=settings)) for settings in ({}, {"start_s": 2.0})]
    rows = run_analysis(installed().get("emg"), trials).table("bursts").rows
    assert [row[2] for row in rows] == pytest.approx([1.0, 2.5, 2.5], abs=0.01)


def test_a_span_beyond_the_recording_is_explained(analyse):
    assert "time analysed" in analyse("emg", raw(), start_s=9).unavailable


@pytest.mark.filterwarnings("error")
def test_thirty_two_channels_fit_the_figure(tmp_path, analyse):
    write_overground(tmp_path / "walk.c3d")
    walk = read_trial(tmp_path / "walk.c3d")
    many = [emg_channel(f"muscle {k // 2}", FEET[k % 2], BURSTS, 4.0, seed=k) for k in range(32)]
    others = [channel for channel in walk.channels if channel.role is not Role.EMG]
    result = analyse("emg", replace(walk, channels=(*others, *many)), setup=Setup(task=Task.WALK))
    assert result.value("usable_channels", Side.BOTH) == 32
    assert sum(bool(axes.get_title()) for axes in drawn(result).axes) == 16

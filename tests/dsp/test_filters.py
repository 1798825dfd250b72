from functools import partial

import numpy as np
import pytest
from numpy.lib.stride_tricks import sliding_window_view

from gaitlab.dsp import filters, running
from gaitlab.model import NotAvailable

NOISE = np.random.default_rng(0).standard_normal(500)
BANDPASSES = [filters.bandpass, partial(filters.forward_bandpass, order=4, level_s=0.05)]


@pytest.mark.parametrize("bandpass", BANDPASSES)
@pytest.mark.parametrize(
    ("band", "said"), [((50, 200), "sampled at 100 Hz, too slowly .* 50 to 200 Hz"), ((30, 20), "must lie below")]
)
def test_an_impossible_band_is_refused_in_words(bandpass, band, said):
    with pytest.raises(NotAvailable, match=said):
        bandpass(NOISE, 100.0, *band)


@pytest.mark.parametrize("bandpass", BANDPASSES)
def test_a_band_that_ends_beyond_half_the_rate_is_a_high_pass(bandpass):
    quick = np.sin(2 * np.pi * 45 * np.arange(500) / 100)
    assert bandpass(quick + 7, 100.0, 5, 500)[100:400].std() == pytest.approx(quick.std(), rel=0.01)


@pytest.mark.parametrize("seed", range(20))
def test_a_running_statistic_is_that_of_each_window(seed):
    random = np.random.default_rng(seed)
    length, size = int(random.choice([1, 2, 3, 7, 60])), int(random.integers(1, 12))
    values = random.standard_normal(length)

    def windows(ends):
        return sliding_window_view(np.pad(values, (size // 2, (size - 1) // 2), mode=ends), size)

    assert running.running_mean(values, size) == pytest.approx(windows("edge").mean(axis=1))
    assert list(running.running_minimum(values, size)) == list(windows("edge").min(axis=1))
    assert list(running.running_maximum(values, size)) == list(windows("edge").max(axis=1))
    for ends in ("reflect", "edge"):
        assert list(running.running_median(values, size, ends)) == list(np.sort(windows(ends))[:, size // 2])


@pytest.mark.parametrize("gap", [np.s_[200:210], np.s_[200:210, 1]])
def test_a_gap_stays_as_wide_as_it_was_and_in_its_own_column(gap):
    values = np.column_stack([NOISE, NOISE[::-1]])
    values[gap] = np.nan
    filtered = filters.lowpass(values, 100, 6)
    assert (np.isnan(filtered) == np.isnan(values)).all()
    for column in range(2):
        assert filtered[:, column] == pytest.approx(filters.lowpass(values[:, column], 100, 6), nan_ok=True)

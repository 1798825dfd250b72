from functools import partial

import numpy as np
import pytest
from scipy import ndimage, signal

from gaitlab.dsp import filters, peaks, running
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


@pytest.mark.parametrize("seed", range(40))
def test_short_signals_get_what_scipy_would_give(seed):
    random = np.random.default_rng(seed)
    length, size = int(random.choice([1, 2, 3, 7, 60, 900])), int(random.integers(1, 30))
    values = 5 + random.standard_normal(length).cumsum().round(seed % 3)  # the rounding makes flat tops
    cutoff_hz = random.uniform(0.5, 49)
    padding = min(length - 1, round(300 / cutoff_hz))
    expected = signal.sosfiltfilt(signal.butter(2, cutoff_hz, fs=100, output="sos"), values, padlen=padding)
    assert filters.lowpass(values, 100, cutoff_hz) == pytest.approx(expected, abs=1e-9)
    assert running.running_mean(values, size) == pytest.approx(ndimage.uniform_filter1d(values, size, mode="nearest"))
    assert list(running.running_minimum(values, size)) == list(ndimage.minimum_filter1d(values, size, mode="nearest"))
    assert list(running.running_maximum(values, size)) == list(ndimage.maximum_filter1d(values, size, mode="nearest"))
    for ends, mode in (("reflect", "mirror"), ("edge", "nearest")):
        expected = ndimage.median_filter(values[:, None], (min(size, length), 1), mode=mode)[:, 0]
        assert list(running.running_median(values, min(size, length), ends)) == list(expected)
    assert list(peaks.local_maxima(values, 5)) == list(signal.find_peaks(values, height=5)[0])
    expected, _ = signal.find_peaks(values, prominence=1.5, distance=size + 0.5)
    assert list(peaks.prominent_peaks(values, 1.5, size + 0.5)) == list(expected)

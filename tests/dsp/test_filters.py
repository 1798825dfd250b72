from functools import partial

import numpy as np
import pytest

from gaitlab.dsp import filters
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

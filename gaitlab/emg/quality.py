"""Signs that an EMG channel recorded something other than a muscle."""

import numpy as np
import scipy

from gaitlab.dsp.filters import runs
from gaitlab.model import Array

MAINS_HZ = (50.0, 60.0)
# All limits here are our choice.
_DROPOUT_S = 0.1  # live EMG never holds one value this long
_SURVEYED_SAMPLES = 20000  # enough to know a signal's distribution
_FEWEST_LEVELS = 5  # an idle converter flickers between fewer

# A rectified signal. Its lowest values lie near zero, between these shares of its highest.
_LOWEST_SHARES = (-0.1, 0.5)
_LOPSIDED_RATIO = 0.35  # of the spread below the median to that above; raw EMG has 1
# Over this time raw EMG changes by 1.4 of its SD, and a smoothed signal by less than this share of it.
_SMOOTH_LAG_S = 0.01
_SMOOTH_SHARE = 0.3

# Clipping: of the samples near a limit, most are at it. Both distances are shares of the signal's range.
_AT_LIMIT_SHARE = 0.002
_NEAR_LIMIT_SHARE = 0.05
_FEWEST_CLIPPED = 5

# Interference. A muscle has little power above _HIGH_HZ, and a line under _LOWEST_LINE_HZ is movement artefact.
_HIGH_HZ = 150.0
_NARROW_BAND_HZ = 30.0
_LOWEST_LINE_HZ = 20.0
_LINE_BINS = 3  # Welch's window spreads a line over this many

# Mains hum: a line at a multiple of the mains frequency, far above the spectrum around it.
_HIGHEST_HARMONIC_HZ = 500.0
_TOP_MARGIN_HZ = 5.0  # a line needs some spectrum above it to be judged against
_LINE_HALF_WIDTH_HZ = 2.0
_LINE_HALF_WIDTH_BINS = 1.6  # in a short recording, whose bins are wide
_AROUND_WIDTHS = 4
_BACKGROUND_PERCENT = 60
_LINE_TIMES = 10.0  # the background


def without_dropouts(raw: Array, rate_hz: float) -> Array:
    """The signal with NaN where it stands still for 0.1 s or more, as a wireless sensor's does when it is lost."""
    cleaned = np.where(np.isfinite(raw), raw, np.nan)
    still = runs(cleaned[1:] == cleaned[:-1])
    for start, stop in still[still[:, 1] - still[:, 0] >= _DROPOUT_S * rate_hz]:
        cleaned[start : stop + 1] = np.nan
    return cleaned


def is_flat(known: Array) -> bool:
    """Whether the samples take no more than a few of the converter's steps."""
    return len(np.unique(known[:: _survey_step(known)])) < _FEWEST_LEVELS


def is_rectified(values: Array, rate_hz: float) -> bool:
    """Whether the samples crowd against zero from above, or make a smooth curve that comes near it.

    Raw EMG is symmetric about its middle, wherever that is, and is never smooth. A low-pass can take an envelope
    a little below zero.
    """
    known = values[np.isfinite(values)]
    lag = max(1, round(_SMOOTH_LAG_S * rate_hz))
    if len(known) <= 2 * lag:
        return False
    step = _survey_step(known)
    low, middle, high = np.percentile(known[::step], (0.5, 50, 99.5))
    least, most = _LOWEST_SHARES
    if not least * high <= low < most * high:
        return False
    lopsided = middle - low < _LOPSIDED_RATIO * (high - middle) and low <= middle / 2
    changes = known[lag::step] - known[:-lag:step]
    smooth = changes.std() < _SMOOTH_SHARE * known[::step].std()
    return bool(lopsided or smooth)


def clipped_share(known: Array) -> float:
    """The share of samples that pile up at the highest or the lowest value."""
    top, bottom = known.max(), known.min()
    piled = _piled_up(top - known, top - bottom) + _piled_up(known - bottom, top - bottom)
    return piled / len(known)


def spectrum(signal: Array, rate_hz: float) -> tuple[Array, Array]:
    """Frequencies about 1 Hz apart and the power in each, which sums to the variance of the known samples."""
    known = np.isfinite(signal)
    frequencies, density = scipy.signal.welch(
        np.where(known, signal, 0.0), rate_hz, nperseg=min(len(signal), round(rate_hz)), detrend=False
    )
    return frequencies, density * frequencies[1] / known.mean()


def tone_share(frequencies: Array, power: Array) -> float:
    """The greatest share of the power in one line, or in 30 Hz above 150 Hz. A muscle's spectrum is far broader."""
    high = power[frequencies > _HIGH_HZ]
    band_bins = round(_NARROW_BAND_HZ / frequencies[1])
    band = np.convolve(high, np.ones(band_bins)).max() if len(high) else 0.0
    above_artefact = np.where(frequencies > _LOWEST_LINE_HZ, power, 0.0)
    line = np.convolve(above_artefact, np.ones(_LINE_BINS)).max()
    return float(max(band, line) / power.sum())


def mains_hum(frequencies: Array, power: Array) -> tuple[float, float]:
    """The mains frequency with the most power in sharp lines at its multiples, and that power."""
    top_hz = min(frequencies[-1] - _TOP_MARGIN_HZ, _HIGHEST_HARMONIC_HZ)
    hums = {}
    for mains_hz in MAINS_HZ:
        harmonics_hz = np.arange(mains_hz, top_hz, mains_hz).tolist()
        hums[mains_hz] = float(sum(_line_power(frequencies, power, line_hz) for line_hz in harmonics_hz))
    strongest = max(hums, key=lambda mains_hz: hums[mains_hz])
    return strongest, hums[strongest]


def _line_power(frequencies: Array, power: Array, line_hz: float) -> float:
    """What a sharp line at that frequency adds to the spectrum around it; 0 if there is none."""
    width_hz = max(_LINE_HALF_WIDTH_HZ, _LINE_HALF_WIDTH_BINS * frequencies[1])
    distance_hz = np.abs(frequencies - line_hz)
    line = power[distance_hz <= width_hz]
    around = power[(distance_hz > width_hz) & (distance_hz <= _AROUND_WIDTHS * width_hz)]
    background = np.percentile(around, _BACKGROUND_PERCENT)
    if line.max() <= _LINE_TIMES * background:
        return 0.0
    return float(line.sum() - background * len(line))


def _piled_up(distance: Array, extent: float) -> int:
    """How many samples are clipped at one limit, from each one's distance to it."""
    at_limit = int(np.count_nonzero(distance <= _AT_LIMIT_SHARE * extent))
    near_limit = np.count_nonzero(distance <= _NEAR_LIMIT_SHARE * extent)
    if at_limit < _FEWEST_CLIPPED or at_limit <= near_limit / 2:
        return 0
    # A converter with coarse steps also repeats its extreme value, but less often than the value next to it.
    at_next_value = np.count_nonzero(distance == distance[distance > 0].min())
    return at_limit if at_limit > at_next_value else 0


def _survey_step(known: Array) -> int:
    return len(known) // _SURVEYED_SAMPLES + 1

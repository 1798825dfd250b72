"""Signs that an EMG channel recorded something other than a muscle."""

import numpy as np
import scipy

from gaitlab.dsp.filters import runs
from gaitlab.model import Array

MAINS_HZ = (50.0, 60.0)
_DROPOUT_S = 0.1


def without_dropouts(raw: Array, rate_hz: float) -> Array:
    """The signal with NaN where it stands still for 0.1 s or more, as a wireless sensor's does when it is lost."""
    cleaned = np.where(np.isfinite(raw), raw, np.nan)
    still = runs(cleaned[1:] == cleaned[:-1])
    for start, stop in still[still[:, 1] - still[:, 0] >= _DROPOUT_S * rate_hz]:
        cleaned[start : stop + 1] = np.nan
    return cleaned


def is_flat(known: Array) -> bool:
    """Whether the samples take no more than a few of the converter's steps."""
    return len(np.unique(known[:: len(known) // 20000 + 1])) < 5


def is_rectified(values: Array, rate_hz: float) -> bool:
    """Whether the samples crowd against zero from above, or make a smooth curve that comes near it.

    Raw EMG is symmetric about its middle, wherever that is, and is never smooth. A low-pass can take an envelope
    a little below zero.
    """
    known = values[np.isfinite(values)]
    lag = max(1, round(0.01 * rate_hz))
    if len(known) <= 2 * lag:
        return False
    step = len(known) // 20000 + 1
    low, middle, high = np.percentile(known[::step], (0.5, 50, 99.5))
    if not -0.1 * high <= low < 0.5 * high:
        return False
    lopsided = middle - low < 0.35 * (high - middle) and low <= 0.5 * middle
    return bool(lopsided or (known[lag::step] - known[:-lag:step]).std() < 0.3 * known[::step].std())


def clipped_share(known: Array) -> float:
    """The share of samples that pile up at the highest or the lowest value."""
    top, bottom = known.max(), known.min()
    piled = 0
    for distance in (top - known, known - bottom):
        at_limit = int(np.count_nonzero(distance <= 0.002 * (top - bottom)))
        # A converter with coarse steps also repeats its extreme value, but less often than the values next to it.
        if at_limit >= 5 and at_limit > 0.5 * np.count_nonzero(distance <= 0.05 * (top - bottom)):
            piled += at_limit if at_limit > np.count_nonzero(distance == distance[distance > 0].min()) else 0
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
    high = power[frequencies > 150]
    band = np.convolve(high, np.ones(round(30 / frequencies[1]))).max() if len(high) else 0.0
    line = np.convolve(np.where(frequencies > 20, power, 0.0), np.ones(3)).max()
    return float(max(band, line) / power.sum())


def mains_hum(frequencies: Array, power: Array) -> tuple[float, float]:
    """The mains frequency with the most power in sharp lines at its multiples, and that power."""
    width = max(2.0, 1.6 * frequencies[1])
    hums = dict.fromkeys(MAINS_HZ, 0.0)
    for mains_hz in MAINS_HZ:
        for line_hz in np.arange(mains_hz, min(frequencies[-1] - 5, 500), mains_hz):
            distance = np.abs(frequencies - line_hz)
            line, around = power[distance <= width], power[(distance > width) & (distance <= 4 * width)]
            if line.max() > 10 * (background := np.percentile(around, 60)):
                hums[mains_hz] += float(line.sum() - background * len(line))
    strongest = max(hums, key=lambda mains_hz: hums[mains_hz])
    return strongest, hums[strongest]

"""When a burst began, from the likelihood of a step or a ramp in the unsmoothed signal's variance.

A threshold is crossed late by a burst that rises slowly, and early by an abrupt one, which the smoothing spreads. Here
rises of many lengths are tried from every instant, so the whole rise points back to its foot. The idea is that of the
generalised likelihood ratio detectors in Staude et al. 2001, EURASIP J Appl Signal Process 2:67-81.
"""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from gaitlab.model import Array

# These numbers are fitted on simulated bursts: ours, and the odd-numbered ones of Kowalski's set.
_BIN_S = 0.002  # surface EMG has about 500 independent values a second, so each bin counts as one
# How long a rise may take, and its weight. Every ramp explains part of a step too, so with equal weights the ramps
# would outvote it and place it early.
_RISE_WEIGHTS = {1e-6: 6.0, 0.01: 1.5, 0.02: 1.0, 0.04: 1.0, 0.07: 1.0, 0.12: 1.0, 0.2: 1.0, 0.3: 1.0, 0.45: 1.0}
_GAINS = np.array([0.6, 0.8, 1.0, 1.3, 1.8])  # the amplitude that the rise ends at, over the one measured
_FLICKER_SHARE = 0.004  # of the burst's power, so 6% of its amplitude: beside a strong burst, less is not its onset
_LEAST_POWER_RATIO = 2.0  # of a burst to the rest; with no contrast, every instant would be as likely
_QUANTILES = (0.05, 0.5, 0.95)
# A start is sharp if this much of the burst already places it, nine times in ten, within so narrow a range.
_CLOSE_BY_S = 0.12
_SHARP_S = 0.04


def likeliest_onset(signal: Array, inside: int, rate_hz: float, rest_variance: float) -> int:
    """The median, by likelihood, of the samples at which the variance may have begun to rise.

    ``signal`` is band-passed, and runs from before an onset to the burst's height. Sample ``inside`` is in the burst.
    """
    # A reflex followed by a stronger response looks like one long ramp, so a sharp start is first sought close by.
    close_by = signal[: inside + round(_CLOSE_BY_S * rate_hz)]
    early, median, late = _onset_quantiles(close_by, inside, rate_hz, rest_variance)
    if late - early > _SHARP_S * rate_hz:
        _, median, _ = _onset_quantiles(signal, inside, rate_hz, rest_variance)
    return median


def _onset_quantiles(signal: Array, inside: int, rate_hz: float, rest_variance: float) -> list[int]:
    """The samples before which the onset lies with each probability in ``_QUANTILES``."""
    power = signal**2
    floor = max(rest_variance, _FLICKER_SHARE * float(power[inside:].mean()))
    risen = (inside + len(power)) // 2
    power_ratio = max(float(power[risen:].mean()) / floor, _LEAST_POWER_RATIO)

    bin_size = max(1, round(_BIN_S * rate_hz))
    bins = len(power) // bin_size
    if not bins:
        return [inside for _ in _QUANTILES]
    binned = power[: bins * bin_size].reshape(bins, bin_size).mean(axis=1) / floor
    since_onset_s = (np.arange(bins) + 0.5) * bin_size / rate_hz
    variances, weights = _rises(since_onset_s, power_ratio)

    # The log-likelihood ratio, against rest throughout, of each rise (column) beginning at each bin (row).
    from_each_bin = sliding_window_view(np.pad(binned, (0, bins - 1)), bins)
    explained = np.ascontiguousarray(from_each_bin) @ (1 - 1 / variances)
    expected = np.cumsum(np.log(variances), axis=0)[::-1]
    log_ratio = (explained - expected) / 2
    likelihood = np.exp(log_ratio - log_ratio.max()) @ weights
    cumulative = np.cumsum(likelihood)
    return [bin_size * int(np.searchsorted(cumulative, share * cumulative[-1])) for share in _QUANTILES]


def _rises(since_onset_s: Array, power_ratio: float) -> tuple[Array, Array]:
    """The variance over that at rest, with a row for each time and a column for each rise; and the rises' weights."""
    rise_times_s = np.array(list(_RISE_WEIGHTS))
    progress = np.minimum(since_onset_s[:, None] / rise_times_s, 1.0)
    ramps = np.kron(progress, _GAINS)  # each rise time with each gain
    weights = np.repeat(list(_RISE_WEIGHTS.values()), len(_GAINS))
    # A silent muscle's activity adds its power to the noise. In a muscle that is already on, the amplitude grows.
    from_silence = 1 + (power_ratio - 1) * ramps**2
    from_activity = (1 + (np.sqrt(power_ratio) - 1) * ramps) ** 2
    return np.hstack([from_silence, from_activity]), np.tile(weights, 2)

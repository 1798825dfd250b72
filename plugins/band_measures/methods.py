"""The usual definitions of the methods that Peng et al. 2021 only name (section II-E)."""

import numpy as np
import scipy
from numpy.lib.stride_tricks import sliding_window_view

from gaitlab.api import Array

from .quantities import LEVELS

_ROUNDING_SHARE = 1e-20  # a squared error below this share of the signal's energy is rounding error


def granger_index(source: Array, target: Array, lags: int) -> float | None:
    """ln of the target's squared prediction error from its own past over that from both pasts (Granger, Geweke).

    None if the target's own past predicts it to rounding error, when the ratio would be one of rounding errors.
    """
    present = target[lags:]
    own_past = np.column_stack([np.ones(len(present)), sliding_window_view(target[:-1], lags)])
    both_pasts = np.column_stack([own_past, sliding_window_view(source[:-1], lags)])
    error_alone = _squared_error(own_past, present)
    error_with_source = _squared_error(both_pasts, present)
    floor = _ROUNDING_SHARE * float((present**2).sum())
    if error_alone <= floor:
        return None
    index = float(np.log(error_alone / max(error_with_source, floor)))
    return max(0.0, index)


def _squared_error(past: Array, present: Array) -> float:
    """Of the best linear prediction."""
    weights = np.linalg.lstsq(past, present, rcond=1e-12)[0]
    return float(((present - past @ weights) ** 2).sum())


def symbolic_symmetry(left: Array, right: Array, symbols: int, bin_samples: int) -> float | None:
    """Sant'Anna and Wickström's index, from 0 (alike) to 100. None if no symbol ever returns.

    Each signal is coded as equally frequent symbols. For each symbol, the times between its returns make a
    histogram. The index is the summed difference of the feet's histograms over their sum, with each symbol
    weighted by one over its number of filled bins.
    """
    difference = total = 0.0
    for of_left, of_right in zip(_return_periods(left, symbols), _return_periods(right, symbols), strict=True):
        if not of_left.size and not of_right.size:
            continue
        longest = max(of_left.max(initial=0), of_right.max(initial=0))
        bins = longest // bin_samples + 1
        first = _histogram(of_left // bin_samples, bins)
        second = _histogram(of_right // bin_samples, bins)
        filled = np.count_nonzero(first + second)
        difference += np.abs(first - second).sum() / filled
        total += (first + second).sum() / filled
    return 100 * difference / total if total else None


def _histogram(bin_numbers: np.ndarray, bins: int) -> Array:
    """The share of the values in each bin."""
    return np.bincount(bin_numbers, minlength=bins) / max(len(bin_numbers), 1)


def _return_periods(values: Array, symbols: int) -> list[np.ndarray]:
    """For each symbol, the samples from one entry into it to the next."""
    edges = np.quantile(values, np.arange(1, symbols) / symbols)
    coded = np.searchsorted(edges, values)
    entries = np.flatnonzero(np.diff(coded)) + 1
    return [np.diff(entries[coded[entries] == symbol]) for symbol in range(symbols)]


def cross_correlation(left: Array, right: Array, longest: int) -> Array:
    """Normalised cross-correlation for each delay of the right signal from ``-longest`` to ``longest`` samples."""
    left, right = left - left.mean(), right - right.mean()
    size = np.sqrt((left**2).sum() * (right**2).sum())
    full = scipy.signal.correlate(right, left, method="fft") / size
    no_delay = len(left) - 1
    return full[no_delay - longest : no_delay + longest + 1]


def wavelet_features(values: Array, rate_hz: float, wavelet: str) -> dict[tuple[str, str], float]:
    """The 35 features by (level, statistic). Energy is per second, so that it does not grow with the walk."""
    import pywt

    features: dict[tuple[str, str], float] = {}
    coefficients = pywt.wavedec(values, wavelet, mode="symmetric", level=len(LEVELS) - 1)
    for level, part in zip(LEVELS, reversed(coefficients), strict=True):
        energy = (part**2).sum() * rate_hz / len(values)
        found = {"max": part.max(), "min": part.min(), "mean": part.mean(), "variance": part.var(), "energy": energy}
        features |= {(level, statistic): float(value) for statistic, value in found.items()}
    return features

"""Butterworth filters and moving means along the first axis, without delay unless it is said.

Gaps (NaN) stay gaps and do not spread.
"""

from collections.abc import Callable
from functools import lru_cache, partial

import numpy as np
from numpy.typing import NDArray

from gaitlab.dsp import _lazy_scipy as scipy
from gaitlab.dsp import _second_order
from gaitlab.dsp.running import running_mean
from gaitlab.model import Array, NotAvailable

_PADDING_PERIODS = 3  # of the slowest cut-off: by then the filter has settled


def runs(mask: NDArray[np.bool_]) -> NDArray[np.intp]:
    """The (start, stop) indices of each run of True, with shape (runs, 2)."""
    enclosed = np.concatenate(([False], mask, [False]))
    return np.flatnonzero(enclosed[1:] != enclosed[:-1]).reshape(-1, 2)


def lowpass(values: Array, rate_hz: float, cutoff_hz: float, order: int = 2) -> Array:
    """The values as they are if the cut-off is 0, or at or above half the rate."""
    if not 0 < cutoff_hz < rate_hz / 2:
        return values
    if order == 2 and len(values) <= _second_order.MOST_SAMPLES:
        both_ways = partial(_second_order.lowpass_both_ways, cutoff_per_sample=cutoff_hz / rate_hz)
        return _each_stretch(both_ways, values, rate_hz / cutoff_hz)
    sections = _butterworth(order, cutoff_hz, "lowpass", rate_hz)
    return _both_ways(sections, values, rate_hz / cutoff_hz)


def bandpass(values: Array, rate_hz: float, low_hz: float, high_hz: float, order: int = 2) -> Array:
    """A low-pass if ``low_hz`` is 0, a high-pass if ``high_hz`` is at or above half the rate. Raises NotAvailable."""
    if low_hz <= 0:
        return lowpass(values, rate_hz, high_hz, order)
    return _both_ways(_band_sections(rate_hz, low_hz, high_hz, order), values, rate_hz / low_hz)


def forward_bandpass(values: Array, rate_hz: float, low_hz: float, high_hz: float, order: int, level_s: float) -> Array:
    """A band-pass of one signal that cannot ring ahead of a change, at the price of a delay. Raises NotAvailable.

    The mean of the first ``level_s`` of each stretch is taken off, so that an offset does not start it with a step.
    """
    sections = _band_sections(rate_hz, low_hz, high_hz, order)
    filtered = np.full(len(values), np.nan)
    for start, stop in runs(np.isfinite(values)):
        stretch = values[start:stop]
        offset = stretch[: max(1, round(level_s * rate_hz))].mean()
        filtered[start:stop] = scipy.signal.sosfilt(sections, stretch - offset)
    return filtered


def moving_mean(values: Array, samples: float) -> Array:
    """A centred mean along the first axis, for signals without gaps."""
    return running_mean(values, max(1, round(samples)))


def moving_average(values: Array, rate_hz: float, window_s: float) -> Array:
    """A centred mean of one signal that may have gaps."""
    averaged = np.full(len(values), np.nan)
    odd_size = 2 * round(window_s * rate_hz / 2) + 1
    for start, stop in runs(np.isfinite(values)):
        averaged[start:stop] = scipy.ndimage.uniform_filter1d(values[start:stop], odd_size)
    return averaged


def _band_sections(rate_hz: float, low_hz: float, high_hz: float, order: int) -> Array:
    if low_hz >= high_hz:
        raise NotAvailable(f"the filter's low edge ({low_hz:g} Hz) must lie below its high edge ({high_hz:g} Hz)")
    if low_hz >= rate_hz / 2:
        raise NotAvailable(
            f"the signal was sampled at {rate_hz:g} Hz, too slowly for a filter band of {low_hz:g} to {high_hz:g} Hz; "
            "check the recording's rate, or lower the band"
        )
    if high_hz >= rate_hz / 2:
        return _butterworth(order, low_hz, "highpass", rate_hz)
    return _butterworth(order, (low_hz, high_hz), "bandpass", rate_hz)


@lru_cache(maxsize=64)  # designing a filter takes longer than running it over a pass of the walkway
def _butterworth(order: int, edges_hz: float | tuple[float, float], kind: str, rate_hz: float) -> Array:
    return scipy.signal.butter(order, edges_hz, kind, fs=rate_hz, output="sos")


def _both_ways(sections: Array, values: Array, period_samples: float) -> Array:
    return _each_stretch(partial(scipy.signal.sosfiltfilt, sections), values, period_samples)


def _each_stretch(both_ways: Callable[..., Array], values: Array, period_samples: float) -> Array:
    if values.ndim > 1:
        return np.stack([_each_stretch(both_ways, column, period_samples) for column in values.T], axis=1)
    filtered = np.full(len(values), np.nan)
    for start, stop in runs(np.isfinite(values)):
        padding = min(stop - start - 1, round(_PADDING_PERIODS * period_samples))
        filtered[start:stop] = both_ways(values[start:stop], padlen=padding)
    return filtered

"""Butterworth filters and moving means along the first axis, without delay unless it is said.

Gaps (NaN) stay gaps and do not spread.
"""

from functools import lru_cache

import numpy as np
import scipy
from numpy.typing import NDArray

from gaitlab.dsp.running import running_mean
from gaitlab.messages import Message
from gaitlab.model import Array, NotAvailable

_PADDING_PERIODS = 3  # our choice; periods of the lowest cut-off, for the filter to settle


def runs(mask: NDArray[np.bool_]) -> NDArray[np.intp]:
    """The (start, stop) indices of each run of True in ``mask`` (n,), as for a slice, with shape (runs, 2)."""
    enclosed = np.concatenate(([False], mask, [False]))
    return np.flatnonzero(enclosed[1:] != enclosed[:-1]).reshape(-1, 2)


def lowpass(values: Array, rate_hz: float, cutoff_hz: float, order: int = 2) -> Array:
    """``values`` (n,) or (n, columns), sampled at ``rate_hz``, without what lies above ``cutoff_hz``.

    A filter of that ``order`` runs forwards and backwards. The values come back as they are if the cut-off is 0, or at
    or above half the rate.
    """
    if not 0 < cutoff_hz < rate_hz / 2:
        return values
    sections = _butterworth(order, cutoff_hz, "lowpass", rate_hz)
    return _both_ways(sections, values, rate_hz / cutoff_hz)


def bandpass(values: Array, rate_hz: float, low_hz: float, high_hz: float, order: int = 2) -> Array:
    """What lies between ``low_hz`` and ``high_hz`` in ``values`` (n,) or (n, columns), sampled at ``rate_hz``.

    A filter of that ``order`` runs forwards and backwards. It is a low-pass if ``low_hz`` is 0, and a high-pass if
    ``high_hz`` is at or above half the rate. Raises NotAvailable if the rate cannot hold the band.
    """
    if low_hz <= 0:
        return lowpass(values, rate_hz, high_hz, order)
    return _both_ways(_band_sections(rate_hz, low_hz, high_hz, order), values, rate_hz / low_hz)


def forward_bandpass(values: Array, rate_hz: float, low_hz: float, high_hz: float, order: int, level_s: float) -> Array:
    """A band-pass of ``values`` (n,) that cannot ring ahead of a change, at the price of a delay.

    ``rate_hz``, ``low_hz``, ``high_hz`` and ``order`` are as in ``bandpass``, and so is the error.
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
    """A centred mean over that many ``samples`` of ``values`` (n,) or (n, columns), which have no gaps."""
    return running_mean(values, max(1, round(samples)))


def moving_average(values: Array, rate_hz: float, window_s: float) -> Array:
    """A centred mean over ``window_s`` seconds of ``values`` (n,), sampled at ``rate_hz``, which may have gaps."""
    averaged = np.full(len(values), np.nan)
    odd_size = 2 * round(window_s * rate_hz / 2) + 1
    for start, stop in runs(np.isfinite(values)):
        averaged[start:stop] = scipy.ndimage.uniform_filter1d(values[start:stop], odd_size)
    return averaged


def _band_sections(rate_hz: float, low_hz: float, high_hz: float, order: int) -> Array:
    if low_hz >= high_hz:
        raise NotAvailable(Message("dsp.edges_reversed", low_hz=low_hz, high_hz=high_hz))
    if low_hz >= rate_hz / 2:
        raise NotAvailable(Message("dsp.rate_too_low", rate_hz=rate_hz, low_hz=low_hz, high_hz=high_hz))
    if high_hz >= rate_hz / 2:
        return _butterworth(order, low_hz, "highpass", rate_hz)
    return _butterworth(order, (low_hz, high_hz), "bandpass", rate_hz)


@lru_cache(maxsize=64)  # designing a filter takes longer than running it over a pass of the walkway
def _butterworth(order: int, edges_hz: float | tuple[float, float], kind: str, rate_hz: float) -> Array:
    return scipy.signal.butter(order, edges_hz, kind, fs=rate_hz, output="sos")


def _both_ways(sections: Array, values: Array, period_samples: float) -> Array:
    """Each stretch between gaps is filtered by itself. Columns with the same gaps go through SciPy in one call."""
    known = np.isfinite(values)
    if values.ndim > 1:
        if not (known == known[:, :1]).all():
            return np.stack([_both_ways(sections, column, period_samples) for column in values.T], axis=1)
        known = known[:, 0]
    filtered = np.full(values.shape, np.nan)
    for start, stop in runs(known):
        padding = min(stop - start - 1, round(_PADDING_PERIODS * period_samples))
        filtered[start:stop] = scipy.signal.sosfiltfilt(sections, values[start:stop], axis=0, padlen=padding)
    return filtered

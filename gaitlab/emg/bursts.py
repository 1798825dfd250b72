"""The resting level of an EMG signal, and the bursts that rise from it.

Chen (2019) puts an onset where the envelope passes its baseline by 2 SD. Here that rule finds the bursts, with two
additions. Noise alone passes 2 SD about 3% of the time, so a burst must also stand clear of the resting level: three
times it for 50 ms, or 1.8 times it for 150 ms. Smoothing without delay moves a crossing up to 25 ms early, so the
onset is then timed on the unsmoothed signal, by the likelihood of a step or a ramp in its variance.
"""

from dataclasses import dataclass

import numpy as np

from gaitlab.dsp.filters import forward_bandpass, moving_average, runs
from gaitlab.model import Array

_LEAST_REST_S = 0.05
_LONGEST_DIP_S = 0.05
_TAIL_S = 0.1
_RISES_S = np.array([1e-6, 0.01, 0.02, 0.04, 0.07, 0.12])
# Every ramp explains part of a step too, so with equal weights the ramps would outvote it and place it early.
_RISE_WEIGHTS = np.array([6.0, 1.5, 1.0, 1.0, 1.0, 1.0])
_GAINS = np.array([0.6, 0.8, 1.0, 1.3, 1.8])


@dataclass(frozen=True)
class Rest:
    """The envelope's mean and SD, and the band-passed signal's variance, while the muscle is quietest."""

    mean: float
    sd: float
    variance: float


@dataclass(frozen=True)
class Burst:
    """A start or an end that was not seen is only where the signal begins or stops."""

    start_s: float
    end_s: float
    start_seen: bool = True
    end_seen: bool = True


def emg_band(raw: Array, rate_hz: float, low_hz: float, high_hz: float) -> Array:
    """A fourth-order Butterworth band-pass, run forwards only. Gaps stay gaps and do not spread.

    Run both ways, it would ring ahead of a burst. Forwards, the default band delays 100 Hz by about 1 ms.
    """
    return forward_bandpass(raw, rate_hz, low_hz, high_hz, order=4, level_s=0.05)


def find_rest(signal: Array, envelope: Array, rate_hz: float) -> Rest | None:
    """The baseline, from the quiet stretches wherever they lie; None if the signal is too short to have any."""
    slow = moving_average(np.abs(signal), rate_hz, 0.1)
    known = slow[np.isfinite(slow)]
    if len(known) < 2 * _LEAST_REST_S * rate_hz:
        return None
    level = np.percentile(known[:: max(1, round(rate_hz / 200))], 5)
    quiet = slow <= 1.5 * level
    # The quietest twentieth lies below the true resting level; one step up from it takes in the whole of the rest.
    quiet = slow <= 1.4 * slow[quiet].mean()
    if quiet.sum() < _LEAST_REST_S * rate_hz or not level > 0:
        return None
    return Rest(float(envelope[quiet].mean()), float(envelope[quiet].std()), float(np.mean(signal[quiet] ** 2)))


def find_bursts(
    signal: Array,
    envelope: Array,
    rate_hz: float,
    rest: Rest,
    threshold_sd: float,
    least_s: float,
    zero_s: float = 0.0,
    floor_share: float = 0.0,
) -> list[Burst]:
    """The bursts in time order, the first sample being at ``zero_s``.

    With a ``floor_share``, activity below that share of the way from rest to the usual peak counts as rest too.
    """
    average = moving_average(np.abs(signal), rate_hz, 0.05)
    above = envelope > rest.mean + threshold_sd * rest.sd
    if floor_share and above.any():
        above &= average > rest.mean + floor_share * (np.nanpercentile(average, 98) - rest.mean)
    margin, tail = 0.03 * rate_hz, _TAIL_S * rate_hz
    bursts = []
    for first, last in runs(np.isfinite(signal)).tolist():
        spans: list[list[int]] = []
        for start, stop in (first + _held(above[first:last], rate_hz, least_s)).tolist():
            level = average[start:stop] / rest.mean
            if spans and start - spans[-1][1] < tail and stop - start < tail:
                spans[-1][1] = stop
            elif level.max() > 3.0 or (stop - start > 0.15 * rate_hz and level.mean() > 1.8):
                spans.append([start, stop])
        earliest = first
        for start, stop in spans:
            onset, seen = first, start - first > margin
            if seen:
                # Noise just ahead of a burst can be joined to it, so the search must reach the burst proper.
                leading = average[start : min(stop, start + round(0.2 * rate_hz))]
                proper = start + int(np.argmax(leading >= min(3.0 * rest.mean, leading.max())))
                begin = max(earliest, start - round(0.06 * rate_hz))
                power = signal[begin : min(stop, proper + round(0.12 * rate_hz))] ** 2
                # Between two bursts a muscle may not come down to rest, and the rise is then from where it is.
                lull = float(np.mean(power[: max(1, (start - begin) // 2)])) if floor_share else 0.0
                onset = begin + _onset(power, proper - begin, rate_hz, max(rest.variance, lull))
            bursts.append(Burst(zero_s + onset / rate_hz, zero_s + stop / rate_hz, seen, last - stop > margin))
            earliest = stop
    return bursts


def _held(above: np.ndarray, rate_hz: float, least_s: float) -> np.ndarray:
    """The (start, stop) of each stretch that stays above the threshold for ``least_s``, short dips aside."""
    spans = _joined(runs(above), 0.005 * rate_hz)
    spans = spans[spans[:, 1] - spans[:, 0] >= min(least_s, 0.02) * rate_hz]
    spans = _joined(spans, _LONGEST_DIP_S * rate_hz)
    return spans[spans[:, 1] - spans[:, 0] >= least_s * rate_hz]


def _joined(spans: np.ndarray, longest_gap: float) -> np.ndarray:
    if not len(spans):
        return spans
    apart = spans[1:, 0] - spans[:-1, 1] > longest_gap
    return np.column_stack([spans[np.r_[True, apart], 0], spans[np.r_[apart, True], 1]])


def _onset(power: Array, inside: int, rate_hz: float, rest_variance: float) -> int:
    """The median, by likelihood, of the samples at which the variance may have begun to rise.

    ``power`` is the squared signal around an onset, and the sample ``inside`` lies in the burst.
    """
    burst = float(power[(inside + len(power)) // 2 :].mean())
    # Beside a very strong burst, a flicker of a few percent of its size is not its onset.
    floor = max(rest_variance, 0.004 * float(power[inside:].mean()))
    step = max(1, round(rate_hz / 1000))
    power = power[: len(power) // step * step].reshape(-1, step).mean(axis=1) / floor
    ramps = np.minimum((np.arange(len(power))[:, None] + 0.5) * step / rate_hz / _RISES_S, 1.0)
    variances = 1 + max(burst / floor - 1, 1.0) * (ramps[:, :, None] * _GAINS).reshape(len(power), -1) ** 2
    after = np.lib.stride_tricks.sliding_window_view(np.r_[power, np.zeros(len(power) - 1)], len(power))
    evidence = np.ascontiguousarray(after) @ (1 - 1 / variances) - np.cumsum(np.log(variances), axis=0)[::-1]
    # Neighbouring samples are not independent: surface EMG has about 500 independent values a second.
    likelihood = np.exp((evidence - evidence.max()) / 2 * min(1.0, 500 * step / rate_hz))
    weights = np.cumsum(likelihood @ np.repeat(_RISE_WEIGHTS, len(_GAINS)))
    return step * int(np.searchsorted(weights, weights[-1] / 2))

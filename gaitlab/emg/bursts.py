"""The resting level of an EMG signal, and the bursts that rise from it.

Chen (2019) puts an onset where the envelope passes its baseline by 2 SD. Here that rule finds the bursts. Noise alone
passes 2 SD about 3% of the time, so a burst must also stand clear of the resting level. Its onset is then timed by
likelihood, or else left at the thesis's crossing.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from gaitlab.dsp.filters import forward_bandpass, moving_average, runs
from gaitlab.emg._onset_likelihood import likeliest_onset
from gaitlab.model import Array

AVERAGE_S = 0.05  # the moving average of Chen 2019, chapter 6
ONSET_METHODS = ("likelihood", "threshold")

# The limits below are our choice, unless they name Chen. They were tried on simulated bursts.
# The resting level:
_LEAST_REST_S = 0.05  # as long as the baseline of Chen 2019, chapter 6
_SLOW_AVERAGE_S = 0.1
_SURVEY_HZ = 200.0  # ample for a percentile of so slow an average
_QUIETEST_PERCENT = 5
# The quietest twentieth lies below the true resting level. Two steps up from it take in the whole of the rest.
_FIRST_STEP_UP, _SECOND_STEP_UP = 1.5, 1.4

# A burst reaches the first multiple of the resting level, or keeps to the second for long. Noise does neither.
_CLEAR_TIMES = 3.0
_LASTING_TIMES, _LASTING_S = 1.8, 0.15
_USUAL_PEAK_PERCENT = 98  # a percentile, so that one artefact does not set the peak
# The envelope flickers about the threshold. Tiny dips are closed, blips are dropped, and then longer dips are closed.
_TINY_DIP_S, _BLIP_S, _LONGEST_DIP_S = 0.005, 0.02, 0.05
_TAIL_S = 0.1  # activity this brief, this soon after a burst, is its tail
_EDGE_S = 0.03  # this near to a gap or the recording's end, the burst may go on unseen

# The stretch on which an onset is timed:
_LOOK_BACK_S = 0.2  # a slow burst crosses the threshold up to this long after it began
_LULL_S = 0.06  # between the bursts of a walk, only the time just before one shows where it rises from
_CLEAR_WITHIN_S = 0.2  # noise just ahead of a burst can be joined to it, so the burst proper is sought this far
_LOOK_AHEAD_S = 0.3
_FADED_SHARE = 0.7  # of the height reached: below it the burst is fading, which no rise describes


@dataclass(frozen=True)
class Rest:
    """The envelope's mean and SD, and the band-passed signal's variance, while the muscle is quietest."""

    mean: float
    sd: float
    variance: float


@dataclass(frozen=True)
class Burst:
    """A muscle's activity from ``start_s`` to ``end_s``, in seconds of the trial.

    Without ``start_seen`` or ``end_seen``, that time is only where the signal begins or stops.
    """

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
    slow = moving_average(np.abs(signal), rate_hz, _SLOW_AVERAGE_S)
    known = slow[np.isfinite(slow)]
    if len(known) < 2 * _LEAST_REST_S * rate_hz:
        return None
    surveyed = known[:: max(1, round(rate_hz / _SURVEY_HZ))]
    quietest = np.percentile(surveyed, _QUIETEST_PERCENT)
    quiet = slow <= _FIRST_STEP_UP * quietest
    quiet = slow <= _SECOND_STEP_UP * slow[quiet].mean()
    if quiet.sum() < _LEAST_REST_S * rate_hz or not quietest > 0:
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
    onset_method: str = "likelihood",
) -> list[Burst]:
    """The bursts in time order, the first sample being at ``zero_s``.

    With a ``floor_share``, activity below that share of the way from rest to the usual peak counts as rest too.
    """
    if onset_method not in ONSET_METHODS:
        raise ValueError(f"the onset method must be one of {ONSET_METHODS}")
    average = moving_average(np.abs(signal), rate_hz, AVERAGE_S)
    above = envelope > rest.mean + threshold_sd * rest.sd
    if floor_share and above.any():
        usual_peak = np.nanpercentile(average, _USUAL_PEAK_PERCENT)
        above &= average > rest.mean + floor_share * (usual_peak - rest.mean)
    level = average / rest.mean
    edge = _EDGE_S * rate_hz

    bursts = []
    for first, last in runs(np.isfinite(signal)).tolist():
        held = first + _held(above[first:last], rate_hz, least_s)
        earliest = first
        for start, stop in _standing_clear(held, level, rate_hz):
            start_seen, end_seen = start - first > edge, last - stop > edge
            onset = start if start_seen else first
            if start_seen and onset_method == "likelihood":
                own = slice(earliest, stop)
                onset = earliest + _timed(signal[own], level[own], start - earliest, rate_hz, rest, bool(floor_share))
            bursts.append(Burst(zero_s + onset / rate_hz, zero_s + stop / rate_hz, start_seen, end_seen))
            earliest = stop
    return bursts


def _held(above: NDArray[np.bool_], rate_hz: float, least_s: float) -> NDArray[np.intp]:
    """The (start, stop) of each stretch that stays above the threshold for ``least_s``, short dips aside."""
    spans = _joined(runs(above), _TINY_DIP_S * rate_hz)
    spans = _lasting(spans, min(least_s, _BLIP_S) * rate_hz)
    spans = _joined(spans, _LONGEST_DIP_S * rate_hz)
    return _lasting(spans, least_s * rate_hz)


def _lasting(spans: NDArray[np.intp], least: float) -> NDArray[np.intp]:
    return spans[spans[:, 1] - spans[:, 0] >= least]


def _joined(spans: NDArray[np.intp], longest_gap: float) -> NDArray[np.intp]:
    if not len(spans):
        return spans
    starts, stops = spans.T
    apart = starts[1:] - stops[:-1] > longest_gap
    return np.column_stack([starts[np.r_[True, apart]], stops[np.r_[apart, True]]])


def _standing_clear(spans: NDArray[np.intp], level: Array, rate_hz: float) -> list[tuple[int, int]]:
    """The spans that are bursts, each with its tail. ``level`` is the average as a multiple of the resting level."""
    tail = _TAIL_S * rate_hz
    kept: list[tuple[int, int]] = []
    for start, stop in spans.tolist():
        is_tail = bool(kept) and start - kept[-1][1] < tail and stop - start < tail
        clear = level[start:stop].max() > _CLEAR_TIMES
        lasting = stop - start > _LASTING_S * rate_hz and level[start:stop].mean() > _LASTING_TIMES
        if is_tail:
            kept[-1] = (kept[-1][0], stop)
        elif clear or lasting:
            kept.append((start, stop))
    return kept


def _timed(signal: Array, level: Array, crossing: int, rate_hz: float, rest: Rest, from_lull: bool) -> int:
    """The onset of the burst that crosses the threshold at that sample. The arrays end with the burst.

    ``from_lull`` says that the muscle may not have come down to rest, so that the rise is from where it was.
    """
    leading = level[crossing : crossing + round(_CLEAR_WITHIN_S * rate_hz)]
    inside = crossing + int(np.argmax(leading >= min(_CLEAR_TIMES, leading.max())))
    ahead = level[inside : inside + round(_LOOK_AHEAD_S * rate_hz)]
    end = inside + int(np.flatnonzero(ahead >= _FADED_SHARE * ahead.max())[-1]) + 1
    begin = max(0, crossing - round((_LULL_S if from_lull else _LOOK_BACK_S) * rate_hz))
    variance = rest.variance
    if from_lull:
        lull = signal[begin : max(begin + 1, (begin + crossing) // 2)]
        variance = max(variance, float(np.mean(lull**2)))
    return begin + likeliest_onset(signal[begin:end], inside - begin, rate_hz, variance)

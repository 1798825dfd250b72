"""The load under both feet as one continuous, standardised pair of signals (Peng et al. 2021, section II-A)."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from gaitlab.contract import Need
from gaitlab.dsp import filters, resampling
from gaitlab.messages import Message
from gaitlab.model import FEET, Array, Channel, EventKind, NotAvailable, Role, Side, SpanKind, Trial
from gaitlab.toolkit import cycles

__all__ = ["LOWPASS_HZ", "NEED", "RATE_HZ", "LoadPair", "load_pair", "rate_warnings"]

NEED = Need.both_feet((Role.VERTICAL_FORCE, Role.FOOT_SWITCH, Role.PRESSURE_SENSOR), Message("research.both_loads"))
RATE_HZ = 100.0  # that of the paper's recordings
LOWPASS_HZ = 25.0  # the paper's filter
# The rest are our choice.
_LEAST_RATE_HZ = 0.95 * RATE_HZ  # a clock that runs a little slow deserves no warning
_LONGEST_BRIDGE_S = 0.05  # a longer gap could hide a foot's landing
_SHORTEST_STRETCH_S = 3.0  # a shorter one holds hardly two strides
_LEAST_MENTIONED_CUT_S = 0.5  # about one step
_FLAT_SHARE = 1e-9  # a signal whose SD is a smaller share of its size varies only by rounding
_NOT_WALKING = (SpanKind.PAUSE, SpanKind.FREEZE, SpanKind.GAP, SpanKind.FAULT)


@dataclass(frozen=True, eq=False)
class LoadPair:
    """The ``left`` and ``right`` foot's load at ``RATE_HZ``, each of shape (samples,) with mean 0 and SD 1.

    ``times_s`` has the trial's time of each sample, and jumps where a stretch was cut out. Pass the ``warnings`` on.
    """

    times_s: Array
    left: Array
    right: Array
    warnings: tuple[str, ...] = ()


def load_pair(trial: Trial, least_s: float = 30.0) -> LoadPair:
    """Both feet of the ``trial`` resampled, low-passed at 25 Hz (4th order, zero phase) and z-scored.

    Raises NotAvailable if under ``least_s`` seconds of walking are left.

    The paper takes whole recordings. Here pauses, gaps, faults and what the assessor excluded are cut out from one
    left contact to another, so that the ends meet in the same phase of the stride. Turns stay in.
    """
    channels = [cycles.load_signal(trial, side) for side in FEET]
    start_s = max(channel.start_s for channel in channels)
    end_s = min(channel.end_s for channel in channels)
    duration_s = max(0.0, end_s - start_s)
    if duration_s < least_s - 1 / RATE_HZ:
        raise NotAvailable(Message("research.short_recording", needed_s=least_s, duration_s=int(duration_s)))
    times_s = start_s + np.arange(round(duration_s * RATE_HZ)) / RATE_HZ
    feet = np.column_stack([_on_grid(channel, times_s) for channel in channels])
    kept = _kept(trial, times_s, np.isfinite(feet.sum(axis=1)))
    kept_s = kept.sum() / RATE_HZ
    if kept_s < least_s:
        raise NotAvailable(Message("research.short_walk", needed_s=least_s, duration_s=int(kept_s)))
    feet = filters.lowpass(feet[kept], RATE_HZ, LOWPASS_HZ, order=4)
    for side, foot in zip(FEET, feet.T, strict=True):
        if foot.std() <= _FLAT_SHARE * np.abs(foot).max():
            raise NotAvailable(Message("research.flat", side=side))

    left, right = ((foot - foot.mean()) / foot.std() for foot in feet.T)
    cut_s = (~kept).sum() / RATE_HZ
    return LoadPair(times_s[kept], left, right, _warnings(trial, channels, kept_s, cut_s))


def _warnings(trial: Trial, channels: Sequence[Channel], kept_s: float, cut_s: float) -> tuple[str, ...]:
    warnings = list(rate_warnings(channels))
    if any(channel.role is not Role.VERTICAL_FORCE for channel in channels):
        warnings.append(Message("research.not_forces"))
    if cut_s >= _LEAST_MENTIONED_CUT_S:
        warnings.append(Message("research.cut", cut_s=cut_s, kept_s=kept_s))
    if not trial.used_strides():
        warnings.append(Message("research.no_stride"))
    elif all(stride.step_s is None for stride in trial.used_strides()):
        warnings.append(Message("research.no_alternation"))
    return tuple(warnings)


def rate_warnings(channels: Sequence[Channel]) -> tuple[str, ...]:
    """A warning if one of the ``channels`` was sampled more slowly than those that the methods were made for."""
    rate_hz = min(channel.rate_hz for channel in channels)
    if rate_hz >= _LEAST_RATE_HZ:
        return ()
    return (Message("research.slow_rate", rate_hz=rate_hz, top_hz=rate_hz / 2, usual_hz=RATE_HZ),)


def _on_grid(channel: Channel, times_s: Array) -> Array:
    if len(channel.data) < 2:
        return np.full(len(times_s), np.nan)
    values = resampling.bridge_gaps(channel.data, round(_LONGEST_BRIDGE_S * channel.rate_hz))
    values = resampling.resample(values, channel.rate_hz, RATE_HZ)
    positions = np.round((times_s - channel.start_s) * RATE_HZ, 6)
    return resampling.sample_at(np.arange(len(values), dtype=np.float64), values, positions)


def _kept(trial: Trial, times_s: Array, known: NDArray[np.bool_]) -> NDArray[np.bool_]:
    # Without a stride, the spans that were found say nothing about where the walking is.
    cut = (SpanKind.EXCLUDED, *_NOT_WALKING) if trial.used_strides() else (SpanKind.EXCLUDED,)
    windows_s = [(span.start_s, span.end_s) for span in trial.spans if span.kind in cut]
    windows_s += [(stride.start_s, stride.end_s) for stride in trial.strides if stride.left_out is SpanKind.EXCLUDED]
    usable = known.copy()
    for window_s in windows_s:
        start, stop = np.searchsorted(times_s, window_s)
        usable[start:stop] = False

    contacts = np.searchsorted(times_s, trial.event_times(EventKind.CONTACT, Side.LEFT))
    stretches = [(start, stop) for start, stop in filters.runs(usable) if stop - start >= _SHORTEST_STRETCH_S * RATE_HZ]
    kept = np.zeros(len(times_s), dtype=bool)
    for number, (start, stop) in enumerate(stretches):
        inside = contacts[(contacts >= start) & (contacts <= stop)]
        # The walk's own start and end meet no other stretch, so they stay as they are.
        if len(inside) and number > 0:
            start = inside[0]
        if len(inside) and number < len(stretches) - 1:
            stop = inside[-1]
        kept[start:stop] = True
    return kept

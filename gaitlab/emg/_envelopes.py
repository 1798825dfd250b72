"""A trial's EMG channels, filtered and smoothed (Chen 2019, chapters 3 and 6)."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gaitlab.dsp.filters import lowpass, moving_average
from gaitlab.dsp.resampling import bridge_gaps
from gaitlab.emg import bursts, quality
from gaitlab.emg._checks import checked, compared, excerpt
from gaitlab.emg._muscle import MuscleSignal, named
from gaitlab.messages import Audience, Gravity, Message
from gaitlab.model import Array, Channel, Role, Side, Span, Trial

# All these limits are our choice.
_LEAST_RATE_HZ = 400.0  # slower raw EMG is not analysed
_AMPLE_RATE_HZ = 900.0  # under this, the reader is told that part of the signal is lost
_LEAST_ENVELOPE_RATE_HZ = 20.0  # a sample for each 50 ms average
_TOP_OF_RATE = 0.45  # where the band ends, as a share of the rate, when it would reach half of it
_RATE_TOLERANCE = 1e-3  # a rate that was read from rounded times may be this far off
_LEAST_DURATION_S = 0.3  # room for a baseline and a burst
_LONGEST_BRIDGED_S = 0.005  # a gap up to this long is filled with a straight line
_NOTED_GAP_SHARE = 0.01


@dataclass(frozen=True)
class EmgSettings:
    """How EMG is filtered and its bursts are found.

    The band runs from ``low_hz`` to ``high_hz``. The envelope is a ``lowpass_hz`` low-pass of the rectified band, or
    its mean over ``average_s`` seconds if that is not 0. A burst stays ``threshold_sd`` SDs over the baseline for
    ``least_s`` seconds. ``onset_method`` is "likelihood", or "threshold" for the thesis's crossing of that level.
    """

    low_hz: float = 10.0
    high_hz: float = 500.0
    lowpass_hz: float = 50.0
    average_s: float = 0.0
    threshold_sd: float = 2.0
    least_s: float = 0.03
    onset_method: str = "likelihood"


def muscle_signals(
    trial: Trial,
    settings: EmgSettings | None = None,
    check: Callable[[], None] = lambda: None,
    digest: Callable[[MuscleSignal], None] | None = None,
) -> tuple[MuscleSignal, ...]:
    """Every EMG channel of the ``trial``, in the file's order, less what the assessor excluded.

    ``settings`` None takes the defaults. ``check`` is called for each channel, and can cancel by raising. For long
    recordings, ``digest`` is handed each muscle in turn, whose arrays are then dropped. What is returned has the last
    word on faults and cautions, since some show only beside the other channels.
    """
    channels = trial.find(Role.EMG)
    muscles, excerpts = [], []
    for blank, rectified in zip(named(channels), _rectified(channels), strict=True):
        check()
        muscle = _processed(blank, settings or EmgSettings(), trial.setup.edits.excluded, rectified)
        excerpts.append(excerpt(muscle))
        if digest is not None:
            digest(muscle)
            muscle = replace(muscle, signal=blank.signal, envelope=blank.envelope)
        muscles.append(muscle)
    return compared(muscles, excerpts)


def muscle_bursts(
    muscle: MuscleSignal, settings: EmgSettings | None = None, floor_share: float = 0.0
) -> list[bursts.Burst]:
    """All bursts of a ``muscle``, in seconds of the trial, against the quietest parts of the whole recording.

    ``settings`` None takes the defaults. Activity below ``floor_share`` (0 to 1) of the usual peak counts as rest.
    """
    if muscle.fault or muscle.rest is None:
        return []
    return bursts_in(muscle, slice(0, None), muscle.rest, settings or EmgSettings(), floor_share)


def bursts_in(
    muscle: MuscleSignal, part: slice, rest: bursts.Rest, settings: EmgSettings, floor_share: float = 0.0
) -> list[bursts.Burst]:
    """The bursts among those samples, against that baseline."""
    rate_hz = muscle.channel.rate_hz
    return bursts.find_bursts(
        muscle.signal[part],
        muscle.envelope[part],
        rate_hz,
        rest,
        settings.threshold_sd,
        settings.least_s,
        zero_s=muscle.channel.start_s + part.start / rate_hz,
        floor_share=floor_share,
        onset_method=settings.onset_method,
    )


def rate_warnings(signals: Sequence[MuscleSignal], settings: EmgSettings | None = None) -> tuple[str, ...]:
    """A message for each sampling rate among the ``signals`` that cuts short the band of the ``settings``."""
    high_hz = (settings or EmgSettings()).high_hz
    rates = {signal.channel.rate_hz for signal in signals if not (signal.fault or signal.timing_fault)}
    warnings = []
    for rate_hz in sorted(rates):
        top_hz = _top_hz(rate_hz, high_hz)
        if top_hz >= high_hz:
            continue
        rates_hz: dict[str, Any] = {"rate_hz": rate_hz, "top_hz": top_hz, "high_hz": high_hz}
        if rate_hz < _AMPLE_RATE_HZ:
            warnings.append(Message("emg.slow_rate", **rates_hz))
        else:
            warnings.append(Message("emg.band_cut", gravity=Gravity.REMARK, audience=Audience.OPERATOR, **rates_hz))
    return tuple(warnings)


def problems(signal: MuscleSignal) -> tuple[str, ...]:
    """All that is wrong with one ``signal``, each as a message that can follow the muscle's name."""
    if signal.fault:
        return (Message("emg.not_analysed", cause=signal.fault),)
    limits = []
    if signal.amplitude_fault:
        limits.append(Message("emg.timing_only", cause=signal.amplitude_fault))
    if signal.timing_fault:
        limits.append(Message("emg.no_onsets", cause=signal.timing_fault))
    return (*limits, *signal.cautions)


def channel_warnings(signals: Sequence[MuscleSignal]) -> tuple[str, ...]:
    """One message for each thing that is wrong with the ``signals``, naming the muscles that it concerns."""
    concerned: dict[str, list[str]] = {}
    for signal in signals:
        for problem in problems(signal):
            concerned.setdefault(problem, []).append(signal.label)
    warnings = []
    for problem, labels in concerned.items():
        if len(labels) == len(signals) > 2:
            warnings.append(Message("emg.of_every_channel", problem=problem))
        else:
            warnings.append(Message("emg.of_muscles", muscles=labels, problem=problem))
    return tuple(warnings)


def signal_warnings(
    signals: Sequence[MuscleSignal], settings: EmgSettings | None = None, *, timing_only: bool = False
) -> tuple[str, ...]:
    """The ``rate_warnings`` and ``channel_warnings`` of the ``signals``, which were made with these ``settings``.

    With ``timing_only``, an ample rate gets no word: the top of the band does not move an onset.
    """
    rated = [signal for signal in signals if not timing_only or signal.channel.rate_hz < _AMPLE_RATE_HZ]
    return (*rate_warnings(rated, settings), *channel_warnings(signals))


def _top_hz(rate_hz: float, high_hz: float) -> float:
    fits = high_hz < rate_hz / 2 * (1 - _RATE_TOLERANCE)
    return high_hz if fits else _TOP_OF_RATE * rate_hz


def _rectified(channels: Sequence[Channel]) -> list[bool]:
    """A quiet channel does not show that it was rectified, so one that is never negative follows the majority."""
    evident = [one.data.ndim == 1 and quality.is_rectified(one.data, one.rate_hz) for one in channels]
    if 2 * sum(evident) <= len(evident):
        return evident
    return [found or not np.any(one.data < 0) for one, found in zip(channels, evident, strict=True)]


def _processed(muscle: MuscleSignal, settings: EmgSettings, excluded: Sequence[Span], rectified: bool) -> MuscleSignal:
    channel, rate_hz = muscle.channel, muscle.channel.rate_hz
    unfit = _why_unfit(channel, settings, rectified)
    if unfit:
        return replace(muscle, fault=unfit)
    kept = _not_excluded(muscle, excluded)
    scale = 1000.0 if muscle.unit == "mV" else 1.0
    raw = np.where(kept & np.isfinite(channel.data), channel.data * scale, np.nan)
    least = _LEAST_DURATION_S * rate_hz
    if np.isfinite(raw).sum() < least:
        return replace(muscle, fault=Message("emg.too_short", least_s=_LEAST_DURATION_S))
    if not rectified:  # an envelope may well stand still at rest
        raw = quality.without_dropouts(raw, rate_hz)
    known = raw[np.isfinite(raw)]
    if len(known) < least or quality.is_flat(known):
        return replace(muscle, fault=Message("emg.flat"))

    signal = bridge_gaps(raw, round(_LONGEST_BRIDGED_S * rate_hz))
    if rectified:
        signal = np.maximum(signal, 0.0)
    else:
        signal = bursts.emg_band(signal, rate_hz, settings.low_hz, _top_hz(rate_hz, settings.high_hz))
    missing_share = float(np.isnan(signal[kept]).mean())
    muscle = replace(muscle, signal=signal, envelope=_envelope(signal, rate_hz, settings), missing_share=missing_share)
    muscle = replace(muscle, peak=float(np.nanmax(muscle.average())))
    if missing_share >= _NOTED_GAP_SHARE:
        gaps = Message("emg.gaps", percent=round(100 * missing_share))
        muscle = replace(muscle, cautions=(gaps,))

    if rectified:
        return replace(muscle, timing_fault=Message("emg.rectified"))
    rest = bursts.find_rest(signal, muscle.envelope, rate_hz)
    if rest is None:
        return replace(muscle, fault=Message("emg.flat"))
    return checked(replace(muscle, rest=rest), known, rest)


def _why_unfit(channel: Channel, settings: EmgSettings, rectified: bool) -> str:
    """What rules the channel out before its samples are looked at; empty if nothing does."""
    if channel.data.ndim != 1:
        return Message("emg.not_emg")
    if rectified:
        too_slow = Message("emg.envelope_too_slow", rate_hz=channel.rate_hz, least_hz=_LEAST_ENVELOPE_RATE_HZ)
        return too_slow if channel.rate_hz < _LEAST_ENVELOPE_RATE_HZ else ""
    if channel.rate_hz < _LEAST_RATE_HZ:
        return Message("emg.too_slow", rate_hz=channel.rate_hz)
    if settings.low_hz >= _top_hz(channel.rate_hz, settings.high_hz):
        return Message("emg.empty_band")
    return ""


def _not_excluded(muscle: MuscleSignal, excluded: Sequence[Span]) -> NDArray[np.bool_]:
    kept = np.ones(len(muscle.channel.data), dtype=bool)
    for span in excluded:
        if Side.BOTH in (span.side, muscle.side) or span.side is muscle.side:
            first, stop = np.searchsorted(muscle.channel.times_s, (span.start_s, span.end_s))
            kept[first:stop] = False
    return kept


def _envelope(signal: Array, rate_hz: float, settings: EmgSettings) -> Array:
    if settings.average_s:
        return moving_average(np.abs(signal), rate_hz, settings.average_s)
    return np.maximum(lowpass(np.abs(signal), rate_hz, settings.lowpass_hz), 0.0)

"""A trial's EMG channels, filtered and smoothed (Chen 2019, chapters 3 and 6)."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from gaitlab.dsp.filters import lowpass, moving_average
from gaitlab.dsp.resampling import bridge_gaps
from gaitlab.emg import bursts, quality
from gaitlab.emg._checks import checked, compared, excerpt
from gaitlab.emg._muscle import MuscleSignal, named
from gaitlab.model import Array, Channel, Role, Side, Span, Trial

_LEAST_RATE_HZ = 400.0  # most of a muscle's power lies below 200 Hz
_AMPLE_RATE_HZ = 900.0  # nearly all of it lies below 450 Hz
_LEAST_ENVELOPE_RATE_HZ = 20.0  # a sample for each 50 ms average
_TOP_OF_RATE = 0.45  # where the band ends, as a share of the rate, when it would reach half of it
_RATE_TOLERANCE = 1e-3  # a rate that was read from rounded times may be this far off
_LEAST_DURATION_S = 0.3  # room for a baseline and a burst
_LONGEST_BRIDGED_S = 0.005  # a longer gap would swallow a whole action potential
_NOTED_GAP_SHARE = 0.01
_FLAT = "the signal is flat; check the electrode and its lead"
_RECTIFIED = "it was rectified or smoothed before export, which can shift an onset; export the raw EMG"


@dataclass(frozen=True)
class EmgSettings:
    """The envelope is a ``lowpass_hz`` low-pass of the rectified band, or its mean over ``average_s`` if not 0.

    ``onset_method`` is "likelihood", or "threshold" for the thesis's crossing of ``threshold_sd``.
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
    """Every EMG channel of the trial, in the file's order, less what the assessor excluded. ``check`` can cancel.

    For long recordings: ``digest`` is handed each muscle in turn, whose arrays are then dropped. What is returned
    has the last word on faults and cautions, since some show only beside the other channels.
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
    """All of a muscle's bursts, on the trial's time base, against the quietest parts of the whole recording.

    Activity below ``floor_share`` of the muscle's usual peak counts as rest.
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
    """A sentence for each sampling rate that cuts the band short."""
    high_hz = (settings or EmgSettings()).high_hz
    rates = {signal.channel.rate_hz for signal in signals if not (signal.fault or signal.timing_fault)}
    warnings = []
    for rate_hz in sorted(rates):
        top_hz = _top_hz(rate_hz, high_hz)
        if top_hz >= high_hz:
            continue
        text = f"EMG was sampled at {rate_hz:g} Hz, so its band ends at {top_hz:g} Hz instead of {high_hz:g} Hz."
        if rate_hz < _AMPLE_RATE_HZ:
            text += " Part of the signal is lost at this rate: record at 1,000 Hz or more."
        warnings.append(text)
    return tuple(warnings)


def problems(signal: MuscleSignal) -> tuple[str, ...]:
    """All that is wrong with one channel, each as a phrase."""
    if signal.fault:
        return (f"not analysed, because {signal.fault}",)
    limits = []
    if signal.amplitude_fault:
        limits.append(f"timing only, because {signal.amplitude_fault}")
    if signal.timing_fault:
        limits.append(f"no onsets, because {signal.timing_fault}")
    return (*limits, *signal.cautions)


def channel_warnings(signals: Sequence[MuscleSignal]) -> tuple[str, ...]:
    """One sentence for each thing that is wrong, naming the muscles that it concerns."""
    concerned: dict[str, list[str]] = {}
    for signal in signals:
        for problem in problems(signal):
            concerned.setdefault(problem, []).append(signal.label)
    warnings = []
    for problem, labels in concerned.items():
        all_of_many = len(labels) == len(signals) > 2
        names = "Every EMG channel" if all_of_many else ", ".join(labels)
        warnings.append(f"{names}: {problem}.")
    return tuple(warnings)


def signal_warnings(
    signals: Sequence[MuscleSignal], settings: EmgSettings | None = None, *, timing_only: bool = False
) -> tuple[str, ...]:
    """With ``timing_only``, an ample rate gets no word: the top of the band does not move an onset."""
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
        return replace(muscle, fault=f"it holds less than {_LEAST_DURATION_S:g} s of signal in the time analysed")
    if not rectified:  # an envelope may well stand still at rest
        raw = quality.without_dropouts(raw, rate_hz)
    known = raw[np.isfinite(raw)]
    if len(known) < least or quality.is_flat(known):
        return replace(muscle, fault=_FLAT)

    signal = bridge_gaps(raw, round(_LONGEST_BRIDGED_S * rate_hz))
    if rectified:
        signal = np.maximum(signal, 0.0)
    else:
        signal = bursts.emg_band(signal, rate_hz, settings.low_hz, _top_hz(rate_hz, settings.high_hz))
    missing_share = float(np.isnan(signal[kept]).mean())
    muscle = replace(muscle, signal=signal, envelope=_envelope(signal, rate_hz, settings), missing_share=missing_share)
    muscle = replace(muscle, peak=float(np.nanmax(muscle.average())))
    if missing_share >= _NOTED_GAP_SHARE:
        gaps = f"no signal for {missing_share:.0%} of the recording; that part is left out"
        muscle = replace(muscle, cautions=(gaps,))

    if rectified:
        return replace(muscle, timing_fault=_RECTIFIED)
    rest = bursts.find_rest(signal, muscle.envelope, rate_hz)
    if rest is None:
        return replace(muscle, fault=_FLAT)
    return checked(replace(muscle, rest=rest), known, rest)


def _why_unfit(channel: Channel, settings: EmgSettings, rectified: bool) -> str:
    """What rules the channel out before its samples are looked at; empty if nothing does."""
    if channel.data.ndim != 1:
        return "it is a position or an angle, not an EMG signal"
    too_slow = f"it was sampled too slowly, at {channel.rate_hz:g} Hz"
    if rectified:
        needs = f"{too_slow}; an envelope needs {_LEAST_ENVELOPE_RATE_HZ:g} Hz"
        return needs if channel.rate_hz < _LEAST_ENVELOPE_RATE_HZ else ""
    if channel.rate_hz < _LEAST_RATE_HZ:
        return f"{too_slow}; record raw EMG at 1,000 Hz or more"
    if settings.low_hz >= _top_hz(channel.rate_hz, settings.high_hz):
        return "the band's low edge is not below its high edge; change the settings"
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

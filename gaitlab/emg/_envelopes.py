"""A trial's EMG channels, filtered and smoothed (Chen 2019, chapters 3 and 6)."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from gaitlab.dsp.filters import lowpass, moving_average
from gaitlab.dsp.resampling import bridge_gaps
from gaitlab.emg import bursts
from gaitlab.emg import quality as emg_quality
from gaitlab.emg._checks import checked, compared, excerpt
from gaitlab.emg._muscle import MuscleSignal, named
from gaitlab.model import Array, Channel, Role, Side, Span, Trial

_LEAST_RATE_HZ, _AMPLE_RATE_HZ, _LEAST_ENVELOPE_RATE_HZ = 400.0, 900.0, 20.0
_LEAST_DURATION_S = 0.3
_FLAT = "the signal is flat; check the electrode and its lead"
_RECTIFIED = "it was rectified or smoothed before export, which can shift an onset; export the raw EMG"


@dataclass(frozen=True)
class EmgSettings:
    """The envelope is a ``lowpass_hz`` low-pass of the rectified band, or its mean over ``average_s`` if not 0."""

    low_hz: float = 10.0
    high_hz: float = 500.0
    lowpass_hz: float = 50.0
    average_s: float = 0.0
    threshold_sd: float = 2.0
    least_s: float = 0.03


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


def rate_warnings(signals: Sequence[MuscleSignal], settings: EmgSettings | None = None) -> tuple[str, ...]:
    """A sentence for each sampling rate that cuts the band short."""
    high_hz = (settings or EmgSettings()).high_hz
    rates = {signal.channel.rate_hz for signal in signals if not (signal.fault or signal.timing_fault)}
    return tuple(
        f"EMG was sampled at {rate_hz:g} Hz, so its band ends at {top_hz:g} Hz instead of {high_hz:g} Hz."
        + (" Part of the signal is lost at this rate: record at 1,000 Hz or more." if rate_hz < _AMPLE_RATE_HZ else "")
        for rate_hz in sorted(rates)
        if (top_hz := _top_hz(rate_hz, high_hz)) < high_hz
    )


def problems(signal: MuscleSignal) -> tuple[str, ...]:
    """All that is wrong with one channel, each as a phrase."""
    if signal.fault:
        return (f"not analysed, because {signal.fault}",)
    limits = (("timing only", signal.amplitude_fault), ("no onsets", signal.timing_fault))
    return (*(f"{limit}, because {cause}" for limit, cause in limits if cause), *signal.cautions)


def channel_warnings(signals: Sequence[MuscleSignal]) -> tuple[str, ...]:
    """One sentence for each thing that is wrong, naming the muscles that it concerns."""
    concerned: dict[str, list[str]] = {}
    for signal in signals:
        for problem in problems(signal):
            concerned.setdefault(problem, []).append(signal.label)
    return tuple(
        f"{'Every EMG channel' if len(labels) == len(signals) > 2 else ', '.join(labels)}: {problem}."
        for problem, labels in concerned.items()
    )


def signal_warnings(signals: Sequence[MuscleSignal], settings: EmgSettings | None = None) -> tuple[str, ...]:
    return (*rate_warnings(signals, settings), *channel_warnings(signals))


def _top_hz(rate_hz: float, high_hz: float) -> float:
    return high_hz if high_hz < 0.5 * rate_hz * (1 - 1e-3) else 0.45 * rate_hz


def _rectified(channels: Sequence[Channel]) -> list[bool]:
    """A quiet channel does not show that it was rectified, so one that is never negative follows the majority."""
    plain = [c.data.ndim == 1 and emg_quality.is_rectified(c.data, c.rate_hz) for c in channels]
    most = 2 * sum(plain) > len(plain)
    return [found or (most and not np.any(c.data < 0)) for c, found in zip(channels, plain, strict=True)]


def _processed(muscle: MuscleSignal, settings: EmgSettings, excluded: Sequence[Span], rectified: bool) -> MuscleSignal:
    channel, rate_hz = muscle.channel, muscle.channel.rate_hz
    if channel.data.ndim != 1:
        return replace(muscle, fault="it is a position or an angle, not an EMG signal")
    if rate_hz < (least_hz := _LEAST_ENVELOPE_RATE_HZ if rectified else _LEAST_RATE_HZ):
        needs = f"an envelope needs {least_hz:g} Hz" if rectified else "record raw EMG at 1,000 Hz or more"
        return replace(muscle, fault=f"it was sampled too slowly, at {rate_hz:g} Hz; {needs}")
    if not rectified and settings.low_hz >= _top_hz(rate_hz, settings.high_hz):
        return replace(muscle, fault="the band's low edge is not below its high edge; change the settings")
    kept = np.ones(len(channel.data), dtype=bool)
    for span in excluded:
        if Side.BOTH in (span.side, muscle.side) or span.side is muscle.side:
            kept[slice(*np.searchsorted(channel.times_s, (span.start_s, span.end_s)))] = False
    raw = np.where(kept & np.isfinite(channel.data), channel.data * (1000.0 if muscle.unit == "mV" else 1.0), np.nan)
    if np.isfinite(raw).sum() < _LEAST_DURATION_S * rate_hz:
        return replace(muscle, fault=f"it holds less than {_LEAST_DURATION_S:g} s of signal in the time analysed")
    # An envelope may well stand still at rest.
    raw = raw if rectified else emg_quality.without_dropouts(raw, rate_hz)
    known = raw[np.isfinite(raw)]
    if len(known) < _LEAST_DURATION_S * rate_hz or emg_quality.is_flat(known):
        return replace(muscle, fault=_FLAT)
    signal = bridge_gaps(raw, round(0.005 * rate_hz))
    if rectified:
        signal = np.maximum(signal, 0.0)
    else:
        signal = bursts.emg_band(signal, rate_hz, settings.low_hz, _top_hz(rate_hz, settings.high_hz))
    missing = float(np.isnan(signal[kept]).mean())
    gaps = (f"no signal for {missing:.0%} of the recording; that part is left out",) if missing >= 0.01 else ()
    muscle = replace(muscle, signal=signal, envelope=_envelope(signal, rate_hz, settings), cautions=gaps)
    muscle = replace(muscle, peak=float(np.nanmax(muscle.average())), missing_share=missing)
    if rectified:
        return replace(muscle, timing_fault=_RECTIFIED)
    if (rest := bursts.find_rest(signal, muscle.envelope, rate_hz)) is None:
        return replace(muscle, fault=_FLAT)
    return checked(replace(muscle, rest=rest), known, rest)


def _envelope(signal: Array, rate_hz: float, settings: EmgSettings) -> Array:
    if settings.average_s:
        return moving_average(np.abs(signal), rate_hz, settings.average_s)
    return np.maximum(lowpass(np.abs(signal), rate_hz, settings.lowpass_hz), 0.0)

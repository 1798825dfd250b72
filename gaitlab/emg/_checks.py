"""What may be reported of an EMG channel, judged on its own and beside the trial's others."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations

import numpy as np

from gaitlab.emg import bursts, quality
from gaitlab.emg._muscle import MuscleSignal
from gaitlab.messages import Message
from gaitlab.model import Array

# All limits here are our choice.
# Shares of the band-passed signal's power.
_SWAMPING_HUM = 0.2
_SWELLING_HUM = 0.05  # this adds 2.5% to the amplitude, and far more at rest
_SWAMPING_ARTEFACT = 0.5
_NOTABLE_ARTEFACT = 0.25
_TONE = 0.6  # in one narrow band
_ARTEFACT_HZ = 20.0  # power below this is counted as movement artefact
_HUM_SHARE_OF_REST = 0.5  # with more, the hum and not the muscle sets the threshold
# Shares of the samples.
_RUINOUS_CLIPPING = 0.1
_CLIPPING = 0.001  # the clipped samples are the ones that set the peak
_SPIKE = 10.0  # times the peak, which is the highest 50 ms mean
_SAME_SIGNAL = 0.9  # a correlation
_EXCERPT_SAMPLES = 20000
# A silent channel's peak is under this share of the strongest channel's, and under this many times its own rest.
_SILENT_SHARE = 0.05
_STEADY_TIMES = 5.0


def checked(muscle: MuscleSignal, known: Array, rest: bursts.Rest) -> MuscleSignal:
    """The muscle with its faults and cautions. ``known`` holds the raw samples that are not missing."""
    frequencies, power = quality.spectrum(muscle.signal, muscle.channel.rate_hz)
    mains_hz, hum = quality.mains_hum(frequencies, power)
    hum_share = hum / power.sum()
    slow_share = power[frequencies < _ARTEFACT_HZ].sum() / power.sum()
    clipped_share = quality.clipped_share(known)

    fault = ""
    if clipped_share >= _RUINOUS_CLIPPING:
        fault = Message("emg.badly_clipped")
    elif hum_share > _SWAMPING_HUM:
        fault = Message("emg.swamped", mains_hz=mains_hz)
    elif quality.tone_share(frequencies, power) > _TONE:
        fault = Message("emg.interference")
    elif slow_share > _SWAMPING_ARTEFACT:
        fault = Message("emg.mostly_artefact")

    amplitude_fault = ""
    if clipped_share >= _CLIPPING:
        amplitude_fault = Message("emg.clipped")
    elif hum_share > _SWELLING_HUM:
        amplitude_fault = Message("emg.hum_adds", mains_hz=mains_hz)

    cautions = list(muscle.cautions)
    if hum > _HUM_SHARE_OF_REST * rest.variance:
        cautions.append(Message("emg.hum_at_rest", mains_hz=mains_hz))
    if slow_share > _NOTABLE_ARTEFACT:
        cautions.append(Message("emg.some_artefact"))
    if np.nanmax(np.abs(muscle.signal)) > _SPIKE * muscle.peak:
        cautions.append(Message("emg.spikes"))
    return replace(muscle, fault=fault, amplitude_fault=amplitude_fault, cautions=tuple(cautions))


def excerpt(muscle: MuscleSignal) -> Array:
    """Samples from all along the signal, enough to tell whether two channels are the same."""
    return np.nan_to_num(muscle.signal[:: len(muscle.signal) // _EXCERPT_SAMPLES + 1])


def compared(muscles: Sequence[MuscleSignal], excerpts: Sequence[Array]) -> tuple[MuscleSignal, ...]:
    """The muscles with what only the other channels show: an input that is not connected, or one that is doubled."""
    judged = [_unless_silent(muscle, muscles) for muscle in muscles]
    raw = [index for index, muscle in enumerate(judged) if not muscle.fault and not muscle.timing_fault]
    doubled: set[int] = set()
    for one, two in combinations(raw, 2):
        if _alike(excerpts[one], excerpts[two]):
            doubled |= {one, two}
    caution = Message("emg.doubled")
    return tuple(
        replace(muscle, cautions=(*muscle.cautions, caution)) if index in doubled else muscle
        for index, muscle in enumerate(judged)
    )


def _alike(one: Array, two: Array) -> bool:
    if len(one) != len(two):
        return False
    return bool(abs(one @ two) > _SAME_SIGNAL * np.linalg.norm(one) * np.linalg.norm(two))


def _unless_silent(muscle: MuscleSignal, muscles: Sequence[MuscleSignal]) -> MuscleSignal:
    """An unconnected input still carries a little noise and cross-talk, which must not be scaled up to a pattern.

    It is told from a weak muscle by being steady, and by never reaching the strongest channel's level at rest.
    """
    sound = [other for other in muscles if other.unit == muscle.unit and not (other.fault or other.amplitude_fault)]
    strongest = max(sound, key=lambda other: other.peak, default=None)
    if muscle.fault or muscle.rest is None or strongest is None or strongest.rest is None:
        return muscle
    if muscle.peak < min(_SILENT_SHARE * strongest.peak, strongest.rest.mean, _STEADY_TIMES * muscle.rest.mean):
        return replace(muscle, fault=Message("emg.silent"))
    return muscle

"""What may be reported of an EMG channel, judged on its own and beside the trial's others."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations

import numpy as np

from gaitlab.emg import bursts, quality
from gaitlab.emg._muscle import MuscleSignal
from gaitlab.model import Array

# Shares of the band-passed signal's power.
_SWAMPING_HUM = 0.2
_SWELLING_HUM = 0.05  # this adds 2.5% to the amplitude, and far more at rest
_SWAMPING_ARTEFACT = 0.5
_NOTABLE_ARTEFACT = 0.25
_TONE = 0.6  # in one narrow band; a muscle's spectrum is far broader
_ARTEFACT_HZ = 20.0  # below this there is little EMG and most movement artefact (De Luca et al. 2010)
_HUM_SHARE_OF_REST = 0.5  # with more, the hum and not the muscle sets the threshold
# Shares of the samples.
_RUINOUS_CLIPPING = 0.1
_CLIPPING = 0.001  # the clipped samples are the ones that set the peak
_SPIKE = 10.0  # times the peak; a muscle's highest sample is 2 to 6 times its highest 50 ms mean
_SAME_SIGNAL = 0.9  # a correlation; cross-talk between neighbouring muscles stays far below it
_EXCERPT_SAMPLES = 20000
# A silent channel's peak is under this share of the strongest channel's, and under this many times its own rest.
_SILENT_SHARE = 0.05
_STEADY_TIMES = 5.0

_CHECK_CONTACT = "check skin contact and the earth lead"
_LOWER_GAIN = "lower the amplifier's gain"
_FIX_LEADS = "fix the leads to the skin, or raise the band's low edge to 30 Hz"


def checked(muscle: MuscleSignal, known: Array, rest: bursts.Rest) -> MuscleSignal:
    """The muscle with its faults and cautions. ``known`` holds the raw samples that are not missing."""
    frequencies, power = quality.spectrum(muscle.signal, muscle.channel.rate_hz)
    mains_hz, hum = quality.mains_hum(frequencies, power)
    hum_share = hum / power.sum()
    slow_share = power[frequencies < _ARTEFACT_HZ].sum() / power.sum()
    clipped_share = quality.clipped_share(known)

    fault = ""
    if clipped_share >= _RUINOUS_CLIPPING:
        fault = f"the signal is badly clipped; check the electrode and {_LOWER_GAIN}"
    elif hum_share > _SWAMPING_HUM:
        fault = f"it is swamped by {mains_hz:g} Hz mains hum; {_CHECK_CONTACT}"
    elif quality.tone_share(frequencies, power) > _TONE:
        fault = "it holds electrical interference, not muscle activity; check that the sensor is on and connected"
    elif slow_share > _SWAMPING_ARTEFACT:
        fault = f"most of it is too slow for EMG, like movement artefact; {_FIX_LEADS}"

    amplitude_fault = ""
    if clipped_share >= _CLIPPING:
        amplitude_fault = f"the signal is clipped; {_LOWER_GAIN}"
    elif hum_share > _SWELLING_HUM:
        amplitude_fault = f"{mains_hz:g} Hz mains hum adds to its size; {_CHECK_CONTACT}"

    cautions = list(muscle.cautions)
    if hum > _HUM_SHARE_OF_REST * rest.variance:
        cautions.append(f"{mains_hz:g} Hz mains hum raises the resting level, so weak activity may be missed")
    if slow_share > _NOTABLE_ARTEFACT:
        cautions.append(f"part of it may be movement artefact; {_FIX_LEADS}")
    if np.nanmax(np.abs(muscle.signal)) > _SPIKE * muscle.peak:
        cautions.append("it has spikes that may be artefact and may set its peak; look at the signal")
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
    caution = "nearly the same signal as another channel; check the leads, and look for cross-talk"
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
        fault = "there is almost no signal: the electrode is not connected or the muscle is silent"
        return replace(muscle, fault=fault)
    return muscle

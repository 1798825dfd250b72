"""What may be reported of an EMG channel, judged on its own and beside the trial's others."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations

import numpy as np

from gaitlab.emg import bursts
from gaitlab.emg import quality as emg_quality
from gaitlab.emg._muscle import MuscleSignal
from gaitlab.model import Array

# Shares of the band-passed signal's power.
_SWAMPING_HUM, _SWELLING_HUM = 0.2, 0.05
_SWAMPING_ARTEFACT, _NOTABLE_ARTEFACT = 0.5, 0.25
_ARTEFACT_HZ = 20.0
_TONE = 0.6
# Shares of the samples.
_RUINOUS_CLIPPING, _CLIPPING = 0.1, 0.001
# A muscle's highest sample is 2 to 6 times its highest 50 ms mean.
_SPIKE = 10.0
_SAME_SIGNAL = 0.9
_EXCERPT_SAMPLES = 20000


def checked(muscle: MuscleSignal, known: Array, rest: bursts.Rest) -> MuscleSignal:
    """The muscle with its faults and cautions. ``known`` holds the raw samples that are not missing."""
    frequencies, power = emg_quality.spectrum(muscle.signal, muscle.channel.rate_hz)
    mains_hz, hum = emg_quality.mains_hum(frequencies, power)
    hum_share, slow_share = hum / power.sum(), power[frequencies < _ARTEFACT_HZ].sum() / power.sum()
    clipped = emg_quality.clipped_share(known)
    contact, gain = "check skin contact and the earth lead", "lower the amplifier's gain"
    edge = "fix the leads to the skin, or raise the band's low edge to 30 Hz"
    faults = {
        f"the signal is badly clipped; check the electrode and {gain}": clipped >= _RUINOUS_CLIPPING,
        f"it is swamped by {mains_hz:g} Hz mains hum; {contact}": hum_share > _SWAMPING_HUM,
        "it holds electrical interference, not muscle activity; check that the sensor is on and connected": (
            emg_quality.tone_share(frequencies, power) > _TONE
        ),
        f"most of it is too slow for EMG, like movement artefact; {edge}": slow_share > _SWAMPING_ARTEFACT,
    }
    amplitude_faults = {
        f"the signal is clipped; {gain}": clipped >= _CLIPPING,
        f"{mains_hz:g} Hz mains hum adds to its size; {contact}": hum_share > _SWELLING_HUM,
    }
    cautions = {
        f"{mains_hz:g} Hz mains hum raises the resting level, so weak activity may be missed": hum > rest.variance / 2,
        f"part of it may be movement artefact; {edge}": slow_share > _NOTABLE_ARTEFACT,
        "it has spikes that may be artefact and may set its peak; look at the signal": (
            np.nanmax(np.abs(muscle.signal)) > _SPIKE * muscle.peak
        ),
    }
    return replace(
        muscle,
        fault=next((text for text, found in faults.items() if found), ""),
        amplitude_fault=next((text for text, found in amplitude_faults.items() if found), ""),
        cautions=(*muscle.cautions, *(text for text, found in cautions.items() if found)),
    )


def excerpt(muscle: MuscleSignal) -> Array:
    """Samples from all along the signal, enough to tell whether two channels are the same."""
    return np.nan_to_num(muscle.signal[:: len(muscle.signal) // _EXCERPT_SAMPLES + 1])


def compared(muscles: Sequence[MuscleSignal], excerpts: Sequence[Array]) -> tuple[MuscleSignal, ...]:
    """The muscles with what only the other channels show: an input that is not connected, or one that is doubled."""
    judged = [_unless_silent(muscle, muscles) for muscle in muscles]
    raw = [index for index, muscle in enumerate(judged) if not muscle.fault and not muscle.timing_fault]
    doubled: set[int] = set()
    for one, two in combinations(raw, 2):
        a, b = excerpts[one], excerpts[two]
        if len(a) == len(b) and abs(a @ b) > _SAME_SIGNAL * np.sqrt((a @ a) * (b @ b)):
            doubled |= {one, two}
    caution = "nearly the same signal as another channel; check the leads, and look for cross-talk"
    return tuple(
        replace(muscle, cautions=(*muscle.cautions, caution)) if index in doubled else muscle
        for index, muscle in enumerate(judged)
    )


def _unless_silent(muscle: MuscleSignal, muscles: Sequence[MuscleSignal]) -> MuscleSignal:
    """An unconnected input still carries a little noise and cross-talk, which must not be scaled up to a pattern.

    It is told from a weak muscle by being steady, and by never reaching the strongest channel's level at rest.
    """
    sound = [other for other in muscles if other.unit == muscle.unit and not (other.fault or other.amplitude_fault)]
    strongest = max(sound, key=lambda other: other.peak, default=None)
    if muscle.fault or muscle.rest is None or strongest is None or strongest.rest is None:
        return muscle
    if muscle.peak < min(0.05 * strongest.peak, strongest.rest.mean, 5 * muscle.rest.mean):
        fault = "there is almost no signal: the electrode is not connected or the muscle is silent"
        return replace(muscle, fault=fault)
    return muscle

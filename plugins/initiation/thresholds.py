"""The onset methods of Chen 2019, chapters 5 and 6, and the shift of the centre of pressure that each one gives."""

import numpy as np

from gaitlab.api import Array, Measure, Message, filters, posture

from . import quantities as q
from .phases import RATE_HZ

# From chapter 5:
_BASELINE_S = 1.0
_THRESHOLD_SD = 3.0
_PEAK_SHARE = 0.1
_HELD_S = 0.05  # a muscle's electromechanical delay
# Chapter 6 names no time for which its threshold must be held, so that of chapter 5 is used.
_CHAPTER_6_THRESHOLD_SD = 2.0

# Our choice:
_LEAST_BASELINE_S = 0.1  # a shorter one has no SD to speak of
_LEAST_SHIFT_CM = 0.5  # a smaller shift is within ordinary sway, and has no direction


def thesis_measures(departure: posture.Departure, path_cm: Array, onset: int, heel_off: int) -> list[Measure]:
    """Each method's onset in each direction, and the displacement from there to heel-off.

    ``onset`` is our own, as a sample of the (forward, right) path. It gives the shift's direction.
    """
    baseline = min(round(_BASELINE_S * RATE_HZ), onset)
    timed = heel_off > onset and baseline > _LEAST_BASELINE_S * RATE_HZ
    onsets, displacements = [], []
    for axis, along in zip(q.AXES, path_cm.T, strict=True):
        shift_cm = along[heel_off] - along[onset]
        if timed and abs(shift_cm) > _LEAST_SHIFT_CM:
            samples = threshold_onsets(np.sign(shift_cm) * along, RATE_HZ, baseline, heel_off)
            reason = Message("initiation.never_passed", held_ms=1000 * _HELD_S)
        else:
            samples, reason = {}, Message("initiation.no_shift_this_way")
        for method in q.METHOD_NAMES:
            sample = samples.get(method)
            time_s = None if sample is None else departure.time_s(sample)
            onsets.append(q.ONSET_BY[method, axis].of(time_s, reason=reason))
            if (method, axis) in q.DISPLACEMENT_BY:
                displacement_cm = None if sample is None else abs(along[heel_off] - along[sample])
                displacements.append(q.DISPLACEMENT_BY[method, axis].of(displacement_cm, reason=reason))
    return onsets + displacements


def threshold_onsets(along: Array, rate_hz: float, baseline: int, last: int) -> dict[str, int | None]:
    """The sample at which each method fires, on a COP whose shift is towards positive values.

    The first ``baseline`` samples are the baseline, and the search runs from there to ``last``, the heel-off.
    """
    held = round(_HELD_S * rate_hz)

    def first_past(values: Array, threshold: float) -> int | None:
        for start, stop in filters.runs(values[baseline : last + held] > threshold):
            if stop - start >= held:
                return baseline + int(start)
        return None

    velocity = np.gradient(along) * rate_hz
    peak_velocity = velocity[baseline : last + 1].max(initial=0.0)
    position_sd = along[:baseline].std(ddof=1)
    velocity_sd = velocity[:baseline].std(ddof=1)
    position_change = along - along[:baseline].mean()
    velocity_change = velocity - velocity[:baseline].mean()
    return {
        "displacement": first_past(position_change, _THRESHOLD_SD * position_sd),
        "velocity": first_past(velocity_change, _THRESHOLD_SD * velocity_sd),
        "peak_velocity": first_past(velocity, _PEAK_SHARE * peak_velocity),
        "velocity_2sd": first_past(np.abs(velocity_change), _CHAPTER_6_THRESHOLD_SD * velocity_sd),
    }

"""The second-order Butterworth low-pass, forwards and backwards, as ``scipy.signal.sosfiltfilt`` gives it.

Importing ``scipy.signal`` takes ten times as long as reading and checking a pass through a lab, and on a few hundred
frames its set-up for each call costs more than this loop.
"""

import math

import numpy as np

from gaitlab.model import Array

MOST_SAMPLES = 8000  # about 3 ms; longer signals go to SciPy


def lowpass_both_ways(stretch: Array, cutoff_per_sample: float, padlen: int) -> Array:
    """Each end is first continued by its own reflection through the last sample, ``padlen`` samples long."""
    before = 2 * stretch[0] - stretch[1 : padlen + 1][::-1]
    after = 2 * stretch[-1] - stretch[::-1][1 : padlen + 1]
    padded = np.concatenate([before, stretch, after]).tolist()
    forwards = _one_way(padded, cutoff_per_sample)
    both_ways = _one_way(forwards[::-1], cutoff_per_sample)[::-1]
    return np.array(both_ways[padlen : padlen + len(stretch)])


def _one_way(samples: list[float], cutoff_per_sample: float) -> list[float]:
    # The bilinear transform of the analog filter. The numerator is gain * (1, 2, 1), the denominator (1, a1, a2).
    warped = math.tan(math.pi * cutoff_per_sample)
    scale = 1 + math.sqrt(2) * warped + warped**2
    gain = warped**2 / scale
    a1 = 2 * (warped**2 - 1) / scale
    a2 = (1 - math.sqrt(2) * warped + warped**2) / scale

    # Filtering the departure from the first sample starts the filter at rest on that level.
    level = samples[0]
    next_state = later_state = 0.0
    filtered = []
    for sample in samples:
        driven = gain * (sample - level)
        output = driven + next_state
        next_state = 2 * driven - a1 * output + later_state
        later_state = driven - a2 * output
        filtered.append(output + level)
    return filtered

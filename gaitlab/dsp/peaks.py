"""The peaks of a signal without gaps, as ``scipy.signal.find_peaks`` gives them.

Importing ``scipy.signal`` takes ten times as long as reading and checking a pass through a lab, so only long
recordings go to it.
"""

import math

import numpy as np
from numpy.typing import NDArray

from gaitlab.dsp import _lazy_scipy as scipy
from gaitlab.model import Array

_MOST_SAMPLES_FOR_NUMPY = 4000  # the cost grows with the square of the length


def prominent_peaks(values: Array, prominence: float, distance: float) -> NDArray[np.intp]:
    """The peaks that are ``distance`` samples from any higher one, and stand that far above their surroundings."""
    if len(values) > _MOST_SAMPLES_FOR_NUMPY:
        return scipy.signal.find_peaks(values, prominence=prominence, distance=distance)[0]
    peaks = _spaced(values, local_maxima(values), math.ceil(distance))
    stands_out = [values[peak] - _base(values, peak) >= prominence for peak in peaks]
    return peaks[np.array(stands_out, dtype=bool)]


def local_maxima(values: Array, height: float = -math.inf) -> NDArray[np.intp]:
    """Where the signal turns from rising to falling, at that height or above; on a flat top, its middle."""
    slopes = np.diff(values)
    moving = np.flatnonzero(slopes)
    turns = np.flatnonzero((slopes[moving[:-1]] > 0) & (slopes[moving[1:]] < 0))
    peaks = (moving[turns] + 1 + moving[turns + 1]) // 2
    return peaks[values[peaks] >= height]


def _spaced(values: Array, peaks: NDArray[np.intp], distance: int) -> NDArray[np.intp]:
    kept = np.ones(len(peaks), dtype=bool)
    for highest in np.argsort(values[peaks])[::-1]:
        if kept[highest]:
            kept[np.abs(peaks - peaks[highest]) < distance] = False
            kept[highest] = True
    return peaks[kept]


def _base(values: Array, peak: int) -> float:
    """The higher of the two valleys between the peak and the next higher ground, or the signal's end."""
    valleys = []
    for side in (values[peak::-1], values[peak:]):
        higher = np.flatnonzero(~(side <= values[peak]))
        valleys.append(side[: higher[0]].min() if len(higher) else side.min())
    return float(max(valleys))

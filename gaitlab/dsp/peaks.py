"""The peaks of a signal without gaps."""

import math

import numpy as np
import scipy
from numpy.typing import NDArray

from gaitlab.model import Array


def prominent_peaks(values: Array, prominence: float, distance: float) -> NDArray[np.intp]:
    """The peaks that are ``distance`` samples from any higher one, and stand that far above their surroundings."""
    return scipy.signal.find_peaks(values, prominence=prominence, distance=max(distance, 1))[0]


def local_maxima(values: Array, height: float = -math.inf) -> NDArray[np.intp]:
    """Where the signal turns from rising to falling, at that height or above; on a flat top, its middle."""
    return scipy.signal.find_peaks(values, height=height)[0]

"""Running means, extremes and medians along the first axis of signals without gaps.

A window of even size reaches further back than ahead. Beyond its ends a signal keeps its first and last value.
"""

from typing import Literal

import scipy

from gaitlab.model import Array


def running_mean(values: Array, size: int) -> Array:
    return scipy.ndimage.uniform_filter1d(values, size, axis=0, output=float, mode="nearest")


def running_minimum(values: Array, size: int) -> Array:
    return scipy.ndimage.minimum_filter1d(values, size, axis=0, mode="nearest")


def running_maximum(values: Array, size: int) -> Array:
    return scipy.ndimage.maximum_filter1d(values, size, axis=0, mode="nearest")


def running_median(values: Array, size: int, ends: Literal["edge", "reflect"] = "reflect") -> Array:
    """Of two middle values it takes the higher. With "reflect", the signal is mirrored beyond its ends."""
    # As a column, because SciPy's routine for one dimension is wrong when the window is much longer than the signal.
    mode = "mirror" if ends == "reflect" else "nearest"
    return scipy.ndimage.median_filter(values[..., None], size, mode=mode, axes=(0,))[..., 0]

"""Running means, extremes and medians along the first axis of signals without gaps, as ``scipy.ndimage`` gives them.

A pass through a lab is a few hundred frames, which NumPy has done long before SciPy is imported. Long recordings go
to SciPy, whose cost does not grow with the window.
"""

from typing import Literal

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from gaitlab.dsp import _lazy_scipy as scipy
from gaitlab.model import Array

_MOST_FOR_NUMPY = 2_000_000  # values times the window's size: a millisecond or two


def running_mean(values: Array, size: int) -> Array:
    if _is_short(values, size):
        return _windows(values, size, "edge").mean(axis=-1)
    return scipy.ndimage.uniform_filter1d(values, size, axis=0, mode="nearest")


def running_minimum(values: Array, size: int) -> Array:
    if _is_short(values, size):
        return _windows(values, size, "edge").min(axis=-1)
    return scipy.ndimage.minimum_filter1d(values, size, axis=0, mode="nearest")


def running_maximum(values: Array, size: int) -> Array:
    if _is_short(values, size):
        return _windows(values, size, "edge").max(axis=-1)
    return scipy.ndimage.maximum_filter1d(values, size, axis=0, mode="nearest")


def running_median(values: Array, size: int, ends: Literal["edge", "reflect"] = "reflect") -> Array:
    """Of one value a stride, so never long. Of two middle values it takes the higher."""
    return np.sort(_windows(values, size, ends), axis=-1)[..., size // 2]


def _is_short(values: Array, size: int) -> bool:
    return 0 < values.size * size <= _MOST_FOR_NUMPY


def _windows(values: Array, size: int, ends: Literal["edge", "reflect"]) -> Array:
    """Each sample's window, along a new last axis. One of even size reaches further back than ahead."""
    widths = [(0, 0)] * values.ndim
    widths[0] = (size // 2, (size - 1) // 2)
    return sliding_window_view(np.pad(values, widths, mode=ends), size, axis=0)

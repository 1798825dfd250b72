"""The size and the spectrum of a two-dimensional sway path of shape (n, 2)."""

import math

import numpy as np
import scipy

from gaitlab.model import Array

_ELLIPSE_SHARE = 0.95


def path_length(path: Array) -> float:
    """The distance along a ``path`` of shape (n, 2), in its own unit."""
    return float(np.linalg.norm(np.diff(path, axis=0), axis=1).sum())


def ellipse_axes(path: Array) -> Array:
    """The two semi-axes, as rows, of the ellipse that predicts 95% of the positions."""
    n = len(path)
    # The prediction ellipse of Schubert and Kirchner 2014, as the Balance Data Set computes it.
    f_quantile = scipy.special.fdtri(2, n - 2, _ELLIPSE_SHARE)
    scale = f_quantile * 2 * (n - 1) * (n + 1) / (n * (n - 2))
    variances, directions = np.linalg.eigh(np.cov(path.T))
    return (directions * np.sqrt(scale * np.maximum(variances, 0))).T


def ellipse_area(path: Array) -> float:
    return math.pi * abs(float(np.linalg.det(ellipse_axes(path))))


def ellipse_outline(path: Array) -> Array:
    """The outline, shape (121, 2), of the ellipse that predicts 95% of a ``path`` (n, 2), in its unit."""
    angles = np.linspace(0, 2 * np.pi, 121)
    return path.mean(axis=0) + np.column_stack([np.cos(angles), np.sin(angles)]) @ ellipse_axes(path)


def spectrum(path: Array, rate_hz: float) -> tuple[Array, Array]:
    """The frequencies in Hz, and each axis's power density (frequencies, 2), of a ``path`` (n, 2) at ``rate_hz``.

    The density is in the path's unit squared a Hz, by Welch's method on three half-overlapping Hann segments. A path of
    under a second is too short to split: it is one segment, padded with zeros to 1 Hz steps.
    """
    if len(path) < rate_hz:
        return scipy.signal.periodogram(path, rate_hz, "hann", nfft=math.ceil(rate_hz), axis=0)
    return scipy.signal.welch(path, rate_hz, nperseg=len(path) // 2, noverlap=len(path) // 4, axis=0)


def mean_frequency(frequencies: Array, power: Array) -> float:
    """Each axis's spectral centroid, weighted by its power, as in the Balance Data Set (Santos and Duarte)."""
    power = power[:, power.sum(axis=0) > 0]
    centroids = np.trapezoid(frequencies[:, None] * power, axis=0) / np.trapezoid(power, axis=0)
    return float(np.average(centroids, weights=power.sum(axis=0)))


def frequency_below(frequencies: Array, power: Array, share: float) -> float:
    """The frequency below which that share of both axes' power lies."""
    both = power.sum(axis=1)
    cumulative = np.concatenate([[0.0], np.cumsum(both[1:] + both[:-1])])
    return float(np.interp(share * cumulative[-1], cumulative, frequencies))

"""Wavelet sub-bands of force curves, and how unlike two curves are."""

import numpy as np

from gaitlab.api import Array

POINTS = 100  # of each resampled stride
LEVELS = 4  # of the decomposition, as in Su et al. 2015


def sub_bands(curves: Array, wavelet: str) -> list[Array]:
    """A4, D4, D3, D2 and D1 along the last axis, each rebuilt as a signal. They add up to the curves."""
    import pywt

    # Level by level, because pywt.wavedec warns that the paper's long wavelets reach past a stride's ends.
    approximation = curves
    details = []
    for _ in range(LEVELS):
        approximation, detail = pywt.dwt(approximation, wavelet, mode="symmetric")
        details.append(detail)
    parts = [approximation, *reversed(details)]
    bands = []
    for kept in parts:
        alone = [part if part is kept else np.zeros_like(part) for part in parts]
        rebuilt = pywt.waverec(alone, wavelet, mode="symmetric")
        bands.append(rebuilt[..., : curves.shape[-1]])
    return bands


def alpha(pairs: Array) -> float | None:
    """The mean of 1 - r over curves of shape (pairs, 2, points); None if no pair has two curves that vary."""
    centred = pairs - pairs.mean(axis=-1, keepdims=True)
    sizes = np.linalg.norm(centred, axis=-1).prod(axis=1)
    varying = sizes > 0
    if not varying.any():
        return None
    correlations = centred.prod(axis=1).sum(axis=-1)[varying] / sizes[varying]
    # Rounded, so that equal curves read as 0 and not as a rounding error.
    return round(float(np.mean(1 - np.clip(correlations, -1, 1))), 12)

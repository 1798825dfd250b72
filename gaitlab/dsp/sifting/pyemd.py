"""The ``pyemd`` engine: PyEMD's sifting, one member at a time. It is the yardstick for the kernel."""

from typing import Any

import numpy as np
from PyEMD import EMD

from gaitlab.contract import Context
from gaitlab.dsp.sifting._interface import AddImfs
from gaitlab.model import Array


class _Sifter(EMD):
    """PyEMD with a fixed count of siftings, and a chance to cancel before each."""

    def __init__(self, siftings: int, context: Context) -> None:
        # Without PyEMD's absolute thresholds, the signal's unit does not matter.
        super().__init__(FIXE=siftings, range_thr=0.0, total_power_thr=0.0)
        self._context = context

    def extract_max_min_spline(self, times: Array, values: Array) -> Any:
        self._context.check()
        return super().extract_max_min_spline(times, values)


def imfs_of(values: Array, most: int, siftings: int, context: Context) -> Array:
    """Up to ``most`` IMFs, without the residue."""
    sifter = _Sifter(siftings, context)
    sifter.emd(np.array(values, dtype=np.float64), max_imf=most)
    return sifter.get_imfs_and_residue()[0]


def engine(signal: Array, noise_sd: float, siftings: int, context: Context) -> AddImfs:
    def add_imfs(noises: Array, total: Array) -> None:
        for noise in noises:
            imfs = imfs_of(noise * noise_sd + signal, len(total), siftings, context)
            total[: len(imfs)] += imfs

    return add_imfs

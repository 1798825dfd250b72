"""Telling a plate that nobody stands on from one that carries a foot."""

import numpy as np
from numpy.typing import NDArray

from gaitlab.dsp.filters import moving_mean, runs
from gaitlab.model import Array

# All limits here are our choice.
UNLOADED_N = 30.0  # a plate that reads less is taken to be empty, with some noise and drift

_SMALL_LOAD_SHARE = 0.3  # of the most loaded plate; a larger load is no offset
_STANDING_SHARE = 0.1  # while the other plates' load is this near to its median, the person stands on them
# Loads that trade have a steadier sum. Noise that runs against a larger load by chance hardly steadies it.
_TRADING_VARIANCE_SHARE = 0.5

_FROZEN_S = 1.0  # nobody's COP stands still this long
# No body moves its COP this far in one sample, or this fast.
_JUMP_M = 0.03
_JUMP_M_S = 1.5
# A plate is empty where this share of the samples in this time are such jumps.
_WILD_SHARE = 0.2
_WILD_S = 0.5


def only_offsets(loads: Array) -> NDArray[np.bool_]:
    """Which plates have a small load that never trades with the others', as a foot's would: an offset or an object.

    ``loads`` has a column of vertical forces for each plate.
    """
    usual = np.median(loads, axis=0)
    small = (usual > UNLOADED_N) & (usual < _SMALL_LOAD_SHARE * usual.max())
    offsets = np.zeros(len(usual), dtype=bool)
    for column in np.flatnonzero(small):
        own = loads[:, column]
        offsets[column] = not _trades(own, others=loads.sum(axis=1) - own)
    return offsets


def nobody_there(cop: Array, rate_hz: float) -> NDArray[np.bool_]:
    """Without a force, an empty plate shows as a COP that is zero, is held, or jumps about as no body can."""
    steps_m = np.linalg.norm(np.diff(cop, axis=0, prepend=cop[:1]), axis=1)
    absent = (cop == 0).all(axis=1)
    for start, stop in runs(steps_m == 0):
        if stop - start > _FROZEN_S * rate_hz and not absent[start]:
            absent[start:stop] = True
    jumps = steps_m > max(_JUMP_M, _JUMP_M_S / rate_hz)
    wild = moving_mean(jumps.astype(float), _WILD_S * rate_hz) > _WILD_SHARE
    return absent | wild


def _trades(own: Array, others: Array) -> bool:
    usual = np.median(others)
    standing = np.abs(others - usual) < _STANDING_SHARE * usual
    own, others = own[standing], others[standing]
    if len(own) < 3:
        return False
    return bool(np.var(own + others) < _TRADING_VARIANCE_SHARE * (np.var(own) + np.var(others)))

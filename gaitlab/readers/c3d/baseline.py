"""What a plate reads with nobody on it."""

import numpy as np

from gaitlab.model import Array

# These limits are our choice.
BLOCK_S = 0.05  # the load is averaged over blocks of this length
FEWEST_BLOCKS = 3  # to call a level steady
LARGEST_OFFSET_N = 150.0  # more may be a small child
LARGEST_SHARE_OF_LOAD = 0.2  # more may be the lighter foot of someone who stands
NEAR_LOWEST_SHARE = 0.1  # of the load's range
NEGLIGIBLE_N = 20.0  # a smaller load is never taken for a foot
STEADY_N = 1.5  # how far an empty plate's blocks may usually lie from their median
PLATEAU_SHARE = 0.01  # the same for a treadmill's belt, as a share of the highest load


def unloaded_level(outputs: Array, rate_hz: float) -> Array | None:
    """The level of each column of (n, k) while the plate is empty; column 2 is the load. None if it never is.

    FORCE_PLATFORM:ZERO is not used: its default, frames 1 to 10, is also written when someone stands there.
    Empty means: near the lowest load, far below the highest, and steadier than a resting foot ever is.
    """
    size = max(round(BLOCK_S * rate_hz), 1)
    blocks = outputs[: len(outputs) // size * size].reshape(-1, size, outputs.shape[1]).mean(axis=1)
    blocks = blocks[np.isfinite(blocks[:, 2])]
    if len(blocks) < FEWEST_BLOCKS:
        return None
    load = blocks[:, 2]
    lowest, highest = load.min(), load.max()
    low = blocks[load <= lowest + max(NEAR_LOWEST_SHARE * (highest - lowest), NEGLIGIBLE_N)]
    level = np.median(low, axis=0)
    light = level[2] < max(NEGLIGIBLE_N, min(LARGEST_OFFSET_N, LARGEST_SHARE_OF_LOAD * highest))
    # An offset below zero or too light for a foot needs no proof of steadiness but that it is a plateau.
    allowed_n = STEADY_N if level[2] > NEGLIGIBLE_N else max(STEADY_N, PLATEAU_SHARE * highest)
    steady = np.median(np.abs(low[:, 2] - level[2])) < allowed_n
    return np.nan_to_num(level) if len(low) >= FEWEST_BLOCKS and light and steady else None

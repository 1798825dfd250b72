"""Steps that take the person nowhere."""

import numpy as np

from gaitlab.events._stride_sizes import stride_sizes
from gaitlab.events.foot_paths import find_feet
from gaitlab.model import Trial

# The limits here are our choice.
_SHORTEST_STRIDE_M = 0.04  # a third of the shortest shuffling stride in the public recordings
_BEST_STRIDES_PERCENTILE = 90  # someone who freezes for most of a walk still has some real strides


def steps_without_travel(walk: Trial) -> bool:
    """False where no foot marker shows the strides."""
    lengths_m = [size.length_m for size in stride_sizes(find_feet(walk), walk.strides).values()]
    return bool(lengths_m) and bool(np.percentile(lengths_m, _BEST_STRIDES_PERCENTILE) < _SHORTEST_STRIDE_M)

"""Steps that take the person nowhere."""

import numpy as np

from gaitlab.events._start_stop import stride_lengths_m
from gaitlab.events.foot_paths import find_feet
from gaitlab.model import Trial

_SHORTEST_STRIDE_M = 0.04  # a third of the shortest shuffling stride in the public recordings
_BEST_STRIDES_PERCENTILE = 90  # someone who freezes for most of a walk still has some real strides


def steps_without_travel(walk: Trial) -> bool:
    """False where no foot marker shows the strides."""
    lengths_m: list[float] = []
    for side, foot in find_feet(walk).items():
        own = [stride for stride in walk.strides if stride.side is side]
        lengths_m += [length_m for length_m in stride_lengths_m(foot, own) if np.isfinite(length_m)]
    return bool(lengths_m) and bool(np.percentile(lengths_m, _BEST_STRIDES_PERCENTILE) < _SHORTEST_STRIDE_M)

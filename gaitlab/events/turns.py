"""Turns in a walk without markers, told from the timing of the strides alone.

Insoles and foot switches know nothing of direction. But a turn breaks the rhythm of both feet for a few strides, by
far more than the walk's own scatter. Since the limit is that scatter, an irregular gait keeps its irregularity.
"""

from collections.abc import Sequence

import numpy as np

from gaitlab.dsp.filters import runs
from gaitlab.events.bad_strides import usual_stride_s
from gaitlab.model import FEET, Array, Stride

# The limits here are our choice.
LEAST_STRIDES = 12  # fewer give no scatter to judge by
# In robust SDs: a turn has a stride beyond the first limit, and lasts while the strides stay beyond the second.
_CORE_SD, _FRINGE_SD = 4.5, 2.0
_LEAST_SD_SHARE = 0.0125  # of a stride, so that a very steady walk does not turn at every ripple
_SD_PER_MEDIAN_DEVIATION = 1.4826  # in a normal distribution
# Breaks that come more often than this, on average, are taken for the gait itself.
_LEAST_STRIDES_A_TURN = 6


def turning(strides: Sequence[Stride]) -> list[Stride]:
    """The strides that belong to a turn, or to setting off or stopping, which look the same."""
    feet = [[stride for stride in strides if stride.side is side] for side in FEET]
    scored: list[tuple[Stride, float]] = []
    for own in feet:
        if len(own) >= LEAST_STRIDES:
            scored += zip(own, _scores(own), strict=True)
    if not scored:
        return []
    scored.sort(key=lambda pair: pair[0].start_s + pair[0].stride_s / 2)
    scores = np.array([score for _, score in scored])
    odd = scores > _FRINGE_SD
    # A short stride and a long one may have an ordinary one between them.
    odd[1:-1] |= odd[:-2] & odd[2:]
    turns = [scored[start:stop] for start, stop in runs(odd) if scores[start:stop].max() > _CORE_SD]
    if len(turns) * _LEAST_STRIDES_A_TURN > max(map(len, feet)):
        return []
    return [stride for turn in turns for stride, _ in turn]


def _scores(own: Sequence[Stride]) -> Array:
    """How far each stride's time is from those around it, in robust SDs of this foot's strides."""
    change = np.abs(np.array([stride.stride_s for stride in own]) / usual_stride_s(own) - 1)
    return change / max(_SD_PER_MEDIAN_DEVIATION * float(np.median(change)), _LEAST_SD_SHARE)

"""Which pass stands out from the others."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from gaitlab.gui.passes.curves import Curve, Line
from gaitlab.model import Array, Side

LEAST_PASSES = 3  # our choice: of two that differ, either may be the odd one
_ODD_TIMES_SCATTER = 3.0  # our own choice: well clear of how far the other passes lie from their middle
_LEAST_SHARED_POINTS = 30  # our choice: out of the cycle's 101, of which a plate knows only the stance


@dataclass(frozen=True)
class Difference:
    """How far one pass's mean curve lies from the median of the others', as the RMS over the cycle.

    ``scatter`` is the median of the same distance for those others.
    """

    trial_id: int
    curve: Curve
    side: Side
    distance: float
    scatter: float

    @property
    def share_of_limit(self) -> float:
        limit = max(self.curve.least_odd or np.inf, _ODD_TIMES_SCATTER * self.scatter)
        return self.distance / limit

    @property
    def odd(self) -> bool:
        return self.share_of_limit > 1


def largest_difference(lines: list[Line]) -> Difference | None:
    """Among the strides in use. None if no calibrated curve has enough passes."""
    strides: dict[tuple[Curve, Side], dict[int, list[Array]]] = defaultdict(lambda: defaultdict(list))
    for line in lines:
        for curve, values in line.values.items():
            if line.used and curve.least_odd:
                strides[curve, line.stride.side][line.trial_id].append(values)
    differences: list[Difference] = []
    for (curve, side), passes in strides.items():
        if len(passes) >= LEAST_PASSES:
            differences += _differences(curve, side, passes)
    return max(differences, key=lambda difference: difference.share_of_limit, default=None)


def _differences(curve: Curve, side: Side, passes: dict[int, list[Array]]) -> Iterator[Difference]:
    means = np.array([np.ma.masked_invalid(rows).mean(axis=0).filled(np.nan) for rows in passes.values()])
    means = means[:, np.isfinite(means).all(axis=0)]
    if means.shape[1] < _LEAST_SHARED_POINTS:
        return
    for place, trial_id in enumerate(passes):
        middle = np.median(np.delete(means, place, axis=0), axis=0)
        distances = np.sqrt(np.mean((means - middle) ** 2, axis=1))
        scatter = np.median(np.delete(distances, place))
        yield Difference(trial_id, curve, side, float(distances[place]), float(scatter))

"""How long each stride and its two steps are, for holding it against the others."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from gaitlab.events.foot_paths import Foot
from gaitlab.model import Array, Side, Stride


class StrideSize(NamedTuple):
    """``step_m`` is how far the foot lands ahead of the other, and NaN if that is not seen."""

    side: Side
    stride_s: float
    length_m: float
    step_m: float

    @property
    def other_step_m(self) -> float:
        return self.length_m - self.step_m

    @property
    def speed_m_s(self) -> float:
        return self.length_m / self.stride_s


def stride_sizes(feet: Mapping[Side, Foot], strides: Sequence[Stride]) -> dict[Stride, StrideSize]:
    """For the strides whose ends the markers show, over the floor or the belt."""
    sizes = {}
    for side, foot in feet.items():
        own = [stride for stride in strides if stride.side is side]
        starts_s = np.array([stride.start_s for stride in own])
        ends_s = np.array([stride.end_s for stride in own])
        travel = _print_at(foot, ends_s) - _print_at(foot, starts_s)
        lengths_m = np.linalg.norm(travel, axis=1)
        steps_m = np.full(len(own), np.nan)
        if (other := feet.get(side.other)) is not None:
            # The other foot has stood since before this one left, so its forefoot is still on its print.
            ahead = foot.at(foot.front, ends_s) - other.at(other.front, ends_s)
            steps_m = np.sum(ahead * travel, axis=1) / np.where(lengths_m > 0, lengths_m, np.nan)
        for stride, length_m, step_m in zip(own, lengths_m.tolist(), steps_m.tolist(), strict=True):
            if np.isfinite(length_m):
                sizes[stride] = StrideSize(side, stride.stride_s, length_m, step_m)
    return sizes


def _print_at(foot: Foot, times_s: Array) -> Array:
    return foot.at(foot.rear - foot.belt_travel, times_s)

"""Whether a static is of this walk's markers: on one segment, two markers keep their distance."""

from collections import Counter
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from gaitlab.body._geometry import length, median_of_seen
from gaitlab.body._markers import Markers
from gaitlab.messages import Message, Term
from gaitlab.model import FEET, Side

# How far a distance in the static may lie outside those of the walk. Fitted on 24 public people, whose own statics are
# within 8 mm, and on the thigh, where the skin slides most, within 15 mm.
_TOLERANCES_M = {"pelvis": 0.010, "thigh": 0.018, "shank": 0.010, "foot": 0.010}
_USUAL_PERCENTILES = (10, 90)  # of the walk's distances
_SEGMENTS = (("pelvis", None), *((segment, side) for segment in ("thigh", "shank", "foot") for side in FEET))


@dataclass(frozen=True)
class Misfit:
    """A segment whose markers lie otherwise in the static. ``labels`` is the one that moved, or else a pair."""

    segment: str
    side: Side | None
    labels: tuple[str, ...]
    change_mm: float

    @property
    def reason(self) -> Message:
        where = Term(self.segment, "Body")
        place = Message("body.sided", side=self.side, place=where) if self.side else where
        return Message("body.moved", place=place, labels=self.labels, change=self.change_mm)


def misfits(static: Markers, walk: Markers) -> list[Misfit]:
    found = []
    for segment, side in _SEGMENTS:
        changes_m = _changes_m(static, walk, segment, side)
        too_large = {pair: change_m for pair, change_m in changes_m.items() if change_m > _TOLERANCES_M[segment]}
        if not too_large:
            continue
        worst = max(too_large, key=too_large.__getitem__)
        counts = Counter(key for pair in too_large for key in pair)
        in_all = [key for key in worst if counts[key] == len(too_large)]
        labels = tuple(walk.labels[key] for key in in_all or worst)
        found.append(Misfit(segment, side, labels, 1000 * too_large[worst]))
    return found


def of_another_body(found: list[Misfit]) -> bool:
    """One segment may have a moved marker, and both feet another pair of shoes. More than that is no such accident."""
    return len(found) > 1 and any(misfit.segment != "foot" for misfit in found)


def _changes_m(static: Markers, walk: Markers, segment: str, side: Side | None) -> dict[tuple[str, str], float]:
    standing, walking = static.on(segment, side), walk.on(segment, side)
    changes_m = {}
    for one, other in combinations([key for key in walking if key in standing], 2):
        distances_m = length(walking[one] - walking[other])
        distances_m = np.sort(distances_m[np.isfinite(distances_m)])
        if len(distances_m):
            least_m, most_m = (distances_m[len(distances_m) * percent // 100] for percent in _USUAL_PERCENTILES)
            standing_m = median_of_seen(length(standing[one] - standing[other]))
            changes_m[one, other] = max(least_m - standing_m, standing_m - most_m)
    return changes_m

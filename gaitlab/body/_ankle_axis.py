"""A check on the conventional model's ankle, which bends about an axis that the shank wand sets.

A wand out of line with the malleoli turns that axis, and the angle about it then swings further than the joint does.
The angle between the knee, ankle and toe markers needs no wand, and shows by how much.
"""

from collections.abc import Iterator

import numpy as np

from gaitlab.body._geometry import dot, unit
from gaitlab.body._markers import Markers
from gaitlab.model import FEET, Role, Side, Trial

# Our choice: with their statics the public walks exceed the markers' range by under 7°.
MOST_EXCESS_DEG = 10.0


def overstated_ankles(walk: Trial, markers: Markers) -> Iterator[Side]:
    """Each leg of a modelled ``walk`` whose range of dorsiflexion is well beyond its markers'."""
    for side in FEET:
        ranges_deg = list(_ranges_deg(walk, markers, side))
        if not ranges_deg:
            continue
        modelled_deg, of_markers_deg = np.mean(ranges_deg, axis=0)
        if modelled_deg - of_markers_deg > MOST_EXCESS_DEG:
            yield side


def _ranges_deg(walk: Trial, markers: Markers, side: Side) -> Iterator[tuple[float, float]]:
    """The model's range and the markers' in each stride that is used."""
    ankle = markers.at("ankle", side)
    to_knee = unit(markers.at("knee", side) - ankle)
    to_toe = unit(markers.at("toe", side) - ankle)
    of_markers_deg = np.degrees(np.arccos(np.clip(dot(to_knee, to_toe), -1, 1)))
    times_s = markers.times_s
    for channel in walk.find(Role.JOINT_ANGLE, side, "ankle"):
        modelled_deg = channel.data[:, 0]
        is_seen = np.isfinite(modelled_deg + of_markers_deg)
        for stride in walk.used_strides(side):
            frames = is_seen & (times_s >= stride.start_s) & (times_s <= stride.end_s)
            if frames.any():
                yield float(np.ptp(modelled_deg[frames])), float(np.ptp(of_markers_deg[frames]))

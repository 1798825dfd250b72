"""One leg in each frame, as either model gives it, and its joint angles."""

from dataclasses import dataclass

import numpy as np

from gaitlab.body._geometry import cardan_rad, leftward, turn
from gaitlab.model import Array, Segment, Side

# From axes that point forward, left and up in standing to the foot's, whose z runs from the toe backwards.
FOOT_FROM_STANDING = turn(1, -np.pi / 2)


@dataclass(frozen=True, eq=False)
class Leg:
    """Joint centres (n, 3) in m, and axes (n, 3, 3). What the markers do not give is NaN.

    A segment's z points to the joint above, and its y to the left. The y of ``shank`` runs through the malleoli.
    ``untorsioned_shank`` is turned back by the tibial torsion, so that its y is the knee's in standing.
    """

    side: Side
    hip: Array
    knee: Array
    ankle: Array
    toe: Array
    thigh: Array
    untorsioned_shank: Array
    shank: Array
    foot: Array

    def segments(self) -> tuple[Segment, ...]:
        return (
            Segment("thigh", self.side, self.hip, self.knee, self.thigh),
            Segment("shank", self.side, self.knee, self.ankle, self.shank),
            Segment("foot", self.side, self.ankle, self.toe, self.foot @ FOOT_FROM_STANDING.T),
        )


def joint_angles_deg(leg: Leg, pelvis: Array, room: Array) -> dict[str, Array]:
    """Each joint's (n, 3) angles by its site, with Plug-in Gait's order and signs."""
    sign = leftward(leg.side)
    quarter_turn = np.pi / 2
    angles_rad = {}
    a, b, c = cardan_rad(room, pelvis)
    angles_rad["pelvis"] = (a, sign * b, -sign * c)  # anterior tilt, this side up, this side forward
    a, b, c = cardan_rad(pelvis, leg.thigh)
    angles_rad["hip"] = (-a, -sign * b, -sign * c)  # flexion, adduction, internal rotation
    a, b, c = cardan_rad(leg.thigh, leg.untorsioned_shank)
    angles_rad["knee"] = (a, -sign * b, -sign * c)  # flexion, varus, internal rotation
    a, b, c = cardan_rad(leg.shank, leg.foot)
    angles_rad["ankle"] = (-a - quarter_turn, -sign * c, -sign * b)  # dorsiflexion, inversion, internal rotation
    a, b, c = cardan_rad(room, leg.foot)
    angles_rad["foot progress"] = (a, sign * c, -sign * b)  # only the last has a use: toes in
    return {site: np.degrees(np.column_stack(three)) for site, three in angles_rad.items()}

"""A foot's long axis, when it rests on the floor, and its pitch at contact."""

from dataclasses import dataclass, replace

import numpy as np

from gaitlab.body._geometry import dot, length, mean_of_seen, median_of_seen, seen, unit
from gaitlab.body._markers import FOREFOOT, Markers
from gaitlab.model import FEET, Array, EventKind, Side, Trial

_RESTING_SHARE = 0.15  # fitted on public walks with statics: a foot is flat in this, the slowest, share of its frames
_HEEL_DOWN_M = 0.025  # fitted on public walks: a flat foot's heel marker is up to 18 mm above its lowest point
_STRAY_FRAMES_IN = 50  # our choice: one frame in this many may lie too low
_SPEED_OVER_S = 0.04  # our choice: either way, so that a marker's noise does not count as movement
# Our choices. A heel marker may sit a little higher than the toe's, so a resting slope alone shows only a clear case.
_LEVEL_DEG = 8.0
_LEVEL_AT_AN_EDGE_DEG = 15.0  # a marker on the side of the forefoot sits lower than one on top of it
_HEEL_FIRST_DEG = 10.0  # the foot lands this much more toes-up than it rests, so it comes down flat from its heel
STEEPEST_FLAT_DEG = 20.0


@dataclass(frozen=True, eq=False)
class Rest:
    """The frames of a walk in which a foot rests, and whether its sole is then flat on the floor."""

    frames: np.ndarray
    flat: bool


def forefoot(markers: Markers, side: Side) -> Array:
    """A point on the foot's midline if there is one, or else whichever marker the forefoot has."""
    if not markers.has(side, "toe") and markers.has(side, "first_metatarsal", "fifth_metatarsal"):
        return (markers.at("first_metatarsal", side) + markers.at("fifth_metatarsal", side)) / 2
    order = ("toe", "toe_tip", "fifth_metatarsal", "first_metatarsal")
    return markers.at(next((place for place in order if markers.has(side, place)), "toe"), side)


def off_the_midline(markers: Markers, side: Side) -> int:
    """1 if ``forefoot`` lies on the foot's outer edge, -1 if on its inner edge, and 0 on its midline."""
    if markers.has(side, "toe") or markers.has(side, "toe_tip"):
        return 0
    return markers.has(side, "fifth_metatarsal") - markers.has(side, "first_metatarsal")


def with_common_forefoot(one: Markers, other: Markers) -> Markers:
    """The first markers, without those of the forefoot that the others lack."""
    keys = [f"{side}_{place}" for side in FEET for place in FOREFOOT]
    return one.without(key for key in keys if key not in other.points)


def levelled(heel: Array, toe: Array) -> Array:
    """The heel, raised or lowered to the toe's height."""
    return np.column_stack([heel[:, :2], toe[:, 2]])


def pitch_deg(markers: Markers, side: Side) -> Array:
    """The slope of the line from the heel to the forefoot, which is positive with the toes up."""
    return np.degrees(np.arcsin(unit(forefoot(markers, side) - markers.at("heel", side))[:, 2]))


def rest_of(walk: Trial, markers: Markers, side: Side) -> Rest:
    heel, toe = markers.at("heel", side), forefoot(markers, side)
    reach = max(1, round(_SPEED_OVER_S * markers.rate_hz))
    movement = np.full(markers.frames, np.nan)
    movement[reach:-reach] = sum(_movement_m(point, 2 * reach, markers, side) for point in (heel, toe))
    known = np.flatnonzero(np.isfinite(movement))
    # A foot that rises early can be stillest on its toes, so only frames with the heel down count.
    heights_m = heel[known, 2]
    lowest_m = np.sort(heights_m)[len(known) // _STRAY_FRAMES_IN] if len(known) else np.nan
    down = known[heights_m < lowest_m + _HEEL_DOWN_M]
    count = min(round(_RESTING_SHARE * len(known)), len(down) // 2 + 1)
    frames = down[np.argsort(movement[down], kind="stable")[:count]]
    pitch = pitch_deg(markers, side)
    resting_deg = median_of_seen(pitch[frames])
    contacts_s = np.array(walk.event_times(EventKind.CONTACT, side))
    landing_deg = median_of_seen(np.interp(contacts_s, markers.times_s, pitch, left=np.nan, right=np.nan))
    heel_first = landing_deg - resting_deg > _HEEL_FIRST_DEG and resting_deg > -STEEPEST_FLAT_DEG
    level_deg = _LEVEL_AT_AN_EDGE_DEG if off_the_midline(markers, side) else _LEVEL_DEG
    return Rest(frames, heel_first or resting_deg > -level_deg)


def _movement_m(point: Array, over_frames: int, markers: Markers, side: Side) -> Array:
    """How far a point moves against the ground, which on a treadmill is the belt."""
    steps = point[over_frames:] - point[:-over_frames]
    toe = forefoot(markers, side)
    low = toe[over_frames:, 2] <= median_of_seen(toe[:, 2])
    along_the_ground = steps[low & seen(steps)] * [1, 1, 0]
    direction = unit(mean_of_seen(along_the_ground))
    ground = np.nan_to_num(median_of_seen(dot(along_the_ground, direction)) * direction)
    return length(steps - ground)


def with_contact_pitch(walk: Trial, markers: Markers, static: Markers | None) -> Trial:
    """The walk with each stride's pitch at the contact that ends it, counted from the pitch of the flat foot."""
    pitches_deg = {side: _pitch_from_flat_deg(walk, markers, static, side) for side in FEET}
    times_s = markers.times_s
    strides = []
    for stride in walk.strides:
        pitch = float(np.interp(stride.end_s, times_s, pitches_deg[stride.side], left=np.nan, right=np.nan))
        strides.append(replace(stride, contact_pitch_deg=pitch) if np.isfinite(pitch) else stride)
    return replace(walk, strides=tuple(strides))


def _pitch_from_flat_deg(walk: Trial, markers: Markers, static: Markers | None, side: Side) -> Array:
    pitch = pitch_deg(markers, side)
    if walk.setup.body.foot_flat is False:
        return pitch  # the lab sets the heel and toe markers parallel to the sole
    if static is not None:
        standing_deg = median_of_seen(pitch_deg(with_common_forefoot(static, markers), side))
        if standing_deg > -STEEPEST_FLAT_DEG:
            return pitch - standing_deg
    rest = rest_of(walk, markers, side)
    return pitch - median_of_seen(pitch[rest.frames]) if rest.flat else pitch

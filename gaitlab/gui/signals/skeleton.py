"""A stick figure for any marker set: which markers are joined, and where the figure is. No Qt."""

import re
from dataclasses import dataclass
from itertools import pairwise, product

import numpy as np
import scipy

from gaitlab.dsp.filters import moving_mean
from gaitlab.model import FEET, Array, Channel, ForcePlate, Role, Segment, Side, Trial

# Within a side. A landmark that is missing is passed over, so that a leg without a knee is still a leg.
_LEG = ("asis", "knee", "ankle", "heel", "toe")
_ALSO_JOINED = (("ankle", "toe"), ("asis", "psis"), ("asis", "sacrum"), ("asis", "pelvis"), ("hip", "pelvis"))
_ACROSS = ("asis", "psis")
# These limits are our choice. They only decide how the figure is drawn.
_SAMPLED_FRAMES = 60  # enough to see whether two markers keep their distance
_LEAST_FRAMES_TOGETHER = 0.2  # as a share of those
_LONGEST_LINK_M = 0.6  # longer than any thigh or trunk
_LENGTH_WEIGHT = 0.05  # a link that is 20 cm longer counts as much as one whose length varies by 1 cm more
_NO_LINK = 0.0  # as scipy's graphs have it
_NAMED_COST = 1e-6  # less than any other link's
_FOLLOW_S = 1.0  # the view follows the figure's mean place over about a stride, so that it does not sway with it
_ON_THE_BODY_M = 1.2  # a marker that stays further from the middle of the others lies in the room
_LEAST_HEIGHT_M = 1.0
_SIDE_IN_NAME = re.compile(r"(?:p(?=Left|Right))?([LlRr])")
_SIDES = {"l": Side.LEFT, "r": Side.RIGHT}


@dataclass(frozen=True, eq=False)
class Skeleton:
    """``links`` are pairs of indices into ``markers``. ``centre`` is (frames, 3), and ``forward`` is a lab axis."""

    markers: tuple[Channel, ...]
    sides: tuple[Side, ...]
    links: tuple[tuple[int, int], ...]
    centre: Array
    forward: Array
    floor_m: float
    height_m: float
    plates: tuple[ForcePlate, ...]
    pressure_centres: tuple[Array, ...]
    segments: tuple[Segment, ...] = ()  # of GaitLab's body model, if that gave the angles

    @property
    def rate_hz(self) -> float:
        return self.markers[0].rate_hz

    @property
    def frames(self) -> int:
        return len(self.centre)

    def frame_at(self, time_s: float) -> int:
        frame = round((time_s - self.markers[0].start_s) * self.rate_hz)
        return min(max(frame, 0), self.frames - 1)

    def time_of(self, frame: int) -> float:
        return self.markers[0].start_s + min(max(frame, 0), self.frames - 1) / self.rate_hz

    def positions(self, frame: int) -> Array:
        return np.array([marker.data[frame] for marker in self.markers])


def skeleton_of(trial: Trial) -> Skeleton | None:
    """None for a trial without markers."""
    seen = [one for one in trial.find(Role.MARKER) if one.data.ndim == 2 and np.isfinite(one.data).all(axis=1).any()]
    if not seen:
        return None
    names = {marker.name for marker in seen}
    real = [marker for marker in seen if marker.site or not _is_segment_axis(marker.name, names)] or seen
    markers = tuple(marker for marker in real if _clock(marker) == _clock(real[0]))
    with_markers = np.flatnonzero(np.any([np.isfinite(marker.data).all(axis=1) for marker in markers], axis=0))
    sampled = with_markers[np.linspace(0, len(with_markers) - 1, _SAMPLED_FRAMES).astype(int)]
    positions = np.ma.masked_invalid([marker.data[sampled] for marker in markers])
    middles = np.ma.median(positions, axis=0)
    from_middle_m = np.sqrt(((positions - middles) ** 2).sum(axis=2)).mean(axis=1)
    on_the_body = np.ma.filled(from_middle_m < _ON_THE_BODY_M, False)
    heights_m = (positions[on_the_body] if on_the_body.any() else positions)[..., 2]
    floor_m = min(float(np.ma.median(heights_m.min(axis=0))), 0.0)
    top_m = float(np.ma.median(heights_m.max(axis=0)))

    sides = tuple(_sides(markers))
    named = _anatomical_links(markers)
    centre = _centre(markers)
    plates = tuple(plate for plate in trial.plates if plate.corners is not None)
    return Skeleton(
        markers=markers,
        sides=sides,
        links=tuple(sorted(named | _rigid_links(positions, sides, named))),
        centre=centre,
        forward=_forward(trial, centre),
        floor_m=floor_m,
        height_m=max(top_m - floor_m, _LEAST_HEIGHT_M),
        plates=plates,
        pressure_centres=tuple(plate.centre_of_pressure() for plate in plates),
        segments=tuple(one for one in trial.segments if len(one.axes) == len(centre)),
    )


def _is_segment_axis(name: str, names: set[str]) -> bool:
    """Plug-in Gait stores each segment as four points in the air, such as LFEO, LFEA, LFEL and LFEP."""
    stem, underscore, run = name.partition("_")
    four = {stem[:-1] + letter + underscore + run for letter in "OALP"}
    return name in four and four <= names


def _clock(marker: Channel) -> tuple[float, float, int]:
    return marker.rate_hz, marker.start_s, len(marker.data)


def _sides(markers: tuple[Channel, ...]) -> list[Side]:
    """A name's first letter gives the side only if the other side has the same name: RBAK and LUMB have none."""
    rests: dict[Side, set[str]] = {side: set() for side in FEET}
    guesses = []
    for marker in markers:
        match = _SIDE_IN_NAME.match(marker.name)
        side = _SIDES[match[1].lower()] if match else Side.BOTH
        rest = re.sub(r"^(p?left|p?right|l|r)", "", marker.name.lower())
        guesses.append((side, rest))
        if side in FEET:
            rests[side].add(rest)
    paired = rests[Side.LEFT] & rests[Side.RIGHT]
    # A trial whose sides were exchanged has landmarks that contradict their names.
    exchanged = any(
        one.side in FEET and one.side is side.other for one, (side, _) in zip(markers, guesses, strict=True)
    )
    sides = []
    for marker, (side, rest) in zip(markers, guesses, strict=True):
        from_name = side.other if exchanged else side
        sides.append(marker.side or (from_name if rest in paired else Side.BOTH))
    return sides


def _anatomical_links(markers: tuple[Channel, ...]) -> set[tuple[int, int]]:
    def at(side: Side, site: str) -> list[int]:
        return [index for index, one in enumerate(markers) if one.site == site and one.side in (side, None)]

    links: set[tuple[int, int]] = set()
    for side in FEET:
        leg = [at(side, site) for site in _LEG if at(side, site)]
        for upper, lower in pairwise(leg):
            links.update(product(upper, lower))
        for one, other in _ALSO_JOINED:
            links.update(product(at(side, one), at(side, other)))
    for site in _ACROSS:
        links.update(product(at(Side.LEFT, site), at(Side.RIGHT, site)))
    return {(min(link), max(link)) for link in links}


def _rigid_links(
    positions: np.ma.MaskedArray, sides: tuple[Side, ...], named: set[tuple[int, int]]
) -> set[tuple[int, int]]:
    """Join the rest by the tree of links whose lengths vary least, since markers on one bone keep their distance."""
    by_frame = positions.filled(np.nan).transpose(1, 0, 2)
    lengths_m = np.ma.masked_invalid([scipy.spatial.distance.pdist(frame) for frame in by_frame])
    mean_m = lengths_m.mean(axis=0).filled(np.inf)
    cost = lengths_m.std(axis=0).filled(np.inf) + _LENGTH_WEIGHT * mean_m
    together = lengths_m.count(axis=0) >= _LEAST_FRAMES_TOGETHER * _SAMPLED_FRAMES
    costs = scipy.spatial.distance.squareform(np.where(together & (mean_m < _LONGEST_LINK_M), cost, _NO_LINK))
    left = [side is Side.LEFT for side in sides]
    right = [side is Side.RIGHT for side in sides]
    costs[np.ix_(left, right)] = costs[np.ix_(right, left)] = _NO_LINK
    for link in named:
        costs[link] = costs[link[::-1]] = _NAMED_COST
    tree = scipy.sparse.csgraph.minimum_spanning_tree(costs)
    return {(int(min(link)), int(max(link))) for link in zip(*tree.nonzero(), strict=True)}


def _centre(markers: tuple[Channel, ...]) -> Array:
    landmarks = [marker for marker in markers if marker.site] or markers
    paths = np.array([marker.data for marker in landmarks])
    known = np.flatnonzero(np.isfinite(paths).all(axis=2).any(axis=0))
    middle = np.nanmedian(paths[:, known], axis=0)
    frames = np.arange(paths.shape[1])
    filled = np.column_stack([np.interp(frames, known, along_axis) for along_axis in middle.T])
    return moving_mean(filled, _FOLLOW_S * markers[0].rate_hz)


def _forward(trial: Trial, centre: Array) -> Array:
    """The lab's axis along which the feet point, which also holds on a treadmill; or else the way that was walked."""
    direction = centre[-1] - centre[0]
    for side in FEET:
        for heel, toe in zip(trial.find(Role.MARKER, side, "heel"), trial.find(Role.MARKER, side, "toe"), strict=False):
            if _clock(heel) == _clock(toe):
                direction = direction + np.nansum(toe.data - heel.data, axis=0)
    axis = int(np.argmax(np.abs(direction[:2])))
    return np.copysign(1.0, direction[axis]) * np.eye(3)[axis]

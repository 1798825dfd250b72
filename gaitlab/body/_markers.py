"""A trial's markers by their places on the body."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace

import numpy as np

from gaitlab.body._geometry import seen
from gaitlab.model import FEET, Array, Channel, Role, Side, Task, Trial
from gaitlab.readers._marker_names import MarkerPlace, marker_place
from gaitlab.readers.c3d.landmarks import SEEN_ABOUT_AS_OFTEN

FOREFOOT = ("toe", "fifth_metatarsal", "first_metatarsal", "toe_tip")
# The landmarks that sit on each segment. Any number of markers may also have the segment itself as their place.
ON_SEGMENT = {
    "pelvis": ("asis", "psis", "sacrum"),
    "thigh": ("thigh_wand", "knee", "medial_knee"),
    "shank": ("shank_wand", "ankle", "medial_ankle"),
    "foot": ("heel", *FOREFOOT),
}
_REPEATED_LABEL = re.compile(r".* \(\d+\)")  # the reader's name for a second point of a label, such as BTS's centres


@dataclass(frozen=True, eq=False)
class Markers:
    """``points`` and ``labels`` have keys such as "sacrum" and "left_knee".

    A marker that only follows a segment has its label in its key: "left_thigh LTH1".
    """

    points: Mapping[str, Array]
    labels: Mapping[str, str]
    frames: int
    rate_hz: float
    start_s: float = 0.0
    families: frozenset[str] = frozenset()
    is_static: bool = False

    def at(self, place: str, side: Side | None = None) -> Array:
        """The (n, 3) positions, which are all NaN if the trial has no such marker."""
        point = self.points.get(key_of(place, side))
        return np.full((self.frames, 3), np.nan) if point is None else point

    def has(self, side: Side | None, *places: str) -> bool:
        return all(key_of(place, side) in self.points for place in places)

    def on(self, segment: str, side: Side | None = None) -> dict[str, Array]:
        """The markers of one segment, by key."""
        sides = (None, *FEET) if side is None else (side,)
        places = {key_of(place, one) for place in (segment, *ON_SEGMENT[segment]) for one in sides}
        return {key: point for key, point in self.points.items() if key.partition(" ")[0] in places}

    def during(self, frames: slice | np.ndarray) -> "Markers":
        points = {key: point[frames] for key, point in self.points.items()}
        return replace(self, points=points, frames=len(np.arange(self.frames)[frames]))

    def without(self, keys: Iterable[str]) -> "Markers":
        dropped = set(keys)
        return replace(self, points={key: point for key, point in self.points.items() if key not in dropped})

    @property
    def times_s(self) -> Array:
        return self.start_s + np.arange(self.frames) / self.rate_hz


def key_of(place: str, side: Side | None) -> str:
    return place if side is None else f"{side}_{place}"


def side_and_place(key: str) -> tuple[Side | None, str]:
    name = key.partition(" ")[0]
    first, _, rest = name.partition("_")
    return (Side(first), rest) if first in FEET else (None, name)


def place_of(label: str, mapping: Mapping[str, str]) -> MarkerPlace | None:
    """What the user's mapping says of a label, or else the table of names. An empty place means "not used"."""
    if label in mapping:
        return MarkerPlace(*side_and_place(mapping[label]), rank=-1) if mapping[label] else None
    return None if _REPEATED_LABEL.fullmatch(label) else marker_place(label)


def markers_of(trial: Trial) -> Markers | None:
    """None if no marker has a known place. The sides are as the user sees them, that is, after any swap."""
    rivals: dict[str, list[tuple[int, Channel]]] = {}
    families = set()
    for channel in trial.find(Role.MARKER):
        found = place_of(channel.name, trial.setup.body.markers)
        if found is None or channel.data.shape[1:] != (3,):
            continue
        side = found.side and (found.side.other if trial.setup.edits.swap_sides else found.side)
        key = key_of(found.place, side)
        if found.place in ON_SEGMENT:
            key = f"{key} {channel.name}"
        rivals.setdefault(key, []).append((found.rank, channel))
        families.add(found.family)
    chosen = {key: best for key, ranked in rivals.items() if (best := _best(ranked))}
    if not chosen:
        return None
    clock = next(iter(chosen.values()))
    alike = {
        key: one for key, one in chosen.items() if (len(one.data), one.rate_hz) == (len(clock.data), clock.rate_hz)
    }
    points = {key: channel.data for key, channel in alike.items()}
    labels = {key: channel.name for key, channel in alike.items()}
    is_static = trial.task is Task.STATIC
    return Markers(points, labels, len(clock.data), clock.rate_hz, clock.start_s, frozenset(families), is_static)


def _best(ranked: list[tuple[int, Channel]]) -> Channel | None:
    """The best-named marker among those that are seen about as often as any; None if none is ever seen."""
    if len(ranked) == 1:
        (_, only) = ranked[0]
        return only if np.isfinite(only.data[:, 0]).any() else None
    frames_seen = {channel: int(seen(channel.data).sum()) for _, channel in ranked if len(channel.data)}
    enough = max(1.0, SEEN_ABOUT_AS_OFTEN * max(frames_seen.values(), default=0))
    often_seen = [(rank, channel) for rank, channel in ranked if frames_seen.get(channel, 0) >= enough]
    return min(often_seen, key=lambda pair: pair[0])[1] if often_seen else None

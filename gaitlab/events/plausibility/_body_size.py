"""Markers whose unit makes the body far too small or too large."""

from dataclasses import dataclass, replace

import numpy as np

from gaitlab.messages import Message, Term
from gaitlab.model import FEET, Channel, Role, Side, Trial

# The limits here are our choice.

# Rough distances between the markers, as shares of the height.
_LEG_SHARE = 0.55
_FOOT_SHARE = 0.12
_PELVIS_SHARE = 0.14
# Wide of a toddler and of the tallest adult, since the height is only estimated.
_POSSIBLE_HEIGHT_M = (0.35, 3.5)
_USUAL_HEIGHT_M = 1.5  # between a child's and an adult's
# What each mistake has to be multiplied by, with the unit that fits and the one that was stated.
_MISTAKES = {
    1000.0: ("metres", "millimetres"),
    100.0: ("metres", "centimetres"),
    25.4: ("inches", "millimetres"),
    10.0: ("centimetres", "millimetres"),
    0.1: ("millimetres", "centimetres"),
    0.0254: ("inches", "metres"),
    0.01: ("centimetres", "metres"),
    0.001: ("millimetres", "metres"),
}


@dataclass(frozen=True)
class WrongScale:
    """Positions times ``factor`` give a body of a possible size."""

    factor: float
    cause: Message

    def put_right(self, trial: Trial) -> Trial:
        channels = []
        for channel in trial.channels:
            is_position = channel.role in (Role.MARKER, Role.CENTRE_OF_MASS)
            channels.append(replace(channel, data=channel.data * self.factor) if is_position else channel)
        return replace(trial, channels=tuple(channels))


def wrong_scale(trial: Trial) -> WrongScale | None:
    """None if any part of the body has a possible size: one misplaced marker is no wrong unit."""
    heights_m = _height_estimates_m(trial)
    if not heights_m or any(map(_is_possible, heights_m)):
        return None
    height_m = float(np.median(heights_m))
    height = _length(height_m)
    factor = min(_MISTAKES, key=lambda factor: abs(np.log(factor * height_m / _USUAL_HEIGHT_M)))
    if not _is_possible(factor * height_m):
        return WrongScale(_USUAL_HEIGHT_M / height_m, Message("plausibility.unknown_unit", height=height))
    fitting, stated = (Term(unit, "Unit") for unit in _MISTAKES[factor])
    return WrongScale(factor, Message("plausibility.wrong_unit", height=height, fitting=fitting, stated=stated))


def _is_possible(height_m: float) -> bool:
    shortest_m, tallest_m = _POSSIBLE_HEIGHT_M
    return shortest_m <= height_m <= tallest_m


def _height_estimates_m(trial: Trial) -> list[float]:
    """The height as each leg, each foot and the pelvis give it."""
    pelvis = _marker(trial, None, "asis", "psis", "sacrum", "pelvis")
    segments = [(_marker(trial, Side.LEFT, "asis"), _marker(trial, Side.RIGHT, "asis"), _PELVIS_SHARE)]
    for side in FEET:
        hindfoot = _marker(trial, side, "heel", "ankle", "foot")
        segments.append((pelvis, hindfoot, _LEG_SHARE))
        segments.append((hindfoot, _marker(trial, side, "toe"), _FOOT_SHARE))
    heights_m = []
    for one, other, share in segments:
        if one is None or other is None or one.data.shape != other.data.shape:
            continue
        lengths_m = np.linalg.norm(one.data - other.data, axis=1)
        lengths_m = lengths_m[np.isfinite(lengths_m) & (lengths_m > 0)]
        if len(lengths_m):
            heights_m.append(float(np.median(lengths_m)) / share)
    return heights_m


def _marker(trial: Trial, side: Side | None, *sites: str) -> Channel | None:
    """The first of these landmarks that is ever seen."""
    for site in sites:
        for marker in trial.find(Role.MARKER, side, site):
            if marker.data.ndim == 2 and np.isfinite(marker.data).any():
                return marker
    return None


def _length(length_m: float) -> Message:
    if length_m < 1:
        return Message("plausibility.length_mm", length=1000 * length_m)
    if length_m < 1000:
        return Message("plausibility.length_m", length=length_m)
    return Message("plausibility.length_km", length=length_m / 1000)

"""Distances between a person's markers."""

import numpy as np

from gaitlab.model import FEET, Channel, Role, Side, Trial


def across_body_m(trial: Trial, site: str) -> float | None:
    """From the left marker of a site to the right one; None if either is missing."""
    return _distance_m(_marker(trial, Side.LEFT, site), _marker(trial, Side.RIGHT, site))


def along_legs_m(trial: Trial, upper: str, lower: str) -> float | None:
    """Between two sites of one leg, as the mean of the legs that have both markers."""
    lengths_m = [_distance_m(_marker(trial, side, upper), _marker(trial, side, lower)) for side in FEET]
    known_m = [length_m for length_m in lengths_m if length_m is not None]
    return float(np.mean(known_m)) if known_m else None


def _marker(trial: Trial, side: Side, site: str) -> Channel | None:
    return next(iter(trial.find(Role.MARKER, side, site)), None)


def _distance_m(one: Channel | None, other: Channel | None) -> float | None:
    if one is None or other is None or one.data.shape != other.data.shape:
        return None
    distances_m = np.linalg.norm(one.data - other.data, axis=1)
    seen_m = distances_m[np.isfinite(distances_m)]
    return float(np.median(seen_m)) if len(seen_m) else None

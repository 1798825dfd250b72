"""A small linear correction of the times that the rules give, from the foot's movement around them.

``scripts/build_event_correction.py`` fits it on clean plate hits and writes ``resources/events/correction.json``.
"""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np

from gaitlab import paths
from gaitlab.events._foot_movement import movement
from gaitlab.events.foot_paths import Foot
from gaitlab.events.swings import lands_on_the_heel
from gaitlab.model import Array, Event, EventKind

SAMPLED_AT_S = np.linspace(-0.1, 0.1, 11)  # our choice: from the rules' time
MOST_CORRECTION_S = 0.015  # fitted: larger corrections did worse in labs that were left out


@dataclass(frozen=True, eq=False)
class Linear:
    """The correction in s is ``features @ weights + intercept_s``.

    ``least_peak`` is the highest feature of the slowest foot that it was fitted on.
    """

    weights: Array
    intercept_s: float
    least_peak: float


def case_of(foot: Foot, event: Event) -> str:
    """The rules time each of these three in its own way, so each has its own correction."""
    if event.kind is EventKind.OFF:
        return "foot_off"
    return "heel_contact" if lands_on_the_heel(foot, event.time_s) else "other_contact"


def features_of(foot: Foot, events: Sequence[Event]) -> Array:
    """A row for each event. It holds NaN if a marker is hidden, or the foot has only one."""
    times_s = np.array([event.time_s for event in events])[:, None] + SAMPLED_AT_S
    features = movement(foot, np.clip(times_s, foot.times_s[0], foot.times_s[-1])).reshape(len(events), -1)
    return features if foot.rear_site != foot.front_site else np.full_like(features, np.nan)


def correction_s(features: Array, model: Linear) -> float:
    """What to add to the rules' time for one row of features; 0 if they are not all known.

    It is also 0 for a foot that moves more slowly than any in the fit, as in a shuffle.
    """
    if not features.max() >= model.least_peak:
        return 0.0
    change_s = features @ model.weights + model.intercept_s
    return float(np.clip(change_s, -MOST_CORRECTION_S, MOST_CORRECTION_S))


def corrected(foot: Foot, events: Sequence[Event]) -> list[Event]:
    """One foot's events from the rules, each moved by its correction."""
    if not events:
        return []
    moved = []
    for event, features in zip(events, features_of(foot, events), strict=True):
        time_s = event.time_s + correction_s(features, shipped_models()[case_of(foot, event)])
        within_s = float(np.clip(time_s, foot.times_s[0], foot.times_s[-1]))
        moved.append(Event(event.kind, event.side, within_s, event.origin))
    return moved


@cache
def shipped_models() -> Mapping[str, Linear]:
    stored = json.loads(paths.resource("events", "correction.json").read_text(encoding="utf-8"))
    models = stored["models"].items()
    return {case: Linear(np.array(one["weights"]), one["intercept_s"], one["least_peak"]) for case, one in models}

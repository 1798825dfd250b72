"""Where and how fast a walk was done. A reference band must fit both."""

from dataclasses import dataclass
from statistics import fmean
from weakref import WeakKeyDictionary

from gaitlab.events.foot_paths import find_feet
from gaitlab.model import Task, Trial
from gaitlab.toolkit.spatial import distances

__all__ = ["Walkway", "of"]


@dataclass(frozen=True)
class Walkway:
    """Whether a walk was on a ``treadmill``, and its mean ``speed_m_s`` in m/s.

    Both are read from the markers on the feet. Without those, only inertial sensors give a speed, and a walk is
    taken to be overground unless its surface is stated as "treadmill".
    """

    treadmill: bool = False
    speed_m_s: float | None = None


# Every analysis of a trial asks, and the feet's paths take a while to find.
_known: WeakKeyDictionary[Trial, Walkway] = WeakKeyDictionary()


def of(trial: Trial) -> Walkway:
    """Where and how fast the ``trial`` was walked."""
    if trial not in _known:
        _known[trial] = _find(trial)
    return _known[trial]


def _find(trial: Trial) -> Walkway:
    stated = trial.setup.conditions.normal().surface == "treadmill"
    feet = find_feet(trial) if trial.task is Task.WALK else {}
    if not feet and all(stride.length_m is None for stride in trial.strides):
        return Walkway(stated)
    speeds = [stride.speed_m_s for stride in distances(trial) if stride.speed_m_s is not None]
    on_a_belt = any(foot.belt.any() for foot in feet.values())
    return Walkway(stated or on_a_belt, fmean(speeds) if speeds else None)

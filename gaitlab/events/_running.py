"""Telling a run from a walk."""

from collections.abc import Sequence
from itertools import pairwise
from statistics import median

from gaitlab.model import FEET, Event, EventKind, Stride

SLOWEST_RUNNING_STRIDE_S = 0.92  # our choice
# Our choice. Walking has no flight, so its stance is over half of the stride; this leaves room for the sensor.
LEAST_WALKING_STANCE = 0.48
_LONGEST_RUNNING_STANCE_S, _LONGEST_FLIGHT_S = 0.4, 0.25  # our choice


def is_run(strides: Sequence[Stride]) -> bool:
    """Whether the strides are quick, and each foot that has any is in the air for most of them."""
    feet = [own for side in FEET if (own := [one for one in strides if one.side is side and one.stance_s is not None])]
    quick = all(median(stride.stride_s for stride in own) <= SLOWEST_RUNNING_STRIDE_S for own in feet)
    return bool(feet) and quick and all(stance_share(own) < LEAST_WALKING_STANCE for own in feet)


def has_running_steps(events: Sequence[Event]) -> bool:
    """For a recording that is too short for a stride: brief stances of each foot in turn, with a flight between."""
    steps = [event for event in events if event.kind is not EventKind.OTHER]
    for one, following in pairwise(steps):
        stance = one.kind is EventKind.CONTACT
        in_turn = following.kind is not one.kind and (following.side is one.side) == stance
        if not in_turn or following.time_s - one.time_s > (_LONGEST_RUNNING_STANCE_S if stance else _LONGEST_FLIGHT_S):
            return False
    return len(steps) > 2


def stance_share(strides: Sequence[Stride]) -> float:
    """The median share of the stride; 0 if none has a foot-off."""
    shares = [stride.stance_s / stride.stride_s for stride in strides if stride.stance_s is not None]
    return median(shares) if shares else 0.0

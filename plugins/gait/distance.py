"""Speed and lengths: from the markers, or else from a distance and time that the user typed in."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from statistics import fmean

from gaitlab.api import FEET, Measure, NotAvailable, Result, Side, Trial, spatial

from . import quantities as q
from .sides import averaged
from .timing import Strides, why_none

_FIELDS = {
    q.SPEED: "speed_m_s",
    q.STRIDE_LENGTH: "stride_length_m",
    q.STEP_LENGTH: "step_length_m",
    q.STEP_WIDTH: "step_width_m",
}
_FASTEST_WALK_M_S = 4.0  # about the pace of a race walker; more is a typing error
_NEEDS_MARKERS = "needs markers on the feet"

Distances = Sequence["spatial.StrideDistances"]


@dataclass(frozen=True)
class Timed:
    """A walk for which a distance, a time or both were typed in."""

    trial: Trial
    distance_m: float
    time_s: float


def marker_distances(trial: Trial) -> Distances:
    """The distances of the trial's used strides; none without foot markers."""
    try:
        return spatial.distances(trial)
    except NotAvailable:
        return ()


def measured(distances: Distances, strides: Strides, faults: Mapping[Side, str]) -> list[Measure]:
    reasons = why_none(strides, faults, "the foot markers are not seen at the contacts of the {side} foot's strides")
    heels = why_none(strides, faults, "needs a heel marker on each foot, in view at both feet's contacts")
    measures = []
    for quantity, field in _FIELDS.items():
        values = {}
        for side in FEET:
            values[side] = [getattr(item, field) for item in distances if item.stride.side is side]
        why = heels if quantity is q.STEP_WIDTH else reasons
        measures += averaged(quantity, values, why, either_foot=quantity is not q.STEP_LENGTH)
    return measures


def from_stopwatch(walks: Sequence[Timed], passes: int, has_markers: bool) -> Result:
    """Speed as typed in, over all the timed walks, and the mean lengths that it implies. These have no side."""
    markers = "needs a whole stride with the heel, toe or ankle markers in view" if has_markers else _NEEDS_MARKERS
    reason = _typing_fault(walks, passes) if walks else f"{markers}, or the distance and time in the settings"
    distance_m = sum(walk.distance_m for walk in walks)
    time_s = sum(walk.time_s for walk in walks)
    speed_m_s = None if reason else distance_m / time_s
    stride_count = None if reason else _stride_count(walks)
    stride_length_m = distance_m / stride_count if stride_count else None
    step_length_m = stride_length_m / 2 if stride_length_m else None
    no_length = reason or "needs a whole stride in each timed walk"
    measures = (
        q.SPEED.of(speed_m_s, reason=reason),
        q.STRIDE_LENGTH.of(stride_length_m, reason=no_length),
        q.STEP_LENGTH.of(step_length_m, reason=no_length),
        q.STEP_WIDTH.missing(markers),
    )
    for_which = f" for {len(walks)} of the {passes} passes" if passes > 1 else ""
    note = (
        f"Speed is from the {distance_m:g} m in {time_s:g} s that were typed in{for_which}. "
        "Stride and step length are estimated from that speed and the mean stride time."
    )
    return Result(measures, warnings=() if reason else (note,))


def _typing_fault(walks: Sequence[Timed], passes: int) -> str:
    """What is wrong with the last walk whose figures cannot be used; empty if all can."""
    for walk in reversed(walks):
        of = f" of {walk.trial.name}" if passes > 1 else ""
        if not walk.distance_m or not walk.time_s:
            return f"needs both the distance and the time{of}; enter them in the settings"
        if walk.distance_m / walk.time_s > _FASTEST_WALK_M_S:
            return f"{walk.distance_m:g} m in {walk.time_s:g} s is faster than anyone walks; check the settings{of}"
    return ""


def _stride_count(walks: Sequence[Timed]) -> float | None:
    """How many strides fit into the typed times; None if a walk has no stride to go by."""
    count = 0.0
    for walk in walks:
        strides_s = [stride.stride_s for stride in walk.trial.used_strides()]
        if not strides_s:
            return None
        count += walk.time_s / fmean(strides_s)
    return count

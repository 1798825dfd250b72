"""Speed and lengths: from markers or sensors on the feet, or else from a distance and time that the user typed in."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from statistics import fmean

from gaitlab.api import FEET, Gravity, Measure, Message, NotAvailable, Result, Side, Trial, spatial

from . import quantities as q
from .sides import averaged
from .timing import Strides, why_none

_FIELDS = {
    q.SPEED: "speed_m_s",
    q.STRIDE_LENGTH: "stride_length_m",
    q.STEP_LENGTH: "step_length_m",
    q.STEP_WIDTH: "step_width_m",
}
_FASTEST_WALK_M_S = 4.0  # our choice: more is taken for a typing error

Distances = Sequence["spatial.StrideDistances"]


@dataclass(frozen=True)
class Timed:
    """A walk for which a distance, a time or both were typed in."""

    trial: Trial
    distance_m: float
    time_s: float


def marker_distances(trial: Trial) -> Distances:
    """The distances of the trial's used strides; none without markers or inertial sensors on the feet."""
    try:
        return spatial.distances(trial)
    except NotAvailable:
        return ()


def measured(distances: Distances, strides: Strides, faults: Mapping[Side, str]) -> list[Measure]:
    reasons = why_none(strides, faults, lambda side: Message("gait.markers_hidden", side=side))
    heels = why_none(strides, faults, lambda _: Message("gait.no_heel_markers"))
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
    markers = Message("gait.no_stride_in_view") if has_markers else Message("gait.no_markers")
    reason = _typing_fault(walks, passes) if walks else Message("gait.or_typed", markers=markers)
    distance_m = sum(walk.distance_m for walk in walks)
    time_s = sum(walk.time_s for walk in walks)
    speed_m_s = None if reason else distance_m / time_s
    stride_count = None if reason else _stride_count(walks)
    stride_length_m = distance_m / stride_count if stride_count else None
    step_length_m = stride_length_m / 2 if stride_length_m else None
    no_length = reason or Message("gait.no_timed_stride")
    measures = (
        q.SPEED.of(speed_m_s, reason=reason),
        q.STRIDE_LENGTH.of(stride_length_m, reason=no_length),
        q.STEP_LENGTH.of(step_length_m, reason=no_length),
        q.STEP_WIDTH.missing(markers),
    )
    if reason:
        return Result(measures)
    code = "gait.typed_speed_of_passes" if passes > 1 else "gait.typed_speed"
    note = Message(code, gravity=Gravity.REMARK, distance_m=distance_m, time_s=time_s, timed=len(walks), passes=passes)
    return Result(measures, warnings=(note,))


def _typing_fault(walks: Sequence[Timed], passes: int) -> str:
    """What is wrong with the last walk whose figures cannot be used; empty if all can."""
    for walk in reversed(walks):
        if not walk.distance_m or not walk.time_s:
            return Message("gait.half_typed", count=passes, trial=walk.trial.name)
        if walk.distance_m / walk.time_s > _FASTEST_WALK_M_S:
            return Message(
                "gait.too_fast", count=passes, trial=walk.trial.name, metres=walk.distance_m, seconds=walk.time_s
            )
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

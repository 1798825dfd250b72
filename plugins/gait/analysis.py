"""Timing, distances and force of one walk, or of a visit's passes together."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from gaitlab.api import (
    FEET,
    Audience,
    Context,
    Gravity,
    Message,
    NotAvailable,
    Result,
    Role,
    Side,
    Trial,
    cycles,
    for_trial,
    parameter,
)

from . import _worn, distance
from . import quantities as q
from .force import force_result
from .freezing import freezing_result
from .listing import stride_series, stride_tables
from .sides import symmetry
from .timing import LEAST_CV_STRIDES, STEADY_CV_STRIDES, Strides, kept, timing_measures

_MOST_LEFT_OUT_SHARE = 0.3  # our choice


@dataclass(frozen=True)
class Parameters:
    distance_m: float = parameter(
        0.0,
        "Distance walked",
        "For speed without markers: the length of the timed stretch. 0 means not measured.",
        unit="m",
        minimum=0.0,
        maximum=50_000.0,
        per_trial=True,
    )
    walk_time_s: float = parameter(
        0.0,
        "Time taken",
        "For speed without markers: the stopwatch time over that distance. 0 means not measured.",
        unit="s",
        minimum=0.0,
        maximum=36_000.0,
        per_trial=True,
    )


def run(trials: Sequence[Trial], parameters: Parameters, context: Context) -> Result:
    real = [stride for trial in trials for stride in cycles.real_strides(trial)]
    strides = {side: [stride for stride in real if stride.side is side] for side in FEET}
    faults = _faults(trials)
    measures = timing_measures(strides, faults, all(trial.tabulated for trial in trials))
    warnings = _cautions(strides)
    context.progress(0.2)

    distances = [distance.marker_distances(trial) for trial in trials]
    own = [for_trial(parameters, trial) for trial in trials]
    timed = [distance.Timed(trial, it.distance_m, it.walk_time_s) for trial, it in zip(trials, own, strict=True)]
    timed = [walk for walk in timed if walk.distance_m or walk.time_s]
    if any(item.speed_m_s is not None for found in distances for item in found):
        measures += distance.measured([item for found in distances for item in found], strides, faults)
        if timed:
            warnings.append(Message("gait.typed_not_used", gravity=Gravity.REMARK, audience=Audience.OPERATOR))
    else:
        typed = distance.from_stopwatch(timed, len(trials), any(trial.find(Role.MARKER) for trial in trials))
        measures += typed.measures
        warnings += typed.warnings
    measures += _worn.contact_pitch(strides, faults) + _worn.turn_count(trials)
    measures = _worn.as_sensors_allow(measures, trials)
    context.progress(0.4)

    force = force_result(trials)
    measures += force.measures
    if not any(trial.strides for trial in trials) and not force.series:
        raise NotAvailable(Message("contract.needs", what=Message("contract.a_stride")))
    context.progress(0.8)

    found = {(measure.key, measure.side): measure for measure in measures}
    for of, quantity in q.SYMMETRIES.items():
        lacking = of.missing(found[q.STEP_WIDTH.key, Side.BOTH].reason or Message("gait.no_markers"))
        left, right = (found.get((of.key, side), lacking) for side in FEET)
        found[quantity.key, Side.BOTH] = symmetry(quantity, left, right)
    in_order = [found[item.key, side] for item in q.ALL for side in Side if (item.key, side) in found]
    freezing = freezing_result(trials)
    return Result(
        (*in_order, *freezing.measures),
        (*force.series, *stride_series(trials)),
        stride_tables(trials, distances),
        warnings=(*warnings, *force.warnings, *freezing.warnings),
    )


def _faults(trials: Sequence[Trial]) -> Mapping[Side, str]:
    """The feet whose sensor is faulty in every trial, with the reason."""
    reasons: dict[Side, list[str]] = {side: [] for side in FEET}
    for trial in trials:
        for side in FEET:
            try:
                cycles.check_foot(trial, side)
            except NotAvailable as reason:
                reasons[side].append(str(reason))
    return {side: found[0] for side, found in reasons.items() if len(found) == len(trials)}


def _cautions(strides: Strides) -> list[str]:
    counts = {side: len(used) for side, used in kept(strides).items()}
    total = sum(map(len, strides.values()))
    alone = [side for side in FEET if counts[side] and not counts[side.other]]
    cautions: list[str] = [Message("gait.one_foot", side=side) for side in alone]
    if any(LEAST_CV_STRIDES <= count < STEADY_CV_STRIDES for count in counts.values()):
        cautions.append(Message("gait.rough_variability", strides=STEADY_CV_STRIDES))
    left_out = total - sum(counts.values())
    if _MOST_LEFT_OUT_SHARE * total < left_out < total:
        cautions.append(Message("gait.many_left_out", left_out=left_out, total=total))

    return cautions

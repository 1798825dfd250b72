"""The onset and phases of each trial's first step, and the conditions of a visit."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from gaitlab.api import (
    FEET,
    Array,
    Context,
    Mark,
    Measure,
    Message,
    NotAvailable,
    Result,
    Series,
    Side,
    Term,
    Trial,
    filters,
    muscles,
    parameter,
    posture,
)

from . import quantities as q
from .phases import RATE_HZ, SMOOTH_HZ, find_phases, guess_facing
from .thresholds import thesis_measures

_MUSCLE_MARKS = "initiation"  # begins the keys under which dragged muscle onsets are stored
# All limits here are our choice.
_MUSCLES_AFTER_S = 0.75  # a muscle that starts later takes no part in the shift
_SHOWN_BEFORE_S, _SHOWN_AFTER_S = 1.5, 2.0
_SHORTEST_SHIFT_S = 0.05  # five samples, the fewest that have a speed and a size
# On a long plate the leading foot lands on the same plate, and the weight leaves it only steps later. After a single
# step it leaves within about a foot's length of where the person stood, and soon after toe-off.
_ONE_STEP_M = 0.35
_ONE_STEP_S = 2.0
_AMPLE_QUIET_S = 0.9  # about the thesis's second of baseline
_FORWARD_SHIFT_CM = 1.0  # more than sway explains


@dataclass(frozen=True)
class Parameters(posture.PlateSettings):
    onset_s: float = parameter(
        0.0,
        "Onset set by hand",
        "For a trial in which no onset is found, so that there is none to drag. 0 detects it.",
        unit="s",
        minimum=0,
        per_trial=True,
    )


def run(trials: Sequence[Trial], parameters: Parameters, context: Context) -> Result:
    groups, left_out = posture.analyse_each(trials, parameters, partial(_one_trial, context=context), context)
    plotted = (q.BACKWARD.key, q.SIDEWAYS.key, q.ANTICIPATION.key)
    single = [quantity.key for quantity in q.CLOCK_TIMES]
    return posture.pool(groups, left_out, plotted, single, listed=(q.SWING_SIDE.key,))


def _one_trial(trial: Trial, parameters: Parameters, context: Context) -> Result:
    support = posture.support_of(trial, parameters, first=True)
    if support.no_cop:
        raise NotAvailable(support.no_cop)
    departure, warnings = _departure(trial, support, parameters)
    onset = _onset(trial, departure, parameters, warnings)
    at_onset = departure.sample(onset.time_s)
    quiet = slice(support.index(departure.start_s), support.index(onset.time_s))
    facing = posture.facing(trial, support, parameters, quiet, guess_facing(support, departure))
    path = facing.to_body_cm(departure.path - departure.path[at_onset])
    times_s = departure.start_s + np.arange(len(path)) / RATE_HZ

    phases = find_phases(departure, path, at_onset)
    heel_off_s = departure.time_s(phases.heel_off)
    toe_off_s = None if phases.toe_off is None else departure.time_s(phases.toe_off)
    heel_off = _edited(trial, departure, q.AT_HEEL_OFF, heel_off_s, warnings) or _detected(q.AT_HEEL_OFF, heel_off_s)
    toe_off = _edited(trial, departure, q.AT_TOE_OFF, toe_off_s, warnings)
    if toe_off is None and toe_off_s is not None:
        toe_off = _detected(q.AT_TOE_OFF, toe_off_s)

    shift = _shift_measures(departure, times_s, path, onset.time_s, heel_off.time_s, phases.swing)
    measures = (
        *shift,
        *_later_phases(support, departure, heel_off, toe_off),
        *(_swing_side(side, phases.swing) for side in FEET),
        q.ONSET.of(onset.time_s),
        q.HEEL_OFF.of(heel_off.time_s),
        q.TOE_OFF.of(toe_off.time_s if toe_off else None, reason=Message("initiation.no_transfer")),
        *thesis_measures(departure, path, at_onset, departure.sample(heel_off.time_s)),
        *posture.phase_measures(q.BEFORE, times_s, path, onset.time_s - posture.PHASE_S, onset.time_s),
    )
    warnings += [*facing.warnings, *_doubts(departure, onset, backward=facing.qualified(shift)[0])]
    warnings += posture.support_warnings(trial, support, quiet)

    signals = muscles.muscle_signals(trial, check=context.check)
    responses = muscles.responses(trial, signals, onset.time_s, _MUSCLE_MARKS, after_s=_MUSCLES_AFTER_S)
    envelopes = [response.envelope for response in responses if response.envelope]
    muscle_marks = [response.mark for response in responses if response.mark]
    warnings += [*muscles.signal_warnings(signals, timing_only=True), *posture.edit_warnings(muscle_marks)]

    marks = tuple(mark for mark in (onset, heel_off, toe_off, *muscle_marks) if mark)
    return Result(
        (*facing.qualified(measures), *muscles.latency_measures(responses)),
        (*_curves(departure, times_s, path, onset.time_s, facing), *envelopes),
        (posture.marks_table(marks),),
        marks,
        tuple(warnings),
    )


def _departure(trial: Trial, support: posture.Support, parameters: Parameters) -> tuple[posture.Departure, list[str]]:
    """The stand that holds an onset set by hand, or else the first that ends in a shift or a step; and warnings."""
    departures = []
    for stand in posture.stands_in_span(trial, support, parameters):
        first_second = slice(stand.start, stand.start + round(support.rate_hz))
        facing = posture.facing(trial, support, parameters, first_second)
        backward = None if facing.guessed_from else -facing.vector
        departure = posture.find_departure(support, stand, backward)
        if departure:
            departures.append(departure)
    if not departures:
        raise NotAvailable(Message("initiation.no_quiet_standing", plates=posture.name_plates(support.plates)))
    by_hand_s = trial.setup.edits.onsets.get(q.AT_ONSET.mark_key, parameters.onset_s)
    holding_onset = [one for one in departures if by_hand_s and one.start_s < by_hand_s < one.end_s]
    with_shift = [one for one in departures if one.shift]
    with_step = [one for one in departures if one.step]
    chosen = (holding_onset or with_shift or with_step or departures)[0]
    several = Message("initiation.several_starts", starts=len(with_shift))
    return chosen, [several] if len(with_shift) > 1 else []


def _onset(trial: Trial, departure: posture.Departure, parameters: Parameters, warnings: list[str]) -> Mark:
    found_s, typed_s = departure.onset_s(), parameters.onset_s or None
    edited = _edited(trial, departure, q.AT_ONSET, found_s, warnings, typed_s)
    if edited:
        return edited
    if found_s is not None:
        return _detected(q.AT_ONSET, found_s)
    if typed_s or q.AT_ONSET.mark_key in trial.setup.edits.onsets:
        raise NotAvailable(Message("initiation.onset_outside", start_s=departure.start_s, end_s=departure.end_s))
    if departure.step is not None:
        step_s = departure.time_s(departure.step)
        raise NotAvailable(Message("initiation.no_shift", step_s=step_s))
    raise NotAvailable(Message("initiation.nothing_seen"))


def _detected(moment: q.Moment, time_s: float) -> Mark:
    return Mark(moment.mark_key, moment.quantity.label, time_s)


def _edited(
    trial: Trial,
    departure: posture.Departure,
    moment: q.Moment,
    found_s: float | None,
    warnings: list[str],
    typed_s: float | None = None,
) -> Mark | None:
    """The time that the user dragged or typed, if it lies on the path. Adds to ``warnings``."""
    given_s = trial.setup.edits.onsets.get(moment.mark_key, typed_s)
    if given_s is None:
        return None
    label = Term(moment.quantity.label)
    if not departure.start_s < given_s < departure.end_s:
        warnings.append(Message("initiation.edit_ignored", moment=label, time_s=given_s))
        return None
    if found_s is None:
        warnings.append(Message("balance.edited", moment=label, time_s=given_s))
    else:
        warnings.append(Message("balance.edited_from", moment=label, time_s=given_s, detected_s=found_s))
    return Mark(moment.mark_key, label, given_s, edited=True)


def _shift_measures(
    departure: posture.Departure, times_s: Array, path: Array, onset_s: float, heel_off_s: float, swing: Side | None
) -> tuple[Measure, ...]:
    if heel_off_s < onset_s + _SHORTEST_SHIFT_S:
        reason = Message("initiation.heel_off_early")
        return tuple(one.missing(reason) for one in (q.BACKWARD, q.SIDEWAYS, q.ANTICIPATION, q.PEAK_SPEED, *q.DURING))
    first, last = departure.sample(onset_s), departure.sample(heel_off_s)
    forward, right = path[last] - path[first]
    towards_swing = {Side.RIGHT: right, Side.LEFT: -right, None: abs(right)}[swing]
    smooth = filters.lowpass(path, RATE_HZ, SMOOTH_HZ)
    speed = np.linalg.norm(np.gradient(smooth, axis=0), axis=1) * RATE_HZ
    return (
        q.BACKWARD.of(-forward),
        q.SIDEWAYS.of(towards_swing),
        q.ANTICIPATION.of(1000 * (heel_off_s - onset_s)),
        q.PEAK_SPEED.of(speed[first : last + 1].max()),
        *posture.phase_measures(q.DURING, times_s, path, onset_s, heel_off_s),
    )


def _later_phases(
    support: posture.Support, departure: posture.Departure, heel_off: Mark, toe_off: Mark | None
) -> tuple[Measure, Measure]:
    if toe_off is None or toe_off.time_s <= heel_off.time_s:
        reason = Message("initiation.no_step") if toe_off is None else Message("initiation.toe_off_early")
        return q.UNLOADING.missing(reason), q.STEPPING.missing(reason)
    last_stand = support.stands(support.index(toe_off.time_s))[0]
    stepping_s = support.time_s(last_stand.stop) - toe_off.time_s
    travel_m = np.linalg.norm(departure.path[-1] - departure.rest)
    one_step = departure.leaves and travel_m < _ONE_STEP_M and stepping_s < _ONE_STEP_S
    reason = Message("initiation.lands_on_plate")
    return (
        q.UNLOADING.of(1000 * (toe_off.time_s - heel_off.time_s)),
        q.STEPPING.of(1000 * stepping_s if one_step else None, reason=reason),
    )


def _swing_side(side: Side, swing: Side | None) -> Measure:
    if swing is None:
        return q.SWING_SIDE.missing(Message("initiation.side_unseen"), side)
    return q.SWING_SIDE.of(100.0 if swing is side else 0.0, side)


def _curves(
    departure: posture.Departure, times_s: Array, path: Array, onset_s: float, facing: posture.Facing
) -> list[Series]:
    shown = (times_s >= onset_s - _SHOWN_BEFORE_S) & (times_s <= onset_s + _SHOWN_AFTER_S)
    if departure.step:
        shown[departure.step + 1 :] = False
    return [
        posture.path_series("path", path[shown], facing),
        *posture.time_series(times_s[shown] - onset_s, path[shown], facing, "Time from onset (s)", comparable=True),
    ]


def _doubts(departure: posture.Departure, onset: Mark, backward: Measure) -> list[str]:
    doubts: list[str] = []
    if departure.step is None:
        doubts.append(Message("initiation.shift_only"))
    elif not departure.clear and not onset.edited:
        doubts.append(Message("initiation.small_shift"))
    quiet_s = onset.time_s - departure.start_s
    if quiet_s < _AMPLE_QUIET_S:
        doubts.append(Message("initiation.short_baseline", quiet_s=quiet_s))
    if backward.value is not None and backward.value < -_FORWARD_SHIFT_CM:
        doubts.append(Message("initiation.forward_shift"))
    return doubts

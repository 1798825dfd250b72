"""Working out what the person did in a recording, from its signals and never from its name.

The markers come first: they show whether the feet step. The plates then tell apart the tasks that begin with a stand.
"""

import numpy as np

from gaitlab.balance import pushes
from gaitlab.balance.centre_of_pressure import Support, net_support, plates_stood_on
from gaitlab.balance.first_step import Departure, find_departure
from gaitlab.balance.standing import quiet_stands
from gaitlab.events._feet_in_view import (
    STILL_BODY_M,
    FeetInView,
    feet_in_view,
    holds_a_pose,
    rises_or_sinks,
    stays_in_place,
)
from gaitlab.events._worn import walks_on_worn_sensors
from gaitlab.events.signs_of_walking import (
    feet_alternate,
    loaded_steps,
    marker_travel_m,
    plate_steps,
    stands_on_insoles,
    step_count,
)
from gaitlab.model import NotAvailable, Role, Task, Trial

# The limits here are our choice.
_MOST_STEPS_OF_AN_INITIATION = 10
_BALANCE_TEST_S = 20.0
_SHORTEST_BALANCE_TEST_S = 9.5  # lets a test of 10 s pass; a shorter stand is a static calibration

# Standing on the plates.
_LOWPASS_HZ = 20.0  # keeps a push's edge
_SHORTEST_STAND_S = 1.0
_HEAVE_SHARE = 0.5  # of the weight; more is taken for a jump, a landing or sitting down
_QUIET_SHARE = 0.5  # of the time on the plates, so that stepping on and off may take the rest
_QUIET_AT_A_STRETCH_S, _QUIET_AT_A_STRETCH_SHARE = 4.0, 0.8  # either of them rules out a pause between movements

# Setting off.
_LONGEST_WAIT_S = 15.0  # a longer stand that ends with a step is a balance test that the person walks away from
_LEAVING_S = 2.5  # from the first movement until the plates are empty
_LONGEST_LEAVING_S = 8.0  # whoever is still on the plates then is treading, or changing stance
_STEP_TRAVEL_M = 0.2  # of the centre of pressure
_BACKWARDS_M = 0.02  # going back by more is stepping down from the plate

# Pushes.
_BEFORE_MOVING_S = 0.1  # a jolt that is later than this after the first movement is the step's own
_PUSH_SHARE, _BRIEF_PUSH_SHARE = 0.05, 0.03  # of the weight; a long stand has more chances of a large wobble
_PUSH_RISE_S = 0.3  # at most
_PUSH_CLARITY = 10.0  # times the sway before it
_RESPONSE_RATIO = 5.0  # of the sway after a signal to that before it


def recognise_task(trial: Trial) -> Task:
    """The task that the signals show; ``OTHER`` where they show none. One that the reader fixed is kept.

    A file's word that it is static counts only if the markers agree, since labs also leave that mark on walks.
    """
    if trial.task not in (Task.OTHER, Task.STATIC):
        return trial.task
    task = _shown_by_signals(trial)
    # A slow squat loads the plates much as a stand does, and a quick one as a push.
    looks_like_a_stand = task is Task.STANDING or (task is Task.PERTURBATION and not _announced(trial))
    return Task.OTHER if looks_like_a_stand and rises_or_sinks(trial) else task


def _shown_by_signals(trial: Trial) -> Task:
    if trial.strides or walks_on_worn_sensors(trial):
        return Task.WALK
    if stays_in_place(trial) and loaded_steps(trial) <= _MOST_STEPS_OF_AN_INITIATION:
        return _task_in_place(trial)
    feet = feet_in_view(trial)
    steps = step_count(trial)
    if max(steps, feet.steps_in_a_row() if feet else 0) > _MOST_STEPS_OF_AN_INITIATION:
        return Task.WALK
    walks = steps >= 2 or feet_alternate(trial)
    on_plates = _task_on_plates(trial, walks, feet)
    if on_plates is not None:
        return on_plates
    if walks or plate_steps(trial.plates):
        return Task.WALK
    if _announced(trial):
        return Task.PERTURBATION
    return Task.STANDING if _stands_off_plates(trial) else Task.OTHER


def _task_in_place(trial: Trial) -> Task:
    """The feet never move, so this is no walk, whatever events the lab marked on it."""
    on_plates = _task_on_plates(trial, walks=False, feet=None)
    if on_plates is Task.PERTURBATION or _announced(trial):
        return Task.PERTURBATION
    measures_sway = bool(plates_stood_on(trial.plates))
    too_short_for_a_test = trial.duration_s < (_SHORTEST_BALANCE_TEST_S if measures_sway else _BALANCE_TEST_S)
    calibrates = trial.task is Task.STATIC or (too_short_for_a_test and holds_a_pose(trial))
    # A maximal contraction is as still and as short, but the EMG is scaled to it.
    if calibrates and not trial.setup.conditions.maximal_contraction:
        return Task.STATIC
    return on_plates or (Task.STANDING if _stands_off_plates(trial) else Task.OTHER)


def _stands_off_plates(trial: Trial) -> bool:
    still = marker_travel_m(trial) < STILL_BODY_M and not plates_stood_on(trial.plates)
    return still or stands_on_insoles(trial)


def _task_on_plates(trial: Trial, walks: bool, feet: FeetInView | None) -> Task | None:
    """The task of someone who stands on the plates, if only for a second."""
    try:
        support = net_support(plates_stood_on(trial.plates, first=True), lowpass_hz=_LOWPASS_HZ)
    except NotAvailable:
        return None
    stands = [stand for stand in support.stands() if _seconds(support, stand) > _SHORTEST_STAND_S]
    if walks and feet is not None:
        # A slow walker stays on a plate as long as a stand lasts, and each step jolts it like a push.
        stands = [stand for stand in stands if feet.may_stand(support.time_s(stand.start), support.time_s(stand.stop))]
    if not stands:
        return None
    heaves = any(_heaves(support, stand) for stand in stands)
    departure = None if support.no_cop else find_departure(support, stands[0])
    if departure is not None and departure.step is None:
        departure = None
    if _announced(trial) or (not heaves and _is_pushed(trial, support, departure)):
        return Task.PERTURBATION
    quiet_s = [_seconds(support, part) for part in quiet_stands(support)]
    if max(quiet_s, default=0.0) >= _BALANCE_TEST_S:
        return Task.STANDING
    if heaves:
        return None
    if departure is not None and _sets_off(support, departure, walks):
        return Task.INITIATION
    return Task.STANDING if not walks and _mostly_quiet(support, quiet_s) else None


def _seconds(support: Support, part: slice) -> float:
    return float(part.stop - part.start) / support.rate_hz


def _heaves(support: Support, stand: slice) -> bool:
    over_weight = support.force[stand, 2] > support.weight_n
    return bool(support.unsteadiness(stand)[over_weight].max(initial=0) > _HEAVE_SHARE)


def _mostly_quiet(support: Support, quiet_s: list[float]) -> bool:
    occupied_s = sum(_seconds(support, stand) for stand in support.stands())
    at_a_stretch_s = min(_QUIET_AT_A_STRETCH_S, _QUIET_AT_A_STRETCH_SHARE * occupied_s)
    return sum(quiet_s) > _QUIET_SHARE * occupied_s and max(quiet_s) > at_a_stretch_s


def _sets_off(support: Support, departure: Departure, walks: bool) -> bool:
    if departure.step is None:
        return False
    step_s = departure.time_s(departure.step)
    leaving_s = departure.end_s - step_s
    travel_m = departure.path[departure.step] - departure.rest
    if leaving_s > _LONGEST_LEAVING_S or _goes_backwards(support, travel_m):
        return False
    if walks:
        return True
    goes = departure.leaves or leaving_s < _LEAVING_S or np.linalg.norm(travel_m) > _STEP_TRAVEL_M
    return bool(goes and step_s - departure.start_s < _LONGEST_WAIT_S)


def _goes_backwards(support: Support, travel_m: np.ndarray) -> bool:
    """Known only where the format fixes which way the person faces."""
    forward = next((plate.forward for plate in support.plates if plate.forward), None)
    if forward is None:
        return False
    along_m = travel_m[0] if forward.endswith("x") else travel_m[1]
    forwards_m = along_m if forward.startswith("+") else -along_m
    return bool(forwards_m <= -_BACKWARDS_M)


def _is_pushed(trial: Trial, support: Support, departure: Departure | None) -> bool:
    """A start signal also precedes a first step, and a sensor on the body also feels one: only a jolt tells."""
    jolts = pushes.shear_jolts(support)
    start_s = support.time_s(0)
    if departure is not None:
        first_move = departure.shift.start if departure.shift and departure.clear else departure.step
        latest_s = departure.time_s(first_move or 0) + _BEFORE_MOVING_S
        return any(pushes.is_sharp(jolt, support) and start_s + jolt.time_s < latest_s for jolt in jolts)

    brief = trial.duration_s < _BALANCE_TEST_S
    least_n = (_BRIEF_PUSH_SHARE if brief else _PUSH_SHARE) * support.weight_n
    pushes_s = [
        start_s + jolt.time_s
        for jolt in jolts
        if jolt.size > least_n and jolt.rise_s < _PUSH_RISE_S and jolt.clarity > _PUSH_CLARITY
    ]
    felt_s = pushes.from_accelerometers(trial.find(Role.ACCELERATION), support).times_s
    fired_s = pushes.from_triggers(trial.find(Role.TRIGGER), support).times_s
    pushes_s += [time_s for time_s in felt_s if brief or pushes.responds(support, time_s, _RESPONSE_RATIO)]
    pushes_s += [time_s for time_s in fired_s if pushes.responds(support, time_s, _RESPONSE_RATIO)]
    return any(not _about_to_leave(support, time_s) for time_s in pushes_s)


def _about_to_leave(support: Support, time_s: float) -> bool:
    ends_s = [support.time_s(stand.stop) for stand in support.stands() if support.unloads_after(stand)]
    return any(0 < end_s - time_s < _LEAVING_S for end_s in ends_s)


def _announced(trial: Trial) -> bool:
    """Whether an event, or a trigger that fires, is named for a perturbation."""
    named = tuple(channel for channel in trial.find(Role.TRIGGER) if pushes.names_a_push(channel.name))
    return bool(pushes.from_events(trial).times_s or pushes.from_triggers(named, None).times_s)

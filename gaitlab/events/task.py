"""Working out what the person did in a recording, from its signals and never from its name."""

import numpy as np

from gaitlab.balance import pushes
from gaitlab.balance.centre_of_pressure import Support, net_support, plates_stood_on, quiet_stands
from gaitlab.balance.first_step import Departure, find_departure
from gaitlab.events.signs_of_walking import feet_alternate, marker_travel_m, plate_steps, stands_on_insoles, step_count
from gaitlab.model import NotAvailable, Role, Task, Trial

_MOST_STEPS_OF_AN_INITIATION = 10
_LONGEST_WAIT_S = 15.0  # a longer stand that ends with a step is a balance test that the person walks away from
_BALANCE_TEST_S = 20.0


def recognise_task(trial: Trial) -> Task:
    """The task that the signals show; ``OTHER`` where they show none of the four. One that the reader fixed is kept."""
    if trial.task is not Task.OTHER:
        return trial.task
    steps = step_count(trial)
    if trial.strides or steps > _MOST_STEPS_OF_AN_INITIATION:
        return Task.WALK
    walks = steps >= 2 or feet_alternate(trial)
    if (task := _begins_with_standing(trial, walks)) is not None:
        return task
    if walks or plate_steps(trial.plates):
        return Task.WALK
    if _announced(trial):
        return Task.PERTURBATION
    still = marker_travel_m(trial) < 0.1 and not plates_stood_on(trial.plates)
    return Task.STANDING if still or stands_on_insoles(trial) else Task.OTHER


def _begins_with_standing(trial: Trial, walks: bool) -> Task | None:
    """The task of someone who stands on the plates, if only for a second."""
    try:
        support = net_support(plates_stood_on(trial.plates, first=True), lowpass_hz=20.0)
    except NotAvailable:
        return None
    stands = [stand for stand in support.stands() if stand.stop - stand.start > support.rate_hz]
    if not stands:
        return None
    quiet_s = [(part.stop - part.start) / support.rate_hz for part in quiet_stands(support)]
    # A jump, a landing or sitting down loads the plate far beyond the weight; standing and stepping do not.
    heaves = any(
        support.unsteadiness(stand)[support.force[stand, 2] > support.weight_n].max(initial=0) > 0.5 for stand in stands
    )
    departure = None if support.no_cop else find_departure(support, stands[0])
    steps_away = departure is not None and departure.step is not None
    if _is_pushed(trial, support, departure if steps_away else None, heaves):
        return Task.PERTURBATION
    if departure is not None and not heaves and _sets_off(support, departure, walks):
        return Task.INITIATION
    if max(quiet_s, default=0.0) >= _BALANCE_TEST_S and not walks:
        return Task.STANDING
    occupied_s = sum(stand.stop - stand.start for stand in support.stands()) / support.rate_hz
    mostly_quiet = sum(quiet_s) > 0.5 * occupied_s and max(quiet_s) > min(4.0, 0.8 * occupied_s)
    return Task.STANDING if mostly_quiet and not (heaves or walks) else None


def _sets_off(support: Support, departure: Departure, walks: bool) -> bool:
    if departure.step is None:
        return False
    step_s, travel = departure.time_s(departure.step), departure.path[departure.step] - departure.rest
    goes = walks or departure.leaves or departure.end_s - step_s < 2.5 or np.linalg.norm(travel) > 0.2
    if forward := next((plate.forward for plate in support.plates if plate.forward), None):
        goes = goes and travel["xy".index(forward[1])] * (1 if forward[0] == "+" else -1) > -0.02
    if departure.end_s - step_s > 8:  # still on the plates: treading, or a change of stance
        return False
    return bool(goes and (walks or step_s - departure.start_s < _LONGEST_WAIT_S))


def _is_pushed(trial: Trial, support: Support, step: Departure | None, heaves: bool) -> bool:
    """A start signal also precedes a first step, and a sensor on the body also feels one: only a jolt tells."""
    if _announced(trial):
        return True
    if heaves:
        return False
    jolts = pushes.shear_jolts(support)
    if step is not None:
        moves_s = step.time_s(step.shift.start if step.shift and step.clear else step.step or 0)
        return any(pushes.is_sharp(j, support) and support.time_s(0) + j.time_s < moves_s + 0.1 for j in jolts)
    brief = trial.duration_s < _BALANCE_TEST_S
    least_n = (0.03 if brief else 0.05) * support.weight_n
    leaves_s = [support.time_s(stand.stop) for stand in support.stands() if support.unloads_after(stand)]

    def stays(time_s: float) -> bool:
        return not any(0 < end_s - time_s < 2.5 for end_s in leaves_s)

    if any(
        j.size > least_n and j.rise_s < 0.3 and j.clarity > 10 and stays(support.time_s(0) + j.time_s) for j in jolts
    ):
        return True
    felt = pushes.from_accelerometers(trial.find(Role.ACCELERATION), support).times_s
    fired = pushes.from_triggers(trial.find(Role.TRIGGER), support).times_s
    return any(stays(t) and (brief or pushes.responds(support, t, 5)) for t in felt) or any(
        stays(t) and pushes.responds(support, t, 5) for t in fired
    )


def _announced(trial: Trial) -> bool:
    """Whether an event, or a trigger that fires, is named for a perturbation."""
    named = tuple(channel for channel in trial.find(Role.TRIGGER) if pushes.names_a_push(channel.name))
    return bool(pushes.from_events(trial).times_s or pushes.from_triggers(named, None).times_s)

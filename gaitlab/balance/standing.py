"""The parts of the time on the plates in which the person stands quietly."""

import numpy as np

from gaitlab.balance.centre_of_pressure import LONGEST_DROPOUT_S, Support
from gaitlab.dsp.filters import moving_mean, runs
from gaitlab.dsp.running import running_maximum
from gaitlab.model import Array

# All limits here are our choice.
SHORTEST_STAND_S = 0.5  # a briefer load is a step across the plate
SETTLING_MARGIN_S = 0.5  # kept clear after stepping on and before stepping off

# Unsteadiness is how far the vertical force is from the weight, as a share of it.
_STEPPING_ON_UNSTEADINESS = 0.15  # at the first sample: the recording began during the step onto the plate
# A calm second. Each limit is that of ordinary standing or, for someone who sways more, a multiple of their median.
_CALM_S = 1.0
_CALM_SMOOTHING_S = 0.25
_CALM_M_S, _CALM_SPEED_TIMES = 0.04, 4.0
_CALM_UNSTEADINESS, _CALM_UNSTEADINESS_TIMES = 0.03, 6.0
# A jump or a squat shows at once in the force. Treading on the spot is milder, and shows over some seconds.
_JUMP_UNSTEADINESS = 0.25
_TREADING_S = 3.0
_TREADING_SMOOTHING_S = 0.1
_TREADING_UNSTEADINESS = 0.07
_TREADING_M_S = 0.25
_MOVEMENT_MARGIN_S = 1.0  # on each side, for getting ready and settling again


def settled(support: Support, stand: slice) -> slice:
    """The ``stand``, a slice of the samples of ``support``, without stepping on and off.

    At such an end, all up to a calm second goes, and half a second more.
    """
    if stand.stop - stand.start < 2:
        return stand
    rate_hz = support.rate_hz
    unsteady = support.unsteadiness(stand)
    dropout = LONGEST_DROPOUT_S * rate_hz
    steps_on = stand.start > dropout or unsteady[0] > _STEPPING_ON_UNSTEADINESS
    steps_off = support.unloads_after(stand) or len(support.cop) - stand.stop > dropout
    if not (steps_on or steps_off):
        return stand

    speed = _speed_m_s(support, stand, _CALM_SMOOTHING_S)
    slow = speed < max(_CALM_M_S, _CALM_SPEED_TIMES * np.median(speed))
    steady = unsteady < max(_CALM_UNSTEADINESS, _CALM_UNSTEADINESS_TIMES * np.median(unsteady))
    calm = runs(slow & steady)
    calm = calm[calm[:, 1] - calm[:, 0] >= _CALM_S * rate_hz]
    if not len(calm):
        return slice(stand.start, stand.start)
    margin = round(SETTLING_MARGIN_S * rate_hz)
    start = stand.start + int(calm[0, 0]) + margin if steps_on else stand.start
    stop = stand.start + int(calm[-1, 1]) - margin if steps_off else stand.stop
    return slice(start, max(start, stop))


def quiet_stands(support: Support) -> list[slice]:
    """The settled stands as slices of the samples of ``support``, less any rising, dropping or treading."""
    parts = []
    for whole in lasting_stands(support):
        stand = settled(support, whole)
        if stand.stop - stand.start >= 2:
            parts += _without_movements(support, stand)
    return parts


def lasting_stands(support: Support) -> list[slice]:
    return [stand for stand in support.stands() if stand.stop - stand.start > SHORTEST_STAND_S * support.rate_hz]


def _without_movements(support: Support, stand: slice) -> list[slice]:
    rate_hz = support.rate_hz
    unsteady = support.unsteadiness(stand)
    lasting_unsteadiness = moving_mean(unsteady, _TREADING_S * rate_hz)
    lasting_speed = moving_mean(_speed_m_s(support, stand, _TREADING_SMOOTHING_S), _TREADING_S * rate_hz)
    treading = (lasting_unsteadiness > _TREADING_UNSTEADINESS) | (lasting_speed > _TREADING_M_S)
    moving = treading | (unsteady > _JUMP_UNSTEADINESS)
    with_margins = 2 * round(_MOVEMENT_MARGIN_S * rate_hz) + 1
    moving = running_maximum(moving.astype(float), with_margins) > 0
    return [slice(stand.start + start, stand.start + stop) for start, stop in runs(~moving).tolist()]


def _speed_m_s(support: Support, stand: slice, smoothing_s: float) -> Array:
    path = moving_mean(np.nan_to_num(support.cop[stand]), smoothing_s * support.rate_hz)
    return np.linalg.norm(np.gradient(path, axis=0), axis=1) * support.rate_hz

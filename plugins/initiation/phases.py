"""From the onset on: which way the person goes, which foot steps, and when its heel and toes lift."""

from dataclasses import dataclass

import numpy as np

from gaitlab.api import Array, Message, Side, cycles, filters, posture

RATE_HZ = posture.DEPARTURE_RATE_HZ
# The limits are our choice, unless they name the thesis.
SMOOTH_HZ = 10.0  # the body's movement is slower than this
_LEAST_TRANSFER_CM = 4.0  # about half of the way from between the feet to under one of them
_LEAST_SIDEWAYS_CM = 0.5  # a shift with less to the side is timed by its backward part
_TELLING_SIDEWAYS_CM = 2.0  # with no step seen, a smaller shift does not say which foot would step
# The shear force shows the step's axis once it has given the body this speed, and this many times that across.
_LEAST_GAIN_M_S = 0.25
_LEAST_GAIN_RATIO = 2.0
# Shares of a movement's whole size:
_UNDER_WAY = 0.6
_MOSTLY_DONE = 0.8
_NEAR_EXTREME = 0.93
_ARRIVED_SPEED_SHARE = 0.1  # of the peak speed, as in the thesis's third onset method
_OVERRUN = 10  # samples after the shift's end in which the extreme may still come


@dataclass(frozen=True)
class Phases:
    """Samples of the departure's path. What the COP does not show is None."""

    swing: Side | None
    heel_off: int
    toe_off: int | None


def guess_facing(support: posture.Support, departure: posture.Departure) -> posture.Facing | None:
    """Forward is where the step goes or, without one, the opposite of the shift."""
    step, shift = departure.step, departure.shift
    if step is None:
        if shift is None:
            return None
        return posture.Facing(posture.nearest_axis(-shift.direction), Message("initiation.from_shift"))
    first = shift.start if shift else max(0, step - round(RATE_HZ))
    path_m = departure.path[first : step + 1] - departure.path[first]
    travel_m = path_m[-1]
    gained_m_s = _speed_gained(support, departure.time_s(first), departure.time_s(step))
    if gained_m_s.max() > max(_LEAST_GAIN_M_S, _LEAST_GAIN_RATIO * gained_m_s.min()):
        axis = int(np.argmax(gained_m_s))
    elif (np.abs(travel_m) > _LEAST_TRANSFER_CM / 100).all():
        # The COP goes sideways to the stance foot first, and then forward along it.
        under_way_at = np.argmax(path_m / travel_m > _UNDER_WAY, axis=0)
        axis = int(np.argmax(under_way_at))
    else:
        axis = int(np.argmax(np.abs(travel_m)))
    sign = "+" if travel_m[axis] > 0 else "-"
    return posture.Facing(sign + "xy"[axis], Message("initiation.from_step"))


def find_phases(departure: posture.Departure, path_cm: Array, onset: int) -> Phases:
    """``path_cm`` is the departure's path as (forward, right)."""
    path = filters.lowpass(path_cm, RATE_HZ, SMOOTH_HZ) - path_cm[onset]
    step = departure.step
    if step is not None and step > onset + 1 and abs(path[step, 1]) > _LEAST_TRANSFER_CM:
        return _phases_of_step(path, onset, step)
    return _phases_of_shift(departure, path, onset)


def _speed_gained(support: posture.Support, start_s: float, end_s: float) -> Array:
    """What the shear force adds to the body's speed along x and y, in m/s, against the second before."""
    start, stop = support.index(start_s), support.index(end_s)
    second_before = slice(max(0, start - round(support.rate_hz)), start + 1)
    shear_n = support.force[start:stop, :2] - support.force[second_before, :2].mean(axis=0)
    impulse_n_s = np.abs(shear_n.sum(axis=0)) / support.rate_hz
    return impulse_n_s / (support.weight_n / cycles.GRAVITY_M_S2)


def _phases_of_step(path: Array, onset: int, step: int) -> Phases:
    forward, right = path[onset : step + 1].T
    swing = Side.LEFT if right[-1] > 0 else Side.RIGHT  # the COP ends under the other foot
    towards_swing = right if swing is Side.RIGHT else -right
    shift = towards_swing if towards_swing.max() > _LEAST_SIDEWAYS_CM else -forward
    transferred = int(np.argmax(towards_swing < -_LEAST_TRANSFER_CM))
    to_heel_off = _arrival(shift[: transferred + 1])
    unloading = _end_of_transfer(-towards_swing[to_heel_off:])
    heel_off = onset + to_heel_off
    return Phases(swing, heel_off, heel_off + unloading if unloading else None)


def _phases_of_shift(departure: posture.Departure, path: Array, onset: int) -> Phases:
    """With no step on the plate there is no toe-off."""
    shift = departure.shift
    stop = onset + round(RATE_HZ)  # for an onset that was set by hand, away from any shift that was found
    if shift and shift.start - RATE_HZ < onset < shift.stop:
        stop = shift.stop + _OVERRUN
    heel_off = onset + _arrival(np.linalg.norm(path[onset:stop], axis=1))
    forward, right = path[heel_off]
    if forward < 0 and abs(right) > _TELLING_SIDEWAYS_CM:
        return Phases(Side.RIGHT if right > 0 else Side.LEFT, heel_off, None)
    return Phases(None, heel_off, None)


def _arrival(along: Array) -> int:
    """The extreme; where the COP lingers there, the first peak that comes near it."""
    near = int(np.argmax(along >= _NEAR_EXTREME * along.max()))
    not_rising = np.flatnonzero(np.diff(along[near:]) <= 0)
    return near + int(not_rising[0]) if len(not_rising) else len(along) - 1


def _end_of_transfer(towards_stance: Array) -> int | None:
    if len(towards_stance) < 3:
        return None
    velocity = np.gradient(towards_stance)
    mostly_done = int(np.argmax(towards_stance > _MOSTLY_DONE * towards_stance.max()))
    fastest = int(np.argmax(velocity[: mostly_done + 1]))
    slow = np.flatnonzero(velocity[fastest:] < _ARRIVED_SPEED_SHARE * velocity[fastest])
    return fastest + int(slow[0]) if len(slow) else None

"""From the onset on: which way the person goes, which foot steps, and when its heel and toes lift."""

from dataclasses import dataclass

import numpy as np

from gaitlab.api import Array, Side, cycles, filters, posture

RATE_HZ = posture.DEPARTURE_RATE_HZ
_LEAST_TRANSFER_CM = 4.0


@dataclass(frozen=True)
class Phases:
    """Samples of the departure's path. What the COP does not show is None."""

    swing: Side | None
    heel_off: int
    toe_off: int | None


def guess_facing(support: posture.Support, departure: posture.Departure) -> posture.Facing | None:
    """Forward is where the step goes or, without one, the opposite of the shift."""
    if departure.step is None:
        if (shift := departure.shift) is None:
            return None
        return posture.Facing(posture.nearest_axis(-shift.direction), "the shift, taken as backward")
    first = departure.shift.start if departure.shift else max(0, departure.step - round(RATE_HZ))
    path = departure.path[first : departure.step + 1] - departure.path[first]
    start, stop = (support.index(departure.time_s(sample)) for sample in (first, departure.step))
    shear = support.force[start:stop, :2] - support.force[max(0, start - round(support.rate_hz)) : start + 1, :2].mean(
        0
    )
    gained_m_s = np.abs(shear.sum(axis=0)) / support.rate_hz / (support.weight_n / cycles.GRAVITY_M_S2)
    arrived = np.abs(path[-1]) > _LEAST_TRANSFER_CM / 100
    if gained_m_s.max() > max(0.25, 2 * gained_m_s.min()):
        axis = int(np.argmax(gained_m_s))
    elif arrived.all():  # the COP goes sideways to the stance foot first, and then forward along it
        axis = int(np.argmax(np.argmax(path / path[-1] > 0.6, axis=0)))
    else:
        axis = int(np.argmax(np.abs(path[-1])))
    return posture.Facing(("+" if path[-1, axis] > 0 else "-") + "xy"[axis], "the direction of the step")


def find_phases(departure: posture.Departure, path_cm: Array, onset: int) -> Phases:
    """``path_cm`` is the departure's path as (forward, right)."""
    path = filters.lowpass(path_cm, RATE_HZ, 10.0) - path_cm[onset]
    step, shift = departure.step, departure.shift
    if step is not None and step > onset + 1 and abs(path[step, 1]) > _LEAST_TRANSFER_CM:
        towards_swing = -np.sign(path[step, 1]) * path[onset : step + 1, 1]
        extreme = towards_swing if towards_swing.max() > 0.5 else -path[onset : step + 1, 0]
        heel_off = onset + _arrival(extreme[: int(np.argmax(towards_swing < -_LEAST_TRANSFER_CM)) + 1])
        toe_off = _end_of_transfer(-towards_swing[heel_off - onset :])
        return Phases(Side.LEFT if path[step, 1] > 0 else Side.RIGHT, heel_off, toe_off and heel_off + toe_off)
    own_shift = shift is not None and shift.start - RATE_HZ < onset < shift.stop
    window = path[onset : shift.stop + 10 if shift and own_shift else onset + round(RATE_HZ)]
    heel_off = onset + _arrival(np.linalg.norm(window, axis=1))
    back, right = -path[heel_off, 0], path[heel_off, 1]
    swing = (Side.RIGHT if right > 0 else Side.LEFT) if back > 0 and abs(right) > 2.0 else None
    return Phases(swing, heel_off, None)


def _arrival(along: Array) -> int:
    """The extreme; where the COP lingers there, the first peak that comes near it."""
    near = int(np.argmax(along >= 0.93 * along.max()))
    return near + int(min(np.flatnonzero(np.diff(along[near:]) <= 0), default=len(along) - near - 1))


def _end_of_transfer(towards_stance: Array) -> int | None:
    if len(towards_stance) < 3:
        return None
    velocity = np.gradient(towards_stance)
    fastest = int(np.argmax(velocity[: int(np.argmax(towards_stance > 0.8 * towards_stance.max())) + 1]))
    slow = np.flatnonzero(velocity[fastest:] < 0.1 * velocity[fastest])
    return fastest + int(slow[0]) if len(slow) else None

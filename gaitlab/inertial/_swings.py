"""A foot's swings, from its angular rate about the axis that it pitches around.

Nothing depends on how the sensor is mounted. Times are in samples. A threshold is our choice unless it
says otherwise.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from gaitlab.dsp.filters import moving_mean, runs
from gaitlab.inertial._sensors import Sensor
from gaitlab.model import Array
from gaitlab.readers._worn.headings import FOOT

_SHORTEST_STANCE_S = 0.25  # a pause in the rotation that is shorter than this is part of one swing
STILL_WINDOW_S = 0.1
_SMOOTHING_S = 0.05
_BRISK_PERCENTILE = 98  # of the angular rate: the pace of the swings, even if most of the recording is a stand
_STILL_SHARE = 0.12  # of that pace
_LEAST_SWING_DEG_S = 25.0
_LEAST_SWING_SHARE = 0.1  # of that pace
_LEAST_SWING_DEG = 6.0  # a shuffling step turns the foot by more, and a shift of weight by less
_LEAST_USUAL_SWING_DEG = 15.0  # the pelvis turns by less, so a sensor on the back is not taken for a leg's
_LONGEST_SWING_S = 2.0
_AT_THE_TOP_DEG = 1.0
_LANDS_WITHIN_S = 0.45  # of that top
_SLAP_SHARE = 0.5  # of the fastest toes-down rotation of the landing
_SLAP_DELAY_S = 0.05  # an ordinary landing reaches that share within this time of its contact
_PUSH_OFF_S = 0.25  # the fastest toes-down rotation comes within this time before the swing's
_OFF_SHARE = 0.5  # of that rotation; see _foot_off
_FLAT_WITHIN_S = 1.0  # of a contact or a foot-off
_FLAT_PERCENTILE = 25  # of the movement; a foot is flat for longer than that share of a stride
_DEG_S_PER_M_S2 = 10.0  # how a rotation and an acceleration weigh against each other in telling rest
_PEAK_PERCENTILE = 3  # of a stride's samples, which passes over an impact's spike
# The rotation in the stillest quarter of a stride over that of the whole, for a push-off as fast as the swing. Fitted:
# the public recordings' 36 feet reach 0.06, and 11 of their 12 shanks exceed 0.11.
_MOST_ROLL = 0.085


@dataclass(frozen=True)
class Swing:
    """``flat_before`` and ``flat_after`` are the stillest samples of the two stances, if the recording has them."""

    off: float | None
    contact: float | None
    middle: int
    flat_before: int | None = None
    flat_after: int | None = None


def movement_deg_s(sensor: Sensor, angular_rate_deg_s: Array) -> Array:
    """How fast the sensor turns about any axis, smoothed."""
    return moving_mean(np.linalg.norm(angular_rate_deg_s, axis=1), sensor.samples(STILL_WINDOW_S) | 1)


def pitch_axis(angular_rate_deg_s: Array, movement: Array, on_foot: bool) -> Array:
    """The unit vector, in the sensor's axes, about which a positive rotation lifts the toes."""
    axis = np.linalg.eigh(angular_rate_deg_s.T @ angular_rate_deg_s).eigenvectors[:, -1]
    rate_deg_s = angular_rate_deg_s @ axis
    if not on_foot:
        # A shank swings forwards in less time than it takes to roll over the foot.
        return axis if np.mean(rate_deg_s**3) > 0 else -axis
    # Between two stances the heel rises first and furthest, so on the whole the toes point down.
    toes_up = 0.0
    for start, stop in runs(movement > _STILL_SHARE * np.percentile(movement, _BRISK_PERCENTILE)):
        pitch = np.cumsum(rate_deg_s[start:stop])
        pitch -= np.linspace(0, pitch[-1], len(pitch))
        toes_up += np.sign(pitch.sum()) * np.ptp(pitch)
    return axis if toes_up < 0 else -axis


def lies_flat(rate_deg_s: Array, swings: Sequence[Swing]) -> bool:
    """Whether the sensor moves as a foot does: a plateau in stance, then a quick push-off. A shank rolls steadily."""
    rolls = []
    push_offs = []
    for one, following in pairwise(swings):
        stride = rate_deg_s[one.middle : following.middle]
        quarter = max(1, len(stride) // 4)
        turned = np.cumsum(np.abs(stride))
        rolls.append((turned[quarter:] - turned[:-quarter]).min() / np.ptp(np.cumsum(stride)))
        toes_down, toes_up = np.percentile(stride, [_PEAK_PERCENTILE, 100 - _PEAK_PERCENTILE])
        push_offs.append(-toes_down / max(toes_up, _LEAST_SWING_DEG_S))
    return not rolls or bool(np.median(rolls) < _MOST_ROLL * np.median(push_offs))


def find_swings(sensor: Sensor, rate_deg_s: Array, movement: Array) -> list[Swing]:
    """``rate_deg_s`` is the angular rate about ``pitch_axis``. There are none if the sensor is not on a walking leg."""
    pitch_deg = np.cumsum(rate_deg_s) / sensor.rate_hz
    smooth_deg_s = moving_mean(rate_deg_s, sensor.samples(_SMOOTHING_S) | 1)
    rises = _rises(sensor, smooth_deg_s, pitch_deg)
    sizes_deg = [pitch_deg[stop - 1] - pitch_deg[start] for start, stop in rises]
    if not rises or np.median(sizes_deg) < _LEAST_USUAL_SWING_DEG:
        return []
    # Each stance lies between one of these and the next.
    landings = [0, *(stop for _, stop in rises)]
    leavings = [*(start for start, _ in rises), len(movement)]
    reach = sensor.samples(_FLAT_WITHIN_S)
    unrest = movement + _DEG_S_PER_M_S2 * _off_the_flat_m_s2(sensor, movement)
    swings = []
    for at, (start, stop) in enumerate(rises):
        before = _stillest(movement, unrest, max(landings[at], start - reach), start)
        after = _stillest(movement, unrest, stop, min(leavings[at + 1], stop + reach))
        contact = _contact(sensor, rate_deg_s, pitch_deg, start, stop)
        if contact is not None and sensor.site == FOOT:
            contact = _after_hovering(sensor, smooth_deg_s, contact, leavings[at + 1])
        swings.append(Swing(_foot_off(sensor, rate_deg_s, start), contact, (start + stop) // 2, before, after))
    return swings


def _rises(sensor: Sensor, smooth: Array, pitch_deg: Array) -> list[tuple[int, int]]:
    """The (start, stop) of each stretch in which the toes come up, as they do through a swing."""
    least_deg_s = max(_LEAST_SWING_DEG_S, _LEAST_SWING_SHARE * np.percentile(np.abs(smooth), _BRISK_PERCENTILE))
    rises: list[tuple[int, int]] = []
    # Half the least peak bounds a stretch, so that a gyroscope's offset cannot join it to the stance.
    for start, stop in runs(smooth > least_deg_s / 2).tolist():
        if smooth[start:stop].max() < least_deg_s or pitch_deg[stop - 1] - pitch_deg[start] < _LEAST_SWING_DEG:
            continue
        if rises and start - rises[-1][1] < sensor.samples(_SHORTEST_STANCE_S):
            start = rises.pop()[0]
        rises.append((start, stop))
    return [(start, stop) for start, stop in rises if stop - start < sensor.samples(_LONGEST_SWING_S)]


def _contact(sensor: Sensor, rate_deg_s: Array, pitch_deg: Array, start: int, stop: int) -> float | None:
    """Where the toes stop rising, at their highest. A swing may falter before that."""
    end = stop + sensor.samples(_SHORTEST_STANCE_S)
    pitch = pitch_deg[start:end]
    top = start + int(np.argmax(pitch >= pitch.max() - _AT_THE_TOP_DEG))
    crossing = _first_crossing(-rate_deg_s[top:end], 0.0)
    if crossing is None:
        # A foot that lands flat need not turn back at all.
        return float(stop) if end <= len(rate_deg_s) else None
    return top + crossing


def _after_hovering(sensor: Sensor, smooth_deg_s: Array, contact: float, next_swing: int) -> float:
    """A slow foot may hover with its toes up. It has then landed only just before they come down fast."""
    first = int(contact)
    before_heel_rise = min(sensor.samples(_LANDS_WITHIN_S), (next_swing - first) // 2)
    landing = smooth_deg_s[first : first + max(1, before_heel_rise)]
    fastest = int(np.argmin(landing))
    level = _SLAP_SHARE * landing[fastest]
    slower = np.flatnonzero(landing[:fastest] > level)
    if level > -_LEAST_SWING_DEG_S or not len(slower):
        return contact
    slap = first + int(slower[-1]) + (_first_crossing(-landing[slower[-1] :], -level) or 0.0)
    return max(contact, slap - _SLAP_DELAY_S * sensor.rate_hz)


def _foot_off(sensor: Sensor, rate_deg_s: Array, start: int) -> float | None:
    """Where the toes-down rotation of the push-off has fallen to half: a steep edge, so it is timed sharply."""
    first = max(0, start - sensor.samples(_PUSH_OFF_S))
    push_off = rate_deg_s[first : start + 1]
    fastest = int(np.argmin(push_off))
    if first + fastest == 0 or push_off[fastest] >= 0:
        return None
    level = _OFF_SHARE * push_off[fastest]
    last_below = int(np.flatnonzero(push_off < level)[-1])
    return first + last_below + (_first_crossing(push_off[last_below:], level) or 0.0)


def _first_crossing(values: Array, level: float) -> float | None:
    """Where the values first reach the level from below, between samples."""
    after = int(np.argmax(values >= level))
    if values[after] < level:
        return None
    if after == 0:
        return 0.0
    return after - float((values[after] - level) / (values[after] - values[after - 1]))


def _off_the_flat_m_s2(sensor: Sensor, movement: Array) -> Array:
    """How far the acceleration is from that of a flat foot. A foot that shuffles moves on without turning."""
    acceleration = sensor.acceleration_m_s2
    if acceleration is None:
        return np.zeros(len(movement))
    flat = np.mean(acceleration[movement <= np.percentile(movement, _FLAT_PERCENTILE)], axis=0)
    return moving_mean(np.linalg.norm(acceleration - flat, axis=1), sensor.samples(STILL_WINDOW_S) | 1)


def _stillest(movement: Array, unrest: Array, start: int, stop: int) -> int | None:
    """None where the recording begins or ends before the foot is flat."""
    stance = unrest[start:stop]
    if not len(stance):
        return None
    stillest = start + int(np.argmin(stance))
    cut_off = start == 0 or stop >= len(movement)
    if cut_off and movement[stillest] > _LEAST_SWING_DEG_S:
        return None
    return stillest

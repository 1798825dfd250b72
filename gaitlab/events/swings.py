"""When a foot leaves the ground and lands again, from its markers.

A swing is found where the foot moves over the ground (Ghoussayni et al. 2004, Gait & Posture 20:266). Its ends are
timed where the foot passes the speed of the walk (Zeni et al. 2008, Gait & Posture 27:710), so the threshold falls
as the patient slows, and on whichever of heel and forefoot lands first (both after Bruening and Ridge 2014, Gait &
Posture 39:472). How the foot rolls then corrects each end.
"""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from gaitlab.dsp.filters import runs
from gaitlab.events.foot_paths import Foot
from gaitlab.model import Array
from gaitlab.model._body_facts import MIN_SWING_S

# The limits here are our choice, unless they are marked as fitted.

# These two are fitted, on the labs' own events or the plate hits of 22 people in the public recordings.
BRAKING_S = 0.034  # from when the foot has slowed to the speed of the walk until it lands
OFF_LAG_S = 0.019  # the signs of a foot-off come this long after it, on average

STILL_M_S = 0.15
SHORTEST_SWING_M = 0.05  # less is a shift of the foot, not a step
_SHORTEST_REST_S = 0.1  # between two swings
_LONGEST_END_S = 1.0  # to get up to speed, or to brake
_HEEL_DOWN_RATIO = 2.0  # a forefoot that falls this many times as fast as the heel rocks about a heel on the floor
_USUAL_PEAK_PERCENTILE = 90  # of the moving foot's speeds; the highest could be a marker that jumps

# Where each sign is looked for: from and to, in s after the foot passes the speed of the walk.
_STEEPEST_WINDOW_S = (0.0, 0.1)
_RISE_WINDOW_S = (-0.03, 0.07)
_FALL_WINDOW_S = (-0.05, 0.1)

# Shares of a swing's peak speed.
_MOVING_SHARE = 0.1
_GLIMPSED_SHARE = 0.25  # a swing that is only partly seen must reach this to count
_FAST_SHARE = 0.5  # the foot is surely in swing
_HEALTHY_WALK_SHARE = 0.31  # the speed of a healthy walk; used until a whole stride shows the person's own
_WALK_SHARE_LIMITS = (0.15, 0.4)  # beyond these the stride holds a pause, or is no walk


@dataclass(frozen=True)
class _Swing:
    """The first and the last frame in which the foot is fast. ``landed`` means that it is also seen to stop."""

    first: int
    last: int
    peak_m_s: float
    landed: bool


def swing_times(
    foot: Foot, braking_s: float = BRAKING_S, off_lag_s: float = OFF_LAG_S
) -> list[tuple[float | None, float | None]]:
    """The foot-off and the contact of each swing; None for one that the markers do not show."""
    rear_velocity, front_velocity = foot.velocity(foot.rear), foot.velocity(foot.front)
    front_speed = np.linalg.norm(front_velocity, axis=1)
    # Whichever of heel and forefoot lands first stops first, and the foot is not off until both move.
    speed = np.fmin(np.linalg.norm(rear_velocity, axis=1), front_speed)
    velocity = np.where(np.isfinite(rear_velocity), rear_velocity, front_velocity)
    swings = _find_swings(speed, velocity, foot.rate_hz)
    walk_share = _walk_share(swings, velocity)

    times_s = []
    for swing in swings:
        walk_m_s = walk_share * swing.peak_m_s
        sets_off_s = _slower_at(foot, front_speed, walk_m_s, swing.first, direction=-1)
        slows_s = _slower_at(foot, speed, walk_m_s, swing.last, direction=1)
        if swing.landed and speed[swing.last] <= walk_m_s:  # it comes into view just as it lands
            slows_s = float(foot.times_s[swing.last])
        off_s = contact_s = None
        # The heel and the ankle move long before the foot is off.
        if sets_off_s is not None and foot.front_site in ("toe", "foot"):
            off_s = _off_s(foot, sets_off_s, off_lag_s)
        if slows_s is not None:
            contact_s = _contact_s(foot, slows_s, braking_s)
        times_s.append((off_s, contact_s))
    return times_s


def lands_on_the_heel(foot: Foot, contact_s: float) -> bool:
    """Whether the forefoot is seen to fall about the heel at this contact, which ``swing_times`` gave."""
    return _heel_rocker_s(foot, contact_s - BRAKING_S) is not None


def _find_swings(speed: Array, velocity: Array, rate_hz: float) -> list[_Swing]:
    moving = speed[speed > STILL_M_S]
    if not len(moving):
        return []
    usual_peak = float(np.percentile(moving, _USUAL_PEAK_PERCENTILE))
    swings = []
    for start, stop in _moving_stretches(speed, max(STILL_M_S, _MOVING_SHARE * usual_peak), rate_hz):
        seen_peak = float(speed[start:stop].max())
        lifted = start > 0 and np.isfinite(speed[start - 1])
        landed = stop < len(speed) and np.isfinite(speed[stop])
        if lifted and landed:
            length_m = np.linalg.norm(velocity[start:stop].sum(axis=0)) / rate_hz
            counts = stop - start >= MIN_SWING_S * rate_hz and length_m >= SHORTEST_SWING_M
            peak = seen_peak
        else:
            # Only part of this swing is seen, so its own peak may not be.
            counts = seen_peak >= _GLIMPSED_SHARE * usual_peak
            peak = max(seen_peak, usual_peak)
        if counts:
            fast = start + np.flatnonzero(speed[start:stop] >= min(_FAST_SHARE * peak, seen_peak))
            swings.append(_Swing(int(fast[0]), int(fast[-1]), peak, bool(landed)))
    return swings


def _moving_stretches(speed: Array, level_m_s: float, rate_hz: float) -> list[tuple[int, int]]:
    """The (start, stop) frames above the level. A hesitation too short to be a stance does not split a swing."""
    stretches: list[tuple[int, int]] = []
    for start, stop in runs(speed > level_m_s):
        if stretches:
            rest = speed[stretches[-1][1] : start]
            if len(rest) < _SHORTEST_REST_S * rate_hz and np.isfinite(rest).all():
                start = stretches.pop()[0]
        stretches.append((start, stop))
    return stretches


def _walk_share(swings: list[_Swing], velocity: Array) -> float:
    """The speed of the walk, which is the foot's mean over a stride, as a share of its peak. It needs no pelvis."""
    shares = []
    for before, swing in pairwise(swings):
        stride = velocity[before.last : swing.last]
        if swing.landed and np.isfinite(stride).all():
            shares.append(np.linalg.norm(stride.mean(axis=0)) / swing.peak_m_s)
    if not shares:
        return _HEALTHY_WALK_SHARE
    return float(np.clip(np.median(shares), *_WALK_SHARE_LIMITS))


def _slower_at(foot: Foot, speed: Array, level_m_s: float, frame: int, direction: int) -> float | None:
    """When the speed first falls to the level, going either way in time; None if the marker is lost before."""
    ahead = speed[frame::direction][: round(_LONGEST_END_S * foot.rate_hz)]
    slow_or_lost = np.flatnonzero(np.isnan(ahead) | (ahead <= level_m_s))
    if not len(slow_or_lost):
        return None
    at = slow_or_lost[0]
    if at == 0 or np.isnan(ahead[at]):
        return None
    frames = at - (level_m_s - ahead[at]) / (ahead[at - 1] - ahead[at])
    return float(foot.times_s[frame] + direction * frames / foot.rate_hz)


def _off_s(foot: Foot, sets_off_s: float, off_lag_s: float) -> float:
    """The mean of when the forefoot sets off, when it rises fastest, and when the foot ends its roll over the toes.

    No sign holds alone: the first is early if the toes slide, the second is faint in a shuffle, and the third is
    late if the foot drops.
    """
    rolling = _frames_around(foot, sets_off_s, _STEEPEST_WINDOW_S)
    rising = _frames_around(foot, sets_off_s, _RISE_WINDOW_S)
    if rolling is None or rising is None:
        return sets_off_s
    rises_s = _peak_s(foot, rising, np.gradient(foot.front[rising, 2]))
    steepest_s = _peak_s(foot, rolling, foot.rear[rolling, 2] - foot.front[rolling, 2])
    return (sets_off_s + rises_s + steepest_s) / 3 - off_lag_s


def _contact_s(foot: Foot, slows_s: float, braking_s: float) -> float:
    """When the foot has braked. After a heel strike, the forefoot's fall corrects that."""
    braked_s = min(slows_s + braking_s, float(foot.times_s[-1]))
    falls_s = _heel_rocker_s(foot, slows_s)
    if falls_s is None:
        return braked_s
    if falls_s < braked_s:  # the heel is already down, and skids
        return falls_s
    # A slow walker may hold the heel still above the floor before lowering it, or lower the forefoot late.
    return (braked_s + falls_s) / 2


def _heel_rocker_s(foot: Foot, slows_s: float) -> float | None:
    """When the forefoot falls fastest about a heel that is down; None after a landing that is flat or on the toes.

    O'Connor et al. 2007 (Gait & Posture 25:469) time contact by the fall of the middle of the foot in the same way.
    """
    frames = _frames_around(foot, slows_s, _FALL_WINDOW_S)
    if frames is None:
        return None
    heel_m_s = -np.gradient(foot.rear[frames, 2]) * foot.rate_hz
    forefoot_m_s = -np.gradient(foot.front[frames, 2]) * foot.rate_hz
    fastest = int(forefoot_m_s.argmax())
    is_a_peak = 0 < fastest < len(forefoot_m_s) - 1
    if is_a_peak and forefoot_m_s[fastest] > max(_HEEL_DOWN_RATIO * heel_m_s[fastest], STILL_M_S):
        return _peak_s(foot, frames, forefoot_m_s)
    return None


def _frames_around(foot: Foot, time_s: float, window_s: tuple[float, float]) -> slice | None:
    """None unless the foot's roll can be seen in all of them: that takes a rear and a front marker, with no gap."""
    frame = round((time_s - foot.times_s[0]) * foot.rate_hz)
    first = frame + round(window_s[0] * foot.rate_hz)
    last = frame + round(window_s[1] * foot.rate_hz)
    if foot.rear_site == foot.front_site or not 0 <= first < last < len(foot.times_s):
        return None
    frames = slice(first, last + 1)
    return frames if np.isfinite(foot.rear[frames] + foot.front[frames]).all() else None


def _peak_s(foot: Foot, frames: slice, values: Array) -> float:
    """When the values of these frames are highest. A parabola through the top three places that between frames."""
    top = int(values.argmax())
    between = 0.0
    if 0 < top < len(values) - 1:
        before, peak, after = values[top - 1 : top + 2]
        between = (before - after) / (2 * (before - 2 * peak + after))
    return float(foot.times_s[frames.start + top] + between / foot.rate_hz)

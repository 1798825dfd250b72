"""Finding the first step out of a stand, and the anticipatory shift that comes before it."""

from dataclasses import dataclass

import numpy as np
import scipy

from gaitlab.balance import weight_shifts as shifts
from gaitlab.balance.centre_of_pressure import Support, settled
from gaitlab.balance.weight_shifts import RATE_HZ, Sweep
from gaitlab.dsp.filters import moving_mean
from gaitlab.dsp.resampling import resample
from gaitlab.model import Array

_SECOND = round(RATE_HZ)
_LEAST_QUIET = _SECOND // 2
_SMALL_STEP_M, _STEP_M, _BEYOND_FEET_M = 0.06, 0.11, 0.22


@dataclass(frozen=True, eq=False)
class Departure:
    """The end of a quiet stand. ``path`` is the COP in lab axes at 100 Hz from ``start_s``, when the standing begins.

    ``step`` is the sample at which the COP has gone well away from its ``rest``; None if no step is seen. ``shift``
    is the anticipatory shift, if any; ``clear`` says that it stands out from the sway. ``leaves`` says that the path
    ends with the weight leaving the plates.
    """

    start_s: float
    path: Array
    rest: Array
    step: int | None = None
    shift: Sweep | None = None
    clear: bool = False
    leaves: bool = False

    def time_s(self, sample: float) -> float:
        return float(self.start_s + sample / RATE_HZ)

    def sample(self, time_s: float) -> int:
        return int(np.clip(round((time_s - self.start_s) * RATE_HZ), 0, len(self.path) - 1))

    @property
    def end_s(self) -> float:
        return self.time_s(len(self.path) - 1)

    def onset_s(self) -> float | None:
        return self.time_s(shifts.onset_of(self.path, self.shift, self.step is None)) if self.shift else None


def find_departure(support: Support, stand: slice, backward: Array | None = None) -> Departure | None:
    """How the stand ends; None if it has no quiet standing. ``backward`` is that direction, if it is known."""
    whole = next(part for part in support.stands() if part.start <= stand.start < part.stop)
    leaves = stand.stop == whole.stop and support.unloads_after(whole)
    start, stop = max(stand.start, settled(support, whole).start), stand.stop
    if leaves:  # the COP of a nearly empty plate is mostly noise
        stop = start + int(max(np.flatnonzero(support.force[start:stop, 2] > 0.3 * support.weight_n), default=0))
    if stop - start < 0.8 * support.rate_hz:
        return None
    path = resample(support.cop[start:stop], support.rate_hz, RATE_HZ)
    unsteady = support.unsteadiness(slice(start, start + round(0.5 * support.rate_hz)))
    if unsteady.max() > 0.1 or np.ptp(path[:_LEAST_QUIET], axis=0).max() > 0.08:
        return None
    start_s, velocity = support.time_s(start), shifts.smooth_velocity(path)
    if (found := _step(path, leaves)) is not None:
        step, rest = found
        shift = _shift_before(path, velocity, step, rest)
        clear = shift is not None and shift.size_m > 0.01 and shifts.prominence(velocity, shift, False) > 3
        if clear or np.linalg.norm(path[step] - rest) > _STEP_M:
            return Departure(start_s, path, rest, step, shift, clear, leaves)
    shift = _lone_shift(path, velocity, backward)
    return Departure(start_s, path, path[:_SECOND].mean(axis=0), None, shift, shift is not None, leaves)


def _step(path: Array, leaves: bool) -> tuple[int, Array] | None:
    """The far point of the first excursion that the person does not come back from, and the rest before it."""
    smooth = moving_mean(path, 5)
    earlier = moving_mean(path, _SECOND)[np.maximum(np.arange(len(path)) - 2 * _SECOND, 0)]
    away = np.linalg.norm(smooth - earlier, axis=1) > _SMALL_STEP_M
    for begins in np.flatnonzero(away[1:] & ~away[:-1]) + 1:
        rest, ahead = earlier[begins], smooth[begins : begins + 3 * _SECOND]
        reach = np.linalg.norm(ahead - rest, axis=1)
        if reach.max() > _BEYOND_FEET_M:
            return int(begins + np.argmax(reach > _BEYOND_FEET_M)), rest
        stays = np.linalg.norm(smooth[begins + len(reach) - 1 :] - rest, axis=1).min() > _STEP_M
        if stays or (leaves and len(ahead) < 3 * _SECOND):
            return int(begins + np.argmax(reach >= 0.97 * reach.max())), rest
    return None


def _shift_before(path: Array, velocity: Array, step: int, rest: Array) -> Sweep | None:
    """A step takes the COP forward and onto the stance foot. The anticipatory shift is the sweep the other way."""
    against = (rest - path[step]) / np.linalg.norm(rest - path[step])
    first = max(_LEAST_QUIET // 2, step - 4 * _SECOND)
    along = velocity[:step] @ against
    peaks = first + scipy.signal.find_peaks(along[first:], height=0.01)[0]
    sweeps = [shifts.sweep_at(velocity, int(peak), against) for peak in peaks]
    # Once the weight is on the stance foot, the COP often dips back again: that is no longer anticipation.
    gained = [
        (path[s.stop] - (rest if (path[s.start] - rest) @ against < 0 else path[s.start])) @ against for s in sweeps
    ]
    scores = [gain * sweep.speed if gain > 0.004 else 0.0 for gain, sweep in zip(gained, sweeps, strict=True)]
    if not any(scores):
        return None
    shift = sweeps[int(np.argmax(scores))]
    # A shift in two parts, such as first back and then sideways, begins with the first.
    for earlier in reversed(sweeps):
        adjoins = earlier.fastest < shift.start <= earlier.stop + 10
        own_m = np.linalg.norm(path[min(earlier.stop, shift.start)] - path[earlier.start])  # it may run on into it
        if adjoins and own_m > 0.01 and shifts.prominence(velocity, earlier, False) > 6:
            travel = path[shift.stop] - path[earlier.start]
            shift = Sweep(
                earlier.start, earlier.fastest, earlier.stop, earlier.direction, float(np.hypot(*travel)), shift.speed
            )
    return shift if shift.start >= _LEAST_QUIET // 2 else None


def _lone_shift(path: Array, velocity: Array, backward: Array | None) -> Sweep | None:
    """With no step to vouch for it, a shift must be quick beyond this person's sway, and either last or be stark.

    A longer stand gives sway more chances to look like one, so the bar rises with its length.
    """
    least = 1.6 * np.sqrt(2 * np.log(3 * max(len(path) / RATE_HZ, 5.0)))
    found = []
    for peak in scipy.signal.find_peaks(np.linalg.norm(velocity, axis=1), height=0.04)[0]:
        sweep = shifts.sweep_at(velocity, int(peak))
        if sweep.size_m < 0.02 or sweep.start < _LEAST_QUIET:
            continue
        if backward is not None and sweep.direction @ backward < 0.3:
            continue
        along = path @ sweep.direction
        before = along[max(0, sweep.start - 3 * _SECOND) : sweep.start].mean()
        lasting_m = min(along[sweep.stop : sweep.stop + seconds * _SECOND].mean() for seconds in (2, 10)) - before
        standing_on = shifts.prominence(velocity, sweep, True)
        stark = sweep.size_m > 0.025 and max(standing_on, shifts.prominence(velocity, sweep, False) / 1.3) > 10
        if stark or (lasting_m > 0.022 and standing_on > least):
            found.append(sweep)
    largest_m = max((sweep.size_m for sweep in found), default=0.0)
    stark_first = (s for s in found if s.size_m > 0.7 * largest_m or shifts.prominence(velocity, s, False) > 13)
    return next(stark_first, None)

"""Finding the first step out of a stand, and the anticipatory shift that comes before it."""

from dataclasses import dataclass, replace

import numpy as np

from gaitlab.balance import weight_shifts as shifts
from gaitlab.balance.centre_of_pressure import Support
from gaitlab.balance.standing import settled
from gaitlab.balance.weight_shifts import RATE_HZ, Sweep
from gaitlab.dsp.filters import moving_mean
from gaitlab.dsp.peaks import local_maxima
from gaitlab.dsp.resampling import resample
from gaitlab.model import Array

_SECOND = round(RATE_HZ)  # samples, as are the other times here without a unit

# The limits are our choice, unless they say that they are fitted.
# The quiet standing that a departure begins with:
_SHORTEST_STAND_S = 0.8
_LEAST_QUIET = _SECOND // 2
_QUIET_UNSTEADINESS = 0.1  # the force's distance from the weight, as a share of it
_QUIET_RANGE_M = 0.08  # more than sway covers in half a second
_LEAVING_SHARE = 0.3  # of the weight; under less, the person is leaving the plates

# The step, by how far the COP has gone from where it rested:
_SMALL_STEP_M = 0.06  # beyond ordinary sway
_STEP_M = 0.11  # under one foot, or ahead of where a lean can stay
_BEYOND_FEET_M = 0.22  # only a foot that has moved takes it this far
_REST_BEFORE = 2 * _SECOND  # the rest is taken this long before, ahead of any anticipatory shift
_STEP_WITHIN = 3 * _SECOND
_STEP_SMOOTHING = 5
_FAR_POINT_SHARE = 0.97  # where the COP lingers, its first arrival counts

# The anticipatory shift before a step. Prominence is its peak speed over the RMS speed of the sway.
_SHIFT_WITHIN = 4 * _SECOND
_SLOWEST_SHIFT_M_S = 0.01  # the speed of ordinary sway
_SMALLEST_SHIFT_M = 0.004  # the size of ordinary sway
_CLEAR_SHIFT_M = 0.01
_CLEAR_PROMINENCE = 3.0
_FIRST_PART_PROMINENCE = 6.0  # higher, since taking sway for a first part would make the onset far too early
_PARTS_APART = 10

# A shift with no step. These limits are fitted on the Balance Data Set, to keep its sway from counting as one.
_LONE_M_S = 0.04
_LONE_M = 0.02
_BACKWARD_COSINE = 0.3  # within about 70° of straight back
_LASTING_M = 0.022
_LEVEL_BEFORE = 3 * _SECOND
_LEVELS_AFTER = (2 * _SECOND, 10 * _SECOND)
_STARK_M = 0.025
_STARK_PROMINENCE = 10.0
_STARK_PROMINENCE_BEFORE = 13.0  # judged on the sway before it alone, which is less evidence
_NEARLY_LARGEST_SHARE = 0.7
# Of n independent swings, the fastest is about sqrt(2 ln n) times their RMS. Sway has heavier tails than that.
_SWINGS_PER_S = 3.0
_HEAVY_TAILS = 1.6
_LEAST_COUNTED_S = 5.0


@dataclass(frozen=True, eq=False)
class Departure:
    """The end of a quiet stand. ``path`` is the COP, (n, 2) in m and lab axes, at 100 Hz from ``start_s``.

    ``step`` is the sample at which the COP has gone well away from its ``rest`` (x, y); None if no step is seen.
    ``shift`` is the anticipatory shift, if any; ``clear`` says that it stands out from the sway. ``leaves`` says that
    the path ends with the weight leaving the plates.
    """

    start_s: float
    path: Array
    rest: Array
    step: int | None = None
    shift: Sweep | None = None
    clear: bool = False
    leaves: bool = False

    def time_s(self, sample: float) -> float:
        """The trial's time in s at a ``sample`` of the path."""
        return float(self.start_s + sample / RATE_HZ)

    def sample(self, time_s: float) -> int:
        """The sample of the path that is nearest to ``time_s``."""
        return int(np.clip(round((time_s - self.start_s) * RATE_HZ), 0, len(self.path) - 1))

    @property
    def end_s(self) -> float:
        """The trial's time in s at the path's last sample."""
        return self.time_s(len(self.path) - 1)

    def onset_s(self) -> float | None:
        """The trial's time in s at which the anticipatory shift begins; None without one."""
        if self.shift is None:
            return None
        return self.time_s(shifts.onset_of(self.path, self.shift, with_after=self.step is None))


def find_departure(support: Support, stand: slice, backward: Array | None = None) -> Departure | None:
    """How the ``stand``, a slice of the samples of ``support``, ends; None if it has no quiet standing.

    ``backward`` is that direction as a unit vector (x, y) in the lab's axes, if it is known.
    """
    whole = next(part for part in support.stands() if part.start <= stand.start < part.stop)
    leaves = stand.stop == whole.stop and support.unloads_after(whole)
    start = max(stand.start, settled(support, whole).start)
    stop = stand.stop
    if leaves:
        loaded = np.flatnonzero(support.force[start:stop, 2] > _LEAVING_SHARE * support.weight_n)
        stop = start + int(max(loaded, default=0))
    if stop - start < _SHORTEST_STAND_S * support.rate_hz:
        return None
    path = resample(support.cop[start:stop], support.rate_hz, RATE_HZ)
    if not _begins_quietly(support, start, path):
        return None

    start_s = support.time_s(start)
    velocity = shifts.smooth_velocity(path)
    stepped = _step(path, leaves)
    if stepped is not None:
        step, rest = stepped
        shift = _shift_before(path, velocity, step, rest)
        clear = shift is not None and _is_clear(velocity, shift)
        if clear or np.linalg.norm(path[step] - rest) > _STEP_M:
            return Departure(start_s, path, rest, step, shift, clear, leaves)
    shift = _lone_shift(path, velocity, backward)
    rest = path[:_SECOND].mean(axis=0)
    return Departure(start_s, path, rest, step=None, shift=shift, clear=shift is not None, leaves=leaves)


def _begins_quietly(support: Support, start: int, path: Array) -> bool:
    beginning = slice(start, start + round(_LEAST_QUIET / RATE_HZ * support.rate_hz))
    unsteady = support.unsteadiness(beginning).max() > _QUIET_UNSTEADINESS
    moving = np.ptp(path[:_LEAST_QUIET], axis=0).max() > _QUIET_RANGE_M
    return not (unsteady or moving)


def _is_clear(velocity: Array, shift: Sweep) -> bool:
    return shift.size_m > _CLEAR_SHIFT_M and shifts.prominence(velocity, shift, with_after=False) > _CLEAR_PROMINENCE


def _step(path: Array, leaves: bool) -> tuple[int, Array] | None:
    """The far point of the first excursion that the person does not come back from, and the rest before it."""
    smooth = moving_mean(path, _STEP_SMOOTHING)
    earlier = np.maximum(np.arange(len(path)) - _REST_BEFORE, 0)
    rests = moving_mean(path, _SECOND)[earlier]
    away = np.linalg.norm(smooth - rests, axis=1) > _SMALL_STEP_M
    for begins in np.flatnonzero(away[1:] & ~away[:-1]) + 1:
        rest = rests[begins]
        distance_m = np.linalg.norm(smooth[begins:] - rest, axis=1)
        reach_m = distance_m[:_STEP_WITHIN]
        if reach_m.max() > _BEYOND_FEET_M:
            return int(begins + np.argmax(reach_m > _BEYOND_FEET_M)), rest
        stays_away = distance_m[len(reach_m) - 1 :].min() > _STEP_M
        leaves_soon = leaves and len(reach_m) < _STEP_WITHIN
        if stays_away or leaves_soon:
            return int(begins + np.argmax(reach_m >= _FAR_POINT_SHARE * reach_m.max())), rest
    return None


def _shift_before(path: Array, velocity: Array, step: int, rest: Array) -> Sweep | None:
    """A step takes the COP forward and onto the stance foot. The anticipatory shift is the sweep the other way."""
    against = (rest - path[step]) / np.linalg.norm(rest - path[step])
    earliest = _LEAST_QUIET // 2
    first = max(earliest, step - _SHIFT_WITHIN)
    peaks = local_maxima(velocity[first:step] @ against, height=_SLOWEST_SHIFT_M_S)
    sweeps = [shifts.sweep_at(velocity, first + int(peak), against) for peak in peaks]
    scores = [_shift_score(path, sweep, rest, against) for sweep in sweeps]
    if not any(scores):
        return None
    shift = sweeps[int(np.argmax(scores))]
    # A shift in two parts, such as first back and then sideways, begins with the first.
    for earlier in reversed(sweeps):
        if _is_first_part(path, velocity, earlier, shift):
            size_m = float(np.linalg.norm(path[shift.stop] - path[earlier.start]))
            shift = replace(earlier, size_m=size_m, speed=shift.speed)
    return shift if shift.start >= earliest else None


def _shift_score(path: Array, sweep: Sweep, rest: Array, against: Array) -> float:
    """The sweep's speed times the ground that it gains against the step.

    Once the weight is on the stance foot, the COP often dips back again. That is no longer anticipation, so only what
    lies beyond the rest counts.
    """
    begins_at_m = (path[sweep.start] - rest) @ against
    ends_at_m = (path[sweep.stop] - rest) @ against
    gain_m = float(ends_at_m - max(begins_at_m, 0.0))
    return gain_m * sweep.speed if gain_m > _SMALLEST_SHIFT_M else 0.0


def _is_first_part(path: Array, velocity: Array, earlier: Sweep, shift: Sweep) -> bool:
    if not earlier.fastest < shift.start <= earlier.stop + _PARTS_APART:
        return False
    own_stop = min(earlier.stop, shift.start)  # it may run on into the shift
    own_m = np.linalg.norm(path[own_stop] - path[earlier.start])
    prominence = shifts.prominence(velocity, earlier, with_after=False)
    return bool(own_m > _CLEAR_SHIFT_M and prominence > _FIRST_PART_PROMINENCE)


def _lone_shift(path: Array, velocity: Array, backward: Array | None) -> Sweep | None:
    """With no step to vouch for it: the first shift that stands out, and is among the largest or very stark."""
    peaks = local_maxima(np.linalg.norm(velocity, axis=1), height=_LONE_M_S)
    found = []
    for peak in peaks:
        sweep = shifts.sweep_at(velocity, int(peak))
        if sweep.size_m < _LONE_M or sweep.start < _LEAST_QUIET:
            continue
        if backward is not None and sweep.direction @ backward < _BACKWARD_COSINE:
            continue
        if _is_stark(velocity, sweep) or _is_quick_and_lasts(path, velocity, sweep):
            found.append(sweep)
    largest_m = max((sweep.size_m for sweep in found), default=0.0)
    for sweep in found:
        if sweep.size_m > _NEARLY_LARGEST_SHARE * largest_m or _is_stark_from_before(velocity, sweep):
            return sweep
    return None


def _is_stark_from_before(velocity: Array, sweep: Sweep) -> bool:
    return shifts.prominence(velocity, sweep, with_after=False) > _STARK_PROMINENCE_BEFORE


def _is_stark(velocity: Array, sweep: Sweep) -> bool:
    prominent = shifts.prominence(velocity, sweep, with_after=True) > _STARK_PROMINENCE
    return sweep.size_m > _STARK_M and (prominent or _is_stark_from_before(velocity, sweep))


def _is_quick_and_lasts(path: Array, velocity: Array, sweep: Sweep) -> bool:
    """A longer stand gives sway more chances to look like a shift, so the speed that is needed rises with it."""
    swings = _SWINGS_PER_S * max(len(path) / RATE_HZ, _LEAST_COUNTED_S)
    least_prominence = _HEAVY_TAILS * np.sqrt(2 * np.log(swings))
    along = path @ sweep.direction
    before_m = along[max(0, sweep.start - _LEVEL_BEFORE) : sweep.start].mean()
    after_m = min(along[sweep.stop : sweep.stop + length].mean() for length in _LEVELS_AFTER)
    quick = shifts.prominence(velocity, sweep, with_after=True) > least_prominence
    return bool(quick and after_m - before_m > _LASTING_M)

"""What the markers show of the task: whether the person stays in place, steps, or rests between steps."""

from dataclasses import dataclass

import numpy as np

from gaitlab.dsp.filters import moving_mean, runs
from gaitlab.dsp.peaks import prominent_peaks
from gaitlab.model import FEET, Array, Channel, Role, Side, Trial

# The limits here are our choice.
SHORTEST_STEP_M = 0.04  # under the 7 cm steps of the slowest public patient
STILL_BODY_M = 0.1  # how far the pelvis may move in a stand
LIFTED_FOOT_M = 0.08  # a foot that is higher is off the floor
ONE_LEVEL_M = 0.3
LONGEST_STEP_S = 4.0  # leaves time to move a walking frame
SHORTEST_STEP_S = 0.2
RESTING_M_S = 0.08  # half the speed of the slowest public walk
SHORTEST_STAND_S = 0.8
STAND_TO_PAUSE_RATIO = 2.0  # a stand lasts this many times the walker's usual pause between steps
_SMOOTHING_S = 0.1
_LEAST_SEEN_S = 0.3
_LEAST_SEEN_SHARE = 0.5
# With fewer markers, or all of them this near one height, they may be on the equipment and not on a person.
_FEWEST_BODY_MARKERS = 6
_LEAST_BODY_HEIGHT_M = 0.3
PELVIS_SITES = ("asis", "psis", "sacrum", "pelvis")
_FOOT_SITES = ("heel", "ankle", "toe", "foot")


@dataclass(frozen=True, eq=False)
class FeetInView:
    """One marker of each foot, (n, 3) in m, in the frames that show both."""

    rate_hz: float
    times_s: Array
    left: Array
    right: Array

    def lead_m(self) -> Array:
        """How far one foot is ahead of the other, along the line on which that changes most. A belt cancels out."""
        apart = (self.left - self.right)[:, :2]
        _, directions = np.linalg.eigh(np.cov(apart.T))
        return apart @ directions[:, -1]

    def on_one_level(self) -> bool:
        lower_foot_m = np.minimum(self.left[:, 2], self.right[:, 2])
        lowest_m, highest_m = np.percentile(lower_foot_m, [5, 95])
        return bool(highest_m - lowest_m < ONE_LEVEL_M)

    def travel_m(self) -> float:
        middle = (self.left + self.right)[:, :2] / 2
        return float(np.linalg.norm(np.ptp(middle, axis=0)))

    def step_times_s(self) -> Array:
        """When the lead turns round. The feet need not pass each other: in a step-to gait one only catches up."""
        lead_m = moving_mean(self.lead_m(), _SMOOTHING_S * self.rate_hz)
        apart = max(SHORTEST_STEP_S * self.rate_hz, 1)
        peaks = prominent_peaks(lead_m, prominence=SHORTEST_STEP_M, distance=apart)
        troughs = prominent_peaks(-lead_m, prominence=SHORTEST_STEP_M, distance=apart)
        return np.sort(self.times_s[np.concatenate([peaks, troughs])])

    def steps_in_a_row(self) -> int:
        """The steps of the longest bout on one level. Scattered steps that save the balance do not add up."""
        if not self.on_one_level():
            return 0
        follows = np.diff(self.step_times_s()) < LONGEST_STEP_S
        return max((int(stop - start) + 1 for start, stop in runs(follows)), default=0)

    def may_stand(self, start_s: float, end_s: float) -> bool:
        """False if the feet are seen to keep stepping all through this time, however slowly."""
        within = (self.times_s >= start_s) & (self.times_s <= end_s)
        if within.sum() < _LEAST_SEEN_SHARE * (end_s - start_s) * self.rate_hz:
            return True
        lead_m = moving_mean(self.lead_m(), 2 * _SMOOTHING_S * self.rate_hz)
        resting = np.abs(np.gradient(lead_m, self.times_s)) < RESTING_M_S
        pauses_s = [(stop - start) / self.rate_hz for start, stop in runs(resting)]
        # The first and the last are before and after the walk.
        between_steps_s = pauses_s[1:-1]
        usual_pause_s = float(np.median(between_steps_s)) if len(between_steps_s) > 2 else 0.0
        longest_s = max(((stop - start) / self.rate_hz for start, stop in runs(resting & within)), default=0.0)
        return bool(longest_s >= max(SHORTEST_STAND_S, STAND_TO_PAUSE_RATIO * usual_pause_s))


def feet_in_view(trial: Trial) -> FeetInView | None:
    """None unless both feet are seen together for about the time of a step."""
    left, right = (foot_marker(trial, side) for side in FEET)
    if left is None or right is None or left.data.shape != right.data.shape:
        return None
    both = np.isfinite(left.data + right.data).all(axis=1)
    if both.sum() <= max(0.5 * left.rate_hz, 2):
        return None
    return FeetInView(left.rate_hz, left.times_s[both], left.data[both], right.data[both])


def foot_marker(trial: Trial, side: Side) -> Channel | None:
    """The rearmost marker of the foot that is seen for more than a moment."""
    for marker in _on_foot(trial, side):
        if len(seen_positions(marker)) > _LEAST_SEEN_S * marker.rate_hz:
            return marker
    return None


def seen_positions(marker: Channel) -> Array:
    return marker.data[np.isfinite(marker.data).all(axis=1)]


def stays_in_place(trial: Trial) -> bool:
    """Whether the markers show that neither foot moves. Where they name no feet, the whole body must keep still."""
    feet = [_mostly_seen(_on_foot(trial, side)) for side in FEET]
    if all(feet):
        return all(_usual_range_m(markers) < SHORTEST_STEP_M for markers in feet)
    markers = _mostly_seen(list(trial.find(Role.MARKER)))
    if len(markers) < _FEWEST_BODY_MARKERS:
        return False
    heights_m = [np.nanmedian(marker.data[:, 2]) for marker in markers]
    ranges_m = [_range_m(marker) for marker in markers]
    return bool(np.ptp(heights_m) > _LEAST_BODY_HEIGHT_M and np.percentile(ranges_m, 90) < SHORTEST_STEP_M)


def holds_a_pose(trial: Trial) -> bool:
    """Whether someone who stays in place has both feet down and keeps the legs and pelvis still. The arms may move."""
    feet = [_mostly_seen(_on_foot(trial, side)) for side in FEET]
    if all(feet):
        left_m, right_m = (_lowest_m(markers) for markers in feet)
        if abs(left_m - right_m) > LIFTED_FOOT_M:
            return False
    landmarks = _mostly_seen([marker for marker in trial.find(Role.MARKER) if marker.site])
    above_feet = [marker for marker in landmarks if marker.site not in _FOOT_SITES]
    return not above_feet or _usual_range_m(above_feet) < STILL_BODY_M


def rises_or_sinks(trial: Trial) -> bool:
    """Whether the pelvis changes its height for more than a moment, as in a squat or in rising from a chair."""
    markers = _mostly_seen([marker for marker in trial.find(Role.MARKER) if marker.site in PELVIS_SITES])
    ranges_m = [np.ptp(np.percentile(seen_positions(marker)[:, 2], [5, 95])) for marker in markers]
    return bool(ranges_m and np.median(ranges_m) > STILL_BODY_M)


def _on_foot(trial: Trial, side: Side) -> list[Channel]:
    return [marker for site in _FOOT_SITES for marker in trial.find(Role.MARKER, side, site)]


def _mostly_seen(markers: list[Channel]) -> list[Channel]:
    return [marker for marker in markers if len(seen_positions(marker)) > _LEAST_SEEN_SHARE * len(marker.data)]


def _lowest_m(markers: list[Channel]) -> float:
    return min(float(np.nanmedian(marker.data[:, 2])) for marker in markers)


def _usual_range_m(markers: list[Channel]) -> float:
    return float(np.median([_range_m(marker) for marker in markers]))


def _range_m(marker: Channel) -> float:
    """How far a marker moves, without the odd frame in which it is mislabelled."""
    low, high = np.percentile(seen_positions(marker), [1, 99], axis=0)
    return float(np.linalg.norm(high - low))

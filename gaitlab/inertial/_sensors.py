"""A trial's channels as three-axis sensors, with the samples that cannot be trusted."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from gaitlab.dsp.filters import runs
from gaitlab.dsp.resampling import sample_at
from gaitlab.model import Array, Channel, Role, Side, Trial
from gaitlab.readers._worn.headings import FOOT, SHANK

# Telling a signal that is cut off at the sensor's range. All are our choice. A smooth peak spends less time in its top
# 1% than in the 4% below that, whereas a signal that is cut off piles up there.
_TOP_SHARE, _BELOW_TOP_SHARE = 0.99, 0.95
_PILE_RATIO = 2.0
_SHORTEST_PLATEAU_S = 0.02  # a clipped instant of an impact costs a stride little
_FEWEST_PLATEAU_SAMPLES = 3  # two may lie on either side of a sharp peak
_LEAST_RANGE_DEG_S, _LEAST_RANGE_M_S2 = 100.0, 15.0  # under the 125°/s and 2 g that are the usual lowest settings

# A gyroscope's offset is what it reads in a second in which its reading hardly changes. Both limits are our choice.
_STANDING_SD_DEG_S, _LARGEST_OFFSET_DEG_S = 1.5, 10.0

Mask = NDArray[np.bool_]


@dataclass(frozen=True, eq=False)
class Sensor:
    """One sensor, in its own axes. The signals have shape (n, 3), and are None if it did not record them.

    Their gaps are bridged. ``lost`` marks those samples.
    """

    side: Side
    site: str
    rate_hz: float
    start_s: float
    angular_rate_deg_s: Array | None
    acceleration_m_s2: Array | None
    lost: Mask

    def time_s(self, sample: float) -> float:
        return self.start_s + float(sample) / self.rate_hz

    def samples(self, duration_s: float) -> int:
        return max(1, round(duration_s * self.rate_hz))

    def offset_deg_s(self) -> Array:
        """What the gyroscope reads at rest; zero if the person never stands."""
        size = self.samples(1.0)
        if self.angular_rate_deg_s is None:
            return np.zeros(3)
        seconds = self.angular_rate_deg_s[: len(self.lost) // size * size].reshape(-1, size, 3)
        means = seconds.mean(axis=1)
        steady = np.linalg.norm(seconds.std(axis=1), axis=1) < _STANDING_SD_DEG_S
        at_rest = means[steady & (np.linalg.norm(means, axis=1) < _LARGEST_OFFSET_DEG_S)]
        return at_rest.mean(axis=0) if len(at_rest) else np.zeros(3)

    def gyroscope_saturated(self) -> Mask:
        return self._saturated(self.angular_rate_deg_s, _LEAST_RANGE_DEG_S)

    def accelerometer_saturated(self) -> Mask:
        return self._saturated(self.acceleration_m_s2, _LEAST_RANGE_M_S2)

    def _saturated(self, signal: Array | None, least_range: float) -> Mask:
        saturated = np.zeros(len(self.lost), dtype=bool)
        if signal is None:
            return saturated
        shortest = max(_FEWEST_PLATEAU_SAMPLES, self.samples(_SHORTEST_PLATEAU_S))
        for axis in (*signal.T, *-signal.T):
            limit = axis.max()
            if limit < least_range:
                continue
            at_top = (axis >= _TOP_SHARE * limit) & ~self.lost
            below_top = np.count_nonzero(axis >= _BELOW_TOP_SHARE * limit) - at_top.sum()
            plateaus = [(start, stop) for start, stop in runs(at_top) if stop - start >= shortest]
            piles_up = at_top.sum() > _PILE_RATIO * max(below_top, shortest)
            for start, stop in plateaus if piles_up else ():
                saturated[start:stop] = True
        return saturated


def leg_channels(trial: Trial, side: Side) -> tuple[Channel, ...]:
    """The axes of the sensor on this foot, or of the one on this shank if only that has a gyroscope."""
    accelerometer = _three_axes(trial.find(Role.ACCELERATION, side, FOOT))
    if gyroscope := _three_axes(trial.find(Role.ANGULAR_RATE, side, FOOT)):
        return (*gyroscope, *accelerometer)
    return tuple(_three_axes(trial.find(Role.ANGULAR_RATE, side, SHANK)) or accelerometer)


def sensor_of(channels: Sequence[Channel], side: Side) -> Sensor:
    """From ``leg_channels``, on the clock of the first."""
    clock = channels[0]
    angular_rate, rate_lost = _bridged([one for one in channels if one.role is Role.ANGULAR_RATE], clock)
    acceleration, acceleration_lost = _bridged([one for one in channels if one.role is Role.ACCELERATION], clock)
    lost = rate_lost | acceleration_lost
    return Sensor(side, clock.site, clock.rate_hz, clock.start_s, angular_rate, acceleration, lost)


def _three_axes(channels: Sequence[Channel]) -> Sequence[Channel]:
    usable = [one for one in channels if one.calibrated and one.data.ndim == 1 and np.isfinite(one.data).any()]
    return usable if len(usable) == 3 else ()


def _bridged(axes: Sequence[Channel], clock: Channel) -> tuple[Array | None, Mask]:
    """The axes side by side at the clock's samples, and which of those samples had to be filled in."""
    lost = np.zeros(len(clock.data), dtype=bool)
    if not axes:
        return None, lost
    columns = []
    for axis in axes:
        values = axis.data
        if (axis.rate_hz, axis.start_s, len(values)) != (clock.rate_hz, clock.start_s, len(lost)):
            values = sample_at(axis.times_s, values, clock.times_s)
        known = np.isfinite(values)
        if not known.any():
            return None, np.zeros_like(lost)
        if not known.all():
            values = np.interp(np.arange(len(values)), np.flatnonzero(known), values[known])
            lost |= ~known
        columns.append(values)
    return np.column_stack(columns), lost

"""Signals over the gait cycle, the force of one stance, and a foot's stride-to-stride series."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from gaitlab.dsp.resampling import sample_at
from gaitlab.dsp.running import running_median
from gaitlab.events import foot_load as loads
from gaitlab.events.strides import leave_out
from gaitlab.messages import Message
from gaitlab.model import FEET, Array, Channel, EventKind, NotAvailable, Series, Side, SpanKind, Stride, Trial
from gaitlab.model.units import GRAVITY_M_S2

__all__ = [
    "CYCLE_LABEL",
    "GRAVITY_M_S2",
    "RhythmSeries",
    "StanceForce",
    "body_weight_n",
    "calibrated_force",
    "check_foot",
    "load_signal",
    "mean_curve",
    "over_cycles",
    "real_strides",
    "rhythm_series",
    "stance_force",
    "stances",
    "time_normalised",
]

CYCLE_LABEL = "Gait cycle (%)"
# These four are our choice.
_LONG_WALK_S = 60.0
_ENOUGH_STRIDES = 10
_DIP_SHARE = 0.99  # of the lower peak; a shallower dip is noise
_FEWEST_STANCE_SAMPLES = 6  # three to each half


def check_foot(trial: Trial, side: Side) -> None:
    """Raise NotAvailable if the sensor of that ``side`` (``BOTH``: either) is faulty for the whole ``trial``."""
    for span in trial.spans:
        whole = span.start_s <= 0 and span.end_s >= trial.duration_s
        if span.kind is SpanKind.FAULT and whole and side in (span.side, Side.BOTH):
            raise NotAvailable(Message("cycles.faulty_sensor", side=span.side))


def real_strides(trial: Trial) -> tuple[Stride, ...]:
    """The strides of the ``trial``, used or left out, without those of a sensor that is faulty throughout."""
    sound = []
    for side in FEET:
        with suppress(NotAvailable):
            check_foot(trial, side)
            sound.append(side)
    return tuple(stride for stride in trial.strides if stride.side in sound)


def load_signal(trial: Trial, side: Side) -> Channel:
    """The load under the foot of that ``side`` of the ``trial``, shape (samples,), in N or in the sensor's own unit.

    Raises NotAvailable.
    """
    check_foot(trial, side)
    if (channel := loads.load_channel(trial, side)) is None:
        raise NotAvailable(Message("cycles.no_load", side=side))
    return channel


def calibrated_force(trial: Trial, side: Side) -> Channel:
    """The vertical force under the foot of that ``side`` of the ``trial``, shape (samples,), in N.

    It is zeroed on the foot's swings, and spikes are removed. Raises NotAvailable.
    """
    check_foot(trial, side)
    channel = loads.load_channel(trial, side)
    if channel is None or not loads.in_newtons(channel):
        raise NotAvailable(Message("cycles.no_force", side=side))
    force = loads.despiked(channel.data)
    swings = [(item.off_s, item.end_s) for item in trial.used_strides(side) if item.off_s is not None]
    middles = time_normalised(replace(channel, data=force), swings, 15)[:, 4:-4]
    known = np.isfinite(middles).all(axis=1)
    if known.any():
        # The median of five swings, so that one scuff does not move the zero.
        zeros = running_median(np.median(middles[known], axis=1), min(5, known.sum()), ends="edge")
        force = force - np.interp(channel.times_s, np.mean(swings, axis=1)[known], zeros)
    return replace(channel, data=force)


def body_weight_n(trial: Trial) -> float:
    """The weight in N of the person of the ``trial``, from their mass. Raises NotAvailable."""
    if not trial.person.mass_kg or trial.person.mass_kg < 0:
        raise NotAvailable(Message("cycles.no_mass"))
    return trial.person.mass_kg * GRAVITY_M_S2


def stances(trial: Trial, side: Side) -> list[tuple[float, float]]:
    """The (contact, foot-off) in s of each usable stance of that ``side`` of the ``trial``, in time order.

    A stance that begins no whole stride counts too, such as a single plate hit.
    """
    whole = [stride for stride in trial.strides if stride.side is side]
    starts = {stride.start_s for stride in whole if stride.left_out is not SpanKind.GAP}
    events = [event for event in trial.events if event.side is side and event.kind is not EventKind.OTHER]
    lone = [
        Stride(side, one.time_s, two.time_s - one.time_s, two.time_s - one.time_s)
        for one, two in pairwise(events)
        if (one.kind, two.kind) == (EventKind.CONTACT, EventKind.OFF) and one.time_s not in starts
    ]
    # In a long walk the last stance adds nothing, and is often the one in which the person stops.
    if len(trial.used_strides(side)) < _ENOUGH_STRIDES:
        whole += leave_out(lone, trial.spans)
    return sorted((item.start_s, item.off_s) for item in whole if item.left_out is None and item.off_s is not None)


def time_normalised(channel: Channel, windows_s: Sequence[tuple[float, float]], points: int = 101) -> Array:
    """The ``channel`` over each (start, end) in s of ``windows_s``, at that many evenly spaced ``points``.

    The shape is (windows, points), or (windows, points, 3) for a marker or an angle. The unit is the channel's, and
    what is not known is NaN.
    """
    shape = (len(windows_s), points, *channel.data.shape[1:])
    if not len(windows_s) or not len(channel.data):
        return np.full(shape, np.nan)
    starts, ends = np.asarray(windows_s, dtype=np.float64).T
    times = np.linspace(starts, ends, points, axis=1)
    return sample_at(channel.times_s, channel.data, times.ravel()).reshape(shape)


def over_cycles(channel: Channel, strides: Sequence[Stride], points: int = 101) -> Array:
    """The ``channel`` from 0 to 100% of each of the ``strides``, at that many ``points``, in its own unit.

    The shape is (strides, points) or (strides, points, 3). Pass ``trial.used_strides(side)``.
    """
    return time_normalised(channel, [(stride.start_s, stride.end_s) for stride in strides], points)


def mean_curve(curves: Array, key: str, label: str, unit: str, side: Side, x_label: str = CYCLE_LABEL) -> Series | None:
    """The mean and SD of ``curves``, shape (strides, points), as a series from 0 to 100% that visits can share.

    A row with a gap is left out, and with no whole row the result is None. ``key``, ``label``, ``unit``, ``side`` and
    ``x_label`` go to the series.
    """
    whole = curves[np.isfinite(curves).all(axis=1)]
    if not len(whole):
        return None
    spread = whole.std(axis=0, ddof=1) if len(whole) > 1 else None
    percent = np.linspace(0.0, 100.0, whole.shape[1])
    return Series(key, label, percent, whole.mean(axis=0), x_label, unit, side, spread, comparable=True)


@dataclass(frozen=True)
class StanceForce:
    """The landmarks of one stance, in the channel's unit and in seconds from contact (Su et al. 2015).

    ``peak1`` and ``peak2`` are the highest force in each half of the stance, at ``peak1_s`` and ``peak2_s``. The
    ``dip`` is the lowest force between them, and ``stance_s`` is the time from contact to foot-off. A stance
    with a single hump has ``two_peaks`` False: one "peak" and the dip are then just the force at mid-stance.
    """

    peak1: float
    dip: float
    peak2: float
    peak1_s: float
    peak2_s: float
    stance_s: float

    @property
    def peak(self) -> float:
        """The higher of the two peaks."""
        return max(self.peak1, self.peak2)

    @property
    def two_peaks(self) -> bool:
        """Whether the dip is clearly lower than both peaks."""
        return self.dip < _DIP_SHARE * min(self.peak1, self.peak2)

    @property
    def loading_rate(self) -> float:
        """The first peak over the time from contact to it, in the channel's unit a second."""
        return self.peak1 / self.peak1_s

    @property
    def push_off_rate(self) -> float:
        """The second peak over the time from it to foot-off, in the channel's unit a second."""
        return self.peak2 / (self.stance_s - self.peak2_s)


def stance_force(channel: Channel, start_s: float, off_s: float) -> StanceForce | None:
    """The landmarks of a force ``channel`` from a contact at ``start_s`` to its foot-off at ``off_s``, both in s.

    None if the force there is not fully known.
    """
    first = int(np.floor((start_s - channel.start_s) * channel.rate_hz + 1e-6)) + 1
    stop = int(np.ceil((off_s - channel.start_s) * channel.rate_hz - 1e-6))
    if first < 0 or stop > len(channel.data) or stop - first < _FEWEST_STANCE_SAMPLES:
        return None
    force = channel.data[first:stop]
    if not np.isfinite(force).all():
        return None
    half = len(force) // 2
    one, two = int(force[:half].argmax()), half + int(force[half:].argmax())
    lead_s = channel.start_s + first / channel.rate_hz - start_s
    return StanceForce(
        float(force[one]),
        float(force[one : two + 1].min()),
        float(force[two]),
        lead_s + one / channel.rate_hz,
        lead_s + two / channel.rate_hz,
        off_s - start_s,
    )


@dataclass(frozen=True, eq=False)
class RhythmSeries:
    """One foot's successive strides. Each field has shape (strides,), in s, and no NaN.

    ``time_s`` is when each stride ends. ``stride_s``, ``swing_s`` and ``stance_s`` are its durations.
    """

    time_s: Array
    stride_s: Array
    swing_s: Array
    stance_s: Array

    def __len__(self) -> int:
        return len(self.time_s)

    @property
    def swing_percent(self) -> Array:
        """Each swing in percent of its stride."""
        return 100 * self.swing_s / self.stride_s

    @property
    def stance_percent(self) -> Array:
        """Each stance in percent of its stride."""
        return 100 * self.stance_s / self.stride_s


def rhythm_series(trial: Trial, side: Side, skip_s: float = 20.0, least: int = 1) -> RhythmSeries:
    """The strides of one ``side`` of the ``trial`` with the turns left in, for analyses that handle outliers.

    The first ``skip_s`` of a walk of a minute or more are dropped. A stride table is taken as its authors made it,
    less what the assessor excluded. Raises NotAvailable if the sensor is faulty or there are under ``least`` strides.
    """
    check_foot(trial, side)
    kept: tuple[SpanKind | None, ...] = (None, SpanKind.TURN, SpanKind.START_STOP)
    if trial.tabulated:
        kept += (SpanKind.PAUSE, SpanKind.BAD_CONTACT)
    from_s = skip_s if trial.duration_s >= _LONG_WALK_S and not trial.tabulated else -np.inf
    rows = [
        (stride.end_s, stride.stride_s, stride.stride_s - stride.stance_s, stride.stance_s)
        for stride in trial.strides
        if stride.side is side and stride.left_out in kept and stride.stance_s is not None and stride.end_s > from_s
    ]
    if len(rows) < max(least, 1):
        if not any(stride.stance_s for stride in trial.strides if stride.side is side) and trial.used_strides(side):
            raise NotAvailable(Message("cycles.only_contacts", side=side))
        code = "cycles.few_strides_after" if from_s > 0 else "cycles.few_strides"
        raise NotAvailable(Message(code, needed=max(least, 1), side=side, found=len(rows), skip_s=skip_s))
    return RhythmSeries(*np.array(sorted(rows, key=lambda row: row[0])).T)

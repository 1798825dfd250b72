"""What each muscle did in one trial: its bursts, with the user's edits, and its amplitude."""

from dataclasses import dataclass, replace

import numpy as np

from gaitlab.api import (
    FEET,
    Array,
    Channel,
    Context,
    Mark,
    Message,
    Role,
    Series,
    Task,
    Trial,
    cycles,
    muscles,
    resampling,
)

from .edits import edit_warnings, with_marks
from .settings import Parameters

# Our choice: a ready-made envelope shows activity if its peak is this many times its quietest level.
_VARYING_TIMES = 3.0
_QUIETEST_PERCENT = 5
_CURVE_POINTS = 2000
NO_BURST = Message("emg.no_burst")


@dataclass(frozen=True)
class MarkedBurst:
    burst: muscles.Burst
    mark: Mark | None
    iemg: float | None

    @property
    def duration_s(self) -> float | None:
        burst = self.burst
        return burst.end_s - burst.start_s if burst.start_seen and burst.end_seen else None


@dataclass(frozen=True, eq=False)
class Activity:
    """``muscle`` has had its long arrays dropped. ``strides`` has a row for each whole stride, 0 to 100%.

    ``active_s`` is the time within bursts out of ``watched_s``: the muscle's strides in a walk, else all of it.
    ``varies`` is False where activity cannot be told from noise or an offset.
    """

    trial: Trial
    muscle: muscles.MuscleSignal
    bursts: tuple[MarkedBurst, ...] = ()
    envelope: Series | None = None
    varies: bool = False
    known_s: float = 0.0
    iemg: float = 0.0
    active_s: float = 0.0
    watched_s: float = 0.0
    strides: Array | None = None
    stride_iemg: tuple[float, ...] = ()

    @property
    def maximal(self) -> bool:
        return self.trial.setup.conditions.maximal_contraction

    @property
    def marks(self) -> list[Mark]:
        return [item.mark for item in self.bursts if item.mark]


def activities(trial: Trial, parameters: Parameters, context: Context) -> tuple[list[Activity], list[str]]:
    """Each EMG channel's activity, and the warnings of the trial's edits."""
    channels = tuple(_cropped(channel, parameters) for channel in trial.find(Role.EMG))
    found: list[Activity] = []

    def digest(muscle: muscles.MuscleSignal) -> None:
        context.progress(len(found) / len(channels), muscle.label)
        activity = Activity(trial, muscle) if muscle.fault else _activity(trial, muscle, parameters)
        found.append(replace(activity, muscle=replace(muscle, signal=np.empty(0), envelope=np.empty(0))))

    signals = muscles.muscle_signals(replace(trial, channels=channels), parameters.emg, context.check, digest)
    found = [_judged(activity, muscle) for activity, muscle in zip(found, signals, strict=True)]
    marks = []
    for activity in found:
        marks += activity.marks
    return found, edit_warnings(trial, marks)


def _judged(activity: Activity, muscle: muscles.MuscleSignal) -> Activity:
    """The activity under the final verdict on its channel."""
    if muscle.fault:
        return Activity(activity.trial, muscle)
    if not (activity.varies or activity.maximal):
        muscle = replace(muscle, cautions=(*muscle.cautions, NO_BURST))
    return replace(activity, muscle=muscle)


def _cropped(channel: Channel, parameters: Parameters) -> Channel:
    first, stop = np.searchsorted(channel.times_s, (parameters.start_s, parameters.end_s or np.inf))
    return replace(channel, data=channel.data[first:stop], start_s=channel.start_s + int(first) / channel.rate_hz)


def _activity(trial: Trial, muscle: muscles.MuscleSignal, parameters: Parameters) -> Activity:
    times_s, rate_hz = muscle.channel.times_s, muscle.channel.rate_hz
    area_so_far = np.r_[0.0, np.nancumsum(np.abs(muscle.signal))] / rate_hz

    def iemg(start_s: float, end_s: float) -> float:
        first, stop = np.searchsorted(times_s, (start_s, end_s))
        return float(area_so_far[stop] - area_so_far[first])

    floor_share = parameters.floor_percent / 100 if trial.task is Task.WALK else 0.0
    bursts = []
    for burst, mark in with_marks(trial, muscle, muscles.muscle_bursts(muscle, parameters.emg, floor_share)):
        area = None if muscle.amplitude_fault else iemg(burst.start_s, burst.end_s)
        bursts.append(MarkedBurst(burst, mark, area))

    average = muscle.average()
    known = np.isfinite(muscle.signal)
    stride_curves, stride_windows = _whole_strides(trial, muscle, average)
    watched = _within(times_s, stride_windows) if stride_windows else known
    active = _within(times_s, [(item.burst.start_s, item.burst.end_s) for item in bursts])
    varies = bool(bursts)
    if muscle.timing_fault:
        varies = bool(muscle.peak > _VARYING_TIMES * np.nanpercentile(average, _QUIETEST_PERCENT))
    x, y = resampling.thin(times_s, muscle.envelope, _CURVE_POINTS)
    return Activity(
        trial,
        muscle,
        tuple(bursts),
        Series(muscle.own_key("envelope"), muscle.label, x, y, unit=muscle.unit, side=muscle.side),
        varies=varies,
        known_s=float(known.sum() / rate_hz),
        iemg=float(area_so_far[-1]),
        active_s=float((active & watched).sum() / rate_hz),
        watched_s=float(watched.sum() / rate_hz),
        strides=stride_curves,
        stride_iemg=tuple(iemg(start_s, end_s) for start_s, end_s in stride_windows),
    )


def _whole_strides(
    trial: Trial, muscle: muscles.MuscleSignal, average: Array
) -> tuple[Array, list[tuple[float, float]]]:
    """The average over each of the leg's strides that has no gap in the EMG, and those strides' starts and ends."""
    strides = trial.used_strides(muscle.side) if muscle.side in FEET else ()
    curves = cycles.over_cycles(replace(muscle.channel, data=average), strides)
    times_s = muscle.channel.times_s
    whole, windows = [], []
    for index, stride in enumerate(strides):
        first, stop = np.searchsorted(times_s, (stride.start_s, stride.end_s))
        if np.isfinite(curves[index]).all() and np.isfinite(muscle.signal[first:stop]).all():
            whole.append(index)
            windows.append((stride.start_s, stride.end_s))
    return curves[whole], windows


def _within(times_s: Array, windows: list[tuple[float, float]]) -> np.ndarray:
    inside = np.zeros(len(times_s), dtype=bool)
    for window in windows:
        first, stop = np.searchsorted(times_s, window)
        inside[first:stop] = True
    return inside

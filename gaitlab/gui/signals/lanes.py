"""A trial's signals, sorted into pages of lanes and thinned out for drawing. No Qt: this is prepared on the pool."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

import numpy as np

from gaitlab.events.foot_load import load_channel
from gaitlab.model import Array, Channel, ForcePlate, Role, Side, Task, Trial
from gaitlab.model._body_facts import MIN_LOAD_FOR_COP_N
from gaitlab.readers._worn.headings import FOOT, PITCH

LANES_A_PAGE = 6
_BLOCK = 64  # samples
_WHOLE_SIGNAL_SHARE = 0.9  # plates catch only a step or two of a pass, and then the heel is shown too
_FOOT_SITES = ("heel", "ankle", "toe")  # the first that the marker set has is shown
_STRIDE_TABLE_RATE_HZ = 20.0  # for drawing a table of strides as a staircase
_GROUPS = {
    "EMG": (Role.EMG,),
    "Accelerometers and triggers": (Role.ACCELERATION, Role.TRIGGER),
    "Gyroscopes": (Role.ANGULAR_RATE,),
    "Joint angles": (Role.JOINT_ANGLE,),
    "Joint moments and powers": (Role.JOINT_MOMENT, Role.JOINT_POWER),
    "Markers": (Role.MARKER, Role.CENTRE_OF_MASS),
}


@dataclass(frozen=True, eq=False)
class Trace:
    """One curve. It keeps the extremes of each block of samples, so that an hour draws as fast as a minute."""

    name: str
    values: Array
    rate_hz: float
    start_s: float = 0.0
    lows: Array = field(init=False)
    highs: Array = field(init=False)

    def __post_init__(self) -> None:
        starts = np.arange(0, len(self.values), _BLOCK)
        object.__setattr__(self, "lows", np.fmin.reduceat(self.values, starts))
        object.__setattr__(self, "highs", np.fmax.reduceat(self.values, starts))

    def outline(self, start_s: float, end_s: float, columns: int) -> tuple[Array, Array]:
        """Times and values that look like the curve when they are drawn ``columns`` pixels wide. No peak is lost."""
        first = max(0, int((start_s - self.start_s) * self.rate_hz))
        last = min(len(self.values), int((end_s - self.start_s) * self.rate_hz) + 2)
        if last - first <= 2 * columns:
            last = max(first, last)
            return self.start_s + np.arange(first, last) / self.rate_hz, self.values[first:last]
        size = 1
        lows = highs = self.values
        if last - first >= 2 * _BLOCK * columns:
            size = _BLOCK
            lows = self.lows
            highs = self.highs
        first //= size
        last = math.ceil(last / size)
        # Each column of pixels is drawn from its lowest value to its highest.
        starts = np.linspace(0, last - first, columns, endpoint=False).astype(int)
        lowest = np.fmin.reduceat(lows[first:last], starts)
        highest = np.fmax.reduceat(highs[first:last], starts)
        times_s = self.start_s + (first + starts) * size / self.rate_hz
        return np.repeat(times_s, 2), np.column_stack([lowest, highest]).ravel()


@dataclass(frozen=True, eq=False)
class Lane:
    """A lane with a ``side`` shows that foot's events, and they can be edited there."""

    title: str
    traces: tuple[Trace, ...]
    side: Side | None = None
    channel: str = ""
    plate: bool = False

    @property
    def limits(self) -> tuple[float, float]:
        low = min((float(np.fmin.reduce(trace.lows, initial=np.inf)) for trace in self.traces), default=np.inf)
        high = max((float(np.fmax.reduce(trace.highs, initial=-np.inf)) for trace in self.traces), default=-np.inf)
        if not np.isfinite(high - low):
            return 0.0, 1.0
        return (low, high) if high > low else (low - 1, high + 1)


def pages_of(trial: Trial) -> dict[str, tuple[Lane, ...]]:
    """The most useful page first."""
    groups: dict[str, Sequence[Lane]] = {}
    if trial.task is Task.WALK:
        groups["Feet"] = _foot(trial, Side.LEFT) + _foot(trial, Side.RIGHT)
    for plate in sorted(trial.plates, key=lambda plate: -np.count_nonzero(plate.force[:, 2] > MIN_LOAD_FOR_COP_N)):
        groups[f"Force plate {plate.number}"] = _plate(plate)
    rest = [channel for channel in trial.channels if channel.site != PITCH]
    for name, roles in _GROUPS.items():
        groups[name] = [_lane(channel) for channel in rest if channel.role in roles]
        rest = [channel for channel in rest if channel.role not in roles]
    groups["Other channels" if any(groups.values()) else "Channels"] = [_lane(channel) for channel in rest]
    pages: dict[str, tuple[Lane, ...]] = {}
    for name, lanes in groups.items():
        pages.update(_paged(name, lanes))
    return pages


def _paged(name: str, lanes: Sequence[Lane]) -> Iterable[tuple[str, tuple[Lane, ...]]]:
    for first in range(0, len(lanes), LANES_A_PAGE):
        page = tuple(lanes[first : first + LANES_A_PAGE])
        title = name if len(lanes) <= LANES_A_PAGE else f"{name} {first + 1}–{first + len(page)}"
        yield title, page


def _traces(channel: Channel) -> tuple[Trace, ...]:
    columns = {"": channel.data} if channel.data.ndim == 1 else dict(zip("xyz", channel.data.T, strict=False))
    return tuple(Trace(name, values, channel.rate_hz, channel.start_s) for name, values in columns.items())


def _lane(channel: Channel) -> Lane:
    unit = channel.unit if channel.calibrated else "uncalibrated"
    title = channel.name
    if channel.role is Role.EMG and channel.site:
        title += f": {channel.side or ''} {channel.site}"
    if unit:
        title += f" ({unit})"
    return Lane(title, _traces(channel), channel=channel.name)


def _foot(trial: Trial, side: Side) -> list[Lane]:
    name = f"{side.capitalize()} foot"
    load = load_channel(trial, side)
    markers = [marker for site in _FOOT_SITES for marker in trial.find(Role.MARKER, side, site)]
    lanes = []
    known = 0.0 if load is None else np.isfinite(load.data).mean()
    if load is not None and known:
        unit = f"force ({load.unit})" if load.calibrated else "load (uncalibrated)"
        lanes.append(Lane(f"{name}: {unit}", _traces(load), side))
    if markers and known < _WHOLE_SIGNAL_SHARE:
        marker = markers[0]
        height = Trace("", marker.data[:, 2], marker.rate_hz, marker.start_s)
        lanes.append(Lane(f"{name}: height of the {marker.site} (m)", (height,), side))
    for rate in () if lanes else trial.find(Role.ANGULAR_RATE, side, PITCH):
        lanes.append(Lane(f"{rate.name}, toes up (°/s)", _traces(rate), side))
    if lanes:
        return lanes
    jolts = trial.find(Role.ACCELERATION, side, FOOT)
    if jolts:
        traces = (Trace(axis, one.data, one.rate_hz, one.start_s) for axis, one in zip("xyz", jolts, strict=False))
        return [Lane(f"{name}: acceleration (m/s²)", tuple(traces), side)]
    strides = [stride for stride in trial.strides if stride.side is side]
    if not trial.tabulated or not strides:
        return [Lane(f"{name}: no signal", (), side)]
    stride_s = np.full(int(trial.duration_s * _STRIDE_TABLE_RATE_HZ) + 1, np.nan)
    for stride in strides:
        first = max(0, round(stride.start_s * _STRIDE_TABLE_RATE_HZ))
        last = max(0, round(stride.end_s * _STRIDE_TABLE_RATE_HZ))
        stride_s[first:last] = stride.stride_s
    return [Lane(f"{name}: stride time (s)", (Trace("", stride_s, _STRIDE_TABLE_RATE_HZ),), side)]


def _plate(plate: ForcePlate) -> list[Lane]:
    def lane(title: str, columns: dict[str, Array]) -> list[Lane]:
        known = {name: values for name, values in columns.items() if np.isfinite(values).any()}
        traces = tuple(Trace(name, values, plate.rate_hz, plate.start_s) for name, values in known.items())
        return [Lane(title, traces, plate=True)] if traces else []

    force = plate.force
    unloaded = force[:, 2:] < MIN_LOAD_FOR_COP_N
    cop_cm = 100 * np.where(unloaded, np.nan, plate.centre_of_pressure())
    lanes = lane("Vertical force (N)", {"": force[:, 2]})
    for axis, values in zip("xy", cop_cm.T, strict=True):
        lanes += lane(f"Centre of pressure, {axis} (cm)", {"": values})
    return lanes + lane("Shear force (N)", {"x": force[:, 0], "y": force[:, 1]})

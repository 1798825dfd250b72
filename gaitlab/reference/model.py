"""A reference set as it is stored: percentiles, mean curves and test-retest errors, never one person's values."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from gaitlab.model import Array, BodyModel, Conditions, Device, NormalCurve, Scalar, Task
from gaitlab.toolkit.scores import Controls

FORMAT = 2
ANY_LENGTH_S = (0.0, 86_400.0)  # for figures that do not depend on how long the recording is
SDS_TO_95TH = 1.645  # from the mean of a normal distribution to its 95th percentile


@dataclass(frozen=True)
class Band:
    """Percentiles of one measure; ``levels`` rises from 5 to 95 and holds 50.

    A ``per_side`` band is for a left or a right value; any other is for the value of both sides together.
    With a ``leg_power``, the values are for a leg of 1 m, and grow with that power of the leg's length.
    A ``one_sided`` band is left only in the measure's worse direction: no gait score is too good.
    """

    key: str
    unit: str
    per_side: bool
    people: int
    levels: tuple[float, ...]
    values: tuple[float, ...]
    leg_power: float = 0.0
    one_sided: bool = False

    def __post_init__(self) -> None:
        levels = self.levels
        if len(levels) != len(self.values) or 50 not in levels or (levels[0], levels[-1]) != (5, 95):
            raise ValueError(f"the band of {self.key} needs a 5th, a 50th and a 95th percentile")
        if not np.isfinite(self.values).all() or min(np.diff(self.values)) < 0 or min(np.diff(levels)) <= 0:
            raise ValueError(f"the percentiles of {self.key} are not rising numbers")

    @property
    def low(self) -> float:
        return self.values[0]

    @property
    def median(self) -> float:
        return self.values[self.levels.index(50)]

    @property
    def high(self) -> float:
        return self.values[-1]

    def for_leg(self, length_m: float) -> "Band":
        factor = length_m**self.leg_power
        return replace(self, values=tuple(value * factor for value in self.values), leg_power=0.0)

    def percentile(self, value: float) -> float | None:
        """Where a value lies; None outside the band, where a small set cannot say how far."""
        if not self.low <= value <= self.high:
            return None
        tied = [level for level, known in zip(self.levels, self.values, strict=True) if known == value]
        return float(np.mean(tied) if tied else np.interp(value, self.values, self.levels))


@dataclass(frozen=True)
class CurveBand:
    """The mean and SD of one curve of either leg, at equal steps over the gait cycle.

    It is a ``guide_only`` where good labs differ too much for a verdict.
    """

    key: str
    unit: str
    people: int
    mean: tuple[float, ...]
    sd: tuple[float, ...]
    guide_only: bool = False

    def __post_init__(self) -> None:
        if len(self.mean) < 2 or len(self.mean) != len(self.sd):
            raise ValueError(f"the curve {self.key} needs a mean and an SD at each point")
        if not np.isfinite([self.mean, self.sd]).all() or min(self.sd) < 0:
            raise ValueError(f"the curve {self.key} has a gap, or a negative SD")

    def at(self, percent: Sequence[float] | Array) -> NormalCurve:
        """The mean, and the 5th to 95th percentile, at these points of the cycle."""
        x = np.asarray(percent, dtype=float)
        own_percent = np.linspace(0, 100, len(self.mean))
        mean = np.interp(x, own_percent, self.mean)
        reach = SDS_TO_95TH * np.interp(x, own_percent, self.sd)
        return NormalCurve(x, mean, mean - reach, mean + reach, self.guide_only)


@dataclass(frozen=True)
class Detectable:
    """The minimal detectable change (95%) of one measure.

    A ``relative`` one is a percentage of the smaller of the two values, for errors that grow with the value.
    """

    key: str
    unit: str
    per_side: bool
    people: int
    change: float
    same_day: bool
    relative: bool = False

    def __post_init__(self) -> None:
        if not 0 < self.change < np.inf:
            raise ValueError(f"the minimal detectable change of {self.key} must be above zero")

    def needed(self, before: float, now: float) -> float | None:
        """The least change from ``before``, in the direction of ``now``, that exceeds measurement error."""
        if not self.relative:
            return self.change
        if min(before, now) <= 0:
            return None
        ratio = 1 + self.change / 100
        return before * (ratio - 1 if now >= before else 1 - 1 / ratio)


@dataclass(frozen=True)
class Group:
    """The figures of one analysis, and the recordings that they hold for.

    ``length_s`` is the range of lengths that may be compared. ``ages`` is the people's own range. ``parameters``
    gives the allowed values of each setting that matters. ``formats``, if any, ties figures that depend on the
    make of the sensor to that make's files. ``weighed``, if set, ties figures in body weights to a mass that was
    entered, or to one that was estimated from the force.

    ``other_devices`` serve as well as ``device``. ``body_model`` and ``treadmill`` are None where they do not matter.
    ``speed_class`` is a range of speed / sqrt(g x leg length): such a group holds at any stated pace. ``speeds_m_s``
    says how fast the people of any other walked. A ``barefoot`` group is also shown, with a caution, for a walk in
    shoes or with an aid. With ``needs_age``, a patient of unknown age gets no band. The bands of
    ``inertial_keys`` also hold for inertial sensors on the feet.
    """

    analysis: str
    device: Device
    length_s: tuple[float, float]
    label: str = ""
    ages: tuple[float, float] | None = None
    conditions: Conditions = field(default_factory=Conditions)
    parameters: Mapping[str, tuple[Scalar, ...]] = field(default_factory=dict)
    plugin_version: str = ""
    formats: tuple[str, ...] = ()
    task: Task | None = None
    least_strides: int = 0
    weighed: bool | None = None
    bands: tuple[Band, ...] = ()
    detectable: tuple[Detectable, ...] = ()
    curves: tuple[CurveBand, ...] = ()
    other_devices: tuple[Device, ...] = ()
    body_model: BodyModel | None = None
    treadmill: bool | None = None
    speed_class: tuple[float, float] | None = None
    speeds_m_s: tuple[float, float] | None = None
    barefoot: bool = False
    needs_age: bool = False
    inertial_keys: tuple[str, ...] = ()


@dataclass(frozen=True)
class ReferenceSet:
    """``people``, ``device`` and ``protocol`` are sentences for the report. ``size`` counts people.

    A ``community`` sample was not screened for illness, which a report then says.
    """

    name: str
    source: str
    people: str
    device: str
    protocol: str
    size: int
    groups: tuple[Group, ...]
    bundled: bool = False
    controls: tuple[Controls, ...] = ()  # for the gait scores
    community: bool = False

    def credit(self, group: Group, people: int) -> str:
        """What a band says of itself wherever it appears."""
        return ", ".join(filter(None, (self.name, group.label, f"n = {people}")))

    def describe(self) -> tuple[tuple[str, str], ...]:
        """Captions and texts, for the report and the window."""
        lines = (
            ("Source", self.source),
            ("People", self.people),
            ("Size", f"{self.size} people"),
            ("Device", self.device),
            ("Protocol", self.protocol),
            ("Controls for the gait scores", "; ".join(controls.describe() for controls in self.controls)),
        )
        return tuple((caption, text) for caption, text in lines if text)

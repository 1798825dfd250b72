"""One EMG channel as the analyses see it, and the name that it goes by."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import TypeVar

import numpy as np

from gaitlab.dsp.filters import moving_average
from gaitlab.emg import bursts
from gaitlab.messages import Message, Term
from gaitlab.model import Array, Channel, Measure, Quantity, Series, Side

_Keyed = TypeVar("_Keyed", Measure, Series)

_DEVICE = re.compile(r"(?i)^(voltage|emg)[.:_ ]+(?=[^\W\d])")
_SIDE_WORD = re.compile(r"(?i)^(left|right|lt|rt|l|r)[.:_ -]+(?=\w)|(?<=\w)[.:_ -]+(left|right|lt|rt|l|r)$")


@dataclass(frozen=True, eq=False)
class MuscleSignal:
    """One EMG ``channel``, with the ``name`` and ``side`` of its muscle.

    ``key`` and ``side`` together are unique in a trial, and so is ``tag``, which comes from the channel's name and so
    outlasts a renaming of the muscle. ``envelope`` and ``signal`` (band-passed, not rectified) have shape (samples,),
    in ``unit``, on the channel's time base. ``rest`` is the baseline, ``peak`` the highest 50 ms mean, and
    ``missing_share`` the share of the samples that are gaps.

    With a ``fault`` nothing may be reported and both arrays may be empty. With only an ``amplitude_fault``, timing may;
    with only a ``timing_fault``, amplitude may. ``cautions`` rule out neither. All are messages.
    """

    channel: Channel
    key: str
    name: str
    side: Side
    tag: str
    unit: str
    signal: Array = field(default_factory=lambda: np.empty(0))
    envelope: Array = field(default_factory=lambda: np.empty(0))
    rest: bursts.Rest | None = None
    peak: float = 0.0
    missing_share: float = 0.0
    fault: str = ""
    amplitude_fault: str = ""
    timing_fault: str = ""
    cautions: tuple[str, ...] = ()

    @property
    def label(self) -> str:
        """The side and the name as a message, such as "Left soleus"."""
        return muscle_label(self.name, self.side)

    def average(self) -> Array:
        """The rectified signal's 50 ms moving average, shape (samples,), whose highest value is ``peak``."""
        return moving_average(np.abs(self.signal), self.channel.rate_hz, bursts.AVERAGE_S)

    def quantity(self, general: Quantity) -> Quantity:
        """This muscle's own version of a ``general`` quantity: ``latency`` becomes ``latency_soleus``."""
        return replace(
            general,
            key=self.own_key(general.key),
            label=Message("emg.measure_of", label=Term(general.label), muscle=self.name),
        )

    def own_key(self, general_key: str) -> str:
        """The key of this muscle's own measure or series of the kind ``general_key``."""
        return f"{general_key}_{self.key}"


def muscle_label(name: str, side: Side) -> str:
    """Such as "Left soleus"."""
    if side is Side.BOTH:
        return Message("emg.muscle", muscle=name)
    return Message("emg.muscle_of_side", side=side, muscle=name)


def by_muscle(items: Sequence[_Keyed], general_key: str) -> dict[tuple[str, Side], _Keyed]:
    """The ``items`` (measures or series) that ``own_key`` keyed from ``general_key``, by the muscle's key and side.

    The muscles differ from trial to trial, so their keys are the only record of them that a stored result has.
    """
    prefix = f"{general_key}_"
    return {(item.key.removeprefix(prefix), item.side): item for item in items if item.key.startswith(prefix)}


def named(channels: Sequence[Channel]) -> list[MuscleSignal]:
    """The channels with their names, keys and units, and as yet no signal."""
    muscles = []
    keys: set[tuple[str, Side]] = set()
    tags: Counter[str] = Counter()
    for channel in channels:
        side = channel.side or Side.BOTH
        plain = channel.site.strip() or _from_label(channel, channels) or "unnamed"
        name, repeat = plain, 1
        while (muscle_key(name), side) in keys:
            repeat += 1
            name = f"{plain} ({repeat})"
        keys.add((muscle_key(name), side))
        tags[channel.name] += 1
        tag = channel.name if tags[channel.name] == 1 else f"{channel.name} #{tags[channel.name]}"
        unit = "mV" if channel.calibrated and channel.unit == "V" else "a.u."
        muscles.append(MuscleSignal(channel, muscle_key(name), name, side, tag, unit))
    return muscles


def _from_label(channel: Channel, channels: Sequence[Channel]) -> str:
    """The label without its device and side, so that "Voltage.L Rect" and "Voltage.R Rect" are one muscle."""
    label = _DEVICE.sub("", channel.name.strip())
    if label.isdecimal():
        return f"channel {label}"
    if channel.side is None:
        return label
    if _SIDE_WORD.search(label):
        return _SIDE_WORD.sub("", label, count=1)
    # The L of "LSOL" is a side only if there is an "RSOL" too.
    twin = {"L": "R", "R": "L"}.get(label[:1], "") + label[1:]
    has_twin = any(other.name == twin for other in channels)
    return label[1:] if len(label) > 1 and has_twin else label


def muscle_key(name: str) -> str:
    """A muscle's name as it ends the keys of its measures and series."""
    return re.sub(r"[\W_]+", "_", name.lower()).strip("_") or "emg"

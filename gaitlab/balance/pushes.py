"""The moments at which a standing person is pushed or the platform moves, from whatever the recording offers."""

import re
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from gaitlab.balance.centre_of_pressure import Support, settled
from gaitlab.balance.jolts import Jolt, find_edges, find_jolts
from gaitlab.model import Channel, EventKind, Trial

GAP_S = 1.5
_LEAST_ACCELERATION = 0.2  # m/s2
_LEAST_SHEAR_SHARE = 0.017
_NAMED = re.compile(r"pert|push(?![ _-]?off)|pull|impact|pendul|translat|slip|nudge|release", re.IGNORECASE)


@dataclass(frozen=True)
class Pushes:
    """Onsets in time order, what gave them, and that channel's name if it is one."""

    times_s: tuple[float, ...] = ()
    source: str = ""
    channel: str = ""


def from_accelerometers(channels: tuple[Channel, ...], support: Support | None, gap_s: float = GAP_S) -> Pushes:
    """From the sensor that feels the first push soonest, among those that feel it clearly."""
    found: list[tuple[Channel, list[Jolt]]] = []
    for channel in channels:
        least = _LEAST_ACCELERATION if channel.calibrated and channel.unit == "m/s2" else 0.0
        values = np.array(channel.data.reshape(len(channel.data), -1))
        values[~_standing(support, channel)] = np.nan
        if jolts := find_jolts(values, channel.rate_hz, least, gap_s, smooth_s=0.008):
            found.append((channel, jolts))
    if not found:
        return Pushes()
    clearest = max(jolts[0].clarity for _, jolts in found)
    channel, jolts = min(
        (pair for pair in found if pair[1][0].clarity >= 0.3 * clearest),
        key=lambda pair: pair[0].start_s + pair[1][0].time_s,
    )
    return Pushes(tuple(channel.start_s + jolt.time_s for jolt in jolts), "accelerometer", channel.name)


def from_triggers(channels: tuple[Channel, ...], support: Support | None, gap_s: float = GAP_S) -> Pushes:
    """From the first trigger that fires while the person stands; one named for a perturbation is tried first."""
    for channel in sorted(channels, key=lambda channel: not names_a_push(channel.name)):
        if channel.data.ndim == 1:
            there = _standing(support, channel)
            edges = [t for t in find_edges(channel.data, channel.rate_hz, gap_s) if there[round(t * channel.rate_hz)]]
            if edges:
                return Pushes(tuple(channel.start_s + time_s for time_s in edges), "trigger", channel.name)
    return Pushes()


def from_events(trial: Trial, any_label: bool = False) -> Pushes:
    """From the file's events that are named for a perturbation; with ``any_label``, failing those, from its others."""
    others = [event for event in trial.events if event.kind is EventKind.OTHER]
    named = [e for e in others if names_a_push(e.label) and not re.search(r"end|stop|off", e.label, re.IGNORECASE)]
    chosen = named or (others if any_label else [])
    return Pushes(tuple(sorted({e.time_s for e in chosen if 0 <= e.time_s < trial.duration_s})), "file event")


def shear_jolts(support: Support, gap_s: float = GAP_S) -> list[Jolt]:
    """Jolts of the horizontal force while the person stands; times count from the plate's first sample."""
    shear = np.full((len(support.force), 2), np.nan)
    for stand in _after_stepping_on(support):
        shear[stand] = support.force[stand, :2]
    shear = shear[:, np.isfinite(shear).any(axis=0)]
    return find_jolts(shear, support.rate_hz, _LEAST_SHEAR_SHARE * support.weight_n, gap_s) if shear.size else []


def from_shear(support: Support, gap_s: float = GAP_S) -> Pushes:
    """The force of an ordinary step off the plate is no push: it builds up slowly, as the weight is about to leave."""
    ends_s = [support.time_s(stand.stop) for stand in support.stands() if support.unloads_after(stand)]
    times_s = []
    for jolt in shear_jolts(support, gap_s):
        time_s = support.time_s(0) + jolt.time_s
        if is_sharp(jolt, support) or not any(0 < end_s - time_s < 2.5 for end_s in ends_s):
            times_s.append(time_s)
    return Pushes(tuple(times_s), "shear force")


def is_sharp(jolt: Jolt, support: Support) -> bool:
    """Whether the shear force rises faster, out of calm, than a person's own first step makes it."""
    return jolt.rise_s < 0.15 and jolt.size > 0.04 * support.weight_n and jolt.clarity > 12


def responds(support: Support, time_s: float, times: float = 3.0) -> bool:
    """Whether the shear force or the COP strays, within 0.7 s, that many times as far as in the second before."""
    first, at, last = (support.index(time_s + offset_s) for offset_s in (-1.0, -0.05, 0.7))
    for values, least in ((support.force[:, :2], 0.007 * support.weight_n), (support.cop, 0.007)):
        before, after = (part[np.isfinite(part).all(axis=1)] for part in (values[first:at], values[at:last]))
        if len(before) > 2 and len(after):
            level = before.mean(axis=0)
            usual, reach = (np.linalg.norm(part - level, axis=1) for part in (before, after))
            if np.percentile(reach, 95) > max(least, times * np.sqrt(np.mean(usual**2))):
                return True
    return False


def names_a_push(name: str) -> bool:
    return bool(_NAMED.search(name))


def _after_stepping_on(support: Support) -> list[slice]:
    """Each stand from when it has calmed down. ``settled`` keeps half a second clear, which is given back here."""
    stands = [stand for stand in support.stands() if stand.stop - stand.start > 0.5 * support.rate_hz]
    return [slice(max(s.start, settled(support, s).start - round(0.5 * support.rate_hz)), s.stop) for s in stands]


def _standing(support: Support | None, channel: Channel) -> NDArray[np.bool_]:
    there = np.full(len(channel.data), support is None)
    if support is not None:
        times_s = channel.times_s
        for stand in _after_stepping_on(support):
            there |= (times_s >= support.time_s(stand.start)) & (times_s < support.time_s(stand.stop))
    return there

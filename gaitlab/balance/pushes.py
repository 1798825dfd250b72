"""The moments at which a standing person is pushed or the platform moves, from whatever the recording offers."""

import re
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from gaitlab.balance.centre_of_pressure import Support
from gaitlab.balance.jolts import Jolt, find_edges, find_jolts
from gaitlab.balance.standing import SETTLING_MARGIN_S, lasting_stands, settled
from gaitlab.model import Array, Channel, EventKind, Trial

# All limits here are our choice.
GAP_S = 1.5  # what follows an onset sooner, such as a platform braking, belongs to it

_LEAST_ACCELERATION_M_S2 = 0.2  # above the sway of standing
_ACCELERATION_SMOOTHING_S = 0.008  # short, since an impact is over in some tens of ms
_RIVAL_CLARITY_SHARE = 0.3  # a sensor that feels the push less clearly than this, beside the best, is not used

# Forces are shares of the weight.
_LEAST_SHEAR = 0.017  # above the shear of quiet standing
_OWN_STEP_S = 2.5  # a slow jolt this soon before the weight leaves is the person's own step
# A first step builds its shear more slowly, or less, or out of more unrest than this.
_SHARP_RISE_S = 0.15
_SHARP_SHEAR = 0.04
_SHARP_CLARITY = 12.0

# A response to a push. The baseline ends a little early, in case the onset is late.
_BASELINE_FROM_S, _BASELINE_UNTIL_S = 1.0, 0.05
_RESPONSE_S = 0.7
_LEAST_RESPONSE_SHEAR = 0.007  # both about the size of ordinary sway
_LEAST_RESPONSE_M = 0.007
_REACH_PERCENT = 95  # a percentile, so that one spike is no response

_NAMED = re.compile(r"pert|push(?![ _-]?off)|pull|impact|pendul|translat|slip|nudge|release", re.IGNORECASE)
_NAMES_AN_END = re.compile(r"end|stop|off", re.IGNORECASE)


@dataclass(frozen=True)
class Pushes:
    """The onsets ``times_s`` in time order, the ``source`` that gave them, and its ``channel`` if it is one."""

    times_s: tuple[float, ...] = ()
    source: str = ""
    channel: str = ""


def from_accelerometers(channels: tuple[Channel, ...], support: Support | None, gap_s: float = GAP_S) -> Pushes:
    """The pushes of the sensor among ``channels`` that feels the first one soonest, of those that feel it clearly.

    With a ``support``, only the time spent standing counts. What follows an onset within ``gap_s`` seconds belongs to
    it.
    """
    found: dict[Channel, list[Jolt]] = {}
    for channel in channels:
        least = _LEAST_ACCELERATION_M_S2 if channel.calibrated and channel.unit == "m/s2" else 0.0
        values = np.array(channel.data.reshape(len(channel.data), -1))
        values[~_standing(support, channel)] = np.nan
        jolts = find_jolts(values, channel.rate_hz, least, gap_s, _ACCELERATION_SMOOTHING_S)
        if jolts:
            found[channel] = jolts
    if not found:
        return Pushes()
    clearest = max(jolts[0].clarity for jolts in found.values())
    clear = [channel for channel, jolts in found.items() if jolts[0].clarity >= _RIVAL_CLARITY_SHARE * clearest]
    soonest = min(clear, key=lambda channel: channel.start_s + found[channel][0].time_s)
    return Pushes(tuple(soonest.start_s + jolt.time_s for jolt in found[soonest]), "accelerometer", soonest.name)


def from_triggers(channels: tuple[Channel, ...], support: Support | None, gap_s: float = GAP_S) -> Pushes:
    """The pushes of the first of the ``channels`` that fires; one named for a perturbation is tried first.

    With a ``support``, only the time spent standing counts. What follows an onset within ``gap_s`` seconds belongs to
    it.
    """
    for channel in sorted(channels, key=lambda channel: not names_a_push(channel.name)):
        if channel.data.ndim != 1:
            continue
        standing = _standing(support, channel)
        edges_s = find_edges(channel.data, channel.rate_hz, gap_s)
        times_s = [channel.start_s + edge_s for edge_s in edges_s if standing[round(edge_s * channel.rate_hz)]]
        if times_s:
            return Pushes(tuple(times_s), "trigger", channel.name)
    return Pushes()


def from_events(trial: Trial, any_label: bool = False) -> Pushes:
    """The events of the ``trial`` that are named for a perturbation; with ``any_label``, failing those, its others."""
    others = [event for event in trial.events if event.kind is EventKind.OTHER]
    chosen = [event for event in others if names_a_push(event.label) and not _NAMES_AN_END.search(event.label)]
    if any_label and not chosen:
        chosen = others
    times_s = {event.time_s for event in chosen if 0 <= event.time_s < trial.duration_s}
    return Pushes(tuple(sorted(times_s)), "file event")


def shear_jolts(support: Support, gap_s: float = GAP_S) -> list[Jolt]:
    """The jolts in N of the horizontal force of ``support`` while the person stands.

    Times count from the plate's first sample. What follows an onset within ``gap_s`` seconds belongs to it.
    """
    shear = np.full((len(support.force), 2), np.nan)
    for stand in _after_stepping_on(support):
        shear[stand] = support.force[stand, :2]
    shear = shear[:, np.isfinite(shear).any(axis=0)]
    return find_jolts(shear, support.rate_hz, _LEAST_SHEAR * support.weight_n, gap_s) if shear.size else []


def from_shear(support: Support, gap_s: float = GAP_S) -> Pushes:
    """The pushes that the horizontal force of ``support`` shows.

    An ordinary step off the plate is no push: its force builds up slowly, as the weight is about to leave. What follows
    an onset within ``gap_s`` seconds belongs to it.
    """
    ends_s = [support.time_s(stand.stop) for stand in support.stands() if support.unloads_after(stand)]
    times_s = []
    for jolt in shear_jolts(support, gap_s):
        time_s = support.time_s(0) + jolt.time_s
        about_to_leave = any(0 < end_s - time_s < _OWN_STEP_S for end_s in ends_s)
        if is_sharp(jolt, support) or not about_to_leave:
            times_s.append(time_s)
    return Pushes(tuple(times_s), "shear force")


def is_sharp(jolt: Jolt, support: Support) -> bool:
    """Whether a ``jolt`` of the shear force of ``support`` rises faster, out of calm, than in a first step."""
    strong = jolt.size > _SHARP_SHEAR * support.weight_n
    return strong and jolt.rise_s < _SHARP_RISE_S and jolt.clarity > _SHARP_CLARITY


def responds(support: Support, time_s: float, times: float = 3.0) -> bool:
    """Whether the shear force or the COP of ``support`` strays within 0.7 s of ``time_s``.

    It must go that many ``times`` as far as in the second before.
    """
    before = slice(support.index(time_s - _BASELINE_FROM_S), support.index(time_s - _BASELINE_UNTIL_S))
    after = slice(before.stop, support.index(time_s + _RESPONSE_S))
    shear = support.force[:, :2]
    if _strays(shear[before], shear[after], _LEAST_RESPONSE_SHEAR * support.weight_n, times):
        return True
    return _strays(support.cop[before], support.cop[after], _LEAST_RESPONSE_M, times)


def names_a_push(name: str) -> bool:
    """Whether the ``name`` of a channel or an event suggests a perturbation."""
    return bool(_NAMED.search(name))


def _strays(before: Array, after: Array, least: float, times: float) -> bool:
    before = before[np.isfinite(before).all(axis=1)]
    after = after[np.isfinite(after).all(axis=1)]
    if len(before) < 3 or not len(after):
        return False
    level = before.mean(axis=0)
    usual = np.sqrt(np.mean(np.linalg.norm(before - level, axis=1) ** 2))
    reach = np.percentile(np.linalg.norm(after - level, axis=1), _REACH_PERCENT)
    return bool(reach > max(least, times * usual))


def _after_stepping_on(support: Support) -> list[slice]:
    """Each stand from when it has calmed down. The margin that ``settled`` keeps clear is given back here."""
    margin = round(SETTLING_MARGIN_S * support.rate_hz)
    stands = []
    for stand in lasting_stands(support):
        calm_from = settled(support, stand).start - margin
        stands.append(slice(max(stand.start, calm_from), stand.stop))
    return stands


def _standing(support: Support | None, channel: Channel) -> NDArray[np.bool_]:
    """At which of the channel's samples the person stands. Without a plate, all are taken to be such."""
    if support is None:
        return np.ones(len(channel.data), dtype=bool)
    times_s = channel.times_s
    standing = np.zeros(len(times_s), dtype=bool)
    for stand in _after_stepping_on(support):
        standing |= (times_s >= support.time_s(stand.start)) & (times_s < support.time_s(stand.stop))
    return standing

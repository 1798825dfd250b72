"""The body weight that forces are divided by, and whether the forces agree with it."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from gaitlab.api import FEET, Channel, Message, NotAvailable, Side, Trial, cycles

# All these limits are our choice.
_LEAST_STRIDES = 5
# The mean force as a share of the weight: beyond the first range it is doubted, beyond the second it is not used.
_LIKELY, _POSSIBLE = (0.8, 1.2), (0.45, 2.1)
# The highest force of a stance, in body weights, from a slow walk to a run.
_LIKELY_PEAK, _POSSIBLE_PEAK = (0.85, 1.8), (0.3, 4.0)
_MOST_LOPSIDED = 1.3  # one foot's reading over the other's
_LIGHTEST_WALKER_N = 100.0  # a smaller mean force is not taken for the body's weight


@dataclass(frozen=True)
class Weight:
    """``newtons`` is None if no force can be given in body weights, for ``reason``."""

    newtons: float | None
    reason: str = ""
    warnings: tuple[str, ...] = ()


def weigh(trial: Trial, channels: Mapping[Side, Channel], peaks_n: Mapping[Side, float]) -> Weight:
    """The weight from the typed mass, else from the force. ``peaks_n`` is each foot's usual highest force."""
    carried_n = _carried_n(trial, channels)
    conditions = trial.setup.conditions
    added_n = conditions.added_load_kg * cycles.GRAVITY_M_S2
    lopsided = _lopsided(trial, channels)
    try:
        weight_n = cycles.body_weight_n(trial)
    except NotAvailable as reason:
        if carried_n is None or conditions.supported or carried_n - added_n < _LIGHTEST_WALKER_N:
            return Weight(None, str(reason), lopsided)
        estimate = Message("gait.weight_estimated", mass_kg=_kg(carried_n - added_n))
        return Weight(carried_n - added_n, "", (estimate, *lopsided))
    if carried_n is not None:
        shares, likely, possible = [carried_n / (weight_n + added_n)], _LIKELY, _POSSIBLE
        seen = Message("gait.mean_force", carried_kg=_kg(carried_n), mass_kg=_kg(weight_n))
    else:
        shares = [peak / (weight_n + added_n) for peak in peaks_n.values()]
        likely, possible = _LIKELY_PEAK, _POSSIBLE_PEAK
        peaks = [Message("gait.peak_on_side", peak_kg=_kg(peak_n), side=side) for side, peak_n in peaks_n.items()]
        seen = Message("gait.peak_force", peaks=peaks, mass_kg=_kg(weight_n))
    if all(likely[0] <= share <= likely[1] for share in shares):
        return Weight(weight_n, "", lopsided)
    if all(possible[0] <= share <= possible[1] for share in shares):
        return Weight(weight_n, "", (Message("gait.force_unlikely", seen=seen), *lopsided))
    return Weight(None, Message("gait.force_misfit"), (Message("gait.force_impossible", seen=seen), *lopsided))


def _kg(force_n: float) -> int:
    return round(force_n / cycles.GRAVITY_M_S2)


def _carried_n(trial: Trial, channels: Mapping[Side, Channel]) -> float | None:
    """The mean force under both feet over whole strides, which in steady walking is the weight that they carry."""
    if len(channels) < 2:
        return None
    strides = trial.used_strides()
    means = np.sum([cycles.over_cycles(channel, strides)[:, :-1].mean(axis=1) for channel in channels.values()], axis=0)
    known = means[np.isfinite(means)]
    return float(np.median(known)) if len(known) >= _LEAST_STRIDES else None


def _lopsided(trial: Trial, channels: Mapping[Side, Channel]) -> tuple[str, ...]:
    """While one foot swings, the other carries the whole body, however lame the gait. So both must read alike."""
    alone_n = {}
    for side in FEET if len(channels) == 2 else ():
        swings = [
            (stride.off_s, stride.end_s)
            for stride in trial.used_strides(side.other)
            if stride.off_s is not None and stride.double_support_s is not None
        ]
        means = cycles.time_normalised(channels[side], swings, 21).mean(axis=1)
        if np.isfinite(means).sum() >= _LEAST_STRIDES:
            alone_n[side] = float(np.nanmedian(means))
    if len(alone_n) < 2 or max(alone_n.values()) <= _MOST_LOPSIDED * min(alone_n.values()):
        return ()
    return (Message("gait.sensors_differ", left_n=alone_n[Side.LEFT], right_n=alone_n[Side.RIGHT]),)

"""The body weight that forces are divided by, and whether the forces agree with it."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from gaitlab.api import FEET, Channel, NotAvailable, Side, Trial, cycles

_LEAST_STRIDES = 5
# The mean force as a share of the weight: beyond the first range it is doubted, beyond the second it is not used.
_LIKELY, _POSSIBLE = (0.8, 1.2), (0.45, 2.1)
# The highest force of a stance, in body weights, from a slow walk to a run.
_LIKELY_PEAK, _POSSIBLE_PEAK = (0.85, 1.8), (0.3, 4.0)
_MOST_LOPSIDED = 1.3  # one foot's reading over the other's; sound insoles differ by less
_LIGHTEST_N = 100.0  # a child who has just learnt to walk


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
        if carried_n is None or conditions.supported or carried_n - added_n < _LIGHTEST_N:
            return Weight(None, str(reason), lopsided)
        estimate = (
            f"No body mass was entered, so body weight is estimated from the mean force under both feet "
            f"({_kg(carried_n - added_n)} kg). That is too low if the person leant on an aid or a rail."
        )
        return Weight(carried_n - added_n, "", (estimate, *lopsided))
    if carried_n is not None:
        shares, likely, possible = [carried_n / (weight_n + added_n)], _LIKELY, _POSSIBLE
        seen = f"On average the feet carried {_kg(carried_n)} kg"
    else:
        shares = [peak / (weight_n + added_n) for peak in peaks_n.values()]
        likely, possible = _LIKELY_PEAK, _POSSIBLE_PEAK
        seen = "The highest force is " + " and ".join(f"{_kg(n)} kg on the {side}" for side, n in peaks_n.items())
    if all(likely[0] <= share <= likely[1] for share in shares):
        return Weight(weight_n, "", lopsided)
    seen += f", but the body mass is {_kg(weight_n)} kg."
    if all(possible[0] <= share <= possible[1] for share in shares):
        advice = (
            "Unless an aid, a load or the pace explains that, check the mass and the sensors' calibration: forces in "
            "body weights are off in the same proportion."
        )
        return Weight(weight_n, "", (f"{seen} {advice}", *lopsided))
    advice = "No force is given in body weights. Check the mass, and the unit and calibration of the force."
    return Weight(None, "the force does not fit the body mass; check both", (f"{seen} {advice}", *lopsided))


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
    return (
        f"When it stands alone, the left foot reads {alone_n[Side.LEFT]:.0f} N and the right {alone_n[Side.RIGHT]:.0f} "
        "N. Unless an aid or a rail took weight, the sensors differ in calibration, so do not compare their forces.",
    )

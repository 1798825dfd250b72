"""Each stride's scores, and their mean and SD for each leg."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from gaitlab.api import (
    FEET,
    Array,
    Cell,
    Context,
    Measure,
    Message,
    NotAvailable,
    Quantity,
    Result,
    Side,
    Stride,
    Table,
    Term,
    Trial,
    joint_strides,
    joints,
    scores,
)

from .controls import Parameters, cautions, choose

QUANTITIES = (scores.GDI, scores.GPS, *scores.GVS.values())
_SPREAD_COLUMNS = ("Score", "Left mean", "Left SD", "Left strides", "Right mean", "Right SD", "Right strides")


@dataclass
class _Leg:
    """Each score of each stride, and why a score has none."""

    values: dict[Quantity, list[float]] = field(default_factory=lambda: {quantity: [] for quantity in QUANTITIES})
    reasons: dict[Quantity, str] = field(default_factory=dict)

    def mean(self, quantity: Quantity) -> float | None:
        return float(np.mean(self.values[quantity])) if self.values[quantity] else None

    def reason(self, quantity: Quantity) -> str:
        if quantity in self.reasons:
            return self.reasons[quantity]
        lacking = [Term(angle.label.lower()) for angle, score in scores.GVS.items() if not self.values[score]]
        if 0 < len(lacking) < len(scores.ANGLES):
            return Message("scores.lacks_angles", angles=lacking)
        return Message("scores.no_stride")


def run(trials: Sequence[Trial], parameters: Parameters, context: Context) -> Result:
    controls = choose(trials, parameters.controls)
    legs = {side: _Leg() for side in FEET}
    for number, trial in enumerate(trials):
        context.progress(number / len(trials), trial.name)
        for side in FEET:
            _score_strides(trial, side, controls, legs[side])
    if not any(any(leg.values.values()) for leg in legs.values()):
        raise NotAvailable(legs[Side.LEFT].reason(scores.GVS[joints.BY_KEY["knee_flexion"]]))
    measures = []
    for quantity in QUANTITIES:
        measures += [quantity.of(leg.mean(quantity), side, leg.reason(quantity)) for side, leg in legs.items()]
        if quantity is scores.GPS:
            measures.append(_overall_profile_score(legs))
    rows = tuple(_spread_row(quantity, legs) for quantity in QUANTITIES)
    title = Message("scores.spread_title", controls=controls.describe())
    spread = Table("spread", title, _SPREAD_COLUMNS, rows)
    on_controls = tuple(cautions(trials, controls))  # a finding goes by the scores' bands, which say whether they fit
    return Result(tuple(measures), tables=(spread,), warnings=on_controls, unjudged=_unjudged(trials))


def _unjudged(trials: Sequence[Trial]) -> dict[str, str]:
    reasons = joints.unjudged(trials)
    rests_on = {score.key: angle.key for angle, score in scores.GVS.items()}
    rests_on |= dict.fromkeys((scores.GDI.key, scores.GPS.key), "gait_scores")
    return {score: reasons[key] for score, key in rests_on.items() if key in reasons}


def _score_strides(trial: Trial, side: Side, controls: scores.Controls, leg: _Leg) -> None:
    found: dict[tuple[joints.Variable, Side], joint_strides.Cycles] = {}
    joint_strides.collect(trial, side, found)
    mean = np.array(controls.mean)
    limbs: dict[Stride, list[Array]] = {}
    for row, angle in enumerate(scores.ANGLES):
        cycles = found.get((angle, side))
        leg.reasons[scores.GVS[angle]] = joint_strides.why_none(cycles)
        if cycles is None:
            continue
        for stride, curve in zip(cycles.strides, map(scores.resampled, cycles.curves), strict=True):
            leg.values[scores.GVS[angle]].append(float(scores.variable_scores(curve, mean[row])))
            limbs.setdefault(stride, []).append(curve)
    for curves in limbs.values():
        if len(curves) == len(scores.ANGLES):
            limb = np.array(curves)
            leg.values[scores.GPS].append(float(scores.profile_score(scores.variable_scores(limb, mean))))
            leg.values[scores.GDI].append(float(scores.deviation_index(limb, controls)))


def _overall_profile_score(legs: dict[Side, _Leg]) -> Measure:
    if not all(leg.values[scores.GPS] for leg in legs.values()):
        return scores.GPS.missing(Message("scores.needs_both_legs"))
    left = np.array([legs[Side.LEFT].mean(score) for score in scores.GVS.values()])
    right = np.array([legs[Side.RIGHT].mean(score) for score in scores.GVS.values()])
    return scores.GPS.of(scores.overall_profile_score(left, right))


def _spread_row(quantity: Quantity, legs: dict[Side, _Leg]) -> tuple[Cell, ...]:
    row: list[Cell] = [Term(f"{quantity.label} ({quantity.unit})" if quantity.unit else quantity.label)]
    for leg in legs.values():
        values = leg.values[quantity]
        sd = float(np.std(values, ddof=1)) if len(values) > 1 else None
        row += [leg.mean(quantity), sd, len(values)]
    return tuple(row)

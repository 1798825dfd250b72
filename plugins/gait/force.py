"""The force under each foot: the landmarks of the vertical force, and the mean curves."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from statistics import median

from gaitlab.api import FEET, Channel, Measure, Message, NotAvailable, Quantity, Result, Side, Trial, cycles

from . import quantities as q
from .force_curves import ForceCurves
from .sides import averaged, counted
from .weight import Weight, weigh

_PER_STANCE = (*q.IN_BODY_WEIGHTS, q.PEAK_FORCE)

Stances = dict[tuple[float, float], cycles.StanceForce]  # by the times of contact and foot-off


@dataclass
class _Foot:
    """What the trials gave for one foot, and why if that is nothing."""

    values: dict[Quantity, list[float]] = field(default_factory=lambda: {quantity: [] for quantity in _PER_STANCE})
    single_humps: int = 0
    reason: str = ""

    @property
    def stance_count(self) -> int:
        return len(self.values[q.PEAK_FORCE])

    @property
    def mostly_one_hump(self) -> bool:
        return bool(self.values[q.PEAK1]) and self.single_humps > self.stance_count / 2

    def add(self, stances: Stances, weight: Weight) -> None:
        self.reason = weight.reason
        for stance in stances.values():
            self.values[q.PEAK_FORCE].append(stance.peak)
            if not stance.two_peaks:
                self.single_humps += 1
            if weight.newtons:
                for quantity in q.IN_BODY_WEIGHTS:
                    self.values[quantity].append(getattr(stance, quantity.key) / weight.newtons)

    def lacks(self, reason: str) -> None:
        self.reason = self.reason or reason


def force_result(trials: Sequence[Trial]) -> Result:
    feet = {side: _Foot() for side in FEET}
    curves = ForceCurves()
    warnings: list[str] = []
    for trial in trials:
        weight = _gather(trial, feet, curves)
        warnings += [
            one if len(trials) == 1 else Message("common.of_trial", trial=trial.name, message=one)
            for one in weight.warnings
        ]
    humped = [side for side in FEET if feet[side].mostly_one_hump]
    if humped:
        warnings.append(Message("gait.one_hump", count=len(humped), side=humped[0]))
    return Result((*_landmarks(feet), *_counts(feet)), curves.means(), warnings=tuple(warnings))


def _gather(trial: Trial, feet: Mapping[Side, _Foot], curves: ForceCurves) -> Weight:
    """Add one trial's stances, and give the weight that they were divided by."""
    channels = {}
    for side in FEET:
        try:
            channels[side] = cycles.calibrated_force(trial, side)
        except NotAvailable as reason:
            feet[side].lacks(str(reason))
    stances = {side: _stances(trial, channel, side) for side, channel in channels.items()}
    peaks_n = {side: median(stance.peak for stance in own.values()) for side, own in stances.items() if own}
    weight = weigh(trial, channels, peaks_n)
    for side, own in stances.items():
        if own:
            feet[side].add(own, weight)
            curves.add(trial, side, channels[side], list(own), weight.newtons)
        else:
            feet[side].lacks(Message("gait.no_stance", side=side))
    return weight


def _stances(trial: Trial, channel: Channel, side: Side) -> Stances:
    found = {window: cycles.stance_force(channel, *window) for window in cycles.stances(trial, side)}
    return {window: stance for window, stance in found.items() if stance is not None and stance.peak > 0}


def _landmarks(feet: Mapping[Side, _Foot]) -> list[Measure]:
    measures = []
    for quantity in _PER_STANCE:
        values = {side: foot.values[quantity] for side, foot in feet.items()}
        reasons = {side: foot.reason for side, foot in feet.items()}
        for side, foot in feet.items():
            if quantity is q.DIP and foot.mostly_one_hump:
                values[side] = []
                reasons[side] = Message("gait.no_dip", side=side)
        measures += averaged(quantity, values, reasons)
    return measures


def _counts(feet: Mapping[Side, _Foot]) -> list[Measure]:
    lacking = {side: foot.reason for side, foot in feet.items() if not foot.stance_count}
    if len(lacking) == len(FEET):
        return [q.STANCE_COUNT.missing(lacking.get(side, lacking[Side.LEFT]), side) for side in Side]
    return counted(q.STANCE_COUNT, {side: foot.stance_count for side, foot in feet.items()}, lacking)

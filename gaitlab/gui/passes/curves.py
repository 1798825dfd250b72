"""Every stride of a visit's passes, curve by curve. No Qt: this is prepared on the pool."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace

import numpy as np

from gaitlab.model import FEET, Array, NotAvailable, Role, Side, SpanKind, Stride, Trial
from gaitlab.toolkit import cycles, joint_strides, joints

# A pass that lies nearer to the others than this (RMS over the cycle) is never called odd. For angles it is the error
# that McGinley et al. (Gait Posture 2009) take as acceptable; the others are about a tenth of a usual peak.
_LEAST_ODD = {"°": 5.0, "N·m/kg": 0.15, "W/kg": 0.4, "BW": 0.1, "N": 70.0, "cm": 2.5}


@dataclass(frozen=True)
class Curve:
    """What one plot shows."""

    label: str
    unit: str

    @property
    def least_odd(self) -> float | None:
        """None for an uncalibrated signal, whose size says nothing."""
        return _LEAST_ODD.get(self.unit)


@dataclass(frozen=True, eq=False)
class Line:
    """One stride, with its values from 0 to 100% of the cycle in each curve that it has."""

    trial_id: int
    trial_name: str
    stride: Stride
    pass_used: bool
    values: dict[Curve, Array] = field(default_factory=dict)

    @property
    def excluded(self) -> bool:
        return self.stride.left_out is SpanKind.EXCLUDED

    @property
    def used(self) -> bool:
        return self.pass_used and not self.excluded


def lines_of(trials: Mapping[int, Trial]) -> list[Line]:
    """The strides that the analyses use, and those that only the assessor keeps from them."""
    lines = []
    for trial_id, trial in trials.items():
        shown = [stride for stride in trial.strides if stride.left_out in (None, SpanKind.EXCLUDED)]
        own = {replace(one, left_out=None): Line(trial_id, trial.name, one, trial.setup.used) for one in shown}
        all_used = replace(trial, strides=tuple(own))
        for side in FEET:
            for curve, stride, values in _curves(all_used, side):
                if np.isfinite(values).any():
                    own[stride].values[curve] = values
        lines += [line for line in own.values() if line.values]
    return lines


def curves_in(lines: list[Line]) -> list[Curve]:
    """In the order of a gait report: the joints, and then the rest."""
    found = dict.fromkeys(curve for line in lines for curve in line.values)
    places = {variable.label: place for place, variable in enumerate(joints.PLUG_IN_GAIT)}
    return sorted(found, key=lambda curve: places.get(curve.label, len(places)))


def _curves(trial: Trial, side: Side) -> Iterator[tuple[Curve, Stride, Array]]:
    strides = trial.used_strides(side)
    of_joints: dict[tuple[joints.Variable, Side], joint_strides.Cycles] = {}
    joint_strides.collect(trial, side, of_joints)
    for (variable, _), found in of_joints.items():
        for stride, values in zip(found.strides, found.curves, strict=True):
            yield Curve(variable.label, variable.unit), stride, values

    with suppress(NotAvailable):
        curve, rows = _load(trial, side)
        for stride, values in zip(strides, rows, strict=True):
            yield curve, stride, values

    heels = trial.find(Role.MARKER, side, "heel")
    if heels and not of_joints:
        heights_cm = 100 * cycles.over_cycles(heels[0], strides)[:, :, 2]
        for stride, values in zip(strides, heights_cm, strict=True):
            yield Curve("Height of the heel", "cm"), stride, values


def _load(trial: Trial, side: Side) -> tuple[Curve, Array]:
    """The load under the foot in each stride, in the best unit that is known. Raises NotAvailable."""
    strides = trial.used_strides(side)
    try:
        force_n = cycles.over_cycles(cycles.calibrated_force(trial, side), strides)
    except NotAvailable:
        return Curve("Load", "uncalibrated"), cycles.over_cycles(cycles.load_signal(trial, side), strides)
    if not trial.person.mass_kg:
        return Curve("Vertical force", "N"), force_n
    return Curve("Vertical force", "BW"), force_n / cycles.body_weight_n(trial)

"""The mean curves of the ground's force on each foot: vertical, fore-aft and sideways."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from gaitlab.api import FEET, Array, Channel, Role, Series, Side, Trial, cycles

_POINTS = 101
_STANCE_LABEL = "Stance (%)"
# What each direction adds to a curve's key, and its label.
_DIRECTIONS = {
    Role.VERTICAL_FORCE: ("", "Vertical force"),
    Role.FORE_AFT_FORCE: ("_fore_aft", "Fore-aft force, forward +"),
    Role.SIDEWAYS_FORCE: ("_sideways", "Sideways force, medial +"),
}


@dataclass(frozen=True)
class _Form:
    """What a curve runs over, and its unit."""

    key: str
    x_label: str
    unit: str


# In order of preference.
_FORMS = (
    _Form("force", cycles.CYCLE_LABEL, "BW"),
    _Form("stance_force", _STANCE_LABEL, "BW"),
    _Form("force_newtons", cycles.CYCLE_LABEL, "N"),
    _Form("stance_force_newtons", _STANCE_LABEL, "N"),
)


class ForceCurves:
    """Collects the strides and stances of any number of trials."""

    def __init__(self) -> None:
        self._rows: dict[tuple[_Form, Role, Side], list[Array]] = defaultdict(list)

    def add(
        self,
        trial: Trial,
        side: Side,
        vertical: Channel,
        stances: Sequence[tuple[float, float]],
        weight_n: float | None,
    ) -> None:
        unit = "BW" if weight_n else "N"
        over_cycle, over_stance = (form for form in _FORMS if form.unit == unit)
        divisor = weight_n or 1.0
        for channel in (vertical, *trial.find(Role.FORE_AFT_FORCE, side), *trial.find(Role.SIDEWAYS_FORCE, side)):
            self._rows[over_cycle, channel.role, side].append(_over_cycles(trial, side, channel) / divisor)
            self._rows[over_stance, channel.role, side].append(cycles.time_normalised(channel, stances) / divisor)

    def means(self) -> tuple[Series, ...]:
        """In the first form that gives a vertical curve for as many feet as any does."""
        form = max(_FORMS, key=lambda form: len(self._means(form, Role.VERTICAL_FORCE)))
        return tuple(curve for role in _DIRECTIONS for curve in self._means(form, role))

    def _means(self, form: _Form, role: Role) -> list[Series]:
        suffix, label = _DIRECTIONS[role]
        curves = []
        for side in FEET:
            if rows := self._rows.get((form, role, side)):
                mean = cycles.mean_curve(np.concatenate(rows), form.key + suffix, label, form.unit, side, form.x_label)
                curves.append(mean)
        return [curve for curve in curves if curve is not None]


def _over_cycles(trial: Trial, side: Side, channel: Channel) -> Array:
    strides = [stride for stride in trial.used_strides(side) if stride.stance_s is not None]
    curves = cycles.over_cycles(channel, strides, _POINTS)
    stance_shares = np.array([(stride.stance_s or 0.0) / stride.stride_s for stride in strides])
    in_swing = np.linspace(0, 1, _POINTS) >= stance_shares.reshape(-1, 1)
    # A plate knows nothing of the swing, in which the foot carries no force.
    return np.where(in_swing & np.isnan(curves), 0.0, curves)

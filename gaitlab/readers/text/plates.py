"""A table's force, moment and centre-of-pressure columns as force plates in lab axes."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from gaitlab.dsp.filters import runs
from gaitlab.model import Array, Channel, ForcePlate, Role
from gaitlab.readers.channels import COPS, FORCES, MOMENTS, of_plate

# These limits are our choice.
LOADED_N = 20.0  # under this a plate counts as empty, and the file's centre of pressure as a filler
_BODY_WEIGHT_N = 100.0  # less shows neither the vertical nor that someone stands there
_LARGEST_SHEAR_N = 300.0  # in walking; a horizontal force with no vertical one beside it is shear up to this
_SAMPLED_VALUES = 20_000


@dataclass(frozen=True)
class Axes:
    """How a file's axes lie: lab x, y and z are the file's axes ``order`` times ``signs`` (always a rotation)."""

    order: tuple[int, int, int] = (0, 1, 2)
    signs: tuple[int, int, int] = (1, 1, 1)

    def to_lab(self, vectors: Array) -> Array:
        return vectors if self == Z_UP else vectors[:, self.order] * np.array(self.signs)


Z_UP = Axes()
Z_DOWN = Axes(signs=(-1, 1, -1))  # a plate's own axes at AMTI, Bertec and Kistler; y is kept
Y_UP = Axes((0, 2, 1), (1, -1, 1))  # x is kept
X_UP = Axes((1, 2, 0))


def signed_load(values: Array) -> float:
    """The mean of the values, with large ones counting most: its sign is that of the load."""
    values = values[:: len(values) // _SAMPLED_VALUES + 1]
    values = values[np.isfinite(values)]
    return float(np.sum(values * np.abs(values)) / max(np.abs(values).sum(), 1e-9))


def upward(forces: Sequence[Array]) -> Axes | None:
    """The axes in which the vertical is the one that carries the load; None if nothing is loaded."""
    loads_n = np.zeros(3)
    for force in forces:
        loads_n += np.abs([signed_load(component) for component in force.T])
    if loads_n.max() < _BODY_WEIGHT_N:
        return None
    only_shear = not loads_n[2] and loads_n.max() < _LARGEST_SHEAR_N
    if only_shear or loads_n[2] > loads_n.max() / 2:
        return Z_UP
    return (X_UP, Y_UP)[int(loads_n.argmax())]


def stacked(channels: Sequence[Channel], roles: Sequence[Role]) -> Array | None:
    """Those channels as an (n, 3) array, NaN where one is lacking; None if all are."""
    by_role = {channel.role: channel.data for channel in channels if channel.role in roles}
    if not by_role:
        return None
    vectors = np.full((len(channels[0].data), 3), np.nan, order="F")
    for axis, role in enumerate(roles):
        if role in by_role:
            vectors[:, axis] = by_role[role]
    return vectors


def plates_from(
    channels: Sequence[Channel], axes: Axes | None = None, forward: str | None = None
) -> tuple[tuple[ForcePlate, ...], Axes | None]:
    """One plate for each plate number. Without ``axes``, they are found from the load, if there is one."""
    groups: dict[int, list[Channel]] = {}
    for channel in channels:
        if of_plate(channel) and channel.plate is not None and channel.calibrated:
            group = groups.setdefault(channel.plate, [])
            if not group or (len(channel.data), channel.rate_hz) == (len(group[0].data), group[0].rate_hz):
                group.append(channel)
    forces = {number: stacked(group, FORCES) for number, group in groups.items()}
    axes = axes or upward([force for force in forces.values() if force is not None])
    return tuple(_plate(groups[number], forces[number], axes or Z_UP, forward) for number in sorted(groups)), axes


def _plate(group: Sequence[Channel], force: Array | None, axes: Axes, forward: str | None) -> ForcePlate:
    """Whether the file has the action or the reaction, the sign of the load tells."""
    first = group[0]
    moment = stacked(group, MOMENTS)
    point = stacked(group, (*COPS, Role.PLATE_OUTPUT))
    force = np.full((len(first.data), 3), np.nan) if force is None else axes.to_lab(force)
    moment = None if moment is None else axes.to_lab(moment)
    if signed_load(force[:, 2]) < 0:
        force = -force
        moment = None if moment is None else -moment
    cop = None if point is None else np.array(axes.to_lab(point)[:, :2])
    if cop is not None and np.isnan(cop).all(axis=0).any():
        cop = None
    if cop is not None:
        if moment is not None and not np.nan_to_num(moment[:, :2]).any():
            # A free moment, about the centre of pressure. Moved to the origin, it gives that same point.
            x, y = cop.T
            fx, fy, fz = force.T
            moment = np.column_stack([y * fz, -x * fz, moment[:, 2] + x * fy - y * fx])
        cop[force[:, 2] < LOADED_N] = np.nan
    side = next((channel.side for channel in group if channel.side), None)
    return ForcePlate(
        first.plate or 1, first.rate_hz, force, moment, cop, side=side, forward=forward, start_s=first.start_s
    )


def dropouts(load: Array, longest: int) -> NDArray[np.bool_]:
    """Where a recorder wrote 0 for lost samples: runs of at most ``longest``, with weight right up to them."""
    lost = load == 0
    beside = np.pad(np.abs(load), 1, constant_values=np.inf)
    for start, stop in runs(lost):
        under_weight = beside[[start, stop + 1]].min() > _BODY_WEIGHT_N
        if stop - start > longest or not under_weight:
            lost[start:stop] = False
    return lost

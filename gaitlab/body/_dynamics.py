"""Joint moments and powers by Newton-Euler inverse dynamics, from the foot upward."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from gaitlab.body._geometry import UP, cross, leftward, length, median_of_seen, seen, to_local, unit
from gaitlab.body._leg import FOOT_FROM_STANDING, Leg
from gaitlab.dsp.filters import lowpass
from gaitlab.dsp.resampling import sample_at
from gaitlab.events.plate_hits import Hit
from gaitlab.model import Array, Channel
from gaitlab.model.units import GRAVITY_M_S2

# Our choice: it takes a marker's jitter out of the accelerations, and keeps the jolt of landing that the forces show.
SMOOTHING_HZ = 15.0


@dataclass(frozen=True)
class _Inertia:
    """Shares of the body's mass and of the segment's length, from Vicon's Nexus help, "Kinetic modeling".

    The radius of gyration is shifted from the proximal end to the centre of mass. There is none about the long axis.
    """

    mass: float
    centre_from_distal: float
    gyration: float


_FOOT = _Inertia(0.0145, 0.5, 0.475)
_SHANK = _Inertia(0.0465, 0.567, 0.302)
_THIGH = _Inertia(0.100, 0.567, 0.323)


def ground_load(hits: Sequence[Hit], load: Channel, times_s: Array) -> tuple[Array, Array]:
    """The ground's force on one foot in N and its moment about the lab's origin in N.m, each (n, 3).

    They are known in the clean hits, 0 in the swings beside them, where ``load`` is 0, and NaN at any other time.
    """
    in_swing = sample_at(load.times_s, load.data, times_s) == 0
    force = np.where(in_swing[:, None], np.zeros(3), np.nan)
    moment = force.copy()
    for hit in hits:
        plate = hit.plate
        edge_s = 1 / load.rate_hz
        frames = slice(*np.searchsorted(times_s, [hit.start_s - edge_s, hit.end_s + edge_s]))
        nearest = np.round((times_s[frames] - plate.start_s) * plate.rate_hz).astype(int)
        samples = np.clip(nearest, 0, len(plate.force) - 1)
        force[frames] = plate.force[samples]
        if plate.moment is not None and plate.centre is not None and np.isfinite(plate.moment[samples]).all():
            moment[frames] = plate.moment[samples] + cross(plate.centre, force[frames])
        elif plate.cop is not None:
            height_m = 0.0 if plate.centre is None else plate.centre[2]
            pressure_at = np.column_stack([plate.cop[samples], np.full(len(samples), height_m)])
            moment[frames] = cross(pressure_at, force[frames])
        else:
            moment[frames] = np.nan
    return force, moment


def moments_and_powers(
    leg: Leg, pelvis: Array, force_per_kg: Array, moment_per_kg: Array, rate_hz: float
) -> dict[str, tuple[Array, Array]]:
    """Each joint's internal moment in N.m/kg and its power in W/kg, both (n, 3), in the distal segment's axes.

    The moments are extensor (plantarflexor), abductor and external rotator. The three powers add up to the total.
    """
    foot_axes = leg.foot @ FOOT_FROM_STANDING.T
    chain = (
        ("ankle", _FOOT, leg.toe, leg.ankle, foot_axes, 1),
        ("knee", _SHANK, leg.ankle, leg.knee, leg.untorsioned_shank, -1),
        ("hip", _THIGH, leg.knee, leg.hip, leg.thigh, 1),
    )
    paths = [_centre_and_direction(inertia, distal, proximal) for _, inertia, distal, proximal, _, _ in chain]
    spins = [_angular_velocity(axes, rate_hz) for axes in (foot_axes, leg.untorsioned_shank, leg.thigh, pelvis)]
    smooth = _smoothed([*paths, *spins], rate_hz)
    smooth_paths, spins = smooth[: len(paths)], smooth[len(paths) :]

    # What the joint above must add to the ground's load, so that all below it moves as it was seen to.
    force, moment = -force_per_kg, -moment_per_kg
    sign = leftward(leg.side)
    found = {}
    for index, (joint, inertia, distal, proximal, axes, extending) in enumerate(chain):
        centre, direction = np.hsplit(paths[index], 2)
        linear, of_direction = np.hsplit(_acceleration(smooth_paths[index], rate_hz), 2)
        own_force = inertia.mass * (linear + GRAVITY_M_S2 * UP)
        radius_m = inertia.gyration * median_of_seen(length(proximal - distal))
        force = force + own_force
        moment = moment + cross(centre, own_force) + inertia.mass * radius_m**2 * cross(direction, of_direction)
        at_joint = to_local(axes, moment - cross(proximal, force))
        power = at_joint * to_local(axes, spins[index] - spins[index + 1])
        found[joint] = (at_joint[:, [1, 0, 2]] * [extending, sign, sign], power[:, [1, 0, 2]])
    return found


def _centre_and_direction(inertia: _Inertia, distal: Array, proximal: Array) -> Array:
    """A segment's centre of mass and the unit vector along it, side by side as (n, 6)."""
    along = proximal - distal
    return np.hstack([distal + inertia.centre_from_distal * along, unit(along)])


def _angular_velocity(axes: Array, rate_hz: float) -> Array:
    """In lab axes, in rad/s."""
    columns = np.swapaxes(axes, 1, 2)
    return cross(columns, np.gradient(columns, axis=0)).sum(axis=1) * rate_hz / 2


def _acceleration(path: Array, rate_hz: float) -> Array:
    acceleration = np.full_like(path, np.nan)
    acceleration[1:-1] = np.diff(path, 2, axis=0) * rate_hz**2
    return acceleration


def _smoothed(signals: list[Array], rate_hz: float) -> list[Array]:
    """Signals with the same gaps go through the filter together, since a call costs more than a pass's frames do."""
    by_gaps: dict[bytes, list[int]] = {}
    for index, signal in enumerate(signals):
        by_gaps.setdefault(seen(signal).tobytes(), []).append(index)
    smooth: dict[int, Array] = {}
    for indices in by_gaps.values():
        filtered = lowpass(np.hstack([signals[index] for index in indices]), rate_hz, SMOOTHING_HZ)
        ends = np.cumsum([signals[index].shape[1] for index in indices])
        smooth |= zip(indices, np.hsplit(filtered, ends[:-1]), strict=True)
    return [smooth[index] for index in range(len(signals))]

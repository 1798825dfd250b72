"""The fore-aft and sideways force on each foot, in the walker's own directions, from its clean plate hits."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from gaitlab.dsp.resampling import sample_at
from gaitlab.events.foot_paths import Foot, find_feet
from gaitlab.events.plate_forces import FootForces
from gaitlab.events.plate_hits import Hit
from gaitlab.model import Array, Channel, Role, Side, Trial

_SLOWEST_M_S = 0.03  # our choice: under this, the markers' noise decides the direction


def shear_channels(trial: Trial, plates: FootForces) -> list[Channel]:
    """Two channels for each foot, known where its vertical force is. None if the plates give no sideways force."""
    feet = find_feet(trial) if plates.channels else {}
    channels = []
    for vertical in plates.channels:
        side = vertical.side or Side.BOTH
        times_s = vertical.times_s
        shear_n = np.full((len(times_s), 2), np.nan)
        shear_n[vertical.data == 0] = 0.0  # the foot is in the air
        for hit in plates.clean[side]:
            during = slice(np.searchsorted(times_s, hit.start_s), np.searchsorted(times_s, hit.end_s, side="right"))
            shear_n[during] = _horizontal_n(hit, times_s[during]) @ _forward_and_medial(hit, side, feet).T
        if not np.any(np.abs(shear_n) > 0):
            continue
        fore_aft_n, sideways_n = shear_n.T
        channels += [
            replace(vertical, name=f"{vertical.name}, fore-aft", role=Role.FORE_AFT_FORCE, data=fore_aft_n),
            replace(vertical, name=f"{vertical.name}, sideways", role=Role.SIDEWAYS_FORCE, data=sideways_n),
        ]
    return channels


def _horizontal_n(hit: Hit, times_s: Array) -> Array:
    plate = hit.plate
    first, stop = max(hit.samples.start - 1, 0), min(hit.samples.stop + 1, len(plate.force))
    return sample_at(plate.start_s + np.arange(first, stop) / plate.rate_hz, plate.force[first:stop, :2], times_s)


def _forward_and_medial(hit: Hit, side: Side, feet: Mapping[Side, Foot]) -> Array:
    """The two directions as unit rows in the lab's axes."""
    forward = _heading_by_markers(hit, feet)
    if forward is None:
        forward = _heading_by_force(hit)
    leftward = np.array([-forward[1], forward[0]])
    return np.array([forward, -leftward if side is Side.LEFT else leftward])


def _heading_by_markers(hit: Hit, feet: Mapping[Side, Foot]) -> Array | None:
    """The way that the feet travel over the ground around the hit, turned about if the toes point the other way."""
    velocities, toes = [np.empty((0, 2))], [np.empty((0, 2))]
    for foot in feet.values():
        around = (foot.times_s > hit.start_s - hit.duration_s) & (foot.times_s < hit.end_s + hit.duration_s)
        velocities.append(foot.velocity(foot.rear)[around])
        toes.append((foot.front - foot.rear)[around, :2])
    velocity = np.concatenate(velocities)
    velocity = velocity[np.isfinite(velocity).all(axis=1)]
    if not len(velocity) or np.linalg.norm(velocity.mean(axis=0)) < _SLOWEST_M_S:
        return None
    heading = velocity.mean(axis=0) / np.linalg.norm(velocity.mean(axis=0))
    walks_backwards = np.nansum(np.concatenate(toes) @ heading) < 0
    return -heading if walks_backwards else heading


def _heading_by_force(hit: Hit) -> Array:
    """The lab's axis along which the ground first brakes and then propels. Walkways and belts lie along an axis."""
    horizontal_n = hit.plate.force[hit.samples, :2]
    if hit.cut_start or hit.cut_end or np.isnan(horizontal_n).any():
        return np.full(2, np.nan)
    braking_n, propelling_n = np.array_split(horizontal_n, 2)
    change_n = propelling_n.mean(axis=0) - braking_n.mean(axis=0)
    axis = int(np.abs(change_n).argmax())
    return np.sign(change_n[axis]) * np.eye(2)[axis]

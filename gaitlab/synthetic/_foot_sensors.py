"""A walk with an inertial sensor on each foot, whose events, lengths and turns are known exactly."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.spatial.transform import Rotation

from gaitlab.model import FEET, Array, Channel, Device, Event, EventKind, Origin, Role, Side, Trial
from gaitlab.model.units import GRAVITY_M_S2

# Shares of a stride, from the foot-off or the contact.
_HEEL_RISES, _TOES_LOWEST = -0.2, 0.04
_SOLE_DOWN = 0.1
_PUSH_OFF_DEG = -60.0
_LIFT_M = 0.08
_STAND_S = 3.0
_STEP_S = 1e-4  # for the derivatives
_NOISE = {Role.ACCELERATION: 0.03, Role.ANGULAR_RATE: 0.3}  # m/s2 and deg/s


@dataclass(frozen=True)
class SensorWalk:
    """The person stands before and after, unless on a ``treadmill``. Pairs are (left, right).

    Each foot turns by 90° in the swing numbered by each of ``turns`` and in the next. ``seed`` also chooses how each
    sensor is mounted.
    """

    strides: int = 20
    stride_s: float = 1.1
    stride_sd_s: float = 0.0
    stride_length_m: float = 1.3
    stance: tuple[float, float] = (0.62, 0.62)
    contact_pitch_deg: tuple[float, float] = (22.0, 22.0)
    turns: Sequence[int] = ()
    treadmill: bool = False
    rate_hz: float = 100.0
    seed: int = 0


def foot_sensor_walk(walk: SensorWalk) -> tuple[Trial, tuple[Event, ...]]:
    """The trial, as a reader would give it, and its true events."""
    random = np.random.default_rng(walk.seed)
    steps_s = walk.stride_s / 2 + walk.stride_sd_s / np.sqrt(2) * random.standard_normal(2 * walk.strides + 2)
    contacts_s = np.cumsum(steps_s) + (-walk.stride_s if walk.treadmill else _STAND_S)
    duration_s = contacts_s[-1] + (-walk.stride_s if walk.treadmill else _STAND_S)
    times_s = np.arange(round(duration_s * walk.rate_hz)) / walk.rate_hz
    channels: list[Channel] = []
    events = []
    for foot, side in enumerate(FEET):
        landings_s = contacts_s[foot::2]
        offs_s = landings_s - (1 - walk.stance[foot]) * walk.stride_s
        mounting = Rotation.random(rng=random)
        poses = [_pose(walk, foot, offs_s, landings_s, times_s + shift_s) for shift_s in (-_STEP_S, 0, _STEP_S)]
        (position_before, before), (position, now), (position_after, after) = poses
        over_ground = (position_before - 2 * position + position_after) / _STEP_S**2
        acceleration = now.inv().apply(over_ground + np.array([0, 0, GRAVITY_M_S2]))
        angular_rate = (before.inv() * after).as_rotvec(degrees=True) / (2 * _STEP_S)
        for role, values in ((Role.ACCELERATION, acceleration), (Role.ANGULAR_RATE, angular_rate)):
            read = mounting.apply(values) + _NOISE[role] * random.standard_normal(values.shape)
            channels += _axes(side, role, read, walk.rate_hz)
        for kind, moments_s in ((EventKind.CONTACT, landings_s), (EventKind.OFF, offs_s)):
            events += [Event(kind, side, float(at), Origin.FILE) for at in moments_s if 0 < at < times_s[-1]]
    trial = Trial(
        "Synthetic walk",
        "synthetic",
        len(times_s) / walk.rate_hz,
        tuple(channels),
        device=Device.INERTIAL,
        synthetic=True,
    )
    return trial, tuple(sorted(events, key=lambda event: event.time_s))


def _pose(walk: SensorWalk, foot: int, offs_s: Array, landings_s: Array, times_s: Array) -> tuple[Array, Rotation]:
    """Where the foot is, and its rotation from pointing along x with z up."""
    rises_s = offs_s + _HEEL_RISES * walk.stride_s
    downs_s = landings_s + _SOLE_DOWN * walk.stride_s
    knots_s = np.column_stack([rises_s, offs_s + _TOES_LOWEST * walk.stride_s, landings_s, downs_s]).ravel()
    knots_deg = np.tile([0.0, _PUSH_OFF_DEG, walk.contact_pitch_deg[foot], 0.0], len(offs_s))
    knot, share = np.divmod(np.interp(times_s, knots_s, np.arange(len(knots_s))), 1)
    pitch_deg = np.interp(knot + (1 - np.cos(np.pi * share)) / 2, np.arange(len(knots_s)), knots_deg)

    # The count of swings made so far rises smoothly by one in each, from rest to rest.
    swings = np.arange(len(offs_s))
    moving_s = np.column_stack([(rises_s + offs_s) / 2, downs_s]).ravel()
    swing, share = np.divmod(np.interp(times_s, moving_s, np.column_stack([swings, swings + 1]).ravel()), 1)
    made = swing + share - np.sin(2 * np.pi * share) / (2 * np.pi)
    turning = np.isin(swings, walk.turns) | np.isin(swings - 1, walk.turns)
    headings_rad = np.concatenate([[0], np.cumsum(turning * np.pi / 2)])
    lengths_m = np.full(len(swings), walk.stride_length_m)
    if not walk.treadmill:
        lengths_m[-1] /= 1 + foot  # the last step brings the feet together
    prints = np.concatenate([[0], np.cumsum(lengths_m * np.exp(1j * headings_rad[1:]))])
    on_floor = np.interp(made, np.arange(len(prints)), prints)
    position = np.column_stack([on_floor.real, on_floor.imag, _LIFT_M * np.sin(np.pi * share) ** 4])
    heading_rad = np.interp(made, np.arange(len(prints)), headings_rad)
    return position, Rotation.from_euler("ZY", np.column_stack([heading_rad, -np.radians(pitch_deg)]))


def _axes(side: Side, role: Role, values: Array, rate_hz: float) -> list[Channel]:
    quantity, unit = ("Acc", "m/s2") if role is Role.ACCELERATION else ("Gyr", "deg/s")
    return [
        Channel(f"{side.capitalize()} foot {quantity} {axis}", role, unit, rate_hz, column, side, site="foot")
        for axis, column in zip("XYZ", values.T, strict=True)
    ]

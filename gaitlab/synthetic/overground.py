"""A pass through a gait lab as a C3D file with known answers: markers, plates, events, joint angles and EMG."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np
import scipy

from gaitlab.model import FEET, Array, Event, EventKind, Origin
from gaitlab.synthetic.c3d_file import write_c3d
from gaitlab.synthetic.emg import emg_channel
from gaitlab.synthetic.walker import FOOT_M, Leg, Walker, legs_of

__all__ = ["MUSCLES", "Pass", "Walker", "overground_pass", "write_overground"]

RATE_HZ = 100.0
ANALOG_RATE_HZ = 1000.0
_MARKER_NOISE_M = 0.0003
_PLATE_NOISE = (0.5, 0.5, 0.5, 50, 50, 50)  # in N and N.mm
_LAB_TO_PLATE = (1, -1, -1, 1, -1, -1)  # a plate's y and z point the other way
_LOAD_WIDTH_M = 0.04  # the load is spread over this, so it passes gradually over an edge
_MOST_EVENTS = 255  # that a C3D file holds
# When each muscle is active, as shares of the gait cycle.
MUSCLES = {"tibialis anterior": (0.58, 1.10), "gastrocnemius": (0.15, 0.50), "rectus femoris": (0.92, 1.18)}
# Each curve's values at 0, 10 ... 90% of the cycle, in the units of Plug-in Gait: degrees, N.mm/kg and W/kg.
_CURVES = {
    "PelvisAngles": (11, 10, 10.5, 11.5, 12, 11, 10, 10.5, 11.5, 12),
    "FootProgressAngles": (-8, -6, -6, -6, -6, -5, -7, -14, -15, -11),
    "HipAngles": (32, 29, 19, 7, -3, -10, -4, 14, 29, 34),
    "KneeAngles": (5, 17, 16, 9, 6, 12, 36, 60, 48, 14),
    "AnkleAngles": (0, -4, 4, 8, 12, 11, -12, -12, -1, 1),
    "AnkleMoment": (0, 0, 400, 700, 1150, 1400, 150, 0, 0, 0),
    "AnklePower": (0, -0.2, -0.3, -0.4, -0.6, 2.4, 1.2, 0, 0, 0),
}


@dataclass(frozen=True, eq=False)
class Pass:
    """The true events, and the arguments of ``write_c3d``, which may be changed before ``write``."""

    events: tuple[Event, ...]
    points: dict[str, Array]
    analogs: dict[str, Array]
    parameters: dict[str, Any]

    def write(self, path: Path, first_frame: int = 1) -> Path:
        return write_c3d(path, RATE_HZ, self.points, self.analogs, self.parameters, first_frame)


def write_overground(path: Path, walker: Walker | None = None, **options: Any) -> tuple[Event, ...]:
    """Write a pass and return its true events. The options are those of ``overground_pass``."""
    walk = overground_pass(walker, **options)
    walk.write(path)
    return walk.events


def overground_pass(
    walker: Walker | None = None,
    *,
    duration_s: float = 4.0,
    heading_deg: float = 0.0,
    treadmill: bool = False,
    plate_shift_m: float = 0.0,
    labelled: bool = True,
    seed: int = 0,
    model_outputs: Callable[[Leg, Array], dict[str, Array]] | None = None,
) -> Pass:
    """On the floor, three plates lie under the second to fourth footprints (right, left, right), or are shifted.

    On a treadmill, plate 1 is the left belt. ``labelled`` writes the true events into the file; it holds 255 at most.
    ``model_outputs`` gives a leg's joint curves at some times, in place of the built-in ones.
    """
    walker = walker or Walker()
    random = np.random.default_rng(seed)
    legs = legs_of(walker, duration_s, random)
    times_s = np.arange(round(duration_s * RATE_HZ)) / RATE_HZ
    markers = legs[0].markers(times_s) | legs[1].markers(times_s) | _pelvis(legs, times_s)
    model_outputs = model_outputs or _model_outputs
    curves = model_outputs(legs[0], times_s) | model_outputs(legs[1], times_s)
    return _recorded(legs, times_s, markers, curves, random, heading_deg, treadmill, plate_shift_m, labelled)


def _recorded(
    legs: tuple[Leg, Leg],
    times_s: Array,
    markers: dict[str, Array],
    curves: dict[str, Array],
    random: np.random.Generator,
    heading_deg: float = 0.0,
    treadmill: bool = False,
    plate_shift_m: float = 0.0,
    labelled: bool = True,
) -> Pass:
    """What a lab's cameras, plates and EMG make of a walk along +x, whose ``markers`` are in m."""
    walker = legs[0].walker
    fine_s = np.arange(len(times_s) * round(ANALOG_RATE_HZ / RATE_HZ)) / ANALOG_RATE_HZ
    belt = np.array([walker.speed_m_s if treadmill else 0.0, 0.0, 0.0])
    turn = scipy.spatial.transform.Rotation.from_euler("z", heading_deg, degrees=True).as_matrix()

    points = {}
    for name, path in markers.items():
        in_the_room = path - np.outer(times_s, belt) + _MARKER_NOISE_M * random.standard_normal(path.shape)
        points[name] = 1000 * in_the_room @ turn.T
    corners = _plate_corners(legs, treadmill, plate_shift_m)
    forces = _plate_outputs(legs, corners, fine_s, belt, random)
    muscles = _muscles(legs, len(fine_s) / ANALOG_RATE_HZ, random)
    events = _events(legs, float(times_s[-1]))
    parameters = {
        "POINT:ANGLES": [name for name in curves if "Angle" in name],
        "POINT:MOMENTS": [name for name in curves if "Moment" in name],
        "POINT:POWERS": [name for name in curves if "Power" in name],
        "POINT:ANGLE_UNITS": "deg",
        "POINT:MOMENT_UNITS": "Nmm",
        "POINT:POWER_UNITS": "W",
        "ANALOG:UNITS": (["N"] * 3 + ["Nmm"] * 3) * len(corners) + ["V"] * len(muscles),
        "FORCE_PLATFORM:USED": len(corners),
        "FORCE_PLATFORM:TYPE": [2] * len(corners),
        "FORCE_PLATFORM:CORNERS": 1000 * corners @ turn.T,
        "FORCE_PLATFORM:ORIGIN": np.zeros((len(corners), 3)),
        "FORCE_PLATFORM:CHANNEL": 1 + np.arange(len(forces)).reshape(-1, 6),
        "PROCESSING:BODYMASS": float(walker.mass_kg),
        "PROCESSING:HEIGHT": 1000.0 * walker.height_m,
        **(_event_group(events[:_MOST_EVENTS]) if labelled else {}),
    }
    return Pass(events, points | curves, forces | muscles, parameters)


def _muscles(legs: tuple[Leg, Leg], duration_s: float, random: np.random.Generator) -> dict[str, Array]:
    signals = {}
    for side, leg in zip(FEET, legs, strict=True):
        for muscle, (on, off) in MUSCLES.items():
            bursts = [(a + on * (b - a), a + off * (b - a)) for a, b in pairwise(leg.contacts_s)]
            channel = emg_channel(muscle, side, bursts, duration_s, ANALOG_RATE_HZ, seed=int(random.integers(2**31)))
            signals[channel.name] = channel.data
    return signals


def _pelvis(legs: tuple[Leg, Leg], times_s: Array) -> dict[str, Array]:
    walker = legs[0].walker
    between_the_feet = np.mean([np.interp(times_s, leg.contacts_s, leg.prints_m) for leg in legs], axis=0)
    forwards = between_the_feet - 0.15 * walker.stride_m
    # The pelvis sways once in a stride, and bobs twice.
    angle = 2 * np.pi * legs[0].cycle(times_s)[1]
    sideways = 0.02 * np.sin(angle)
    upwards = 0.56 * walker.height_m - 0.015 * np.cos(2 * angle)
    middle = np.column_stack([forwards, sideways, upwards])
    offsets = {"LASI": (0.1, 0.12, 0), "RASI": (0.1, -0.12, 0), "SACR": (-0.1, 0, 0.02)}
    return {name: middle + offset for name, offset in offsets.items()}


def _model_outputs(leg: Leg, times_s: Array) -> dict[str, Array]:
    outputs = {}
    for name, values in _CURVES.items():
        spline = scipy.interpolate.CubicSpline(np.linspace(0, 1, 11), [*values, values[0]], bc_type="periodic")
        curve = spline(leg.cycle(times_s)[1])
        if name == "KneeAngles":
            curve *= leg.walker.knee_swing_deg[leg.index] / spline(np.linspace(0, 1, 201)).max()
        # Plug-in Gait puts powers and the foot's progression in the third component.
        component = (0, 0, 1) if "Power" in name or "Progress" in name else (1, 0, 0)
        outputs["LR"[leg.index] + name] = np.outer(curve, component)
    return outputs


def _plate_corners(legs: tuple[Leg, Leg], treadmill: bool, shift_m: float) -> Array:
    """(plates, 4, 3) in m. A plate's x points along the walk, its y to the right and its z down."""
    if treadmill:
        centres, half = [(0.0, 0.25), (0.0, -0.25)], (1.5, 0.25)
    else:
        prints_m = (legs[1].prints_m[2], legs[0].prints_m[3], legs[1].prints_m[3])
        centres = [(x + FOOT_M / 2 + shift_m, 0.0) for x in prints_m]
        half = (min(0.25, float(np.diff(prints_m).min()) / 2), 0.25)
    quadrants = np.array([(1, -1), (-1, -1), (-1, 1), (1, 1)])
    return np.pad(np.array(centres)[:, None] + quadrants * half, ((0, 0), (0, 0), (0, 1)))


def _plate_outputs(
    legs: tuple[Leg, Leg], corners: Array, times_s: Array, belt: Array, random: np.random.Generator
) -> dict[str, Array]:
    outputs: dict[str, Array] = {}
    for number, plate in enumerate(corners, start=1):
        wrench = random.standard_normal((len(times_s), 6)) * _PLATE_NOISE
        for leg in legs:
            force, centre = leg.reaction(times_s)
            lever = centre - np.outer(times_s, belt) - plate.mean(axis=0)
            inside_m = (np.ptp(plate, axis=0) / 2 - np.abs(lever))[:, :2].min(axis=1, keepdims=True)
            force *= np.clip(0.5 + inside_m / _LOAD_WIDTH_M, 0, 1)
            wrench += np.column_stack([force, 1000 * np.cross(lever, force)]) * _LAB_TO_PLATE
        names = (f"{name}{number}" for name in ("Fx", "Fy", "Fz", "Mx", "My", "Mz"))
        outputs.update(zip(names, wrench.T, strict=True))
    return outputs


def _events(legs: tuple[Leg, Leg], end_s: float) -> tuple[Event, ...]:
    events = []
    for side, leg in zip(FEET, legs, strict=True):
        for kind, times_s in ((EventKind.CONTACT, leg.contacts_s), (EventKind.OFF, leg.offs_s)):
            events += [Event(kind, side, float(time_s), Origin.FILE) for time_s in times_s if 0 < time_s < end_s]
    return tuple(sorted(events, key=lambda event: event.time_s))


def _event_group(events: tuple[Event, ...]) -> dict[str, Any]:
    return {
        "EVENT:USED": len(events),
        "EVENT:CONTEXTS": [str(event.side).capitalize() for event in events],
        "EVENT:LABELS": ["Foot Strike" if event.kind is EventKind.CONTACT else "Foot Off" for event in events],
        "EVENT:TIMES": [divmod(event.time_s, 60) for event in events],
    }

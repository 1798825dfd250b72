"""Each joint curve over each stride in which it can be trusted, and the reason for each stride in which it cannot."""

from collections import Counter
from dataclasses import dataclass, field, replace
from weakref import WeakKeyDictionary

import numpy as np

from gaitlab.dsp import resampling
from gaitlab.messages import Message
from gaitlab.model import Array, Channel, NotAvailable, Role, Side, Stride, Trial
from gaitlab.toolkit import cycles
from gaitlab.toolkit.joints import BY_KEY, Variable, signals

__all__ = ["NO_HIT", "Cycles", "collect", "foot_off_percent", "why_none"]

GAP: str = Message("joints.gap")
JUMP: str = Message("joints.jump")
TURNED: str = Message("joints.turned")
NO_HIT: str = Message("joints.no_hit")
NO_FORCE: str = Message("joints.no_force")
NO_MASS: str = Message("joints.no_mass")

# All these limits are our choice.
_LONGEST_BRIDGE_S = 0.03  # a gap up to this long is filled with a straight line
_EDGE_POINTS = 3  # of 101, which a curve may lack at either end of the stride
_JUMP_DEG, _JUMP_DEG_S = 25.0, 1500.0  # a change between two frames is a jump if it exceeds both
_TURN_DEG = 15.0  # the change of pelvic rotation over a stride
_OFF_LINE_DEG = 45.0  # beyond this, the person faces across the walkway more than along it
_LEAST_STANCE_FORCE_N = 50.0  # the median over a stance, under which the foot was not on a plate
_LEAST_ANKLE_MOMENT = 0.08  # N.m/kg; a model that never reaches it in a stance left the plate's force out


@dataclass(eq=False)
class Cycles:
    """One variable of one leg: a curve of 101 points for each of the ``strides``.

    ``curves`` have shape (101,), in degrees, N·m/kg or W/kg. ``left_out`` counts the other strides by their reason,
    and ``outputs`` names the file's channels that the curves came from.
    """

    curves: list[Array] = field(default_factory=list)
    strides: list[Stride] = field(default_factory=list)
    left_out: Counter[str] = field(default_factory=Counter)
    outputs: set[str] = field(default_factory=set)


def foot_off_percent(stride: Stride) -> float | None:
    """Where stance ends, in percent of the ``stride``; None if its foot-off is not known."""
    return None if stride.stance_s is None else 100 * stride.stance_s / stride.stride_s


def why_none(found: Cycles | None) -> str:
    """The reason, as a message, why a variable has no stride. ``found`` is its entry from ``collect``, if any."""
    if found is None:
        return Message("joints.no_output")
    if not found.left_out:
        return Message("joints.no_stride")
    return Message("joints.no_usable_stride", reasons=[reason for reason, _ in found.left_out.most_common()])


# The joints and the gait scores each ask for a trial twice: by itself, and with its like.
_collected: WeakKeyDictionary[Trial, dict[Side, dict[Variable, Cycles]]] = WeakKeyDictionary()


def collect(trial: Trial, side: Side, into: dict[tuple[Variable, Side], Cycles]) -> None:
    """Add the used strides of one ``side`` of the ``trial`` to ``into``, which has an entry for each variable and leg.

    Start with an empty dict, and pass the same one for each trial of a visit. Moments and powers are per kg.
    """
    of_trial = _collected.setdefault(trial, {})
    if side not in of_trial:
        of_trial[side] = _cycles_of(trial, side)
    for variable, own in of_trial[side].items():
        found = into.setdefault((variable, side), Cycles())
        found.outputs |= own.outputs
        found.left_out += own.left_out
        found.curves += [curve.copy() for curve in own.curves]
        found.strides += own.strides


def _cycles_of(trial: Trial, side: Side) -> dict[Variable, Cycles]:
    strides = trial.used_strides(side)
    channels = {variable: _per_kg(channel, trial) for variable, channel in signals(trial, side).items()}
    curves = {variable: cycles.over_cycles(_bridged(channel), strides) for variable, channel in channels.items()}
    rotations = curves.get(BY_KEY["pelvic_rotation"])
    unloaded = _unloaded(trial, side, curves)
    of_leg = {variable: Cycles() for variable in channels}
    for variable, channel in channels.items():
        found = of_leg[variable]
        found.outputs.add(channel.name)
        for index, stride in enumerate(strides):
            curve = curves[variable][index]
            if variable.role is not Role.JOINT_ANGLE:
                missed = unloaded[index] == NO_HIT
                reason = ("" if missed else channel.fault) or unloaded[index] or _kinetic_fault(channel, stride, curve)
            elif variable.against_the_room and rotations is not None and _turned(rotations[index]):
                reason = TURNED
            else:
                reason = _angle_fault(channel, stride, curve)
            if reason:
                found.left_out[reason] += 1
            else:
                found.curves.append(curve)
                found.strides.append(stride)
    return of_leg


def _per_kg(channel: Channel, trial: Trial) -> Channel:
    if channel.role is Role.JOINT_ANGLE or channel.unit.endswith("/kg") or not trial.person.mass_kg:
        return channel
    return replace(channel, data=channel.data / trial.person.mass_kg, unit=f"{channel.unit}/kg")


def _bridged(channel: Channel) -> Channel:
    return replace(channel, data=resampling.bridge_gaps(channel.data, round(_LONGEST_BRIDGE_S * channel.rate_hz)))


def _stance(curve: Array, stride: Stride) -> Array:
    """The stance without its edges. Where the foot-off is unknown, the whole stride stands in for it."""
    off = round(foot_off_percent(stride) or 100)
    last = max(off - _EDGE_POINTS, _EDGE_POINTS)
    return curve[_EDGE_POINTS : last + 1]


def _angle_fault(channel: Channel, stride: Stride, curve: Array) -> str:
    if np.isnan(curve[_EDGE_POINTS:-_EDGE_POINTS]).any():
        return channel.fault or GAP
    first = max(0, round((stride.start_s - channel.start_s) * channel.rate_hz))
    last = max(0, round((stride.end_s - channel.start_s) * channel.rate_hz))
    steps_deg = np.abs(np.diff(channel.data[first : last + 1]))
    largest_deg = max(_JUMP_DEG, _JUMP_DEG_S / channel.rate_hz)
    return JUMP if np.any(steps_deg > largest_deg) else ""


def _kinetic_fault(channel: Channel, stride: Stride, curve: Array) -> str:
    if not channel.unit.endswith("/kg"):
        return NO_MASS
    stance = _stance(curve, stride)
    return GAP if np.isnan(stance).any() or not stance.any() else ""


def _turned(pelvic_rotation: Array) -> bool:
    """Whether the pelvis faces away from the walkway, or ends the stride facing another way than it began."""
    known = pelvic_rotation[np.isfinite(pelvic_rotation)]
    if not len(known):
        return False
    if np.abs(known).mean() > _OFF_LINE_DEG:
        return True
    whole = len(known) >= len(pelvic_rotation) - 2 * _EDGE_POINTS
    return whole and bool(abs(known[-1] - known[0]) > _TURN_DEG)


def _unloaded(trial: Trial, side: Side, curves: dict[Variable, Array]) -> list[str]:
    """Why each stride's moments and powers mean nothing; empty where they do.

    Off the plates, many models still write a curve, made of the limb's weight and inertia alone.
    """
    strides = trial.used_strides(side)
    try:
        forces = cycles.over_cycles(cycles.calibrated_force(trial, side), strides)
    except NotAvailable:
        return [NO_HIT] * len(strides)
    ankles = [curves[one] for one in curves if one.role is Role.JOINT_MOMENT and one.site == "ankle"]
    reasons = []
    for index, stride in enumerate(strides):
        load_n = _stance(forces[index], stride)
        moments = np.abs([_stance(ankle[index], stride) for ankle in ankles])
        if not trial.plates or np.isnan(load_n).any() or np.median(load_n) < _LEAST_STANCE_FORCE_N:
            reasons.append(NO_HIT)
        elif ankles and not np.any(moments >= _LEAST_ANKLE_MOMENT):
            reasons.append(NO_FORCE)
        else:
            reasons.append("")
    return reasons

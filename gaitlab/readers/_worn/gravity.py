"""A worn sensor's units, checked against gravity, and found from it where the file gives none."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from gaitlab.messages import Audience, Gravity, Message, Term
from gaitlab.model import Array, Channel, Role
from gaitlab.model.units import GRAVITY_M_S2, si_factor
from gaitlab.readers._worn.headings import FOOT, SHANK, Place, place_of, triads

_ACCELERATION_UNITS = ("m/s²", "g", "mg")
_DEGREES_PER_RADIAN = float(np.degrees(1))
# Our choice. The units are a factor of 10 or 57 apart, so none of these limits is close.
_GRAVITY_FACTOR = 1.3  # a still sensor reads gravity to within this
_STILL_PERCENTILE = 25
_STRETCHES = 20  # the still samples are averaged in this many stretches, in case the posture changes
_BRISK_PERCENTILE = 99
_FASTEST_RAD_S = 25.0  # 1,430°/s, which no walk comes near; and no walking leg stays under 25°/s
_FASTEST_DEG_S = 2500.0  # beyond a gyroscope's range: these are a converter's counts
_LANDING_M_S2 = 2 * GRAVITY_M_S2  # a foot that lands this hard, and this often, also turns
_WHOLE_SHARE = 0.9  # of a converter's counts are still whole numbers, once short gaps are bridged
_COUNTS = "counts"  # the unit of a sensor's raw numbers
_UNKNOWN_UNITS = ("worn.no_acceleration_unit", "worn.no_angular_rate_unit")


class Counts(NamedTuple):
    """What a sensor that writes raw counts reads for one g and for one deg/s. None if nobody has said."""

    per_g: float | None = None
    per_deg_s: float | None = None


NO_COUNTS = Counts()


def lacks_units(warnings: Sequence[str]) -> bool:
    """Whether a trial with these warnings has a sensor whose unit neither the file nor its signals show."""
    return any(Message.of(warning).code in _UNKNOWN_UNITS for warning in warnings)


def with_leg_sensors(channels: Sequence[Channel], warnings: list[str], notes: list[str]) -> list[Channel]:
    """The channels, with the sensors that their names put on a leg placed there, and those sensors' units checked.

    Beside a force under the foot, a side alone puts a sensor on that foot. What was found is added to the two lists.
    """
    channels = list(channels)
    loaded = {channel.side for channel in channels if channel.role in (Role.VERTICAL_FORCE, Role.PRESSURE_SENSOR)}
    loose = [one.role in (Role.ACCELERATION, Role.OTHER) and not one.site and one.data.ndim == 1 for one in channels]
    headings = [(one.name, one.unit) if free else ("", "") for one, free in zip(channels, loose, strict=True)]
    for sensor in triads(headings):
        place = place_of(sensor.label)
        if place.side in loaded and len(sensor.label.split()) == 1:
            place = Place(place.side, place.site or FOOT)
        if sensor.accelerometer and sensor.gyroscope and place.known and place.site in (FOOT, SHANK):
            indices = (*sensor.accelerometer, *sensor.gyroscope)
            in_order = [channels[index] for index in indices]
            roles = [Role.ACCELERATION] * 3 + [Role.ANGULAR_RATE] * 3
            for index, channel, role in zip(sorted(indices), in_order, roles, strict=True):
                channels[index] = replace(channel, role=role, side=place.side, site=place.site)
    worn: dict[Place, list[int]] = {}
    for index, channel in enumerate(channels):
        if channel.role in (Role.ACCELERATION, Role.ANGULAR_RATE) and channel.site in (FOOT, SHANK):
            worn.setdefault(Place(channel.side, channel.site), []).append(index)
    for members in worn.values():
        checked = in_true_units([channels[index] for index in members], warnings, notes)
        for index, channel in zip(members, checked, strict=True):
            channels[index] = channel
    return channels


def in_true_units(
    axes: Sequence[Channel], warnings: list[str], notes: list[str], counts: Counts = NO_COUNTS
) -> list[Channel]:
    """One sensor's channels in m/s2 and deg/s, as far as its signals show their units.

    ``counts`` is used only for a sensor that writes raw counts. What was found is added to the two lists.
    """
    accelerometer = [channel for channel in axes if channel.role is Role.ACCELERATION]
    gyroscope = [channel for channel in axes if channel.role is Role.ANGULAR_RATE]
    acceleration = _side_by_side(accelerometer)
    angular_rate = _side_by_side(gyroscope)
    factors: dict[Role, float | None] = {}
    messages: list[Message] = []
    if _writes_counts(axes, acceleration, angular_rate):
        axes = [replace(channel, unit=_COUNTS) for channel in axes]
        factors = _count_factors(counts, acceleration, angular_rate, messages)
    else:
        if acceleration is not None:
            factor = _acceleration_factor(accelerometer, acceleration, angular_rate, messages)
            factors[Role.ACCELERATION] = factor
            acceleration = acceleration * (factor or 1.0)
        if angular_rate is not None:
            factors[Role.ANGULAR_RATE] = _angular_rate_factor(gyroscope, angular_rate, acceleration, messages)
    for message in messages:
        (notes if message.gravity is Gravity.REMARK else warnings).append(message)
    return [_scaled(channel, factors.get(channel.role)) for channel in axes]


def _side_by_side(axes: Sequence[Channel]) -> Array | None:
    if len(axes) != 3 or len({channel.data.shape for channel in axes}) > 1 or axes[0].data.ndim > 1:
        return None
    values = np.column_stack([channel.data for channel in axes])
    return values if np.isfinite(values).all(axis=1).sum() >= _STRETCHES * 4 else None


def _writes_counts(axes: Sequence[Channel], acceleration: Array | None, angular_rate: Array | None) -> bool:
    """Size alone does not tell: a slow walk's counts pass for deg/s, and 1024 counts a g for mg."""
    if any(channel.calibrated for channel in axes):
        return False
    if all(channel.unit == _COUNTS for channel in axes):
        return True
    if angular_rate is not None:
        known = angular_rate[np.isfinite(angular_rate) & (angular_rate != 0)]
        are_whole = known.size > 0 and np.mean(known == np.round(known)) > _WHOLE_SHARE
        if are_whole or _brisk(angular_rate) > _FASTEST_DEG_S:
            return True
    if acceleration is None:
        return False
    level = _level_at_rest(acceleration, angular_rate)
    in_a_unit = any(_is_gravity(level * (si_factor(unit, "m/s2") or 1.0)) for unit in _ACCELERATION_UNITS)
    return level > GRAVITY_M_S2 and not in_a_unit


def _count_factors(
    counts: Counts, acceleration: Array | None, angular_rate: Array | None, messages: list[Message]
) -> dict[Role, float | None]:
    factors: dict[Role, float | None] = {}
    if acceleration is not None and counts.per_g is None:
        messages.append(Message("worn.no_acceleration_unit"))
    elif acceleration is not None and counts.per_g is not None:
        factor = GRAVITY_M_S2 / counts.per_g
        if not _is_gravity(_level_at_rest(acceleration, angular_rate) * factor):
            # The sensor's ranges are not the ones that were given, so the gyroscope's figure is in doubt too.
            messages += [Message("worn.wrong_counts", per_g=counts.per_g), Message("worn.no_angular_rate_unit")]
            return {}
        factors[Role.ACCELERATION] = factor
        messages.append(_remark("worn.counts_per_g", counts=counts.per_g))
    if angular_rate is not None and counts.per_deg_s is None:
        messages.append(Message("worn.no_angular_rate_unit"))
    elif angular_rate is not None and counts.per_deg_s is not None:
        factors[Role.ANGULAR_RATE] = 1 / counts.per_deg_s
        messages.append(_remark("worn.counts_per_deg_s", counts=counts.per_deg_s))
    return factors


def _acceleration_factor(
    axes: Sequence[Channel], acceleration: Array, angular_rate: Array | None, messages: list[Message]
) -> float | None:
    """What to multiply by; None to leave the channels as they are."""
    level = _level_at_rest(acceleration, angular_rate)
    calibrated = all(channel.calibrated for channel in axes)
    if any(channel.unit == _COUNTS for channel in axes):
        messages.append(Message("worn.no_acceleration_unit"))
        return None
    for unit in _ACCELERATION_UNITS:
        factor = si_factor(unit, "m/s2") or 1.0
        if _is_gravity(level * factor):
            if calibrated and factor == 1:
                return None
            if calibrated:
                messages.append(Message("worn.other_acceleration_unit", share=level / GRAVITY_M_S2))
            else:
                messages.append(_remark("worn.acceleration_unit", unit=Term(unit)))
            return factor
    if calibrated and _is_gravity(level / GRAVITY_M_S2):  # m/s² under a heading that says g
        messages.append(Message("worn.other_acceleration_unit", share=level / GRAVITY_M_S2))
        return 1 / GRAVITY_M_S2
    if not calibrated:
        messages.append(Message("worn.no_acceleration_unit"))
    return None


def _is_gravity(level_m_s2: float) -> bool:
    return GRAVITY_M_S2 / _GRAVITY_FACTOR < level_m_s2 < GRAVITY_M_S2 * _GRAVITY_FACTOR


def _level_at_rest(acceleration: Array, angular_rate: Array | None) -> float:
    """The size of the mean acceleration where the sensor turns least: gravity, unless that was taken out."""
    still = np.isfinite(acceleration).all(axis=1)
    if angular_rate is not None and len(angular_rate) == len(acceleration):
        turning = np.linalg.norm(angular_rate, axis=1)
        slowest = still & (turning <= np.nanpercentile(turning, _STILL_PERCENTILE))
        still = slowest if slowest.sum() >= _STRETCHES else still
    means = [stretch.mean(axis=0) for stretch in np.array_split(acceleration[still], _STRETCHES)]
    return float(np.median(np.linalg.norm(means, axis=1)))


def _angular_rate_factor(
    axes: Sequence[Channel], angular_rate: Array, acceleration_m_s2: Array | None, messages: list[Message]
) -> float | None:
    brisk = _brisk(angular_rate)
    if all(channel.calibrated for channel in axes):
        lands = acceleration_m_s2 is not None and _brisk(acceleration_m_s2) > _LANDING_M_S2
        too_fast = _FASTEST_RAD_S < brisk / _DEGREES_PER_RADIAN < _FASTEST_DEG_S and brisk > _FASTEST_DEG_S
        too_slow = lands and 0 < brisk < _FASTEST_RAD_S
        if too_fast or too_slow:
            messages.append(Message("worn.other_angular_rate_unit", unit=Term("deg/s" if too_fast else "rad/s")))
            return 1 / _DEGREES_PER_RADIAN if too_fast else _DEGREES_PER_RADIAN
        return None
    if any(channel.unit for channel in axes) or brisk > _FASTEST_DEG_S:
        messages.append(Message("worn.no_angular_rate_unit"))
        return None
    in_radians = brisk < _FASTEST_RAD_S
    messages.append(_remark("worn.angular_rate_unit", unit=Term("rad/s" if in_radians else "deg/s")))
    return _DEGREES_PER_RADIAN if in_radians else 1.0


def _brisk(values: Array) -> float:
    return float(np.nanpercentile(np.linalg.norm(values, axis=1), _BRISK_PERCENTILE))


def _remark(code: str, **arguments: Term | float) -> Message:
    return Message(code, gravity=Gravity.REMARK, audience=Audience.OPERATOR, **arguments)


def _scaled(channel: Channel, factor: float | None) -> Channel:
    if factor is None:
        return channel
    unit = "m/s2" if channel.role is Role.ACCELERATION else "deg/s"
    return replace(channel, data=channel.data * factor, unit=unit, calibrated=True)

"""Worn inertial sensors: known by their headings and units, never taken for load, and why some give no measure."""

import re
from collections import Counter
from collections.abc import Iterable

from gaitlab.messages import Message, Term
from gaitlab.model import Channel, ColumnMapping, Role
from gaitlab.model.units import si_factor
from gaitlab.readers._worn.headings import FOOT, SHANK
from gaitlab.readers.naming import words_of

NOT_ANALYSED = "which GaitLab analyses only from three axes of acceleration and angular rate on the feet"

# Matched against a heading's lower-case words, joined by spaces.
_HEADINGS = {
    "gyroscope": re.compile(r"\b(gyr[a-z]*|angular (vel[a-z]*|rate|speed)|ang ?vel|rotation rate|omega|g[xyz])\b"),
    "accelerometer": re.compile(r"\b(free ?)?acc(el[a-z]*)?[xyz]?\b"),
    "magnetometer": re.compile(r"\b(magnet[a-z]*|magn? ?[xyz])\b"),
    "orientation": re.compile(r"\b(quat[a-z]*|euler|roll|pitch|yaw|imu)\b"),
}
_UNITS = {"gyroscope": "deg/s", "accelerometer": "m/s2"}
_KIND_OF_ROLE: dict[Role | None, str] = {Role.ACCELERATION: "accelerometer", Role.ANGULAR_RATE: "gyroscope"}
# Some sensors carry EMG electrodes too, and a system of them may give joint angles.
_OF_ANOTHER_KIND = {"emg", "semg", "flexion", "dorsiflexion"}


def inertial_sensor(name: str, unit: str) -> str:
    """The kind of inertial sensor that a heading names, such as "gyroscope"; empty if it names none."""
    for sensor, base in _UNITS.items():
        if si_factor(unit, base):
            return sensor
    words = words_of(name)
    if not _OF_ANOTHER_KIND.isdisjoint(words) or si_factor(unit, "N") or si_factor(unit, "Pa"):
        return ""
    for sensor, pattern in _HEADINGS.items():
        if pattern.search(" ".join(words)):
            return sensor
    return ""


def sensors_among(columns: Iterable[ColumnMapping | Channel]) -> str:
    """The kinds of inertial sensor in these columns, such as "accelerometer, gyroscope"; empty if there is none."""
    return ", ".join(_kinds(columns))


def only_inertial(columns: Iterable[ColumnMapping | Channel]) -> bool:
    """Whether there are inertial sensors and nothing else that an analysis could use."""
    columns = list(columns)
    unused = (None, Role.OTHER, Role.TRIGGER, *_KIND_OF_ROLE)
    return all(column.role in unused for column in columns) and bool(_kinds(columns))


def inertial_warnings(channels: Iterable[Channel]) -> list[str]:
    """Why a recording of inertial sensors alone gives no measure; empty if one of them may."""
    channels = list(channels)
    if not only_inertial(channels) or _on_a_leg(channels):
        return []
    kinds = _kinds(channels)
    sites = {channel.site for channel in channels if channel.role in _KIND_OF_ROLE}
    if sites and sites.isdisjoint({"", FOOT, SHANK}):
        return [Message("worn.not_on_legs", kinds=kinds)]
    if "" in sites and any(channel.role is Role.ANGULAR_RATE for channel in channels):
        return [Message("worn.unplaced", kinds=kinds)]
    return [Message("worn.incomplete", kinds=kinds)]


def inertial_notes(channels: Iterable[Channel]) -> list[str]:
    """For inertial sensors that give no measure, beside signals that are analysed."""
    channels = list(channels)
    kinds = _kinds(channels)
    if not kinds or only_inertial(channels) or _on_a_leg(channels):
        return []
    return [Message("worn.beside_other_signals", kinds=kinds)]


def _kinds(columns: Iterable[ColumnMapping | Channel]) -> list[Term]:
    kinds = set()
    for column in columns:
        if column.role in _KIND_OF_ROLE:
            kinds.add(_KIND_OF_ROLE[column.role])
        elif column.role is Role.OTHER:
            kinds.add(inertial_sensor(column.name, column.unit))
    return [Term(kind) for kind in sorted(kinds - {""})]


def _on_a_leg(channels: Iterable[Channel]) -> bool:
    """Whether a foot has three axes of either quantity, or a shank has those of a gyroscope."""
    axes = Counter((one.role, one.side, one.site) for one in channels if one.calibrated and one.side)
    usable = {(Role.ANGULAR_RATE, FOOT), (Role.ANGULAR_RATE, SHANK), (Role.ACCELERATION, FOOT)}
    return any(count == 3 and (role, site) in usable for (role, _, site), count in axes.items())
